//! Finds what a command would grant or free, for a dashboard to show before it is done.
//! An effect goes to the terminal as data, so no phrase in it keeps a code.

use std::sync::Arc;

use super::effect::{Effect, FreedTrack, ShownPermit};
use super::ledger::Ledger;
use crate::language::{self, Understood};
use crate::rules::{
    Change, Ending, Input, PendingWork, Permit, PermitNumber, Phrase, Sender, State,
};
use crate::safety::shoes::Group;
use crate::site::{Site, UnitId};

/// One decision that was made only to be looked at.
struct Trial<'a> {
    site: &'a Site,
    before: &'a State,
    after: &'a State,
    /// This is as it stood before.
    pending_work: PendingWork<'a>,
}

/// Decides the command and throws the outcome away, so the result cannot differ from what would
/// really happen. It is empty for a command that grants and frees nothing.
pub fn effects(ledger: &mut Ledger, sender: Sender, text: &str) -> Vec<Effect> {
    let (railway, now) = (Arc::clone(ledger.railway()), ledger.now());
    let understood = language::understand(&railway, ledger.state(), sender.person, text, now.at);
    let Understood::Commands(commands) = understood else { return Vec::new() };
    let mut effects = Vec::new();
    for (site, command) in commands {
        let outcome = ledger.decide(Input::Said { site, sender, command });
        let before: &State = ledger.state();
        let trial = Trial {
            site,
            before,
            after: outcome.state.as_ref().unwrap_or(before),
            pending_work: PendingWork::new(&railway, site, before, now),
        };
        for event in &outcome.events {
            effects.extend(trial.effect_of(&event.change));
        }
    }
    effects
}

impl Trial<'_> {
    /// Every kind of change is named here, so that a new one cannot grant anything unshown.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn effect_of(&self, change: &Change) -> Option<Effect> {
        let (site, here) = (self.site, self.before.site(&self.site.id));
        let effect = match change {
            Change::Confirmed { permit, confirmation } => {
                self.confirms(*permit, &confirmation.question.role)?
            }
            Change::Offered { permit, .. } => Effect::Reserves(self.shown(*permit)?),
            Change::Held { permit, .. } => Effect::GivesAuthority(self.shown(*permit)?),
            Change::Surrendered { permit, to } => {
                Effect::HandsOver { permit: self.shown(*permit)?, to: to.clone() }
            }
            Change::Passed { permit, place, .. } => {
                Effect::FreesBehind { permit: self.shown(*permit)?, place: place.clone() }
            }
            Change::Stands { permit } => Effect::LetsInBeside(self.shown(*permit)?),
            Change::Ended { permit, ending, by: Some(_), .. } => self.ends(*permit, *ending)?,
            Change::ReleaseProposed { permit, .. } => Effect::ProposesRelease(self.shown(*permit)?),
            Change::Accounted { permit, .. } => Effect::VouchesFor(self.shown(*permit)?),
            Change::Lifted { restriction, .. } => Effect::Lifts {
                restriction: *restriction,
                reason: here.restriction(*restriction)?.reason.clone().without_codes(),
            },
            Change::Opened { .. } => {
                Effect::Opens { site_name: site.name.clone(), closed_for: here.closed_for() }
            }
            Change::Booked { booking } => Effect::Books {
                person: booking.person.clone(),
                start: site.day_and_clock(booking.start),
                end: site.clock(booking.end),
            },
            Change::Overridden { sensor, reason, .. } => {
                Effect::OverridesSensor { sensor: sensor.clone(), reason: reason.clone() }
            }
            Change::ShoesRemoved { track, count, .. } => {
                Effect::RemovesShoes { track: track.clone(), count: *count }
            }
            Change::UnitRecorded { unit, by: Some(_) } => Effect::RecordsUnit {
                unit: unit.name.clone(),
                at: unit.location()?.clone(),
                frees: self.track_of(&unit.name),
            },
            Change::UnitStruck { unit, by: Some(_) } => {
                Effect::StrikesUnit { unit: unit.clone(), frees: self.track_of(unit) }
            }
            Change::WagonsLeft { group, .. } => self.lightens(group)?,
            Change::WindSet { speed_ms, .. } if *speed_ms < here.wind_ms => {
                Effect::LowersWind { from_ms: here.wind_ms, to_ms: *speed_ms }
            }
            Change::SlotStruck { slot, .. } => Effect::StrikesSlot { slot: *slot },
            Change::SlotMoved { slot, start, end, .. } => {
                Effect::MovesSlot { slot: *slot, start: site.clock(*start), end: site.clock(*end) }
            }
            Change::DutySurrendered { to, .. } => Effect::HandsDutyOver { to: to.clone() },
            Change::DutyChanged { to, .. } => Effect::PutsInCommand { person: to.clone() },
            Change::AlarmAcknowledged { alarm, .. } => self.acknowledges(*alarm)?,

            // These are the rules' own doing, and nobody's word.
            Change::Ended { by: None, .. }
            | Change::UnitRecorded { by: None, .. }
            | Change::UnitStruck { by: None, .. } => return None,
            // These ask, restrict or keep the record, and wait for nobody's yes.
            Change::Requested { .. }
            | Change::DetailsAsked { .. }
            | Change::Waits { .. }
            | Change::WaitEnded { .. }
            | Change::Reminded { .. }
            | Change::Foreseen { .. }
            | Change::Asked { .. }
            | Change::SetBack { .. }
            | Change::Revoked { .. }
            | Change::StandOrdered { .. }
            | Change::Overdue { .. }
            | Change::ReleaseDropped { .. }
            | Change::KeptQuiet { .. }
            | Change::Vouched { .. }
            | Change::UnitDoubted { .. }
            | Change::UnitSighted { .. }
            | Change::CodeIssued { .. }
            | Change::CodeSpent { .. }
            | Change::CodeKilled { .. }
            | Change::WrongCode { .. }
            | Change::Chased { .. }
            | Change::OrderReadBack { .. }
            | Change::Unbooked { .. }
            | Change::DayPublished { .. }
            | Change::Restricted { .. }
            | Change::Closed { .. }
            | Change::Suspended { .. }
            | Change::NumbersUsed { .. }
            | Change::ShoesPlaced { .. }
            | Change::ShoesChecked { .. }
            | Change::WindSet { .. }
            | Change::Sensed { .. }
            | Change::Overspeed { .. }
            | Change::AlarmRaised { .. }
            | Change::AlarmCleared { .. } => return None,
        };
        Some(effect)
    }

    fn confirms(&self, number: PermitNumber, role: &str) -> Option<Effect> {
        let permit = self.permit(number)?;
        let units_ahead = self.pending_work.units_ahead(permit);
        Some(Effect::Confirms {
            permit: ShownPermit::of(permit),
            role: role.to_owned(),
            units_ahead: units_ahead.into_iter().map(Phrase::without_codes).collect(),
        })
    }

    fn ends(&self, number: PermitNumber, ending: Ending) -> Option<Effect> {
        let permit = self.permit(number)?;
        if !permit.reserves() {
            return None;
        }
        let permit = ShownPermit::of(permit);
        Some(match ending {
            Ending::Clear => Effect::FreesAsClear(permit),
            Ending::Blocked => Effect::FreesAsBlocked(permit),
            Ending::Released => Effect::FreesByForce(permit),
            Ending::Cancelled | Ending::Refused | Ending::Lapsed | Ending::Replaced => {
                Effect::Withdraws(permit)
            }
        })
    }

    fn lightens(&self, new: &Group) -> Option<Effect> {
        let on_record = &self.before.site(&self.site.id).wagons_on(&new.track)?.group;
        if !new.may_need_fewer_shoes_than(on_record) {
            return None;
        }
        Some(Effect::LightensWagons { on_record: on_record.clone(), new: new.clone() })
    }

    /// Only an open danger holds back offers.
    fn acknowledges(&self, id: u32) -> Option<Effect> {
        let danger =
            self.before.alarms.iter().find(|alarm| alarm.id == id && alarm.is_open_danger())?;
        Some(Effect::AcknowledgesDanger { text: danger.text.clone().without_codes() })
    }

    fn track_of(&self, unit: &UnitId) -> FreedTrack {
        let Some(recorded) = self.before.site(&self.site.id).unit(unit) else {
            return FreedTrack::Nothing;
        };
        match recorded.location() {
            Some(place) => FreedTrack::At(place.clone()),
            None => FreedTrack::WhereverItMayBe,
        }
    }

    /// Gives the permit as it was, or as it would be if the command makes it.
    fn permit(&self, number: PermitNumber) -> Option<&Permit> {
        let site = &self.site.id;
        self.before.site(site).permit(number).or(self.after.site(site).permit(number))
    }

    fn shown(&self, number: PermitNumber) -> Option<ShownPermit> {
        self.permit(number).map(ShownPermit::of)
    }
}
