//! The number to ring when lives are at risk.

use serde::{Deserialize, Serialize};

/// Every mobile phone reaches help by this number, in any country.
const ON_ANY_MOBILE: &str = "112";
const MAX_CHARS: usize = 20;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Written")]
pub struct EmergencyNumber(String);

#[derive(Deserialize)]
#[serde(untagged, expecting = "write the emergency number in quotes, such as \"999\"")]
enum Written {
    Quoted(String),
    Bare(u32),
}

impl EmergencyNumber {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Tells whether a text is this number alone, or 112. Beside other words either may be a train's.
    pub fn is_all_of(&self, text: &str) -> bool {
        text == self.0 || text == ON_ANY_MOBILE
    }
}

impl Default for EmergencyNumber {
    fn default() -> Self {
        Self(ON_ANY_MOBILE.to_owned())
    }
}

impl TryFrom<Written> for EmergencyNumber {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let number = match written {
            Written::Quoted(number) => number.trim().to_owned(),
            Written::Bare(number) => number.to_string(),
        };
        let can_be_dialled = number.chars().all(|c| c.is_ascii_digit() || "+- ".contains(c));
        let digits = number.chars().filter(char::is_ascii_digit).count();
        if !can_be_dialled || digits < 2 || number.len() > MAX_CHARS {
            return Err("write the emergency number as one number to dial, such as \"999\"".into());
        }
        Ok(Self(number))
    }
}
