//! The searches that make up the proof of a site, the plainest first.

use super::bounds::{Bounds, Oddity};
use super::cast::Goal;
use super::casting::{self, MOST_GOALS, chief_places, close_openings, usual_openings};
use super::setting::Setting;
use super::stage::{Stage, Wants};
use crate::site::{Place, Site, Verb};

const TRIPS: &[Verb] = &[Verb::Take];
const TRIPS_AND_WORKS: &[Verb] = &[Verb::Take, Verb::Work];
/// Passings, works and mishaps multiply the states, so their searches have so many destinations only.
const CHIEF_PLACES: usize = 4;
const ANY_PERMITS: Bounds = Bounds { trips: Bounds::ANY_NUMBER, new_numbers: 0, oddities: 0 };

pub struct Search {
    pub name: String,
    /// Its bounds, in words.
    pub covers: String,
    /// Its share of the effort, beside the other searches'.
    pub weight: u64,
    pub stage: Stage,
}

pub fn searches(site: &Site) -> Vec<Search> {
    let has_works = site.kinds.iter().any(|kind| kind.verb == Verb::Work);
    let mut searches = vec![neighbours(site), trips(site, Setting::usual(site))];
    if site.sections.len() > 1 {
        searches.push(following(site));
    }
    if has_works {
        searches.push(works(site));
    }
    for (setting, when) in Setting::others(site) {
        let mut search = trips(site, setting);
        (search.name, search.weight) = (format!("Trips {when}"), 2);
        // A controller can always make a booking, or lift the card.
        if setting.date == Setting::usual(site).date {
            search.stage.wants = Wants::NothingMore;
        }
        searches.push(search);
    }
    searches.push(mishaps(site));
    searches
}

/// Unknown origins take the rules longest, so they are left to the first search and the last.
fn trips(site: &Site, setting: Setting) -> Search {
    let goals = casting::goals(site, TRIPS, &all_places(site));
    let covers = format!("any number of trips, to any place{}", if_too_many(&goals));
    let wants = if goals.len() > MOST_GOALS { Wants::NothingMore } else { Wants::NoStandOff };
    let mut stage = stage(site, goals, ANY_PERMITS, &[]);
    (stage.setting, stage.wants, stage.cast.is_on_record) = (setting, wants, true);
    Search { name: "Trips".to_owned(), covers, weight: 12, stage }
}

/// This one grows only as the line does. It comes first and may take half of the effort, so that it
/// can try every section of a line that is too long for the others.
fn neighbours(site: &Site) -> Search {
    let goals = casting::goals(site, TRIPS_AND_WORKS, &all_places(site));
    let covers = format!(
        "2 permits to the next place, for trains that stand anywhere within two places of each other{}",
        if_too_many(&goals)
    );
    let mut stage = stage(site, goals, Bounds { trips: 2, ..ANY_PERMITS }, &[]);
    (stage.cast.openings, stage.cast.keeps_near) = (close_openings(site), true);
    Search { name: "Neighbours".to_owned(), covers, weight: 24, stage }
}

fn following(site: &Site) -> Search {
    let places = chief_places(site, CHIEF_PLACES);
    let goals = casting::goals(site, TRIPS, &places);
    let covers =
        format!("3 trips and 1 place passed, {}{}", to(site, &places), if_too_many(&goals));
    let bounds = Bounds { trips: 3, new_numbers: 0, oddities: 1 };
    let mut stage = stage(site, goals, bounds, &[Oddity::Passed]);
    stage.cast.is_on_record = true;
    Search { name: "Following".to_owned(), covers, weight: 3, stage }
}

fn works(site: &Site) -> Search {
    let places = chief_places(site, CHIEF_PLACES);
    let goals = casting::goals(site, TRIPS_AND_WORKS, &places);
    let covers = format!("3 trips or works, {}{}", to(site, &places), if_too_many(&goals));
    let mut stage = stage(site, goals, Bounds { trips: 3, ..ANY_PERMITS }, &[]);
    stage.cast.is_on_record = true;
    Search { name: "Works".to_owned(), covers, weight: 2, stage }
}

fn mishaps(site: &Site) -> Search {
    let places = chief_places(site, CHIEF_PLACES);
    let goals = casting::goals(site, TRIPS, &places);
    let covers =
        format!("2 trips, 1 mishap and 1 new number, {}{}", to(site, &places), if_too_many(&goals));
    let wants = if goals.len() > MOST_GOALS { Wants::NothingMore } else { Wants::AWayOut };
    let mut stage =
        stage(site, goals, Bounds { trips: 2, new_numbers: 1, oddities: 1 }, Oddity::ALL);
    stage.wants = wants;
    // A booking would not outlast the night.
    if stage.setting.is_booked {
        stage.oddities.retain(|oddity| *oddity != Oddity::Night);
    }
    Search { name: "Mishaps".to_owned(), covers, weight: 6, stage }
}

pub fn stage(site: &Site, goals: Vec<Goal>, bounds: Bounds, oddities: &[Oddity]) -> Stage {
    let cast = casting::two_trains(site, goals, usual_openings(site));
    let mut stage = Stage::new(site.clone(), cast, bounds, oddities);
    (stage.setting, stage.wants) = (Setting::usual(site), Wants::NothingMore);
    stage
}

pub fn all_places(site: &Site) -> Vec<&Place> {
    site.places.iter().collect()
}

fn to(site: &Site, places: &[&Place]) -> String {
    if places.len() == site.places.len() {
        return "to any place".to_owned();
    }
    let names: Vec<_> = places.iter().map(|place| place.name.as_str()).collect();
    format!("to {}", names.join(", "))
}

fn if_too_many(goals: &[Goal]) -> String {
    if goals.len() <= MOST_GOALS {
        return String::new();
    }
    format!(", but only the first {} of the requests that the site allows", goals.len())
}
