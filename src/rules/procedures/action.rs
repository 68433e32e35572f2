//! Commands that have no code of their own. One that grants, frees or lifts, and whose sender is
//! only claimed, is answered with what it would do and a code that is bound to it.

use super::{
    alarm, booking, closure, code, day, duty, paper, release, report, request, restriction,
    revocation, securing, sensing, unverified,
};
use crate::rules::decision::{Decision, Refusal, Ruling, require};
use crate::rules::texts::describe;
use crate::rules::units::correction;
use crate::rules::{Action, Change, IssuedCode, Life, Phrase, Purpose, Sender, Trust, say};

const MAX_WAITING_ACTS: usize = 4;

pub fn carry_out(decision: &mut Decision, sender: Sender, action: Action) -> Ruling {
    if sender.person.controls(&decision.site.id)
        && let Some(words) = action.words_with_reason()
    {
        // The permit's number may be wrong, and the reason true.
        let misses = matches!(&action, Action::Revoke(number, _) | Action::Release(number, _) if decision.here().permit(*number).is_none());
        let is_in_command = duty::require_on_duty(decision, sender.person).is_ok();
        if !is_in_command || (misses && sender.trust == Trust::Claimed) {
            report::pass_on_reason(decision, sender, words, true);
        }
    }
    match (vet(decision, sender, &action)?, sender.trust) {
        (Some(effect), Trust::Claimed) => challenge(decision, sender, action, effect),
        // Each reason is seen before it is ended, and one of these may be news to the sender.
        (Some(effect), _) if action == Action::Open && !decision.here().also_closed.is_empty() => {
            challenge(decision, sender, action, effect)?;
            Err(Refusal(say::closed_for_several()))
        }
        _ => perform(decision, sender, action),
    }
}

pub fn confirm(
    decision: &mut Decision,
    sender: Sender,
    issued_code: &IssuedCode,
    action: Action,
) -> Ruling {
    decision.emit(Change::CodeSpent { issued_code: issued_code.id });
    // A question dies with its facts: the code agrees only to what was shown with it.
    if let Some(effect) = vet(decision, sender, &action)?
        && let Purpose::Action { effect: shown, .. } = &issued_code.purpose
        && effect != *shown
    {
        challenge(decision, sender, action, effect)?;
        return Err(Refusal(say::facts_changed()));
    }
    perform(decision, sender, action)
}

/// Whoever was about to lift a protection had not heard this news. It may only repeat the report
/// that they think is dealt with, and then nothing else about their question has changed.
pub fn void_questions_before_news(decision: &mut Decision, reporter: Sender) {
    let lifts = |issued_code: &&IssuedCode| {
        let Purpose::Action { action, .. } = &issued_code.purpose else { return false };
        issued_code.life == Life::Live && matches!(action, Action::Lift(_) | Action::Acknowledge(_))
    };
    for issued_code in
        decision.here().issued_codes.iter().filter(lifts).cloned().collect::<Vec<_>>()
    {
        decision.emit(Change::CodeSpent { issued_code: issued_code.id });
        decision.tell(&issued_code.person, say::code_void_by_news(&reporter.person.name));
    }
    for permit in decision.permits(|permit| permit.release.is_some()) {
        release::reopen_release(decision, permit.number);
    }
}

pub fn abandon(decision: &mut Decision, issued_code: &IssuedCode) -> Ruling {
    decision.emit(Change::CodeSpent { issued_code: issued_code.id });
    decision.tell(&issued_code.person, say::act_dropped());
    Ok(())
}

pub fn challenge(
    decision: &mut Decision,
    sender: Sender,
    action: Action,
    effect: Phrase,
) -> Ruling {
    code::require_not_locked_out(decision, sender)?;
    let name = &sender.person.name;
    let action = match action {
        Action::Lift(number) => Action::Lift(Some(restriction::to_lift(decision, number)?.number)),
        Action::RemoveShoes { track, count } => Action::RemoveShoes {
            track: securing::vet_removal(decision, sender, &track, count)?.0,
            count,
        },
        Action::Secure(mut group) => {
            group.track =
                securing::site_securing(decision.site)?.proper_name(&group.track).to_owned();
            Action::Secure(group)
        }
        bound => bound,
    };
    let purpose = Purpose::Action { action, effect };
    let waiting = decision.here().issued_codes.iter();
    let waiting =
        waiting.filter(|t| t.person == *name && matches!(t.purpose, Purpose::Action { .. }));
    let waiting: Vec<_> = waiting.cloned().collect();
    if let Some(same) = waiting.iter().find(|t| t.life == Life::Live && t.purpose == purpose) {
        return code::repeat_prompt(decision, same);
    }
    if let Some(oldest) = waiting.iter().rev().nth(MAX_WAITING_ACTS - 1) {
        decision.emit(Change::CodeSpent { issued_code: oldest.id });
    }
    code::issue(decision, name, purpose);
    Ok(())
}

/// Checks that the act may be done, and says what it would do if that needs a code.
fn vet(decision: &Decision, sender: Sender, action: &Action) -> Ruling<Option<Phrase>> {
    match action {
        Action::Cancel(_) | Action::Secure(_) | Action::RemoveShoes { .. } => {}
        Action::Wind(speed) if *speed >= decision.here().wind_ms => {
            require(sender.person.controls(&decision.site.id), say::controllers_only)?
        }
        // Any controller may stop traffic, and attend to alarms other than a danger.
        Action::Restrict(_)
        | Action::Warn(_)
        | Action::Close(_)
        | Action::Revoke(..)
        | Action::Acknowledge(_)
        | Action::Duty(_) => {
            require(sender.person.controls(&decision.site.id), say::controllers_only)?;
        }
        _ => duty::require_command(decision, sender)?,
    }
    Ok(match action {
        Action::Unbook(_) | Action::Close(_) | Action::Revoke(..) => None,
        Action::Paper { holder, draft } => Some(paper::vet_paper(decision, holder, draft)?),
        Action::Override(sensor, reason) => Some(sensing::vet_override(decision, sensor, reason)?),
        Action::Unit { unit, at } => Some(correction::vet_unit(decision, unit, at.as_ref())?),
        // It comes only with its code, and is checked as it is carried out.
        Action::Vouch { .. } => None,
        Action::RemoveShoes { track, count } => {
            Some(securing::vet_removal(decision, sender, track, *count)?.1)
        }
        Action::Secure(group) => securing::vet_securing(decision, sender, group)?,
        Action::Wind(speed) => securing::vet_wind(decision, *speed)?,
        Action::Strike(slot) => Some(day::vet_strike(decision, *slot)?),
        Action::Move { slot, start, end } => Some(day::vet_move(decision, *slot, *start, *end)?),
        Action::Duty(change) => Some(duty::vet_duty(decision, sender, change)?),
        Action::Restrict(_) | Action::Warn(_) => {
            restriction::require_room_for_restriction(decision).map(|()| None)?
        }
        Action::Book(booking) => Some(booking::vet_booking(decision, booking)?),
        Action::Lift(number) => {
            let restriction = restriction::to_lift(decision, *number)?;
            Some(say::would_lift(restriction.number, restriction.reason.clone()))
        }
        Action::Open => Some(closure::vet_opening(decision)?),
        Action::Release(number, reason) => Some(release::vet_release(decision, *number, reason)?),
        Action::Account(number) => Some(closure::vet_account(decision, *number)?),
        Action::Resend(number) => {
            decision.permit(*number)?;
            let renews = revocation::owed_on(decision, *number)
                .iter()
                .any(|issued_code| issued_code.life == Life::Dead);
            renews.then(|| say::would_renew(*number))
        }
        Action::Cancel(number) => {
            let permit = request::vet_withdrawal(decision, sender, *number)?;
            permit.reserves().then(|| say::would_cancel(describe::summary(decision, &permit)))
        }
        Action::Acknowledge(id) => alarm::vet_acknowledgement(decision, sender, *id)?,
    })
}

fn perform(decision: &mut Decision, sender: Sender, action: Action) -> Ruling {
    match action {
        Action::Book(booking) => booking::book(decision, sender, booking),
        Action::Unbook(number) => booking::unbook(decision, sender, number)?,
        Action::Restrict(reason) => restriction::restrict_for(decision, sender, &reason, true),
        Action::Warn(reason) => restriction::restrict_for(decision, sender, &reason, false),
        Action::Paper { holder, draft } => paper::record_paper(decision, sender, &holder, &draft)?,
        Action::Override(sensor, reason) => {
            sensing::override_sensor(decision, sender, &sensor, reason)
        }
        Action::Unit { unit, at } => correction::set_unit(decision, sender, &unit, at),
        Action::Vouch { permit, issued_code, said } => {
            unverified::vouch(decision, sender, permit, issued_code, said)?
        }
        Action::RemoveShoes { track, count } => {
            securing::remove_shoes(decision, sender, &track, count)?
        }
        Action::Secure(group) => securing::secure(decision, sender, group)?,
        Action::Wind(speed) => securing::set_wind(decision, sender, speed),
        Action::Strike(slot) => day::strike_out(decision, sender, slot)?,
        Action::Move { slot, start, end } => day::move_slot(decision, sender, slot, start, end)?,
        Action::Duty(change) => duty::change_duty(decision, sender, change),
        Action::Lift(number) => restriction::lift(decision, sender, number)?,
        Action::Close(reason) => closure::close(decision, sender, reason),
        Action::Open => closure::open(decision, sender),
        Action::Revoke(number, reason) => revocation::take_back(decision, sender, number, reason)?,
        Action::Release(number, reason) => {
            release::propose_release(decision, sender, number, reason)?
        }
        Action::Resend(number) => revocation::resend(decision, sender, number),
        Action::Account(number) => closure::account(decision, sender, number),
        Action::Cancel(number) => request::withdraw(decision, sender, number)?,
        Action::Acknowledge(id) => alarm::acknowledge(decision, sender, id),
    }
    Ok(())
}
