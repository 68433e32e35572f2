//! Wiring each configured link to the gateway, and starting its task.

use std::net::SocketAddr;

use tokio::sync::mpsc;
use tokio::task::JoinSet;

use super::error::StartError;
use crate::config::{Broker, Config, Driver};
use crate::gateway::{Handle, Outbox, SelfTest};
use crate::links::port::{LinkEvent, Port};
use crate::links::{mqtt, names, radio, sms};
use crate::rules::Sensed;
use crate::site::{Medium, Site};

/// The links, each with its port, before they run.
pub struct Links {
    drivers: Vec<(Driver, Port)>,
    field: Option<Field>,
}

/// The MQTT link, which serves sensors, cab units and indicators.
struct Field {
    broker: mqtt::Remote,
    trusts_units: bool,
    feeds: Vec<mqtt::Feed>,
    port: Port,
}

impl Links {
    /// Adds each link to the outbox. Only the built-in broker starts here, since that can fail.
    pub async fn prepare(
        config: &Config,
        sites: &[Site],
        outbox: &mut Outbox,
        events: mpsc::Sender<(String, LinkEvent)>,
        tasks: &mut JoinSet<()>,
    ) -> Result<Self, StartError> {
        let mut port = |name: &str, medium, self_test| Port {
            name: name.to_owned(),
            outgoing: outbox.add_link(name, medium, self_test),
            events: events.clone(),
        };
        let mut drivers = Vec::new();
        for device in config.devices()? {
            let self_test = device
                .self_test
                .map(|test| SelfTest::new(test.number.to_string(), test.every, test.within));
            let port = port(&device.name, device.driver.medium(), self_test);
            drivers.push((device.driver, port));
        }
        let feeds = config.feeds(sites)?;
        let broker = match config.broker()? {
            None => return Ok(Self { drivers, field: None }),
            Some(Broker::Remote(remote)) => remote,
            Some(Broker::BuiltIn(address)) => start_broker(address, config, tasks).await?,
        };
        let port = port(names::MQTT, Medium::Cab, None);
        let field = Field { broker, trusts_units: config.trusts_units(), feeds, port };
        Ok(Self { drivers, field: Some(field) })
    }

    pub fn broker_port(&self) -> Option<u16> {
        self.field.as_ref().map(|field| field.broker.port)
    }

    pub fn spawn(self, tasks: &mut JoinSet<()>, readings: mpsc::Sender<Sensed>, gateway: &Handle) {
        for (driver, port) in self.drivers {
            match driver {
                Driver::Sms(settings) => tasks.spawn(sms::run(settings, port)),
                Driver::Tetra(settings) => tasks.spawn(radio::tetra::run(settings, port)),
                Driver::Kiss(settings) => tasks.spawn(radio::kiss::run(settings, port)),
            };
        }
        if let Some(Field { broker, trusts_units, feeds, port }) = self.field {
            let commits = gateway.committed.clone();
            tasks
                .spawn(mqtt::Link::new(broker, trusts_units, feeds, port, readings, commits).run());
        }
    }
}

#[cfg(feature = "broker")]
async fn start_broker(
    address: SocketAddr,
    config: &Config,
    tasks: &mut JoinSet<()>,
) -> Result<mqtt::Remote, StartError> {
    let broker = crate::links::broker::Broker::start(address, config.units_file())
        .await
        .map_err(StartError::Broker)?;
    let (address, login) = (broker.address(), Some(broker.gateway_login()));
    tasks.spawn(async move {
        let _running = broker;
        std::future::pending().await
    });
    let host = match address {
        _ if address.ip().is_unspecified() => "localhost".to_owned(),
        SocketAddr::V4(address) => address.ip().to_string(),
        SocketAddr::V6(address) => format!("[{}]", address.ip()),
    };
    Ok(mqtt::Remote {
        host,
        port: address.port(),
        client_id: mqtt::USUAL_CLIENT_ID.into(),
        login,
        certificates: None,
    })
}

#[cfg(not(feature = "broker"))]
async fn start_broker(
    _: SocketAddr,
    _: &Config,
    _: &mut JoinSet<()>,
) -> Result<mqtt::Remote, StartError> {
    Err(StartError::Broker(anyhow::anyhow!("this lineclear was built without its broker")))
}
