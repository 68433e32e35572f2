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
    /// A permit that meets these leaves its `axles` on its `track`.
    pub leaves_when: Option<Conditions>,
    /// A permit that meets any of these is not offered while shoes lie on its `track`.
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
    /// Those that it serves first.
    #[serde(default)]
    pub tracks: Vec<Name>,
}

impl Securing {
    /// The details of a request that securing reads.
    pub const TRACK: &str = "track";
    pub const AXLES: &str = "axles";
    pub const LOADED: &str = "loaded";

    pub fn tracks(&self) -> impl Iterator<Item = &str> {
        self.norms.iter().flat_map(|norm| &norm.tracks).map(|track| &**track)
    }

    /// A track with no norm keeps the name that it was given.
    pub fn proper_name<'a>(&'a self, written: &'a str) -> &'a str {
        self.norm(written).map_or(written, |(name, _)| name)
    }

    /// A track's proper name and its norm. `5` and `5+` are different tracks, so this is exact.
    pub fn norm(&self, written: &str) -> Option<(&str, &Norm)> {
        let name = self.aliases.get(written).map_or(written, |name| &**name);
        self.norms.iter().find_map(|norm| {
            Some((&**norm.tracks.iter().find(|track| track.eq_ignore_ascii_case(name))?, norm))
        })
    }
}
