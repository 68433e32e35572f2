//! `BLOCKED`, in any form. The yellow card and the alarm come first. Only the holder's code also
//! ends the permit.

use super::{age, alarm, code, giving_back, release, restriction, setback, unverified};
use crate::rules::decision::{Decision, Refusal, Ruling};
use crate::rules::texts::describe;
use crate::rules::{
    Arg, Cause, Command, Life, Permit, PermitNumber, Phrase, Reference, Restriction, Return,
    Sender, Trust, say,
};
use crate::site::PersonId;

/// Every offer carries them all. Past this a report is an alarm alone, under the cards that are on.
const MAX_CREWS_CARDS: usize = 16;

/// The report is noted whether or not the permit could be given back with it.
pub fn give_back_blocked(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    reason: String,
) -> Ruling {
    let meant = permit_meant(decision, sender, reference);
    let line = Return::Blocked { reason: reason.clone() };
    let returned = match sender.trust {
        Trust::Overheard => {
            unverified::overhear(decision, sender, Command::Back { reference, line })
        }
        Trust::Claimed | Trust::Proven => giving_back::give_back(decision, sender, reference, line),
    };
    // A return that went through has noted the report already.
    if returned.is_ok() && sender.trust != Trust::Overheard {
        return Ok(());
    }
    let permit = meant.or(permit_reported_on(decision, sender));
    note_blocked(decision, sender, permit, Some(&reason));
    let Err(Refusal(why)) = returned else { return Ok(()) };

    // The card has just withdrawn any offer, so a refusal that repeats it is no longer true.
    if let Some(number) = permit
        && !decision.here().permit(number).is_some_and(Permit::is_out)
    {
        decision.tell(&sender.person.name, say::blocked_passed_on(None::<Arg>));
        return Ok(());
    }
    let advice = match (reference, how_to_give_back(decision, permit, sender)) {
        (Reference::Permit(_), Some(with_code)) => with_code,
        _ => why,
    };
    Err(Refusal(say::blocked_passed_on(advice)))
}

/// The report lacks its code or its reason, and the reply asks for them.
pub fn blocked_without_return(
    decision: &mut Decision,
    sender: Sender,
    reason: Option<String>,
) -> Refusal {
    let permit = permit_reported_on(decision, sender);
    note_blocked(decision, sender, permit, reason.as_deref());
    let question = match how_to_give_back(decision, permit, sender) {
        None if reason.is_none() => Some(say::say_what_blocks()),
        question => question,
    };
    Refusal(say::blocked_passed_on(question))
}

/// Says how the sender gives back a permit that is still theirs.
fn how_to_give_back(
    decision: &Decision,
    number: Option<PermitNumber>,
    sender: Sender,
) -> Option<Phrase> {
    let permit = decision.here().permit(number?)?;
    let issued_code = code::holders_code(decision, permit.number)?;
    if !permit.is_out()
        || issued_code.person != sender.person.name
        || issued_code.life != Life::Live
    {
        return None;
    }
    Some(say::still_holds(permit.number, issued_code.code))
}

/// Only a permit's holder and a controller may speak for it by its number.
fn permit_meant(decision: &Decision, sender: Sender, reference: Reference) -> Option<PermitNumber> {
    let here = decision.here();
    let number = match reference {
        Reference::Code(code) => {
            return here.issued_code(&sender.person.name, code)?.purpose.permit();
        }
        Reference::Permit(number) => number,
    };
    let holder = match here.permit(number) {
        Some(permit) => &permit.holder,
        None => &here.past(number)?.holder,
    };
    if *holder == sender.person.name || sender.person.controls(&decision.site.id) {
        return Some(number);
    }
    None
}

/// A report with no code is about the sender's own permit, unless the text is older than that.
fn permit_reported_on(decision: &Decision, sender: Sender) -> Option<PermitNumber> {
    let mut permits = decision.here().permits.iter();
    let own = permits.rfind(|permit| permit.is_out() && permit.holder == sender.person.name)?;
    if age::is_older_than(sender, own) {
        return None;
    }
    Some(own.number)
}

/// `permit` may be out, or may have ended. A repeat is told again once its alarm has been seen.
pub fn note_blocked(
    decision: &mut Decision,
    sender: Sender,
    permit: Option<PermitNumber>,
    reason: Option<&str>,
) {
    let name = &sender.person.name;
    let card = card_for(decision, name, permit, reason);
    let is_the_same = |known: &&Restriction| {
        known.by == *name && known.left_by == permit && known.reason == card.reason
    };
    let repeated = decision.here().restrictions.iter().find(is_the_same).map(|known| known.number);
    let card_number = match repeated {
        Some(number) => number,
        None => put_card_on(decision, card),
    };

    let text =
        age::with_age(decision, sender, alarm_text(decision, name, permit, reason, card_number));
    if repeated.is_some()
        && alarm::alarms_here(decision).any(|open| !open.acknowledged && open.text == text)
    {
        return;
    }
    let cause =
        alarm::unused_cause(decision, permit.map(Cause::Blocked), name, reason.unwrap_or_default());
    decision.tell_roles(&decision.site.informed.stop, Some(name), &text, true);
    alarm::raise(decision, cause, text);
    if let Some(number) = permit {
        release::reopen(decision, number);
    }
}

fn card_for(
    decision: &Decision,
    name: &PersonId,
    permit: Option<PermitNumber>,
    reason: Option<&str>,
) -> Restriction {
    let mut card = restriction::new_restriction(decision, name, reason.unwrap_or_default(), true);
    card.reason = match reason {
        Some(reason) => say::reported_blocked(reason),
        None => say::blocked_unexplained(),
    };
    card.left_by = permit;
    card.is_report = true;
    // It takes the place of this person's card that gave no reason.
    let mut cards = decision.here().restrictions.iter();
    if let Some(old) = cards.find(|old| old.by == *name && old.reason == say::blocked_unexplained())
    {
        card.number = old.number;
    }
    card
}

/// Gives the number of the card that the report stands under.
fn put_card_on(decision: &mut Decision, card: Restriction) -> u32 {
    let mut crews_cards =
        decision.here().restrictions.iter().filter(|known| known.is_crews_report());
    let Some(last_that_fits) = crews_cards.nth(MAX_CREWS_CARDS - 1) else {
        return restriction::restrict(decision, card);
    };
    let number = last_that_fits.number;
    setback::start_requests_over(decision, &say::new_restriction());
    number
}

fn alarm_text(
    decision: &Decision,
    name: &PersonId,
    permit: Option<PermitNumber>,
    reason: Option<&str>,
    card: u32,
) -> Phrase {
    let words = match reason {
        Some(reason) => Arg::from(reason),
        None => say::no_reason_given().into(),
    };
    if let Some(number) = permit
        && decision.here().past(number).is_some_and(|past| past.ran.is_some())
    {
        return say::alarm_blocked(number, name, words, card);
    }
    let state = permit.map(|number| describe::present_state(decision, number));
    say::alarm_blocked_report(name, words, card, state)
}
