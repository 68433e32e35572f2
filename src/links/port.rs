//! What a link task and the gateway say to each other.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::sync::{mpsc, oneshot};

/// A link's end of its connection to the gateway. A modem or radio stops when `outgoing` closes;
/// the MQTT link runs until its task is dropped.
#[derive(Debug)]
pub struct Port {
    /// The link's name in the configuration.
    pub name: String,
    /// The gateway hands over one text at a time and waits for its `Sent` or `NotSent`, so that
    /// a text can be withdrawn until the last moment.
    pub outgoing: mpsc::Receiver<Outgoing>,
    /// All links share this, so each event goes with the link's name.
    pub events: mpsc::Sender<(String, LinkEvent)>,
}

/// A text to send.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outgoing {
    pub id: u64,
    /// The person's address on this kind of link: for SMS, a number in international form.
    pub to: String,
    pub text: String,
}

/// Something that happened on a link.
#[derive(Debug)]
pub enum LinkEvent {
    /// `stored` fires once the message is on disk. If it is dropped instead, the link must keep
    /// its copy and offer it again later.
    Received { incoming: Incoming, stored: oneshot::Sender<()> },
    /// The network took every part; `references` are what its delivery reports will quote.
    Sent { id: u64, references: Vec<u8> },
    /// The gateway decides when and by which link to try again.
    NotSent { id: u64, cause: String, fault: Fault },
    /// The network's last word on one part sent earlier.
    Report { to: String, reference: u8, delivered: bool },
    /// A link sends this at the start and on every change.
    Health(Health),
}

/// Whose fault a failed send is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// The link or the network: it may pass.
    Passing,
    /// The number or the text: it will fail again.
    Lasting,
}

/// One message as the network delivered it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Incoming {
    /// This is the same for a message that is read or delivered twice, and different otherwise.
    /// It is `None` on a link that drops repeats itself, or cannot tell them.
    pub fingerprint: Option<[u8; 16]>,
    /// The network's time stamp, on a link that has one. Its clock may be wrong.
    pub sent_at: Option<Timestamp>,
    pub content: Content,
}

/// What an incoming message holds. `from` is as the network gave it, and may be a name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Content {
    Text {
        from: String,
        text: String,
    },
    Part {
        from: String,
        part: Part,
    },
    /// The message is broken, or is not text. `raw` is kept in the journal.
    Unreadable {
        from: Option<String>,
        raw: String,
        cause: String,
    },
}

impl Content {
    /// Gives the sender's address, which a broken message may lack.
    pub fn sender(&self) -> Option<&str> {
        match self {
            Self::Text { from, .. } | Self::Part { from, .. } => Some(from),
            Self::Unreadable { from, .. } => from.as_deref(),
        }
    }
}

/// One part of a long text.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    pub reference: u16,
    pub total: u8,
    /// The first part is 1.
    pub index: u8,
    /// The text is in UTF-16, since a sender may split a surrogate pair between parts.
    pub units: Vec<u16>,
}

/// Whether a link can carry texts now.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Health {
    pub up: bool,
    /// The registration when up; else the cause and its remedy.
    pub detail: String,
    pub signal_dbm: Option<i16>,
}
