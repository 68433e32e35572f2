//! Which rows of a day's file are slots, and which day they are for.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::dates::in_english;
use super::{ReadDate, Site, calendar, day};
use crate::input::table::{self, Row};
use crate::input::{Problem, Problems, Source};

const MAX_DAYS_NAMED: usize = 7;

/// The day to publish, and what its controller should know of how that was chosen.
#[derive(Debug, PartialEq, Eq)]
pub struct ChosenDay {
    pub date: Date,
    /// It was written so that day and month could be either way round.
    pub is_ambiguous: bool,
    /// These are the lines of the rows for other days.
    pub lines_left_out: Vec<usize>,
}

struct DatedRow {
    row: Row,
    date: Option<ReadDate>,
}

/// The file's own day counts. Where it has several, `asked` chooses; where it has none, `asked` gives it.
pub fn choose_day(
    source: &Source,
    site: &Site,
    asked: Option<ReadDate>,
    today: Date,
) -> Result<ChosenDay, Problems> {
    let rows = dated_rows(source, site)?;
    let days = days_of(&rows);
    let date = match (asked, days.first()) {
        (Some(asked), _) => asked.date,
        (None, None) => {
            require_no_other_day(source, site, today)?;
            today
        }
        (None, Some(&only)) if days.len() == 1 => only,
        (None, Some(first)) => {
            let message = format!(
                "has slots for several days: {}. Choose one, as with --date {first}, or correct the dates",
                named(&days)
            );
            return Err(source.problem(message).into());
        }
    };
    require_slots_on(date, &days, source)?;
    let (own, others): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.is_on(date));
    if date < today
        && let Some(dated) = own.iter().find(|row| row.date.is_some())
    {
        let message = format!("{} has passed. Write the day that is meant", in_english(date));
        return Err(source.problem_on(dated.row.line, message).into());
    }
    let mut as_written = own.iter().filter_map(|row| row.date).chain(asked);
    let is_ambiguous = as_written.any(|read| read.is_ambiguous);
    let lines_left_out = others.iter().map(|other| other.row.line).collect();
    Ok(ChosenDay { date, is_ambiguous, lines_left_out })
}

pub(super) fn rows_on(date: Date, source: &Source, site: &Site) -> Result<Vec<Row>, Problems> {
    let rows = dated_rows(source, site)?;
    require_slots_on(date, &days_of(&rows), source)?;
    Ok(rows.into_iter().filter(|row| row.is_on(date)).map(|dated| dated.row).collect())
}

impl DatedRow {
    fn is_on(&self, date: Date) -> bool {
        self.date.is_none_or(|own| own.date == date)
    }
}

fn dated_rows(source: &Source, site: &Site) -> Result<Vec<DatedRow>, Problems> {
    let mut rows = table::rows(source, day::COLUMNS)?;
    if rows.first().is_some_and(|row| is_units(row, site)) {
        rows.remove(0);
    }
    let (mut dated, mut problems) = (Vec::new(), Problems::default());
    for row in rows {
        match date_of(&row, site) {
            Ok(date) => dated.push(DatedRow { row, date }),
            Err(message) => problems.push(source.problem_on(row.line, message)),
        }
    }
    // A file for one day may give its date just once.
    if days_of(&dated).len() > 1 {
        for undated in dated.iter().filter(|row| row.date.is_none()) {
            let message = "this row has no date, and the file has several. Fill in its `date`";
            problems.push(source.problem_on(undated.row.line, message));
        }
    }
    problems.or(dated)
}

/// Tells whether this is a second header row, as with `hh:mm` under `start`. It has neither a time
/// nor a place, so it cannot be a slot with a slip in it.
fn is_units(row: &Row, site: &Site) -> bool {
    let has_time =
        |column| calendar::time_in_cell(calendar::part_cell(row.get(column)).1).is_some();
    let has_place = |column| site.location(row.get(column)).is_some();
    !["start", "end"].into_iter().any(has_time) && !["from", "to"].into_iter().any(has_place)
}

/// A spreadsheet may keep a date in a time's cell too, where it is not shown.
fn date_of(row: &Row, site: &Site) -> Result<Option<ReadDate>, String> {
    let beside_time = |column| (column, calendar::part_cell(row.get(column)).0);
    let mut found: Option<ReadDate> = None;
    for (column, written) in [("date", row.get("date")), beside_time("start"), beside_time("end")] {
        if written.is_empty() {
            continue;
        }
        let read = site.date_in_cell(written);
        let read = read.map_err(|error| format!("`{written}` under `{column}` {error}"))?;
        let first = found.get_or_insert(read);
        if first.date != read.date {
            return Err(format!(
                "this row is for {}, but `{column}` has {} in it. Write a time of day alone there",
                in_english(first.date),
                in_english(read.date)
            ));
        }
    }
    Ok(found)
}

fn days_of(rows: &[DatedRow]) -> BTreeSet<Date> {
    rows.iter().filter_map(|row| Some(row.date?.date)).collect()
}

/// A column of dates under another heading, such as `Datum`, must not leave its day to be today.
fn require_no_other_day(source: &Source, site: &Site, today: Date) -> Result<(), Problem> {
    for (heading, cell) in table::unread_columns(source, day::COLUMNS) {
        if site.date_in_cell(&cell).is_ok_and(|read| read.date != today) {
            return Err(source.problem(format!(
                "has a date under `{heading}`, which is not read. Rename that column `date`, or give the day with --date"
            )));
        }
    }
    Ok(())
}

fn require_slots_on(date: Date, days: &BTreeSet<Date>, source: &Source) -> Result<(), Problem> {
    if days.is_empty() || days.contains(&date) {
        return Ok(());
    }
    Err(source.problem(format!(
        "has slots for {}, and none for {}. Correct --date, or the dates in the file",
        named(days),
        in_english(date)
    )))
}

fn named(days: &BTreeSet<Date>) -> String {
    let mut names: Vec<_> = days.iter().copied().take(MAX_DAYS_NAMED).map(in_english).collect();
    if days.len() > names.len() {
        names.push("and others".to_owned());
    }
    names.join(", ")
}
