//! The lit lamps of one signal head.

use serde::Deserialize;

const FLASHING: &str = "flashing";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Colour {
    Red,
    Yellow,
    Green,
    White,
    Blue,
    Violet,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Lamp {
    colour: Colour,
    flashing: bool,
}

/// The lamps are sorted, because nobody agrees on the order in which to name lamps. Their count
/// matters.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Lamps(Vec<Lamp>);

impl Lamps {
    pub fn parse(text: &str) -> Option<Self> {
        // Other marks are kept, so that a doubtful `green?` is not green.
        let mut text = text.to_ascii_lowercase();
        text.retain(|c| !c.is_whitespace() && !"-_".contains(c));
        if ["", "dark", "off"].contains(&text.as_str()) {
            return Some(Self::default());
        }
        let mut lamps = text.split(',').map(Lamp::parse).collect::<Option<Vec<_>>>()?;
        lamps.sort();
        Some(Self(lamps))
    }

    pub fn is_dark(&self) -> bool {
        self.0.is_empty()
    }
}

impl TryFrom<String> for Lamps {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Self::parse(&text).ok_or(
            "lamps are red, yellow, green, white, blue or violet, with commas between them and \
             `flashing-` before one that flashes",
        )
    }
}

impl Lamp {
    fn parse(word: &str) -> Option<Self> {
        let flashing = word.strip_prefix(FLASHING).or_else(|| word.strip_suffix(FLASHING));
        let colour = match flashing.unwrap_or(word) {
            "red" => Colour::Red,
            "yellow" | "orange" | "amber" => Colour::Yellow,
            "green" => Colour::Green,
            "white" => Colour::White,
            "blue" => Colour::Blue,
            "violet" | "purple" => Colour::Violet,
            _ => return None,
        };
        Some(Self { colour, flashing: flashing.is_some() })
    }
}
