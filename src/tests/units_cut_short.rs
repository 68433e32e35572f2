//! Returns, and trips that end somewhere else than they were meant to.

use super::lines::five_places;
use super::olli_porvoo::held;
use super::rehearsal::{Rehearsal, play};
use crate::input::Source;
use crate::rules::{Input, Trouble};
use crate::site::{Site, builtin};

/// Driver1 holds P1 from Ash to Cedar.
fn under_way() -> Rehearsal {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Cedar FROM Ash");
    line
}

#[test]
fn a_revocation_asks_where_the_unit_is_and_spells_no_bare_clear() {
    let mut line = held();
    line.play(
        "Controller1> REVOKE P1 lorry on the line
         Driver1< P1 REVOKED. STOP. Controller1: lorry on the line. Say where you stand: BACK {p1} CLEAR AT place, or between places BACK {p1} BLOCKED and where
         Driver1> BACK {p1} CLEAR AT Porvoo
         Driver1< P1 ENDED…recorded at Porvoo…",
    );
    assert_eq!(line.units(), ["1910 at Porvoo"]);
}

#[test]
fn after_any_trip_cut_short_a_bare_clear_leaves_the_unit_unplaced_and_the_controller_decides() {
    for cut_short in [
        "Controller1$ REVOKE P1 lorry\nDriver1> BACK {Driver1} CLEAR",
        "Driver1> STOPPED km 3\nDriver1> BACK {Driver1} CLEAR",
        "Driver1> STOPPED Birch\nDriver1> BACK {Driver1} CLEAR",
        "Driver1> HANDOVER {Driver1} Driver3\nDriver3< P2 NOT YET VALID…\nDriver1> BACK {Driver1} CLEAR",
        "Driver1> BACK {Driver1} BLOCKED tree\nController1$ LIFT",
        "Driver1> BLOCKED tree\nController1$ LIFT\nDriver1> BACK {Driver1} CLEAR",
        "Controller1$ RELEASE P1 no answer\nDriver3$ CONFIRM P1\n+ 16m",
    ] {
        let mut line = under_way();
        line.play(cut_short);
        assert_eq!(line.units(), ["1 UNPLACED on one, two"], "{cut_short}");
        line.play(
            "Driver2> TAKE 2 Ash FROM Elm
             Driver2< …REQUESTED…
             Controller1< …Driver2 asks…1 may be anywhere on your way…
             Controller1> CONFIRM {code}
             Driver2< …NOT YET VALID. 1 may be anywhere on your way…
             Driver2> CANCEL {code}

             # The other end of the line is nothing to it.
             Driver2> TAKE 2 Damson FROM Elm
             Driver2< …NOT YET VALID. 2 Elm to Damson…",
        );
    }
}

#[test]
fn an_unplaced_unit_at_another_site_holds_up_its_track_too() {
    play("turi", "").take("TrainDriver1", "TAKE 201 Türi FROM Lelle TRACK II LENGTH 500").play(
        "Dispatcher1$ REVOKE P1 wait
         TrainDriver1> BACK {TrainDriver1} CLEAR 1
         TrainDriver2> TAKE 202 Türi FROM Võhma TRACK II LENGTH 90
         Dispatcher1< P2…201 may be anywhere…",
    );
    play("maardu", "").take("Leader1", "TAKE 2001 area-1").play(
        "DutyOfficer1$ REVOKE P1 wait
         Leader1> BACK {Leader1} CLEAR
         Leader2> TAKE 2002 area-1
         Supervisor1> CONFIRM {code}
         DutyOfficer1< P2…2001 may be anywhere…",
    );
}

#[test]
fn the_units_own_next_permit_holds_every_section_that_it_may_be_in() {
    for cut_short in
        ["Controller1$ REVOKE P1 lorry\nDriver1> BACK {Driver1} CLEAR", "Driver1> STOPPED km 3"]
    {
        let mut line = under_way();
        line.play(cut_short).play(
            "Driver1> TAKE 1 Damson
             Driver1< REFUSED. The last trip of 1 was cut short…FROM place…
             Driver1> FROM Cedar
             Driver1< P2 NOT YET VALID. 1 Cedar to Damson…",
        );
        let permits = &line.state.site(&"mill-line".into()).permits;
        assert_eq!(permits.last().unwrap().sections, ["one", "two", "three"]);
    }
}

#[test]
fn a_unit_that_stopped_on_its_only_section_goes_on_from_that_section() {
    held().play(
        "Driver1> STOPPED km 55
         Driver1> TAKE 1910 Porvoo
         Driver1< P2 NOT YET VALID. 1910 line to Porvoo…",
    );
}

#[test]
fn ended_names_the_recorded_place_and_the_same_code_corrects_it() {
    let mut line = held();
    line.play(
        "Driver1> BACK {p1} CLEAR
         Driver1< P1 ENDED 08:00, line clear. Do not move. Your unit is recorded at Hinthaara. If it is elsewhere send: BACK {p1} CLEAR AT place
         Driver2> BACK {p1} CLEAR AT Olli
         Driver2< REFUSED. No answer with that code…
         Driver1> BACK P1 CLEAR AT Olli
         Driver1> BACK {p1} CLEAR AT Porvoo
         Driver1< P1 ENDED…recorded at Porvoo…
         Driver1> BACK {p1} CLEAR",
    );
    assert_eq!(line.units(), ["1910 at Porvoo"]);
}

#[test]
fn a_code_speaks_for_a_unit_only_until_someone_else_has() {
    let mut line = held();
    line.play(
        "Driver1> BACK {p1} CLEAR
         Controller1$ UNIT 1910 AT Olli
         Driver1> BACK {p1} AT Porvoo
         Driver1< That code no longer speaks for 1910…
         Controller1< Driver1 says that 1910 is at Porvoo…",
    );
    assert_eq!(line.units(), ["1910 at Olli"]);
}

#[test]
fn a_correction_stops_a_train_that_was_sent_on_the_wrong_record() {
    under_way()
        .play("Driver1> BACK {Driver1} CLEAR")
        .take("Driver2", "TAKE 2 Cedar FROM Ash NEW")
        .play(
            "Driver1> BACK {Driver1} CLEAR AT Birch
         Driver2< DANGER…OCCUPIED by 1 at Birch…STOP…
         Controller1< DANGER…in the way of P2…",
        );
}

#[test]
fn a_place_beyond_the_permit_is_an_alarm_and_leaves_the_unit_unplaced() {
    let mut line = under_way();
    line.play(
        "Driver1> BACK {Driver1} CLEAR AT Elm
         Controller1< 1 is said to be at Elm, beyond P1…",
    );
    assert_eq!(line.units(), ["1 UNPLACED on one, two, three, four"]);
}

#[test]
fn a_unit_left_between_places_occupies_its_section() {
    under_way().play(
        "Driver1> STOPPED km 3
         Driver1> BACK {Driver1} CLEAR AT two
         Driver2> TAKE 2 Birch FROM Elm
         Driver2< REFUSED. No room at two: 1 on record there…JOIN.
         Driver1> TAKE 1 Cedar
         Driver1< P2 NOT YET VALID. 1 two to Cedar…",
    );
}

#[test]
fn after_a_restore_every_unit_is_unplaced() {
    let mut line = held();
    line.play("Driver1> BACK {p1} CLEAR");
    line.input(Input::Trouble(Trouble::UnitsLost));
    assert_eq!(line.units(), ["1910 UNPLACED on line"]);
}

#[test]
fn a_unit_whose_place_has_left_the_site_file_is_unplaced() {
    let mut line = held();
    line.play("Driver1> BACK {p1} CLEAR");
    let file = builtin::SITES[0].file.replace("\"Hinthaara\"", "\"Asema\"");
    line.railway.sites[0] = Site::parse(Source::new("site.toml", &file)).unwrap();
    line.input(Input::Trouble(Trouble::Started));
    assert_eq!(line.units(), ["1910 UNPLACED on line"]);
}

#[test]
fn works_that_have_reported_a_stop_leave_their_unit_unplaced() {
    let mut line = five_places();
    line.take("Driver1", "WORK T two").play("Driver1> STOPPED km 3\nDriver1> BACK {Driver1} CLEAR");
    assert_eq!(line.units(), ["T UNPLACED on two"]);
}

#[test]
fn a_stations_name_does_not_undo_a_track_that_was_named() {
    let mut line = play("turi", "");
    line.take("TrainDriver1", "TAKE 201 Türi FROM Lelle TRACK II LENGTH 500").play(
        "TrainDriver1> BACK {TrainDriver1} CLEAR 1 AT track-3
         TrainDriver1> BACK {TrainDriver1} AT Türi",
    );
    assert_eq!(line.units(), ["201 at Türi"]);
    line.play(
        "TrainDriver1> BACK {TrainDriver1} AT track-3\nTrainDriver1> BACK {TrainDriver1} AT Türi",
    );
    assert_eq!(line.units(), ["201 at track-3"]);
}

/// Driver1 holds P1 from Ash to Birch, and P2 on to Cedar.
fn holding_two_legs() -> Rehearsal {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Birch FROM Ash").play(
        "Driver1> TAKE 1 Cedar
         Driver1< P2 NOT YET VALID…OK {p2} CEDAR
         Driver1> OK {p2} Cedar
         Driver1< P2 IN FORCE…",
    );
    line
}

#[test]
fn a_bare_clear_of_a_permit_that_the_unit_never_reached_places_nothing() {
    for first in ["BLOCKED tree", "CLEAR AT Ash"] {
        let mut line = holding_two_legs();
        line.play(&format!(
            "Driver1> BACK {{Driver1}} {first}
             Driver1> BACK {{p2}} CLEAR"
        ));
        assert!(
            line.units()[0].contains("UNPLACED") && line.units()[0].contains("one"),
            "{:?}",
            line.units()
        );
    }
}

#[test]
fn works_that_were_revoked_leave_their_unit_unplaced() {
    let mut line = five_places();
    line.take("Driver1", "WORK T two").play(
        "Controller1> REVOKE P1 flood
         Driver1< P1 REVOKED…AT place…
         Driver1> BACK {Driver1} CLEAR",
    );
    assert_eq!(line.units(), ["T UNPLACED on two"]);
}

#[test]
fn a_return_that_comes_again_after_a_stop_report_places_nothing() {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Birch FROM Ash").play(
        "Driver1> BACK {Driver1} CLEAR AT Birch
         Driver1> STOPPED km 4
         Driver1> BACK {Driver1} CLEAR AT Birch",
    );
    assert!(line.units()[0].starts_with("1 UNPLACED on one"), "{:?}", line.units());
}

#[test]
fn a_number_that_may_be_an_unplaced_unit_holds_that_units_track() {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Cedar FROM Ash").play(
        "Controller1> REVOKE P1 test
         Driver1> BACK {Driver1} CLEAR
         Driver1> TAKE 2 Elm FROM Cedar",
    );
    let permit = line.state.site(&"mill-line".into()).permits.last().unwrap().clone();
    assert!(permit.needs(&"one".into()) && permit.needs(&"two".into()), "{permit:?}");
}

#[test]
fn blocked_on_an_offer_does_not_repeat_the_offer() {
    five_places().play(
        "Driver1> TAKE 1 Birch FROM Ash
         Driver1< P1 NOT YET VALID…
         Driver1> BACK P1 BLOCKED tree on the line
         Driver1< P1: offer WITHDRAWN…
         Driver1< The controller has been told…
         Driver1< P1 REQUESTED…
         Driver1< nothing",
    );
}

#[test]
fn a_place_that_was_overtaken_by_its_correction_does_not_undo_it() {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Cedar FROM Ash");
    let first_sent = line.now.at;
    line.play("+ 1m\nDriver1> BACK {Driver1} CLEAR AT Birch").sent_at = Some(first_sent);
    line.play(
        "Driver1> BACK {Driver1} CLEAR AT Cedar
         Controller1< …Driver1 says that 1 is at Cedar…",
    );
    assert_eq!(line.units(), ["1 at Birch"]);
    assert_eq!(line.state.site(&"mill-line".into()).sightings[0].at, "Cedar");
}

#[test]
fn of_two_permits_from_one_place_the_one_that_comes_back_last_is_recorded() {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Damson FROM Cedar").play(
        "Driver1> TAKE 1 Ash FROM Cedar
         Controller1< P2…CHECK where it is…
         Controller1> CONFIRM {code}
         Driver1< P2 NOT YET VALID…OK {p2} ASH
         Driver1> OK {p2} Ash
         Driver1< P2 IN FORCE…
         Driver1> BACK {p2} CLEAR AT Cedar
         Driver1> BACK {Driver1} CLEAR",
    );
    assert_eq!(line.units(), ["1 at Damson"]);
}

#[test]
fn an_offer_for_the_next_leg_falls_when_the_first_never_started() {
    let mut line = five_places();
    line.play("Controller1$ UNIT 1 AT Birch").take("Driver1", "TAKE 1 Cedar").play(
        "Driver1> TAKE 1 Elm FROM Cedar
         Driver1< P2 NOT YET VALID…OK {p2} ELM
         Driver1> BACK {Driver1} CLEAR AT Birch
         Driver1> OK {p2} Elm",
    );
    assert!(line.state.site(&"mill-line".into()).permits.is_empty());
    assert_eq!(line.units(), ["1 at Birch"]);
}

#[test]
fn a_late_place_protects_a_unit_that_holds_its_next_permit() {
    let mut line = five_places();
    line.play("Controller1$ UNIT 1 AT Damson").take("Driver1", "TAKE 1 Cedar").play(
        "Driver1> BACK {Driver1} CLEAR
         Driver1> TAKE 1 Ash
         Driver1< P2 NOT YET VALID…OK {p2} ASH
         Driver1> OK {p2} Ash
         Driver1< P2 IN FORCE…
         Driver1> BACK {Driver1} AT Damson
         Driver2> TAKE 2 Cedar FROM Elm
         Driver2< P3 REQUESTED…
         Controller1< P3…1 may be at Damson…",
    );
}

#[test]
fn the_first_legs_late_return_does_not_move_a_unit_back() {
    for (late, record) in [("Birch", "1 at Cedar"), ("Ash", "1 UNPLACED on one, two")] {
        let mut line = holding_two_legs();
        line.play(&format!(
            "Driver1> BACK {{p2}} CLEAR
             Driver1> BACK {{Driver1}} CLEAR AT {late}"
        ));
        assert_eq!(line.units(), [record]);
    }
}

#[test]
fn a_return_that_a_stop_report_has_overtaken_places_nothing() {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Birch FROM Ash");
    let sent = line.now.at;
    line.play("+ 1m\nDriver1> STOPPED km 2 wagon ran back").sent_at = Some(sent);
    line.play("Driver1> BACK {Driver1} CLEAR AT Birch");
    assert_eq!(line.units(), ["1 UNPLACED on one"]);
}

#[test]
fn a_repeated_return_does_not_call_the_line_clear_after_a_stop_report() {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Birch FROM Ash");
    line.play("Driver1> BACK {Driver1} CLEAR\nDriver1> STOPPED km 2");
    line.play("Driver1> BACK {Driver1} CLEAR\nDriver1< P1 ENDED 08:00. Do not move.");
}

#[test]
fn a_place_given_for_either_of_two_permits_is_never_dropped() {
    let both = |returns: &str| {
        let mut line = five_places();
        line.take("Driver1", "TAKE 1 Birch FROM Ash").play(&format!(
            "Driver1> TAKE 1 Cedar
             Driver1< P2 NOT YET VALID…OK {{p2}} CEDAR
             Driver1> OK {{p2}} Cedar
             Driver1< P2 IN FORCE…
             Driver1> BACK {{p2}} CLEAR
             {returns}"
        ));
        line
    };
    both("Driver1> BACK {p2} CLEAR AT Birch\nDriver1> BACK {Driver1} CLEAR")
        .play("Driver2> TAKE 2 Cedar FROM Ash\nDriver2< REFUSED. No room at Birch…");
    both("Driver1> BACK {Driver1} CLEAR AT Birch")
        .play("Driver2> TAKE 2 Cedar FROM Ash\nController1< P3:…1 may be anywhere on your way…");
}

#[test]
fn a_train_whose_locomotive_has_shunted_may_still_be_on_its_track() {
    let mut turi = play("turi", "");
    turi.take("TrainDriver1", "TAKE 201 Türi FROM Lelle TRACK II LENGTH 100").play(
        "TrainDriver1> TAKE 201 goods-yard LEADER Shunter1
         Dispatcher1$ CONFIRM P2
         TrainDriver1< P2 NOT YET VALID…OK {p2} GOODS-YARD
         TrainDriver1> OK {p2} goods-yard
         TrainDriver1< P2 IN FORCE…
         TrainDriver1> BACK {p2} CLEAR
         TrainDriver1> BACK {TrainDriver1} CLEAR 1",
    );
    assert!(turi.state.site(&"turi".into()).units[0].whereabouts.includes(&"track-II".into()));
}

#[test]
fn blocked_after_clear_leaves_the_unit_unplaced() {
    let mut line = five_places();
    line.run("Driver1", "TAKE 1 Cedar FROM Ash").play(
        "Driver1> BACK {Driver1} BLOCKED we are still at the bridge
         Driver1< …It is not known where 1 stands…",
    );
    line.play("Driver1> BACK {Driver1} AT Birch\nDriver1> BACK {Driver1} BLOCKED still");
    assert_eq!(line.units(), ["1 at Birch"]);
}

#[test]
fn a_crew_is_told_that_its_unit_is_unplaced_after_works_have_renumbered_it() {
    let mut line = five_places();
    line.run("Driver1", "TAKE 1 Cedar FROM Ash").run("Driver2", "WORK 2 Cedar WAS 1").play(
        "Driver1> BACK {Driver1} AT km 3
         Driver1< P1 ENDED…It is not known where 1 stands…",
    );
    assert_eq!(line.units(), ["1 UNPLACED on one, two", "2 at Cedar"]);
}

#[test]
fn a_correction_to_somewhere_between_places_leaves_the_unit_unplaced() {
    for words in ["CLEAR AT km 3", "AT between Birch and Cedar"] {
        let mut line = five_places();
        line.run("Driver1", "TAKE 1 Cedar FROM Ash").play(&format!(
            "Driver1> BACK {{Driver1}} {words}
             Driver1< P1 ENDED…It is not known where 1 stands…
             Controller1< …{words}…"
        ));
        assert_eq!(line.units(), ["1 UNPLACED on one, two"]);
    }
}

#[test]
fn a_machine_that_has_worked_on_a_stretch_may_be_at_its_ends() {
    let mut line = five_places();
    line.play("Controller1$ UNIT 1 AT Cedar").run("Driver1", "WORK 1 three");
    line.play("Driver2> TAKE 2 Damson FROM Elm\nController1< P2:…1 may be…");
}

#[test]
fn a_stop_beyond_the_permit_protects_the_place_that_it_names() {
    for then in ["Driver1> STATUS", "Driver1> BACK {Driver1} CLEAR"] {
        five_places().take("Driver1", "TAKE 1 Cedar FROM Ash").play(&format!(
            "Driver1> STOPPED just past Damson
             Controller1< …Damson…P1…
             {then}
             Driver2> TAKE 2 Damson FROM Elm
             Controller1< P2:…1 may be…"
        ));
    }
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Cedar FROM Ash").take("Driver2", "TAKE 2 Cedar FROM Elm");
    line.play("Driver1> STOPPED Damson\nDriver2< DANGER…STOP…");

    play("turi", "").take("TrainDriver1", "TAKE 201 Türi FROM Lelle TRACK II LENGTH 500").play(
        "TrainDriver1> STOPPED track 3
         ShuntDriver1> TAKE 203 Türi FROM Võhma TRACK 3 LENGTH 500
         Dispatcher1< P2:…201 may be…",
    );
}

#[test]
fn a_rescuer_may_take_the_failed_unit_along() {
    let mut line = five_places();
    line.play("Controller1$ UNIT 1 AT Birch").run("Driver2", "TAKE 2 Birch FROM Ash JOIN");
    line.take("Driver2", "TAKE 2 Damson").play(
        "Driver2> BACK {Driver2} CLEAR
         Controller1< 2 may have taken 1 along from Birch to Damson…UNIT 1 AT place…",
    );
    line.run("Driver2", "TAKE 2 Elm").play(
        "Driver3> TAKE 3 Damson FROM Elm NEW
         Controller1< P4:…1 may be at Damson…",
    );
}
