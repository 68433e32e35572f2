//! Keeps one radio serving the gateway, through whatever befalls it.

use std::io;
use std::pin::pin;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::inbox::{Inbox, Step};
use super::outage::Outage;
use super::protocol::{Effect, Protocol};
use super::timing::Timing;
use super::wire::{Endpoint, Wire};
use crate::links::port::{Fault, Health, LinkEvent, Port};
use crate::links::serial;

pub(super) async fn run(endpoint: Endpoint, protocol: impl Protocol, port: Port, timing: Timing) {
    let inbox = Inbox::new(timing.offer_again);
    let mut driver =
        Driver { endpoint, protocol, port, timing, inbox, health: None, sending: None };
    driver.keep_serving().await;
}

struct Driver<P: Protocol> {
    endpoint: Endpoint,
    protocol: P,
    port: Port,
    timing: Timing,
    inbox: Inbox<P::Receipt>,
    /// The health as it was last reported.
    health: Option<Health>,
    /// The text that the protocol has yet to answer for.
    sending: Option<u64>,
}

impl<P: Protocol> Driver<P> {
    /// Returns when the gateway shuts down.
    async fn keep_serving(&mut self) -> Option<()> {
        let endpoint = self.endpoint.clone();
        let mut pause = self.timing.first_reopen;
        loop {
            let opened = self.while_down(endpoint.open(self.timing.answer)).await?;
            let since = Instant::now();
            let (outage, closing) = match opened {
                Ok(mut wire) => (self.serve(&mut wire).await.err()?, Some(serial::close(wire))),
                Err(outage) => (outage, None),
            };
            // A device that comes up only to fail at once earns no quicker retry.
            if since.elapsed() > self.timing.longest_reopen {
                pause = self.timing.first_reopen;
            }
            self.report_health(false, outage.to_string()).await;
            if let Some(id) = self.sending.take() {
                self.refuse(id).await;
            }
            if let Some(closing) = closing {
                self.while_down(closing).await?.ok();
            }
            self.while_down(sleep(pause)).await?;
            pause = self.timing.longest_reopen.min(pause * 2);
        }
    }

    /// Refuses texts meanwhile, since another link may carry them. It gives `None` at shutdown.
    async fn while_down<T>(&mut self, work: impl Future<Output = T>) -> Option<T> {
        let mut work = pin!(work);
        loop {
            tokio::select! {
                biased;
                outcome = &mut work => return Some(outcome),
                text = self.port.outgoing.recv() => self.refuse(text?.id).await,
                // A receipt cannot be sent now; the sender's next try will get one.
                step = self.inbox.next() => if let Step::Offer(event) = step {
                    self.report(event).await;
                },
            }
        }
    }

    /// The result is `Ok` at shutdown.
    async fn serve(&mut self, wire: &mut Box<dyn Wire>) -> Result<(), Outage> {
        let mut bytes = [0; 512];
        self.protocol.restart();
        loop {
            self.carry_out(wire).await?;
            let deadline = self.protocol.deadline();
            tokio::select! {
                read = wire.read(&mut bytes) => {
                    let count = read.map_err(|cause| self.endpoint.lost(cause))?;
                    if count == 0 {
                        return Err(self.endpoint.lost(io::Error::other("closed at the far end")));
                    }
                    for &byte in bytes.iter().take(count) {
                        self.protocol.receive(byte)?;
                    }
                }
                text = self.port.outgoing.recv() => match text {
                    None => return Ok(()),
                    Some(text) if self.sending.is_none() && self.is_up() => {
                        self.sending = Some(text.id);
                        self.protocol.send(&text.to, &text.text);
                    }
                    Some(text) => self.refuse(text.id).await,
                },
                step = self.inbox.next() => match step {
                    Step::Offer(event) => self.report(event).await,
                    Step::Stored(receipt) => self.acknowledge(receipt),
                },
                () = sleep_until(deadline.unwrap_or_else(Instant::now)), if deadline.is_some() => {
                    self.protocol.expire()?;
                }
            }
        }
    }

    async fn carry_out(&mut self, wire: &mut Box<dyn Wire>) -> Result<(), Outage> {
        let mut written = Ok(());
        loop {
            let effects = self.protocol.take_effects();
            if effects.is_empty() {
                return written;
            }
            for effect in effects {
                match effect {
                    // What was heard before the wire failed must still reach the inbox.
                    Effect::Write(_) if written.is_err() => {}
                    Effect::Write(bytes) => {
                        written = timeout(self.timing.answer, wire.write_all(&bytes))
                            .await
                            .map_or(Err(Outage::Silent), |done| {
                                done.map_err(|cause| self.endpoint.lost(cause))
                            });
                    }
                    Effect::Up(detail) => self.report_health(true, detail).await,
                    Effect::Heard(heard) => {
                        let receipt = self.inbox.admit(heard);
                        self.acknowledge(receipt);
                    }
                    Effect::Sent { references } => {
                        self.answer(|id| LinkEvent::Sent { id, references }).await;
                    }
                    Effect::NotSent { cause, fault } => {
                        self.answer(|id| LinkEvent::NotSent { id, cause, fault }).await;
                    }
                    Effect::Report { to, reference, delivered } => {
                        self.report(LinkEvent::Report { to, reference, delivered }).await;
                    }
                }
            }
        }
    }

    fn acknowledge(&mut self, receipt: Option<P::Receipt>) {
        if let Some(receipt) = receipt {
            self.protocol.acknowledge(receipt);
        }
    }

    fn is_up(&self) -> bool {
        self.health.as_ref().is_some_and(|health| health.up)
    }

    async fn answer(&mut self, event: impl FnOnce(u64) -> LinkEvent) {
        if let Some(id) = self.sending.take() {
            self.report(event(id)).await;
        }
    }

    async fn refuse(&mut self, id: u64) {
        let cause = match &self.health {
            None => "the radio is still starting".to_owned(),
            Some(health) if health.up => "the radio is busy with another text".to_owned(),
            Some(health) => health.detail.clone(),
        };
        self.report(LinkEvent::NotSent { id, cause, fault: Fault::Passing }).await;
    }

    async fn report_health(&mut self, up: bool, detail: String) {
        let health = Health { up, detail, signal_dbm: None };
        if self.health.as_ref() != Some(&health) {
            tracing::debug!(link = self.port.name, health.up, health.detail, "radio health");
            self.health = Some(health.clone());
            self.report(LinkEvent::Health(health)).await;
        }
    }

    async fn report(&mut self, event: LinkEvent) {
        // A gateway that has gone closes `outgoing` too, and that is what stops the driver.
        let _ = self.port.events.send((self.port.name.clone(), event)).await;
    }
}
