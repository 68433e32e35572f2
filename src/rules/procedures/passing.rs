//! `PASSED`: the whole unit is past a place, so the track behind it comes free for a following train.
//! Only what the rest of the way does not use is freed, and the crew must never set back.

use super::{action, code, release, track_sensors};
use crate::rules::checks::conditions;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::{checklist, describe, return_texts};
use crate::rules::units::{course, lookup, remainder};
use crate::rules::{
    Action, Change, Permit, PermitNumber, Phase, Phrase, Reference, Remainder, Sender, say,
};
use crate::site::{Location, PlaceId, Site, Wording};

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
        repeat_permit(decision, permit.number);
        return Ok(());
    }
    if permit.request.to == location {
        return Err(refusal(say::passed_destination(
            location,
            return_texts::return_forms(&permit, code),
        )));
    }
    let (place, rest) = what_is_left(decision, &permit, location)?;
    let owed = items_behind(decision, &permit, &place, &rest);
    if !code::names_all(&owed, items) {
        let (to_check, numbers) = (checklist::numbered(&owed), checklist::numbers(&owed));
        return Err(Refusal(say::passed_items(to_check, code, place.to_uppercase(), numbers)));
    }
    // This may be a text from the way out that was long delayed. Only a fresh code can tell.
    if was_on_way_out(decision.site, &permit, &place) {
        let asked = Action::PassAgain { permit: permit.number, place: location.clone() };
        return action::carry_out(decision, sender, asked);
    }
    shorten(decision, permit.number, place, rest);
    Ok(())
}

/// Tells whether the unit has turned, and came by this place before it did.
fn was_on_way_out(site: &Site, permit: &Permit, place: &PlaceId) -> bool {
    let Some(whole_trip) = &permit.whole_trip else { return false };
    let Some(via) = &whole_trip.via else { return false };
    let is_on_both_legs = site.way(&[&whole_trip.from, via]).contains(place)
        && site.way(&[via, &whole_trip.to]).contains(place);
    is_on_both_legs && permit.request.via.is_none()
}

pub fn vet_way_back(
    decision: &Decision,
    sender: Sender,
    number: PermitNumber,
    location: &Location,
) -> Ruling<Phrase> {
    let permit = decision.permit(number)?;
    require(permit.holder == sender.person.name, || say::not_yours(number))?;
    require_under_way(decision, &permit)?;
    what_is_left(decision, &permit, location)?;
    Ok(say::would_pass_again(number, location, &permit.request.to))
}

pub fn pass_again(decision: &mut Decision, number: PermitNumber, location: &Location) -> Ruling {
    let (place, rest) = what_is_left(decision, &decision.permit(number)?, location)?;
    shorten(decision, number, place, rest);
    Ok(())
}

fn what_is_left(
    decision: &Decision,
    permit: &Permit,
    location: &Location,
) -> Ruling<(PlaceId, Remainder)> {
    let Some(place) = permit.way().into_iter().find(|place| *place == location) else {
        let trip = describe::trip(decision.site, &permit.request);
        return Err(refusal(say::passed_off_way(location, permit.number, trip)));
    };
    require_unit_is_where_it_says(decision, permit, place)?;
    match remainder::after(decision, permit, place) {
        Some(rest) => Ok((place.clone(), rest)),
        None => Err(refusal(say::passed_frees_nothing(place, permit.number))),
    }
}

fn shorten(decision: &mut Decision, number: PermitNumber, place: PlaceId, rest: Remainder) {
    decision.emit(Change::Passed { permit: number, place, rest });
    track_sensors::check_return(decision);
    // Whoever was about to free the line by force took this crew to be out of reach.
    release::reopen(decision, number);
    repeat_permit(decision, number);
}

fn require_under_way(decision: &Decision, permit: &Permit) -> Ruling {
    let is_trip = course::is_trip(decision.site, permit) && !permit.request.stays_in_place();
    require(is_trip, || say::passed_only_on_trip(permit.number))?;
    require(!permit.unaccounted, say::is_suspended)?;
    let may_move = permit.phase == Phase::Held && permit.stand.is_none() && !permit.is_blocked;
    require(may_move, || say::passed_only_under_way(describe::summary(decision, permit)))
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

fn repeat_permit(decision: &mut Decision, number: PermitNumber) {
    if let Some(issued_code) = code::holders_code(decision, number) {
        code::send_prompt(decision, &issued_code);
    }
}
