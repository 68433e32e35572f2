//! Cuts a text into as few SMS as will carry it.

use super::{Body, Concat, PduError, UserData, gsm7};

pub(crate) const MAX_PARTS: u8 = 16;
const USER_DATA_OCTETS: usize = 140;

/// Says how many SMS the modem driver needs for `text`. It refuses to send more than 16.
pub fn part_count(text: &str) -> usize {
    bodies(text, 0).len()
}

/// A `reference` over 255 takes a longer header, and so one character from each part.
pub(crate) fn split(text: &str, reference: u16) -> Result<Vec<UserData>, PduError> {
    let bodies = bodies(text, reference);
    let total = u8::try_from(bodies.len())
        .ok()
        .filter(|&total| total <= MAX_PARTS)
        .ok_or(PduError::TooManyParts(bodies.len()))?;
    let part = |(index, body)| UserData {
        concat: (total > 1).then_some(Concat { reference, total, index }),
        body,
    };
    Ok((1..=total).zip(bodies).map(part).collect())
}

fn bodies(text: &str, reference: u16) -> Vec<Body> {
    let header = Concat { reference, total: 1, index: 1 }.header();
    let room = |bits_each: usize| Room {
        alone: USER_DATA_OCTETS * 8 / bits_each,
        in_part: (USER_DATA_OCTETS - header.len()) * 8 / bits_each,
    };
    match gsm7::encode(text) {
        Some(septets) => cut(&septets, room(7), |&last| last == gsm7::ESCAPE, Body::Gsm7),
        None => {
            let units: Vec<u16> = text.encode_utf16().collect();
            let is_high_surrogate = |last: &u16| (0xD800..0xDC00).contains(last);
            cut(&units, room(16), is_high_surrogate, Body::Ucs2)
        }
    }
}

/// How many septets or UTF-16 units fit.
struct Room {
    alone: usize,
    in_part: usize,
}

/// Keeps pairs together, since a phone may decode each part by itself.
fn cut<T: Clone>(
    mut units: &[T],
    room: Room,
    opens_pair: impl Fn(&T) -> bool,
    body: impl Fn(Vec<T>) -> Body,
) -> Vec<Body> {
    if units.len() <= room.alone {
        return vec![body(units.to_vec())];
    }
    let mut bodies = Vec::new();
    while !units.is_empty() {
        let would_split_pair = units.get(room.in_part - 1).is_some_and(&opens_pair);
        let length = room.in_part - usize::from(would_split_pair);
        let (part, rest) = units.split_at_checked(length).unwrap_or((units, &[]));
        bodies.push(body(part.to_vec()));
        units = rest;
    }
    bodies
}
