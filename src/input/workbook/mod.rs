//! Workbooks, `.xlsx` and `.ods`. The table in one is turned into CSV, so that one reader judges
//! every table, and a day's file can travel to the gateway as text.
//!
//! calamine reads the cells. It tells nothing of hidden rows, and takes as much memory as a file
//! asks for, so the XML is looked through first.

mod archive;
mod cell;
mod ods;
mod sheet;
mod xlsx;

use std::path::Path;

use archive::Archive;
use sheet::{Sheet, Table};

use super::table::Columns;
use super::{Problem, Source};

const MAX_MERGES: u64 = 50_000;
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// An `.xls` file begins so, and so does an `.xlsx` file that has a password.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Why a workbook as a whole cannot be read.
#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "is an old `.xls` workbook, or has a password. Save it as .xlsx, .ods or CSV, without one"
    )]
    OldOrLocked,
    #[error(
        "is not plain text, and cannot be read as a workbook: {0:.200}. Save it anew as .xlsx, .ods or CSV"
    )]
    Damaged(String),
    #[error("is larger than 16 MiB when unpacked. Copy the table alone into a new workbook")]
    TooLarge,
    #[error("has more than {0} {1}. Copy the table alone into a new workbook")]
    TooMany(u64, &'static str),
    #[error(
        "reaches as far as the cell {0}, which makes more than {max} cells. Delete what lies outside the table, or copy the table alone into a new workbook",
        max = sheet::MAX_CELLS
    )]
    TooFar(cell::Address),
}

impl Fault {
    fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }
}

/// The content decides, since a file may have been given the wrong ending.
pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_FILE_SIGNATURE)
}

/// Gives the table with these columns as CSV, in which each row is on the line of its own number.
pub fn to_text(path: &Path, bytes: &[u8], columns: Columns) -> Result<Source, Problem> {
    let file = Source::new(path, "");
    let sheets = sheets(bytes).map_err(|fault| file.problem(fault.to_string()))?;
    let table = choose(&sheets, columns).map_err(|why| file.problem(why))?;
    match table.to_csv() {
        Ok(text) => Ok(Source::new(path, &text)),
        Err((row, why)) => Err(file.problem_on(row as usize + 1, why)),
    }
}

fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        return Err(Fault::OldOrLocked);
    }
    let archive = Archive::unpack(bytes)?;
    let sheets =
        if archive.has(ods::CONTENT) { ods::sheets(&archive)? } else { xlsx::sheets(&archive)? };
    if sheets.iter().map(|sheet| sheet.merges.len() as u64).sum::<u64>() > MAX_MERGES {
        return Err(Fault::TooMany(MAX_MERGES, "merged areas"));
    }
    Ok(sheets)
}

/// Finds the one sheet in view that holds such a table.
fn choose(sheets: &[Sheet], columns: Columns) -> Result<Table<'_>, String> {
    let nearest = sheets.iter().filter_map(|sheet| Table::find(sheet, columns));
    let (whole, partial): (Vec<_>, Vec<_>) = nearest.partition(|table| table.lacks.is_empty());
    let (hidden, mut in_view): (Vec<_>, Vec<_>) =
        whole.into_iter().partition(|table| table.sheet.is_hidden);
    // A sheet with a header alone is a form that nobody has filled in.
    if in_view.iter().any(Table::has_rows) {
        in_view.retain(Table::has_rows);
    } else {
        in_view.truncate(1);
    }
    if let [one, other, ..] = in_view.as_slice() {
        return Err(format!(
            "the sheets `{:.40}` and `{:.40}` both hold such a table. Hide or delete all but the one that counts",
            one.sheet.name, other.sheet.name
        ));
    }
    if let Some(only) = in_view.pop() {
        return Ok(only);
    }
    if let Some(table) = hidden.first() {
        let name = &table.sheet.name;
        return Err(format!("the table is on the hidden sheet `{name:.40}`. Show that sheet"));
    }
    let lacks = partial.iter().map(|table| table.lacks.as_slice()).min_by_key(|lacks| lacks.len());
    Err(columns.complaint(lacks.unwrap_or(columns.required)))
}
