//! The offer, and the read-back that puts it in force.

use jiff::SignedDuration;

use super::code::names_all;
use super::{code, confirmation, day, ending, order, request, securing, standing, timers};
use crate::rules::checks::conditions;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::units::{correction, departure};
use crate::rules::{
    Change, Ending, IssuedCode, Moment, Permit, PermitNumber, Phase, Phrase, Purpose, Reference,
    Sender, Steady, Terms, say,
};
use crate::site::{Invalidator, Kind, Location, Speed, Verb, calendar};

const START_WITHIN: SignedDuration = SignedDuration::from_mins(15);

/// The last moment to start on a permit that comes into force at `since`.
pub fn start_by(since: Moment) -> Moment {
    (since + START_WITHIN).end_of_minute()
}

pub fn make(decision: &mut Decision, permit: &Permit, kind: &Kind) -> Result<(), Phrase> {
    let terms = terms_of(decision, permit, kind)?;
    decision.emit(Change::Offered { permit: permit.number, terms });
    code::issue(decision, &permit.holder, Purpose::Holding { permit: permit.number });
    Ok(())
}

pub fn terms_of(decision: &Decision, permit: &Permit, kind: &Kind) -> Result<Terms, Phrase> {
    let site = decision.site;
    let lowered = site
        .speeds
        .iter()
        .filter(|rule| conditions::meets(decision, permit, &rule.when))
        .map(|rule| *rule.speed.get_ref());
    let mut terms = Terms {
        speed: lowered.fold(*kind.speed.as_ref().unwrap_or(&site.speed).get_ref(), Speed::min),
        cautions: conditions::applicable(decision, permit, &kind.cautions),
        stop_report: standing::second_reporter(decision, permit, kind)?,
        extent: permit
            .sections
            .iter()
            .chain(&permit.ties.keeps_clear)
            .filter_map(|id| Some((id.clone(), site.section(id)?.extent())))
            .collect(),
        notices: conditions::applicable(decision, permit, kind.notices.iter().chain(&site.notices)),
        orders: conditions::applicable(decision, permit, &site.orders),
        return_needs_place: site
            .return_needs_place
            .iter()
            .any(|when| conditions::meets(decision, permit, when)),
        after: permit.ties.slot.and_then(|_| day::last_return(decision)),
        beside: standing::beside_partner(decision, permit),
        read_back_items: conditions::applicable(
            decision,
            permit,
            kind.read_back_items.iter().chain(&site.read_back_items),
        ),
        return_items: conditions::applicable(
            decision,
            permit,
            kind.return_items.iter().chain(&site.return_items),
        ),
    };
    if let Some(old) = permit.ties.replaces.and_then(|number| decision.here().permit(number)) {
        // The text that ends the old permit may be lost, so the read-back must give it up.
        terms.after = Some(match permit.ties.relief {
            true => say::taken_over_from(&old.holder),
            false => say::in_place_of(old.number),
        });
        // What the old permit's return would have stated must still be stated.
        let owed = old.terms.return_items.iter().filter(|item| !terms.return_items.contains(item));
        terms.return_items.extend(owed.cloned().collect::<Vec<_>>());
    }
    Ok(terms)
}

pub fn read_back(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    place: Option<&Location>,
    numbers: &[u32],
) -> Ruling {
    let issued_code = match reference {
        Reference::Code(code) => code::redeem(decision, sender, code, Purpose::is_holders)?,
        Reference::Permit(number) => return Err(quote_the_code(decision, sender, number)),
    };
    match issued_code.purpose {
        Purpose::Holding { permit } => accept(decision, &issued_code, permit, place, numbers),
        Purpose::Order { permit, order } if place.is_none() => {
            order::read_back_order(decision, &issued_code, permit, order, numbers)
        }
        _ => Err(code::not_as_asked(decision, &issued_code)),
    }
}

fn accept(
    decision: &mut Decision,
    issued_code: &IssuedCode,
    number: PermitNumber,
    place: Option<&Location>,
    items: &[u32],
) -> Ruling {
    let permit = decision.permit(number)?;
    if place != Some(&permit.request.to) || !names_all(&permit.terms.read_back_items, items) {
        return Err(code::not_as_asked(decision, issued_code));
    }
    require(!permit.unaccounted, say::is_suspended)?;
    if permit.phase == Phase::Offered {
        let kind = confirmation::kind_of(decision, &permit)
            .ok_or_else(|| refusal(say::rules_changed()))?;
        request::require_free(decision, &permit)?;
        let wagons = securing::joined_group(decision, &permit);
        hold(decision, &permit, kind);
        code::send_prompt(decision, issued_code);
        securing::expect_wagons(decision, &permit, wagons);
    } else {
        code::send_prompt(decision, issued_code);
    }
    Ok(())
}

pub fn hold(decision: &mut Decision, permit: &Permit, kind: &Kind) {
    let (number, holder) = (permit.number, permit.holder.clone());
    let due = due_back(decision, permit, kind);
    let ready = permit
        .ties
        .earliest
        .filter(|ready| ready.steady > decision.now.steady && !permit.ties.paper);
    let start_by = start_by(ready.unwrap_or(decision.now));
    decision.emit(Change::Held { permit: number, holder, start_by, due });
    timers::note_answer(decision, number);
    departure::note_departure(decision, permit);
    correction::tell_holders_of(decision, permit);
    if let Some(old) = permit.ties.replaces.and_then(|old| decision.here().permit(old)).cloned() {
        ending::end(
            decision,
            &old,
            Ending::Replaced,
            None,
            Some(say::replaced_by(number, &permit.holder)),
        );
        if permit.ties.relief {
            decision.tell_controllers(say::taken_over(
                old.number,
                describe::present_state(decision, number),
            ));
        }
    }
    if permit.request.verb == Verb::Work {
        confirmation::invalidate(decision, Invalidator::Work, &say::work_has_started());
    }
}

/// The earliest of the times by which the permit was meant to be back.
fn due_back(decision: &Decision, permit: &Permit, kind: &Kind) -> Steady {
    let slot = permit.ties.slot.and_then(|slot| decision.here().day.as_ref()?.slot(slot));
    let planned = slot
        .map(|slot| slot.plan.end)
        .or_else(|| Some(conditions::booking_for(decision, permit)?.end));
    let stated = kind.ends_at.as_ref().and_then(|id| {
        let time = calendar::time(permit.request.details.get(&**id)?)?;
        let today = decision.site.date_at(decision.now.at);
        let days = [Some(today), today.tomorrow().ok()].into_iter().flatten();
        days.filter_map(|day| decision.site.instant(day, time)).find(|&end| end > decision.now.at)
    });
    let ends = planned.into_iter().chain(stated).map(|end| decision.now.when(end).steady);
    ends.fold(decision.now.steady + kind.overdue_after, Steady::min)
}

/// A read-back or a return quotes its own permit's code, even at a terminal.
pub fn quote_the_code(decision: &Decision, sender: Sender, number: PermitNumber) -> Refusal {
    match code::find_owed(decision, &sender.person.name, &Purpose::Holding { permit: number }) {
        Some(issued_code) => code::not_as_asked(decision, &issued_code),
        None if decision.here().permit(number).is_some() => refusal(say::not_yours(number)),
        None => Refusal(describe::present_state(decision, number)),
    }
}
