//! A day permit with several trains at the same time.

use super::lines::measured;
use crate::input::Source;
use crate::site::day;

const HEADER: &str = "unit,person,from,to,start,end\n";
const CROSSING: &str = "\
1,Driver1,Ash,Cedar,08:00,08:30
2,Driver2,Elm,Cedar,08:00,08:30
1,Driver1,Cedar,Elm,08:30,09:00
2,Driver2,Cedar,Ash,08:30,09:00
";

#[test]
fn two_trains_run_at_once_and_cross_at_a_loop() {
    let mut line = measured("");
    line.publish("Controller1", &format!("{HEADER}{CROSSING}"));
    line.take("Driver2", "TAKE 2 Cedar").take("Driver1", "TAKE 1 Cedar").play(
        "@ 08:30
         Driver1> BACK {Driver1} CLEAR
         Driver2< nothing
         Driver1> TAKE 1 Elm
         Driver1< REFUSED. P1 held by Driver2…
         Driver2> BACK {Driver2} CLEAR
         Driver1< Slot 3 is next. Back from Driver2 08:30.…
         Driver1< nothing
         Driver2< Slot 4 is next. From 08:30…",
    );
    line.take("Driver2", "TAKE 2 Ash").run("Driver1", "TAKE 1 Elm").play(
        "Driver2> BACK {Driver2} CLEAR
         Controller1< No slot is left…",
    );
}

#[test]
fn a_train_waits_for_the_one_that_it_is_to_cross_however_late_that_is() {
    let mut line = measured("");
    line.publish("Controller1", &format!("{HEADER}{CROSSING}"));
    line.run("Driver1", "TAKE 1 Cedar").play(
        "@ 08:30
         Driver1> TAKE 1 Elm
         Driver1< REFUSED. The slot before yours has not been given back. Slot 2…
         Controller1$ MOVE 2 08:40 08:50
         Controller1< REFUSED. That overlaps: Slot 3…
         Controller1$ STRIKE 2
         Driver1< Slot 3 is next.…",
    );
}

#[test]
fn slots_that_clash_are_refused_with_what_they_share() {
    let line = measured("");
    let site = &line.railway.sites[0];
    for (row, why) in [
        (
            "2,Driver2,Elm,Ash,08:20,09:00",
            "Both need `one`. Move one of them, or give each train a slot from one loop",
        ),
        ("2,Driver2,Cedar,Birch,08:20,09:00", "Both need the one track at Birch"),
        ("1,Driver2,Elm,Damson,08:20,09:00", "the same unit"),
        ("2,Driver1,Elm,Damson,08:20,09:00", "the same person"),
    ] {
        let table = format!(
            "{HEADER}1,Driver1,Ash,Birch,08:00,08:30\n3,Driver3,Elm,Damson,08:05,08:10\n{row}"
        );
        let read = day::read(
            &Source::new("day.csv", &table),
            site,
            &line.railway.people,
            site.date_at(line.now.at),
        );
        let error = read.unwrap_err().to_string();
        assert!(error.contains("overlaps that on line 2") && error.contains(why), "{error}");
    }
}
