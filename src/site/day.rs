//! A day's timetable, as the controller writes it.

use jiff::Timestamp;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::{Location, People, PersonId, Site, UnitId, Verb, calendar, listed};
use crate::input::table::{self, Columns, Row};
use crate::input::{Problems, Source, key};

const COLUMNS: Columns = Columns {
    required: &["unit", "person", "from", "to", "start", "end"],
    optional: &["via", "work"],
};
/// Everyone on the day gets all of it by SMS.
const MAX_SLOTS: usize = 60;

/// One movement or work of the day.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    pub verb: Verb,
    pub unit: UnitId,
    pub person: PersonId,
    pub from: Location,
    pub to: Location,
    pub via: Option<Location>,
    pub start: Timestamp,
    pub end: Timestamp,
}

/// The day's plans in order of time, or all that is wrong with them.
pub fn read(
    source: &Source,
    site: &Site,
    people: &People,
    date: Date,
) -> Result<Vec<Plan>, Problems> {
    let rows = table::rows(source, COLUMNS)?;
    if !(1..=MAX_SLOTS).contains(&rows.len()) {
        let message = format!("has {} slots. Write 1 to {MAX_SLOTS}, one a row", rows.len());
        return Err(source.problem(message).into());
    }
    let mut problems = Problems::default();
    let mut plans = Vec::new();
    for row in &rows {
        match plan(row, site, people, date) {
            Ok(plan) => plans.push((row.line, plan)),
            Err(message) => problems.push(source.problem_on(row.line, message)),
        }
    }
    plans.sort_by_key(|(_, plan)| plan.start);
    for ((earlier_line, earlier), (line, plan)) in plans.iter().zip(plans.iter().skip(1)) {
        if plan.start < earlier.end {
            let message = format!(
                "this slot starts at {} and overlaps that on line {earlier_line}, which ends at {}. Move one of them",
                site.clock(plan.start),
                site.clock(earlier.end)
            );
            problems.push(source.problem_on(*line, message));
        }
    }
    problems.or(plans.into_iter().map(|(_, plan)| plan).collect())
}

fn plan(row: &Row, site: &Site, people: &People, date: Date) -> Result<Plan, String> {
    let place = |column: &str| {
        site.location(row.get(column)).cloned().ok_or_else(|| {
            let known = listed(site.locations(), ", ");
            format!(
                "`{}` under `{column}` is no place here. Write one of: {known}",
                row.get(column)
            )
        })
    };
    let time = |column: &str| {
        let written = row.get(column);
        let time = calendar::time_in_cell(written);
        let time = time.ok_or_else(|| {
            format!("`{written}` under `{column}` is no clear time of day. Write it as 09:30")
        })?;
        site.instant(date, time).ok_or_else(|| {
            format!("the clocks change at {written} on that day. Choose another time")
        })
    };
    let person = people.named(row.get("person")).filter(|person| person.works_at(&site.id));
    let person = person.ok_or_else(|| {
        format!(
            "nobody at {} is called `{}`. Write the name as in people.csv",
            site.id,
            row.get("person")
        )
    })?;
    let plan = Plan {
        verb: verb(site, row.get("work")),
        unit: row.get("unit").into(),
        person: person.name.clone(),
        from: place("from")?,
        to: place("to")?,
        via: Some("via").filter(|via| !key(row.get(via)).is_empty()).map(place).transpose()?,
        start: time("start")?,
        end: time("end")?,
    };
    let mut kinds = site.kinds.iter().filter(|kind| kind.verb == plan.verb);
    if !site.is_unit(&plan.unit) {
        Err(format!("`{}` is no unit. Write one word of at most 12 letters and digits", plan.unit))
    } else if plan.end <= plan.start {
        Err("this slot ends before it starts. Write both times of one day, on the 24-hour clock"
            .to_owned())
    } else if !kinds.any(|kind| kind.roles.iter().any(|role| person.has_role(role))) {
        Err(format!(
            "{} has no role that may ask for this. Check the person and the `work` column",
            plan.person
        ))
    } else {
        Ok(plan)
    }
}

/// Anything but a blank or a no marks work, since the cell may say what the work is.
fn verb(site: &Site, work: &str) -> Verb {
    let cell = key(work);
    if cell.is_empty() || site.words().no_work.has(&cell) { Verb::Take } else { Verb::Work }
}
