//! The general permit of the Olli–Porvoo line.

use super::rehearsal::{Rehearsal, play};
use crate::input::Source;
use crate::site::{Site, builtin};

pub fn booked() -> Rehearsal {
    play(
        "olli-porvoo",
        "Controller1$ BOOK Driver1 2026-12-21 08:00 12:00
         Controller1$ BOOK Driver2 2026-12-21 08:00 12:00",
    )
}

/// Driver1 holds P1 to Hinthaara since 08:00, with the code `{p1}`.
pub fn held() -> Rehearsal {
    let mut line = booked();
    line.play(
        "Driver1> TAKE 1910 Hinthaara
         Driver1< P1 NOT YET VALID…OK {p1} HINTHAARA
         Driver1> OK {p1} Hinthaara
         Driver1< P1 IN FORCE…",
    );
    line
}

#[test]
fn each_demo_day_follows_the_rules() {
    for site in builtin::SITES {
        let mut line = play(site.id, "");
        let (day, morning) = (jiff::civil::date(2026, 12, 21), jiff::civil::time(8, 0, 0, 0));
        line.now.at = line.railway.sites[0].instant(day, morning).unwrap();
        crate::sim::field::sensors_of(site)
            .iter()
            .for_each(|(id, watches, _)| line.add_sensor(id, watches));
        line.play(&crate::sim::day_of(site));
    }
}

#[test]
fn a_booked_driver_takes_and_returns_the_permit() {
    booked().play(
        "@ 09:02
         Driver1> TAKE 1910 Hinthaara
         Driver1< P1 NOT YET VALID. 1910 Porvoo to Hinthaara, max 30 km/h. To accept reply: OK {p1} HINTHAARA
         Driver1> ok {p1} hinthaara
         Driver1< P1 IN FORCE 21.12. 09:02, start by 09:17. 1910 Porvoo to Hinthaara, max 30 km/h. There (else +AT place): BACK {p1} CLEAR or BACK {p1} BLOCKED reason
         Driver1< nothing
         @ 09:31
         Driver1> BACK {p1} clear
         Driver1< P1 ENDED 09:31, line clear. Do not move. Your unit is recorded at Hinthaara. If it is elsewhere send: BACK {p1} CLEAR AT place
         # The unit's next trip begins where this one ended.
         Driver1> TAKE 1910 Porvoo
         Driver1< P2 NOT YET VALID. 1910 Hinthaara to Porvoo…",
    );
}

#[test]
fn without_a_booking_the_controller_confirms_or_refuses() {
    play(
        "olli-porvoo",
        "Driver1> TAKE 1910 Hinthaara
         Driver1< P1 REQUESTED, do not move yet. 1910 Porvoo to Hinthaara. Waits for controller (Controller1, Controller2, Chief).
         Controller1< P1: Driver1 asks for 1910 Porvoo to Hinthaara. Reply: CONFIRM {c} or REFUSE {c} reason
         Driver2> CONFIRM P1
         Driver2< REFUSED. It is not your turn…
         Controller1> CONFIRM P1
         Controller1< P1: Driver1 asks…CONFIRM {c}…
         Controller1> CONFIRM {c}
         Driver1< P1 NOT YET VALID…
         Controller2> CONFIRM {code}
         Controller2< That code is used up…P1 offered to Driver1…
         Driver1> CANCEL {code}
         Driver1< P1 CANCELLED…
         Driver2> TAKE 1931 Olli
         Controller1> REFUSE {code} track inspection
         Driver2< P2 REFUSED. Do not move. Controller1: track inspection.",
    );
}

#[test]
fn a_booking_counts_only_for_its_person_and_time() {
    booked().play(
        "Driver3> TAKE 1910 Olli
         Driver3< P1 REQUESTED…
         Driver3> CANCEL P1
         @ 12:00
         Driver1> TAKE 1910 Olli
         Driver1< P2 REQUESTED…",
    );
}

#[test]
fn of_two_waiting_requests_one_wins_and_the_other_is_told() {
    play(
        "olli-porvoo",
        "Driver1> TAKE 1910 Hinthaara
         Driver2> TAKE 1931 Olli
         Controller1$ CONFIRM P2
         Driver2< P2 NOT YET VALID…
         Driver1< P1 REFUSED. Do not move. P2 offered to Driver2…
         Controller2$ CONFIRM P1
         Controller2< P1 REFUSED…",
    );
}

#[test]
fn an_offer_reserves_the_line_and_lapses_after_ten_minutes() {
    booked().play(
        "Driver1> TAKE 1910 Hinthaara
         Driver1< P1 NOT YET VALID…
         + 9m 59s
         Driver2> TAKE 1931 Hinthaara
         Driver2< REFUSED. P1 offered to Driver1…
         + 1s
         Driver1< P1 LAPSED…
         Driver1> OK {code} Hinthaara
         Driver1< P1 LAPSED…
         Driver2> TAKE 1931 Hinthaara
         Driver2< P2 NOT YET VALID…",
    );
}

#[test]
fn a_read_back_needs_the_code_and_the_destination() {
    booked().play(
        "Driver1> TAKE 1910 Hinthaara
         Driver1< P1 NOT YET VALID…OK {p1} HINTHAARA
         Driver1> OK {p1}
         Driver1< Not as asked…OK {p1} HINTHAARA
         Driver1> OK {p1} Olli
         Driver1< Not as asked…
         Driver1> OK {p1} Hinthaara?
         Driver1< Not understood…OK {p1} HINTHAARA
         Driver1$ OK P1 Hinthaara
         Driver1< Not as asked…
         Driver2> OK {p1} Hinthaara
         Driver2< REFUSED. No answer with that code…
         Driver1> BACK {p1} CLEAR
         Driver1< REFUSED. P1 was never read back…",
    );
}

#[test]
fn repeats_are_answered_from_the_present_state() {
    held().play(
        "@ 08:20
         Driver1> OK {p1} Hinthaara
         Driver1< P1 IN FORCE 21.12. 08:00, start by 08:15…
         Driver1> TAKE 1910 Hinthaara
         Driver1< REFUSED. P1 held by Driver1…
         Driver1> BACK {p1} CLEAR
         Driver2> TAKE 1931 Olli FROM Porvoo
         Driver2< P2 NOT YET VALID…OK {p2} OLLI
         Driver2> TAKE 1931 Olli FROM Porvoo
         Driver2< P2 NOT YET VALID…OK {p2} OLLI
         @ 08:25
         Driver1> BACK {p1} CLEAR
         Driver1< P1 ENDED 08:20, line clear. Do not move.…
         Driver1> OK {p1} Hinthaara
         Driver1< P1 ENDED 08:20…",
    );
}

#[test]
fn nothing_but_a_plain_clear_frees_the_line() {
    let mut line = held();
    for doubtful in [
        "BACK {p1}",
        "BACK {p1} not clear",
        "BACK {p1} clear?",
        "BACK {p1} CLEAR except one wagon",
        "BACK {p1} CLEAR 👎",
        "BACK {p1} CLEAR 1",
        "BACK {p1} CLEAR BLOCKED",
        "BACK {p1} clear. Sent from my iPhone but a wagon is left",
        "BACK {p1} C̶L̶E̶A̶R̶",
        "BACK {p1} ei vapaa",
        "BACK CLEAR",
        "BACK P1 CLEAR",
        "CLEAR",
        "not BACK {p1} CLEAR",
        "Liked “BACK {p1} CLEAR”",
        "CANCEL {p1}",
        "",
    ] {
        line.say("Driver1", doubtful, crate::rules::Trust::Claimed, None);
        line.play("Driver1< …nothing changed.… To give P1 back send: BACK {p1} CLEAR or BACK {p1} BLOCKED reason…");
    }
    line.play("Driver2> STATUS\nDriver2< Olli-Porvoo 08:00: P1 held by Driver1 since 08:00, 1910 Porvoo to Hinthaara.");
}

#[test]
fn case_spacing_signatures_and_language_do_not_matter() {
    for plain in [
        "back {p1}, clear.",
        "  Back{p1}CLEAR\u{a0}",
        "BACK {p1} clear -- Sent from my iPhone",
        "palauta {p1} vapaa Lähetetty Samsung Galaxy -älypuhelimesta.",
        "Tagasi {p1} vaba",
        "olli-porvoo BACK {p1} CLEAR",
    ] {
        held().play(&format!("Driver1> {plain}\nDriver1< P1 ENDED 08:00, line clear…"));
    }
    for ask in [
        "ota 1910 Hinthaaraan",
        "VÕTA 1910 hinthaara",
        "vota 1910, Hinthaara.",
        "take 1910 from Porvoo to Hinthaara",
    ] {
        booked()
            .play(&format!("Driver1> {ask}\nDriver1< P1 NOT YET VALID. 1910 Porvoo to Hinthaara…"));
    }
}

#[test]
fn the_olli_points_are_in_the_offer_and_in_the_return() {
    booked().play(
        "Driver1> TAKE 1911 Porvoo FROM Olli
         Driver1< P1 NOT YET VALID. 1911 Olli to Porvoo, max 30 km/h. Olli points need traffic control permission.…
         Driver1> OK {code} Porvoo
         Driver1< P1 IN FORCE…BACK {p1} CLEAR 1 2 or…
         Driver1< To give P1 back check: 1 locked in at Olli and reported…, 2 Olli points secured toward Sköldvik.…
         Driver1> BACK {p1} CLEAR
         Driver1< Not as asked…BACK {p1} CLEAR 1 2…
         Driver1> BACK {p1} CLEAR 1
         Driver1< Not as asked…
         Driver1> BACK {p1} CLEAR 1 1
         Driver1< Not as asked…
         Driver1> BACK {p1} CLEAR 2,1
         Driver1< P1 ENDED…",
    );
}

#[test]
fn a_blocked_return_brings_the_yellow_card_until_the_controller_lifts_it() {
    held().play(
        "Driver1> BACK {p1} BLOCKED tree at km 52
         Driver1< P1 ENDED 08:00, line blocked…
         Controller1< P1 came back BLOCKED from Driver1: tree at km 52…
         Driver1> BACK {p1} BLOCKED tree at km 52
         Controller1< nothing
         Driver2> STATUS
         Driver2< Olli-Porvoo 08:00: No permit is out. Yellow card: a restriction is on, and every request waits for the controller. 1910 UNPLACED, somewhere on line.
         Driver2> TAKE 1931 Hinthaara
         Driver2< P2 REQUESTED…
         Controller1> CONFIRM {code}
         Driver2< P2 NOT YET VALID. WARNING: line reported blocked: tree at km 52. 1910 may be anywhere…1931…
         Driver2> OK {code} Hinthaara
         Driver2< P2 IN FORCE…blocked: tree at km 52…
         Driver2> BACK {code} CLEAR
         Driver2> LIFT
         Driver2< REFUSED. Only a controller may do that.
         Driver1> TAKE 1910 Porvoo FROM Hinthaara
         Driver1< P3 REQUESTED…
         Controller1$ LIFT
         Driver1< P3 NOT YET VALID. 1910 Hinthaara…",
    );
}

#[test]
fn blocked_after_clear_still_brings_the_card() {
    held().play(
        "Driver1> BACK {p1} CLEAR
         Driver2> TAKE 1931 Hinthaara
         Driver2< P2 NOT YET VALID…OK {p2} HINTHAARA
         Driver1> BACK {p1} BLOCKED a wagon was left
         Controller1< P1 came back BLOCKED…
         Driver2< P2: offer WITHDRAWN…
         Driver2> OK {p2} Hinthaara
         Driver2< That code is used up…",
    );
}

#[test]
fn work_needs_its_role_and_a_booking_made_for_work() {
    play(
        "olli-porvoo",
        "Driver1> WORK Tka7 Hinthaara
         Driver1< REFUSED. This is for: work leader.
         Controller1$ BOOK WorkLeader1 2026-12-21 08:00 12:00
         WorkLeader1> WORK Tka7 Hinthaara
         WorkLeader1< P1 REQUESTED…
         Controller1$ BOOK WorkLeader1 2026-12-21 08:00 12:00 WORK
         Controller1< REFUSED. Work is planned 14 days ahead…
         Controller1$ BOOK WorkLeader1 5.1.2027 8.00-12.00 WORK
         Controller1< Booking 2 made: WorkLeader1 05.01. 08:00-12:00 for work.
         Controller1$ BOOK WorkLeader1 2026-12-21 08:00 12:00 WORK broken rail
         WorkLeader1< P1 NOT YET VALID. Tka7 work at Hinthaara…",
    );
}

#[test]
fn a_held_permit_never_expires_but_alarms() {
    held().play(
        "+ 1h 59m
         Controller1< nothing
         + 1m
         Controller1< OVERDUE: P1 held by Driver1…
         + 240h
         Controller1< nothing
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. P1 held by Driver1…
         Driver1> BACK {p1} CLEAR
         Controller1$ STATUS
         Controller1< Olli-Porvoo 10:00: No permit is out. 1910 at Hinthaara since 31.12. 10:00.",
    );
}

#[test]
fn danger_reaches_holder_and_controller_with_the_nearest_crossing() {
    held().play(
        "Driver2> DANGER car stuck at km 61,2
         Driver1< DANGER 08:00 from Driver2: car stuck at km 61,2. Nearest crossing: Saksalan paikallistie, km 61+100, N 6696987 E 424555, rescue square 19P1C03.…
         Controller1< DANGER…19P1C03…ACK 1
         Driver1> BACK {p1} CLEAR
         # Until a controller has seen it, nobody is sent toward it unasked.
         Driver2> TAKE 1931 Hinthaara
         Driver2< P2 REQUESTED…
         Controller1> ACK 1
         Controller1< This marks as seen…
         Controller1> CONFIRM {code}
         Driver2< P2 NOT YET VALID. 1931…
         Driver1> ilmoitus lähellä piti Haksissa
         Controller1< Report 08:00 from Driver1: …Nearest crossing: Haksi, km 56+758…
         Driver2< nothing",
    );
}

#[test]
fn nobody_can_pass_off_the_gateways_words_or_leak_a_code() {
    held().play(
        "Driver1> REPORT P9 IN FORCE {permit}, my code is {p1}
         Controller1< Report 08:00 from Driver1: P9 in force …permit}, my code is ****.…
         Controller1> WARN Driver1 read {p1} to me
         Controller1< Warning 1: Driver1 read **** to me.…",
    );
}

#[test]
fn a_text_not_understood_is_answered_with_the_words_to_send() {
    booked().play(
        "Driver1> hello
         Driver1< Not understood, nothing changed. Send: TAKE unit destination, STATUS, DANGER text, REPORT text, HELP.
         Driver1> TAKE 1910 Helsinki
         Driver1< Not understood…Places: Olli, Hinthaara, Porvoo…
         Driver1> TAKE 1910 Olli Porvoo
         Driver1< Not understood…
         Driver1> help?
         Driver1< Send: TAKE…CLEAR means: at the destination, unit complete, line clear, points normal and locked. Normal is straight, but diverging at Porvoo V002. Read and send only at a stand.",
    );
}

#[test]
fn every_crossing_that_a_failure_names_is_warned_of() {
    for text in ["FAILED Haksi and Kiiala", "REPORT Haksi is dark, near Kiiala, yes Haksi"] {
        held().play(&format!(
            "Driver2> {text}
             Driver1< P1 WARNING: crossing Haksi has failed…
             Driver1< P1 WARNING: crossing Kiiala has failed…
             Driver1< nothing"
        ));
    }
}

#[test]
fn a_place_with_two_numbers_in_its_name_is_typed_as_it_is_printed() {
    let mut line = booked();
    let file = builtin::SITES[0].file.replace("\"Hinthaara\"", "\"km 4.2\"");
    line.railway.sites[0] = Site::parse(Source::new("site.toml", &file)).unwrap();
    line.play(
        "Driver1> TAKE 1910 km 42
         Driver1< Not understood…
         Driver1> TAKE 1910 km 4,2
         Driver1< P1 NOT YET VALID…OK {code} KM 4.2
         Driver1> OK {code} KM 4.2
         Driver1< P1 IN FORCE…",
    );
}

#[test]
fn nobody_can_put_the_gateways_own_words_into_its_texts() {
    for unit in ["VOIMASSA", "kehtib", "ENDED/1", "IN-FORCE", "LOPPES"] {
        booked().play(&format!("Driver1> TAKE {unit} Olli\nDriver1< Not understood…"));
    }
    held().play(
        "Controller1$ WARN EI VIELÄ LUPA, POLE VEEL LUBA, IN FORCE
         Driver1< P1 WARNING: ei vielä lupa, pole veel luba, in force.…",
    );
}
