//! The driver's work for as long as the port stays open.

use std::convert::Infallible;

use tokio::time::{Instant, sleep_until};

use super::gateway::Stop;
use super::modem::Modem;
use super::outage::Outage;
use super::{Link, network};
use crate::links::port::{Fault, LinkEvent, Outgoing};
use crate::links::sms::pdu::{self, Address, Pdu, PduError, Submit};

pub(super) struct Service<'a> {
    link: &'a mut Link,
    modem: &'a mut Modem,
    next_check: Instant,
    next_sweep: Instant,
}

impl<'a> Service<'a> {
    pub fn new(link: &'a mut Link, modem: &'a mut Modem) -> Self {
        let now = Instant::now();
        Self { link, modem, next_check: now, next_sweep: now }
    }

    pub async fn run(mut self) -> Result<Infallible, Stop> {
        let start = self.modem.start(&self.link.settings);
        self.link.gateway.during(start).await?;
        self.check().await?;
        loop {
            self.take_turn().await?;
            if !self.link.inbox.has_work() {
                self.wait().await?;
            }
        }
    }

    /// Does each job once at most, so that none can starve another.
    async fn take_turn(&mut self) -> Result<(), Stop> {
        // The gateway queues a reply before it says "stored", so looking in the opposite order
        // is sure to find the reply, and sends it ahead of the deletion.
        let deletable = self.link.inbox.take_deletable();
        if let Some(outgoing) = self.link.gateway.take_outgoing().await {
            self.send(outgoing).await?;
        }
        if let Some(index) = deletable {
            self.link.gateway.during(self.modem.delete(index)).await?;
        }
        if self.next_check <= Instant::now() {
            self.check().await?;
        }
        self.receive().await
    }

    async fn wait(&mut self) -> Result<(), Stop> {
        tokio::select! {
            open = self.link.gateway.has_outgoing() => open?,
            heard = self.modem.channel.noticed() => heard.map_err(Outage::from)?,
            () = self.link.inbox.verdict() => {}
            () = sleep_until(self.next_check.min(self.next_sweep)) => {}
        }
        Ok(())
    }

    async fn check(&mut self) -> Result<(), Stop> {
        let Link { gateway, timing, .. } = self.link;
        gateway.during(self.modem.check_modes()).await?;
        let health = gateway.during(network::health(self.modem)).await?;
        self.next_check = Instant::now() + if health.up { timing.check } else { timing.recheck };
        gateway.report_health(health).await;
        Ok(())
    }

    async fn receive(&mut self) -> Result<(), Stop> {
        let Link { gateway, inbox, timing, .. } = self.link;
        // This comes before the notices, so that a new message does not overtake those left from
        // earlier.
        if self.next_sweep <= Instant::now() {
            self.next_sweep = Instant::now() + timing.sweep;
            inbox.plan_sweep(self.modem.stores());
        }
        inbox.note(self.modem.channel.take_notices());
        if let Some(fetch) = inbox.next_fetch() {
            inbox.add_fetched(gateway.during(self.modem.fetch(fetch)).await?);
        }
        if let Some(event) = inbox.next_event() {
            gateway.report(event).await;
        }
        Ok(())
    }

    async fn send(&mut self, outgoing: Outgoing) -> Result<(), Stop> {
        let id = outgoing.id;
        let not_sent = |cause, fault| LinkEvent::NotSent { id, cause, fault };
        let encoded = self.encode(&outgoing);
        let gateway = &mut self.link.gateway;
        let pdus = match encoded {
            Ok(pdus) => pdus,
            Err(error) => {
                gateway.report(not_sent(error.to_string(), Fault::Lasting)).await;
                return Ok(());
            }
        };
        let outcome = gateway.during(self.modem.send(&pdus)).await;
        let event = match &outcome {
            Ok(Ok(references)) => LinkEvent::Sent { id, references: references.clone() },
            Ok(Err(refusal)) => {
                // The network or the SIM may have gone.
                self.next_check = Instant::now();
                not_sent(format!("{refusal}: {}", refusal.advice()), refusal.fault())
            }
            Err(Stop::Outage(outage)) => {
                not_sent(format!("the text may or may not have left: {outage}"), Fault::Passing)
            }
            Err(Stop::Closed) => return Err(Stop::Closed),
        };
        gateway.report(event).await;
        outcome.map(drop)
    }

    fn encode(&mut self, outgoing: &Outgoing) -> Result<Vec<String>, PduError> {
        let to = Address::number(&outgoing.to)?;
        let parts = pdu::split(&outgoing.text, self.link.concat_reference.into())?;
        if parts.len() > 1 {
            self.link.concat_reference = self.link.concat_reference.wrapping_add(1);
        }
        let submit = |data| Pdu::Submit(Submit { to: to.clone(), wants_report: true, data });
        Ok(parts.into_iter().map(|data| submit(data).to_hex()).collect())
    }
}
