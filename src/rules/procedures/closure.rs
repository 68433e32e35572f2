//! `CLOSE`, `OPEN` and suspension. None of them takes a section from its holder.

use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{Arg, Cause, Change, Ending, PermitNumber, Phase, Phrase, Sender, say};

impl Decision<'_> {
    pub(super) fn close(&mut self, sender: Sender, reason: String) {
        let by = sender.person.name.clone();
        self.emit(Change::Closed { reason: reason.clone(), by: by.clone() });
        for permit in self.permits(|_| true) {
            if permit.is_out() {
                let text = say::closed_to_holder(&reason, permit.number);
                self.post(&permit.holder, text, true, self.as_it_stands(permit.number));
            } else {
                self.end(&permit, Ending::Cancelled, None, Some(say::is_closed(&reason)));
            }
        }
        self.tell(&by, say::closed(self.listed_permits()));
    }

    /// The record can no longer be trusted. An offer may in truth have been read back, so it is
    /// revoked like a held permit and stays listed.
    pub(super) fn suspend(&mut self, why: &Phrase) {
        self.emit(Change::Suspended { why: why.clone() });
        for permit in self.permits(|permit| permit.phase == Phase::Offered) {
            self.revoke(&permit, say::is_suspended());
        }
        self.raise(Cause::Suspended, say::alarm_suspended(why.clone()));
    }

    pub(super) fn vet_account(&self, number: PermitNumber) -> Ruling<Phrase> {
        let permit = self.permit(number)?;
        require(permit.unaccounted, || say::already_accounted(number))?;
        Ok(say::would_account(self.summary(&permit)))
    }

    pub(super) fn account(&mut self, sender: Sender, permit: PermitNumber) {
        let by = sender.person.name.clone();
        self.tell(&by, say::accounted(permit));
        self.emit(Change::Accounted { permit, by });
    }

    pub(super) fn vet_opening(&self) -> Ruling<Phrase> {
        require(!self.here().is_open(), say::already_open)?;
        let unaccounted = self.permits(|permit| permit.unaccounted);
        if let Some(first) = unaccounted.first() {
            let summaries = Arg::run(unaccounted.iter().map(|permit| self.summary(permit)));
            return Err(refusal(say::unaccounted(summaries, first.number)));
        }
        let reasons = self.here().closed_for().map(say::is_closed);
        Ok(say::verbatim(Arg::run([say::would_open(&self.site.name)].into_iter().chain(reasons))))
    }

    pub(super) fn open(&mut self, sender: Sender) {
        let by = sender.person.name.clone();
        self.tell(&by, say::opened(&self.site.name));
        self.emit(Change::Opened { by });
        self.clear_alarms(|cause| *cause == Cause::Suspended);
    }
}
