//! From every state some words lead out: all is given back, the record is put right, and a train
//! gets a permit again. No train has to move for that, and nothing is released by force.

use std::collections::HashSet;

use super::asking::{Ask, Manner};
use super::identity::identity;
use super::moves::{Deed, Move, moves};
use super::stage::Stage;
use super::talk::Talk;
use super::world::World;
use crate::rules::Whereabouts;

/// Most ways out join one that has been gone before.
#[derive(Default)]
pub struct WaysOut {
    known: HashSet<String>,
}

impl WaysOut {
    /// `Err` has the words that were tried.
    pub fn find(&mut self, stage: &Stage, world: &World) -> Result<(), Vec<String>> {
        let mut talk = Talk::new(stage, world.clone());
        (talk.world.correction, talk.world.release) = (None, None);
        give_all_back(&mut talk);
        if !self.known.insert(identity(stage, &talk.world)) {
            return Ok(());
        }
        put_right(&mut talk);
        if !self.known.insert(format!("put right {}", identity(stage, &talk.world))) {
            return Ok(());
        }
        if talk.here().permits.is_empty() && can_set_out(stage, &talk.world) {
            return Ok(());
        }
        Err(talk.exchange)
    }
}

fn give_all_back(talk: &mut Talk) {
    let waiting = talk.here().permits.iter().filter(|permit| !permit.is_out());
    for permit in waiting.map(|permit| permit.number).collect::<Vec<_>>() {
        talk.command(&format!("CANCEL {permit}"));
    }
    for index in 0..talk.world.trains.len() {
        let train = &mut talk.world.trains[index];
        train.request = None;
        train.positions.truncate(1);
        if train.held.is_some() {
            talk.play(&Move { train: index, at: None, deed: Deed::GiveBackTruly, oddity: None });
        }
    }
}

fn put_right(talk: &mut Talk) {
    let (world, here) = (&talk.world, talk.here());
    let dangers = world.state.alarms.iter().filter(|alarm| alarm.is_open_danger());
    let mut commands: Vec<_> = dangers.map(|alarm| format!("ACK {}", alarm.id)).collect();
    commands.extend(here.restrictions.iter().map(|card| format!("LIFT {}", card.number)));
    commands.extend(here.red_card().map(|_| "STRIKE ALL".to_owned()));
    let sighted = here.sightings.iter().filter(|seen| here.unit(&seen.unit).is_none());
    commands.extend(sighted.map(|seen| format!("UNIT {} GONE", seen.unit)));
    for train in &world.trains {
        let stale = world.stale_numbers(talk.stage, train);
        commands.extend(stale.iter().map(|old| format!("UNIT {old} GONE")));
        let Some((place, unit)) =
            train.positions[0].name().zip(here.unit(&train.number().as_str().into()))
        else {
            continue;
        };
        if unit.is_void || unit.whereabouts != Whereabouts::At(place.into()) {
            commands.push(format!("UNIT {} AT {place}", unit.name));
        }
    }
    for words in commands {
        talk.command(&words);
    }
    talk.world.trains.iter_mut().for_each(|train| train.asked_where = None);
}

fn can_set_out(stage: &Stage, world: &World) -> bool {
    let is_plain = |one: &Move| {
        matches!(one.deed, Deed::Ask(Ask { renumbers: false, manner: Manner::Bare, .. }))
    };
    moves(stage, world).into_iter().filter(is_plain).any(|ask| {
        let mut talk = Talk::new(stage, world.clone());
        talk.play(&ask)
            && talk.play(&Move { deed: Deed::ReadBack, ..ask.clone() })
            && talk.world.trains[ask.train].is_running()
    })
}
