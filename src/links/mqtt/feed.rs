//! From a device's payload to a reading.

use std::sync::Arc;
use std::time::Duration;

use serde_json::Value;

use super::MAX_PAYLOAD_BYTES;
use crate::language::plain;
use crate::safety::signals::{Aspect, Shown, System};
use crate::site::{Reading, Sensor, SiteId, Speed};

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
    /// The system of a signal whose device sends its lamps.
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
    /// The result is `None` for a message to pass over, and an error for one that cannot be read.
    pub(super) fn read(
        &self,
        payload: &[u8],
        signalled: Option<Speed>,
    ) -> Result<Option<Measurement>, String> {
        let Some(value) = self.value_in(payload)? else { return Ok(None) };
        if let Some(system) = &self.system {
            let aspect = system.read_in(&lamps(value)?, self.sensor.speeds_in);
            let reading = if aspect.fault { Reading::Bad } else { Reading::Good };
            return Ok(Some(Measurement { reading, figure: None, aspect: Some(aspect) }));
        }
        match self.measure(&value, signalled) {
            Some(measured) => Ok(Some(measured)),
            None => {
                let beginning: String = value.chars().take(24).collect();
                Err(format!("the value `{}` is not mapped", plain(&beginning)))
            }
        }
    }

    fn value_in(&self, payload: &[u8]) -> Result<Option<String>, String> {
        if payload.len() > MAX_PAYLOAD_BYTES {
            return Err("the payload is over 64 KiB".into());
        }
        let text = str::from_utf8(payload).map_err(|_| "the payload is not text")?;
        let Some(pointer) = &self.pointer else {
            return Ok(Some(text.trim().trim_matches('"').to_owned()));
        };
        let json: Value = serde_json::from_str(text).map_err(|_| "the payload is not JSON")?;
        match json.pointer(pointer) {
            None if self.sparse => Ok(None),
            None => Err(format!("the payload has no {pointer}")),
            Some(Value::String(text)) => Ok(Some(text.trim().to_owned())),
            Some(other) => Ok(Some(other.to_string())),
        }
    }

    /// Reads a value by the configured `values`, else as a figure, else as the sensor's own word.
    fn measure(&self, value: &str, signalled: Option<Speed>) -> Option<Measurement> {
        if !self.values.is_empty() {
            let (_, reading) = self.values.iter().find(|(it, _)| it.eq_ignore_ascii_case(value))?;
            return Some((*reading).into());
        }
        let limit = match signalled {
            Some(speed) => Some(f64::from(self.sensor.speeds_in.show(speed).figure)),
            None => self.sensor.limit,
        };
        if let Some(limit) = limit {
            let signed = value.parse::<f64>().ok().filter(|figure| figure.is_finite())?;
            // A radar gives the direction as a sign.
            let figure = signed.abs() * self.scale;
            let reading = if figure > limit { Reading::Bad } else { Reading::Good };
            return Some(Measurement { reading, figure: Some(figure), aspect: None });
        }
        // The word must be exact: "clear?" is no reading.
        let is_meant =
            |reading: &Reading| self.sensor.watches.word(*reading).eq_ignore_ascii_case(value);
        [Reading::Good, Reading::Bad].into_iter().find(is_meant).map(Measurement::from)
    }
}

/// Reads the main signal's lamps alone, or an object with all that the mast shows.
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
