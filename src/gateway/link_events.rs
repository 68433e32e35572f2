//! What links report: their health, and the fate of each text.

use super::core::Core;
use super::outbox::Setback;
use super::self_test::{self, SelfTest};
use crate::journal::Delivery;
use crate::language::plain;
use crate::links::port::{Content, Fault, Health, LinkEvent};
use crate::rules::Trouble;

impl Core {
    pub fn link_event(&mut self, link: &str, event: LinkEvent) {
        match event {
            LinkEvent::Received { incoming, stored } => {
                match &incoming.content {
                    Content::Text { text, .. } if SelfTest::is_one(text) => {
                        self.self_test_came(link, text)
                    }
                    _ => self.receive(link, incoming),
                }
                self.held_back.receipts.push(stored);
            }
            // Only its coming back counts.
            LinkEvent::Sent { id: self_test::ID, .. }
            | LinkEvent::NotSent { id: self_test::ID, .. } => self.outbox.release(link),
            LinkEvent::Sent { id, references } => {
                self.outbox.sent(link, id, references);
                self.settle(id, Delivery::Sent, Some(link), None);
            }
            LinkEvent::NotSent { id, cause, fault } => {
                self.not_sent(link, id, plain(&cause), fault)
            }
            LinkEvent::Report { to, reference, delivered } => {
                self.reported(link, &to, reference, delivered)
            }
            LinkEvent::Health(health) => self.health(link, health),
        }
    }

    fn not_sent(&mut self, link: &str, id: u64, cause: String, fault: Fault) {
        tracing::warn!(link, "message {id} was not sent: {cause}");
        let person = match self.outbox.not_sent(link, id, fault, self.now.steady) {
            Setback::WillRetry => return,
            Setback::KeepsFailing { person } => person,
            Setback::GivenUp { person } => {
                self.settle(id, Delivery::Failed, Some(link), Some(cause.clone()));
                person
            }
        };
        self.trouble(Trouble::Unreachable { person, cause });
    }

    fn reported(&mut self, link: &str, to: &str, reference: u8, delivered: bool) {
        let medium = self.outbox.medium_of(link).unwrap_or_default();
        let Some(person) =
            self.railway.people.behind(medium, to).first().map(|person| person.name.clone())
        else {
            return;
        };
        let Some(id) = self.outbox.reported(link, &person, reference, delivered) else { return };
        self.settle(
            id,
            if delivered { Delivery::Delivered } else { Delivery::Failed },
            Some(link),
            None,
        );
        if !delivered {
            self.trouble(Trouble::Unreachable {
                person,
                cause: "the network could not deliver it".into(),
            });
        }
    }

    fn health(&mut self, name: &str, health: Health) {
        let Some(link) = self.outbox.link(name) else { return };
        let before = link.health.replace(health.clone());
        if before.is_some_and(|before| before.up == health.up) {
            return;
        }
        let (link, detail) = (name.to_owned(), plain(health.detail.trim_end_matches('.')));
        if health.up {
            tracing::info!(link, "up: {detail}");
            self.trouble(Trouble::LinkUp { link });
        } else {
            tracing::warn!(link, "down: {detail}");
            self.trouble(Trouble::LinkDown { link, detail });
        }
    }

    fn self_test_came(&mut self, link: &str, text: &str) {
        let test = self.outbox.link(link).and_then(|link| link.self_test.as_mut());
        if test.is_some_and(|test| test.passes_with(text, self.now.steady)) {
            tracing::info!(link, "the self-test passed");
            self.trouble(Trouble::SelfTest { link: link.to_owned(), passed: true });
        }
    }

    pub fn expire_self_tests(&mut self) {
        let links = self.outbox.links.iter_mut();
        let failed: Vec<_> = links
            .filter_map(|link| {
                link.self_test.as_mut()?.fails_at(self.now.steady).then(|| link.name.clone())
            })
            .collect();
        for link in failed {
            tracing::warn!(link, "the self-test failed");
            self.trouble(Trouble::SelfTest { link, passed: false });
        }
    }
}
