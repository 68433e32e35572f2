//! Makes workbooks, with the XML that Excel and LibreOffice write.

#![allow(dead_code, reason = "each test crate uses a part")]

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

const RELATIONSHIP: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
/// Style 1 is a time, 2 a date and 3 a duration.
pub const STYLES: &str = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="20"/><xf numFmtId="14"/><xf numFmtId="46"/></cellXfs></styleSheet>"#;

pub fn zip(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Each sheet is its name and its XML. One whose name begins with a full stop is hidden.
pub fn xlsx_parts(sheets: &[(&str, String)]) -> Vec<(String, String)> {
    let (mut parts, mut listed, mut links) = (Vec::new(), String::new(), String::new());
    for (n, (name, xml)) in sheets.iter().enumerate() {
        let state = if name.starts_with('.') { "hidden" } else { "visible" };
        listed += &format!(r#"<sheet name="{name}" state="{state}" r:id="r{n}"/>"#);
        links += &format!(
            r#"<Relationship Id="r{n}" Type="{RELATIONSHIP}/worksheet" Target="worksheets/sheet{n}.xml"/>"#
        );
        parts
            .push((format!("xl/worksheets/sheet{n}.xml"), format!("<worksheet>{xml}</worksheet>")));
    }
    let root =
        format!(r#"<Relationship Type="{RELATIONSHIP}/officeDocument" Target="xl/workbook.xml"/>"#);
    let workbook =
        format!(r#"<workbook xmlns:r="{RELATIONSHIP}"><sheets>{listed}</sheets></workbook>"#);
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/workbook.xml".into(), workbook),
        ("xl/styles.xml".into(), STYLES.into()),
    ]);
    parts
}

pub fn xlsx(sheets: &[(&str, String)]) -> Vec<u8> {
    zip(&xlsx_parts(sheets))
}

/// Takes a table with commas. A cell that begins with `<` is XML, and any other cell a text.
pub fn xlsx_sheet(table: &str) -> String {
    let text = |cell: &str| format!(r#"<c t="inlineStr"><is><t>{cell}</t></is></c>"#);
    format!("<sheetData>{}</sheetData>", rows(table, "row", "<c/>", text))
}

/// The sheets are named as for [`xlsx`].
pub fn ods(sheets: &[(&str, String)]) -> Vec<u8> {
    let mut content = r#"<office:document-content><style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>"#.to_owned();
    for (name, xml) in sheets {
        let style = if name.starts_with('.') { "hidden" } else { "plain" };
        content += &format!(
            r#"<table:table table:name="{name}" table:style-name="{style}">{xml}</table:table>"#
        );
    }
    zip(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), "<manifest:manifest/>".into()),
        ("content.xml".into(), content + "</office:document-content>"),
    ])
}

/// The table is written as for [`xlsx_sheet`].
pub fn ods_sheet(table: &str) -> String {
    rows(table, "table:table-row", "<table:table-cell/>", |cell| ods_text("", cell))
}

pub fn ods_text(attributes: &str, text: &str) -> String {
    format!(
        r#"<table:table-cell {attributes} office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
    )
}

/// What stands before a `|` in a line is the row's attributes.
fn rows(table: &str, row: &str, blank: &str, text: impl Fn(&str) -> String) -> String {
    let mut xml = String::new();
    for line in table.lines() {
        let (attributes, cells) = line.split_once('|').unwrap_or(("", line));
        xml += &format!("<{row} {attributes}>");
        for cell in cells.split(',').map(str::trim) {
            match cell {
                "" => xml += blank,
                _ if cell.starts_with('<') => xml += cell,
                _ => xml += &text(cell),
            }
        }
        xml += &format!("</{row}>");
    }
    xml
}
