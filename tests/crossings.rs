//! `lineclear crossings`, on the Pännäinen–Alholma survey and on surveys gone wrong.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::process::Command;

use serde_json::{Value, json};

const SURVEY: &str = include_str!("../config/sites/alholma/crossings.csv");

/// A single-track road that just meets the rule.
const ROAD: [(&str, &str); 18] = [
    ("name", "Mill"),
    ("km", "1+200"),
    ("line_speed", "60"),
    ("kind", "road"),
    ("device", "none"),
    ("crossing_speed", "20"),
    ("platforms_ok", "yes"),
    ("sight_east_left", "360"),
    ("sight_east_right", "360"),
    ("sight_west_left", "360"),
    ("sight_west_right", "360"),
    ("cleared_east_left", "360"),
    ("cleared_east_right", "360"),
    ("cleared_west_left", "360"),
    ("cleared_west_right", "360"),
    ("track_spread_m", "0"),
    ("height_east", "0"),
    ("height_west", "0"),
];

fn run(survey: impl AsRef<[u8]>, flags: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("survey.csv"), survey).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lineclear"));
    command.current_dir(&folder).args(["crossings", "survey.csv"]).args(flags);
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn assess(survey: impl AsRef<[u8]>) -> Value {
    let (status, out, err) = run(survey, &["--json"]);
    assert_eq!((status, err.as_str()), (0, ""));
    serde_json::from_str(&out).unwrap()
}

fn refusal(survey: impl AsRef<[u8]>) -> String {
    let (status, out, err) = run(survey, &["--json"]);
    assert_eq!((status, out.as_str()), (1, ""), "{err}");
    err
}

/// `ROAD`, with each change made to every column whose name begins so.
fn road(changes: &[(&str, &str)]) -> String {
    let cells = ROAD.map(|(column, cell)| {
        changes.iter().rfind(|(start, _)| column.starts_with(start)).map_or(cell, |(_, new)| *new)
    });
    format!("{}\n{}\n", ROAD.map(|(column, _)| column).join(";"), cells.join(";"))
}

fn crossing(changes: &[(&str, &str)]) -> Value {
    assess(road(changes))["crossings"][0].take()
}

fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn the_19_crossings_give_the_surveys_table_1() {
    let tally =
        |all, now, cleared| json!({"crossings": all, "meet_now": now, "meet_cleared": cleared});
    let table_1 = json!({
        "full-barrier": tally(1, 0, 0),
        "half-barrier": tally(4, 0, 2),
        "lights": tally(1, 0, 1),
        "none": tally(13, 1, 8),
        "all": tally(19, 1, 11),
    });
    assert_eq!(assess(SURVEY)["summary"], table_1);
}

#[test]
fn the_19_crossings_have_the_surveys_needs_and_its_count_of_clearings() {
    let crossings = assess(SURVEY)["crossings"].take();
    let needs = [[360; 12].as_slice(), &[180, 210, 105, 210, 210, 210, 210]].concat();
    assert_eq!(each(&crossings, "required_sight_m"), json!(needs));
    let speeds = [20, 0, 50, 0, 50, 20, 60, 15, 0, 40, 5, 15, 0, 5, 25, 0, 0, 5, 0];
    assert_eq!(each(&crossings, "safe_speed_kmh"), json!(speeds));
    let advice = each(&crossings, "advice").to_string();
    assert_eq!(advice.matches("clear-vegetation").count(), 18);
    assert_eq!(advice.matches("mend-platforms").count(), 9);
}

#[test]
fn crossing_times_follow_table_c1() {
    for (speed, height, seconds) in [
        ("5", "1", json!([5, 14, 28])),
        ("10", "0,1", json!([4.5, 9, 16])),
        ("10", "0", json!([5, 10, 18])),
        ("10", "", json!([5.5, 12, 21])),
        ("19", "-1,2", json!([5.5, 11, 20])),
        ("20", "-0.5", json!([5, 8, 17])),
        ("20", "−2", json!([5, 8, 19])),
        ("20", "-2.1", json!([5, 9, 20])),
        ("50", "-1", json!([4.5, 7, 17])),
        ("", "-1.7", json!([5.5, 14, 28])),
    ] {
        let found = crossing(&[("crossing_speed", speed), ("height", height)]);
        assert_eq!(each(&found["vehicles"], "crossing_time_s"), seconds, "{speed}, {height}");
    }
}

#[test]
fn a_vehicle_must_be_quicker_than_the_train_on_its_own_side() {
    let in_time = |changes: &[_]| each(&crossing(changes)["vehicles"], "in_time_now")[2].clone();
    // At 60 km/h, 250 m is just the combination's 15 s.
    assert_eq!(in_time(&[("sight_east_left", "250")]), false);
    assert_eq!(in_time(&[("sight_east_left", "251")]), true);
    assert_eq!(in_time(&[("sight_east_left", "251"), ("height_west", "-3")]), true);
    assert_eq!(in_time(&[("sight_east_left", "251"), ("height_east", "-3")]), false);
}

#[test]
fn more_tracks_need_more_sight_and_more_time() {
    let wide = |sight| crossing(&[("track_spread", "4,5"), ("sight", sight), ("cleared", sight)]);
    let enough = wide("441");
    assert_eq!((&enough["required_sight_m"], &enough["meets_now"]), (&json!(441), &json!(true)));
    assert_eq!(each(&enough["vehicles"], "crossing_time_s"), json!([5.81, 8.81, 15.81]));
    assert_eq!(wide("440")["safe_speed_kmh"], 55);
}

#[test]
fn the_safe_speed_is_the_lowest_of_rule_table_and_line() {
    assert_eq!(crossing(&[("sight", "1 200 m"), ("cleared", "1200")])["safe_speed_kmh"], 60);
    assert_eq!(crossing(&[("sight_west_right", "29")])["safe_speed_kmh"], 0);
    assert_eq!(crossing(&[("kind", "footpath"), ("sight", "100")])["safe_speed_kmh"], 30);
    let slow = crossing(&[("crossing_speed", "5")]);
    assert_eq!((&slow["sight_speed_kmh"], &slow["safe_speed_kmh"]), (&json!(60), &json!(45)));
}

#[test]
fn the_advice_follows_from_the_figures() {
    let advice = |changes: &[_]| each(&crossing(changes)["advice"], "text");
    assert_eq!(advice(&[]), json!([]));
    assert_eq!(
        advice(&[("sight", "20"), ("cleared", "150"), ("platforms", "no")]),
        json!([
            "Clear the vegetation.",
            "Mend the waiting platforms.",
            "Until it is cleared, stop trains before it.",
            "For good, slow trains to 25 km/h, or bar lorries with trailers.",
        ])
    );
    let blind = [("sight", "60"), ("cleared", "60")];
    assert!(advice(&blind)[0].as_str().unwrap().ends_with("only by the controller's leave."));
    assert_eq!(advice(&[blind[0], blind[1], ("device", "Half barrier")]), json!([]));
    assert_eq!(each(&crossing(&[("kind", "footpath")])["advice"], "id"), json!(["check-pen"]));
}

#[test]
fn a_doubt_takes_the_safe_side_and_is_stated() {
    assert_eq!(crossing(&[])["assumptions"], json!([]));
    for (change, assumption) in [
        (("track_spread", ""), "single-track"),
        (("height_west", "-"), "no-height"),
        (("crossing_speed", ""), "no-crossing-speed"),
        (("crossing_speed", "15"), "speed-between-rows"),
        (("cleared_east_left", ""), "no-cleared-sight"),
        (("cleared_east_left", "100"), "cleared-sight-shorter"),
    ] {
        assert_eq!(crossing(&[change])["assumptions"], json!([assumption]));
    }
    assert_eq!(crossing(&[("cleared_east_left", "100")])["meets_now"], false);
    for flags in [&[][..], &["--json"], &["--html"]] {
        let (_, out, _) = run(SURVEY, flags);
        assert!(out.contains("worst row is taken: every road."), "{out}");
        assert!(out.contains("the slower is taken: Mosavägen, Pietarsaari Pietarintie."), "{out}");
    }
}

#[test]
fn a_bad_cell_is_refused_with_file_line_cause_and_remedy() {
    for (column, cell, words) in [
        ("sight_east_left", "-5", "beyond what the method covers. Write a figure from 0 to 5000 m"),
        ("sight_east_left", "", "is no figure. Write"),
        ("sight_east_left", "NaN", "is no figure. Write"),
        ("sight_east_left", "3 60", "is no figure. Write"),
        ("sight_east_left", "1,200", "may mean 1.2 or 1200. Write"),
        ("cleared_west_left", "inf", "is no figure. Write"),
        ("line_speed", "0", "from 5 to 200 km/h"),
        ("line_speed", "1e300", "from 5 to 200 km/h"),
        ("crossing_speed", "3", "from 5 to 120 km/h"),
        ("height_east", "-150", "from -5 to 5 m"),
        ("track_spread_m", "-1", "from 0 to 100 m"),
        ("kind", "tunnel", "Write one of: road, footpath"),
        ("device", "", "Write one of: none, lights, half-barrier, full-barrier"),
        ("platforms_ok", "maybe", "Write one of: yes, no"),
        ("km", "5+1000", "Write it like 52+321"),
        ("name", "", "Fill it in"),
    ] {
        let err = refusal(road(&[(column, cell)]));
        assert!(err.contains("survey.csv:2: ") && err.contains(column), "{err}");
        assert!(err.contains(words) && err.lines().count() == 1, "{err}");
    }
}

#[test]
fn a_bad_file_is_refused_with_all_its_faults() {
    let header = SURVEY.lines().nth(1).unwrap();
    assert!(refusal("").contains("survey.csv:1: no column `name`"));
    assert!(refusal(header).contains("survey.csv:1: the survey has no crossings. Add"));
    assert!(refusal(SURVEY.replace("line_speed", "v")).contains(":2: no column `line_speed`"));
    assert!(refusal(b"PK\x03\x04\x14\x00").contains("not plain text"));
    let total = refusal(format!("{SURVEY}Total,,,,,,,3900\n"));
    assert!(total.contains(":22: ") && total.ends_with("a total or a note, remove it.\n"));
    let twice = format!("{SURVEY}{}", SURVEY.lines().nth(2).unwrap());
    assert!(refusal(twice).contains(":22: this crossing is on line 3 too"));
    assert_eq!(refusal(SURVEY.replace("half-barrier", "gate")).lines().count(), 4);
    assert_eq!(run(SURVEY, &["--json", "--html"]).0, 2);
}

#[test]
fn a_survey_as_a_spreadsheet_saves_it_gives_the_same_result() {
    let clean = assess(SURVEY);
    let finnish = SURVEY.replace(',', ";").replace(";360", ";360,00").replace(";yes", ";TOSI");
    let finnish = format!("Tasoristeykset 2008;;\n\n{finnish};;;\n").replace('\n', "\r\n");
    let tabbed = format!("\u{feff}{}", SURVEY.replace(',', "\t"));
    let forms: [Vec<u8>; 5] = [
        SURVEY.replace("\nMäki", "\n,,km/h,,,km/h,,m,m,m,m\nMäki").replace(",360", ",3.6E2").into(),
        encoding_rs::WINDOWS_1252.encode(&finnish).0.into(),
        tabbed.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        SURVEY.replace('+', ".").replace(",60,road", ", 60 km/h ,Road").into(),
        SURVEY.replace("line_speed", "Line Speed").replace(",360", ",\"360,0\"").into(),
    ];
    forms.iter().for_each(|form| assert_eq!(assess(form), clean));
}

#[test]
fn a_row_of_units_is_passed_over_unless_they_are_not_the_methods() {
    let with_units = |units: &str| SURVEY.replace("\nMäki", &format!("\n{units}\nMäki"));
    assert_eq!(assess(with_units("text,0+000,(kph),,,[km/h],1=yes,metres")), assess(SURVEY));
    for units in [",,mph,,,mph,,m,m", ",,km/h,,,km/h,,yd,yd", ",miles,km/h"] {
        assert!(
            refusal(with_units(units)).contains("Convert the survey's figures to km, km/h and m")
        );
    }
}

#[test]
fn the_table_lines_up_and_sums_by_device() {
    let (_, out, _) = run(SURVEY, &[]);
    let has = |words: &str| out.lines().any(|line| line.split_whitespace().eq(words.split(' ')));
    assert!(has("Mäki 519+344 none 60 360 120* 300* 20 car car, lorry"), "{out}");
    assert!(has("half-barrier 4 0 2") && has("all 19 1 11"), "{out}");
    let km_column = |line: &str| line.chars().position(|c| c == '+');
    let columns: Vec<_> = out.lines().filter_map(km_column).collect();
    assert_eq!(columns, [columns[0]; 19]);
}

#[test]
fn the_page_stands_alone_and_escapes_names() {
    let (status, page, _) = run(SURVEY.replace("Salo", "<script>&"), &["--html"]);
    assert_eq!(status, 0);
    assert!(page.contains("size: A4") && page.contains("&lt;script&gt;&amp;"));
    assert!(["<script", "src=", "href=", "url("].iter().all(|outside| !page.contains(outside)));
    assert_eq!(page.matches("<rect class=\"now\" y=").count(), 19);
}
