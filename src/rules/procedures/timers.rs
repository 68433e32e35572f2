//! What time alone does. It lets things lapse and raises alarms; it never frees a held line.

use jiff::SignedDuration;
use jiff::civil::Date;

use super::{advance, alarm, code, duty, ending, located_limit, release, setback};
use crate::rules::decision::Decision;
use crate::rules::texts::describe;
use crate::rules::{
    Cause, Change, Ending, IssuedCode, Life, Permit, PermitNumber, Phase, Purpose, Restriction,
    SiteState, Steady, say,
};

/// An offer lasts this long, and so do a code for a command and a proposed release.
pub const OFFER_LASTS: SignedDuration = SignedDuration::from_mins(10);
/// A request that nobody acts on lasts this long.
const REQUEST_LASTS: SignedDuration = SignedDuration::from_hours(1);
/// After this, someone who has not answered must be called.
pub const ANSWER_WITHIN: SignedDuration = SignedDuration::from_mins(5);
/// An unanswered text is first repeated, then sent by every link, and then put to the controller.
const CHASES: [SignedDuration; 3] =
    [SignedDuration::from_mins(2), SignedDuration::from_mins(3), ANSWER_WITHIN];

pub enum Timer<'a> {
    /// A request or an offer lapses.
    Lapse(&'a Permit),
    /// The permit's confirmation with this index lapses.
    Confirmation(&'a Permit, usize),
    Overdue(&'a Permit),
    /// A proposed release was not seconded in time.
    Release(&'a Permit),
    /// The code for a command lapses.
    Action(&'a IssuedCode),
    /// The controller's duty was not accepted in time.
    Duty(&'a IssuedCode),
    Unanswered(&'a IssuedCode),
    /// A restriction has outlasted this day. It stays on.
    Reminder(&'a Restriction, Date),
}

/// Lists all that will come due at a site, and when. Firing a timer always takes it off this list.
pub fn timers(site: &SiteState) -> Vec<(Steady, Timer<'_>)> {
    let mut timers = Vec::new();
    for permit in &site.permits {
        if !permit.is_out() {
            timers.push((lapses_at(permit), Timer::Lapse(permit)));
            for (index, confirmation) in permit.confirmations.iter().enumerate() {
                timers.push((confirmation.lapses, Timer::Confirmation(permit, index)));
            }
        }
        if let Some(due) = permit.due {
            timers.push((due, Timer::Overdue(permit)));
        }
        if let Some(release) = &permit.release {
            timers.push((release.lapses, Timer::Release(permit)));
        }
    }
    for restriction in &site.restrictions {
        if let Some((date, due)) = restriction.reminder {
            timers.push((due, Timer::Reminder(restriction, date)));
        }
    }
    for issued_code in &site.issued_codes {
        timers.extend(timer_of_code(site, issued_code));
    }
    timers
}

/// Tells when a request or an offer lapses.
fn lapses_at(permit: &Permit) -> Steady {
    let since = permit.since.steady;
    if permit.phase == Phase::Offered {
        return since + OFFER_LASTS;
    }
    match permit.ties.earliest {
        // A request is not idle while its route is being prepared.
        Some(route_ready) => since.max(route_ready.steady) + REQUEST_LASTS,
        None => since + REQUEST_LASTS,
    }
}

fn timer_of_code<'a>(site: &SiteState, issued_code: &'a IssuedCode) -> Option<(Steady, Timer<'a>)> {
    let issued = issued_code.issued.steady;
    match issued_code.purpose {
        Purpose::Action { .. } => Some((issued + OFFER_LASTS, Timer::Action(issued_code))),
        Purpose::Duty => Some((issued + OFFER_LASTS, Timer::Duty(issued_code))),
        _ => Some((next_chase(site, issued_code)?, Timer::Unanswered(issued_code))),
    }
}

/// An offer, an order and a revocation are chased until they are answered.
fn next_chase(site: &SiteState, issued_code: &IssuedCode) -> Option<Steady> {
    let permit = site.permit(issued_code.purpose.permit()?)?;
    let wait = *CHASES.get(usize::from(issued_code.chased))?;
    match (&issued_code.purpose, permit.phase) {
        (Purpose::Order { .. }, _) | (Purpose::Holding { .. }, Phase::Offered) => {
            Some(issued_code.issued.steady + wait)
        }
        // A revocation ends in its own overdue alarm, in place of the last chase.
        (Purpose::Holding { .. }, Phase::Revoking) if !is_at_last_chase(issued_code) => {
            Some(permit.since.steady + wait)
        }
        _ => None,
    }
}

fn is_at_last_chase(issued_code: &IssuedCode) -> bool {
    usize::from(issued_code.chased) + 1 == CHASES.len()
}

/// Fires all that is due, in the order in which it came due.
pub fn catch_up(decision: &mut Decision) {
    while timers(decision.here()).iter().any(|(due, _)| *due <= decision.now.steady) {
        // A timer points into the state, which firing it changes.
        let before = decision.here().clone();
        if let Some((_, earliest)) = timers(&before).into_iter().min_by_key(|(due, _)| *due) {
            fire(decision, earliest);
        }
    }
    advance::drop_obstructed(decision);
}

fn fire(decision: &mut Decision, timer: Timer) {
    match timer {
        Timer::Lapse(permit) => ending::end(decision, permit, Ending::Lapsed, None, None),
        Timer::Confirmation(permit, index) => {
            let by = permit.confirmations.get(index).map(|confirmation| &confirmation.by);
            setback::set_back(decision, permit, index, say::confirmation_lapsed(by));
        }
        Timer::Overdue(permit) => {
            decision.emit(Change::Overdue { permit: permit.number });
            let text = say::alarm_overdue(describe::summary(decision, permit), &permit.holder);
            alarm::raise(decision, Cause::Overdue(permit.number), text);
        }
        Timer::Release(permit) => {
            release::drop_release(decision, permit.number, say::not_seconded());
        }
        Timer::Action(issued_code) => decision.spend(issued_code),
        Timer::Duty(issued_code) => duty::duty_not_accepted(decision, issued_code),
        Timer::Unanswered(issued_code) => chase(decision, issued_code),
        Timer::Reminder(restriction, date) => located_limit::remind(decision, restriction, date),
    }
}

/// `issued_code` is as it stood before this chase.
fn chase(decision: &mut Decision, issued_code: &IssuedCode) {
    decision.emit(Change::Chased { issued_code: issued_code.id });
    if is_at_last_chase(issued_code) {
        let permit = issued_code.purpose.permit().unwrap_or_default();
        let text = say::alarm_unanswered(&issued_code.person, permit);
        alarm::raise(decision, Cause::Unanswered(permit), text);
        return;
    }
    code::send_prompt(decision, issued_code);
    let was_repeated_before = issued_code.chased > 0;
    for notice in &mut decision.notices {
        if notice.valid_while.issued_code == Some(issued_code.id) {
            notice.every_way = was_repeated_before;
        }
    }
}

/// Tells whether a reminder or an alarm is still to come for this code.
pub fn is_chased(decision: &Decision, issued_code: &IssuedCode) -> bool {
    issued_code.life == Life::Live && next_chase(decision.here(), issued_code).is_some()
}

/// Takes down the alarm once nothing on the permit is unanswered any longer.
pub fn note_answer(decision: &mut Decision, number: PermitNumber) {
    let is_its_order = |issued_code: &IssuedCode| match issued_code.purpose {
        Purpose::Order { permit, .. } => permit == number,
        _ => false,
    };
    if !decision.here().issued_codes.iter().any(is_its_order) {
        alarm::clear_alarms(decision, |cause| *cause == Cause::Unanswered(number));
    }
}
