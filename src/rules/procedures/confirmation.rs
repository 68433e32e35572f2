//! `CONFIRM` and `REFUSE`. A request's steps are confirmed in order, each by someone else, item by item.

use std::collections::BTreeMap;

use super::{action, code, duty, ending, release, report, shoe_check, unread};
use crate::rules::checks::{kinds, steps};
use crate::rules::decision::{Decision, Refusal, Ruling, refusal};
use crate::rules::texts::describe;
use crate::rules::{
    Action, Arg, Change, Confirmation, DutyChange, Ending, IssuedCode, Permit, PermitNumber,
    Purpose, Question, Reference, Sender, Trust, Unread, say,
};
use crate::site::{CONTROLLER, Step};

pub fn confirm(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    items: &[u32],
    details: &BTreeMap<String, String>,
) -> Ruling {
    let issued_code = code_answered(decision, sender, reference)?;
    // A sender's number can be forged, so it takes the code to confirm anything.
    if sender.trust == Trust::Claimed && matches!(reference, Reference::Permit(_)) {
        return code::repeat_prompt(decision, &issued_code);
    }
    match issued_code.purpose.clone() {
        Purpose::Step { permit } => {
            confirm_step(decision, sender, &issued_code, permit, items, details)
        }
        _ if !items.is_empty() || !details.is_empty() => {
            Err(code::not_as_asked(decision, &issued_code))
        }
        Purpose::Second { permit } => release::second_release(decision, sender, permit),
        Purpose::Action { action, .. } => action::confirm(decision, sender, &issued_code, action),
        Purpose::ShoeCheck { track } => {
            shoe_check::shoes_checked(decision, sender, track);
            Ok(())
        }
        Purpose::Duty => {
            action::confirm(decision, sender, &issued_code, Action::Duty(DutyChange::Take))
        }
        Purpose::Holding { .. } | Purpose::Order { .. } | Purpose::Securing { .. } => {
            Err(code::not_as_asked(decision, &issued_code))
        }
    }
}

fn confirm_step(
    decision: &mut Decision,
    sender: Sender,
    issued_code: &IssuedCode,
    number: PermitNumber,
    items: &[u32],
    details: &BTreeMap<String, String>,
) -> Ruling {
    let permit = decision.permit(number)?;
    let (question, step) = senders_step(decision, sender, &permit)?;
    if step.role == CONTROLLER {
        duty::require_command(decision, sender)?;
    }
    if !code::names_all(&question.items, items) || question.repeats != *details {
        return Err(code::not_as_asked(decision, issued_code));
    }
    let by = sender.person.name.clone();
    decision.tell(&by, say::confirmed(number));
    let confirmation = Confirmation { question, by, lapses: decision.now.steady + step.lasts };
    decision.emit(Change::Confirmed { permit: number, confirmation });
    Ok(())
}

/// Gives the step that a permit waits for, if it is this sender's to take.
fn senders_step<'a>(
    decision: &Decision<'a>,
    sender: Sender,
    permit: &Permit,
) -> Ruling<(Question, &'a Step)> {
    if let Ok(kind) = kinds::of_listed(decision, permit)
        && let Some((question, step)) = steps::next_question(decision, permit, kind)
        && permit.asking.as_ref() == Some(&question)
    {
        steps::require_able(decision, sender.person, permit, step)?;
        return Ok((question, step));
    }
    Err(refusal(say::nothing_to_confirm(describe::summary(decision, permit))))
}

/// Finds the issued code that a `CONFIRM` or `REFUSE` answers. A permit's number stands for the code.
fn code_answered(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
) -> Ruling<IssuedCode> {
    let takes_confirm =
        |purpose: &Purpose| !purpose.is_holders() && !matches!(purpose, Purpose::Securing { .. });
    let number = match reference {
        Reference::Code(code) => return code::redeem(decision, sender, code, takes_confirm),
        Reference::Permit(number) => number,
    };
    let permit = decision.permit(number)?;
    if permit.release.is_some() {
        return release::seconders_code(decision, sender, &permit);
    }
    senders_step(decision, sender, &permit)?;
    match code::find_owed(decision, &sender.person.name, &Purpose::Step { permit: number }) {
        Some(issued_code) => Ok(issued_code),
        None => Err(refusal(say::not_your_turn(number, describe::whose_turn(decision, &permit)))),
    }
}

/// The reason may be bad news, whether or not there was anything to refuse.
pub fn refuse(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    reason: String,
    text: &Unread,
) -> Ruling {
    if let Err(Refusal(why)) = refuse_question(decision, sender, reference, reason.clone()) {
        // It may have come too late to hold a train back.
        let is_alarming = text.is_alarming || had_a_say_in(decision, sender, reference).is_some();
        let text = Unread { is_alarming, ..text.clone() };
        let passed_on = unread::show_to_controller(decision, sender, &text, false);
        return Err(Refusal(say::verbatim(Arg::run([why.into(), passed_on]))));
    }
    let is_in_command = duty::require_on_duty(decision, sender.person).is_ok();
    if is_in_command || reason.is_empty() {
        return Ok(());
    }
    // Whatever keeps one train back may be in the way of the next.
    if text.is_alarming {
        report::alarm_with_reason(decision, sender, reason);
    } else {
        report::list_reason(decision, sender, reason);
    }
    Ok(())
}

/// A refusal only stops things, so it needs no code.
fn refuse_question(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    reason: String,
) -> Ruling {
    let why = say::said_by(&sender.person.name, reason);
    if let Some(permit) = had_a_say_in(decision, sender, reference)
        && !permit.is_out()
    {
        ending::end(decision, &permit, Ending::Refused, Some(sender), Some(why));
        return Ok(());
    }
    let issued_code = code_answered(decision, sender, reference)?;
    match issued_code.purpose {
        Purpose::Step { permit } => {
            let permit = decision.permit(permit)?;
            senders_step(decision, sender, &permit)?;
            ending::end(decision, &permit, Ending::Refused, Some(sender), Some(why));
        }
        Purpose::Second { permit } => {
            decision.tell(&sender.person.name, say::release_dropped(permit, why.clone()));
            release::drop_release(decision, permit, why);
        }
        Purpose::ShoeCheck { ref track } => {
            shoe_check::shoes_refused(decision, &issued_code, track, why)
        }
        Purpose::Duty => duty::duty_not_accepted(decision, &issued_code),
        _ => action::abandon(decision, &issued_code),
    }
    Ok(())
}

/// Finds the permit meant, where the sender's step for it is over. They may still think again.
fn had_a_say_in(decision: &Decision, sender: Sender, reference: Reference) -> Option<Permit> {
    let name = &sender.person.name;
    for spent in decision.here().spent.iter().filter(|spent| spent.person == *name) {
        let Purpose::Step { permit } = spent.purpose else { continue };
        if reference != Reference::Code(spent.code) && reference != Reference::Permit(permit) {
            continue;
        }
        // By its number, a seconder refuses the permit's release.
        if code::find_owed(decision, name, &Purpose::Second { permit }).is_some() {
            return None;
        }
        return decision.here().permit(permit).cloned();
    }
    None
}
