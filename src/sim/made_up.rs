//! The demo at a user's own site: made-up people with phones, and their day as a script.

use std::collections::HashSet;

use jiff::civil::Date;

use crate::prove::rehearsal::{Cue, rehearsal};
use crate::site::{People, Railway, Site};

const LEGEND: &str =
    "> is an SMS to the gateway, $ a command at a terminal, and < what the gateway says.";

pub struct MadeUp {
    pub railway: Railway,
    pub script: String,
    pub first_request: Option<(String, String)>,
}

pub fn day_at(site: Site, date: Date) -> MadeUp {
    let mut day = rehearsal(&site, date);
    for (index, person) in day.people.iter_mut().enumerate() {
        // No country has this code.
        person.phone = site.dialling.phone(&format!("+999 000 000 {index:03}"));
    }
    let mut lines = vec![format!("# {}, with made-up people. {LEGEND}", one_line(&site.name))];
    let mut codes = HashSet::new();
    for cue in day.cues {
        lines.push(match cue {
            Cue::Texts { person, words } => format!("{person}> {}", by_name(&words, &codes)),
            Cue::Types { person, words } => format!("{person}$ {}", one_line(&words)),
            Cue::Gets { person, text, code } => {
                let pattern = pattern(&text, code.as_deref());
                codes.extend(code);
                format!("{person}< {pattern}")
            }
            Cue::Remark(remark) => format!("+ 1m\n# {}", one_line(&remark)),
        });
    }
    let railway = Railway { people: People::default().like(day.people), sites: vec![site] };
    MadeUp { railway, script: lines.join("\n"), first_request: day.first_request }
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Puts a code's name in its place, which is after the keyword.
fn by_name(words: &str, codes: &HashSet<String>) -> String {
    let words = one_line(words);
    match words.split(' ').nth(1).filter(|word| codes.contains(*word)) {
        Some(code) => words.replacen(code, &format!("{{c{code}}}"), 1),
        None => words,
    }
}

/// A text is known by its first letter, since its times differ, and its code by the word before it.
fn pattern(text: &str, code: Option<&str>) -> String {
    let first: String = text.chars().take(1).filter(|letter| letter.is_alphabetic()).collect();
    let words: Vec<_> = text.split(' ').collect();
    match words.windows(2).rfind(|pair| Some(pair[1].trim_end_matches([',', '.'])) == code) {
        Some([keyword, _]) => format!("{first}…{keyword} {{c{}}}…", code.unwrap_or_default()),
        _ => format!("{first}…"),
    }
}
