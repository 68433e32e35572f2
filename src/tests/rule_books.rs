//! Clauses of the Maardu and Türi rules that rest on the record of units, or on who is told.

use super::rehearsal::{Rehearsal, play};

fn bound_for_ranna_tee() -> Rehearsal {
    let mut line = play("maardu", "");
    line.take("Leader1", "TAKE 2001 Ranna tee");
    line
}

#[test]
fn maardu_2_8_1_however_it_words_its_stop_the_train_goes_on_only_by_the_call_in() {
    for stop in ["km 11.1 WAGONS 60", "Ranna tee WAGONS 60", "short of the crossing"] {
        for from in ["", "FROM Maardu"] {
            let mut line = bound_for_ranna_tee();
            line.play(&format!(
                "Leader1> STOPPED {stop}
                 Leader1> OK {{code}}
                 Leader1> TAKE 2001 Maardu VIA Terminal {from}
                 Leader1< REFUSED. A train that waits at Ranna tee comes in only by the call-in…
                 Leader1> TAKE 2001 Terminal {from} TRACK 1
                 Leader2< P2: Leader1 asks…1 route set, 2 front locomotive safe…
                 Supervisor1< nothing"
            ));
            assert_eq!(line.state.site(&"maardu".into()).permits[1].kind, "call-in");
        }
    }
}

#[test]
fn maardu_2_8_1_after_a_blocked_return_the_controller_can_let_it_go_on() {
    bound_for_ranna_tee()
        .play("Leader1> BACK {Leader1} BLOCKED short of Ranna tee")
        .take("Leader1", "TAKE 2001 Terminal FROM Ranna tee TRACK 1");
}

#[test]
fn maardu_3_8_a_return_from_ranna_tee_needs_at() {
    let mut line = bound_for_ranna_tee();
    line.play(
        "Leader1> BACK {Leader1} CLEAR 1
         Leader1< Not as asked…BACK {Leader1} CLEAR 1 AT place…
         Leader1> BACK {Leader1} CLEAR 1 AT Maardu
         Leader1< P1 ENDED…",
    );
    assert_eq!(line.units(), ["2001 at Maardu"]);
}

#[test]
fn maardu_2_11_from_an_area_that_was_given_back_it_is_a_crossing_over() {
    let mut line = play("maardu", "");
    line.run("Leader1", "TAKE 2001 area-1").play(
        "Leader1> TAKE 2001 area-2
         Supervisor1< P2: Leader1 asks for 2001 area-1 to area-2…",
    );
    let permit = &line.state.site(&"maardu".into()).permits[0];
    assert_eq!((permit.kind.as_str(), permit.sections.len()), ("crossing-over", 2));
}

#[test]
fn maardu_3_wagons_need_their_axles_and_none_are_left_on_track_13() {
    play(
        "maardu",
        "Leader1> TAKE 2001 Terminal TRACK 13 WAGONS 12
         Leader1< REFUSED. Nothing may be left without a locomotive on 13.
         Leader1> TAKE 2001 Terminal WAGONS 12
         Leader1< More is needed first. Send: TRACK 1/2/3/4/5/11/12/13 AXLES number
         Leader1> TRACK 1
         Leader1< More is needed first. Send: AXLES number
         Leader1> AXLES 48
         Leader1< P1 REQUESTED…",
    );
}

#[test]
fn maardu_3_4_the_supervisor_checks_the_shoes_and_the_return_does_not_wait() {
    let placed = "Leader1> PLACED {code} 2
                  Supervisor1< Check the securing on track 1: 48 axles on 2 shoes. Reply: CONFIRM {code} or…
                  Leader1> BACK {Leader1} CLEAR
                  Leader1< P1 ENDED…
                  Leader2> STATUS
                  Leader2< …Track 1 is not yet checked by the supervisor.…";
    let arrives = "TAKE 2001 Terminal TRACK 1 AXLES 48";
    let mut line = play("maardu", "");
    line.take("Leader1", arrives).play(placed).play("Supervisor1> CONFIRM {code}");
    assert_eq!(
        line.state.site(&"maardu".into()).wagons[0].checked_by.as_deref(),
        Some("Supervisor1")
    );
    play("maardu", "").take("Leader1", arrives).play(placed).play(
        "Supervisor1> REFUSE {code} one is loose
         DutyOfficer1< The securing on track 1 failed its check. Supervisor1: one is loose.…
         Leader1< The securing on track 1 failed…",
    );
}

#[test]
fn maardu_2_10_1_and_4_9_supervisor_and_duty_officer_hear_that_works_have_ended() {
    let work = "WORK Atlas connecting START 08:00 END 11:00 JOB sleepers MACHINES none PROTECTION boards PASSING none CHARGE foreman";
    play("maardu", "").take("WorkLeader2", work).play(
        "WorkLeader2> BACK {code} CLEAR 1
         Supervisor1< Works are over: Atlas work at connecting…P1 ENDED 08:00, line clear…
         DutyOfficer1< Works are over…
         Carrier1< nothing",
    );
}

#[test]
fn turi_9_16_and_17_an_order_carries_its_ready_time_and_its_signal_in_both_texts() {
    for (trip, to, ready, start_by, signal) in [
        ("Türi FROM Lelle", "Türi", "08:08", "08:23", "entry"),
        ("Lelle FROM Türi", "Lelle", "08:01", "08:16", "exit"),
    ] {
        let orders =
            format!("Route ready {ready} at the earliest. Pass the {signal} signal at stop.");
        play(
            "turi",
            &format!(
                "TrainDriver1> TAKE 201 {trip} TRACK 3 LENGTH 300
                 Dispatcher1$ CONFIRM P1
                 TrainDriver1< P1 NOT YET VALID…{orders}…
                 TrainDriver1> OK {{code}} {to}
                 TrainDriver1< P1 IN FORCE 21.12. 08:00, start by {start_by}.…{orders}…"
            ),
        );
    }
}

#[test]
fn turi_24_12_nobody_shunts_beside_class_1_or_a_leaking_load() {
    for goods in ["class1 COVER 3", "leaking COVER 4"] {
        for (own, next) in [("odd-area", "even-area"), ("even-area", "odd-area")] {
            let dangerous = format!("TAKE 3001 {own} LEADER Shunter1 GOODS {goods}");
            let other = format!("TAKE 3002 {next} LEADER Shunter2");
            for (first, second) in [(&dangerous, &other), (&other, &dangerous)] {
                play("turi", "")
                    .take("ShuntDriver1", first)
                    .play(&format!("TrainDriver2> {second}\nTrainDriver2< REFUSED. P1 held…"));
            }
        }
    }
}

#[test]
fn turi_13_and_24_6_are_in_the_orders_that_they_bear_on() {
    for (area, caution) in [
        ("odd-area", "never between the building and a passenger train"),
        ("goods-yard", "On track 10: automatic brakes connected and tested."),
    ] {
        play(
            "turi",
            &format!(
                "ShuntDriver1> TAKE 3001 {area} LEADER Shunter1
                 Dispatcher1$ CONFIRM P1
                 ShuntDriver1< P1 NOT YET VALID…{caution}…"
            ),
        );
    }
}
