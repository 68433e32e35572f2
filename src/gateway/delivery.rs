//! What becomes of each text in the outbox: it is sent, delivered, given up or withdrawn.

use super::carry_out;
use super::ledger::Ledger;
use super::outbox::{Outbox, Setback};
use crate::journal::Delivery;
use crate::language::plain;
use crate::links::port::Fault;
use crate::rules::Trouble;

pub fn sent(ledger: &mut Ledger, outbox: &mut Outbox, link: &str, id: u64, references: Vec<u8>) {
    outbox.sent(link, id, references);
    ledger.settle(id, Delivery::Sent, Some(link), None);
}

pub fn not_sent(
    ledger: &mut Ledger,
    outbox: &mut Outbox,
    link: &str,
    id: u64,
    cause: &str,
    fault: Fault,
) {
    let cause = plain(cause);
    tracing::warn!(link, "message {id} was not sent: {cause}");
    let person = match outbox.not_sent(link, id, fault, ledger.now().steady) {
        Setback::WillRetry => return,
        Setback::KeepsFailing { person } => person,
        Setback::GivenUp { person } => {
            ledger.settle(id, Delivery::Failed, Some(link), Some(cause.clone()));
            person
        }
    };
    carry_out::trouble(ledger, outbox, Trouble::Unreachable { person, cause });
}

/// Takes the network's last word on one part of a text.
pub fn reported(
    ledger: &mut Ledger,
    outbox: &mut Outbox,
    link: &str,
    address: &str,
    reference: u8,
    delivered: bool,
) {
    let medium = outbox.medium_of(link).unwrap_or_default();
    let people = ledger.railway().people.behind(medium, address);
    let Some(person) = people.first().map(|person| person.name.clone()) else { return };
    let Some(id) = outbox.reported(link, &person, reference, delivered) else { return };
    if delivered {
        ledger.settle(id, Delivery::Delivered, Some(link), None);
        return;
    }
    ledger.settle(id, Delivery::Failed, Some(link), None);
    let cause = "the network could not deliver it".to_owned();
    carry_out::trouble(ledger, outbox, Trouble::Unreachable { person, cause });
}

/// Takes out the texts that are no longer true, or have waited too long.
pub fn weed(ledger: &mut Ledger, outbox: &mut Outbox) {
    for text in outbox.take_untrue(ledger.state()) {
        ledger.settle(text.id, Delivery::Dropped, None, None);
    }
    for text in outbox.take_hopeless(&ledger.railway().people, ledger.now().steady) {
        let cause = "no link could reach this person".to_owned();
        ledger.settle(text.id, Delivery::Failed, None, Some(cause.clone()));
        carry_out::trouble(ledger, outbox, Trouble::Unreachable { person: text.to, cause });
    }
}
