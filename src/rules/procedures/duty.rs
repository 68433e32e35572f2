//! Which controller commands. Until one takes the duty they all do. Any of them may always stop
//! traffic; only the one on duty grants, frees or lifts.

use super::code;
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{Change, DutyChange, IssuedCode, Phrase, Purpose, Sender, say};
use crate::site::{Person, PersonId};

/// Someone who is no longer a controller has no duty to keep.
pub fn on_duty<'d>(decision: &'d Decision) -> Option<&'d PersonId> {
    let chosen = decision
        .controllers()
        .find(|person| decision.here().on_duty.as_ref() == Some(&person.name));
    chosen
        .or_else(|| decision.controllers().next().filter(|_| decision.site.one_controller))
        .map(|person| &person.name)
}

/// The receiver's issued code, while the duty is surrendered and not yet accepted.
fn duty_on_offer<'d>(decision: &'d Decision) -> Option<&'d IssuedCode> {
    decision.here().issued_codes.iter().find(|issued_code| issued_code.purpose == Purpose::Duty)
}

pub fn require_on_duty(decision: &Decision, person: &Person) -> Ruling {
    require(person.controls(&decision.site.id), say::controllers_only)?;
    require(on_duty(decision).is_none_or(|name| name == person.name), || {
        say::not_on_duty(on_duty(decision))
    })
}

pub fn require_command(decision: &Decision, sender: Sender) -> Ruling {
    require_on_duty(decision, sender.person)?;
    duty_on_offer(decision)
        .map_or(Ok(()), |offer| Err(refusal(say::duty_in_handover(&offer.person))))
}

pub fn vet_duty(decision: &Decision, sender: Sender, change: &DutyChange) -> Ruling<Phrase> {
    match change {
        DutyChange::Take => Ok(say::would_take_duty(&decision.site.name)),
        DutyChange::Leave if decision.site.one_controller => Err(refusal(say::one_controller())),
        DutyChange::Leave => require_command(decision, sender).map(|()| say::would_leave_duty()),
        DutyChange::Give(to) => {
            require_command(decision, sender)?;
            let is_able = *to != sender.person.name
                && decision.controllers().any(|person| person.name == *to);
            require(is_able, || say::no_other_controller(to))?;
            Ok(say::would_give_duty(to))
        }
    }
}

pub fn change_duty(decision: &mut Decision, sender: Sender, change: DutyChange) {
    let name = &sender.person.name;
    match change {
        DutyChange::Take => set_duty(decision, Some(name), name),
        DutyChange::Leave => set_duty(decision, None, name),
        DutyChange::Give(to) => {
            decision.emit(Change::DutySurrendered { by: name.clone(), to: to.clone() });
            decision.tell(name, say::duty_surrendered(&to));
            code::issue(decision, &to, Purpose::Duty);
        }
    }
}

/// One event moves the duty, so there are never two who command. It can be taken unasked, for
/// when the controller on duty cannot be reached, and all controllers hear of it.
pub fn set_duty(decision: &mut Decision, to: Option<&PersonId>, by: &PersonId) {
    decision.emit(Change::DutyChanged { to: to.cloned(), by: by.to_owned() });
    let news = to.map_or_else(say::duty_shared, say::is_on_duty);
    decision.tell_controllers(news);
}

pub fn duty_not_accepted(decision: &mut Decision, offer: &IssuedCode) {
    decision.emit(Change::CodeSpent { issued_code: offer.id });
    let giver = on_duty(decision).cloned();
    for person in giver.iter().chain([&offer.person]) {
        decision.tell(
            person,
            say::duty_not_accepted(&offer.person, giver.as_ref().map(say::is_on_duty)),
        );
    }
}
