//! Which kind of permit a request is for, who may hold one, and which sections it takes.

use super::conditions;
use crate::rules::decision::{Check, Decision};
use crate::rules::texts::describe;
use crate::rules::{Arg, Permit, say};
use crate::site::{Kind, Person, SectionId, Site};

/// A request is of the first kind whose verb and conditions it meets.
pub fn for_request<'a>(decision: &Decision<'a>, permit: &Permit) -> Option<&'a Kind> {
    decision.site.kinds.iter().find(|kind| {
        kind.verb == permit.request.verb && conditions::meets(decision, permit, &kind.when)
    })
}

/// Gives a listed permit's kind, unless the site file or the list of people has changed under it.
pub fn of_listed<'a>(decision: &Decision<'a>, permit: &Permit) -> Check<&'a Kind> {
    let (Some(kind), Some(holder)) =
        (decision.site.kind(&permit.kind), decision.railway.people.named(&permit.holder))
    else {
        return Err(say::rules_changed());
    };
    if check_role(decision.site, holder, kind, permit.ties.replaces.is_some()).is_err() {
        return Err(say::rules_changed());
    }
    // A handover takes what `PASSED` has left, which no request could have asked for.
    if permit.ties.relief && permit.ties.is_past_origin {
        return Ok(kind);
    }
    match sections_held(decision, permit, kind) {
        Ok(sections) if sections == permit.sections => Ok(kind),
        _ => Err(say::rules_changed()),
    }
}

/// A kind's relief roles may carry on a trip that they could not have begun.
pub fn check_role(site: &Site, person: &Person, kind: &Kind, carries_on: bool) -> Check {
    let relief_roles = if carries_on { kind.relief_roles.as_slice() } else { &[] };
    let roles = kind.roles.iter().chain(relief_roles);
    if person.works_at(&site.id) && roles.clone().any(|role| person.has_role(role)) {
        return Ok(());
    }
    Err(say::needs_role(Arg::list(roles.map(|role| site.title(role)))))
}

/// Lists the sections that the permit holds, in the order of the site file.
pub fn sections_held(decision: &Decision, permit: &Permit, kind: &Kind) -> Check<Vec<SectionId>> {
    let site = decision.site;
    let mut held = permit.ties.may_be_in.sections.clone();
    if kind.holds_route() {
        match site.route(&permit.request.stops()) {
            Some(route) if !route.is_empty() => held.extend(route),
            _ => return Err(say::no_route(describe::trip(site, &permit.request))),
        }
    }
    if let Some(stretch) = &permit.request.stretch {
        held.extend(site.sections_under(stretch).ok_or_else(say::no_positions)?);
    }
    for also in &site.also_holds {
        if conditions::meets(decision, permit, &also.when) {
            held.push(also.section.cloned());
        }
    }
    let is_held = |id: &&SectionId| held.contains(id) || kind.names_section(id);
    Ok(site.sections.iter().map(|section| &*section.id).filter(is_held).cloned().collect())
}

/// Lists the sections that the site's rules keep clear for such a permit.
pub fn sections_kept_clear<'a>(decision: &Decision<'a>, permit: &Permit) -> Vec<&'a SectionId> {
    let mut sections = Vec::new();
    for kept in &decision.site.keeps_clear {
        if conditions::meets(decision, permit, &kept.when) {
            sections.push(&*kept.section);
        }
    }
    sections.dedup();
    sections
}
