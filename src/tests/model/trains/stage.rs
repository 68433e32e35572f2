//! All that stays the same through one search.

use std::cell::RefCell;
use std::collections::HashMap;

use jiff::Timestamp;

use super::bounds::{Bounds, Oddity};
use super::cast::{Cast, Goal};
use crate::language::{Understood, understand};
use crate::rules::{Command, State, Trust};
use crate::site::{Person, Railway, Site};

/// Changes what the rules hear, or returns another state for them to see. The events still go to
/// the true state.
pub type Doctor = fn(&Site, &State, &mut Command, &mut Trust) -> Option<State>;

pub struct Stage {
    pub railway: Railway,
    pub cast: Cast,
    pub bounds: Bounds,
    pub oddities: Vec<Oddity>,
    pub doctor: Option<Doctor>,
    understood: RefCell<HashMap<String, Command>>,
}

impl Stage {
    pub fn new(site: Site, cast: Cast, bounds: Bounds, oddities: &[Oddity]) -> Self {
        let railway = Railway { people: cast.people(&site), sites: vec![site] };
        let (oddities, understood) = (oddities.to_vec(), RefCell::default());
        Self { railway, cast, bounds, oddities, doctor: None, understood }
    }

    pub fn site(&self) -> &Site {
        &self.railway.sites[0]
    }

    pub fn goal(&self, train: usize, goal: usize) -> &Goal {
        &self.cast.parts[train].goals[goal]
    }

    /// Each text is read once, since reading would take most of the search's time. With one site,
    /// the reader looks at the state only to hide codes in a remark.
    pub fn understand(&self, person: &Person, words: &str, now: Timestamp) -> Command {
        let read = || match understand(&self.railway, &State::default(), person, words, now) {
            Understood::Commands(mut commands) => commands.remove(0).1,
            Understood::Not(why) => panic!("{words}: {why:?}"),
        };
        let mut understood = self.understood.borrow_mut();
        let command = understood.entry(format!("{}>{words}", person.name)).or_insert_with(read);
        // A misspelt text would pass for a harmless one.
        assert!(!matches!(command, Command::Unclear { .. }), "not understood: {words}");
        command.clone()
    }
}
