//! One connection to the broker, from its start to its loss.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use rumqttc::{
    AsyncClient, ConnectReturnCode, ConnectionError, Event, EventLoop, NetworkOptions, Packet,
    Publish, QoS, SubscribeFilter, SubscribeReasonCode,
};
use tokio::sync::{mpsc, oneshot};
use tokio::time::sleep_until;

use super::indicators::{Commit, Indicators};
use super::{Link, MAX_PAYLOAD_BYTES};
use crate::links::port::{Content, Fault, Health, Incoming, LinkEvent, Outgoing};
use crate::links::{parts, topics};

const QUEUE_LENGTH: usize = 256;
/// What one frame of the firmware bridge carries. It drops anything longer.
const MAX_REPLY_BYTES: usize = 512;
const TOPICS_A_REQUEST: usize = 100;
/// This keeps a flood of readings from becoming a flood of states.
const STATES_APART: Duration = Duration::from_millis(100);
const NEVER: Duration = Duration::from_secs(3600);

/// Why the connection ended, with the remedy.
type Lost = String;

struct Session {
    client: AsyncClient,
    /// A broker acknowledges in order, so counting tells which publication an answer is for.
    published: u64,
    acknowledged: u64,
    /// The text under way, and the place of its last part in that count.
    sending: Option<(u64, u64)>,
    /// The site in the topic that each cab unit last wrote to.
    unit_sites: HashMap<String, String>,
    indicators: Indicators,
    next_state: Instant,
}

impl<C: Commit> Link<C> {
    pub(super) async fn converse(&mut self) -> Lost {
        let (client, events) = AsyncClient::new(self.options(), QUEUE_LENGTH);
        let (packets, arrivals) = mpsc::channel(QUEUE_LENGTH);
        let mut session = Session {
            client,
            published: 0,
            acknowledged: 0,
            sending: None,
            unit_sites: HashMap::new(),
            indicators: Indicators::default(),
            next_state: Instant::now(),
        };
        // The event loop is not safe to cancel, so it is polled apart. What it has read before it
        // fails is still attended to.
        let pumping = pump(events, packets);
        let attending = self.attend(&mut session, arrivals);
        tokio::pin!(attending);
        tokio::select! {
            lost = pumping => attending.await.unwrap_or(lost),
            Some(lost) = &mut attending => lost,
        }
    }

    /// Ends with no cause of its own when the packets run out.
    async fn attend(
        &mut self,
        session: &mut Session,
        mut arrivals: mpsc::Receiver<Packet>,
    ) -> Option<Lost> {
        let mut is_connected = false;
        let mut has_new_commit = true;
        let lost = loop {
            let deadline = self.tracker.next_deadline().unwrap_or_else(|| Instant::now() + NEVER);
            let step = tokio::select! {
                packet = arrivals.recv() => match packet {
                    Some(packet) => {
                        is_connected = true;
                        self.packet(session, packet).await
                    }
                    None => break None,
                },
                Some(text) = self.port.outgoing.recv(), if is_connected => self.send(session, text).await,
                Ok(()) = self.commits.changed(), if !has_new_commit => {
                    has_new_commit = true;
                    Ok(())
                }
                () = sleep_until(session.next_state.into()), if is_connected && has_new_commit => {
                    has_new_commit = false;
                    self.publish_states(session)
                }
                () = sleep_until(deadline.into()) => {
                    let changes = self.tracker.expire(Instant::now());
                    self.pass_on(changes).await;
                    Ok(())
                }
            };
            if let Err(lost) = step {
                break Some(lost);
            }
        };
        if let Some((id, _)) = session.sending {
            self.not_sent(id).await;
        }
        lost
    }

    async fn packet(&mut self, session: &mut Session, packet: Packet) -> Result<(), Lost> {
        match packet {
            Packet::ConnAck(_) => self.subscribe(session)?,
            Packet::SubAck(answer)
                if answer.return_codes.contains(&SubscribeReasonCode::Failure) =>
            {
                return Err(
                    "refused a subscription. Let the gateway's user read every topic that it needs"
                        .into(),
                );
            }
            Packet::PubAck(_) => {
                session.acknowledged += 1;
                // The first publication follows the subscriptions, so its answer says that all stands.
                if session.acknowledged == 1 {
                    let units = if self.cab_units { "on" } else { "off" };
                    let detail =
                        format!("{}:{}, cab units {units}", self.broker.host, self.broker.port);
                    self.report(LinkEvent::Health(Health { up: true, detail, signal_dbm: None }))
                        .await;
                }
                if let Some((id, _)) =
                    session.sending.take_if(|(_, place)| *place <= session.acknowledged)
                {
                    self.report(LinkEvent::Sent { id, references: Vec::new() }).await;
                }
            }
            Packet::Publish(message) => self.message(session, &message).await,
            _ => {}
        }
        Ok(())
    }

    fn publish_states(&mut self, session: &mut Session) -> Result<(), Lost> {
        session.next_state = Instant::now() + STATES_APART;
        let commit = self.commits.borrow_and_update().clone();
        for (topic, state) in session.indicators.news(commit.public_states(), commit.made_at()) {
            session.publish(&topic, state, true)?;
        }
        Ok(())
    }

    fn subscribe(&mut self, session: &mut Session) -> Result<(), Lost> {
        let mut wanted: Vec<_> = self.tracker.topics().cloned().collect();
        if self.cab_units {
            for site in &self.commits.borrow().railway().sites {
                wanted.push(topics::unit(&site.id, "+", topics::IN));
            }
        }
        let filters: Vec<_> =
            wanted.into_iter().map(|topic| SubscribeFilter::new(topic, QoS::AtLeastOnce)).collect();
        for some in filters.chunks(TOPICS_A_REQUEST) {
            session.client.try_subscribe_many(some.to_vec()).map_err(|_| stalled())?;
        }
        self.tracker.connected(Instant::now());
        session.publish(topics::STATUS, "online", true)
    }

    async fn message(&mut self, session: &mut Session, message: &Publish) {
        let Some((site, unit)) = topics::parse_unit(&message.topic, topics::IN) else {
            let changes = self.tracker.message(
                &message.topic,
                &message.payload,
                message.retain,
                Instant::now(),
            );
            self.pass_on(changes).await;
            return;
        };
        // An empty message only clears a retained one.
        if !self.cab_units || message.retain || message.payload.is_empty() {
            return;
        }
        if self.is_listed(unit) {
            session.unit_sites.insert(unit.to_owned(), site.to_owned());
        }
        let text = String::from_utf8_lossy(
            message.payload.get(..MAX_PAYLOAD_BYTES).unwrap_or(&message.payload),
        );
        // The broker has its acknowledgement already, so a crash before the commit loses this text,
        // and a bridge may repeat one. Nothing in it tells a repeat from the same words sent anew.
        let incoming = Incoming {
            sent_at: None,
            fingerprint: None,
            content: Content::Text { from: unit.to_owned(), text: text.into_owned() },
        };
        self.report(LinkEvent::Received { incoming, stored: oneshot::channel().0 }).await;
    }

    fn is_listed(&self, unit: &str) -> bool {
        let commit = self.commits.borrow();
        commit.railway().people.iter().any(|person| person.cab.as_deref() == Some(unit))
    }

    /// The address is a unit's usual site and its id.
    async fn send(&self, session: &mut Session, text: Outgoing) -> Result<(), Lost> {
        let Outgoing { id, to, text } = text;
        let Some(parts) = parts::split(text.as_bytes(), MAX_REPLY_BYTES) else {
            let cause = "the text is too long".into();
            self.report(LinkEvent::NotSent { id, cause, fault: Fault::Lasting }).await;
            return Ok(());
        };
        let (site, unit) = to.split_once('/').unwrap_or_default();
        let site = session.unit_sites.get(unit).map_or(site, String::as_str);
        let topic = topics::unit(site, unit, topics::OUT);
        session.sending = Some((id, session.published + parts.len() as u64));
        for part in parts {
            session.publish(&topic, part, false)?;
        }
        Ok(())
    }
}

impl Session {
    fn publish(
        &mut self,
        topic: &str,
        payload: impl Into<Vec<u8>>,
        retain: bool,
    ) -> Result<(), Lost> {
        self.published += 1;
        self.client.try_publish(topic, QoS::AtLeastOnce, retain, payload).map_err(|_| stalled())
    }
}

fn stalled() -> Lost {
    "takes no more messages. Check the broker".into()
}

async fn pump(mut events: EventLoop, packets: mpsc::Sender<Packet>) -> Lost {
    let mut network = NetworkOptions::new();
    network.set_tcp_nodelay(true);
    events.set_network_options(network);
    loop {
        match events.poll().await {
            // If nobody attends any more, this future is dropped next.
            Ok(Event::Incoming(packet)) => drop(packets.send(packet).await),
            Ok(Event::Outgoing(_)) => {}
            Err(ConnectionError::ConnectionRefused(
                ConnectReturnCode::BadUserNamePassword | ConnectReturnCode::NotAuthorized,
            )) => {
                return "refused the login. Check `username` and `password`".into();
            }
            Err(error @ ConnectionError::Tls(_)) => {
                return format!("failed in {error}. Check `ca_file` and the host's name");
            }
            Err(error) => return format!("is not connected ({error}). Check that the broker runs"),
        }
    }
}
