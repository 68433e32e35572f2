//! Dates and times as people write them.

use super::measures::line_with;
use super::rehearsal::{Rehearsal, play};
use crate::input::Source;
use crate::language::{Understood, understand};
use crate::rules::{Code, Command, Reference};
use crate::site::{Distances, day};

fn line_in(country_code: u16, keys: &str) -> Rehearsal {
    let mut line = line_with(&format!("speed = 25\n{keys}"));
    line.railway.sites[0].dialling.country_code = country_code;
    line
}

#[test]
fn a_booking_is_the_same_however_its_date_and_times_are_written() {
    let mut line = play("olli-porvoo", "");
    for words in [
        "24/12/2026 0900 3pm",
        "12/24/2026 9am 1500",
        "24 Dec 2026 9 am 3:00 pm",
        "Dec 24, 2026 9:00 a.m. 3 P.M.",
        "24th December 2026 0900-1500",
        "24.12.2026 9am-3pm",
        "2026-12-24 9:00 3pm",
    ] {
        line.play(&format!(
            "Controller1$ BOOK Driver1 {words}
             Controller1< Booking 1 made: Driver1 24.12. 09:00-15:00."
        ));
    }
}

#[test]
fn what_could_be_misread_books_nothing() {
    for words in [
        "24/12/26 0900 1500",
        "24 Dec 2030 2100",
        "today 9 15",
        "today 3:00-5:00pm",
        "today 0900 13pm",
        "today 0900 2460",
        "today 0900 ää",
    ] {
        let script = format!("Controller1$ BOOK Driver1 {words}\nController1< Not understood…");
        assert!(play("olli-porvoo", &script).snapshot(None).status.sites[0].bookings.is_empty());
    }
}

#[test]
fn a_date_that_could_be_either_of_two_is_read_the_sites_way_and_its_month_named() {
    for (country_code, keys, written, named) in [
        (358, "", "01.02.", "1 February"),
        (1, "", "02.01.", "2 January"),
        (44, "speeds_in = \"mph\"", "01/02", "1 February"),
        (1, "speeds_in = \"mph\"", "01/02", "2 January"),
        (1, "dates = \"dd/mm/yyyy\"", "01/02", "1 February"),
        (44, "dates = \"mm/dd/yyyy\"", "01/02", "2 January"),
        (1, "speeds_in = \"mph\"\ndates = \"dd.mm.yyyy\"", "01.02.", "1 February"),
    ] {
        let booking = format!("Driver1 {written} 09:00-12:00. The date is {named} 2027.");
        line_in(country_code, keys).play(&format!(
            "Controller1> BOOK Driver1 01/02/2027 0900 1200
             Controller1< …This books {booking}…
             Controller1> CONFIRM {{code}}
             Controller1< Booking 1 made: {booking}"
        ));
    }
}

#[test]
fn a_site_that_counts_in_miles_writes_dates_as_it_reads_them() {
    let mut line = line_in(1, "");
    line.railway.sites[0].distances = Distances::Miles;
    line.play(
        "Controller1$ BOOK Driver1 today 0900 1200\nController1< …Driver1 12/21 09:00-12:00.",
    );
}

#[test]
fn a_date_with_full_stops_means_what_it_does_in_the_sites_texts() {
    line_in(1, "").play(
        "Controller1$ BOOK Driver1 01.02.2027 0900 1200
         Controller1< Booking 1 made: Driver1 01.02. 09:00-12:00.",
    );
}

#[test]
fn a_slot_is_moved_and_a_day_file_read_with_such_times() {
    let mut line = line_in(1, "speeds_in = \"mph\"");
    line.play(
        "Controller1% sample-day.csv
         Controller1< …day permit for 12/21/2026…
         Controller1$ MOVE 4 1500 3:30 pm
         Controller1< …15:00-15:30…",
    );
    let site = &line.railway.sites[0];
    let read = |times: &str| {
        let table = format!("unit,person,from,to,start,end\n1,Driver1,Porvoo,Olli,{times}");
        let date = site.date_at(line.now.at);
        day::read(&Source::new("day.csv", &table), site, &line.railway.people, date).unwrap()
    };
    for times in ["0900,1530", "900,3:30 pm", "9am,3:30PM"] {
        assert_eq!(read(times), read("09:00,15:30"));
    }
}

#[test]
fn only_its_place_in_a_command_makes_four_digits_a_code_or_a_time() {
    let line = play("maardu", "");
    let read = |text: &str| {
        let person = line.railway.people.named("Supervisor1").unwrap();
        match understand(&line.railway, &line.state, person, text, line.now.at) {
            Understood::Commands(mut commands) => commands.remove(0).1,
            Understood::Not(why) => panic!("{why:?}"),
        }
    };
    let Command::Confirm { reference, details, .. } = read("CONFIRM 1530 START 1200 END 3:45 pm")
    else {
        panic!("no confirmation")
    };
    assert_eq!(reference, Reference::Code(Code::parse("1530").unwrap()));
    assert_eq!([&details["start"], &details["end"]], ["12:00", "15:45"]);
    for text in ["CONFIRM END 1530", "1530", "MOVE 1000 1030"] {
        assert!(matches!(read(text), Command::Unclear { .. }), "{text}");
    }
}
