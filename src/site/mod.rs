//! A railway as data: its places, sections, people and kinds of permit.

mod advice;
pub mod builtin;
pub mod calendar;
mod check;
mod condition;
mod crossing;
pub mod dates;
pub mod day;
mod day_rows;
mod detail;
mod emergency;
mod form;
mod ids;
mod keywords;
mod kind;
mod locations;
mod mileage;
mod names;
mod network;
mod people;
mod phone;
mod position;
mod route;
mod scale;
pub mod securing;
mod sensor;
mod speed;
mod speed_keys;
mod stretch;
mod survey;
mod validity;
mod way;
mod wording;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use jiff::SignedDuration;
use jiff::tz::TimeZone;
use serde::Deserialize;
use toml::Spanned;

pub use check::keywords_across;
pub use condition::{Condition, Conditions, Test};
pub use crossing::{Crossing, FailedCrossing};
pub use dates::{DateOrder, DateStyle, ReadDate, read_date};
pub use day_rows::{ChosenDay, choose_day};
pub use detail::{Detail, Shape, Shown};
pub use emergency::EmergencyNumber;
pub use ids::{Location, PersonId, PlaceId, SectionId, SiteId, UnitId, listed};
pub use kind::{Form, Invalidator, Kind, Once, Step, Verb};
pub use names::{MAX_UNIT_CHARS, Name};
pub use people::{Medium, People, Person};
pub use phone::Dialling;
pub use position::{Distances, Misread, Position};
pub use sensor::{Reading, Sensor, Watch};
pub use speed::{ShownSpeed, Speed, SpeedUnit};
use speed_keys::{SpeedKey, SpeedKeys};
pub use stretch::{Mark, Stretch};
pub use survey::SurveyedCrossing;
pub use validity::Validity;
pub use wording::{Clause, Wording};

use crate::input::{Problems, Source};
use crate::vocabulary::{Keyword, Vocabulary};

/// The one role that the rules know by name: whoever commands the line.
pub const CONTROLLER: &str = "controller";

/// The file in a site's folder.
pub const SITE_FILE: &str = "site.toml";

/// Everything that the rules consult and never change.
#[derive(Debug, Clone)]
pub struct Railway {
    pub sites: Vec<Site>,
    pub people: People,
}

impl Railway {
    pub fn site(&self, id: &SiteId) -> Option<&Site> {
        self.sites.iter().find(|site| site.id == *id)
    }

    pub fn sites_of<'a>(&'a self, person: &'a Person) -> impl Iterator<Item = &'a Site> {
        self.sites.iter().filter(|site| person.works_at(&site.id))
    }
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Site {
    pub id: Name<SiteId>,
    pub name: String,
    pub dialling: Dialling,
    #[serde(deserialize_with = "form::time_zone")]
    pub time_zone: TimeZone,
    #[serde(default)]
    pub distances: Distances,
    /// Where a unit that is not on record starts, unless another stands elsewhere.
    pub home: Option<Name<PlaceId>>,
    #[serde(default)]
    pub speeds_in: SpeedUnit,
    speed: SpeedKey,
    speed_kmh: SpeedKey,
    #[serde(default)]
    pub emergency_number: EmergencyNumber,
    dates: Option<DateStyle>,
    /// Work booked on shorter notice needs a reason.
    #[serde(default)]
    pub work_notice_days: u16,
    /// The site's own words for keywords, such as `TAKE = "WARRANT"`.
    #[serde(default)]
    keywords: BTreeMap<Keyword, Spanned<keywords::OwnWord>>,
    /// The gateway's languages, with those keywords worked in.
    #[serde(skip, default = "Vocabulary::built_in")]
    pub vocabulary: Arc<Vocabulary>,
    /// Each role, with its title in messages.
    pub roles: BTreeMap<String, Wording>,
    #[serde(rename = "place")]
    pub places: Vec<Place>,
    #[serde(rename = "section")]
    pub sections: Vec<Section>,
    #[serde(default, rename = "detail")]
    pub details: Vec<Detail>,
    #[serde(rename = "kind")]
    pub kinds: Vec<Kind>,
    /// These four are added to every kind's own.
    #[serde(default)]
    pub notices: Vec<Clause>,
    #[serde(default)]
    pub read_back_items: Vec<Clause>,
    #[serde(default)]
    pub return_items: Vec<Clause>,
    /// These are said after the trip, in the offer and again once in force.
    #[serde(default)]
    pub orders: Vec<Clause>,
    /// Details that a request must give beside those of its kind.
    #[serde(default)]
    pub also_needs: Vec<DetailWhen>,
    /// A permit that meets any of these does not end at its destination, so its return needs `AT`.
    #[serde(default)]
    pub return_needs_place: Vec<Conditions>,
    #[serde(default)]
    pub informed: Informed,
    /// Items of every step, by the step's role.
    #[serde(default)]
    pub items_for: BTreeMap<String, Vec<Clause>>,
    /// A request that one of these applies to is refused in its words.
    #[serde(default)]
    pub refusals: Vec<Clause>,
    /// Sections that the permit gives no authority on, but that no other crew may hold meanwhile.
    #[serde(default)]
    pub keeps_clear: Vec<SectionWhen>,
    /// Sections that are held beside those of the permit's kind.
    #[serde(default)]
    pub also_holds: Vec<SectionWhen>,
    /// Lower speeds than the kind's.
    #[serde(default)]
    pub speeds: Vec<Spanned<SpeedWhen>>,
    /// The times that apply are added up, to show when a route can be ready.
    #[serde(default)]
    pub preparation: Vec<Preparation>,
    /// Exactly one controller commands: until the duty is handed over, the first who is listed.
    #[serde(default)]
    pub one_controller: bool,
    /// Whether screens and printouts speak of cards. See [`Self::has_cards`].
    cards: Option<bool>,
    pub securing: Option<securing::Securing>,
    /// A survey of the crossings, in the site's folder.
    survey: Option<Name>,
    /// Details that `STOPPED` must give.
    #[serde(default)]
    pub stopped_needs: Vec<Name>,
    pub failed_crossing: Option<Spanned<FailedCrossing>>,
    #[serde(default)]
    pub points: Vec<Points>,
    #[serde(default)]
    pub crossings: Vec<Crossing>,
    /// The sensors by id. They come from the gateway's configuration.
    #[serde(skip)]
    pub sensors: BTreeMap<String, Sensor>,
    #[serde(skip)]
    pub source: Source,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Place {
    pub name: Name<PlaceId>,
    at: Option<mileage::Written>,
    km: Option<mileage::Written>,
    /// This is read from `at` or `km`.
    #[serde(skip)]
    pub position: Option<Position>,
    #[serde(default)]
    pub aliases: Vec<Name>,
    /// So many units fit there at once.
    pub tracks: Option<u16>,
    /// Units that are left there are off the running line.
    #[serde(default)]
    pub stabling: bool,
}

/// The roles that are told of each kind of news. Controllers always hear of stops and dangers.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Informed {
    pub stop: Vec<Name>,
    pub danger: Vec<Name>,
    pub works_ended: Vec<Name>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DetailWhen {
    pub detail: Name,
    pub when: Conditions,
}

/// A stretch of track that one permit at a time may hold.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Section {
    pub id: Name<SectionId>,
    #[serde(default)]
    pub aliases: Vec<Name>,
    /// The places along it, in order.
    pub places: Vec<Name<PlaceId>>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SectionWhen {
    pub section: Name<SectionId>,
    pub when: Conditions,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SpeedWhen {
    speed: SpeedKey,
    speed_kmh: SpeedKey,
    pub when: Conditions,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Preparation {
    #[serde(default)]
    pub minutes: u16,
    /// A detail that gives further minutes.
    pub minutes_in: Option<Name>,
    pub when: Conditions,
}

/// Points that `CLEAR` states to be locked in their normal position.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Points {
    pub place: Name<PlaceId>,
    pub ids: Vec<String>,
    pub normal: Lie,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Lie {
    Straight,
    Diverging,
}

impl Site {
    /// Reads a site that is whole in one file.
    pub fn parse(source: Source) -> Result<Self, Problems> {
        Self::parse_surveyed(source, Vocabulary::built_in(), |survey| {
            let remedy = "is a survey, which needs its site's folder. Give that folder";
            Err(Source::new(survey, "").problem(remedy).into())
        })
    }

    /// `assess` reads the survey at that path, if the site names one.
    pub fn parse_surveyed(
        source: Source,
        vocabulary: Arc<Vocabulary>,
        assess: impl FnOnce(&Path) -> Result<Vec<SurveyedCrossing>, Problems>,
    ) -> Result<Self, Problems> {
        let mut site: Self = source.toml(form::FORM)?;
        site.source = source;
        site.vocabulary = vocabulary;
        site.read_positions()?;
        if let Some(file) = site.survey.clone() {
            let path = site.source.path.with_file_name(&*file);
            site.add_survey(assess(&path)?, &path, file.offset())?;
        }
        check::site(&site)?;
        site.adopt_own_keywords()?;
        for kind in &mut site.kinds {
            kind.ensure_controller_step();
        }
        Ok(site)
    }

    pub fn kind(&self, id: &str) -> Option<&Kind> {
        self.kinds.iter().find(|kind| kind.id == id)
    }

    pub fn place(&self, location: &Location) -> Option<&Place> {
        self.places.iter().find(|place| place.name == *location)
    }

    pub fn is_stabling(&self, location: &Location) -> bool {
        self.place(location).is_some_and(|place| place.stabling)
    }

    /// A card stands for the whole line, so unless the file says, only a site of one section has them.
    pub fn has_cards(&self) -> bool {
        self.cards.unwrap_or(self.sections.len() == 1)
    }

    pub fn section(&self, location: &Location) -> Option<&Section> {
        self.sections.iter().find(|section| section.id == *location)
    }

    pub fn sensor(&self, id: &str) -> Option<&Sensor> {
        self.sensors.get(id)
    }

    pub fn detail(&self, id: &str) -> Option<&Detail> {
        self.details.iter().find(|detail| detail.id == id)
    }

    pub fn title(&self, role: &str) -> Wording {
        self.roles.get(role).cloned().unwrap_or_else(|| Wording::from(role))
    }

    pub fn work_notice(&self) -> SignedDuration {
        SignedDuration::from_hours(24 * i64::from(self.work_notice_days))
    }
}

#[cfg(test)]
mod tests;
