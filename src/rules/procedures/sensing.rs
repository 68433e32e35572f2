//! What sensors do. They block, warn and alarm; none ever frees a section or lifts what a person
//! has put on.

use super::{alarm, failed_crossing, restriction, setback, status, track_sensors, wind};
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{Cause, Change, Phrase, Restriction, Sender, SensorState, say};
use crate::safety::signals::Aspect;
use crate::site::{Invalidator, Reading, Sensor, SiteId, Speed, Watch};

/// A change in what a sensor says.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Sensed {
    pub site: SiteId,
    pub sensor: String,
    pub reading: Reading,
    /// The wind in m/s, or the speed in the site's unit.
    pub figure: Option<u32>,
    /// The limit that a signal set for this speed, where that is below the sensor's own.
    pub signalled: Option<Speed>,
    /// What a signal shows.
    pub aspect: Option<Aspect>,
    /// The topic and the cause, where one sensor alone has become unknown.
    pub why: Option<String>,
}

fn state_of(decision: &Decision, sensor: &Sensor) -> SensorState {
    decision.here().sensors.get(&sensor.id).copied().unwrap_or_default()
}

/// Gives the reading that the rules go by, which may differ from the sensor's last word.
pub(super) fn counts_as(decision: &Decision, sensor: &Sensor) -> Reading {
    state_of(decision, sensor).counts_as()
}

pub(super) fn sensors_saying<'a>(
    decision: &Decision<'a>,
    watch: Watch,
    reading: Reading,
) -> impl Iterator<Item = &'a Sensor> {
    let sensors = decision.site.sensors.values();
    sensors.filter(move |sensor| sensor.watches == watch && counts_as(decision, sensor) == reading)
}

pub(super) fn raise_alarm(decision: &mut Decision, sensor: &Sensor, text: Phrase) {
    alarm::raise(decision, Cause::Sensor(sensor.id.clone()), text);
}

pub fn sense(decision: &mut Decision, sensed: Sensed) {
    let Sensed { site, sensor, reading, figure, signalled, aspect, why } = sensed;
    let Some(site) = decision.railway.site(&site) else { return };
    let Some(sensor) = site.sensor(&sensor) else { return };
    decision.site = site;

    let before = state_of(decision, sensor);
    let aspect_before = decision.here().aspects.get(&sensor.id);
    if reading != before.reading || aspect.as_ref() != aspect_before {
        let word = sensor.watches.word(reading).into();
        decision.emit(Change::Sensed { sensor: sensor.id.clone(), reading, word, figure, aspect });
    }
    if let Some(why) = why {
        let text = say::alarm_sensor_lost(&sensor.id, why);
        alarm::raise(decision, Cause::SensorLost(sensor.id.clone()), text);
    }
    if sensor.watches == Watch::Speed && reading == Reading::Bad {
        record_overspeed(
            decision,
            sensor,
            figure.map(|figure| site.speeds_in.speed(figure)),
            signalled,
        );
    }
    if counts_as(decision, sensor) != before.counts_as() {
        react(decision, sensor, figure);
    }
}

/// Makes every reading unknown, since what a sensor said before the gateway stopped is of unknown
/// age now.
pub(super) fn forget_readings(decision: &mut Decision) {
    lift_warnings_of_removed_sensors(decision);
    let site = decision.site;
    for sensor in site.sensors.values() {
        let unknown =
            Sensed { site: site.id.cloned(), sensor: sensor.id.clone(), ..Sensed::default() };
        sense(decision, unknown);
        // A sensor that was unknown already has not changed, but must have its warning too.
        let gives_warnings = matches!(sensor.watches, Watch::Crossing | Watch::Gate);
        if gives_warnings && warning_of(decision, sensor).is_none() {
            react(decision, sensor, None);
        }
    }
}

fn lift_warnings_of_removed_sensors(decision: &mut Decision) {
    let mut orphaned = Vec::new();
    for restriction in &decision.here().restrictions {
        if let Some(id) = &restriction.sensor
            && decision.site.sensor(id).is_none()
        {
            orphaned.push(restriction.number);
        }
    }
    for restriction in orphaned {
        decision.emit(Change::Lifted { restriction, by: "the configuration".into() });
    }
}

/// Does what follows from the reading that a sensor now counts as.
fn react(decision: &mut Decision, sensor: &Sensor, figure: Option<u32>) {
    match (sensor.watches, counts_as(decision, sensor)) {
        (Watch::Crossing | Watch::Gate, reading) => renew_warning(decision, sensor, reading),
        (Watch::Section, Reading::Bad) => track_sensors::look_for_strays(decision),
        (Watch::Section, Reading::Unknown) | (Watch::Points, Reading::Bad | Reading::Unknown) => {
            track_sensors::doubt_arose(decision, sensor);
        }
        (Watch::Signal, Reading::Bad) => {
            raise_alarm(decision, sensor, say::alarm_signal(&sensor.subject));
        }
        (Watch::Wind, Reading::Bad) => {
            raise_alarm(decision, sensor, say::alarm_wind(&sensor.id, figure));
            wind::look_for_short_tracks(decision);
        }
        _ => {}
    }
}

/// Finds the number of the restriction that stands and falls with this sensor.
fn warning_of(decision: &Decision, sensor: &Sensor) -> Option<u32> {
    let restrictions = &decision.here().restrictions;
    let warning = restrictions.iter().find(|it| it.sensor.as_ref() == Some(&sensor.id))?;
    Some(warning.number)
}

/// Lifts the warning of a crossing's or a gate's sensor, and puts on another unless all is well.
fn renew_warning(decision: &mut Decision, sensor: &Sensor, reading: Reading) {
    let author = sensor.as_author();
    if let Some(restriction) = warning_of(decision, sensor) {
        decision.emit(Change::Lifted { restriction, by: author.clone() });
    }
    if reading == Reading::Good {
        return;
    }
    let has_failed = reading == Reading::Bad;
    let (warning, invalidator) = if sensor.watches == Watch::Crossing {
        let warning =
            failed_crossing::crossing_warning(decision, &author, &sensor.subject, has_failed);
        (warning, Invalidator::Crossing)
    } else {
        (gate_warning(decision, sensor, has_failed), Invalidator::Gate)
    };
    let news = say::warning(warning.reason.clone());
    // The confirmations fall first, or the warning would send an offer out again on the old ones.
    setback::invalidate(decision, invalidator, &news);
    restriction::restrict(decision, Restriction { sensor: Some(sensor.id.clone()), ..warning });
    if has_failed {
        raise_alarm(decision, sensor, say::alarm_sensor(&sensor.id, news));
    }
}

fn gate_warning(decision: &Decision, sensor: &Sensor, has_tripped: bool) -> Restriction {
    let gate = &sensor.subject;
    let reason = if has_tripped { say::gate_tripped(gate) } else { say::gate_unknown(gate) };
    Restriction { reason, ..restriction::new_restriction(decision, &sensor.as_author(), "", false) }
}

fn record_overspeed(
    decision: &mut Decision,
    sensor: &Sensor,
    speed: Option<Speed>,
    signalled: Option<Speed>,
) {
    let speeds_in = decision.site.speeds_in;
    let own_limit = speeds_in.speed(sensor.limit.unwrap_or_default() as u32);
    let limit = signalled.unwrap_or(own_limit);
    let permits_out = decision.here().permits.iter().filter(|permit| permit.is_out());
    decision.emit(Change::Overspeed {
        sensor: sensor.id.clone(),
        place: sensor.subject.clone(),
        speed,
        limit,
        speeds_in,
        permits: permits_out.map(|permit| permit.number).collect(),
    });
    let time = decision.site.clock(decision.now.at);
    let permits = status::listed_permits(decision);
    let (limit, place) = (speeds_in.show(limit), &sensor.subject);
    let text = match speed {
        Some(speed) => say::alarm_overspeed(limit, place, speeds_in.show(speed), time, permits),
        None => say::alarm_too_fast(limit, place, time, permits),
    };
    raise_alarm(decision, sensor, text);
}

pub fn vet_override(decision: &Decision, id: &str, reason: &str) -> Ruling<Phrase> {
    let Some(sensor) = decision.site.sensor(id) else {
        return Err(refusal(say::rules_changed()));
    };
    let reading = counts_as(decision, sensor);
    require(reading != Reading::Good, || say::nothing_to_override(id))?;
    Ok(say::would_override(id, sensor.watches.word(reading), reason))
}

/// Sets a sensor aside until it next says something else.
pub fn override_sensor(decision: &mut Decision, sender: Sender, id: &str, reason: String) {
    let by = sender.person.name.clone();
    decision.tell(&by, say::overridden(id));
    decision.emit(Change::Overridden { sensor: id.to_owned(), by, reason });
    if let Some(sensor) = decision.site.sensor(id) {
        react(decision, sensor, None);
    }
}
