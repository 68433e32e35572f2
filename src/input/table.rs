//! Tables as spreadsheets save them.

use std::io::Read;

use csv::{ByteRecord, StringRecord};
use unicode_normalization::UnicodeNormalization;

use super::{Problem, Source, is_invisible, key};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How far down a header may stand, under titles and blank rows.
const MAX_TITLE_ROWS: usize = 20;
const MAX_ROWS: usize = 10_000;
/// With its separators. A spreadsheet may save 16,384 empty columns.
const MAX_ROW_BYTES: usize = 64 << 10;
/// In the columns that are read.
const MAX_CELL_CHARS: usize = 1_000;

/// The columns that a table must and may have. Others, such as notes, are passed over.
#[derive(Debug, Clone, Copy)]
pub struct Columns {
    pub required: &'static [&'static str],
    pub optional: &'static [&'static str],
}

#[derive(Debug)]
pub struct Row {
    pub line: usize,
    cells: Vec<(&'static str, String)>,
}

impl Row {
    /// The trimmed cell; empty where the table lacks the column.
    pub fn get(&self, column: &str) -> &str {
        self.cells.iter().find(|(name, _)| *name == column).map_or("", |(_, cell)| cell)
    }
}

/// The rows under the header, whatever the delimiter, the columns' order and their letter case.
pub fn rows(source: &Source, columns: Columns) -> Result<Vec<Row>, Problem> {
    let header = find_header(source, columns)?;
    let keys: Vec<_> = header.keys().collect();
    let mut layout = Vec::new();
    for &name in columns.required.iter().chain(columns.optional) {
        let wanted = key(name);
        let mut found = keys.iter().enumerate().filter(|(_, key)| **key == wanted);
        layout.extend(found.next().map(|(position, _)| (name, position)));
        if found.next().is_some() {
            let message = format!("there are two columns `{name}`. Remove one");
            return Err(source.problem_on(header.line, message));
        }
    }

    let mut rows = Vec::new();
    for record in records(source, header.delimiter).filter(|record| record.line > header.line) {
        if record.is_overlong() {
            let message = "this row is longer than 64 KiB. Look for a quote that is not closed";
            return Err(source.problem_on(record.line, message));
        }
        // Tidying is slow, so the plainest blanks and comments are known without it.
        let is_filled = |cell: &str| !cell.trim_ascii().is_empty() && !tidy(cell).is_empty();
        if record.cells.get(0).is_some_and(|cell| cell.starts_with('#'))
            || !record.cells.iter().any(is_filled)
            || record.cell(0).starts_with('#')
            || record.keys().eq(keys.iter().map(String::as_str))
        {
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

struct Record {
    line: usize,
    delimiter: u8,
    /// Tidied only when asked for, since there may be millions.
    cells: StringRecord,
}

impl Record {
    fn is_overlong(&self) -> bool {
        self.cells.as_slice().len() + self.cells.len() > MAX_ROW_BYTES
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
    let (lacking, wanted) = (lacking.join("`, `"), columns.required.join(","));
    Err(source.problem_on(line, format!("no column `{lacking}`. The header must have {wanted}")))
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
        reader.read_byte_record(&mut record).ok().filter(|&is_there| is_there)?;
        Some(Record { line, delimiter, cells: StringRecord::from_byte_record_lossy(record) })
    })
}

/// Drops what spreadsheets add to keep a cell as text (`'040…`, `="040…"`) and invisible marks.
fn tidy(cell: &str) -> String {
    let cell: String = cell.nfc().filter(|&c| !is_invisible(c)).collect();
    let cell = cell.trim().trim_start_matches(['\'', '=']).trim_matches('"');
    cell.split_whitespace().collect::<Vec<_>>().join(" ")
}
