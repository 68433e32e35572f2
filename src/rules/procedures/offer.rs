//! The offer, and the read-back that puts it in force.

use jiff::{SignedDuration, Timestamp};

use super::{code, day, ending, order, request, securing, setback, standing, timers};
use crate::rules::checks::{conditions, kinds};
use crate::rules::decision::{Check, Decision, Ruling, refusal, require};
use crate::rules::texts::{describe, stand_texts};
use crate::rules::units::{departure, warning};
use crate::rules::{
    Change, Ending, IssuedCode, Moment, Permit, PermitNumber, Phase, Purpose, Reference, Sender,
    Steady, Terms, add_missing, say,
};
use crate::site::{Clause, Invalidator, Kind, Location, Speed, Verb, calendar};

const START_WITHIN: SignedDuration = SignedDuration::from_mins(15);

/// Gives the last moment to start on a permit that comes into force at `since`.
pub fn start_by(since: Moment) -> Moment {
    (since + START_WITHIN).end_of_minute()
}

/// Reserves the permit's sections, and sends its holder the offer with their code.
pub fn make(decision: &mut Decision, permit: &Permit, kind: &Kind) -> Check {
    let terms = terms_of(decision, permit, kind)?;
    decision.emit(Change::Offered { permit: permit.number, terms });
    code::issue(decision, &permit.holder, Purpose::Holding { permit: permit.number });
    Ok(())
}

pub fn terms_of(decision: &Decision, permit: &Permit, kind: &Kind) -> Check<Terms> {
    let site = decision.site;
    let applicable = |of_kind: &[Clause], of_site: &[Clause]| {
        conditions::applicable(decision, permit, of_kind.iter().chain(of_site))
    };
    let needed = permit.sections.iter().chain(&permit.ties.keeps_clear);
    let mut terms = Terms {
        speed: speed_by_the_book(decision, permit, kind),
        speeds_in: site.speeds_in,
        extent: needed.filter_map(|id| Some((id.clone(), site.section(id)?.extent()))).collect(),
        cautions: applicable(&kind.cautions, &[]),
        notices: applicable(&kind.notices, &site.notices),
        orders: applicable(&[], &site.orders),
        read_back_items: applicable(&kind.read_back_items, &site.read_back_items),
        return_items: applicable(&kind.return_items, &site.return_items),
        return_needs_place: site
            .return_needs_place
            .iter()
            .any(|when| conditions::meets(decision, permit, when)),
        stop_report: standing::second_reporter(decision, permit, kind)?,
        beside: stand_texts::beside_partner(decision, permit),
        after: None,
    };
    if let Some(old) = decision.permit_to_replace(permit) {
        carry_over(&mut terms, permit, old);
    } else if permit.ties.slot.is_some() {
        terms.after = day::last_return(decision, &permit.sections);
    }
    Ok(terms)
}

/// The kind's speed stands in place of the site's, and the site's rules can only lower it.
fn speed_by_the_book(decision: &Decision, permit: &Permit, kind: &Kind) -> Speed {
    let site = decision.site;
    let mut speed = site.speed_of(kind).unwrap_or(site.usual_speed());
    for rule in site.speeds.iter().map(|rule| rule.get_ref()) {
        if let Some(by_rule) = site.speed_of(rule)
            && conditions::meets(decision, permit, &rule.when)
        {
            speed = speed.min(by_rule);
        }
    }
    speed
}

fn carry_over(terms: &mut Terms, permit: &Permit, old: &Permit) {
    // The text that ends the old permit may be lost, so the read-back must give it up.
    terms.after = Some(if permit.ties.relief {
        say::taken_over_from(&old.holder)
    } else {
        say::in_place_of(old.number)
    });
    // The site's conditions no longer see where a shortened trip began, and its terms still hold.
    if permit.ties.is_past_origin {
        terms.speed = terms.speed.min(old.terms.speed);
        add_missing(&mut terms.cautions, &old.terms.cautions);
        add_missing(&mut terms.orders, &old.terms.orders);
        add_missing(&mut terms.notices, &old.terms.notices);
    }
    // What the old permit's return would have stated must still be stated.
    add_missing(&mut terms.return_items, &old.terms.return_items);
}

pub fn read_back(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    place: Option<&Location>,
    numbers: &[u32],
) -> Ruling {
    let code = code::require_quoted(decision, sender, reference)?;
    let issued_code = code::redeem(decision, sender, code, Purpose::is_holders)?;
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
    if place != Some(&permit.request.to) || !code::names_all(&permit.terms.read_back_items, items) {
        return Err(code::not_as_asked(decision, issued_code));
    }
    require(!permit.unaccounted, say::is_suspended)?;
    // A repeated read-back is only told how the permit stands.
    if permit.phase != Phase::Offered {
        code::send_prompt(decision, issued_code);
        return Ok(());
    }
    let kind = kinds::of_listed(decision, &permit).map_err(refusal)?;
    request::require_free(decision, &permit)?;

    let wagons = securing::joined_group(decision, &permit);
    put_in_force(decision, &permit, kind);
    code::send_prompt(decision, issued_code);
    securing::expect_wagons(decision, &permit, wagons);
    Ok(())
}

/// This is the only place where a permit comes into force. Its callers have checked the way.
pub fn put_in_force(decision: &mut Decision, permit: &Permit, kind: &Kind) {
    let number = permit.number;
    let may_start_at = match permit.ties.earliest {
        Some(ready) if ready.steady > decision.now.steady && !permit.ties.paper => ready,
        _ => decision.now,
    };
    decision.emit(Change::Held {
        permit: number,
        holder: permit.holder.clone(),
        start_by: start_by(may_start_at),
        due: due_back(decision, permit, kind),
    });
    timers::note_answer(decision, number);
    departure::note_departure(decision, permit);
    warning::tell_holders_of(decision, permit);
    if let Some(old) = decision.permit_to_replace(permit).cloned() {
        let why = say::replaced_by(number, &permit.holder);
        ending::end(decision, &old, Ending::Replaced, None, Some(why));
        if permit.ties.relief {
            let news = say::taken_over(old.number, describe::present_state(decision, number));
            decision.tell_controllers(news);
        }
    }
    if permit.request.verb == Verb::Work {
        setback::invalidate(decision, Invalidator::Work, &say::work_has_started());
    }
}

/// Gives the earliest of the times by which the permit was meant to be back.
fn due_back(decision: &Decision, permit: &Permit, kind: &Kind) -> Steady {
    let mut due = decision.now.steady + kind.overdue_after;
    for end in
        [planned_end(decision, permit), stated_end(decision, permit, kind)].into_iter().flatten()
    {
        due = due.min(decision.now.when(end).steady);
    }
    due
}

/// Gives the end of the permit's slot, or else of its booking.
fn planned_end(decision: &Decision, permit: &Permit) -> Option<Timestamp> {
    if let Some(number) = permit.ties.slot
        && let Some(day) = &decision.here().day
        && let Some(slot) = day.slot(number)
    {
        return Some(slot.plan.end);
    }
    conditions::booking_for(decision, permit).map(|booking| booking.end)
}

/// A request may name its own end as a time of day, which is the next such time.
fn stated_end(decision: &Decision, permit: &Permit, kind: &Kind) -> Option<Timestamp> {
    let written = permit.request.details.get(kind.ends_at.as_deref()?)?;
    let time = calendar::time(written)?;
    let today = decision.site.date_at(decision.now.at);
    let days = [Some(today), today.tomorrow().ok()].into_iter().flatten();
    days.filter_map(|day| decision.site.instant(day, time)).find(|&end| end > decision.now.at)
}
