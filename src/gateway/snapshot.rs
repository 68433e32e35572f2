//! All that one person's dashboard and printouts draw from.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::reference::Reference;
use super::view::{Message, SiteStatus, Status, texts};
use crate::rules::{Ending, Request, SiteState};
use crate::site::{Position, Site};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Snapshot {
    /// The time on the gateway's clock.
    pub now: Timestamp,
    /// This is `None` for an owner who only looks on.
    pub viewer: Option<String>,
    pub status: Status,
    /// One map for each of `status.sites`.
    pub maps: Vec<Map>,
    pub tasks: Vec<Task>,
    pub messages: Vec<Message>,
    /// Those whom the viewer may relay for.
    pub callers: Vec<String>,
    /// Places, people and details, for completion.
    pub names: Vec<String>,
    /// Only a snapshot for printing has these, one for each of `status.sites`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub references: Vec<Reference>,
}

/// A site's layout, and what has run on it lately.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Map {
    /// Each place, and where it lies from 0 to 1000 along the line.
    pub places: Vec<(String, u16)>,
    pub crossings: Vec<(String, u16)>,
    /// Each section, and the places along it.
    pub sections: Vec<(String, Vec<String>)>,
    pub runs: Vec<Run>,
    /// What the track plan needs of each of `places`.
    pub stations: Vec<Station>,
    /// Where each of `crossings` lies, in metres from the line's zero.
    pub crossing_metres: Vec<u32>,
}

/// A place as the track plan draws it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Station {
    pub name: String,
    /// This may be a guess, and is for drawing only.
    pub metres: Option<u32>,
    pub tracks: Option<u16>,
    pub stabling: bool,
}

/// A permit that has been in force.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Run {
    pub number: u32,
    pub holder: String,
    pub request: Request,
    pub start: Timestamp,
    pub end: Option<(Timestamp, Ending)>,
}

/// An answer that is expected of the viewer. It holds their own code, and goes to them alone.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Task {
    #[serde(rename = "ticket")]
    pub issued_code: u64,
    pub permit: Option<u32>,
    pub since: Timestamp,
    pub title: String,
    pub text: String,
    pub items: Vec<String>,
    /// The answer's words before and after the items' numbers.
    pub yes: (String, String),
    /// The beginning of the other answer, where there is one.
    pub no: Option<String>,
    /// The answer ends with a figure of the person's own.
    pub is_typed: bool,
}

impl Snapshot {
    pub fn sites(&self) -> impl Iterator<Item = (&SiteStatus, &Map)> {
        self.status.sites.iter().zip(&self.maps)
    }

    /// Gives the time of day at the viewer's first site.
    pub fn clock(&self, at: Timestamp) -> String {
        self.status.sites.first().map(|site| site.clock(at)).unwrap_or_default()
    }
}

impl Map {
    pub(super) fn of(site: &Site, here: &SiteState) -> Self {
        let (places, crossings) = site.to_scale();
        let sections = site.sections.iter().map(|it| (it.id.to_string(), texts(it.extent())));
        let stations = site.places.iter().enumerate().map(|(index, place)| Station {
            name: place.name.to_string(),
            metres: site.drawn_position(place, index).map(Position::metres),
            tracks: place.tracks,
            stabling: place.stabling,
        });
        Self {
            places,
            crossings,
            sections: sections.collect(),
            runs: runs(here),
            stations: stations.collect(),
            crossing_metres: site.crossings.iter().map(|it| it.position.metres()).collect(),
        }
    }

    /// Says where a place lies. A section lies at its first place.
    pub fn position(&self, name: &str) -> Option<u16> {
        let mut place = name;
        if let Some((_, places)) = self.sections.iter().find(|(id, _)| id == name)
            && let Some(first) = places.first()
        {
            place = first;
        }
        let (_, position) = self.places.iter().find(|(known, _)| known == place)?;
        Some(*position)
    }
}

/// Gives the permits that have ended, and then those that are still out.
fn runs(here: &SiteState) -> Vec<Run> {
    let mut runs = Vec::new();
    for past in here.past.iter() {
        let Some((request, start)) = past.ran.clone() else { continue };
        let end = Some((past.ended.at, past.ending));
        runs.push(Run {
            number: past.number.0,
            holder: past.holder.to_string(),
            request,
            start,
            end,
        });
    }
    for permit in &here.permits {
        let Some(start) = permit.in_force_since else { continue };
        let (holder, request) = (permit.holder.to_string(), permit.request.clone());
        runs.push(Run { number: permit.number.0, holder, request, start, end: None });
    }
    runs
}
