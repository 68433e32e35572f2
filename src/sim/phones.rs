//! The crews' phones, at the far end of a simulated modem.

use std::collections::VecDeque;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use tokio::sync::watch;

use super::modem::SimModem;
use super::script::code_in;
use crate::gateway::Clock;
use crate::site::People;
use crate::tui::{Demo, PhoneText, Playground};

const TEXTS_KEPT: usize = 500;

#[derive(Clone)]
pub struct Phones {
    modem: Arc<SimModem>,
    people: Arc<People>,
    clock: Clock,
    last_stamp: watch::Sender<Timestamp>,
    texts: watch::Sender<VecDeque<PhoneText>>,
}

impl Phones {
    pub fn new(modem: SimModem, people: People, clock: Clock) -> Self {
        let (last_stamp, texts) = Default::default();
        Self { modem: Arc::new(modem), people: Arc::new(people), clock, last_stamp, texts }
    }

    /// The phones as the dashboard takes them. Its hints begin with `first_request`.
    pub fn for_dashboard(&self, first_request: (String, String)) -> Demo {
        let phones = self.clone();
        Demo {
            playground: Playground::new(self.owners(), first_request),
            texts: self.texts(),
            send: Box::new(move |name, text| phones.send(name, text)),
        }
    }

    fn owners(&self) -> impl Iterator<Item = &str> {
        self.people.iter().filter(|person| person.phone.is_some()).map(|person| &*person.name)
    }

    pub fn texts(&self) -> watch::Receiver<VecDeque<PhoneText>> {
        self.texts.subscribe()
    }

    /// Does nothing for someone who has no phone.
    pub fn send(&self, name: &str, text: &str) {
        if let Some((person, phone)) =
            self.people.named(name).and_then(|p| Some((p, p.phone.as_ref()?)))
        {
            self.keep(&person.name, false, text.to_owned());
            self.modem.late_text(&phone.to_string(), text, self.next_stamp());
        }
    }

    /// The network keeps the demo's time, or a stop would seem older than its permit. No two stamps
    /// are equal, or two like texts would count as one.
    fn next_stamp(&self) -> Timestamp {
        self.last_stamp.send_modify(|last| {
            let next = last.checked_add(SignedDuration::from_secs(1)).unwrap_or(*last);
            *last = next.max(self.clock.wall());
        });
        *self.last_stamp.borrow()
    }

    /// Hands each text that the gateway sends to its phone, for ever.
    pub async fn receive(self) {
        loop {
            let sent = self.modem.next_sent().await;
            if let Some(person) = self.people.with_phone(&sent.to) {
                self.keep(&person.name, true, sent.text);
            }
        }
    }

    fn keep(&self, person: &str, from_gateway: bool, text: String) {
        let (person, has_code) = (person.to_owned(), code_in(&text).is_some());
        self.texts.send_modify(|texts| {
            let number = texts.back().map_or(1, |last| last.number + 1);
            texts.push_back(PhoneText { number, person, from_gateway, has_code, text });
            if texts.len() > TEXTS_KEPT {
                texts.pop_front();
            }
        });
    }
}
