//! Issuing and checking codes. A sender's number is only a claim; a code is the proof.

use jiff::SignedDuration;

use super::alarm;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::prompt::return_words;
use crate::rules::texts::{describe, prompt};
use crate::rules::{
    Arg, Cause, Change, Code, IssuedCode, Life, PermitNumber, Phase, Phrase, Purpose, Sender,
    Trust, say,
};
use crate::site::{PersonId, Wording};

const STRIKES_TO_KILL: u8 = 3;
/// Asking for fresh codes would otherwise give a forger guesses without end.
const MISSES_TO_LOCK: usize = 10;
const MISSES_COUNT_FOR: SignedDuration = SignedDuration::from_hours(1);

/// Gives someone a new code, and sends them the message that asks for it.
pub fn issue(decision: &mut Decision, person: &PersonId, purpose: Purpose) {
    let id = decision.state.last.issued_code + 1;
    let issued_code = IssuedCode {
        id,
        person: person.to_owned(),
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

/// Unlike any code in memory, so that a late text cannot answer a new question, and unlike any
/// unit's number, so that hiding codes hides nothing else.
fn fresh_code(decision: &Decision, issued_code: u64) -> Code {
    const ATTEMPTS: usize = 64;
    let units = || {
        decision.state.sites.values().flat_map(|site| {
            let on_record = site.units.iter().map(|unit| &unit.name);
            site.permits.iter().map(|permit| &permit.request.unit).chain(on_record)
        })
    };
    let is_taken =
        |code| decision.state.knows(code) || units().any(|unit| Code::parse(unit) == Some(code));
    let mut stream = blake3::Hasher::new_keyed(&decision.entropy)
        .update(&issued_code.to_le_bytes())
        .finalize_xof();
    let mut draw = || {
        let mut bytes = [0; 8];
        stream.fill(&mut bytes);
        Code::from_random(u64::from_le_bytes(bytes))
    };
    (0..ATTEMPTS).map(|_| draw()).find(|&code| !is_taken(code)).unwrap_or_else(draw)
}

pub fn send_prompt(decision: &mut Decision, issued_code: &IssuedCode) {
    let Some(prompt) = prompt::for_code(decision, issued_code) else { return };
    let own_permit = match issued_code.purpose {
        Purpose::Holding { permit } => decision.here().permit(permit).cloned(),
        _ => None,
    };
    let valid_while = decision.validity_of(issued_code);
    let urgent = matches!(issued_code.purpose, Purpose::Order { .. })
        || own_permit.as_ref().is_some_and(|permit| permit.phase == Phase::Revoking);
    decision.post(&issued_code.person, prompt, urgent, valid_while);
    // The items would not leave the permit's own text within one SMS.
    if let Some(permit) = own_permit.filter(|p| p.is_out() && !p.terms.return_items.is_empty()) {
        decision.post(
            &issued_code.person,
            return_words(&permit, issued_code.code),
            false,
            valid_while,
        );
    }
}

/// Sends a prompt again on request, unless wrong codes have killed it.
pub fn repeat_prompt(decision: &mut Decision, issued_code: &IssuedCode) -> Ruling {
    require(issued_code.life == Life::Live, || dead_code(issued_code))?;
    send_prompt(decision, issued_code);
    Ok(())
}

pub fn find_owed(decision: &Decision, person: &PersonId, purpose: &Purpose) -> Option<IssuedCode> {
    decision
        .here()
        .issued_codes
        .iter()
        .find(|t| t.person == person && t.purpose == *purpose)
        .cloned()
}

pub fn holders_code(decision: &Decision, permit: PermitNumber) -> Option<IssuedCode> {
    decision.here().issued_codes.iter().find(|t| t.purpose == Purpose::Holding { permit }).cloned()
}

/// The sender's live issued code with that code, if its purpose `fits` the command. A code that was
/// never theirs counts against each issued code that it might have been meant for.
pub fn redeem(
    decision: &mut Decision,
    sender: Sender,
    code: Code,
    fits: impl Fn(&Purpose) -> bool,
) -> Ruling<IssuedCode> {
    let name = &sender.person.name;
    let Some(issued_code) = decision.here().issued_code(name, code).cloned() else {
        let at_stake =
            decision.here().live_codes(name).filter(|t| fits(&t.purpose)).cloned().collect();
        return Err(count_miss(decision, name, at_stake));
    };
    match issued_code.life {
        Life::Live if fits(&issued_code.purpose) => Ok(issued_code),
        Life::Live => Err(not_as_asked(decision, &issued_code)),
        Life::Dead => Err(refusal(dead_code(&issued_code))),
        Life::Spent => Err(Refusal(spent_code(decision, &issued_code))),
    }
}

/// The answer was meant for this issued code, and had something else wrong.
pub fn not_as_asked(decision: &Decision, issued_code: &IssuedCode) -> Refusal {
    match issued_code.life {
        Life::Dead => refusal(dead_code(issued_code)),
        _ => Refusal(say::not_as_asked(prompt::expected_answer(decision, issued_code))),
    }
}

pub fn spent_code(decision: &Decision, issued_code: &IssuedCode) -> Phrase {
    match issued_code.purpose.permit() {
        Some(number) if decision.here().past(number).is_some() => {
            describe::present_state(decision, number)
        }
        number => say::code_spent(
            number.and_then(|n| decision.here().permit(n)).map(|p| describe::summary(decision, p)),
        ),
    }
}

fn count_miss(decision: &mut Decision, person: &PersonId, at_stake: Vec<IssuedCode>) -> Refusal {
    if at_stake.is_empty() {
        return refusal(say::no_such_code());
    }
    let struck = at_stake.iter().map(|issued_code| issued_code.id).collect();
    decision.emit(Change::WrongCode { person: person.to_owned(), struck });
    let killed: Vec<_> = at_stake.iter().filter(|t| t.strikes + 1 >= STRIKES_TO_KILL).collect();
    for issued_code in &killed {
        decision.emit(Change::CodeKilled { issued_code: issued_code.id });
    }
    if !killed.is_empty() || is_locked_out(decision, person) {
        let remedy = killed.iter().filter_map(|t| resendable(t)).map(say::then_resend);
        alarm::raise(
            decision,
            Cause::WrongCodes(person.to_owned()),
            say::alarm_wrong_codes(person, Arg::run(remedy)),
        );
    }
    refusal(killed.first().map_or_else(say::wrong_code, |issued_code| dead_code(issued_code)))
}

fn is_locked_out(decision: &Decision, person: &PersonId) -> bool {
    let misses = decision.here().misses.get(person).into_iter().flatten();
    misses.filter(|&&at| at + MISSES_COUNT_FOR > decision.now.steady).count() >= MISSES_TO_LOCK
}

/// To be passed before a command that would bring its sender a new code.
pub fn require_not_locked_out(decision: &Decision, sender: Sender) -> Ruling {
    require(
        sender.trust == Trust::Proven || !is_locked_out(decision, &sender.person.name),
        say::locked_out,
    )
}

/// Each item must be named, in any order, and nothing else.
pub fn names_all(items: &[Wording], given: &[u32]) -> bool {
    let mut given = given.to_vec();
    given.sort_unstable();
    given.into_iter().eq((1..).take(items.len()))
}

fn resendable(issued_code: &IssuedCode) -> Option<PermitNumber> {
    issued_code.purpose.permit().filter(|_| !matches!(issued_code.purpose, Purpose::Action { .. }))
}

fn dead_code(issued_code: &IssuedCode) -> Phrase {
    resendable(issued_code).map_or_else(say::code_dead_ask_again, say::code_dead)
}
