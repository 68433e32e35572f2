//! All that follows from a request whose origin is settled: its kind, the track that it holds, and
//! how it bears on other permits.

use jiff::SignedDuration;

use super::standing;
use crate::rules::checks::{conditions, kinds};
use crate::rules::decision::{Check, Decision};
use crate::rules::texts::describe;
use crate::rules::units::{course, cross_check, displaced, lookup, namesake, station};
use crate::rules::{Moment, Origin, Permit, Phase, Reach, Request, Whereabouts, add_missing, say};
use crate::site::{Kind, Person, PlaceId, Site, UnitId};

const MAX_MINUTES_TO_PREPARE: i64 = 24 * 60;

pub fn complete<'a>(
    decision: &Decision<'a>,
    person: &Person,
    mut permit: Permit,
) -> Check<(Permit, &'a Kind)> {
    let site = decision.site;
    let Some(kind) = kinds::for_request(decision, &permit) else {
        return Err(say::no_such_kind(describe::trip(site, &permit.request)));
    };
    permit.kind = kind.id.to_string();
    permit.sections = kinds::sections_held(decision, &permit, kind)?;
    permit.ties.way = Some(way_of(site, &permit.request));
    permit.ties.keeps_clear =
        kinds::sections_kept_clear(decision, &permit).into_iter().cloned().collect();

    // The unit may be on track off its route. That is noted in `may_be_in`.
    let unit = permit.request.unit.clone();
    let own = held_by(decision, person, &unit);
    match own.last() {
        Some(latest) if latest.stand.is_some() => follow_standing(decision, &mut permit, latest),
        Some(latest) => follow_running(decision, &mut permit, latest),
        None => cross_check::follow_record(decision, &mut permit),
    }
    // The sections are worked out again, so that the permit holds that track too.
    permit.sections = kinds::sections_held(decision, &permit, kind)?;
    station::keep_unassigned_tracks_clear(site, &mut permit);

    if let Some(old) = own.into_iter().find(|old| takes_the_place_of(&permit, kind, old)) {
        permit.ties.replaces = Some(old.number);
        permit.ties.slot = old.ties.slot;
    }
    kinds::check_role(site, person, kind, permit.ties.replaces.is_some())?;
    // Whoever is named as the second member of the crew must be able to report.
    standing::second_reporter(decision, &permit, kind)?;
    permit.ties.partners = standing::find_partners(decision, &permit, kind)?;
    permit.ties.earliest = route_ready_at(decision, &permit);
    Ok((permit, kind))
}

/// Works between two positions take no track at a place beyond their limits.
fn way_of(site: &Site, request: &Request) -> Vec<PlaceId> {
    let mut way = site.way(&request.stops());
    if let Some(stretch) = &request.stretch {
        let sections = site.sections_under(stretch).unwrap_or_default();
        let along: Vec<_> = sections.iter().flat_map(|id| site.places_of(id)).cloned().collect();
        add_missing(&mut way, &along);
        way.retain(|place| !site.lies_outside(place, stretch));
    }
    way
}

/// Lists the permits that this person holds for this unit.
pub fn held_by<'d>(decision: &'d Decision, person: &Person, unit: &'d UnitId) -> Vec<&'d Permit> {
    let of_unit = decision.here().permits_of(unit);
    of_unit.filter(|own| own.holder == person.name && own.phase == Phase::Held).collect()
}

/// The new permit must cover the old, or a section would come free with nobody saying so.
fn takes_the_place_of(permit: &Permit, kind: &Kind, old: &Permit) -> bool {
    old.sections.iter().all(|id| permit.holds(id)) && (old.stand.is_some() || kind.extends)
}

/// The unit is under way on `own`, so the new permit should begin where that ends.
fn follow_running(decision: &Decision, permit: &mut Permit, own: &Permit) {
    let unit = &own.request.unit;
    if let Some(place) = lookup::bound_for(decision, own) {
        if !course::sets_out_from(decision.site, permit, place) {
            permit.ties.contradicts = Some((unit.clone(), place.to_string()));
        }
    } else if let Some(record) = decision.here().unit(unit)
        && let Whereabouts::Unplaced(reach) = &record.whereabouts
    {
        cross_check::cover(decision.site, permit, reach);
    }
}

/// The unit stands somewhere under `own`, so a new trip must hold all the track that it may be on.
fn follow_standing(decision: &Decision, permit: &mut Permit, own: &Permit) {
    let site = decision.site;
    if let Some(stop) = displaced::stop_at_odds_with(decision, permit) {
        permit.ties.contradicts = Some((stop.unit, stop.at.to_string()));
        permit.ties.namesakes = namesake::namesakes_of(decision, permit);
    }
    if !course::is_trip(site, own) || !course::is_trip(site, permit) {
        return;
    }
    let begins_on_whole_section =
        permit.ties.origin != Origin::Stated && own.holds(&permit.request.from);
    if begins_on_whole_section {
        narrow_to_old_way(site, permit, own);
    }
    // The unit goes on as before, so it needs no track at the place that it has passed.
    if own.ties.is_past_origin && permit.request.stops() == own.request.stops() {
        permit.ties.way = own.ties.way.clone();
        permit.ties.is_past_origin = true;
    }
    for kept in &own.ties.keeps_clear {
        if !permit.needs(kept) {
            permit.ties.keeps_clear.push(kept.clone());
        }
    }
    cross_check::cover(site, permit, &own.reach());
}

/// The unit is somewhere on its old way, and not just anywhere on that section.
fn narrow_to_old_way(site: &Site, permit: &mut Permit, own: &Permit) {
    let onward = Request { from: own.request.from.clone(), ..permit.request.clone() };
    let onward = Reach { places: site.way(&onward.stops()), sections: Vec::new() };
    let mut way = onward.widened_by(&own.reach()).places;
    way.retain(|place| permit.way().contains(&place));
    permit.ties.way = Some(way);
}

/// Adds up the site's times of preparation. The result is `None` where none applies.
fn route_ready_at(decision: &Decision, permit: &Permit) -> Option<Moment> {
    let mut minutes = 0;
    for time in &decision.site.preparation {
        if !conditions::meets(decision, permit, &time.when) {
            continue;
        }
        minutes += i64::from(time.minutes);
        if let Some(detail) = &time.minutes_in
            && let Some(given) = permit.request.details.get(detail.as_str())
        {
            minutes += given.parse::<i64>().unwrap_or(0);
        }
    }
    if minutes <= 0 {
        return None;
    }
    Some(decision.now + SignedDuration::from_mins(minutes.min(MAX_MINUTES_TO_PREPARE)))
}
