//! What sensors do. They block, warn and alarm; none ever frees a section or lifts what a person
//! has put on.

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

impl<'a> Decision<'a> {
    fn state_of(&self, sensor: &Sensor) -> SensorState {
        self.here().sensors.get(&sensor.id).copied().unwrap_or_default()
    }

    pub(in crate::rules) fn sense(
        &mut self,
        Sensed { site, sensor, reading, figure, signalled, aspect, why }: Sensed,
    ) {
        let Some(site) = self.railway.site(&site) else { return };
        let Some(sensor) = site.sensor(&sensor) else { return };
        self.site = site;
        let before = self.state_of(sensor).counts_as();
        let shown = self.here().aspects.get(&sensor.id);
        if self.state_of(sensor).reading != reading || shown != aspect.as_ref() {
            self.emit(Change::Sensed {
                sensor: sensor.id.clone(),
                reading,
                word: sensor.watches.word(reading).into(),
                figure,
                aspect,
            });
        }
        if let Some(why) = why {
            self.raise(
                Cause::SensorLost(sensor.id.clone()),
                say::alarm_sensor_lost(&sensor.id, why),
            );
        }
        if sensor.watches == Watch::Speed && reading == Reading::Bad {
            self.overspeed(sensor, figure.map(Speed::from_kmh), signalled);
        }
        if self.state_of(sensor).counts_as() != before {
            self.react(sensor, figure);
        }
    }

    /// Whatever a sensor said before the gateway stopped is of unknown age now.
    pub(super) fn forget_readings(&mut self) {
        let site = self.site;
        let is_gone = |restriction: &&Restriction| {
            restriction.sensor.as_ref().is_some_and(|id| site.sensor(id).is_none())
        };
        for restriction in
            self.here().restrictions.iter().filter(is_gone).map(|r| r.number).collect::<Vec<_>>()
        {
            self.emit(Change::Lifted { restriction, by: "the configuration".into() });
        }
        for sensor in site.sensors.values() {
            self.sense(Sensed {
                site: site.id.cloned(),
                sensor: sensor.id.clone(),
                ..Sensed::default()
            });
            if matches!(sensor.watches, Watch::Crossing | Watch::Gate)
                && self.warning_of(sensor).is_none()
            {
                self.react(sensor, None);
            }
        }
    }

    fn react(&mut self, sensor: &Sensor, figure: Option<u32>) {
        match (sensor.watches, self.state_of(sensor).counts_as()) {
            (Watch::Crossing | Watch::Gate, reading) => self.warn_of(sensor, reading),
            (Watch::Section, Reading::Bad) => self.look_for_strays(),
            (Watch::Section | Watch::Points, Reading::Bad | Reading::Unknown) => {
                self.doubt_arose(sensor)
            }
            (Watch::Signal, Reading::Bad) => {
                self.raise(Cause::Sensor(sensor.id.clone()), say::alarm_signal(&sensor.subject));
            }
            (Watch::Wind, Reading::Bad) => {
                self.raise(Cause::Sensor(sensor.id.clone()), say::alarm_wind(&sensor.id, figure));
                self.look_for_short_tracks();
            }
            _ => {}
        }
    }

    fn warning_of(&self, sensor: &Sensor) -> Option<u32> {
        self.here()
            .restrictions
            .iter()
            .find(|r| r.sensor.as_ref() == Some(&sensor.id))
            .map(|r| r.number)
    }

    fn warn_of(&mut self, sensor: &Sensor, reading: Reading) {
        if let Some(restriction) = self.warning_of(sensor) {
            self.emit(Change::Lifted { restriction, by: sensor.as_author() });
        }
        let is_known = reading == Reading::Bad;
        let (warning, invalidator) = match sensor.watches {
            _ if reading == Reading::Good => return,
            Watch::Crossing => (
                self.crossing_warning(&sensor.as_author(), &sensor.subject, is_known),
                Invalidator::Crossing,
            ),
            _ => {
                let reason = if is_known {
                    say::gate_tripped(&sensor.subject)
                } else {
                    say::gate_unknown(&sensor.subject)
                };
                (
                    Restriction { reason, ..self.new_restriction(&sensor.as_author(), "", false) },
                    Invalidator::Gate,
                )
            }
        };
        let news = say::warning(warning.reason.clone());
        // Before the warning, which would send an offer out again on the old confirmations.
        self.invalidate(invalidator, &news);
        self.restrict(Restriction { sensor: Some(sensor.id.clone()), ..warning });
        if is_known {
            self.raise(Cause::Sensor(sensor.id.clone()), say::alarm_sensor(&sensor.id, news));
        }
    }

    pub(super) fn sensors_saying(
        &self,
        watch: Watch,
        reading: Reading,
    ) -> impl Iterator<Item = &'a Sensor> + use<'a, '_> {
        self.site.sensors.values().filter(move |sensor| {
            sensor.watches == watch && self.state_of(sensor).counts_as() == reading
        })
    }

    /// Sections that show occupied with no permit out that would explain it.
    fn strays(&self) -> impl Iterator<Item = &'a Sensor> + use<'a, '_> {
        let is_explained = |sensor: &Sensor| {
            self.here().permits.iter().any(|p| {
                p.is_out()
                    && (sensor.is_on_one_of(&p.sections)
                        || sensor.is_on_one_of(&p.ties.keeps_clear))
            })
        };
        self.sensors_saying(Watch::Section, Reading::Bad)
            .filter(move |sensor| !is_explained(sensor))
    }

    pub(super) fn look_for_strays(&mut self) {
        for sensor in self.strays().collect::<Vec<_>>() {
            self.raise(
                Cause::Sensor(sensor.id.clone()),
                say::alarm_stray(&sensor.subject, &sensor.id),
            );
        }
    }

    pub(super) fn occupation(&self, permit: &Permit) -> Option<Phrase> {
        if self.site.kind(&permit.kind).is_some_and(|kind| kind.despite_occupied) {
            return None;
        }
        let stray = self.strays().find(|sensor| sensor.is_on_one_of(&permit.sections))?;
        Some(say::shows_occupied(&stray.subject, &stray.id))
    }

    /// What a controller must have seen before this permit is offered.
    pub(in crate::rules) fn doubts(&self, permit: &Permit) -> impl Iterator<Item = Phrase> {
        self.site.sensors.values().filter_map(|sensor| self.doubt(sensor, permit))
    }

    fn doubt(&self, sensor: &Sensor, permit: &Permit) -> Option<Phrase> {
        let reading = || self.state_of(sensor).counts_as();
        match sensor.watches {
            Watch::Section
                if reading() == Reading::Unknown && sensor.is_on_one_of(&permit.sections) =>
            {
                Some(say::section_unknown(&sensor.subject))
            }
            Watch::Points if reading() == Reading::Bad => {
                Some(say::points_reversed(&sensor.subject))
            }
            Watch::Points if reading() == Reading::Unknown => {
                Some(say::points_unknown(&sensor.subject))
            }
            _ => None,
        }
    }

    fn doubt_arose(&mut self, sensor: &Sensor) {
        for permit in self.permits(|permit| !permit.is_out() && !permit.ties.relief) {
            if let Some(doubt) = self.doubt(sensor, &permit) {
                self.ask_controller_again(&permit, doubt);
            }
        }
        self.look_at_points(sensor);
    }

    /// A crew that holds a permit throws points as a matter of course.
    fn look_at_points(&mut self, sensor: &Sensor) {
        let is_reversed =
            sensor.watches == Watch::Points && self.state_of(sensor).counts_as() == Reading::Bad;
        if is_reversed && !self.here().permits.iter().any(Permit::is_out) {
            self.raise(
                Cause::Sensor(sensor.id.clone()),
                say::alarm_sensor(&sensor.id, say::points_reversed(&sensor.subject)),
            );
        }
    }

    /// A return says that the line is clear and its points normal. The sensors may disagree.
    pub(super) fn check_return(&mut self) {
        self.look_for_strays();
        for sensor in self.sensors_saying(Watch::Points, Reading::Bad).collect::<Vec<_>>() {
            self.look_at_points(sensor);
        }
    }

    fn overspeed(&mut self, sensor: &Sensor, speed: Option<Speed>, signalled: Option<Speed>) {
        let out = self.permits(Permit::is_out);
        let limit = signalled.unwrap_or(Speed::from_kmh(sensor.limit.unwrap_or_default() as u32));
        let permits = out.iter().map(|permit| permit.number).collect();
        self.emit(Change::Overspeed {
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
            self.site.clock(self.now.at),
            self.listed_permits(),
        );
        self.raise(Cause::Sensor(sensor.id.clone()), text);
    }

    pub(super) fn vet_override(&self, id: &str, reason: &str) -> Ruling<Phrase> {
        let sensor = self.site.sensor(id).ok_or_else(|| refusal(say::rules_changed()))?;
        let reading = self.state_of(sensor).counts_as();
        require(reading != Reading::Good, || say::nothing_to_override(id))?;
        Ok(say::would_override(id, sensor.watches.word(reading), reason))
    }

    /// It lasts until the sensor next says something else.
    pub(super) fn override_sensor(&mut self, sender: Sender, id: &str, reason: String) {
        let by = sender.person.name.clone();
        self.tell(&by, say::overridden(id));
        self.emit(Change::Overridden { sensor: id.to_owned(), by, reason });
        if let Some(sensor) = self.site.sensor(id) {
            self.react(sensor, None);
        }
    }
}
