//! What an offer says of the entries on record that its unit is taken to be.

use super::{stand_texts, unit_texts};
use crate::rules::decision::Decision;
use crate::rules::units::displaced::{self, Displaced, Entry};
use crate::rules::units::{course, lookup};
use crate::rules::{Arg, Permit, Phrase, say};
use crate::site::{Site, Verb};

/// Says what the crew agrees, by its read-back, to have been said of this very unit.
pub fn notice(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    let site = decision.site;
    let Displaced { kept, settled } = displaced::by(decision, permit);
    if !settled.is_empty() {
        let entries = settled.iter().map(|entry| entry_text(site, entry));
        return Some(say::taken_for(Arg::run(entries)));
    }
    // An entry that is kept is taken to be of another unit.
    if !kept.is_empty() {
        return None;
    }
    if let Some((_, stand)) = displaced::own_stop(decision, permit) {
        return Some(say::for_recorded_unit(stand_texts::stand_text(site, stand)));
    }
    // A trip's offer shows its origin, and a unit that is out is where its permit has it.
    if course::is_trip(site, permit) || lookup::is_out(decision.here(), &permit.request.unit) {
        return None;
    }
    record_to_check(decision, permit)
}

fn entry_text(site: &Site, entry: &Entry) -> Phrase {
    match entry {
        Entry::Record(unit) => unit_texts::record_of(site, unit),
        Entry::Sighting(seen) => unit_texts::sighting_text(seen),
    }
}

/// An offer of works or shunting shows no origin to check, so it names a record that has its unit
/// on the running line.
fn record_to_check(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    let (site, request) = (decision.site, &permit.request);
    let unit = decision.here().unit(permit.ties.was.as_ref().unwrap_or(&request.unit))?;
    let recorded = lookup::as_sightings(decision.here(), unit);
    let on_line = recorded.iter().find(|seen| !site.is_stabling(&seen.at))?;
    let record = unit_texts::record_of(site, unit);
    match request.verb {
        Verb::Take if on_line.at != request.from => Some(say::only_from(record, &request.from)),
        // This crew left the unit there itself.
        Verb::Take if on_line.by == permit.holder => None,
        _ => Some(say::for_recorded_unit(record)),
    }
}
