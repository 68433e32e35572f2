//! How the list of alarms changes, and stays bounded.

use crate::rules::{Alarm, Cause, Moment, Phrase, State};
use crate::site::SiteId;

const MAX_ALARMS: usize = 200;
const MAX_ACKNOWLEDGED_ALARMS: usize = 20;

impl State {
    /// An alarm that is raised again is counted, goes to the end of the list, and must be
    /// acknowledged anew.
    pub(super) fn raise_alarm(
        &mut self,
        id: u32,
        site: Option<SiteId>,
        cause: &Cause,
        text: &Phrase,
        now: Moment,
    ) {
        let count = match self.alarms.extract_if(.., |alarm| alarm.id == id).next() {
            Some(earlier) => earlier.count.saturating_add(1),
            None => 1,
        };
        if self.alarms.len() >= MAX_ALARMS {
            self.remove_least_alarm();
        }
        let (cause, text) = (cause.clone(), text.clone());
        self.alarms.push(Alarm { id, site, cause, text, at: now.at, count, acknowledged: false });
    }

    /// An acknowledged alarm goes before any other, then the lowest priority, and then the oldest.
    fn remove_least_alarm(&mut self) {
        let weight = |alarm: &&Alarm| (!alarm.acknowledged, alarm.cause.priority(), alarm.id);
        if let Some(least) = self.alarms.iter().min_by_key(weight) {
            self.remove_alarm(least.id);
        }
    }

    pub(super) fn acknowledge_alarm(&mut self, id: u32) {
        let mut latest_first = self.alarms.iter().rev().filter(|alarm| alarm.acknowledged);
        if let Some(oldest) = latest_first.nth(MAX_ACKNOWLEDGED_ALARMS - 1) {
            self.remove_alarm(oldest.id);
        }
        for alarm in &mut self.alarms {
            if alarm.id == id {
                alarm.acknowledged = true;
            }
        }
    }

    pub(super) fn remove_alarm(&mut self, id: u32) {
        self.alarms.retain(|alarm| alarm.id != id);
    }
}
