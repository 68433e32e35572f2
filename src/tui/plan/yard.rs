//! How one place is drawn: a dot on the line, or its tracks one below the other.

use super::Detail;
use super::canvas::{Concern, Label, width_of};
use super::network::Network;
use super::track::{Look, Tracks, permit_label, unit_label, unit_labels};
use crate::gateway::view::{PermitStatus, UnitStatus};
use crate::rules::Phase;
use crate::tui::theme::{FAINT, PLAIN, fit};

const MAX_NAME_WIDTH: usize = 24;
/// A place with more tracks than this says how many after its name.
const MAX_UNNAMED_TRACKS: usize = 4;
/// Each track of a loop has this much room for what stands on it, so that few arrivals move the plan.
const ROOM_FOR_UNIT: usize = 5;

/// One of a place's tracks.
pub struct Lane {
    pub look: Look,
    pub name: Option<Label>,
    pub labels: Vec<Label>,
}

impl Lane {
    fn unnamed(look: Look, labels: Vec<Label>) -> Self {
        Self { look, name: None, labels }
    }

    fn width(&self) -> usize {
        self.name.as_ref().map_or(0, Label::width) + width_of(&self.labels)
    }
}

pub struct Yard {
    /// Its name, and the units there that no one track can be given for.
    pub title: Vec<Label>,
    /// The first is on the row of the line. There is always one.
    pub lanes: Vec<Lane>,
    /// This includes the points at both ends.
    pub width: usize,
}

/// What there is at a place, beside what its named tracks have.
struct Presence<'a> {
    /// The permits that take a track there.
    callers: Vec<&'a PermitStatus>,
    /// The permits that hold a section through it, and so all of its unnamed tracks.
    holders: Vec<&'a PermitStatus>,
    /// The units that have not been put on a track yet.
    units: Vec<&'a UnitStatus>,
}

impl Yard {
    pub fn of(place: usize, network: &Network, tracks: &Tracks, detail: Detail) -> Self {
        let (station, named) = (&network.map.stations[place], &network.named_tracks[place]);
        let count = usize::from(station.tracks.unwrap_or(1));
        let mut here = Presence::at(place, network, tracks);
        let (lanes, room) = if !named.is_empty() {
            let longest = named.iter().map(|id| name_label(id).width()).max().unwrap_or(0);
            (here.named_lanes(named, tracks, detail), longest + ROOM_FOR_UNIT)
        } else if count > 1 {
            (here.loop_lanes(count), ROOM_FOR_UNIT)
        } else {
            (vec![here.halt(station.stabling)], 0)
        };

        let mut name = fit(&station.name, MAX_NAME_WIDTH);
        if count > lanes.len().max(named.len()) {
            name += &format!(" ({count} tracks)");
        }
        let mut title = vec![Label::new(name, PLAIN).warning(Concern::Place, "")];
        title.extend(unit_labels(&[tracks.doubted_at(&station.name), &here.units].concat()));

        let widest = lanes.iter().map(Lane::width).max().unwrap_or(0);
        let width = if room == 0 { widest } else { widest.max(room) + 4 };
        Self { title, lanes, width }
    }
}

impl<'a> Presence<'a> {
    fn at(place: usize, network: &Network, tracks: &Tracks<'a>) -> Self {
        let name = network.name(place);
        let permits = || tracks.site.permits.iter().filter(|it| it.state != Phase::Requested);
        let calls = |permit: &&PermitStatus| permit.places.iter().any(|it| it == name);
        let holds =
            |permit: &&PermitStatus| network.through[place].iter().any(|id| permit.reserves(id));
        Self {
            callers: permits().filter(calls).collect(),
            holders: permits().filter(holds).collect(),
            units: tracks.standing_at(name).to_vec(),
        }
    }

    fn halt(&mut self, is_stabling: bool) -> Lane {
        let look = strongest(self.callers.iter().chain(&self.holders));
        let label = if is_stabling || self.units.is_empty() {
            Label::new("●", look.style())
        } else {
            unit_label(self.units.remove(0))
        };
        Lane::unnamed(look, vec![label])
    }

    /// The gateway counts these tracks and does not tell them apart, so they fill from the top.
    fn loop_lanes(&mut self, count: usize) -> Vec<Lane> {
        let around = strongest(self.holders.iter());
        let mut lanes = Vec::new();
        for &permit in &self.callers {
            let mut lane = lane_of(permit);
            if let Some(own) = self.units.iter().position(|unit| unit.unit == permit.unit) {
                lane.labels.push(unit_label(self.units.remove(own)));
            }
            lane.look = lane.look.max(around);
            lanes.push(lane);
        }
        while lanes.len() < count.min(MAX_UNNAMED_TRACKS) {
            let next = self.units.drain(..self.units.len().min(1));
            lanes.push(Lane::unnamed(around, next.map(unit_label).collect()));
        }
        lanes
    }

    fn named_lanes(&self, named: &[&str], tracks: &Tracks, detail: Detail) -> Vec<Lane> {
        // A permit that holds none of the named tracks still comes by on some track.
        let is_here = |permit: &&PermitStatus| {
            self.callers.iter().chain(&self.holders).any(|it| it.number == permit.number)
        };
        let has_no_track = |permit: &&PermitStatus| !named.iter().any(|id| permit.reserves(id));
        let passing = tracks.site.permits.iter().filter(is_here).filter(has_no_track);
        let mut lanes: Vec<_> = passing.map(lane_of).collect();
        let mut idle = Vec::new();
        for id in named {
            let track = tracks.section(id);
            let tags = track.permits.iter().flat_map(|permit| lane_of(permit).labels);
            let labels = tags.chain(track.labels).collect();
            let lane = Lane { look: track.look, name: Some(name_label(id)), labels };
            let folds = detail == Detail::Folded && lane.look == Look::Free && !lanes.is_empty();
            if folds { idle.push(lane) } else { lanes.push(lane) }
        }
        if idle.len() > 1 {
            let count = name_label(&format!("{} more, free", idle.len()));
            idle = vec![Lane { look: Look::Free, name: Some(count), labels: Vec::new() }];
        }
        lanes.extend(idle);
        lanes
    }
}

fn name_label(id: &str) -> Label {
    Label::new(format!(" {} ", fit(id, MAX_NAME_WIDTH)), FAINT)
}

fn lane_of(permit: &PermitStatus) -> Lane {
    let label = permit_label(permit, format!("P{}", permit.number));
    Lane::unnamed(Look::of(permit), vec![label])
}

fn strongest<'a>(permits: impl Iterator<Item = &'a &'a PermitStatus>) -> Look {
    permits.map(|permit| Look::of(permit)).max().unwrap_or_default()
}
