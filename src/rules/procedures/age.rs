//! Texts that were long on their way. A network's clock can be wrong, so age never drops one.

use jiff::{SignedDuration, Timestamp};

use crate::rules::decision::Decision;
use crate::rules::{Permit, Phrase, Sender, say};

/// A network's clock can be an hour out, and the gateway's some minutes.
const CLOCKS_MAY_DIFFER_BY: SignedDuration = SignedDuration::from_mins(90);
/// A network may round its time stamps by this much.
const STAMP_ROUNDING: SignedDuration = SignedDuration::from_secs(5);

pub fn is_long_before(stamp: Timestamp, then: Timestamp) -> bool {
    then.duration_since(stamp) > CLOCKS_MAY_DIFFER_BY
}

/// This allows for the stamp's rounding but not for a wrong clock, so it is only for where doubt is
/// the safe side.
pub fn was_sent_before(sender: Sender, then: Timestamp) -> bool {
    sender.sent_at.is_some_and(|sent| then.duration_since(sent) > STAMP_ROUNDING)
}

/// Tells whether the text was sent before this permit began, and so cannot be about it.
pub fn is_older_than(sender: Sender, permit: &Permit) -> bool {
    let began = permit.in_force_since.unwrap_or(permit.since.at);
    sender.sent_at.is_some_and(|sent| is_long_before(sent, began))
}

/// Gives news as the controller gets it: with its age, if it is old.
pub fn with_age(decision: &Decision, sender: Sender, news: Phrase) -> Phrase {
    let Some(sent) = sender.sent_at else { return news };
    if !is_long_before(sent, decision.now.at) {
        return news;
    }
    let nearest_hours = (decision.now.at.duration_since(sent).as_mins() + 30) / 60;
    say::aged(news, nearest_hours.unsigned_abs(), decision.site.day_and_clock(sent))
}
