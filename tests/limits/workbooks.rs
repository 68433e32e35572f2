//! Workbooks that are small as files, and large once they are opened.

use crate::capped::{Input, MAX_FILE_BYTES, many_rows, numbered};
use crate::common::Install;
use crate::workbook::{ods, ods_sheet, ods_text, xlsx, xlsx_parts, xlsx_sheet, zip};

const PEOPLE: &str = "name,phone,roles,sites\nController1,,controller,olli-porvoo\n";
const UNPACKED: &str = "is larger than 16 MiB when unpacked";
const TOO_FAR: &str = "which makes more than 1000000 cells";

async fn install() -> Install {
    let install = Install::new(&["olli-porvoo"]).await;
    install.edit("gateway.toml", |text| text.replace("people.csv", "people.book"));
    install
}

fn people(install: &Install) -> Input<'_> {
    Input { install, file: "people.book", args: &["check"] }
}

/// Gives a sound workbook, with one part added or replaced.
fn xlsx_with(table: &str, name: &str, xml: String) -> Vec<u8> {
    let mut parts = xlsx_parts(&[("People", xlsx_sheet(table))]);
    parts.retain(|(own, _)| own != name);
    parts.push((name.to_owned(), xml));
    zip(&parts)
}

#[tokio::test]
async fn a_workbook_has_the_limits_of_other_tables() {
    let install = install().await;
    let both =
        |table: String| [xlsx(&[("A", xlsx_sheet(&table))]), ods(&[("A", ods_sheet(&table))])];
    let drivers = numbered(many_rows() - 1, |n| format!("D{n},,driver,olli-porvoo\n"));
    for book in both(format!("{PEOPLE}{drivers}")) {
        assert!(people(&install).works(book).await.contains("person D998"));
    }
    for (rows, words) in [
        ("x\n".repeat(10_000), "more than 10000 rows"),
        ("x".repeat(1001), "longer than 1000 characters"),
    ] {
        for book in both(format!("{PEOPLE}{rows}")) {
            people(&install).is_refused(book, words).await;
        }
    }
}

#[tokio::test]
async fn a_zip_bomb() {
    let install = install().await;
    let bomb = xlsx_with(PEOPLE, "xl/sharedStrings.xml", " ".repeat(MAX_FILE_BYTES + 1));
    // The archive may also claim that the part is small.
    let size = (MAX_FILE_BYTES as u32 + 1).to_le_bytes();
    let mut lying = bomb.clone();
    for at in (0..bomb.len()).filter(|&at| bomb[at..].starts_with(&size)) {
        lying[at..at + 4].copy_from_slice(&100_u32.to_le_bytes());
    }
    people(&install).is_refused(bomb, UNPACKED).await;
    people(&install).is_refused(lying, "workbook").await;
    let parts: Vec<_> = (0..1001).map(|n| (n.to_string(), String::new())).collect();
    people(&install).is_refused(zip(&parts), "more than 1000 parts").await;
}

#[tokio::test]
async fn an_xlsx_file_that_asks_for_memory() {
    let install = install().await;
    let people = people(&install);
    let far = format!(r#"{PEOPLE}<c r="XFD1048576"><v>1</v></c>"#);
    people.is_refused(xlsx(&[("A", xlsx_sheet(&far))]), "as far as the cell XFD1048576").await;
    let claimed = r#"<dimension ref="A1:XFD1048576"/>"#.to_owned() + &xlsx_sheet(PEOPLE);
    people.works(xlsx(&[("A", claimed + r#"<mergeCell ref="F9:XFD1048576"/>"#)])).await;

    let merges = xlsx_sheet(PEOPLE) + &r#"<mergeCell ref="A9:Z9"/>"#.repeat(50_001);
    people.is_refused(xlsx(&[("A", merges)]), "more than 50000 merged areas").await;

    let table = PEOPLE.to_owned() + &"<c t=\"s\"><v>0</v></c>\n".repeat(5_000);
    let long_text = format!("<sst><si><t>{}</t></si></sst>", "x".repeat(1 << 20));
    people.is_refused(xlsx_with(&table, "xl/sharedStrings.xml", long_text), UNPACKED).await;
    for (formats, words) in [
        ("<xf/>".repeat(100_000), "more than 100000 cells, texts or formats"),
        (format!(r#"<numFmt formatCode="{}"/>"#, "[".repeat(256)), "bytes in one cell format"),
    ] {
        let styles = format!("<styleSheet><cellXfs>{formats}</cellXfs></styleSheet>");
        people.is_refused(xlsx_with(PEOPLE, "xl/styles.xml", styles), words).await;
    }
}

#[tokio::test]
async fn an_ods_file_that_repeats_itself() {
    let install = install().await;
    let rows = |count: u64| format!(r#"table:number-rows-repeated="{count}"|"#);
    let columns = |count: u64| format!(r#"table:number-columns-repeated="{count}""#);
    let blanks = format!("<table:table-cell {}/>", columns(16_000));
    let spaces = r#"<text:s text:c="30000"/>"#;
    for (more, words) in [
        (rows(1_000_000) + &ods_text(&columns(16_000), "x"), TOO_FAR),
        (rows(u64::MAX) + &ods_text(&columns(u64::MAX), "x"), TOO_FAR),
        (format!("{}\n{blanks},x", rows(1_000_000)), TOO_FAR),
        (rows(100_000) + &"x".repeat(10_000), UNPACKED),
        (rows(100_000) + &ods_text("", spaces), UNPACKED),
        (format!("{blanks},\n").repeat(1_000), "with the formatted empty ones"),
        (rows(20_000) + "x", "more than 10000 rows"),
    ] {
        let book = ods(&[("A", ods_sheet(&format!("{PEOPLE}{more}")))]);
        people(&install).is_refused(book, words).await;
    }
    // This is how LibreOffice ends a sheet whose columns are formatted.
    let book = ods(&[("A", ods_sheet(&format!("{PEOPLE}{}{blanks}", rows(1_048_574))))]);
    people(&install).works(book).await;
}
