//! A store of format 1 has no record of units. It starts with what its journal shows of each
//! unit's last trip.

use std::collections::BTreeMap;

use jiff::Timestamp;

use super::record::Writer;
use crate::input::key;
use crate::rules::decision::Decision;
use crate::rules::{Change, Ending, Event, Moment, Permit, State, Unit, Whereabouts, say};
use crate::site::{SiteId, Verb};

/// The last trip that each unit has ended, by site and unit.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct LastTrips(BTreeMap<(SiteId, String), EndedTrip>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct EndedTrip {
    permit: Permit,
    ending: Ending,
    at: Timestamp,
    /// Entries have been lost since, so the unit may have gone anywhere.
    is_doubted: bool,
}

impl LastTrips {
    /// From all of a journal's events, in order.
    pub fn of(events: impl Iterator<Item = (Event, Moment)>) -> Self {
        let (mut trips, mut state) = (Self::default(), State::default());
        for (event, now) in events {
            if let (Some(site), Change::Ended { permit, ending, .. }) = (&event.site, &event.change)
                && let Some(permit) = state.site(site).permit(*permit)
                && permit.is_out()
                && permit.request.verb == Verb::Take
                && *ending != Ending::Replaced
            {
                let trip = EndedTrip {
                    permit: permit.clone(),
                    ending: *ending,
                    at: now.at,
                    is_doubted: false,
                };
                trips.0.insert((site.clone(), key(&permit.request.unit)), trip);
            }
            if matches!(event.change, Change::NumbersUsed { .. }) {
                trips.0.values_mut().for_each(|trip| trip.is_doubted = true);
            }
            state.apply(&event, now);
        }
        trips
    }
}

impl Decision<'_> {
    pub(super) fn record_last_trips(&mut self, trips: &LastTrips) {
        let site = self.site;
        let own = trips.0.iter().filter(|((id, _), _)| site.id == *id);
        let mut own: Vec<_> = own.map(|(_, trip)| trip).collect();
        own.sort_by_key(|trip| (trip.at, trip.permit.number));
        for (at, trip) in own.iter().enumerate() {
            let name = &trip.permit.request.unit;
            let Some(whereabouts) = self.left_at(&trip.permit, trip.ending) else { continue };
            let whereabouts = if trip.is_doubted {
                Whereabouts::Unplaced(self.whole_site())
            } else {
                whereabouts
            };
            let mut unit = Unit {
                name: name.clone(),
                whereabouts,
                since: trip.at,
                is_void: false,
                left_by: Some(trip.permit.number),
            };
            // There was no `WAS`, so any unit that has left that place since may have been this one.
            let later = own.iter().skip(at + 1).map(|later| &later.permit);
            let mut departures = later.chain(self.here().permits.iter().filter(|p| p.is_out()));
            unit.is_void = unit.location().is_some_and(|location| {
                departures.any(|other| !other.is_for(name) && self.sets_out_from(other, location))
            });
            if self.here().permits_of(name).next().is_none() {
                self.write_unit(unit, None);
            }
        }
        for permit in self.permits(|permit| permit.is_out() && permit.request.verb == Verb::Take) {
            let origin = Whereabouts::At(permit.request.from.clone());
            self.record_unit(&permit.request.unit, origin, Writer::Departure(&permit));
        }
        // Its origin may be a guess, and it has reckoned with no other unit.
        for permit in self.permits(|permit| !permit.is_out() && !permit.ties.relief) {
            if self.rests_on_a_guess(&permit) {
                self.end(&permit, Ending::Refused, None, Some(say::rules_changed()));
            }
        }
    }

    /// Format 1 took an unknown unit to be at `home`, whatever stood elsewhere.
    fn rests_on_a_guess(&self, permit: &Permit) -> bool {
        let here = self.here();
        let is_elsewhere =
            |unit: &Unit| unit.location().is_none_or(|at| !self.sets_out_from(permit, at));
        self.is_trip(permit)
            && !self.is_known_at_origin(permit)
            && here
                .units
                .iter()
                .any(|unit| is_elsewhere(unit) && here.permits_of(&unit.name).next().is_none())
            && self.site.kind(&permit.kind).is_some_and(|kind| kind.holds_route())
    }
}
