//! The day permit and its red card: only its slots run, each in its turn.

use jiff::civil::Date;

use super::{duty, slot_order};
use crate::rules::decision::{Check, Decision, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::{
    Arg, Change, Day, Ending, Permit, Phrase, Request, RequestDraft, Sender, Slot, SlotState, say,
};
use crate::site::day::Plan;
use crate::site::{Location, Person, SectionId, Site, Verb};

pub fn publish(decision: &mut Decision, sender: Sender, date: Date, plans: Vec<Plan>) -> Ruling {
    duty::require_command(decision, sender)?;
    require(date >= decision.site.date_at(decision.now.at), say::booking_past)?;
    require(decision.here().red_card().is_none(), say::day_already_on)?;
    if let Some(reserving) = decision.here().permits.iter().find(|permit| permit.reserves()) {
        return Err(refusal(say::general_permit_out(describe::summary(decision, reserving))));
    }
    let mut day = Day { date, slots: Vec::new(), last_return: None };
    for (number, plan) in (1..).zip(plans) {
        day.slots.push(Slot { number, plan, state: SlotState::Left });
    }
    // The red card is on from this event, which is on disk before any copy leaves.
    decision.emit(Change::DayPublished { day: day.clone(), by: sender.person.name.clone() });
    send_copies(decision, sender, &day);
    Ok(())
}

/// Sends the whole day to the controller and to each crew, who also get the words to ask with.
fn send_copies(decision: &mut Decision, controller: Sender, day: &Day) {
    let date = decision.site.date_style().full(day.date);
    let timetable = slot_lines(decision.site, &day.slots);
    let reply = Arg::run([timetable.clone(), work_slots(day).into()]);
    decision.tell(&controller.person.name, say::day_published(&date, reply));
    for person in day.people() {
        let own_slots = day.slots.iter().filter(|slot| slot.plan.person == person);
        let requests = Arg::list(own_slots.map(words_to_ask_with));
        decision.tell(person, say::day_copy(&date, timetable.clone(), requests));
    }
}

/// Any word but a no in the `work` column marks work, so the controller is shown what came of it.
fn work_slots(day: &Day) -> Option<Phrase> {
    let work = day.slots.iter().filter(|slot| slot.plan.verb == Verb::Work);
    let numbers: Vec<_> = work.map(|slot| slot.number).collect();
    if numbers.is_empty() { None } else { Some(say::taken_as_work(Arg::list(numbers))) }
}

/// Finds the first of this person's slots that a draft can mean.
pub fn slot_for<'d>(
    decision: &'d Decision,
    person: &Person,
    draft: &RequestDraft,
) -> Option<&'d Slot> {
    let is_meant = |plan: &Plan| {
        plan.person == person.name
            && plan.unit.is_same_as(&draft.unit)
            && covers(plan, draft.verb, &draft.to, draft.via.as_ref())
            && draft.from.as_ref().is_none_or(|from| *from == plan.from)
    };
    let day = decision.here().red_card()?;
    day.left().filter(|slot| is_meant(&slot.plan)).min_by_key(|slot| slot.plan.start)
}

/// Tells whether a permit's trip is another than that of its slot. It can be, since a permit
/// inherits the slot of one that it replaces, wherever it is itself bound.
pub fn departs_from_slot(decision: &Decision, permit: &Permit) -> bool {
    let Some(number) = permit.ties.slot else { return false };
    let Some(day) = &decision.here().day else { return true };
    let Some(slot) = day.slot(number) else { return true };
    let Request { verb, to, via, .. } = &permit.request;
    !covers(&slot.plan, *verb, to, via.as_ref())
}

fn covers(plan: &Plan, verb: Verb, to: &Location, via: Option<&Location>) -> bool {
    // Work may be asked for by either end of its site.
    let is_same_goal = plan.to == to || (verb == Verb::Work && plan.from == to);
    let is_same_way = via.is_none() || via == plan.via.as_ref();
    plan.verb == verb && is_same_goal && is_same_way
}

/// Refuses a permit that the day permit stands in the way of.
pub fn check_timetable(decision: &Decision, permit: &Permit) -> Check {
    // A permit that carries on another's trip is free of the timetable.
    if permit.ties.replaces.is_some() {
        return Ok(());
    }
    let (site, here, now) = (decision.site, decision.here(), decision.now.at);
    let Some(number) = permit.ties.slot else {
        // While the red card is on, nothing runs without a slot.
        return match red_card_text(decision) {
            Some(red_card) => Err(red_card),
            None => Ok(()),
        };
    };
    let Some(slot) = here.slot_left(number) else { return Err(say::slot_struck(number)) };
    if let Some(before) = slot_order::awaited_by(decision, slot) {
        return Err(say::slot_before(slot_line(site, before)));
    }
    if now < slot.plan.start {
        return Err(say::slot_too_early(number, site.day_and_clock(slot.plan.start)));
    }
    if now >= slot.plan.end {
        return Err(say::slot_too_late(number, site.clock(slot.plan.end)));
    }
    Ok(())
}

/// Says that the red card is on and which slot is next. The result is `None` where it is off.
pub(super) fn red_card_text(decision: &Decision) -> Option<Phrase> {
    let next = decision.here().next_slot()?;
    Some(say::red_card(slot_line(decision.site, next)))
}

/// Says who gave these sections back before a slot, and when, if that was the day's last return.
pub fn last_return(decision: &Decision, sections: &[SectionId]) -> Option<Phrase> {
    let past = decision.here().day.as_ref()?.last_return.as_ref()?;
    // A return from before the record of units does not say where it was.
    let was_elsewhere =
        !past.reach.sections.is_empty() && !sections.iter().any(|id| past.reach.includes(id));
    if was_elsewhere {
        return None;
    }
    let time = decision.site.clock(past.ended.at);
    Some(match past.ending {
        Ending::Released => say::released_from(&past.holder, time),
        Ending::Blocked => say::left_blocked_by(&past.holder, time),
        _ => say::given_back_by(&past.holder, time),
    })
}

/// Tells the crew of each slot that was waiting for this one, which is now over, that they are next.
pub fn announce_slots_after(decision: &mut Decision, over: u32) {
    let Some(over) = decision.here().day.as_ref().and_then(|day| day.slot(over)) else { return };
    let mut next = slot_order::due_slots(decision);
    next.retain(|slot| slot_order::clash(decision, slot, over));
    announce(decision, &next);
}

/// Tells these slots' crews that they are next, or the controllers that no slot is left.
pub fn announce(decision: &mut Decision, slots: &[Slot]) {
    if decision.here().red_card().is_none() {
        decision.tell_controllers(say::red_card_off());
    }
    for slot in slots {
        if decision.here().permits.iter().any(|permit| permit.ties.slot == Some(slot.number)) {
            continue;
        }
        let before = last_return(decision, &slot.plan.sections(decision.site));
        let start = decision.site.clock(slot.plan.start);
        decision.tell(
            &slot.plan.person,
            say::your_slot(slot.number, before, start, words_to_ask_with(slot)),
        );
    }
}

pub(super) fn slot_line(site: &Site, slot: &Slot) -> Phrase {
    let (start, end) = (site.clock(slot.plan.start), site.clock(slot.plan.end));
    say::slot(slot.number, start, end, describe::trip(site, &slot.request()), &slot.plan.person)
}

pub(super) fn slot_lines(site: &Site, slots: &[Slot]) -> Arg {
    Arg::run(slots.iter().map(|slot| slot_line(site, slot)))
}

fn words_to_ask_with(slot: &Slot) -> Phrase {
    let plan = &slot.plan;
    match plan.verb {
        Verb::Take => say::take(&plan.unit, &plan.to),
        Verb::Work | Verb::Cross => say::work(&plan.unit, &plan.to),
    }
}
