//! Issuing and checking codes. A sender's number is only a claim; a code is the proof.

use jiff::SignedDuration;

use super::alarm;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::{describe, prompt, return_texts};
use crate::rules::{
    Arg, Cause, Change, Code, IssuedCode, Life, Permit, PermitNumber, Phase, Phrase, Purpose,
    Reference, Sender, Trust, say,
};
use crate::site::{PersonId, UnitId, Wording};

const STRIKES_TO_KILL: u8 = 3;
/// Asking for fresh codes would otherwise give a forger guesses without end.
const MISSES_TO_LOCK: usize = 10;
const MISSES_COUNT_FOR: SignedDuration = SignedDuration::from_hours(1);
const DRAWS_FOR_A_FREE_CODE: usize = 64;

/// Gives someone a new code, and sends them the message that asks for it.
pub fn issue(decision: &mut Decision, person: &PersonId, purpose: Purpose) {
    let id = decision.state.last.issued_code + 1;
    let issued_code = IssuedCode {
        id,
        person: person.clone(),
        code: fresh_code(decision, id),
        purpose,
        issued: decision.now,
        life: Life::Live,
        strikes: 0,
        chased: 0,
    };
    decision.emit(Change::CodeIssued { issued_code: issued_code.clone() });
    send_prompt(decision, &issued_code);
}

fn fresh_code(decision: &Decision, id: u64) -> Code {
    let mut stream =
        blake3::Hasher::new_keyed(&decision.entropy).update(&id.to_le_bytes()).finalize_xof();
    let mut draw = || {
        let mut bytes = [0; 8];
        stream.fill(&mut bytes);
        Code::from_random(u64::from_le_bytes(bytes))
    };
    for _ in 0..DRAWS_FOR_A_FREE_CODE {
        let code = draw();
        if is_free(decision, code) {
            return code;
        }
    }
    draw()
}

/// A new code is unlike any in memory, so that a late text cannot answer a new question. It is also
/// unlike any unit's number, so that hiding codes hides nothing else.
fn is_free(decision: &Decision, code: Code) -> bool {
    let looks_like_it = |unit: &UnitId| Code::parse(unit) == Some(code);
    let is_a_units_number = decision.state.sites.values().any(|site| {
        site.permits.iter().any(|permit| looks_like_it(&permit.request.unit))
            || site.units.iter().any(|unit| looks_like_it(&unit.name))
    });
    !is_a_units_number && !decision.state.knows(code)
}

pub fn send_prompt(decision: &mut Decision, issued_code: &IssuedCode) {
    let Some(prompt) = prompt::for_code(decision, issued_code) else { return };
    let held = match issued_code.purpose {
        Purpose::Holding { permit } => decision.here().permit(permit),
        _ => None,
    };
    let is_urgent = matches!(issued_code.purpose, Purpose::Order { .. })
        || held.is_some_and(|permit| permit.phase == Phase::Revoking);
    // The items would not leave the permit's own text within one SMS, so they follow it.
    let items = match held {
        Some(permit) if permit.is_out() && !permit.terms.return_items.is_empty() => {
            Some(return_texts::return_words(permit, issued_code.code))
        }
        _ => None,
    };
    let valid_while = decision.validity_of(issued_code);
    decision.post(&issued_code.person, prompt, is_urgent, valid_while);
    if let Some(items) = items {
        decision.post(&issued_code.person, items, false, valid_while);
    }
}

/// Sends a prompt again on request, unless wrong codes have killed it.
pub fn repeat_prompt(decision: &mut Decision, issued_code: &IssuedCode) -> Ruling {
    require(issued_code.life == Life::Live, || dead_code(issued_code))?;
    send_prompt(decision, issued_code);
    Ok(())
}

/// Finds the code, live or dead, by which this person still owes this answer.
pub fn find_owed(decision: &Decision, person: &PersonId, purpose: &Purpose) -> Option<IssuedCode> {
    let mut owed = decision.here().issued_codes.iter();
    owed.find(|owed| owed.person == person && owed.purpose == *purpose).cloned()
}

pub fn holders_code(decision: &Decision, permit: PermitNumber) -> Option<IssuedCode> {
    let mut owed = decision.here().issued_codes.iter();
    owed.find(|owed| owed.purpose == Purpose::Holding { permit }).cloned()
}

/// A read-back, a return or a handover quotes its own permit's code, even at a terminal.
pub fn require_quoted(decision: &Decision, sender: Sender, reference: Reference) -> Ruling<Code> {
    match reference {
        Reference::Code(code) => Ok(code),
        Reference::Permit(number) => Err(quote_the_code(decision, sender, number)),
    }
}

/// Answers someone who gave a permit's number where its code is needed.
pub fn quote_the_code(decision: &Decision, sender: Sender, number: PermitNumber) -> Refusal {
    match find_owed(decision, &sender.person.name, &Purpose::Holding { permit: number }) {
        Some(issued_code) => not_as_asked(decision, &issued_code),
        None if decision.here().permit(number).is_some() => refusal(say::not_yours(number)),
        None => Refusal(describe::present_state(decision, number)),
    }
}

/// Gives the sender's live code, if its purpose `fits` the command. A code that was never theirs
/// counts against each of their own that it might have been meant for.
pub fn redeem(
    decision: &mut Decision,
    sender: Sender,
    code: Code,
    fits: impl Fn(&Purpose) -> bool,
) -> Ruling<IssuedCode> {
    let name = &sender.person.name;
    let Some(issued_code) = decision.here().issued_code(name, code).cloned() else {
        let at_stake = decision.here().live_codes(name).filter(|live| fits(&live.purpose));
        let at_stake: Vec<_> = at_stake.cloned().collect();
        return Err(count_miss(decision, name, &at_stake));
    };
    match issued_code.life {
        Life::Live if fits(&issued_code.purpose) => Ok(issued_code),
        Life::Live => Err(not_as_asked(decision, &issued_code)),
        Life::Dead => Err(refusal(dead_code(&issued_code))),
        Life::Spent => Err(Refusal(spent_code(decision, &issued_code))),
    }
}

/// Gives the permit that this is the sender's live holder's code for.
pub fn redeem_for_permit(decision: &mut Decision, sender: Sender, code: Code) -> Ruling<Permit> {
    let issued_code =
        redeem(decision, sender, code, |purpose| matches!(purpose, Purpose::Holding { .. }))?;
    decision.permit(issued_code.purpose.permit().unwrap_or_default())
}

/// Refuses an answer that was meant for this code, and had something else wrong.
pub fn not_as_asked(decision: &Decision, issued_code: &IssuedCode) -> Refusal {
    if issued_code.life == Life::Dead {
        return refusal(dead_code(issued_code));
    }
    Refusal(say::not_as_asked(prompt::expected_answer(decision, issued_code)))
}

fn spent_code(decision: &Decision, issued_code: &IssuedCode) -> Phrase {
    let Some(number) = issued_code.purpose.permit() else { return say::code_spent(None::<Arg>) };
    if decision.here().past(number).is_some() {
        return describe::present_state(decision, number);
    }
    let listed = decision.here().permit(number);
    say::code_spent(listed.map(|permit| describe::summary(decision, permit)))
}

fn count_miss(decision: &mut Decision, person: &PersonId, at_stake: &[IssuedCode]) -> Refusal {
    if at_stake.is_empty() {
        return refusal(say::no_such_code());
    }
    let struck = at_stake.iter().map(|issued_code| issued_code.id).collect();
    decision.emit(Change::WrongCode { person: person.clone(), struck });
    let killed: Vec<_> =
        at_stake.iter().filter(|struck| struck.strikes + 1 >= STRIKES_TO_KILL).collect();
    for issued_code in &killed {
        decision.emit(Change::CodeKilled { issued_code: issued_code.id });
    }
    if !killed.is_empty() || is_locked_out(decision, person) {
        let remedy = killed.iter().filter_map(|dead| permit_to_resend(dead)).map(say::then_resend);
        let text = say::alarm_wrong_codes(person, Arg::run(remedy));
        alarm::raise(decision, Cause::WrongCodes(person.clone()), text);
    }
    match killed.first() {
        Some(dead) => refusal(dead_code(dead)),
        None => refusal(say::wrong_code()),
    }
}

fn is_locked_out(decision: &Decision, person: &PersonId) -> bool {
    let misses = decision.here().misses.get(person).into_iter().flatten();
    misses.filter(|&&at| at + MISSES_COUNT_FOR > decision.now.steady).count() >= MISSES_TO_LOCK
}

/// Every command that would bring its sender a new code passes this first.
pub fn require_not_locked_out(decision: &Decision, sender: Sender) -> Ruling {
    if sender.trust == Trust::Proven {
        return Ok(());
    }
    require(!is_locked_out(decision, &sender.person.name), say::locked_out)
}

/// Each item must be named, in any order, and nothing else.
pub fn names_all(items: &[Wording], given: &[u32]) -> bool {
    let mut given = given.to_vec();
    given.sort_unstable();
    given.into_iter().eq((1..).take(items.len()))
}

/// `RESEND` renews a permit's codes. An action's code is renewed by giving the command again.
fn permit_to_resend(issued_code: &IssuedCode) -> Option<PermitNumber> {
    match &issued_code.purpose {
        Purpose::Action { .. } => None,
        purpose => purpose.permit(),
    }
}

fn dead_code(issued_code: &IssuedCode) -> Phrase {
    match permit_to_resend(issued_code) {
        Some(permit) => say::code_dead(permit),
        None => say::code_dead_ask_again(),
    }
}
