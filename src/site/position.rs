//! Where something lies along the line, and the ways in which railways write that.

use serde::{Deserialize, Serialize};

const METRES_A_MILE: f64 = 1609.344;
const CHAINS_A_MILE: u32 = 80;
const KM_WORDS: [&str; 1] = ["km"];
const MILE_WORDS: [&str; 6] = ["m", "mi", "mile", "miles", "mp", "milepost"];
const CHAIN_WORDS: [&str; 5] = ["c", "ch", "chs", "chain", "chains"];

/// A distance from the line's zero. It is stored in metres, whatever the site counts in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    metres: u32,
}

/// What a site counts its distances in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Distances {
    #[default]
    Km,
    Miles,
    MilesChains,
}

/// Why some words are no position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Misread {
    NoDistance,
    /// They are a distance, but not as the site writes one. To convert it would be a guess.
    OtherUnit,
}

impl Position {
    /// Reads kilometres: `52`, `52+321`, `52.3` or `52,3`.
    pub fn parse(text: &str) -> Option<Self> {
        let (km, metres) = match text.split_once(['+', '.', ',']) {
            Some((km, metres)) if text.contains('+') => (km, metres.parse().ok()?),
            Some((km, fraction)) => (km, format!("{fraction:0<3.3}").parse().ok()?),
            None => (text, 0),
        };
        let km: u16 = km.parse().ok()?;
        if metres >= 1000 {
            return None;
        }
        Some(Self { metres: u32::from(km) * 1000 + metres })
    }

    fn from_miles(miles: f64) -> Self {
        Self { metres: (miles * METRES_A_MILE).round() as u32 }
    }

    fn from_decimal_miles(text: &str) -> Option<Self> {
        // Thousandths of a mile are written as metres are, but never after a plus.
        let thousandths = Self::parse(text).filter(|_| !text.contains('+'))?.metres;
        Some(Self::from_miles(f64::from(thousandths) / 1000.0))
    }

    fn from_miles_and_chains(miles: &str, chains: &str) -> Option<Self> {
        let (miles, chains): (u16, u32) = (miles.parse().ok()?, chains.parse().ok()?);
        if chains >= CHAINS_A_MILE {
            return None;
        }
        Some(Self::from_miles(f64::from(miles) + f64::from(chains) / f64::from(CHAINS_A_MILE)))
    }

    /// Counts whole parts of a mile, to the nearest.
    fn in_parts_of_a_mile(self, parts: u32) -> u64 {
        (f64::from(self.metres) / METRES_A_MILE * f64::from(parts)).round() as u64
    }

    /// The result never lies before `0+000`.
    pub fn moved_by(self, metres: i32) -> Self {
        Self { metres: self.metres.saturating_add_signed(metres) }
    }

    pub fn metres(self) -> u32 {
        self.metres
    }

    pub fn metres_from(self, other: Self) -> u32 {
        self.metres.abs_diff(other.metres)
    }
}

impl Distances {
    /// Reads a distance, with or without the name of its unit.
    pub fn read(self, text: &str) -> Result<Position, Misread> {
        let lower = text.to_lowercase();
        let pieces = figures_and_words(&lower);
        if let Some(position) = self.read_pieces(&pieces) {
            return Ok(position);
        }
        let all = [Self::Km, Self::Miles, Self::MilesChains];
        if all.iter().any(|other| other.read_pieces(&pieces).is_some()) {
            return Err(Misread::OtherUnit);
        }
        Err(Misread::NoDistance)
    }

    fn read_pieces(self, pieces: &[&str]) -> Option<Position> {
        match (self, pieces) {
            (Self::Km, _) => Position::parse(figure_with_unit(pieces, &KM_WORDS)?),
            (Self::Miles, _) => {
                Position::from_decimal_miles(figure_with_unit(pieces, &MILE_WORDS)?)
            }
            (Self::MilesChains, [miles, mile_word, chains, chain_word])
                if MILE_WORDS.contains(mile_word) && CHAIN_WORDS.contains(chain_word) =>
            {
                Position::from_miles_and_chains(miles, chains)
            }

            // `2.12` is not taken: some mean twelve chains by it, and some a fraction of a mile.
            // Nor is `60ch`, whose mile may be the one before it.
            (Self::MilesChains, _) => {
                Position::from_miles_and_chains(figure_with_unit(pieces, &MILE_WORDS)?, "0")
            }
        }
    }

    /// Writes a position with its unit, in a form that [`Self::read`] takes back.
    pub fn write(self, position: Position) -> String {
        match self {
            Self::Km => format!("km {position}"),
            Self::Miles => {
                let thousandths = position.in_parts_of_a_mile(1000);
                let fraction = format!("{:03}", thousandths % 1000);
                format!("MP {}.{:0<1}", thousandths / 1000, fraction.trim_end_matches('0'))
            }
            Self::MilesChains => {
                let (chains, a_mile) =
                    (position.in_parts_of_a_mile(CHAINS_A_MILE), u64::from(CHAINS_A_MILE));
                format!("{}m {:02}ch", chains / a_mile, chains % a_mile)
            }
        }
    }

    /// Gives a position to show how one is written.
    pub fn example(self) -> &'static str {
        match self {
            Self::Km => "km 12.5",
            Self::Miles => "MP 12.5",
            Self::MilesChains => "2m 12ch",
        }
    }
}

/// Parts `2m 12ch` into `2`, `m`, `12` and `ch`.
fn figures_and_words(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    for mut word in text.split_whitespace() {
        while !word.is_empty() {
            let is_word = word.starts_with(char::is_alphabetic);
            let end = word.find(|c: char| c.is_alphabetic() != is_word).unwrap_or(word.len());
            let (piece, rest) = word.split_at(end);
            pieces.push(piece);
            word = rest;
        }
    }
    pieces
}

/// Gives a figure that stands alone, or before or after one of these words.
fn figure_with_unit<'t>(pieces: &[&'t str], unit_words: &[&str]) -> Option<&'t str> {
    match pieces {
        [figure] => Some(figure),
        [word, figure] | [figure, word] if unit_words.contains(word) => Some(figure),
        _ => None,
    }
}

/// This is in kilometres, as `52+321`.
impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}+{:03}", self.metres / 1000, self.metres % 1000)
    }
}

#[cfg(test)]
mod tests {
    use super::Distances::{Km, Miles, MilesChains};
    use super::*;

    #[test]
    fn each_way_of_writing_a_distance_is_read() {
        for (distances, text, metres) in [
            (Km, "km 52+321", 52_321),
            (Km, "0,42km", 420),
            (Miles, "MP12.5", 20_117),
            (Miles, "1 mile", 1609),
            (MilesChains, "2m 12ch", 3460),
            (MilesChains, "2 Miles 12 Chains", 3460),
            (MilesChains, "0m 40ch", 805),
            (MilesChains, "2", 3219),
        ] {
            assert_eq!(distances.read(text), Ok(Position { metres }), "{text}");
        }
    }

    #[test]
    fn no_distance_is_converted_or_guessed() {
        for (distances, text) in [
            (Km, "2m 12ch"),
            (Km, "MP 3"),
            (Miles, "3 km"),
            (Miles, "52+300"),
            (MilesChains, "2.12"),
        ] {
            assert_eq!(distances.read(text), Err(Misread::OtherUnit), "{text}");
        }
        for text in ["", "2m 80ch", "bridge 3", "9:30", "-1", "2m 12", "60ch"] {
            assert_eq!(MilesChains.read(text), Err(Misread::NoDistance), "{text}");
        }
    }

    proptest::proptest! {
        #[test]
        fn a_position_is_written_as_it_was_given(whole in 0..2000u32, chains in 0..80u32, part in 1..10u32) {
            for (distances, text) in [
                (MilesChains, format!("{whole}m {chains:02}ch")),
                (Miles, format!("MP {whole}.{chains:02}{part}")),
                (Km, format!("km {whole}+{chains:02}{part}")),
            ] {
                assert_eq!(distances.write(distances.read(&text).unwrap()), text);
            }
        }
    }
}
