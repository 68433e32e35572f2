//! The trains of a search, and the people that any site needs to run them.

use crate::input::Source;
use crate::site::{CONTROLLER, People, Site, Verb};

pub const IN_COMMAND: &str = "Controller1";
pub const SECONDER: &str = "Staff1";

#[derive(Debug, Clone, Default)]
pub struct Cast {
    pub parts: Vec<Part>,
    /// What the site wants in a `STOPPED`, besides the place.
    pub stop_details: String,
    /// A day permit that is on from the start: each slot's train and destination. A train's slot
    /// begins where its last was to end.
    pub day: Vec<(usize, String)>,
    pub numbering: Numbering,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Numbering {
    /// The first train is 101, then 102, and the second 201.
    #[default]
    Distinct,
    /// Every train is 101, then 102.
    Shared,
    /// A train that changes its number takes the first of another.
    Borrowed,
}

/// One train.
#[derive(Debug, Clone)]
pub struct Part {
    /// A place or a section.
    pub starts: String,
    pub goals: Vec<Goal>,
}

/// Something that a crew may ask for.
#[derive(Debug, Clone)]
pub struct Goal {
    pub verb: Verb,
    /// As the request names it.
    pub to: String,
    /// The place or section that the train really runs to.
    pub ends: String,
    pub details: String,
}

impl Cast {
    /// Trains that may ask for every place.
    pub fn roaming(site: &Site, starts: &[&str]) -> Self {
        let goals: Vec<_> = site.places.iter().map(|place| Goal::to(&place.name)).collect();
        Self::of(starts.iter().map(|start| Part::new(start, &goals)).collect())
    }

    pub fn of(parts: Vec<Part>) -> Self {
        Self { parts, ..Self::default() }
    }

    /// A controller, two crews to a train, and staff enough for the longest chain of steps.
    pub fn people(&self, site: &Site) -> People {
        let roles = || site.roles.keys().filter(|role| *role != CONTROLLER).map(String::as_str);
        let may_ask = |role: &&str| {
            site.kinds.iter().any(|kind| kind.roles.iter().any(|asker| asker == role))
        };
        let staff_roles = roles().collect::<Vec<_>>().join(" ");
        let crew_roles = roles().filter(may_ask).collect::<Vec<_>>().join(" ");
        let chains = site.kinds.iter().map(|kind| kind.steps.len());
        let staff = (1..=chains.max().unwrap_or(0).max(1)).map(|n| format!("Staff{n}"));
        let crews = (0..self.parts.len()).flat_map(|train| [false, true].map(|r| crew(train, r)));

        let mut rows = vec![(IN_COMMAND.to_owned(), CONTROLLER)];
        rows.extend(staff.map(|name| (name, &*staff_roles)));
        rows.extend(crews.map(|name| (name, &*crew_roles)));
        let mut file = "name,phone,roles,sites,language\n".to_owned();
        for (at, (name, roles)) in rows.iter().enumerate() {
            file += &format!("{name},+358 40 000 {at:04},{roles},{},en\n", site.id);
        }
        People::parse(&Source::new("people.csv", &file), std::slice::from_ref(site)).unwrap()
    }
}

impl Numbering {
    pub fn number(self, train: usize, changes: u8) -> String {
        match self {
            Self::Distinct => format!("{}{:02}", train + 1, changes + 1),
            Self::Shared => Self::Distinct.number(0, changes),
            Self::Borrowed => Self::Distinct.number((train + usize::from(changes)) % 2, 0),
        }
    }
}

impl Part {
    pub fn new(starts: &str, goals: &[Goal]) -> Self {
        Self { starts: starts.to_owned(), goals: goals.to_vec() }
    }
}

impl Goal {
    pub fn to(place: &str) -> Self {
        Self { verb: Verb::Take, to: place.into(), ends: place.into(), details: String::new() }
    }

    pub fn work_to(place: &str) -> Self {
        Self { verb: Verb::Work, ..Self::to(place) }
    }

    pub fn with(self, details: &str) -> Self {
        Self { details: details.into(), ..self }
    }

    /// For a station at which the details choose a track. They are given again on leaving it.
    pub fn on_track(self, section: &str) -> Self {
        Self { ends: section.into(), ..self }
    }
}

pub fn crew(train: usize, is_relief: bool) -> String {
    format!("{}{}", if is_relief { "Relief" } else { "Crew" }, train + 1)
}
