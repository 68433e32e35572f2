//! How each crew could be reached when its permit came into force. Someone who is taken off the
//! list while on the line can ask for nothing, but their bad news is still heard.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::rules::State;
use crate::site::{Medium, People, Person, PersonId};

/// This is far more than can hold a permit in one day.
const MAX_CREWS: usize = 500;

/// Those who have held a permit lately, as they were listed then, oldest first.
#[derive(Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Crews(Vec<Person>);

impl Crews {
    /// Adds those who hold a permit now, and says whether any was new.
    pub fn add_holders(&mut self, people: &People, state: &State, now: Timestamp) -> bool {
        let mut newcomers = Vec::new();
        for permit in state.sites.values().flat_map(|site| &site.permits) {
            if permit.is_out()
                && let Some(holder) = people.named(&permit.holder)
                && !self.0.contains(holder)
            {
                newcomers.push(holder.clone());
            }
        }
        if newcomers.is_empty() {
            return false;
        }
        self.0.retain(|crew| state.has_lately_held(&crew.name, now));
        self.0.extend(newcomers);
        self.0.dedup();
        let excess = self.0.len().saturating_sub(MAX_CREWS);
        self.0.drain(..excess);
        true
    }

    /// Finds a crew's latest entry.
    pub fn named(&self, name: &str) -> Option<&Person> {
        self.0.iter().rfind(|crew| *crew.name == *name)
    }

    /// Names the crews for whom the list no longer gives an address that they had.
    pub fn with_lost_address(&self, people: &People) -> Vec<PersonId> {
        let mut names = Vec::new();
        for listed in people.iter() {
            let Some(crew) = self.named(&listed.name) else { continue };
            let is_lost = |medium| {
                crew.address(medium).is_some() && crew.address(medium) != listed.address(medium)
            };
            if Medium::ALL.into_iter().any(is_lost) {
                names.push(listed.name.clone());
            }
        }
        names
    }

    /// Finds a crew that had this address, which the list no longer gives to anyone.
    pub fn formerly_at(
        &self,
        medium: Medium,
        address: &str,
        people: &People,
        state: &State,
        now: Timestamp,
    ) -> Option<&Person> {
        let had_it =
            |crew: &Person| !people.like(vec![crew.clone()]).behind(medium, address).is_empty();
        self.0.iter().rfind(|crew| state.has_lately_held(&crew.name, now) && had_it(crew))
    }
}
