//! What the gateway finds wrong with itself and its links.

use jiff::SignedDuration;

use super::upgrade::LastTrips;
use crate::rules::decision::Decision;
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

impl Decision<'_> {
    pub(in crate::rules) fn note_trouble(&mut self, trouble: Trouble) {
        match trouble {
            Trouble::Doubt(why) => self.at_every_site(|decision| decision.suspend(&why)),
            Trouble::RecordLost => {
                self.skip_numbers(NUMBERS_SKIPPED);
                for person in self.railway.people.iter() {
                    self.tell_urgently(&person.name, say::stop_and_report());
                }
            }
            Trouble::Restored { unknown } => {
                self.skip_numbers(unknown.as_mins().try_into().unwrap_or(0));
                self.at_every_site(Self::void_codes);
            }
            Trouble::Replaced { last_permit } => {
                self.emit_at(None, Change::NumbersUsed { up_to: PermitNumber(last_permit) })
            }
            Trouble::UnitsLost => self.at_every_site(Self::unplace_every_unit),
            Trouble::Upgraded(trips) => {
                self.at_every_site(|decision| decision.record_last_trips(&trips))
            }
            Trouble::Started => {
                self.at_every_site(Self::forget_readings);
                self.at_every_site(Self::unplace_units_off_the_map);
            }
            Trouble::AddressChanged { person } => {
                self.at_every_site(|decision| decision.look_for_permits_of(&person))
            }
            Trouble::LinkDown { link, detail } => {
                self.raise(Cause::Link(link.clone()), say::alarm_link(link, detail));
            }
            Trouble::LinkUp { link } => {
                self.clear_alarms(|cause| *cause == Cause::Link(link.clone()))
            }
            Trouble::SelfTest { link, passed: true } => {
                self.clear_alarms(|cause| *cause == Cause::SelfTest(link.clone()))
            }
            Trouble::SelfTest { link, .. } => {
                self.raise(Cause::SelfTest(link.clone()), say::alarm_self_test(link))
            }
            Trouble::ClockSteppedBack { seconds } => {
                self.raise(Cause::Clock, say::alarm_clock(seconds))
            }
            Trouble::Unreachable { person, cause } => {
                self.raise(
                    Cause::Unreachable(person.clone()),
                    say::alarm_unreachable(&person, cause),
                );
                // A text about a failed text would fail in turn.
                self.notices.retain(|notice| notice.to != person);
            }
            Trouble::PeopleChanged => self.at_every_site(Self::look_for_unlisted_holders),
        }
    }

    fn skip_numbers(&mut self, count: u32) {
        let up_to = PermitNumber(self.state.last.permit.saturating_add(count));
        self.emit_at(None, Change::NumbersUsed { up_to });
    }

    /// Any of them may have been spent, and whoever has the backup can read them.
    fn void_codes(&mut self) {
        let live =
            self.here().issued_codes.iter().filter(|issued_code| issued_code.life == Life::Live);
        for issued_code in live.map(|issued_code| issued_code.id).collect::<Vec<_>>() {
            self.emit(Change::CodeKilled { issued_code });
        }
    }

    fn look_for_permits_of(&mut self, person: &PersonId) {
        for permit in self.permits(|permit| permit.is_out() && permit.holder == person) {
            self.raise(
                Cause::Unlisted(person.to_owned()),
                say::alarm_address_changed(person, permit.number),
            );
        }
    }

    fn look_for_unlisted_holders(&mut self) {
        for permit in self.permits(Permit::is_out) {
            let listed = self.railway.people.iter().find(|person| person.name == permit.holder);
            if !listed.is_some_and(|person| person.works_at(&self.site.id)) {
                self.raise(
                    Cause::Unlisted(permit.holder.clone()),
                    say::alarm_unlisted(&permit.holder, permit.number),
                );
            }
        }
    }
}
