//! Issuing and checking codes. A sender's number is only a claim; a code is the proof.

use jiff::SignedDuration;

use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::prompt::return_words;
use crate::rules::{
    Arg, Cause, Change, Code, IssuedCode, Life, PermitNumber, Phase, Phrase, Purpose, Sender,
    Trust, say,
};
use crate::site::{PersonId, Wording};

const STRIKES_TO_KILL: u8 = 3;
/// Asking for fresh codes would otherwise give a forger guesses without end.
const MISSES_TO_LOCK: usize = 10;
const MISSES_COUNT_FOR: SignedDuration = SignedDuration::from_hours(1);

impl Decision<'_> {
    /// Gives someone a new code, and sends them the message that asks for it.
    pub(super) fn issue(&mut self, person: &PersonId, purpose: Purpose) {
        let id = self.state.last.issued_code + 1;
        let issued_code = IssuedCode {
            id,
            person: person.to_owned(),
            code: self.fresh_code(id),
            purpose,
            issued: self.now,
            life: Life::Live,
            strikes: 0,
            chased: 0,
        };
        self.emit(Change::CodeIssued { issued_code: issued_code.clone() });
        self.send_prompt(&issued_code);
    }

    /// Unlike any code in memory, so that a late text cannot answer a new question, and unlike any
    /// unit's number, so that hiding codes hides nothing else.
    fn fresh_code(&self, issued_code: u64) -> Code {
        const ATTEMPTS: usize = 64;
        let units = || {
            self.state.sites.values().flat_map(|site| {
                let on_record = site.units.iter().map(|unit| &unit.name);
                site.permits.iter().map(|permit| &permit.request.unit).chain(on_record)
            })
        };
        let is_taken =
            |code| self.state.knows(code) || units().any(|unit| Code::parse(unit) == Some(code));
        let mut stream = blake3::Hasher::new_keyed(&self.entropy)
            .update(&issued_code.to_le_bytes())
            .finalize_xof();
        let mut draw = || {
            let mut bytes = [0; 8];
            stream.fill(&mut bytes);
            Code::from_random(u64::from_le_bytes(bytes))
        };
        (0..ATTEMPTS).map(|_| draw()).find(|&code| !is_taken(code)).unwrap_or_else(draw)
    }

    pub(super) fn send_prompt(&mut self, issued_code: &IssuedCode) {
        let Some(prompt) = self.prompt(issued_code) else { return };
        let own_permit = match issued_code.purpose {
            Purpose::Holding { permit } => self.here().permit(permit).cloned(),
            _ => None,
        };
        let valid_while = self.validity_of(issued_code);
        let urgent = matches!(issued_code.purpose, Purpose::Order { .. })
            || own_permit.as_ref().is_some_and(|permit| permit.phase == Phase::Revoking);
        self.post(&issued_code.person, prompt, urgent, valid_while);
        // The items would not leave the permit's own text within one SMS.
        if let Some(permit) = own_permit.filter(|p| p.is_out() && !p.terms.return_items.is_empty())
        {
            self.post(
                &issued_code.person,
                return_words(&permit, issued_code.code),
                false,
                valid_while,
            );
        }
    }

    /// Sends a prompt again on request, unless wrong codes have killed it.
    pub(super) fn repeat_prompt(&mut self, issued_code: &IssuedCode) -> Ruling {
        require(issued_code.life == Life::Live, || dead_code(issued_code))?;
        self.send_prompt(issued_code);
        Ok(())
    }

    pub(super) fn owed(&self, person: &PersonId, purpose: &Purpose) -> Option<IssuedCode> {
        self.here()
            .issued_codes
            .iter()
            .find(|t| t.person == person && t.purpose == *purpose)
            .cloned()
    }

    pub(super) fn holders_code(&self, permit: PermitNumber) -> Option<IssuedCode> {
        self.here().issued_codes.iter().find(|t| t.purpose == Purpose::Holding { permit }).cloned()
    }

    /// The sender's live issued code with that code, if its purpose `fits` the command. A code that was
    /// never theirs counts against each issued code that it might have been meant for.
    pub(super) fn redeem(
        &mut self,
        sender: Sender,
        code: Code,
        fits: impl Fn(&Purpose) -> bool,
    ) -> Ruling<IssuedCode> {
        let name = &sender.person.name;
        let Some(issued_code) = self.here().issued_code(name, code).cloned() else {
            let at_stake =
                self.here().live_codes(name).filter(|t| fits(&t.purpose)).cloned().collect();
            return Err(self.count_miss(name, at_stake));
        };
        match issued_code.life {
            Life::Live if fits(&issued_code.purpose) => Ok(issued_code),
            Life::Live => Err(self.not_as_asked(&issued_code)),
            Life::Dead => Err(refusal(dead_code(&issued_code))),
            Life::Spent => Err(Refusal(self.spent_code(&issued_code))),
        }
    }

    /// The answer was meant for this issued code, and had something else wrong.
    pub(super) fn not_as_asked(&self, issued_code: &IssuedCode) -> Refusal {
        match issued_code.life {
            Life::Dead => refusal(dead_code(issued_code)),
            _ => Refusal(say::not_as_asked(self.expected(issued_code))),
        }
    }

    pub(super) fn spent_code(&self, issued_code: &IssuedCode) -> Phrase {
        match issued_code.purpose.permit() {
            Some(number) if self.here().past(number).is_some() => self.present_state(number),
            number => {
                say::code_spent(number.and_then(|n| self.here().permit(n)).map(|p| self.summary(p)))
            }
        }
    }

    fn count_miss(&mut self, person: &PersonId, at_stake: Vec<IssuedCode>) -> Refusal {
        if at_stake.is_empty() {
            return refusal(say::no_such_code());
        }
        let struck = at_stake.iter().map(|issued_code| issued_code.id).collect();
        self.emit(Change::WrongCode { person: person.to_owned(), struck });
        let killed: Vec<_> = at_stake.iter().filter(|t| t.strikes + 1 >= STRIKES_TO_KILL).collect();
        for issued_code in &killed {
            self.emit(Change::CodeKilled { issued_code: issued_code.id });
        }
        if !killed.is_empty() || self.is_locked_out(person) {
            let remedy = killed.iter().filter_map(|t| resendable(t)).map(say::then_resend);
            self.raise(
                Cause::WrongCodes(person.to_owned()),
                say::alarm_wrong_codes(person, Arg::run(remedy)),
            );
        }
        refusal(killed.first().map_or_else(say::wrong_code, |issued_code| dead_code(issued_code)))
    }

    fn is_locked_out(&self, person: &PersonId) -> bool {
        let misses = self.here().misses.get(person).into_iter().flatten();
        misses.filter(|&&at| at + MISSES_COUNT_FOR > self.now.steady).count() >= MISSES_TO_LOCK
    }

    /// To be passed before a command that would bring its sender a new code.
    pub(super) fn require_not_locked_out(&self, sender: Sender) -> Ruling {
        require(
            sender.trust == Trust::Proven || !self.is_locked_out(&sender.person.name),
            say::locked_out,
        )
    }
}

/// Each item must be named, in any order, and nothing else.
pub(super) fn names_all(items: &[Wording], given: &[u32]) -> bool {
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
