//! The configuration file, checked in full before anything is opened.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use lineclear_common::tls;
use lineclear_common::url::BrokerUrl;
use rumqttc::{MqttOptions, Transport};
use serde::{Deserialize, Deserializer, de};

/// A checked configuration. It has no `Debug`, because it holds a password.
#[derive(Clone)]
pub struct Config {
    pub(crate) port: PathBuf,
    pub(crate) baud: u32,
    pub(crate) broker: MqttOptions,
    pub(crate) status: String,
    pub(crate) units: Vec<Unit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    port: PathBuf,
    baud: u32,
    mqtt: Mqtt,
    unit: Vec<Unit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Mqtt {
    url: String,
    ca_file: Option<PathBuf>,
    username: Option<String>,
    password: Option<String>,
    status: String,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Unit {
    pub id: u16,
    pub availability: String,
    #[serde(deserialize_with = "duration")]
    pub silent_after: Duration,
    #[serde(default = "default_stale_after", deserialize_with = "duration")]
    pub stale_after: Duration,
    #[serde(default, deserialize_with = "channels")]
    pub up: BTreeMap<u8, String>,
    #[serde(default, deserialize_with = "channels")]
    pub down: BTreeMap<u8, String>,
}

impl Config {
    /// Reads and checks the file. Paths in it are relative to its directory.
    ///
    /// # Errors
    /// If the file is unreadable, or anything in it is unknown or contradictory.
    pub fn read(path: &Path) -> Result<Self> {
        let text =
            fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
        Self::parse(&text, path.parent().unwrap_or(path))
            .with_context(|| format!("{} needs correcting", path.display()))
    }

    fn parse(text: &str, directory: &Path) -> Result<Self> {
        let File { port, baud, mqtt, unit: units } = toml::from_str(text)?;
        ensure!(baud >= 300, "`baud` is {baud}; use the units' rate, 300 or more");
        let mut ids = BTreeSet::new();
        for Unit { id, .. } in &units {
            ensure!(ids.insert(id), "unit {id} appears twice; give each unit its own `id`");
        }
        check_topics(&mqtt.status, &units)?;
        let broker = mqtt.options(directory)?;
        Ok(Self { port: directory.join(port), baud, broker, status: mqtt.status, units })
    }
}

impl Mqtt {
    fn options(&self, directory: &Path) -> Result<MqttOptions> {
        let Some(url) = BrokerUrl::new(&self.url) else {
            bail!("`url` must start with mqtt:// or mqtts://");
        };
        let ca_file = self.ca_file.as_ref().map(|file| directory.join(file));
        let transport = match ca_file {
            _ if url.uses_tls() => tls::checked_now(ca_file.as_deref())?,
            Some(_) => bail!("`ca_file` needs TLS; start `url` with mqtts://"),
            None => Transport::Tcp,
        };
        let Some((host, port)) = url.host_and_port() else {
            bail!("`url` must name only a host and a port, as in mqtt://127.0.0.1:1883");
        };

        // A steady id makes the broker end our old connection, will and all, before the new one.
        let mut options = MqttOptions::new(format!("bridge:{}", self.status), host, port);
        options.set_transport(transport);
        match (&self.username, &self.password) {
            (Some(name), password) => {
                options.set_credentials(name, password.as_deref().unwrap_or_default());
            }
            (None, Some(_)) => bail!("`password` needs a `username`; add one"),
            (None, None) => {}
        }
        Ok(options)
    }
}

fn check_topics(status: &String, units: &[Unit]) -> Result<()> {
    let written = units.iter().flat_map(|unit| unit.up.values().chain([&unit.availability]));
    let read: BTreeSet<_> = units.iter().flat_map(|unit| unit.down.values()).collect();
    let mut topics = BTreeSet::new();
    for topic in written.chain([status]).chain(read) {
        ensure!(
            (1..=1024).contains(&topic.len())
                && !topic.contains(|c: char| c == '+' || c == '#' || c.is_control()),
            "{topic:?} is no topic; write one in full, without + or #, in at most 1024 bytes"
        );
        // Otherwise one unit's word could pass for another's, or come back as a command.
        ensure!(topics.insert(topic), "{topic:?} is used twice; only `down` topics can be shared");
    }
    Ok(())
}

const fn default_stale_after() -> Duration {
    Duration::from_secs(10)
}

fn duration<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Duration, D::Error> {
    let text = String::deserialize(deserializer)?;
    [("ms", 1), ("s", 1_000), ("m", 60_000), ("h", 3_600_000)]
        .into_iter()
        .find_map(|(suffix, millis)| {
            let count: u32 = text.strip_suffix(suffix)?.trim_end().parse().ok()?;
            (count > 0).then(|| Duration::from_millis(millis) * count)
        })
        .ok_or_else(|| de::Error::custom(r#"write a time above zero, such as "30s" or "2m""#))
}

fn channels<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BTreeMap<u8, String>, D::Error> {
    BTreeMap::<String, String>::deserialize(deserializer)?
        .into_iter()
        .map(|(key, topic)| match key.parse::<u8>() {
            // "01" beside "1" would silently replace it.
            Ok(channel) if channel.to_string() == key => Ok((channel, topic)),
            _ => Err(de::Error::custom(format!("{key:?} is no channel; use 0 to 255"))),
        })
        .collect()
}
