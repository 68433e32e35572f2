//! `BACK`: the holder gives the line back, clear or blocked. Neither is a default.

use super::{age, blocked, code, duty, ending, securing};
use crate::rules::decision::{Decision, Refusal, Ruling, require};
use crate::rules::texts::{describe, ending_texts, return_texts};

use crate::rules::units::{correction, lookup};
use crate::rules::{
    Arg, Code, Ending, Past, Permit, PermitNumber, Purpose, Reference, Return, Sender, Stand,
    Trust, say,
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
    let permit = code::redeem_for_permit(decision, sender, code)?;
    require(permit.is_out(), || say::never_read_back(permit.number, code))?;
    close_out(decision, sender, &permit, line, code.into())
}

/// The holder of a paper permit may never have got its code, so at a terminal its number will do.
fn give_paper_back(
    decision: &mut Decision,
    sender: Sender,
    number: PermitNumber,
    line: Return,
) -> Ruling {
    let permit = match decision.here().permit(number) {
        Some(permit) if permit.ties.paper && sender.trust == Trust::Proven => permit.clone(),
        _ => return Err(code::quote_the_code(decision, sender, number)),
    };
    if permit.holder != sender.person.name {
        duty::require_command(decision, sender)?;
    }
    close_out(decision, sender, &permit, line, number.into())
}

/// `quoted` is the code or the number that the sender gave.
fn close_out(
    decision: &mut Decision,
    sender: Sender,
    permit: &Permit,
    line: Return,
    quoted: Arg,
) -> Ruling {
    match line {
        Return::Clear { items, at } => {
            let lacks_place =
                at.is_none() && permit.terms.return_needs_place && !permit.is_cut_short();
            if lacks_place || !code::names_all(&permit.terms.return_items, &items) {
                return Err(Refusal(say::not_as_asked(return_texts::return_words(permit, quoted))));
            }
            securing::require_secured(decision, permit)?;
            let at = if is_overtaken_by_stop(sender, permit) { None } else { at.as_ref() };
            ending::end_at(decision, permit, Ending::Clear, Some(sender), None, at);
        }
        // This is taken even with wagons unsecured, since that is just what it must be able to say.
        Return::Blocked { reason } => {
            ending::end(decision, permit, Ending::Blocked, Some(sender), None);
            blocked::note_blocked(decision, sender, Some(permit.number), Some(&reason));
        }
    }
    Ok(())
}

/// A stop report that has overtaken this text is the later word on the unit.
fn is_overtaken_by_stop(sender: Sender, permit: &Permit) -> bool {
    matches!(permit.stand, Some(Stand::Stopped { .. }))
        && permit.halted_at.is_some_and(|stop| age::was_sent_before(sender, stop))
}

/// Finds the permit that this was the sender's holder's code for, if it has ended.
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
            if past.ending == Ending::Clear
                && let Some(unit) = lookup::unit_left_by(decision, past.number)
            {
                correction::unplace_and_warn(decision, &unit.name.clone(), past);
            }
            blocked::note_blocked(decision, sender, Some(past.number), Some(&reason));
        }
    }
    let (name, state) = (&sender.person.name, describe::present_state(decision, past.number));
    decision.tell(name, ending_texts::ending_for(decision, name, past, state));
    Ok(())
}
