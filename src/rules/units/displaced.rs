//! What a permit's read-back would do to all that is on record under its unit's numbers. Nothing
//! here changes the state.

use super::{course, lookup, reach};
use crate::rules::decision::Decision;
use crate::rules::{Permit, Sighting, Stand, Unit, Whereabouts};
use crate::site::{Location, PersonId, Site, UnitId, Verb};

/// The entries that the permit's origin does not explain.
#[derive(Default)]
pub struct Displaced<'d> {
    /// These may be true of another unit, and are kept.
    pub kept: Vec<Sighting>,
    /// These were in doubt already, and this crew is the one to settle them. Its offer says so.
    pub settled: Vec<Entry<'d>>,
}

pub enum Entry<'d> {
    Record(&'d Unit),
    Sighting(&'d Sighting),
}

pub fn by<'d>(decision: &'d Decision, permit: &Permit) -> Displaced<'d> {
    let mut displaced = Displaced::default();
    if !writes_record(decision, permit) {
        displaced.kept.extend(stop_at_odds_with(decision, permit));
        return displaced;
    }
    let name = &permit.request.unit;
    let record = decision.here().unit(name);
    let may_be_another_unit =
        record.is_some() && lookup::own_unplaced_unit(decision, permit).is_some();

    if let Some(unit) = record {
        displaced.weigh_record(decision, permit, unit, may_be_another_unit);
    }
    displaced.weigh_sightings(decision, permit, name);

    if let Some(old_name) = &permit.ties.was {
        let is_carried_over = permit.request.verb != Verb::Take && old_name != name;
        if !is_carried_over && let Some(unit) = decision.here().unit(old_name) {
            displaced.weigh_record(decision, permit, unit, may_be_another_unit);
        }
        displaced.weigh_sightings(decision, permit, old_name);
    }
    displaced
}

/// A unit that is out already has set out, and works only carry a record over to a new number.
pub fn writes_record(decision: &Decision, permit: &Permit) -> bool {
    let has_entry_to_make = permit.request.verb == Verb::Take || permit.ties.was.is_some();
    has_entry_to_make && !lookup::is_out_under_another(decision.here(), permit)
}

impl<'d> Displaced<'d> {
    /// Where the crew may be giving another unit this number, not even a record at the origin is
    /// explained.
    fn weigh_record(
        &mut self,
        decision: &Decision,
        permit: &Permit,
        unit: &'d Unit,
        may_be_another_unit: bool,
    ) {
        let mut unexplained = lookup::as_sightings(decision.here(), unit);
        if may_be_another_unit {
            unexplained.retain(|seen| !decision.site.is_stabling(&seen.at));
        } else {
            unexplained.retain(|seen| !is_explained(decision.site, permit, &seen.at));
        }
        let Some(first) = unexplained.first() else { return };
        if is_crews_own_doubt(decision, permit, unit, &first.by) {
            self.settled.push(Entry::Record(unit));
        } else {
            self.kept.append(&mut unexplained);
        }
    }

    fn weigh_sightings(&mut self, decision: &'d Decision, permit: &Permit, name: &UnitId) {
        for seen in decision.here().sightings_of(name) {
            if is_explained(decision.site, permit, &seen.at) {
                continue;
            }
            if seen.by == permit.holder {
                self.settled.push(Entry::Sighting(seen));
            } else {
                self.kept.push(seen.clone());
            }
        }
    }
}

/// Tells whether a unit there is the one that sets out under this permit, or is in nobody's way.
fn is_explained(site: &Site, permit: &Permit, location: &Location) -> bool {
    // A unit that was left between places is not the one that stands at either end.
    let is_origin =
        course::sets_out_from(site, permit, location) && site.places_of(location).len() == 1;
    is_origin || location == permit.request.from || site.is_stabling(location)
}

/// Tells whether a record that `author` wrote is in doubt, and is for this crew to settle.
fn is_crews_own_doubt(
    decision: &Decision,
    permit: &Permit,
    unit: &Unit,
    author: &PersonId,
) -> bool {
    let is_theirs = *author == permit.holder;
    match &unit.whereabouts {
        Whereabouts::At(location) => {
            is_theirs && (unit.is_void || shunts_on_from(decision, permit, unit, location))
        }
        // After a restore nobody in particular has left the unit.
        Whereabouts::Unplaced(its_reach) => {
            (is_theirs || author.is_empty())
                && reach::may_start_within(decision.site, its_reach, &permit.request.from)
        }
    }
}

/// Tells whether a unit was left in a section by shunting, and this permit holds that section too.
fn shunts_on_from(decision: &Decision, permit: &Permit, unit: &Unit, section: &Location) -> bool {
    !course::is_trip(decision.site, permit)
        && permit.ties.may_be_in.includes(section)
        && lookup::last_worked_in(decision.here(), unit, section)
}

/// Returns where this crew has said that its unit stands, if it now asks from somewhere else. It
/// may have left that unit there, and fetched another.
pub fn stop_at_odds_with(decision: &Decision, permit: &Permit) -> Option<Sighting> {
    let (stopped, Stand::Stopped { place, .. }) = own_stop(decision, permit)? else { return None };
    let at = decision.site.location(place)?;
    if course::sets_out_from(decision.site, permit, at) || decision.site.is_stabling(at) {
        return None;
    }
    Some(Sighting {
        unit: stopped.request.unit.clone(),
        at: at.clone(),
        by: stopped.holder.clone(),
        since: stopped.since.at,
    })
}

/// Finds another permit of this crew and unit, under which the crew has reported a stop.
pub fn own_stop<'p>(decision: &'p Decision, permit: &'p Permit) -> Option<(&'p Permit, &'p Stand)> {
    for own in decision.here().permits_of(&permit.request.unit) {
        if own.holder == permit.holder
            && own.number != permit.number
            && let Some(stand @ Stand::Stopped { .. }) = &own.stand
        {
            return Some((own, stand));
        }
    }
    None
}
