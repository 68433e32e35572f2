//! A controller strikes out or moves a slot of the day permit. A running slot cannot be changed.

use jiff::Timestamp;
use jiff::civil::{Date, Time};

use super::{day, slot_order};
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::{Change, Day, Phrase, Sender, Slot, say};
use crate::site::Site;

pub fn vet_strike(decision: &Decision, number: Option<u32>) -> Ruling<Phrase> {
    let slots = slots_to_strike(decision, number)?;
    Ok(say::would_strike(day::slot_lines(decision.site, &slots)))
}

pub fn strike_out(decision: &mut Decision, sender: Sender, number: Option<u32>) -> Ruling {
    let slots = slots_to_strike(decision, number)?;
    let news = say::struck_out(day::slot_lines(decision.site, &slots));
    let strike =
        |slot: &Slot| Change::SlotStruck { slot: slot.number, by: sender.person.name.clone() };
    amend(decision, sender, slots.iter().map(strike).collect(), news);
    Ok(())
}

/// With no number, every slot that is left is to be struck.
fn slots_to_strike(decision: &Decision, number: Option<u32>) -> Ruling<Vec<Slot>> {
    let day = require_red_card(decision)?;
    let numbers = match number {
        Some(number) => vec![number],
        None => day.left().map(|slot| slot.number).collect(),
    };
    let mut slots = Vec::new();
    for number in numbers {
        slots.push(idle_slot(decision, number)?);
    }
    Ok(slots)
}

pub fn vet_move(decision: &Decision, number: u32, start: Time, end: Time) -> Ruling<Phrase> {
    let slot = moved_slot(decision, number, start, end)?;
    Ok(say::would_move(day::slot_line(decision.site, &slot)))
}

pub fn move_slot(
    decision: &mut Decision,
    sender: Sender,
    number: u32,
    start: Time,
    end: Time,
) -> Ruling {
    let slot = moved_slot(decision, number, start, end)?;
    let news = say::slot_moved(day::slot_line(decision.site, &slot));
    let (start, end, by) = (slot.plan.start, slot.plan.end, sender.person.name.clone());
    amend(decision, sender, vec![Change::SlotMoved { slot: number, start, end, by }], news);
    Ok(())
}

/// Gives the slot as it would be at its new times, if it may be moved there.
fn moved_slot(decision: &Decision, number: u32, start: Time, end: Time) -> Ruling<Slot> {
    let mut slot = idle_slot(decision, number)?;
    let day = require_red_card(decision)?;
    let start = instant(decision.site, day.date, start)?;
    let end = instant(decision.site, day.date, end)?;
    require(start < end, say::booking_backwards)?;
    require(end > decision.now.at, say::booking_past)?;
    for other in day.left() {
        let overlaps = other.plan.start < end && start < other.plan.end;
        if overlaps && other.number != number && slot_order::clash(decision, other, &slot) {
            return Err(refusal(say::slot_overlaps(day::slot_line(decision.site, other))));
        }
    }
    slot.plan.start = start;
    slot.plan.end = end;
    Ok(slot)
}

fn instant(site: &Site, date: Date, time: Time) -> Ruling<Timestamp> {
    site.instant(date, time)
        .ok_or_else(|| refusal(say::clocks_change(time.strftime("%H:%M").to_string())))
}

fn require_red_card<'d>(decision: &'d Decision) -> Ruling<&'d Day> {
    decision.here().red_card().ok_or_else(|| refusal(say::no_day()))
}

/// Gives the slot, if it has not run and is not running.
fn idle_slot(decision: &Decision, number: u32) -> Ruling<Slot> {
    for permit in &decision.here().permits {
        if permit.is_out() && permit.ties.slot == Some(number) {
            return Err(refusal(say::taken(describe::summary(decision, permit))));
        }
    }
    decision.here().slot_left(number).cloned().ok_or_else(|| refusal(say::no_such_slot(number)))
}

/// Makes the changes, and tells of them to everyone who has a copy of the day permit.
fn amend(decision: &mut Decision, sender: Sender, changes: Vec<Change>, news: Phrase) {
    let due_before = slot_order::due_slots(decision);
    for change in changes {
        decision.emit(change);
    }
    if let Some(day) = decision.here().day.clone() {
        for person in day.people() {
            decision.tell(person, news.clone());
        }
    }
    decision.tell(&sender.person.name, news);
    let is_in_use = |slot: &Slot| {
        let sections = slot.plan.sections(decision.site);
        let mut out = decision.here().permits.iter().filter(|permit| permit.is_out());
        out.any(|permit| sections.iter().any(|id| permit.holds(id)))
    };
    let mut newly_due = slot_order::due_slots(decision);
    newly_due
        .retain(|slot| !due_before.iter().any(|it| it.number == slot.number) && !is_in_use(slot));
    day::announce(decision, &newly_due);
}
