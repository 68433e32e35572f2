//! The SMS centre and the phones beyond it.

use std::collections::VecDeque;
use std::time::Instant;

use jiff::{SignedDuration, Timestamp};

use crate::gateway::Clock;
use crate::links::sms::pdu::{self, Address, Deliver, Pdu, PduError, Report, Submit, TimeStamp};

const MAX_QUEUED: usize = 16 * 1024;

/// A text as the recipient's phone shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SentText {
    pub to: String,
    pub text: String,
    /// Its parts, as the modem was given them.
    pub pdus: Vec<String>,
    /// When the modem was given the last part.
    pub at: Instant,
}

#[derive(Default)]
pub(super) struct Network {
    /// PDUs that wait for room on the SIM.
    pub undelivered: VecDeque<String>,
    /// The number of the modem's SIM.
    pub own_number: Option<String>,
    /// The clock that stamps the texts.
    pub clock: Clock,
    sent: VecDeque<SentText>,
    /// The leading parts of the text that is being sent.
    parts: Vec<(Submit, String)>,
    last_stamp: Timestamp,
    concat_reference: u16,
    message_reference: u8,
}

impl Network {
    pub fn text(&mut self, from: &str, text: &str, copies: usize) -> Result<(), PduError> {
        let sent_at = self.next_stamp();
        self.stamped_text(from, text, copies, sent_at)
    }

    pub fn stamped_text(
        &mut self,
        from: &str,
        text: &str,
        copies: usize,
        sent_at: TimeStamp,
    ) -> Result<(), PduError> {
        let from = Address::number(from).or_else(|_| Address::name(from))?;
        self.concat_reference = self.concat_reference.wrapping_add(1);
        for data in pdu::split(text, self.concat_reference)? {
            let from = from.clone();
            let pdu = Pdu::Deliver(Deliver { from, sent_at, data }).to_hex();
            std::iter::repeat_n(pdu, copies).for_each(|pdu| self.queue(pdu));
        }
        Ok(())
    }

    pub fn queue(&mut self, pdu: String) {
        if self.undelivered.len() < MAX_QUEUED {
            self.undelivered.push_back(pdu);
        } else {
            tracing::warn!("the simulated network is full and dropped a message");
        }
    }

    /// Delivers one part at once, and gives the report on it.
    pub fn submit(&mut self, submit: Submit, hex: &str) -> Report {
        let now = TimeStamp::utc(self.clock.wall());
        let report = Report {
            reference: self.next_reference(),
            to: submit.to.clone(),
            sent_at: now,
            status_at: now,
            status: 0,
        };
        if self.own_number == Some(submit.to.to_string()) {
            let (from, data) = (submit.to.clone(), submit.data.clone());
            let sent_at = self.next_stamp();
            self.queue(Pdu::Deliver(Deliver { from, sent_at, data }).to_hex());
        }
        self.join(submit, hex);
        report
    }

    pub fn next_reference(&mut self) -> u8 {
        self.message_reference = self.message_reference.wrapping_add(1);
        self.message_reference
    }

    pub fn take_sent(&mut self) -> Option<SentText> {
        self.sent.pop_front()
    }

    /// A modem sends one text's parts in order, so anything else begins a new text.
    fn join(&mut self, submit: Submit, hex: &str) {
        let identity =
            |it: &Submit| (it.to.clone(), it.data.concat.map(|it| (it.reference, it.total)));
        let (index, total) = submit.data.concat.map_or((1, 1), |it| (it.index, it.total));
        self.parts.retain(|(held, _)| index > 1 && identity(held) == identity(&submit));
        if usize::from(index) != self.parts.len() + 1 {
            return;
        }
        let to = submit.to.to_string();
        self.parts.push((submit, hex.to_owned()));
        if index < total {
            return;
        }
        let (parts, pdus): (Vec<_>, _) = self.parts.drain(..).unzip();
        let units = parts.iter().filter_map(|part| part.data.body.units()).flatten();
        let text = String::from_utf16_lossy(&units.collect::<Vec<_>>());
        if self.sent.len() >= MAX_QUEUED {
            self.sent.pop_front();
        }
        self.sent.push_back(SentText { to, text, pdus, at: Instant::now() });
    }

    /// Runs ahead of the clock if it must: with equal stamps, two like texts would count as one.
    fn next_stamp(&mut self) -> TimeStamp {
        let next = self.last_stamp.checked_add(SignedDuration::from_secs(1));
        self.last_stamp = next.unwrap_or(Timestamp::MAX).max(self.clock.wall());
        TimeStamp::utc(self.last_stamp)
    }
}
