//! A workbook gives the result of a clean CSV file, or a message that names what is unclear.

#[path = "../../tests/common/workbook.rs"]
mod workbook;

use workbook::{ods, ods_sheet, ods_text, xlsx, xlsx_parts, xlsx_sheet, zip};

use super::rehearsal::railway;
use crate::input::Source;
use crate::input::table::Columns;
use crate::site::day::{self, Plan};
use crate::site::{People, choose_day};

const HEADER: &str = "date,unit,person,from,to,start,end,work";
const CLEAN_DAY: &str = "date,unit,person,from,to,start,end,work
2030-12-28,1910,Driver1,Porvoo,Olli,09:00,09:35,
2030-12-28,Tka7,WorkLeader1,Olli,Porvoo,22:10,24:00,yes";

fn open(bytes: &[u8], columns: Columns) -> Result<Source, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("book");
    std::fs::write(&path, bytes).unwrap();
    Source::read_table(&path, columns).map_err(|problem| problem.to_string())
}

fn read_day(bytes: &[u8]) -> Result<Vec<Plan>, String> {
    let railway = railway(&["olli-porvoo"]);
    let (source, site) = (open(bytes, day::COLUMNS)?, &railway.sites[0]);
    let chosen = choose_day(&source, site, None, jiff::civil::date(2026, 12, 21));
    let plans = chosen.and_then(|day| day::read(&source, site, &railway.people, day.date));
    plans.map_err(|problems| problems.to_string())
}

#[track_caller]
fn assert_is_the_clean_day(bytes: &[u8]) {
    assert_eq!(read_day(bytes).unwrap(), read_day(CLEAN_DAY.as_bytes()).unwrap());
}

#[track_caller]
fn assert_refused(bytes: &[u8], words: &str) {
    let problem = read_day(bytes).unwrap_err();
    assert!(problem.contains(words), "{problem}");
}

fn in_both_formats(sheets: &[(&str, &str)]) -> [Vec<u8>; 2] {
    let written = |sheet: fn(&str) -> String| -> Vec<_> {
        sheets.iter().map(|(name, table)| (*name, sheet(table))).collect()
    };
    [xlsx(&written(xlsx_sheet)), ods(&written(ods_sheet))]
}

fn one_xlsx(table: &str) -> Vec<u8> {
    xlsx(&[("Day", xlsx_sheet(table))])
}

fn one_ods(table: &str) -> Vec<u8> {
    ods(&[("Day", ods_sheet(table))])
}

fn ods_cell(kind: &str, attribute: &str, value: &str) -> String {
    format!(r#"<table:table-cell office:value-type="{kind}" office:{attribute}="{value}"/>"#)
}

#[test]
fn time_date_number_and_truth_cells_are_the_same_day() {
    assert_is_the_clean_day(&one_xlsx(&format!(
        r#"Saturday's trains

        {HEADER},notes
        <c s="2"><v>47845</v></c>,<c><v>1910</v></c>,Driver1,Porvoo,Olli,<c s="1"><v>0.375</v></c>,<c s="1"><f>F4+35/1440</f><v>0.39930555555555</v></c>,<c t="b"><v>0</v></c>,<c t="e"><v>#REF!</v></c>
        # 1912 does not run,1912
        ,Tka7,WorkLeader1,Olli,Porvoo,<c s="1"><v>47845.923611111</v></c>,<c s="3"><v>1</v></c>,<c t="b"><v>1</v></c>"#
    )));
    let time = |value| ods_cell("time", "time-value", value);
    let date = |value| ods_cell("date", "date-value", value);
    let truth = |value| ods_cell("boolean", "boolean-value", value);
    assert_is_the_clean_day(&one_ods(&format!(
        "table:number-rows-repeated=\"3\"|
        {HEADER}
        {},{},Driver1,Porvoo,Olli,{},{},{}
        {},Tka7,WorkLeader1,Olli,Porvoo,{},{},{}
        table:number-rows-repeated=\"1048570\"|<table:table-cell table:number-columns-repeated=\"16384\"/>",
        date("2030-12-28"),
        ods_cell("float", "value", "1910"),
        time("PT09H00M00S"),
        time("PT09H34M59.999999S"),
        truth("false"),
        date("2030-12-28T08:13:00"),
        date("1899-12-30T22:10:00"),
        time("PT24H00M00S"),
        truth("true"),
    )));
}

#[test]
fn a_phone_that_became_a_number_is_the_same_phone() {
    let sites = railway(&["olli-porvoo"]).sites;
    let table = |phone: &str, last_day: &str| {
        format!("name,phone,roles,sites,Valid until\nC1,{phone},controller,olli-porvoo,{last_day}")
    };
    let people =
        |bytes: &[u8]| People::parse(&open(bytes, People::COLUMNS).unwrap(), &sites).unwrap();
    let clean = people(table("+358400000001", "2030-12-28").as_bytes());
    for number in ["358400000001", "3.58400000001E+11", "400000001"] {
        let excel = table(&format!("<c><v>{number}</v></c>"), r#"<c s="2"><v>47845</v></c>"#);
        let libre = table(
            &ods_cell("float", "value", number),
            &ods_cell("date", "date-value", "2030-12-28"),
        );
        for book in [one_xlsx(&excel), one_ods(&libre)] {
            assert!(people(&book).iter().eq(clean.iter()), "{number}");
        }
    }
}

#[test]
fn the_one_sheet_in_view_that_holds_the_table_counts() {
    let old = CLEAN_DAY.replace("1910", "1066");
    for book in
        in_both_formats(&[("Notes", "a,b"), (".Old", &old), ("Form", HEADER), ("Day", CLEAN_DAY)])
    {
        assert_is_the_clean_day(&book);
    }
    for (sheets, words) in [
        ([("Sat", CLEAN_DAY), ("Sun", &old)], "the sheets `Sat` and `Sun` both hold such a table"),
        ([("Notes", "a,b"), (".Day", CLEAN_DAY)], "the table is on the hidden sheet `.Day`"),
        ([("Notes", ""), ("Day", &CLEAN_DAY.replace("person", "who"))], "no column `person`."),
    ] {
        for book in in_both_formats(&sheets) {
            assert_refused(&book, words);
        }
    }
}

#[test]
fn a_problem_names_the_row_as_the_spreadsheet_numbers_it() {
    let table = format!(
        "Title\n\n{}",
        CLEAN_DAY.replace("\n2030-12-28,Tka7,WorkLeader1", "\n\n,Tka7,Nobody")
    );
    for book in in_both_formats(&[("Day", &table)]) {
        assert_refused(&book, "book:6: nobody at olli-porvoo is called `Nobody`");
    }
}

#[test]
fn a_hidden_row_is_neither_taken_nor_dropped() {
    let hidden =
        |attribute: &str| CLEAN_DAY.replace("\n2030-12-28,Tka7", &format!("\n{attribute}|,Tka7"));
    for book in [
        one_xlsx(&hidden(r#"hidden="1""#)),
        one_ods(&hidden(r#"table:visibility="collapse""#)),
        one_ods(&hidden(r#"table:visibility="filter""#)),
    ] {
        assert_refused(&book, "book:3: this row is hidden or filtered out");
    }
    assert_is_the_clean_day(&one_xlsx(&format!("{CLEAN_DAY}\nhidden=\"1\"|,,")));
}

#[test]
fn a_formula_with_an_error_or_no_result_is_named() {
    let with_work = |cell: &str| CLEAN_DAY.replace("yes", cell);
    let ods_error = ods_text(r#"table:formula="of:=NA()" calcext:value-type="error""#, "#N/A");
    for book in
        [one_xlsx(&with_work(r#"<c t="e"><v>#N/A</v></c>"#)), one_ods(&with_work(&ods_error))]
    {
        assert_refused(&book, "book:3: the cell H3 under `work` shows the error #N/A");
    }
    let mut with_a_zero =
        xlsx_parts(&[("Day", xlsx_sheet(&with_work("<c><f>I3</f><v>0</v></c>")))]);
    for (_, xml) in &mut with_a_zero {
        *xml = xml.replace("</sheets>", r#"</sheets><calcPr fullCalcOnLoad="1"/>"#);
    }
    for book in [
        one_xlsx(&with_work("<c><f>I3</f><v/></c>")),
        zip(&with_a_zero),
        one_ods(&with_work(r#"<table:table-cell table:formula="of:=[.I3]"/>"#)),
    ] {
        assert_refused(&book, "the formula in H3 under `work` was saved without its result");
    }
}

#[test]
fn a_cell_merged_down_holds_for_each_row_and_one_merged_across_is_named() {
    let table = "unit,person,from,to,start,end\n1,FIRST,Porvoo,Olli,09:00,09:30\n2,SECOND,Olli,Porvoo,10:00,10:30";
    let clean = read_day(table.replace("FIRST", "Driver1").replace("SECOND", "Driver1").as_bytes());
    let excel = |area: &str| {
        let sheet = xlsx_sheet(&table.replace("FIRST", "Driver1").replace("SECOND", ""));
        xlsx(&[("Day", format!(r#"{sheet}<mergeCells><mergeCell ref="{area}"/></mergeCells>"#))])
    };
    let libre = |span: &str| {
        let first = ods_text(&format!(r#"table:number-{span}-spanned="2""#), "Driver1");
        one_ods(&table.replace("FIRST", &first).replace("SECOND", "<table:covered-table-cell/>"))
    };
    for book in [excel("B2:B3"), libre("rows")] {
        assert_eq!(read_day(&book).unwrap(), clean.clone().unwrap());
    }
    for book in [excel("B2:C2"), libre("columns")] {
        assert_refused(&book, "book:2: the cell B2 is merged across `from`");
    }
}

#[test]
fn what_is_no_sound_workbook_is_refused_with_a_remedy() {
    assert_refused(b"\xd0\xcf\x11\xe0\xa1\xb1", "is an old `.xls` workbook, or has a password");
    assert_refused(&zip(&[("word/document.xml".into(), "<a/>".into())]), "Save it anew as .xlsx");
    for book in in_both_formats(&[("Day", CLEAN_DAY)]) {
        assert_refused(&book[..book.len() / 2], "cannot be read as a workbook");
    }
}

#[test]
fn no_slip_in_a_workbooks_xml_is_a_panic() {
    let mut dice = fastrand::Rng::with_seed(13);
    let odd = [
        "",
        "0",
        "-1",
        "4294967295",
        "99999999999999999999",
        "1e999",
        "NaN",
        "A0",
        "XFE1:A1",
        "ä",
        "<",
    ];
    let mut spoil = |xml: &str| {
        let mut pieces: Vec<_> = xml.split('"').collect();
        let value = dice.usize(..pieces.len() / 2) * 2 + 1;
        pieces[value] = odd[dice.usize(..odd.len())];
        pieces.join("\"")
    };
    let excel = r#"<sheetData><row r="1" hidden="0"><c r="A1" s="1" t="n"><v>1e300</v></c></row></sheetData><mergeCell ref="A1:B2"/>"#;
    let libre = r#"<table:table-row table:number-rows-repeated="2"><table:table-cell table:number-columns-repeated="2" table:number-rows-spanned="2" office:time-value="PT1H"><text:s text:c="2"/></table:table-cell></table:table-row>"#;
    for _ in 0..100 {
        for book in [xlsx(&[("Day", spoil(excel))]), ods(&[("Day", spoil(libre))])] {
            assert!(open(&book, day::COLUMNS).is_err());
        }
    }
}
