//! The trains of a search, and the people that any site needs to run them.

use crate::site::{CONTROLLER, Kind, Person, Site, Verb};

pub const IN_COMMAND: &str = "Controller1";
pub const SECONDER: &str = "Staff1";
/// Everyone who may take a step is asked, so a longer chain of steps would stall the search.
const MOST_IN_A_ROLE: usize = 8;

#[derive(Debug, Clone, Default)]
pub struct Cast {
    /// Each opening has a place or a section for each train to start at.
    pub openings: Vec<Vec<String>>,
    /// What each train's crew may ask for.
    pub goals: Vec<Vec<Goal>>,
    /// The controller records every train at the start, even where the site would vouch for it.
    pub is_on_record: bool,
    /// Crews ask to go no further than the next place.
    pub keeps_near: bool,
    /// A day permit that is on from the start: each slot's train and destination. A train's slot
    /// begins where its last was to end.
    pub day: Vec<(usize, String)>,
    pub numbering: Numbering,
    /// Crews are controllers too, since the site has a kind that nobody else may ask for.
    pub crews_control: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(not(test), expect(dead_code, reason = "no site file bears on how units are numbered"))]
pub enum Numbering {
    /// The first train is 101, then 102, and the second 201.
    #[default]
    Distinct,
    /// Every train is 101, then 102.
    Shared,
    /// A train that changes its number takes the first of another.
    Borrowed,
}

/// Something that a crew may ask for.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Goal {
    pub verb: Verb,
    /// The place or section that the request names.
    pub to: String,
    /// The place or section that the train really runs to.
    pub ends: String,
    pub details: String,
    /// The tracks on which these details would be untrue, since they name another to leave by.
    pub not_from: Vec<String>,
    /// It is tried only as a way out of what looks like a stand-off.
    pub is_spare: bool,
}

impl Cast {
    /// Makes up controllers, two crews to a train, and staff enough for the longest chain of steps.
    pub fn people(&self, site: &Site) -> Vec<Person> {
        let may_ask = |role: &String| {
            site.kinds.iter().any(|kind| kind.roles.iter().any(|asker| asker == role))
        };
        let staff_roles: Vec<_> =
            site.roles.keys().filter(|role| *role != CONTROLLER).cloned().collect();
        let mut crew_roles: Vec<_> = staff_roles.iter().filter(|it| may_ask(it)).cloned().collect();
        if self.crews_control {
            crew_roles.push(CONTROLLER.to_owned());
        }
        let most_steps = |by_controller: bool| {
            let count = |kind: &Kind| {
                kind.steps.iter().filter(|step| (step.role == CONTROLLER) == by_controller).count()
            };
            site.kinds.iter().map(count).max().unwrap_or(0)
        };
        let person = |name: String, roles: &[String]| Person {
            name: name.as_str().into(),
            roles: roles.to_vec(),
            sites: vec![site.id.cloned()],
            ..Person::default()
        };

        let mut people = Vec::new();
        for number in 1..=most_steps(true).clamp(1, MOST_IN_A_ROLE) {
            people.push(person(format!("Controller{number}"), &[CONTROLLER.to_owned()]));
        }
        for number in 1..=most_steps(false).clamp(1, MOST_IN_A_ROLE) {
            people.push(person(format!("Staff{number}"), &staff_roles));
        }
        for train in 0..self.goals.len() {
            people.extend([false, true].map(|relief| person(crew(train, relief), &crew_roles)));
        }
        people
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

pub fn crew(train: usize, is_relief: bool) -> String {
    format!("{}{}", if is_relief { "Relief" } else { "Crew" }, train + 1)
}
