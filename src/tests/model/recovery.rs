//! The way out of any state, once the network behaves. All that was under way is lost, the
//! controller has it sent again, and everyone answers what they are asked. Nothing is cancelled or
//! released: each request is carried on, and each permit is given back by its holder.
//! An unplaced unit stays so, and the next request must get past it.

use super::answer::{Answer, Meaning};
use super::gateway::{Gateway, LONG_ENOUGH};
use super::scenario::Setting;
use super::world::World;
use crate::rules::Trust;

/// Far more than any chain of confirmations takes.
const MOST_ANSWERS: usize = 50;

pub fn succeeds(setting: &Setting, world: &World) -> bool {
    let place = setting.scenario.place;
    let mut gateway = Gateway::new(setting, &world.state, world.now);
    let listed: Vec<_> = gateway.site().permits.iter().map(|permit| permit.number).collect();
    for permit in listed {
        gateway.hear(place.controller, &format!("RESEND {permit}"), Trust::Proven);
    }
    answer_all(&mut gateway, place.stands_at, true);
    if !gateway.site().permits.is_empty() {
        return false;
    }
    if !gateway.site().is_open() {
        gateway.hear(place.controller, "OPEN", Trust::Proven);
    }
    if !gateway.site().quiet.is_empty() {
        gateway.run_until(gateway.now.steady + LONG_ENOUGH);
    }
    // Units that the search left on the line are taken away, as in time they would be.
    for unit in gateway.site().units.clone() {
        if unit.location().is_some_and(|at| !setting.railway.sites[0].is_stabling(at)) {
            gateway.hear(place.controller, &format!("UNIT {} GONE", unit.name), Trust::Proven);
        }
    }
    gateway.sent.clear();
    let (asker, request) = place.next_request;
    gateway.hear(asker, request, Trust::Claimed);
    answer_all(&mut gateway, place.stands_at, false);
    gateway.sent.iter().any(|text| text.to == asker && text.words.contains("IN FORCE"))
}

/// Returns come last, since a request may rest on a permit that is out.
fn answer_all(gateway: &mut Gateway, place: &str, gives_back: bool) {
    let (mut owed, mut read) = (Vec::new(), 0);
    for _ in 0..MOST_ANSWERS {
        let asked = gateway.sent[read..]
            .iter()
            .filter_map(|text| Answer::spelled_out(text, Some(place)).into_iter().next());
        owed.extend(asked.filter(|answer| {
            !matches!(answer.meaning, Meaning::SecondsRelease | Meaning::Corrects)
        }));
        owed.dedup();
        read = gateway.sent.len();
        let next = owed.iter().position(|answer| answer.meaning != Meaning::GivesBack);
        let Some(at) = next.or((gives_back && !owed.is_empty()).then_some(0)) else { return };
        let answer = owed.remove(at);
        gateway.hear(&answer.from, &answer.words, Trust::Claimed);
    }
}
