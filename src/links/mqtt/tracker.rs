//! Turns a stream of payloads into changes of state. Time is an argument.

use std::collections::{BTreeSet, HashMap};
use std::time::{Duration, Instant};

use super::feed::{Feed, Measurement, says_online};
use crate::input::key;
use crate::rules::Sensed;
use crate::safety::signals::Aspect;
use crate::site::{Reading, Sensor, SiteId, Speed, Watch};

/// An overspeed this long after the last is another train's, even with no slow one between.
const NEW_INCIDENT_AFTER: Duration = Duration::from_secs(30);

pub struct Tracker {
    tracked: Vec<Tracked>,
    by_topic: HashMap<String, Vec<usize>>,
    deadlines: BTreeSet<(Instant, usize)>,
}

struct Tracked {
    feed: Feed,
    told: Reading,
    told_aspect: Option<Aspect>,
    /// What a speed sensor's signal last allowed, if that is less than the sensor's own limit. The
    /// signal itself is back at stop by the time that the train is measured.
    signalled: Option<Speed>,
    /// Whether the gateway has been given a cause for its being unknown.
    told_why: bool,
    /// When it was last told of a bad reading, and that reading's figure.
    incident: Option<(Instant, f64)>,
    /// The availability topics that last said offline. A lost broker does not empty it, since a
    /// will need not be retained.
    offline: BTreeSet<String>,
    stale_at: Option<Instant>,
    /// When a good reading will have lasted long enough.
    good_at: Option<Instant>,
}

impl Tracker {
    pub fn new(feeds: Vec<Feed>) -> Self {
        let mut by_topic: HashMap<_, Vec<_>> = HashMap::new();
        for (at, feed) in feeds.iter().enumerate() {
            for topic in [&feed.topic]
                .into_iter()
                .chain(feed.availability.iter().filter(|topic| **topic != feed.topic))
            {
                by_topic.entry(topic.clone()).or_default().push(at);
            }
        }
        let track = |feed| Tracked {
            feed,
            told: Reading::Unknown,
            told_aspect: None,
            signalled: None,
            told_why: false,
            incident: None,
            offline: BTreeSet::new(),
            stale_at: None,
            good_at: None,
        };
        Self {
            tracked: feeds.into_iter().map(track).collect(),
            by_topic,
            deadlines: BTreeSet::new(),
        }
    }

    pub fn topics(&self) -> impl Iterator<Item = &String> {
        self.by_topic.keys()
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.deadlines.first().map(|(due, _)| *due)
    }

    /// Silence counts from the connection, so a device that never speaks is noticed too.
    pub fn connected(&mut self, now: Instant) {
        for at in 0..self.tracked.len() {
            self.with(at, |tracked| {
                tracked.stale_at = tracked.feed.stale_after.map(|span| now + span);
                None
            });
        }
    }

    pub fn message(
        &mut self,
        topic: &str,
        payload: &[u8],
        retained: bool,
        now: Instant,
    ) -> Vec<Sensed> {
        let listeners = self.by_topic.get(topic).cloned().unwrap_or_default();
        listeners
            .into_iter()
            .filter_map(|at| {
                self.with(at, |tracked| tracked.message(topic, payload, retained, now))
            })
            .collect()
    }

    pub fn expire(&mut self, now: Instant) -> Vec<Sensed> {
        let due: Vec<_> = self.deadlines.range(..=(now, usize::MAX)).map(|(_, at)| *at).collect();
        due.into_iter().filter_map(|at| self.with(at, |tracked| tracked.expire(now))).collect()
    }

    /// The link's own alarm gives the cause.
    pub fn lose_all(&mut self) -> Vec<Sensed> {
        (0..self.tracked.len())
            .filter_map(|at| self.with(at, |tracked| tracked.lose(None)))
            .collect()
    }

    /// Keeps the list of deadlines in step with whatever `change` does.
    fn with(
        &mut self,
        at: usize,
        change: impl FnOnce(&mut Tracked) -> Option<Sensed>,
    ) -> Option<Sensed> {
        let tracked = self.tracked.get_mut(at)?;
        if let Some(due) = tracked.deadline() {
            self.deadlines.remove(&(due, at));
        }
        let sensed = change(tracked);
        self.deadlines.extend(tracked.deadline().map(|due| (due, at)));
        if let Some(Sensed { aspect: Some(aspect), .. }) = &sensed
            && aspect.proceed
        {
            let (site, signal) = (tracked.feed.site.clone(), key(&tracked.feed.sensor.subject));
            self.limit_speed_at(&site, &signal, aspect.speed);
        }
        sensed
    }

    fn limit_speed_at(&mut self, site: &SiteId, signal: &str, speed: Speed) {
        for Tracked { feed, signalled, .. } in &mut self.tracked {
            let Sensor { watches, subject, limit, speeds_in, .. } = &feed.sensor;
            if *watches == Watch::Speed && feed.site == site && key(subject) == signal {
                let speed = speeds_in.round_down(speed);
                let figure = f64::from(speeds_in.show(speed).figure);
                let is_stricter = limit.is_some_and(|limit| figure < limit);
                *signalled = if is_stricter { Some(speed) } else { None };
            }
        }
    }
}

impl Tracked {
    fn deadline(&self) -> Option<Instant> {
        self.stale_at.into_iter().chain(self.good_at).min()
    }

    fn message(
        &mut self,
        topic: &str,
        payload: &[u8],
        retained: bool,
        now: Instant,
    ) -> Option<Sensed> {
        if topic != self.feed.topic {
            if says_online(payload) {
                self.offline.remove(topic);
                return None;
            }
            self.offline.insert(topic.to_owned());
            return self.lose_offline();
        }
        let measured = match self.feed.read(payload, self.signalled) {
            Ok(read) => read?,
            Err(cause) => return self.lose(Some(format!("{topic}: {cause}"))),
        };
        let Measurement { reading, figure, .. } = measured;
        // A retained message is of unknown age, so it may only block. It is no news of a train
        // passing, though.
        if retained && (reading != Reading::Bad || self.feed.sensor.watches == Watch::Speed) {
            return None;
        }
        self.stale_at = self.feed.stale_after.map(|span| now + span);
        match (reading, self.feed.debounce) {
            (Reading::Unknown, _) => self.lose(Some(format!("{topic}: the device does not know"))),
            // A hub may repeat a dead device's last word.
            (Reading::Good, _) if !self.offline.is_empty() => self.lose_offline(),
            // What blocks is believed at once. Only the way back must last.
            (Reading::Good, Some(debounce)) if self.told != Reading::Good => {
                self.good_at.get_or_insert(now + debounce);
                None
            }
            (Reading::Good, _) => self.tell(measured, false),
            (Reading::Bad, _) => {
                let is_worse = |(at, worst): (Instant, f64)| {
                    now > at + NEW_INCIDENT_AFTER || figure > Some(worst)
                };
                let is_incident =
                    self.feed.sensor.watches == Watch::Speed && self.incident.is_some_and(is_worse);
                let sensed = self.tell(measured, is_incident)?;
                self.incident = figure.map(|figure| (now, figure));
                Some(sensed)
            }
        }
    }

    fn expire(&mut self, now: Instant) -> Option<Sensed> {
        if self.stale_at.is_some_and(|due| due <= now) {
            return self.lose(Some(format!("{}: nothing has come for too long", self.feed.topic)));
        }
        self.tell(Reading::Good.into(), false)
    }

    fn lose_offline(&mut self) -> Option<Sensed> {
        self.lose(self.offline.first().map(|topic| format!("{topic}: the device is offline")))
    }

    fn lose(&mut self, why: Option<String>) -> Option<Sensed> {
        self.stale_at = None;
        let is_first_cause = why.is_some() && !self.told_why;
        let sensed = self.tell(Reading::Unknown.into(), is_first_cause)?;
        self.told_why = why.is_some();
        Some(Sensed { why, ..sensed })
    }

    fn tell(
        &mut self,
        Measurement { reading, figure, aspect }: Measurement,
        even_if_the_same: bool,
    ) -> Option<Sensed> {
        self.good_at = None;
        if reading == self.told && aspect == self.told_aspect && !even_if_the_same {
            return None;
        }
        (self.told, self.told_aspect, self.told_why) = (reading, aspect.clone(), false);
        let figure = figure.map(|figure| figure.ceil() as u32);
        Some(Sensed {
            site: self.feed.site.clone(),
            sensor: self.feed.sensor.id.clone(),
            reading,
            figure,
            signalled: self.signalled,
            aspect,
            why: None,
        })
    }
}
