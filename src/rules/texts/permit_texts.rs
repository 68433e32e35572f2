//! The texts that carry a permit: the question to whoever confirms it, the offer, and the permit
//! in force.

use std::collections::BTreeMap;

use super::unit_texts::{self, UnitsAhead};
use super::{checklist, describe, return_texts, stand_texts, taken_for};
use crate::rules::checks::{conditions, details, speed_limit};
use crate::rules::decision::Decision;
use crate::rules::procedures::track_sensors;
use crate::rules::{Arg, Code, Permit, Phase, Phrase, Question, Restriction, say};
use crate::site::{Shown, Site};

/// A flood of `DANGER` texts must not bury the offer that carries them.
const MAX_DANGERS_CARRIED: usize = 3;
const MAX_DOUBTS_NAMED: usize = 5;

/// Gives the text that goes with a holder's code. A request has none before its offer.
pub(super) fn holders_text(decision: &Decision, permit: &Permit, code: Code) -> Option<Phrase> {
    match permit.phase {
        Phase::Requested => None,
        Phase::Offered => Some(offer_text(decision, permit, code)),
        Phase::Held => held_text(decision, permit, code),
        Phase::Revoking => {
            let back = return_texts::return_forms(permit, code);
            Some(say::revoked(permit.number, permit.revoked_for.clone(), back))
        }
    }
}

fn offer_text(decision: &Decision, permit: &Permit, code: Code) -> Phrase {
    let (terms, ahead) = (&permit.terms, unit_texts::units_ahead(decision, permit));
    let notices = Arg::run([
        permit.ties.was.as_ref().map(say::was_numbered).into(),
        taken_for::notice(decision, permit).into(),
        terms.after.clone().into(),
        orders_for(decision, permit, &ahead),
        Arg::run(ahead.notices.clone()),
        Arg::run(terms.notices.clone()),
        checklist::numbered(&terms.read_back_items).into(),
    ]);
    say::offer(
        permit.number,
        warnings_for(decision, permit, &ahead),
        describe::trip_in_full(decision.site, &permit.request),
        elsewhere(decision, permit),
        decision.site.show_speed(speed_limit::throughout(decision, permit)),
        notices,
        code,
        permit.request.to.to_uppercase(),
        checklist::numbers(&terms.read_back_items),
    )
}

fn held_text(decision: &Decision, permit: &Permit, code: Code) -> Option<Phrase> {
    if let Some(stand) = &permit.stand {
        let order = say::do_not_move(stand_texts::stand_text(decision.site, stand));
        return Some(say::standing(permit.number, order, return_texts::return_forms(permit, code)));
    }
    // The record may have lost this permit's return, so the text gives no authority to move.
    if permit.unaccounted {
        return Some(return_texts::return_words(permit, code));
    }
    in_force_text(decision, permit, code)
}

fn in_force_text(decision: &Decision, permit: &Permit, code: Code) -> Option<Phrase> {
    let (site, number) = (decision.site, permit.number);
    let ahead = unit_texts::units_ahead(decision, permit);
    let warnings = warnings_for(decision, permit, &ahead);
    let trip = describe::trip(site, &permit.request);
    let elsewhere = elsewhere(decision, permit);
    let speed = site.show_speed(speed_limit::throughout(decision, permit));
    let orders = orders_for(decision, permit, &ahead);
    let back = return_texts::return_forms(permit, code);
    if permit.passed.is_some() {
        return Some(say::passed(number, warnings, trip, elsewhere, speed, orders, back));
    }
    if permit.ties.paper {
        return Some(say::on_paper(number, warnings, trip, elsewhere, speed, orders, back));
    }
    let since = site.day_and_clock(permit.since.at);
    let start_by = site.clock(permit.start_by?.at);
    Some(say::in_force(number, since, start_by, warnings, trip, elsewhere, speed, orders, back))
}

/// Names the speed after the trip for what it is, where some stretch has a lower one.
fn elsewhere(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    let has_lower_stretch = !speed_limit::lower_stretches(decision, permit).is_empty();
    has_lower_stretch.then(say::elsewhere)
}

/// Puts the step that a request waits at to the person who must confirm it.
pub(super) fn step_text(decision: &Decision, permit: &Permit, code: Code) -> Option<Phrase> {
    let Question { items, repeats, .. } = permit.asking.as_ref()?;
    let ahead = unit_texts::units_ahead(decision, permit);
    let warnings = Arg::run([
        site_warnings(decision, permit, &[]),
        sensor_doubts(decision, permit),
        stand_texts::beside_partner(decision, permit).into(),
        permit.ties.was.as_ref().map(say::was_numbered).into(),
        contradiction(permit).into(),
        Arg::run(ahead.gravest_first()),
        readiness(decision.site, permit).into(),
    ]);
    let answer = Arg::run([
        checklist::numbers(items),
        Arg::run(describe::detail_texts(decision.site, repeats, true)),
        Arg::run(details_to_find_out(decision.site, repeats)),
    ]);
    let trip = describe::trip_in_full(decision.site, &permit.request);
    let to_check = checklist::numbered(items);
    Some(say::step(permit.number, &permit.holder, trip, warnings, to_check, code, answer))
}

/// Gives the words to send for the details that must be repeated unseen.
fn details_to_find_out(site: &Site, repeats: &BTreeMap<String, String>) -> Vec<Arg> {
    let mut unseen = Vec::new();
    for detail in &site.details {
        if detail.shown() == Shown::Never && repeats.contains_key(&*detail.id) {
            unseen.push(detail.id.clone());
        }
    }
    details::words_for_missing(site, &unseen, &BTreeMap::new())
}

/// Gives all that comes before the trip in a holder's texts.
pub fn warnings_for(decision: &Decision, permit: &Permit, ahead: &UnitsAhead) -> Arg {
    let warnings = Arg::run([
        permit.ties.is_past_origin.then(|| say::never_set_back(&permit.request.from)).into(),
        Arg::run(permit.terms.cautions.clone()),
        site_warnings(decision, permit, &speed_limit::lower_stretches(decision, permit)),
        sensor_doubts(decision, permit),
        permit.terms.beside.clone().into(),
        Arg::run(ahead.warnings.clone()),
    ]);
    under_limit(decision, permit, warnings, false)
}

/// Puts the speed limits before `words`: each slower stretch, and then the speed elsewhere if the
/// words call for it. A text that `stands_alone` has no trip, after which that speed would be said.
pub(super) fn under_limit(
    decision: &Decision,
    permit: &Permit,
    words: Arg,
    stands_alone: bool,
) -> Arg {
    let stretches = speed_limit::lower_stretches(decision, permit);
    let along = Arg::run(stretches.iter().map(|it| say::warning(it.reason.clone())));
    if speed_limit::is_unsettled(decision) {
        return Arg::run([say::limit_unsettled().into(), along, words]);
    }
    let show = |speed| decision.site.show_speed(speed);
    let limit = speed_limit::limit_before(decision, permit, &words).map(show);
    let limit = if stretches.is_empty() {
        limit.map(say::limit_first)
    } else if stands_alone {
        Some(say::limit_elsewhere(show(speed_limit::throughout(decision, permit))))
    } else {
        limit.map(say::limit_elsewhere)
    };
    Arg::run([along, limit.into(), words])
}

/// Gives all that follows the trip in both the offer and the permit.
fn orders_for(decision: &Decision, permit: &Permit, ahead: &UnitsAhead) -> Arg {
    let is_ready = permit.ties.earliest.is_none_or(|ready| ready.steady <= decision.now.steady);
    let wait = if is_ready { None } else { readiness(decision.site, permit) };
    Arg::run([wait.into(), Arg::run(permit.terms.orders.clone()), Arg::run(ahead.cautions.clone())])
}

/// Says when the permit's route can be ready, where it takes time to prepare.
pub fn readiness(site: &Site, permit: &Permit) -> Option<Phrase> {
    let earliest = permit.ties.earliest?;
    Some(say::route_ready(site.clock(earliest.at)))
}

/// Says how a request is at odds with the record of units, for whoever must check that.
pub fn contradiction(permit: &Permit) -> Option<Phrase> {
    let (unit, place) = permit.ties.contradicts.as_ref()?;
    let Some(namesake) = permit.ties.namesakes.first() else {
        return Some(say::contradicts_record(unit, place));
    };
    let crew = (!namesake.by.is_empty()).then(|| say::left_there_by(&namesake.by));
    Some(say::contradicts_crew(unit, place, crew, &namesake.unit))
}

/// Lists the site's latest dangers and then the restrictions that touch the permit, the most
/// restrictive first, but for those that are `said` already.
fn site_warnings(decision: &Decision, permit: &Permit, said: &[&Restriction]) -> Arg {
    let latest_dangers = conditions::open_dangers(decision).rev().take(MAX_DANGERS_CARRIED);
    let dangers = latest_dangers.map(|alarm| alarm.text.clone());
    let restrictions = decision.here().strictest_first().filter(|restriction| {
        !said.contains(restriction) && speed_limit::touches(decision.site, restriction, permit)
    });
    let warnings = restrictions.map(|restriction| say::warning(restriction.reason.clone()));
    Arg::run(dangers.chain(warnings))
}

fn sensor_doubts(decision: &Decision, permit: &Permit) -> Arg {
    let mut doubts = track_sensors::doubts_about(decision, permit);
    let mut named: Vec<_> = doubts.by_ref().take(MAX_DOUBTS_NAMED).collect();
    let more = doubts.count();
    if more > 0 {
        named.push(say::more_doubts(more));
    }
    Arg::run(named)
}
