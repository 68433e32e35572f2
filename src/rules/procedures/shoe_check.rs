//! Where the site asks for it, someone else checks the shoes that are reported placed. Nothing
//! waits for that.

use super::{alarm, code};
use crate::rules::decision::Decision;
use crate::rules::{Cause, Change, IssuedCode, Phrase, Purpose, Sender, say};
use crate::site::{Name, PersonId, Site};

fn checking_role(site: &Site) -> Option<&Name> {
    site.securing.as_ref()?.checked_by.as_ref()
}

pub(super) fn ask_for_shoe_check(decision: &mut Decision, track: &str, placed_by: &PersonId) {
    let Some(role) = checking_role(decision.site) else { return };
    for person in decision.railway.people.in_role(&decision.site.id, role) {
        if person.name != placed_by {
            code::issue(decision, &person.name, Purpose::ShoeCheck { track: track.to_owned() });
        }
    }
}

pub fn shoes_checked(decision: &mut Decision, sender: Sender, track: String) {
    let by = sender.person.name.clone();
    decision.tell(&by, say::shoes_checked(&track));
    decision.emit(Change::ShoesChecked { track, by });
}

pub fn shoes_refused(decision: &mut Decision, issued_code: &IssuedCode, track: &str, why: Phrase) {
    decision.spend(issued_code);
    decision.tell(&issued_code.person, say::report_passed_on(None::<Phrase>));
    let news = say::alarm_shoes_refused(track, why);
    if let Some(securing) = &decision.site.securing {
        decision.tell_roles(&securing.roles, Some(&issued_code.person), &news, false);
    }
    alarm::raise(decision, Cause::ShoesRefused(track.to_owned()), news);
}

/// Gives what `STATUS` says of shoes that nobody has checked yet.
pub(super) fn unchecked_tracks(decision: &Decision) -> Vec<Phrase> {
    let Some(role) = checking_role(decision.site) else { return Vec::new() };
    let mut sentences = Vec::new();
    for wagons in &decision.here().wagons {
        if wagons.placed() > 0 && wagons.checked_by.is_none() {
            sentences.push(say::shoes_unchecked(&wagons.group.track, decision.site.title(role)));
        }
    }
    sentences
}
