//! `PASSED`: the whole unit is past a place, so the track behind it comes free for a following train.
//! Only what the rest of the way does not use is freed, and the crew must never set back.

use super::{code, release, track_sensors};
use crate::rules::checks::conditions;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::{checklist, describe, return_texts};
use crate::rules::units::{course, lookup, remainder};
use crate::rules::{Change, Code, Permit, Phase, Reference, Remainder, Sender, say};
use crate::site::{Location, PlaceId, Wording};

pub fn note_passing(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    location: &Location,
    items: &[u32],
) -> Ruling {
    let code = code::require_quoted(decision, sender, reference)?;
    let permit = code::redeem_for_permit(decision, sender, code)?;
    require_under_way(decision, &permit)?;
    // A repeat is only told how the permit stands.
    if permit.ties.is_past_origin && permit.request.from == location {
        repeat_permit(decision, &permit);
        return Ok(());
    }
    let place = place_ahead(decision, &permit, location, code)?;
    require_unit_is_where_it_says(decision, &permit, &place)?;
    let Some(rest) = remainder::after(decision, &permit, &place) else {
        return Err(refusal(say::passed_frees_nothing(&place, permit.number)));
    };
    let owed = items_behind(decision, &permit, &place, &rest);
    if !code::names_all(&owed, items) {
        let (to_check, numbers) = (checklist::numbered(&owed), checklist::numbers(&owed));
        return Err(Refusal(say::passed_items(to_check, code, place.to_uppercase(), numbers)));
    }

    decision.emit(Change::Passed { permit: permit.number, place, rest });
    track_sensors::check_return(decision);
    // Whoever was about to free the line by force took this crew to be out of reach.
    release::reopen(decision, permit.number);
    repeat_permit(decision, &permit);
    Ok(())
}

fn require_under_way(decision: &Decision, permit: &Permit) -> Ruling {
    let is_trip = course::is_trip(decision.site, permit) && !permit.request.stays_in_place();
    require(is_trip, || say::passed_only_on_trip(permit.number))?;
    require(!permit.unaccounted, say::is_suspended)?;
    let may_move = permit.phase == Phase::Held && permit.stand.is_none() && !permit.is_blocked;
    require(may_move, || say::passed_only_under_way(describe::summary(decision, permit)))
}

/// Gives the place, if the permit runs through it or sets out from it.
fn place_ahead(
    decision: &Decision,
    permit: &Permit,
    location: &Location,
    code: Code,
) -> Ruling<PlaceId> {
    if permit.request.to == location {
        return Err(refusal(say::passed_destination(
            location,
            return_texts::return_forms(permit, code),
        )));
    }
    match permit.way().into_iter().find(|place| *place == location) {
        Some(place) => Ok(place.clone()),
        None => {
            let trip = describe::trip(decision.site, &permit.request);
            Err(refusal(say::passed_off_way(location, permit.number, trip)))
        }
    }
}

/// `PASSED` moves the record of the unit, so it must not wipe out what another permit has left there.
fn require_unit_is_where_it_says(decision: &Decision, permit: &Permit, place: &PlaceId) -> Ruling {
    let (here, name) = (decision.here(), &permit.request.unit);
    let has_earlier_permit = here.permits_of(name).any(|own| own.number < permit.number);
    let is_on_this_trip = here.unit(name).is_some_and(|unit| {
        unit.left_by < Some(permit.number) && lookup::stands_at_origin(decision.site, permit, unit)
    });
    // A unit that began between places may have passed its origin the other way.
    let may_mean_last_trip =
        *place == permit.request.from && !permit.ties.may_be_in.sections.is_empty();
    require(is_on_this_trip && !has_earlier_permit && !may_mean_last_trip, || {
        say::passed_in_doubt(name)
    })
}

/// Lists the return items that the rest of the trip would not bring. They are about the line behind,
/// such as its points, so they cannot wait for the return.
fn items_behind(
    decision: &Decision,
    permit: &Permit,
    place: &PlaceId,
    rest: &Remainder,
) -> Vec<Wording> {
    let of_kind = decision.site.kind(&permit.kind).into_iter().flat_map(|kind| &kind.return_items);
    let clauses = of_kind.chain(&decision.site.return_items);
    let mut onward = permit.clone();
    onward.request.from = rest.entered.location().clone();
    onward.request.via = rest.via.clone();
    let mut from_place = onward.clone();
    from_place.request.from = place.location().clone();
    let ahead = conditions::applicable(decision, &onward, clauses.clone());
    let ahead_of_place = conditions::applicable(decision, &from_place, clauses);
    let mut items = permit.terms.return_items.clone();
    items.retain(|item| !ahead.contains(item) || !ahead_of_place.contains(item));
    items
}

fn repeat_permit(decision: &mut Decision, permit: &Permit) {
    if let Some(issued_code) = code::holders_code(decision, permit.number) {
        code::send_prompt(decision, &issued_code);
    }
}
