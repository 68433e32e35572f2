//! The present state of every site.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, LazyLock};

use jiff::civil::Date;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::{
    Alarm, Code, Day, IssuedCode, Life, Moment, Past, Permit, PermitNumber, Sighting, Slot, Steady,
    Unit,
};
use crate::rules::{Phrase, RequestDraft};
use crate::safety::shoes::Group;
use crate::safety::signals::Aspect;
use crate::site::{PersonId, Reading, SectionId, SiteId, Speed, Stretch, UnitId};

/// This is not the calendar's day, since a crew that is out at midnight is still out after it.
pub(super) const LATELY: SignedDuration = SignedDuration::from_hours(24);

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    pub sites: BTreeMap<SiteId, SiteState>,
    pub alarms: Vec<Alarm>,
    pub last: Counters,
}

/// The last number given out of each series. None is used twice.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Counters {
    pub permit: u32,
    pub restriction: u32,
    pub booking: u32,
    pub alarm: u32,
    #[serde(rename = "ticket")]
    pub issued_code: u64,
}

/// Each decision works on a copy, so what there is much of is shared between copies.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SiteState {
    /// The controller's reason, while closed.
    pub closed: Option<String>,
    /// The reasons for which it was closed again meanwhile.
    pub also_closed: Vec<String>,
    pub suspended: bool,
    pub permits: Vec<Permit>,
    pub restrictions: Vec<Restriction>,
    pub bookings: Arc<Vec<Arc<Booking>>>,
    /// The latest day permit, also after its last slot.
    pub day: Option<Day>,
    pub on_duty: Option<PersonId>,
    /// Each person's request that waits for its missing details, and since when.
    pub incomplete: BTreeMap<PersonId, (Steady, RequestDraft)>,
    /// Each person's request that was refused since the way was taken, and when.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub waiting: BTreeMap<PersonId, (Steady, RequestDraft)>,
    pub sensors: Arc<BTreeMap<String, SensorState>>,
    /// What each signal shows, by its sensor.
    pub aspects: Arc<BTreeMap<String, Aspect>>,
    /// Each track has at most one group.
    pub wagons: Vec<Wagons>,
    /// The wind, as a controller last gave it.
    pub wind_ms: u32,
    pub quiet: Vec<Quiet>,
    /// The codes that are still owed an answer.
    #[serde(rename = "tickets")]
    pub issued_codes: Vec<IssuedCode>,
    pub spent: Arc<VecDeque<Arc<IssuedCode>>>,
    pub past: Arc<VecDeque<Arc<Past>>>,
    /// The record that has been unchanged for longest comes first.
    pub units: Vec<Arc<Unit>>,
    pub sightings: VecDeque<Sighting>,
    /// When each person's last permit ended, for a day after.
    pub last_held: Arc<BTreeMap<PersonId, Timestamp>>,
    /// When each person's latest wrong codes came.
    pub misses: BTreeMap<PersonId, VecDeque<Steady>>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Restriction {
    pub number: u32,
    pub reason: Phrase,
    /// A yellow card makes every request wait for the controller. A mere warning does not.
    pub card: bool,
    #[serde(rename = "speed_kmh")]
    pub speed: Option<Speed>,
    /// The failed crossing that it warns of.
    pub crossing: Option<String>,
    /// The sensor whose reading it stands and falls with.
    pub sensor: Option<String>,
    pub by: PersonId,
    /// The permit whose crew reported the line blocked.
    pub left_by: Option<PermitNumber>,
    /// Someone reported the line blocked, with or without a permit.
    #[serde(default)]
    pub is_report: bool,
    /// Its words hold a speed that could not be read, and its author has been asked for `MAX`.
    #[serde(default)]
    pub lacks_figure: bool,
    /// Where it lies. One with no stretch holds on the whole site.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stretch: Option<Stretch>,
    /// The last day that it was meant for, and when the controller is reminded. The clock lifts nothing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reminder: Option<(Date, Steady)>,
}

impl Restriction {
    pub fn is_crews_report(&self) -> bool {
        self.left_by.is_some() || self.is_report
    }

    /// Gives the reason without the gateway's words around a crew's own.
    pub fn bare_reason(&self) -> Phrase {
        match self.reason.parts("reason") {
            [words] if self.is_report => crate::rules::say::verbatim(words.clone()),
            _ => self.reason.clone(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Booking {
    pub person: PersonId,
    pub start: Timestamp,
    pub end: Timestamp,
    pub work: bool,
    pub reason: Option<String>,
    /// Its date was written so that it could be either of two. Only the replies to `BOOK` need this.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_date_ambiguous: bool,
    /// It is given when the booking is made.
    #[serde(default)]
    pub number: u32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SensorState {
    pub reading: Reading,
    /// Its last known reading was a bad one.
    pub blocking: bool,
    /// A controller has set it aside until it next changes.
    pub overridden: bool,
}

impl SensorState {
    /// A reading that blocks goes on doing so when the sensor falls silent.
    pub fn counts_as(self) -> Reading {
        if self.overridden {
            Reading::Good
        } else if self.blocking {
            Reading::Bad
        } else {
            self.reading
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Wagons {
    pub group: Group,
    /// The permit that leaves them.
    pub permit: Option<PermitNumber>,
    /// How many shoes lie under them, from each store.
    pub shoes: Vec<(String, u32)>,
    /// Who has checked those shoes, where the site asks for that.
    #[serde(default)]
    pub checked_by: Option<PersonId>,
}

impl Wagons {
    pub fn placed(&self) -> u32 {
        self.shoes.iter().map(|(_, count)| count).sum()
    }

    pub fn placed_from(&self, store: &str) -> u32 {
        self.shoes.iter().filter(|(id, _)| id == store).map(|(_, count)| count).sum()
    }
}

/// Sections of a released permit whose `IN FORCE` text may still be under way.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Quiet {
    pub sections: Vec<SectionId>,
    pub until: Moment,
}

impl Quiet {
    pub fn runs_at(&self, now: Moment) -> bool {
        self.until.steady >= now.steady
    }
}

impl State {
    /// This looks at every site.
    pub fn has_lately_held(&self, person: &PersonId, now: Timestamp) -> bool {
        self.sites.values().any(|site| site.has_lately_held(person, now))
    }

    pub fn site(&self, id: &SiteId) -> &SiteState {
        static UNTOUCHED: LazyLock<SiteState> = LazyLock::new(SiteState::default);
        self.sites.get(id).unwrap_or(&UNTOUCHED)
    }

    /// Tells whether `code` is, or lately was, anyone's.
    pub fn knows(&self, code: Code) -> bool {
        self.sites.values().flat_map(|site| site.all_codes()).any(|issued| issued.code == code)
    }
}

impl SiteState {
    pub fn is_open(&self) -> bool {
        self.closed.is_none() && !self.suspended
    }

    /// Gives every reason for which the site is closed.
    pub fn closed_for(&self) -> Option<String> {
        let reasons = [self.closed.as_slice(), &self.also_closed].concat();
        (!reasons.is_empty()).then(|| reasons.join("; "))
    }

    /// Gives the day permit, while a slot of it is left.
    pub fn red_card(&self) -> Option<&Day> {
        self.day.as_ref().filter(|day| day.next().is_some())
    }

    pub fn next_slot(&self) -> Option<&Slot> {
        self.day.as_ref()?.next()
    }

    /// Finds the slot, if it is neither done nor struck out.
    pub fn slot_left(&self, number: u32) -> Option<&Slot> {
        self.day.as_ref()?.left().find(|slot| slot.number == number)
    }

    pub fn permit(&self, number: PermitNumber) -> Option<&Permit> {
        self.permits.iter().find(|permit| permit.number == number)
    }

    pub fn past(&self, number: PermitNumber) -> Option<&Past> {
        self.past.iter().map(Arc::as_ref).find(|past| past.number == number)
    }

    pub fn restriction(&self, number: u32) -> Option<&Restriction> {
        self.restrictions.iter().find(|restriction| restriction.number == number)
    }

    /// Restrictions that name no speed may say "stop", so they lead.
    pub fn strictest_first(&self) -> impl Iterator<Item = &Restriction> {
        let mut restrictions: Vec<_> = self.restrictions.iter().collect();
        restrictions.sort_by_key(|restriction| restriction.speed);
        restrictions.into_iter()
    }

    pub fn issued_code(&self, person: &PersonId, code: Code) -> Option<&IssuedCode> {
        self.all_codes().find(|issued| issued.code == code && issued.person == *person)
    }

    pub fn all_codes(&self) -> impl Iterator<Item = &IssuedCode> {
        self.issued_codes.iter().chain(self.spent.iter().map(Arc::as_ref))
    }

    pub fn live_codes<'a>(
        &'a self,
        person: &PersonId,
    ) -> impl DoubleEndedIterator<Item = &'a IssuedCode> + use<'a> {
        let person = person.clone();
        let live = self.issued_codes.iter().filter(|issued| issued.life == Life::Live);
        live.filter(move |issued| issued.person == person)
    }

    pub fn wagons_on(&self, track: &str) -> Option<&Wagons> {
        self.wagons.iter().find(|wagons| wagons.group.track == track)
    }

    pub fn unit(&self, name: &UnitId) -> Option<&Unit> {
        self.units.iter().map(Arc::as_ref).find(|unit| unit.is_called(name))
    }

    pub fn sightings_of<'a>(
        &'a self,
        unit: &UnitId,
    ) -> impl Iterator<Item = &'a Sighting> + use<'a> {
        let unit = unit.clone();
        self.sightings.iter().filter(move |sighting| sighting.unit.is_same_as(&unit))
    }

    /// Gives the permits under which this unit may be on the line.
    pub fn permits_of<'a>(&'a self, unit: &'a UnitId) -> impl Iterator<Item = &'a Permit> {
        self.permits.iter().filter(move |permit| permit.is_out() && permit.is_for(unit))
    }

    /// Gives the units on record that no permit is out for.
    pub fn idle_units(&self) -> impl DoubleEndedIterator<Item = &Unit> {
        let units = self.units.iter().map(Arc::as_ref);
        units.filter(|unit| self.permits_of(&unit.name).next().is_none())
    }

    /// Tells whether the person is in the crew of a permit that is out, or was within the last day.
    pub fn has_lately_held(&self, person: &PersonId, now: Timestamp) -> bool {
        self.permits.iter().any(|permit| permit.is_out() && permit.has_in_crew(person))
            || self.last_held.get(person).is_some_and(|ended| now.duration_since(*ended) < LATELY)
    }

    /// Tells whether the code can still do something.
    pub fn honours(&self, code: Code) -> bool {
        self.issued_codes.iter().any(|owed| owed.code == code)
            || self.spent.iter().any(|spent| spent.code == code && self.may_correct(spent))
    }

    /// The spent code of a permit that ran may still correct where its unit was left.
    fn may_correct(&self, spent: &IssuedCode) -> bool {
        let Some(number) = spent.purpose.permit() else { return false };
        let Some(past) = self.past(number) else { return false };
        past.ran.is_some() && past.issued_code == Some(spent.id)
    }
}
