//! What time alone does. It lets things lapse and raises alarms; it never frees a held line.

use jiff::SignedDuration;

use crate::rules::turn::Turn;
use crate::rules::{
    Cause, Change, Ending, Life, Permit, PermitNumber, Phase, Purpose, SiteState, Steady, Ticket,
    say,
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
    Act(&'a Ticket),
    Unanswered(&'a Ticket),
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
    for ticket in &site.tickets {
        match ticket.purpose {
            Purpose::Act { .. } | Purpose::Duty => {
                timers.push((ticket.issued.steady + OFFER_LASTS, Timer::Act(ticket)))
            }
            _ => {
                timers.extend(next_chase(site, ticket).map(|due| (due, Timer::Unanswered(ticket))))
            }
        }
    }
    timers
}

/// An offer, an order and a revocation are chased. A revocation ends in its own overdue alarm.
fn next_chase(site: &SiteState, ticket: &Ticket) -> Option<Steady> {
    let permit = site.permit(ticket.purpose.permit()?)?;
    let (since, chases) = match (&ticket.purpose, permit.phase) {
        (Purpose::Order { .. }, _) | (Purpose::Holding { .. }, Phase::Offered) => {
            (ticket.issued.steady, CHASES.len())
        }
        (Purpose::Holding { .. }, Phase::Revoking) => (permit.since.steady, CHASES.len() - 1),
        _ => return None,
    };
    CHASES.iter().take(chases).nth(ticket.chased.into()).map(|&after| since + after)
}

impl Turn<'_> {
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
            Timer::Act(ticket) if ticket.purpose == Purpose::Duty => self.duty_not_accepted(ticket),
            Timer::Act(ticket) => self.emit(Change::CodeSpent { ticket: ticket.id }),
            Timer::Unanswered(ticket) => self.chase(ticket),
        }
    }

    fn chase(&mut self, ticket: &Ticket) {
        self.emit(Change::Chased { ticket: ticket.id });
        if usize::from(ticket.chased) + 1 == CHASES.len() {
            let number = ticket.purpose.permit().unwrap_or_default();
            return self
                .raise(Cause::Unanswered(number), say::alarm_unanswered(&ticket.person, number));
        }
        self.send_prompt(ticket);
        let own = self.letters.iter_mut().filter(|letter| letter.claim.ticket == Some(ticket.id));
        own.for_each(|letter| letter.every_way = ticket.chased > 0);
    }

    /// Whether a reminder or an alarm is still to come for it.
    pub(super) fn is_chased(&self, ticket: &Ticket) -> bool {
        ticket.life == Life::Live && next_chase(self.here(), ticket).is_some()
    }

    /// Takes down the alarm once nothing on the permit is unanswered any longer.
    pub(super) fn note_answer(&mut self, permit: PermitNumber) {
        let mut orders = self.here().tickets.iter();
        if !orders.any(|ticket| matches!(ticket.purpose, Purpose::Order { permit: other, .. } if other == permit)) {
            self.clear_alarms(|cause| *cause == Cause::Unanswered(permit));
        }
    }
}
