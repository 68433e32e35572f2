//! What a signal's lamps mean, worded so that a higher speed cannot hide a lower one.

mod lamps;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::input::Source;
use crate::site::{Speed, SpeedUnit};

use lamps::Lamps;
use table::{Distant, Indication, Main};

macro_rules! built_in {
    ($($id:literal),+) => {
        pub const BUILTIN_IDS: &[&str] = &[$($id),+];
        const BUILTIN_FILES: &[&str] =
            &[$(include_str!(concat!("../../../config/signals/", $id, ".toml"))),+];
    };
}

built_in!("fi-new", "fi-old", "fi-block", "fi-proposal", "at", "ch-l", "ch-n", "de-ks", "fr", "se");

/// A checked table of lamps and their meanings.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct System {
    speed_by_number: BTreeMap<u16, Speed>,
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
    /// This is `None` where the mast has no distant, which is not the same as a dark one.
    pub distant: Option<String>,
    pub distant_number: Option<u16>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Aspect {
    pub proceed: bool,
    /// The speed from this signal on, which is 0 at stop.
    #[serde(rename = "speed_kmh")]
    pub speed: Speed,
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
        self.read_in(shown, SpeedUnit::Kmh)
    }

    /// The aspect's words give speeds in `unit`.
    pub fn read_in(&self, shown: &Shown, unit: SpeedUnit) -> Aspect {
        self.meaning(shown, unit).unwrap_or_else(Aspect::faulty)
    }

    fn meaning(&self, shown: &Shown, unit: SpeedUnit) -> Result<Aspect, Fault> {
        let distant = shown.distant.as_deref().map(Lamps::parse);
        let has_lit_distant = matches!(&distant, Some(Some(lamps)) if !lamps.is_dark());
        // The lower number belongs to the distant where there is one, else to a combined signal.
        let main = self.main(shown, shown.distant_number.is_some() && !has_lit_distant)?;
        let announced = match distant {
            None => None,
            Some(None) => return Err(Fault::Distant),
            Some(Some(lamps)) => self.announced(main, &lamps, shown)?,
        };
        let here = self.speed(main.speed, shown)?.min(Speed::MAX);
        let mut next = Speed::MAX;
        for indication in main.next.into_iter().chain(announced) {
            next = next.min(self.speed(indication, shown)?);
        }
        if self.numbers_never_rise
            && let (Some(number), Some(distant_number)) = (shown.number, shown.distant_number)
            && distant_number > number
        {
            return Err(Fault::Number);
        }
        Ok(Aspect::worded(here, next, main.warning.as_deref(), unit))
    }

    /// Finds the table's row for the main signal.
    fn main(&self, shown: &Shown, has_distant_number: bool) -> Result<&Main, Fault> {
        let lamps = Lamps::parse(&shown.main).ok_or(Fault::Lamps)?;
        if lamps.is_dark() {
            return Err(Fault::Dark);
        }
        if !self.mains.iter().any(|row| row.lamps == lamps) {
            return Err(Fault::Lamps);
        }
        let picture = (&lamps, shown.number.is_some(), has_distant_number);
        let row = self.mains.iter().find(|row| row.picture() == picture).ok_or(Fault::Number)?;
        if let (Some(allowed), Some(number)) = (&row.numbers, shown.number)
            && !allowed.contains(&number)
        {
            return Err(Fault::Number);
        }
        Ok(row)
    }

    /// Tells what the distant says of the next signal. One that is rightly dark says nothing.
    fn announced(
        &self,
        main: &Main,
        lamps: &Lamps,
        shown: &Shown,
    ) -> Result<Option<Indication>, Fault> {
        if !main.goes_with(lamps) {
            return Err(if lamps.is_dark() { Fault::DarkDistant } else { Fault::Distant });
        }
        if lamps.is_dark() {
            return Ok(None);
        }
        let picture = (lamps, shown.distant_number.is_some());
        let row =
            self.distants.iter().find(|row| row.picture() == picture).ok_or(Fault::Distant)?;
        Ok(Some(row.next))
    }

    fn speed(&self, indication: Indication, shown: &Shown) -> Result<Speed, Fault> {
        match indication {
            Indication::Stop => Ok(Speed::STOP),
            Indication::Limit(speed) => Ok(speed),
            Indication::Line => Ok(Speed::MAX),
            Indication::Number => self.speed_of_number(shown.number),
            Indication::DistantNumber => self.speed_of_number(shown.distant_number),
        }
    }

    fn speed_of_number(&self, number: Option<u16>) -> Result<Speed, Fault> {
        let number = number.ok_or(Fault::Number)?;
        self.speed_by_number.get(&number).copied().ok_or(Fault::Number)
    }
}

impl Aspect {
    fn stop(text: String, fault: bool) -> Self {
        Self { proceed: false, speed: Speed::STOP, text, fault }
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
    fn worded(here: Speed, next: Speed, warning: Option<&str>, unit: SpeedUnit) -> Self {
        if here == Speed::STOP {
            return Self::stop("Stop.".to_owned(), false);
        }
        let [shown_here, shown_next] = [here, next].map(|speed| unit.show(unit.round_down(speed)));
        let mut sentences = Vec::new();
        if let Some(warning) = warning {
            sentences.push(warning.to_owned());
        }
        if next == Speed::STOP {
            sentences.push("Expect stop at the next signal.".to_owned());
        } else if next < here {
            sentences.push(format!("Expect {shown_next} at the next signal."));
        }
        sentences.push(format!("Proceed at no more than {shown_here}."));
        if next == here && here < Speed::MAX {
            sentences.push(format!("Expect {shown_next} at the next signal too."));
        }
        Self { proceed: true, speed: here, text: sentences.join(" "), fault: false }
    }
}
