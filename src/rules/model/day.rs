//! A day permit: all of one day's movements and works, to be run one after another.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::{Past, Request};
use crate::site::PersonId;
use crate::site::day::Plan;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Day {
    pub date: Date,
    pub slots: Vec<Slot>,
    /// The permit under which the line was last used on this day.
    pub last_return: Option<Past>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Slot {
    pub number: u32,
    pub plan: Plan,
    pub state: SlotState,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SlotState {
    /// A slot is left until its permit has been given back. The clock never changes this.
    Left,
    Done,
    Struck,
}

impl Day {
    pub fn left(&self) -> impl Iterator<Item = &Slot> {
        self.slots.iter().filter(|slot| slot.state == SlotState::Left)
    }

    pub fn next(&self) -> Option<&Slot> {
        self.left().min_by_key(|slot| slot.plan.start)
    }

    pub fn slot(&self, number: u32) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.number == number)
    }

    /// Gives the person of each slot, so someone with several slots comes several times.
    pub fn people(&self) -> impl Iterator<Item = &PersonId> {
        self.slots.iter().map(|slot| &slot.plan.person)
    }
}

impl Slot {
    pub fn request(&self) -> Request {
        let Plan { verb, unit, from, to, via, .. } = self.plan.clone();
        Request { verb, unit, from, to, via, ..Request::default() }
    }
}
