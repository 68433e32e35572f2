//! Controllers and the record of units. They learn the truth by calling the crews.

use super::cast;
use super::reading::between;
use super::vehicle::Vehicle;
use super::world::World;
use crate::rules::SiteState;
use crate::site::{CONTROLLER, Site};

impl World {
    /// What would make the record true. It is often left for later.
    pub fn corrections(&mut self, here: &SiteState, site: &str) -> Vec<String> {
        if self.trusts_clear() || !self.stage.percent(30) {
            return Vec::new();
        }
        // No two vehicles here share a number.
        let namesakes = here.sightings.iter().filter(|seen| seen.unit.contains("-old"));
        let mut corrections: Vec<_> =
            namesakes.map(|seen| format!("UNIT {} GONE", seen.unit)).collect();
        for unit in &here.units {
            let at = self.vehicle_called(site, &unit.name).unwrap();
            let vehicle = &self.fleet[at];
            let is_out = here.permits.iter().any(|permit| vehicle.answers_to(&permit.request.unit));
            let Some(location) = self.settled_locations(at).first().copied().filter(|_| !is_out)
            else {
                continue;
            };
            let number = &vehicle.number;
            if here.unit(&number.as_str().into()).and_then(|own| own.location())
                != Some(&location.into())
            {
                corrections.push(format!("UNIT {number} AT {location}"));
            } else if unit.name != *number {
                corrections.push(format!("UNIT {} GONE", unit.name));
            }
        }
        corrections
    }

    /// None while its crew may yet start on a permit.
    fn settled_locations(&self, at: usize) -> Vec<&str> {
        if self.audit.beliefs.live().any(|permit| self.vehicle_under(permit) == at) {
            return Vec::new();
        }
        self.fleet[at].locations()
    }

    /// A controller agrees to nothing about a unit's place that is untrue by now.
    pub fn checked(&mut self, person: &str, question: &str, answer: String) -> String {
        let site = cast::site_of(&self.railway, person);
        let is_controller = self.railway.people.named(person).unwrap().has_role(CONTROLLER);
        if !is_controller || self.is_true(question, site).unwrap_or(true) {
            return answer;
        }
        self.stage.note("controller refused an untrue place");
        format!("REFUSE {} it is not there", answer.split(' ').nth(1).unwrap())
    }

    /// `None` where the question is about something else.
    fn is_true(&self, question: &str, site: &Site) -> Option<bool> {
        let vehicle_called = |name| self.vehicle_called(&site.id, name);
        if question.contains("CHECK where it is") {
            let trip = between(question, " asks for ", ".")
                .or_else(|| between(question, "by voice: ", "."))?;
            let (name, way) = trip.split_once(' ')?;
            return Some(begins_where_it_is(way, &self.fleet[vehicle_called(name)?], site));
        }
        if let Some(name) = between(question, "This strikes ", " off the record") {
            return Some(self.fleet[vehicle_called(name)?].number != name);
        }
        let (name, location) = between(question, "This records ", ".")?.split_once(" at ")?;
        Some(self.settled_locations(vehicle_called(name)?).contains(&location))
    }
}

/// `way` is such as `Olli to Porvoo`, `within area-1` or `work at Porvoo`.
fn begins_where_it_is(way: &str, vehicle: &Vehicle, site: &Site) -> bool {
    if let Some((from, _)) = way.split_once(" to ") {
        return vehicle.run.is_none()
            && (from == vehicle.last_place || vehicle.locations().contains(&from));
    }
    let named = way.split([' ', ',']).find(|word| site.section(&(*word).into()).is_some());
    named.is_none_or(|section| vehicle.is_at_station_of(section, site))
}
