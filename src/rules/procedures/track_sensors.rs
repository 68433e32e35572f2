//! What the sensors of sections and points mean for permits. A section that is occupied without
//! explanation blocks a permit; any other doubt is put to the controller.

use super::{sensing, setback};
use crate::rules::decision::{Check, Decision};
use crate::rules::{Permit, Phrase, say};
use crate::site::{Reading, Sensor, Watch};

/// Finds the sensors whose sections show occupied, with no permit out that would explain it.
fn strays<'a>(decision: &Decision<'a>) -> impl Iterator<Item = &'a Sensor> {
    let occupied = sensing::sensors_saying(decision, Watch::Section, Reading::Bad);
    occupied.filter(|sensor| !is_explained(decision, sensor))
}

fn is_explained(decision: &Decision, sensor: &Sensor) -> bool {
    let mut permits_out = decision.here().permits.iter().filter(|permit| permit.is_out());
    permits_out.any(|permit| {
        sensor.is_on_one_of(&permit.sections) || sensor.is_on_one_of(&permit.ties.keeps_clear)
    })
}

pub(super) fn look_for_strays(decision: &mut Decision) {
    let strays: Vec<_> = strays(decision).collect();
    for sensor in strays {
        sensing::raise_alarm(decision, sensor, say::alarm_stray(&sensor.subject, &sensor.id));
    }
}

/// Refuses a permit for a section that is occupied without explanation.
pub fn check_unoccupied(decision: &Decision, permit: &Permit) -> Check {
    if decision.site.kind(&permit.kind).is_some_and(|kind| kind.despite_occupied) {
        return Ok(());
    }
    match strays(decision).find(|sensor| sensor.is_on_one_of(&permit.sections)) {
        Some(stray) => Err(say::shows_occupied(&stray.subject, &stray.id)),
        None => Ok(()),
    }
}

/// Gives what a controller must have seen before this permit is offered.
pub fn doubts_about(decision: &Decision, permit: &Permit) -> impl Iterator<Item = Phrase> {
    decision.site.sensors.values().filter_map(|sensor| doubt(decision, sensor, permit))
}

/// A section's sensor bears on the permits for that section, and one of points on every permit.
fn doubt(decision: &Decision, sensor: &Sensor, permit: &Permit) -> Option<Phrase> {
    if !matches!(sensor.watches, Watch::Section | Watch::Points) {
        return None;
    }
    match (sensor.watches, sensing::counts_as(decision, sensor)) {
        (Watch::Section, Reading::Unknown) if sensor.is_on_one_of(&permit.sections) => {
            Some(say::section_unknown(&sensor.subject))
        }
        (Watch::Points, Reading::Bad) => Some(say::points_reversed(&sensor.subject)),
        (Watch::Points, Reading::Unknown) => Some(say::points_unknown(&sensor.subject)),
        _ => None,
    }
}

/// Puts a new doubt to the controller, for each request and offer that it bears on.
pub(super) fn doubt_arose(decision: &mut Decision, sensor: &Sensor) {
    for permit in decision.permits(|permit| !permit.is_out() && !permit.ties.relief) {
        if let Some(doubt) = doubt(decision, sensor, &permit) {
            setback::ask_controller_again(decision, &permit, doubt);
        }
    }
    if sensor.watches == Watch::Points && sensing::counts_as(decision, sensor) == Reading::Bad {
        report_reversed_points(decision, sensor);
    }
}

fn report_reversed_points(decision: &mut Decision, sensor: &Sensor) {
    // A crew that holds a permit throws points as a matter of course.
    if decision.here().permits.iter().any(Permit::is_out) {
        return;
    }
    let text = say::alarm_sensor(&sensor.id, say::points_reversed(&sensor.subject));
    sensing::raise_alarm(decision, sensor, text);
}

/// A return says that the line is clear and its points normal. The sensors may disagree.
pub fn check_return(decision: &mut Decision) {
    look_for_strays(decision);
    let reversed: Vec<_> = sensing::sensors_saying(decision, Watch::Points, Reading::Bad).collect();
    for sensor in reversed {
        report_reversed_points(decision, sensor);
    }
}
