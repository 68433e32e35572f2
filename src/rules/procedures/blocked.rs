//! `BLOCKED`, in any form. The yellow card and the alarm come first. Only the holder's code also
//! ends the permit.

use super::{age, alarm, code, giving_back, release, restriction, unverified};
use crate::rules::decision::{Decision, Refusal, Ruling};
use crate::rules::texts::describe;
use crate::rules::{
    Arg, Cause, Command, Life, Permit, PermitNumber, Phrase, Reference, Restriction, Return,
    Sender, Trust, say,
};

/// Every offer carries them all. Past this a report is an alarm alone, under the cards that are on.
const MAX_CREWS_CARDS: usize = 16;

pub fn give_back_blocked(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    reason: String,
) -> Ruling {
    let meant = match reference {
        Reference::Permit(number) => {
            Some(number).filter(|_| may_speak_for(decision, sender, number))
        }
        Reference::Code(code) => decision
            .here()
            .issued_code(&sender.person.name, code)
            .and_then(|issued_code| issued_code.purpose.permit()),
    };
    let line = Return::Blocked { reason: reason.clone() };
    let returned = match sender.trust {
        Trust::Overheard => {
            unverified::overhear(decision, sender, Command::Back { reference, line })
        }
        Trust::Claimed | Trust::Proven => giving_back::give_back(decision, sender, reference, line),
    };
    if returned.is_ok() && sender.trust != Trust::Overheard {
        return Ok(());
    }
    let permit = meant.or_else(|| permit_reported_on(decision, sender));
    note_blocked(decision, sender, permit, Some(&reason));
    // The card has just withdrawn any offer, so a refusal that repeats it is no longer true.
    let is_out = |number| decision.here().permit(number).is_some_and(Permit::is_out);
    let is_not_out = permit.is_some_and(|number| !is_out(number));
    match returned {
        Ok(()) => Ok(()),
        Err(_) if is_not_out => {
            decision.tell(&sender.person.name, say::blocked_passed_on(None::<Arg>));
            Ok(())
        }
        Err(Refusal(why)) => {
            let rest = to_return_blocked(decision, permit, sender)
                .filter(|_| matches!(reference, Reference::Permit(_)));
            Err(Refusal(say::blocked_passed_on(rest.unwrap_or(why))))
        }
    }
}

/// It lacks its code or its reason, and the reply asks for them.
pub fn blocked_without_return(
    decision: &mut Decision,
    sender: Sender,
    reason: Option<String>,
) -> Refusal {
    let permit = permit_reported_on(decision, sender);
    note_blocked(decision, sender, permit, reason.as_deref());
    let asked = to_return_blocked(decision, permit, sender)
        .or_else(|| reason.is_none().then(say::say_what_blocks));
    Refusal(say::blocked_passed_on(asked))
}

/// How the sender gives back a permit that is still theirs.
fn to_return_blocked(
    decision: &Decision,
    number: Option<PermitNumber>,
    sender: Sender,
) -> Option<Phrase> {
    let permit = decision.here().permit(number?).filter(|permit| permit.is_out())?;
    let issued_code = code::holders_code(decision, permit.number)?;
    let is_usable = issued_code.person == sender.person.name && issued_code.life == Life::Live;
    is_usable.then(|| say::still_holds(permit.number, issued_code.code))
}

fn may_speak_for(decision: &Decision, sender: Sender, number: PermitNumber) -> bool {
    let here = decision.here();
    let holder = here.permit(number).map(|p| &p.holder).or(here.past(number).map(|p| &p.holder));
    holder.is_some_and(|holder| {
        *holder == sender.person.name || sender.person.controls(&decision.site.id)
    })
}

/// The permit that a report with no code is about: the sender's own, unless the text is older.
fn permit_reported_on(decision: &Decision, sender: Sender) -> Option<PermitNumber> {
    let mut permits = decision.here().permits.iter().rev();
    let own = permits.find(|permit| permit.is_out() && permit.holder == sender.person.name)?;
    (!age::is_older_than(sender, own)).then_some(own.number)
}

/// `permit` may be out, or may have ended. A repeat is told again once its alarm has been seen.
pub fn note_blocked(
    decision: &mut Decision,
    sender: Sender,
    permit: Option<PermitNumber>,
    reason: Option<&str>,
) {
    let name = &sender.person.name;
    let told = reason.map_or_else(say::blocked_unexplained, say::reported_blocked);
    let cards = &decision.here().restrictions;
    let repeated = cards
        .iter()
        .find(|card| card.by == *name && card.left_by == permit && card.reason == told)
        .map(|card| card.number);
    let unexplained =
        cards.iter().find(|card| card.by == *name && card.reason == say::blocked_unexplained());
    let mut card = Restriction {
        reason: told,
        left_by: permit,
        is_report: true,
        ..restriction::new_restriction(decision, name, reason.unwrap_or_default(), true)
    };
    if let Some(unexplained) = unexplained {
        card.number = unexplained.number;
    }
    let mut crews_cards = cards.iter().filter(|card| card.is_crews_report());
    let number = match (repeated, crews_cards.nth(MAX_CREWS_CARDS - 1)) {
        (Some(number), _) => number,
        (None, Some(last)) => {
            let number = last.number;
            restriction::start_requests_over(decision, &say::new_restriction());
            number
        }
        (None, None) => restriction::restrict(decision, card),
    };

    let words = reason.map_or_else(|| say::no_reason_given().into(), Arg::from);
    let ended = permit
        .and_then(|number| decision.here().past(number))
        .filter(|past| past.ran.is_some())
        .cloned();
    let text = match &ended {
        Some(past) => say::alarm_blocked(past.number, name, words, number),
        None => say::alarm_blocked_report(
            name,
            words,
            number,
            permit.map(|n| describe::present_state(decision, n)),
        ),
    };
    let text = age::with_age(decision, sender, text);
    if repeated.is_some() && alarm::alarms_here(decision).any(|a| !a.acknowledged && a.text == text)
    {
        return;
    }
    let cause = alarm::first_or_further(
        decision,
        permit.map(Cause::Blocked),
        name,
        reason.unwrap_or_default(),
    );
    decision.tell_roles(&decision.site.informed.stop, Some(name), &text, true);
    alarm::raise(decision, cause, text);
    if let Some(number) = permit {
        release::reopen_release(decision, number);
    }
}
