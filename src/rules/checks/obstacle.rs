//! What stands in a permit's way. Every offer and every read-back passes `obstacle`, which is what
//! keeps one holder to a section and one unit to a track.

use super::conditions;
use crate::rules::decision::Decision;
use crate::rules::procedures::{day, ending, outline, securing, sensing};
use crate::rules::texts::unit_texts::encounter_text;
use crate::rules::texts::{describe, unit_texts};
use crate::rules::units::departure;
use crate::rules::{Arg, Ending, Permit, Phase, Phrase, Presence, Room, say};

/// `Err` is the reason, in the words that the asker gets.
type Check = Result<(), Phrase>;

pub fn find(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    check_all(decision, permit).err()
}

fn check_all(decision: &Decision, permit: &Permit) -> Check {
    check_open(decision)?;
    check_site_rules(decision, permit)?;
    check_other_permits(decision, permit)?;
    check_number_is_free(decision, permit)?;
    stop_for(day::timetable_obstacle(decision, permit))?;
    stop_for(sensing::occupation(decision, permit))?;
    stop_for(room_obstacle(decision, permit))
}

/// A paper permit may be out already, so only another unit on the same track counts against it.
pub fn check_paper(decision: &Decision, permit: &Permit) -> Check {
    check_other_permits(decision, permit)?;
    check_number_is_free(decision, permit)?;
    stop_for(room_obstacle(decision, permit))
}

/// `WAS` and `NEW` say that the unit on record by this number is another. Its record would be
/// written over, and it would stand on the line unknown.
fn check_number_is_free(decision: &Decision, permit: &Permit) -> Check {
    let mut out = decision.here().permits_of(&permit.request.unit);
    if let Some(own) = out.find(|own| own.number != permit.number)
        && permit.ties.is_new
        && !permit.ties.relief
    {
        return Err(say::give_back_first(describe::summary(decision, own)));
    }
    let Some(namesake) = decision.here().unit(&permit.request.unit) else { return Ok(()) };
    let is_there = namesake
        .location()
        .is_some_and(|place| departure::sets_out_from(decision.site, permit, place));
    // A trip's `NEW` may be said of some other unit at its origin.
    let may_be_it = is_there && (outline::is_trip(decision.site, permit) || namesake.is_void);
    let is_another = permit.ties.was.is_some() || (permit.ties.is_new && !may_be_it);
    let is_stabled = namesake.location().is_some_and(|place| decision.site.is_stabling(place));
    if is_another && !is_stabled && !permit.is_out() {
        return Err(say::number_in_use(
            unit_texts::record_of(decision.site, namesake),
            &namesake.name,
        ));
    }
    Ok(())
}

fn check_open(decision: &Decision) -> Check {
    if decision.here().suspended {
        return Err(say::is_suspended());
    }
    stop_for(decision.here().closed_for().map(say::is_closed))
}

fn check_site_rules(decision: &Decision, permit: &Permit) -> Check {
    // A handover changes the driver only, which no site rule looks at.
    if permit.ties.relief {
        return Ok(());
    }
    if let Some(refusal) =
        conditions::applicable(decision, permit, &decision.site.refusals).into_iter().next()
    {
        return Err(say::verbatim(refusal));
    }
    stop_for(securing::shoes_in_the_way(decision, permit))
}

fn check_other_permits(decision: &Decision, permit: &Permit) -> Check {
    let here = decision.here();
    if let Some(other) = here.permits.iter().find(|other| are_rivals(permit, other)) {
        let replaced = permit.ties.replaces.and_then(|old| here.permit(old));
        let asker = replaced.map_or(&permit.holder, |old| &old.holder);
        if other.holder == *asker && other.is_out() {
            return Err(say::give_back_first(describe::summary(decision, other)));
        }
        return Err(say::taken(describe::summary(decision, other)));
    }
    if let Some(gone) = permit.ties.others().find(|&number| here.permit(number).is_none()) {
        return Err(say::rested_on(gone));
    }
    let quiet = here.quiet.iter().filter(|quiet| {
        quiet.runs_at(decision.now) && quiet.sections.iter().any(|id| permit.needs(id))
    });
    let until = quiet.map(|quiet| quiet.until.at).max();
    stop_for(until.map(|until| say::kept_quiet(decision.site.clock(until))))
}

/// The first place or section on the permit's way that has no room for its unit.
pub fn room_obstacle(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    // The unit of a handover has its tracks already.
    if permit.ties.relief {
        return None;
    }
    let mut in_the_way = unit_texts::ahead_of(decision, permit);
    in_the_way.retain(|other| other.room == Room::None);
    let at = in_the_way.first()?.at.clone();
    in_the_way.retain(|other| other.at == at);
    if in_the_way.iter().any(|other| matches!(other.presence, Presence::MovesUnder(_))) {
        return Some(say::no_room_yet(&at, Arg::run(in_the_way.iter().map(encounter_text))));
    }
    let mut joining = permit.clone();
    joining.ties.joins = true;
    let could_join =
        unit_texts::ahead_of(decision, &joining).iter().all(|other| other.room < Room::None);
    let units = Arg::list(in_the_way.iter().map(|other| &other.unit));
    let remedy = if could_join { say::add_join() } else { say::wait_for_room() };
    let mut recorded = in_the_way.iter().filter_map(|other| decision.here().unit(&other.unit));
    let stale = recorded.find(|unit| unit.is_void).map(|unit| say::strike_if_left(&unit.name));
    Some(say::no_room(&at, units, Arg::run([Some(remedy), stale])))
}

/// Ends each request and offer that something has come in the way of.
pub fn drop_obstructed(decision: &mut Decision) {
    for permit in decision.permits(|permit| !permit.is_out()) {
        if let Some(why) = find(decision, &permit) {
            ending::end(decision, &permit, Ending::Refused, None, Some(why));
        }
    }
}

fn stop_for(obstacle: Option<Phrase>) -> Check {
    obstacle.map_or(Ok(()), Err)
}

/// Whether `other` keeps `permit` from being in force.
fn are_rivals(permit: &Permit, other: &Permit) -> bool {
    let is_replaced = permit.ties.replaces == Some(other.number) && other.phase == Phase::Held;
    if other.number == permit.number || !other.reserves() || is_replaced || may_share(permit, other)
    {
        return false;
    }
    let same_holder = other.holder == permit.holder;
    let same_unit = other.request.unit.is_same_as(&permit.request.unit);
    let is_kept_out = permit.sections.iter().any(|id| other.needs(id))
        || other.sections.iter().any(|id| permit.needs(id));
    match (same_holder, same_unit) {
        // A crew may hold the next section too, unless it has been told to stay where it is.
        (true, true) => {
            permit.overlaps(other) || other.stand.is_some() || other.phase == Phase::Revoking
        }
        (false, false) => is_kept_out || permit.has_unit_of(other),
        // A unit has one holder, and a person one unit.
        _ => true,
    }
}

/// Whether `other` may be on the same sections as `permit`. A request may wait for the
/// partner's read-back; an offer may not.
fn may_share(permit: &Permit, other: &Permit) -> bool {
    permit.ties.partners.contains(&other.number)
        && (other.may_be_joined() || permit.phase == Phase::Requested)
}
