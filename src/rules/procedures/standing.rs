//! "Do not move". Only beside a unit whose crew has read that back may a second one be let onto a
//! section, and it never moves again under the same permit.

use super::{advance, code, release};
use crate::rules::checks::conditions;
use crate::rules::decision::{Check, Decision};
use crate::rules::texts::stand_texts;
use crate::rules::{Change, Order, Permit, PermitNumber, Purpose, Stand, say};
use crate::site::{Kind, Once, PersonId, Site, Wording};

pub fn order_to_stand(decision: &mut Decision, permit: &Permit, stand: Stand) {
    let number = permit.number;
    decision.emit(Change::StandOrdered { permit: number, stand });
    code::issue(decision, &permit.holder, Purpose::Order { permit: number, order: Order::Stand });
    if let Some((reporter, _)) = &permit.terms.stop_report {
        code::issue(
            decision,
            reporter,
            Purpose::Order { permit: number, order: Order::StopReport },
        );
    }
    release::reopen(decision, number);
}

/// Lists the permits that a request would stand beside.
pub fn find_partners(
    decision: &Decision,
    permit: &Permit,
    kind: &Kind,
) -> Check<Vec<PermitNumber>> {
    let mut partners = partners_by_kind(decision, permit, kind)?;
    if !permit.ties.joins {
        return Ok(partners);
    }
    for other in others_out(decision, permit) {
        let may_join = other.may_be_joined() && has_complete_stand(decision.site, other);
        if may_join && other.overlaps(permit) && !partners.contains(&other.number) {
            partners.push(other.number);
        }
    }
    Ok(partners)
}

fn partners_by_kind(decision: &Decision, permit: &Permit, kind: &Kind) -> Check<Vec<PermitNumber>> {
    let Some(sharing) = &kind.shares else { return Ok(Vec::new()) };
    let mut found = Vec::new();
    for other in others_out(decision, permit) {
        let is_in_the_way = if sharing.all {
            other.sections.iter().any(|id| permit.needs(id))
        } else {
            other.overlaps(permit)
        };
        if is_in_the_way && conditions::meets(decision, other, &sharing.with) {
            found.push(other);
        }
    }
    if !sharing.all {
        found.truncate(1);
    }
    let all_have_stopped =
        !found.is_empty() && found.iter().all(|other| has_stopped(decision.site, other));
    if sharing.once == Once::Stopped && !all_have_stopped {
        return Err(say::nobody_has_stopped());
    }
    Ok(found.iter().map(|partner| partner.number).collect())
}

fn others_out<'d>(decision: &'d Decision, permit: &Permit) -> impl Iterator<Item = &'d Permit> {
    decision.here().permits.iter().filter(|other| other.is_out() && other.holder != permit.holder)
}

/// Tells whether its crew has reported where it stands, and has read back "do not move".
fn has_stopped(site: &Site, permit: &Permit) -> bool {
    matches!(permit.stand, Some(Stand::Stopped { .. }))
        && permit.stands
        && has_complete_stand(site, permit)
}

fn has_complete_stand(site: &Site, permit: &Permit) -> bool {
    permit.stand.as_ref().is_some_and(|stand| stand_texts::stop_lacks(site, stand).is_none())
}

/// Orders each partner to stand that does not yet, and says whether the request must wait.
pub fn awaits_partners(decision: &mut Decision, permit: &Permit) -> bool {
    let awaited = decision
        .permits(|other| permit.ties.partners.contains(&other.number) && !other.may_be_joined());
    if awaited.is_empty() {
        return false;
    }
    let mut has_ordered = false;
    for partner in &awaited {
        if matches!(partner.stand, None | Some(Stand::Surrendered)) {
            order_to_stand(decision, partner, Stand::Ordered { unit: permit.request.unit.clone() });
            has_ordered = true;
        }
    }
    // A new request is answered too where its partners were told to stand for another.
    let is_new = decision.events.iter().any(|event| match event.change {
        Change::Requested { permit: new, .. } => new == permit.number,
        _ => false,
    });
    if has_ordered || is_new {
        advance::tell_waiting(decision, &permit.holder, permit.number);
    }
    true
}

/// Gives the second member of the crew and what they report on, for a kind that has one.
pub fn second_reporter(
    decision: &Decision,
    permit: &Permit,
    kind: &Kind,
) -> Check<Option<(PersonId, Vec<Wording>)>> {
    let Some(report) = &kind.stop_report else { return Ok(None) };
    let Some(named) = permit.request.details.get(&*report.by) else { return Ok(None) };
    let named = PersonId::from(named.as_str());
    let mut in_role = decision.railway.people.in_role(&decision.site.id, &report.role);
    if named == permit.holder || !in_role.any(|person| person.name == named) {
        return Err(say::cannot_report(named, decision.site.title(&report.role)));
    }
    Ok(Some((named, report.items.clone())))
}
