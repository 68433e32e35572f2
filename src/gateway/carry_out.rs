//! The inputs that nobody said: timers, sensors and the gateway's own troubles.

use super::ledger::Ledger;
use super::outbox::Outbox;
use super::routing;
use crate::rules::{Input, Trouble};

/// Has the rules decide, stages the events, and routes the notices.
pub fn input(ledger: &mut Ledger, outbox: &mut Outbox, input: Input) {
    let outcome = ledger.decide(input);
    for notice in ledger.adopt(outcome) {
        routing::route(ledger, outbox, &notice, None);
    }
}

pub fn trouble(ledger: &mut Ledger, outbox: &mut Outbox, trouble: Trouble) {
    input(ledger, outbox, Input::Trouble(trouble));
}
