//! `REVOKE` and `RESEND`.

use super::timers::ANSWER_WITHIN;
use crate::rules::decision::{Decision, Refusal, Ruling};
use crate::rules::{
    Arg, Change, Ending, IssuedCode, Life, Permit, PermitNumber, Phrase, Purpose, Sender, say,
};

impl Decision<'_> {
    /// An offer or a request that is revoked simply ends, since nobody can be on the line under it.
    pub(super) fn take_back(
        &mut self,
        sender: Sender,
        number: PermitNumber,
        reason: String,
    ) -> Ruling {
        let (by, why) = (&sender.person.name, say::said_by(&sender.person.name, reason));
        if let Some(permit) = self.here().permit(number).filter(|permit| !permit.is_out()).cloned()
        {
            self.end(&permit, Ending::Cancelled, Some(sender), Some(why));
            return Ok(());
        }
        for permit in self.permits_to_revoke(number)? {
            self.revoke(&permit, why.clone());
            let followed =
                (permit.number != number).then(|| say::same_unit_as(&permit.request.unit, number));
            self.tell(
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
    fn permits_to_revoke(&self, number: PermitNumber) -> Ruling<Vec<Permit>> {
        let here = self.here();
        let permits = match (here.permit(number), here.past(number)) {
            (Some(permit), _) => here.permits_of(&permit.request.unit).cloned().collect(),
            (None, Some(past)) => self.successors(past),
            (None, None) => Vec::new(),
        };
        if permits.is_empty() {
            return Err(Refusal(self.present_state(number)));
        }
        Ok(permits)
    }

    pub(super) fn revoke(&mut self, permit: &Permit, reason: Phrase) {
        let number = permit.number;
        self.emit(Change::Revoked { permit: number, reason, due: self.now.steady + ANSWER_WITHIN });
        if let Ok(revoked) = self.permit(number) {
            self.tell_revoked(&revoked);
        }
    }

    /// The order to stop goes out even where the code is dead, and stays true until the end.
    pub(super) fn tell_revoked(&mut self, permit: &Permit) {
        let number = permit.number;
        let issued_code =
            self.holders_code(number).filter(|issued_code| issued_code.life == Life::Live);
        let with_code = issued_code.and_then(|issued_code| self.prompt(&issued_code));
        let text = with_code
            .unwrap_or_else(|| say::revoked_without_code(number, permit.revoked_for.clone()));
        self.post(&permit.holder, text, true, self.as_it_stands(number));
    }

    /// What is still owed on a permit, by its holder or by those asked to confirm it.
    pub(super) fn owed_on(&self, number: PermitNumber) -> Vec<IssuedCode> {
        let owed = self.here().issued_codes.iter().filter(|issued_code| {
            issued_code.purpose.permit() == Some(number)
                && !matches!(issued_code.purpose, Purpose::Action { .. })
        });
        owed.cloned().collect()
    }

    /// A live code is kept, since the first text may yet arrive.
    pub(super) fn resend(&mut self, sender: Sender, number: PermitNumber) {
        let owed = self.owed_on(number);
        for issued_code in &owed {
            if issued_code.life == Life::Live {
                self.send_prompt(issued_code);
            } else {
                self.emit(Change::CodeSpent { issued_code: issued_code.id });
                self.issue(&issued_code.person, issued_code.purpose.clone());
            }
        }
        let mut people: Vec<_> = owed.iter().map(|issued_code| &issued_code.person).collect();
        people.dedup();
        self.tell(&sender.person.name, say::resent(number, Arg::list(people)));
    }
}
