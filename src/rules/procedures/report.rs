//! `DANGER` and `REPORT`, from anyone listed and with no code.

use jiff::SignedDuration;

use crate::rules::decision::{Decision, Ruling};
use crate::rules::{
    Arg, Cause, Change, Concern, IssuedCode, Order, Permit, Phrase, Purpose, Sender, say,
};
use crate::site::PersonId;

/// Past so many open dangers from one person, distress words may be a phone's own doing. They are
/// then kept with that person's unread texts. The word `DANGER` itself has no such cap.
const MAX_DISTRESSES: usize = 3;
/// A crew that has just been sent so many, and has answered none, gains nothing by one more.
const MAX_RECENT_STOPS: usize = 3;
const REPEAT_IS_SENT_AFTER: SignedDuration = SignedDuration::from_mins(2);

impl Decision<'_> {
    pub(super) fn danger(&mut self, sender: Sender, text: String) -> Ruling {
        let (name, near) = (&sender.person.name, self.nearest_crossing(&text));
        let news = say::danger(self.site.clock(self.now.at), name, &text, near.clone());
        self.tell_urgently(name, say::danger_passed_on(near));
        let subject = self.subject(name, text, Cause::Danger);
        self.raise_danger(subject, self.with_age(sender, news), Some(name));
        Ok(())
    }

    pub(super) fn distress(&mut self, sender: Sender, text: String) -> Ruling {
        let author = [Arg::from(&sender.person.name)];
        let theirs = self.open_dangers().filter(|alarm| alarm.text.parts("person") == author);
        if theirs.count() < MAX_DISTRESSES {
            return self.danger(sender, text);
        }
        self.keep_for_controller(sender, &text, Concern::Alarming);
        Ok(())
    }

    /// Alarms the controllers, and stops every crew but the reporter's. `subject` tells one danger
    /// from another: the same one again only counts, while it is open.
    pub(super) fn raise_danger(
        &mut self,
        subject: String,
        news: Phrase,
        reporter: Option<&PersonId>,
    ) {
        let cause = Cause::Danger(subject);
        let id = self.alarm_id(&cause);
        let open = self.standing_alarm(&cause).filter(|alarm| !alarm.acknowledged);
        if let Some(open) = open.filter(|open| open.text.parts("person") == news.parts("person")) {
            // Someone who says it again after a pause may have gone unheard.
            match self.now.at.duration_since(open.at) >= REPEAT_IS_SENT_AFTER {
                true => self.raise(cause, news),
                false => self.raise_unsent(cause, open.text.clone()),
            }
            return self.stop_those_not_yet_told(id, reporter);
        }
        self.tell_roles(&self.site.informed.danger, reporter, &news, true);
        self.raise(cause, news);
        for permit in self.permits(Permit::is_out) {
            if Some(&permit.holder) != reporter {
                self.order_to_stop(&permit, id);
            }
            self.reopen_release(permit.number);
        }
        self.start_requests_over(&say::new_danger());
    }

    /// A permit may have come into force since the danger was first reported.
    fn stop_those_not_yet_told(&mut self, alarm: u32, reporter: Option<&PersonId>) {
        for permit in self.permits(Permit::is_out) {
            let order = Purpose::Order { permit: permit.number, order: Order::Danger(alarm) };
            let was_told = self.here().all_codes().any(|issued_code| issued_code.purpose == order);
            if !was_told && Some(&permit.holder) != reporter {
                self.order_to_stop(&permit, alarm);
            }
        }
    }

    fn order_to_stop(&mut self, permit: &Permit, alarm: u32) {
        let is_theirs = |issued_code: &&IssuedCode| {
            issued_code.person == permit.holder
                && matches!(issued_code.purpose, Purpose::Order { order: Order::Danger(_), .. })
        };
        let purpose = Purpose::Order { permit: permit.number, order: Order::Danger(alarm) };
        let mut recent = 0;
        for issued_code in
            self.here().issued_codes.iter().filter(is_theirs).cloned().collect::<Vec<_>>()
        {
            let is_recent =
                self.now.at.duration_since(issued_code.issued.at) < REPEAT_IS_SENT_AFTER;
            if issued_code.purpose == purpose || !self.is_chased(&issued_code) || !is_recent {
                // The new order takes its place, so that they do not pile up on a silent phone.
                self.emit(Change::CodeSpent { issued_code: issued_code.id });
            } else {
                recent += 1;
            }
        }
        if recent < MAX_RECENT_STOPS {
            self.issue(&permit.holder, purpose);
        }
    }

    /// A report of a fault at a named crossing is taken as `FAILED` too.
    pub(super) fn report(
        &mut self,
        sender: Sender,
        text: String,
        tells_of_fault: bool,
        is_alarming: bool,
    ) -> Ruling {
        let (name, near) = (&sender.person.name, self.nearest_crossing(&text));
        self.tell(name, say::report_passed_on(near.clone()));
        let news = say::report(self.site.clock(self.now.at), name, &text, near);
        let failed = if tells_of_fault { self.site.crossings_named(&text) } else { Vec::new() };
        let cause = if is_alarming { Cause::BadNews } else { Cause::Report };
        let cause = cause(self.subject(name, text, cause));
        self.raise(cause, self.with_age(sender, news));
        for permit in self.permits(|permit| permit.is_out() && permit.holder == *name) {
            self.reopen_release(permit.number);
        }
        failed.iter().for_each(|crossing| self.crossing_failed(sender, &crossing.name));
        Ok(())
    }

    /// For the reason given with another command. Unless it is alarming, it is only listed.
    pub(super) fn pass_on_reason(&mut self, sender: Sender, reason: String, is_alarming: bool) {
        let (time, near) = (self.site.clock(self.now.at), self.nearest_crossing(&reason));
        let news = say::report(time, &sender.person.name, &reason, near);
        let cause = if is_alarming { Cause::BadNews } else { Cause::Report };
        let cause = cause(self.subject(&sender.person.name, reason, cause));
        match is_alarming {
            true => self.raise(cause, news),
            false => self.raise_unsent(cause, news),
        }
    }

    /// What tells one report from another: its words, and its sender where another has said the same.
    fn subject(&self, person: &PersonId, text: String, cause: fn(String) -> Cause) -> String {
        let theirs = format!("{person}: {text}");
        let same_words = self.standing_alarm(&cause(text.clone()));
        let is_anothers =
            same_words.is_some_and(|it| it.text.parts("person") != [Arg::from(person)]);
        if is_anothers || self.standing_alarm(&cause(theirs.clone())).is_some() {
            theirs
        } else {
            text
        }
    }

    pub(super) fn nearest_crossing(&self, text: &str) -> Option<Phrase> {
        let crossing = self.site.crossing_near(text)?;
        let facts = [
            Some(say::km(crossing.km.to_string()).into()),
            crossing.coordinates.as_ref().map(Arg::from),
            crossing.rescue_square.as_ref().map(|square| say::rescue_square(square).into()),
        ];
        Some(say::nearest_crossing(&*crossing.name, Arg::list(facts.into_iter().flatten())))
    }
}
