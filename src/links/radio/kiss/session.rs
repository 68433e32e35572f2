//! Sends a text part by part, each until it is acknowledged, and picks out what is for us.

use std::collections::VecDeque;
use std::mem;
use std::time::Duration;

use tokio::time::Instant;

use super::Callsign;
use super::aprs::{self, Body, Packet};
use super::framing::{self, Frames};
use crate::links::parts;
use crate::links::port::{Content, Fault};
use crate::links::radio::inbox::Heard;
use crate::links::radio::outage::Outage;
use crate::links::radio::protocol::{Effect, Protocol};
use crate::links::radio::text;

const TRIES: u8 = 3;

pub struct Receipt {
    to: Callsign,
    id: String,
}

struct Sending {
    to: Callsign,
    /// The first is on the air, under the session's `id`.
    parts: VecDeque<String>,
    tries: u8,
    deadline: Instant,
}

pub struct Session {
    callsign: Callsign,
    patience: Duration,
    frames: Frames,
    id: u16,
    sending: Option<Sending>,
    effects: Vec<Effect<Receipt>>,
}

impl Session {
    pub fn new(callsign: Callsign, patience: Duration) -> Self {
        // If it began at 0, a restart would send what handhelds take for repeats.
        let id = getrandom::u32().unwrap_or_default() as u16;
        Self { callsign, patience, frames: Frames::default(), id, sending: None, effects: vec![] }
    }

    fn write(&mut self, to: Callsign, body: Body) {
        let packet = Packet { from: self.callsign.clone(), to, body };
        self.effects.push(Effect::Write(framing::wrap(&packet.encode())));
    }

    fn send_parts(&mut self, to: Callsign, parts: VecDeque<String>) {
        self.id = self.id.wrapping_add(1);
        self.transmit(Sending { to, parts, tries: 0, deadline: Instant::now() });
    }

    fn transmit(&mut self, sending: Sending) {
        let Some(text) = sending.parts.front().cloned() else {
            // The acknowledgements came from the addressee, so sent is also delivered.
            let [reference, _] = self.id.to_le_bytes();
            let to = sending.to.to_string();
            self.effects.push(Effect::Sent { references: vec![reference] });
            self.effects.push(Effect::Report { to, reference, delivered: true });
            return;
        };
        self.write(sending.to.clone(), Body::Text { text, id: Some(self.id.to_string()) });
        let deadline = Instant::now() + self.patience;
        self.sending = Some(Sending { tries: sending.tries + 1, deadline, ..sending });
    }

    fn take_answered(&mut self, from: &Callsign, id: &str) -> Option<Sending> {
        self.sending.take_if(|sending| sending.to == *from && aprs::bare(id) == self.id.to_string())
    }

    fn on_message(&mut self, from: Callsign, body: Body) {
        match body {
            Body::Text { text, id } => self.effects.push(Effect::Heard(Heard {
                content: Content::Text { from: from.to_string(), text },
                reference: id.as_deref().map(|id| aprs::bare(id).to_owned()),
                receipt: id.map(|id| Receipt { to: from, id }),
            })),
            Body::Ack(id) => {
                if let Some(Sending { to, mut parts, .. }) = self.take_answered(&from, &id) {
                    parts.pop_front();
                    self.send_parts(to, parts);
                }
            }
            Body::Reject(id) => {
                if self.take_answered(&from, &id).is_some() {
                    let cause = format!("{from} rejected it; that radio's memory may be full");
                    self.effects.push(Effect::not_sent(Fault::Passing, cause));
                }
            }
        }
    }
}

impl Protocol for Session {
    type Receipt = Receipt;

    fn restart(&mut self) {
        self.frames = Frames::default();
        self.sending = None;
        // KISS has no greeting, so an open port is all that can be known.
        self.effects = vec![Effect::Up(format!("TNC open, as {}", self.callsign))];
    }

    fn receive(&mut self, byte: u8) -> Result<(), Outage> {
        if let Some(frame) = self.frames.push(byte)
            && let Some(Packet { from, to, body }) = Packet::decode(&frame)
            && to == self.callsign
            && from != self.callsign
        {
            self.on_message(from, body);
        }
        Ok(())
    }

    fn send(&mut self, to: &str, text: &str) {
        let ascii = text::narrow(text, aprs::is_allowed);
        match (to.parse::<Callsign>(), parts::split(&ascii, aprs::MAX_TEXT_BYTES)) {
            (Ok(to), Some(parts)) => {
                self.send_parts(to, parts.iter().map(|part| text::from_latin1(part)).collect());
            }
            (Err(error), _) => {
                self.effects.push(Effect::not_sent(Fault::Lasting, error.to_string()))
            }
            (_, None) => {
                self.effects.push(Effect::not_sent(Fault::Lasting, "the text is too long"))
            }
        }
    }

    fn acknowledge(&mut self, Receipt { to, id }: Receipt) {
        self.write(to, Body::Ack(id));
    }

    fn deadline(&self) -> Option<Instant> {
        self.sending.as_ref().map(|sending| sending.deadline)
    }

    fn expire(&mut self) -> Result<(), Outage> {
        match self.sending.take() {
            Some(sending) if sending.tries < TRIES => self.transmit(sending),
            Some(Sending { to, .. }) => {
                let cause = format!("{to} does not acknowledge; it may be off or out of range");
                self.effects.push(Effect::not_sent(Fault::Passing, cause));
            }
            None => {}
        }
        Ok(())
    }

    fn take_effects(&mut self) -> Vec<Effect<Receipt>> {
        mem::take(&mut self.effects)
    }
}
