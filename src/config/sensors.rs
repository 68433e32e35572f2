//! `[[sensor]]`.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use jiff::SignedDuration;
use serde::Deserialize;
use toml::Spanned;

use super::{Config, signal_system};
use crate::input::{Problems, key};
use crate::links::mqtt::Feed;
use crate::safety::signals::System;
use crate::site::{Name, Reading, Sensor, Site, Watch, listed};

const MAX_SENSORS: usize = 5_000;

/// By name, so that each table is read once however many signals use it.
type Systems = HashMap<String, Result<Arc<System>, String>>;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SensorTable {
    pub id: Name,
    site: Option<Name>,
    watches: Name,
    pub topic: Name,
    pointer: Option<Name>,
    #[serde(default)]
    values: BTreeMap<String, Name>,
    availability: Option<Spanned<Topics>>,
    stale_after: Option<SignedDuration>,
    debounce: Option<SignedDuration>,
    #[serde(default)]
    sparse: bool,
    limit: Option<f64>,
    scale: Option<f64>,
    system: Option<Name>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(untagged, expecting = "a topic, or a list of them")]
enum Topics {
    One(String),
    Several(Vec<String>),
}

impl Config {
    /// Each sensor, with its site and how to read it.
    pub fn feeds(&self, sites: &[Site]) -> Result<Vec<Feed>, Problems> {
        let (mut feeds, mut problems, mut ids) = (Vec::new(), Problems::default(), HashSet::new());
        let mut systems = Systems::new();
        for table in &self.sensors {
            let fault = match () {
                () if self.mqtt.is_none() => Some("a sensor needs a broker. Add a table [mqtt]"),
                () if key(&table.id).is_empty() || !ids.insert(key(&table.id)) => {
                    Some("this id is blank or used twice. Rename it")
                }
                () if ids.len() > MAX_SENSORS => Some("more than 5000 sensors. Remove some"),
                () => None,
            };
            match fault.map_or_else(
                || table.feed(self, sites, &mut systems),
                |fault| Err((table.id.offset(), fault.to_owned())),
            ) {
                Ok(feed) => feeds.push(feed),
                Err((offset, message)) => problems.push(self.source.problem_at(offset, message)),
            }
        }
        problems.or(feeds)
    }
}

impl SensorTable {
    fn availability(&self) -> &[String] {
        match self.availability.as_ref().map(Spanned::get_ref) {
            Some(Topics::One(topic)) => std::slice::from_ref(topic),
            Some(Topics::Several(topics)) => topics,
            None => &[],
        }
    }

    pub fn topics(&self) -> impl Iterator<Item = &str> {
        [&*self.topic].into_iter().chain(self.availability().iter().map(String::as_str))
    }

    fn feed(
        &self,
        config: &Config,
        sites: &[Site],
        systems: &mut Systems,
    ) -> Result<Feed, (usize, String)> {
        let require = |holds: bool, at: &Name, message: &str| {
            if holds { Ok(()) } else { Err((at.offset(), message.to_owned())) }
        };
        let site = sites
            .iter()
            .find(|site| self.site.as_ref().map_or(sites.len() == 1, |id| *id == site.id.as_str()));
        let site = site.ok_or_else(|| {
            let ids: Vec<_> = sites.iter().map(|site| &*site.id).collect();
            (
                self.site.as_ref().unwrap_or(&self.id).offset(),
                format!("give the sensor's `site`, one of: {}", listed(ids, ", ")),
            )
        })?;
        let mut sensor = Sensor::new(&self.id, &self.watches, site)
            .map_err(|why| (self.watches.offset(), why))?;

        for topic in self.topics() {
            let is_one =
                !topic.is_empty() && topic.len() < 1000 && !topic.contains(['+', '#', '\0']);
            require(
                is_one && !topic.starts_with("lineclear/"),
                &self.topic,
                "write each of its topics as one whole topic, with no + or #, outside lineclear/",
            )?;
        }
        if let Some(pointer) = &self.pointer {
            require(
                pointer.starts_with('/'),
                pointer,
                "a JSON pointer begins with /, as in \"/Switch1\"",
            )?;
        }
        let figures = [self.limit, self.scale].into_iter().flatten();
        let are_sound = figures
            .into_iter()
            .all(|figure| figure.is_finite() && figure > 0.0 && sensor.limit.is_some());
        require(
            are_sound,
            &self.id,
            "`limit` and `scale` are above zero, and for wind and speed only",
        )?;
        require(
            !self.sparse || self.stale_after.is_some(),
            &self.id,
            "a `sparse` sensor could stay good for ever. Add `stale_after`",
        )?;
        let span = |span: Option<SignedDuration>| {
            let within = |span: &Duration| !span.is_zero() && span.as_secs() < 366 * 86_400;
            let read = span.map(|span| Duration::try_from(span).ok().filter(within));
            read.map(|span| {
                span.ok_or_else(|| {
                    (
                        self.id.offset(),
                        "write a time above zero and under a year, such as \"5m\"".to_owned(),
                    )
                })
            })
            .transpose()
        };

        let mut values = Vec::new();
        for (payload, word) in &self.values {
            let [good, bad] =
                [Reading::Good, Reading::Bad].map(|reading| sensor.watches.word(reading));
            let reading = sensor.watches.reading(word);
            values.push((
                payload.clone(),
                reading.ok_or_else(|| {
                    (
                        word.offset(),
                        format!("write \"{good}\", \"{bad}\" or \"unknown\", not \"{word}\""),
                    )
                })?,
            ));
        }
        let system = self.system.as_ref().map(|name| {
            let fits =
                sensor.watches == Watch::Signal && values.is_empty() && self.debounce.is_none();
            require(
                fits,
                name,
                "`system` is for a signal with no `values` or `debounce`. Remove one",
            )?;
            let system = systems.entry(name.to_string()).or_insert_with(|| {
                signal_system(name, &config.resolve(name.as_ref())).map(Arc::new)
            });
            system.clone().map_err(|why| (name.offset(), why))
        });
        let system = system.transpose()?;
        sensor.limit = self.limit.or(sensor.limit);
        Ok(Feed {
            site: site.id.cloned(),
            sensor,
            topic: self.topic.to_string(),
            pointer: self.pointer.as_ref().map(Name::to_string),
            values,
            availability: self.availability().to_vec(),
            stale_after: span(self.stale_after)?,
            debounce: span(self.debounce.filter(|span| !span.is_zero()))?,
            sparse: self.sparse,
            scale: self.scale.unwrap_or(1.0),
            system,
        })
    }
}
