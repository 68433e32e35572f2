//! All that stays the same through one search.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use jiff::Timestamp;

use super::bounds::{Bounds, Oddity};
use super::cast::{Cast, Goal};
use super::setting::Setting;
use crate::language::{Codes, Understood, render, understand};
use crate::rules::{Command, Phrase, State, Trust};
use crate::site::{Detail, People, Person, Railway, Site};
use crate::vocabulary::{Keyword, Language};

const MOST_TEXTS_KEPT: usize = 50_000;

/// A test puts a fault into the rules with this. It changes what they hear, or returns another
/// state for them to see. The events still go to the true state.
pub type Doctor = fn(&Site, &State, &mut Command, &mut Trust) -> Option<State>;

pub struct Stage {
    pub railway: Railway,
    pub cast: Cast,
    pub bounds: Bounds,
    pub oddities: Vec<Oddity>,
    pub setting: Setting,
    pub wants: Wants,
    pub doctor: Option<Doctor>,
    /// The rules have decided so many inputs, which is the measure of a search's work.
    pub decisions: Cell<u64>,
    understood: RefCell<HashMap<String, Option<Command>>>,
}

/// What a search wants of each state, besides that no trains meet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wants {
    NothingMore,
    /// Words lead to a new permit, with no train moving: see [`super::way_out`].
    AWayOut,
    /// Each train can get on: see [`super::stand_off`].
    NoStandOff,
}

impl Stage {
    pub fn new(site: Site, cast: Cast, bounds: Bounds, oddities: &[Oddity]) -> Self {
        let people = People::default().like(cast.people(&site));
        Self {
            railway: Railway { people, sites: vec![site] },
            cast,
            bounds,
            oddities: oddities.to_vec(),
            setting: Setting::default(),
            wants: Wants::AWayOut,
            doctor: None,
            decisions: Cell::default(),
            understood: RefCell::default(),
        }
    }

    pub fn site(&self) -> &Site {
        &self.railway.sites[0]
    }

    pub fn goal(&self, train: usize, goal: usize) -> &Goal {
        &self.cast.goals[train][goal]
    }

    pub fn word(&self, keyword: Keyword) -> &str {
        self.site().spell(keyword, Language::En)
    }

    pub fn text(&self, phrase: &Phrase) -> String {
        render(phrase, self.site().voice(Language::En), Codes::Shown)
    }

    /// Each text is read once, since reading would take most of the search's time. With one site,
    /// the reader looks at the state only to hide codes in a remark.
    pub fn understand(&self, person: &Person, words: &str, now: Timestamp) -> Option<Command> {
        let read = || match understand(&self.railway, &State::default(), person, words, now) {
            Understood::Commands(commands) => match commands.into_iter().next()? {
                // A misread text would pass for a harmless one.
                (_, Command::Unclear { .. } | Command::Unreadable { .. }) => None,
                (_, command) => Some(command),
            },
            Understood::Not(_) => None,
        };
        let mut understood = self.understood.borrow_mut();
        if understood.len() >= MOST_TEXTS_KEPT {
            understood.clear();
        }
        understood.entry(format!("{}>{words}", person.name)).or_insert_with(read).clone()
    }
}

/// Words a detail as a request gives it.
pub fn detail_words(detail: &Detail, value: &str) -> String {
    format!("{} {value}", detail.keyword.text(Language::En)).trim_end().to_owned()
}
