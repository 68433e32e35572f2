//! A station's name on the air.

use std::fmt;
use std::str::FromStr;

/// A call sign is shown in upper case, as `CALL` or `CALL-SSID`, and never with `-0`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Callsign {
    call: String,
    ssid: u8,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a call sign is up to six letters and digits, then perhaps -1 to -15, as in N0CALL-1")]
pub struct BadCallsign;

impl Callsign {
    pub(super) fn new(call: &str, ssid: u8) -> Result<Self, BadCallsign> {
        let is_valid = (1..=6).contains(&call.len())
            && call.bytes().all(|byte| byte.is_ascii_alphanumeric())
            && ssid <= 15;
        if !is_valid {
            return Err(BadCallsign);
        }
        Ok(Self { call: call.to_ascii_uppercase(), ssid })
    }

    pub(super) fn parts(&self) -> (&str, u8) {
        (&self.call, self.ssid)
    }
}

impl FromStr for Callsign {
    type Err = BadCallsign;

    fn from_str(text: &str) -> Result<Self, BadCallsign> {
        let (call, ssid) = text.split_once('-').unwrap_or((text, "0"));
        if ssid.starts_with('+') {
            return Err(BadCallsign);
        }
        Self::new(call, ssid.parse().map_err(|_| BadCallsign)?)
    }
}

impl fmt::Display for Callsign {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.ssid {
            0 => f.pad(&self.call),
            ssid => f.pad(&format!("{}-{ssid}", self.call)),
        }
    }
}
