//! Leaving wagons, by `SECURE` or under a permit. Whoever leaves them is told the norm, and the
//! permit cannot come back `CLEAR` until their shoes are reported placed.

use super::{alarm, code, shoe_norm};
use crate::input::key;
use crate::rules::checks::conditions;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::prompt;
use crate::rules::{
    Arg, Cause, Change, Code, Permit, PermitNumber, Phrase, Purpose, Sender, Wagons, say,
};
use crate::safety::shoes::Group;
use crate::site::securing::Securing;
use crate::site::{PersonId, Site};

pub fn site_securing(site: &Site) -> Ruling<&Securing> {
    site.securing.as_ref().ok_or_else(|| refusal(say::no_norms()))
}

/// Requires that the sender has one of the roles that place and remove shoes.
pub(super) fn require_role(site: &Site, sender: Sender) -> Ruling {
    let roles = &site_securing(site)?.roles;
    let has_role = roles.iter().any(|role| sender.person.has_role(role));
    require(has_role, || say::needs_role(Arg::list(roles.iter().map(|role| site.title(role)))))
}

/// Only what could let a permit come back `CLEAR` on fewer shoes needs a code. The result is `None`
/// where none is needed.
pub fn vet_securing(decision: &Decision, sender: Sender, group: &Group) -> Ruling<Option<Phrase>> {
    require_role(decision.site, sender)?;
    code::require_not_locked_out(decision, sender)?;
    let (shoes, words) = shoe_norm::present_norm(decision, group).map_err(refusal)?;
    let Some(standing) = decision.here().wagons_on(&shoes.track) else { return Ok(None) };
    if group.may_need_fewer_shoes_than(&standing.group)
        || takes_from_another_permit(decision, &sender.person.name, standing)
    {
        return Ok(Some(say::would_secure(standing.group.all_axles(), shoes.track, words)));
    }
    Ok(None)
}

/// Tells whether the wagons would pass to the shunter's permit from another that is still listed.
/// That other permit would then no longer wait for their shoes.
fn takes_from_another_permit(decision: &Decision, shunter: &PersonId, wagons: &Wagons) -> bool {
    let Some(left_under) = wagons.permit else { return false };
    let Some(own) = permit_worked_by(decision, shunter) else { return false };
    left_under != own && decision.here().permit(left_under).is_some()
}

/// Finds the permit under which someone leaves wagons: the latest that is out with them in its
/// crew.
fn permit_worked_by(decision: &Decision, shunter: &PersonId) -> Option<PermitNumber> {
    let permits = &decision.here().permits;
    let latest = permits.iter().rfind(|permit| permit.is_out() && permit.has_in_crew(shunter))?;
    Some(latest.number)
}

pub fn secure(decision: &mut Decision, sender: Sender, group: Group) -> Ruling {
    let shunter = &sender.person.name;
    let permit = permit_worked_by(decision, shunter);
    leave_wagons(decision, shunter, group, permit).map_err(refusal)
}

/// Records the wagons, and asks the shunter for their shoes. It fails where they have no norm.
fn leave_wagons(
    decision: &mut Decision,
    shunter: &PersonId,
    group: Group,
    permit: Option<PermitNumber>,
) -> Result<(), Phrase> {
    let (shoes, _) = shoe_norm::present_norm(decision, &group)?;
    let group = Group { track: shoes.track.clone(), ..group };
    decision.emit(Change::WagonsLeft { group, permit, by: shunter.clone() });
    code::issue(decision, shunter, Purpose::Securing { track: shoes.track });
    Ok(())
}

/// Gives the wagons that a permit says it will leave, if it leaves any.
fn group_left_by(decision: &Decision, permit: &Permit) -> Option<Group> {
    let securing = decision.site.securing.as_ref()?;
    let leaves_when = securing.leaves_when.as_ref()?;
    if !conditions::meets(decision, permit, leaves_when) {
        return None;
    }
    let (given, ids) = (&permit.request.details, &securing.details);
    let track = given.get(ids.track()).map(String::as_str).unwrap_or_default();
    Some(Group {
        track: securing.proper_name(track).to_owned(),
        axles: given.get(ids.axles())?.parse().ok()?,
        loaded: given.get(ids.loaded()).is_some_and(|value| says_yes(decision, value)),
        overhang: 0,
    })
}

/// A flag has no value. Any value but a yes leaves the wagons empty, which takes more shoes.
fn says_yes(decision: &Decision, value: &str) -> bool {
    value.is_empty() || decision.site.words().yes.has(&key(value))
}

/// Gives all that will stand on a permit's track once it has left its wagons. This must be asked
/// before the permit is in force, while any permit that it replaces is still listed.
pub fn joined_group(decision: &Decision, permit: &Permit) -> Option<Group> {
    // A handover changes the driver only, and brings no wagons.
    if permit.ties.relief {
        return None;
    }
    let own = group_left_by(decision, permit)?;
    let Some(standing) = decision.here().wagons_on(&own.track) else { return Some(own) };
    let counted_already = match group_of_replaced_permit(decision, permit, standing) {
        Some(earlier) if earlier.track == own.track => earlier.axles,
        _ => 0,
    };
    let other_axles = standing.group.axles.saturating_sub(counted_already);
    Some(Group {
        axles: other_axles.saturating_add(own.axles),
        loaded: own.loaded && (other_axles == 0 || standing.group.loaded),
        ..standing.group.clone()
    })
}

/// Gives the wagons of the permit that this one replaces, if the standing ones were recorded under
/// that permit. They must not be counted twice.
fn group_of_replaced_permit(
    decision: &Decision,
    permit: &Permit,
    standing: &Wagons,
) -> Option<Group> {
    let replaced = decision.permit_to_replace(permit)?;
    if standing.permit != Some(replaced.number) {
        return None;
    }
    group_left_by(decision, replaced)
}

/// Records the wagons of a permit that has come into force.
pub fn expect_wagons(decision: &mut Decision, permit: &Permit, joined: Option<Group>) {
    let Some(group) = joined else { return };
    if let Err(why) = leave_wagons(decision, &permit.holder, group, Some(permit.number)) {
        // Only a paper permit gets this far with a group that has no norm.
        alarm::raise(decision, Cause::Shoes, why);
    }
}

/// Gives the text that tells the norm and asks for `PLACED`.
pub fn securing_text(decision: &Decision, track: &str, code: Code) -> Option<Phrase> {
    let wagons = decision.here().wagons_on(track)?;
    let (shoes, words) = shoe_norm::present_norm(decision, &wagons.group).ok()?;
    Some(say::place_shoes(words, code, shoes.total()))
}

/// Requires that all the wagons that were left under this permit have their shoes.
pub fn require_secured(decision: &Decision, permit: &Permit) -> Ruling {
    for wagons in &decision.here().wagons {
        if wagons.permit == Some(permit.number) && shoe_norm::is_short(decision, wagons) {
            let track = &wagons.group.track;
            let remedy = how_to_secure(decision, &permit.holder, track);
            return Err(Refusal(say::not_secured(track, remedy)));
        }
    }
    Ok(())
}

/// Gives the `PLACED` that the holder owes for this track, or else how to send `SECURE`.
fn how_to_secure(decision: &Decision, holder: &PersonId, track: &str) -> Phrase {
    let purpose = Purpose::Securing { track: track.to_owned() };
    if let Some(owed) = code::find_owed(decision, holder, &purpose)
        && let Some(answer) = prompt::expected_answer(decision, &owed)
    {
        return answer;
    }
    say::usage_secure()
}
