//! A day's timetable, as the controller writes it.

use jiff::Timestamp;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::{
    Location, People, PersonId, PlaceId, SectionId, Site, UnitId, Validity, Verb, calendar, dates,
    day_rows, listed,
};
use crate::input::table::{Columns, Row};
use crate::input::{Problems, Source, key};

pub const COLUMNS: Columns = Columns {
    required: &["unit", "person", "from", "to", "start", "end"],
    optional: &["via", "work", "date"],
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

/// Why two plans cannot run at the same time.
pub enum Clash {
    Person,
    Unit,
    Section(SectionId),
    /// The place has one track.
    Place(PlaceId),
}

impl Plan {
    pub fn clash_with(&self, other: &Self, site: &Site) -> Option<Clash> {
        let others_sections = other.sections(site);
        if let Some(shared) =
            self.sections(site).into_iter().find(|id| others_sections.contains(id))
        {
            return Some(Clash::Section(shared));
        }
        let others_way = site.way(&other.stops());
        let has_one_track =
            |name: &PlaceId| site.place(name).is_some_and(|it| it.tracks == Some(1));
        let mut shared = site.way(&self.stops()).into_iter().filter(|it| others_way.contains(it));
        if let Some(halt) = shared.find(has_one_track) {
            return Some(Clash::Place(halt));
        }
        if self.unit.is_same_as(&other.unit) {
            return Some(Clash::Unit);
        }
        if self.person == other.person { Some(Clash::Person) } else { None }
    }

    /// Its kind is not known before it is asked for, so this has what any kind of its verb would hold.
    pub fn sections(&self, site: &Site) -> Vec<SectionId> {
        let route = site.route(&self.stops()).unwrap_or_default();
        let is_named = |id: &SectionId| {
            site.kinds.iter().any(|kind| kind.verb == self.verb && kind.names_section(id))
        };
        let all = site.sections.iter().map(|section| section.id.cloned());
        all.filter(|id| route.contains(id) || is_named(id)).collect()
    }

    fn stops(&self) -> Vec<&Location> {
        [&self.from].into_iter().chain(&self.via).chain([&self.to]).collect()
    }
}

impl Clash {
    fn remedy(&self, site: &Site) -> String {
        match self {
            _ if site.sections.len() == 1 => "Move one of them".to_owned(),
            Self::Section(id) => format!(
                "Both need `{id}`. Move one of them, or give each train a slot from one loop to the next"
            ),
            Self::Place(name) => format!("Both need the one track at {name}. Move one of them"),
            Self::Unit => "They have the same unit. Move one of them".to_owned(),
            Self::Person => "They have the same person. Move one of them".to_owned(),
        }
    }
}

/// That day's plans in order of time, or all that is wrong with them.
pub fn read(
    source: &Source,
    site: &Site,
    people: &People,
    date: Date,
) -> Result<Vec<Plan>, Problems> {
    let rows = day_rows::rows_on(date, source, site)?;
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
    for (at, (line, plan)) in plans.iter().enumerate() {
        let mut running = plans.iter().take(at).filter(|(_, earlier)| plan.start < earlier.end);
        let clash = running
            .find_map(|(line, earlier)| Some((line, earlier, plan.clash_with(earlier, site)?)));
        let Some((earlier_line, earlier, clash)) = clash else { continue };
        let message = format!(
            "this slot starts at {} and overlaps that on line {earlier_line}, which ends at {}. {}",
            site.clock(plan.start),
            site.clock(earlier.end),
            clash.remedy(site)
        );
        problems.push(source.problem_on(*line, message));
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
        let time = calendar::time_in_cell(calendar::part_cell(written).1);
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
    if let Validity::Ended(last) = person.validity_on(date) {
        return Err(format!(
            "{} is valid only until {}, and would get no permit. Give the slot to someone else, or renew their `valid_until`",
            person.name,
            dates::in_english(last)
        ));
    }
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
    let known = site.words();
    if cell.is_empty() || known.no.has(&cell) || known.no_work.has(&cell) {
        Verb::Take
    } else {
        Verb::Work
    }
}
