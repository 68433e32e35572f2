//! The day permit and its red card: slot after slot, each only on the return before it.

use jiff::Timestamp;
use jiff::civil::{Date, Time};

use crate::input::key;
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{
    Arg, Change, Day, Ending, Permit, Phrase, Request, RequestDraft, Sender, Slot, SlotState, say,
};
use crate::site::day::Plan;
use crate::site::{Location, Person, PersonId, Verb};

impl Decision<'_> {
    /// The red card is on from this event, which is on disk before any copy leaves.
    pub(super) fn publish(&mut self, sender: Sender, date: Date, plans: Vec<Plan>) -> Ruling {
        self.require_command(sender)?;
        require(date >= self.site.date_at(self.now.at), say::booking_past)?;
        require(self.here().red_card().is_none(), say::day_already_on)?;
        if let Some(out) = self.here().permits.iter().find(|permit| permit.reserves()) {
            return Err(refusal(say::general_permit_out(self.summary(out))));
        }
        let slots = plans.into_iter().zip(1..).map(|(plan, number)| Slot {
            number,
            plan,
            state: SlotState::Left,
        });
        let day = Day { date, slots: slots.collect(), last_return: None };
        let by = sender.person.name.clone();
        self.emit(Change::DayPublished { day: day.clone(), by: by.clone() });

        let (date, slots) = (
            date.strftime("%d.%m.%Y").to_string(),
            Arg::run(day.slots.iter().map(|s| self.slot_line(s))),
        );
        self.tell(&by, say::day_published(&date, slots.clone()));
        for person in people_on(&day) {
            let own = day.slots.iter().filter(|slot| slot.plan.person == person).map(words_for);
            self.tell(person, say::day_copy(&date, slots.clone(), Arg::list(own)));
        }
        Ok(())
    }

    pub(super) fn slot_line(&self, slot: &Slot) -> Phrase {
        let (start, end) = (self.site.clock(slot.plan.start), self.site.clock(slot.plan.end));
        say::slot(slot.number, start, end, self.trip(&slot.request()), &slot.plan.person)
    }

    /// The first of this person's slots that a draft can mean.
    pub(super) fn slot_for(&self, person: &Person, draft: &RequestDraft) -> Option<&Slot> {
        let is_meant = |Slot { plan, .. }: &&Slot| {
            plan.person == person.name
                && key(&plan.unit) == key(&draft.unit)
                && covers(plan, draft.verb, &draft.to, draft.via.as_ref())
                && draft.from.as_ref().is_none_or(|from| *from == plan.from)
        };
        self.here().red_card()?.left().filter(is_meant).min_by_key(|slot| slot.plan.start)
    }

    /// A permit inherits the slot of one that it replaces, wherever it is itself bound.
    pub(in crate::rules) fn departs_from_slot(&self, permit: &Permit) -> bool {
        let Request { verb, to, via, .. } = &permit.request;
        permit.ties.slot.is_some_and(|number| {
            let slot = self.here().day.as_ref().and_then(|day| day.slot(number));
            !slot.is_some_and(|slot| covers(&slot.plan, *verb, to, via.as_ref()))
        })
    }

    /// Why the day permit stands in this permit's way. One that carries on another's trip is free
    /// of the timetable.
    pub(super) fn timetable_obstacle(&self, permit: &Permit) -> Option<Phrase> {
        if permit.ties.replaces.is_some() {
            return None;
        }
        let next = self.here().red_card().and_then(Day::next);
        let Some(number) = permit.ties.slot else {
            return next.map(|next| self.red_card(next));
        };
        let Some(next) = next.filter(|next| next.number == number) else {
            let is_left = self
                .here()
                .red_card()
                .is_some_and(|day| day.left().any(|slot| slot.number == number));
            return Some(match next.filter(|_| is_left) {
                Some(before) => say::slot_before(self.slot_line(before)),
                None => say::slot_struck(number),
            });
        };
        if self.now.at < next.plan.start {
            Some(say::slot_too_early(number, self.site.day_and_clock(next.plan.start)))
        } else {
            (self.now.at >= next.plan.end)
                .then(|| say::slot_too_late(number, self.site.clock(next.plan.end)))
        }
    }

    pub(super) fn red_card(&self, next: &Slot) -> Phrase {
        say::red_card(self.slot_line(next))
    }

    /// Who gave the line back before a slot, and when.
    pub(super) fn last_return(&self) -> Option<Phrase> {
        let past = self.here().day.as_ref()?.last_return.as_ref()?;
        let say = match past.ending {
            Ending::Released => say::released_from,
            Ending::Blocked => say::left_blocked_by,
            _ => say::given_back_by,
        };
        Some(say(&past.holder, self.site.clock(past.ended.at)))
    }

    /// Tells the next slot's crew that it is their turn, or the controllers that none is left.
    pub(super) fn announce_next_slot(&mut self) {
        match self.here().red_card().and_then(Day::next).cloned() {
            Some(next) if self.here().permits.iter().any(|p| p.ties.slot == Some(next.number)) => {}
            Some(next) => {
                let start = self.site.clock(next.plan.start);
                self.tell(
                    &next.plan.person,
                    say::your_slot(next.number, self.last_return(), start, words_for(&next)),
                );
            }
            None => self.tell_controllers(say::red_card_off()),
        }
    }

    /// A slot that has not run and is not running.
    fn idle_slot(&self, number: u32) -> Ruling<&Slot> {
        if let Some(running) =
            self.here().permits.iter().find(|p| p.ties.slot == Some(number) && p.is_out())
        {
            return Err(refusal(say::taken(self.summary(running))));
        }
        let slot =
            self.here().red_card().and_then(|day| day.left().find(|slot| slot.number == number));
        slot.ok_or_else(|| refusal(say::no_such_slot(number)))
    }

    /// With no number, every slot that is left.
    fn to_strike(&self, number: Option<u32>) -> Ruling<Vec<Slot>> {
        let day = self.here().red_card().ok_or_else(|| refusal(say::no_day()))?;
        let numbers = number
            .map_or_else(|| day.left().map(|slot| slot.number).collect(), |number| vec![number]);
        numbers.into_iter().map(|number| self.idle_slot(number).cloned()).collect()
    }

    pub(super) fn vet_strike(&self, number: Option<u32>) -> Ruling<Phrase> {
        Ok(say::would_strike(Arg::run(
            self.to_strike(number)?.iter().map(|slot| self.slot_line(slot)),
        )))
    }

    pub(super) fn strike_out(&mut self, sender: Sender, number: Option<u32>) -> Ruling {
        let struck = self.to_strike(number)?;
        let news = say::struck_out(Arg::run(struck.iter().map(|slot| self.slot_line(slot))));
        let by = &sender.person.name;
        self.amend(
            sender,
            news,
            struck.iter().map(|slot| Change::SlotStruck { slot: slot.number, by: by.clone() }),
        );
        Ok(())
    }

    fn moved(&self, number: u32, start: Time, end: Time) -> Ruling<Slot> {
        let mut slot = self.idle_slot(number)?.clone();
        let day = self.here().red_card().ok_or_else(|| refusal(say::no_day()))?;
        let on_the_day = |time: Time| {
            let why = || refusal(say::clocks_change(time.strftime("%H:%M").to_string()));
            self.site.instant(day.date, time).ok_or_else(why)
        };
        let (start, end): (Timestamp, Timestamp) = (on_the_day(start)?, on_the_day(end)?);
        require(start < end, say::booking_backwards)?;
        require(end > self.now.at, say::booking_past)?;
        if let Some(other) =
            day.left().find(|s| s.number != number && s.plan.start < end && start < s.plan.end)
        {
            return Err(refusal(say::slot_overlaps(self.slot_line(other))));
        }
        (slot.plan.start, slot.plan.end) = (start, end);
        Ok(slot)
    }

    pub(super) fn vet_move(&self, number: u32, start: Time, end: Time) -> Ruling<Phrase> {
        Ok(say::would_move(self.slot_line(&self.moved(number, start, end)?)))
    }

    pub(super) fn move_slot(
        &mut self,
        sender: Sender,
        number: u32,
        start: Time,
        end: Time,
    ) -> Ruling {
        let slot = self.moved(number, start, end)?;
        let (start, end, by) = (slot.plan.start, slot.plan.end, sender.person.name.clone());
        self.amend(
            sender,
            say::slot_moved(self.slot_line(&slot)),
            [Change::SlotMoved { slot: number, start, end, by }],
        );
        Ok(())
    }

    /// Everyone who has a copy hears of the change.
    fn amend(&mut self, sender: Sender, news: Phrase, changes: impl IntoIterator<Item = Change>) {
        let next = |decision: &Self| {
            decision.here().red_card().and_then(Day::next).map(|slot| slot.number)
        };
        let (day, before) = (self.here().day.clone(), next(self));
        changes.into_iter().for_each(|change| self.emit(change));
        for person in day.iter().flat_map(people_on).chain([&sender.person.name]) {
            self.tell(person, news.clone());
        }
        if next(self) != before && !self.here().permits.iter().any(Permit::is_out) {
            self.announce_next_slot();
        }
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
