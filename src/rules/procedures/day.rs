//! The day permit and its red card: slot after slot, each only on the return before it.

use jiff::Timestamp;
use jiff::civil::{Date, Time};

use super::duty;
use crate::input::key;
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::{
    Arg, Change, Day, Ending, Permit, Phrase, Request, RequestDraft, Sender, Slot, SlotState, say,
};
use crate::site::day::Plan;
use crate::site::{Location, Person, PersonId, Site, Verb};

/// The red card is on from this event, which is on disk before any copy leaves.
pub fn publish(decision: &mut Decision, sender: Sender, date: Date, plans: Vec<Plan>) -> Ruling {
    duty::require_command(decision, sender)?;
    require(date >= decision.site.date_at(decision.now.at), say::booking_past)?;
    require(decision.here().red_card().is_none(), say::day_already_on)?;
    if let Some(out) = decision.here().permits.iter().find(|permit| permit.reserves()) {
        return Err(refusal(say::general_permit_out(describe::summary(decision, out))));
    }
    let slots = plans.into_iter().zip(1..).map(|(plan, number)| Slot {
        number,
        plan,
        state: SlotState::Left,
    });
    let day = Day { date, slots: slots.collect(), last_return: None };
    let by = sender.person.name.clone();
    decision.emit(Change::DayPublished { day: day.clone(), by: by.clone() });

    let (date, slots) = (
        date.strftime("%d.%m.%Y").to_string(),
        Arg::run(day.slots.iter().map(|s| slot_line(decision.site, s))),
    );
    decision.tell(&by, say::day_published(&date, slots.clone()));
    for person in people_on(&day) {
        let own = day.slots.iter().filter(|slot| slot.plan.person == person).map(words_for);
        decision.tell(person, say::day_copy(&date, slots.clone(), Arg::list(own)));
    }
    Ok(())
}

pub fn slot_line(site: &Site, slot: &Slot) -> Phrase {
    let (start, end) = (site.clock(slot.plan.start), site.clock(slot.plan.end));
    say::slot(slot.number, start, end, describe::trip(site, &slot.request()), &slot.plan.person)
}

/// The first of this person's slots that a draft can mean.
pub fn slot_for<'d>(
    decision: &'d Decision,
    person: &Person,
    draft: &RequestDraft,
) -> Option<&'d Slot> {
    let is_meant = |Slot { plan, .. }: &&Slot| {
        plan.person == person.name
            && key(&plan.unit) == key(&draft.unit)
            && covers(plan, draft.verb, &draft.to, draft.via.as_ref())
            && draft.from.as_ref().is_none_or(|from| *from == plan.from)
    };
    decision.here().red_card()?.left().filter(is_meant).min_by_key(|slot| slot.plan.start)
}

/// A permit inherits the slot of one that it replaces, wherever it is itself bound.
pub fn departs_from_slot(decision: &Decision, permit: &Permit) -> bool {
    let Request { verb, to, via, .. } = &permit.request;
    permit.ties.slot.is_some_and(|number| {
        let slot = decision.here().day.as_ref().and_then(|day| day.slot(number));
        !slot.is_some_and(|slot| covers(&slot.plan, *verb, to, via.as_ref()))
    })
}

/// Why the day permit stands in this permit's way. One that carries on another's trip is free
/// of the timetable.
pub fn timetable_obstacle(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    if permit.ties.replaces.is_some() {
        return None;
    }
    let next = decision.here().red_card().and_then(Day::next);
    let Some(number) = permit.ties.slot else {
        return next.map(|next| red_card_text(decision.site, next));
    };
    let Some(next) = next.filter(|next| next.number == number) else {
        let is_left = decision
            .here()
            .red_card()
            .is_some_and(|day| day.left().any(|slot| slot.number == number));
        return Some(match next.filter(|_| is_left) {
            Some(before) => say::slot_before(slot_line(decision.site, before)),
            None => say::slot_struck(number),
        });
    };
    if decision.now.at < next.plan.start {
        Some(say::slot_too_early(number, decision.site.day_and_clock(next.plan.start)))
    } else {
        (decision.now.at >= next.plan.end)
            .then(|| say::slot_too_late(number, decision.site.clock(next.plan.end)))
    }
}

pub fn red_card_text(site: &Site, next: &Slot) -> Phrase {
    say::red_card(slot_line(site, next))
}

/// Who gave the line back before a slot, and when.
pub fn last_return(decision: &Decision) -> Option<Phrase> {
    let past = decision.here().day.as_ref()?.last_return.as_ref()?;
    let say = match past.ending {
        Ending::Released => say::released_from,
        Ending::Blocked => say::left_blocked_by,
        _ => say::given_back_by,
    };
    Some(say(&past.holder, decision.site.clock(past.ended.at)))
}

/// Tells the next slot's crew that it is their turn, or the controllers that none is left.
pub fn announce_next_slot(decision: &mut Decision) {
    match decision.here().red_card().and_then(Day::next).cloned() {
        Some(next) if decision.here().permits.iter().any(|p| p.ties.slot == Some(next.number)) => {}
        Some(next) => {
            let start = decision.site.clock(next.plan.start);
            decision.tell(
                &next.plan.person,
                say::your_slot(next.number, last_return(decision), start, words_for(&next)),
            );
        }
        None => decision.tell_controllers(say::red_card_off()),
    }
}

/// A slot that has not run and is not running.
fn idle_slot<'d>(decision: &'d Decision, number: u32) -> Ruling<&'d Slot> {
    if let Some(running) =
        decision.here().permits.iter().find(|p| p.ties.slot == Some(number) && p.is_out())
    {
        return Err(refusal(say::taken(describe::summary(decision, running))));
    }
    let slot =
        decision.here().red_card().and_then(|day| day.left().find(|slot| slot.number == number));
    slot.ok_or_else(|| refusal(say::no_such_slot(number)))
}

/// With no number, every slot that is left.
fn to_strike(decision: &Decision, number: Option<u32>) -> Ruling<Vec<Slot>> {
    let day = decision.here().red_card().ok_or_else(|| refusal(say::no_day()))?;
    let numbers =
        number.map_or_else(|| day.left().map(|slot| slot.number).collect(), |number| vec![number]);
    numbers.into_iter().map(|number| idle_slot(decision, number).cloned()).collect()
}

pub fn vet_strike(decision: &Decision, number: Option<u32>) -> Ruling<Phrase> {
    Ok(say::would_strike(Arg::run(
        to_strike(decision, number)?.iter().map(|slot| slot_line(decision.site, slot)),
    )))
}

pub fn strike_out(decision: &mut Decision, sender: Sender, number: Option<u32>) -> Ruling {
    let struck = to_strike(decision, number)?;
    let news = say::struck_out(Arg::run(struck.iter().map(|slot| slot_line(decision.site, slot))));
    let by = &sender.person.name;
    amend(
        decision,
        sender,
        news,
        struck.iter().map(|slot| Change::SlotStruck { slot: slot.number, by: by.clone() }),
    );
    Ok(())
}

fn moved(decision: &Decision, number: u32, start: Time, end: Time) -> Ruling<Slot> {
    let mut slot = idle_slot(decision, number)?.clone();
    let day = decision.here().red_card().ok_or_else(|| refusal(say::no_day()))?;
    let on_the_day = |time: Time| {
        let why = || refusal(say::clocks_change(time.strftime("%H:%M").to_string()));
        decision.site.instant(day.date, time).ok_or_else(why)
    };
    let (start, end): (Timestamp, Timestamp) = (on_the_day(start)?, on_the_day(end)?);
    require(start < end, say::booking_backwards)?;
    require(end > decision.now.at, say::booking_past)?;
    if let Some(other) =
        day.left().find(|s| s.number != number && s.plan.start < end && start < s.plan.end)
    {
        return Err(refusal(say::slot_overlaps(slot_line(decision.site, other))));
    }
    (slot.plan.start, slot.plan.end) = (start, end);
    Ok(slot)
}

pub fn vet_move(decision: &Decision, number: u32, start: Time, end: Time) -> Ruling<Phrase> {
    Ok(say::would_move(slot_line(decision.site, &moved(decision, number, start, end)?)))
}

pub fn move_slot(
    decision: &mut Decision,
    sender: Sender,
    number: u32,
    start: Time,
    end: Time,
) -> Ruling {
    let slot = moved(decision, number, start, end)?;
    let (start, end, by) = (slot.plan.start, slot.plan.end, sender.person.name.clone());
    amend(
        decision,
        sender,
        say::slot_moved(slot_line(decision.site, &slot)),
        [Change::SlotMoved { slot: number, start, end, by }],
    );
    Ok(())
}

/// Everyone who has a copy hears of the change.
fn amend(
    decision: &mut Decision,
    sender: Sender,
    news: Phrase,
    changes: impl IntoIterator<Item = Change>,
) {
    let next = |decision: &Decision| {
        decision.here().red_card().and_then(Day::next).map(|slot| slot.number)
    };
    let (day, before) = (decision.here().day.clone(), next(decision));
    changes.into_iter().for_each(|change| decision.emit(change));
    for person in day.iter().flat_map(people_on).chain([&sender.person.name]) {
        decision.tell(person, news.clone());
    }
    if next(decision) != before && !decision.here().permits.iter().any(Permit::is_out) {
        announce_next_slot(decision);
    }
}

fn covers(plan: &Plan, verb: Verb, to: &Location, via: Option<&Location>) -> bool {
    plan.verb == verb
        && (plan.to == to || (verb == Verb::Work && plan.from == to))
        && (via.is_none() || via == plan.via.as_ref())
}

fn people_on(day: &Day) -> impl Iterator<Item = &PersonId> {
    day.slots.iter().map(|slot| &slot.plan.person)
}

fn words_for(Slot { plan, .. }: &Slot) -> Phrase {
    match plan.verb {
        Verb::Take => say::take(&plan.unit, &plan.to),
        Verb::Work | Verb::Cross => say::work(&plan.unit, &plan.to),
    }
}
