//! The crews' phones, at the far end of a simulated modem.

use std::collections::VecDeque;
use std::sync::Arc;

use tokio::sync::watch;

use super::modem::SimModem;
use super::script::Answers;
use crate::site::{People, Railway};
use crate::tui::{Demo, PhoneText, Playground};

const TEXTS_KEPT: usize = 500;

#[derive(Clone)]
pub struct Phones {
    modem: Arc<SimModem>,
    people: Arc<People>,
    answers: Answers,
    texts: watch::Sender<VecDeque<PhoneText>>,
}

impl Phones {
    pub fn new(modem: SimModem, railway: &Railway) -> Self {
        Self {
            modem: Arc::new(modem),
            people: Arc::new(railway.people.clone()),
            answers: Answers::at(railway),
            texts: watch::Sender::default(),
        }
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
            self.modem.text(&phone.to_string(), text);
        }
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
        let (person, has_code) = (person.to_owned(), self.answers.code_in(&text).is_some());
        self.texts.send_modify(|texts| {
            let number = texts.back().map_or(1, |last| last.number + 1);
            texts.push_back(PhoneText { number, person, from_gateway, has_code, text });
            if texts.len() > TEXTS_KEPT {
                texts.pop_front();
            }
        });
    }
}
