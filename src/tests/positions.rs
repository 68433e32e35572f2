//! Positions along the line: limits and works between two of them, and `through`.

use super::lines::{measured, mill, with_branch};
use crate::site::Speed;

#[test]
fn a_limit_goes_only_to_the_trips_that_touch_it() {
    for words in [
        "10 km/h between Damson and Elm",
        "MAX 10 BETWEEN km 7+200 AND 8,5 soft bank near Damson",
        "MAX 10 BETWEEN Elm AND 9.5",
        "max 10 välillä 8 km ja 8 km",
    ] {
        measured("").play(&format!(
            "Controller1$ WARN {words}
             Controller1< Warning 1: max 10 km/h between…It goes to every permit on: four.
             Driver1> TAKE 1 Ash Damson
             Driver1< P1 NOT YET VALID. 1 Ash to Damson, max 40 km/h. To accept…
             Driver1> CANCEL {{code}}
             Driver1> TAKE 1 Ash Elm
             Driver1< P2 NOT YET VALID. WARNING: max 10 km/h between…1 Ash to Elm, elsewhere max 40 km/h.…"
        ));
    }
}

#[test]
fn the_lowest_comes_first_and_is_read_back() {
    let mut line = measured("");
    line.take("Driver1", "TAKE 1 Ash Cedar").take("Driver2", "TAKE 2 Elm Damson").play(
        "Controller1$ WARN MAX 20 BETWEEN 1 AND 3 ballast
         Driver1< P1 WARNING: max 20 km/h between km 1+000 and km 3+000: ballast. Elsewhere max 40 km/h. Reply: OK {code} 20
         Driver2< nothing
         Controller1$ WARN MAX 5 BETWEEN 4 AND 4.2
         Driver1< P1 WARNING: max 5 km/h between km 4+000 and km 4+200. WARNING: max 20 km/h…Elsewhere max 40 km/h. Reply: OK {code} 5
         Controller1$ WARN MAX 15 leaves
         Driver1< P1 WARNING: max 5 km/h between km 4+000 and km 4+200. Elsewhere max 15 km/h. WARNING: MAX 15 leaves. Reply: OK {code} 5
         Driver2< P2 …Reply: OK {code} 15
         Driver1> OK {Driver1} Cedar
         Driver1< P1 IN FORCE…WARNING: max 5 km/h between km 4+000 and km 4+200. Elsewhere max 15 km/h. WARNING: MAX 15 leaves. WARNING: max 20 km/h…elsewhere max 15 km/h.…",
    );
    let permits = &line.snapshot(None).status.sites[0].permits;
    let speeds: Vec<_> = permits.iter().map(|permit| permit.speed_kmh).collect();
    assert_eq!(speeds, [5, 15].map(|kmh| Some(Speed::from_kmh(kmh))));
}

#[test]
fn a_limit_that_may_say_more_holds_on_the_whole_line() {
    for words in [
        "MAX 10 BETWEEN Damson AND Elm and also at Birch",
        "MAX 10 BETWEEN 8 AND 9, also km 11.5 to km 1.5",
        "MAX 10 BETWEEN Damson AND Elm, 20 km/h elsewhere",
        "MAX 10 between Damson and the bridge",
        "MAX 10 between 12:30 and 14:00",
        "MAX 10 between 7 and 9 pm",
        "MAX 10 between 08.30 and 10.00 heat",
        "MAX 10 BETWEEN 8 AND 9 and on the whole line",
        "MAX 10 BETWEEN 8 AND 9, km 10-11",
        "MAX 10 BETWEEN 8 AND 9 and at 10.0",
        "MAX 10 at Birch and between Damson and Elm",
    ] {
        measured("").play(&format!(
            "Controller1$ WARN {words}
             Controller1< Warning 1: {words}.…It holds on the whole line.…
             Driver1> TAKE 1 Ash Birch
             Driver1< P1 NOT YET VALID.…WARNING: {words}. 1 Ash to Birch, max 10 km/h.…"
        ));
    }
}

#[test]
fn with_no_positions_a_distance_holds_everywhere_and_places_still_serve() {
    mill().play(
        "Controller1$ WARN MAX 10 BETWEEN Cove AND Dock
         Controller1$ WARN MAX 20 BETWEEN km 21 AND km 22
         Driver1> TAKE 1 Aby Mill
         Driver1< P1 NOT YET VALID.…WARNING: MAX 20 BETWEEN km 21 AND km 22. 1 Aby to Mill, max 20 km/h.…",
    );
}

#[test]
fn a_wrong_position_changes_nothing_and_the_reply_says_why() {
    let mut line = measured("");
    let before = line.state.clone();
    line.play(
        "Controller1$ WARN MAX 5 BETWEEN 9 AND 12 bank
         Controller1< REFUSED. km 12+000 is off the line, which runs from km 0+000 to km 10+000. Nothing changed. No crew has been warned.…
         Controller1$ WARN MAX 5 BETWEEN 2m 12ch AND 3m
         Controller1< REFUSED. 2m 12ch is not how this site writes a position…km 12.5…
         Controller1$ WARN MAX 5 mph BETWEEN 1 AND 2
         Controller1< REFUSED. This site counts speeds in km/h. No crew has been warned.…",
    );
    assert_eq!(line.state, before);
    line.play(
        "Driver1> WORK G1 BETWEEN 9 AND 12
         Driver1< …km 12+000 is off the line…
         Driver1> WORK G1 BETWEEN MP 1 AND MP 2
         Driver1< …MP 1 is not how this site writes a position…",
    );
    assert!(line.state.sites.values().all(|site| site.permits.is_empty()));
}

#[test]
fn until_reminds_the_controller_and_lifts_nothing() {
    measured("").play(
        "Controller1$ WARN MAX 5 BETWEEN 1 AND 1.5 UNTIL 21.12.2026 new sleepers
         Controller1< Warning 1: max 5 km/h between km 1+000 and km 1+500: new sleepers.…you are reminded…
         + 15h
         Controller1< nothing
         + 2h
         Controller1< Warning 1:…is still on. If it is over send: LIFT 1.…
         + 6h
         Controller1< nothing
         Driver1> TAKE 1 Ash Birch
         Driver1< P1 NOT YET VALID. WARNING: max 5 km/h…",
    );
}

#[test]
fn a_limit_whose_place_has_left_the_site_file_goes_to_all() {
    let mut line = measured("");
    line.play("Controller1$ WARN MAX 5 BETWEEN 8 AND 9");
    line.railway.sites[0].places[4].position = None;
    line.play("Driver1> TAKE 1 Ash Birch\nDriver1< P1 NOT YET VALID. WARNING: max 5 km/h…");
}

#[test]
fn works_hold_every_section_that_they_touch() {
    let mut line = measured("");
    line.take("Driver1", "WORK G1 BETWEEN km 5.5 AND 2.5").play(
        "Driver2> TAKE 2 Elm Cedar
         Driver2< REFUSED. P1 held by Driver1 since 08:00, G1 work km 5+500-km 2+500.…",
    );
    let permit = &line.snapshot(None).status.sites[0].permits[0];
    assert_eq!(permit.sections.join(" "), "two three");
    // The halts at either end lie beyond the limits.
    line.take("Driver2", "TAKE 2 Elm Damson").take("Driver3", "TAKE 3 Ash Birch");
}

#[test]
fn a_stretch_from_a_branch_to_the_main_line_lies_on_both() {
    let mut line = with_branch();
    line.play(
        "Controller1$ WARN MAX 5 BETWEEN Pit AND km 8
         Controller1< …It goes to every permit on: branch, three, four.",
    );
    line.take("Driver1", "WORK G1 BETWEEN Pit AND km 8").play(
        "Driver2> TAKE 2 Ash Pit
         Driver2< REFUSED. P1 held…",
    );
    let permit = &line.state.sites.values().next().unwrap().permits[0];
    assert!(permit.way().iter().any(|place| place.as_ref() == "Cedar"));
}

#[test]
fn a_stop_at_a_distance_beyond_the_permit_stops_whoever_is_bound_there() {
    for (stop, is_beyond) in [
        ("km 5.4", true),
        ("5+400", true),
        ("Km. 5.4-5.6", true),
        ("kilometre 6", true),
        ("km 4.9", false),
        ("km 5", false),
    ] {
        let mut line = measured("");
        line.take("Driver1", "TAKE 1 Ash Cedar").take("Driver2", "TAKE 2 Elm Cedar");
        let news = if is_beyond { "…DANGER…STOP…" } else { "nothing" };
        line.play(&format!("Driver1> STOPPED {stop}\nDriver2< {news}"));
    }
    // A unit that has rolled away has no permit, and is still where its crew says.
    measured("").run("Driver1", "TAKE 1 Ash Birch").play(
        "Driver1> STOPPED Damson
         Controller1$ ACK 1
         Driver2> TAKE 2 Elm Damson
         Driver2< P2 REQUESTED…",
    );
    let mut line = measured("");
    line.run("Driver1", "TAKE 1 Ash Cedar").take("Driver2", "TAKE 2 Elm Cedar").play(
        "Driver1> BACK {Driver1} AT km 5.4
         Driver2< …DANGER…STOP…",
    );
}

#[test]
fn a_stop_in_miles_and_chains_is_at_one_place() {
    let mut line = super::rehearsal::play("tarn-valley", "");
    line.take("Engineman1", "TAKE 1 Quay Tarn Foot").take("Engineman2", "TAKE 2 Summit Slate Halt");
    line.play("Engineman2> STOPPED 5m 10ch\nEngineman1< nothing");
    line.play("Engineman2> STOPPED 1m 70ch-2m 00ch\nEngineman1< …DANGER…STOP…");
}

#[test]
fn works_run_through_a_place_only_if_they_hold_the_line_on_both_sides() {
    let refusals = r#"refusals = [{ when = ["through Cedar"], en = "Not through Cedar." }]"#;
    for (works, reply) in [
        ("two", "P1 NOT YET VALID"),
        ("BETWEEN 3 AND 4", "P1 NOT YET VALID"),
        ("BETWEEN 3 AND 6", "REFUSED. Not through Cedar"),
    ] {
        measured(refusals).play(&format!("Driver1> WORK G1 {works}\nDriver1< {reply}…"));
    }
}

#[test]
fn through_is_for_a_train_that_neither_begins_turns_nor_ends_there() {
    let notices = r#"notices = [{ when = ["through Cedar"], en = "Whistle." }]"#;
    for (trip, runs_through) in [
        ("Ash Elm", true),
        ("Birch TO Damson", true),
        ("Ash Elm VIA Cedar", true),
        ("Ash Ash VIA Damson", true),
        ("Ash Birch", false),
        ("Ash Cedar", false),
        ("Cedar Elm", false),
        ("Ash Ash VIA Cedar", false),
    ] {
        let said = if runs_through { "Whistle. " } else { "" };
        measured(notices).play(&format!(
            "Driver1> TAKE 1 {trip}\nDriver1< P1 NOT YET VALID.…max 40 km/h. {said}To accept…"
        ));
    }
}
