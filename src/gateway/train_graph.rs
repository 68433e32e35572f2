//! The train graph, time across and places down, apart from how it is drawn.

use jiff::civil::Date;
use jiff::{SignedDuration, Timestamp};

use super::snapshot::Map;
use super::view::SiteStatus;
use crate::rules::{Request, SlotState};
use crate::site::Verb;

const LEAST_HOURS: i64 = 4;

/// Minutes are counted from the graph's start, and places lie from 0 to 1000.
#[derive(Debug)]
pub struct Graph {
    pub minutes: f64,
    pub hours: Vec<(f64, String)>,
    pub now: Option<f64>,
    pub traces: Vec<Trace>,
    pub bookings: Vec<(f64, f64, String)>,
}

#[derive(Debug)]
pub struct Trace {
    pub label: String,
    /// A trace that is not planned shows what really ran.
    pub planned: bool,
    pub points: Vec<(f64, f64)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Course {
    Planned,
    Ran,
    StillOut,
}

impl Graph {
    pub fn of(site: &SiteStatus, map: &Map, date: Date, now: Timestamp) -> Self {
        let zone = site.zone();
        let midnight =
            |date: Date| date.to_zoned(zone.clone()).map_or(now, |zoned| zoned.timestamp());
        let day = midnight(date)..midnight(date.tomorrow().unwrap_or(date));
        let within = |start: Timestamp, end: Timestamp| {
            (start < day.end && end >= day.start).then(|| (start.max(day.start), end.min(day.end)))
        };

        let slots = site.slots.iter().filter(|slot| slot.state != SlotState::Struck);
        let planned = slots.filter_map(|slot| {
            Some((Course::Planned, slot.request(), within(slot.plan.start, slot.plan.end)?))
        });
        let ran = map.runs.iter().filter_map(|run| {
            let (course, end) =
                run.end.map_or((Course::StillOut, now), |(end, _)| (Course::Ran, end));
            Some((course, run.request.clone(), within(run.start, end)?))
        });
        let trips: Vec<_> = planned.chain(ran).collect();
        let bookings: Vec<_> = site
            .bookings
            .iter()
            .filter_map(|b| Some((within(b.start, b.end)?, &b.person)))
            .collect();

        let spans =
            trips.iter().map(|(.., span)| *span).chain(bookings.iter().map(|(span, _)| *span));
        let times: Vec<_> =
            spans.chain(within(now, now)).flat_map(|(start, end)| [start, end]).collect();
        let hour_of =
            |at: Option<&Timestamp>| at.map_or(0, |at| at.duration_since(day.start).as_hours());
        let first = hour_of(times.iter().min());
        let hours = (hour_of(times.iter().max()) + 1 - first).max(LEAST_HOURS);
        let at_hour = |hour| {
            day.start.saturating_add(SignedDuration::from_hours(first + hour)).unwrap_or(now)
        };
        let minute = |at: Timestamp| at.duration_since(at_hour(0)).as_secs_f64() / 60.0;
        let trace = |(course, request, (start, end)): (Course, Request, _)| {
            let is_on_the_day = site.slots.iter().any(|slot| slot.plan.unit == request.unit);
            let label = if course == Course::Planned || !is_on_the_day {
                request.unit.to_string()
            } else {
                String::new()
            };
            Trace {
                points: points(map, &request, course, minute(start), minute(end)),
                label,
                planned: course == Course::Planned,
            }
        };
        Self {
            minutes: hours as f64 * 60.0,
            hours: (0..=hours)
                .map(|hour| (hour as f64 * 60.0, site.clock(at_hour(hour))))
                .collect(),
            now: day.contains(&now).then(|| minute(now)),
            bookings: bookings
                .iter()
                .map(|((start, end), name)| (minute(*start), minute(*end), (*name).clone()))
                .collect(),
            traces: trips.into_iter().map(trace).collect(),
        }
    }
}

/// Only a trip's ends are known, so it is drawn straight. Work is a box over its place and time.
fn points(map: &Map, request: &Request, course: Course, start: f64, end: f64) -> Vec<(f64, f64)> {
    let stops: Vec<_> =
        request.stops().into_iter().filter_map(|stop| map.position(stop)).map(f64::from).collect();
    match (request.verb, stops.as_slice()) {
        (_, &[only]) => vec![(start, only), (end, only)],
        (Verb::Work, &[from, .., to]) => {
            vec![(start, from), (end, from), (end, to), (start, to), (start, from)]
        }
        // Nothing says yet that it has arrived.
        (_, &[from, ..]) if course == Course::StillOut => vec![(start, from), (end, from)],
        _ => {
            let step = (end - start) / stops.len().saturating_sub(1).max(1) as f64;
            stops
                .iter()
                .zip(0..)
                .map(|(&place, leg)| (start + step * f64::from(leg), place))
                .collect()
        }
    }
}
