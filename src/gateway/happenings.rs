//! When something last happened at each site. A dashboard's yes counts only if nothing has since
//! its question, just as a code is void once its facts have changed.

use std::collections::BTreeMap;

use crate::rules::{Change, Event};
use crate::site::{Reading, SiteId};

/// Happenings go by the numbers of journal entries, so none from before a restart comes again.
pub struct Happenings {
    at_start: u64,
    latest: BTreeMap<SiteId, u64>,
}

impl Happenings {
    pub fn since(at_start: u64) -> Self {
        Self { at_start, latest: BTreeMap::new() }
    }

    pub fn note(&mut self, site: SiteId, entry: u64) {
        self.latest.insert(site, entry);
    }

    pub fn last_at(&self, sites: &[SiteId]) -> u64 {
        let latest = sites.iter().filter_map(|site| self.latest.get(site)).max();
        *latest.unwrap_or(&self.at_start)
    }
}

/// Gives the site that an event is a happening at. Good news from a sensor is none, so that the
/// everyday changes of signals do not keep the controller from saying yes.
pub fn site_of(event: &Event) -> Option<SiteId> {
    match event.change {
        Change::Sensed { reading: Reading::Good, .. }
        | Change::Chased { .. }
        | Change::AlarmCleared { .. } => None,
        _ => event.site.clone(),
    }
}
