//! Where the vehicles really are, and the eighth promise: no train is sent into another.

use super::beliefs::Stance;
use super::reading;
use super::vehicle::{Run, Vehicle};
use super::world::World;
use crate::prove::track::Spot;
use crate::rules::PermitNumber;
use crate::site::Site;

impl World {
    /// Its place in the fleet.
    pub fn vehicle_called(&self, site: &str, name: &str) -> Option<usize> {
        self.fleet.iter().position(|vehicle| vehicle.site == site && vehicle.answers_to(name))
    }

    pub fn vehicle_under(&self, permit: PermitNumber) -> usize {
        let asked = self.audit.asked(permit);
        self.vehicle_called(&asked.site, &asked.request.unit).unwrap()
    }

    /// A believed permit takes the vehicle from where it really is, whatever origin it names.
    pub fn set_out(&mut self, person: &str, permit: PermitNumber, text: &str) {
        let (at, asked) = (self.vehicle_under(permit), self.audit.asked(permit));
        let (vehicle, site) =
            (&mut self.fleet[at], self.railway.site(&asked.site.as_str().into()).unwrap());
        if vehicle.driver != person || self.stage.befalls("never started", 5) {
            return;
        }
        vehicle.arrive();
        let Some(path) = vehicle.path_under(&asked.request, site) else { return };
        self.stage.log(format!("{} sets out under {permit}: {path:?}", vehicle.number));
        self.stage.note(&format!("ran: {:?}", vehicle.duty));
        vehicle.renumber(&asked.request.unit);

        // It is there already, but plain line is long, and shunting moves about its area.
        let is_leaving = path.len() > 1 && !vehicle.is_between_places();
        for spot in &path[usize::from(is_leaving)..] {
            if is_shared_with_named(&self.fleet, at, spot, site, text) {
                self.stage.note("let in beside a named unit");
            }
        }
        self.fleet[at].run = Some(Run { permit, path });
    }

    /// A vehicle moves only while its crew believes that it may.
    pub fn halt_unbelieving(&mut self) {
        for vehicle in &mut self.fleet {
            let stance = vehicle.run.as_ref().map(|run| self.audit.beliefs.stance(run.permit));
            if stance.is_some_and(|stance| stance != Stance::Moving) {
                vehicle.halt(&mut self.stage);
            }
        }
    }

    /// For a crew that reads that it must stop.
    pub fn halt_under(&mut self, permit: PermitNumber) {
        let is_under_it = |vehicle: &&mut Vehicle| vehicle.runs_under(permit);
        if let Some(vehicle) = self.fleet.iter_mut().find(is_under_it) {
            vehicle.halt(&mut self.stage);
        }
    }
}

/// Whether others fill the spot. Panics unless the mover's text has warned of them.
fn is_shared_with_named(
    fleet: &[Vehicle],
    mover: usize,
    spot: &Spot,
    site: &Site,
    text: &str,
) -> bool {
    let Some(room) = spot.room(site) else { return false };
    let others = fleet.iter().enumerate().filter(|(at, _)| *at != mover).map(|(_, other)| other);
    let there: Vec<_> =
        others.filter(|other| other.site == *site.id && other.may_be_at(spot)).collect();
    let warned_of = reading::units_warned_of(text);
    let is_warned_of_all = text.contains("more units may be anywhere");
    let is_named = |other: &Vehicle| warned_of.iter().any(|name| other.answers_to(name));
    let unnamed: Vec<_> =
        there.iter().filter(|other| !is_warned_of_all && !is_named(other)).collect();
    assert!(
        unnamed.len() < room,
        "a train is sent into another at {spot:?}:\n{:?}\n{unnamed:?}\n{text}",
        fleet[mover]
    );
    there.len() >= room
}
