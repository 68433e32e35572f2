//! A question dies with its facts, and an order finds its unit.

use super::lines::{five_places, old_mill};
use super::olli_porvoo::{booked, held};
use super::rehearsal::play;

#[test]
fn news_from_the_holder_voids_the_codes_for_a_release() {
    for news in ["STOPPED km 55", "BLOCKED tree", "DANGER elk", "we are still out here"] {
        held().play(&format!(
            "Controller1$ RELEASE P1 seen in the shed
             Controller2< Controller1 asks to free the line…CONFIRM {{old}} or…
             Driver1> {news}
             Controller2< P1 is not released. There is news from the line…
             Controller1< This asks to free the line by force: P1 held…CONFIRM {{again}}
             Controller2> CONFIRM {{old}}
             Controller2< That code is used up, and nothing changed. P1 held…
             Controller2$ CONFIRM P1
             Controller2< REFUSED. Nothing waits…
             Controller1> CONFIRM {{again}}
             Controller2< Controller1 asks to free the line…"
        ));
    }
    held().play(
        "Controller1> RELEASE P1 seen in the shed
         Controller1< …CONFIRM {old}
         Driver1> STOPPED km 55
         Controller1> CONFIRM {old}
         Controller1< That code is used up…Stands at km 55.",
    );
}

#[test]
fn a_code_for_a_units_record_dies_when_the_record_changes() {
    booked()
        .play("Controller1> UNIT 1910 AT Porvoo\nController1< …CONFIRM {old}")
        .run("Driver1", "TAKE 1910 Hinthaara")
        .play("Controller1> CONFIRM {old}\nController1< That code is used up…");
}

#[test]
fn a_code_whose_effect_has_changed_asks_again() {
    booked().play(
        "Controller1> PAPER Driver3 1950 Olli FROM Porvoo
         Controller1< …CONFIRM {old}
         Controller2$ UNIT 1950 AT Hinthaara
         Controller1> CONFIRM {old}
         Controller1< That code is void, since things have changed…
         Controller1< This records…the record has 1950 at Hinthaara…CONFIRM {code}
         Driver3< nothing",
    );
}

#[test]
fn an_offer_dies_with_the_record_that_it_rests_on() {
    five_places().run("Driver1", "TAKE 1 Cedar FROM Ash").play(
        "Driver1> TAKE 1 Elm
         Driver1< P2 NOT YET VALID. 1 Cedar to Elm…
         Controller1$ UNIT 1 AT Birch
         Driver1< P2 REFUSED. Do not move. The record of 1 has changed…",
    );
    old_mill().play(
        "Driver1> TAKE 1 Mill
         Driver1< P1 NOT YET VALID. 1 Aby to Mill…
         Controller1$ UNIT 7 AT Dock
         Driver1< P1 REFUSED…",
    );
}

#[test]
fn an_offer_is_made_anew_once_a_unit_is_in_its_way() {
    old_mill().play(
        "Driver1> TAKE 1 Dock FROM Mill
         Driver1< P1 NOT YET VALID…OK {old} DOCK
         Controller1$ UNIT 7 AT Cove
         Driver1< P1: offer WITHDRAWN…
         Driver1< P1 NOT YET VALID…7 stands at Cove…
         Driver1> OK {old} Dock
         Driver1< That code is used up…",
    );
}

#[test]
fn those_who_agreed_to_send_help_are_asked_again_when_the_place_changes() {
    play("maardu", "").take("Leader1", "TAKE 2001 Terminal TRACK 1").play(
        "Leader1> STOPPED km 4 WAGONS 12
         Leader1> OK {code}
         Leader2> TAKE 2002 Terminal ASSIST
         Supervisor1> CONFIRM {code}
         DutyOfficer1< P2…Stands at km 4…CONFIRM {old} or…
         Leader1> STOPPED km 3 WAGONS 12
         Supervisor1< P2: Leader2 asks…Stands at km 3…
         DutyOfficer1> CONFIRM {old}
         DutyOfficer1< That code is used up…",
    );
}

#[test]
fn a_revocation_follows_the_unit_and_controllers_hear_of_a_handover() {
    held().play(
        "Driver1> HANDOVER {p1} Driver3
         Controller1< Driver1 hands P1 over to Driver3, as P2.
         Driver3< P2 NOT YET VALID…
         Driver3> OK {code} Hinthaara
         Driver3< P2 IN FORCE…
         Controller1< P1 has been handed over. P2 held by Driver3…
         Controller1$ RESEND P1
         Controller1< P1 ENDED 08:00. P2 of Driver3 takes its place…
         Controller1> REVOKE P1 lorry
         Driver3< P2 REVOKED. STOP…
         Controller1< P2 is revoked…It is for 1910, the unit of P1.",
    );
    five_places().take("Driver1", "TAKE 1 Birch FROM Ash").take("Driver1", "TAKE 1 Cedar").play(
        "Controller1$ REVOKE P1 lorry
         Driver1< P1 REVOKED…
         Driver1< P2 REVOKED…",
    );
}

#[test]
fn whatever_a_revoked_crew_asks_the_revocation_comes_first() {
    for words in ["HELP", "STATUS", "what now"] {
        let mut line = held();
        line.play("Controller1$ REVOKE P1 lorry");
        line.say("Driver1", words, crate::rules::Trust::Claimed, None);
        let (_, first) = line.unclaimed.iter().find(|(notice, _)| notice.to == "Driver1").unwrap();
        assert!(first.contains("P1 REVOKED. STOP. Controller1: lorry."), "{first}");
    }
}

#[test]
fn a_danger_is_read_back_and_chased_like_a_warning() {
    held().play(
        "Driver2> DANGER elk
         Driver1< DANGER 08:00 from Driver2: elk. STOP, and call the controller. Reply: OK {stop}
         Controller1$ ACK 1
         + 2m
         Driver1< DANGER…OK {stop}
         + 3m
         Controller1< Driver1 has not answered on P1. Call them.…
         Driver1> OK {stop}
         Driver1< P1: your read-back is recorded. Go on only when the controller says so.
         + 10m
         Driver1< nothing",
    );
}

#[test]
fn each_reason_for_a_closure_is_seen_before_it_is_ended() {
    booked().play(
        "Controller1$ CLOSE storm
         Controller2$ CLOSE bridge strike
         Controller1$ OPEN
         Controller1< This opens Olli-Porvoo. The line is closed: storm; bridge strike. To do it reply: CONFIRM {code}
         Driver1> TAKE 1910 Olli
         Driver1< REFUSED. The line is closed: storm; bridge strike.
         Controller1$ CONFIRM {code}
         Controller1< Olli-Porvoo is open.",
    );
}

#[test]
fn a_paper_permit_is_recorded_on_a_closed_line_and_under_the_red_card() {
    for state in ["Controller1$ CLOSE storm", "Controller1% sample-day.csv"] {
        booked().play(&format!(
            "{state}
             Controller1$ PAPER Driver1 1910 Hinthaara
             Controller1< Recorded. P1 held by Driver1…"
        ));
    }
}

#[test]
fn a_report_that_is_repeated_is_told_again_and_voids_a_code_to_lift() {
    for report in ["FAILED Haksi", "BLOCKED tree km 55", "REPORT Haksi lights not working"] {
        let mut line = play("olli-porvoo", &format!("Driver2> {report}"));
        for alarm in line.state.alarms.clone() {
            line.play(&format!("Controller1$ ACK {}", alarm.id));
        }
        line.play(&format!(
            "Controller1> LIFT 1
             Controller1< This lifts…CONFIRM {{lift}}…
             Driver2> {report}
             Controller1> CONFIRM {{lift}}"
        ));
        assert_eq!(line.state.site(&"olli-porvoo".into()).restrictions.len(), 1, "{report}");
        assert!(line.state.alarms.iter().any(|alarm| !alarm.acknowledged), "{report}");
    }
}

#[test]
fn a_danger_that_is_repeated_voids_the_code_to_acknowledge_it() {
    let line = play(
        "olli-porvoo",
        "Driver2> DANGER people on track
         Controller1> ACK 1
         Controller1< This marks as seen…CONFIRM {seen}…
         Driver2> DANGER people on track
         Controller1< Driver2 has just reported from the line…
         Controller1> CONFIRM {seen}",
    );
    assert!(line.state.alarms[0].is_open_danger());
}

#[test]
fn a_third_persons_news_reopens_a_release() {
    let mut line = held();
    line.play(
        "Controller1$ RELEASE P1 found in the shed
         Controller2< …CONFIRM {second}…
         WorkLeader1> REPORT 1910 is still moving
         Controller2> CONFIRM {second}",
    );
    assert!(line.state.site(&"olli-porvoo".into()).permits[0].is_out());
}
