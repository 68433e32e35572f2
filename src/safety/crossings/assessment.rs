//! One crossing's sights, held against the sight rule and the vehicles' crossing times.

use std::collections::BTreeSet;

use super::advice::{self, Advice};
use super::assumption::Assumption;
use super::survey::{Approach, Device, Kind, Sight, Surveyed};
use super::times::{KMH_PER_MS, Vehicle};

const ROAD_M_PER_KMH: f64 = 6.0;
const FOOTPATH_M_PER_KMH: f64 = 3.0;
/// This is added for each metre between the outer tracks.
const SPREAD_M_PER_KMH: f64 = 0.3;
const SPEED_STEP_KMH: usize = 5;

#[derive(Debug, Clone)]
pub struct Assessment {
    pub name: String,
    /// The position as `52+321`. It is empty where the survey gives none.
    pub km: String,
    pub kind: Kind,
    pub device: Device,
    pub line_speed_kmh: f64,
    pub required_sight_m: f64,
    pub shortest_sight_m: f64,
    pub shortest_cleared_m: f64,
    pub meets_now: bool,
    pub meets_cleared: bool,
    /// The speed for today's sights and no warning device. At 0 the train must stop.
    pub safe_speed_kmh: u16,
    pub safe_speed_cleared_kmh: u16,
    /// The sight rule's speed alone, which a slow road's crossing times may undercut.
    pub sight_speed_kmh: u16,
    /// The vehicles, from the quickest to the slowest. A footpath has none.
    pub vehicles: Vec<Passage>,
    pub advice: Vec<Advice>,
    pub assumptions: BTreeSet<Assumption>,
}

/// Whether a vehicle gets across, from either side, ahead of a train at line speed.
#[derive(Debug, Clone, Copy)]
pub struct Passage {
    pub vehicle: Vehicle,
    /// The time to cross from the slower side.
    pub seconds: f64,
    pub in_time_now: bool,
    pub in_time_cleared: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum When {
    Now,
    Cleared,
}

impl Assessment {
    pub(super) fn of(crossing: Surveyed) -> Self {
        let line_speed_kmh = crossing.line_speed_kmh;
        Self {
            kind: crossing.kind,
            device: crossing.device,
            line_speed_kmh,
            required_sight_m: crossing.required_sight_m(line_speed_kmh),
            shortest_sight_m: crossing.shortest_m(When::Now),
            shortest_cleared_m: crossing.shortest_m(When::Cleared),
            meets_now: crossing.meets_rule(When::Now, line_speed_kmh),
            meets_cleared: crossing.meets_rule(When::Cleared, line_speed_kmh),
            safe_speed_kmh: crossing.safe_speed_kmh(When::Now),
            safe_speed_cleared_kmh: crossing.safe_speed_kmh(When::Cleared),
            sight_speed_kmh: crossing.highest_speed(|kmh| crossing.meets_rule(When::Now, kmh)),
            vehicles: Vehicle::ALL.into_iter().filter_map(|it| crossing.passage(it)).collect(),
            advice: advice::of(&crossing),
            name: crossing.name,
            km: crossing.km,
            assumptions: crossing.assumptions,
        }
    }

    /// Says in a word or two which vehicles cross in time now and after clearing.
    pub fn who_crosses(&self) -> [String; 2] {
        let words = |in_time: fn(&Passage) -> bool| {
            let passages = self.vehicles.iter().filter(|passage| in_time(passage));
            let ids: Vec<_> = passages.map(|passage| passage.vehicle.id()).collect();
            match ids.len() {
                _ if self.vehicles.is_empty() => self.kind.id().to_owned(),
                0 => "none".to_owned(),
                count if count == self.vehicles.len() => "all".to_owned(),
                _ => ids.join(", "),
            }
        };
        [words(|passage| passage.in_time_now), words(|passage| passage.in_time_cleared)]
    }
}

impl Surveyed {
    pub(super) fn required_sight_m(&self, train_kmh: f64) -> f64 {
        let single_track = match self.kind {
            Kind::Road => ROAD_M_PER_KMH,
            Kind::Footpath => FOOTPATH_M_PER_KMH,
        };
        settled(train_kmh * (single_track + SPREAD_M_PER_KMH * self.track_spread_m))
    }

    pub(super) fn is_safe(&self, when: When, train_kmh: f64) -> bool {
        self.meets_rule(when, train_kmh)
            && Vehicle::ALL.into_iter().all(|vehicle| self.is_in_time(vehicle, when, train_kmh))
    }

    pub(super) fn safe_speed_kmh(&self, when: When) -> u16 {
        self.highest_speed(|kmh| self.is_safe(when, kmh))
    }

    /// On a footpath there is no vehicle to be late.
    pub(super) fn is_in_time(&self, vehicle: Vehicle, when: When, train_kmh: f64) -> bool {
        self.approaches.iter().all(|approach| {
            let train_seconds = settled(approach.shortest_m(when) * KMH_PER_MS / train_kmh);
            self.seconds(vehicle, approach).is_none_or(|seconds| seconds < train_seconds)
        })
    }

    fn meets_rule(&self, when: When, train_kmh: f64) -> bool {
        self.shortest_m(when) >= self.required_sight_m(train_kmh)
    }

    fn shortest_m(&self, when: When) -> f64 {
        let [east, west] = &self.approaches;
        east.shortest_m(when).min(west.shortest_m(when))
    }

    fn seconds(&self, vehicle: Vehicle, approach: &Approach) -> Option<f64> {
        Some(settled(self.times?.seconds(vehicle, approach.height_m, self.track_spread_m)))
    }

    fn passage(&self, vehicle: Vehicle) -> Option<Passage> {
        let [east, west] = &self.approaches;
        Some(Passage {
            vehicle,
            seconds: self.seconds(vehicle, east)?.max(self.seconds(vehicle, west)?),
            in_time_now: self.is_in_time(vehicle, When::Now, self.line_speed_kmh),
            in_time_cleared: self.is_in_time(vehicle, When::Cleared, self.line_speed_kmh),
        })
    }

    /// Raises the speed step by step, up to the line speed, for as long as `holds` does.
    fn highest_speed(&self, holds: impl Fn(f64) -> bool) -> u16 {
        let speeds = (0..=u16::MAX).step_by(SPEED_STEP_KMH).skip(1);
        let holding = |&kmh: &u16| f64::from(kmh) <= self.line_speed_kmh && holds(kmh.into());
        speeds.take_while(holding).last().unwrap_or(0)
    }
}

impl Approach {
    fn shortest_m(&self, when: When) -> f64 {
        let [left, right] = self.sights.map(|Sight { now_m, cleared_m }| match when {
            When::Now => now_m,
            When::Cleared => cleared_m,
        });
        left.min(right)
    }
}

/// Rounds away the noise of binary fractions, which would decide a figure that lies just on its
/// limit.
fn settled(figure: f64) -> f64 {
    (figure * 1e6).round() / 1e6
}
