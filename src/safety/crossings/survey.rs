//! Reading the survey's table.

use std::collections::{BTreeSet, HashMap};

use super::assumption::Assumption;
use super::cells::{Cells, Quantity};
use super::times::{self, Times};
use crate::input::table::{self, Columns, Row};
use crate::input::{Problems, Source, key, same_key};

pub const COLUMNS: Columns = Columns {
    required: &[
        "name",
        "km",
        "line_speed",
        "kind",
        "device",
        "crossing_speed",
        "platforms_ok",
        "sight_east_left",
        "sight_east_right",
        "sight_west_left",
        "sight_west_right",
        "cleared_east_left",
        "cleared_east_right",
        "cleared_west_left",
        "cleared_west_right",
    ],
    optional: &["track_spread_m", "height_east", "height_west"],
};

const LINE_SPEED: Quantity = Quantity { unit: "km/h", least: 5.0, most: 200.0 };
const CROSSING_SPEED: Quantity =
    Quantity { unit: "km/h", least: times::SLOWEST.speed_kmh, most: 120.0 };
const SIGHT: Quantity = Quantity { unit: "m", least: 0.0, most: 5000.0 };
const TRACK_SPREAD: Quantity = Quantity { unit: "m", least: 0.0, most: 100.0 };
/// Table C1's outer rows are open-ended, but a slope of more than 1 in 6 is no road that it means.
const HEIGHT: Quantity = Quantity { unit: "m", least: -5.0, most: 5.0 };

const KINDS: [(&[&str], Kind); 2] =
    [(&[Kind::Road.id()], Kind::Road), (&[Kind::Footpath.id()], Kind::Footpath)];
const DEVICES: [(&[&str], Device); 4] = [
    (&[Device::None.id()], Device::None),
    (&[Device::Lights.id()], Device::Lights),
    (&[Device::HalfBarrier.id(), "half-barriers"], Device::HalfBarrier),
    (&[Device::FullBarrier.id(), "full-barriers"], Device::FullBarrier),
];
/// A figure in one of these would be misread, since the method counts in metres and km/h.
const OTHER_UNITS: [&str; 12] =
    ["mph", "m/s", "ft", "feet", "yd", "yds", "yards", "ch", "chains", "mi", "miles", "m ch"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Road,
    Footpath,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Device {
    FullBarrier,
    HalfBarrier,
    Lights,
    None,
}

#[derive(Debug)]
pub struct Surveyed {
    pub name: String,
    pub km: String,
    pub kind: Kind,
    pub device: Device,
    pub line_speed_kmh: f64,
    pub track_spread_m: f64,
    pub platforms_ok: bool,
    /// A footpath has none.
    pub times: Option<Times>,
    /// The east approach, and the west.
    pub approaches: [Approach; 2],
    pub assumptions: BTreeSet<Assumption>,
}

#[derive(Debug)]
pub struct Approach {
    pub height_m: Option<f64>,
    /// The sight to the left, and to the right.
    pub sights: [Sight; 2],
}

#[derive(Debug, Clone, Copy)]
pub struct Sight {
    pub now_m: f64,
    pub cleared_m: f64,
}

pub fn read(source: &Source) -> Result<Vec<Surveyed>, Problems> {
    let mut rows = table::rows(source, COLUMNS)?;
    for row in rows.iter().filter(|row| is_units(row)) {
        check_units(row).map_err(|why| source.problem_on(row.line, why))?;
    }
    rows.retain(|row| !is_units(row));
    if rows.is_empty() {
        let message = "the survey has no crossings. Add a row for each under the header";
        return Err(source.problem_at(source.text.trim_end().len(), message).into());
    }
    let mut problems = Problems::default();
    let mut first_lines = HashMap::new();
    let mut crossings = Vec::new();
    for row in &rows {
        let mut cells = Cells::of(row);
        if let Some(crossing) = crossing(&mut cells) {
            let place = (key(&crossing.name), crossing.km.clone());
            let first = *first_lines.entry(place).or_insert(row.line);
            if first != row.line {
                cells.faults.push(format!(
                    "this crossing is on line {first} too. Remove one, or give each its own km"
                ));
            }
            crossings.push(crossing);
        }
        problems.0.extend(cells.faults.into_iter().map(|why| source.problem_on(row.line, why)));
    }
    problems.or(crossings)
}

/// Tells whether this is a second header row, with units and no figure that could be a crossing's.
fn is_units(row: &Row) -> bool {
    let is_figure = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    if measured().any(|column| is_figure(row.get(column))) {
        return false;
    }
    let units = [LINE_SPEED.unit, SIGHT.unit, "kph", "metres", "meters"];
    let is_unit = |cell| units.iter().chain(&OTHER_UNITS).any(|unit| same_key(unit, cell));
    measured().any(|column| is_unit(row.get(column)))
}

fn check_units(row: &Row) -> Result<(), String> {
    for column in measured().chain(["km"]) {
        let cell = row.get(column);
        if OTHER_UNITS.iter().any(|unit| same_key(unit, cell)) {
            return Err(format!(
                "this row gives `{column}` in {cell}. Convert the survey's figures to km, km/h and m, and say so in this row"
            ));
        }
    }
    Ok(())
}

/// Gives the columns that hold a speed or a length.
fn measured() -> impl Iterator<Item = &'static str> {
    let in_words = ["name", "km", "kind", "device", "platforms_ok"];
    COLUMNS.all().filter(move |column| !in_words.contains(column))
}

/// Every cell is read before any fault ends the row, so that one run names them all.
fn crossing(cells: &mut Cells) -> Option<Surveyed> {
    if cells.is_blank("kind") && cells.is_blank("device") {
        let why = "this row has no `kind` and no `device`. Fill them in or, if it holds units, \
                   a total or a note, remove it";
        cells.faults.push(why.to_owned());
        return None;
    }
    let mut assumptions = BTreeSet::new();
    let name = cells.text("name");
    let km = cells.position("km").unwrap_or_default();
    let line_speed_kmh = cells.figure("line_speed", LINE_SPEED);
    let kind = cells.word("kind", &KINDS);
    let device = cells.word("device", &DEVICES);
    let times = match kind {
        Some(Kind::Road) => Some(road_times(cells, &mut assumptions)),
        _ => None,
    };
    let platforms_ok = cells.yes_or_no("platforms_ok");
    let [east, west] = ["east", "west"].map(|side| approach(cells, side, &mut assumptions));
    let track_spread_m = cells.optional_figure("track_spread_m", TRACK_SPREAD);

    let approaches = [east?, west?];
    if track_spread_m.is_none() {
        assumptions.insert(Assumption::SingleTrack);
    }
    if times.is_some() && approaches.iter().any(|approach| approach.height_m.is_none()) {
        assumptions.insert(Assumption::NoHeight);
    }
    Some(Surveyed {
        name: name?,
        km,
        kind: kind?,
        device: device?,
        line_speed_kmh: line_speed_kmh?,
        track_spread_m: track_spread_m.unwrap_or(0.0),
        platforms_ok: platforms_ok?,
        times,
        approaches,
        assumptions,
    })
}

fn road_times(cells: &mut Cells, assumptions: &mut BTreeSet<Assumption>) -> Times {
    let Some(speed_kmh) = cells.optional_figure("crossing_speed", CROSSING_SPEED) else {
        assumptions.insert(Assumption::NoCrossingSpeed);
        return times::SLOWEST;
    };
    if Times::is_between_rows(speed_kmh) {
        assumptions.insert(Assumption::SpeedBetweenRows);
    }
    Times::at(speed_kmh)
}

fn approach(
    cells: &mut Cells,
    side: &str,
    assumptions: &mut BTreeSet<Assumption>,
) -> Option<Approach> {
    let left = sight(cells, &format!("{side}_left"), assumptions);
    let right = sight(cells, &format!("{side}_right"), assumptions);
    let height_m = cells.optional_figure(&format!("height_{side}"), HEIGHT);
    Some(Approach { height_m, sights: [left?, right?] })
}

fn sight(
    cells: &mut Cells,
    direction: &str,
    assumptions: &mut BTreeSet<Assumption>,
) -> Option<Sight> {
    let now_m = cells.figure(&format!("sight_{direction}"), SIGHT);
    let cleared_m = cells.optional_figure(&format!("cleared_{direction}"), SIGHT);
    let now_m = now_m?;
    let Some(cleared_m) = cleared_m else {
        assumptions.insert(Assumption::NoClearedSight);
        return Some(Sight { now_m, cleared_m: now_m });
    };
    if cleared_m < now_m {
        assumptions.insert(Assumption::ClearedSightShorter);
    }
    Some(Sight { now_m: now_m.min(cleared_m), cleared_m })
}

impl Kind {
    pub const fn id(self) -> &'static str {
        match self {
            Self::Road => "road",
            Self::Footpath => "footpath",
        }
    }
}

impl Device {
    pub const fn id(self) -> &'static str {
        match self {
            Self::FullBarrier => "full-barrier",
            Self::HalfBarrier => "half-barrier",
            Self::Lights => "lights",
            Self::None => "none",
        }
    }
}
