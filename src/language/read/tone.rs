//! Whether a text sounds like trouble, in any language and whatever its form.

use super::atom::{Atom, atoms};
use crate::language::catalogue::catalogue;
use crate::language::keyword::Keyword;
use crate::site::{Language, Railway, calendar, key};

// Each list holds keys. A word that ends in `*` may go on.

/// Any of these makes a text a danger.
const DISTRESS: &str = "SOS MAYDAY EMERGENCY DANGER DERAIL* COLLISION* COLLID* CRASH CRASHED ACCIDENT \
    FIRE INJUR* AMBULANCE RUNAWAY EXPLOSION KILLED \
    HATA HATAA HATATILA HATATILANNE HATAJARRU* APUA VAARA SUISTU* TORMA* YHTEENTORM* ONNETTOMUU* KOLARI* \
    TULIPALO* TULESSA LOUKKAANTU* AMBULANSSI* \
    APPI HADA HADAOLUKORD HADAOHT OHT OHTU ONNETUS* AVARII* KOKKUPOR* TULEKAHJU* POLENG* ROOBASTELT \
    ROOBASTEST VIGASTA* KIIRABI*";
/// Any of these brings a text before a controller.
const ALARMING: &str = "HELP STOP STOPPED STOPPING BLOCK* FAIL* BROKE* BREAKDOWN STUCK STALL* OBSTRUCT* HURT \
    SMOK* HIT STRUCK URGENT* DANGEROUS BRAKE* FLOOD* WASHOUT LANDSLIDE FALLEN TREE OVERRAN OVERRUN \
    PYSAH* SEIS* ESTE* VIKA* VIAL* RIKK* JUMI* SAVU* JARRU* KAATU* PUU VAARALLI* \
    PEATU* TAKIST* RIKE KATKI KINNI SUITS* PIDUR* ABI OHTLIK*";
/// Just before a distress word, these say that there is none.
const DENIALS: &str = "NO NOT NON NOBODY NONE WITHOUT BY EI EIKA ILMAN POLE MITTE";
/// They may stand between the denial and the word.
const FILLERS: &str = "A AN ANY REAL ONE IS WAS OLE MITAAN MINGIT KUKAAN KEEGI";
/// After a distress word, at the end of its clause.
const LATE_DENIALS: [&[&str]; 3] = [&["EI", "OLE"], &["POLE"], &["OVER"]];
/// An auto-reply says what to do "in case of emergency".
const CONDITIONS: &str = "IF CASE";
/// What a phone puts around the text that it reacts to.
const REACTIONS: &str = "LIKED LOVED DISLIKED LAUGHED AT EMPHASIZED EMPHASISED QUESTIONED REACTED REMOVED \
    A AN LIKE HEART DISLIKE LAUGH EXCLAMATION QUESTION MARK FROM TO WITH \
    TYKKASI PITI IHASTUI NAUROI KOROSTI KYSEENALAISTI REAGOI VIESTIIN VIESTISTA KOHTEESEEN EI TYKANNYT \
    MEELDIS MEELDIB REAGEERIS SONUMILE";
const QUOTES: [char; 7] = ['"', '“', '”', '„', '«', '»', '‟'];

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
    // Spelt out, as "S.O.S." is.
    if words.windows(3).any(|run| run.iter().map(|word| word.key.as_str()).eq(["S", "O", "S"])) {
        return Tone::Distress;
    }
    tone
}

fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|entry| match entry.strip_suffix('*') {
        Some(stem) => word.starts_with(stem),
        None => word == entry,
    })
}

/// A text that names the halt "Fire Hill" in full tells of no fire.
fn is_a_name(railway: &Railway, text: &str, word: &str) -> bool {
    let text = key(text);
    let mut names =
        railway.sites.iter().flat_map(|site| site.locations()).map(|(name, _)| key(name));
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
    let is_conditional =
        keys(at, at + 1) == ["EMERGENCY"] && before.iter().any(|word| is_among(CONDITIONS, word));
    let is_by_accident = nearest == Some(&"BY");
    if is_by_accident {
        return keys(at, at + 1) == ["ACCIDENT"];
    }
    nearest.is_some_and(|word| is_among(DENIALS, word))
        || LATE_DENIALS.contains(&after.as_slice())
        || is_conditional
}

/// What a phone's reaction says besides the gateway's own text that it quotes: often nothing.
/// `None` for a text that is no such reaction.
pub fn beside_quotation(text: &str) -> Option<String> {
    let (before, rest) = text.split_once(QUOTES)?;
    let (quoted, after) = rest.rsplit_once(QUOTES).unwrap_or((rest, ""));
    if !is_gateways_text(quoted) {
        return None;
    }
    let outside = format!("{} \"…\" {}", before.trim(), after.trim());
    let is_stock =
        atoms(&outside).iter().all(|atom| atom.is_symbol() || is_among(REACTIONS, &atom.key));
    Some(if is_stock { String::new() } else { outside.trim().to_owned() })
}

fn is_gateways_text(quoted: &str) -> bool {
    /// Shorter than this, a piece of a message could be anyone's words.
    const TELLING_LENGTH: usize = 24;
    let mut words = quoted.split_whitespace();
    let (first, second) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    let is_timed =
        second.contains(':') && calendar::time(second.trim_end_matches([',', ':'])).is_some();
    let is_danger = Keyword::find(&key(first)) == Some(Keyword::Danger) && is_timed;
    let permit = first.trim_end_matches(':').strip_prefix('P');
    let is_about_permit =
        permit.is_some_and(|number| number.parse::<u32>().is_ok()) && !second.is_empty();
    let templates =
        [Language::En, Language::Fi, Language::Et].into_iter().flat_map(|l| catalogue(l).values());
    let mut openings = templates
        .filter_map(|template| template.get(..template.floor_char_boundary(TELLING_LENGTH)));
    is_danger
        || is_about_permit
        || openings.any(|opening| {
            opening.len() > TELLING_LENGTH / 2
                && !opening.contains('{')
                && quoted.starts_with(opening)
        })
}
