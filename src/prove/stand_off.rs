//! Whether each train can always get on, by ordinary permits and with the other trains moving out
//! of its way. To get on is to reach a stabling place or, at a site with none, to make another trip.
//!
//! A train that only waits is in no stand-off, and nor are two that cannot cross but can go back.

use super::stage::Stage;
use super::train::Train;
use super::world::World;
use crate::site::Verb;

/// The states of a search, by the order in which they were found, and the moves between them.
#[derive(Default)]
pub struct Graph {
    states: Vec<State>,
}

struct State {
    reached_from: Vec<u32>,
    /// Whether each train gets on in this very state.
    gets_on: Vec<bool>,
    is_at_rest: bool,
    /// Every move from it has been followed. Any other state may have a way on that was not seen.
    is_searched: bool,
}

impl Graph {
    pub fn add(&mut self, stage: &Stage, world: &World) {
        self.states.push(State {
            reached_from: Vec::new(),
            gets_on: world.trains.iter().map(|train| gets_on(stage, train)).collect(),
            is_at_rest: world.trains.iter().all(Train::is_idle),
            is_searched: false,
        });
    }

    pub fn link(&mut self, from: usize, to: usize) {
        self.states[to].reached_from.extend(u32::try_from(from));
    }

    pub fn mark_searched(&mut self, state: usize) {
        self.states[state].is_searched = true;
    }

    /// Finds the first state at rest from which some trains never get on, and lists those. A train
    /// that could not get on from its opening has not been brought to that by the site.
    pub fn first_stand_off(&self) -> Option<(usize, Vec<usize>)> {
        let trains = 0..self.states.first()?.gets_on.len();
        let hopes: Vec<_> = trains.clone().map(|train| self.can_get_on(train)).collect();
        for (index, _) in self.states.iter().enumerate().filter(|(_, state)| state.is_at_rest) {
            let is_stuck = |&train: &usize| hopes[train][0] && !hopes[train][index];
            let stuck: Vec<_> = trains.clone().filter(is_stuck).collect();
            if !stuck.is_empty() {
                return Some((index, stuck));
            }
        }
        None
    }

    /// Tells for each state whether some moves lead from it to one in which the train gets on.
    fn can_get_on(&self, train: usize) -> Vec<bool> {
        let mut can: Vec<_> =
            self.states.iter().map(|state| state.gets_on[train] || !state.is_searched).collect();
        let mut frontier: Vec<_> = (0..can.len()).filter(|&state| can[state]).collect();
        while let Some(state) = frontier.pop() {
            for &earlier in &self.states[state].reached_from {
                if !std::mem::replace(&mut can[earlier as usize], true) {
                    frontier.push(earlier as usize);
                }
            }
        }
        can
    }
}

fn gets_on(stage: &Stage, train: &Train) -> bool {
    let site = stage.site();
    if site.places.iter().any(|place| place.stabling) {
        return train.is_stabled(site);
    }
    let Some(held) = &train.held else { return false };
    let goal = stage.goal(train.index, held.goal);
    let is_shunting = site.station_of(&goal.to.as_str().into()).is_some();
    let has_one_place = site.places.len() == 1;
    held.is_running && goal.verb == Verb::Take && (!is_shunting || has_one_place)
}
