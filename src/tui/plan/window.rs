//! The part of a plan that is on the screen, and a row that says what is not.

use std::collections::BTreeSet;
use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Concern, Stroke};
use crate::tui::app::{PlanScroll, Target};
use crate::tui::theme::{CAUTION, NOTE, PLAIN, STOP, fit};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Side {
    Left,
    Above,
    Below,
    Right,
}

pub struct Window<'a> {
    canvas: &'a Canvas,
    columns: Range<usize>,
    rows: Range<usize>,
}

impl<'a> Window<'a> {
    /// Gives the rows that it takes to show all of a plan's height.
    pub fn rows_wanted(canvas: &Canvas, width: usize) -> usize {
        canvas.height() + usize::from(canvas.width() > width)
    }

    /// `height` includes the row that says what is off the screen, if anything is.
    pub fn on(canvas: &'a Canvas, width: usize, height: usize, scroll: PlanScroll) -> Self {
        let is_whole = canvas.width() <= width && canvas.height() <= height;
        let height = canvas.height().min(height.saturating_sub(usize::from(!is_whole)));
        let at = |column: usize, row: usize| {
            let column = column.min(canvas.width().saturating_sub(width));
            let row = row.min(canvas.height() - height);
            Self { canvas, columns: column..column + width, rows: row..row + height }
        };
        let window = at(scroll.columns, scroll.rows);
        match scroll.seeks.and_then(|target| window.hidden(target)) {
            Some((column, row)) => {
                at(column.saturating_sub(width / 4), row.saturating_sub(height / 2))
            }
            None => window,
        }
    }

    pub fn scroll(&self) -> PlanScroll {
        PlanScroll { columns: self.columns.start, rows: self.rows.start, seeks: None }
    }

    /// Says where something begins, if it is drawn and none of it is in view.
    fn hidden(&self, target: Target) -> Option<(usize, usize)> {
        let its: Vec<_> =
            self.strokes().filter(|(_, it)| it.label.target == Some(target)).collect();
        if its.iter().any(|(row, stroke)| self.side_of(*row, stroke).is_none()) {
            return None;
        }
        its.iter().map(|(row, stroke)| (stroke.columns.start, *row)).min()
    }

    fn strokes(&self) -> impl Iterator<Item = (usize, &'a Stroke)> {
        let rows = self.canvas.rows.iter().enumerate();
        rows.flat_map(|(at, row)| row.0.iter().map(move |stroke| (at, stroke)))
    }

    /// What is cut by an edge counts as beyond it.
    fn side_of(&self, row: usize, stroke: &Stroke) -> Option<Side> {
        if stroke.columns.start < self.columns.start {
            Some(Side::Left)
        } else if stroke.columns.end > self.columns.end {
            Some(Side::Right)
        } else if row < self.rows.start {
            Some(Side::Above)
        } else if row >= self.rows.end {
            Some(Side::Below)
        } else {
            None
        }
    }

    pub fn lines(&self) -> Vec<Line<'static>> {
        self.rows.clone().map(|row| self.line(row)).chain(self.beyond()).collect()
    }

    fn line(&self, row: usize) -> Line<'static> {
        let mut cells = vec![(" ".to_owned(), PLAIN); self.columns.len()];
        let mut set = |column: usize, text: String, style: Style| {
            if self.columns.contains(&column) {
                cells[column - self.columns.start] = (text, style);
            }
        };
        for riser in self.canvas.risers.iter().filter(|riser| riser.rows.contains(&row)) {
            set(riser.column, "│".to_owned(), riser.style);
        }
        for Stroke { columns, label, repeats } in &self.canvas.rows[row].0 {
            let seen = columns.start.max(self.columns.start)..columns.end.min(self.columns.end);
            if *repeats {
                let pattern = label.text.chars().cycle().skip(seen.start - columns.start);
                seen.zip(pattern).for_each(|(column, c)| set(column, c.into(), label.style));
            } else if seen == *columns {
                // The whole text is in its first cell, which leaves wide letters their room.
                seen.for_each(|column| set(column, String::new(), label.style));
                set(columns.start, label.text.clone(), label.style);
            } else if !seen.is_empty() {
                // Half of `P12` would read as another permit.
                let edge = if seen.start > columns.start { seen.start } else { seen.end - 1 };
                set(edge, "…".to_owned(), label.style);
            }
        }
        cells.into_iter().map(|(text, style)| Span::styled(text, style)).collect()
    }

    fn beyond(&self) -> Option<Line<'static>> {
        let sides = [
            (Side::Left, "←", self.columns.start > 0),
            (Side::Above, "PgUp", self.rows.start > 0),
            (Side::Below, "PgDn", self.rows.end < self.canvas.height()),
            (Side::Right, "→", self.columns.end < self.canvas.width()),
        ];
        let sides = sides.into_iter().filter(|(.., has_more)| *has_more);
        let notes: Vec<_> = sides.map(|(side, key, _)| (side, key, self.words_for(side))).collect();
        if notes.is_empty() {
            return None;
        }
        // The longest notes are cut first, so that each side has its say.
        let keys: usize = notes.iter().map(|(_, key, _)| key.width() + 3).sum();
        let width = |most: usize| {
            notes.iter().map(|(.., (words, _))| words.width().min(most)).sum::<usize>()
        };
        let room = self.columns.len().saturating_sub(keys);
        let most = (1..=room).rfind(|&most| width(most) <= room).unwrap_or(1);
        let mut line = Line::default();
        for (side, key, (words, style)) in &notes {
            let words = fit(words, most);
            if *side == Side::Right {
                let text = format!("{words} {key} ");
                line.push_span(
                    " ".repeat(self.columns.len().saturating_sub(line.width() + text.width())),
                );
                line.push_span(Span::styled(text, *style));
            } else {
                line.push_span(Span::styled(format!(" {key} {words} "), *style));
            }
        }
        Some(line)
    }

    fn words_for(&self, side: Side) -> (String, Style) {
        let there = self.strokes().filter(|(row, stroke)| self.side_of(*row, stroke) == Some(side));
        let (places, others): (Vec<_>, Vec<_>) = there
            .filter_map(|(_, stroke)| stroke.label.warning.as_ref())
            .partition(|(concern, _)| *concern == Concern::Place);
        let others: BTreeSet<_> = others.into_iter().collect();
        let style = match others.first() {
            Some((Concern::Wrong | Concern::Taken | Concern::Unplaced, _)) => STOP,
            Some(_) => CAUTION,
            None => NOTE,
        };
        let mut words: Vec<_> = others.into_iter().map(|(_, words)| words.clone()).collect();
        match places.len() {
            0 if words.is_empty() => words.push("more".to_owned()),
            0 => {}
            1 => words.push("1 place".to_owned()),
            count => words.push(format!("{count} places")),
        }
        (words.join(", "), style)
    }
}
