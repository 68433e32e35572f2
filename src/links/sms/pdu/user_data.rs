//! What one SMS carries: a header (3GPP TS 23.040, 9.2.3.24) and a body in one of three alphabets.

use super::octets::Octets;
use super::{PduError, gsm7};

const CONCAT_8_BIT: u8 = 0x00;
const CONCAT_16_BIT: u8 = 0x08;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct UserData {
    pub concat: Option<Concat>,
    pub body: Body,
}

/// The place of one part in a long text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Concat {
    /// The reference is written in 8 bits if it fits them.
    pub reference: u16,
    pub total: u8,
    /// The first part is 1.
    pub index: u8,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Body {
    /// Septets, one to a byte.
    Gsm7(Vec<u8>),
    /// Phones send UTF-16 under this name.
    Ucs2(Vec<u16>),
    /// 8-bit data, or compressed text.
    Binary(Vec<u8>),
}

enum Alphabet {
    Gsm7,
    Ucs2,
    Binary,
}

impl Alphabet {
    /// Follows 3GPP TS 23.038, clause 4, which has every reserved coding read as GSM 7-bit.
    fn of(coding_scheme: u8) -> Self {
        let compressed = coding_scheme & 0x20 != 0;
        match (coding_scheme >> 4, (coding_scheme >> 2) & 0b11) {
            (0x0..=0x7, _) if compressed => Self::Binary,
            (0x0..=0x7, 0b01) | (0xF, 0b01 | 0b11) => Self::Binary,
            (0x0..=0x7, 0b10) | (0xE, _) => Self::Ucs2,
            _ => Self::Gsm7,
        }
    }
}

impl Body {
    /// Gives the text in UTF-16, if it is text.
    pub fn units(&self) -> Option<Vec<u16>> {
        match self {
            Self::Gsm7(septets) => Some(gsm7::decode(septets).encode_utf16().collect()),
            Self::Ucs2(units) => Some(units.clone()),
            Self::Binary(_) => None,
        }
    }

    pub(super) fn coding_scheme(&self) -> u8 {
        match self {
            Self::Gsm7(_) => 0x00,
            Self::Binary(_) => 0x04,
            Self::Ucs2(_) => 0x08,
        }
    }
}

impl UserData {
    /// Refuses a body shorter than its stated length: half a sentence may say the opposite.
    pub(super) fn read(
        octets: &mut Octets,
        coding_scheme: u8,
        has_header: bool,
    ) -> Result<Self, PduError> {
        let alphabet = Alphabet::of(coding_scheme);
        let length = usize::from(octets.one("user data")?);
        let length_in_octets = match alphabet {
            Alphabet::Gsm7 => (length * 7).div_ceil(8),
            Alphabet::Ucs2 | Alphabet::Binary => length,
        };
        let whole = octets.take(length_in_octets, "user data")?;

        let mut data = Octets::new(whole);
        let concat = if has_header { Concat::find(data.counted("header")?)? } else { None };
        let after_header = data.rest();
        let body = match alphabet {
            Alphabet::Gsm7 => {
                let header = septets_covering(whole.len() - after_header.len());
                Body::Gsm7(gsm7::unpack(whole).take(length).skip(header).collect())
            }
            Alphabet::Ucs2 => match after_header.as_chunks() {
                (pairs, []) => Body::Ucs2(pairs.iter().copied().map(u16::from_be_bytes).collect()),
                _ => return Err(PduError::Truncated("last character")),
            },
            Alphabet::Binary => Body::Binary(after_header.to_vec()),
        };
        Ok(Self { concat, body })
    }

    /// The body must fit one SMS, as those from `split` do.
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let header = self.concat.map(Concat::header).unwrap_or_default();
        let (length, body) = match &self.body {
            Body::Gsm7(septets) => {
                let skipped = septets_covering(header.len());
                let fill_bits = skipped * 7 - header.len() * 8;
                (skipped + septets.len(), gsm7::pack(septets, fill_bits))
            }
            Body::Ucs2(units) => {
                let octets = units.iter().flat_map(|unit| unit.to_be_bytes());
                (header.len() + units.len() * 2, octets.collect())
            }
            Body::Binary(octets) => (header.len() + octets.len(), octets.clone()),
        };
        out.push(length as u8);
        out.extend(header);
        out.extend(body);
    }
}

impl Concat {
    pub(super) fn header(self) -> Vec<u8> {
        match self.reference.to_be_bytes() {
            [0, low] => vec![5, CONCAT_8_BIT, 3, low, self.total, self.index],
            [high, low] => vec![6, CONCAT_16_BIT, 4, high, low, self.total, self.index],
        }
    }

    fn find(header: &[u8]) -> Result<Option<Self>, PduError> {
        let mut elements = Octets::new(header);
        let mut found = None;
        while !elements.is_empty() {
            let (reference, total, index) =
                match (elements.one("header")?, elements.counted("header")?) {
                    (CONCAT_8_BIT, &[low, total, index]) => ([0, low], total, index),
                    (CONCAT_16_BIT, &[high, low, total, index]) => ([high, low], total, index),
                    (CONCAT_8_BIT | CONCAT_16_BIT, _) => return Err(PduError::Truncated("header")),
                    _ => continue,
                };
            // The standard ignores such an element, which would pass a fragment off as a whole.
            if !(1..=total).contains(&index) {
                return Err(PduError::ImpossiblePart { index, total });
            }
            let reference = u16::from_be_bytes(reference);
            found = Some(Self { reference, total, index });
        }
        Ok(found)
    }
}

fn septets_covering(octets: usize) -> usize {
    (octets * 8).div_ceil(7)
}
