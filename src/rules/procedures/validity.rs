//! A person's `valid_until`. Past it they get no permit, and nothing else changes: they can give back
//! what they hold, and all that they report is heard.

use jiff::Timestamp;
use jiff::civil::Date;

use super::alarm;
use crate::rules::decision::{Check, Decision};
use crate::rules::{Arg, Booking, Cause, Permit, Phrase, say};
use crate::site::{Person, PersonId, Site, Validity};

const MAX_PEOPLE_NAMED: usize = 8;

pub fn check_holder(decision: &Decision, permit: &Permit) -> Check {
    match validity_at(decision, &permit.holder, decision.now.at) {
        Validity::Ended(last) => {
            Err(say::validity_ended(&permit.holder, shown(decision.site, last)))
        }
        Validity::Sound | Validity::EndsWithinMonth(_) => Ok(()),
    }
}

pub fn warn_asker(decision: &mut Decision, person: &PersonId) {
    if let Validity::EndsWithinMonth(last) = validity_at(decision, person, decision.now.at) {
        decision.tell(person, say::validity_ends(shown(decision.site, last)));
    }
}

/// A booking grants nothing and a renewal may yet come, so it is taken with a warning.
pub fn booking_warning(decision: &Decision, booking: &Booking) -> Option<Phrase> {
    let Validity::Ended(last) = validity_at(decision, &booking.person, booking.start) else {
        return None;
    };
    Some(say::booked_past_validity(&booking.person, shown(decision.site, last)))
}

/// Tells the controllers whose validity ends within a month, unless all of that was so at `told`.
pub fn warn_controllers(decision: &mut Decision, told: Option<Timestamp>) {
    let (site, now) = (decision.site, decision.now.at);
    let mut ending: Vec<(Date, &Person)> = Vec::new();
    for person in decision.railway.people.iter().filter(|person| person.works_at(&site.id)) {
        if let Validity::EndsWithinMonth(last) = person.validity_on(site.date_at(now)) {
            ending.push((last, person));
        }
    }
    let is_news = |person: &Person| {
        told.is_none_or(|told| person.validity_on(site.date_at(told)) == Validity::Sound)
    };
    if !ending.iter().any(|(_, person)| is_news(person)) {
        return;
    }
    ending.sort_by_key(|(last, person)| (!is_news(person), *last));
    let named = ending.iter().take(MAX_PEOPLE_NAMED);
    let people = named.map(|(last, it)| Arg::run([Arg::from(&it.name), shown(site, *last).into()]));
    alarm::raise(decision, Cause::Validity, say::alarm_validity(ending.len(), Arg::list(people)));
}

fn validity_at(decision: &Decision, name: &PersonId, at: Timestamp) -> Validity {
    match decision.railway.people.named(name) {
        Some(person) if person.valid_until.is_some() => {
            person.validity_on(decision.site.date_at(at))
        }
        _ => Validity::Sound,
    }
}

fn shown(site: &Site, date: Date) -> String {
    site.date_style().full(date)
}
