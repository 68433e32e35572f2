//! Commands that have no code of their own. One that grants, frees or lifts, and whose sender is
//! only claimed, is answered with what it would do and a code that is bound to it.

use super::{
    alarm, booking, cancellation, closure, code, duty, located_limit, paper, passing, release,
    report, restriction, revocation, securing, sensing, shoes, slot_change, unverified, wind,
};
use crate::rules::decision::{Decision, Refusal, Ruling, require};
use crate::rules::texts::describe;
use crate::rules::units::controller;
use crate::rules::{Action, IssuedCode, Life, Phrase, Purpose, Sender, Trust, say};

const MAX_WAITING_ACTIONS: usize = 4;

pub fn carry_out(decision: &mut Decision, sender: Sender, action: Action) -> Ruling {
    pass_on_if_unseen(decision, sender, &action);
    let Some(effect) = vet(decision, sender, &action)? else {
        return perform(decision, sender, action);
    };
    if sender.trust == Trust::Claimed {
        return challenge(decision, sender, action, effect);
    }
    // Each reason is seen before it is ended, and one of these may be news to the sender.
    if action == Action::Open && !decision.here().also_closed.is_empty() {
        challenge(decision, sender, action, effect)?;
        return Err(Refusal(say::closed_for_several()));
    }
    perform(decision, sender, action)
}

/// A controller's reason may be news to whoever is in command, whatever becomes of the action.
fn pass_on_if_unseen(decision: &mut Decision, sender: Sender, action: &Action) {
    if !sender.person.controls(&decision.site.id) {
        return;
    }
    let Some(words) = action.words_with_reason() else { return };
    let is_in_command = duty::require_on_duty(decision, sender.person).is_ok();
    // The permit's number may be wrong, and the reason true.
    let names_no_permit = match action {
        Action::Revoke(number, _) | Action::Release(number, _) => {
            decision.here().permit(*number).is_none()
        }
        _ => false,
    };
    if !is_in_command || (names_no_permit && sender.trust == Trust::Claimed) {
        report::alarm_with_reason(decision, sender, words);
    }
}

pub fn confirm(
    decision: &mut Decision,
    sender: Sender,
    issued_code: &IssuedCode,
    action: Action,
) -> Ruling {
    decision.spend(issued_code);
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
    let would_lift = |asked: &IssuedCode| {
        let Purpose::Action { action, .. } = &asked.purpose else { return false };
        asked.life == Life::Live && matches!(action, Action::Lift(_) | Action::Acknowledge(_))
    };
    for asked in decision.issued_codes(would_lift) {
        decision.spend(&asked);
        decision.tell(&asked.person, say::code_void_by_news(&reporter.person.name));
    }
    for permit in decision.permits(|permit| permit.release.is_some()) {
        release::reopen(decision, permit.number);
    }
}

pub fn abandon(decision: &mut Decision, issued_code: &IssuedCode) {
    decision.spend(issued_code);
    decision.tell(&issued_code.person, say::act_dropped());
}

/// Sends the sender what the action would do, and a code to confirm it with.
pub fn challenge(
    decision: &mut Decision,
    sender: Sender,
    action: Action,
    effect: Phrase,
) -> Ruling {
    code::require_not_locked_out(decision, sender)?;
    let name = &sender.person.name;
    let purpose = Purpose::Action { action: bind(decision, sender, action)?, effect };
    let waiting = decision.issued_codes(|asked| {
        asked.person == *name && matches!(asked.purpose, Purpose::Action { .. })
    });
    if let Some(same) =
        waiting.iter().find(|asked| asked.life == Life::Live && asked.purpose == purpose)
    {
        return code::repeat_prompt(decision, same);
    }
    if let Some(oldest) = waiting.iter().rev().nth(MAX_WAITING_ACTIONS - 1) {
        decision.spend(oldest);
    }
    code::issue(decision, name, purpose);
    Ok(())
}

/// Names outright what the action is about, so that its code cannot come to mean something else.
fn bind(decision: &Decision, sender: Sender, action: Action) -> Ruling<Action> {
    Ok(match action {
        Action::Lift(number) => Action::Lift(Some(restriction::to_lift(decision, number)?.number)),
        Action::RemoveShoes { track, count } => {
            let (track, _) = shoes::vet_removal(decision, sender, &track, count)?;
            Action::RemoveShoes { track, count }
        }
        Action::Secure(mut group) => {
            group.track =
                securing::site_securing(decision.site)?.proper_name(&group.track).to_owned();
            Action::Secure(group)
        }
        bound => bound,
    })
}

/// Checks that the action may be done, and says what it would do if that needs a code.
fn vet(decision: &Decision, sender: Sender, action: &Action) -> Ruling<Option<Phrase>> {
    require_authority(decision, sender, action)?;
    Ok(match action {
        // These grant and free nothing, so they need no code.
        Action::Unbook(_) | Action::Close(_) | Action::Revoke(..) => None,
        Action::Restrict(_) | Action::Warn(_) | Action::WarnAlong(_) => {
            restriction::require_room_for_restriction(decision)?;
            None
        }
        // This comes only with its code, and is checked as it is carried out.
        Action::Vouch { .. } => None,

        // These need a code where they would free or lift something.
        Action::Secure(group) => securing::vet_securing(decision, sender, group)?,
        Action::Wind(speed) => wind::vet_wind(decision, *speed)?,
        Action::Resend(number) => revocation::vet_resend(decision, *number)?,
        Action::Acknowledge(id) => alarm::vet_acknowledgement(decision, sender, *id)?,
        Action::Cancel(number) => {
            let permit = cancellation::vet_withdrawal(decision, sender, *number)?;
            permit.reserves().then(|| say::would_cancel(describe::summary(decision, &permit)))
        }

        // These always do.
        Action::PassAgain { permit, place } => {
            Some(passing::vet_way_back(decision, sender, *permit, place)?)
        }
        Action::Paper { holder, draft } => Some(paper::vet_paper(decision, holder, draft)?),
        Action::Override(sensor, reason) => Some(sensing::vet_override(decision, sensor, reason)?),
        Action::Unit { unit, at } => Some(controller::vet_unit(decision, unit, at.as_ref())?),
        Action::RemoveShoes { track, count } => {
            let (_, effect) = shoes::vet_removal(decision, sender, track, *count)?;
            Some(effect)
        }
        Action::Strike(slot) => Some(slot_change::vet_strike(decision, *slot)?),
        Action::Move { slot, start, end } => {
            Some(slot_change::vet_move(decision, *slot, *start, *end)?)
        }
        Action::Duty(change) => Some(duty::vet_duty(decision, sender, change)?),
        Action::Book(booking) => Some(booking::vet_booking(decision, booking)?),
        Action::Lift(number) => {
            let restriction = restriction::to_lift(decision, *number)?;
            Some(say::would_lift(restriction.number, restriction.reason.clone()))
        }
        Action::Open => Some(closure::vet_opening(decision)?),
        Action::Release(number, reason) => Some(release::vet_release(decision, *number, reason)?),
        Action::Account(number) => Some(closure::vet_account(decision, *number)?),
    })
}

fn require_authority(decision: &Decision, sender: Sender, action: &Action) -> Ruling {
    let require_controller =
        || require(sender.person.controls(&decision.site.id), say::controllers_only);
    match action {
        // Crews may give these, and each checks its own sender.
        Action::Cancel(_)
        | Action::Secure(_)
        | Action::RemoveShoes { .. }
        | Action::PassAgain { .. } => Ok(()),
        // Any controller may stop traffic, raise the wind, and attend to alarms other than a danger.
        Action::Wind(speed) if *speed >= decision.here().wind_ms => require_controller(),
        Action::Restrict(_)
        | Action::Warn(_)
        | Action::WarnAlong(_)
        | Action::Close(_)
        | Action::Revoke(..)
        | Action::Acknowledge(_)
        | Action::Duty(_) => require_controller(),
        _ => duty::require_command(decision, sender),
    }
}

fn perform(decision: &mut Decision, sender: Sender, action: Action) -> Ruling {
    match action {
        Action::Book(booking) => booking::book(decision, sender, booking),
        Action::Unbook(number) => booking::unbook(decision, sender, number)?,
        Action::Restrict(reason) => {
            restriction::restrict_everywhere(decision, sender, &reason, true, None)
        }
        Action::Warn(reason) => {
            restriction::restrict_everywhere(decision, sender, &reason, false, None)
        }
        Action::WarnAlong(warning) => located_limit::warn(decision, sender, *warning)?,
        Action::Paper { holder, draft } => paper::record_paper(decision, sender, &holder, &draft)?,
        Action::Override(sensor, reason) => {
            sensing::override_sensor(decision, sender, &sensor, reason)
        }
        Action::Unit { unit, at } => controller::set_unit(decision, sender, &unit, at),
        Action::PassAgain { permit, place } => passing::pass_again(decision, permit, &place)?,
        Action::Vouch { permit, issued_code, said } => {
            unverified::vouch(decision, sender, permit, issued_code, said)?
        }
        Action::RemoveShoes { track, count } => {
            shoes::remove_shoes(decision, sender, &track, count)?
        }
        Action::Secure(group) => securing::secure(decision, sender, group)?,
        Action::Wind(speed) => wind::set_wind(decision, sender, speed),
        Action::Strike(slot) => slot_change::strike_out(decision, sender, slot)?,
        Action::Move { slot, start, end } => {
            slot_change::move_slot(decision, sender, slot, start, end)?
        }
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
        Action::Cancel(number) => cancellation::withdraw(decision, sender, number)?,
        Action::Acknowledge(id) => alarm::acknowledge(decision, sender, id),
    }
    Ok(())
}
