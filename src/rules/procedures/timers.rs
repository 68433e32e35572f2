//! What time alone does. It lets things lapse and raises alarms; it never frees a held line.

use jiff::SignedDuration;

use crate::rules::decision::Decision;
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

impl Decision<'_> {
    /// Fires all that is due, in the order in which it came due.
    pub(in crate::rules) fn catch_up(&mut self) {
        while timers(self.here()).iter().any(|(due, _)| *due <= self.now.steady) {
            let before = self.here().clone();
            if let Some((_, timer)) = timers(&before).into_iter().min_by_key(|(due, _)| *due) {
                self.fire(&timer);
            }
        }
        self.drop_obstructed();
    }

    fn fire(&mut self, timer: &Timer) {
        match *timer {
            Timer::Lapse(permit) => self.end(permit, Ending::Lapsed, None, None),
            Timer::Confirmation(permit, index) => {
                let by = permit.confirmations.get(index).map(|confirmation| &confirmation.by);
                self.set_back(permit, index, say::confirmation_lapsed(by));
            }
            Timer::Overdue(permit) => {
                self.emit(Change::Overdue { permit: permit.number });
                self.raise(
                    Cause::Overdue(permit.number),
                    say::alarm_overdue(self.summary(permit), &permit.holder),
                );
            }
            Timer::Release(permit) => self.drop_release(permit.number, say::not_seconded()),
            Timer::Action(issued_code) if issued_code.purpose == Purpose::Duty => {
                self.duty_not_accepted(issued_code)
            }
            Timer::Action(issued_code) => {
                self.emit(Change::CodeSpent { issued_code: issued_code.id })
            }
            Timer::Unanswered(issued_code) => self.chase(issued_code),
        }
    }

    fn chase(&mut self, issued_code: &IssuedCode) {
        self.emit(Change::Chased { issued_code: issued_code.id });
        if usize::from(issued_code.chased) + 1 == CHASES.len() {
            let number = issued_code.purpose.permit().unwrap_or_default();
            return self.raise(
                Cause::Unanswered(number),
                say::alarm_unanswered(&issued_code.person, number),
            );
        }
        self.send_prompt(issued_code);
        let own = self
            .notices
            .iter_mut()
            .filter(|notice| notice.valid_while.issued_code == Some(issued_code.id));
        own.for_each(|notice| notice.every_way = issued_code.chased > 0);
    }

    /// Whether a reminder or an alarm is still to come for it.
    pub(super) fn is_chased(&self, issued_code: &IssuedCode) -> bool {
        issued_code.life == Life::Live && next_chase(self.here(), issued_code).is_some()
    }

    /// Takes down the alarm once nothing on the permit is unanswered any longer.
    pub(super) fn note_answer(&mut self, permit: PermitNumber) {
        let mut orders = self.here().issued_codes.iter();
        if !orders.any(|issued_code| matches!(issued_code.purpose, Purpose::Order { permit: other, .. } if other == permit)) {
            self.clear_alarms(|cause| *cause == Cause::Unanswered(permit));
        }
    }
}
