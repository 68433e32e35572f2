//! Links on which anyone can listen and forge, such as packet radio. They carry status, warnings and
//! requests. A read-back or a return is only put to the controller, who checks it by voice.

use super::code::names_all;
use super::{action, code, duty, giving_back, offer, order};
use crate::rules::decision::{Decision, Refusal, Ruling, refusal};
use crate::rules::texts::describe;
use crate::rules::{
    Action, Arg, Change, Command, IssuedCode, Life, Order, Permit, PermitNumber, Phrase, Purpose,
    Reference, Return, Sender, Trust, UnverifiedAnswer, say,
};

pub fn overhear(decision: &mut Decision, sender: Sender, command: Command) -> Ruling {
    let (reference, said) = match command {
        Command::ReadBack { reference, place, numbers } => {
            (reference, UnverifiedAnswer::ReadBack { place, numbers })
        }
        Command::Back { reference, line } => (reference, UnverifiedAnswer::Back(line)),
        _ => {
            command.reference().map(|reference| renew_if_overheard(decision, sender, reference));
            return Err(refusal(say::not_on_this_link()));
        }
    };
    let issued_code = renew_if_overheard(decision, sender, reference)
        .or_else(|| code_meant(decision, sender, reference, &said));
    let issued_code = issued_code
        .filter(|issued_code| issued_code.purpose.is_holders())
        .ok_or_else(|| refusal(say::no_such_code()))?;
    let effect = vet_unverified(decision, &issued_code, &said)?;
    let permit = issued_code.purpose.permit().unwrap_or_default();
    let action = Action::Vouch { permit, issued_code: issued_code.id, said };
    for person in decision
        .controllers()
        .filter(|person| duty::require_on_duty(decision, person).is_ok())
        .collect::<Vec<_>>()
    {
        // A controller whose own number is locked out can still relay at a terminal.
        let _ = action::challenge(
            decision,
            Sender::new(person, Trust::Proven),
            action.clone(),
            effect.clone(),
        );
    }
    decision.tell(&issued_code.person, say::put_to_controller(permit));
    Ok(())
}

/// A code that has been on the air is no longer a secret. Gives the issued code that replaces it.
fn renew_if_overheard(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
) -> Option<IssuedCode> {
    let Reference::Code(code) = reference else { return None };
    let known = decision
        .here()
        .live_codes(&sender.person.name)
        .find(|issued_code| issued_code.code == code)?
        .clone();
    decision.emit(Change::CodeSpent { issued_code: known.id });
    code::issue(decision, &known.person, known.purpose.clone());
    code::find_owed(decision, &known.person, &known.purpose)
}

/// On such a link the permit's number stands in place of each of its codes.
fn code_meant(
    decision: &Decision,
    sender: Sender,
    reference: Reference,
    said: &UnverifiedAnswer,
) -> Option<IssuedCode> {
    let Reference::Permit(number) = reference else { return None };
    let wants_order = matches!(said, UnverifiedAnswer::ReadBack { place: None, .. });
    let own = decision.here().live_codes(&sender.person.name).filter(|t| {
        t.purpose.permit() == Some(number)
            && t.purpose.is_holders()
            && matches!(t.purpose, Purpose::Order { .. }) == wants_order
    });
    // Of several orders, the oldest that the figures fit.
    own.min_by_key(|issued_code| vet_unverified(decision, issued_code, said).is_err()).cloned()
}

/// Spares the controller what is plainly wrong. The real checks come when it is carried out.
fn vet_unverified(
    decision: &Decision,
    issued_code: &IssuedCode,
    said: &UnverifiedAnswer,
) -> Ruling<Phrase> {
    let permit = decision.permit(issued_code.purpose.permit().unwrap_or_default())?;
    let terms = &permit.terms;
    let what = match (&issued_code.purpose, said) {
        (Purpose::Order { order, .. }, UnverifiedAnswer::ReadBack { place: None, numbers })
            if order::answers(decision, &permit, *order, numbers) =>
        {
            heard_order(decision, &permit, *order)
        }
        (Purpose::Holding { .. }, UnverifiedAnswer::ReadBack { place: Some(place), numbers })
            if *place == permit.request.to && names_all(&terms.read_back_items, numbers) =>
        {
            say::heard_read_back()
        }
        (Purpose::Holding { .. }, UnverifiedAnswer::Back(Return::Clear { items, at }))
            if names_all(&terms.return_items, items) =>
        {
            at.as_ref().map_or_else(say::heard_clear, say::heard_clear_at)
        }
        (Purpose::Holding { .. }, UnverifiedAnswer::Back(Return::Blocked { reason })) => {
            say::heard_blocked(reason)
        }
        _ => return Err(code::not_as_asked(decision, issued_code)),
    };
    Ok(say::would_vouch(&issued_code.person, what, describe::summary(decision, &permit)))
}

/// The controller must know which order it is, or a warning's read-back could pass for that
/// of "do not move".
fn heard_order(decision: &Decision, permit: &Permit, order: Order) -> Phrase {
    match order {
        Order::Restriction(number) => {
            let reason = decision.here().restriction(number).map(|r| r.reason.clone());
            say::heard_warning(reason)
        }
        Order::Danger(_) => say::heard_danger(),
        Order::Stand => say::heard_stand(),
        Order::StopReport => {
            let items = permit.terms.stop_report.iter().flat_map(|(_, items)| items.clone());
            say::heard_stop_report(Arg::list(items))
        }
    }
}

pub fn vouch(
    decision: &mut Decision,
    controller: Sender,
    permit: PermitNumber,
    id: u64,
    said: UnverifiedAnswer,
) -> Ruling {
    let issued_code = decision
        .here()
        .issued_codes
        .iter()
        .find(|issued_code| issued_code.id == id && issued_code.life == Life::Live)
        .cloned();
    let speaker = issued_code.and_then(|issued_code| {
        Some((decision.railway.people.named(&issued_code.person)?, issued_code))
    });
    let (person, issued_code) = speaker
        .ok_or_else(|| refusal(say::heard_too_late(describe::present_state(decision, permit))))?;
    let by = &controller.person.name;
    let sender = Sender { relayed_by: Some(by), ..Sender::new(person, Trust::Proven) };
    let reference = Reference::Code(issued_code.code);
    let done = match said {
        UnverifiedAnswer::ReadBack { place, numbers } => {
            offer::read_back(decision, sender, reference, place.as_ref(), &numbers)
        }
        UnverifiedAnswer::Back(line) => giving_back::give_back(decision, sender, reference, line),
    };
    if let Err(Refusal(why)) = done {
        decision.tell(&person.name, why.clone());
        return Err(refusal(say::heard_in_vain(&person.name, Arg::from(why).without_codes())));
    }
    decision.emit(Change::Vouched { permit, by: by.clone() });
    decision.tell(by, describe::present_state(decision, permit));
    Ok(())
}
