//! Handovers of a permit and of the duty, and permits given on paper.

use super::olli_porvoo::{booked, held};
use super::rehearsal::play;

#[test]
fn the_giver_surrenders_and_the_line_is_never_free_before_the_receiver_accepts() {
    held().play(
        "Driver1> HANDOVER P1 Driver3
         Driver1< Not as asked…
         Driver1> HANDOVER {p1} Controller1
         Driver1< REFUSED. Controller1 cannot take over. This is for: driver…
         Driver1> HANDOVER {p1} Driver3
         Driver1< P1 is surrendered. DO NOT MOVE…
         Driver3< P2 NOT YET VALID. 1910 Porvoo to Hinthaara, max 30 km/h. From Driver1. To accept reply: OK {p2} HINTHAARA
         Driver1> OK {p1} Hinthaara
         Driver1< P1 DO NOT MOVE…
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. P1 held by Driver1…
         Driver1> HANDOVER {p1} Driver2
         Driver1< REFUSED. P2 offered to Driver3…
         Driver3> OK {p2} Hinthaara
         Driver3< P2 IN FORCE…
         Driver1< P1 ENDED 08:00. P2 of Driver3 takes its place. Do not move under P1.
         Driver1> BACK {p1} CLEAR
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. P2 held by Driver3…",
    );
}

#[test]
fn a_handover_that_is_not_accepted_leaves_the_giver_standing() {
    held().play(
        "Driver1> HANDOVER {p1} Driver3
         Driver3< P2 NOT YET VALID…
         + 10m
         Driver1< Driver3 has not taken over. P1 is still yours: do not move…
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. P1 held by Driver1…
         Driver1> TAKE 1910 Hinthaara
         Driver1< P3 NOT YET VALID. 1910 Porvoo to Hinthaara…",
    );
}

#[test]
fn a_revocation_or_a_return_during_a_handover_ends_the_offer() {
    for interruption in ["Controller1> REVOKE P1 stop", "Driver1> BACK {p1} CLEAR"] {
        held().play(&format!(
            "Driver1> HANDOVER {{p1}} Driver3
             Driver3< P2 NOT YET VALID…
             {interruption}
             Driver3< P2 REFUSED…"
        ));
    }
}

#[test]
fn the_duty_passes_in_one_step_that_the_receiver_accepts() {
    play(
        "olli-porvoo",
        "Driver1> TAKE 1910 Hinthaara
         Controller1$ DUTY
         Controller2< Controller1 is on duty.
         Controller2$ CONFIRM P1
         Controller2< REFUSED. Controller1 is on duty…
         Controller1> HANDOVER DUTY Controller2
         Controller1> CONFIRM {code}
         Controller2< Controller1 hands you the duty at Olli-Porvoo. P1 requested by Driver1…CONFIRM {duty} or…
         Controller1$ CONFIRM P1
         Controller1< REFUSED. The duty is being handed to Controller2…
         Controller2$ CONFIRM P1
         Controller2< REFUSED…
         Controller2> CONFIRM {duty}
         Controller2< P1: Driver1 asks…
         Controller1$ BOOK Driver1 today 08:00 09:00
         Controller1< REFUSED. Controller2 is on duty…
         Controller2> CONFIRM {code}
         Driver1< P1 NOT YET VALID…
         # Any controller may still stop traffic.
         Controller1> CLOSE storm
         Driver1< P1 CANCELLED…
         Controller2$ DUTY Chief
         + 10m
         Controller2< Chief has not accepted the duty. Controller2 is on duty.
         Controller2$ OPEN
         Controller2< Olli-Porvoo is open.",
    );
}

#[test]
fn a_paper_permit_takes_the_same_lock() {
    booked().play(
        "Controller1$ PAPER Driver3 1950 Olli
         Controller1< Recorded. P1 held by Driver3…
         Driver3< P1 is recorded as given to you on paper or by voice…
         Driver1> TAKE 1910 Hinthaara
         Driver1< REFUSED. P1 held by Driver3…
         Controller1$ PAPER Driver1 1910 Hinthaara
         Controller1< REFUSED. P1 held by Driver3…
         Controller1> BACK P1 CLEAR 1 2
         Controller1< REFUSED. P1 is not yours.
         Driver1$ BACK P1 CLEAR 1 2
         Driver1< REFUSED. Only a controller…
         Controller1$ BACK P1 CLEAR
         Controller1< Not as asked…BACK P1 CLEAR 1 2…
         Controller1$ BACK P1 CLEAR 1 2
         Controller1< P1 ENDED…
         Driver1> TAKE 1910 Hinthaara FROM Porvoo
         Driver1< P2 NOT YET VALID…
         Controller1$ PAPER WorkLeader1 WORK Tka7 Olli
         Controller1< REFUSED. P2 offered to Driver1…",
    );
}

#[test]
fn blocked_under_a_permit_that_was_handed_over_still_warns_everyone() {
    held().play(
        "Driver1> HANDOVER {p1} Driver3
         Driver3< P2 NOT YET VALID…
         Driver3> OK {code} Hinthaara
         Driver3< P2 IN FORCE…
         Driver1> BACK {p1} BLOCKED tree at km 50
         Driver3< P2 WARNING: line reported blocked: tree at km 50…
         Controller1< P1 came back BLOCKED…",
    );
}

#[test]
fn a_paper_record_cannot_take_the_place_of_a_crews_permit() {
    held().play(
        "Driver1> STOPPED km 55
         Controller1$ PAPER Driver1 1910 Porvoo
         Controller1< REFUSED. P1 held by Driver1…Do not give this permit…",
    );
}

#[test]
fn an_offer_names_the_permit_that_its_read_back_gives_up() {
    held().play(
        "Driver1> STOPPED km 55
         Driver1> TAKE 1910 Porvoo FROM Hinthaara
         Driver1< P2 NOT YET VALID…Once you reply, never move under P1. To accept reply: OK {p2} PORVOO",
    );
}

#[test]
fn whoever_records_a_paper_permit_in_place_of_another_is_told_that_the_old_one_has_ended() {
    booked().play(
        "Controller1$ PAPER Driver3 1950 Olli
         Driver3> STOPPED km 55
         Controller1$ PAPER Driver3 1950 Porvoo
         Controller1< Recorded. P2 held by Driver3…
         Controller1< P1 ENDED 08:00. P2 of Driver3 takes its place. Do not move under P1.",
    );
}

#[test]
fn under_a_yellow_card_or_an_open_danger_a_handover_waits_for_the_controller() {
    for cause in ["Controller1$ RESTRICT washout", "Driver2> DANGER washout"] {
        held().play(&format!(
            "{cause}
             Driver1> HANDOVER {{p1}} Driver3
             Driver1< P1 is surrendered. DO NOT MOVE…
             Driver3< P2 REQUESTED…Waits for controller…
             Controller1$ CONFIRM P2
             Driver3< P2 NOT YET VALID…washout…
             Driver2> DANGER fire
             Driver3< P2: offer WITHDRAWN…
             Controller1< P2: Driver3 asks…fire…"
        ));
    }
}

#[test]
fn only_the_controller_on_duty_acknowledges_a_danger() {
    booked().play(
        "Controller1$ DUTY
         Driver1> DANGER washout
         Driver1> REPORT long grass
         Driver1> TAKE 1910 Hinthaara
         Controller2$ ACK 1
         Controller2< REFUSED. Controller1 is on duty…
         Controller2$ ACK 2
         Controller2< Alarm 2 acknowledged.
         Controller1$ ACK 1
         Driver1< P1 NOT YET VALID…",
    );
}
