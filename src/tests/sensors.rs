//! What sensors do to permits. `id= word` is a sensor's change of state.

use super::olli_porvoo::booked;
use super::rehearsal::{Rehearsal, play};
use crate::rules::{Change, Input, Sensed, Trouble};
use crate::site::Reading;

fn watched(id: &str, watches: &str) -> Rehearsal {
    let mut line = booked();
    line.add_sensor(id, watches);
    line
}

const HOLD: &str = "
    Driver1> TAKE 1910 Hinthaara
    Driver1< …NOT YET VALID…OK {p} HINTHAARA
    Driver1> OK {p} Hinthaara
    Driver1< …IN FORCE…";

#[test]
fn occupied_with_no_permit_alarms_and_stops_offers_until_it_is_fresh_clear_or_overridden() {
    watched("det", "section:line").play(
        "Driver1> TAKE 1910 Hinthaara
         Driver1< P1 NOT YET VALID…
         det= occupied
         Controller1< The section line shows OCCUPIED with no permit…
         Driver1< P1 REFUSED. Do not move. The section line shows occupied…
         det= unknown
         Driver1> TAKE 1910 Hinthaara
         Driver1< REFUSED. The section line shows occupied…
         Controller1> OVERRIDE det line walked, detector wet
         Controller1< This sets aside sensor det, which counts as occupied…
         Controller1> CONFIRM {code}
         Driver1> TAKE 1910 Hinthaara
         Driver1< P2 NOT YET VALID…
         det= occupied
         Driver1< P2 REFUSED…",
    );
}

#[test]
fn a_sensor_never_frees_a_line_and_checks_a_clear_return() {
    watched("det", "section:line").play(HOLD).play(
        "det= occupied
         Controller1< nothing
         det= clear
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. P1 held by Driver1…
         det= occupied
         Driver1> BACK {p} CLEAR
         Driver1< P1 ENDED…
         Controller1< The section line shows OCCUPIED…
         Driver2> TAKE 1931 Olli
         Driver2< REFUSED. The section line shows occupied…
         det= clear
         Driver2> TAKE 1931 Olli FROM Porvoo
         Driver2< P2 NOT YET VALID…",
    );
}

#[test]
fn an_unknown_section_and_reversed_points_each_need_the_controller() {
    for (watches, word, note) in [
        ("section:line", "unknown", "Detection on line is unknown."),
        ("points:V001", "reversed", "Points V001 are NOT normal."),
    ] {
        watched("det", watches).play(&format!(
            "Driver1> TAKE 1910 Hinthaara
             Driver1< P1 NOT YET VALID…
             det= {word}
             Driver1< P1: offer WITHDRAWN…
             Controller1< P1: Driver1 asks for 1910 Porvoo to Hinthaara. {note} Reply…
             Controller1$ CONFIRM P1
             Driver1< P1 NOT YET VALID. {note} 1910…"
        ));
    }
}

#[test]
fn a_failed_or_unknown_crossing_is_a_warning_and_a_sensor_lifts_only_its_own() {
    watched("lights", "crossing:Saksalan paikallistie").play(HOLD).play(
        "lights= unknown
         Driver1< P1 WARNING: crossing Saksalan paikallistie may have failed: stop and flag. Reply: OK {code}
         lights= failed
         Driver1< P1 WARNING: crossing Saksalan paikallistie has failed…
         Controller1< Sensor lights: WARNING…
         Controller1$ LIFT
         Controller1< REFUSED…OVERRIDE lights reason
         Driver1> FAILED Saksalan
         lights= ok
         Driver2> STATUS
         Driver2< …Hinthaara. Warning 3: crossing Saksalan paikallistie has failed: stop and flag.",
    );
}

#[test]
fn a_tripped_gate_fells_the_supervisors_confirmation() {
    let mut line = play("maardu", "");
    line.add_sensor("gate", "gate:North");
    line.play(
        "Leader1> TAKE 2001 Terminal TRACK 1
         Supervisor1> CONFIRM {code} 1 2 3 4 5 6
         Carrier1> CONFIRM {code}
         DutyOfficer1> CONFIRM {code}
         Leader1< P1 NOT YET VALID…
         gate= tripped
         Leader1< P1: offer WITHDRAWN…
         Carrier1< P1 must be confirmed again…
         Supervisor1< P1: Leader1 asks…WARNING: gate North has tripped…",
    );
}

#[test]
fn an_overspeed_is_on_record_and_before_the_controller_at_once() {
    let mut line = watched("radar", "speed:Ratakatu");
    line.play(HOLD);
    let sensed = Sensed {
        site: "olli-porvoo".into(),
        sensor: "radar".into(),
        reading: Reading::Bad,
        figure: Some(47),
        ..Sensed::default()
    };
    line.input(Input::Sensed(vec![sensed]));
    line.play("Controller1< OVERSPEED. Limit 30 km/h at Ratakatu, measured 47 km/h at 08:00. P1 held by Driver1…");
    let is_incident = |change: &Change| matches!(change, Change::Overspeed { speed: Some(speed), permits, .. } if speed.kmh() == 47 && permits.len() == 1);
    assert!(line.history.iter().any(|(event, _)| is_incident(&event.change)));
}

#[test]
fn after_a_restart_no_reading_is_fresh_and_what_blocked_still_blocks() {
    let mut line = watched("det", "section:line");
    line.add_sensor("lights", "crossing:Haksi");
    line.play("det= occupied").input(Input::Trouble(Trouble::Started));
    line.play(
        "Driver1> TAKE 1910 Hinthaara
         Driver1< REFUSED. The section line shows occupied…
         Driver1> STATUS
         Driver1< …crossing Haksi may have failed…",
    );
}

#[test]
fn warnings_that_no_controller_put_on_leave_room_for_theirs() {
    let mut line = booked();
    for at in 0..16 {
        line.add_sensor(&format!("gate{at}"), &format!("gate:G{at}"));
        let crossing = line.railway.sites[0].crossings[at].name.to_string();
        line.play(&format!("gate{at}= unknown\nDriver1> FAILED {crossing}"));
    }
    for _ in 0..16 {
        line.play("Controller1$ RESTRICT washout\nController1< Yellow card…");
    }
    line.play("Controller1$ WARN ice\nController1< REFUSED. Too many restrictions…");
}

#[test]
fn an_override_acts_on_the_very_sensor_that_it_names() {
    let mut line = watched("axle-1", "section:line");
    line.add_sensor("axle-1-2", "section:line");
    line.play(
        "axle-1= occupied
         axle-1-2= occupied
         Controller1> OVERRIDE axle-1-2 broken
         Controller1< This sets aside sensor axle-1-2, which…Reason: broken.…
         Controller1> OVERRIDE axle-1 2 wires cut
         Controller1< This sets aside sensor axle-1, which…Reason: 2 wires cut.…
         Controller1> OVERRIDE axle-1-3 broken
         Controller1< Not understood…
         Controller1> OVERRIDE axle-12 broken
         Controller1< Not understood…",
    );
}
