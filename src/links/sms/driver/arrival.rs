//! What a PDU from the modem means to the gateway.

use jiff::Timestamp;

use crate::links::port::{Content, Incoming, Part};
use crate::links::sms::pdu::{Concat, Deliver, Pdu, Report};

/// This is more than any sound PDU needs; it keeps garbage from filling the journal.
const MAX_RAW_CHARS: usize = 1024;

pub(super) struct Arrival {
    /// Its place in the selected store, unless the modem kept no copy.
    pub index: Option<u32>,
    pub sent_at: Option<Timestamp>,
    pub meaning: Meaning,
}

pub(super) enum Meaning {
    Message(Incoming),
    Report(Report),
}

impl Arrival {
    pub fn new(index: Option<u32>, hex: &str) -> Self {
        let raw: String = hex.chars().take(MAX_RAW_CHARS).collect();
        let (sent_at, meaning) = match Pdu::from_hex(&raw) {
            Ok(Pdu::Deliver(it)) => (Some(it.sent_at), Meaning::Message(delivered(it, raw))),
            Ok(Pdu::Report(it)) => (Some(it.status_at), Meaning::Report(it)),
            Ok(Pdu::Submit(_)) => (None, unreadable(raw, "an outgoing text was left in the store")),
            Err(error) => (None, unreadable(raw, &error.to_string())),
        };
        let sent_at = sent_at.and_then(|stamp| Some(stamp.moment()?.timestamp()));
        Self { index, sent_at, meaning }
    }
}

fn delivered(deliver: Deliver, raw: String) -> Incoming {
    let from = deliver.from.to_string();
    let content = match (deliver.data.body.units(), deliver.data.concat) {
        (Some(units), Some(Concat { reference, total, index })) if total > 1 => {
            let part = Part { reference, total, index, units };
            Content::Part { from, part }
        }
        (Some(units), _) => Content::Text { from, text: String::from_utf16_lossy(&units) },
        (None, _) => Content::Unreadable {
            from: Some(from),
            raw,
            cause: "the message holds binary data, not text".to_owned(),
        },
    };
    let sent_at = deliver.sent_at.moment().map(|moment| moment.timestamp());
    // Writing it afresh leaves out all that may differ between two deliveries of one message.
    let fingerprint = fingerprint(&Pdu::Deliver(deliver).to_hex());
    Incoming { fingerprint, sent_at, content }
}

fn unreadable(raw: String, cause: &str) -> Meaning {
    Meaning::Message(Incoming {
        fingerprint: fingerprint(raw.to_ascii_uppercase().trim_end_matches("FF")),
        sent_at: None,
        content: Content::Unreadable { from: None, raw, cause: cause.to_owned() },
    })
}

fn fingerprint(hex: &str) -> Option<[u8; 16]> {
    let mut fingerprint = [0; 16];
    let mut hasher = blake3::Hasher::new();
    hasher.update(hex.as_bytes()).finalize_xof().fill(&mut fingerprint);
    Some(fingerprint)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fingerprint_of(hex: &str) -> [u8; 16] {
        match Arrival::new(None, hex).meaning {
            Meaning::Message(incoming) => incoming.fingerprint.unwrap(),
            Meaning::Report(_) => panic!("{hex} is a report"),
        }
    }

    #[test]
    fn the_fingerprint_covers_sender_time_and_text_only() {
        let original = fingerprint_of("00 04 04812143 0000 62507121035421 02CF25");
        for (same, hex) in [
            (true, "03912143 04 04812143 0000 62507121035421 02CF25"),
            (true, "00 00 04812143 0000 62507121035421 02CF25"),
            (true, "00 04 04812143 0000 62507121035421 02cf25 FFFF"),
            (false, "00 04 04812144 0000 62507121035421 02CF25"),
            (false, "00 04 04812143 0000 62507121036421 02CF25"),
            (false, "00 04 04812143 0000 62507121035421 02CE25"),
        ] {
            assert_eq!(fingerprint_of(hex) == original, same, "{hex}");
        }
    }
}
