//! Times of day as people write them, in a site's time zone.

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;

use super::Site;

/// Reads `09:00`, `9.00`, `0900`, `9:00:00`, `9am` or `9:00 a.m.`; `24:00` is the end of the day.
/// `9.3` is refused, since it may be 9.30 that a spreadsheet has shortened, or 9.03.
pub fn time(text: &str) -> Option<Time> {
    let text = text.trim_end_matches('.').to_uppercase().replace(".M", "M");
    let (clock, hours_added) = match (text.strip_suffix("AM"), text.strip_suffix("PM")) {
        (Some(clock), _) => (clock, Some(0)),
        (_, Some(clock)) => (clock, Some(12)),
        _ => (text.as_str(), None),
    };
    let parts: Vec<_> = clock.trim().split([':', '.', ',']).collect();
    let (hour, minute) = match parts[..] {
        [hour, minute] | [hour, minute, "00"] => (hour, minute),
        [digits] if digits.len() == 4 => digits.split_at_checked(2)?,
        [hour] if hours_added.is_some() => (hour, "00"),
        _ => return None,
    };
    if minute.len() != 2 || !hour.chars().chain(minute.chars()).all(|c| c.is_ascii_digit()) {
        return None;
    }
    let (hour, minute): (i8, i8) = (hour.parse().ok()?, minute.parse().ok()?);
    match (hour, minute, hours_added) {
        (24, 0, None) => Time::new(23, 59, 59, 0).ok(),
        (_, _, None) => Time::new(hour, minute, 0, 0).ok(),
        (1..=12, _, Some(added)) => Time::new(hour % 12 + added, minute, 0, 0).ok(),
        _ => None,
    }
}

/// Reads a time in a table, where a spreadsheet may have made `900` of `0900`.
pub fn time_in_cell(text: &str) -> Option<Time> {
    let has_lost_its_zero = text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_digit());
    if has_lost_its_zero { time(&format!("0{text}")) } else { time(text) }
}

/// Parts a cell such as `2026-12-24 09:30` into its date and its time. A time alone has an empty date.
pub fn part_cell(cell: &str) -> (&str, &str) {
    let Some((before_minutes, _)) = cell.split_once(':') else { return ("", cell) };
    match before_minutes.trim_end().rfind([' ', 'T']) {
        Some(at) => (&cell[..at], &cell[at + 1..]),
        None => ("", cell),
    }
}

impl Site {
    pub fn date_at(&self, at: Timestamp) -> Date {
        self.time_zone.to_datetime(at).date()
    }

    /// The result is `None` for a time that daylight saving skips or repeats on that day.
    pub fn instant(&self, date: Date, time: Time) -> Option<Timestamp> {
        self.time_zone.to_ambiguous_timestamp(date.to_datetime(time)).unambiguous().ok()
    }

    /// Gives the local time of day, as `09:02`.
    pub fn clock(&self, at: Timestamp) -> String {
        local_time(&self.time_zone, at, "%H:%M")
    }

    /// Gives the local day and time, as `21.12. 09:02` or in the site's other way.
    pub fn day_and_clock(&self, at: Timestamp) -> String {
        local_time(&self.time_zone, at, &format!("{} %H:%M", self.date_style().short_format()))
    }
}

/// A time in the hour that autumn repeats could be either of two, so it names its zone.
pub fn local_time(zone: &TimeZone, at: Timestamp, format: &str) -> String {
    let local = zone.to_datetime(at);
    let written = local.strftime(format);
    if zone.to_ambiguous_timestamp(local).is_ambiguous() {
        format!("{written} {}", zone.to_offset_info(at).abbreviation())
    } else {
        written.to_string()
    }
}
