//! `BACK`: the holder gives the line back, clear or blocked. Neither is a default.

use super::age::was_sent_before;
use super::code::names_all;
use super::{blocked, code, duty, ending, offer, securing};
use crate::rules::decision::{Decision, Refusal, Ruling, require};
use crate::rules::texts::describe;
use crate::rules::texts::prompt::return_words;
use crate::rules::units::record::Writer;
use crate::rules::units::{arrival, correction};
use crate::rules::{
    Code, Ending, Past, Permit, PermitNumber, Purpose, Reference, Return, Sender, Stand, Trust, say,
};

pub fn give_back(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    line: Return,
) -> Ruling {
    let code = match reference {
        Reference::Code(code) => code,
        Reference::Permit(number) => return give_paper_back(decision, sender, number, line),
    };
    if let Some(past) = already_ended(decision, sender, code) {
        return give_back_again(decision, sender, code, &past, line);
    }
    let issued_code =
        code::redeem(decision, sender, code, |purpose| matches!(purpose, Purpose::Holding { .. }))?;
    let permit = decision.permit(issued_code.purpose.permit().unwrap_or_default())?;
    require(permit.is_out(), || say::never_read_back(permit.number, code))?;
    let not_as_asked = Refusal(say::not_as_asked(return_words(&permit, code)));
    close_out(decision, sender, &permit, line, not_as_asked)
}

/// The holder of a paper permit may never have got its code.
fn give_paper_back(
    decision: &mut Decision,
    sender: Sender,
    number: PermitNumber,
    line: Return,
) -> Ruling {
    let paper = decision
        .here()
        .permit(number)
        .filter(|permit| permit.ties.paper && sender.trust == Trust::Proven);
    let Some(permit) = paper.cloned() else {
        return Err(offer::quote_the_code(decision, sender, number));
    };
    if permit.holder != sender.person.name {
        duty::require_command(decision, sender)?;
    }
    let not_as_asked = Refusal(say::not_as_asked(return_words(&permit, number)));
    close_out(decision, sender, &permit, line, not_as_asked)
}

/// `BLOCKED` is taken even with wagons unsecured, since that is just what it must be able to say.
fn close_out(
    decision: &mut Decision,
    sender: Sender,
    permit: &Permit,
    line: Return,
    not_as_asked: Refusal,
) -> Ruling {
    match line {
        Return::Clear { items, at } => {
            let lacks_place =
                at.is_none() && permit.terms.return_needs_place && !permit.is_cut_short();
            if lacks_place || !names_all(&permit.terms.return_items, &items) {
                return Err(not_as_asked);
            }
            securing::require_secured(decision, permit)?;
            // A stop report that has overtaken this text is the later word on the unit.
            let is_overtaken = matches!(permit.stand, Some(Stand::Stopped { .. }))
                && permit.halted_at.is_some_and(|stop| was_sent_before(sender, stop));
            let at = at.filter(|_| !is_overtaken);
            ending::end_at(decision, permit, Ending::Clear, Some(sender), None, at.as_ref());
        }
        Return::Blocked { reason } => {
            ending::end(decision, permit, Ending::Blocked, Some(sender), None);
            blocked::note_blocked(decision, sender, Some(permit.number), Some(&reason));
        }
    }
    Ok(())
}

pub fn already_ended(decision: &Decision, sender: Sender, code: Code) -> Option<Past> {
    match decision.here().issued_code(&sender.person.name, code)?.purpose {
        Purpose::Holding { permit } => decision.here().past(permit).cloned(),
        _ => None,
    }
}

/// A repeat changes nothing. Another place, or word that the line is blocked after all, does.
fn give_back_again(
    decision: &mut Decision,
    sender: Sender,
    code: Code,
    past: &Past,
    line: Return,
) -> Ruling {
    match line {
        Return::Clear { at: Some(place), .. } => {
            return correction::correct_place(decision, sender, code, past, &place);
        }
        Return::Clear { at: None, .. } => {}
        Return::Blocked { reason } => {
            // It takes back a `CLEAR`, and with it the word that the unit has arrived.
            let unit =
                arrival::left_by(decision, past.number).filter(|_| past.ending == Ending::Clear);
            if let Some(name) = unit.map(|unit| unit.name.clone()) {
                let before = correction::encounters_of_holders(decision);
                arrival::unplace(decision, &name, past.reach.clone(), Writer::Return(past.number));
                correction::warn_holders_of(decision, &name, &before);
            }
            blocked::note_blocked(decision, sender, Some(past.number), Some(&reason))
        }
    }
    let name = &sender.person.name;
    decision.tell(
        name,
        arrival::ending_for(decision, name, past, describe::present_state(decision, past.number)),
    );
    Ok(())
}
