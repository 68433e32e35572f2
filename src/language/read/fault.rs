//! Whether a report is about a level crossing's warning device. A crossing's name may be only where
//! something else has happened, and the gateway must not put a failure into anyone's mouth.

use crate::input::keys;
use crate::language::atom::{self, Atom};
use crate::vocabulary::{FaultWords, WordList};

/// Tells whether the words of a `REPORT`, which name these crossings, say that a device has failed.
pub fn tells_of_fault(known: &FaultWords, text: &str, crossings: &[String]) -> bool {
    let words = atom::words(text);
    let has_fault = has_one_of(&known.faults, &words) || known.out_of_order.occur_in(text);
    if !has_fault || denies_fault(known, &words) {
        return false;
    }
    has_one_of(&known.devices, &words) || says_only_that_they_failed(known, crossings, &words)
}

/// Tells whether the words after `FAILED` are about a vehicle, and about no device.
pub fn is_of_a_vehicle(known: &FaultWords, text: &str) -> bool {
    let words = atom::words(text);
    has_one_of(&known.vehicles, &words) && !has_one_of(&known.devices, &words)
}

/// Tells whether nothing but these crossings' names follows the text's first word.
pub fn has_only_names(crossings: &[String], text: &str) -> bool {
    let names: Vec<_> = crossings.iter().flat_map(|name| atom::words(name)).collect();
    atom::words(text).iter().skip(1).all(|word| names.iter().any(|name| name.is_like(word)))
}

fn denies_fault(known: &FaultWords, words: &[Atom]) -> bool {
    words.windows(2).any(|pair| match pair {
        [first, second] => known.denials.has(&first.key) && known.faults.has(&second.key),
        _ => false,
    })
}

/// Tells whether there are no words besides the crossings' names and that they have failed.
fn says_only_that_they_failed(known: &FaultWords, crossings: &[String], words: &[Atom]) -> bool {
    let names: Vec<_> = keys(&crossings.concat()).collect();
    let is_name = |word: &str| {
        names.iter().any(|names| names.contains(word))
            || crossings.iter().flat_map(|name| keys(name)).any(|name| word.starts_with(&name))
    };
    let mut words = words.iter().map(|word| word.key.as_str());
    words.all(|word| is_name(word) || known.joiners.has(word) || known.faults.has(word))
}

fn has_one_of(list: &WordList, words: &[Atom]) -> bool {
    words.iter().any(|word| list.has(&word.key))
}
