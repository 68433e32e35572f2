//! `REVOKE` and `RESEND`.

use super::timers::ANSWER_WITHIN;
use super::{code, ending};
use crate::rules::decision::{Decision, Refusal, Ruling};
use crate::rules::texts::{describe, prompt};
use crate::rules::{
    Arg, Change, Ending, IssuedCode, Life, Permit, PermitNumber, Phrase, Purpose, Sender, say,
};

/// An offer or a request that is revoked simply ends, since nobody can be on the line under it.
pub fn take_back(
    decision: &mut Decision,
    sender: Sender,
    number: PermitNumber,
    reason: String,
) -> Ruling {
    let (by, why) = (&sender.person.name, say::said_by(&sender.person.name, reason));
    if let Some(permit) = decision.here().permit(number).filter(|permit| !permit.is_out()).cloned()
    {
        ending::end(decision, &permit, Ending::Cancelled, Some(sender), Some(why));
        return Ok(());
    }
    for permit in permits_to_revoke(decision, number)? {
        revoke(decision, &permit, why.clone());
        let followed =
            (permit.number != number).then(|| say::same_unit_as(&permit.request.unit, number));
        decision.tell(
            by,
            say::verbatim(Arg::run([
                Some(say::revocation_sent(permit.number, &permit.holder)),
                followed,
            ])),
        );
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
    let number = permit.number;
    decision.emit(Change::Revoked {
        permit: number,
        reason,
        due: decision.now.steady + ANSWER_WITHIN,
    });
    if let Ok(revoked) = decision.permit(number) {
        tell_revoked(decision, &revoked);
    }
}

/// The order to stop goes out even where the code is dead, and stays true until the end.
pub fn tell_revoked(decision: &mut Decision, permit: &Permit) {
    let number = permit.number;
    let issued_code =
        code::holders_code(decision, number).filter(|issued_code| issued_code.life == Life::Live);
    let with_code = issued_code.and_then(|issued_code| prompt::for_code(decision, &issued_code));
    let text =
        with_code.unwrap_or_else(|| say::revoked_without_code(number, permit.revoked_for.clone()));
    decision.post(&permit.holder, text, true, decision.as_it_stands(number));
}

/// What is still owed on a permit, by its holder or by those asked to confirm it.
pub fn owed_on(decision: &Decision, number: PermitNumber) -> Vec<IssuedCode> {
    let owed = decision.here().issued_codes.iter().filter(|issued_code| {
        issued_code.purpose.permit() == Some(number)
            && !matches!(issued_code.purpose, Purpose::Action { .. })
    });
    owed.cloned().collect()
}

/// A live code is kept, since the first text may yet arrive.
pub fn resend(decision: &mut Decision, sender: Sender, number: PermitNumber) {
    let owed = owed_on(decision, number);
    for issued_code in &owed {
        if issued_code.life == Life::Live {
            code::send_prompt(decision, issued_code);
        } else {
            decision.emit(Change::CodeSpent { issued_code: issued_code.id });
            code::issue(decision, &issued_code.person, issued_code.purpose.clone());
        }
    }
    let mut people: Vec<_> = owed.iter().map(|issued_code| &issued_code.person).collect();
    people.dedup();
    decision.tell(&sender.person.name, say::resent(number, Arg::list(people)));
}
