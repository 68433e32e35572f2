//! Text messages and reports in the short data transport layer (ETSI EN 300 392-2, clause 29).

use crate::links::radio::text::from_latin1;

/// What is left of 1,184 bits after the header.
pub const MAX_TEXT_BYTES: usize = 1184 / 8 - 4;

const TEXT_MESSAGING: u8 = 0x82;
const TRANSFER: u8 = 0x00;
const REPORT: u8 = 0x10;
const WANTS_RECEIVED: u8 = 0x04;
const WANTS_CONSUMED: u8 = 0x08;
const HAS_FORWARDING: u8 = 0x01;
const HAS_TIME: u8 = 0x80;
const LATIN_1: u8 = 0x01;
const RECEIVED: u8 = 0x00;
const CONSUMED: u8 = 0x02;

#[derive(Debug, PartialEq, Eq)]
pub enum Message {
    /// `reports` are those that the sender asks for, ready to send.
    Text {
        reference: u8,
        text: String,
        reports: Vec<Vec<u8>>,
    },
    Report {
        reference: u8,
        delivered: bool,
    },
    Unreadable(&'static str),
}

pub fn transfer(reference: u8, latin1: &[u8]) -> Vec<u8> {
    [&[TEXT_MESSAGING, TRANSFER | WANTS_RECEIVED, reference, LATIN_1], latin1].concat()
}

/// The result is `None` for what is no concern of the gateway's, such as a position or an interim
/// report.
pub fn decode(pdu: &[u8]) -> Option<Message> {
    match *pdu {
        [TEXT_MESSAGING, flags, reference, ref rest @ ..] if flags & 0xF0 == TRANSFER => {
            Some(text(flags, reference, rest).unwrap_or(Message::Unreadable("it is cut short")))
        }
        [TEXT_MESSAGING, flags, status, reference, ..] if flags & 0xF0 == REPORT => match status {
            RECEIVED | CONSUMED => Some(Message::Report { reference, delivered: true }),
            0x40..=0x5F => Some(Message::Report { reference, delivered: false }),
            _ => None,
        },
        _ => None,
    }
}

fn text(flags: u8, reference: u8, rest: &[u8]) -> Option<Message> {
    let rest = if flags & HAS_FORWARDING == 0 { rest } else { after_forwarding(rest)? };
    let (&coding, rest) = rest.split_first()?;
    if coding & !HAS_TIME != LATIN_1 {
        return Some(Message::Unreadable("it is not in Latin-1; set the radio to ISO 8859-1"));
    }
    let text = from_latin1(if coding & HAS_TIME == 0 { rest } else { rest.get(3..)? });
    let reports = [(WANTS_RECEIVED, RECEIVED), (WANTS_CONSUMED, CONSUMED)]
        .into_iter()
        .filter(|(draft, _)| flags & draft != 0)
        .map(|(_, status)| vec![TEXT_MESSAGING, REPORT, status, reference])
        .collect();
    Some(Message::Text { reference, text, reports })
}

/// Skips the validity period and address that a store-and-forward centre adds.
fn after_forwarding(bytes: &[u8]) -> Option<&[u8]> {
    let (kind, rest) = bytes.split_first()?;
    let length = match kind & 0x07 {
        0 => 1,
        1 => 3,
        2 => 6,
        3 => 1 + usize::from(*rest.first()?).div_ceil(2),
        _ => 0,
    };
    rest.get(length..)
}
