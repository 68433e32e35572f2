//! Every story within the bounds, the shortest first.

use std::collections::{BTreeSet, HashMap, VecDeque};

use super::accident::Accident;
use super::bounds::Bounds;
use super::collision::meetings;
use super::identity::{Identity, identity};
use super::landmark::Landmark;
use super::moves::{Move, moves};
use super::stage::{Stage, Wants};
use super::stand_off::Graph;
use super::talk::Talk;
use super::way_out::WaysOut;
use super::world::World;

const MOST_SNAGS: usize = 3;

#[derive(Debug, Default)]
pub struct Proof {
    pub states: usize,
    pub landmarks: BTreeSet<Landmark>,
    /// What the made-up people could not do. Nothing that follows one of these was searched.
    pub snags: BTreeSet<String>,
    /// The search was cut short, once it had judged every story of so many moves.
    pub cut_after: Option<usize>,
}

/// How large a search has grown.
#[derive(Debug, Clone, Copy)]
pub struct Size {
    pub states: usize,
    pub stories: usize,
    /// Each of these stories keeps its whole world.
    pub waiting: usize,
}

/// A story is its last move, and the story before that.
struct Story {
    opening: usize,
    last: Option<(usize, Move)>,
    length: usize,
    /// The state that it ends in.
    state: usize,
}

struct Seen {
    state: usize,
    /// What was left to each story that came by. One with no more left finds nothing new.
    left: Vec<Bounds>,
}

struct Search<'a> {
    stage: &'a Stage,
    seen: HashMap<Identity, Seen>,
    stories: Vec<Story>,
    waiting: VecDeque<(World, Bounds, usize)>,
    graph: Graph,
    ways_out: WaysOut,
    blocked_openings: Vec<usize>,
    proof: Proof,
}

/// `may_go_on` is asked before each move, and can cut the search short.
pub fn search(stage: &Stage, mut may_go_on: impl FnMut(Size) -> bool) -> Result<Proof, Accident> {
    let mut search = Search {
        stage,
        seen: HashMap::new(),
        stories: Vec::new(),
        waiting: VecDeque::new(),
        graph: Graph::default(),
        ways_out: WaysOut::default(),
        blocked_openings: Vec::new(),
        proof: Proof::default(),
    };
    for (opening, starts) in stage.cast.openings.iter().enumerate() {
        let mut talk = Talk::opening(stage, starts);
        if !search.note(&mut talk) {
            search.arrive(talk.world, stage.bounds, opening, None)?;
        }
    }
    while let Some((world, left, story)) = search.waiting.pop_front() {
        if !search.follow(&world, left, story, &mut may_go_on)? {
            search.proof.cut_after = Some(search.stories[story].length);
            break;
        }
    }
    search.require_no_stand_off()?;
    Ok(Proof { states: search.seen.len(), ..search.proof })
}

impl<'a> Search<'a> {
    /// Tries every move after a story, and tells whether it got through them.
    fn follow(
        &mut self,
        world: &World,
        left: Bounds,
        story: usize,
        may_go_on: &mut impl FnMut(Size) -> bool,
    ) -> Result<bool, Accident> {
        let Story { opening, state, .. } = self.stories[story];
        let mut has_snagged = false;
        for one in moves(self.stage, world) {
            let Some(left) = left.less(one.cost()) else { continue };
            let (states, stories) = (self.seen.len(), self.stories.len());
            if !may_go_on(Size { states, stories, waiting: self.waiting.len() }) {
                return Ok(false);
            }
            let mut talk = Talk::new(self.stage, world.clone());
            let has_happened = talk.play(&one);
            has_snagged |= self.note(&mut talk);
            if has_happened {
                let next = self.arrive(talk.world, left, opening, Some((story, one)))?;
                self.graph.link(state, next);
            }
        }
        if !has_snagged {
            self.graph.mark_searched(state);
        }
        Ok(true)
    }

    /// Keeps what a talk came by, and tells whether it met a snag.
    fn note(&mut self, talk: &mut Talk) -> bool {
        self.proof.landmarks.extend(talk.landmarks.drain(..));
        let Some(snag) = talk.snag.take() else { return false };
        if self.proof.snags.len() < MOST_SNAGS {
            self.proof.snags.insert(snag);
        }
        true
    }

    /// Returns the state that the story has come to.
    fn arrive(
        &mut self,
        world: World,
        left: Bounds,
        opening: usize,
        last: Option<(usize, Move)>,
    ) -> Result<usize, Accident> {
        let unseen = Seen { state: self.seen.len(), left: Vec::new() };
        let seen = self.seen.entry(identity(self.stage, &world)).or_insert(unseen);
        let (state, is_new) = (seen.state, seen.left.is_empty());
        if seen.left.iter().any(|earlier| earlier.covers(left)) {
            return Ok(state);
        }
        seen.left.push(left);
        let length = last.as_ref().map_or(0, |(before, _)| self.stories[*before].length + 1);
        let story = self.stories.len();
        self.stories.push(Story { opening, last, length, state });
        if is_new {
            self.graph.add(self.stage, &world);
            self.judge(&world, story)?;
        }
        if left.trips > 0 || world.trains.iter().any(|train| train.request.is_some()) {
            self.waiting.push_back((world, left, story));
        }
        Ok(state)
    }

    fn judge(&mut self, world: &World, story: usize) -> Result<(), Accident> {
        let meetings = meetings(self.stage.site(), &world.trains);
        if let Some(collision) = meetings.iter().find(|meeting| meeting.is_collision()) {
            return Err(Accident::collision(self.replay(story), collision));
        }
        let running = world.trains.iter().filter(|train| train.is_running()).count();
        let asking = world.trains.iter().filter(|train| train.request.is_some()).count();
        self.proof.landmarks.extend((running > 1).then_some(Landmark::TwoRunAtOnce));
        self.proof.landmarks.extend((asking > 1).then_some(Landmark::TwoOffers));
        self.proof.landmarks.extend(meetings.first().map(|_| Landmark::RunsOnSight));
        self.proof.landmarks.extend(world.has_follower(self.stage).then_some(Landmark::Follows));
        self.proof.landmarks.extend(world.unheld_runs(self.stage));
        self.require_a_way_out(world, story)
    }

    /// Trains that have no way out of their opening have not been brought to that by the site.
    fn require_a_way_out(&mut self, world: &World, story: usize) -> Result<(), Accident> {
        let Story { opening, length, .. } = self.stories[story];
        if self.stage.wants != Wants::AWayOut || self.blocked_openings.contains(&opening) {
            return Ok(());
        }
        let Err(mut tried) = self.ways_out.find(self.stage, world) else { return Ok(()) };
        if length == 0 {
            self.blocked_openings.push(opening);
        } else if !self.note(&mut tried) {
            return Err(Accident::no_way_out(self.replay(story), *tried));
        }
        Ok(())
    }

    fn require_no_stand_off(&self) -> Result<(), Accident> {
        if self.stage.wants == Wants::NoStandOff
            && let Some((state, stuck)) = self.graph.first_stand_off()
            && let Some(story) = self.stories.iter().position(|story| story.state == state)
        {
            return Err(Accident::stand_off(self.replay(story), &stuck));
        }
        Ok(())
    }

    /// Plays a story again, for its words.
    fn replay(&self, story: usize) -> Talk<'a> {
        let Story { opening, last, .. } = &self.stories[story];
        let backwards =
            std::iter::successors(last.as_ref(), |(before, _)| self.stories[*before].last.as_ref());
        let mut talk = Talk::opening(self.stage, &self.stage.cast.openings[*opening]);
        for (_, one) in backwards.collect::<Vec<_>>().into_iter().rev() {
            talk.play(one);
        }
        talk
    }
}
