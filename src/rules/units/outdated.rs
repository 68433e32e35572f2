//! Whatever was asked or offered on an entry of the record falls with that entry.

use super::{course, lookup};
use crate::rules::decision::Decision;
use crate::rules::procedures::ending;
use crate::rules::{Ending, Origin, Permit, Unit, say};
use crate::site::{Location, PersonId, Site, UnitId};

/// A unit's record that has just been written.
pub struct NewEntry<'u> {
    pub unit: &'u Unit,
    /// The unit had other whereabouts before, or no record.
    pub has_changed: bool,
    pub is_by_controller: bool,
}

/// Ends each request and offer that a new entry has made untrue.
pub fn end_after_entry(decision: &mut Decision, entry: &NewEntry) {
    let site = decision.site;
    end_requests(decision, &entry.unit.name, |permit| falls_with(site, permit, entry));
}

fn falls_with(site: &Site, permit: &Permit, entry: &NewEntry) -> bool {
    if permit.ties.relief {
        return false;
    }
    if permit.is_for(&entry.unit.name) {
        // A return that leaves the unit where it began is news to an offer for the next leg.
        let is_news = entry.has_changed || entry.unit.left_by.is_some();
        return is_news && !lookup::stands_at_origin(site, permit, entry.unit);
    }
    // A unit has turned up at another place, and this permit's unit may be that one.
    let is_origin_assumed = matches!(permit.ties.origin, Origin::Assumed { .. });
    entry.has_changed && entry.is_by_controller && is_origin_assumed
}

/// Ends each request and offer that took its origin or its old number from this unit's record.
pub fn end_resting_on(decision: &mut Decision, name: &UnitId) {
    end_requests(decision, name, |permit| {
        let rests_on_record = permit.ties.origin != Origin::Stated || permit.ties.was.is_some();
        permit.is_for(name) && rests_on_record
    });
}

/// Ends each other crew's request and offer for this number that begins elsewhere, since it has
/// not reckoned with a second unit.
pub fn end_after_sighting(decision: &mut Decision, name: &UnitId, at: &Location, by: &PersonId) {
    let site = decision.site;
    end_requests(decision, name, |permit| {
        permit.is_for(name) && permit.holder != by && !course::sets_out_from(site, permit, at)
    });
}

fn end_requests(decision: &mut Decision, name: &UnitId, is_outdated: impl Fn(&Permit) -> bool) {
    for permit in decision.permits(|permit| !permit.is_out() && is_outdated(permit)) {
        ending::end(decision, &permit, Ending::Refused, None, Some(say::record_changed(name)));
    }
}
