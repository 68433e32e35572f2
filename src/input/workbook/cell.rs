//! A cell's value, written as a clean CSV file would have it.

use std::fmt;

use calamine::{Data, ExcelDateTime};
use jiff::civil::{Date, DateTime, Time};
use jiff::{SignedDuration, Unit};

const SECONDS_A_DAY: f64 = 86_400.0;
/// Spreadsheets count days from about the turn of 1900, and put a bare time on their first.
const LAST_YEAR_OF_BARE_TIMES: i16 = 1899;

/// Rows and columns count from zero.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address {
    pub row: u32,
    pub column: u32,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cell {
    Text(String),
    /// A formula has failed, and shows this.
    Error(String),
    /// A formula was saved by a program that does not work out results.
    NoResult,
}

impl Cell {
    /// The result is `None` for a blank.
    pub fn of(data: &Data) -> Option<Self> {
        let text = match data {
            Data::Empty => return None,
            Data::Error(error) => return Some(Self::Error(error.to_string())),
            Data::String(text) => text.replace(char::is_control, " "),
            Data::Int(number) => number.to_string(),
            Data::Float(number) => figure(*number),
            Data::Bool(truth) => truth.to_string(),
            Data::DateTime(serial) => serial_time(serial),
            Data::DateTimeIso(text) => match text.parse() {
                Ok(moment) => date_and_time(moment),
                Err(_) => text.replace(char::is_control, " "),
            },
            Data::DurationIso(text) => match text.parse::<SignedDuration>() {
                Ok(duration) => clock(duration.as_secs_f64()),
                Err(_) => text.replace(char::is_control, " "),
            },
        };
        if text.trim().is_empty() { None } else { Some(Self::Text(text)) }
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Text(text) | Self::Error(text) => text,
            Self::NoResult => "",
        }
    }
}

/// A spreadsheet shows 15 digits, so that `0.1 + 0.2` is 0.3. A phone number keeps all of its own.
fn figure(number: f64) -> String {
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

fn serial_time(serial: &ExcelDateTime) -> String {
    let days = serial.as_f64();
    // A day's last slot may end at 24:00, which is stored as a whole day.
    if serial.is_duration() || days < 2.0 {
        return clock(days * SECONDS_A_DAY);
    }
    match moment_of(serial) {
        Some(moment) => date_and_time(moment),
        None => figure(days),
    }
}

fn moment_of(serial: &ExcelDateTime) -> Option<DateTime> {
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
    let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
    let since_midnight = SignedDuration::from_millis(seconds * 1000 + i64::from(milli));
    DateTime::from(date.ok()?).checked_add(since_midnight).ok()
}

fn date_and_time(moment: DateTime) -> String {
    let moment = moment.round(Unit::Second).unwrap_or(moment);
    let time = clock(moment.time().duration_since(Time::midnight()).as_secs_f64());
    if moment.year() <= LAST_YEAR_OF_BARE_TIMES {
        time
    } else if moment.time() == Time::midnight() {
        moment.date().to_string()
    } else {
        format!("{} {time}", moment.date())
    }
}

/// A time is stored as a fraction of a day, which may fall just short of its minute.
fn clock(seconds: f64) -> String {
    let sign = if seconds.round() < 0.0 { "-" } else { "" };
    let seconds = seconds.abs().round() as u64;
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    match seconds % 60 {
        0 => format!("{sign}{hours:02}:{minutes:02}"),
        odd => format!("{sign}{hours:02}:{minutes:02}:{odd:02}"),
    }
}

impl Address {
    /// Reads `B7`.
    pub fn parse(text: &str) -> Option<Self> {
        let (letters, digits) = text.split_at(text.find(|c: char| !c.is_ascii_uppercase())?);
        let mut column: u32 = 0;
        for letter in letters.bytes() {
            column = column.checked_mul(26)?.checked_add(u32::from(letter - b'A') + 1)?;
        }
        let row = digits.parse::<u32>().ok()?;
        Some(Self { row: row.checked_sub(1)?, column: column.checked_sub(1)? })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut letters, mut rest) = (String::new(), u64::from(self.column) + 1);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        write!(f, "{letters}{}", u64::from(self.row) + 1)
    }
}
