//! Tells the rules when a link goes up or down, and how its self-test ends.

use super::carry_out;
use super::ledger::Ledger;
use super::outbox::Outbox;
use crate::language::plain;
use crate::links::port::Health;
use crate::rules::Trouble;

pub fn reported(ledger: &mut Ledger, outbox: &mut Outbox, name: &str, health: Health) {
    let Some(link) = outbox.link_mut(name) else { return };
    let before = link.replace_health(health.clone());
    if before.is_some_and(|before| before.up == health.up) {
        return;
    }
    let (link, detail) = (name.to_owned(), plain(health.detail.trim_end_matches('.')));
    if health.up {
        tracing::info!(link, "up: {detail}");
        carry_out::trouble(ledger, outbox, Trouble::LinkUp { link });
    } else {
        tracing::warn!(link, "down: {detail}");
        carry_out::trouble(ledger, outbox, Trouble::LinkDown { link, detail });
    }
}

pub fn self_test_came(ledger: &mut Ledger, outbox: &mut Outbox, name: &str, text: &str) {
    let Some(link) = outbox.link_mut(name) else { return };
    let Some(test) = link.self_test_mut() else { return };
    if test.passes_with(text, ledger.now().steady) {
        let link = name.to_owned();
        tracing::info!(link, "the self-test passed");
        carry_out::trouble(ledger, outbox, Trouble::SelfTest { link, passed: true });
    }
}

pub fn expire_self_tests(ledger: &mut Ledger, outbox: &mut Outbox) {
    let mut failed = Vec::new();
    for link in outbox.links_mut() {
        if let Some(test) = link.self_test_mut()
            && test.fails_at(ledger.now().steady)
        {
            failed.push(link.name.clone());
        }
    }
    for link in failed {
        tracing::warn!(link, "the self-test failed");
        carry_out::trouble(ledger, outbox, Trouble::SelfTest { link, passed: false });
    }
}
