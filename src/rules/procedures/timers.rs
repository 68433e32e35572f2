//! What time alone does. It lets things lapse and raises alarms; it never frees a held line.

use jiff::SignedDuration;

use super::{alarm, code, confirmation, duty, ending, release};
use crate::rules::checks::obstacle;
use crate::rules::decision::Decision;
use crate::rules::texts::describe;
use crate::rules::{
    Cause, Change, Ending, IssuedCode, Life, Permit, PermitNumber, Phase, Purpose, SiteState,
    Steady, say,
};

/// Also how long a code for a command and a proposed release last.
pub const OFFER_LASTS: SignedDuration = SignedDuration::from_mins(10);
/// A request that nobody acts on.
const REQUEST_LASTS: SignedDuration = SignedDuration::from_hours(1);
/// After this, someone who has not answered must be called.
pub const ANSWER_WITHIN: SignedDuration = SignedDuration::from_mins(5);
/// When an unanswered text is repeated, then sent by every link, and then put to the controller.
const CHASES: [SignedDuration; 3] =
    [SignedDuration::from_mins(2), SignedDuration::from_mins(3), ANSWER_WITHIN];

pub enum Timer<'a> {
    Lapse(&'a Permit),
    Confirmation(&'a Permit, usize),
    Overdue(&'a Permit),
    Release(&'a Permit),
    Action(&'a IssuedCode),
    Unanswered(&'a IssuedCode),
}

/// Everything that will come due at a site, and when. Firing a timer always takes it off this list.
pub fn timers(site: &SiteState) -> Vec<(Steady, Timer<'_>)> {
    let mut timers = Vec::new();
    for permit in &site.permits {
        if !permit.is_out() {
            let lasts = if permit.phase == Phase::Offered { OFFER_LASTS } else { REQUEST_LASTS };
            // A request is not idle while its route is being prepared.
            let ready = permit.ties.earliest.filter(|_| !permit.reserves()).unwrap_or_default();
            timers.push((permit.since.steady.max(ready.steady) + lasts, Timer::Lapse(permit)));
            let confirmations = permit.confirmations.iter().enumerate();
            timers.extend(confirmations.map(|(at, c)| (c.lapses, Timer::Confirmation(permit, at))));
        }
        timers.extend(permit.due.map(|due| (due, Timer::Overdue(permit))));
        timers.extend(
            permit.release.as_ref().map(|release| (release.lapses, Timer::Release(permit))),
        );
    }
    for issued_code in &site.issued_codes {
        match issued_code.purpose {
            Purpose::Action { .. } | Purpose::Duty => {
                timers.push((issued_code.issued.steady + OFFER_LASTS, Timer::Action(issued_code)))
            }
            _ => timers.extend(
                next_chase(site, issued_code).map(|due| (due, Timer::Unanswered(issued_code))),
            ),
        }
    }
    timers
}

/// An offer, an order and a revocation are chased. A revocation ends in its own overdue alarm.
fn next_chase(site: &SiteState, issued_code: &IssuedCode) -> Option<Steady> {
    let permit = site.permit(issued_code.purpose.permit()?)?;
    let (since, chases) = match (&issued_code.purpose, permit.phase) {
        (Purpose::Order { .. }, _) | (Purpose::Holding { .. }, Phase::Offered) => {
            (issued_code.issued.steady, CHASES.len())
        }
        (Purpose::Holding { .. }, Phase::Revoking) => (permit.since.steady, CHASES.len() - 1),
        _ => return None,
    };
    CHASES.iter().take(chases).nth(issued_code.chased.into()).map(|&after| since + after)
}

/// Fires all that is due, in the order in which it came due.
pub fn catch_up(decision: &mut Decision) {
    while timers(decision.here()).iter().any(|(due, _)| *due <= decision.now.steady) {
        let before = decision.here().clone();
        if let Some((_, timer)) = timers(&before).into_iter().min_by_key(|(due, _)| *due) {
            fire(decision, &timer);
        }
    }
    obstacle::drop_obstructed(decision);
}

fn fire(decision: &mut Decision, timer: &Timer) {
    match *timer {
        Timer::Lapse(permit) => ending::end(decision, permit, Ending::Lapsed, None, None),
        Timer::Confirmation(permit, index) => {
            let by = permit.confirmations.get(index).map(|confirmation| &confirmation.by);
            confirmation::set_back(decision, permit, index, say::confirmation_lapsed(by));
        }
        Timer::Overdue(permit) => {
            decision.emit(Change::Overdue { permit: permit.number });
            alarm::raise(
                decision,
                Cause::Overdue(permit.number),
                say::alarm_overdue(describe::summary(decision, permit), &permit.holder),
            );
        }
        Timer::Release(permit) => {
            release::drop_release(decision, permit.number, say::not_seconded())
        }
        Timer::Action(issued_code) if issued_code.purpose == Purpose::Duty => {
            duty::duty_not_accepted(decision, issued_code)
        }
        Timer::Action(issued_code) => {
            decision.emit(Change::CodeSpent { issued_code: issued_code.id })
        }
        Timer::Unanswered(issued_code) => chase(decision, issued_code),
    }
}

fn chase(decision: &mut Decision, issued_code: &IssuedCode) {
    decision.emit(Change::Chased { issued_code: issued_code.id });
    if usize::from(issued_code.chased) + 1 == CHASES.len() {
        let number = issued_code.purpose.permit().unwrap_or_default();
        return alarm::raise(
            decision,
            Cause::Unanswered(number),
            say::alarm_unanswered(&issued_code.person, number),
        );
    }
    code::send_prompt(decision, issued_code);
    let own = decision
        .notices
        .iter_mut()
        .filter(|notice| notice.valid_while.issued_code == Some(issued_code.id));
    own.for_each(|notice| notice.every_way = issued_code.chased > 0);
}

/// Whether a reminder or an alarm is still to come for it.
pub fn is_chased(decision: &Decision, issued_code: &IssuedCode) -> bool {
    issued_code.life == Life::Live && next_chase(decision.here(), issued_code).is_some()
}

/// Takes down the alarm once nothing on the permit is unanswered any longer.
pub fn note_answer(decision: &mut Decision, permit: PermitNumber) {
    let mut orders = decision.here().issued_codes.iter();
    if !orders.any(|issued_code| matches!(issued_code.purpose, Purpose::Order { permit: other, .. } if other == permit)) {
            alarm::clear_alarms(decision, |cause| *cause == Cause::Unanswered(permit));
        }
}
