//! Which slots of the day permit wait for which. A slot waits only for the earlier ones that it clashes
//! with, so trains run at the same time where their sections allow.

use crate::rules::decision::Decision;
use crate::rules::{Permit, Slot};

/// Lists the slots that are left, come before this one and clash with it, the earliest first.
pub fn slots_before<'d>(decision: &'d Decision, slot: &Slot) -> Vec<&'d Slot> {
    let turn = |slot: &Slot| (slot.plan.start, slot.number);
    let mut before: Vec<&Slot> = decision.here().day.iter().flat_map(|day| day.left()).collect();
    before.retain(|other| turn(other) < turn(slot) && clash(decision, other, slot));
    before.sort_by_key(|other| turn(other));
    before
}

/// Finds the first slot that this one must wait for. One that is running is not among them: its
/// permit keeps others off its track, and frees it as it goes.
pub fn awaited_by<'d>(decision: &'d Decision, slot: &Slot) -> Option<&'d Slot> {
    let is_running = |other: &Slot| {
        let mut permits = decision.here().permits.iter();
        permits.any(|permit| permit.is_out() && permit.ties.slot == Some(other.number))
    };
    slots_before(decision, slot).into_iter().find(|other| !is_running(other))
}

/// Tells whether the permit's slot has no slot before it left, running or not.
pub fn is_due(decision: &Decision, permit: &Permit) -> bool {
    let slot = permit.ties.slot.and_then(|number| decision.here().slot_left(number));
    slot.is_some_and(|slot| slots_before(decision, slot).is_empty())
}

/// Lists the slots that have none before them left.
pub fn due_slots(decision: &Decision) -> Vec<Slot> {
    let left = decision.here().day.iter().flat_map(|day| day.left());
    left.filter(|slot| slots_before(decision, slot).is_empty()).cloned().collect()
}

pub fn clash(decision: &Decision, one: &Slot, other: &Slot) -> bool {
    one.plan.clash_with(&other.plan, decision.site).is_some()
}
