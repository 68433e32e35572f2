//! Two units may go by one number. So a new entry in the record never just wipes out an older one
//! that it does not explain: that is kept as a sighting, under a name of its own.

use super::record::Writer;
use super::{arrival, departure, sighting};
use crate::rules::decision::Decision;
use crate::rules::procedures::{alarm, outline, standing};
use crate::rules::texts::unit_texts;
use crate::rules::texts::unit_texts::sighting_text;
use crate::rules::{
    Arg, Cause, Permit, PermitNumber, Phrase, Sighting, Stand, Unit, Whereabouts, say,
};
use crate::site::{Location, MAX_UNIT_CHARS, Site, UnitId, Verb};

/// Each kept entry has a name of its own, so that striking one leaves the others.
const SUFFIXES: [&str; 5] = ["-old", "-old2", "-old3", "-old4", "-old5"];

/// What a permit's read-back does to all that is on record under its unit's numbers.
#[derive(Default)]
struct Displaced {
    /// It may be true of another unit, and is kept.
    kept: Vec<Sighting>,
    /// It was in doubt already, and this crew is the one to settle it. Its offer says so.
    settled: Vec<Phrase>,
}

pub fn is_namesake(unit: &UnitId) -> bool {
    SUFFIXES.iter().any(|suffix| unit.ends_with(suffix))
}

/// Keeps whatever an entry for `name` is about to replace and does not explain.
pub fn keep_namesakes(decision: &mut Decision, name: &UnitId, entry: &Whereabouts, writer: Writer) {
    let (kept, is_news) = match writer {
        // A controller is shown what they replace.
        Writer::Controller(_) => return,
        Writer::Departure(permit) => {
            (displaced_by(decision, permit).kept, permit.ties.contradicts.is_none())
        }
        Writer::Return(number) => (unexplained_by_return(decision, name, entry, number), true),
        Writer::Gateway => {
            let mut words = words_on(decision, name);
            words.retain(|word| !entry.includes(&word.at));
            (words, true)
        }
    };
    let renamed = renamed(decision, &kept);
    for Sighting { unit, at, by, .. } in &renamed {
        sighting::sight(decision, unit, at, by);
    }
    if let Some((first, namesake)) = kept.first().zip(renamed.first()).filter(|_| is_news) {
        let places = Arg::list(kept.iter().map(|word| &word.at));
        let text = say::alarm_namesake(&first.unit, places, &namesake.unit);
        alarm::raise(decision, Cause::Strayed(namesake.unit.clone()), text);
    }
}

/// The sightings that the read-back will leave.
pub fn namesakes_of(decision: &Decision, permit: &Permit) -> Vec<Sighting> {
    renamed(decision, &displaced_by(decision, permit).kept)
}

/// These sightings, each under the first name that no other entry is kept by.
fn renamed(decision: &Decision, kept: &[Sighting]) -> Vec<Sighting> {
    let is_among_them =
        |seen: &Sighting| kept.iter().any(|word| word.at == seen.at && word.by == seen.by);
    let rename = |word: &Sighting| {
        let [free @ .., last] = namesakes_of_unit(&word.unit);
        let free = free.into_iter().find(|it| decision.here().sightings_of(it).all(is_among_them));
        Sighting { unit: free.unwrap_or(last), ..word.clone() }
    };
    kept.iter().map(rename).collect()
}

/// For an offer: what its crew agrees to have been said of this very unit.
pub fn taken_for(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    let Displaced { kept, settled } = displaced_by(decision, permit);
    if !settled.is_empty() {
        return Some(say::taken_for(Arg::run(settled)));
    }
    if let Some((_, stand)) = own_stop(decision, permit).filter(|_| kept.is_empty()) {
        return Some(say::for_recorded_unit(standing::stand_text(decision.site, stand)));
    }
    // A trip's offer shows its origin. That of works or shunting shows none to check.
    if outline::is_trip(decision.site, permit)
        || !kept.is_empty()
        || decision.here().permits_of(&permit.request.unit).next().is_some()
    {
        return None;
    }
    let unit = decision.here().unit(permit.ties.was.as_ref().unwrap_or(&permit.request.unit))?;
    let word =
        words_of(decision, unit).into_iter().find(|word| !decision.site.is_stabling(&word.at))?;
    let (record, from) = (unit_texts::record_of(decision.site, unit), &permit.request.from);
    match permit.request.verb {
        Verb::Take if word.at != *from => Some(say::only_from(record, from)),
        Verb::Take if word.by == permit.holder => None,
        _ => Some(say::for_recorded_unit(record)),
    }
}

fn displaced_by(decision: &Decision, permit: &Permit) -> Displaced {
    let mut displaced = Displaced::default();
    if !departure::writes_record(decision, permit) {
        displaced.kept.extend(stop_at_odds_with(decision, permit));
        return displaced;
    }
    for name in [&permit.request.unit].into_iter().chain(&permit.ties.was) {
        let is_carried_over = permit.request.verb != Verb::Take && *name != permit.request.unit;
        if let Some(unit) = decision.here().unit(name).filter(|_| !is_carried_over) {
            weigh_record(decision, permit, unit, &mut displaced);
        }
        for seen in decision.here().sightings_of(name) {
            if is_left_by(decision.site, permit, &seen.at) {
                continue;
            }
            match seen.by == permit.holder {
                true => displaced.settled.push(sighting_text(seen)),
                false => displaced.kept.push(seen.clone()),
            }
        }
    }
    displaced
}

/// Where this crew has said that its unit stands, if it now asks from somewhere else. It may have
/// left that unit there, and fetched another.
pub fn stop_at_odds_with(decision: &Decision, permit: &Permit) -> Option<Sighting> {
    let (stopped, Stand::Stopped { place, .. }) = own_stop(decision, permit)? else { return None };
    let at = decision.site.location(place)?;
    (!departure::sets_out_from(decision.site, permit, at) && !decision.site.is_stabling(at)).then(
        || Sighting {
            unit: stopped.request.unit.clone(),
            at: at.to_owned(),
            by: stopped.holder.clone(),
            since: stopped.since.at,
        },
    )
}

/// Another permit of this crew and unit, under which it has reported a stop.
fn own_stop<'p>(decision: &'p Decision, permit: &'p Permit) -> Option<(&'p Permit, &'p Stand)> {
    let own = decision.here().permits_of(&permit.request.unit);
    let own = own.filter(|own| own.holder == permit.holder && own.number != permit.number);
    own.filter_map(|own| Some((own, own.stand.as_ref()?)))
        .find(|(_, stand)| matches!(stand, Stand::Stopped { .. }))
}

fn weigh_record(decision: &Decision, permit: &Permit, unit: &Unit, displaced: &mut Displaced) {
    let mut words = words_of(decision, unit);
    let may_be_another = departure::own_unplaced_unit(decision, permit).is_some();
    words.retain(|word| match may_be_another {
        true => !decision.site.is_stabling(&word.at),
        false => !is_left_by(decision.site, permit, &word.at),
    });
    let Some(by) = words.first().map(|word| &word.by) else { return };
    let is_in_doubt = match &unit.whereabouts {
        Whereabouts::At(location) => {
            *by == permit.holder
                && (unit.is_void || shunts_on_from(decision, permit, unit, location))
        }
        // After a restore nobody in particular has left it.
        Whereabouts::Unplaced(reach) => {
            (*by == permit.holder || by.is_empty())
                && departure::may_start_within(decision.site, reach, &permit.request.from)
        }
    };
    match is_in_doubt {
        true => displaced.settled.push(unit_texts::record_of(decision.site, unit)),
        false => displaced.kept.append(&mut words),
    }
}

/// Whether a unit was left there by shunting, and this permit holds that section too.
fn shunts_on_from(decision: &Decision, permit: &Permit, unit: &Unit, section: &Location) -> bool {
    let last = unit.left_by.and_then(|number| decision.here().past(number)?.ran.as_ref());
    !outline::is_trip(decision.site, permit)
        && permit.ties.may_be_in.includes(section)
        && last.is_some_and(|(request, _)| request.to == section)
}

/// Whether a unit there is the one that sets out under this permit, or in nobody's way.
fn is_left_by(site: &Site, permit: &Permit, location: &Location) -> bool {
    // A unit that was left between places is not the one that stands at either end.
    let is_origin =
        departure::sets_out_from(site, permit, location) && site.places_of(location).len() == 1;
    is_origin || location == permit.request.from || site.is_stabling(location)
}

fn unexplained_by_return(
    decision: &Decision,
    name: &UnitId,
    entry: &Whereabouts,
    number: PermitNumber,
) -> Vec<Sighting> {
    let here = decision.here();
    let Some(past) = here.past(number) else { return Vec::new() };
    let ways: Vec<_> =
        here.permits_of(name).map(Permit::reach).chain([past.reach.clone()]).collect();
    let origin = past.ran.as_ref().map(|(request, _)| &request.from);
    let has_moved_on = |word: &Sighting| {
        let is_on_way = ways.iter().any(|way| arrival::lies_along(decision.site, way, &word.at));
        (word.by == past.holder || word.by.is_empty()) && (is_on_way || origin == Some(&word.at))
    };
    // This permit's code may correct what it wrote, and its crew what they said.
    let record = here.unit(name).filter(|unit| unit.left_by != Some(number));
    let mut words = record.map(|unit| words_of(decision, unit)).unwrap_or_default();
    words.retain(|word| !has_moved_on(word));
    words.extend(here.sightings_of(name).filter(|seen| seen.by != past.holder).cloned());
    words.retain(|word| !entry.includes(&word.at) && !decision.site.is_stabling(&word.at));
    words
}

/// All that has been said of a number on the running line.
fn words_on(decision: &Decision, name: &UnitId) -> Vec<Sighting> {
    let recorded = decision.here().unit(name).into_iter().flat_map(|unit| words_of(decision, unit));
    let words = recorded.chain(decision.here().sightings_of(name).cloned());
    words.filter(|word| !decision.site.is_stabling(&word.at)).collect()
}

/// A record as one sighting for each place and section that it covers.
fn words_of(decision: &Decision, unit: &Unit) -> Vec<Sighting> {
    let past = unit.left_by.and_then(|number| decision.here().past(number));
    let word = |at: &Location| Sighting {
        unit: unit.name.clone(),
        at: at.to_owned(),
        by: past.map(|past| past.holder.clone()).unwrap_or_default(),
        since: unit.since,
    };
    unit.locations().into_iter().map(word).collect()
}

/// The names that an older entry of this unit may be kept by.
pub fn namesakes_of_unit(unit: &UnitId) -> [UnitId; SUFFIXES.len()] {
    SUFFIXES.map(|suffix| {
        let stem: String = unit.chars().take(MAX_UNIT_CHARS - suffix.len()).collect();
        format!("{stem}{suffix}").as_str().into()
    })
}
