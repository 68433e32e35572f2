//! Texts that go unanswered, and links that anyone can forge.

use super::olli_porvoo::{booked, held};
use super::rehearsal::Rehearsal;
use crate::rules::Trust;

fn by_packet(line: &mut Rehearsal, person: &str, text: &str) {
    line.say(person, text, Trust::Overheard, None);
}

#[test]
fn what_goes_unanswered_is_repeated_then_sent_every_way_then_put_to_the_controller() {
    for (mut line, cause, text, alarm) in [
        (
            booked(),
            "Driver1> TAKE 1910 Hinthaara",
            "P1 NOT YET VALID…",
            "Driver1 has not answered on P1. Call them.…",
        ),
        (
            held(),
            "Controller1> WARN ice",
            "P1 WARNING: ice…",
            "Driver1 has not answered on P1. Call them.…",
        ),
        (
            held(),
            "+ 1h\nController1> REVOKE P1 ice",
            "P1 REVOKED. STOP.…",
            "OVERDUE: P1 revoked…Call Driver1.…",
        ),
    ] {
        line.play(&format!("{cause}\nDriver1< {text}\n+ 1m 59s\nDriver1< nothing\n+ 1s\nDriver1< {text}\nController1< nothing"));
        line.wait(jiff::SignedDuration::from_mins(1));
        assert!(line.unclaimed.iter().all(|(notice, _)| notice.every_way));
        line.play(&format!("Driver1< {text}\n+ 2m\nController1< {alarm}\n+ 4m\nDriver1< nothing"));
    }
}

#[test]
fn an_answer_ends_the_chase_and_its_alarm() {
    booked().play(
        "Driver1> TAKE 1910 Hinthaara
         Driver1< P1 NOT YET VALID…
         + 5m
         Driver1> OK {code} Hinthaara
         Driver1< P1 IN FORCE…
         + 1h
         Driver1< nothing
         Controller1$ STATUS
         Controller1< …1910 Porvoo to Hinthaara.",
    );
}

#[test]
fn by_packet_radio_the_controller_confirms_the_request_the_read_back_and_the_return() {
    let mut line = booked();
    by_packet(&mut line, "Driver1", "TAKE 1910 Hinthaara");
    line.play("Driver1< P1 REQUESTED…\nController1$ CONFIRM P1\nDriver1< P1 NOT YET VALID…");
    by_packet(&mut line, "Driver1", "OK P1 Olli");
    line.play("Driver1< Not as asked…\nController1< nothing");
    by_packet(&mut line, "Driver2", "OK P1 Hinthaara");
    line.play("Driver2< REFUSED…\nController1< nothing");
    by_packet(&mut line, "Driver1", "OK P1 Hinthaara");
    line.play(
        "Driver1< P1: the controller must confirm this…
         Controller1< Heard on an open link, which anyone can forge: Driver1 reads back the offer. P1 offered…
         Controller1> CONFIRM {code}
         Driver1< P1 IN FORCE…",
    );
    by_packet(&mut line, "Driver1", "BACK P1 CLEAR");
    line.play(
        "Controller1< …gives the line back CLEAR…CONFIRM {first}
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. P1 held by Driver1…
         Controller2> CONFIRM {code}
         Driver1< P1 ENDED…
         Controller1> CONFIRM {first}
         Controller1< P1 ENDED…",
    );
}

#[test]
fn a_code_that_has_been_on_the_air_is_replaced_and_nothing_else_is_obeyed_there() {
    let mut line = held();
    by_packet(&mut line, "Driver1", "BACK {p1} CLEAR");
    line.play(
        "Driver1< P1 IN FORCE 21.12. 08:00, start by 08:15…
         Driver1> BACK {p1} CLEAR
         Driver1< That code is used up…P1 held…",
    );
    for words in ["RELEASE P1 forged", "CLOSE forged", "HANDOVER P1 Driver2"] {
        by_packet(&mut line, "Controller1", words);
        line.play("Controller1< REFUSED. This link carries only…");
    }
    by_packet(&mut line, "Driver2", "DANGER fire");
    line.play("Driver1< DANGER…");
}

#[test]
fn by_packet_radio_the_controller_is_told_which_order_is_read_back() {
    let mut line = held();
    line.play("Controller1$ WARN 10 km/h at km 50\nDriver1> STOPPED km 55");
    by_packet(&mut line, "Driver1", "OK P1 20");
    line.play("Driver1< Not as asked…\nController1< nothing");
    by_packet(&mut line, "Driver1", "OK P1");
    line.play(
        "Controller1< …Driver1 reads back DO NOT MOVE. P1 held…Stands at km 55…CONFIRM {stand}",
    );
    by_packet(&mut line, "Driver1", "OK P1 10");
    line.play(
        "Controller1< …Driver1 reads back a warning (10 km/h at km 50). P1 held…
         Controller1> CONFIRM {code}
         Driver1< P1: your read-back is recorded.
         Driver1> STOPPED km 54
         Controller1> CONFIRM {stand}
         Controller1< REFUSED. What was heard answers a text that no longer stands. P1 held…",
    );
}

#[test]
fn a_controller_who_vouches_in_vain_is_told_why_but_not_the_crews_code() {
    let mut line = super::rehearsal::play(
        "maardu",
        "DutyOfficer1$ PAPER Leader1 2001 Terminal TRACK 1 AXLES 40",
    );
    by_packet(&mut line, "Leader1", "BACK P1 CLEAR");
    line.play(
        "DutyOfficer1> CONFIRM {code}
         DutyOfficer1< REFUSED. Leader1 is told: The wagons on track 1 are not secured…PLACED **** 2",
    );
}
