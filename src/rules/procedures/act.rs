//! Commands that have no code of their own. One that grants, frees or lifts, and whose sender is
//! only claimed, is answered with what it would do and a code that is bound to it.

use crate::rules::turn::{Refusal, Ruling, Turn, require};
use crate::rules::{Act, Change, Life, Phrase, Purpose, Sender, Ticket, Trust, say};

const MAX_WAITING_ACTS: usize = 4;

impl Turn<'_> {
    pub(super) fn act(&mut self, sender: Sender, act: Act) -> Ruling {
        if sender.person.controls(&self.site.id)
            && let Some(words) = act.words_with_reason()
        {
            // The permit's number may be wrong, and the reason true.
            let misses = matches!(&act, Act::Revoke(number, _) | Act::Release(number, _) if self.here().permit(*number).is_none());
            let is_in_command = self.require_on_duty(sender.person).is_ok();
            if !is_in_command || (misses && sender.trust == Trust::Claimed) {
                self.pass_on_reason(sender, words, true);
            }
        }
        match (self.vet(sender, &act)?, sender.trust) {
            (Some(effect), Trust::Claimed) => self.challenge(sender, act, effect),
            // Each reason is seen before it is ended, and one of these may be news to the sender.
            (Some(effect), _) if act == Act::Open && !self.here().also_closed.is_empty() => {
                self.challenge(sender, act, effect)?;
                Err(Refusal(say::closed_for_several()))
            }
            _ => self.perform(sender, act),
        }
    }

    pub(super) fn confirm_act(&mut self, sender: Sender, ticket: &Ticket, act: Act) -> Ruling {
        self.emit(Change::CodeSpent { ticket: ticket.id });
        // A question dies with its facts: the code agrees only to what was shown with it.
        if let Some(effect) = self.vet(sender, &act)?
            && let Purpose::Act { effect: shown, .. } = &ticket.purpose
            && effect != *shown
        {
            self.challenge(sender, act, effect)?;
            return Err(Refusal(say::facts_changed()));
        }
        self.perform(sender, act)
    }

    /// Whoever was about to lift a protection had not heard this news. It may only repeat the report
    /// that they think is dealt with, and then nothing else about their question has changed.
    pub(super) fn void_questions_before_news(&mut self, reporter: Sender) {
        let lifts = |ticket: &&Ticket| {
            let Purpose::Act { act, .. } = &ticket.purpose else { return false };
            ticket.life == Life::Live && matches!(act, Act::Lift(_) | Act::Acknowledge(_))
        };
        for ticket in self.here().tickets.iter().filter(lifts).cloned().collect::<Vec<_>>() {
            self.emit(Change::CodeSpent { ticket: ticket.id });
            self.tell(&ticket.person, say::code_void_by_news(&reporter.person.name));
        }
        for permit in self.permits(|permit| permit.release.is_some()) {
            self.reopen_release(permit.number);
        }
    }

    pub(super) fn drop_act(&mut self, ticket: &Ticket) -> Ruling {
        self.emit(Change::CodeSpent { ticket: ticket.id });
        self.tell(&ticket.person, say::act_dropped());
        Ok(())
    }

    pub(super) fn challenge(&mut self, sender: Sender, act: Act, effect: Phrase) -> Ruling {
        self.require_not_locked_out(sender)?;
        let name = &sender.person.name;
        let act = match act {
            Act::Lift(number) => Act::Lift(Some(self.to_lift(number)?.number)),
            Act::RemoveShoes { track, count } => {
                Act::RemoveShoes { track: self.vet_removal(sender, &track, count)?.0, count }
            }
            Act::Secure(mut group) => {
                group.track = self.securing()?.proper_name(&group.track).to_owned();
                Act::Secure(group)
            }
            bound => bound,
        };
        let purpose = Purpose::Act { act, effect };
        let waiting = self.here().tickets.iter();
        let waiting =
            waiting.filter(|t| t.person == *name && matches!(t.purpose, Purpose::Act { .. }));
        let waiting: Vec<_> = waiting.cloned().collect();
        if let Some(same) = waiting.iter().find(|t| t.life == Life::Live && t.purpose == purpose) {
            return self.repeat_prompt(same);
        }
        if let Some(oldest) = waiting.iter().rev().nth(MAX_WAITING_ACTS - 1) {
            self.emit(Change::CodeSpent { ticket: oldest.id });
        }
        self.issue(name, purpose);
        Ok(())
    }

    /// Checks that the act may be done, and says what it would do if that needs a code.
    fn vet(&self, sender: Sender, act: &Act) -> Ruling<Option<Phrase>> {
        match act {
            Act::Cancel(_) | Act::Secure(_) | Act::RemoveShoes { .. } => {}
            Act::Wind(speed) if *speed >= self.here().wind_ms => {
                require(sender.person.controls(&self.site.id), say::controllers_only)?
            }
            // Any controller may stop traffic, and attend to alarms other than a danger.
            Act::Restrict(_)
            | Act::Warn(_)
            | Act::Close(_)
            | Act::Revoke(..)
            | Act::Acknowledge(_)
            | Act::Duty(_) => {
                require(sender.person.controls(&self.site.id), say::controllers_only)?;
            }
            _ => self.require_command(sender)?,
        }
        Ok(match act {
            Act::Unbook(_) | Act::Close(_) | Act::Revoke(..) => None,
            Act::Paper { holder, wish } => Some(self.vet_paper(holder, wish)?),
            Act::Override(sensor, reason) => Some(self.vet_override(sensor, reason)?),
            Act::Unit { unit, at } => Some(self.vet_unit(unit, at.as_deref())?),
            // It comes only with its code, and is checked as it is carried out.
            Act::Vouch { .. } => None,
            Act::RemoveShoes { track, count } => Some(self.vet_removal(sender, track, *count)?.1),
            Act::Secure(group) => self.vet_securing(sender, group)?,
            Act::Wind(speed) => self.vet_wind(*speed)?,
            Act::Strike(slot) => Some(self.vet_strike(*slot)?),
            Act::Move { slot, start, end } => Some(self.vet_move(*slot, *start, *end)?),
            Act::Duty(change) => Some(self.vet_duty(sender, change)?),
            Act::Restrict(_) | Act::Warn(_) => {
                self.require_room_for_restriction().map(|()| None)?
            }
            Act::Book(booking) => Some(self.vet_booking(booking)?),
            Act::Lift(number) => {
                let restriction = self.to_lift(*number)?;
                Some(say::would_lift(restriction.number, restriction.reason.clone()))
            }
            Act::Open => Some(self.vet_opening()?),
            Act::Release(number, reason) => Some(self.vet_release(*number, reason)?),
            Act::Account(number) => Some(self.vet_account(*number)?),
            Act::Resend(number) => {
                self.permit(*number)?;
                let renews = self.owed_on(*number).iter().any(|ticket| ticket.life == Life::Dead);
                renews.then(|| say::would_renew(*number))
            }
            Act::Cancel(number) => {
                let permit = self.vet_withdrawal(sender, *number)?;
                permit.reserves().then(|| say::would_cancel(self.summary(&permit)))
            }
            Act::Acknowledge(id) => self.vet_acknowledgement(sender, *id)?,
        })
    }

    fn perform(&mut self, sender: Sender, act: Act) -> Ruling {
        match act {
            Act::Book(booking) => self.book(sender, booking),
            Act::Unbook(number) => self.unbook(sender, number)?,
            Act::Restrict(reason) => self.restrict_for(sender, &reason, true),
            Act::Warn(reason) => self.restrict_for(sender, &reason, false),
            Act::Paper { holder, wish } => self.record_paper(sender, &holder, &wish)?,
            Act::Override(sensor, reason) => self.override_sensor(sender, &sensor, reason),
            Act::Unit { unit, at } => self.set_unit(sender, &unit, at),
            Act::Vouch { permit, ticket, said } => self.vouch(sender, permit, ticket, said)?,
            Act::RemoveShoes { track, count } => self.remove_shoes(sender, &track, count)?,
            Act::Secure(group) => self.secure(sender, group)?,
            Act::Wind(speed) => self.set_wind(sender, speed),
            Act::Strike(slot) => self.strike_out(sender, slot)?,
            Act::Move { slot, start, end } => self.move_slot(sender, slot, start, end)?,
            Act::Duty(change) => self.change_duty(sender, change),
            Act::Lift(number) => self.lift(sender, number)?,
            Act::Close(reason) => self.close(sender, reason),
            Act::Open => self.open(sender),
            Act::Revoke(number, reason) => self.take_back(sender, number, reason)?,
            Act::Release(number, reason) => self.propose_release(sender, number, reason)?,
            Act::Resend(number) => self.resend(sender, number),
            Act::Account(number) => self.account(sender, number),
            Act::Cancel(number) => self.withdraw(sender, number)?,
            Act::Acknowledge(id) => self.acknowledge(sender, id),
        }
        Ok(())
    }
}
