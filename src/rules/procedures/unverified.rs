//! Links on which anyone can listen and forge, such as packet radio. They carry status, warnings
//! and requests. A read-back or a return is only put to the controller, who checks it by voice.

use super::{action, code, duty, giving_back, offer, order};
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::{
    Action, Arg, Change, Code, Command, IssuedCode, Life, Order, Permit, PermitNumber, Phrase,
    Purpose, Reference, Return, Sender, Trust, UnverifiedAnswer, say,
};
use crate::site::Person;

/// Takes a command that is not harmless from such a link.
pub fn overhear(decision: &mut Decision, sender: Sender, command: Command) -> Ruling {
    match command {
        Command::ReadBack { reference, place, numbers } => {
            let said = UnverifiedAnswer::ReadBack { place, numbers };
            put_to_controllers(decision, sender, reference, said)
        }
        Command::Back { reference, line } => {
            put_to_controllers(decision, sender, reference, UnverifiedAnswer::Back(line))
        }
        _ => {
            if let Some(Reference::Code(code)) = command.reference() {
                renew_overheard_code(decision, sender, code);
            }
            Err(refusal(say::not_on_this_link()))
        }
    }
}

/// Asks each controller in command to vouch for what was said.
fn put_to_controllers(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    said: UnverifiedAnswer,
) -> Ruling {
    let meant = match reference {
        Reference::Code(code) => renew_overheard_code(decision, sender, code),
        Reference::Permit(number) => code_meant(decision, sender, number, &said),
    };
    let Some(issued_code) = meant else { return Err(refusal(say::no_such_code())) };
    require(issued_code.purpose.is_holders(), say::no_such_code)?;
    let effect = vet_unverified(decision, &issued_code, &said)?;

    let permit = issued_code.purpose.permit().unwrap_or_default();
    let vouching = Action::Vouch { permit, issued_code: issued_code.id, said };
    let mut in_command: Vec<_> = decision.controllers().collect();
    in_command.retain(|person| duty::require_on_duty(decision, person).is_ok());
    for person in in_command {
        let controller = Sender::new(person, Trust::Proven);
        // A controller whose own number is locked out can still relay at a terminal.
        let _ = action::challenge(decision, controller, vouching.clone(), effect.clone());
    }
    decision.tell(&issued_code.person, say::put_to_controller(permit));
    Ok(())
}

/// A code that has been on the air is no longer a secret. This gives the one that replaces it, or
/// `None` where it was no live code of the sender's.
fn renew_overheard_code(decision: &mut Decision, sender: Sender, code: Code) -> Option<IssuedCode> {
    let name = &sender.person.name;
    let overheard = decision.here().live_codes(name).find(|it| it.code == code)?.clone();
    decision.spend(&overheard);
    code::issue(decision, name, overheard.purpose.clone());
    code::find_owed(decision, name, &overheard.purpose)
}

/// On such a link the permit's number stands in place of each of its codes.
fn code_meant(
    decision: &Decision,
    sender: Sender,
    number: PermitNumber,
    said: &UnverifiedAnswer,
) -> Option<IssuedCode> {
    let answers_an_order = matches!(said, UnverifiedAnswer::ReadBack { place: None, .. });
    let may_be_meant = |purpose: &Purpose| match *purpose {
        Purpose::Order { permit, .. } => permit == number && answers_an_order,
        Purpose::Holding { permit } => permit == number && !answers_an_order,
        _ => false,
    };
    let candidates =
        || decision.here().live_codes(&sender.person.name).filter(|it| may_be_meant(&it.purpose));
    // Of several orders, the oldest that the figures fit is meant, or else the oldest of all.
    for issued_code in candidates() {
        if vet_unverified(decision, issued_code, said).is_ok() {
            return Some(issued_code.clone());
        }
    }
    candidates().next().cloned()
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
            if *place == permit.request.to && code::names_all(&terms.read_back_items, numbers) =>
        {
            say::heard_read_back()
        }
        (Purpose::Holding { .. }, UnverifiedAnswer::Back(Return::Clear { items, at }))
            if code::names_all(&terms.return_items, items) =>
        {
            match at {
                Some(place) => say::heard_clear_at(place),
                None => say::heard_clear(),
            }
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
            let restriction = decision.here().restriction(number);
            say::heard_warning(restriction.map(|restriction| restriction.reason.clone()))
        }
        Order::Danger(_) => say::heard_danger(),
        Order::Stand => say::heard_stand(),
        Order::StopReport => {
            let items = permit.terms.stop_report.iter().flat_map(|(_, items)| items.clone());
            say::heard_stop_report(Arg::list(items))
        }
    }
}

/// Carries out what was overheard as the holder's own word, now that a controller has checked it.
pub fn vouch(
    decision: &mut Decision,
    controller: Sender,
    permit: PermitNumber,
    issued_code: u64,
    said: UnverifiedAnswer,
) -> Ruling {
    let Some((person, code)) = speaker_and_code(decision, issued_code) else {
        return Err(refusal(say::heard_too_late(describe::present_state(decision, permit))));
    };
    let by = &controller.person.name;
    let sender = Sender { relayed_by: Some(by), ..Sender::new(person, Trust::Proven) };
    let reference = Reference::Code(code);
    let ruling = match said {
        UnverifiedAnswer::ReadBack { place, numbers } => {
            offer::read_back(decision, sender, reference, place.as_ref(), &numbers)
        }
        UnverifiedAnswer::Back(line) => giving_back::give_back(decision, sender, reference, line),
    };
    if let Err(Refusal(why)) = ruling {
        decision.tell(&person.name, why.clone());
        return Err(refusal(say::heard_in_vain(&person.name, why.without_codes())));
    }
    decision.emit(Change::Vouched { permit, by: by.clone() });
    decision.tell(by, describe::present_state(decision, permit));
    Ok(())
}

/// The result is `None` where the code is no longer live, or its owner no longer listed.
fn speaker_and_code<'a>(decision: &Decision<'a>, id: u64) -> Option<(&'a Person, Code)> {
    let issued_codes = &decision.here().issued_codes;
    let issued_code = issued_codes.iter().find(|it| it.id == id && it.life == Life::Live)?;
    let speaker = decision.railway.people.named(&issued_code.person)?;
    Some((speaker, issued_code.code))
}
