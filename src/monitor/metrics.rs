//! The present state as numbers, in Prometheus's text format.

use super::health::Health;
use crate::gateway::view::{LinkStatus, Openness, SiteStatus};
use crate::rules::Priority;
use crate::site::Reading;

const PERMIT_STATES: [&str; 4] = ["requested", "offered", "held", "revoking"];
const READINGS: [(Reading, &str); 3] =
    [(Reading::Good, "good"), (Reading::Bad, "bad"), (Reading::Unknown, "unknown")];
const PRIORITIES: [(Priority, &str); 3] =
    [(Priority::Low, "low"), (Priority::High, "high"), (Priority::Danger, "danger")];

/// Labels are fixed words, or ids that the configuration allows no quote or backslash in.
#[derive(Default)]
struct Page {
    text: String,
    family: &'static str,
}

pub fn page(health: &Health, journal_entries: u64) -> String {
    let (mut page, committed) = (Page::default(), &health.committed);
    page.gauge("build_info", "The gateway's version.");
    page.sample(&[("version", env!("CARGO_PKG_VERSION"))], 1);
    page.gauge("healthy", "1 if /health finds no fault.");
    page.sample(&[], u8::from(health.faults().is_empty()));
    page.gauge("core_answers", "0 if the gateway's task is stuck; the other values are then old.");
    page.sample(&[], u8::from(health.core_answers));
    page.gauge("store_failed", "1 if a write has failed since the start.");
    page.sample(&[], u8::from(committed.store_failed));
    page.family("journal_entries_total", "counter", "Entries committed to the journal.");
    page.sample(&[], journal_entries);

    page.gauge("unacknowledged_alarms", "Alarms that no controller has acknowledged.");
    for (priority, word) in PRIORITIES {
        let open = committed.state.alarms.iter().filter(|alarm| !alarm.acknowledged);
        let count = open.filter(|alarm| alarm.cause.priority() == priority).count();
        page.sample(&[("priority", word)], count);
    }
    page.sites(&committed.public_sites());
    page.links(&committed.links);
    page.text
}

impl Page {
    fn sites(&mut self, sites: &[SiteStatus]) {
        self.gauge("site_state", "1 for the state that the site is in.");
        for site in sites {
            for state in [Openness::Open, Openness::Closed, Openness::Suspended] {
                let labels = [("site", &*site.id), ("state", state.word())];
                self.sample(&labels, u8::from(site.state == state));
            }
        }
        self.gauge("permits", "Permits in each state.");
        for site in sites {
            for state in PERMIT_STATES {
                let count = site.permits.iter().filter(|permit| permit.word() == state).count();
                self.sample(&[("site", &site.id), ("state", state)], count);
            }
        }
        self.gauge("restrictions", "Restrictions and warnings that stand.");
        for site in sites {
            self.sample(&[("site", &site.id)], site.restrictions.len());
        }
        self.gauge("sensors", "Sensors, by what their reading counts as.");
        for site in sites {
            for (reading, word) in READINGS {
                let count = site.sensors.iter().filter(|it| it.counts_as == reading).count();
                self.sample(&[("site", &site.id), ("reading", word)], count);
            }
        }
    }

    fn links(&mut self, links: &[LinkStatus]) {
        self.gauge("link_up", "1 if the link can carry texts.");
        for link in links {
            self.sample(&[("link", &link.name)], u8::from(link.up));
        }
        self.gauge("link_signal_dbm", "The strength of the signal, where the link reports it.");
        for link in links {
            if let Some(dbm) = link.signal_dbm {
                self.sample(&[("link", &link.name)], dbm);
            }
        }
    }

    fn gauge(&mut self, name: &'static str, help: &str) {
        self.family(name, "gauge", help);
    }

    fn family(&mut self, name: &'static str, kind: &str, help: &str) {
        self.family = name;
        self.text += &format!("# HELP lineclear_{name} {help}\n# TYPE lineclear_{name} {kind}\n");
    }

    fn sample(&mut self, labels: &[(&str, &str)], value: impl std::fmt::Display) {
        let pairs: Vec<_> = labels.iter().map(|(key, word)| format!("{key}=\"{word}\"")).collect();
        let labels =
            if pairs.is_empty() { String::new() } else { format!("{{{}}}", pairs.join(",")) };
        self.text += &format!("lineclear_{}{labels} {value}\n", self.family);
    }
}
