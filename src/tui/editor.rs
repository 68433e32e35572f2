//! One line of typing, with history and completion.

use std::collections::{BTreeSet, VecDeque};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::input::key;
use crate::language::MAX_TEXT_CHARS;

const HISTORY_KEPT: usize = 100;

#[derive(Debug, Default)]
pub struct Editor {
    pub before: String,
    pub after: String,
    /// Earlier lines, the newest first.
    history: VecDeque<String>,
    recalled: Option<usize>,
    /// What was being typed before the history was called up.
    draft: String,
}

impl Editor {
    pub fn text(&self) -> String {
        format!("{}{}", self.before, self.after)
    }

    pub fn set(&mut self, text: &str) {
        (self.before, self.after, self.recalled) = (text.to_owned(), String::new(), None);
    }

    pub fn take(&mut self) -> String {
        let text = self.text().trim().to_owned();
        if !text.is_empty() && self.history.front() != Some(&text) {
            self.history.truncate(HISTORY_KEPT - 1);
            self.history.push_front(text.clone());
        }
        self.set("");
        text
    }

    pub fn key(&mut self, key: KeyEvent) {
        match key.code {
            KeyCode::Char('u') if key.modifiers.contains(KeyModifiers::CONTROL) => {
                self.before.clear()
            }
            KeyCode::Char(_) if key.modifiers.contains(KeyModifiers::CONTROL) => {}
            KeyCode::Char(c) if !c.is_control() && self.text().chars().count() < MAX_TEXT_CHARS => {
                self.before.push(c)
            }
            KeyCode::Backspace => drop(self.before.pop()),
            KeyCode::Delete => drop(self.pop_after()),
            KeyCode::Left => {
                if let Some(c) = self.before.pop() {
                    self.after.insert(0, c);
                }
            }
            KeyCode::Right => {
                if let Some(c) = self.pop_after() {
                    self.before.push(c);
                }
            }
            KeyCode::Home => (self.before, self.after) = (String::new(), self.text()),
            KeyCode::End => (self.before, self.after) = (self.text(), String::new()),
            KeyCode::Up => self.recall(self.recalled.map_or(0, |at| at + 1)),
            KeyCode::Down => match self.recalled {
                Some(0) => self.set(&self.draft.clone()),
                Some(at) => self.recall(at - 1),
                None => {}
            },
            _ => {}
        }
    }

    fn pop_after(&mut self) -> Option<char> {
        if self.after.is_empty() {
            return None;
        }
        Some(self.after.remove(0))
    }

    fn recall(&mut self, at: usize) {
        let Some(earlier) = self.history.get(at).cloned() else { return };
        if self.recalled.is_none() {
            self.draft = self.text();
        }
        self.set(&earlier);
        self.recalled = Some(at);
    }

    /// Completes the word before the cursor as far as it is certain, and gives the choices left.
    pub fn complete(&mut self, words: impl Iterator<Item = String>) -> Vec<String> {
        let start = self.before.rfind(' ').map_or(0, |at| at + 1);
        let typed = key(self.before.get(start..).unwrap_or_default());
        let choices: Vec<_> = words
            .filter(|word| key(word).starts_with(&typed))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let (Some(first), Some(last)) = (choices.first(), choices.last()) else { return choices };
        let shared: String =
            first.chars().zip(last.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a).collect();
        if key(&shared).starts_with(&typed) {
            self.before.replace_range(start.., &shared);
        }
        if choices.len() == 1 {
            self.before.push(' ');
            return Vec::new();
        }
        choices
    }
}
