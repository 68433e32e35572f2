//! How a trip ends: where it leaves the vehicle, and what its crew then says.

use super::beliefs::Stance;
use super::crews::Saying;
use super::reading::Return;
use super::stage::MINUTE;
use super::vehicle::Duty;
use super::world::{Happening, World};
use super::{bad_news, cast};
use crate::prove::track::Spot;
use crate::rules::PermitNumber;
use crate::site::Verb;

const TRIES_TO_GIVE_BACK: u8 = 6;

pub struct Trip {
    /// From the latest text.
    back: Return,
    /// An earlier text spelled out a bare `CLEAR`, and is still in the phone.
    has_bare_words: bool,
    began_at: Spot,
    tries: u8,
}

/// Words, and what their sender binds themselves to.
type Report = (String, Option<Stance>);

impl World {
    pub fn note_trip(&mut self, person: &str, back: Return) {
        let (permit, is_bare) = (back.permit, !back.asks_for_place);
        if let Some(trip) = self.crew(person).trips.get_mut(&permit) {
            (trip.back, trip.has_bare_words) = (back, trip.has_bare_words || is_bare);
            return;
        }
        let at = self.vehicle_under(permit);
        let began_at = self.fleet[at].spot.clone();
        self.crew(person)
            .trips
            .insert(permit, Trip { back, has_bare_words: is_bare, began_at, tries: 0 });
        self.stage.after(MINUTE..20 * MINUTE, Happening::TripEnds(person.to_owned(), permit));
        if self.audit.asked(permit).is_relief && self.audit.beliefs.stance(permit) == Stance::Untold
        {
            self.fleet[at].driver = person.to_owned();
        }
    }

    /// The crew tries again until it reads that the permit has ended.
    pub fn trip_ends(&mut self, person: &str, permit: PermitNumber) {
        let (at, again) =
            (self.vehicle_under(permit), Happening::TripEnds(person.to_owned(), permit));
        if !self.crew(person).trips.contains_key(&permit) {
            return;
        }
        // Texts are sent at a stand.
        if self.fleet[at].run.is_some() && !self.fleet[at].runs_under(permit) {
            return self.stage.after(MINUTE..5 * MINUTE, again);
        }
        let Some(mut trip) = self.crew(person).trips.remove(&permit) else { return };
        let (words, stance) = self.report(person, at, &trip);
        self.crew(person).reported_on.insert(permit);
        trip.tries += 1;
        if trip.tries < TRIES_TO_GIVE_BACK {
            self.crew(person).trips.insert(permit, trip);
            let pause =
                if stance.is_some() { 2 * MINUTE..8 * MINUTE } else { 10 * MINUTE..25 * MINUTE };
            self.stage.after(pause, again);
        }
        let pledge = stance.map(|stance| (permit, stance));
        self.say(Saying { person: person.to_owned(), words, pledge });
    }

    fn report(&mut self, person: &str, at: usize, trip: &Trip) -> Report {
        let Return { permit, code, .. } = &trip.back;
        if self.fleet[at].run.is_none() {
            let may_go_on =
                trip.tries <= 1 && self.audit.beliefs.stance(*permit) == Stance::Standing;
            if may_go_on && self.fleet[at].driver == person && self.stage.percent(35) {
                return (self.draft(at), None);
            }
            return (self.giving_back(person, at, trip), Some(Stance::Gone));
        }
        // So that the old fault shows within a short run.
        if self.trusts_clear() {
            self.fleet[at].halt(&mut self.stage);
            return (self.giving_back(person, at, trip), Some(Stance::Gone));
        }
        // Crews that can be assisted stop far more often, or the exception would hardly be played.
        let is_trip = !self.audit.asked(*permit).request.to.starts_with("area-");
        let stops_below = if self.fleet[at].duty == Duty::Freight && is_trip { 55 } else { 34 };
        let roll = self.stage.dice.u8(..100);
        if roll < stops_below {
            self.fleet[at].halt(&mut self.stage);
        } else {
            self.finish_run(at, *permit);
        }
        match roll {
            ..10 => {
                let others = self.colleagues_of(person);
                (format!("HANDOVER {code} {}", self.stage.pick(&others)), Some(Stance::Standing))
            }
            10..18 => (bad_news::trouble(*permit, code, &mut self.stage), None),
            18..24 => (self.giving_back(person, at, trip), Some(Stance::Gone)),
            _ if roll < stops_below => (self.stop_report(person, at), None),
            24..97 => (self.giving_back(person, at, trip), Some(Stance::Gone)),
            _ => (format!("BACK {code} BLOCKED wagon left behind"), Some(Stance::Gone)),
        }
    }

    /// Works mostly end where they began. A tamper always leaves the track.
    fn finish_run(&mut self, at: usize, permit: PermitNumber) {
        let vehicle = &mut self.fleet[at];
        let is_work = self.audit.asked(permit).request.verb == Verb::Work;
        if is_work && (vehicle.duty == Duty::Tamper || self.stage.percent(50)) {
            vehicle.stop_at(0);
        } else {
            vehicle.arrive();
        }
        self.stage.log(format!("{} is at {:?}", vehicle.number, vehicle.spot));
    }

    fn giving_back(&mut self, person: &str, at: usize, trip: &Trip) -> String {
        let Return { permit, code, clear, asks_for_place } = &trip.back;
        let is_cut_short = self.crew(person).told_to_stop.contains(permit);
        let (vehicle, request) = (&self.fleet[at], &self.audit.asked(*permit).request);
        if self.trusts_clear() {
            return format!("{clear} AT {}", request.to);
        }
        if is_cut_short && !asks_for_place {
            self.stage.note("copied a bare CLEAR");
            return clear.clone();
        }
        if is_cut_short && trip.has_bare_words && self.stage.befalls("sent the old CLEAR", 50) {
            return clear.clone();
        }
        let Some(location) = vehicle.location(&mut self.stage) else {
            self.stage.note("given back between places");
            return format!("BACK {code} BLOCKED standing near {}", vehicle.last_place);
        };
        let is_as_expected = match request.verb {
            Verb::Take => vehicle.locations().contains(&request.to.as_ref()),
            _ => trip.began_at == vehicle.spot,
        };
        if is_as_expected && !asks_for_place && trip.tries == 0 {
            return clear.clone();
        }
        self.stage.note("given back with AT");
        format!("{clear} AT {location}")
    }

    /// A crew that stops also calls the others by voice, who then ask to come to it.
    fn stop_report(&mut self, person: &str, at: usize) -> String {
        for other in self.colleagues_of(person) {
            let Some(words) = self.vehicle_of(other).and_then(|own| self.wish_to_help(own)) else {
                continue;
            };
            let saying = Saying { person: other.to_owned(), words, pledge: None };
            self.stage.after(MINUTE..5 * MINUTE, Happening::Says(saying));
        }
        let vehicle = &self.fleet[at];
        let km = if vehicle.site == "olli-porvoo" { "km 50" } else { "km 4" };
        let place = vehicle.location(&mut self.stage).unwrap_or(km);
        let says_wagons = vehicle.site == "maardu" && self.stage.percent(80);
        format!("STOPPED {place}{}", if says_wagons { " WAGONS 9" } else { "" })
    }

    fn colleagues_of(&self, person: &str) -> Vec<&'static str> {
        let mut others = cast::crews_at(&self.railway, cast::site_of(&self.railway, person));
        others.retain(|other| *other != person);
        others
    }
}
