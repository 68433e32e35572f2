//! All that can happen next in a world.

use super::asking::{Ask, Manner};
use super::bounds::{Bounds, Oddity};
use super::cast::Goal;
use super::stage::Stage;
use super::track::Spot;
use super::train::{Position, Train};
use super::world::World;
use crate::site::Verb;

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
    /// Reports the place at this index of the train's positions as passed.
    Pass(usize),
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
    pub fn plain(train: usize, deed: Deed) -> Self {
        Self { train, at: None, deed, oddity: None }
    }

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
    if stage.oddities.contains(&Oddity::Night) {
        all.push(Move { oddity: Some(Oddity::Night), ..Move::plain(0, Deed::Night) });
    }
    all
}

/// Lists a plain request for each goal that a train at a known position would ask for, spare ones
/// too.
pub fn plain_requests(stage: &Stage, train: &Train) -> Vec<Move> {
    let Some(at) = train.position() else { return Vec::new() };
    let goals = stage.cast.goals[train.index].iter().enumerate();
    let wanted = goals.filter(|(_, goal)| would_ask(stage, at, goal));
    let asks = wanted.map(|(goal, _)| Ask { goal, renumbers: false, manner: Manner::Bare });
    asks.map(|ask| Move::plain(train.index, Deed::Ask(ask))).collect()
}

/// Shunting is asked for on the spot, works from a place, and no trip to where the train is.
fn would_ask(stage: &Stage, at: &Position, goal: &Goal) -> bool {
    let site = stage.site();
    if goal.not_from.iter().any(|track| at.spot.section() == Some(track)) {
        return false;
    }
    if let Some(area) = site.section(&goal.to.as_str().into()) {
        return at.name().is_some() && area.reaches(&at.place.as_str().into());
    }
    if stage.cast.keeps_near && !super::casting::are_neighbours(site, &at.place, &goal.to) {
        return false;
    }
    match goal.verb {
        Verb::Work => at.name().is_some(),
        _ => Spot::named(site, &goal.ends) != at.spot,
    }
}

struct List<'a> {
    stage: &'a Stage,
    world: &'a World,
    train: &'a Train,
    all: &'a mut Vec<Move>,
}

impl List<'_> {
    fn add(&mut self, deed: Deed, at: Option<&Position>, oddity: Option<Oddity>) {
        if oddity.is_none_or(|oddity| self.stage.oddities.contains(&oddity)) {
            self.all.push(Move { train: self.train.index, at: at.cloned(), deed, oddity });
        }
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
        let Some((end, short)) = points.split_last() else { return };
        let is_work = self.stage.goal(self.train.index, held.goal).verb == Verb::Work;
        // A machine that is left between places does not leave the line clear.
        if !is_work || end.name().is_some() {
            self.add(Deed::Finish, Some(end), None);
        }
        if is_work {
            self.add(Deed::Finish, points.first(), None);
        }
        for at in short {
            self.add(Deed::GiveBackTruly, Some(at), Some(Oddity::StoppingShort));
            if at.name().is_some() && !is_work {
                self.add(Deed::BareClear, Some(at), Some(Oddity::Slip));
            }
        }
        if !is_work {
            self.passings();
        }
        points.iter().for_each(|at| self.add(Deed::Stop, Some(at), Some(Oddity::Stopped)));
        self.add(Deed::Revoke, None, Some(Oddity::Revoke));
        self.add(Deed::HandOver, None, Some(Oddity::Handover));
    }

    /// A train may be wholly past each place on its path, but for the one that it ends at.
    fn passings(&mut self) {
        let Some((end, on_the_way)) = self.train.positions.split_last() else { return };
        for (index, position) in on_the_way.iter().enumerate() {
            let is_at_end = position.place == end.place && end.name().is_some();
            if matches!(position.spot, Spot::Place(_)) && !is_at_end {
                self.add(Deed::Pass(index), None, Some(Oddity::Passed));
            }
        }
    }

    fn at_a_stand(&mut self) {
        if self.train.is_running() || self.train.request.is_some() {
            return;
        }
        for at in &self.train.stopping_points() {
            if self.train.asked_where.is_some() && at.name().is_some() {
                self.add(Deed::GivePlace, Some(at), None);
            }
            for (index, goal) in self.stage.cast.goals[self.train.index].iter().enumerate() {
                if !goal.is_spare && would_ask(self.stage, at, goal) {
                    self.requests(at, index);
                }
            }
        }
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
