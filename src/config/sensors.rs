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

/// The systems are kept by name, so that each table is read once however many signals use it.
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
#[serde(untagged, expecting = "write a topic in quotes, or a list of them")]
enum Topics {
    One(String),
    Several(Vec<String>),
}

/// What is wrong with a sensor's table, and where in the file.
struct Fault {
    offset: usize,
    remedy: String,
}

impl Fault {
    fn at(name: &Name, remedy: impl Into<String>) -> Self {
        Self { offset: name.offset(), remedy: remedy.into() }
    }
}

fn require(holds: bool, name: &Name, remedy: &str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::at(name, remedy)) }
}

impl Config {
    /// Gives each sensor, with its site and how to read it.
    pub fn feeds(&self, sites: &[Site]) -> Result<Vec<Feed>, Problems> {
        let (mut feeds, mut problems) = (Vec::new(), Problems::default());
        let (mut ids, mut systems) = (HashSet::new(), Systems::new());
        for table in &self.sensors {
            match table.feed(self, sites, &mut ids, &mut systems) {
                Ok(feed) => feeds.push(feed),
                Err(fault) => problems.push(self.source.problem_at(fault.offset, fault.remedy)),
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

    /// `ids` holds those of the sensors before this one.
    fn feed(
        &self,
        config: &Config,
        sites: &[Site],
        ids: &mut HashSet<String>,
        systems: &mut Systems,
    ) -> Result<Feed, Fault> {
        require(config.mqtt.is_some(), &self.id, "a sensor needs a broker. Add a table [mqtt]")?;
        let id = key(&self.id);
        let is_own_id = !id.is_empty() && ids.insert(id);
        require(is_own_id, &self.id, "this id is blank or used twice. Rename it")?;
        require(ids.len() <= MAX_SENSORS, &self.id, "more than 5000 sensors. Remove some")?;

        let site = self.site_among(sites)?;
        let mut sensor = Sensor::new(&self.id, &self.watches, site)
            .map_err(|why| Fault::at(&self.watches, why))?;
        self.check_topics()?;
        self.check_figures(&sensor)?;
        let remedy = "a `sparse` sensor could stay good for ever. Add `stale_after`";
        require(!self.sparse || self.stale_after.is_some(), &self.id, remedy)?;
        let values = self.readings(&sensor)?;
        let system = self.signal_system(&sensor, config, systems)?;
        sensor.limit = self.limit.or(sensor.limit);
        Ok(Feed {
            site: site.id.cloned(),
            sensor,
            topic: self.topic.to_string(),
            pointer: self.pointer.as_ref().map(Name::to_string),
            values,
            availability: self.availability().to_vec(),
            stale_after: self.duration(self.stale_after)?,
            debounce: self.duration(self.debounce.filter(|span| !span.is_zero()))?,
            sparse: self.sparse,
            scale: self.scale.unwrap_or(1.0),
            system,
        })
    }

    /// A gateway's only site need not be named.
    fn site_among<'a>(&self, sites: &'a [Site]) -> Result<&'a Site, Fault> {
        let site = match (&self.site, sites) {
            (Some(id), _) => sites.iter().find(|site| *id == site.id.as_str()),
            (None, [only]) => Some(only),
            (None, _) => None,
        };
        site.ok_or_else(|| {
            let ids = listed(sites.iter().map(|site| &*site.id), ", ");
            let remedy = format!("give the sensor's `site`, one of: {ids}");
            Fault::at(self.site.as_ref().unwrap_or(&self.id), remedy)
        })
    }

    fn check_topics(&self) -> Result<(), Fault> {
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
            let remedy = "a JSON pointer begins with /, as in \"/Switch1\"";
            require(pointer.starts_with('/'), pointer, remedy)?;
        }
        Ok(())
    }

    fn check_figures(&self, sensor: &Sensor) -> Result<(), Fault> {
        let measures_figure = sensor.limit.is_some();
        for figure in [self.limit, self.scale].into_iter().flatten() {
            require(
                measures_figure && figure.is_finite() && figure > 0.0,
                &self.id,
                "`limit` and `scale` are above zero, and for wind and speed only",
            )?;
        }
        Ok(())
    }

    /// Gives the reading that each payload in `values` stands for.
    fn readings(&self, sensor: &Sensor) -> Result<Vec<(String, Reading)>, Fault> {
        let mut readings = Vec::new();
        for (payload, word) in &self.values {
            let Some(reading) = sensor.watches.reading(word) else {
                let [good, bad] = [Reading::Good, Reading::Bad].map(|it| sensor.watches.word(it));
                let remedy = format!("write \"{good}\", \"{bad}\" or \"unknown\", not \"{word}\"");
                return Err(Fault::at(word, remedy));
            };
            readings.push((payload.clone(), reading));
        }
        Ok(readings)
    }

    fn signal_system(
        &self,
        sensor: &Sensor,
        config: &Config,
        systems: &mut Systems,
    ) -> Result<Option<Arc<System>>, Fault> {
        let Some(name) = &self.system else { return Ok(None) };
        let fits =
            sensor.watches == Watch::Signal && self.values.is_empty() && self.debounce.is_none();
        require(fits, name, "`system` is for a signal with no `values` or `debounce`. Remove one")?;
        let system = systems
            .entry(name.to_string())
            .or_insert_with(|| signal_system(name, &config.resolve(name.as_ref())).map(Arc::new));
        match system {
            Ok(system) => Ok(Some(Arc::clone(system))),
            Err(why) => Err(Fault::at(name, why.as_str())),
        }
    }

    fn duration(&self, given: Option<SignedDuration>) -> Result<Option<Duration>, Fault> {
        let Some(given) = given else { return Ok(None) };
        match Duration::try_from(given) {
            Ok(span) if !span.is_zero() && span.as_secs() < 366 * 86_400 => Ok(Some(span)),
            _ => {
                Err(Fault::at(&self.id, "write a time above zero and under a year, such as \"5m\""))
            }
        }
    }
}
