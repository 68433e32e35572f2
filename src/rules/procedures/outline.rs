//! From a request's words to the permit that they amount to, or to the question that comes first.
//! The origin is settled here, and [`completion`] works out all that follows from it.

use super::{completion, day, offer};
use crate::rules::checks::{encounter, kinds, obstacle, steps};
use crate::rules::decision::{Check, Decision, Ruling, refusal};
use crate::rules::texts::describe;
use crate::rules::units::origin::{self, Start};
use crate::rules::units::{course, lookup};
use crate::rules::{
    Arg, Origin, Permit, Phrase, Presence, Question, Request, RequestDraft, Room, Slot, Terms,
    Ties, Whereabouts, say,
};
use crate::site::{Kind, Location, Person, PlaceId, SectionId, UnitId, Verb};

const MAX_UNITS_SUGGESTED: usize = 5;

#[allow(clippy::large_enum_variant, reason = "there is one at a time, and not for long")]
pub enum Outline<'a> {
    Ready(Permit, &'a Kind),
    /// The asker must first say where the unit is. This asks them.
    Lacks(Phrase),
}

impl Outline<'_> {
    pub fn repeats(&self, pending: &Permit) -> bool {
        let Self::Ready(permit, _) = self else { return false };
        permit.request == pending.request
            && permit.sections == pending.sections
            && permit.ties.was == pending.ties.was
            && permit.ties.joins == pending.ties.joins
    }
}

/// All about a permit that follows from its origin and matters to its safety.
#[derive(PartialEq)]
struct Substance {
    kind: String,
    sections: Vec<SectionId>,
    keeps_clear: Vec<SectionId>,
    passed: Vec<PlaceId>,
    terms: Terms,
    steps: Vec<Question>,
}

pub fn of_request<'a>(
    decision: &Decision<'a>,
    person: &Person,
    draft: &RequestDraft,
) -> Ruling<Outline<'a>> {
    // `WAS` moves a record, so there must be one.
    if let Some(was) = draft.former_number()
        && decision.here().unit(was).is_none()
    {
        return Err(refusal(say::not_on_record(was)));
    }
    let own = completion::held_by(decision, person, &draft.unit).pop();
    if own.is_none()
        && let Some(slot) = day::slot_for(decision, person, draft)
    {
        return in_slot(decision, person, draft, slot).map_err(refusal);
    }
    let outline = match origin::start_of(decision, person, draft, own) {
        Start::Known(origin, names) => from_known_origin(decision, person, draft, origin, &names),
        Start::AnyOf(places) => from_any_origin(decision, person, draft, &places),
        Start::Unknown => Ok(Outline::Lacks(say::say_from_unplaced(&draft.unit))),
        Start::Doubtful => Ok(Outline::Lacks(ask_for_origin(decision, draft))),
        Start::InOneOf(sections) => {
            Ok(Outline::Lacks(say::ask_which_section(&draft.unit, Arg::list(&sections))))
        }
    };
    outline.map_err(refusal)
}

fn in_slot<'a>(
    decision: &Decision<'a>,
    person: &Person,
    draft: &RequestDraft,
    slot: &Slot,
) -> Check<Outline<'a>> {
    // The timetable is no word on where a unit has got to.
    let is_unplaced =
        lookup::record_for(decision, draft).is_some_and(|unit| unit.location().is_none());
    if draft.from.is_none() && is_unplaced {
        return Ok(Outline::Lacks(say::say_from_unplaced(&draft.unit)));
    }
    let request = Request { details: draft.details.clone(), ..slot.request() };
    let mut bare = bare_permit(decision, person, draft, request);
    bare.ties.slot = Some(slot.number);
    let (mut permit, kind) = completion::complete(decision, person, bare)?;
    let is_origin_a_guess = draft.from.is_none() && !lookup::is_known_at_origin(decision, &permit);
    if is_origin_a_guess && permit.ties.contradicts.is_none() {
        permit.ties.contradicts = stopped_short(decision, person);
    }
    Ok(Outline::Ready(permit, kind))
}

/// Finds the unit that this person has left short of its destination today, and says where. A
/// timetable's next slot takes for granted that they got there.
fn stopped_short(decision: &Decision, person: &Person) -> Option<(UnitId, String)> {
    let (unit, past) = lookup::last_unit_of(decision, person)?;
    let (trip, _) = past.ran.as_ref()?;
    if !lookup::is_from_today(decision, unit) {
        return None;
    }
    match &unit.whereabouts {
        Whereabouts::At(location) if decision.site.is_wholly_at(location, &trip.to) => None,
        Whereabouts::At(location) => Some((unit.name.clone(), location.to_string())),
        Whereabouts::Unplaced(reach) => Some((unit.name.clone(), reach.in_words())),
    }
}

/// `names` all stand for where the unit is. The first that the site has a permit from is taken.
fn from_known_origin<'a>(
    decision: &Decision<'a>,
    person: &Person,
    draft: &RequestDraft,
    origin: Origin,
    names: &[Location],
) -> Check<Outline<'a>> {
    let mut bare = from_each_origin(decision, person, draft, names)?.remove(0);
    bare.ties.origin = origin;
    let Some(stated) = draft.from.as_ref().and_then(|from| decision.site.section(from)) else {
        let (permit, kind) = completion::complete(decision, person, bare)?;
        return Ok(Outline::Ready(permit, kind));
    };
    let (permit, kind) = completion::complete(decision, person, bare.clone())?;
    if permit.holds(&stated.id) {
        return Ok(Outline::Ready(permit, kind));
    }
    // The permit must hold the section that its crew says it is in.
    bare.ties.may_be_in.sections.push(stated.id.cloned());
    let (permit, kind) = completion::complete(decision, person, bare)?;
    Ok(Outline::Ready(permit, kind))
}

/// Nobody is asked for the origin where the answer would change nothing.
fn from_any_origin<'a>(
    decision: &Decision<'a>,
    person: &Person,
    draft: &RequestDraft,
    places: &[Location],
) -> Check<Outline<'a>> {
    let has_home = decision.site.home.is_some();
    let mut others = from_each_origin(decision, person, draft, places)?;
    // A unit that is at its destination already would hardly ask to go there.
    if !has_home && lookup::record_for(decision, draft).is_none() {
        others.sort_by_key(|bare| bare.request.from == draft.to);
    }
    let mut likeliest = others.remove(0);
    let mut or_from: Vec<_> = others.iter().map(|bare| bare.request.from.clone()).collect();
    or_from.retain(|from| *from != draft.to);
    if !others.is_empty() {
        let substance = substance_of(decision, person, likeliest.clone());
        let would_differ =
            others.into_iter().any(|bare| substance_of(decision, person, bare) != substance);
        let would_be_a_guess = substance.is_ok() && !has_home && !or_from.is_empty();
        if would_differ || would_be_a_guess {
            return Ok(Outline::Lacks(ask_for_origin(decision, draft)));
        }
    }
    likeliest.ties.origin = Origin::Assumed { or_from };
    let (permit, kind) = completion::complete(decision, person, likeliest)?;
    Ok(Outline::Ready(permit, kind))
}

/// The question names no place, since a crew might copy it.
fn ask_for_origin(decision: &Decision, draft: &RequestDraft) -> Phrase {
    let others = decision.here().idle_units().rev().filter(|unit| !unit.is_called(&draft.unit));
    let names: Vec<_> = others.take(MAX_UNITS_SUGGESTED).map(|unit| &unit.name).collect();
    let may_be_renumbered = draft.was.is_none() && !draft.is_new && !names.is_empty();
    say::ask_from(&draft.unit, may_be_renumbered.then(|| say::perhaps_was(Arg::list(names))))
}

/// Works out the permit from this origin, or why there would be none.
fn substance_of(decision: &Decision, person: &Person, bare: Permit) -> Check<Substance> {
    let (permit, kind) = completion::complete(decision, person, bare)?;
    obstacle::check(decision, &permit)?;
    let Request { from, to, .. } = &permit.request;
    let passed = permit.way().into_iter().filter(|&place| place != from && place != to);
    Ok(Substance {
        passed: passed.cloned().collect(),
        terms: offer::terms_of(decision, &permit, kind)?,
        steps: steps::questions_by_the_book(decision, &permit, kind),
        kind: permit.kind,
        sections: permit.sections,
        keeps_clear: permit.ties.keeps_clear,
    })
}

/// Gives a bare permit for each of these origins that the site has a kind of permit from. The list
/// is never empty.
fn from_each_origin(
    decision: &Decision,
    person: &Person,
    draft: &RequestDraft,
    origins: &[Location],
) -> Check<Vec<Permit>> {
    let mut permits = Vec::new();
    for from in origins {
        let bare = bare_permit(decision, person, draft, draft.request_from(from));
        if kinds::for_request(decision, &bare).is_some() {
            permits.push(bare);
        }
    }
    if permits.is_empty() {
        let request = draft.request_from(origins.last().unwrap_or(&draft.to));
        return Err(say::no_such_kind(describe::trip(decision.site, &request)));
    }
    Ok(permits)
}

/// A bare permit has only what its asker said. It has no kind or sections yet.
fn bare_permit(
    decision: &Decision,
    person: &Person,
    draft: &RequestDraft,
    request: Request,
) -> Permit {
    let was = draft.former_number().cloned();
    Permit {
        number: decision.next_permit_number(),
        holder: person.name.clone(),
        request,
        ties: Ties { was, is_new: draft.is_new, joins: draft.joins, ..Ties::default() },
        ..Permit::default()
    }
}

/// Asks `WAS` or `NEW` of a unit that is not on record at its origin, where others leave it no room.
pub fn which_unit(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    let Ties { was, is_new, paper, joins, .. } = &permit.ties;
    let has_said = was.is_some() || *is_new || (*paper && *joins);
    if has_said || lookup::is_known_at_origin(decision, permit) {
        return None;
    }
    let is_origin = |at: &Location| match decision.site.section(at) {
        Some(section) => course::starts_in(permit, section),
        None => *at == permit.request.from && permit.request.verb == Verb::Take,
    };
    let mut others = encounter::ahead_of(decision, permit);
    others.retain(|other| {
        other.presence == Presence::Stands
            && other.room == Room::ByController
            && is_origin(&other.at)
    });
    let units = Arg::list(others.iter().map(|other| &other.unit));
    Some(say::was_or_new(&others.first()?.at, units, &permit.request.unit))
}
