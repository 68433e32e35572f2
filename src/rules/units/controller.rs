//! A controller's `UNIT`, which replaces all that is known of a number.

use super::record::{self, Writer};
use super::{reach, warning};
use crate::rules::decision::{Decision, Ruling, require};
use crate::rules::texts::{describe, unit_texts};
use crate::rules::{Arg, Phrase, Sender, Unit, Whereabouts, say};
use crate::site::{Location, PersonId, Site, UnitId};

/// Checks a `UNIT` command, and returns the words for what it would do. With no place it is
/// `UNIT … GONE`.
pub fn vet_unit(decision: &Decision, name: &UnitId, at: Option<&Location>) -> Ruling<Phrase> {
    let known = entries_ended(decision, name, None);
    let permit = decision.here().permits_of(name).next();
    let permit_out = permit.map(|permit| describe::summary(decision, permit));
    if let Some(place) = at {
        record::require_record_not_full(decision, name)?;
        return Ok(say::would_place(name, place, permit_out.or(known)));
    }
    require(permit_out.is_none(), || say::unit_is_out(permit_out))?;
    require(known.is_some(), || say::no_such_unit(name))?;
    Ok(say::would_strike_unit(name, known))
}

pub fn set_unit(decision: &mut Decision, sender: Sender, name: &UnitId, at: Option<Location>) {
    match at {
        Some(place) => place_unit(decision, &sender.person.name, name, place),
        None => strike_unit(decision, &sender.person.name, name),
    }
}

fn place_unit(decision: &mut Decision, controller: &PersonId, written: &UnitId, place: Location) {
    // A unit that is on record keeps the spelling that it has there.
    let name = match decision.here().unit(written) {
        Some(unit) => unit.name.clone(),
        None => written.clone(),
    };
    let replaced = entries_ended(decision, &name, Some(&place)).map(say::unit_replaced);
    decision.tell(controller, say::unit_placed(&name, &place, replaced));
    warning::change_and_warn(decision, &name, |decision| {
        record::enter(decision, &name, Whereabouts::At(place), Writer::Controller(controller));
    });
}

fn strike_unit(decision: &mut Decision, controller: &PersonId, name: &UnitId) {
    let replaced = entries_ended(decision, name, None).map(say::unit_replaced);
    decision.tell(controller, say::verbatim(Arg::run([Some(say::unit_struck(name)), replaced])));
    record::strike(decision, name, Some(controller));
}

/// Puts the record and the sightings of a number in words, but for those that agree with
/// `new_place`. The result is `None` where that leaves nothing.
fn entries_ended(
    decision: &Decision,
    name: &UnitId,
    new_place: Option<&Location>,
) -> Option<Phrase> {
    let mut entries = Vec::new();
    if let Some(unit) = decision.here().unit(name)
        && !new_place.is_some_and(|place| agrees_with(decision.site, unit, place))
    {
        entries.push(unit_texts::record_of(decision.site, unit));
    }
    for seen in decision.here().sightings_of(name) {
        if new_place != Some(&seen.at) {
            entries.push(unit_texts::sighting_text(seen));
        }
    }
    if entries.is_empty() {
        return None;
    }
    Some(say::verbatim(Arg::run(entries)))
}

fn agrees_with(site: &Site, unit: &Unit, place: &Location) -> bool {
    match &unit.whereabouts {
        Whereabouts::At(location) => location == place,
        Whereabouts::Unplaced(its_reach) => reach::lies_along(site, its_reach, place),
    }
}
