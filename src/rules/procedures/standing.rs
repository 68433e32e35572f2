//! "Do not move". Only beside a unit whose crew has read that back may a second one be let onto a
//! section, and it never moves again under the same permit.

use super::{code, confirmation, release, stopped};
use crate::rules::checks::conditions;
use crate::rules::decision::{Decision, Ruling, require};
use crate::rules::texts::describe;
use crate::rules::{Arg, Change, Order, Permit, PermitNumber, Phrase, Purpose, Stand, say};
use crate::site::{Kind, Once, PersonId, Site, Wording};

pub fn order_to_stand(decision: &mut Decision, permit: &Permit, stand: Stand) {
    decision.emit(Change::StandOrdered { permit: permit.number, stand });
    code::issue(
        decision,
        &permit.holder,
        Purpose::Order { permit: permit.number, order: Order::Stand },
    );
    if let Some((reporter, _)) = &permit.terms.stop_report {
        code::issue(
            decision,
            reporter,
            Purpose::Order { permit: permit.number, order: Order::StopReport },
        );
    }
    release::reopen_release(decision, permit.number);
}

/// The permits that a request would stand beside.
pub fn find_partners(
    decision: &Decision,
    permit: &Permit,
    kind: &Kind,
) -> Ruling<Vec<PermitNumber>> {
    let mut partners = partners_by_kind(decision, permit, kind)?;
    if permit.ties.joins {
        for other in &decision.here().permits {
            let is_told_to_stand =
                other.is_out() && other.may_be_joined() && other.holder != permit.holder;
            let is_complete = other
                .stand
                .as_ref()
                .is_some_and(|stand| stopped::stop_lacks(decision.site, stand).is_none());
            if is_told_to_stand
                && is_complete
                && other.overlaps(permit)
                && !partners.contains(&other.number)
            {
                partners.push(other.number);
            }
        }
    }
    Ok(partners)
}

fn partners_by_kind(
    decision: &Decision,
    permit: &Permit,
    kind: &Kind,
) -> Ruling<Vec<PermitNumber>> {
    let Some(sharing) = &kind.shares else { return Ok(Vec::new()) };
    let is_partner = |other: &&Permit| {
        let is_in_the_way = other
            .sections
            .iter()
            .any(|id| if sharing.all { permit.needs(id) } else { permit.sections.contains(id) });
        other.holder != permit.holder
            && other.is_out()
            && is_in_the_way
            && conditions::meets(decision, other, &sharing.with)
    };
    let found: Vec<_> = decision
        .here()
        .permits
        .iter()
        .filter(is_partner)
        .take(if sharing.all { usize::MAX } else { 1 })
        .collect();
    let has_stopped = |other: &&Permit| match &other.stand {
        Some(stand @ Stand::Stopped { .. }) => {
            other.stands && stopped::stop_lacks(decision.site, stand).is_none()
        }
        _ => false,
    };
    require(
        sharing.once == Once::Ordered || (!found.is_empty() && found.iter().all(has_stopped)),
        say::nobody_has_stopped,
    )?;
    Ok(found.iter().map(|partner| partner.number).collect())
}

/// Orders each partner to stand that does not yet, and says whether the request must wait.
pub fn awaits_partners(decision: &mut Decision, permit: &Permit) -> bool {
    let awaited = decision
        .permits(|other| permit.ties.partners.contains(&other.number) && !other.may_be_joined());
    let is_untold = |partner: &&Permit| matches!(partner.stand, None | Some(Stand::Surrendered));
    let not_told: Vec<_> = awaited.iter().filter(is_untold).collect();
    for partner in &not_told {
        order_to_stand(decision, partner, Stand::Ordered { unit: permit.request.unit.clone() });
    }
    // A new request is answered too where its partners were told to stand for another.
    let is_new = decision.events.iter().any(|event| matches!(event.change, Change::Requested { permit: new, .. } if new == permit.number));
    if !not_told.is_empty() || (is_new && !awaited.is_empty()) {
        confirmation::tell_waiting(decision, &permit.holder, permit.number);
    }
    !awaited.is_empty()
}

/// The second member of the crew, for a kind that has one.
pub fn second_reporter(
    decision: &Decision,
    permit: &Permit,
    kind: &Kind,
) -> Result<Option<(PersonId, Vec<Wording>)>, Phrase> {
    let named = kind
        .stop_report
        .as_ref()
        .and_then(|report| Some((report, permit.request.details.get(&*report.by)?)));
    let Some((report, name)) = named else { return Ok(None) };
    let name = &PersonId::from(name.as_str());
    let is_able = *name != permit.holder
        && decision
            .railway
            .people
            .in_role(&decision.site.id, &report.role)
            .any(|person| person.name == *name);
    if !is_able {
        return Err(say::cannot_report(name, decision.site.title(&report.role)));
    }
    Ok(Some((name.clone(), report.items.clone())))
}

/// Why a unit stands, and where if that is known.
pub fn stand_text(site: &Site, stand: &Stand) -> Phrase {
    match stand {
        Stand::Stopped { place, details } if place.is_empty() => {
            say::stands_somewhere(Arg::list(describe::detail_texts(site, details, true)))
        }
        Stand::Stopped { place, details } => say::stands_at(Arg::list(
            [place.into()].into_iter().chain(describe::detail_texts(site, details, true)),
        )),
        Stand::Ordered { unit } => say::stands_for(unit),
        Stand::Surrendered => say::stands_for_relief(),
    }
}

/// Those on the permit's own sections, and those that stand in one that it keeps clear.
pub fn beside_partner(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    let partners = permit.ties.partners.iter().filter_map(|&number| decision.here().permit(number));
    let mut each = Vec::new();
    for partner in partners {
        let (unit, number) = (&partner.request.unit, partner.number);
        let stop = partner.stand.as_ref().filter(|it| matches!(it, Stand::Stopped { .. }));
        let place = stop.map(|stand| stand_text(decision.site, stand));
        if partner.overlaps(permit) {
            each.push(say::beside(unit, number, place));
        } else {
            each.push(say::meets_permit(unit, number, Arg::list(&partner.sections)));
            each.extend(place);
        }
    }
    (!each.is_empty()).then(|| say::verbatim(Arg::run(each)))
}
