//! Which controller commands. Until one takes the duty they all do. Any of them may always stop
//! traffic; only the one on duty grants, frees or lifts.

use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{Change, DutyChange, IssuedCode, Phrase, Purpose, Sender, say};
use crate::site::{Person, PersonId};

impl Decision<'_> {
    /// Someone who is no longer a controller has no duty to keep.
    pub(in crate::rules) fn on_duty(&self) -> Option<&PersonId> {
        let chosen =
            self.controllers().find(|person| self.here().on_duty.as_ref() == Some(&person.name));
        chosen
            .or_else(|| self.controllers().next().filter(|_| self.site.one_controller))
            .map(|person| &person.name)
    }

    /// The receiver's issued code, while the duty is surrendered and not yet accepted.
    fn duty_on_offer(&self) -> Option<&IssuedCode> {
        self.here().issued_codes.iter().find(|issued_code| issued_code.purpose == Purpose::Duty)
    }

    pub(super) fn require_on_duty(&self, person: &Person) -> Ruling {
        require(person.controls(&self.site.id), say::controllers_only)?;
        require(self.on_duty().is_none_or(|name| name == person.name), || {
            say::not_on_duty(self.on_duty())
        })
    }

    pub(super) fn require_command(&self, sender: Sender) -> Ruling {
        self.require_on_duty(sender.person)?;
        self.duty_on_offer()
            .map_or(Ok(()), |offer| Err(refusal(say::duty_in_handover(&offer.person))))
    }

    pub(super) fn vet_duty(&self, sender: Sender, change: &DutyChange) -> Ruling<Phrase> {
        match change {
            DutyChange::Take => Ok(say::would_take_duty(&self.site.name)),
            DutyChange::Leave if self.site.one_controller => Err(refusal(say::one_controller())),
            DutyChange::Leave => self.require_command(sender).map(|()| say::would_leave_duty()),
            DutyChange::Give(to) => {
                self.require_command(sender)?;
                let is_able = *to != sender.person.name
                    && self.controllers().any(|person| person.name == *to);
                require(is_able, || say::no_other_controller(to))?;
                Ok(say::would_give_duty(to))
            }
        }
    }

    pub(super) fn change_duty(&mut self, sender: Sender, change: DutyChange) {
        let name = &sender.person.name;
        match change {
            DutyChange::Take => self.set_duty(Some(name), name),
            DutyChange::Leave => self.set_duty(None, name),
            DutyChange::Give(to) => {
                self.emit(Change::DutySurrendered { by: name.clone(), to: to.clone() });
                self.tell(name, say::duty_surrendered(&to));
                self.issue(&to, Purpose::Duty);
            }
        }
    }

    /// One event moves the duty, so there are never two who command. It can be taken unasked, for
    /// when the controller on duty cannot be reached, and all controllers hear of it.
    pub(super) fn set_duty(&mut self, to: Option<&PersonId>, by: &PersonId) {
        self.emit(Change::DutyChanged { to: to.cloned(), by: by.to_owned() });
        let news = to.map_or_else(say::duty_shared, say::is_on_duty);
        self.tell_controllers(news);
    }

    pub(super) fn duty_not_accepted(&mut self, offer: &IssuedCode) {
        self.emit(Change::CodeSpent { issued_code: offer.id });
        let giver = self.on_duty().cloned();
        for person in giver.iter().chain([&offer.person]) {
            self.tell(
                person,
                say::duty_not_accepted(&offer.person, giver.as_ref().map(say::is_on_duty)),
            );
        }
    }
}
