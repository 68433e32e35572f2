//! What stands in a permit's way. Every request, offer and read-back passes [`check`], which is what
//! keeps one holder to a section and one unit to a track.

use super::{conditions, encounter};
use crate::rules::decision::{Check, Decision};
use crate::rules::procedures::{day, shoes, track_sensors, validity};
use crate::rules::texts::{describe, unit_texts};
use crate::rules::units::course;
use crate::rules::{Arg, Permit, Phase, Presence, Room, say};

pub fn check(decision: &Decision, permit: &Permit) -> Check {
    check_all_but_room(decision, permit)?;
    check_room(decision, permit)
}

pub fn check_all_but_room(decision: &Decision, permit: &Permit) -> Check {
    validity::check_holder(decision, permit)?;
    check_open(decision)?;
    // A handover changes the driver only. The trip has passed these two already.
    if !permit.ties.relief {
        check_site_refusals(decision, permit)?;
        shoes::check_none_in_the_way(decision, permit)?;
    }
    check_other_permits(decision, permit)?;
    check_unit_number_is_free(decision, permit)?;
    day::check_timetable(decision, permit)?;
    track_sensors::check_unoccupied(decision, permit)
}

/// A paper permit may be out already, so only another unit on the same track counts against it,
/// or a holder who may have none.
pub fn check_paper(decision: &Decision, permit: &Permit) -> Check {
    validity::check_holder(decision, permit)?;
    check_other_permits(decision, permit)?;
    check_unit_number_is_free(decision, permit)?;
    check_room(decision, permit)
}

/// Tells whether another crew's permit, or another unit, is in the permit's way.
pub fn is_way_taken(decision: &Decision, permit: &Permit) -> bool {
    let mut of_others =
        decision.here().permits.iter().filter(|other| other.holder != permit.holder);
    of_others.any(|other| are_rivals(permit, other)) || check_room(decision, permit).is_err()
}

fn check_open(decision: &Decision) -> Check {
    if decision.here().suspended {
        return Err(say::is_suspended());
    }
    if let Some(reason) = decision.here().closed_for() {
        return Err(say::is_closed(reason));
    }
    Ok(())
}

fn check_site_refusals(decision: &Decision, permit: &Permit) -> Check {
    for refusal in &decision.site.refusals {
        if conditions::meets(decision, permit, &refusal.when) {
            return Err(say::verbatim(refusal.wording()));
        }
    }
    Ok(())
}

fn check_other_permits(decision: &Decision, permit: &Permit) -> Check {
    check_no_rival(decision, permit)?;
    for number in permit.ties.others() {
        if decision.here().permit(number).is_none() {
            return Err(say::rested_on(number));
        }
    }
    check_not_kept_quiet(decision, permit)
}

fn check_no_rival(decision: &Decision, permit: &Permit) -> Check {
    let Some(rival) = decision.here().permits.iter().find(|other| are_rivals(permit, other)) else {
        return Ok(());
    };
    // In a handover, it is the giver who has asked.
    let asker = match decision.permit_to_replace(permit) {
        Some(old) => &old.holder,
        None => &permit.holder,
    };
    let summary = describe::summary(decision, rival);
    if rival.holder == *asker && rival.is_out() {
        return Err(say::give_back_first(summary));
    }
    Err(say::taken(summary))
}

/// Tells whether `other` keeps `permit` from being in force.
fn are_rivals(permit: &Permit, other: &Permit) -> bool {
    if other.number == permit.number || !other.reserves() {
        return false;
    }
    let is_replaced = permit.ties.replaces == Some(other.number) && other.phase == Phase::Held;
    if is_replaced || may_share(permit, other) {
        return false;
    }
    let same_holder = other.holder == permit.holder;
    let same_unit = other.request.unit.is_same_as(&permit.request.unit);
    match (same_holder, same_unit) {
        // Two crews never share a section, whether they hold it or keep it clear. Nor may they both
        // claim one unit, under its old number and its new.
        (false, false) => {
            permit.sections.iter().any(|id| other.needs(id))
                || other.sections.iter().any(|id| permit.needs(id))
                || permit.has_unit_of(other)
        }
        // A unit has one holder.
        (false, true) => true,
        // A person has one unit.
        (true, false) => true,
        // A crew may hold the next section too, unless it has been told to stay where it is.
        (true, true) => {
            permit.overlaps(other) || other.stand.is_some() || other.phase == Phase::Revoking
        }
    }
}

/// Tells whether `other` may be on the same sections as `permit`. A request may wait for the
/// partner's read-back; an offer may not.
fn may_share(permit: &Permit, other: &Permit) -> bool {
    permit.ties.partners.contains(&other.number)
        && (other.may_be_joined() || permit.phase == Phase::Requested)
}

/// After a forced release, the old holder may still get an `IN FORCE` that was under way.
fn check_not_kept_quiet(decision: &Decision, permit: &Permit) -> Check {
    let running = decision.here().quiet.iter().filter(|quiet| quiet.runs_at(decision.now));
    let in_the_way = running.filter(|quiet| quiet.sections.iter().any(|id| permit.needs(id)));
    match in_the_way.map(|quiet| quiet.until.at).max() {
        Some(until) => Err(say::kept_quiet(decision.site.clock(until))),
        None => Ok(()),
    }
}

/// `WAS` and `NEW` say that the unit on record by this number is another. Its record would be
/// written over, and it would stand on the line unknown.
fn check_unit_number_is_free(decision: &Decision, permit: &Permit) -> Check {
    let (site, here, unit) = (decision.site, decision.here(), &permit.request.unit);
    if permit.ties.is_new
        && !permit.ties.relief
        && let Some(out) = here.permits_of(unit).find(|out| out.number != permit.number)
    {
        return Err(say::give_back_first(describe::summary(decision, out)));
    }
    let Some(namesake) = here.unit(unit) else { return Ok(()) };
    let is_stabled = namesake.location().is_some_and(|place| site.is_stabling(place));
    if is_stabled || permit.is_out() {
        return Ok(());
    }
    let is_at_origin =
        namesake.location().is_some_and(|place| course::sets_out_from(site, permit, place));
    // Where the namesake stands at the origin, a trip's `NEW` may only mean "not that other unit
    // here". The namesake is then the asker's own, and nothing is written over.
    let may_be_this_unit = is_at_origin && (course::is_trip(site, permit) || namesake.is_void);
    if permit.ties.was.is_some() || (permit.ties.is_new && !may_be_this_unit) {
        return Err(say::number_in_use(unit_texts::record_of(site, namesake), &namesake.name));
    }
    Ok(())
}

/// Refuses at the first place or section on the permit's way that has no room for its unit.
pub fn check_room(decision: &Decision, permit: &Permit) -> Check {
    // The unit of a handover has its tracks already.
    if permit.ties.relief {
        return Ok(());
    }
    let mut in_the_way = encounter::ahead_of(decision, permit);
    in_the_way.retain(|other| other.room == Room::Lacking);
    let Some(first) = in_the_way.first() else { return Ok(()) };
    let at = first.at.clone();
    in_the_way.retain(|other| other.at == at);

    if in_the_way.iter().any(|other| matches!(other.presence, Presence::MovesUnder(_))) {
        let others = in_the_way.iter().map(unit_texts::encounter_text);
        return Err(say::no_room_yet(&at, Arg::run(others)));
    }
    let remedy = if could_join(decision, permit) { say::add_join() } else { say::wait_for_room() };
    let mut recorded = in_the_way.iter().filter_map(|other| decision.here().unit(&other.unit));
    let stale = recorded.find(|unit| unit.is_void).map(|unit| say::strike_if_left(&unit.name));
    let units = Arg::list(in_the_way.iter().map(|other| &other.unit));
    Err(say::no_room(&at, units, Arg::run([Some(remedy), stale])))
}

/// Tells whether the same request with `JOIN` would find room.
fn could_join(decision: &Decision, permit: &Permit) -> bool {
    let mut joining = permit.clone();
    joining.ties.joins = true;
    encounter::ahead_of(decision, &joining).iter().all(|other| other.room != Room::Lacking)
}
