//! From a request's words to the permit that they amount to, or to the question that comes first.

use jiff::SignedDuration;

use super::{confirmation, day, offer, request, standing};
use crate::rules::checks::encounter::starts_in;
use crate::rules::checks::{conditions, obstacle};
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::{describe, unit_texts};
use crate::rules::units::origin::Start;
use crate::rules::units::{departure, namesake, origin, station};
use crate::rules::{
    Arg, Encounter, Moment, Origin, Permit, Phase, Phrase, Presence, Question, Reach, Request,
    RequestDraft, Room, Terms, Ties, Whereabouts, say,
};
use crate::site::{Kind, Location, Name, Person, PlaceId, SectionId, Site, UnitId, Verb};

#[allow(clippy::large_enum_variant, reason = "there is one at a time, and not for long")]
pub enum Outline<'a> {
    Ready(Permit, &'a Kind),
    /// The asker must first say where the unit is. This asks them.
    Lacks(Phrase),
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
    vet_renumbering(decision, draft)?;
    let own = own_permits(decision, person, &draft.unit).pop();
    if let Some(slot) = day::slot_for(decision, person, draft).filter(|_| own.is_none()) {
        // The timetable is no word on where a unit has got to.
        if draft.from.is_none()
            && origin::record_for(decision, draft).is_some_and(|u| u.location().is_none())
        {
            return Ok(Outline::Lacks(say::say_from_unplaced(&draft.unit)));
        }
        let request = Request { details: draft.details.clone(), ..slot.request() };
        let mut outline = permit_from(decision, person, draft, request);
        outline.ties.slot = Some(slot.number);
        let (mut permit, kind) = complete(decision, person, outline)?;
        if draft.from.is_none() && !departure::is_known_at_origin(decision, &permit) {
            permit.ties.contradicts =
                permit.ties.contradicts.or_else(|| stopped_short(decision, person));
        }
        return Ok(Outline::Ready(permit, kind));
    }
    match origin::start_of(decision, person, draft, own) {
        Start::Unknown => Ok(Outline::Lacks(say::say_from_unplaced(&draft.unit))),
        Start::Doubtful => Ok(Outline::Lacks(ask_for_origin(decision, draft))),
        Start::InOneOf(sections) => {
            Ok(Outline::Lacks(say::ask_which_section(&draft.unit, Arg::list(&sections))))
        }
        Start::Known(origin, names) => {
            let mut outline = from_each_origin(decision, person, draft, &names)?.remove(0);
            outline.ties.origin = origin;
            let (mut permit, mut kind) = complete(decision, person, outline.clone())?;
            let stated = draft.from.as_ref().and_then(|from| decision.site.section(from));
            if let Some(section) = stated.filter(|section| !permit.holds(&section.id)) {
                outline.ties.may_be_in.sections.push(section.id.cloned());
                (permit, kind) = complete(decision, person, outline)?;
            }
            Ok(Outline::Ready(permit, kind))
        }
        Start::AnyOf(places) => from_any_origin(decision, person, draft, &places),
    }
}

/// The unit that this person has left short of its destination, and where. A timetable's next
/// slot takes for granted that they got there.
fn stopped_short(decision: &Decision, person: &Person) -> Option<(UnitId, String)> {
    let (unit, past) = origin::last_unit_of(decision, person)?;
    let (trip, _) = past.ran.as_ref()?;
    let location = match &unit.whereabouts {
        Whereabouts::At(location) if decision.site.is_wholly_at(location, &trip.to) => {
            return None;
        }
        Whereabouts::At(location) => location.to_string(),
        Whereabouts::Unplaced(reach) => reach.in_words(),
    };
    origin::is_from_today(decision, unit).then(|| (unit.name.clone(), location))
}

/// Nobody is asked where the answer would change nothing.
fn from_any_origin<'a>(
    decision: &Decision<'a>,
    person: &Person,
    draft: &RequestDraft,
    places: &[Location],
) -> Ruling<Outline<'a>> {
    let mut outlines = from_each_origin(decision, person, draft, places)?;
    // A unit that is at its destination already would hardly ask to go there.
    if decision.site.home.is_none() && origin::record_for(decision, draft).is_none() {
        outlines.sort_by_key(|outline| outline.request.from == draft.to);
    }
    let mut likeliest = outlines.remove(0);
    let substance = substance_of(decision, person, likeliest.clone());
    if outlines.iter().any(|other| substance_of(decision, person, other.clone()) != substance) {
        return Ok(Outline::Lacks(ask_for_origin(decision, draft)));
    }
    let others = outlines.into_iter().map(|outline| outline.request.from);
    let or_from: Vec<_> = others.filter(|from| *from != draft.to).collect();
    if substance.is_ok() && decision.site.home.is_none() && !or_from.is_empty() {
        return Ok(Outline::Lacks(ask_for_origin(decision, draft)));
    }
    likeliest.ties.origin = Origin::Assumed { or_from };
    let (permit, kind) = complete(decision, person, likeliest)?;
    Ok(Outline::Ready(permit, kind))
}

/// It names no place, since a crew might copy it.
fn ask_for_origin(decision: &Decision, draft: &RequestDraft) -> Phrase {
    const MAX_NAMED: usize = 5;
    let others = decision.here().idle_units().rev().filter(|unit| !unit.is_called(&draft.unit));
    let names: Vec<_> = others.take(MAX_NAMED).map(|unit| &unit.name).collect();
    let may_be_renumbered = draft.was.is_none() && !draft.is_new && !names.is_empty();
    say::ask_from(&draft.unit, may_be_renumbered.then(|| say::perhaps_was(Arg::list(names))))
}

/// The permit from this origin, or why there would be none.
fn substance_of(
    decision: &Decision,
    person: &Person,
    outline: Permit,
) -> Result<Substance, Phrase> {
    let (permit, kind) = complete(decision, person, outline).map_err(|Refusal(why)| why)?;
    if let Some(why) = obstacle::find(decision, &permit) {
        return Err(why);
    }
    let Request { from, to, .. } = &permit.request;
    let passed = permit.way().into_iter().filter(|&place| place != from && place != to);
    Ok(Substance {
        passed: passed.cloned().collect(),
        terms: offer::terms_of(decision, &permit, kind)?,
        steps: confirmation::questions_by_the_book(decision, &permit, kind),
        kind: permit.kind,
        sections: permit.sections,
        keeps_clear: permit.ties.keeps_clear,
    })
}

/// One for each of these origins that the site has a kind of permit from, and never none.
fn from_each_origin(
    decision: &Decision,
    person: &Person,
    draft: &RequestDraft,
    origins: &[Location],
) -> Ruling<Vec<Permit>> {
    let request_from = |from: &Location| {
        let RequestDraft { verb, unit, to, via, details, .. } = draft.clone();
        Request { verb, unit, from: from.clone(), to, via, details }
    };
    let mut outlines: Vec<_> = origins
        .iter()
        .map(|from| permit_from(decision, person, draft, request_from(from)))
        .collect();
    outlines.retain(|outline| kind_for(decision, outline).is_some());
    require(!outlines.is_empty(), || {
        say::no_such_kind(describe::trip(
            decision.site,
            &request_from(origins.last().unwrap_or(&draft.to)),
        ))
    })?;
    Ok(outlines)
}

fn permit_from(
    decision: &Decision,
    person: &Person,
    draft: &RequestDraft,
    request: Request,
) -> Permit {
    let was = draft.was.clone().filter(|was| !was.is_same_as(&draft.unit));
    Permit {
        number: request::next_number(decision),
        holder: person.name.clone(),
        request,
        ties: Ties { was, is_new: draft.is_new, joins: draft.joins, ..Ties::default() },
        ..Permit::default()
    }
}

pub fn kind_for<'a>(decision: &Decision<'a>, permit: &Permit) -> Option<&'a Kind> {
    let mut kinds = decision.site.kinds.iter();
    kinds.find(|kind| {
        kind.verb == permit.request.verb && conditions::meets(decision, permit, &kind.when)
    })
}

/// Settles what the permit holds, and how it bears on others.
fn complete<'a>(
    decision: &Decision<'a>,
    person: &Person,
    mut permit: Permit,
) -> Ruling<(Permit, &'a Kind)> {
    let kind = kind_for(decision, &permit);
    let kind = kind.ok_or_else(|| {
        refusal(say::no_such_kind(describe::trip(decision.site, &permit.request)))
    })?;
    permit.kind = kind.id.to_string();
    permit.sections = sections_for(decision, &permit, kind)?;
    permit.ties.way = Some(decision.site.way(&permit.request.stops()));
    permit.ties.keeps_clear = kept_clear_by(decision, &permit).into_iter().cloned().collect();

    let unit = permit.request.unit.clone();
    let own = own_permits(decision, person, &unit);
    match own.last() {
        Some(latest) => follow_permit(decision, &mut permit, latest),
        None => departure::follow_record(decision, &mut permit),
    }
    permit.sections = sections_for(decision, &permit, kind)?;
    station::keep_unassigned_tracks_clear(decision.site, &mut permit);
    // The new permit must cover the old, or a section would come free with nobody saying so.
    let is_replaced = |old: &&Permit| {
        old.sections.iter().all(|id| permit.holds(id)) && (old.stand.is_some() || kind.extends)
    };
    if let Some(old) = own.into_iter().find(is_replaced) {
        (permit.ties.replaces, permit.ties.slot) = (Some(old.number), old.ties.slot);
    }
    request::check_role(decision.site, person, kind, permit.ties.replaces.is_some())
        .map_err(refusal)?;
    standing::second_reporter(decision, &permit, kind).map_err(refusal)?;
    permit.ties.partners = standing::find_partners(decision, &permit, kind)?;
    permit.ties.earliest = earliest(decision, &permit);
    Ok((permit, kind))
}

/// The sections that the site's rules keep clear for such a permit.
pub fn kept_clear_by<'a>(decision: &Decision<'a>, permit: &Permit) -> Vec<&'a SectionId> {
    let kept = decision
        .site
        .keeps_clear
        .iter()
        .filter(|kept| conditions::meets(decision, permit, &kept.when));
    let mut sections: Vec<&SectionId> = kept.map(|kept| &*kept.section).collect();
    sections.dedup();
    sections
}

fn own_permits<'p>(decision: &'p Decision, person: &Person, unit: &'p UnitId) -> Vec<&'p Permit> {
    let of_unit = decision.here().permits_of(unit);
    of_unit.filter(|own| own.holder == person.name && own.phase == Phase::Held).collect()
}

/// For a unit that holds the permit `own`.
fn follow_permit(decision: &Decision, permit: &mut Permit, own: &Permit) {
    if own.stand.is_none() {
        let unit = &own.request.unit;
        match (
            origin::bound_for(decision, own),
            decision.here().unit(unit).map(|it| &it.whereabouts),
        ) {
            (Some(place), _) if !departure::sets_out_from(decision.site, permit, place) => {
                permit.ties.contradicts = Some((unit.clone(), place.to_string()));
            }
            (None, Some(Whereabouts::Unplaced(reach))) => {
                departure::cover(decision.site, permit, reach)
            }
            _ => {}
        }
        return;
    }
    if let Some(stop) = namesake::stop_at_odds_with(decision, permit) {
        permit.ties.contradicts = Some((stop.unit, stop.at.to_string()));
        permit.ties.namesakes = namesake::namesakes_of(decision, permit);
    }
    if !is_trip(decision.site, own) || !is_trip(decision.site, permit) {
        return;
    }
    let reach = own.reach();
    let is_on_whole_section =
        permit.ties.origin != Origin::Stated && own.holds(&permit.request.from);
    if is_on_whole_section {
        // It is somewhere on its old way, and not just anywhere on that section.
        let onward = Request { from: own.request.from.clone(), ..permit.request.clone() };
        let way = Reach { places: decision.site.way(&onward.stops()), sections: Vec::new() };
        let mut way = way.widened_by(&reach).places;
        way.retain(|place| permit.way().contains(&place));
        permit.ties.way = Some(way);
    }
    for kept in &own.ties.keeps_clear {
        if !permit.needs(kept) {
            permit.ties.keeps_clear.push(kept.clone());
        }
    }
    departure::cover(decision.site, permit, &reach);
}

/// Whether it runs to a place, as shunting and works do not.
pub fn is_trip(site: &Site, permit: &Permit) -> bool {
    permit.request.verb == Verb::Take && site.section(&permit.request.to).is_none()
}

/// `WAS` moves a record, so there must be one, and nobody may be out under it.
fn vet_renumbering(decision: &Decision, draft: &RequestDraft) -> Ruling {
    let Some(was) = draft.was.as_ref().filter(|was| !was.is_same_as(&draft.unit)) else {
        return Ok(());
    };
    require(decision.here().unit(was).is_some(), || say::not_on_record(was))
}

/// The question for a unit that is not on record at its origin, where others leave it no room.
pub fn which_unit(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    let Ties { was, is_new, paper, joins, .. } = &permit.ties;
    if was.is_some()
        || *is_new
        || (*paper && *joins)
        || departure::is_known_at_origin(decision, permit)
    {
        return None;
    }
    let is_at_origin = |Encounter { at, .. }: &Encounter| match decision.site.section(at) {
        Some(section) => starts_in(permit, section),
        None => *at == permit.request.from && permit.request.verb == Verb::Take,
    };
    let mut others = unit_texts::ahead_of(decision, permit);
    others.retain(|other| {
        other.presence == Presence::Stands
            && other.room == Room::ByController
            && is_at_origin(other)
    });
    let place = &others.first()?.at;
    Some(say::was_or_new(
        place,
        Arg::list(others.iter().map(|other| &other.unit)),
        &permit.request.unit,
    ))
}

fn earliest(decision: &Decision, permit: &Permit) -> Option<Moment> {
    const MINUTES_A_DAY: i64 = 24 * 60;
    let given = |id: &Name| permit.request.details.get(&**id)?.parse::<i64>().ok();
    let times = decision
        .site
        .preparation
        .iter()
        .filter(|time| conditions::meets(decision, permit, &time.when));
    let minutes: i64 = times
        .map(|time| i64::from(time.minutes) + time.minutes_in.as_ref().and_then(given).unwrap_or(0))
        .sum();
    (minutes > 0).then(|| decision.now + SignedDuration::from_mins(minutes.min(MINUTES_A_DAY)))
}

pub fn sections_for(decision: &Decision, permit: &Permit, kind: &Kind) -> Ruling<Vec<SectionId>> {
    let mut sections = permit.ties.may_be_in.sections.clone();
    for id in &kind.holds {
        if *id == Kind::ROUTE {
            let route =
                decision.site.route(&permit.request.stops()).filter(|route| !route.is_empty());
            sections.extend(route.ok_or_else(|| {
                refusal(say::no_route(describe::trip(decision.site, &permit.request)))
            })?);
        } else {
            sections.push(id.as_str().into());
        }
    }
    let also = decision
        .site
        .also_holds
        .iter()
        .filter(|also| conditions::meets(decision, permit, &also.when));
    sections.extend(also.map(|also| also.section.cloned()));
    let in_file_order = decision.site.sections.iter().map(|section| section.id.cloned());
    Ok(in_file_order.filter(|id| sections.contains(id)).collect())
}
