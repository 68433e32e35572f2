//! Which controller commands. Until one takes the duty they all do. Any of them may always stop
//! traffic; only the one on duty grants, frees or lifts.

use super::code;
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{Change, DutyChange, IssuedCode, Phrase, Purpose, Sender, say};
use crate::site::{Person, PersonId};

/// Finds the one controller who commands. The result is `None` where they all do.
pub fn on_duty<'d>(decision: &'d Decision) -> Option<&'d PersonId> {
    // Someone who is no longer a controller has no duty to keep.
    if let Some(chosen) = &decision.here().on_duty
        && is_controller(decision, chosen)
    {
        return Some(chosen);
    }
    if decision.site.one_controller {
        let first_listed = decision.controllers().next()?;
        return Some(&first_listed.name);
    }
    None
}

fn is_controller(decision: &Decision, name: &PersonId) -> bool {
    decision.controllers().any(|person| person.name == name)
}

pub fn require_on_duty(decision: &Decision, person: &Person) -> Ruling {
    require(person.controls(&decision.site.id), say::controllers_only)?;
    match on_duty(decision) {
        Some(other) if other != person.name => Err(refusal(say::not_on_duty(Some(other)))),
        _ => Ok(()),
    }
}

/// Requires that the sender is on duty. Nobody commands while the duty is surrendered and not yet
/// accepted.
pub fn require_command(decision: &Decision, sender: Sender) -> Ruling {
    require_on_duty(decision, sender.person)?;
    let issued_codes = &decision.here().issued_codes;
    if let Some(offer) = issued_codes.iter().find(|it| it.purpose == Purpose::Duty) {
        return Err(refusal(say::duty_in_handover(&offer.person)));
    }
    Ok(())
}

pub fn vet_duty(decision: &Decision, sender: Sender, change: &DutyChange) -> Ruling<Phrase> {
    match change {
        DutyChange::Take => Ok(say::would_take_duty(&decision.site.name)),
        DutyChange::Leave => {
            require(!decision.site.one_controller, say::one_controller)?;
            require_command(decision, sender)?;
            Ok(say::would_leave_duty())
        }
        DutyChange::Give(to) => {
            require_command(decision, sender)?;
            let is_other_controller = *to != sender.person.name && is_controller(decision, to);
            require(is_other_controller, || say::no_other_controller(to))?;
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
fn set_duty(decision: &mut Decision, to: Option<&PersonId>, by: &PersonId) {
    decision.emit(Change::DutyChanged { to: to.cloned(), by: by.to_owned() });
    let news = match to {
        Some(controller) => say::is_on_duty(controller),
        None => say::duty_shared(),
    };
    decision.tell_controllers(news);
}

pub fn duty_not_accepted(decision: &mut Decision, offer: &IssuedCode) {
    decision.spend(offer);
    let giver = on_duty(decision).cloned();
    let news = say::duty_not_accepted(&offer.person, giver.as_ref().map(say::is_on_duty));
    if let Some(giver) = &giver {
        decision.tell(giver, news.clone());
    }
    decision.tell(&offer.person, news);
}
