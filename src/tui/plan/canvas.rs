//! A picture of any size, kept as strokes. Only what is on the screen ever becomes cells.

use std::ops::Range;

use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use crate::tui::app::Target;

/// Why something that is off the screen is worth a word. The most pressing comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Concern {
    Wrong,
    Taken,
    Unplaced,
    Restricted,
    Unit,
    /// Places are only counted.
    Place,
}

#[derive(Debug, Clone)]
pub struct Label {
    pub text: String,
    pub style: Style,
    /// What is said of it while it is off the screen.
    pub warning: Option<(Concern, String)>,
    pub target: Option<Target>,
}

impl Label {
    pub fn new(text: impl Into<String>, style: Style) -> Self {
        Self { text: text.into(), style, warning: None, target: None }
    }

    pub fn warning(self, concern: Concern, words: impl Into<String>) -> Self {
        Self { warning: Some((concern, words.into())), ..self }
    }

    pub fn of(self, target: Target) -> Self {
        Self { target: Some(target), ..self }
    }

    pub fn width(&self) -> usize {
        self.text.width()
    }
}

/// Gives the width of labels that stand in a row, with one column between them.
pub fn width_of(labels: &[Label]) -> usize {
    labels.iter().map(|label| label.width() + 1).sum::<usize>().saturating_sub(1)
}

#[derive(Debug, Clone)]
pub struct Stroke {
    pub columns: Range<usize>,
    pub label: Label,
    /// The label's text is a pattern, and is repeated to fill the columns.
    pub repeats: bool,
}

impl Stroke {
    /// One column between two names would make them read as one.
    fn keeps_clear_of(&self, columns: &Range<usize>) -> bool {
        self.columns.end + 2 <= columns.start || columns.end + 2 <= self.columns.start
    }
}

/// A later stroke covers an earlier one.
#[derive(Debug, Clone, Default)]
pub struct Row(pub Vec<Stroke>);

impl Row {
    pub fn fill(&mut self, columns: Range<usize>, pattern: Label) {
        self.0.push(Stroke { columns, label: pattern, repeats: true });
    }

    pub fn write(&mut self, column: usize, label: Label) {
        if label.width() > 0 {
            self.0.push(Stroke { columns: column..column + label.width(), label, repeats: false });
        }
    }

    /// Writes labels one after another, in the middle of these columns.
    pub fn centre(&mut self, columns: &Range<usize>, labels: &[Label]) {
        let mut column = centred(columns, width_of(labels)).start;
        for label in labels {
            self.write(column, label.clone());
            column += label.width() + 1;
        }
    }

    fn has_room(&self, columns: &Range<usize>) -> bool {
        self.0.iter().all(|stroke| stroke.keeps_clear_of(columns))
    }

    /// Puts a pattern beneath all else, and a label over it if that touches no other label.
    pub fn squeeze_in(&mut self, columns: Range<usize>, pattern: Label, at: usize, label: Label) {
        self.0.insert(0, Stroke { columns, label: pattern, repeats: true });
        let wanted = at..at + label.width();
        if self.0.iter().all(|stroke| stroke.repeats || stroke.keeps_clear_of(&wanted)) {
            self.write(at, label);
        }
    }
}

pub fn centred(columns: &Range<usize>, width: usize) -> Range<usize> {
    let start = (columns.start + columns.end).saturating_sub(width) / 2;
    start..start + width
}

/// Rows beside a track, the nearest first. There are as many as it takes for no two labels to touch.
#[derive(Debug, Default)]
pub struct Shelves(pub Vec<Row>);

impl Shelves {
    pub fn row(&mut self, at: usize) -> &mut Row {
        if self.0.len() <= at {
            self.0.resize(at + 1, Row::default());
        }
        &mut self.0[at]
    }

    pub fn row_with_room(&mut self, columns: &Range<usize>) -> &mut Row {
        let found = self.0.iter().position(|row| row.has_room(columns));
        self.row(found.unwrap_or(self.0.len()))
    }

    /// Writes labels in the middle of these columns, on the nearest row that has room.
    pub fn put(&mut self, columns: &Range<usize>, labels: &[Label]) {
        self.row_with_room(&centred(columns, width_of(labels))).centre(columns, labels);
    }
}

/// The upright line between a branch and the strand that it leaves or joins.
#[derive(Debug, Clone)]
pub struct Riser {
    pub column: usize,
    pub rows: Range<usize>,
    pub style: Style,
}

#[derive(Debug, Default)]
pub struct Canvas {
    pub rows: Vec<Row>,
    /// These lie beneath every stroke, so that a track which crosses one is seen not to join it.
    pub risers: Vec<Riser>,
    /// For each column, the first row below all that is drawn there.
    depths: Vec<usize>,
}

impl Canvas {
    pub fn width(&self) -> usize {
        self.depths.len()
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// Adds rows as high up as they stay below all else in their columns, and no higher than
    /// `highest`. The result is where the first of them came.
    pub fn hang(&mut self, rows: Vec<Row>, highest: usize) -> usize {
        let strokes = || rows.iter().flat_map(|row| &row.0);
        let start = strokes().map(|stroke| stroke.columns.start).min().unwrap_or(0);
        let end = strokes().map(|stroke| stroke.columns.end).max().unwrap_or(0);
        self.depths.resize(self.depths.len().max(end), 0);
        let beside = self.depths.iter().take(end + 1).skip(start.saturating_sub(1));
        let top = beside.copied().fold(highest, usize::max);

        self.rows.resize(self.rows.len().max(top + rows.len()), Row::default());
        for (at, row) in (top..).zip(rows) {
            for stroke in &row.0 {
                self.depths[stroke.columns.clone()].fill(at + 1);
            }
            self.rows[at].0.extend(row.0);
        }
        top
    }
}
