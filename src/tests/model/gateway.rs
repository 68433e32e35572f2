//! The real rules and language, with a clock and a store around them.

use std::sync::Arc;

use jiff::SignedDuration;

use super::safeguards::Safeguard;
use super::scenario::Setting;
use crate::language::{Codes, render};
use crate::rules::{
    self, Change, Input, Moment, Notice, Sender, SiteState, State, Steady, Trouble, Trust,
};
use crate::vocabulary::Language;

/// Past the "start by" time of any permit, and the lapse of any offer.
pub const LONG_ENOUGH: SignedDuration = SignedDuration::from_mins(16);

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Text {
    pub to: String,
    pub words: String,
}

/// A gateway on its way from one state to the next, and all that it has done since.
pub struct Gateway<'a> {
    setting: &'a Setting,
    before: &'a State,
    changed: Option<State>,
    pub now: Moment,
    pub changes: Vec<Change>,
    pub sent: Vec<Text>,
    /// The stored form has always given back the state that was stored.
    pub stored_faithfully: bool,
}

impl<'a> Gateway<'a> {
    pub fn new(setting: &'a Setting, before: &'a State, now: Moment) -> Self {
        let (changes, sent) = (Vec::new(), Vec::new());
        Self { setting, before, changed: None, now, changes, sent, stored_faithfully: true }
    }

    pub fn state(&self) -> &State {
        self.changed.as_ref().unwrap_or(self.before)
    }

    pub fn site(&self) -> &SiteState {
        self.setting.site(self.state())
    }

    pub fn has_granted_or_freed(&self) -> bool {
        let reserved =
            |number| self.setting.site(self.before).permit(number).is_some_and(|p| p.reserves());
        self.changes.iter().any(|change| crate::tests::needs_code(change, reserved))
    }

    pub fn into_changed_state(self) -> Option<State> {
        self.changed
    }

    /// Every copy of a text counts as new: the real gateway's memory of messages is not relied on.
    pub fn hear(&mut self, name: &str, words: &str, trust: Trust) {
        let Setting { railway, without, .. } = self.setting;
        let person = railway.people.named(name).unwrap();
        let trust =
            if *without == Some(Safeguard::DistrustOfNumbers) { Trust::Proven } else { trust };
        let command = self.setting.understand(person, words);
        let sender = Sender::new(person, trust);
        self.decide(Input::Said { site: &railway.sites[0], sender, command });
    }

    pub fn decide(&mut self, input: Input) {
        let Setting { railway, without, .. } = self.setting;
        let doctored = without.map(|safeguard| safeguard.hidden_in(self.state()));
        let seen = doctored.as_ref().unwrap_or(self.state());
        // With the same entropy each time, a code follows from its issued code's number.
        let outcome = rules::decide(railway, seen, input, self.now, [0; 32]);
        for event in outcome.events {
            self.changed.get_or_insert_with(|| self.before.clone()).apply(&event, self.now);
            self.changes.push(event.change);
        }
        self.sent.extend(outcome.notices.into_iter().map(|Notice { to, phrase, .. }| Text {
            to: to.to_string(),
            words: render(&phrase, Language::En, Codes::Shown),
        }));
    }

    pub fn next_deadline(&self) -> Option<Steady> {
        rules::next_deadline(&self.setting.railway, self.state())
    }

    /// Wakes at each deadline on the way.
    pub fn run_until(&mut self, end: Steady) {
        while self.now.steady < end {
            let next = self.next_deadline().map_or(end, |due| due.min(end));
            assert!(next > self.now.steady, "a deadline that has passed is still due");
            let span = i64::try_from(next.0 - self.now.steady.0).unwrap();
            self.now = self.now + SignedDuration::from_millis(span);
            self.decide(Input::Tick);
        }
    }

    /// Dies, and starts again from the stored form of its state.
    pub fn crash(&mut self, downtime: SignedDuration) {
        let stored = serde_json::to_string(self.state()).unwrap();
        let mut restored: State = serde_json::from_str(&stored).unwrap();
        if self.setting.without == Some(Safeguard::StoredCodes) {
            restored.sites.values_mut().for_each(|site| site.issued_codes.clear());
        }
        if restored != *self.state() {
            (self.changed, self.stored_faithfully) = (Some(restored), false);
        }
        self.now = self.now + downtime;
        self.decide(Input::Trouble(Trouble::PeopleChanged));
        self.decide(Input::Trouble(Trouble::Started));
    }
}

/// The same for states that differ only in what the rules show but never decide by. Spent codes
/// and ended permits stay, since late texts meet them.
pub fn digest(state: &State) -> [u8; 32] {
    let mut state = state.clone();
    state.alarms.retain(|alarm| alarm.is_open_danger());
    state.last.alarm = 0;
    for site in state.sites.values_mut() {
        // Only the outbox looks at a revision.
        site.permits.iter_mut().for_each(|permit| permit.revision = 0);
        for issued_code in Arc::make_mut(&mut site.spent).iter_mut().map(Arc::make_mut) {
            (issued_code.issued, issued_code.chased, issued_code.strikes) = Default::default();
        }
        for past in Arc::make_mut(&mut site.past).iter_mut().map(Arc::make_mut) {
            (past.ended, past.ran) = Default::default();
        }
        // Their order decides only which is forgotten first.
        assert!(site.spent.len() < 64, "the search has outrun the memory of spent codes");
        Arc::make_mut(&mut site.spent).make_contiguous().sort_by_key(|issued_code| issued_code.id);
        Arc::make_mut(&mut site.past).make_contiguous().sort_by_key(|past| past.number);
    }
    blake3::hash(&serde_json::to_vec(&state).unwrap()).into()
}
