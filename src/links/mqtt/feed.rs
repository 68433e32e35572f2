//! From a device's payload to a reading.

use std::sync::Arc;
use std::time::Duration;

use serde_json::Value;

use super::MAX_PAYLOAD_BYTES;
use crate::language::plain;
use crate::safety::signals::{Aspect, Shown, System};
use crate::site::{Reading, Sensor, SiteId};

/// A sensor, and where and how its device speaks.
#[derive(Debug, Clone)]
pub struct Feed {
    pub site: SiteId,
    pub sensor: Sensor,
    pub topic: String,
    pub pointer: Option<String>,
    /// With none, the device sends figures or the sensor's own words.
    pub values: Vec<(String, Reading)>,
    pub availability: Vec<String>,
    pub stale_after: Option<Duration>,
    pub debounce: Option<Duration>,
    /// Some of its messages lack the value, and are passed over.
    pub sparse: bool,
    pub scale: f64,
    /// For a signal whose device sends its lamps.
    pub system: Option<Arc<System>>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Measurement {
    pub reading: Reading,
    pub figure: Option<f64>,
    pub aspect: Option<Aspect>,
}

impl From<Reading> for Measurement {
    fn from(reading: Reading) -> Self {
        Self { reading, ..Self::default() }
    }
}

impl Feed {
    /// Nothing for a message to pass over, and an error for one that cannot be read.
    pub(super) fn read(
        &self,
        payload: &[u8],
        signalled_kmh: Option<u16>,
    ) -> Result<Option<Measurement>, String> {
        if payload.len() > MAX_PAYLOAD_BYTES {
            return Err("the payload is over 64 KiB".into());
        }
        let text = str::from_utf8(payload).map_err(|_| "the payload is not text")?;
        let value = match &self.pointer {
            None => text.trim().trim_matches('"').to_owned(),
            Some(pointer) => match serde_json::from_str::<Value>(text)
                .map_err(|_| "the payload is not JSON")?
                .pointer(pointer)
            {
                None if self.sparse => return Ok(None),
                None => return Err(format!("the payload has no {pointer}")),
                Some(Value::String(text)) => text.trim().to_owned(),
                Some(other) => other.to_string(),
            },
        };
        if let Some(system) = &self.system {
            let aspect = system.read(&lamps(value)?);
            let reading = if aspect.fault { Reading::Bad } else { Reading::Good };
            return Ok(Some(Measurement { reading, figure: None, aspect: Some(aspect) }));
        }
        let unmapped = || {
            format!(
                "the value `{}` is not mapped",
                plain(&value.chars().take(24).collect::<String>())
            )
        };
        let reading =
            match (self.values.as_slice(), signalled_kmh.map(f64::from).or(self.sensor.limit)) {
                ([], Some(limit)) => {
                    // A radar gives the direction as a sign.
                    let figure = value
                        .parse::<f64>()
                        .ok()
                        .filter(|figure| figure.is_finite())
                        .ok_or_else(unmapped)?
                        .abs()
                        * self.scale;
                    let reading = if figure > limit { Reading::Bad } else { Reading::Good };
                    return Ok(Some(Measurement { reading, figure: Some(figure), aspect: None }));
                }
                // Exactly the word: "clear?" is no reading.
                ([], None) => [Reading::Good, Reading::Bad]
                    .into_iter()
                    .find(|&r| self.sensor.watches.word(r).eq_ignore_ascii_case(&value)),
                (values, _) => values
                    .iter()
                    .find(|(payload, _)| payload.eq_ignore_ascii_case(&value))
                    .map(|(_, reading)| *reading),
            };
        reading.map(|reading| Some(reading.into())).ok_or_else(unmapped)
    }
}

/// The main signal's lamps alone, or an object with all that the mast shows.
fn lamps(value: String) -> Result<Shown, String> {
    if !value.starts_with('{') {
        return Ok(Shown { main: value, ..Shown::default() });
    }
    serde_json::from_str(&value)
        .map_err(|_| "the payload is no object of main, number, distant and distant_number".into())
}

/// Whatever does not plainly say that a device is there says that it is not.
pub(super) fn says_online(payload: &[u8]) -> bool {
    let text = String::from_utf8_lossy(payload.get(..64).unwrap_or(payload)).to_lowercase();
    let compact: String = text.split_whitespace().collect();
    ["online", "true", "1", r#"{"state":"online"}"#].contains(&compact.as_str())
}
