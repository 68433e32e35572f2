//! How an event changes the state. Nothing else does, and nothing here can refuse.

use std::collections::VecDeque;
use std::sync::Arc;

use super::state::LATELY;
use super::{
    Alarm, Cause, Change, Ending, Event, IssuedCode, Life, MAX_SIGHTINGS, Moment, Order, Past,
    Permit, PermitNumber, Phase, Purpose, SensorState, SiteState, Slot, SlotState, Stand, State,
    Wagons,
};
use crate::rules::{Action, Phrase};
use crate::site::{Reading, SiteId, UnitId};

const MAX_ALARMS: usize = 200;
const MAX_ACKNOWLEDGED_ALARMS: usize = 20;
const MAX_SPENT_CODES: usize = 64;
const MAX_PAST_PERMITS: usize = 64;
const MAX_FURTHER_CLOSURES: usize = 15;
const MAX_MISSES: usize = 16;

impl State {
    pub fn apply(&mut self, event: &Event, now: Moment) {
        let last = &mut self.last;
        match &event.change {
            Change::Requested { permit, .. } | Change::NumbersUsed { up_to: permit } => {
                last.permit = last.permit.max(permit.0)
            }
            Change::Restricted { restriction } => {
                last.restriction = last.restriction.max(restriction.number)
            }
            Change::Booked { booking } => last.booking = booking.number,
            Change::CodeIssued { issued_code } => last.issued_code = issued_code.id,
            Change::AlarmRaised { alarm, cause, text } => {
                last.alarm = last.alarm.max(*alarm);
                self.raise(*alarm, event.site.clone(), cause, text, now);
            }
            Change::AlarmAcknowledged { alarm, .. } => self.acknowledge(*alarm),
            Change::AlarmCleared { alarm } => self.alarms.retain(|known| known.id != *alarm),
            _ => {}
        }
        if let Some(site) = &event.site {
            self.sites.entry(site.clone()).or_default().apply(&event.change, now);
        }
    }

    fn raise(&mut self, id: u32, site: Option<SiteId>, cause: &Cause, text: &Phrase, now: Moment) {
        let earlier = self.alarms.extract_if(.., |alarm| alarm.id == id).next();
        if self.alarms.len() >= MAX_ALARMS {
            let least =
                self.alarms.iter().map(|a| (!a.acknowledged, a.cause.priority(), a.id)).min();
            self.alarms.retain(|alarm| least.is_none_or(|(.., least)| alarm.id != least));
        }
        self.alarms.push(Alarm {
            id,
            site,
            cause: cause.clone(),
            text: text.clone(),
            at: now.at,
            count: earlier.map_or(1, |alarm| alarm.count.saturating_add(1)),
            acknowledged: false,
        });
    }

    fn acknowledge(&mut self, id: u32) {
        let mut acknowledged = self.alarms.iter().filter(|alarm| alarm.acknowledged);
        if let Some(oldest) = acknowledged.nth_back(MAX_ACKNOWLEDGED_ALARMS - 1).map(|a| a.id) {
            self.alarms.retain(|alarm| alarm.id != oldest);
        }
        self.alarms.iter_mut().filter(|a| a.id == id).for_each(|a| a.acknowledged = true);
    }
}

impl SiteState {
    fn apply(&mut self, change: &Change, now: Moment) {
        match change.clone() {
            Change::Requested { permit: number, kind, holder, request, sections, ties } => {
                self.incomplete.remove(&holder);
                let blank = Permit::default();
                self.permits.push(Permit {
                    number,
                    kind,
                    holder,
                    request,
                    sections,
                    ties,
                    since: now,
                    asked_at: now.at,
                    ..blank
                });
            }
            Change::DetailsAsked { person, draft } => {
                drop(self.incomplete.insert(person, (now.steady, draft)))
            }
            Change::Foreseen { permit, encounters } => {
                self.update(permit, |permit| permit.foreseen = encounters)
            }
            Change::Asked { permit, question } => {
                self.spend(|issued_code| issued_code.purpose == Purpose::Step { permit });
                self.update(permit, |permit| permit.asking = Some(question));
            }
            Change::Confirmed { permit, confirmation } => {
                self.enter(permit, Phase::Requested, now);
                self.update(permit, |permit| permit.confirmations.push(confirmation));
            }
            Change::SetBack { permit, kept, .. } => {
                self.enter(permit, Phase::Requested, now);
                self.update(permit, |permit| permit.confirmations.truncate(kept));
            }
            Change::Offered { permit, terms } => {
                self.enter(permit, Phase::Offered, now);
                self.update(permit, |permit| permit.terms = terms);
            }
            Change::Held { permit, holder, start_by, due } => {
                self.enter(permit, Phase::Held, now);
                let Permit { ties, kind, .. } = self.permit(permit).cloned().unwrap_or_default();
                for partner in ties.partners {
                    self.update(partner, |partner| {
                        partner.joined_by = Some((holder.clone(), kind.clone()))
                    });
                }
                let inherited = self
                    .wagons
                    .iter_mut()
                    .filter(|wagons| ties.replaces.is_some() && wagons.permit == ties.replaces);
                inherited.for_each(|wagons| wagons.permit = Some(permit));
                self.update(permit, |permit| {
                    permit.holder = holder;
                    permit.in_force_since = Some(now.at);
                    permit.start_by = Some(start_by);
                    permit.due = Some(due);
                });
            }
            Change::Revoked { permit, due, reason } => {
                self.enter(permit, Phase::Revoking, now);
                self.issued_codes
                    .iter_mut()
                    .filter(|t| t.purpose == Purpose::Holding { permit })
                    .for_each(|t| t.chased = 0);
                self.update(permit, |permit| {
                    (permit.due, permit.revoked_for) = (Some(due), Some(reason))
                });
            }
            Change::StandOrdered { permit, stand } => self.halt(permit, stand, false, now),
            Change::Surrendered { permit, .. } => self.halt(permit, Stand::Surrendered, true, now),
            Change::Stands { permit } => self.update(permit, |permit| permit.stands = true),
            Change::Overdue { permit } => self.update(permit, |permit| permit.due = None),
            Change::ReleaseProposed { permit, release } => {
                self.spend(|issued_code| issued_code.purpose == Purpose::Second { permit });
                self.update(permit, |permit| permit.release = Some(release));
            }
            Change::ReleaseDropped { permit } => {
                self.spend(|issued_code| issued_code.purpose == Purpose::Second { permit });
                self.update(permit, |permit| permit.release = None);
            }
            Change::Ended { permit, ending, .. } => self.end(permit, ending, now),
            Change::KeptQuiet { quiet } => {
                self.quiet.retain(|earlier| earlier.runs_at(now));
                self.quiet.push(quiet);
            }
            Change::Accounted { permit, .. } => self.update(permit, |p| p.unaccounted = false),

            Change::UnitRecorded { unit, .. } => {
                self.strike_unit(&unit.name);
                self.units.push(unit.into());
            }
            Change::UnitDoubted { unit } => {
                let doubted = self.units.iter_mut().filter(|known| known.is_called(&unit));
                doubted.for_each(|known| Arc::make_mut(known).is_void = true);
            }
            Change::UnitSighted { sighting } => {
                remember(&mut self.sightings, sighting, MAX_SIGHTINGS)
            }
            Change::UnitStruck { unit, .. } => self.strike_unit(&unit),

            Change::CodeIssued { issued_code } => self.issued_codes.push(issued_code),
            Change::CodeSpent { issued_code: id }
            | Change::OrderReadBack { issued_code: id, .. } => {
                self.spend(|issued_code| issued_code.id == id);
            }
            Change::CodeKilled { issued_code } => {
                self.mark(&[issued_code], |t| t.life = Life::Dead)
            }
            Change::Chased { issued_code } => {
                self.mark(&[issued_code], |t| t.chased = t.chased.saturating_add(1))
            }
            Change::WrongCode { person, struck } => {
                self.mark(&struck, |issued_code| {
                    issued_code.strikes = issued_code.strikes.saturating_add(1)
                });
                remember(self.misses.entry(person).or_default(), now.steady, MAX_MISSES);
            }

            Change::Booked { booking } => {
                let bookings = Arc::make_mut(&mut self.bookings);
                bookings.retain(|earlier| earlier.end > now.at);
                bookings.push(booking.into());
            }
            Change::Unbooked { booking, .. } => {
                Arc::make_mut(&mut self.bookings).retain(|b| b.number != booking)
            }
            Change::DayPublished { day, .. } => {
                self.day = Some(day);
                self.spend(|t| {
                    matches!(
                        t.purpose,
                        Purpose::Action { action: Action::Strike(_) | Action::Move { .. }, .. }
                    )
                });
            }
            Change::SlotStruck { slot, .. } => {
                self.update_slot(slot, |slot| slot.state = SlotState::Struck)
            }
            Change::SlotMoved { slot, start, end, .. } => {
                self.update_slot(slot, |slot| (slot.plan.start, slot.plan.end) = (start, end));
            }
            Change::DutySurrendered { by, .. } => self.on_duty = Some(by),
            Change::DutyChanged { to, .. } => {
                self.on_duty = to;
                self.spend(|issued_code| issued_code.purpose == Purpose::Duty);
            }
            Change::Restricted { restriction } => {
                let left_by = Arc::make_mut(&mut self.past)
                    .iter_mut()
                    .filter(|p| Some(p.number) == restriction.left_by);
                left_by.for_each(|past| Arc::make_mut(past).ending = Ending::Blocked);
                if let Some(permit) = restriction.left_by {
                    self.update(permit, |permit| permit.is_blocked = true);
                }
                self.lift(restriction.number);
                self.restrictions.push(restriction);
            }
            Change::Lifted { restriction, .. } => self.lift(restriction),
            Change::Closed { reason, .. } => self.close(reason),
            Change::Suspended { .. } => {
                self.suspended = true;
                self.permits.iter_mut().for_each(|permit| permit.unaccounted = true);
                self.spend_openings();
            }
            Change::Opened { .. } => {
                (self.closed, self.suspended) = (None, false);
                self.also_closed.clear();
                self.spend_openings();
            }
            Change::WagonsLeft { group, permit, .. } => {
                let before = self.take_wagons(&group.track);
                let permit = permit.or(before.as_ref().and_then(|before| before.permit));
                self.wagons.push(Wagons {
                    group,
                    permit,
                    shoes: before.map(|before| before.shoes).unwrap_or_default(),
                    checked_by: None,
                });
            }
            Change::ShoesPlaced { track, shoes, .. } => {
                let placed = self.take_wagons(&track).map(|wagons| Wagons {
                    shoes,
                    checked_by: None,
                    ..wagons
                });
                self.wagons.extend(placed);
            }
            Change::ShoesChecked { track, by } => {
                self.spend(
                    |t| matches!(&t.purpose, Purpose::ShoeCheck { track: own } if *own == track),
                );
                let checked = self.wagons.iter_mut().filter(|wagons| wagons.group.track == track);
                checked.for_each(|wagons| wagons.checked_by = Some(by.clone()));
            }
            Change::ShoesRemoved { track, .. } => drop(self.take_wagons(&track)),
            Change::WindSet { speed_ms, .. } => self.wind_ms = speed_ms,
            Change::Sensed { sensor, reading, aspect, .. } => {
                match aspect {
                    Some(aspect) => Arc::make_mut(&mut self.aspects).insert(sensor.clone(), aspect),
                    None => Arc::make_mut(&mut self.aspects).remove(&sensor),
                };
                self.spend(|t| matches!(&t.purpose, Purpose::Action { action: Action::Override(id, _), .. } if *id == sensor));
                let state = Arc::make_mut(&mut self.sensors).entry(sensor).or_default();
                let blocking =
                    reading == Reading::Bad || (reading == Reading::Unknown && state.blocking);
                *state = SensorState { reading, blocking, overridden: false };
            }
            Change::Overridden { sensor, .. } => {
                Arc::make_mut(&mut self.sensors).entry(sensor).or_default().overridden = true
            }
            Change::Vouched { .. }
            | Change::Overspeed { .. }
            | Change::NumbersUsed { .. }
            | Change::AlarmRaised { .. }
            | Change::AlarmAcknowledged { .. }
            | Change::AlarmCleared { .. } => {}
        }
    }

    fn update(&mut self, number: PermitNumber, change: impl FnOnce(&mut Permit)) {
        self.permits.iter_mut().find(|permit| permit.number == number).map(change);
    }

    /// A code to correct a unit's record answers for the record as it stood.
    fn strike_unit(&mut self, name: &UnitId) {
        self.units.retain(|unit| !unit.is_called(name));
        self.sightings.retain(|sighting| !sighting.unit.is_same_as(name));
        self.spend(|issued_code| match &issued_code.purpose {
            Purpose::Action { action: Action::Unit { unit, .. }, .. } => unit.is_same_as(name),
            _ => false,
        });
    }

    fn lift(&mut self, number: u32) {
        self.restrictions.retain(|restriction| restriction.number != number);
        let lifted = Order::Restriction(number);
        self.spend(|t| matches!(t.purpose, Purpose::Order { order, .. } if order == lifted));
    }

    fn close(&mut self, reason: String) {
        match &self.closed {
            None => self.closed = Some(reason),
            Some(first) if *first == reason || self.also_closed.contains(&reason) => {}
            Some(_) => {
                self.also_closed.truncate(MAX_FURTHER_CLOSURES - 1);
                self.also_closed.push(reason);
            }
        }
        self.spend_openings();
    }

    /// Codes about a track answer for its wagons as they stood.
    fn take_wagons(&mut self, track: &str) -> Option<Wagons> {
        self.spend(|issued_code| match &issued_code.purpose {
            Purpose::Securing { track: own } | Purpose::ShoeCheck { track: own } => own == track,
            Purpose::Action { action: Action::RemoveShoes { track: own, .. }, .. } => own == track,
            Purpose::Action { action: Action::Secure(group), .. } => group.track == track,
            _ => false,
        });
        self.wagons.extract_if(.., |wagons| wagons.group.track == track).next()
    }

    fn update_slot(&mut self, number: u32, change: impl FnOnce(&mut Slot)) {
        self.day
            .iter_mut()
            .flat_map(|day| &mut day.slots)
            .find(|slot| slot.number == number)
            .map(change);
    }

    fn halt(&mut self, permit: PermitNumber, stand: Stand, answered: bool, now: Moment) {
        self.spend(|issued_code| issued_code.purpose.is_stand_of(permit));
        self.update(permit, |permit| {
            (permit.stand, permit.stands) = (Some(stand), answered);
            permit.halted_at = Some(now.at);
            permit.revision = permit.revision.wrapping_add(1);
        });
    }

    /// A code answers for the permit as it stood, so a new phase spends them. Only the holder's
    /// own outlive the read-back.
    fn enter(&mut self, number: PermitNumber, phase: Phase, now: Moment) {
        let keeps_holder = matches!(phase, Phase::Held | Phase::Revoking);
        self.spend(|issued_code| {
            issued_code.purpose.permit() == Some(number)
                && !(keeps_holder && issued_code.purpose.is_holders())
        });
        self.update(number, |permit| {
            permit.phase = phase;
            permit.since = now;
            permit.revision = permit.revision.wrapping_add(1);
            (permit.asking, permit.release, permit.due) = (None, None, None);
        });
    }

    fn end(&mut self, number: PermitNumber, ending: Ending, now: Moment) {
        let is_holders = |t: &&IssuedCode| {
            t.life == Life::Live && t.purpose == Purpose::Holding { permit: number }
        };
        let issued_code =
            self.issued_codes.iter().find(is_holders).map(|issued_code| issued_code.id);
        self.spend(|issued_code| issued_code.purpose.permit() == Some(number));
        let Some(permit) = self.permits.extract_if(.., |permit| permit.number == number).next()
        else {
            return;
        };
        let ran = permit.in_force_since.map(|since| (permit.request.clone(), since));
        let reach = if permit.is_out() { permit.reach() } else { Default::default() };
        let past = Past {
            number,
            holder: permit.holder.clone(),
            ending,
            ended: now,
            ran,
            reach,
            issued_code,
        };
        if permit.is_out() {
            let last_held = Arc::make_mut(&mut self.last_held);
            last_held.retain(|_, ended| now.at.duration_since(*ended) < LATELY);
            last_held.insert(permit.holder.clone(), now.at);
        }
        if let Some(slot) = permit.ties.slot
            && permit.is_out()
            && ending != Ending::Replaced
        {
            self.update_slot(slot, |slot| slot.state = SlotState::Done);
            self.day.iter_mut().for_each(|day| day.last_return = Some(past.clone()));
        }
        remember(Arc::make_mut(&mut self.past), past, MAX_PAST_PERMITS);
    }

    fn mark(&mut self, ids: &[u64], change: impl FnMut(&mut IssuedCode)) {
        self.issued_codes
            .iter_mut()
            .filter(|issued_code| ids.contains(&issued_code.id))
            .for_each(change);
    }

    fn spend(&mut self, which: impl Fn(&IssuedCode) -> bool) {
        for issued_code in self.issued_codes.extract_if(.., |issued_code| which(issued_code)) {
            let issued_code = IssuedCode { life: Life::Spent, ..issued_code };
            remember(Arc::make_mut(&mut self.spent), issued_code, MAX_SPENT_CODES);
        }
    }

    /// A code for `OPEN` is bound to the closure that it was asked for.
    fn spend_openings(&mut self) {
        self.spend(|issued_code| {
            matches!(issued_code.purpose, Purpose::Action { action: Action::Open, .. })
        });
    }
}

fn remember<T>(recent: &mut VecDeque<T>, item: impl Into<T>, most: usize) {
    if recent.len() >= most {
        recent.pop_front();
    }
    recent.push_back(item.into());
}
