//! A message to one person, and what must stay true for it to be sent.

use serde::{Deserialize, Serialize};

use super::{Life, PermitNumber, Phrase, State};
use crate::site::{PersonId, SiteId};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Notice {
    pub to: PersonId,
    pub phrase: Phrase,
    /// The site whose keywords it spells.
    pub site: Option<SiteId>,
    /// It goes ahead of all else.
    pub urgent: bool,
    /// It goes by all the links that the person has.
    pub every_way: bool,
    pub valid_while: ValidWhile,
}

impl Notice {
    /// Makes a notice that is neither urgent nor bound to anything.
    pub fn plain(to: &PersonId, phrase: Phrase) -> Self {
        Self {
            to: to.to_owned(),
            phrase,
            site: None,
            urgent: false,
            every_way: false,
            valid_while: ValidWhile::default(),
        }
    }

    /// Tells whether it is the same text to the same person, from whichever site.
    pub fn repeats(&self, other: &Self) -> bool {
        let Self { to, phrase, site: _, urgent, every_way, valid_while } = self;
        (to, phrase, urgent, every_way, valid_while)
            == (&other.to, &other.phrase, &other.urgent, &other.every_way, &other.valid_while)
    }
}

/// What a text takes for granted. A queued text is dropped once that no longer holds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ValidWhile {
    /// This issued code is live.
    #[serde(rename = "ticket")]
    pub issued_code: Option<u64>,
    /// This permit is at this revision.
    pub permit: Option<(PermitNumber, u32)>,
    /// This alarm stands.
    pub alarm: Option<u32>,
}

impl ValidWhile {
    pub fn holds(&self, state: &State) -> bool {
        let is_live = |id| {
            let mut issued_codes = state.sites.values().flat_map(|site| &site.issued_codes);
            issued_codes.any(|issued_code| issued_code.id == id && issued_code.life == Life::Live)
        };
        let is_current = |(number, revision)| {
            state.sites.values().filter_map(|s| s.permit(number)).any(|p| p.revision == revision)
        };
        let stands = |id| state.alarms.iter().any(|alarm| alarm.id == id);
        self.issued_code.is_none_or(is_live)
            && self.permit.is_none_or(is_current)
            && self.alarm.is_none_or(stands)
    }
}
