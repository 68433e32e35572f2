//! The end of a permit or a request, whoever or whatever ends it.

use crate::rules::decision::Decision;
use crate::rules::{Change, Ending, Past, Permit, Phrase, Sender, say};
use crate::site::{Location, Verb};

impl Decision<'_> {
    pub(super) fn end(
        &mut self,
        permit: &Permit,
        ending: Ending,
        by: Option<Sender>,
        why: Option<Phrase>,
    ) {
        self.end_at(permit, ending, by, why, None);
    }

    /// Tells its holder, whoever ended it and whoever had a part in a request. `at` is where the
    /// crew says that the unit stands.
    pub(super) fn end_at(
        &mut self,
        permit: &Permit,
        ending: Ending,
        by: Option<Sender>,
        why: Option<Phrase>,
        at: Option<&Location>,
    ) {
        let number = permit.number;
        if self.here().permit(number).is_none() {
            return;
        }
        let by = by.map(|sender| sender.person.name.clone());
        let involved = if permit.is_out() { Vec::new() } else { self.involved(permit) };
        self.emit(Change::Ended { permit: number, ending, by: by.clone(), why: why.clone() });
        if permit.is_out() {
            self.note_arrival(permit, ending, at);
            self.note_units_hauled(permit);
        }
        let Some(past) = self.here().past(number).cloned() else { return };
        let text = self.ending_beside_partner(permit, &past, why);
        let to_holder = self.ending_for(&permit.holder, &past, text.clone());
        if ending == Ending::Released {
            self.tell_urgently(&permit.holder, to_holder);
        } else {
            self.tell(&permit.holder, to_holder);
        }
        for person in by.iter().chain(&involved).filter(|person| **person != permit.holder) {
            self.tell(person, self.ending_for(person, &past, text.clone()));
        }
        self.clear_alarms_about(number);
        if !permit.is_out() && !self.controllers().any(|person| involved.contains(&person.name)) {
            self.list_details_of(permit);
        }
        if permit.is_out() {
            self.after_return(permit, ending, &text);
        } else if permit.ties.relief {
            self.tell_giver(permit);
        }
    }

    /// "Line clear" would be untrue while the unit that was let in beside it is still there.
    fn ending_beside_partner(&self, permit: &Permit, past: &Past, why: Option<Phrase>) -> Phrase {
        let is_partner = |other: &&Permit| {
            other.is_out()
                && permit.overlaps(other)
                && (permit.ties.partners.contains(&other.number)
                    || other.ties.partners.contains(&permit.number))
        };
        match self.here().permits.iter().find(is_partner) {
            Some(other) if past.ending == Ending::Clear => {
                say::ended_shared(past.number, self.site.clock(past.ended.at), other.number)
            }
            _ => self.ending(past, why),
        }
    }

    fn after_return(&mut self, permit: &Permit, ending: Ending, text: &Phrase) {
        self.check_return();
        if ending == Ending::Replaced {
            return;
        }
        if permit.request.verb == Verb::Work {
            let news = say::works_ended(&permit.holder, self.trip(&permit.request), text.clone());
            self.tell_roles(&self.site.informed.works_ended, Some(&permit.holder), &news, false);
        }
        if permit.ties.slot.is_some() {
            self.announce_next_slot();
        }
    }

    /// For a handover that has come to nothing.
    fn tell_giver(&mut self, relief: &Permit) {
        if let Some(old) = relief.ties.replaces.and_then(|old| self.here().permit(old)).cloned() {
            self.tell_for_now(
                &old.holder,
                say::not_taken_over(&relief.holder, old.number),
                old.number,
            );
        }
    }
}
