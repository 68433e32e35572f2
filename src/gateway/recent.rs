//! The latest messages, for terminals. They follow from the journal, so a restart keeps them.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::view::Message;
use crate::journal::{Entry, Record};
use crate::rules::Steady;
use crate::site::PersonId;

const MESSAGES_KEPT: usize = 200;

#[derive(Debug, Clone, Default)]
pub struct Recent {
    pub messages: VecDeque<Arc<Message>>,
    /// The link that each person last spoke on, and when.
    pub last_heard: HashMap<PersonId, (String, Steady)>,
}

impl Recent {
    /// How many of the journal's last entries to observe at the start.
    pub const ENTRIES_NEEDED: u64 = 2_000;

    pub fn texts_to<'r>(&'r self, person: &'r str) -> impl Iterator<Item = &'r str> {
        let sent = self.messages.iter().filter(|message| message.delivery.is_some());
        sent.filter(move |message| message.person == person).map(|message| message.text.as_str())
    }

    pub fn observe(&mut self, entry: &Entry) {
        let message = |person: &PersonId, text: &String, delivery| {
            let (person, text) = (person.to_string(), text.clone());
            Arc::new(Message { id: entry.seq, at: entry.now.at, person, text, delivery })
        };
        match &entry.record {
            Record::Received { link, from, text, .. } => {
                self.last_heard.insert(from.clone(), (link.clone(), entry.now.steady));
                self.messages.push_back(message(from, text, None));
            }
            Record::Message { to, text, delivery } => {
                self.messages.push_back(message(to, text, Some(*delivery)))
            }
            Record::Delivery { message, delivery, .. } => {
                if let Some(known) =
                    self.messages.iter_mut().rev().find(|known| known.id == *message)
                {
                    Arc::make_mut(known).delivery = Some(*delivery);
                }
            }
            _ => {}
        }
        if self.messages.len() > MESSAGES_KEPT {
            self.messages.pop_front();
        }
    }
}
