//! `STOPPED`. It is told first and completed afterwards. It needs no code, since it frees nothing
//! and its read-back has one.

use std::collections::BTreeMap;

use super::age::is_long_before;
use super::record::Writer;
use crate::rules::decision::{Decision, Ruling};
use crate::rules::{Arg, Cause, Past, Permit, Phrase, Sender, Stand, say};

type Details = BTreeMap<String, String>;

impl Decision<'_> {
    pub(super) fn stopped(&mut self, sender: Sender, place: String, details: Details) -> Ruling {
        let name = &sender.person.name;
        let own = self.permits(|permit| permit.holder == *name && permit.is_out());
        let stand = Stand::Stopped { place, details };
        if own.is_empty() {
            self.stopped_unprotected(sender, &stand);
        } else if own.iter().all(|permit| self.is_older_than(sender, permit)) {
            self.stopped_long_ago(sender, &stand);
        } else if own.iter().all(|permit| permit.stand.as_ref() == Some(&stand)) {
            own.iter().for_each(|permit| self.tell(name, self.present_state(permit.number)));
        } else {
            own.iter().for_each(|permit| self.stopped_under(sender, permit, &stand));
            self.note_stop_beyond(&own, &stand);
        }
        Ok(())
    }

    fn stopped_under(&mut self, sender: Sender, permit: &Permit, stand: &Stand) {
        let (name, number) = (&sender.person.name, permit.number);
        self.order_to_stand(permit, stand.clone());
        let text = self.with_age(sender, say::alarm_stopped(self.present_state(number)));
        let cause = self.first_or_further(Some(Cause::Stopped(number)), name, &stop_words(stand));
        self.tell_roles(&self.site.informed.stop, Some(name), &text, true);
        self.raise(cause, text);
        for helper in self.permits(|other| other.ties.partners.contains(&number)) {
            if helper.is_out() {
                // It was let in on the last report, and is looking for the unit elsewhere.
                let news =
                    self.stop_danger(sender, stand, say::joined_on_last_report(helper.number));
                self.raise_danger(stop_words(stand), news, Some(name));
            } else if !helper.reserves() {
                self.set_back(&helper, 0, self.stand_text(stand));
            }
        }
    }

    /// After an overrun or a wrongly set route, the crew's permits do not protect where it stands.
    fn note_stop_beyond(&mut self, own: &[Permit], stand: &Stand) {
        let (Some(permit), Stand::Stopped { place, .. }) = (own.last(), stand) else { return };
        let unit = &permit.request.unit;
        for location in self.site.locations_named(place) {
            if own.iter().any(|it| it.needs(location) || self.lies_along(&it.reach(), location)) {
                continue;
            }
            let before = self.encounters_of_holders();
            let between = self.reach_toward(&permit.reach(), location);
            for at in between.locations() {
                if !own.iter().any(|it| it.reach().includes(at)) && !self.site.is_stabling(at) {
                    self.sight(unit, at, &permit.holder);
                }
            }
            let text = say::alarm_strayed(unit, location, permit.number);
            self.raise(Cause::Strayed(unit.clone()), text);
            self.warn_holders_of(unit, &before);
        }
    }

    /// No permit keeps other units away from it, so it is a danger.
    fn stopped_unprotected(&mut self, sender: Sender, stand: &Stand) {
        let name = &sender.person.name;
        let is_unplaced = |past: &Past| {
            let unit = past.ran.as_ref().and_then(|(request, _)| self.here().unit(&request.unit));
            unit.is_some_and(|unit| unit.location().is_none())
        };
        let mut own = self.here().past.iter().rev().filter(|past| past.holder == *name);
        let last =
            own.find(|past| self.left_by(past.number).is_some() || is_unplaced(past)).cloned();
        let is_about_it = |ended| sender.sent_at.is_none_or(|sent| !is_long_before(sent, ended));
        if let Some(past) = last.filter(|past| is_about_it(past.ended.at))
            && let Some(unit) = self.left_by(past.number).cloned()
        {
            // Its code places the unit no longer, or a late copy of the return would undo this.
            self.unplace(&unit.name, past.reach.clone(), Writer::Gateway);
        }
        self.tell_urgently(name, say::stopped_unprotected());
        let news = self.stop_danger(sender, stand, say::holds_no_permit());
        self.tell_roles(&self.site.informed.stop, Some(name), &news, true);
        self.raise_danger(format!("{name} {}", stop_words(stand)), news, Some(name));
    }

    /// Clocks can be wrong, so its age keeps it off the permit but not from the controller.
    fn stopped_long_ago(&mut self, sender: Sender, stand: &Stand) {
        let name = &sender.person.name;
        let text = self.with_age(sender, say::alarm_old_stop(name, self.stand_text(stand)));
        self.tell_urgently(name, say::old_stop_passed_on());
        self.tell_roles(&self.site.informed.stop, Some(name), &text, true);
        self.raise(self.first_or_further(None, name, &stop_words(stand)), text);
    }

    fn stop_danger(&self, sender: Sender, stand: &Stand, why: Phrase) -> Phrase {
        let time = self.site.clock(self.now.at);
        self.with_age(
            sender,
            say::danger_stopped(time, &sender.person.name, self.stand_text(stand), why),
        )
    }

    /// The sender's stop report with these details added, if they are what it lacked.
    pub(super) fn completed_stop(
        &self,
        sender: Sender,
        more: &Details,
    ) -> Option<(String, Details)> {
        let mut own =
            self.here().permits.iter().filter(|permit| permit.holder == sender.person.name);
        let (place, details) = own.find_map(|permit| match &permit.stand {
            Some(Stand::Stopped { place, details }) => Some((place, details)),
            _ => None,
        })?;
        let is_lacking = |id: &String| {
            !details.contains_key(id) && self.site.stopped_needs.iter().any(|needed| needed == id)
        };
        if more.is_empty() || !more.keys().all(is_lacking) {
            return None;
        }
        Some((place.clone(), details.clone().into_iter().chain(more.clone()).collect()))
    }

    /// The words that would complete a stop report. Help is sent only to one that is complete.
    pub(in crate::rules) fn stop_lacks(&self, stand: &Stand) -> Option<Phrase> {
        let Stand::Stopped { place, details } = stand else { return None };
        let missing = Arg::run(self.missing(&self.site.stopped_needs, details));
        match (place.is_empty(), missing == Arg::Run(Vec::new())) {
            (true, _) => Some(say::stop_lacks_place(missing)),
            (false, false) => Some(say::stop_lacks_details(missing)),
            (false, true) => None,
        }
    }
}

fn stop_words(stand: &Stand) -> String {
    match stand {
        Stand::Stopped { place, details } => {
            [place].into_iter().chain(details.values()).cloned().collect::<Vec<_>>().join(" ")
        }
        Stand::Ordered { .. } | Stand::Surrendered => String::new(),
    }
}
