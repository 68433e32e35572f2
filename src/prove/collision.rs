//! Whether two trains can meet. Only the truth and the crews' beliefs are looked at.

use super::track::Spot;
use super::train::Train;
use crate::site::Site;

/// A running train, and a spot on its path that others may fill.
pub struct Meeting<'a> {
    pub train: &'a Train,
    pub spot: &'a Spot,
    room: usize,
    pub others: Vec<&'a Train>,
}

pub fn meetings<'a>(site: &Site, trains: &'a [Train]) -> Vec<Meeting<'a>> {
    let mut found = Vec::new();
    for train in trains.iter().filter(|train| train.is_running()) {
        for spot in spots_entered(train) {
            let Some(room) = spot.room(site) else { continue };
            let is_there = |other: &&Train| other.index != train.index && other.may_be_at(spot);
            let others: Vec<_> = trains.iter().filter(is_there).collect();
            if others.len() >= room {
                found.push(Meeting { train, spot, room, others });
            }
        }
    }
    found
}

/// A train that leaves a place meets nobody there. On plain line the other may be ahead of it.
fn spots_entered(train: &Train) -> impl Iterator<Item = &Spot> {
    let leaves_a_place = train.positions.len() > 1 && train.positions[0].name().is_some();
    train.positions.iter().skip(leaves_a_place.into()).map(|position| &position.spot)
}

impl Meeting<'_> {
    /// A crew stops short of a train that it was told of, unless that one comes at it.
    pub fn is_collision(&self) -> bool {
        let Some(held) = &self.train.held else { return false };
        let is_one_track = !matches!(self.spot, Spot::Place(_));
        let is_hazard = |other: &&&Train| {
            !held.warned_of.contains(&other.index) || (is_one_track && other.is_running())
        };
        self.others.iter().filter(is_hazard).count() >= self.room
    }

    pub fn describe(&self, site: &Site) -> String {
        let others = self.others.iter().map(|other| {
            format!(
                "{} ({})",
                other.number(),
                if other.is_running() { "running" } else { "standing" }
            )
        });
        let others = others.collect::<Vec<_>>().join(" and ");
        format!("{} can run into {others} {}.", self.train.number(), self.spot.in_words(site))
    }
}
