//! Whether a report is about a level crossing's warning device. A crossing's name may be only where
//! something else has happened, and the gateway must not put a failure into anyone's mouth.

use crate::input::key;
use crate::language::atom::{self, Atom};
use crate::vocabulary::{self, WordList};

/// Tells whether the words of a `REPORT`, which name these crossings, say that a device has failed.
pub fn tells_of_fault(text: &str, crossings: &[String]) -> bool {
    let known = &vocabulary::words().fault;
    let words = atom::words(text);
    let has_fault = has_one_of(&known.faults, &words) || known.out_of_order.occur_in(text);
    if !has_fault || denies_fault(&words) {
        return false;
    }
    has_one_of(&known.devices, &words) || says_only_that_they_failed(crossings, &words)
}

/// Tells whether the words after `FAILED` are about a vehicle, and about no device.
pub fn is_of_a_vehicle(text: &str) -> bool {
    let known = &vocabulary::words().fault;
    let words = atom::words(text);
    has_one_of(&known.vehicles, &words) && !has_one_of(&known.devices, &words)
}

/// Tells whether nothing but these crossings' names follows the text's first word.
pub fn has_only_names(crossings: &[String], text: &str) -> bool {
    let names: Vec<_> = crossings.iter().flat_map(|name| atom::words(name)).collect();
    atom::words(text).iter().skip(1).all(|word| names.iter().any(|name| name.key == word.key))
}

fn denies_fault(words: &[Atom]) -> bool {
    let known = &vocabulary::words().fault;
    words.windows(2).any(|pair| match pair {
        [first, second] => known.denials.has(&first.key) && known.faults.has(&second.key),
        _ => false,
    })
}

/// Tells whether there are no words besides the crossings' names and that they have failed.
fn says_only_that_they_failed(crossings: &[String], words: &[Atom]) -> bool {
    let known = &vocabulary::words().fault;
    let names = key(&crossings.concat());
    let is_name = |word: &str| {
        names.contains(word) || crossings.iter().any(|name| word.starts_with(&key(name)))
    };
    let mut keys = words.iter().map(|word| word.key.as_str());
    keys.all(|word| is_name(word) || known.joiners.has(word) || known.faults.has(word))
}

fn has_one_of(list: &WordList, words: &[Atom]) -> bool {
    words.iter().any(|word| list.has(&word.key))
}
