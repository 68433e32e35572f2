//! `valid_until`: the last day on which a person may be given a permit.

use jiff::civil::Date;
use jiff::{Timestamp, ToSpan};

use super::{Person, Railway, Site, dates};

/// How a person's `valid_until` stands on some day. Each end comes with that last valid day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Validity {
    Sound,
    EndsWithinMonth(Date),
    Ended(Date),
}

impl Person {
    pub fn validity_on(&self, day: Date) -> Validity {
        match self.valid_until {
            Some(last) if last < day => Validity::Ended(last),
            Some(last) if last <= day.saturating_add(1.month()) => Validity::EndsWithinMonth(last),
            _ => Validity::Sound,
        }
    }
}

impl Railway {
    /// Names each person whose validity has ended, or will within a month.
    pub fn validity_warnings(&self, now: Timestamp) -> Vec<String> {
        let mut warnings = Vec::new();
        for person in self.people.iter() {
            let Some(today) = self.sites_of(person).map(|site| site.date_at(now)).max() else {
                continue;
            };
            let (is, last, when) = match person.validity_on(today) {
                Validity::Sound => continue,
                Validity::EndsWithinMonth(last) => ("is", last, " after that"),
                Validity::Ended(last) => ("was", last, ""),
            };
            warnings.push(format!(
                "{} {is} valid until {}, and gets no permit{when}. Once that is renewed, change their `valid_until`.",
                person.name,
                dates::in_english(last)
            ));
        }
        warnings
    }
}

/// Reads a person's cell, which must mean one day at all their sites.
pub(super) fn read(cell: &str, own_sites: &[&Site]) -> Result<Option<Date>, String> {
    if matches!(cell, "" | "-" | "–" | "—") {
        return Ok(None);
    }
    let mut last = None;
    for site in own_sites {
        let read = site.date_in_cell(cell);
        let date = read.map_err(|error| format!("`{cell}` under `valid_until` {error}"))?.date;
        if last.replace(date).is_some_and(|other| other != date) {
            return Err(format!(
                "`{cell}` under `valid_until` is another day at each of this person's sites. Write the year first, as in 2026-12-24"
            ));
        }
    }
    Ok(last)
}
