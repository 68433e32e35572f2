//! Issuing and checking codes. A sender's number is only a claim; a code is the proof.

use jiff::SignedDuration;

use crate::rules::prompt::return_words;
use crate::rules::turn::{Refusal, Ruling, Turn, refusal, require};
use crate::rules::{
    Arg, Cause, Change, Code, Life, PermitNumber, Phase, Phrase, Purpose, Sender, Ticket, Trust,
    say,
};
use crate::site::Wording;

const STRIKES_TO_KILL: u8 = 3;
/// Asking for fresh codes would otherwise give a forger guesses without end.
const MISSES_TO_LOCK: usize = 10;
const MISSES_COUNT_FOR: SignedDuration = SignedDuration::from_hours(1);

impl Turn<'_> {
    /// Gives someone a new code, and sends them the message that asks for it.
    pub(super) fn issue(&mut self, person: &str, purpose: Purpose) {
        let id = self.state.last.ticket + 1;
        let ticket = Ticket {
            id,
            person: person.to_owned(),
            code: self.fresh_code(id),
            purpose,
            issued: self.now,
            life: Life::Live,
            strikes: 0,
            chased: 0,
        };
        self.emit(Change::CodeIssued { ticket: ticket.clone() });
        self.send_prompt(&ticket);
    }

    /// Unlike any code in memory, so that a late text cannot answer a new question, and unlike any
    /// unit's number, so that hiding codes hides nothing else.
    fn fresh_code(&self, ticket: u64) -> Code {
        const ATTEMPTS: usize = 64;
        let units = || {
            self.state.sites.values().flat_map(|site| {
                let on_record = site.units.iter().map(|unit| &unit.name);
                site.permits.iter().map(|permit| &permit.request.unit).chain(on_record)
            })
        };
        let is_taken =
            |code| self.state.knows(code) || units().any(|unit| Code::parse(unit) == Some(code));
        let mut stream =
            blake3::Hasher::new_keyed(&self.entropy).update(&ticket.to_le_bytes()).finalize_xof();
        let mut draw = || {
            let mut bytes = [0; 8];
            stream.fill(&mut bytes);
            Code::from_random(u64::from_le_bytes(bytes))
        };
        (0..ATTEMPTS).map(|_| draw()).find(|&code| !is_taken(code)).unwrap_or_else(draw)
    }

    pub(super) fn send_prompt(&mut self, ticket: &Ticket) {
        let Some(prompt) = self.prompt(ticket) else { return };
        let own_permit = match ticket.purpose {
            Purpose::Holding { permit } => self.here().permit(permit).cloned(),
            _ => None,
        };
        let claim = self.claim_of(ticket);
        let urgent = matches!(ticket.purpose, Purpose::Order { .. })
            || own_permit.as_ref().is_some_and(|permit| permit.phase == Phase::Revoking);
        self.post(&ticket.person, prompt, urgent, claim);
        // The items would not leave the permit's own text within one SMS.
        if let Some(permit) = own_permit.filter(|p| p.is_out() && !p.terms.return_items.is_empty())
        {
            self.post(&ticket.person, return_words(&permit, ticket.code), false, claim);
        }
    }

    /// Sends a prompt again on request, unless wrong codes have killed it.
    pub(super) fn repeat_prompt(&mut self, ticket: &Ticket) -> Ruling {
        require(ticket.life == Life::Live, || dead_code(ticket))?;
        self.send_prompt(ticket);
        Ok(())
    }

    pub(super) fn owed(&self, person: &str, purpose: &Purpose) -> Option<Ticket> {
        self.here().tickets.iter().find(|t| t.person == person && t.purpose == *purpose).cloned()
    }

    pub(super) fn holders_ticket(&self, permit: PermitNumber) -> Option<Ticket> {
        self.here().tickets.iter().find(|t| t.purpose == Purpose::Holding { permit }).cloned()
    }

    /// The sender's live ticket with that code, if its purpose `fits` the command. A code that was
    /// never theirs counts against each ticket that it might have been meant for.
    pub(super) fn redeem(
        &mut self,
        sender: Sender,
        code: Code,
        fits: impl Fn(&Purpose) -> bool,
    ) -> Ruling<Ticket> {
        let name = &sender.person.name;
        let Some(ticket) = self.here().ticket(name, code).cloned() else {
            let at_stake =
                self.here().live_tickets(name).filter(|t| fits(&t.purpose)).cloned().collect();
            return Err(self.count_miss(name, at_stake));
        };
        match ticket.life {
            Life::Live if fits(&ticket.purpose) => Ok(ticket),
            Life::Live => Err(self.not_as_asked(&ticket)),
            Life::Dead => Err(refusal(dead_code(&ticket))),
            Life::Spent => Err(Refusal(self.spent_code(&ticket))),
        }
    }

    /// The answer was meant for this ticket, and had something else wrong.
    pub(super) fn not_as_asked(&self, ticket: &Ticket) -> Refusal {
        match ticket.life {
            Life::Dead => refusal(dead_code(ticket)),
            _ => Refusal(say::not_as_asked(self.expected(ticket))),
        }
    }

    pub(super) fn spent_code(&self, ticket: &Ticket) -> Phrase {
        match ticket.purpose.permit() {
            Some(number) if self.here().past(number).is_some() => self.present_state(number),
            number => {
                say::code_spent(number.and_then(|n| self.here().permit(n)).map(|p| self.summary(p)))
            }
        }
    }

    fn count_miss(&mut self, person: &str, at_stake: Vec<Ticket>) -> Refusal {
        if at_stake.is_empty() {
            return refusal(say::no_such_code());
        }
        let struck = at_stake.iter().map(|ticket| ticket.id).collect();
        self.emit(Change::WrongCode { person: person.to_owned(), struck });
        let killed: Vec<_> = at_stake.iter().filter(|t| t.strikes + 1 >= STRIKES_TO_KILL).collect();
        for ticket in &killed {
            self.emit(Change::CodeKilled { ticket: ticket.id });
        }
        if !killed.is_empty() || self.is_locked_out(person) {
            let remedy = killed.iter().filter_map(|t| resendable(t)).map(say::then_resend);
            self.raise(
                Cause::WrongCodes(person.to_owned()),
                say::alarm_wrong_codes(person, Arg::run(remedy)),
            );
        }
        refusal(killed.first().map_or_else(say::wrong_code, |ticket| dead_code(ticket)))
    }

    fn is_locked_out(&self, person: &str) -> bool {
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

fn resendable(ticket: &Ticket) -> Option<PermitNumber> {
    ticket.purpose.permit().filter(|_| !matches!(ticket.purpose, Purpose::Act { .. }))
}

fn dead_code(ticket: &Ticket) -> Phrase {
    resendable(ticket).map_or_else(say::code_dead_ask_again, say::code_dead)
}
