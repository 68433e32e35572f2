//! Retained messages, in a bounded amount of memory.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use async_trait::async_trait;
use rmqtt::retain::RetainStorage;
use rmqtt::types::{Retain, TopicFilter, TopicName};
use tokio::sync::Mutex;

use super::{GATEWAY, filter};

const MAX_BYTES: usize = 64 << 20;
/// The rest is the gateway's, so that units cannot crowd out the state that indicators follow.
const MAX_BYTES_FOR_UNITS: usize = 48 << 20;
/// This is charged for every message, which bounds their number too.
const OVERHEAD_BYTES: usize = 1024;
const WARNINGS_APART: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Retained(Mutex<Store>);

#[derive(Default)]
struct Store {
    messages: BTreeMap<TopicName, Retain>,
    bytes: usize,
    warned: Option<Instant>,
}

fn cost(message: &Retain) -> usize {
    OVERHEAD_BYTES + message.publish.topic.len() + message.publish.payload.len()
}

#[async_trait]
impl RetainStorage for Retained {
    fn enable(&self) -> bool {
        true
    }

    async fn set(
        &self,
        topic: &TopicName,
        mut message: Retain,
        _: Option<Duration>,
    ) -> rmqtt::Result<()> {
        // The properties of MQTT 5 can fill a packet, and would escape the count.
        message.publish.properties = None;
        let mut store = self.0.lock().await;
        // The old message goes even if the new one has no room: none is safer than a stale one.
        if let Some(old) = store.messages.remove(topic) {
            store.bytes -= cost(&old);
        }
        if message.publish.payload.is_empty() {
            return Ok(());
        }
        let is_gateway = message.from.id.username.as_deref() == Some(GATEWAY);
        let limit = if is_gateway { MAX_BYTES } else { MAX_BYTES_FOR_UNITS };
        let bytes = store.bytes + cost(&message);
        if bytes <= limit {
            store.bytes = bytes;
            store.messages.insert(topic.clone(), message);
        } else if store.warned.is_none_or(|at| at.elapsed() >= WARNINGS_APART) {
            store.warned = Some(Instant::now());
            tracing::warn!(
                "the broker has no room to retain {topic:?}. Have the units retain fewer topics"
            );
        }
        Ok(())
    }

    async fn get(&self, wanted: &TopicFilter) -> rmqtt::Result<Vec<(TopicName, Retain)>> {
        let store = self.0.lock().await;
        let matches = store.messages.iter().filter(|(topic, _)| filter::covers(wanted, topic));
        Ok(matches.map(|(topic, message)| (topic.clone(), message.clone())).collect())
    }

    async fn count(&self) -> isize {
        self.0.lock().await.messages.len().cast_signed()
    }

    async fn max(&self) -> isize {
        (MAX_BYTES / OVERHEAD_BYTES).cast_signed()
    }
}
