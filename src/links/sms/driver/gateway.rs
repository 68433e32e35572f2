//! The gateway as the driver sees it.

use std::pin::pin;
use std::time::Duration;

use super::outage::Outage;
use crate::links::port::{Fault, Health, LinkEvent, Outgoing, Port};

/// Why the driver lets go of the port.
pub(super) enum Stop {
    /// The gateway is shutting down.
    Closed,
    Outage(Outage),
}

impl From<Outage> for Stop {
    fn from(outage: Outage) -> Self {
        Self::Outage(outage)
    }
}

pub(super) struct Gateway {
    port: Port,
    /// The health as it was last reported.
    health: Option<Health>,
    /// The text that was taken from the port and not yet answered.
    waiting: Option<Outgoing>,
}

impl Gateway {
    pub fn new(port: Port) -> Self {
        Self { port, health: None, waiting: None }
    }

    pub fn is_up(&self) -> bool {
        self.health.as_ref().is_some_and(|health| health.up)
    }

    pub async fn report(&self, event: LinkEvent) {
        // A gateway that has gone closes `outgoing` too, and that is what stops the driver.
        let _ = self.port.events.send((self.port.name.clone(), event)).await;
    }

    pub async fn report_health(&mut self, health: Health) {
        if self.health.as_ref() != Some(&health) {
            tracing::debug!(link = self.port.name, health.up, health.detail, "modem health");
            self.health = Some(health.clone());
            self.report(LinkEvent::Health(health)).await;
        }
    }

    /// Gives the text to send now, if there is one.
    pub async fn take_outgoing(&mut self) -> Option<Outgoing> {
        if self.waiting.is_none() {
            self.waiting = self.port.outgoing.try_recv().ok();
        }
        self.refuse_if_down().await;
        self.waiting.take()
    }

    /// Waits until there is a text to take. It is cancel-safe.
    pub async fn has_outgoing(&mut self) -> Result<(), Stop> {
        if self.waiting.is_none() {
            self.waiting = Some(self.port.outgoing.recv().await.ok_or(Stop::Closed)?);
        }
        Ok(())
    }

    /// Does slow work without keeping the gateway waiting, either for a shutdown or for the
    /// refusal of a text that another link could carry.
    pub async fn during<T>(
        &mut self,
        work: impl Future<Output = Result<T, Outage>>,
    ) -> Result<T, Stop> {
        let mut work = pin!(work);
        loop {
            self.refuse_if_down().await;
            let has_room = self.waiting.is_none();
            tokio::select! {
                biased;
                outcome = &mut work => return Ok(outcome?),
                open = self.has_outgoing(), if has_room => open?,
            }
        }
    }

    pub async fn pause(&mut self, length: Duration) -> Result<(), Stop> {
        let sleep = async {
            tokio::time::sleep(length).await;
            Ok(())
        };
        self.during(sleep).await
    }

    async fn refuse_if_down(&mut self) {
        if !self.is_up()
            && let Some(Outgoing { id, .. }) = self.waiting.take()
        {
            let detail = self.health.as_ref().map(|health| health.detail.as_str());
            let cause = detail.unwrap_or("the modem is still starting").to_owned();
            let fault = Fault::Passing;
            self.report(LinkEvent::NotSent { id, cause, fault }).await;
        }
    }
}
