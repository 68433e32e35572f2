//! Dates as people write them, and a site's own way of writing them.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::{Distances, Site, SpeedUnit, calendar};

/// The dialling code of the United States, whose people write the month first.
const NORTH_AMERICA: u16 = 1;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Which of `01/02/2027` is the day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum DateStyle {
    #[default]
    #[serde(rename = "dd.mm.yyyy")]
    Dotted,
    #[serde(rename = "dd/mm/yyyy")]
    DayFirst,
    #[serde(rename = "mm/dd/yyyy")]
    MonthFirst,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ReadDate {
    pub date: Date,
    /// Its writer may have meant day and month the other way round, so a reply names the month.
    pub is_ambiguous: bool,
}

/// Each message follows the date as it was written: "`31/31/2026` is no date…".
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum DateError {
    #[error("is no date. Write it as 2026-12-24 or 24 Dec 2026, with all four digits of the year")]
    NoDate,
    #[error(
        "could be {} or {}. Write it as {day_first} or {month_first}",
        day_first.strftime("%-d %B"),
        month_first.strftime("%-d %B")
    )]
    Ambiguous { day_first: Date, month_first: Date },
}

/// Reads `2026-12-24`, `24.12.2026`, `24/12/2026`, `12/24/2026`, `24 Dec 2026` or `Dec 24th, 2026`.
/// `order` settles a date that could be either of two. With none, only full stops do: the day is
/// then first.
pub fn read_date(text: &str, order: Option<DateOrder>) -> Result<ReadDate, DateError> {
    let text = text.to_lowercase();
    let parts = text.split(['-', '.', '/', ',', ' ']).filter(|part| !part.is_empty());
    let [first, second, third] = parts.take(4).collect::<Vec<_>>()[..] else {
        return Err(DateError::NoDate);
    };
    let plain = |date| Ok(ReadDate { date, is_ambiguous: false });
    if let Some(date) = date_of(first, second, third) {
        return plain(date);
    }
    let (day_first, month_first) =
        match (date_of(third, second, first), date_of(third, first, second)) {
            (Some(one), Some(other)) if one != other => (one, other),
            (Some(only), _) | (_, Some(only)) => return plain(only),
            (None, None) => return Err(DateError::NoDate),
        };
    match order {
        Some(DateOrder::MonthFirst) => Ok(ReadDate { date: month_first, is_ambiguous: true }),
        _ if is_dotted(&text) => plain(day_first),
        Some(DateOrder::DayFirst) => Ok(ReadDate { date: day_first, is_ambiguous: true }),
        None => Err(DateError::Ambiguous { day_first, month_first }),
    }
}

/// Gives `24 December 2026`, which no reader of a problem can take for another day.
pub fn in_english(date: Date) -> String {
    date.strftime("%-d %B %Y").to_string()
}

fn is_dotted(text: &str) -> bool {
    text.trim_end_matches('.').contains('.')
}

/// A year of two digits is refused, since it could as well be the day.
fn date_of(year: &str, month: &str, day: &str) -> Option<Date> {
    if year.len() != 4 {
        return None;
    }
    let ordinal = ["st", "nd", "rd", "th"].iter().find_map(|ending| day.strip_suffix(ending));
    let day = ordinal.unwrap_or(day).parse().ok()?;
    Date::new(year.parse().ok()?, month_number(month)?, day).ok()
}

/// Reads a month's number, or at least three letters of its English name.
fn month_number(written: &str) -> Option<i8> {
    if written.len() < 3 {
        return written.parse().ok();
    }
    let (number, _) = (1..).zip(MONTHS).find(|(_, name)| name.starts_with(written))?;
    Some(number)
}

impl DateStyle {
    /// Gives the `strftime` format of a date without its year.
    pub fn short_format(self) -> &'static str {
        match self {
            Self::Dotted => "%d.%m.",
            Self::DayFirst => "%d/%m",
            Self::MonthFirst => "%m/%d",
        }
    }

    pub fn full_format(self) -> &'static str {
        match self {
            Self::Dotted => "%d.%m.%Y",
            Self::DayFirst => "%d/%m/%Y",
            Self::MonthFirst => "%m/%d/%Y",
        }
    }

    pub fn full(self, date: Date) -> String {
        date.strftime(self.full_format()).to_string()
    }
}

impl Site {
    pub fn date_order(&self) -> DateOrder {
        match self.dates {
            Some(DateStyle::MonthFirst) => DateOrder::MonthFirst,
            None if self.dialling.country_code == NORTH_AMERICA => DateOrder::MonthFirst,
            Some(DateStyle::Dotted | DateStyle::DayFirst) | None => DateOrder::DayFirst,
        }
    }

    pub fn date_style(&self) -> DateStyle {
        let counts_in_miles = self.speeds_in == SpeedUnit::Mph || self.distances != Distances::Km;
        match (self.dates, self.date_order()) {
            (Some(style), _) => style,
            (None, _) if !counts_in_miles => DateStyle::Dotted,
            (None, DateOrder::DayFirst) => DateStyle::DayFirst,
            (None, DateOrder::MonthFirst) => DateStyle::MonthFirst,
        }
    }

    /// Reads a date in a table, where a spreadsheet may have put a time after it.
    pub fn date_in_cell(&self, cell: &str) -> Result<ReadDate, DateError> {
        match calendar::part_cell(cell) {
            ("", _) => self.read_date(cell),
            (date, _) => self.read_date(date),
        }
    }

    /// Reads a date the site's way. One that is written as the site's texts write it means the same.
    pub fn read_date(&self, text: &str) -> Result<ReadDate, DateError> {
        let is_as_in_texts = self.date_style() == DateStyle::Dotted && is_dotted(text);
        read_date(text, Some(if is_as_in_texts { DateOrder::DayFirst } else { self.date_order() }))
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    const ORDERS: [Option<DateOrder>; 3] =
        [None, Some(DateOrder::DayFirst), Some(DateOrder::MonthFirst)];

    #[test]
    fn a_date_with_one_meaning_has_it_in_any_order() {
        let written = "2026-12-24|2026/12/24|24.12.2026|24.12.2026.|24. 12. 2026|24/12/2026|\
            12/24/2026|24-12-2026|24 Dec 2026|24-DEC-2026|24th December 2026|Dec. 24, 2026";
        for (text, order) in written.split('|').flat_map(|text| ORDERS.map(|it| (text, it))) {
            let expected = ReadDate { date: date(2026, 12, 24), is_ambiguous: false };
            assert_eq!(read_date(text, order), Ok(expected), "{text}");
        }
        for text in ["2 Feb 2027", "02/02/2027", "2027-02-02"] {
            assert_eq!(read_date(text, None).unwrap().date, date(2027, 2, 2));
        }
    }

    #[test]
    fn a_date_with_two_meanings_needs_an_order() {
        let [none, day_first, month_first] = ORDERS.map(|order| read_date("1/2/2027", order));
        assert_eq!(
            none.unwrap_err().to_string(),
            "could be 1 February or 2 January. Write it as 2027-02-01 or 2027-01-02"
        );
        assert_eq!(day_first, Ok(ReadDate { date: date(2027, 2, 1), is_ambiguous: true }));
        assert_eq!(month_first, Ok(ReadDate { date: date(2027, 1, 2), is_ambiguous: true }));
        assert_eq!(read_date("1.2.2027", None).unwrap().date, date(2027, 2, 1));
    }

    #[test]
    fn what_is_no_whole_date_is_refused() {
        let written =
            "|24/12|24/12/26|13/13/2026|29/02/2027|2026-24-12|24 De 2026|1/2/3/2026|ä/ö/åå";
        for text in written.split('|') {
            assert_eq!(
                read_date(text, Some(DateOrder::DayFirst)),
                Err(DateError::NoDate),
                "{text}"
            );
        }
    }
}
