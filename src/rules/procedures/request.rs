//! `TAKE`, `WORK` and `CANCEL`: asking for a permit.

use std::collections::BTreeMap;

use super::outline::Outline;
use super::timers::OFFER_LASTS;
use crate::input::key;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::{
    Action, Addition, Arg, Change, Ending, Permit, PermitNumber, Phrase, Purpose, Reference,
    Request, RequestDraft, Sender, Ties, Trust, Unread, say,
};
use crate::site::{Kind, Name, Person, Shape};

const MAX_PERMITS: usize = 64;

impl Decision<'_> {
    /// Nobody reads a request that is turned away, so one with words of the sender's own is listed.
    pub(super) fn ask(&mut self, sender: Sender, draft: RequestDraft, text: Unread) -> Ruling {
        let own_words = self.own_words_in(&draft);
        let ruling = self.consider(sender, draft);
        // A request that is only asked for more will be read, unless its sender gives up.
        let is_asked =
            self.events.iter().any(|event| matches!(event.change, Change::DetailsAsked { .. }));
        let is_sentence =
            |words: &String| words.split(' ').count() > 2 || words.starts_with(char::is_lowercase);
        let has_sentence = own_words.iter().any(is_sentence);
        if let Some(written) = text.words
            && ruling.is_err()
            && !own_words.is_empty()
            && (has_sentence || !is_asked)
        {
            // The own words may have come in an earlier text than this.
            let has_some = own_words.iter().any(|own| key(&written).contains(&key(own)));
            let words = if has_some { written } else { own_words.join(", ") };
            self.pass_on_reason(sender, words, false);
        }
        ruling
    }

    /// A detail in free text, or a word where a unit's number should be.
    fn own_words_in(&self, draft: &RequestDraft) -> Vec<String> {
        let here = self.here();
        let is_known = here.unit(&draft.unit).is_some()
            || here.permits.iter().any(|permit| permit.is_for(&draft.unit));
        let is_a_word = !is_known && draft.unit.chars().all(char::is_alphabetic);
        let word = is_a_word.then(|| format!("{} {}", draft.unit, draft.to));
        word.into_iter().chain(self.free_text_in(&draft.details)).collect()
    }

    /// Each with its keyword, which may have been a word of the sender's own sentence.
    fn free_text_in(&self, details: &BTreeMap<String, String>) -> Vec<String> {
        let free = self.site.details.iter().filter(|detail| detail.shape == Shape::Text);
        let given = free.filter_map(|detail| Some((&detail.keyword, details.get(&*detail.id)?)));
        given.map(|(keyword, words)| format!("{} {words}", keyword.en)).collect()
    }

    /// For a request that has ended before any controller was asked about it.
    pub(super) fn list_details_of(&mut self, permit: &Permit) {
        let words = self.free_text_in(&permit.request.details);
        if let Some(person) = self.railway.people.named(&permit.holder)
            && !words.is_empty()
        {
            self.pass_on_reason(Sender::new(person, Trust::Claimed), words.join(", "), false);
        }
    }

    fn consider(&mut self, sender: Sender, draft: RequestDraft) -> Ruling {
        let person = sender.person;
        let outline = self.outline(person, &draft)?;
        if let (Outline::Ready(permit, kind), Some(_)) = (&outline, &draft.from) {
            self.note_stated_origin(permit, kind);
        }
        if let Some(pending) = self.permits(|own| own.holder == person.name && !own.is_out()).pop()
        {
            let is_repeat =
                matches!(&outline, Outline::Ready(permit, _) if asks_the_same(permit, &pending));
            require(is_repeat, || say::already_asked(pending.number))?;
            return self.remind(&pending);
        }
        self.require_not_locked_out(sender)?;
        let (mut permit, kind) = match outline {
            Outline::Ready(permit, kind) => (permit, kind),
            Outline::Lacks(question) => return Err(self.ask_for_more(person, draft, question)),
        };
        permit.ties.overheard = sender.trust == Trust::Overheard;
        self.require_room_on_record(&permit.request.unit)?;
        if let Err(Refusal(why)) = self.require_free(&permit) {
            // `JOIN` may be the answer, and can then be sent alone.
            let is_for_room =
                self.room_obstacle(&permit).is_some_and(|room| why == say::refused(room));
            return Err(if is_for_room {
                self.ask_for_more(person, draft, why)
            } else {
                Refusal(why)
            });
        }
        if let Some(question) = self.lacks(&permit, kind) {
            return Err(self.ask_for_more(person, draft, question));
        }
        self.list(permit);
        Ok(())
    }

    fn lacks(&self, permit: &Permit, kind: &Kind) -> Option<Phrase> {
        let missing = self.missing_details(permit, kind);
        if !missing.is_empty() {
            return Some(say::needs_details(Arg::run(missing)));
        }
        self.which_unit(permit).map(say::refused)
    }

    fn ask_for_more(&mut self, person: &Person, draft: RequestDraft, question: Phrase) -> Refusal {
        self.emit(Change::DetailsAsked { person: person.name.clone(), draft });
        Refusal(question)
    }

    /// Words that come alone complete the request or the stop report that lacked them.
    pub(super) fn add(&mut self, sender: Sender, more: Addition, text: Unread) -> Ruling {
        if let Some((place, details)) = self.completed_stop(sender, &more.details) {
            return self.stopped(sender, place, details);
        }
        if let Some(draft) = self.take_up_again(sender, &more) {
            return self.ask(sender, draft.with(more), text);
        }
        let waiting = self.here().incomplete.get(&sender.person.name);
        match waiting.filter(|(since, _)| *since + OFFER_LASTS > self.now.steady) {
            Some((_, draft)) => self.ask(sender, draft.clone().with(more), text),
            None => match self.already_asked_from(sender, &more) {
                Some(number) => Err(Refusal(self.present_state(number))),
                None => Err(self.not_understood(sender, None, text)),
            },
        }
    }

    /// The sender's request or offer, where these words only repeat its origin.
    fn already_asked_from(&self, sender: Sender, more: &Addition) -> Option<PermitNumber> {
        let own = self.here().permits.iter().filter(|own| own.holder == sender.person.name);
        let repeats = |own: &&Permit| {
            *more == Addition { from: Some(own.request.from.clone()), ..Addition::default() }
        };
        own.filter(|own| !own.is_out()).find(repeats).map(|own| own.number)
    }

    /// A crew that reads a wrong origin in its offer, and says so, has the offer ended and is asked for anew.
    fn take_up_again(&mut self, sender: Sender, more: &Addition) -> Option<RequestDraft> {
        let name = &sender.person.name;
        let pending =
            self.permits(|own| own.holder == *name && !own.is_out() && !own.ties.relief).pop()?;
        more.from.as_ref().filter(|from| **from != pending.request.from)?;
        self.end(&pending, Ending::Refused, None, Some(say::origin_corrected()));
        let Request { verb, unit, to, via, details, .. } = pending.request;
        let Ties { was, is_new, joins, .. } = pending.ties;
        Some(RequestDraft { verb, unit, from: None, to, via, details, was, is_new, joins })
    }

    pub(super) fn missing_details(&self, permit: &Permit, kind: &Kind) -> Vec<Arg> {
        let mut needs = kind.needs.clone();
        for also in self.site.also_needs.iter().filter(|also| self.meets(permit, &also.when)) {
            if !needs.contains(&also.detail) {
                needs.push(also.detail.clone());
            }
        }
        self.missing(&needs, &permit.request.details)
    }

    /// The words to send for each needed detail that is not given.
    pub(in crate::rules) fn missing(
        &self,
        needs: &[Name],
        given: &BTreeMap<String, String>,
    ) -> Vec<Arg> {
        let missing = needs
            .iter()
            .filter(|id| !given.contains_key(&***id))
            .filter_map(|id| self.site.detail(id));
        let words = missing.map(|detail| {
            let value = match detail.shape {
                Shape::Flag => None,
                Shape::Choice => Some(detail.values.join("/").into()),
                Shape::Number => Some(say::a_number().into()),
                Shape::Time => Some(say::a_time().into()),
                Shape::Person => Some(say::a_name().into()),
                Shape::Text => Some(say::some_text().into()),
            };
            Arg::run([Arg::from(detail.keyword.clone())].into_iter().chain(value))
        });
        words.collect()
    }

    pub(super) fn next_number(&self) -> PermitNumber {
        PermitNumber(self.state.last.permit.saturating_add(1))
    }

    pub(super) fn list(&mut self, permit: Permit) {
        let Permit { number, kind, holder, request, sections, ties, .. } = permit;
        self.emit(Change::Requested { permit: number, kind, holder, request, sections, ties });
    }

    /// A kind's relief roles may carry on a trip that they could not have begun.
    pub(super) fn check_role(
        &self,
        person: &Person,
        kind: &Kind,
        carries_on: bool,
    ) -> Result<(), Phrase> {
        let roles = || kind.roles.iter().chain(kind.relief_roles.iter().filter(|_| carries_on));
        let may = person.works_at(&self.site.id) && roles().any(|role| person.has_role(role));
        may.then_some(())
            .ok_or_else(|| say::needs_role(Arg::list(roles().map(|role| self.site.title(role)))))
    }

    pub(super) fn require_free(&self, permit: &Permit) -> Ruling {
        require(self.here().permits.len() < MAX_PERMITS, say::too_many_permits)?;
        self.obstacle(permit).map_or(Ok(()), |why| Err(refusal(why)))
    }

    /// Answers a repeated request from its present state.
    fn remind(&mut self, permit: &Permit) -> Ruling {
        match self.holders_code(permit.number) {
            Some(issued_code) => self.repeat_prompt(&issued_code)?,
            None => self.tell_waiting(&permit.holder, permit.number),
        }
        Ok(())
    }

    pub(super) fn cancel(&mut self, sender: Sender, reference: Reference) -> Ruling {
        let code = match reference {
            Reference::Permit(number) => return self.action(sender, Action::Cancel(number)),
            Reference::Code(code) => code,
        };
        let issued_code = self.redeem(sender, code, |p| {
            matches!(p, Purpose::Holding { .. } | Purpose::Action { .. })
        })?;
        match issued_code.purpose {
            Purpose::Holding { permit } => self.withdraw(sender, permit),
            _ => self.drop_act(&issued_code),
        }
    }

    pub(super) fn vet_withdrawal(&self, sender: Sender, number: PermitNumber) -> Ruling<Permit> {
        let permit = self.permit(number)?;
        let is_own = permit.holder == sender.person.name;
        require(is_own || sender.person.controls(&self.site.id), || say::not_yours(number))?;
        match self.holders_code(number) {
            Some(issued_code) if permit.is_out() && is_own => Err(self.not_as_asked(&issued_code)),
            _ => require(!permit.is_out(), || say::revoke_instead(number)).map(|()| permit),
        }
    }

    pub(super) fn withdraw(&mut self, sender: Sender, number: PermitNumber) -> Ruling {
        let permit = self.vet_withdrawal(sender, number)?;
        self.end(&permit, Ending::Cancelled, Some(sender), Some(say::done_by(&sender.person.name)));
        Ok(())
    }
}

fn asks_the_same(one: &Permit, other: &Permit) -> bool {
    one.request == other.request
        && one.sections == other.sections
        && one.ties.was == other.ties.was
        && one.ties.joins == other.ties.joins
}
