//! The day permit of Olli–Porvoo. The sample day itself is played as the demo's script.

use super::olli_porvoo::held;
use super::rehearsal::{Rehearsal, play, railway};
use crate::input::Source;
use crate::site::{builtin, day};

fn published() -> Rehearsal {
    play(
        "olli-porvoo",
        "Controller1% sample-day.csv
         Driver1< DAY PERMIT 21.12.2026, no authority by itself. Slot 1 09:00-09:30: 1910 Porvoo to Olli, Driver1. Slot 2…At your time send: TAKE 1910 Olli, TAKE 1911 Porvoo
         Driver1< nothing
         Driver2< DAY PERMIT…
         WorkLeader1< DAY PERMIT…
         Driver3< nothing",
    )
}

#[test]
fn the_red_card_and_the_general_permit_exclude_each_other() {
    held().play(
        "Controller1% sample-day.csv
         Controller1< REFUSED. The red card cannot go on while a permit is out…
         Driver2< nothing
         Driver1> BACK {p1} CLEAR
         Driver1% sample-day.csv
         Driver1< REFUSED. Only a controller…
         Driver3> TAKE 1950 Olli FROM Porvoo
         Controller1% sample-day.csv
         Driver3< P2 REFUSED. Do not move. Red card…
         Driver2> TAKE 1931 Hinthaara
         Driver2< REFUSED. Red card: only the day permit's slots run. Next: Slot 1…
         Controller1% sample-day.csv
         Controller1< REFUSED. A day permit is already in use…",
    );
}

#[test]
fn a_slot_is_for_its_unit_person_and_time_only() {
    published().play(
        "@ 08:59
         Driver1> TAKE 1910 Olli
         Driver1< REFUSED. Slot 1 begins 21.12. 09:00…
         @ 09:25
         Driver2> TAKE 1910 Olli
         Driver2< REFUSED. Red card…
         Driver1> TAKE 1999 Olli
         Driver1< REFUSED. Red card…
         Driver1> TAKE 1910 Hinthaara
         Driver1< REFUSED. Red card…
         Driver1> TAKE 1910 Olli
         Driver1< P1 NOT YET VALID…
         @ 09:30
         Driver1< P1 REFUSED. Do not move. Slot 1 ran out at 09:30…",
    );
}

#[test]
fn the_clock_never_stands_in_for_the_slot_before() {
    play(
        "olli-porvoo",
        "@ 09:40
         Controller1% sample-day.csv
         Driver2> TAKE 1931 Porvoo
         Driver2< REFUSED. The slot before yours has not been given back. Slot 1…
         Driver2> STRIKE 1
         Driver2< REFUSED. Only a controller…
         Controller1> STRIKE 1
         Controller1< This strikes out: Slot 1…
         Controller1> CONFIRM {code}
         Driver1< Struck out of the day permit: Slot 1…
         Driver2< Slot 2 is next. From 09:35 send: TAKE 1931 Porvoo
         Driver2> TAKE 1931 Porvoo
         Driver2< P1 NOT YET VALID…
         Driver2> OK {code} Porvoo
         Driver2< P1 IN FORCE…
         Controller1$ STRIKE 2
         Controller1< REFUSED. P1 held by Driver2…
         Driver2> BACK {code} BLOCKED tree
         WorkLeader1< Slot 3 is next. Left BLOCKED by Driver2 09:40.…
         @ 10:45
         # The yellow card holds on a timetabled day too.
         WorkLeader1> WORK Tka7 Hinthaara
         WorkLeader1< P2 REQUESTED…",
    );
}

#[test]
fn the_controller_moves_a_slot_where_it_overlaps_nothing() {
    published().play(
        "Controller1$ MOVE 1 09:30 10:00
         Controller1< REFUSED. That overlaps: Slot 2…
         Controller1$ MOVE 1 13:00 13:30
         WorkLeader1< Moved on the day permit: Slot 1 13:00-13:30…
         Driver2< Slot 2 is next…
         @ 09:35
         Driver2> TAKE 1931 Porvoo
         Driver2< P1 NOT YET VALID…",
    );
}

#[test]
fn the_red_card_comes_off_only_when_no_slot_is_left() {
    published().play(
        "+ 48h
         Driver3> TAKE 1950 Olli
         Driver3< REFUSED. Red card…
         Controller1$ STRIKE ALL
         Controller1< No slot is left, and the red card is off.
         Driver3> TAKE 1950 Olli
         Driver3< P1 REQUESTED…",
    );
}

fn read(table: &str) -> Result<Vec<day::Plan>, String> {
    let railway = railway(&["olli-porvoo"]);
    let date = "2026-12-21".parse().unwrap();
    day::read(&Source::new("day.csv", table), &railway.sites[0], &railway.people, date)
        .map_err(|e| e.to_string())
}

#[test]
fn a_day_as_a_spreadsheet_saves_it_is_the_same_day() {
    let clean = builtin::SITES[0].sample_day.unwrap();
    let (header, rows) = clean.split_once('\n').unwrap();
    for variant in [
        format!(
            "Saturday;;;\n\n{}",
            clean.replace(',', ";").replace(":", ".").replace("09.", "9.")
        ),
        clean.to_uppercase().replace("TKA7", "Tka7").replace(",,\n", ",,no\n"),
        clean.replace(":00,", ":00:00,").replace("12:30", "12:30 PM"),
        format!("{header}\n{}", rows.lines().rev().collect::<Vec<_>>().join("\n,,,,\n")),
    ] {
        assert_eq!(read(&variant), Ok(read(clean).unwrap()), "{variant}");
    }
}

#[test]
fn an_ambiguous_or_overlapping_row_is_named() {
    for (row, complaint) in [
        ("1912,Driver2,Olli,Porvoo,12:20,13:00", "overlaps that on line 5, which ends at 12:30"),
        ("1912,Driver2,Olli,Porvoo,13.3,14", "`13.3` under `start` is no clear time"),
        ("1912,Driver2,Olli,Porvoo,14:00,13:00", "ends before it starts"),
        ("1912,Driver2,Olli,Kerava,13:00,14:00", "`Kerava` under `to` is no place here"),
        ("1912,Driver9,Olli,Porvoo,13:00,14:00", "nobody at olli-porvoo is called `Driver9`"),
        ("Tka7,Driver2,Olli,Porvoo,13:00,14:00,,yes", "Driver2 has no role that may ask for this"),
    ] {
        let error = read(&format!("{}{row}", builtin::SITES[0].sample_day.unwrap())).unwrap_err();
        assert!(error.starts_with("day.csv:6: ") && error.contains(complaint), "{error}");
    }
}

#[test]
fn after_a_stop_only_the_slots_own_trip_goes_on_without_the_controller() {
    published().play(
        "Controller1$ BOOK Driver1 today 08:00 12:00
         @ 09:00
         Driver1> TAKE 1910 Olli
         Driver1< P1 NOT YET VALID…
         Driver1> OK {code} Olli
         Driver1< P1 IN FORCE…
         Driver1> STOPPED km 55
         Driver1> TAKE 1910 Porvoo
         Driver1< P2 REQUESTED…Waits for controller…
         Driver1> CANCEL P2
         Driver1> TAKE 1910 Olli VIA Porvoo
         Driver1< P3 REQUESTED…Waits for controller…
         Driver1> CANCEL P3
         Driver1> TAKE 1910 Olli
         Driver1< P4 NOT YET VALID…",
    );
}

#[test]
fn a_time_in_the_hour_when_the_clocks_change_is_refused_as_such() {
    play(
        "olli-porvoo",
        "Controller1$ BOOK Driver1 2027-03-28 03:30 05:00
         Controller1< …The clocks change that day, and skip or repeat 03:30.…
         + 2322h
         Controller1% sample-day.csv
         Controller1$ MOVE 1 03:30 05:00
         Controller1< REFUSED. The clocks change that day, and skip or repeat 03:30.…",
    );
}
