//! The GSM 7-bit default alphabet and its packing (3GPP TS 23.038, 6.1.2.1 and 6.2.1).

pub(super) const ESCAPE: u8 = 0x1B;

/// The escape's own place holds a space, which is how an escape that leads nowhere is shown.
#[rustfmt::skip]
const BASIC: [char; 128] = [
    '@', '£', '$', '¥', 'è', 'é', 'ù', 'ì', 'ò', 'Ç', '\n', 'Ø', 'ø', '\r', 'Å', 'å',
    'Δ', '_', 'Φ', 'Γ', 'Λ', 'Ω', 'Π', 'Ψ', 'Σ', 'Θ', 'Ξ', ' ', 'Æ', 'æ', 'ß', 'É',
    ' ', '!', '"', '#', '¤', '%', '&', '\'', '(', ')', '*', '+', ',', '-', '.', '/',
    '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', ':', ';', '<', '=', '>', '?',
    '¡', 'A', 'B', 'C', 'D', 'E', 'F', 'G', 'H', 'I', 'J', 'K', 'L', 'M', 'N', 'O',
    'P', 'Q', 'R', 'S', 'T', 'U', 'V', 'W', 'X', 'Y', 'Z', 'Ä', 'Ö', 'Ñ', 'Ü', '§',
    '¿', 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'k', 'l', 'm', 'n', 'o',
    'p', 'q', 'r', 's', 't', 'u', 'v', 'w', 'x', 'y', 'z', 'ä', 'ö', 'ñ', 'ü', 'à',
];

const EXTENSION: [(u8, char); 10] = [
    (0x0A, '\x0C'),
    (0x14, '^'),
    (0x28, '{'),
    (0x29, '}'),
    (0x2F, '\\'),
    (0x3C, '['),
    (0x3D, '~'),
    (0x3E, ']'),
    (0x40, '|'),
    (0x65, '€'),
];

/// Gives the septets of `text`, unless it has a character that the alphabet lacks.
pub(super) fn encode(text: &str) -> Option<Vec<u8>> {
    let mut septets = Vec::with_capacity(text.len());
    for wanted in text.chars() {
        let is_wanted = |&(septet, character): &(u8, char)| character == wanted && septet != ESCAPE;
        // Most characters stand where ASCII has them.
        let as_in_ascii = u8::try_from(wanted).ok().map(|septet| (septet, basic(septet)));
        match as_in_ascii.filter(is_wanted).or_else(|| (0..=0x7F).zip(BASIC).find(is_wanted)) {
            Some((septet, _)) => septets.push(septet),
            None => septets.extend([ESCAPE, EXTENSION.into_iter().find(is_wanted)?.0]),
        }
    }
    Some(septets)
}

pub(super) fn decode(septets: &[u8]) -> String {
    let mut text = String::with_capacity(septets.len());
    let mut septets = septets.iter().copied();
    while let Some(septet) = septets.next() {
        text.push(match septet {
            ESCAPE => extended(septets.next().unwrap_or(ESCAPE)),
            _ => basic(septet),
        });
    }
    text
}

fn basic(septet: u8) -> char {
    let character = BASIC.get(usize::from(septet)).copied();
    character.unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// A gap in the extension table stands for the basic character (6.2.1.1).
fn extended(septet: u8) -> char {
    let entry = EXTENSION.into_iter().find(|&(code, _)| code == septet);
    entry.map_or_else(|| basic(septet), |(_, character)| character)
}

/// Packs septets, low bits first, after `fill_bits` (under 7) of zeros.
pub(super) fn pack(septets: &[u8], fill_bits: usize) -> Vec<u8> {
    let mut octets = Vec::with_capacity(septets.len() + 1);
    let (mut bits, mut held) = (0_u16, fill_bits);
    for &septet in septets {
        bits |= u16::from(septet) << held;
        held += 7;
        if held >= 8 {
            octets.push(bits as u8);
            bits >>= 8;
            held -= 8;
        }
    }
    if held > 0 {
        octets.push(bits as u8);
    }
    octets
}

/// Gives every whole septet in `octets`. Only a length from elsewhere tells a last `@` from spare
/// bits.
pub(super) fn unpack(octets: &[u8]) -> impl Iterator<Item = u8> {
    let octet = |at: usize| octets.get(at).copied().unwrap_or(0);
    (0..octets.len() * 8 / 7).map(move |place| {
        let (at, shift) = (place * 7 / 8, place * 7 % 8);
        (u16::from_le_bytes([octet(at), octet(at + 1)]) >> shift) as u8 & 0x7F
    })
}
