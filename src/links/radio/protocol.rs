//! What the driver asks of a radio protocol.

use tokio::time::Instant;

use super::inbox::Heard;
use super::outage::Outage;
use crate::links::port::Fault;

/// One conversation with a device. It ends with the first outage.
pub(super) trait Protocol {
    /// What it takes to tell a sender that their message is stored.
    type Receipt;

    /// Forgets the conversation before, but not which references it used.
    fn restart(&mut self);
    fn receive(&mut self, byte: u8) -> Result<(), Outage>;
    /// Leads to one `Sent` or `NotSent`, or an outage, and is not called again before that.
    fn send(&mut self, to: &str, text: &str);
    fn acknowledge(&mut self, receipt: Self::Receipt);
    /// Says when to call `expire`.
    fn deadline(&self) -> Option<Instant>;
    fn expire(&mut self) -> Result<(), Outage>;
    fn take_effects(&mut self) -> Vec<Effect<Self::Receipt>>;
}

/// What a protocol wants done.
pub(super) enum Effect<R> {
    Write(Vec<u8>),
    Up(String),
    Heard(Heard<R>),
    Sent { references: Vec<u8> },
    NotSent { cause: String, fault: Fault },
    Report { to: String, reference: u8, delivered: bool },
}

impl<R> Effect<R> {
    pub fn not_sent(fault: Fault, cause: impl Into<String>) -> Self {
        Self::NotSent { cause: cause.into(), fault }
    }
}
