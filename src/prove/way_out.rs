//! From every state some words lead out: all is given back, the record is put right, and a train
//! gets a permit again. No train has to move for that, and nothing is released by force.

use std::collections::HashSet;

use super::identity::{Identity, identity};
use super::moves::{Deed, Move, plain_requests};
use super::stage::Stage;
use super::talk::Talk;
use super::wording::{self as means, Text};
use super::world::World;
use crate::rules::Whereabouts;
use crate::vocabulary::Keyword;

/// Most ways out join one that has been gone before.
#[derive(Default)]
pub struct WaysOut {
    given_back: HashSet<Identity>,
    put_right: HashSet<Identity>,
}

impl WaysOut {
    /// `Err` has the words that were tried, and the world that they left.
    pub fn find<'a>(&mut self, stage: &'a Stage, world: &World) -> Result<(), Box<Talk<'a>>> {
        let mut talk = Talk::new(stage, world.clone());
        (talk.world.correction, talk.world.release) = (None, None);
        give_all_back(&mut talk);
        if !self.given_back.insert(identity(stage, &talk.world)) {
            return Ok(());
        }
        put_right(&mut talk);
        if !self.put_right.insert(identity(stage, &talk.world)) {
            return Ok(());
        }
        let is_free = talk.here().permits.is_empty() && can_set_out(stage, &talk.world);
        if talk.snag.is_none() && is_free { Ok(()) } else { Err(talk.into()) }
    }
}

fn give_all_back(talk: &mut Talk) {
    let waiting = talk.here().permits.iter().filter(|permit| !permit.is_out());
    for permit in waiting.map(|permit| permit.number.to_string()).collect::<Vec<_>>() {
        talk.command(&[talk.stage.word(Keyword::Cancel), &permit]);
    }
    for index in 0..talk.world.trains.len() {
        let train = &mut talk.world.trains[index];
        train.request = None;
        train.positions.truncate(1);
        if train.held.is_some() {
            talk.play(&Move::plain(index, Deed::GiveBackTruly));
        }
    }
}

fn put_right(talk: &mut Talk) {
    let (world, here) = (&talk.world, talk.here());
    let [ack, lift, strike, all] = [Keyword::Ack, Keyword::Lift, Keyword::Strike, Keyword::All]
        .map(|keyword| talk.stage.word(keyword));
    let dangers = world.state.alarms.iter().filter(|alarm| alarm.is_open_danger());
    let mut commands: Vec<_> = dangers.map(|alarm| format!("{ack} {}", alarm.id)).collect();
    commands.extend(here.restrictions.iter().map(|card| format!("{lift} {}", card.number)));
    commands.extend(here.red_card().map(|_| format!("{strike} {all}")));
    let sighted = here.sightings.iter().filter(|seen| here.unit(&seen.unit).is_none());
    commands.extend(sighted.map(|seen| talk.unit_words(&seen.unit, None)));
    for train in &world.trains {
        let stale = world.stale_numbers(talk.stage, train);
        commands.extend(stale.iter().map(|old| talk.unit_words(old, None)));
        let Some((place, unit)) =
            train.positions[0].name().zip(here.unit(&train.number().as_str().into()))
        else {
            continue;
        };
        if unit.is_void || unit.whereabouts != Whereabouts::At(place.into()) {
            commands.push(talk.unit_words(&unit.name, Some(place)));
        }
    }
    for words in commands {
        talk.command(&[&words]);
    }
    talk.world.trains.iter_mut().for_each(|train| train.asked_where = None);
}

/// A site may well have no permit from where its trains are stabled, as where they leave its line.
fn can_set_out(stage: &Stage, world: &World) -> bool {
    let mut are_done = world.trains.iter().all(|train| train.is_stabled(stage.site()));
    for ask in world.trains.iter().flat_map(|train| plain_requests(stage, train)) {
        let mut talk = Talk::new(stage, world.clone());
        if talk.play(&ask)
            && talk.play(&Move::plain(ask.train, Deed::ReadBack))
            && talk.world.trains[ask.train].is_running()
        {
            return true;
        }
        let reply = talk.last_text_to(&world.trains[ask.train].crew()).map(Text::of);
        are_done &=
            reply.is_some_and(|it| it.says(means::NO_KIND) || it.says(means::SITES_OWN_WORDS));
    }
    are_done
}
