//! Every story within the bounds, the shortest first.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::fmt;

use super::bounds::Bounds;
use super::collision::meetings;
use super::identity::identity;
use super::landmark::Landmark;
use super::moves::{Move, moves};
use super::stage::Stage;
use super::talk::Talk;
use super::way_out::WaysOut;
use super::world::World;

pub struct Proof {
    pub states: usize,
    pub landmarks: BTreeSet<Landmark>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Harm {
    Collision,
    StandOff,
}

pub struct Accident {
    pub harm: Harm,
    pub exchange: String,
}

struct Search<'a> {
    stage: &'a Stage,
    /// What was left to each story that came by a state. One with no more left finds nothing new.
    seen: HashMap<String, Vec<Bounds>>,
    /// The last move of each story, and the story before it.
    stories: Vec<(Option<usize>, Move)>,
    frontier: VecDeque<(World, Bounds, Option<usize>)>,
    ways_out: WaysOut,
    landmarks: BTreeSet<Landmark>,
}

/// No cap on states or time can end it early.
pub fn search(stage: &Stage) -> Result<Proof, Accident> {
    let mut search = Search {
        stage,
        seen: HashMap::new(),
        stories: Vec::new(),
        frontier: VecDeque::from([(opening(stage).world, stage.bounds, None)]),
        ways_out: WaysOut::default(),
        landmarks: BTreeSet::new(),
    };
    while let Some((world, left, story)) = search.frontier.pop_front() {
        for one in moves(stage, &world) {
            if let Some(left) = left.less(one.cost()) {
                search.step(&world, one, left, story)?;
            }
        }
    }
    Ok(Proof { states: search.seen.len(), landmarks: search.landmarks })
}

fn opening(stage: &Stage) -> Talk<'_> {
    let mut talk = Talk::new(stage, World::new(stage));
    talk.open();
    talk
}

impl Search<'_> {
    fn step(
        &mut self,
        before: &World,
        one: Move,
        left: Bounds,
        story: Option<usize>,
    ) -> Result<(), Accident> {
        let mut talk = Talk::new(self.stage, before.clone());
        let has_happened = talk.play(&one);
        self.landmarks.extend(talk.landmarks);
        if !has_happened {
            return Ok(());
        }
        let world = talk.world;
        let earlier = self.seen.entry(identity(self.stage, &world)).or_default();
        if earlier.iter().any(|earlier| earlier.covers(left)) {
            return Ok(());
        }
        earlier.push(left);
        let is_new = earlier.len() == 1;
        self.stories.push((story, one));
        if is_new {
            self.judge(&world)?;
        }
        if left.trips > 0 || world.trains.iter().any(|train| train.request.is_some()) {
            self.frontier.push_back((world, left, Some(self.stories.len() - 1)));
        }
        Ok(())
    }

    fn judge(&mut self, world: &World) -> Result<(), Accident> {
        let meetings = meetings(self.stage.site(), &world.trains);
        if let Some(collision) = meetings.iter().find(|meeting| meeting.is_collision()) {
            return Err(self.accident(Harm::Collision, vec![format!("# {}", collision.describe())]));
        }
        let running = world.trains.iter().filter(|train| train.is_running()).count();
        let asking = world.trains.iter().filter(|train| train.request.is_some()).count();
        self.landmarks.extend((running > 1).then_some(Landmark::TwoRunAtOnce));
        self.landmarks.extend((asking > 1).then_some(Landmark::TwoOffers));
        self.landmarks.extend(meetings.first().map(|_| Landmark::RunsOnSight));
        self.ways_out.find(self.stage, world).map_err(|mut tried| {
            tried.insert(0, "# No train gets a permit again, even after this:".to_owned());
            self.accident(Harm::StandOff, tried)
        })
    }

    /// Plays the latest story again, for its words.
    fn accident(&self, harm: Harm, ending: Vec<String>) -> Accident {
        let latest = self.stories.last();
        let backwards =
            std::iter::successors(latest, |(before, _)| Some(&self.stories[(*before)?]));
        let mut talk = opening(self.stage);
        for (_, one) in backwards.collect::<Vec<_>>().into_iter().rev() {
            talk.play(one);
        }
        Accident { harm, exchange: [talk.exchange, ending].concat().join("\n") }
    }
}

impl fmt::Display for Accident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}:\n{}", self.harm, self.exchange)
    }
}
