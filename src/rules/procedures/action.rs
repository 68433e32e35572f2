//! Commands that have no code of their own. One that grants, frees or lifts, and whose sender is
//! only claimed, is answered with what it would do and a code that is bound to it.

use crate::rules::decision::{Decision, Refusal, Ruling, require};
use crate::rules::{Action, Change, IssuedCode, Life, Phrase, Purpose, Sender, Trust, say};

const MAX_WAITING_ACTS: usize = 4;

impl Decision<'_> {
    pub(super) fn action(&mut self, sender: Sender, action: Action) -> Ruling {
        if sender.person.controls(&self.site.id)
            && let Some(words) = action.words_with_reason()
        {
            // The permit's number may be wrong, and the reason true.
            let misses = matches!(&action, Action::Revoke(number, _) | Action::Release(number, _) if self.here().permit(*number).is_none());
            let is_in_command = self.require_on_duty(sender.person).is_ok();
            if !is_in_command || (misses && sender.trust == Trust::Claimed) {
                self.pass_on_reason(sender, words, true);
            }
        }
        match (self.vet(sender, &action)?, sender.trust) {
            (Some(effect), Trust::Claimed) => self.challenge(sender, action, effect),
            // Each reason is seen before it is ended, and one of these may be news to the sender.
            (Some(effect), _) if action == Action::Open && !self.here().also_closed.is_empty() => {
                self.challenge(sender, action, effect)?;
                Err(Refusal(say::closed_for_several()))
            }
            _ => self.perform(sender, action),
        }
    }

    pub(super) fn confirm_act(
        &mut self,
        sender: Sender,
        issued_code: &IssuedCode,
        action: Action,
    ) -> Ruling {
        self.emit(Change::CodeSpent { issued_code: issued_code.id });
        // A question dies with its facts: the code agrees only to what was shown with it.
        if let Some(effect) = self.vet(sender, &action)?
            && let Purpose::Action { effect: shown, .. } = &issued_code.purpose
            && effect != *shown
        {
            self.challenge(sender, action, effect)?;
            return Err(Refusal(say::facts_changed()));
        }
        self.perform(sender, action)
    }

    /// Whoever was about to lift a protection had not heard this news. It may only repeat the report
    /// that they think is dealt with, and then nothing else about their question has changed.
    pub(super) fn void_questions_before_news(&mut self, reporter: Sender) {
        let lifts = |issued_code: &&IssuedCode| {
            let Purpose::Action { action, .. } = &issued_code.purpose else { return false };
            issued_code.life == Life::Live
                && matches!(action, Action::Lift(_) | Action::Acknowledge(_))
        };
        for issued_code in
            self.here().issued_codes.iter().filter(lifts).cloned().collect::<Vec<_>>()
        {
            self.emit(Change::CodeSpent { issued_code: issued_code.id });
            self.tell(&issued_code.person, say::code_void_by_news(&reporter.person.name));
        }
        for permit in self.permits(|permit| permit.release.is_some()) {
            self.reopen_release(permit.number);
        }
    }

    pub(super) fn drop_act(&mut self, issued_code: &IssuedCode) -> Ruling {
        self.emit(Change::CodeSpent { issued_code: issued_code.id });
        self.tell(&issued_code.person, say::act_dropped());
        Ok(())
    }

    pub(super) fn challenge(&mut self, sender: Sender, action: Action, effect: Phrase) -> Ruling {
        self.require_not_locked_out(sender)?;
        let name = &sender.person.name;
        let action = match action {
            Action::Lift(number) => Action::Lift(Some(self.to_lift(number)?.number)),
            Action::RemoveShoes { track, count } => {
                Action::RemoveShoes { track: self.vet_removal(sender, &track, count)?.0, count }
            }
            Action::Secure(mut group) => {
                group.track = self.securing()?.proper_name(&group.track).to_owned();
                Action::Secure(group)
            }
            bound => bound,
        };
        let purpose = Purpose::Action { action, effect };
        let waiting = self.here().issued_codes.iter();
        let waiting =
            waiting.filter(|t| t.person == *name && matches!(t.purpose, Purpose::Action { .. }));
        let waiting: Vec<_> = waiting.cloned().collect();
        if let Some(same) = waiting.iter().find(|t| t.life == Life::Live && t.purpose == purpose) {
            return self.repeat_prompt(same);
        }
        if let Some(oldest) = waiting.iter().rev().nth(MAX_WAITING_ACTS - 1) {
            self.emit(Change::CodeSpent { issued_code: oldest.id });
        }
        self.issue(name, purpose);
        Ok(())
    }

    /// Checks that the act may be done, and says what it would do if that needs a code.
    fn vet(&self, sender: Sender, action: &Action) -> Ruling<Option<Phrase>> {
        match action {
            Action::Cancel(_) | Action::Secure(_) | Action::RemoveShoes { .. } => {}
            Action::Wind(speed) if *speed >= self.here().wind_ms => {
                require(sender.person.controls(&self.site.id), say::controllers_only)?
            }
            // Any controller may stop traffic, and attend to alarms other than a danger.
            Action::Restrict(_)
            | Action::Warn(_)
            | Action::Close(_)
            | Action::Revoke(..)
            | Action::Acknowledge(_)
            | Action::Duty(_) => {
                require(sender.person.controls(&self.site.id), say::controllers_only)?;
            }
            _ => self.require_command(sender)?,
        }
        Ok(match action {
            Action::Unbook(_) | Action::Close(_) | Action::Revoke(..) => None,
            Action::Paper { holder, draft } => Some(self.vet_paper(holder, draft)?),
            Action::Override(sensor, reason) => Some(self.vet_override(sensor, reason)?),
            Action::Unit { unit, at } => Some(self.vet_unit(unit, at.as_ref())?),
            // It comes only with its code, and is checked as it is carried out.
            Action::Vouch { .. } => None,
            Action::RemoveShoes { track, count } => {
                Some(self.vet_removal(sender, track, *count)?.1)
            }
            Action::Secure(group) => self.vet_securing(sender, group)?,
            Action::Wind(speed) => self.vet_wind(*speed)?,
            Action::Strike(slot) => Some(self.vet_strike(*slot)?),
            Action::Move { slot, start, end } => Some(self.vet_move(*slot, *start, *end)?),
            Action::Duty(change) => Some(self.vet_duty(sender, change)?),
            Action::Restrict(_) | Action::Warn(_) => {
                self.require_room_for_restriction().map(|()| None)?
            }
            Action::Book(booking) => Some(self.vet_booking(booking)?),
            Action::Lift(number) => {
                let restriction = self.to_lift(*number)?;
                Some(say::would_lift(restriction.number, restriction.reason.clone()))
            }
            Action::Open => Some(self.vet_opening()?),
            Action::Release(number, reason) => Some(self.vet_release(*number, reason)?),
            Action::Account(number) => Some(self.vet_account(*number)?),
            Action::Resend(number) => {
                self.permit(*number)?;
                let renews =
                    self.owed_on(*number).iter().any(|issued_code| issued_code.life == Life::Dead);
                renews.then(|| say::would_renew(*number))
            }
            Action::Cancel(number) => {
                let permit = self.vet_withdrawal(sender, *number)?;
                permit.reserves().then(|| say::would_cancel(self.summary(&permit)))
            }
            Action::Acknowledge(id) => self.vet_acknowledgement(sender, *id)?,
        })
    }

    fn perform(&mut self, sender: Sender, action: Action) -> Ruling {
        match action {
            Action::Book(booking) => self.book(sender, booking),
            Action::Unbook(number) => self.unbook(sender, number)?,
            Action::Restrict(reason) => self.restrict_for(sender, &reason, true),
            Action::Warn(reason) => self.restrict_for(sender, &reason, false),
            Action::Paper { holder, draft } => self.record_paper(sender, &holder, &draft)?,
            Action::Override(sensor, reason) => self.override_sensor(sender, &sensor, reason),
            Action::Unit { unit, at } => self.set_unit(sender, &unit, at),
            Action::Vouch { permit, issued_code, said } => {
                self.vouch(sender, permit, issued_code, said)?
            }
            Action::RemoveShoes { track, count } => self.remove_shoes(sender, &track, count)?,
            Action::Secure(group) => self.secure(sender, group)?,
            Action::Wind(speed) => self.set_wind(sender, speed),
            Action::Strike(slot) => self.strike_out(sender, slot)?,
            Action::Move { slot, start, end } => self.move_slot(sender, slot, start, end)?,
            Action::Duty(change) => self.change_duty(sender, change),
            Action::Lift(number) => self.lift(sender, number)?,
            Action::Close(reason) => self.close(sender, reason),
            Action::Open => self.open(sender),
            Action::Revoke(number, reason) => self.take_back(sender, number, reason)?,
            Action::Release(number, reason) => self.propose_release(sender, number, reason)?,
            Action::Resend(number) => self.resend(sender, number),
            Action::Account(number) => self.account(sender, number),
            Action::Cancel(number) => self.withdraw(sender, number)?,
            Action::Acknowledge(id) => self.acknowledge(sender, id),
        }
        Ok(())
    }
}
