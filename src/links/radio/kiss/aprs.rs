//! APRS messages, `:ADDRESSEE:text{id`, which ordinary handhelds read and write.

use super::{Callsign, ax25};
use crate::links::radio::text::from_latin1;

pub const MAX_TEXT_BYTES: usize = 67;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Packet {
    pub from: Callsign,
    pub to: Callsign,
    pub body: Body,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Body {
    /// A text with an `id` asks to be acknowledged.
    Text {
        text: String,
        id: Option<String>,
    },
    Ack(String),
    Reject(String),
}

pub fn is_allowed(byte: u8) -> bool {
    matches!(byte, b' '..=b'z' | b'}')
}

/// Gives an id without the acknowledgement that newer stations append to it, as in `12}34`.
pub fn bare(id: &str) -> &str {
    id.split_once('}').map_or(id, |(id, _)| id)
}

impl Packet {
    /// Gives the message as an AX.25 frame.
    pub fn encode(&self) -> Vec<u8> {
        let body = match &self.body {
            Body::Text { text, id: Some(id) } => format!("{text}{{{id}"),
            Body::Text { text, id: None } => text.clone(),
            Body::Ack(id) => format!("ack{id}"),
            Body::Reject(id) => format!("rej{id}"),
        };
        ax25::encode(&self.from, format!(":{:9}:{body}", self.to).as_bytes())
    }

    /// The result is `None` for any frame but a message.
    pub fn decode(frame: &[u8]) -> Option<Self> {
        let (from, information) = ax25::decode(frame)?;
        let (to, rest) = information.strip_prefix(b":")?.split_at_checked(9)?;
        let to = str::from_utf8(to).ok()?.trim_end().parse().ok()?;
        let body = rest.strip_prefix(b":")?.trim_ascii_end();
        // The standard says ASCII; programs send UTF-8, and older ones Latin-1.
        let body = str::from_utf8(body).map_or_else(|_| from_latin1(body), str::to_owned);
        Some(Self { from, to, body: Body::parse(&body) })
    }
}

impl Body {
    fn parse(body: &str) -> Self {
        // Our ids are numbers, which leaves words such as "reject" to be read as text.
        let is_ours = |id| is_id(id) && bare(id).bytes().all(|byte| byte.is_ascii_digit());
        match (body.split_at_checked(3), body.rsplit_once('{')) {
            (Some(("ack", id)), _) if is_ours(id) => Self::Ack(id.into()),
            (Some(("rej", id)), _) if is_ours(id) => Self::Reject(id.into()),
            (_, Some((text, id))) if is_id(id) => {
                Self::Text { text: text.into(), id: Some(id.into()) }
            }
            _ => Self::Text { text: body.into(), id: None },
        }
    }
}

fn is_id(id: &str) -> bool {
    (1..=5).contains(&bare(id).len())
        && id.len() <= 11
        && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'}')
}
