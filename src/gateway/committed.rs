//! What is committed, and how much of it each viewer may see.

use std::cmp::Reverse;
use std::sync::Arc;

use jiff::Timestamp;

use super::Caller;
use super::core::Core;
use super::recent::Recent;
use super::snapshot::Snapshot;
use super::view::{
    AlarmStatus, BookingStatus, LinkStatus, Openness, PermitStatus, RestrictionStatus,
    SensorStatus, SiteStatus, Status, StepStatus, UnitStatus,
};
use crate::journal::Recovered;
use crate::language::{Codes, render};
use crate::rules::{
    Alarm, Moment, PendingWork, Permit, Phrase, Purpose, Question, Sighting, SiteState, State,
    Unit, Whereabouts,
};
use crate::site::{Language, Person, PersonId, Railway, Sensor, Shown, Site, SiteId, Wording};

#[derive(Debug, Clone)]
pub struct CommittedState {
    pub railway: Arc<Railway>,
    pub state: Arc<State>,
    pub recent: Recent,
    pub links: Vec<LinkStatus>,
    pub now: Moment,
    pub store_failed: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Viewer<'a> {
    pub person: Option<&'a Person>,
    sees_all: bool,
}

impl Viewer<'_> {
    pub fn sees(&self, site: &SiteId) -> bool {
        self.sees_all || self.person.is_some_and(|person| person.works_at(site))
    }

    /// Reasons, alarms, others' messages and the journal are for controllers.
    pub fn oversees(&self, site: &SiteId) -> bool {
        self.sees_all || self.person.is_some_and(|person| person.controls(site))
    }

    pub fn may_read_texts_of(&self, other: &Person) -> bool {
        self.person == Some(other) || other.sites.iter().any(|site| self.oversees(site))
    }
}

impl CommittedState {
    pub(super) fn of(core: &Core) -> Self {
        let links = core.outbox.links.iter().map(|link| {
            let health = link.health.clone().unwrap_or_default();
            let detail = if link.health.is_some() {
                crate::language::plain(&health.detail)
            } else {
                "starting".to_owned()
            };
            let detail = if link.has_failed_self_test() {
                format!("{detail}; SELF-TEST FAILED")
            } else {
                detail
            };
            LinkStatus {
                name: link.name.clone(),
                up: health.up,
                detail,
                signal_dbm: health.signal_dbm,
            }
        });
        Self {
            railway: Arc::clone(&core.railway),
            state: Arc::clone(&core.state),
            recent: core.recent.clone(),
            links: links.collect(),
            now: core.now,
            store_failed: core.failed,
        }
    }

    /// What a store holds, as its owner sees it with no gateway running.
    pub fn at_rest(railway: Railway, recovered: Recovered) -> Snapshot {
        let mut state = recovered.state;
        for site in railway.sites.iter().filter(|_| recovered.doubt.is_some()) {
            state.sites.entry(site.id.cloned()).or_default().suspended = true;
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
        committed.snapshot(Viewer { person: None, sees_all: true }, now.at)
    }

    /// An owner who sits as someone else sees what that person would.
    pub fn viewer(&self, caller: &Caller) -> Result<Viewer<'_>, String> {
        Ok(Viewer {
            person: caller.own_entry(&self.railway)?,
            sees_all: caller.has_owners_rights(),
        })
    }

    pub(super) fn pending_work<'a>(&'a self, site: &'a Site) -> PendingWork<'a> {
        PendingWork::new(&self.railway, site, &self.state, self.now)
    }

    /// What a controller is to say to a caller on the radio, codes and all.
    pub fn words_for(&self, caller: &Caller, name: &str) -> Result<Vec<String>, String> {
        let (person, _) = caller.speaks_for(&self.railway, Some(name))?;
        Ok(person.iter().flat_map(|person| self.tasks(person)).map(|task| task.text).collect())
    }

    pub fn status(&self, viewer: Viewer) -> Status {
        let sites = || self.railway.sites.iter();
        let is_theirs = |alarm: &&Alarm| {
            sites().any(|site| alarm.concerns(&site.id) && viewer.oversees(&site.id))
        };
        let mut alarms: Vec<_> =
            self.state.alarms.iter().filter(is_theirs).map(alarm_status).collect();
        alarms
            .sort_by_key(|alarm| (alarm.acknowledged, Reverse(alarm.priority), Reverse(alarm.id)));
        Status {
            sites: sites()
                .filter(|site| viewer.sees(&site.id))
                .map(|site| self.site_status(site, viewer))
                .collect(),
            alarms,
            links: self.links.clone(),
        }
    }

    /// As someone with no rights sees them.
    pub fn public_sites(&self) -> Vec<SiteStatus> {
        self.railway
            .sites
            .iter()
            .map(|site| self.site_status(site, Viewer { person: None, sees_all: false }))
            .collect()
    }

    fn site_status(&self, site: &Site, viewer: Viewer) -> SiteStatus {
        let here = self.state.site(&site.id);
        let restrictions = here.strictest_first().map(|restriction| RestrictionStatus {
            number: restriction.number,
            reason: if viewer.oversees(&site.id) || !restriction.card {
                render(&restriction.bare_reason(), Language::En, Codes::Hidden)
            } else {
                "ask the controller".to_owned()
            },
            yellow_card: restriction.card,
            speed_kmh: restriction.speed,
            crossing: restriction.crossing.clone(),
        });
        let bookings = here.bookings.iter().filter(|booking| booking.end > self.now.at);
        let bookings = bookings.map(|booking| BookingStatus {
            number: booking.number,
            person: booking.person.to_string(),
            start: booking.start,
            end: booking.end,
            work: booking.work,
        });
        let pending_work = self.pending_work(site);
        let mut units: Vec<_> =
            here.units.iter().map(|unit| unit_status(unit, site, here, &pending_work)).collect();
        units.sort_by_key(|unit| (unit.place.is_some(), unit.stabled));
        SiteStatus {
            units,
            sightings: here.sightings.iter().map(sighting_status).collect(),
            id: site.id.to_string(),
            name: site.name.clone(),
            time_zone: site.time_zone.iana_name().unwrap_or("UTC").to_owned(),
            state: match (here.suspended, &here.closed) {
                (true, _) => Openness::Suspended,
                (false, Some(_)) => Openness::Closed,
                (false, None) => Openness::Open,
            },
            closed_for: here.closed_for(),
            restrictions: restrictions.collect(),
            permits: here
                .permits
                .iter()
                .map(|permit| permit_status(permit, site, here, &self.pending_work(site)))
                .collect(),
            bookings: bookings.collect(),
            sensors: site.sensors.values().map(|sensor| sensor_status(sensor, here)).collect(),
            red_card: here.red_card().is_some(),
            slots: here.day.iter().flat_map(|day| &day.slots).cloned().collect(),
            on_duty: self.pending_work(site).on_duty().map(PersonId::to_string),
            wagons: here.wagons.clone(),
        }
    }
}

fn permit_status(
    permit: &Permit,
    site: &Site,
    here: &SiteState,
    pending_work: &PendingWork,
) -> PermitStatus {
    let english = |texts: &[Wording]| texts.iter().map(|text| text.en.clone()).collect::<Vec<_>>();
    let step = |question: &Question, by| StepStatus {
        role: question.role.clone(),
        items: english(&question.items),
        by,
    };
    let mut details = permit.request.details.clone();
    details.retain(|id, _| site.detail(id).is_none_or(|detail| detail.shown() != Shown::Never));
    let confirmed =
        permit.confirmations.iter().map(|done| step(&done.question, Some(done.by.to_string())));
    let asked = here
        .issued_codes
        .iter()
        .filter(|issued_code| issued_code.purpose == Purpose::Step { permit: permit.number });
    let in_english = |phrase: &Phrase| render(phrase, Language::En, Codes::Hidden);
    let beside = permit.terms.beside.iter().map(in_english);
    PermitStatus {
        number: permit.number.0,
        state: permit.phase,
        holder: permit.holder.to_string(),
        unit: permit.request.unit.to_string(),
        sections: texts(&permit.sections),
        keeps_clear: texts(&permit.ties.keeps_clear),
        standing: permit.stand.is_some(),
        kind: permit.kind.clone(),
        from: permit.request.from.to_string(),
        to: permit.request.to.to_string(),
        way: texts(permit.request.stops()),
        details,
        form: site.kind(&permit.kind).and_then(|kind| kind.form.clone()),
        asked_at: permit.asked_at,
        since: permit.since.at,
        start_by: permit.start_by.map(|moment| moment.at),
        speed_kmh: pending_work.speed(permit),
        notices: english(&permit.terms.cautions)
            .into_iter()
            .chain(beside)
            .chain(english(&permit.terms.orders))
            .chain(english(&permit.terms.notices))
            .collect(),
        units_ahead: pending_work.units_ahead(permit).iter().map(in_english).collect(),
        return_items: english(&permit.terms.return_items),
        asked: asked.map(|issued_code| issued_code.person.to_string()).collect(),
        chain: confirmed
            .chain(pending_work.steps_left(permit).iter().map(|question| step(question, None)))
            .collect(),
        waits_for: permit.asking.as_ref().map(|question| question.role.clone()),
    }
}

fn unit_status(
    unit: &Unit,
    site: &Site,
    here: &SiteState,
    pending_work: &PendingWork,
) -> UnitStatus {
    let (place, permit) = (pending_work.place_of(unit), here.permits_of(&unit.name).last());
    let may_be_on = match (&unit.whereabouts, permit) {
        _ if place.is_some() => Vec::new(),
        (_, Some(permit)) => permit.sections.clone(),
        (Whereabouts::Unplaced(reach), None) => reach.sections.clone(),
        (Whereabouts::At(_), None) => Vec::new(),
    };
    UnitStatus {
        unit: unit.name.to_string(),
        stabled: permit.is_none() && place.is_some_and(|place| site.is_stabling(place)),
        place: place.map(ToString::to_string),
        since: unit.since,
        may_be_on: texts(&may_be_on),
        void: unit.is_void,
        permit: permit.map(|permit| permit.number.0),
    }
}

fn sighting_status(sighting: &Sighting) -> UnitStatus {
    UnitStatus {
        unit: sighting.unit.to_string(),
        place: None,
        since: sighting.since,
        may_be_on: vec![sighting.at.to_string()],
        void: false,
        stabled: false,
        permit: None,
    }
}

fn sensor_status(sensor: &Sensor, here: &SiteState) -> SensorStatus {
    let state = here.sensors.get(&sensor.id).copied().unwrap_or_default();
    SensorStatus {
        id: sensor.id.clone(),
        state: sensor.watches.word(state.reading).to_owned(),
        counts_as: state.counts_as(),
        overridden: state.overridden,
        aspect: here.aspects.get(&sensor.id).cloned(),
    }
}

fn alarm_status(alarm: &Alarm) -> AlarmStatus {
    AlarmStatus {
        id: alarm.id,
        text: render(&alarm.text, Language::En, Codes::Hidden),
        acknowledged: alarm.acknowledged,
        priority: alarm.cause.priority(),
        site: alarm.site.as_ref().map(SiteId::to_string),
        at: alarm.at,
        count: alarm.count,
    }
}

pub(super) fn texts(ids: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    ids.into_iter().map(|id| id.to_string()).collect()
}
