//! Where something lies along the line.

use serde::Deserialize;

/// A position along the line, written `52+321`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct Position {
    metres: u32,
}

impl Position {
    /// Reads `52`, `52+321`, `52.3` or `52,3`.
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

    /// The result never lies before `0+000`.
    pub fn moved_by(self, metres: i32) -> Self {
        Self { metres: self.metres.saturating_add_signed(metres) }
    }

    pub fn metres_from(self, other: Self) -> u32 {
        self.metres.abs_diff(other.metres)
    }
}

impl TryFrom<String> for Position {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::parse(&text).ok_or_else(|| format!("`{text}` is no position such as \"52+321\""))
    }
}

impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}+{:03}", self.metres / 1000, self.metres % 1000)
    }
}
