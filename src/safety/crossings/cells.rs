//! Figures and words as people and spreadsheets write them.

use crate::input::key;
use crate::input::table::Row;
use crate::site::Position;
use crate::vocabulary::Vocabulary;

const MAX_CHARS_QUOTED: usize = 40;

/// What a column measures, and the figures that the method holds for.
#[derive(Debug, Clone, Copy)]
pub struct Quantity {
    pub unit: &'static str,
    pub least: f64,
    pub most: f64,
}

/// One row's cells. A faulty cell reads as `None` and is noted, so that one run names them all.
pub struct Cells<'a> {
    row: &'a Row,
    pub faults: Vec<String>,
}

impl<'a> Cells<'a> {
    pub fn of(row: &'a Row) -> Self {
        Self { row, faults: Vec::new() }
    }

    pub fn text(&mut self, column: &str) -> Option<String> {
        let text = self.row.get(column);
        if key(text).is_empty() {
            return self.refuse(column, "has no letter or digit. Fill it in");
        }
        Some(text.to_owned())
    }

    pub fn word<T: Copy>(&mut self, column: &str, choices: &[(&[&str], T)]) -> Option<T> {
        let word = key(self.row.get(column));
        for &(spellings, value) in choices {
            if spellings.iter().any(|spelling| key(spelling) == word) {
                return Some(value);
            }
        }
        let words: Vec<_> = choices.iter().filter_map(|(all, _)| all.first().copied()).collect();
        self.refuse(column, &format!("is not known. Write one of: {}", words.join(", ")))
    }

    pub fn yes_or_no(&mut self, column: &str) -> Option<bool> {
        let (word, known) = (key(self.row.get(column)), Vocabulary::standard().words());
        if known.yes.has(&word) {
            return Some(true);
        }
        if known.no.has(&word) {
            return Some(false);
        }
        self.refuse(column, "is not known. Write one of: yes, no")
    }

    pub fn figure(&mut self, column: &str, quantity: Quantity) -> Option<f64> {
        let Quantity { unit, least, most } = quantity;
        let remedy = format!("Write a figure from {least} to {most} {unit}");
        let cell = self.row.get(column).to_lowercase().replace(['−', '–'], "-");
        let digits = cell.strip_suffix(unit).unwrap_or(&cell).trim().replace(',', ".");
        let figure = ungrouped(&digits, ' ').or_else(|| digits.parse().ok());
        let Some(figure) = figure.filter(|figure| figure.is_finite()) else {
            return self.refuse(column, &format!("is no figure. {remedy}"));
        };
        let range = least..=most;
        if let Some(thousands) = ungrouped(&digits, '.')
            && range.contains(&thousands)
        {
            let why = format!("may mean {figure} or {thousands}. Write the one that is meant");
            return self.refuse(column, &why);
        }
        if !range.contains(&figure) {
            return self.refuse(column, &format!("is beyond what the method covers. {remedy}"));
        }
        // Adding zero turns -0 into 0.
        Some(figure + 0.0)
    }

    pub fn optional_figure(&mut self, column: &str, quantity: Quantity) -> Option<f64> {
        if self.is_blank(column) { None } else { self.figure(column, quantity) }
    }

    /// Gives `52+321`, from that or from kilometres with decimals.
    pub fn position(&mut self, column: &str) -> Option<String> {
        if self.is_blank(column) {
            return None;
        }
        let cell = self.row.get(column).to_lowercase().replace("km", "").replace(' ', "");
        match Position::parse(&cell) {
            Some(position) => Some(position.to_string()),
            None => self.refuse(column, "is no position. Write it like 52+321"),
        }
    }

    pub fn is_blank(&self, column: &str) -> bool {
        matches!(self.row.get(column), "" | "-" | "–" | "—")
    }

    fn refuse<T>(&mut self, column: &str, why: &str) -> Option<T> {
        let cell: String = self.row.get(column).chars().take(MAX_CHARS_QUOTED).collect();
        self.faults.push(if cell.is_empty() {
            format!("the empty `{column}` {why}")
        } else {
            format!("`{cell}` in `{column}` {why}")
        });
        None
    }
}

/// Gives the figure, if `separator` can be read as parting its thousands.
fn ungrouped(digits: &str, separator: char) -> Option<f64> {
    let (thousands, rest) = digits.split_once(separator)?;
    let whole_digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    let is_grouped = whole_digits == 3 && thousands.parse::<u16>().is_ok_and(|count| count > 0);
    if !is_grouped {
        return None;
    }
    format!("{thousands}{rest}").parse().ok()
}
