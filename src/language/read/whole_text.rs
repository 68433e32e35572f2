//! A text as a controller would be shown it, whatever command it is read as.

use super::author::Author;
use super::excerpt::near_trouble;
use super::tone::{Tone, tone};
use crate::language::conceal::{self, MAX_REMARK_CHARS};
use crate::rules::Command;

pub struct WholeText {
    /// The text with its codes hidden, or `None` if it is empty.
    pub words: Option<String>,
    pub tone: Tone,
}

impl WholeText {
    pub fn new(author: &Author, text: &str) -> Self {
        let tone = tone(author.railway, text);
        if text.is_empty() {
            return Self { words: None, tone };
        }
        let excerpt = near_trouble(author.railway, text, MAX_REMARK_CHARS);
        Self { words: Some(conceal::passed_on(&excerpt, author.railway, author.state)), tone }
    }

    pub fn is_alarming(&self) -> bool {
        self.tone >= Tone::Alarming
    }

    /// Gives the text to a command that may have to show it, and makes a report as alarming as it.
    pub fn attach_to(&self, command: &mut Command) {
        match command {
            Command::Ask(_, text)
            | Command::Add(_, text)
            | Command::Refuse { text, .. }
            | Command::Unclear { text, .. } => {
                text.words.clone_from(&self.words);
                text.is_alarming |= self.is_alarming();
            }
            Command::Report { is_alarming, .. } => *is_alarming |= self.is_alarming(),
            _ => {}
        }
    }
}
