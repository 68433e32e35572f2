//! How each crew could be reached when its permit came into force. Someone who is taken off the
//! list while on the line can ask for nothing, but their bad news is still heard.

use super::core::Core;
use crate::rules::Trouble;
use crate::site::{Medium, Person};

/// Far more than can hold a permit in one day.
const MAX_CREWS: usize = 500;

impl Core {
    /// Notes those who hold a permit now. The store is written only when the crews change.
    pub fn note_crews(&mut self) {
        let permits = self.state.sites.values().flat_map(|site| &site.permits);
        let holders = permits.filter(|permit| permit.is_out());
        let listed = holders.filter_map(|permit| self.railway.people.named(&permit.holder));
        let newcomers: Vec<Person> =
            listed.filter(|person| !self.crews.contains(person)).cloned().collect();
        if newcomers.is_empty() {
            return;
        }
        let (state, now) = (&self.state, self.now.at);
        self.crews.retain(|crew| state.has_lately_held(&crew.name, now));
        self.crews.extend(newcomers);
        self.crews.dedup();
        let excess = self.crews.len().saturating_sub(MAX_CREWS);
        self.crews.drain(..excess);
        self.journal.put_crews(&self.crews);
    }

    /// For a start, and for a list that has been read anew.
    pub fn review_crews(&mut self) {
        self.trouble(Trouble::PeopleChanged);
        let mut changed = Vec::new();
        for listed in self.railway.people.iter() {
            let Some(crew) = self.crews.iter().rfind(|crew| crew.name == listed.name) else {
                continue;
            };
            let is_lost = |medium| {
                crew.address(medium).is_some() && crew.address(medium) != listed.address(medium)
            };
            if Medium::ALL.into_iter().any(is_lost) {
                changed.push(listed.name.clone());
            }
        }
        changed.into_iter().for_each(|person| self.trouble(Trouble::AddressChanged { person }));
        self.note_crews();
    }

    /// A crew that had this address, which the list no longer gives to anyone.
    pub fn former_crew(&self, medium: Medium, sender: &str) -> Option<Person> {
        let is_crew = |crew: &&Person| self.state.has_lately_held(&crew.name, self.now.at);
        let had_it = |crew: &&Person| {
            !self.railway.people.like(vec![(*crew).clone()]).behind(medium, sender).is_empty()
        };
        self.crews.iter().rev().filter(is_crew).find(had_it).cloned()
    }
}
