//! A signal system's file, and the checks that it must pass.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::Deserialize;
use toml::{Spanned, Value};

use super::System;
use super::lamps::Lamps;
use crate::input::{Problems, Source, TomlForm};
use crate::site::Speed;

const SPEEDS_KMH: RangeInclusive<u16> = 1..=400;
const MAX_WARNING_CHARS: usize = 80;
/// This keeps the comparison of every row with every other quick.
const MAX_ROWS: usize = 500;
/// This leaves room for the most rows.
const MAX_TOKENS: usize = 50_000;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    name: String,
    sources: Vec<String>,
    #[serde(default)]
    number_speeds: Vec<u16>,
    kmh_per_number: Option<u16>,
    #[serde(default)]
    numbers_never_rise: bool,
    main: Vec<Spanned<Main>>,
    #[serde(default)]
    distant: Vec<Spanned<Distant>>,
}

#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Main {
    pub lamps: Lamps,
    pub speed: Indication,
    pub next: Option<Indication>,
    /// The only numbers that go with these lamps.
    pub numbers: Option<Vec<u16>>,
    /// The only distants that go with these lamps.
    pub distants: Option<Vec<Lamps>>,
    pub warning: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Distant {
    pub lamps: Lamps,
    pub next: Indication,
}

/// What a row says of the speed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(try_from = "Value")]
pub enum Indication {
    Stop,
    Limit(Speed),
    /// The signal sets no limit of its own.
    Line,
    Number,
    DistantNumber,
}

impl TryFrom<Value> for Indication {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let kmh = value.as_integer().and_then(|kmh| u16::try_from(kmh).ok());
        match (value.as_str(), kmh) {
            (Some("stop"), _) => Ok(Self::Stop),
            (Some("line"), _) => Ok(Self::Line),
            (Some("number"), _) => Ok(Self::Number),
            (Some("distant-number"), _) => Ok(Self::DistantNumber),
            (_, Some(kmh)) if SPEEDS_KMH.contains(&kmh) => {
                Ok(Self::Limit(Speed::from_kmh(kmh.into())))
            }
            _ => Err(r#"a speed is 1 to 400 (km/h), "stop", "line", "number" or "distant-number""#),
        }
    }
}

impl Main {
    /// Gives what tells this row from the others: its lamps, and which of the two numbers are lit.
    pub fn picture(&self) -> (&Lamps, bool, bool) {
        let uses = |number| self.speed == number || self.next == Some(number);
        (&self.lamps, uses(Indication::Number), uses(Indication::DistantNumber))
    }

    /// Unless the row says otherwise, a distant is dark under stop and lit under anything else.
    pub fn goes_with(&self, distant: &Lamps) -> bool {
        match &self.distants {
            Some(allowed) => allowed.contains(distant),
            None => distant.is_dark() == (self.speed == Indication::Stop),
        }
    }
}

impl Distant {
    pub fn picture(&self) -> (&Lamps, bool) {
        (&self.lamps, self.next == Indication::DistantNumber)
    }
}

const DARK: &str = "a dark signal always means stop. Remove this row";
const REPEATED: &str = "an earlier row has the same lamps and numbers. Keep the stricter one";
const NO_NUMBERS: &str = "this row reads a number, but the table has none. Add `number_speeds`";

impl System {
    pub fn parse(source: &Source) -> Result<Self, Problems> {
        let table: Table = source.toml(TomlForm { most_tokens: MAX_TOKENS, ..TomlForm::PLAIN })?;
        if table.main.is_empty() || table.main.len() + table.distant.len() > MAX_ROWS {
            let remedy = format!("Give it at least one [[main]] and at most {MAX_ROWS} rows");
            return Err(source.problem(format!("has too few or too many rows. {remedy}")).into());
        }
        let mut problems = Problems::default();
        let is_blank = |text: &String| text.trim().is_empty();
        if is_blank(&table.name) || table.sources.iter().all(is_blank) {
            problems.push(source.problem(
                "does not say what it is or where it comes from. Fill in `name` and `sources`",
            ));
        }
        let system = Self {
            speed_by_number: table.speed_by_number().map_err(|why| source.problem(why))?,
            numbers_never_rise: table.numbers_never_rise,
            mains: table.main.iter().map(|row| row.get_ref().clone()).collect(),
            distants: table.distant.iter().map(|row| row.get_ref().clone()).collect(),
        };
        for (at, row) in table.main.iter().enumerate() {
            if let Some(flaw) = system.flaw_of_main(row.get_ref(), at) {
                problems.push(source.problem_at(row.span().start, flaw));
            }
        }
        for (at, row) in table.distant.iter().enumerate() {
            if let Some(flaw) = system.flaw_of_distant(row.get_ref(), at) {
                problems.push(source.problem_at(row.span().start, flaw));
            }
        }
        problems.or(system)
    }

    fn flaw_of_main(&self, row: &Main, at: usize) -> Option<&'static str> {
        let (lamps, has_number, has_distant_number) = row.picture();
        let is_known_number = |number| self.speed_by_number.contains_key(number);
        let is_known_distant = |lamps: &Lamps| {
            lamps.is_dark() || self.distants.iter().any(|distant| distant.lamps == *lamps)
        };
        // With no digits, a warning cannot slip a speed past the rules of wording.
        let is_plain = |warning: &String| {
            (1..=MAX_WARNING_CHARS).contains(&warning.chars().count())
                && warning.chars().all(|c| c.is_alphabetic() || " .,;:'-".contains(c))
        };
        Some(if lamps.is_dark() {
            DARK
        } else if self.mains.iter().take(at).any(|earlier| earlier.picture() == row.picture()) {
            REPEATED
        } else if (has_number || has_distant_number) && self.speed_by_number.is_empty() {
            NO_NUMBERS
        } else if row.speed == Indication::DistantNumber {
            "the distant number speaks of the next signal. Move it to `next`"
        } else if row.speed == Indication::Stop && (row.next.is_some() || row.warning.is_some()) {
            "stop says nothing more. Remove `next` and `warning`"
        } else if row.numbers.is_some() && !has_number {
            "this row reads no number. Remove `numbers`, or write `speed = \"number\"`"
        } else if !row.numbers.iter().flatten().all(is_known_number) {
            "one of `numbers` stands for no speed. Add its speed to `number_speeds`"
        } else if !row.distants.iter().flatten().all(is_known_distant) {
            "one of `distants` has no meaning. Add a [[distant]] with its lamps"
        } else if !row.warning.iter().all(is_plain) {
            "a warning is up to 80 letters and stops, with no digits. Put a speed in `speed` or `next`"
        } else {
            return None;
        })
    }

    fn flaw_of_distant(&self, row: &Distant, at: usize) -> Option<&'static str> {
        Some(if row.lamps.is_dark() {
            DARK
        } else if self.distants.iter().take(at).any(|earlier| earlier.picture() == row.picture()) {
            REPEATED
        } else if row.next == Indication::Number {
            "a distant cannot read the main signal's number. Write \"distant-number\""
        } else if row.next == Indication::DistantNumber && self.speed_by_number.is_empty() {
            NO_NUMBERS
        } else {
            return None;
        })
    }
}

impl Table {
    /// A number drops the last digit, so that 3 can stand for 35 km/h as 8 does for 80 km/h.
    fn speed_by_number(&self) -> Result<BTreeMap<u16, Speed>, String> {
        let mut speeds = BTreeMap::new();
        for &kmh in &self.number_speeds {
            let Some(number) = kmh.checked_div(self.kmh_per_number.unwrap_or(0)) else {
                return Err(
                    "`number_speeds` has no scale. Set `kmh_per_number`, usually to 10".into()
                );
            };
            let speed = Speed::from_kmh(kmh.into());
            if number == 0 || !SPEEDS_KMH.contains(&kmh) || speeds.contains_key(&number) {
                return Err(format!(
                    "{kmh} km/h is out of range or has no number of its own. \
                     Correct `number_speeds` or `kmh_per_number`"
                ));
            }
            speeds.insert(number, speed);
        }
        Ok(speeds)
    }
}
