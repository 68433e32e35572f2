//! `valid_until`: the last day on which a person may be given a permit.

use jiff::civil::Date;
use jiff::{Timestamp, ToSpan};

use super::{DateOrder, Person, Railway, Site, dates};
use crate::input::table::{self, Columns, Row};
use crate::input::{Problem, Source};

pub(super) const COLUMN: &str = "valid_until";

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

/// The orders of day and month that a list's dates show beyond doubt, as `12/28/2030` does.
pub(super) fn orders_in(rows: &[Row]) -> Vec<DateOrder> {
    let order_of = |row: &Row| {
        let mut parts = row.get(COLUMN).split(['/', '-', '.']).map(str::parse::<u8>);
        match (parts.next()?.ok()?, parts.next()?.ok()?) {
            (13.., ..=12) => Some(DateOrder::DayFirst),
            (..=12, 13..) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    };
    let is_shown = |order: &DateOrder| rows.iter().any(|row| order_of(row) == Some(*order));
    [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter().filter(is_shown).collect()
}

/// Reads a person's cell. A date that could be either of two is read the site's way, unless their
/// other site or another date in the list has the other order.
pub(super) fn read(
    row: &Row,
    own_sites: &[&Site],
    orders: &[DateOrder],
) -> Result<Option<Date>, String> {
    let cell = row.get(COLUMN);
    if matches!(cell, "" | "-" | "–" | "—") {
        return Ok(None);
    }
    let mut last = None;
    for site in own_sites {
        let read = site
            .date_in_cell(cell)
            .map_err(|error| format!("`{cell}` under `{COLUMN}` {error}"))?;
        let sites_differ = last.is_some_and(|other| other != read.date);
        let list_differs =
            read.is_ambiguous && orders.iter().any(|order| *order != site.date_order());
        if sites_differ || list_differs {
            return Err(format!(
                "`{cell}` under `{COLUMN}` could be either of two days, since day and month come in both orders here. Write the year first, as in 2026-12-24"
            ));
        }
        last = Some(read.date);
    }
    Ok(last)
}

/// Warns of each column of dates that may have been meant as `valid_until`.
pub(super) fn unread_dates(source: &Source, columns: Columns) -> Vec<Problem> {
    let mut unread = table::unread_columns(source, columns);
    let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
    unread.retain(|(_, cell)| {
        orders.iter().any(|order| dates::read_date(cell, Some(*order)).is_ok())
    });
    let warning = |(heading, _): (String, String)| {
        source.problem(format!(
            "the dates under `{heading}` are not read. If they end people's validity, name that column `valid_until`"
        ))
    };
    unread.into_iter().map(warning).collect()
}
