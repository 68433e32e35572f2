//! The railway that is played: three of the shipped sites, their people and sensors, and their vehicles.

use super::vehicle::{Duty, Vehicle};
use crate::input::Source;
use crate::prove::track::Spot;
use crate::site::builtin::{self, Builtin};
use crate::site::{People, Railway, Sensor, Site};

/// Olli-Porvoo, Maardu and Türi, whose vehicles are below.
pub const SITES: [Builtin; 3] = [builtin::SITES[0], builtin::SITES[1], builtin::SITES[2]];

/// Beside the sample people, so that a release can be seconded and a driver relieved.
const MORE_PEOPLE: &str = "\
Controller2,+358 40 000 0002,controller,olli-porvoo,en,,
DutyOfficer2,+372 5550 0004,controller,maardu,en,,
Leader3,+372 5550 0013,shunting-leader,maardu,en,,
ShuntDriver2,+372 5550 0114,driver,turi,en,,
";

/// Site, id and what it watches.
pub const SENSORS: [(&str, &str, &str); 5] = [
    ("olli-porvoo", "line-detector", "section:line"),
    ("olli-porvoo", "saksala-lights", "crossing:Saksalan paikallistie"),
    ("maardu", "terminal-gate", "gate:Terminal"),
    ("maardu", "area-detector", "section:area-2"),
    ("turi", "track-detector", "section:track-II"),
];

/// Whose it is, its duty, its numbers and where it begins. The gateway knows of none at first, so
/// each is where it is in nobody's way.
const FLEET: &[(&str, Duty, &[&str], &str)] = &[
    ("Driver1", Duty::Railcar, &["1910", "1911", "1912"], "Porvoo"),
    ("Driver2", Duty::Railcar, &["1931", "1932", "1933"], "Porvoo"),
    ("WorkLeader1", Duty::Trolley, &["Tka7"], "Porvoo"),
    ("Leader1", Duty::Freight, &["2001", "2011"], "Maardu"),
    ("Leader2", Duty::Freight, &["2002", "2012"], "Maardu"),
    ("Leader3", Duty::Freight, &["2003", "2013"], "Maardu"),
    ("WorkLeader2", Duty::Tamper, &["Tka8"], "Terminal"),
    ("TrainDriver1", Duty::Train, &["201", "203", "205"], "Lelle"),
    ("TrainDriver2", Duty::Train, &["202", "204", "206"], "Võhma"),
    ("ShuntDriver1", Duty::Shunter, &["3001", "3011"], "Türi"),
    ("ShuntDriver2", Duty::Shunter, &["3002", "3012"], "Türi"),
];

pub fn railway() -> Railway {
    let mut sites = SITES.map(|site| Site::parse(Source::new(site.id, site.file)).unwrap());
    for (site, id, watches) in SENSORS {
        let site = sites.iter_mut().find(|known| *known.id == site).unwrap();
        let sensor = Sensor::new(id, watches, site).unwrap();
        site.sensors.insert(id.to_owned(), sensor);
    }
    let people = Source::new("people.csv", &(builtin::people_of(&SITES) + MORE_PEOPLE));
    Railway { people: People::parse(&people, &sites).unwrap(), sites: sites.into() }
}

/// Those who ask for permits.
pub fn crews() -> impl Iterator<Item = &'static str> {
    FLEET.iter().map(|(name, ..)| *name)
}

pub fn crews_at(railway: &Railway, site: &Site) -> Vec<&'static str> {
    crews().filter(|name| site_of(railway, name).id == site.id).collect()
}

pub fn fleet(railway: &Railway) -> Vec<Vehicle> {
    let vehicles = FLEET.iter().map(|&(owner, duty, numbers, place)| Vehicle {
        site: site_of(railway, owner).id.to_string(),
        duty,
        owner,
        driver: owner.to_owned(),
        numbers,
        number: numbers[0].to_owned(),
        former_number: None,
        spot: Spot::Place(place.to_owned()),
        last_place: place.to_owned(),
        run: None,
    });
    vehicles.collect()
}

pub fn site_of<'a>(railway: &'a Railway, person: &str) -> &'a Site {
    railway.sites_of(railway.people.named(person).unwrap()).next().unwrap()
}
