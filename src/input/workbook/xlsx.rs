//! Excel's workbooks.

use std::collections::{HashMap, HashSet};

use calamine::{Data, DataRef, DataType, Reader, SheetType, SheetVisible, Xlsx};
use quick_xml::events::BytesStart;

use super::Fault;
use super::archive::{Archive, MAX_ELEMENTS, Node, attribute, attributes};
use super::cell::{Address, Cell};
use super::sheet::{Merge, Sheet, Usage};

/// calamine copies a format's texts into each style that uses it, so both are limited.
const MAX_STYLE_ELEMENTS: u64 = 100_000;
const MAX_STYLE_TEXT_BYTES: usize = 255;

/// What the workbook says of itself.
#[derive(Default)]
struct Index {
    /// The file name of each sheet's part, in the sheets' order.
    parts: Vec<String>,
    /// The program that wrote it has left its formulas for the next to work out.
    awaits_calculation: bool,
}

pub fn sheets(archive: &Archive) -> Result<Vec<Sheet>, Fault> {
    archive.walk("styles.xml", MAX_STYLE_ELEMENTS, check_style)?;
    archive.walk("sharedstrings.xml", MAX_ELEMENTS, |_| Ok(()))?;
    let index = Index::read(archive)?;
    let mut workbook = Xlsx::new(archive.packed()).map_err(Fault::damaged)?;
    let listed = workbook.sheets_metadata().to_vec();
    if listed.len() != index.parts.len() {
        return Err(Fault::damaged("its list of sheets is unclear"));
    }
    let (mut sheets, mut usage, mut parts_read) = (Vec::new(), Usage::default(), HashSet::new());
    for (listed, part) in listed.into_iter().zip(&index.parts) {
        if listed.typ != SheetType::WorkSheet {
            continue;
        }
        // One part under many names would be read again for each.
        if !parts_read.insert(part) {
            return Err(Fault::damaged("two of its sheets are one"));
        }
        let is_hidden = listed.visible != SheetVisible::Visible;
        let mut sheet = Sheet { name: listed.name, is_hidden, ..Sheet::default() };
        read_layout(archive, part, &mut sheet)?;
        usage.begin_sheet();
        // Cells are taken one by one, since a whole range would be as large as the sheet claims.
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(Fault::damaged)?;
        while let Some(found) = cells.next_cell_with_formula_metadata().map_err(Fault::damaged)? {
            let at = Address { row: found.pos.0, column: found.pos.1 };
            let text_bytes = found.value.get_string().map_or(0, str::len) as u64;
            if found.formula.is_some() && index.is_no_result(&found.value) {
                usage.add(at, 1, 0)?;
                sheet.cells.insert(at, Cell::NoResult);
            } else if !found.value.is_empty() {
                usage.add(at, 1, text_bytes)?;
                sheet.cells.extend(Cell::of(&Data::from(found.value)).map(|cell| (at, cell)));
            }
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn check_style(node: Node) -> Result<(), Fault> {
    let Node::Start(element) = node else { return Ok(()) };
    if attributes(element)?.iter().any(|(_, value)| value.len() > MAX_STYLE_TEXT_BYTES) {
        return Err(Fault::TooMany(MAX_STYLE_TEXT_BYTES as u64, "bytes in one cell format"));
    }
    Ok(())
}

impl Index {
    fn read(archive: &Archive) -> Result<Self, Fault> {
        let mut parts_by_id = HashMap::new();
        archive.walk("/workbook.xml.rels", MAX_STYLE_ELEMENTS, |node| {
            if let Node::Start(element) = node {
                let target = attribute(element, "Target")?.to_lowercase();
                let file_name = target.rsplit('/').next().unwrap_or_default();
                parts_by_id.insert(attribute(element, "Id")?, format!("/{file_name}"));
            }
            Ok(())
        })?;
        let mut index = Self::default();
        let found = archive.walk("/workbook.xml", MAX_STYLE_ELEMENTS, |node| {
            let Node::Start(element) = node else { return Ok(()) };
            match element.local_name().as_ref() {
                "sheet" => index.add_sheet(element, &parts_by_id)?,
                "calcPr" => index.awaits_calculation = is_set(element, "fullCalcOnLoad")?,
                _ => {}
            }
            Ok(())
        })?;
        if found != 1 {
            return Err(Fault::damaged("it is another kind of zip file"));
        }
        Ok(index)
    }

    fn add_sheet(
        &mut self,
        element: &BytesStart,
        parts_by_id: &HashMap<String, String>,
    ) -> Result<(), Fault> {
        let id = attributes(element)?.into_iter().find(|(name, _)| name.ends_with(":id"));
        let Some(part) = id.and_then(|(_, id)| parts_by_id.get(&id)) else {
            return Err(Fault::damaged("a sheet is missing"));
        };
        self.parts.push(part.clone());
        Ok(())
    }

    /// A program that cannot calculate saves a formula with no result, or with a zero in its place.
    fn is_no_result(&self, value: &DataRef) -> bool {
        match value {
            DataRef::Empty => true,
            DataRef::Float(number) => self.awaits_calculation && *number == 0.0,
            DataRef::DateTime(serial) => self.awaits_calculation && serial.as_f64() == 0.0,
            _ => false,
        }
    }
}

/// Notes the sheet's hidden rows and merged cells.
fn read_layout(archive: &Archive, part: &str, sheet: &mut Sheet) -> Result<(), Fault> {
    let mut row_number: u32 = 0;
    let found = archive.walk(part, MAX_ELEMENTS, |node| {
        let Node::Start(element) = node else { return Ok(()) };
        match element.local_name().as_ref() {
            "row" => {
                let next = row_number.saturating_add(1);
                row_number = attribute(element, "r")?.parse().unwrap_or(next);
                if is_set(element, "hidden")? {
                    sheet.hidden_rows.push(row_number.saturating_sub(1)..row_number);
                }
            }
            "mergeCell" => sheet.merges.extend(merge(&attribute(element, "ref")?)),
            _ => {}
        }
        Ok(())
    })?;
    if found == 0 {
        return Err(Fault::damaged("a sheet is missing"));
    }
    sheet.hidden_rows.sort_by_key(|rows| rows.start);
    Ok(())
}

/// Reads `A2:A5`.
fn merge(area: &str) -> Option<Merge> {
    let (first, last) = area.split_once(':')?;
    Some(Merge { first: Address::parse(first)?, last: Address::parse(last)? })
}

fn is_set(element: &BytesStart, name: &str) -> Result<bool, Fault> {
    Ok(matches!(attribute(element, name)?.as_str(), "1" | "true"))
}
