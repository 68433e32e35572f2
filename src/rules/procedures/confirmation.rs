//! The confirmations that come before an offer: in order, each by someone else, item by item.

use std::collections::BTreeMap;

use super::code::names_all;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::unit_texts::encounter_text;
use crate::rules::{
    Action, Arg, Change, Confirmation, DutyChange, Encounter, Ending, IssuedCode, Permit,
    PermitNumber, Phase, Phrase, Purpose, Question, Reference, Room, Sender, Trust, Unread, say,
};
use crate::site::{CONTROLLER, Invalidator, Kind, Person, PersonId, Step};

impl<'a> Decision<'a> {
    /// Takes every request as far as it can go, oldest first. This runs after each input, so no
    /// other procedure needs to know what it may have unblocked.
    pub(in crate::rules) fn advance_requests(&mut self) {
        // An offer just made may bring a unit into the way of an older request or offer. That can
        // happen once for each of them.
        for _ in 0..=self.here().permits.len() {
            for number in self.permits(|permit| !permit.is_out()).iter().map(|p| p.number) {
                self.foresee(number);
                if let Some(permit) =
                    self.here().permit(number).filter(|p| p.phase == Phase::Requested).cloned()
                    && let Err(why) = self.advance(&permit)
                {
                    self.end(&permit, Ending::Refused, None, Some(why));
                }
            }
            self.drop_obstructed();
            if self.here().permits.iter().all(|p| p.is_out() || self.unforeseen(p).is_empty()) {
                break;
            }
        }
    }

    /// The units that a request may meet, and that those who answer for it have not been told of.
    fn unforeseen(&self, permit: &Permit) -> Vec<Encounter> {
        let is_foreseen = |new: &Encounter| {
            permit
                .foreseen
                .iter()
                .any(|old| old.unit == new.unit && old.at == new.at && old.room >= new.room)
        };
        let mut encounters = self.encounters(permit);
        encounters.retain(|new| new.room > Room::Enough && !is_foreseen(new));
        encounters
    }

    /// A question dies with its facts: whoever has agreed without knowing of a unit is asked again.
    fn foresee(&mut self, number: PermitNumber) {
        let Some(permit) = self.here().permit(number).cloned() else { return };
        let Some(first) = self.unforeseen(&permit).into_iter().next() else { return };
        if self.obstacle(&permit).is_some() {
            return;
        }
        if permit.reserves() || permit.asking.is_some() || !permit.confirmations.is_empty() {
            self.ask_controller_again(&permit, encounter_text(&first));
        }
        self.emit(Change::Foreseen { permit: number, encounters: self.encounters(&permit) });
    }

    /// Sets a request back to before its controller's step.
    pub(super) fn ask_controller_again(&mut self, permit: &Permit, why: Phrase) {
        let controllers = permit.confirmations.iter().position(|c| c.question.role == CONTROLLER);
        self.set_back(permit, controllers.unwrap_or(permit.confirmations.len()), why);
    }

    fn advance(&mut self, permit: &Permit) -> Result<(), Phrase> {
        let kind = self.kind_of(permit).ok_or_else(say::rules_changed)?;
        if let Some(why) = self.obstacle(permit) {
            return Err(why);
        }
        if kind.shares.as_ref().is_some_and(|sharing| sharing.first) && self.awaits_partners(permit)
        {
            return Ok(());
        }
        match self.next_question(permit, kind) {
            Some((question, step)) => self.put(permit, question, step),
            None if self.awaits_partners(permit) => Ok(()),
            None => self.offer(permit, kind),
        }
    }

    /// The permit's kind, unless the site file or the list of people has changed under it.
    pub(super) fn kind_of(&self, permit: &Permit) -> Option<&'a Kind> {
        let kind = self.site.kind(&permit.kind)?;
        let holder = self.railway.people.named(&permit.holder)?;
        self.check_role(holder, kind, permit.ties.replaces.is_some()).ok()?;
        (self.sections_for(permit, kind).ok()? == permit.sections).then_some(kind)
    }

    fn next_question(&self, permit: &Permit, kind: &'a Kind) -> Option<(Question, &'a Step)> {
        self.open_questions(permit, kind).into_iter().next()
    }

    pub(in crate::rules) fn open_questions(
        &self,
        permit: &Permit,
        kind: &'a Kind,
    ) -> Vec<(Question, &'a Step)> {
        let mut questions = self.questions(permit, kind, self.waits_for_controller(permit));
        questions
            .retain(|(question, _)| !permit.confirmations.iter().any(|c| c.question == *question));
        questions
    }

    /// The steps that the site's own conditions ask for.
    pub(super) fn questions_by_the_book(&self, permit: &Permit, kind: &'a Kind) -> Vec<Question> {
        self.questions(permit, kind, false).into_iter().map(|(question, _)| question).collect()
    }

    /// Whether the controller must decide, whatever the kind's own steps say.
    fn waits_for_controller(&self, permit: &Permit) -> bool {
        if self.is_restricted() {
            return true;
        }
        // The trip of a handover has been confirmed once already.
        if permit.ties.relief {
            return false;
        }
        permit.ties.overheard
            || permit.ties.joins
            || permit.ties.contradicts.is_some()
            || self.departs_from_slot(permit)
            || self.doubts(permit).next().is_some()
            || self.encounters(permit).iter().any(|other| other.room == Room::ByController)
    }

    fn questions(
        &self,
        permit: &Permit,
        kind: &'a Kind,
        with_controller: bool,
    ) -> Vec<(Question, &'a Step)> {
        let applies = |step: &Step| {
            (with_controller && step.role == CONTROLLER)
                || (!permit.ties.relief && self.meets(permit, &step.when))
        };
        let steps = kind.steps.iter().enumerate().filter(|(_, step)| applies(step));
        let questions = steps.map(|(index, step)| {
            let for_role = self.site.items_for.get(&*step.role).into_iter().flatten();
            let items = self.applicable(permit, step.items.iter().chain(for_role));
            let mut repeats = permit.request.details.clone();
            repeats.retain(|id, _| step.repeats.iter().any(|repeated| repeated == id));
            (Question { step: index, role: step.role.to_string(), items, repeats }, step)
        });
        questions.collect()
    }

    /// Asks everyone who may take the step and has not been asked yet.
    fn put(&mut self, permit: &Permit, question: Question, step: &Step) -> Result<(), Phrase> {
        let number = permit.number;
        let people = self.railway.people.iter();
        let able: Vec<_> =
            people.filter(|person| self.require_turn(person, permit, step).is_ok()).collect();
        if able.is_empty() {
            return Err(say::nobody_to_confirm(self.site.title(&step.role)));
        }
        let is_new = permit.asking.as_ref() != Some(&question);
        if is_new {
            self.emit(Change::Asked { permit: number, question });
        }
        let purpose = Purpose::Step { permit: number };
        let is_stale = |t: &&IssuedCode| {
            t.purpose == purpose && !able.iter().any(|person| person.name == t.person)
        };
        for issued_code in
            self.here().issued_codes.iter().filter(is_stale).map(|t| t.id).collect::<Vec<_>>()
        {
            self.emit(Change::CodeSpent { issued_code });
        }
        for person in &able {
            if self.owed(&person.name, &purpose).is_none() {
                self.issue(&person.name, purpose.clone());
            }
        }
        if is_new {
            self.tell_waiting(&permit.holder, number);
        }
        Ok(())
    }

    pub(super) fn tell_waiting(&mut self, person: &PersonId, number: PermitNumber) {
        if let Some(permit) = self.here().permit(number) {
            let at_odds = permit.ties.contradicts.as_ref();
            let at_odds = at_odds.map(|(unit, place)| say::contradicts_record(unit, place));
            let decision = [at_odds, self.readiness(permit), self.whose_turn(permit)];
            let text = say::requested(
                number,
                self.trip(&permit.request),
                Arg::run(decision.into_iter().flatten()),
            );
            self.tell_for_now(person, text, number);
        }
    }

    fn require_turn(&self, person: &Person, permit: &Permit, step: &Step) -> Ruling {
        let replaced = permit.ties.replaces.and_then(|number| self.here().permit(number));
        let partner = replaced.and_then(|old| old.joined_by.as_ref()).filter(|_| step.by_partner);
        let in_role = person.works_at(&self.site.id)
            && person.has_role(&step.role)
            && partner.is_none_or(|(name, _)| *name == person.name);
        require(in_role, || say::not_your_turn(permit.number, self.whose_turn(permit)))?;
        if step.role == CONTROLLER {
            self.require_on_duty(person)?;
        }
        let has_had_a_part = (person.name == permit.holder && !step.own)
            || permit.confirmations.iter().any(|confirmation| confirmation.by == person.name);
        require(!has_had_a_part, || say::someone_else(permit.number))
    }

    /// The step that a permit waits for, if it is this sender's to take.
    fn senders_step(&self, sender: Sender, permit: &Permit) -> Ruling<(Question, &'a Step)> {
        let asked = self.kind_of(permit).and_then(|kind| self.next_question(permit, kind));
        let asked = asked.filter(|(question, _)| permit.asking.as_ref() == Some(question));
        let (question, step) =
            asked.ok_or_else(|| refusal(say::nothing_to_confirm(self.summary(permit))))?;
        self.require_turn(sender.person, permit, step)?;
        Ok((question, step))
    }

    /// The issued code that a `CONFIRM` or `REFUSE` answers. A permit's number stands for the code.
    fn answered(&mut self, sender: Sender, reference: Reference) -> Ruling<IssuedCode> {
        let number = match reference {
            Reference::Code(code) => {
                return self.redeem(sender, code, |purpose| {
                    !purpose.is_holders() && !matches!(purpose, Purpose::Securing { .. })
                });
            }
            Reference::Permit(number) => number,
        };
        let permit = self.permit(number)?;
        if permit.release.is_some() {
            return self.seconders_code(sender, &permit);
        }
        self.senders_step(sender, &permit)?;
        let issued_code = self.owed(&sender.person.name, &Purpose::Step { permit: number });
        issued_code.ok_or_else(|| refusal(say::not_your_turn(number, self.whose_turn(&permit))))
    }

    pub(super) fn confirm(
        &mut self,
        sender: Sender,
        reference: Reference,
        items: &[u32],
        details: &BTreeMap<String, String>,
    ) -> Ruling {
        let issued_code = self.answered(sender, reference)?;
        if sender.trust == Trust::Claimed && matches!(reference, Reference::Permit(_)) {
            return self.repeat_prompt(&issued_code);
        }
        match issued_code.purpose.clone() {
            Purpose::Step { permit } => {
                self.confirm_step(sender, &issued_code, permit, (items, details))
            }
            _ if !items.is_empty() || !details.is_empty() => Err(self.not_as_asked(&issued_code)),
            Purpose::Second { permit } => self.second_release(sender, permit),
            Purpose::Action { action, .. } => self.confirm_act(sender, &issued_code, action),
            Purpose::ShoeCheck { track } => {
                self.shoes_checked(sender, track);
                Ok(())
            }
            Purpose::Duty => self.confirm_act(sender, &issued_code, Action::Duty(DutyChange::Take)),
            Purpose::Holding { .. } | Purpose::Order { .. } | Purpose::Securing { .. } => {
                Err(self.not_as_asked(&issued_code))
            }
        }
    }

    fn confirm_step(
        &mut self,
        sender: Sender,
        issued_code: &IssuedCode,
        number: PermitNumber,
        (items, details): (&[u32], &BTreeMap<String, String>),
    ) -> Ruling {
        let permit = self.permit(number)?;
        let (question, step) = self.senders_step(sender, &permit)?;
        if step.role == CONTROLLER {
            self.require_command(sender)?;
        }
        if !names_all(&question.items, items) || question.repeats != *details {
            return Err(self.not_as_asked(issued_code));
        }
        let by = sender.person.name.clone();
        self.tell(&by, say::confirmed(number));
        let confirmation = Confirmation { question, by, lapses: self.now.steady + step.lasts };
        self.emit(Change::Confirmed { permit: number, confirmation });
        Ok(())
    }

    /// Its reason may be bad news, whether or not there was anything to refuse.
    pub(super) fn refuse(
        &mut self,
        sender: Sender,
        reference: Reference,
        reason: String,
        text: &Unread,
    ) -> Ruling {
        if let Err(Refusal(why)) = self.refuse_question(sender, reference, reason.clone()) {
            // It may have come too late to hold a train back.
            let is_alarming = text.is_alarming || self.had_a_say_in(sender, reference).is_some();
            let text = Unread { is_alarming, ..text.clone() };
            let passed_on = self.show_to_controller(sender, &text, false);
            return Err(Refusal(say::verbatim(Arg::run([why.into(), passed_on]))));
        }
        // Whatever keeps one train back may be in the way of the next.
        if self.require_on_duty(sender.person).is_err() && !reason.is_empty() {
            self.pass_on_reason(sender, reason, text.is_alarming);
        }
        Ok(())
    }

    /// A refusal only stops things, so it needs no code.
    fn refuse_question(&mut self, sender: Sender, reference: Reference, reason: String) -> Ruling {
        let why = say::said_by(&sender.person.name, reason);
        if let Some(permit) = self.had_a_say_in(sender, reference).filter(|it| !it.is_out()) {
            self.end(&permit, Ending::Refused, Some(sender), Some(why));
            return Ok(());
        }
        let issued_code = self.answered(sender, reference)?;
        match issued_code.purpose {
            Purpose::Step { permit } => {
                let permit = self.permit(permit)?;
                self.senders_step(sender, &permit)?;
                self.end(&permit, Ending::Refused, Some(sender), Some(why));
                Ok(())
            }
            Purpose::Second { permit } => {
                self.tell(&sender.person.name, say::release_dropped(permit, why.clone()));
                self.drop_release(permit, why);
                Ok(())
            }
            Purpose::ShoeCheck { ref track } => {
                self.shoes_refused(&issued_code, track, why);
                Ok(())
            }
            Purpose::Duty => {
                self.duty_not_accepted(&issued_code);
                Ok(())
            }
            _ => self.drop_act(&issued_code),
        }
    }

    /// The permit meant, where the sender's step for it is over. They may still think again.
    fn had_a_say_in(&self, sender: Sender, reference: Reference) -> Option<Permit> {
        let (name, here) = (&sender.person.name, self.here());
        let mut steps = here.spent.iter().filter(|issued_code| issued_code.person == *name);
        let number = steps.find_map(|issued_code| match (&issued_code.purpose, reference) {
            (Purpose::Step { permit }, Reference::Code(code)) if code == issued_code.code => {
                Some(*permit)
            }
            (Purpose::Step { permit }, Reference::Permit(meant)) if meant == *permit => Some(meant),
            _ => None,
        })?;
        // By its number, a seconder refuses the permit's release.
        let is_asked_anew = self.owed(name, &Purpose::Second { permit: number }).is_some();
        here.permit(number).filter(|_| !is_asked_anew).cloned()
    }

    /// Fells each confirmation that rested on what has now changed, and those that followed it.
    pub(super) fn invalidate(&mut self, invalidator: Invalidator, why: &Phrase) {
        for permit in self.permits(|permit| !permit.is_out()) {
            let steps = self.site.kind(&permit.kind).map_or(&[][..], |kind| &kind.steps);
            let falls = |question: &Question| {
                steps.get(question.step).is_none_or(|step| step.falls_on.contains(&invalidator))
            };
            // A question that is still open was put without this news too.
            let mut questions =
                permit.confirmations.iter().map(|c| &c.question).chain(&permit.asking);
            if let Some(kept) = questions.position(falls) {
                self.set_back(&permit, kept, why.clone());
            }
        }
    }

    /// Lets all but the first `kept` confirmations fall, withdraws an offer, and tells everyone
    /// who waits on it. The steps are then asked again.
    pub(super) fn set_back(&mut self, permit: &Permit, kept: usize, why: Phrase) {
        if permit.phase == Phase::Offered {
            self.tell(&permit.holder, say::offer_withdrawn(permit.number, why.clone()));
        } else if kept < permit.confirmations.len() {
            self.tell(&permit.holder, say::set_back(permit.number, why.clone()));
        }
        if kept < permit.confirmations.len() {
            for person in self.involved(permit).iter().filter(|person| **person != permit.holder) {
                self.tell(person, say::set_back(permit.number, why.clone()));
            }
        }
        self.emit(Change::SetBack { permit: permit.number, kept, why });
    }

    /// Those who have confirmed a request, and those who are being asked to.
    pub(super) fn involved(&self, permit: &Permit) -> Vec<PersonId> {
        let step = Purpose::Step { permit: permit.number };
        let asked =
            self.here().issued_codes.iter().filter(|t| t.purpose == step).map(|t| &t.person);
        permit
            .confirmations
            .iter()
            .map(|confirmation| &confirmation.by)
            .chain(asked)
            .cloned()
            .collect()
    }
}
