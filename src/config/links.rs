//! `[[modem]]` and `[[radio]]`.

use std::collections::HashSet;
use std::path::PathBuf;

use jiff::SignedDuration;
use serde::Deserialize;
use toml::Spanned;

use super::Config;
use crate::input::{Problem, Problems};
use crate::links::radio::{kiss, tetra};
use crate::links::{names, sms};
use crate::site::{Medium, Name};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Modem {
    name: Name,
    port: PathBuf,
    baud: Option<u32>,
    pin: Option<Spanned<String>>,
    self_test: Option<SelfTest>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SelfTest {
    /// The SIM's own number.
    pub number: Name,
    #[serde(default = "a_day")]
    pub every: SignedDuration,
    #[serde(default = "ten_minutes")]
    pub within: SignedDuration,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Radio {
    name: Name,
    kind: RadioKind,
    /// A path, or for a TNC `tcp://HOST:PORT`.
    port: String,
    baud: Option<u32>,
    callsign: Option<Name>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum RadioKind {
    Tetra,
    Kiss,
}

/// A modem or a radio, ready to start.
pub struct Device {
    pub name: Name,
    /// The port, as the configuration gives it.
    pub port: String,
    pub driver: Driver,
    pub self_test: Option<SelfTest>,
}

pub enum Driver {
    Sms(sms::ModemSettings),
    Tetra(tetra::Settings),
    Kiss(kiss::Settings),
}

/// The names and ports that belong to a link already.
struct Taken {
    names: HashSet<String>,
    ports: HashSet<String>,
}

fn a_day() -> SignedDuration {
    SignedDuration::from_hours(24)
}

fn ten_minutes() -> SignedDuration {
    SignedDuration::from_mins(10)
}

impl Driver {
    pub fn medium(&self) -> Medium {
        match self {
            Self::Sms(_) => Medium::Sms,
            Self::Tetra(_) => Medium::Tetra,
            Self::Kiss(_) => Medium::Packet,
        }
    }
}

impl Config {
    pub fn devices(&self) -> Result<Vec<Device>, Problems> {
        let modems = self.modems.iter().map(|modem| self.modem(modem));
        let radios = self.radios.iter().map(|radio| self.radio(radio));
        let mut taken =
            Taken { names: names::RESERVED.map(str::to_owned).into(), ports: HashSet::new() };
        let (mut devices, mut problems) = (Vec::new(), Problems::default());
        for device in modems.chain(radios) {
            match device.and_then(|device| self.take_name_and_port(device, &mut taken)) {
                Ok(device) => devices.push(device),
                Err(problem) => problems.push(problem),
            }
        }
        problems.or(devices)
    }

    fn take_name_and_port(&self, device: Device, taken: &mut Taken) -> Result<Device, Problem> {
        let (name, at) = (&device.name, device.name.offset());
        let is_plain =
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
        self.require(is_plain, at, "write the name with letters, digits and hyphens only")?;
        let is_name_free = taken.names.insert(name.to_string());
        self.require(is_name_free, at, "another link has this name. Rename one")?;
        let is_port_free = taken.ports.insert(device.port.clone());
        self.require(is_port_free, at, "another link has this port. Give each its own")?;
        Ok(device)
    }

    fn require(&self, holds: bool, offset: usize, message: &str) -> Result<(), Problem> {
        if holds { Ok(()) } else { Err(self.source.problem_at(offset, message)) }
    }

    fn baud(&self, name: &Name, given: Option<u32>, usual: u32) -> Result<u32, Problem> {
        self.require(
            given != Some(0),
            name.offset(),
            "write the port's speed in `baud`, such as 9600",
        )?;
        Ok(given.unwrap_or(usual))
    }

    fn modem(&self, Modem { name, port, baud, pin, self_test }: &Modem) -> Result<Device, Problem> {
        let are_digits = |text: &str, count: std::ops::RangeInclusive<usize>| {
            count.contains(&text.len()) && text.bytes().all(|b| b.is_ascii_digit())
        };
        if let Some(pin) = pin {
            self.require(
                are_digits(pin.get_ref(), 4..=8),
                pin.span().start,
                "write the SIM's PIN as 4 to 8 digits",
            )?;
        }
        if let Some(SelfTest { number, every, within }) = self_test {
            let is_whole =
                number.strip_prefix('+').is_some_and(|digits| are_digits(digits, 7..=15));
            self.require(
                is_whole,
                number.offset(),
                "write the SIM's own number with + and no spaces",
            )?;
            self.require(
                every.is_positive() && within.is_positive(),
                number.offset(),
                "write `every` and `within` above zero",
            )?;
        }
        let settings = sms::ModemSettings {
            port: self.resolve(port),
            baud: self.baud(name, *baud, 115_200)?,
            pin: pin.as_ref().map(|pin| pin.get_ref().clone()),
            pin_guard: self.data_dir().join(format!("pin-tried-{name}")),
        };
        Ok(Device {
            name: name.clone(),
            port: port.display().to_string(),
            driver: Driver::Sms(settings),
            self_test: self_test.clone(),
        })
    }

    fn radio(&self, Radio { name, kind, port, baud, callsign }: &Radio) -> Result<Device, Problem> {
        let (path, baud) = (self.resolve(port.as_ref()), self.baud(name, *baud, 9_600)?);
        let driver = match (kind, port.strip_prefix("tcp://")) {
            (RadioKind::Tetra, address) => {
                let is_plain = address.is_none() && callsign.is_none();
                self.require(is_plain, name.offset(), "a TETRA radio has a serial `port` and no `callsign`. Correct it, or its `kind`")?;
                Driver::Tetra(tetra::Settings { port: path, baud })
            }
            (RadioKind::Kiss, address) => {
                let Some(Ok(own)) = callsign.as_ref().map(|callsign| callsign.parse()) else {
                    let at = callsign.as_ref().unwrap_or(name).offset();
                    let remedy = "give the station's licensed `callsign`, such as \"N0CALL-1\"";
                    return Err(self.source.problem_at(at, remedy));
                };
                let tnc = match address {
                    Some(address) => kiss::Tnc::Tcp(address.to_owned()),
                    None => kiss::Tnc::Serial { port: path, baud },
                };
                Driver::Kiss(kiss::Settings { tnc, callsign: own })
            }
        };
        Ok(Device { name: name.clone(), port: port.clone(), driver, self_test: None })
    }
}
