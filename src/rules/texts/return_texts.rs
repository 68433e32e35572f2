//! How a holder is told to give a permit back.

use super::checklist;
use crate::rules::{Arg, Permit, Phrase, say};
use crate::site::Verb;

/// Tells whether a bare `CLEAR` would leave it unknown where the permit's unit is.
pub fn asks_for_place(permit: &Permit) -> bool {
    permit.is_cut_short() || (permit.request.verb == Verb::Take && permit.terms.return_needs_place)
}

/// Gives the ways to give a permit back, in short.
pub fn return_forms(permit: &Permit, code: impl Into<Arg>) -> Phrase {
    let items = checklist::numbers(&permit.terms.return_items);
    // A crew that may have stopped anywhere is given no answer that could be copied as it stands.
    if permit.is_cut_short() {
        return say::back_with_place(code, items);
    }
    match permit.request.verb {
        Verb::Cross => say::back_when_done(code, items),
        Verb::Work => say::back_from_works(code, items),
        Verb::Take if permit.terms.return_needs_place => say::back_from_elsewhere(code, items),
        Verb::Take if permit.request.stays_in_place() => say::back_when_done(code, items),
        Verb::Take => say::back_once_there(code, items),
    }
}

/// Gives the ways to give a permit back in full, with the items to check.
pub fn return_words(permit: &Permit, code: impl Into<Arg>) -> Phrase {
    let items = &permit.terms.return_items;
    let to_check = checklist::numbered(items).map(say::return_items);
    let numbers = checklist::numbers(items);
    if asks_for_place(permit) {
        return say::return_words_with_place(permit.number, to_check, code, numbers);
    }
    let elsewhere = (permit.request.verb == Verb::Take).then(|| say::if_not_at(&permit.request.to));
    say::return_words(permit.number, to_check, code, numbers, elsewhere)
}
