//! The numbered items that a person must check, and then name in their answer.

use crate::rules::{Arg, Phrase, say};
use crate::site::Wording;

/// Lists the items, each with its number. The result is `None` where there are none.
pub fn numbered(items: &[Wording]) -> Option<Phrase> {
    if items.is_empty() {
        return None;
    }
    let each = items.iter().enumerate().map(|(index, item)| say::item(index + 1, item.clone()));
    Some(say::items(Arg::list(each)))
}

/// Lists the numbers alone, as the answer must give them.
pub fn numbers(items: &[Wording]) -> Arg {
    Arg::run(1..=items.len())
}
