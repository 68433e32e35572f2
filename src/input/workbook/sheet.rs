//! A sheet of either format, and the table on it.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Fault;
use super::cell::{Address, Cell};
use crate::input::key;
use crate::input::source::MAX_FILE_BYTES;
use crate::input::table::{self, Columns, MAX_TITLE_ROWS};

/// This counts, on all sheets, the cells from A1 to the last filled row and column.
pub const MAX_CELLS: u64 = 1_000_000;
/// A filled cell takes so much memory beside its text.
const BYTES_A_CELL: u64 = 32;

#[derive(Default)]
pub struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    pub cells: BTreeMap<Address, Cell>,
    /// These are in order.
    pub hidden_rows: Vec<Range<u32>>,
    pub merges: Vec<Merge>,
}

/// Cells that are shown as one. The first holds the value.
#[derive(Clone, Copy)]
pub struct Merge {
    pub first: Address,
    pub last: Address,
}

/// What a workbook's cells take up so far. A small file can repeat a cell without end.
#[derive(Default)]
pub struct Usage {
    bytes: u64,
    cells_on_earlier_sheets: u64,
    rows: u64,
    columns: u64,
}

impl Usage {
    pub fn begin_sheet(&mut self) {
        self.cells_on_earlier_sheets += self.rows * self.columns;
        (self.rows, self.columns) = (0, 0);
    }

    /// Counts so many like cells, of which `last` lies furthest from A1.
    pub fn add(&mut self, last: Address, count: u64, bytes_each: u64) -> Result<(), Fault> {
        self.rows = self.rows.max(u64::from(last.row) + 1);
        self.columns = self.columns.max(u64::from(last.column) + 1);
        if self.rows.saturating_mul(self.columns) > MAX_CELLS - self.cells_on_earlier_sheets {
            return Err(Fault::TooFar(last));
        }
        let bytes = count.saturating_mul(bytes_each.saturating_add(BYTES_A_CELL));
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > MAX_FILE_BYTES {
            return Err(Fault::TooLarge);
        }
        Ok(())
    }
}

impl Sheet {
    /// Gives the numbers of the rows from `first` on that have anything in them.
    fn filled_rows(&self, first: u32) -> impl Iterator<Item = u32> {
        let next_from = |row| Some(self.cells.range(Address { row, column: 0 }..).next()?.0.row);
        std::iter::successors(next_from(first), move |row| next_from(row.checked_add(1)?))
    }

    fn row(&self, row: u32) -> impl Iterator<Item = (&Address, &Cell)> {
        self.cells.range(Address { row, column: 0 }..=Address { row, column: u32::MAX })
    }

    fn is_comment(&self, row: u32) -> bool {
        matches!(self.cells.get(&Address { row, column: 0 }), Some(Cell::Text(text)) if table::is_comment(text))
    }

    fn hides(&self, row: u32) -> bool {
        let passed = self.hidden_rows.partition_point(|rows| rows.end <= row);
        self.hidden_rows.get(passed).is_some_and(|rows| rows.contains(&row))
    }
}

pub struct Table<'a> {
    pub sheet: &'a Sheet,
    /// The required columns that its header does not have.
    pub lacks: Vec<&'static str>,
    header: u32,
    columns: Vec<Column>,
}

/// A column that is read.
struct Column {
    name: &'static str,
    number: u32,
    /// Those that begin under the header and touch this column, from the top down.
    merges: Vec<Merge>,
}

impl<'a> Table<'a> {
    /// Takes for the header the row that has most of the required columns.
    pub fn find(sheet: &'a Sheet, wanted: Columns) -> Option<Self> {
        let candidates = sheet.filled_rows(0).take(MAX_TITLE_ROWS);
        let tables = candidates.map(|header| Self::under(sheet, header, wanted));
        let mut table = tables.min_by_key(|table| table.lacks.len())?;
        for column in &mut table.columns {
            let touches = |merge: &&Merge| {
                merge.first.row > table.header
                    && (merge.first.column..=merge.last.column).contains(&column.number)
            };
            column.merges = sheet.merges.iter().filter(touches).copied().collect();
            column.merges.sort_by_key(|merge| merge.first);
        }
        Some(table)
    }

    fn under(sheet: &'a Sheet, header: u32, wanted: Columns) -> Self {
        let titles: Vec<_> =
            sheet.row(header).map(|(at, cell)| (at.column, key(cell.text()))).collect();
        let mut columns = Vec::new();
        for name in wanted.all() {
            let wanted = key(name);
            // A second column of one name is kept, so that the reader of tables refuses it.
            for &(number, _) in titles.iter().filter(|(_, title)| *title == wanted).take(2) {
                columns.push(Column { name, number, merges: Vec::new() });
            }
        }
        let is_lacking = |name: &&str| !columns.iter().any(|column| column.name == *name);
        let lacks = wanted.required.iter().copied().filter(is_lacking).collect();
        Self { sheet, lacks, header, columns }
    }

    pub fn has_rows(&self) -> bool {
        self.rows().next().is_some()
    }

    /// Gives the rows that have something of their own in a column that is read.
    fn rows(&self) -> impl Iterator<Item = u32> {
        self.sheet.filled_rows(self.header + 1).filter(|&row| {
            let is_filled = |column: &Column| {
                self.sheet.cells.contains_key(&Address { row, column: column.number })
            };
            !self.sheet.is_comment(row) && self.columns.iter().any(is_filled)
        })
    }

    /// An error gives its row. Each line begins with an empty cell, so that none becomes a comment.
    pub fn to_csv(&self) -> Result<String, (u32, String)> {
        let mut text = "\n".repeat(self.header as usize);
        for column in &self.columns {
            text.extend([",", column.name]);
        }
        let mut last_row = self.header;
        for row in self.rows() {
            if self.sheet.hides(row) {
                let why = "this row is hidden or filtered out, so it may or may not be meant. \
                           Show it, or delete it";
                return Err((row, why.to_owned()));
            }
            text += &"\n".repeat((row - last_row) as usize);
            last_row = row;
            for column in &self.columns {
                let cell = self.value(row, column).map_err(|why| (row, why))?;
                text += &format!(",\"{}\"", cell.replace('"', "\"\""));
                // A merge repeats its value in every row.
                if text.len() as u64 > MAX_FILE_BYTES {
                    return Err((row, Fault::TooLarge.to_string()));
                }
            }
        }
        Ok(text)
    }

    /// A value that is merged down a column holds for each of those rows.
    fn value(&self, row: u32, column: &Column) -> Result<&str, String> {
        let (name, merge) = (column.name, column.merge_at(row));
        let at = merge.map_or(Address { row, column: column.number }, |merge| merge.first);
        let Some(cell) = self.sheet.cells.get(&at) else { return Ok("") };
        if at.column != column.number {
            return Err(format!(
                "the cell {at} is merged across `{name}`, so it is unclear what stands there. \
                 Unmerge it and fill in each column or, if the row is a note, begin it with #"
            ));
        }
        match cell {
            Cell::Text(text) => Ok(text),
            Cell::Error(error) => Err(format!(
                "the cell {at} under `{name}` shows the error {error:.40}. Correct its formula, or type the value"
            )),
            Cell::NoResult => Err(format!(
                "the formula in {at} under `{name}` was saved without its result. \
                 Recalculate and save the file in a spreadsheet program, or type the value"
            )),
        }
    }
}

impl Column {
    fn merge_at(&self, row: u32) -> Option<&Merge> {
        let begun = self.merges.partition_point(|merge| merge.first.row <= row);
        self.merges.get(begun.checked_sub(1)?).filter(|merge| row <= merge.last.row)
    }
}
