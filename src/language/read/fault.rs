//! Whether a report is about a level crossing's warning device. A crossing's name may be only where
//! something else has happened, and the gateway must not put a failure into anyone's mouth.

use super::atom::atoms;
use super::tone::is_among;
use crate::input::key;

const FAULTS: &str = "FAIL* FAULT* BROKE* DARK DEFECT* VIKA* VIALL* RIKK* PIME* RIKE RIKKIS KATKI";
const OUT_OF_ORDER: [&str; 4] = ["NOTWORK", "OUTOFORDER", "EITOIMI", "EITOOTA"];
const DEVICES: &str = "CROSSING* LIGHT* LAMP* BARRIER* BELL* GATE* DARK WARNING TASORIST* VALO* PUOMI* \
    VAROITUS* PIME* ULESOI* RISTUMIS* TULED TULI FOOR* TOKKEPU* SIGNAL*";
const VEHICLES: &str =
    "LOCO* ENGINE* TRAIN BRAKE* WAGON* VETURI* MOOTTORI* JUNA* JARRU* VEDUR* MOOTOR* RONG* PIDUR*";
const JOINERS: &str =
    "AND AT IS HAS HAVE THE NOT WORKING OUT OF ORDER CROSSING JA ON EI TOIMI TOOTA";

/// For the words of a `REPORT` that name these crossings.
pub fn tells_of_fault(text: &str, crossings: &[String]) -> bool {
    let words = words_of(text);
    let is_fault = |word: &String| is_among(FAULTS, word);
    let is_denied = words.windows(2).any(|pair| matches!(pair, [denial, word] if is_among("NO NOT EI OLE POLE", denial) && is_fault(word)));
    let has_fault =
        words.iter().any(is_fault) || OUT_OF_ORDER.iter().any(|words| key(text).contains(words));
    let is_of_device =
        words.iter().any(|word| is_among(DEVICES, word)) || !says_more_than(crossings, text);
    has_fault && !is_denied && is_of_device
}

/// For the words after `FAILED`.
pub fn is_of_a_vehicle(text: &str) -> bool {
    let words = words_of(text);
    words.iter().any(|word| is_among(VEHICLES, word))
        && !words.iter().any(|word| is_among(DEVICES, word))
}

/// Whether nothing but these crossings' names follows its first word.
pub fn has_only_names(crossings: &[String], text: &str) -> bool {
    let names: Vec<_> = crossings.iter().flat_map(|name| words_of(name)).collect();
    words_of(text).iter().skip(1).all(|word| names.contains(word))
}

/// Whether it has words besides the crossings' names and that they have failed.
fn says_more_than(crossings: &[String], text: &str) -> bool {
    let names = key(&crossings.concat());
    let is_name = |word: &String| {
        names.contains(word) || crossings.iter().any(|name| word.starts_with(&key(name)))
    };
    words_of(text)
        .iter()
        .any(|word| !is_name(word) && !is_among(JOINERS, word) && !is_among(FAULTS, word))
}

fn words_of(text: &str) -> Vec<String> {
    atoms(text).into_iter().filter(|atom| !atom.is_symbol()).map(|atom| atom.key).collect()
}
