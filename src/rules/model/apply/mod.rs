//! How an event changes the state. Nothing else does, and nothing here can refuse.
//!
//! This file is the table of events. The files beside it spell out the entries.

mod alarms;
mod codes;
mod line;
mod permits;
mod planning;
mod vehicles;

use std::collections::VecDeque;

use super::{Change, Event, Moment, Permit, SiteState, State};

impl State {
    pub fn apply(&mut self, event: &Event, now: Moment) {
        self.apply_gateway_wide(event, now);
        if let Some(site) = &event.site {
            self.sites.entry(site.clone()).or_default().apply(&event.change, now);
        }
    }

    /// The alarms and the series of numbers are shared by all sites.
    fn apply_gateway_wide(&mut self, event: &Event, now: Moment) {
        let last = &mut self.last;
        match &event.change {
            Change::Requested { permit, .. } => last.permit = last.permit.max(permit.0),
            Change::NumbersUsed { up_to } => last.permit = last.permit.max(up_to.0),
            Change::Restricted { restriction } => {
                last.restriction = last.restriction.max(restriction.number);
            }
            Change::Booked { booking } => last.booking = booking.number,
            Change::CodeIssued { issued_code } => last.issued_code = issued_code.id,
            Change::AlarmRaised { alarm, cause, text } => {
                last.alarm = last.alarm.max(*alarm);
                self.raise_alarm(*alarm, event.site.clone(), cause, text, now);
            }
            Change::AlarmAcknowledged { alarm, .. } => self.acknowledge_alarm(*alarm),
            Change::AlarmCleared { alarm } => self.remove_alarm(*alarm),
            // Every other event concerns its own site alone.
            _ => {}
        }
    }
}

impl SiteState {
    fn apply(&mut self, change: &Change, now: Moment) {
        match change.clone() {
            Change::Requested { permit: number, kind, holder, request, sections, ties } => {
                let blank = Permit::default();
                self.list(Permit { number, kind, holder, request, sections, ties, ..blank }, now);
            }
            Change::DetailsAsked { person, draft } => self.await_details(person, draft, now),
            Change::Waits { person, draft } => self.await_way(person, draft, now),
            Change::WaitEnded { person } => self.end_wait(&person),
            Change::Foreseen { permit, encounters } => self.foresee(permit, encounters),
            Change::Asked { permit, question } => self.ask(permit, question),
            Change::Confirmed { permit, confirmation } => self.confirm(permit, confirmation, now),
            Change::SetBack { permit, kept, .. } => self.set_back(permit, kept, now),
            Change::Offered { permit, terms } => self.offer(permit, terms, now),
            Change::Held { permit, holder, start_by, due } => {
                self.bring_into_force(permit, holder, start_by, due, now);
            }
            Change::Passed { permit, place, rest } => self.shorten(permit, place, rest, now),
            Change::Revoked { permit, reason, due } => self.revoke(permit, reason, due, now),
            Change::StandOrdered { permit, stand } => self.halt(permit, stand, now),
            Change::Surrendered { permit, .. } => self.surrender(permit, now),
            Change::Stands { permit } => self.update(permit, |permit| permit.stands = true),
            Change::Overdue { permit } => self.update(permit, |permit| permit.due = None),
            Change::ReleaseProposed { permit, release } => self.set_release(permit, Some(release)),
            Change::ReleaseDropped { permit } => self.set_release(permit, None),
            Change::Ended { permit, ending, .. } => self.end(permit, ending, now),
            Change::KeptQuiet { quiet } => self.keep_quiet(quiet, now),
            Change::Accounted { permit, .. } => self.update(permit, |it| it.unaccounted = false),

            Change::UnitRecorded { unit, .. } => self.record_unit(unit),
            Change::UnitDoubted { unit } => self.doubt_unit(&unit),
            Change::UnitSighted { sighting } => self.note_sighting(sighting),
            Change::UnitStruck { unit, .. } => self.strike_unit(&unit),

            Change::CodeIssued { issued_code } => self.issued_codes.push(issued_code),
            Change::CodeSpent { issued_code } => self.spend_code(issued_code),
            Change::OrderReadBack { issued_code, .. } => self.spend_code(issued_code),
            Change::CodeKilled { issued_code } => self.kill_code(issued_code),
            Change::Chased { issued_code } => self.count_chase(issued_code),
            Change::WrongCode { person, struck } => self.count_wrong_code(person, &struck, now),

            Change::Booked { booking } => self.book(booking, now),
            Change::Unbooked { booking, .. } => self.unbook(booking),
            Change::DayPublished { day, .. } => self.publish_day(day),
            Change::SlotStruck { slot, .. } => self.strike_slot(slot),
            Change::SlotMoved { slot, start, end, .. } => self.move_slot(slot, start, end),
            Change::DutySurrendered { by, .. } => self.on_duty = Some(by),
            Change::DutyChanged { to, .. } => self.change_duty(to),

            Change::Restricted { restriction } => self.restrict(restriction),
            Change::Reminded { restriction } => self.drop_reminder(restriction),
            Change::Lifted { restriction, .. } => self.lift(restriction),
            Change::Closed { reason, .. } => self.close(reason),
            Change::Suspended { .. } => self.suspend(),
            Change::Opened { .. } => self.open(),
            Change::Sensed { sensor, reading, aspect, .. } => self.sense(sensor, reading, aspect),
            Change::Overridden { sensor, .. } => self.override_sensor(sensor),

            Change::WagonsLeft { group, permit, .. } => self.leave_wagons(group, permit),
            Change::ShoesPlaced { track, shoes, .. } => self.place_shoes(&track, shoes),
            Change::ShoesChecked { track, by } => self.check_shoes(&track, &by),
            Change::ShoesRemoved { track, .. } => self.remove_shoes(&track),
            Change::WindSet { speed_ms, .. } => self.wind_ms = speed_ms,

            // These are only for the journal.
            Change::Vouched { .. } | Change::Overspeed { .. } => {}
            // These change only what all sites share.
            Change::NumbersUsed { .. }
            | Change::AlarmRaised { .. }
            | Change::AlarmAcknowledged { .. }
            | Change::AlarmCleared { .. } => {}
        }
    }
}

/// Adds an item, and forgets the oldest where there would be more than `most`.
fn remember<T>(recent: &mut VecDeque<T>, item: impl Into<T>, most: usize) {
    if recent.len() >= most {
        recent.pop_front();
    }
    recent.push_back(item.into());
}
