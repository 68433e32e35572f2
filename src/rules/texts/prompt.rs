//! The message that goes with each code.

use std::collections::BTreeMap;

use super::unit_texts::UnitsAhead;
use super::{describe, unit_texts};
use crate::rules::checks::{conditions, speed_limit};
use crate::rules::decision::Decision;
use crate::rules::procedures::{duty, request, securing, sensing, standing, status, stopped};
use crate::rules::units::namesake;
use crate::rules::{
    Arg, Code, IssuedCode, Order, Permit, Phase, Phrase, Purpose, Question, Stand, say,
};
use crate::site::{Shown, Site, Verb, Wording};

/// A flood of `DANGER` texts must not bury the offer that carries them.
const MAX_DANGERS_CARRIED: usize = 3;
const MAX_DOUBTS_NAMED: usize = 5;

/// The message that asks for an issued code's answer, as things stand now.
pub fn for_code(decision: &Decision, issued_code: &IssuedCode) -> Option<Phrase> {
    let code = issued_code.code;
    let permit = issued_code.purpose.permit().and_then(|number| decision.here().permit(number));
    match &issued_code.purpose {
        Purpose::Holding { .. } => holders_text(decision, permit?, code),
        Purpose::Step { .. } => step_text(decision, permit?, code),
        Purpose::Order { order: Order::Restriction(number), .. } => {
            let (permit, restriction) = (permit?, decision.here().restriction(*number)?);
            let news =
                under_limit(decision, permit, say::warning(restriction.reason.clone()).into());
            Some(say::order(
                permit.number,
                news,
                code,
                speed_limit::speed_under(decision, permit, *number),
            ))
        }
        Purpose::Order { order: Order::Danger(alarm), .. } => {
            // The alarm may have gone from the list, and the crew must still be heard from.
            let alarm = decision.state.alarms.iter().find(|known| known.id == *alarm);
            let news = alarm.map_or_else(say::new_danger, |alarm| alarm.text.clone());
            Some(say::danger_order(news, code))
        }
        Purpose::Order { permit: number, order: Order::Stand } => {
            let stand = permit?.stand.as_ref()?;
            let news = Arg::run([
                Arg::from(say::do_not_move(standing::stand_text(decision.site, stand))),
                stopped::stop_lacks(decision.site, stand).into(),
            ]);
            Some(say::order(*number, news, code, None::<Arg>))
        }
        Purpose::Order { permit: number, order: Order::StopReport } => {
            let (_, items) = permit?.terms.stop_report.as_ref()?;
            let unit = match &permit?.stand {
                Some(Stand::Ordered { unit }) => unit,
                _ => &permit?.request.unit,
            };
            Some(say::stop_report(*number, unit, numbered(items), code, numbers(items)))
        }
        Purpose::Securing { track } => securing::securing_text(decision, track, code),
        Purpose::ShoeCheck { track } => {
            let wagons = decision.here().wagons_on(track)?;
            Some(say::check_shoes(track, wagons.group.axles, wagons.placed(), code))
        }
        Purpose::Duty => Some(say::duty_offer(
            duty::on_duty(decision),
            &decision.site.name,
            status::site_overview(decision, true),
            code,
        )),
        Purpose::Second { .. } => {
            let release = permit?.release.as_ref()?;
            Some(say::second(
                &release.by,
                describe::summary(decision, permit?),
                &release.reason,
                code,
            ))
        }
        Purpose::Action { effect, .. } => Some(say::challenge(effect.clone(), code)),
    }
}

/// The answer that an issued code waits for. An offer is repeated whole, so that nobody can read
/// back warnings that they have not seen.
pub fn expected_answer(decision: &Decision, issued_code: &IssuedCode) -> Option<Phrase> {
    match issued_code.purpose {
        Purpose::Holding { permit } => match decision.here().permit(permit)? {
            permit if permit.phase == Phase::Held && permit.stand.is_none() => {
                Some(return_words(permit, issued_code.code))
            }
            _ => for_code(decision, issued_code),
        },
        _ => for_code(decision, issued_code),
    }
}

fn holders_text(decision: &Decision, permit: &Permit, code: Code) -> Option<Phrase> {
    let (number, back) = (permit.number, return_forms(permit, code));
    match (permit.phase, &permit.stand) {
        (Phase::Requested, _) => None,
        (Phase::Offered, _) => Some(offer_text(decision, permit, code)),
        (Phase::Revoking, _) => Some(say::revoked(number, permit.revoked_for.clone(), back)),
        (Phase::Held, Some(stand)) => Some(say::standing(
            number,
            say::do_not_move(standing::stand_text(decision.site, stand)),
            back,
        )),
        // The record may have lost its return.
        (Phase::Held, None) if permit.unaccounted => Some(return_words(permit, code)),
        (Phase::Held, None) => {
            let ahead = unit_texts::units_ahead(decision, permit);
            let (trip, speed) = (
                describe::trip(decision.site, &permit.request),
                speed_limit::of_permit(decision, permit),
            );
            let (warnings, orders) =
                (warnings_for(decision, permit, &ahead), orders_for(decision, permit, &ahead));
            if permit.ties.paper {
                return Some(say::on_paper(number, warnings, trip, speed, orders, back));
            }
            let since = decision.site.day_and_clock(permit.since.at);
            let start_by = decision.site.clock(permit.start_by?.at);
            Some(say::in_force(number, since, start_by, warnings, trip, speed, orders, back))
        }
    }
}

fn offer_text(decision: &Decision, permit: &Permit, code: Code) -> Phrase {
    let (terms, ahead) = (&permit.terms, unit_texts::units_ahead(decision, permit));
    let notices = Arg::run([
        permit.ties.was.as_ref().map(say::was_numbered).into(),
        namesake::taken_for(decision, permit).into(),
        terms.after.clone().into(),
        orders_for(decision, permit, &ahead),
        Arg::run(ahead.notices.clone()),
        Arg::run(terms.notices.clone()),
        numbered(&terms.read_back_items).into(),
    ]);
    say::offer(
        permit.number,
        warnings_for(decision, permit, &ahead),
        describe::trip_in_full(decision.site, &permit.request),
        speed_limit::of_permit(decision, permit),
        notices,
        code,
        permit.request.to.to_uppercase(),
        numbers(&terms.read_back_items),
    )
}

/// All that comes before the trip in a holder's texts.
pub fn warnings_for(decision: &Decision, permit: &Permit, ahead: &UnitsAhead) -> Arg {
    let warnings = Arg::run([
        Arg::run(permit.terms.cautions.clone()),
        site_warnings(decision),
        sensors_notes(decision, permit),
        permit.terms.beside.clone().into(),
        Arg::run(ahead.warnings.clone()),
    ]);
    under_limit(decision, permit, warnings)
}

pub fn under_limit(decision: &Decision, permit: &Permit, words: Arg) -> Arg {
    Arg::run([speed_limit::limit_before(decision, permit, &words).into(), words])
}

/// All that follows the trip in both the offer and the permit.
fn orders_for(decision: &Decision, permit: &Permit, ahead: &UnitsAhead) -> Arg {
    let is_ready = permit.ties.earliest.is_none_or(|ready| ready.steady <= decision.now.steady);
    Arg::run([
        readiness(decision.site, permit).filter(|_| !is_ready).into(),
        Arg::run(permit.terms.orders.clone()),
        Arg::run(ahead.cautions.clone()),
    ])
}

fn step_text(decision: &Decision, permit: &Permit, code: Code) -> Option<Phrase> {
    let Question { items, repeats, .. } = permit.asking.as_ref()?;
    let ahead = unit_texts::units_ahead(decision, permit);
    let warnings = Arg::run([
        site_warnings(decision),
        sensors_notes(decision, permit),
        standing::beside_partner(decision, permit).into(),
        permit.ties.was.as_ref().map(say::was_numbered).into(),
        contradiction(permit).into(),
        Arg::run([ahead.warnings, ahead.cautions, ahead.notices].concat()),
        readiness(decision.site, permit).into(),
    ]);
    let answer = Arg::run([
        numbers(items),
        Arg::run(describe::detail_texts(decision.site, repeats, true)),
        Arg::run(to_find_out(decision.site, repeats)),
    ]);
    let trip = describe::trip_in_full(decision.site, &permit.request);
    Some(say::step(permit.number, &permit.holder, trip, warnings, numbered(items), code, answer))
}

/// The words to send for details that must be repeated unseen.
pub fn to_find_out(site: &Site, repeats: &BTreeMap<String, String>) -> Vec<Arg> {
    let unseen =
        site.details.iter().filter(|d| d.shown() == Shown::Never && repeats.contains_key(&*d.id));
    request::words_for_missing(
        site,
        &unseen.map(|detail| detail.id.clone()).collect::<Vec<_>>(),
        &BTreeMap::new(),
    )
}

pub fn readiness(site: &Site, permit: &Permit) -> Option<Phrase> {
    permit.ties.earliest.map(|earliest| say::route_ready(site.clock(earliest.at)))
}

fn sensors_notes(decision: &Decision, permit: &Permit) -> Arg {
    let mut doubts = sensing::doubts_about(decision, permit);
    let named: Vec<_> = doubts.by_ref().take(MAX_DOUBTS_NAMED).collect();
    let more = doubts.count();
    Arg::run(named.into_iter().chain((more > 0).then(|| say::more_doubts(more))))
}

/// For whoever must check it.
pub fn contradiction(permit: &Permit) -> Option<Phrase> {
    let (unit, place) = permit.ties.contradicts.as_ref()?;
    Some(match permit.ties.namesakes.first() {
        Some(other) => {
            let crew = (!other.by.is_empty()).then(|| say::left_there_by(&other.by));
            say::contradicts_crew(unit, place, crew, &other.unit)
        }
        None => say::contradicts_record(unit, place),
    })
}

/// The most restrictive first.
fn site_warnings(decision: &Decision) -> Arg {
    let dangers =
        conditions::open_dangers(decision).rev().take(MAX_DANGERS_CARRIED).map(|a| a.text.clone());
    let warnings = decision.here().strictest_first().map(|r| say::warning(r.reason.clone()));
    Arg::run(dangers.chain(warnings))
}

/// Whether a bare `CLEAR` would leave it unknown where the permit's unit is.
pub fn asks_for_place(permit: &Permit) -> bool {
    permit.is_cut_short() || (permit.request.verb == Verb::Take && permit.terms.return_needs_place)
}

/// The ways to give a permit back, in short. A crew that may have stopped anywhere is given no
/// answer that could be copied as it stands.
pub fn return_forms(permit: &Permit, code: impl Into<Arg>) -> Phrase {
    let items = numbers(&permit.terms.return_items);
    match permit.request.verb {
        _ if permit.is_cut_short() => say::back_with_place(code, items),
        Verb::Cross => say::back_when_done(code, items),
        Verb::Work => say::back_from_works(code, items),
        Verb::Take if permit.terms.return_needs_place => say::back_from_elsewhere(code, items),
        Verb::Take if permit.request.stays_in_place() => say::back_when_done(code, items),
        Verb::Take => say::back_once_there(code, items),
    }
}

/// The same in full, with the items to check.
pub fn return_words(permit: &Permit, code: impl Into<Arg>) -> Phrase {
    let (number, items) = (permit.number, &permit.terms.return_items);
    let to_check = numbered(items).map(say::return_items);
    if asks_for_place(permit) {
        return say::return_words_with_place(number, to_check, code, numbers(items));
    }
    let elsewhere = (permit.request.verb == Verb::Take).then(|| say::if_not_at(&permit.request.to));
    say::return_words(number, to_check, code, numbers(items), elsewhere)
}

fn numbered(items: &[Wording]) -> Option<Phrase> {
    let each = items.iter().zip(1_usize..).map(|(item, number)| say::item(number, item.clone()));
    (!items.is_empty()).then(|| say::items(Arg::list(each)))
}

pub fn numbers(items: &[Wording]) -> Arg {
    Arg::run(1..=items.len())
}
