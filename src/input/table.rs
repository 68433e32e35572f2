//! Tables as spreadsheets save them.

use std::io::Read;

use csv::{ByteRecord, StringRecord};
use unicode_normalization::UnicodeNormalization;

use super::{Problem, Source, is_invisible, key};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How far down a header may stand, under titles and blank rows.
pub(super) const MAX_TITLE_ROWS: usize = 20;
const MAX_ROWS: usize = 10_000;
/// A row is measured with its separators. A spreadsheet may save 16,384 empty columns.
const MAX_ROW_BYTES: usize = 64 << 10;
/// Only so many columns are looked at for what they might have been meant for.
const MAX_UNREAD_COLUMNS: usize = 64;
/// This holds only in the columns that are read.
const MAX_CELL_CHARS: usize = 1_000;

/// The columns that a table must and may have. Others, such as notes, are passed over.
#[derive(Debug, Clone, Copy)]
pub struct Columns {
    pub required: &'static [&'static str],
    pub optional: &'static [&'static str],
}

impl Columns {
    pub fn all(self) -> impl Iterator<Item = &'static str> {
        self.required.iter().chain(self.optional).copied()
    }

    pub(super) fn complaint(self, lacking: &[&str]) -> String {
        let (lacking, wanted) = (lacking.join("`, `"), self.required.join(","));
        format!("no column `{lacking}`. The header must have {wanted}")
    }
}

#[derive(Debug)]
pub struct Row {
    pub line: usize,
    cells: Vec<(&'static str, String)>,
}

impl Row {
    /// Gives the trimmed cell, which is empty where the table lacks the column.
    pub fn get(&self, column: &str) -> &str {
        self.cells.iter().find(|(name, _)| *name == column).map_or("", |(_, cell)| cell)
    }
}

/// Reads the rows under the header, whatever the delimiter, the columns' order and their letter
/// case.
pub fn rows(source: &Source, columns: Columns) -> Result<Vec<Row>, Problem> {
    let header = find_header(source, columns)?;
    let keys: Vec<_> = header.keys().collect();
    let layout = find_columns(&keys, columns).map_err(|why| source.problem_on(header.line, why))?;

    let mut rows = Vec::new();
    for record in records(source, header.delimiter).filter(|record| record.line > header.line) {
        if record.is_overlong() {
            let message = "this row is longer than 64 KiB. Look for a quote that is not closed";
            return Err(source.problem_on(record.line, message));
        }
        if record.is_blank_or_comment() || record.keys().eq(keys.iter().map(String::as_str)) {
            continue;
        }
        if record.cells.iter().skip(keys.len()).any(is_filled) {
            let message = "this row has more cells than the header. Put quotes around a cell \
                           that holds the separator";
            return Err(source.problem_on(record.line, message));
        }
        if rows.len() == MAX_ROWS {
            let message = format!("more than {MAX_ROWS} rows. Check that it is the right file");
            return Err(source.problem_on(record.line, message));
        }
        let cells: Vec<_> = layout.iter().map(|&(name, at)| (name, record.cell(at))).collect();
        if let Some((name, _)) = cells.iter().find(|(_, it)| it.chars().count() > MAX_CELL_CHARS) {
            let message =
                format!("`{name}` is longer than {MAX_CELL_CHARS} characters. Shorten it");
            return Err(source.problem_on(record.line, message));
        }
        rows.push(Row { line: record.line, cells });
    }
    Ok(rows)
}

/// Lists the columns that are passed over, each by its heading and with its first filled cell near the top.
pub fn unread_columns(source: &Source, columns: Columns) -> Vec<(String, String)> {
    let Ok(header) = find_header(source, columns) else { return Vec::new() };
    let below = records(source, header.delimiter).filter(|record| record.line > header.line);
    let below: Vec<_> = below.filter(|record| !record.is_overlong()).take(MAX_TITLE_ROWS).collect();
    let mut unread = Vec::new();
    for (at, heading) in header.keys().enumerate().take(MAX_UNREAD_COLUMNS) {
        let mut cells = below
            .iter()
            .filter(|record| !record.is_blank_or_comment())
            .map(|record| record.cell(at));
        if !columns.all().any(|name| key(name) == heading)
            && let Some(cell) = cells.find(|cell| !cell.is_empty())
        {
            unread.push((header.cell(at), cell));
        }
    }
    unread
}

/// Gives the position in the header of each column that the table has.
fn find_columns(keys: &[String], columns: Columns) -> Result<Vec<(&'static str, usize)>, String> {
    let mut layout = Vec::new();
    for name in columns.all() {
        let wanted = key(name);
        if keys.iter().filter(|key| **key == wanted).count() > 1 {
            return Err(format!("there are two columns `{name}`. Remove one"));
        }
        if let Some(position) = keys.iter().position(|key| *key == wanted) {
            layout.push((name, position));
        }
    }
    Ok(layout)
}

struct Record {
    line: usize,
    delimiter: u8,
    /// The cells are tidied only when asked for, since there may be millions.
    cells: StringRecord,
}

impl Record {
    fn is_overlong(&self) -> bool {
        self.cells.as_slice().len() + self.cells.len() > MAX_ROW_BYTES
    }

    /// Tidying is slow, so the plainest blanks and comments are known without it.
    fn is_blank_or_comment(&self) -> bool {
        self.cells.get(0).is_some_and(is_comment)
            || !self.cells.iter().any(is_filled)
            || is_comment(&self.cell(0))
    }

    fn cell(&self, position: usize) -> String {
        self.cells.get(position).map(tidy).unwrap_or_default()
    }

    fn keys(&self) -> impl Iterator<Item = String> {
        self.cells.iter().map(key)
    }
}

fn find_header(source: &Source, columns: Columns) -> Result<Record, Problem> {
    let missing = |record: &Record| -> Vec<&str> {
        let keys: Vec<_> = record.keys().collect();
        columns.required.iter().copied().filter(|name| !keys.contains(&key(name))).collect()
    };
    let best = DELIMITERS
        .into_iter()
        .flat_map(|delimiter| records(source, delimiter).take(MAX_TITLE_ROWS))
        .filter(|record| !record.is_overlong())
        .min_by_key(|record| missing(record).len());
    let (line, lacking) = match best {
        Some(header) if missing(&header).is_empty() => return Ok(header),
        Some(header) => (header.line, missing(&header)),
        None => (1, columns.required.to_vec()),
    };
    Err(source.problem_on(line, columns.complaint(&lacking)))
}

fn records(source: &Source, delimiter: u8) -> impl Iterator<Item = Record> {
    let bytes = source.text.as_bytes();
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(Read::take(bytes, 0));
    std::iter::from_fn(move || {
        // The reader counts a record from the first of the blank lines before it.
        let rest = bytes.get(reader.position().byte() as usize..).unwrap_or_default();
        let blank_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();
        let line = reader.position().line() as usize + blank_lines;
        // An endless row is cut where it is overlong even if most of it is quotes.
        reader.get_mut().set_limit((blank_lines + 4 * MAX_ROW_BYTES) as u64);
        let mut record = ByteRecord::new();
        // The text is in memory and rows may differ in length, so no record can fail.
        let Ok(true) = reader.read_byte_record(&mut record) else { return None };
        Some(Record { line, delimiter, cells: StringRecord::from_byte_record_lossy(record) })
    })
}

/// Tells whether a row that begins with this cell is a comment. A failed formula is none.
pub(super) fn is_comment(first_cell: &str) -> bool {
    const FAILED_FORMULAS: [&str; 5] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"];
    first_cell.starts_with('#') && !FAILED_FORMULAS.contains(&first_cell)
}

fn is_filled(cell: &str) -> bool {
    !cell.trim_ascii().is_empty() && !tidy(cell).is_empty()
}

/// Drops what spreadsheets add to keep a cell as text (`'040…`, `="040…"`) and invisible marks.
fn tidy(cell: &str) -> String {
    let cell: String = cell.nfc().filter(|&c| !is_invisible(c)).collect();
    let cell = cell.trim().trim_start_matches(['\'', '=']).trim_matches('"');
    cell.split_whitespace().collect::<Vec<_>>().join(" ")
}
