//! A sender or recipient (3GPP TS 23.040, 9.1.2.5).

use std::fmt::{self, Write};

use super::octets::Octets;
use super::{PduError, gsm7};

const TYPE_OF_NUMBER: u8 = 0x70;
const UNKNOWN: u8 = 0x81;
const INTERNATIONAL: u8 = 0x91;
const ALPHANUMERIC: u8 = 0xD0;
const FILLER: u8 = 0xF;
const MAX_DIGITS: usize = 20;
const MAX_NAME_SEPTETS: usize = 11;

/// An address is shown as `+358…`, as bare digits or as a name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Address {
    semi_octets: u8,
    kind: u8,
    value: Vec<u8>,
}

impl Address {
    /// Digits, with a `+` if they are in international form.
    pub fn number(number: &str) -> Result<Self, PduError> {
        let (kind, digits) = match number.strip_prefix('+') {
            Some(digits) => (INTERNATIONAL, digits.as_bytes()),
            None => (UNKNOWN, number.as_bytes()),
        };
        if !(1..=MAX_DIGITS).contains(&digits.len()) || !digits.iter().all(u8::is_ascii_digit) {
            return Err(PduError::BadAddress(number.to_owned()));
        }
        let nibble = |digit: Option<&u8>| digit.map_or(FILLER, |digit| digit - b'0');
        let swapped = |pair: &[u8]| (nibble(pair.get(1)) << 4) | nibble(pair.first());
        Ok(Self {
            semi_octets: digits.len() as u8,
            kind,
            value: digits.chunks(2).map(swapped).collect(),
        })
    }

    /// An alphanumeric sender, such as an operator's own name.
    pub fn name(name: &str) -> Result<Self, PduError> {
        let septets = gsm7::encode(name)
            .filter(|septets| septets.len() <= MAX_NAME_SEPTETS)
            .ok_or_else(|| PduError::BadAddress(name.to_owned()))?;
        Ok(Self {
            semi_octets: (septets.len() * 7).div_ceil(4) as u8,
            kind: ALPHANUMERIC,
            value: gsm7::pack(&septets, 0),
        })
    }

    pub(super) fn read(octets: &mut Octets) -> Result<Self, PduError> {
        let [semi_octets, kind] = octets.array("address")?;
        let value = octets.take(usize::from(semi_octets).div_ceil(2), "address")?;
        Ok(Self { semi_octets, kind, value: value.to_vec() })
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        out.extend([self.semi_octets, self.kind]);
        out.extend(&self.value);
    }

    fn is(&self, kind: u8) -> bool {
        self.kind & TYPE_OF_NUMBER == kind & TYPE_OF_NUMBER
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let semi_octets = usize::from(self.semi_octets);
        if self.is(ALPHANUMERIC) {
            let septets = gsm7::unpack(&self.value).take(semi_octets * 4 / 7);
            return f.write_str(&gsm7::decode(&septets.collect::<Vec<_>>()));
        }
        if self.is(INTERNATIONAL) {
            f.write_char('+')?;
        }
        self.value
            .iter()
            .flat_map(|octet| [octet & 0xF, octet >> 4])
            .take(semi_octets)
            .filter_map(|nibble| b"0123456789*#abc".get(usize::from(nibble)))
            .try_for_each(|&digit| f.write_char(digit.into()))
    }
}
