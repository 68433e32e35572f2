//! The controller's commands.

use super::olli_porvoo::{booked, held};
use super::rehearsal::play;
use crate::rules::{Input, Trouble, Trust, say};

#[test]
fn bookings_may_overlap_with_a_warning() {
    play(
        "olli-porvoo",
        "Controller1$ BOOK Driver1 today 09:00 12:00
         Controller1< Booking 1 made: Driver1 21.12. 09:00-12:00.
         Controller1$ BOOK driver 2 21.12.2026 11.00 13.00
         Controller1< Booking 2 made: Driver2 21.12. 11:00-13:00. WARNING: overlaps Driver1 21.12. 09:00-12:00.…
         Controller1$ BOOK Driver1 today 12:00 09:00
         Controller1< REFUSED. The booking must end after it starts…
         Controller1$ BOOK Driver1 2026-12-20 09:00 12:00
         Controller1< REFUSED. That time has passed…
         Controller1$ BOOK Driver1 01/02/27 09:00 12:00
         Controller1< Not understood…BOOK Driver1 2026-12-21 09:00 12:00…
         Controller1> UNBOOK 1
         Controller1< Booking 1 removed…
         @ 09:00
         Driver1> TAKE 1910 Olli
         Driver1< P1 REQUESTED…",
    );
}

#[test]
fn a_restriction_withdraws_an_offer_and_goes_to_a_holder_for_read_back() {
    booked().play(
        "Driver1> TAKE 1910 Hinthaara
         Driver1< P1 NOT YET VALID…OK {first} HINTHAARA
         Controller1> RESTRICT washout at Haksi
         Driver1< P1: offer WITHDRAWN…
         Driver1> OK {first} Hinthaara
         Driver1< That code is used up…
         Controller1$ CONFIRM P1
         Driver1< P1 NOT YET VALID. WARNING: washout at Haksi…OK {second} HINTHAARA
         Driver1> OK {second} Hinthaara
         Driver1< P1 IN FORCE…
         Controller1> RESTRICT cattle on the line
         Driver1< P1 WARNING: cattle on the line. Reply: OK {warning}
         + 5m
         Controller1< Driver1 has not answered on P1. Call them.…
         Driver1> OK {warning}
         Driver1< P1: your read-back is recorded.
         Controller1$ LIFT
         Controller1< REFUSED. Yellow card 1: washout at Haksi. Yellow card 2: cattle on the line. Send: LIFT number",
    );
}

#[test]
fn a_revoked_permit_holds_the_line_until_it_is_given_back() {
    held().play(
        "Controller1> REVOKE P1 broken rail
         Driver1< P1 REVOKED. STOP. Controller1: broken rail. Say where you stand: BACK {p1} CLEAR AT place, or between places BACK {p1} BLOCKED and where
         Driver1> OK {p1} Hinthaara
         Driver1< P1 REVOKED…
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. P1 revoked and not yet given back by Driver1…
         + 5m
         Controller1< OVERDUE: P1 revoked…
         Driver1> BACK {p1} CLEAR AT Porvoo
         Driver2> TAKE 1931 Olli
         Driver2< P2 NOT YET VALID…
         Controller1> REVOKE P2 mistake
         Driver2< P2 CANCELLED…",
    );
}

#[test]
fn a_release_takes_two_people_and_waits_out_the_start_by_time() {
    held().play(
        "Controller1> RELEASE P1 phone lost, unit seen in the shed
         Controller1< This asks to free the line by force: P1 held by Driver1…CONFIRM {code}
         Controller1> CONFIRM {code}
         Controller1< The release of P1 needs a second person…
         Controller1$ CONFIRM P1
         Controller1< REFUSED. The release of P1 must be seconded by another person…
         Driver1$ CONFIRM P1
         Driver1< REFUSED. The release of P1 must be seconded by another person…
         Driver2> CONFIRM P1
         Driver2< Controller1 asks to free the line by force…CONFIRM {code} or…
         Driver3> TAKE 1931 Olli
         Driver3< REFUSED. P1 held by Driver1…
         Driver2> CONFIRM {code}
         Driver1< P1 ENDED 08:00 by forced release. Do not move. Controller1 and Driver2: phone lost…
         + 15m 59s
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. After a forced release nothing is offered until 08:15 has passed.
         + 1s
         Controller1$ UNIT 1910 AT Porvoo
         Driver2> TAKE 1931 Olli
         Driver2< P2 NOT YET VALID…",
    );
}

#[test]
fn one_controller_cannot_be_both_people_by_relaying() {
    let mut line = held();
    line.play("Controller1$ RELEASE P1 no answer");
    line.say("Driver2", "CONFIRM P1", Trust::Proven, Some("Controller1"));
    line.play("Driver2< REFUSED. The release of P1 must be seconded by another person…");
    line.say("Controller2", "RELEASE P1 no answer", Trust::Proven, Some("Controller1"));
    line.play(
        "Controller1$ CONFIRM P1
         Controller1< REFUSED. The release of P1 must be seconded by another person…
         + 10m
         Controller2< P1 is not released. Nobody seconded it in time.
         Driver2$ CONFIRM P1
         Driver2< REFUSED. Nothing waits for a confirmation. P1 held…",
    );
}

#[test]
fn closing_stops_new_permits_and_leaves_a_held_one() {
    held().play(
        "Controller1> CLOSE storm
         Driver1< The line is closed to new permits: storm. You still hold P1…
         Driver1> BACK {p1} CLEAR
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. The line is closed: storm.
         Controller1> OPEN
         Controller1> CONFIRM {code}
         Controller1< Olli-Porvoo is open.
         Driver2> TAKE 1931 Olli FROM Porvoo
         Driver2< P2 NOT YET VALID…
         Controller1> CLOSE storm again
         Driver2< P2 CANCELLED…",
    );
}

#[test]
fn a_suspended_site_opens_only_when_every_permit_is_accounted_for() {
    let mut line = held();
    line.input(Input::Trouble(Trouble::Doubt(say::disk_failed())));
    line.play(
        "Controller1< The site is suspended…
         Driver1> OK {p1} Hinthaara
         Driver1< REFUSED. The site is suspended…
         Controller1$ OPEN
         Controller1< REFUSED. Not accounted for: P1 held by Driver1…
         Controller1$ ACCOUNT P1
         Controller1$ OPEN
         Controller1< Olli-Porvoo is open.
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. P1 held by Driver1…",
    );
}

#[test]
fn an_offer_in_a_doubtful_record_is_treated_as_held() {
    let mut line = booked();
    line.play("Driver1> TAKE 1910 Hinthaara\nDriver1< P1 NOT YET VALID…");
    line.input(Input::Trouble(Trouble::Doubt(say::disk_failed())));
    line.play(
        "Driver1< P1 REVOKED. STOP.…
         + 1h
         Controller1$ OPEN
         Controller1< REFUSED. Not accounted for: P1 revoked…
         Driver1> BACK {code} CLEAR
         Controller1$ OPEN
         Controller1< Olli-Porvoo is open.",
    );
}
