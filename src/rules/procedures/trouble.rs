//! What the gateway finds wrong with itself and its links.

use jiff::{SignedDuration, Timestamp};

use super::{alarm, closure, sensing, validity};
use crate::rules::decision::Decision;
use crate::rules::units::upgrade::LastTrips;
use crate::rules::units::{record, upgrade};
use crate::rules::{Cause, Change, Life, Permit, PermitNumber, Phrase, say};
use crate::site::PersonId;

/// So many permit numbers are skipped after a loss. A restore skips one more for each minute that
/// the backup does not cover.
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
    /// Someone's `valid_until` may have come near since the controllers were last told, if they were.
    ValidityReview {
        told: Option<Timestamp>,
    },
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
            tell_everyone_to_stop(decision);
        }
        Trouble::UnitsLost => decision.at_every_site(record::unplace_every_unit),
        Trouble::Restored { unknown } => {
            let minutes = u32::try_from(unknown.as_mins()).unwrap_or(0);
            skip_numbers(decision, minutes);
            decision.at_every_site(kill_live_codes);
        }
        Trouble::Replaced { last_permit } => {
            decision.emit_at(None, Change::NumbersUsed { up_to: PermitNumber(last_permit) });
        }
        Trouble::Upgraded(trips) => {
            decision.at_every_site(|decision| upgrade::record_last_trips(decision, &trips));
        }
        Trouble::Started => {
            decision.at_every_site(sensing::forget_readings);
            decision.at_every_site(record::unplace_units_off_the_map);
        }
        Trouble::LinkDown { link, detail } => {
            alarm::raise(decision, Cause::Link(link.clone()), say::alarm_link(link, detail));
        }
        Trouble::LinkUp { link } => clear_alarm(decision, Cause::Link(link)),
        Trouble::SelfTest { link, passed: true } => clear_alarm(decision, Cause::SelfTest(link)),
        Trouble::SelfTest { link, passed: false } => {
            alarm::raise(decision, Cause::SelfTest(link.clone()), say::alarm_self_test(link));
        }
        Trouble::ClockSteppedBack { seconds } => {
            alarm::raise(decision, Cause::Clock, say::alarm_clock(seconds));
        }
        Trouble::Unreachable { person, cause } => report_unreachable(decision, &person, cause),
        Trouble::PeopleChanged => decision.at_every_site(look_for_unlisted_holders),
        Trouble::ValidityReview { told } => {
            decision.at_every_site(|decision| validity::warn_controllers(decision, told));
        }
        Trouble::AddressChanged { person } => {
            decision.at_every_site(|decision| report_changed_address(decision, &person));
        }
    }
}

fn clear_alarm(decision: &mut Decision, passed: Cause) {
    alarm::clear_alarms(decision, |cause| *cause == passed);
}

fn skip_numbers(decision: &mut Decision, count: u32) {
    let up_to = PermitNumber(decision.state.last.permit.saturating_add(count));
    decision.emit_at(None, Change::NumbersUsed { up_to });
}

fn tell_everyone_to_stop(decision: &mut Decision) {
    for person in decision.railway.people.iter() {
        decision.tell_urgently(&person.name, say::stop_and_report());
    }
}

/// Any code in a backup may have been spent since, and whoever has the backup can read it.
fn kill_live_codes(decision: &mut Decision) {
    let live = decision.here().issued_codes.iter().filter(|it| it.life == Life::Live);
    let ids: Vec<_> = live.map(|issued_code| issued_code.id).collect();
    for id in ids {
        decision.emit(Change::CodeKilled { issued_code: id });
    }
}

fn report_unreachable(decision: &mut Decision, person: &PersonId, cause: String) {
    let text = say::alarm_unreachable(person, cause);
    alarm::raise(decision, Cause::Unreachable(person.clone()), text);
    // A text about a failed text would fail too.
    decision.notices.retain(|notice| notice.to != person);
}

/// Raises the alarm for each permit that the person has out.
fn report_changed_address(decision: &mut Decision, person: &PersonId) {
    for permit in decision.permits(|permit| permit.is_out() && permit.holder == person) {
        let text = say::alarm_address_changed(person, permit.number);
        alarm::raise(decision, Cause::Unlisted(person.clone()), text);
    }
}

fn look_for_unlisted_holders(decision: &mut Decision) {
    for permit in decision.permits(Permit::is_out) {
        let holder = decision.railway.people.iter().find(|person| person.name == permit.holder);
        let works_here = holder.is_some_and(|person| person.works_at(&decision.site.id));
        if !works_here {
            let text = say::alarm_unlisted(&permit.holder, permit.number);
            alarm::raise(decision, Cause::Unlisted(permit.holder.clone()), text);
        }
    }
}
