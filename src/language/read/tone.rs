//! Whether a text sounds like trouble, in any language and whatever its form.

use super::atom::{Atom, atoms};
use crate::input::key;
use crate::rules::CUT;
use crate::site::Railway;

// Each list holds keys. A word that ends in `*` may go on.

/// Any of these makes a text a danger.
const DISTRESS: &str = "SOS MAYDAY EMERGENCY DANGER DERAIL* DERIAL* COLLISION* COLLID* CRASH CRASHED ACCIDENT \
    FIRE INJUR* AMBULANCE RUNAWAY EXPLOSION KILLED UNCONSCIOUS \
    HATA HATAA HATATILA HATATILANNE HATAJARRU* APUA VAARA SUISTU* TORMA* YHTEENTORM* ONNETTOMUU* KOLARI* \
    TULIPALO* TULESSA LOUKKAANTU* AMBULANSSI* TAJUTON SYDANKOHTAU* TAPATURM* KISKONKATKE* METSAPALO* \
    APPI HADA HADAOLUKORD HADAOHT OHT OHTU ONNETUS* AVARII* KOKKUPOR* TULEKAHJU* POLENG* ROOBASTELT \
    ROOBASTEST VIGASTA* KIIRABI* TEADVUSETU* ROOPAMUR*";
/// So does a word of the first list with one of the second, anywhere in the text.
const DISTRESS_PAIRS: [(&str, &str); 7] = [
    (
        "RAIL RAILS KISKO* ROOBAS ROOPA*",
        "BROKE* CRACK* BUCKL* GONE POIKKI RIKKI KATKE* MURTU* KATKI MURD* PURUNE*",
    ),
    ("WAGON* TRAIN LOCO COACH*", "AWAY"),
    ("CANNOT CANT", "STOP BRAKE"),
    ("WASHED", "OUT AWAY"),
    ("HIT STRUCK UNDER", "CAR LORRY TRUCK PERSON MAN WOMAN CHILD SOMEONE SOMEBODY PEDESTRIAN"),
    ("JAI", "ALLE ALLA"),
    ("SAI", "VIGA"),
];
/// Any of these brings a text before a controller.
const ALARMING: &str = "HELP STOP STOPPED STOPPING BLOCK* FAIL* BROKE* BREAKDOWN STUCK STALL* OBSTRUCT* HURT \
    SMOK* HIT STRUCK URGENT* DANGEROUS BRAKE* FLOOD* WASHOUT LANDSLIDE FALLEN TREE OVERRAN OVERRUN \
    LYING ROLLING SINKHOLE* IMPASSABLE CHILD* RAITEELLA KISKOILLA ROOBASTEL VEERE* \
    LEAK* GAS CRACK* DANG* CANNOT TROUBLE PROBLEM* BUCKL* COLLAPS* LANDSLIP \
    TULV* SORTU* MAANVYORY* MAALIH* ULEUJUT* POIKKI TUKO* VUOT* KAASU* KARAN* MURD* LEKI* LEKE GAAS* \
    PYSAH* SEIS* ESTE* VIKA* VIAL* RIKK* JUMI* SAVU* JARRU* KAATU* PUU VAARALLI* \
    PEATU* TAKIST* RIKE KATKI KINNI SUITS* PIDUR* ABI OHTLIK*";
/// Just before a distress word, these say that there is none.
const DENIALS: &str = "NO NOT NON NOBODY NONE WITHOUT EI EIKA ILMAN POLE MITTE";
/// They may stand between the denial and the word.
const FILLERS: &str = "A AN THE ANY REAL ONE IS WAS OLE MITAAN MINGIT KUKAAN KEEGI";
/// After a distress word, at the end of its clause.
const LATE_DENIALS: [&[&str]; 3] = [&["EI", "OLE"], &["POLE"], &["OVER"]];
/// Beside "fire", these show that it is a steam engine's, or that there is none.
const TAME_FIRES: &str = "LIT LIGHT LIGHTING DROP* EXTINGUISHER* BUCKET* DRILL IRONS BOX BEATER*";
/// An auto-reply says what to do "in case of emergency".
const CONDITIONS: &str = "IF CASE";
pub const SOS: char = '🆘';

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tone {
    Plain,
    /// A controller must see it.
    Alarming,
    Distress,
}

pub fn tone(railway: &Railway, text: &str) -> Tone {
    let words: Vec<_> = atoms(text).into_iter().filter(|atom| !atom.is_symbol()).collect();
    let mut tone = Tone::Plain;
    for (at, word) in words.iter().enumerate() {
        let is_distress = is_among(DISTRESS, &word.key);
        if (!is_distress && !is_among(ALARMING, &word.key)) || is_a_name(railway, text, &word.key) {
            continue;
        }
        if is_distress && !is_denied(text, &words, at) {
            return Tone::Distress;
        }
        tone = Tone::Alarming;
    }
    let has = |list: &str| {
        words
            .iter()
            .enumerate()
            .any(|(at, word)| is_among(list, &word.key) && !is_denied(text, &words, at))
    };
    if DISTRESS_PAIRS.iter().any(|(one, other)| has(one) && has(other)) {
        return Tone::Distress;
    }
    // The number to ring for help. Beside other words it may be a train's.
    if text == "112" || text.contains(SOS) {
        return Tone::Distress;
    }
    // Spelt out, as "S.O.S." is.
    if words.windows(3).any(|run| run.iter().map(|word| word.key.as_str()).eq(["S", "O", "S"])) {
        return Tone::Distress;
    }
    tone
}

pub(super) fn is_among(list: &str, word: &str) -> bool {
    // Every word of every text comes this way, and few entries begin as it does.
    let Some(initial) = word.chars().next().filter(|c| c.is_alphabetic()) else { return false };
    let starts = list.match_indices(initial).filter_map(|(at, _)| list.split_at_checked(at));
    let entries = starts.filter(|(before, _)| before.is_empty() || before.ends_with(' '));
    entries
        .filter_map(|(_, rest)| rest.split(' ').next())
        .any(|entry| entry.strip_suffix('*').map_or(word == entry, |stem| word.starts_with(stem)))
}

/// A long text is cut short. If the words that tell of trouble come late, its middle goes instead.
pub fn near_trouble(railway: &Railway, text: &str, most_chars: usize) -> String {
    /// No link carries more.
    const MAX_SEARCHED: usize = 16_000;
    let chars: Vec<_> = text.chars().take(MAX_SEARCHED).collect();
    if chars.len() <= most_chars {
        return text.to_owned();
    }
    let piece =
        |start: usize, length: usize| chars.iter().skip(start).take(length).collect::<String>();
    let half = (most_chars - CUT.len() - 2) / 2;
    // Half of a figure is another figure, so pieces begin and end with whole words.
    let whole_words = |start: usize| {
        let mut words = piece(start, half);
        if start + half < chars.len() {
            words.truncate(words.rfind(' ').unwrap_or(words.len()));
        }
        match words.split_once(' ').filter(|_| start > 0) {
            Some((_, rest)) => rest.to_owned(),
            None => words,
        }
    };
    let starts = (half..chars.len()).step_by(half / 2);
    let worst = starts.map(whole_words).max_by_key(|it| tone(railway, it));
    match worst.filter(|worst| tone(railway, worst) > tone(railway, &piece(0, 2 * half))) {
        Some(worst) => format!("{} {CUT} {worst}", whole_words(0)),
        None => text.to_owned(),
    }
}

/// A text that names the halt "Fire Hill" in full tells of no fire.
fn is_a_name(railway: &Railway, text: &str, word: &str) -> bool {
    let text = key(text);
    let mut names =
        railway.sites.iter().flat_map(|site| site.spellings()).map(|(name, _)| key(name));
    names.any(|name| {
        name != word
            && name.contains(word)
            && text.matches(&name).count() == text.matches(word).count()
    })
}

/// Erring toward no costs a needless stop, so a denial counts only right beside the word.
fn is_denied(text: &str, words: &[Atom], at: usize) -> bool {
    let parts_clause = |pair: &[Atom]| match pair {
        [one, next] => {
            text.get(one.span.end..next.span.start).is_some_and(|gap| gap != " " && gap != "-")
        }
        _ => false,
    };
    let breaks: Vec<_> = words.windows(2).map(parts_clause).collect();
    let start = breaks.iter().take(at).rposition(|&parts| parts).map_or(0, |gap| gap + 1);
    let end =
        breaks.iter().skip(at).position(|&parts| parts).map_or(words.len(), |gap| at + gap + 1);
    let keys = |from: usize, to: usize| -> Vec<&str> {
        words.iter().take(to).skip(from).map(|word| word.key.as_str()).collect()
    };
    let (before, after) = (keys(start, at), keys(at + 1, end));

    let nearest = before.iter().rev().find(|word| !is_among(FILLERS, word));
    let next = after.iter().find(|word| !is_among(FILLERS, word));
    let is_tame = |word: Option<&&str>| word.is_some_and(|word| is_among(TAME_FIRES, word));
    match keys(at, at + 1).as_slice() {
        ["ACCIDENT"] if nearest == Some(&"BY") => return true,
        ["EMERGENCY"] if before.iter().any(|word| is_among(CONDITIONS, word)) => return true,
        ["EMERGENCY"] if nearest == Some(&"IN") && next.is_some() => return true,
        ["FIRE"] if is_tame(nearest) || is_tame(next) => return true,
        _ => {}
    }
    nearest.is_some_and(|word| is_among(DENIALS, word)) || LATE_DENIALS.contains(&after.as_slice())
}
