//! Two units with one number.

use super::lines::{five_places, mill};
use super::rehearsal::{Rehearsal, play};

fn kept(line: &Rehearsal) -> Vec<&str> {
    line.state
        .site(&"mill-line".into())
        .sightings_of(&"1-old".into())
        .map(|sighting| &*sighting.at)
        .collect()
}

/// The controller is told what will be kept, and agrees.
fn checked(line: &mut Rehearsal, request: &str, then: &str) {
    line.play(&format!(
        "{request}
         Controller1< …CHECK where it is…kept as 1-old…UNIT 1-old GONE…
         Controller1> CONFIRM {{code}}
         {then}"
    ));
}

#[test]
fn another_crews_unit_of_the_same_number_is_not_written_over() {
    let mut line = five_places();
    line.run("Driver1", "TAKE 2 Damson FROM Elm").play(
        "Driver2> TAKE 2 Elm FROM Cedar
         Controller1< P2…the record has 2 at Damson. Driver1 left it there…kept as 2-old…
         Controller1> CONFIRM {code}
         Driver2< P2 NOT YET VALID…2-old may be at Damson: be ready to stop…
         Driver2> OK {code} Elm
         Driver2< P2 IN FORCE…2-old may be at Damson…
         Driver2> BACK {code} CLEAR
         Driver3> TAKE 3 Cedar FROM Elm NEW
         Controller1< P3…2-old may be at Damson…
         Controller1$ UNIT 2-old GONE
         Driver3< P3 NOT YET VALID…",
    );
    assert!(line.state.site(&"mill-line".into()).sightings.is_empty());
}

#[test]
fn no_crews_word_on_a_place_is_lost_to_another_crew_with_the_same_number() {
    let mut sighted = five_places();
    sighted.play(
        "Driver1> TAKE 1 Ash FROM Damson\nDriver1< P1 NOT YET VALID…\nController1$ CANCEL P1",
    );
    assert_eq!(kept(sighted.take("Driver2", "TAKE 1 Birch FROM Ash")), ["Damson"]);

    let mut works = five_places();
    works.run("Driver1", "TAKE 1 Birch FROM Ash").take("Driver2", "WORK 1 Ash");
    assert_eq!(kept(works.play("Driver2> BACK {Driver2} CLEAR AT Ash")), ["Birch"]);

    let mut void = five_places();
    void.run("Driver1", "TAKE 1 Cedar FROM Ash").run("Driver2", "TAKE 2 Elm FROM Cedar");
    assert_eq!(kept(void.take("Driver2", "TAKE 1 Damson FROM Elm")), ["Cedar"]);

    let mut unplaced = five_places();
    unplaced.take("Driver1", "TAKE 1 Birch FROM Ash").play(
        "Controller1> REVOKE P1 test
         Driver1> BACK {Driver1} CLEAR
         Driver2> TAKE 1 Damson FROM Elm
         Controller1< P2…kept as 1-old…
         Controller1> CONFIRM {code}
         Driver2< P2 NOT YET VALID…
         Driver2> OK {code} Damson
         Driver2< P2 IN FORCE…",
    );
    assert_eq!(kept(&unplaced), ["Birch", "one"]);
}

#[test]
fn a_place_that_a_controller_or_the_same_crew_gave_is_kept_too() {
    let (mut by_controller, mut by_crew) = (five_places(), five_places());
    by_controller.play("Controller1$ UNIT 1 AT Birch");
    by_crew.run("Driver1", "TAKE 1 Birch FROM Ash");
    for mut line in [by_controller, by_crew] {
        checked(
            &mut line,
            "Driver1> TAKE 1 Ash FROM Elm",
            "Driver1< …NOT YET VALID…1-old may be at Birch: be ready to stop…
             Driver1> OK {code} Ash
             Driver1< …IN FORCE…1-old may be at Birch…
             Driver1> BACK {code} CLEAR",
        );
        assert_eq!(kept(&line), ["Birch"]);
    }
}

#[test]
fn was_does_not_strike_a_unit_that_is_elsewhere() {
    let mut line = five_places();
    line.play("Controller1$ UNIT 1 AT Birch");
    checked(
        &mut line,
        "Driver1> TAKE 2 Damson FROM Elm WAS 1",
        "Driver1< P1 NOT YET VALID…
         Driver1> OK {code} Damson
         Driver1< P1 IN FORCE…",
    );
    assert_eq!(kept(&line), ["Birch"]);
}

fn left_unplaced() -> Rehearsal {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Cedar FROM Ash").play(
        "Controller1> REVOKE P1 test
         Driver1> BACK {Driver1} CLEAR",
    );
    line
}

#[test]
fn a_stand_in_with_the_number_of_an_unplaced_unit_is_warned_of_it() {
    let mut line = left_unplaced();
    checked(
        &mut line,
        "Driver2> TAKE 1 Cedar FROM Ash",
        "Driver2< P2 NOT YET VALID…1-old may be anywhere on your way…
         Driver2> OK {code} Cedar
         Driver2< P2 IN FORCE…1-old may be anywhere on your way…",
    );
    assert_eq!(kept(&line), ["Birch", "Cedar", "one", "two"]);
}

#[test]
fn a_crew_is_told_which_doubt_its_read_back_ends() {
    let mut unplaced = left_unplaced();
    unplaced.play(
        "Driver1> TAKE 1 Cedar FROM Birch
         Driver1< P2 NOT YET VALID…This ends the entry: 1 UNPLACED…ask under another number…
         Driver1> OK {code} Cedar
         Driver1< P2 IN FORCE…",
    );
    assert!(kept(&unplaced).is_empty());

    five_places().play(
        "Driver1> TAKE 1 Ash FROM Damson
         Driver1< P1 NOT YET VALID…
         Driver1> FROM Cedar
         Driver1< …NOT YET VALID…This ends the entry: 1 may be at Damson, by the word of Driver1…",
    );
}

#[test]
fn a_controller_is_told_what_unit_replaces_and_what_a_return_does_not_explain() {
    let mut line = five_places();
    line.play(
        "Controller1$ UNIT 1 AT Birch
         Controller1$ UNIT 1 AT Damson
         Controller1< 1 is recorded at Damson. That ends the entry: 1 at Birch since…",
    );
    line.take("Driver1", "TAKE 1 Elm").play(
        "Controller1$ UNIT 1 AT Birch
         Driver1> BACK {Driver1} CLEAR
         Controller1< …1 was on record at Birch, and is now elsewhere…UNIT 1-old GONE…",
    );
    assert_eq!(kept(&line), ["Birch"]);
}

#[test]
fn an_offer_falls_when_another_crew_has_its_number_elsewhere() {
    five_places().play(
        "Driver1> TAKE 1 Cedar FROM Ash
         Driver1< P1 NOT YET VALID…
         Driver2> TAKE 1 Elm FROM Birch
         Driver1< …The record of 1 has changed…
         Driver2< P2 NOT YET VALID…",
    );
}

#[test]
fn a_crew_that_left_its_unit_unplaced_may_be_giving_it_the_number_of_another() {
    let mut line = five_places();
    line.take("Driver1", "TAKE 2 Birch FROM Ash").play(
        "Controller1> REVOKE P1 test
         Driver1> BACK {Driver1} CLEAR
         Controller1$ UNIT 1 AT Birch",
    );
    checked(
        &mut line,
        "Driver1> TAKE 1 Elm FROM Birch",
        "Driver1< P2 NOT YET VALID…1-old may be at Birch…",
    );
}

#[test]
fn a_namesake_is_named_where_there_is_room_beside_it() {
    let mut line = five_places();
    line.run("Driver1", "TAKE 1 Cedar FROM Ash");
    checked(
        &mut line,
        "Driver2> TAKE 1 Cedar FROM Elm",
        "Driver2< P2 NOT YET VALID…1-old may be at Cedar…",
    );

    let mut maardu = play("maardu", "");
    maardu.run("Leader1", "TAKE 2001 Terminal TRACK 1");
    maardu.take("Leader2", "TAKE 2001 Terminal FROM Maardu TRACK 1").play(
        "DutyOfficer1$ RESEND P2
         Leader2< P2 IN FORCE…2001-old may be at Terminal: be ready to stop…",
    );
}

#[test]
fn works_and_shunting_say_which_unit_on_record_they_are_taken_for() {
    five_places().play(
        "Controller1$ UNIT 1 AT Birch
         Driver2> WORK 1 Cedar FROM Ash NEW
         Driver2< REFUSED. That number is in use. 1 at Birch…
         Driver2> WORK 1 Cedar FROM Ash
         Driver2< P1 NOT YET VALID…This is for the unit on record: 1 at Birch…another number…",
    );
    play("maardu", "").run("Leader1", "TAKE 2001 area-1").play(
        "Leader2> TAKE 2001 area-1
         Supervisor1$ CONFIRM P2
         Leader2< P2 NOT YET VALID…This is for the unit on record: 2001 at area-1…",
    );
}

#[test]
fn a_number_that_two_units_may_have_gives_no_origin() {
    let mut line = five_places();
    line.run("Driver1", "TAKE 1 Damson FROM Elm").run("Driver2", "TAKE 1 Birch FROM Ash");
    line.play("Driver1> TAKE 1 Cedar\nDriver1< Where is 1 now?…");
}

#[test]
fn a_crew_that_has_stopped_may_be_fetching_another_unit() {
    let stopped = |place: &str| {
        let mut line = five_places();
        line.take("Driver1", "TAKE 1 Cedar FROM Ash").play(&format!(
            "Driver1> STOPPED {place}\nDriver1< P1 DO NOT MOVE…OK {{code}}\nDriver1> OK {{code}}"
        ));
        line
    };
    let mut line = stopped("Birch");
    line.play("Driver1> TAKE 1 Cedar FROM Ash NEW\nDriver1< REFUSED…P1 held by Driver1…");
    checked(
        &mut line,
        "Driver1> TAKE 1 Cedar FROM Ash",
        "Driver1< P2 NOT YET VALID…1-old may be at Birch…
         Driver1> OK {code} Cedar
         Driver1< P2 IN FORCE…1-old may be at Birch…
         Driver1> BACK {code} CLEAR AT Ash",
    );
    assert_eq!(kept(&line), ["Birch"]);
    stopped("km 3").play(
        "Driver1> TAKE 1 Cedar FROM Ash
         Driver1< P2 NOT YET VALID…This is for the unit on record: Stands at km 3. If yours is another…",
    );
}

#[test]
fn a_shunter_that_is_only_known_to_be_at_the_station_is_asked_for_its_section() {
    for (unit, more) in [("3001", ""), ("3001", "FROM Türi"), ("3011", "WAS 3001"), ("3011", "")] {
        let mut turi = play("turi", "");
        turi.take("ShuntDriver1", "TAKE 3001 goods-yard LEADER Shunter1").play(&format!(
            "ShuntDriver1> BACK {{ShuntDriver1}} CLEAR AT Türi
             ShuntDriver1> TAKE {unit} odd-area LEADER Shunter1 {more}
             ShuntDriver1< In which section is {unit} now?…one of: track-I, …goods-yard
             ShuntDriver1> FROM Türi
             ShuntDriver1< In which section is {unit} now?…"
        ));
        turi.take("ShuntDriver1", "FROM goods-yard");
        assert_eq!(turi.state.site(&"turi".into()).permits[0].sections, ["odd-area", "goods-yard"]);
    }
}

#[test]
fn a_trip_keeps_clear_the_area_that_its_unit_may_stand_in() {
    for trip in ["Terminal TRACK 1", "Maardu TRACK 1", "Maardu TRACK 1 FROM Terminal"] {
        let mut maardu = play("maardu", "");
        maardu.run("Leader1", "TAKE 2001 Terminal TRACK 11");
        maardu.take("Leader1", &format!("TAKE 2001 {trip}"));
        maardu.play("Leader2> TAKE 2002 area-2\nLeader2< REFUSED. P2 held by Leader1…");
    }
    let shunted = |turi: &mut Rehearsal| {
        turi.take("ShuntDriver1", "TAKE 3001 goods-yard LEADER Shunter1")
            .play("ShuntDriver1> BACK {ShuntDriver1} CLEAR AT Türi");
    };
    let recorded = |turi: &mut Rehearsal| {
        turi.play("Dispatcher1$ UNIT 3001 AT Türi");
    };
    for arrive in [shunted, recorded] {
        for origin in ["", "FROM Türi", "FROM goods-yard"] {
            let mut turi = play("turi", "");
            arrive(&mut turi);
            turi.take("ShuntDriver1", &format!("TAKE 3001 Lelle TRACK 3 LENGTH 50 {origin}")).play(
                "TrainDriver1> TAKE 3002 goods-yard LEADER Shunter1
                 TrainDriver1< REFUSED.…held by ShuntDriver1…",
            );
        }
    }
}

#[test]
fn a_shunter_may_give_the_stations_name_as_its_origin() {
    let mut maardu = play("maardu", "");
    maardu.run("Leader1", "TAKE 2001 Terminal TRACK 11");
    maardu.take("Leader1", "TAKE 2001 area-1 FROM Terminal");
    assert_eq!(maardu.state.site(&"maardu".into()).permits[0].sections, ["area-1", "area-2"]);
}

#[test]
fn a_unit_that_leaves_its_area_for_the_line_leaves_no_namesake() {
    let mut maardu = play("maardu", "");
    maardu.run("Leader1", "TAKE 2001 Terminal TRACK 1").run("Leader1", "TAKE 2001 area-1");
    maardu.run("Leader2", "TAKE 2002 area-2").run("Leader1", "TAKE 2001 Maardu");
    assert!(maardu.state.site(&"maardu".into()).sightings.is_empty());
}

#[test]
fn a_unit_that_is_only_known_to_be_at_the_station_is_named_to_shunters_whatever_it_holds() {
    let mut maardu = play("maardu", "");
    maardu
        .take("Leader1", "TAKE 2001 Terminal TRACK 1")
        .play("DutyOfficer1$ UNIT 2001 AT Terminal");
    maardu.take("Leader2", "TAKE 2002 area-2").play(
        "DutyOfficer1$ RESEND P2
         Leader2< P2 IN FORCE…2001 (P1)…Terminal…",
    );
}

#[test]
fn striking_one_kept_entry_leaves_another() {
    let mut line = five_places();
    line.run("Driver1", "TAKE 1 Damson FROM Elm").run("Driver2", "TAKE 1 Birch FROM Ash");
    line.take("Driver3", "TAKE 1 Ash FROM Cedar").play(
        "Controller1$ UNIT 1-old2 GONE
         Controller1< 1-old2 is struck off the record.…Birch…",
    );
    assert_eq!(kept(&line), ["Damson"]);
}

#[test]
fn a_void_record_still_says_which_area_a_trip_must_keep_clear() {
    let mut maardu = play("maardu", "");
    maardu.run("Leader1", "TAKE 2001 Terminal TRACK 11").take("Leader2", "TAKE 2002 area-2");
    maardu.play("Leader1> TAKE 2001 Maardu TRACK 1 FROM Terminal\nLeader1< REFUSED. P2 held by…");
}

#[test]
fn shunting_on_a_stretch_of_line_may_end_at_any_place_along_it() {
    let mut line = mill();
    line.run("Driver1", "TAKE 1 Cove FROM Dock").run("Driver1", "TAKE 1 quay");
    line.play(
        "Driver2> TAKE 2 Cove FROM Mill
         Controller1< P3:…1 may be anywhere on your way…",
    );
}

#[test]
fn a_new_number_does_not_hide_the_area_that_a_train_came_in_to() {
    let arrived = || {
        let mut maardu = play("maardu", "");
        maardu.run("Leader1", "TAKE 2001 Terminal TRACK 1").take("Leader2", "TAKE 2002 area-1 NEW");
        maardu
    };
    arrived().play(
        "Leader1> TAKE 2003 area-2
         Leader1< Where is 2003 now?…
         Leader1> FROM Terminal
         Leader1< In which section is 2003 now?…",
    );
    arrived().play("Leader1> TAKE 2003 Maardu FROM Terminal TRACK 11\nLeader1< REFUSED. P2 held…");
}

#[test]
fn works_under_a_units_number_do_not_hide_where_it_stands() {
    let mut line = five_places();
    line.play("Controller1$ UNIT 7 AT Damson").take("Driver1", "WORK 7 Ash");
    line.play("Driver2> STATUS\nDriver2< …7 at Damson…");
    let site = line.snapshot(None).status.sites.remove(0);
    assert_eq!(site.standing_units().map(|unit| unit.words()).collect::<Vec<_>>(), ["7 at Damson"]);
}
