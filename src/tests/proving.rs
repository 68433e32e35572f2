//! `prove` on site files: it finds each fault that is planted in one, and passes what is sound.

use std::path::Path;

use crate::config::site_folder::load_site;
use crate::input::Source;
use crate::prove::accident::{Accident, Harm};
use crate::prove::prove;
use crate::site::Site;

/// This keeps a debug build quick.
const EFFORT: u32 = 1;

const HEAD: &str = r#"id = "test"
name = "Test line"
dialling = { country_code = 44, trunk_prefix = "0" }
time_zone = "Europe/London"
speed_kmh = 40
roles = { controller = { en = "controller" }, driver = { en = "driver" } }
"#;
const LINE: &str = r#"place = [
    { name = "Quay", stabling = true },
    { name = "Birch", tracks = 1 },
    { name = "Tarn", tracks = 1 },
    { name = "Summit", stabling = true },
]
section = [
    { id = "low", places = ["Quay", "Birch"] },
    { id = "middle", places = ["Birch", "Tarn"] },
    { id = "high", places = ["Tarn", "Summit"] },
]
"#;
const ROUTE: &str = r#"holds = ["route"]"#;

fn kind(id: &str, verb: &str, rest: &str) -> String {
    format!("[[kind]]\nid = \"{id}\"\nverb = \"{verb}\"\nroles = [\"driver\"]\n{rest}\n")
}

fn train(rest: &str) -> String {
    kind("train", "TAKE", rest)
}

fn site(parts: &[&str]) -> Site {
    Site::parse(Source::new("site.toml", &[HEAD, &parts.concat()].concat())).unwrap()
}

fn report_within(effort: u32, site: &Site) -> String {
    prove(site, effort, |_| {}).unwrap_or_else(|accident| panic!("{accident}")).to_string()
}

fn report(site: &Site) -> String {
    report_within(EFFORT, site)
}

/// The advice must point at the line that holds `blamed`.
fn accident(site: &Site, harm: Harm, blamed: &str) -> Accident {
    let Err(accident) = prove(site, 10 * EFFORT, |_| {}) else { panic!("nothing was found") };
    let line = site.source.text.lines().position(|line| line.contains(blamed)).unwrap() + 1;
    assert_eq!(accident.harm, harm, "{accident}");
    assert!(accident.to_string().contains(&format!("site.toml:{line}: ")), "{accident}");
    accident
}

#[test]
fn a_kind_that_leaves_out_track_is_a_collision_in_the_fewest_words() {
    let up = kind("up", "TAKE", "when = [\"to Summit\"]\nholds = [\"low\", \"high\"]");
    let line = LINE.replace("tracks = 1", "tracks = 2");
    let accident =
        accident(&site(&[&line, &up, &train(ROUTE)]), Harm::Collision, "\"low\", \"high\"");
    assert!(accident.to_string().contains("Add \"middle\" to its `holds`"), "{accident}");
    assert_eq!(accident.exchange.matches("IN FORCE").count(), 3, "{accident}");
}

#[test]
fn works_that_hold_the_wrong_section_are_a_collision() {
    let works = kind("works", "WORK", "holds = [\"low\"]");
    let line = LINE.replace("tracks = 1", "tracks = 2");
    let accident = accident(&site(&[&line, &train(ROUTE), &works]), Harm::Collision, "[\"low\"]");
    assert!(accident.exchange.contains("> WORK"), "{accident}");
}

#[test]
fn a_fault_that_needs_a_detail_a_month_a_card_or_no_booking_is_found() {
    let detail = "[[detail]]\nid = \"load\"\nkeyword = { en = \"LOAD\" }\nshape = \"number\"\n";
    let line = LINE.replace("tracks = 1", "tracks = 2");
    for (condition, shown) in [
        ("load over 40", "LOAD 41"),
        ("month 7", "21.07."),
        ("restricted", "$ RESTRICT"),
        ("booked", "$ BOOK"),
        ("not booked", "> TAKE"),
    ] {
        let special =
            kind("special", "TAKE", &format!("when = [\"{condition}\"]\nholds = [\"low\"]"));
        let other = kind("other", "TAKE", "when = [\"from Summit\"]\nholds = [\"route\"]");
        let site = site(&[&line, detail, &other, &special, &train(ROUTE)]);
        let accident = accident(&site, Harm::Collision, "[\"low\"]");
        assert!(accident.exchange.contains(shown), "{accident}");
    }
}

#[test]
fn two_trains_that_face_each_other_and_may_not_go_back_are_a_stand_off() {
    let refusals = r#"refusals = [
    { when = ["from Birch", "to Quay"], en = "No setting back." },
    { when = ["from Tarn", "to Summit"], en = "No setting back." },
]
"#;
    let site = site(&[LINE, refusals, &train(ROUTE)]);
    let accident = accident(&site, Harm::StandOff, "from Tarn");
    assert!(accident.outcome.contains("101 at Birch or 201 at Tarn"), "{accident}");
    assert_eq!(accident.exchange.matches("IN FORCE").count(), 2);
    assert!(
        accident.exchange.contains("No setting back.") && accident.exchange.contains("No room")
    );
}

#[test]
fn a_place_that_no_kind_leads_from_is_a_stand_off_though_the_other_train_runs() {
    let site = site(&[LINE, &train("when = [\"not from Tarn\"]\nholds = [\"route\"]")]);
    let accident = accident(&site, Harm::StandOff, "not from Tarn");
    assert!(accident.outcome.contains("101 at Tarn to a stabling place"), "{accident}");
}

#[test]
fn a_dead_end_is_a_stand_off_at_a_site_with_no_stabling_place() {
    let line = LINE.replace("stabling = true", "tracks = 2");
    let refusals = "refusals = [{ when = [\"from Birch\"], en = \"Closed.\" }]\n";
    accident(&site(&[&line, refusals, &train(ROUTE)]), Harm::StandOff, "Closed.");
}

#[test]
fn what_only_looks_like_a_fault_passes() {
    let two_lines = r#"place = [{ name = "Quay", stabling = true }, { name = "Summit", stabling = true }]
section = [{ id = "up", places = ["Quay", "Summit"] }, { id = "down", places = ["Quay", "Summit"] }]
"#;
    let up = kind("up", "TAKE", "when = [\"to Summit\"]\nholds = [\"up\"]");
    let two_halts = r#"place = [{ name = "Quay", tracks = 1 }, { name = "Summit", tracks = 1 }]
section = [{ id = "line", places = ["Quay", "Summit"] }]
"#;
    let one_way = train("when = [\"from Quay\", \"to Summit\"]\nholds = [\"route\"]");
    for (name, parts) in [
        ("trains cannot cross, but can go back", [LINE, "", &train(ROUTE)]),
        ("one token stands for the whole line", [LINE, "", &train("holds = [\"low\"]")]),
        ("each direction has its own line", [two_lines, &up, &train("holds = [\"down\"]")]),
        ("trains leave at the far end", [two_lines, "", &one_way]),
        ("the trains block each other from the start", [two_halts, "", &train(ROUTE)]),
    ] {
        assert!(report(&site(&parts)).contains("no collision and no stand-off"), "{name}");
    }
}

#[test]
fn the_manuals_line_passes_with_every_trip_searched() {
    let page = include_str!("../../docs/your-own-railway.md");
    let file = page.split("```toml\n").find(|block| block.contains("\"mill-line\"")).unwrap();
    let site = Site::parse(Source::new("site.toml", file.split("```").next().unwrap())).unwrap();
    let report = report_within(4, &site);
    assert!(report.contains("Trips: any number of trips, to any place.\n  All "), "{report}");
    assert!(report.contains("Every kind came into force"), "{report}");
}

/// `.ci/run` proves each with the usual effort.
#[test]
fn every_shipped_site_passes_a_short_search() {
    for folder in Path::new(env!("CARGO_MANIFEST_DIR")).join("config/sites").read_dir().unwrap() {
        let report = report_within(1, &load_site(&folder.unwrap().path()).unwrap());
        assert!(report.contains("no collision and no stand-off"), "{report}");
    }
}

#[test]
fn what_was_not_exercised_or_not_finished_is_said() {
    let spare = "{ id = \"spare\", places = [\"Tarn\", \"Summit\"] },\n]\n";
    let line = format!("{}{spare}", LINE.trim_end_matches("]\n"));
    let hidden = kind("hidden", "TAKE", ROUTE);
    let report = report(&site(&[&line, &train(ROUTE), &hidden]));
    assert!(report.contains("the kind `hidden` never came into force"), "{report}");
    assert!(report.contains("no train ran over `spare`"), "{report}");
    assert!(report.contains("as far as was searched") && report.contains("CUT SHORT"), "{report}");
}

#[test]
fn an_origin_that_the_gateway_takes_for_granted_is_said() {
    let out = kind("out", "TAKE", "when = [\"from Quay\", \"to Birch\"]\nholds = [\"route\"]");
    let back = kind("back", "TAKE", "when = [\"from Birch\", \"to Quay\"]\nholds = [\"route\"]");
    let report = report(&site(&[LINE, &out, &back]));
    assert!(report.contains("is taken to stand where `out` begins"), "{report}");
}

#[test]
fn odd_sites_that_check_accepts_are_searched_to_an_end() {
    let one_place =
        "place = [{ name = \"Yard\" }]\nsection = [{ id = \"all\", places = [\"Yard\"] }]\n";
    let ring = LINE.replace("[\"Tarn\", \"Summit\"]", "[\"Tarn\", \"Summit\", \"Quay\", \"Tarn\"]");
    let twice = LINE.replace("[\"Birch\", \"Tarn\"]", "[\"Birch\", \"Birch\", \"Tarn\"]");
    let apart = LINE.replace("[\"Birch\", \"Tarn\"]", "[\"Birch\"]");
    let misleading = LINE.replace("Birch", "Crew1").replace("Tarn", "101").replace("Quay", "From");
    let steps = format!("{ROUTE}\nstep = [{}]", "{ role = \"driver\" },".repeat(12));
    let by_controller = train(ROUTE).replace("[\"driver\"]", "[\"controller\"]");
    for parts in [
        [one_place, &train(ROUTE)],
        [&ring, &train(ROUTE)],
        [&twice, &train(ROUTE)],
        [&apart, &train("holds = [\"low\"]")],
        [&misleading, &train(ROUTE)],
        [LINE, &train(&steps)],
        [LINE, &by_controller],
        [LINE, &kind("road", "CROSS", ROUTE)],
    ] {
        let site = site(&parts);
        let said = match prove(&site, 1, |_| {}) {
            Ok(report) => report.to_string(),
            Err(accident) => accident.to_string(),
        };
        println!("{said}");
        assert!(said.contains("Not covered") || said.contains("site.toml:"), "{said}");
        let day = crate::prove::rehearsal::rehearsal(&site, jiff::civil::date(2027, 3, 28));
        assert!(!day.cues.is_empty());
    }
}

#[test]
fn a_section_that_is_run_over_and_not_held_is_named_though_no_two_trains_meet_there() {
    let report = report_within(EFFORT, &site(&[LINE, &train(r#"holds = ["low", "high"]"#)]));
    assert!(
        report.contains("TRACK NOT HELD")
            && report.contains("`train` lets a train run over `middle`"),
        "{report}"
    );
    assert!(!report_within(EFFORT, &site(&[LINE, &train(ROUTE)])).contains("TRACK NOT HELD"));
}
