//! What someone who works by paper must be able to look up, beside the state.

use serde::{Deserialize, Serialize};

use super::caller::Viewer;
use crate::site::{CONTROLLER, People, Person, Site, Speed};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reference {
    pub site: String,
    /// Controllers come first. This is empty for a viewer who may not see phone numbers.
    pub contacts: Vec<Contact>,
    /// Each speed of the site file after what it is for, the site's own first.
    pub speeds: Vec<(String, Speed)>,
    /// The places that have a position, with that as the site writes it.
    pub positions: Vec<(String, String)>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Contact {
    pub name: String,
    pub roles: Vec<String>,
    pub phone: Option<String>,
    /// A TETRA number or a callsign.
    pub radio: Option<String>,
}

impl Reference {
    pub(super) fn of(site: &Site, people: &People, viewer: Viewer) -> Self {
        let mut contacts = Vec::new();
        // Whoever knows a number can forge a text from it, so numbers are for controllers alone.
        if viewer.oversees(&site.id) {
            let own = people.iter().filter(|person| person.works_at(&site.id));
            contacts.extend(own.map(Contact::of));
            contacts.sort_by_key(|contact| !contact.is_controller());
        }
        let positions = site.places.iter().filter_map(|place| {
            Some((place.name.to_string(), site.distances.write(place.position?)))
        });
        Self {
            site: site.id.to_string(),
            contacts,
            speeds: speeds(site),
            positions: positions.collect(),
        }
    }
}

impl Contact {
    fn of(person: &Person) -> Self {
        Self {
            name: person.name.to_string(),
            roles: person.roles.clone(),
            phone: person.phone.as_ref().map(ToString::to_string),
            radio: person.issi.clone().or(person.callsign.clone()),
        }
    }

    pub fn is_controller(&self) -> bool {
        self.roles.iter().any(|role| role == CONTROLLER)
    }
}

fn speeds(site: &Site) -> Vec<(String, Speed)> {
    let mut speeds = vec![("Line".to_owned(), site.usual_speed())];
    let mut add = |what: String, speed: Option<Speed>| speeds.extend(speed.map(|it| (what, it)));
    for kind in &site.kinds {
        add(kind.id.to_string(), site.speed_of(kind));
    }
    for rule in site.speeds.iter().map(|rule| rule.get_ref()) {
        // The conditions are quoted from the file, whose words the railway knows.
        let written = rule.when.iter().filter_map(|it| site.source.text.get(it.span()));
        let written: Vec<_> = written.map(|text| text.trim_matches(['"', '\''])).collect();
        add(written.join(" and "), site.speed_of(rule));
    }
    if let Some(failed) = &site.failed_crossing {
        add("over a failed crossing".to_owned(), site.speed_of(failed.get_ref()));
    }
    speeds
}
