//! The train graph, time across and places down, apart from how it is drawn.

use std::ops::Range;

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

/// A trip as far as it lies within the day.
struct Trip {
    course: Course,
    request: Request,
    span: Span,
}

/// A start and an end.
type Span = (Timestamp, Timestamp);

impl Graph {
    pub fn of(site: &SiteStatus, map: &Map, date: Date, now: Timestamp) -> Self {
        let day = midnight(site, date, now)..midnight(site, date.tomorrow().unwrap_or(date), now);
        let trips = trips(site, map, &day, now);
        let mut bookings = Vec::new();
        for booking in &site.bookings {
            if let Some(span) = within(&day, booking.start, booking.end) {
                bookings.push((span, &booking.person));
            }
        }

        let spans =
            trips.iter().map(|trip| trip.span).chain(bookings.iter().map(|(span, _)| *span));
        let (first, hours) = hours_shown(&day, spans.chain(within(&day, now, now)));
        let at_hour = |hour| {
            day.start.saturating_add(SignedDuration::from_hours(first + hour)).unwrap_or(now)
        };
        let minute = |at: Timestamp| at.duration_since(at_hour(0)).as_secs_f64() / 60.0;
        let trace = |trip: &Trip| Trace {
            points: points(
                map,
                &trip.request,
                trip.course,
                minute(trip.span.0),
                minute(trip.span.1),
            ),
            label: label(site, trip),
            planned: trip.course == Course::Planned,
        };
        Self {
            minutes: hours as f64 * 60.0,
            hours: (0..=hours)
                .map(|hour| (hour as f64 * 60.0, site.clock(at_hour(hour))))
                .collect(),
            now: if day.contains(&now) { Some(minute(now)) } else { None },
            bookings: bookings
                .iter()
                .map(|((start, end), name)| (minute(*start), minute(*end), (*name).clone()))
                .collect(),
            traces: trips.iter().map(trace).collect(),
        }
    }
}

fn midnight(site: &SiteStatus, date: Date, fallback: Timestamp) -> Timestamp {
    match date.to_zoned(site.zone()) {
        Ok(zoned) => zoned.timestamp(),
        Err(_) => fallback,
    }
}

/// Cuts a span to the day. The result is `None` where it lies outside.
fn within(day: &Range<Timestamp>, start: Timestamp, end: Timestamp) -> Option<Span> {
    if start >= day.end || end < day.start {
        return None;
    }
    Some((start.max(day.start), end.min(day.end)))
}

/// Gives the day's planned trips, and then those that ran.
fn trips(site: &SiteStatus, map: &Map, day: &Range<Timestamp>, now: Timestamp) -> Vec<Trip> {
    let mut trips = Vec::new();
    for slot in site.slots.iter().filter(|slot| slot.state != SlotState::Struck) {
        if let Some(span) = within(day, slot.plan.start, slot.plan.end) {
            trips.push(Trip { course: Course::Planned, request: slot.request(), span });
        }
    }
    for run in &map.runs {
        let (course, end) = match run.end {
            Some((end, _)) => (Course::Ran, end),
            None => (Course::StillOut, now),
        };
        if let Some(span) = within(day, run.start, end) {
            trips.push(Trip { course, request: run.request.clone(), span });
        }
    }
    trips
}

/// Gives the first hour of the day to show, and how many hours it takes to show every span.
fn hours_shown(day: &Range<Timestamp>, spans: impl Iterator<Item = Span>) -> (i64, i64) {
    let times = spans.flat_map(|(start, end)| [start, end]);
    let hours: Vec<_> = times.map(|at| at.duration_since(day.start).as_hours()).collect();
    let first = hours.iter().min().unwrap_or(&0);
    let last = hours.iter().max().unwrap_or(&0);
    (*first, (last + 1 - first).max(LEAST_HOURS))
}

/// A unit that has a slot is named on its plan, and not again on its run.
fn label(site: &SiteStatus, trip: &Trip) -> String {
    let has_slot = site.slots.iter().any(|slot| slot.plan.unit == trip.request.unit);
    if trip.course == Course::Planned || !has_slot {
        trip.request.unit.to_string()
    } else {
        String::new()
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
