//! What the gateway finds wrong with itself and its links.

use jiff::SignedDuration;

use super::{alarm, closure, sensing};
use crate::rules::decision::Decision;
use crate::rules::units::upgrade::LastTrips;
use crate::rules::units::{record, upgrade};
use crate::rules::{Cause, Change, Life, Permit, PermitNumber, Phrase, say};
use crate::site::PersonId;

/// After a loss. A restore skips one more for each minute that the backup does not cover.
const NUMBERS_SKIPPED: u32 = 1_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Trouble {
    /// The record cannot be trusted, so every site is suspended.
    Doubt(Phrase),
    /// Someone may hold a permit that is no longer listed.
    RecordLost,
    /// Any unit may have moved since it was recorded.
    UnitsLost,
    /// The record is a backup's, and knows nothing of so long a time.
    Restored {
        unknown: SignedDuration,
    },
    /// The record is another than the one in which permits got numbers up to this.
    Replaced {
        last_permit: u32,
    },
    /// The store has had no record of units until now.
    Upgraded(LastTrips),
    /// The gateway has started, and has heard from no sensor yet.
    Started,
    LinkDown {
        link: String,
        detail: String,
    },
    LinkUp {
        link: String,
    },
    SelfTest {
        link: String,
        passed: bool,
    },
    ClockSteppedBack {
        seconds: u64,
    },
    /// A text to this person keeps failing, or was given up.
    Unreachable {
        person: PersonId,
        cause: String,
    },
    /// The list of people was read anew, and may have lost a holder.
    PeopleChanged,
    /// The list no longer has the phone or radio that this person had.
    AddressChanged {
        person: PersonId,
    },
}

pub fn note_trouble(decision: &mut Decision, trouble: Trouble) {
    match trouble {
        Trouble::Doubt(why) => decision.at_every_site(|decision| closure::suspend(decision, &why)),
        Trouble::RecordLost => {
            skip_numbers(decision, NUMBERS_SKIPPED);
            for person in decision.railway.people.iter() {
                decision.tell_urgently(&person.name, say::stop_and_report());
            }
        }
        Trouble::Restored { unknown } => {
            skip_numbers(decision, unknown.as_mins().try_into().unwrap_or(0));
            decision.at_every_site(void_codes);
        }
        Trouble::Replaced { last_permit } => {
            decision.emit_at(None, Change::NumbersUsed { up_to: PermitNumber(last_permit) })
        }
        Trouble::UnitsLost => decision.at_every_site(record::unplace_every_unit),
        Trouble::Upgraded(trips) => {
            decision.at_every_site(|decision| upgrade::record_last_trips(decision, &trips))
        }
        Trouble::Started => {
            decision.at_every_site(sensing::forget_readings);
            decision.at_every_site(record::unplace_units_off_the_map);
        }
        Trouble::AddressChanged { person } => {
            decision.at_every_site(|decision| look_for_permits_of(decision, &person))
        }
        Trouble::LinkDown { link, detail } => {
            alarm::raise(decision, Cause::Link(link.clone()), say::alarm_link(link, detail));
        }
        Trouble::LinkUp { link } => {
            alarm::clear_alarms(decision, |cause| *cause == Cause::Link(link.clone()))
        }
        Trouble::SelfTest { link, passed: true } => {
            alarm::clear_alarms(decision, |cause| *cause == Cause::SelfTest(link.clone()))
        }
        Trouble::SelfTest { link, .. } => {
            alarm::raise(decision, Cause::SelfTest(link.clone()), say::alarm_self_test(link))
        }
        Trouble::ClockSteppedBack { seconds } => {
            alarm::raise(decision, Cause::Clock, say::alarm_clock(seconds))
        }
        Trouble::Unreachable { person, cause } => {
            alarm::raise(
                decision,
                Cause::Unreachable(person.clone()),
                say::alarm_unreachable(&person, cause),
            );
            // A text about a failed text would fail in turn.
            decision.notices.retain(|notice| notice.to != person);
        }
        Trouble::PeopleChanged => decision.at_every_site(look_for_unlisted_holders),
    }
}

fn skip_numbers(decision: &mut Decision, count: u32) {
    let up_to = PermitNumber(decision.state.last.permit.saturating_add(count));
    decision.emit_at(None, Change::NumbersUsed { up_to });
}

/// Any of them may have been spent, and whoever has the backup can read them.
fn void_codes(decision: &mut Decision) {
    let live =
        decision.here().issued_codes.iter().filter(|issued_code| issued_code.life == Life::Live);
    for issued_code in live.map(|issued_code| issued_code.id).collect::<Vec<_>>() {
        decision.emit(Change::CodeKilled { issued_code });
    }
}

fn look_for_permits_of(decision: &mut Decision, person: &PersonId) {
    for permit in decision.permits(|permit| permit.is_out() && permit.holder == person) {
        alarm::raise(
            decision,
            Cause::Unlisted(person.to_owned()),
            say::alarm_address_changed(person, permit.number),
        );
    }
}

fn look_for_unlisted_holders(decision: &mut Decision) {
    for permit in decision.permits(Permit::is_out) {
        let listed = decision.railway.people.iter().find(|person| person.name == permit.holder);
        if !listed.is_some_and(|person| person.works_at(&decision.site.id)) {
            alarm::raise(
                decision,
                Cause::Unlisted(permit.holder.clone()),
                say::alarm_unlisted(&permit.holder, permit.number),
            );
        }
    }
}
