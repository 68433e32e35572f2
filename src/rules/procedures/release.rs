//! `RELEASE`: freeing a line without its holder takes two people and a reason.

use super::offer::start_by;
use super::timers::OFFER_LASTS;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::{
    Action, Cause, Change, Ending, IssuedCode, Permit, PermitNumber, Phrase, Purpose, Quiet,
    Release, Sender, say,
};
use crate::site::PersonId;

impl Decision<'_> {
    pub(super) fn vet_release(&self, number: PermitNumber, reason: &str) -> Ruling<Phrase> {
        let permit = self.permit(number)?;
        require(permit.is_out(), || say::cancel_instead(number))?;
        Ok(say::would_release(self.summary(&permit), reason))
    }

    pub(super) fn propose_release(
        &mut self,
        sender: Sender,
        number: PermitNumber,
        reason: String,
    ) -> Ruling {
        let by = sender.person.name.clone();
        self.tell(&by, say::release_proposed(number));
        let relayed_by = sender.relayed_by.cloned();
        let release = Release { by, relayed_by, reason, lapses: self.now.steady + OFFER_LASTS };
        self.emit(Change::ReleaseProposed { permit: number, release });
        let permit = self.permit(number)?;
        for person in self.controllers() {
            if self.vet_seconder(Sender { person, relayed_by: None, ..sender }, &permit).is_ok() {
                self.issue(&person.name, Purpose::Second { permit: number });
            }
        }
        Ok(())
    }

    /// One controller who relays for two people is still one person.
    fn vet_seconder(&self, sender: Sender, permit: &Permit) -> Ruling<Release> {
        let release = permit.release.clone().ok_or_else(|| Refusal(self.summary(permit)))?;
        let barred = [Some(&permit.holder), Some(&release.by), release.relayed_by.as_ref()];
        let mut seconders = std::iter::once(&sender.person.name).chain(sender.relayed_by);
        require(!seconders.any(|name| barred.contains(&Some(name))), || {
            say::second_person(permit.number)
        })?;
        Ok(release)
    }

    /// Anyone listed may second, so a code is made for whoever comes forward.
    pub(super) fn seconders_code(&mut self, sender: Sender, permit: &Permit) -> Ruling<IssuedCode> {
        self.vet_seconder(sender, permit)?;
        let (name, purpose) = (&sender.person.name, Purpose::Second { permit: permit.number });
        if self.owed(name, &purpose).is_none() {
            self.require_not_locked_out(sender)?;
            self.issue(name, purpose.clone());
        }
        self.owed(name, &purpose).ok_or_else(|| refusal(say::second_person(permit.number)))
    }

    pub(super) fn second_release(&mut self, sender: Sender, number: PermitNumber) -> Ruling {
        let permit = self.permit(number)?;
        let release = self.vet_seconder(sender, &permit)?;
        let names = (&release.by, &sender.person.name);
        self.end(
            &permit,
            Ending::Released,
            Some(sender),
            Some(say::released_by(names.0, names.1, &release.reason)),
        );

        // An offer that was revoked in a suspension has no recorded "start by".
        let until = permit.start_by.unwrap_or_else(|| start_by(permit.since));
        let wait =
            (until.steady >= self.now.steady).then(|| say::kept_quiet(self.site.clock(until.at)));
        if wait.is_some() {
            self.emit(Change::KeptQuiet {
                quiet: Quiet {
                    sections: [permit.sections, permit.ties.keeps_clear].concat(),
                    until,
                },
            });
        }
        let text =
            say::alarm_released(number, &permit.holder, names.0, names.1, &release.reason, wait);
        self.raise(Cause::Released(number), text);
        Ok(())
    }

    /// For news from the line. Whoever asked or agreed to release it did so without that
    /// news, so their codes are void and the proposer is asked again.
    pub(super) fn reopen_release(&mut self, number: PermitNumber) {
        let is_about_it = |issued_code: &&IssuedCode| matches!(issued_code.purpose, Purpose::Action { action: Action::Release(own, _) | Action::Account(own), .. } if own == number);
        for issued_code in
            self.here().issued_codes.iter().filter(is_about_it).map(|t| t.id).collect::<Vec<_>>()
        {
            self.emit(Change::CodeSpent { issued_code });
        }
        let Some(permit) = self.here().permit(number).cloned() else { return };
        let Some(release) = &permit.release else { return };
        let why = say::news_since(self.summary(&permit));
        let second = Purpose::Second { permit: number };
        let asked =
            self.here().issued_codes.iter().filter(|issued_code| issued_code.purpose == second);
        for person in asked.map(|issued_code| issued_code.person.clone()).collect::<Vec<_>>() {
            self.tell(&person, say::release_dropped(number, why.clone()));
        }
        self.drop_release(number, why);
        let effect = say::would_release(self.summary(&permit), &release.reason);
        self.issue(
            &release.by,
            Purpose::Action { action: Action::Release(number, release.reason.clone()), effect },
        );
    }

    /// A release takes for granted that the holder cannot be reached.
    pub(super) fn reopen_release_of(&mut self, holder: &PersonId) {
        for permit in self.permits(|permit| permit.holder == holder && permit.release.is_some()) {
            self.reopen_release(permit.number);
        }
    }

    pub(super) fn drop_release(&mut self, number: PermitNumber, why: Phrase) {
        if let Some(release) = self.here().permit(number).and_then(|permit| permit.release.clone())
        {
            self.emit(Change::ReleaseDropped { permit: number });
            self.tell(&release.by, say::release_dropped(number, why));
        }
    }
}
