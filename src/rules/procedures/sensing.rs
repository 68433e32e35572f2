//! What sensors do. They block, warn and alarm; none ever frees a section or lifts what a person
//! has put on.

use super::{alarm, confirmation, restriction, securing, status};
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{Cause, Change, Permit, Phrase, Restriction, Sender, SensorState, say};
use crate::safety::signals::Aspect;
use crate::site::{Invalidator, Reading, Sensor, SiteId, Speed, Watch};

/// A change in what a sensor says.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Sensed {
    pub site: SiteId,
    pub sensor: String,
    pub reading: Reading,
    /// In m/s or km/h.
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

pub fn sense(
    decision: &mut Decision,
    Sensed { site, sensor, reading, figure, signalled, aspect, why }: Sensed,
) {
    let Some(site) = decision.railway.site(&site) else { return };
    let Some(sensor) = site.sensor(&sensor) else { return };
    decision.site = site;
    let before = state_of(decision, sensor).counts_as();
    let shown = decision.here().aspects.get(&sensor.id);
    if state_of(decision, sensor).reading != reading || shown != aspect.as_ref() {
        decision.emit(Change::Sensed {
            sensor: sensor.id.clone(),
            reading,
            word: sensor.watches.word(reading).into(),
            figure,
            aspect,
        });
    }
    if let Some(why) = why {
        alarm::raise(
            decision,
            Cause::SensorLost(sensor.id.clone()),
            say::alarm_sensor_lost(&sensor.id, why),
        );
    }
    if sensor.watches == Watch::Speed && reading == Reading::Bad {
        overspeed(decision, sensor, figure.map(Speed::from_kmh), signalled);
    }
    if state_of(decision, sensor).counts_as() != before {
        react(decision, sensor, figure);
    }
}

/// Whatever a sensor said before the gateway stopped is of unknown age now.
pub fn forget_readings(decision: &mut Decision) {
    let site = decision.site;
    let is_gone = |restriction: &&Restriction| {
        restriction.sensor.as_ref().is_some_and(|id| site.sensor(id).is_none())
    };
    for restriction in
        decision.here().restrictions.iter().filter(is_gone).map(|r| r.number).collect::<Vec<_>>()
    {
        decision.emit(Change::Lifted { restriction, by: "the configuration".into() });
    }
    for sensor in site.sensors.values() {
        sense(
            decision,
            Sensed { site: site.id.cloned(), sensor: sensor.id.clone(), ..Sensed::default() },
        );
        if matches!(sensor.watches, Watch::Crossing | Watch::Gate)
            && warning_of(decision, sensor).is_none()
        {
            react(decision, sensor, None);
        }
    }
}

fn react(decision: &mut Decision, sensor: &Sensor, figure: Option<u32>) {
    match (sensor.watches, state_of(decision, sensor).counts_as()) {
        (Watch::Crossing | Watch::Gate, reading) => warn_of(decision, sensor, reading),
        (Watch::Section, Reading::Bad) => look_for_strays(decision),
        (Watch::Section | Watch::Points, Reading::Bad | Reading::Unknown) => {
            doubt_arose(decision, sensor)
        }
        (Watch::Signal, Reading::Bad) => {
            alarm::raise(
                decision,
                Cause::Sensor(sensor.id.clone()),
                say::alarm_signal(&sensor.subject),
            );
        }
        (Watch::Wind, Reading::Bad) => {
            alarm::raise(
                decision,
                Cause::Sensor(sensor.id.clone()),
                say::alarm_wind(&sensor.id, figure),
            );
            securing::look_for_short_tracks(decision);
        }
        _ => {}
    }
}

fn warning_of(decision: &Decision, sensor: &Sensor) -> Option<u32> {
    decision
        .here()
        .restrictions
        .iter()
        .find(|r| r.sensor.as_ref() == Some(&sensor.id))
        .map(|r| r.number)
}

fn warn_of(decision: &mut Decision, sensor: &Sensor, reading: Reading) {
    if let Some(restriction) = warning_of(decision, sensor) {
        decision.emit(Change::Lifted { restriction, by: sensor.as_author() });
    }
    let is_known = reading == Reading::Bad;
    let (warning, invalidator) = match sensor.watches {
        _ if reading == Reading::Good => return,
        Watch::Crossing => (
            restriction::crossing_warning(decision, &sensor.as_author(), &sensor.subject, is_known),
            Invalidator::Crossing,
        ),
        _ => {
            let reason = if is_known {
                say::gate_tripped(&sensor.subject)
            } else {
                say::gate_unknown(&sensor.subject)
            };
            (
                Restriction {
                    reason,
                    ..restriction::new_restriction(decision, &sensor.as_author(), "", false)
                },
                Invalidator::Gate,
            )
        }
    };
    let news = say::warning(warning.reason.clone());
    // Before the warning, which would send an offer out again on the old confirmations.
    confirmation::invalidate(decision, invalidator, &news);
    restriction::restrict(decision, Restriction { sensor: Some(sensor.id.clone()), ..warning });
    if is_known {
        alarm::raise(
            decision,
            Cause::Sensor(sensor.id.clone()),
            say::alarm_sensor(&sensor.id, news),
        );
    }
}

pub fn sensors_saying<'a, 'd>(
    decision: &'d Decision<'a>,
    watch: Watch,
    reading: Reading,
) -> impl Iterator<Item = &'a Sensor> + use<'a, 'd> {
    decision.site.sensors.values().filter(move |sensor| {
        sensor.watches == watch && state_of(decision, sensor).counts_as() == reading
    })
}

/// Sections that show occupied with no permit out that would explain it.
fn strays<'a, 'd>(decision: &'d Decision<'a>) -> impl Iterator<Item = &'a Sensor> + use<'a, 'd> {
    let is_explained = |sensor: &Sensor| {
        decision.here().permits.iter().any(|p| {
            p.is_out()
                && (sensor.is_on_one_of(&p.sections) || sensor.is_on_one_of(&p.ties.keeps_clear))
        })
    };
    sensors_saying(decision, Watch::Section, Reading::Bad)
        .filter(move |sensor| !is_explained(sensor))
}

pub fn look_for_strays(decision: &mut Decision) {
    for sensor in strays(decision).collect::<Vec<_>>() {
        alarm::raise(
            decision,
            Cause::Sensor(sensor.id.clone()),
            say::alarm_stray(&sensor.subject, &sensor.id),
        );
    }
}

pub fn occupation(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    if decision.site.kind(&permit.kind).is_some_and(|kind| kind.despite_occupied) {
        return None;
    }
    let stray = strays(decision).find(|sensor| sensor.is_on_one_of(&permit.sections))?;
    Some(say::shows_occupied(&stray.subject, &stray.id))
}

/// What a controller must have seen before this permit is offered.
pub fn doubts_about(decision: &Decision, permit: &Permit) -> impl Iterator<Item = Phrase> {
    decision.site.sensors.values().filter_map(|sensor| doubt(decision, sensor, permit))
}

fn doubt(decision: &Decision, sensor: &Sensor, permit: &Permit) -> Option<Phrase> {
    let reading = || state_of(decision, sensor).counts_as();
    match sensor.watches {
        Watch::Section
            if reading() == Reading::Unknown && sensor.is_on_one_of(&permit.sections) =>
        {
            Some(say::section_unknown(&sensor.subject))
        }
        Watch::Points if reading() == Reading::Bad => Some(say::points_reversed(&sensor.subject)),
        Watch::Points if reading() == Reading::Unknown => {
            Some(say::points_unknown(&sensor.subject))
        }
        _ => None,
    }
}

fn doubt_arose(decision: &mut Decision, sensor: &Sensor) {
    for permit in decision.permits(|permit| !permit.is_out() && !permit.ties.relief) {
        if let Some(doubt) = doubt(decision, sensor, &permit) {
            confirmation::ask_controller_again(decision, &permit, doubt);
        }
    }
    look_at_points(decision, sensor);
}

/// A crew that holds a permit throws points as a matter of course.
fn look_at_points(decision: &mut Decision, sensor: &Sensor) {
    let is_reversed =
        sensor.watches == Watch::Points && state_of(decision, sensor).counts_as() == Reading::Bad;
    if is_reversed && !decision.here().permits.iter().any(Permit::is_out) {
        alarm::raise(
            decision,
            Cause::Sensor(sensor.id.clone()),
            say::alarm_sensor(&sensor.id, say::points_reversed(&sensor.subject)),
        );
    }
}

/// A return says that the line is clear and its points normal. The sensors may disagree.
pub fn check_return(decision: &mut Decision) {
    look_for_strays(decision);
    for sensor in sensors_saying(decision, Watch::Points, Reading::Bad).collect::<Vec<_>>() {
        look_at_points(decision, sensor);
    }
}

fn overspeed(
    decision: &mut Decision,
    sensor: &Sensor,
    speed: Option<Speed>,
    signalled: Option<Speed>,
) {
    let out = decision.permits(Permit::is_out);
    let limit = signalled.unwrap_or(Speed::from_kmh(sensor.limit.unwrap_or_default() as u32));
    let permits = out.iter().map(|permit| permit.number).collect();
    decision.emit(Change::Overspeed {
        sensor: sensor.id.clone(),
        place: sensor.subject.clone(),
        speed,
        limit,
        permits,
    });
    let text = say::alarm_overspeed(
        limit,
        &sensor.subject,
        speed,
        decision.site.clock(decision.now.at),
        status::listed_permits(decision),
    );
    alarm::raise(decision, Cause::Sensor(sensor.id.clone()), text);
}

pub fn vet_override(decision: &Decision, id: &str, reason: &str) -> Ruling<Phrase> {
    let sensor = decision.site.sensor(id).ok_or_else(|| refusal(say::rules_changed()))?;
    let reading = state_of(decision, sensor).counts_as();
    require(reading != Reading::Good, || say::nothing_to_override(id))?;
    Ok(say::would_override(id, sensor.watches.word(reading), reason))
}

/// It lasts until the sensor next says something else.
pub fn override_sensor(decision: &mut Decision, sender: Sender, id: &str, reason: String) {
    let by = sender.person.name.clone();
    decision.tell(&by, say::overridden(id));
    decision.emit(Change::Overridden { sensor: id.to_owned(), by, reason });
    if let Some(sensor) = decision.site.sensor(id) {
        react(decision, sensor, None);
    }
}
