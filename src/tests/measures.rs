//! A site's own unit of speed, and its emergency number.

use super::rehearsal::{Rehearsal, railway};
use crate::input::Source;
use crate::journal::Record;
use crate::language::{Codes, render};
use crate::print;
use crate::rules::{Input, Phrase, Sensed};
use crate::site::{Reading, Site, builtin};
use crate::vocabulary::Language;

const MPH: &str = "speeds_in = \"mph\"\nspeed = 25";

/// Reads Olli–Porvoo with these keys in place of its speed.
fn site_with(keys: &str) -> Result<Site, String> {
    let file = builtin::find("olli-porvoo").unwrap().file.replacen("speed_kmh = 30", keys, 1);
    Site::parse(Source::new("site.toml", &file)).map_err(|problems| problems.to_string())
}

pub fn line_with(keys: &str) -> Rehearsal {
    let mut railway = railway(&["olli-porvoo"]);
    railway.sites[0] = site_with(keys).unwrap();
    Rehearsal::new(railway)
}

fn held_with(keys: &str) -> Rehearsal {
    let mut line = line_with(keys);
    line.play("Controller1$ BOOK Driver1 today 08:00 12:00").take("Driver1", "TAKE 1910 Olli");
    line
}

fn journal(line: &Rehearsal) -> String {
    line.history.iter().map(|(event, _)| Record::Event(event.clone()).summary() + "\n").collect()
}

#[test]
fn at_an_mph_site_people_see_mph_and_json_keeps_kmh() {
    let mut line = line_with(MPH);
    line.play(
        "Controller1$ BOOK Driver1 today 08:00 12:00
         Driver1> TAKE 1910 Olli
         Driver1< P1 NOT YET VALID. 1910 Porvoo to Olli, max 25 mph. Olli…
         Driver1> OK {code} Olli
         Driver1< P1 IN FORCE 21/12 08:00…max 25 mph. …
         Controller1$ WARN MAX 18 leaves
         Controller1< …The limit is now 18 mph.
         Driver1< P1 Max 18 mph. WARNING: MAX 18 leaves. Reply: OK {warning} 18
         Driver1> OK {warning} 18 km/h
         Driver1< …This site counts speeds in mph.…
         Driver1> OK {warning} 18 mph
         Driver1< P1: your read-back is recorded.
         Kuljettaja> STATUS
         Kuljettaja< …Rajoitus on nyt 18 mph.…",
    );
    let snapshot = line.snapshot(None);
    let site = &snapshot.status.sites[0];
    assert_eq!(serde_json::to_value(site).unwrap()["permits"][0]["speed_kmh"], 28);
    let permit = print::permit(&snapshot, 1).unwrap();
    assert!(permit.contains("max 18 mph") && permit.contains("from 21/12/2026 08:00"));
    assert!(journal(&line).contains("P1 offered, max 25 mph"));
    for page in [permit, print::fallback(&snapshot, site, &snapshot.maps[0])] {
        assert!(!page.contains("km/h"), "{page}");
    }
}

#[test]
fn a_plain_limit_in_mph_is_the_figure_to_read_back() {
    for text in [
        "MAX 10",
        "10 mph",
        "max 10mph on the bridge",
        "MAX 10 m.p.h. on the bridge",
        "10 miles per hour",
        "10 mph at 2m 12ch",
        "MAX 10 at 2m05ch",
        "10 mph at MP 3.5",
        "MAX 10 km 52",
        "MAX 10 (16 km/h)",
    ] {
        held_with(MPH).play(&format!(
            "Controller1$ WARN {text}
             Controller1< …The limit is now 10 mph.
             Driver1< …Reply: OK {{warning}} 10
             Driver1> OK {{warning}} 10
             Driver1< P1: your read-back is recorded."
        ));
    }
}

#[test]
fn a_figure_in_the_other_unit_sets_no_limit_and_the_warning_still_goes_out() {
    let in_kmh = ["10 km/h at Haksi", "MAX 10 km/h", "max 10kph", "MAX 10 km / h", "MAX 10 (km/h)"];
    let at_mph_site = in_kmh.map(|text| (MPH, text, "mph"));
    for (keys, text, unit) in at_mph_site.into_iter().chain([("speed = 30", "5 mph", "km/h")]) {
        held_with(keys).play(&format!(
            "Controller1$ WARN {text}
             Controller1< …No speed limit…This site counts speeds in {unit}.…Send: WARN MAX figure
             Driver1< P1 A lower speed may apply: go on sight…"
        ));
    }
    for text in [
        "MAX 10 km per hour",
        "MAX 10 kilometres an hour",
        "MAX 10, 12 km/h on bridge",
        "10 mph slower",
    ] {
        held_with(MPH).play(&format!("Controller1$ WARN {text}\nDriver1< P1 A lower speed may…"));
    }
}

#[test]
fn only_a_max_that_is_slow_enough_in_mph_settles_a_warning() {
    for (text, too_fast, slow_enough) in [
        ("10 km/h on bridge", 7, 6),
        ("speed 10 on bridge", 11, 10),
        ("walking pace on bridge", 5, 4),
        ("fifteen mph", 16, 15),
        ("fifteen km/h", 10, 9),
    ] {
        line_with(MPH).play(&format!(
            "Controller1$ WARN {text}
             Controller1$ WARN MAX {too_fast}
             Controller1< …Crews still go on sight…
             Controller1$ WARN MAX {slow_enough} mph
             Controller1< Warning 1: {text}.…The limit is now {slow_enough} mph."
        ));
    }
}

#[test]
fn a_stored_figure_keeps_its_unit_when_the_site_changes_its_own() {
    let mut line = held_with("speed = 30");
    line.play("Controller1$ WARN MAX 10 leaves\nDriver1> FAILED Haksi");
    let before = journal(&line);
    line.railway.sites[0] = site_with(MPH).unwrap();
    line.play("Controller1$ RESEND P1\nDriver1< P1 IN FORCE…Max 6 mph. …MAX 10 leaves…max 6 mph.…");
    assert!(journal(&line).starts_with(&before) && before.contains("offered, max 30 km/h"));

    for (stored, words) in [(r#"{"text":"10"}"#, "Max 10 km/h."), (r#"{"mph":10}"#, "Max 10 mph.")]
    {
        let phrase = format!(r#"{{"key":"limit_first","values":{{"speed":{stored}}}}}"#);
        let phrase: Phrase = serde_json::from_str(&phrase).unwrap();
        assert_eq!(render(&phrase, Language::En, Codes::Shown), words);
    }
}

#[test]
fn an_overspeed_is_told_in_the_sites_unit() {
    for (figure, words) in [(Some(31), "measured 31 mph"), (None, "exceeded")] {
        let mut line = line_with(MPH);
        line.add_sensor("radar", "speed:Ratakatu");
        let (site, sensor) = ("olli-porvoo".into(), "radar".into());
        let sensed = Sensed { site, sensor, reading: Reading::Bad, figure, ..Sensed::default() };
        line.input(Input::Sensed(vec![sensed]));
        line.play(&format!("Controller1< OVERSPEED. Limit 25 mph at Ratakatu, {words} at 08:00.…"));
        assert!(journal(&line).contains("overspeed at Ratakatu, limit 25 mph"));
    }
}

#[test]
fn speed_stands_wherever_speed_kmh_can() {
    let rules = r#"speeds = [{ speed = 12, when = ["to Olli"] }]
        failed_crossing = { speed = 5, orders = { en = "whistle" } }"#;
    let mut line = line_with(&format!("{MPH}\n{rules}"));
    line.play(
        "Controller1$ BOOK Driver1 today 08:00 12:00
         Driver1> TAKE 1910 Olli
         Driver1< P1 NOT YET VALID…max 12 mph.…
         Driver2> FAILED Haksi
         Driver1< P1 NOT YET VALID. WARNING: 5 mph at crossing Haksi…max 5 mph.…",
    );
    let file = builtin::find("olli-porvoo").unwrap().file.replacen("speed_kmh = 30", MPH, 1);
    let file = file.replacen("[[kind]]\n", "[[kind]]\nspeed = 50\n", 1);
    assert_eq!(Site::parse(Source::new("site.toml", &file)).unwrap().line_speed().kmh(), 80);
}

#[test]
fn a_wrong_measure_in_a_site_file_says_what_to_write() {
    for (keys, remedy) in [
        ("speeds_in = \"mph\"", "has no speed. Add one in mph, such as `speed = 15`"),
        ("speed = 30\nspeed_kmh = 30", "both `speed` and `speed_kmh`. Keep only `speed`, in km/h"),
        ("speed = 30\nspeeds = [{ when = [] }]", "has no speed"),
        ("speed = 30\nfailed_crossing.orders.en = \"whistle\"", "has no speed"),
        ("speeds_in = \"mph\"\nspeed = 51", "1 to 50 mph"),
        ("speeds_in = \"mph\"\nspeed = 0", "1 to 50 mph"),
        ("speeds_in = \"knots\"\nspeed = 5", "`km/h` or `mph`"),
        ("speed = 30\nemergency_number = \"police\"", "one number to dial, such as \"999\""),
        ("speed = 30\ndates = \"US\"", "`mm/dd/yyyy`"),
    ] {
        let error = site_with(keys).unwrap_err();
        assert!(error.contains(remedy), "{error}");
    }
}

#[test]
fn the_sites_emergency_number_is_said_and_heard_and_112_is_still_heard() {
    for text in ["999", "112", "DANGER tree on the line"] {
        line_with("speed = 30\nemergency_number = \"999\"")
            .play(&format!("Driver1> {text}\nDriver1< …If lives are at risk call 999.…"));
    }
}

#[test]
fn someone_at_two_sites_is_heard_by_either_number_and_told_each_sites_own() {
    let mut railway = railway(&["olli-porvoo", "maardu"]);
    railway.sites[0] = site_with("speed = 30\nemergency_number = 911").unwrap();
    Rehearsal::new(railway).play("Roamer> 911\nRoamer< …call 911.…\nRoamer< …call 112.…");
}
