//! Phone numbers, however they are written.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A number in international form, such as `+358401234567`.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Phone(String);

/// How numbers are dialled in a site's country.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dialling {
    pub country_code: u16,
    /// What a national number begins with: `0` in Finland, nothing in Estonia.
    #[serde(default)]
    pub trunk_prefix: String,
}

/// Fewer digits than this after a country code make no subscriber's number.
const MIN_NATIONAL_DIGITS: usize = 7;

impl Dialling {
    /// Reads a number, also one that has lost its `+` or its leading zeros in a spreadsheet.
    /// The result is `None` for a name, a short code, or a number that was rounded to `3.58E+11`.
    pub fn phone(&self, written: &str) -> Option<Phone> {
        let written = written.trim().replace("(0)", "");
        let is_filler = |c: char| c.is_whitespace() || "-‐‑–./()".contains(c);
        let compact = without_decimals(&written).chars().filter(|&c| !is_filler(c)).collect();
        let number = self.without_trunk_prefix(self.with_country_code(compact));
        if !(9..=15).contains(&number.len()) || !is_digits(&number) {
            return None;
        }
        Some(Phone(format!("+{number}")))
    }

    fn with_country_code(&self, number: String) -> String {
        for prefix in ["+", "00"] {
            if let Some(international) = number.strip_prefix(prefix) {
                return international.to_owned();
            }
        }
        let country = self.country_code.to_string();
        match number.strip_prefix(&country) {
            Some(national) if national.len() >= MIN_NATIONAL_DIGITS => number,
            _ => format!("{country}{number}"),
        }
    }

    fn without_trunk_prefix(&self, number: String) -> String {
        let country = self.country_code;
        match number.strip_prefix(&format!("{country}{}", self.trunk_prefix)) {
            Some(national) => format!("{country}{national}"),
            None => number,
        }
    }
}

/// A spreadsheet that takes a phone number for a figure may add decimals to it.
fn without_decimals(written: &str) -> &str {
    for decimals in [".0", ",0", ".00", ",00"] {
        if let Some(whole) = written.strip_suffix(decimals)
            && is_digits(whole)
        {
            return whole;
        }
    }
    written
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl Phone {
    pub(super) fn is(&self, international: &str) -> bool {
        self.0 == international
    }

    /// Tells whether the number is of that country, and longer than a subscriber's number there can
    /// be without holding a second country code.
    pub(super) fn is_overlong_for(&self, dialling: &Dialling) -> bool {
        const MAX_NATIONAL_DIGITS: usize = 10;
        let national = self.0.strip_prefix(&format!("+{}", dialling.country_code));
        national.is_some_and(|digits| digits.len() > MAX_NATIONAL_DIGITS)
    }
}

impl fmt::Display for Phone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(country_code: u16, trunk_prefix: &str, written: &str) -> Option<String> {
        let dialling = Dialling { country_code, trunk_prefix: trunk_prefix.into() };
        dialling.phone(written).map(|phone| phone.to_string())
    }

    #[test]
    fn every_way_to_write_a_finnish_number_gives_the_same_phone() {
        for written in [
            "040 123 4567",
            "+358 40 123 4567",
            "00358401234567",
            "358401234567",
            "401234567",
            "401234567.0",
            "+358 (0)40-123 4567",
            "+358 040 1234567",
        ] {
            assert_eq!(read(358, "0", written).as_deref(), Some("+358401234567"), "{written}");
        }
    }

    #[test]
    fn estonia_has_no_trunk_prefix() {
        for written in ["5550 0001", "37255500001", "+372 5550 0001"] {
            assert_eq!(read(372, "", written).as_deref(), Some("+37255500001"), "{written}");
        }
    }

    #[test]
    fn names_short_codes_and_rounded_numbers_are_no_phones() {
        for written in ["Operator", "15400", "3.58401E+11", "3,58401E+11", "", "+"] {
            assert_eq!(read(358, "0", written), None, "{written}");
        }
    }
}
