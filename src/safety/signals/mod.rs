//! What a signal's lamps mean, worded so that a higher speed cannot hide a lower one.

mod lamps;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::input::Source;

use lamps::Lamps;
use table::{Distant, Main, Speed};

macro_rules! built_in {
    ($($id:literal),+) => {
        pub const BUILTIN_IDS: &[&str] = &[$($id),+];
        const BUILTIN_FILES: &[&str] =
            &[$(include_str!(concat!("../../../config/signals/", $id, ".toml"))),+];
    };
}

const MAX_KMH: u16 = crate::site::Speed::MAX.kmh() as u16;

built_in!("fi-new", "fi-old", "fi-block", "fi-proposal", "at", "ch-l", "ch-n", "de-ks", "fr", "se");

/// A checked table of lamps and their meanings.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct System {
    kmh_by_number: BTreeMap<u16, u16>,
    numbers_never_rise: bool,
    mains: Vec<Main>,
    distants: Vec<Distant>,
}

/// What is seen on one mast. A misspelt field is refused, since it might hold a restriction.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Shown {
    pub main: String,
    pub number: Option<u16>,
    /// `None` where the mast has no distant, which is not the same as a dark one.
    pub distant: Option<String>,
    pub distant_number: Option<u16>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Aspect {
    pub proceed: bool,
    /// From this signal on; 0 at stop.
    pub speed_kmh: u16,
    pub text: String,
    /// The signal is dark or meaningless.
    pub fault: bool,
}

#[derive(Debug, Clone, Copy)]
enum Fault {
    Dark,
    Lamps,
    Number,
    DarkDistant,
    Distant,
}

impl System {
    pub fn builtin(id: &str) -> Option<Self> {
        let (id, file) = (BUILTIN_IDS.iter().zip(BUILTIN_FILES))
            .find(|(known, _)| known.eq_ignore_ascii_case(id.trim()))?;
        Self::parse(&Source::new(id, file)).ok()
    }

    pub fn read(&self, shown: &Shown) -> Aspect {
        self.meaning(shown).unwrap_or_else(Aspect::faulty)
    }

    fn meaning(&self, shown: &Shown) -> Result<Aspect, Fault> {
        let distant = shown.distant.as_deref().map(Lamps::parse);
        let has_lit_distant = distant.iter().flatten().any(|lamps| !lamps.is_dark());
        // The lower number belongs to the distant where there is one, else to a combined signal.
        let main = self.main(shown, shown.distant_number.is_some() && !has_lit_distant)?;
        let announced = match distant {
            Some(lamps) => self.announced(main, &lamps.ok_or(Fault::Distant)?, shown)?,
            None => None,
        };
        let here = self.kmh(main.speed, shown)?;
        let mut next = u16::MAX;
        for speed in main.next.into_iter().chain(announced) {
            next = next.min(self.kmh(speed, shown)?);
        }
        let rises = shown.number.zip(shown.distant_number).is_some_and(|(here, next)| next > here);
        if rises && self.numbers_never_rise {
            return Err(Fault::Number);
        }
        Ok(Aspect::worded(here.min(MAX_KMH), next, main.warning.as_deref()))
    }

    fn main(&self, shown: &Shown, has_distant_number: bool) -> Result<&Main, Fault> {
        let lamps = Lamps::parse(&shown.main).ok_or(Fault::Lamps)?;
        if lamps.is_dark() {
            return Err(Fault::Dark);
        }
        if !self.mains.iter().any(|row| row.lamps == lamps) {
            return Err(Fault::Lamps);
        }
        let takes_number = |row: &&Main| {
            row.numbers.as_ref().zip(shown.number).is_none_or(|(only, seen)| only.contains(&seen))
        };
        let picture = (&lamps, shown.number.is_some(), has_distant_number);
        let row = self.mains.iter().find(|row| row.picture() == picture);
        row.filter(takes_number).ok_or(Fault::Number)
    }

    fn announced(&self, main: &Main, lamps: &Lamps, shown: &Shown) -> Result<Option<Speed>, Fault> {
        match (lamps.is_dark(), main.goes_with(lamps)) {
            (true, true) => Ok(None),
            (true, false) => Err(Fault::DarkDistant),
            (false, false) => Err(Fault::Distant),
            (false, true) => {
                let picture = (lamps, shown.distant_number.is_some());
                let row = self.distants.iter().find(|row| row.picture() == picture);
                row.map(|row| Some(row.next)).ok_or(Fault::Distant)
            }
        }
    }

    fn kmh(&self, speed: Speed, shown: &Shown) -> Result<u16, Fault> {
        let number = match speed {
            Speed::Stop => return Ok(0),
            Speed::Kmh(kmh) => return Ok(kmh),
            Speed::Line => return Ok(u16::MAX),
            Speed::Number => shown.number,
            Speed::DistantNumber => shown.distant_number,
        };
        number.and_then(|number| self.kmh_by_number.get(&number).copied()).ok_or(Fault::Number)
    }
}

impl Aspect {
    fn stop(text: String, fault: bool) -> Self {
        Self { proceed: false, speed_kmh: 0, text, fault }
    }

    fn faulty(fault: Fault) -> Self {
        let cause = match fault {
            Fault::Dark => "The signal is dark",
            Fault::Lamps => "The signal's lamps have no meaning",
            Fault::Number => "A number on the signal is missing or has no meaning",
            Fault::DarkDistant => "The distant signal is dark",
            Fault::Distant => "The distant signal has no meaning",
        };
        Self::stop(format!("Stop. {cause}. Tell the controller."), true)
    }

    /// The most restrictive comes first, and a higher speed further on is left unsaid.
    fn worded(here: u16, next: u16, warning: Option<&str>) -> Self {
        if here == 0 {
            return Self::stop("Stop.".to_owned(), false);
        }
        let lower_ahead = match next {
            0 => Some("Expect stop at the next signal.".to_owned()),
            _ => (next < here).then(|| format!("Expect {next} km/h at the next signal.")),
        };
        let limit = format!("Proceed at no more than {here} km/h.");
        let same_ahead = (next == here && here < MAX_KMH)
            .then(|| format!("Expect {next} km/h at the next signal too."));
        let sentences = [warning, lower_ahead.as_deref(), Some(&limit), same_ahead.as_deref()];
        let text = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
        Self { proceed: true, speed_kmh: here, text, fault: false }
    }
}
