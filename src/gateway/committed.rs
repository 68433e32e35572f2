//! What is committed, and how much of it each viewer may see.

use std::sync::Arc;

use jiff::Timestamp;

use super::caller::{Caller, Viewer, may_relay};
use super::ledger::Ledger;
use super::link::Link;
use super::outbox::Outbox;
use super::recent::Recent;
use super::reference::Reference;
use super::snapshot::{Map, Snapshot, Task};
use super::view::{LinkStatus, Message, SiteStatus, Status};
use super::{search, status, tasks};
use crate::journal::{Line, Reader, Recovered};
use crate::rules::{Moment, PendingWork, State};
use crate::site::{Location, Person, Railway, Site};

#[derive(Debug, Clone)]
pub struct CommittedState {
    pub railway: Arc<Railway>,
    pub state: Arc<State>,
    pub recent: Recent,
    pub links: Vec<LinkStatus>,
    pub now: Moment,
    pub store_failed: bool,
}

impl CommittedState {
    /// This is for a ledger that has nothing staged.
    pub(super) fn of(ledger: &Ledger, outbox: &Outbox) -> Self {
        Self {
            railway: Arc::clone(ledger.railway()),
            state: Arc::clone(ledger.state()),
            recent: ledger.recent().clone(),
            links: outbox.links().iter().map(Link::status).collect(),
            now: ledger.now(),
            store_failed: ledger.has_failed(),
        }
    }

    /// Gives what a store holds, as its owner sees it with no gateway running.
    pub fn at_rest(railway: Railway, recovered: Recovered) -> Snapshot {
        let mut state = recovered.state;
        if recovered.doubt.is_some() {
            for site in &railway.sites {
                state.sites.entry(site.id.cloned()).or_default().suspended = true;
            }
        }
        let now = Moment { at: Timestamp::now(), ..recovered.last.unwrap_or_default() };
        let committed = Self {
            railway: railway.into(),
            state: state.into(),
            recent: Recent::default(),
            links: Vec::new(),
            now,
            store_failed: false,
        };
        committed.snapshot_to_print(Viewer::OWNER, now.at)
    }

    pub fn viewer(&self, caller: &Caller) -> Result<Viewer<'_>, String> {
        caller.viewer(&self.railway)
    }

    pub fn status(&self, viewer: Viewer) -> Status {
        let sites = self.railway.sites.iter().filter(|site| viewer.sees(&site.id));
        Status {
            sites: sites.map(|site| self.site_status(site, viewer)).collect(),
            alarms: status::alarms(&self.railway, &self.state, viewer),
            links: self.links.clone(),
        }
    }

    /// Gives every site as someone with no rights sees it.
    pub fn public_sites(&self) -> Vec<SiteStatus> {
        self.railway.sites.iter().map(|site| self.site_status(site, Viewer::PUBLIC)).collect()
    }

    fn site_status(&self, site: &Site, viewer: Viewer) -> SiteStatus {
        let here = self.state.site(&site.id);
        status::site(site, here, &self.pending_work(site), viewer, self.now.at)
    }

    pub fn snapshot(&self, viewer: Viewer, now: Timestamp) -> Snapshot {
        let sites: Vec<_> =
            self.railway.sites.iter().filter(|site| viewer.sees(&site.id)).collect();
        let works_there = |person: &&Person| sites.iter().any(|site| person.works_at(&site.id));
        let people: Vec<_> = self.railway.people.iter().filter(works_there).collect();
        let mut snapshot = Snapshot {
            now,
            status: self.status(viewer),
            maps: sites.iter().map(|site| Map::of(site, self.state.site(&site.id))).collect(),
            messages: self.messages(viewer, &people),
            names: names_to_complete(&sites, &people),
            ..Snapshot::default()
        };
        if let Some(own) = viewer.person {
            let callers = people.iter().filter(|&&person| person != own && may_relay(own, person));
            snapshot.callers = callers.map(|person| person.name.to_string()).collect();
            snapshot.viewer = Some(own.name.to_string());
            snapshot.tasks = self.tasks(own);
        }
        snapshot
    }

    /// Phone numbers leave the gateway only by this, and never with a dashboard's snapshots.
    pub fn snapshot_to_print(&self, viewer: Viewer, now: Timestamp) -> Snapshot {
        let sites = self.railway.sites.iter().filter(|site| viewer.sees(&site.id));
        let references = sites.map(|site| Reference::of(site, &self.railway.people, viewer));
        Snapshot { references: references.collect(), ..self.snapshot(viewer, now) }
    }

    /// Gives the latest messages of those among `people` whose texts the viewer may read.
    fn messages(&self, viewer: Viewer, people: &[&Person]) -> Vec<Message> {
        let readable = people.iter().filter(|person| viewer.may_read_texts_of(person));
        let readable: Vec<_> = readable.map(|person| &*person.name).collect();
        let messages = self.recent.messages.iter();
        let messages = messages.filter(|message| readable.contains(&message.person.as_str()));
        messages.map(|message| Message::clone(message)).collect()
    }

    /// Gives the answers that are expected of a person, oldest first.
    fn tasks(&self, person: &Person) -> Vec<Task> {
        let mut tasks = Vec::new();
        for site in self.railway.sites_of(person) {
            let here = self.state.site(&site.id);
            tasks.extend(tasks::at_site(site, here, &self.pending_work(site), person));
        }
        tasks.sort_by_key(|task| task.issued_code);
        tasks
    }

    /// Gives what a controller is to say to someone on the radio, codes and all.
    pub fn words_for(&self, caller: &Caller, name: &str) -> Result<Vec<String>, String> {
        let speaker = caller.speaks_for(&self.railway, Some(name))?;
        let Some(person) = speaker.person else { return Ok(Vec::new()) };
        Ok(self.tasks(person).into_iter().map(|task| task.text).collect())
    }

    pub fn search(&self, journal: &Reader, viewer: Viewer, words: &str) -> Vec<Line> {
        search::find(journal, &self.railway, viewer, words)
    }

    fn pending_work<'a>(&'a self, site: &'a Site) -> PendingWork<'a> {
        PendingWork::new(&self.railway, site, &self.state, self.now)
    }
}

fn names_to_complete(sites: &[&Site], people: &[&Person]) -> Vec<String> {
    let locations = sites.iter().flat_map(|site| site.locations()).map(Location::as_ref);
    let people = people.iter().map(|person| &*person.name);
    let details = sites.iter().flat_map(|site| &site.details).map(|it| it.keyword.en.as_str());
    let sensors = sites.iter().flat_map(|site| site.sensors.keys()).map(String::as_str);
    let names = locations.chain(people).chain(details).chain(sensors).map(str::to_owned);
    let own_keywords = sites.iter().flat_map(|site| site.own_keywords()).map(|(own, _)| own.word);
    names.chain(own_keywords).collect()
}
