//! `BACK`: the holder gives the line back, clear or blocked. Neither is a default.

use super::age::was_sent_before;
use super::code::names_all;
use super::record::Writer;
use crate::rules::decision::{Decision, Refusal, Ruling, require};
use crate::rules::prompt::return_words;
use crate::rules::{
    Code, Ending, Past, Permit, PermitNumber, Purpose, Reference, Return, Sender, Stand, Trust, say,
};

impl Decision<'_> {
    pub(super) fn give_back(
        &mut self,
        sender: Sender,
        reference: Reference,
        line: Return,
    ) -> Ruling {
        let code = match reference {
            Reference::Code(code) => code,
            Reference::Permit(number) => return self.give_paper_back(sender, number, line),
        };
        if let Some(past) = self.already_ended(sender, code) {
            return self.give_back_again(sender, code, &past, line);
        }
        let issued_code =
            self.redeem(sender, code, |purpose| matches!(purpose, Purpose::Holding { .. }))?;
        let permit = self.permit(issued_code.purpose.permit().unwrap_or_default())?;
        require(permit.is_out(), || say::never_read_back(permit.number, code))?;
        let not_as_asked = Refusal(say::not_as_asked(return_words(&permit, code)));
        self.close_out(sender, &permit, line, not_as_asked)
    }

    /// The holder of a paper permit may never have got its code.
    fn give_paper_back(&mut self, sender: Sender, number: PermitNumber, line: Return) -> Ruling {
        let paper = self
            .here()
            .permit(number)
            .filter(|permit| permit.ties.paper && sender.trust == Trust::Proven);
        let Some(permit) = paper.cloned() else {
            return Err(self.quote_the_code(sender, number));
        };
        if permit.holder != sender.person.name {
            self.require_command(sender)?;
        }
        let not_as_asked = Refusal(say::not_as_asked(return_words(&permit, number)));
        self.close_out(sender, &permit, line, not_as_asked)
    }

    /// `BLOCKED` is taken even with wagons unsecured, since that is just what it must be able to say.
    fn close_out(
        &mut self,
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
                self.require_secured(permit)?;
                // A stop report that has overtaken this text is the later word on the unit.
                let is_overtaken = matches!(permit.stand, Some(Stand::Stopped { .. }))
                    && permit.halted_at.is_some_and(|stop| was_sent_before(sender, stop));
                let at = at.filter(|_| !is_overtaken);
                self.end_at(permit, Ending::Clear, Some(sender), None, at.as_ref());
            }
            Return::Blocked { reason } => {
                self.end(permit, Ending::Blocked, Some(sender), None);
                self.note_blocked(sender, Some(permit.number), Some(&reason));
            }
        }
        Ok(())
    }

    pub(super) fn already_ended(&self, sender: Sender, code: Code) -> Option<Past> {
        match self.here().issued_code(&sender.person.name, code)?.purpose {
            Purpose::Holding { permit } => self.here().past(permit).cloned(),
            _ => None,
        }
    }

    /// A repeat changes nothing. Another place, or word that the line is blocked after all, does.
    fn give_back_again(&mut self, sender: Sender, code: Code, past: &Past, line: Return) -> Ruling {
        match line {
            Return::Clear { at: Some(place), .. } => {
                return self.correct_place(sender, code, past, &place);
            }
            Return::Clear { at: None, .. } => {}
            Return::Blocked { reason } => {
                // It takes back a `CLEAR`, and with it the word that the unit has arrived.
                let unit = self.left_by(past.number).filter(|_| past.ending == Ending::Clear);
                if let Some(name) = unit.map(|unit| unit.name.clone()) {
                    let before = self.encounters_of_holders();
                    self.unplace(&name, past.reach.clone(), Writer::Return(past.number));
                    self.warn_holders_of(&name, &before);
                }
                self.note_blocked(sender, Some(past.number), Some(&reason))
            }
        }
        let name = &sender.person.name;
        self.tell(name, self.ending_for(name, past, self.present_state(past.number)));
        Ok(())
    }
}
