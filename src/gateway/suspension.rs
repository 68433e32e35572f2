//! What the gateway does when it cannot trust its record.

use super::carry_out;
use super::ledger::Ledger;
use super::outbox::{Outbox, Queued};
use crate::journal::{Delivery, Doubt};
use crate::language::{Codes, render};
use crate::rules::{Phrase, Trouble, say};
use crate::vocabulary::Language;

/// Suspends every site, and withdraws the waiting texts that may no longer be true.
pub fn suspend(ledger: &mut Ledger, outbox: &mut Outbox, doubt: &Doubt) {
    let why = reason(doubt);
    tracing::error!("every site is suspended. {}", render(&why, Language::En, Codes::Hidden));
    match *doubt {
        Doubt::Restored => {
            let unknown = ledger.downtime();
            carry_out::trouble(ledger, outbox, Trouble::Restored { unknown });
        }
        Doubt::Lost { started, last_permit } => {
            let unknown = ledger.now().at.duration_since(started);
            carry_out::trouble(ledger, outbox, Trouble::Replaced { last_permit });
            carry_out::trouble(ledger, outbox, Trouble::Restored { unknown });
        }
        Doubt::Broken(_) | Doubt::FailedWrite => {}
    }
    // What was lost may have made any text untrue. With nothing lost, only grants are held back.
    let has_lost_entries = doubt.has_lost_entries();
    for text in outbox.take_idle(|text| has_lost_entries || may_grant(text)) {
        ledger.settle(text.id, Delivery::Dropped, None, None);
    }
    if has_lost_entries {
        carry_out::trouble(ledger, outbox, Trouble::RecordLost);
    }
    carry_out::trouble(ledger, outbox, Trouble::Doubt(why));
    // The units go last, since an offer would fall with its unit's record, and must be revoked
    // instead.
    if has_lost_entries {
        carry_out::trouble(ledger, outbox, Trouble::UnitsLost);
    }
    ledger.start_afresh(doubt);
}

fn reason(doubt: &Doubt) -> Phrase {
    match doubt {
        Doubt::Broken(found) => say::journal_broken(found.to_string()),
        Doubt::FailedWrite => say::disk_failed(),
        Doubt::Restored => say::restored(),
        Doubt::Lost { .. } => say::store_lost(),
    }
}

fn may_grant(text: &Queued) -> bool {
    text.valid_while.issued_code.is_some() && !text.urgent
}
