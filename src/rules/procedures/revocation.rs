//! `REVOKE` and `RESEND`.

use super::timers::ANSWER_WITHIN;
use super::{code, ending};
use crate::rules::decision::{Decision, Refusal, Ruling};
use crate::rules::texts::{describe, prompt};
use crate::rules::{
    Arg, Change, Ending, IssuedCode, Life, Permit, PermitNumber, Phrase, Purpose, Sender, say,
};

pub fn take_back(
    decision: &mut Decision,
    sender: Sender,
    number: PermitNumber,
    reason: String,
) -> Ruling {
    let (by, why) = (&sender.person.name, say::said_by(&sender.person.name, reason));
    // An offer or a request simply ends, since nobody can be on the line under it.
    if let Some(permit) = decision.here().permit(number).cloned()
        && !permit.is_out()
    {
        ending::end(decision, &permit, Ending::Cancelled, Some(sender), Some(why));
        return Ok(());
    }
    for permit in permits_to_revoke(decision, number)? {
        revoke(decision, &permit, why.clone());
        let sent = say::revocation_sent(permit.number, &permit.holder);
        let followed =
            (permit.number != number).then(|| say::same_unit_as(&permit.request.unit, number));
        decision.tell(by, say::verbatim(Arg::run([Some(sent), followed])));
    }
    Ok(())
}

/// A revocation is meant to stop a unit, so it follows the unit to whatever it runs under now.
fn permits_to_revoke(decision: &Decision, number: PermitNumber) -> Ruling<Vec<Permit>> {
    let here = decision.here();
    let permits = match (here.permit(number), here.past(number)) {
        (Some(permit), _) => here.permits_of(&permit.request.unit).cloned().collect(),
        (None, Some(past)) => describe::successors(decision, past),
        (None, None) => Vec::new(),
    };
    if permits.is_empty() {
        return Err(Refusal(describe::present_state(decision, number)));
    }
    Ok(permits)
}

pub fn revoke(decision: &mut Decision, permit: &Permit, reason: Phrase) {
    let due = decision.now.steady + ANSWER_WITHIN;
    decision.emit(Change::Revoked { permit: permit.number, reason, due });
    if let Ok(revoked) = decision.permit(permit.number) {
        tell_revoked(decision, &revoked);
    }
}

/// The order to stop goes out even where the code is dead, and stays true until the end.
pub fn tell_revoked(decision: &mut Decision, permit: &Permit) {
    let number = permit.number;
    let text = if let Some(issued_code) = code::holders_code(decision, number)
        && issued_code.life == Life::Live
        && let Some(with_code) = prompt::for_code(decision, &issued_code)
    {
        with_code
    } else {
        say::revoked_without_code(number, permit.revoked_for.clone())
    };
    decision.post(&permit.holder, text, true, decision.as_it_stands(number));
}

/// Lists what is still owed on a permit, by its holder or by those asked to confirm it.
fn owed_on(decision: &Decision, number: PermitNumber) -> Vec<IssuedCode> {
    decision.issued_codes(|owed| {
        owed.purpose.permit() == Some(number) && !matches!(owed.purpose, Purpose::Action { .. })
    })
}

/// Renewing a dead code gives a forger new guesses, so that needs a code of its own.
pub fn vet_resend(decision: &Decision, number: PermitNumber) -> Ruling<Option<Phrase>> {
    decision.permit(number)?;
    if owed_on(decision, number).iter().any(|owed| owed.life == Life::Dead) {
        return Ok(Some(say::would_renew(number)));
    }
    Ok(None)
}

/// A live code is kept, since the first text may yet arrive.
pub fn resend(decision: &mut Decision, sender: Sender, number: PermitNumber) {
    let owed = owed_on(decision, number);
    for issued_code in &owed {
        if issued_code.life == Life::Live {
            code::send_prompt(decision, issued_code);
        } else {
            decision.spend(issued_code);
            code::issue(decision, &issued_code.person, issued_code.purpose.clone());
        }
    }
    let mut people: Vec<_> = owed.iter().map(|issued_code| &issued_code.person).collect();
    people.dedup();
    decision.tell(&sender.person.name, say::resent(number, Arg::list(people)));
}
