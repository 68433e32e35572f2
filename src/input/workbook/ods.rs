//! LibreOffice's workbooks.

use std::mem;

use calamine::{Ods, Reader, SheetVisible};
use quick_xml::events::BytesStart;

use super::Fault;
use super::archive::{Archive, MAX_ELEMENTS, Node, attribute, attributes};
use super::cell::{Address, Cell};
use super::sheet::{MAX_CELLS, Merge, Sheet, Usage};

pub const CONTENT: &str = "content.xml";
const MAX_SHEETS: u64 = 1_000;

pub fn sheets(archive: &Archive) -> Result<Vec<Sheet>, Fault> {
    // calamine writes out every repeat as it opens the file, so they are counted first.
    let mut scan = Scan::default();
    archive.walk(CONTENT, MAX_ELEMENTS, |node| scan.visit(node))?;
    let mut workbook = Ods::new(archive.packed()).map_err(Fault::damaged)?;
    let listed = workbook.sheets_metadata().to_vec();
    if listed.len() != scan.sheets.len() {
        return Err(Fault::damaged("its list of sheets is unclear"));
    }
    for (sheet, listed) in scan.sheets.iter_mut().zip(listed) {
        let range = workbook.worksheet_range(&listed.name).map_err(Fault::damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            let at = Address { row: top + row as u32, column: left + column as u32 };
            sheet.cells.extend(Cell::of(data).map(|cell| (at, cell)));
        }
        sheet.is_hidden = listed.visible != SheetVisible::Visible;
        sheet.name = listed.name;
    }
    Ok(scan.sheets)
}

/// One pass through the XML, for the sheets' size and for what calamine does not tell.
#[derive(Default)]
struct Scan {
    sheets: Vec<Sheet>,
    sheet: Sheet,
    /// How many tables, rows and cells are open: 3 inside a cell.
    depth: u8,
    /// Where the present row or cell begins.
    at: Address,
    /// So many rows, all alike, are written as the present one.
    rows: u32,
    cell: OpenCell,
    usage: Usage,
    /// calamine keeps each row's cells as far as its last run of like ones, even empty cells.
    cells_kept: u64,
}

#[derive(Default)]
struct OpenCell {
    columns: u32,
    bytes: u64,
    has_formula: bool,
    has_value: bool,
    /// A formula whose result is an empty text has a paragraph, and no value.
    has_paragraph: bool,
}

/// Gives the depth at which an element of a sheet's frame belongs.
fn depth_of(name: &str) -> Option<u8> {
    match name {
        "table:table" => Some(0),
        "table:table-row" => Some(1),
        "table:table-cell" | "table:covered-table-cell" => Some(2),
        _ => None,
    }
}

impl Scan {
    fn visit(&mut self, node: Node) -> Result<(), Fault> {
        match node {
            Node::Start(element) => self.open(element),
            Node::End(name) => self.close(name),
            Node::Text(bytes) => {
                self.cell.bytes += bytes as u64;
                Ok(())
            }
        }
    }

    fn open(&mut self, element: &BytesStart) -> Result<(), Fault> {
        let name = element.name().into_inner();
        let Some(depth) = depth_of(name) else {
            self.cell.has_paragraph |= name == "text:p";
            // A run of spaces is written as its length, and a tab or a line break as an element.
            self.cell.bytes += u64::from(count(element, "text:c")?);
            return Ok(());
        };
        if depth != self.depth {
            return Err(Fault::damaged("it has a table inside a table"));
        }
        self.depth += 1;
        match depth {
            0 => self.open_sheet(),
            1 => self.open_row(element),
            _ => self.open_cell(element),
        }
    }

    fn close(&mut self, name: &str) -> Result<(), Fault> {
        let Some(depth) = depth_of(name) else { return Ok(()) };
        self.depth = depth;
        match depth {
            0 => self.sheets.push(mem::take(&mut self.sheet)),
            1 => self.at = Address { row: self.at.row.saturating_add(self.rows), column: 0 },
            _ => self.close_cell()?,
        }
        Ok(())
    }

    fn open_sheet(&mut self) -> Result<(), Fault> {
        if self.sheets.len() as u64 == MAX_SHEETS {
            return Err(Fault::TooMany(MAX_SHEETS, "sheets"));
        }
        self.at = Address::default();
        self.usage.begin_sheet();
        Ok(())
    }

    fn open_row(&mut self, element: &BytesStart) -> Result<(), Fault> {
        self.rows = count(element, "table:number-rows-repeated")?;
        if matches!(attribute(element, "table:visibility")?.as_str(), "collapse" | "filter") {
            self.sheet.hidden_rows.push(self.at.row..self.at.row.saturating_add(self.rows));
        }
        Ok(())
    }

    fn open_cell(&mut self, element: &BytesStart) -> Result<(), Fault> {
        // Only now is it known that the run before this cell was not the row's last.
        if self.at.column > 0 {
            self.cells_kept += u64::from(self.cell.columns);
        }
        if self.cells_kept > MAX_CELLS {
            return Err(Fault::TooMany(MAX_CELLS, "cells, with the formatted empty ones"));
        }
        let columns = count(element, "table:number-columns-repeated")?;
        self.cell = OpenCell { columns, ..OpenCell::default() };
        for (name, value) in attributes(element)? {
            self.cell.has_formula |= name == "table:formula";
            self.cell.has_value |= name.ends_with("value") || name.ends_with("value-type");
            self.cell.bytes += value.len() as u64;
        }
        let rows_merged = count(element, "table:number-rows-spanned")?;
        let columns_merged = count(element, "table:number-columns-spanned")?;
        if rows_merged > 1 || columns_merged > 1 {
            let last = self.last_of(rows_merged, columns_merged);
            self.sheet.merges.push(Merge { first: self.at, last });
        }
        Ok(())
    }

    fn close_cell(&mut self) -> Result<(), Fault> {
        let OpenCell { columns, bytes, has_formula, has_value, has_paragraph } = self.cell;
        let last = self.last_of(self.rows, columns);
        if has_value || has_formula {
            self.usage.add(last, u64::from(self.rows) * u64::from(columns), bytes)?;
        }
        if has_formula && !has_value && !has_paragraph {
            for column in self.at.column..=last.column {
                self.sheet.cells.insert(Address { column, ..self.at }, Cell::NoResult);
            }
        }
        self.at.column = self.at.column.saturating_add(columns);
        Ok(())
    }

    /// Gives the far corner of an area that begins at the present cell.
    fn last_of(&self, rows: u32, columns: u32) -> Address {
        Address {
            row: self.at.row.saturating_add(rows - 1),
            column: self.at.column.saturating_add(columns - 1),
        }
    }
}

/// Reads a number of repeats, which is one unless the element says otherwise.
fn count(element: &BytesStart, name: &str) -> Result<u32, Fault> {
    let written = attribute(element, name)?;
    if written.is_empty() {
        return Ok(1);
    }
    match written.parse::<u64>() {
        Ok(count @ 1..) => Ok(count.try_into().unwrap_or(u32::MAX)),
        _ => Err(Fault::Damaged(format!("`{written}` is no number of repeats"))),
    }
}
