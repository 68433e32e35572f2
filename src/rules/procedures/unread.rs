//! Texts that cannot be read. One from a crew may be bad news, so the controller sees it as it was
//! written. An auto-reply must not flood them, so the caps limit what is sent and not what is kept.

use jiff::SignedDuration;

use crate::rules::turn::{Refusal, Turn};
use crate::rules::{Alarm, Arg, Cause, Phrase, Sender, Trust, Unread, say};

/// So many texts in a row from one person are sent on to the controllers.
const SENT_IN_A_ROW: usize = 3;
/// After such a silence a text is no part of a flood.
const ROW_ENDS_AFTER: SignedDuration = SignedDuration::from_mins(10);
const TEXTS_A_PAGE: usize = 20;

impl Turn<'_> {
    pub(super) fn not_understood(
        &mut self,
        sender: Sender,
        usage: Option<Phrase>,
        text: Unread,
    ) -> Refusal {
        let passed_on = self.show_to_controller(sender, text).then(say::shown_to_controller);
        let words = usage.map_or_else(|| self.what_to_send(sender), Arg::from);
        Refusal(say::not_understood(Arg::run([passed_on.into(), words])))
    }

    pub(super) fn not_readable(&mut self, sender: Sender, why: Phrase, text: Unread) -> Refusal {
        let passed_on = self.show_to_controller(sender, text).then(say::shown_to_controller);
        Refusal(say::verbatim(Arg::run([why].into_iter().chain(passed_on))))
    }

    /// Whether it was shown.
    fn show_to_controller(&mut self, sender: Sender, text: Unread) -> bool {
        let name = &sender.person.name;
        let is_crew = self.here().has_lately_held(name, self.now.at);
        // A controller's slip at the terminal is in front of a controller already.
        let is_own_slip =
            sender.trust == Trust::Proven && sender.person.controls(&self.site.id) && !is_crew;
        let Some(words) = text.words.filter(|_| (is_crew || text.is_alarming) && !is_own_slip)
        else {
            return false;
        };
        self.keep_for_controller(sender, &words);
        true
    }

    /// Adds the words to their sender's alarm.
    pub(super) fn keep_for_controller(&mut self, sender: Sender, words: &str) {
        let name = &sender.person.name;
        let entry = self.with_age(
            sender,
            say::unread_text(self.site.clock(self.now.at), words, self.nearest_crossing(words)),
        );
        let pages = self.open_pages_of(name);
        let is_kept = |page: &Alarm| {
            page.text.parts("texts").iter().any(|kept| kept.written().contains(&words))
        };
        if let Some(page) = pages.iter().find(|page| is_kept(page)) {
            return self.raise_unsent(page.cause.clone(), page.text.clone());
        }
        let sent: usize = pages.iter().map(|page| page.text.parts("texts").len()).sum();
        let is_new_row =
            pages.iter().all(|page| self.now.at.duration_since(page.at) > ROW_ENDS_AFTER);
        let (cause, mut texts) =
            match pages.iter().find(|page| page.text.parts("texts").len() < TEXTS_A_PAGE) {
                Some(page) => (page.cause.clone(), page.text.parts("texts").to_vec()),
                None => (self.free_page(name, &pages), Vec::new()),
            };
        texts.push(entry.clone().into());
        let id = self.alarm_id(&cause);
        self.raise_unsent(cause, say::alarm_unread(name, Arg::Run(texts)));
        if is_new_row || sent < SENT_IN_A_ROW {
            let is_last = !is_new_row && sent + 1 == SENT_IN_A_ROW;
            let news = say::alarm_unread(
                name,
                Arg::run([Some(entry), is_last.then(say::no_more_sent_on)]),
            );
            for person in self.controllers().filter(|person| person.name != *name) {
                self.tell_urgently(&person.name, say::alarm(news.clone(), id));
            }
        }
        for permit in self.permits(|permit| permit.is_out() && permit.holder == *name) {
            self.reopen_release(permit.number);
        }
    }

    fn open_pages_of(&self, name: &str) -> Vec<Alarm> {
        let is_theirs = |alarm: &&Alarm| {
            !alarm.acknowledged
                && matches!(&alarm.cause, Cause::Unread { person, .. } if person == name)
        };
        self.alarms_here().filter(is_theirs).cloned().collect()
    }

    fn free_page(&self, name: &str, open: &[Alarm]) -> Cause {
        let mut page = 0;
        loop {
            let cause = Cause::Unread { person: name.to_owned(), page };
            if open.iter().all(|alarm| alarm.cause != cause) {
                return cause;
            }
            page += 1;
        }
    }
}
