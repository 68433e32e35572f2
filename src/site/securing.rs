//! A site's norms for securing wagons with brake shoes, and where the shoes are kept.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Conditions, Name, Wording};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Securing {
    /// Who places and removes shoes.
    pub roles: Vec<Name>,
    /// Who is asked to check shoes that are reported placed.
    pub checked_by: Option<Name>,
    /// Above this the wind is strong.
    pub strong_wind_ms: u32,
    /// The shoes that strong wind adds at the main end, and at the other.
    pub wind_shoes: [u32; 2],
    #[serde(default)]
    pub details: DetailIds,
    /// A permit that meets these leaves its axles on its track.
    pub leaves_when: Option<Conditions>,
    /// A permit that meets any of these is not offered while shoes lie on its track.
    #[serde(default)]
    pub blocks_when: Vec<Conditions>,
    /// Other spellings of tracks.
    #[serde(default)]
    pub aliases: BTreeMap<String, Name>,
    /// Where nothing may be left without a locomotive.
    #[serde(default)]
    pub forbidden: Vec<String>,
    #[serde(rename = "norm")]
    pub norms: Vec<Norm>,
    #[serde(rename = "store")]
    pub stores: Vec<Store>,
}

/// The ids of the details of a request that securing reads. Each is by default its key's own name.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DetailIds {
    pub(super) track: Option<Name>,
    pub(super) axles: Option<Name>,
    pub(super) loaded: Option<Name>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Norm {
    pub tracks: Vec<Name>,
    /// The track that a permit would name, where it is not this one's own name.
    pub part_of: Option<Name>,
    pub end: Wording,
    /// Where one more shoe goes, if one does.
    pub other_end: Option<Wording>,
    pub empty: Vec<Row>,
    /// With none, the norm for empty wagons holds for all.
    #[serde(default)]
    pub loaded: Vec<Row>,
    pub overhang: Option<Overhang>,
    pub warning: Option<Wording>,
}

/// So many shoes at the main end for so many axles, both ends of the range included.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Row {
    pub shoes: u16,
    pub axles: [u32; 2],
}

/// Wagons that reach on to a steeper track.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Overhang {
    pub axles_a_shoe: u32,
    pub most_axles: u16,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Store {
    pub id: Name,
    pub shoes: u16,
    /// The tracks that it serves first.
    #[serde(default)]
    pub tracks: Vec<Name>,
}

impl Securing {
    pub fn tracks(&self) -> impl Iterator<Item = &str> {
        self.norms.iter().flat_map(|norm| &norm.tracks).map(Name::as_str)
    }

    /// A track with no norm keeps the name that it was given.
    pub fn proper_name<'a>(&'a self, written: &'a str) -> &'a str {
        match self.norm(written) {
            Some((name, _)) => name,
            None => written,
        }
    }

    /// Finds a track's proper name and its norm. `5` and `5+` are different tracks, so this is
    /// exact.
    pub fn norm(&self, written: &str) -> Option<(&str, &Norm)> {
        let name = self.aliases.get(written).map(Name::as_str).unwrap_or(written);
        for norm in &self.norms {
            if let Some(track) = norm.tracks.iter().find(|track| track.eq_ignore_ascii_case(name)) {
                return Some((track, norm));
            }
        }
        None
    }

    /// Tells whether `track` is the one that a permit names, or a part of it.
    pub fn lies_on(&self, track: &str, named: &str) -> bool {
        track == named
            || self.norm(track).is_some_and(|(_, norm)| norm.part_of.as_deref() == Some(named))
    }
}

impl DetailIds {
    pub fn track(&self) -> &str {
        self.track.as_deref().unwrap_or("track")
    }

    pub fn axles(&self) -> &str {
        self.axles.as_deref().unwrap_or("axles")
    }

    pub fn loaded(&self) -> &str {
        self.loaded.as_deref().unwrap_or("loaded")
    }
}

impl Norm {
    pub fn rows(&self, loaded: bool) -> &[Row] {
        if loaded && !self.loaded.is_empty() { &self.loaded } else { &self.empty }
    }
}

impl Row {
    pub fn least_axles(&self) -> u32 {
        self.axles[0]
    }

    pub fn most_axles(&self) -> u32 {
        self.axles[1]
    }
}

impl Store {
    pub fn serves(&self, track: &str) -> bool {
        self.tracks.iter().any(|own| *own == track)
    }
}
