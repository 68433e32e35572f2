//! All that can happen next in a world.

use super::asking::{Ask, Manner};
use super::bounds::{Bounds, Oddity};
use super::stage::Stage;
use super::train::{Position, Train};
use super::world::World;
use crate::site::Verb;
use crate::tests::track::Spot;

#[derive(Debug, Clone)]
pub struct Move {
    pub train: usize,
    /// Where the train turns out to stand, for a deed that depends on it.
    pub at: Option<Position>,
    pub deed: Deed,
    pub oddity: Option<Oddity>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Deed {
    Ask(Ask),
    ReadBack,
    Cancel,
    /// Gives back as the first text says, at the end of a trip or of works.
    Finish,
    /// Gives back with `AT`, or between places with `BLOCKED`.
    GiveBackTruly,
    BareClear,
    /// Answers an ending that asks where the unit is.
    GivePlace,
    Stop,
    Revoke,
    HandOver,
    ProposeRelease,
    /// With `records`, the controller then writes down where the train was last seen.
    SecondRelease {
        records: bool,
    },
    ProposePlace,
    ProposeGone(String),
    ConfirmUnit,
    Night,
}

impl Move {
    pub fn cost(&self) -> Bounds {
        Bounds {
            trips: matches!(self.deed, Deed::Ask(_)).into(),
            new_numbers: matches!(self.deed, Deed::Ask(Ask { renumbers: true, .. })).into(),
            oddities: self.oddity.is_some().into(),
        }
    }
}

pub fn moves(stage: &Stage, world: &World) -> Vec<Move> {
    let mut all = Vec::new();
    for train in &world.trains {
        let mut list = List { stage, world, train, all: &mut all };
        list.on_request();
        list.on_permit();
        list.at_a_stand();
        list.at_the_desk();
    }
    all.push(Move { train: 0, at: None, deed: Deed::Night, oddity: Some(Oddity::Night) });
    all.retain(|one| one.oddity.is_none_or(|oddity| stage.oddities.contains(&oddity)));
    all
}

struct List<'a> {
    stage: &'a Stage,
    world: &'a World,
    train: &'a Train,
    all: &'a mut Vec<Move>,
}

impl List<'_> {
    fn add(&mut self, deed: Deed, at: Option<&Position>, oddity: Option<Oddity>) {
        self.all.push(Move { train: self.train.index, at: at.cloned(), deed, oddity });
    }

    fn on_request(&mut self) {
        if self.train.request.as_ref().is_some_and(|request| request.read_back.is_some()) {
            self.add(Deed::ReadBack, None, None);
            self.add(Deed::Cancel, None, Some(Oddity::Cancel));
        }
    }

    fn on_permit(&mut self) {
        let Some(held) = &self.train.held else { return };
        let points = self.train.stopping_points();
        if !held.is_running {
            self.add(Deed::BareClear, None, None);
            return points.iter().for_each(|at| self.add(Deed::GiveBackTruly, Some(at), None));
        }
        let (end, short) = points.split_last().unwrap();
        self.add(Deed::Finish, Some(end), None);
        let is_work = self.stage.goal(self.train.index, held.goal).verb == Verb::Work;
        if is_work {
            self.add(Deed::Finish, points.first(), None);
        }
        for at in short {
            self.add(Deed::GiveBackTruly, Some(at), Some(Oddity::StoppingShort));
            if at.name().is_some() && !is_work {
                self.add(Deed::BareClear, Some(at), Some(Oddity::Slip));
            }
        }
        points.iter().for_each(|at| self.add(Deed::Stop, Some(at), Some(Oddity::Stopped)));
        self.add(Deed::Revoke, None, Some(Oddity::Revoke));
        self.add(Deed::HandOver, None, Some(Oddity::Handover));
    }

    fn at_a_stand(&mut self) {
        if self.train.is_running() || self.train.request.is_some() {
            return;
        }
        for at in &self.train.stopping_points() {
            if self.train.asked_where.is_some() && at.name().is_some() {
                self.add(Deed::GivePlace, Some(at), None);
            }
            for goal in 0..self.stage.cast.parts[self.train.index].goals.len() {
                if self.would_ask(at, goal) {
                    self.requests(at, goal);
                }
            }
        }
    }

    /// Shunting is asked for on the spot, works from a place, and no trip to where the train is.
    fn would_ask(&self, at: &Position, goal: usize) -> bool {
        let (site, goal) = (self.stage.site(), self.stage.goal(self.train.index, goal));
        if let Some(area) = site.section(&goal.to.as_str().into()) {
            return at.name().is_some() && area.reaches(&at.place.as_str().into());
        }
        Spot::named(site, &goal.ends) != at.spot && (goal.verb == Verb::Take || at.name().is_some())
    }

    fn requests(&mut self, at: &Position, goal: usize) {
        let manners = [
            (Manner::Bare, None),
            (Manner::WithFrom, Some(Oddity::Volunteering)),
            (Manner::WithFromAndWas, Some(Oddity::Volunteering)),
            (Manner::Copying, Some(Oddity::Copying)),
            (Manner::Joining, Some(Oddity::Join)),
            (Manner::OnPaper, Some(Oddity::Paper)),
        ];
        // A number that the gateway has never heard is as new as any other.
        let may_renumber = self.train.held.is_none()
            && self.world.here(self.stage).unit(&self.train.number().as_str().into()).is_some();
        for (manner, oddity) in manners {
            if manner != Manner::WithFromAndWas {
                self.add(Deed::Ask(Ask { goal, renumbers: false, manner }), Some(at), oddity);
            }
            if may_renumber {
                self.add(Deed::Ask(Ask { goal, renumbers: true, manner }), Some(at), oddity);
            }
        }
    }

    fn at_the_desk(&mut self) {
        let (world, train) = (self.world, self.train);
        match &world.release {
            None if train.held.is_some() => {
                self.add(Deed::ProposeRelease, None, Some(Oddity::Release))
            }
            Some(release) if release.train == train.index => {
                self.add(Deed::SecondRelease { records: false }, None, None);
                self.add(Deed::SecondRelease { records: true }, None, None);
            }
            _ => {}
        }
        if let Some(correction) = &world.correction {
            if correction.train == train.index {
                self.add(Deed::ConfirmUnit, None, None);
            }
            return;
        }
        for old in world.stale_numbers(self.stage, train) {
            self.add(Deed::ProposeGone(old), None, Some(Oddity::Unit));
        }
        for at in &train.stopping_points() {
            if at.name().is_some() && !train.is_running() {
                self.add(Deed::ProposePlace, Some(at), Some(Oddity::Unit));
            }
        }
    }
}
