//! Where the site asks for it, someone else checks the shoes that are reported placed. Nothing
//! waits for that.

use crate::rules::decision::Decision;
use crate::rules::{Cause, Change, IssuedCode, Phrase, Purpose, Sender, say};
use crate::site::{Name, PersonId};

impl<'a> Decision<'a> {
    fn shoe_checker(&self) -> Option<&'a Name> {
        self.site.securing.as_ref()?.checked_by.as_ref()
    }

    pub(super) fn ask_for_shoe_check(&mut self, track: &str, placed_by: &PersonId) {
        let Some(role) = self.shoe_checker() else { return };
        for person in self.railway.people.in_role(&self.site.id, role) {
            if person.name != placed_by {
                self.issue(&person.name, Purpose::ShoeCheck { track: track.to_owned() });
            }
        }
    }

    pub(super) fn shoes_checked(&mut self, sender: Sender, track: String) {
        let by = sender.person.name.clone();
        self.tell(&by, say::shoes_checked(&track));
        self.emit(Change::ShoesChecked { track, by });
    }

    pub(super) fn shoes_refused(&mut self, issued_code: &IssuedCode, track: &str, why: Phrase) {
        self.emit(Change::CodeSpent { issued_code: issued_code.id });
        self.tell(&issued_code.person, say::report_passed_on(None::<Phrase>));
        let news = say::alarm_shoes_refused(track, why);
        if let Some(securing) = &self.site.securing {
            self.tell_roles(&securing.roles, Some(&issued_code.person), &news, false);
        }
        self.raise(Cause::ShoesRefused(track.to_owned()), news);
    }

    /// For `STATUS`.
    pub(super) fn unchecked_tracks(&self) -> Vec<Phrase> {
        let Some(role) = self.shoe_checker() else { return Vec::new() };
        let unchecked =
            self.here().wagons.iter().filter(|w| w.placed() > 0 && w.checked_by.is_none());
        unchecked
            .map(|wagons| say::shoes_unchecked(&wagons.group.track, self.site.title(role)))
            .collect()
    }
}
