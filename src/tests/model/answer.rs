//! What a text asks its reader to send, and what sending it means. Only the words are looked at.

use super::gateway::Text;
use crate::rules::{Code, PermitNumber};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Answer {
    pub from: String,
    pub words: String,
    /// The first permit that the text named.
    pub about: Option<u32>,
    pub meaning: Meaning,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Meaning {
    Accepts {
        knows_occupied: bool,
        gives_up: Option<u32>,
    },
    GivesBack,
    /// Says where the unit of an ended permit stands.
    Corrects,
    Stands,
    ReportsStop,
    SecondsRelease,
    Other,
}

impl Answer {
    /// The willing answer first, and then `BLOCKED` or `REFUSE` if the text names one. A crew that is
    /// asked for its place gives `place`, or with none leaves it out.
    pub fn spelled_out(Text { to, words: text }: &Text, place: Option<&str>) -> Vec<Self> {
        let words: Vec<_> = text.split(' ').collect();
        let begins_answer = |pair: &[&str]| {
            ["OK", "BACK", "CONFIRM"].contains(&pair[0]) && Code::parse(pair[1]).is_some()
        };
        let Some(start) = words.windows(2).position(begins_answer) else { return Vec::new() };
        let code = words[start + 1];
        let rest = words[start..].join(" ");
        let willing = rest.split(" or ").next().unwrap().trim_end_matches(',');
        let at = place.map(|place| format!(" AT {place}")).unwrap_or_default();
        let mut answers = vec![willing.replace(" AT place", &at)];
        if rest.contains("REFUSE") {
            answers.push(format!("REFUSE {code} reason"));
        }
        if rest.contains("BLOCKED") && !willing.contains("BLOCKED") {
            answers.push(format!("BACK {code} BLOCKED reason"));
        }
        let answer = |words: String| Self {
            from: to.clone(),
            about: first_permit(text),
            meaning: meaning(text, &words),
            words,
        };
        answers.into_iter().map(answer).collect()
    }

    pub fn is_blocked(&self) -> bool {
        self.words.contains("BLOCKED")
    }

    pub fn code(&self) -> &str {
        self.words.split(' ').nth(1).unwrap()
    }

    pub fn is_about(&self, permit: PermitNumber) -> bool {
        self.about == Some(permit.0)
    }

    /// The permit that its sender never moves under again.
    pub fn gives_up(&self) -> Option<u32> {
        match self.meaning {
            Meaning::GivesBack | Meaning::Stands => self.about,
            Meaning::Accepts { gives_up, .. } => gives_up,
            _ => None,
        }
    }
}

fn meaning(text: &str, answer: &str) -> Meaning {
    if answer.starts_with("BACK") && text.contains(" ENDED ") {
        Meaning::Corrects
    } else if answer.starts_with("BACK") {
        Meaning::GivesBack
    } else if text.contains("NOT YET VALID") {
        let gives_up = text.split_once("never move under").and_then(|(_, rest)| first_permit(rest));
        Meaning::Accepts { knows_occupied: text.contains("OCCUPIED by"), gives_up }
    } else if text.contains("DO NOT MOVE") {
        Meaning::Stands
    } else if text.contains(": stop for ") {
        Meaning::ReportsStop
    } else if text.contains("If you know that this is safe") {
        Meaning::SecondsRelease
    } else {
        Meaning::Other
    }
}

pub fn first_permit(text: &str) -> Option<u32> {
    text.split([' ', ':', '.']).find_map(|word| word.strip_prefix('P')?.parse().ok())
}
