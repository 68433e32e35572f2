//! A vehicle as it really is, whatever the gateway has on record.

use super::stage::Stage;
use crate::prove::track::Spot;
use crate::rules::{PermitNumber, Request};
use crate::site::{Site, Verb};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Duty {
    /// Between the places of Olli-Porvoo.
    Railcar,
    /// Works on that line.
    Trolley,
    /// Brings wagons to Maardu's terminal, and shunts there.
    Freight,
    /// Works in the terminal.
    Tamper,
    /// Through Türi.
    Train,
    /// Within Türi.
    Shunter,
}

#[derive(Debug)]
pub struct Vehicle {
    pub site: String,
    pub duty: Duty,
    /// Whose it is, when no relief has it.
    pub owner: &'static str,
    pub driver: String,
    /// All that it ever goes by. No two vehicles share one.
    pub numbers: &'static [&'static str],
    pub number: String,
    pub former_number: Option<String>,
    /// While it runs, where it set out from.
    pub spot: Spot,
    /// The place that it is at, or has last passed.
    pub last_place: String,
    pub run: Option<Run>,
}

/// A moving vehicle may be anywhere on its path.
#[derive(Debug)]
pub struct Run {
    pub permit: PermitNumber,
    pub path: Vec<Spot>,
}

impl Vehicle {
    /// A slip of the thumb may have changed the first figure.
    pub fn answers_to(&self, name: &str) -> bool {
        self.numbers.iter().any(|own| name.get(1..) == own.get(1..))
    }

    pub fn renumber(&mut self, number: &str) {
        if number != self.number {
            self.former_number = Some(std::mem::replace(&mut self.number, number.to_owned()));
        }
    }

    pub fn runs_under(&self, permit: PermitNumber) -> bool {
        self.run.as_ref().is_some_and(|run| run.permit == permit)
    }

    pub fn may_be_at(&self, spot: &Spot) -> bool {
        self.run.as_ref().map_or(self.spot == *spot, |run| run.path.contains(spot))
    }

    pub fn is_between_places(&self) -> bool {
        matches!(self.spot, Spot::Between(..))
    }

    /// The true answers to "where is it?", the exact one first. None between places or under way.
    pub fn locations(&self) -> Vec<&str> {
        match &self.spot {
            _ if self.run.is_some() => Vec::new(),
            Spot::Place(place) => vec![place],
            Spot::Within(section) => vec![section, &self.last_place],
            Spot::Between(..) => Vec::new(),
        }
    }

    /// Mostly the exact one.
    pub fn location(&self, stage: &mut Stage) -> Option<&str> {
        let locations = self.locations();
        if stage.percent(75) { locations.first().copied() } else { locations.last().copied() }
    }

    /// Whether it stands at the station that this section lies within.
    pub fn is_at_station_of(&self, section: &str, site: &Site) -> bool {
        let station = site.section(&section.into()).and_then(|section| section.lies_within());
        station.is_some_and(|station| self.locations().contains(&station.as_ref()))
    }

    /// Where a permit takes it. Nobody sets off down the line on a permit to shunt.
    pub fn path_under(&self, request: &Request, site: &Site) -> Option<Vec<Spot>> {
        if site.section(&request.to).is_some() && !self.is_at_station_of(&request.to, site) {
            return None;
        }
        let track = request.details.get("track").map(|track| format!("track-{track}"));
        let is_at_destination = |id: &String| {
            request.verb == Verb::Take
                && site.section(&id.as_str().into()).is_some_and(|track| track.reaches(&request.to))
        };
        let goal = track.filter(is_at_destination).unwrap_or_else(|| request.to.to_string());
        self.spot.path_to(site, &Spot::named(site, &goal), &[])
    }

    /// Ends its run at this step of its path.
    pub fn stop_at(&mut self, step: usize) {
        let Some(Run { path, .. }) = self.run.take() else { return };
        for spot in &path[..=step] {
            if let Spot::Place(place) = spot {
                self.last_place.clone_from(place);
            }
        }
        self.spot = path[step].clone();
    }

    pub fn arrive(&mut self) {
        self.stop_at(self.run.as_ref().map_or(0, |run| run.path.len() - 1));
    }

    /// Ends its run anywhere but on the points that lead to a station's track.
    pub fn halt(&mut self, stage: &mut Stage) {
        let Some(Run { path, .. }) = &self.run else { return };
        let is_track = |step: usize| matches!(path[step], Spot::Within(_));
        let is_on_points = |&step: &usize| {
            (1..path.len() - 1).contains(&step) && (is_track(step - 1) || is_track(step + 1))
        };
        let steps: Vec<_> = (0..path.len()).filter(|step| !is_on_points(step)).collect();
        self.stop_at(stage.pick(&steps));
        stage.log(format!("{} halts at {:?}", self.number, self.spot));
    }
}
