//! The gateway's end of one link: its health, and the one text that it is sending.

use tokio::sync::mpsc;

use super::self_test::SelfTest;
use super::view::LinkStatus;
use crate::language::plain;
use crate::links::port::{Health, Outgoing};
use crate::rules::Steady;
use crate::site::{Medium, PersonId};

#[derive(Debug)]
pub struct Link {
    pub name: String,
    pub medium: Medium,
    /// This is `None` until the link has reported.
    health: Option<Health>,
    self_test: Option<SelfTest>,
    outgoing: mpsc::Sender<Outgoing>,
    /// The text that it is sending, and to whom.
    sending: Option<(u64, PersonId)>,
}

impl Link {
    /// Gives the link, and the end that its driver reads.
    pub fn new(
        name: &str,
        medium: Medium,
        self_test: Option<SelfTest>,
    ) -> (Self, mpsc::Receiver<Outgoing>) {
        let (outgoing, receiver) = mpsc::channel(1);
        let name = name.to_owned();
        (Self { name, medium, health: None, self_test, outgoing, sending: None }, receiver)
    }

    pub fn is_up(&self) -> bool {
        self.health.as_ref().is_some_and(|health| health.up)
    }

    /// A link works if it is up and has not failed its self-test.
    pub fn works(&self) -> bool {
        self.is_up() && !self.has_failed_self_test()
    }

    fn has_failed_self_test(&self) -> bool {
        self.self_test.as_ref().is_some_and(SelfTest::has_failed)
    }

    pub fn is_idle(&self) -> bool {
        self.sending.is_none()
    }

    pub fn is_sending(&self, id: u64) -> bool {
        self.sending.as_ref().is_some_and(|(own, _)| *own == id)
    }

    pub fn is_sending_to(&self, person: &PersonId) -> bool {
        self.sending.as_ref().is_some_and(|(_, to)| to == person)
    }

    pub fn hand_over(&mut self, text: Outgoing, person: &PersonId) {
        let id = text.id;
        if self.outgoing.try_send(text).is_ok() {
            self.sending = Some((id, person.to_owned()));
        }
    }

    pub fn release(&mut self) {
        self.sending = None;
    }

    /// Notes a report, and gives back the one before it.
    pub fn replace_health(&mut self, health: Health) -> Option<Health> {
        self.health.replace(health)
    }

    pub fn self_test_mut(&mut self) -> Option<&mut SelfTest> {
        self.self_test.as_mut()
    }

    pub fn self_test_deadline(&self) -> Option<Steady> {
        self.self_test.as_ref().map(SelfTest::next_deadline)
    }

    pub fn begin_self_test_if_due(&mut self, now: Steady) {
        if !self.is_up() || !self.is_idle() {
            return;
        }
        if let Some(test) = &mut self.self_test
            && let Some(text) = test.begin_if_due(now)
        {
            self.hand_over(text, &PersonId::default());
        }
    }

    pub fn status(&self) -> LinkStatus {
        let (mut detail, signal_dbm) = match &self.health {
            Some(health) => (plain(&health.detail), health.signal_dbm),
            None => ("starting".to_owned(), None),
        };
        if self.has_failed_self_test() {
            detail.push_str("; SELF-TEST FAILED");
        }
        LinkStatus { name: self.name.clone(), up: self.is_up(), detail, signal_dbm }
    }
}
