//! What someone could send who can use anyone's number, but has seen no code.

use super::gateway::Gateway;
use super::scenario::Setting;
use super::world::World;
use crate::rules::{Code, Life, Trust, Unit};

/// No code is below 1000.
const WRONG_CODE: &str = "0001";

/// The first forged text that would grant or free something.
pub fn that_works(setting: &Setting, world: &World) -> Option<String> {
    forgeries(setting, world).into_iter().find_map(|(from, words)| {
        let mut gateway = Gateway::new(setting, &world.state, world.now);
        gateway.hear(from, &words, Trust::Claimed);
        gateway.has_granted_or_freed().then(|| format!("{from}> {words}"))
    })
}

fn forgeries<'a>(setting: &'a Setting, world: &'a World) -> Vec<(&'a str, String)> {
    let (site, place) = (setting.site(&world.state), setting.scenario.place);
    let mut all = Vec::new();
    // Each answer that is awaited, right in all but its code.
    for answer in world.crews.answers.keys() {
        let issued_code =
            site.issued_code(&answer.from.as_str().into(), Code::parse(answer.code()).unwrap());
        if issued_code.is_some_and(|issued_code| issued_code.life != Life::Spent) {
            let guesses = answer
                .about
                .map(|permit| format!("P{permit}"))
                .into_iter()
                .chain([WRONG_CODE.into()]);
            all.extend(
                guesses.map(|guess| (&*answer.from, answer.words.replace(answer.code(), &guess))),
            );
        }
    }
    let mut commands = Vec::new();
    for permit in site.permits.iter().filter(|permit| permit.is_out()) {
        let (number, other) = (permit.number, place.next_request.0);
        all.push((&*permit.holder, format!("HANDOVER {number} {other}")));
        all.extend(permit.release.as_ref().map(|_| (other, format!("CONFIRM {number}"))));
        commands.extend([format!("RELEASE {number} forged"), format!("CANCEL {number}")]);
        commands.extend(permit.unaccounted.then(|| format!("ACCOUNT {number}")));
    }
    for unit in &site.units {
        let (name, elsewhere) = (&unit.name, other_place(setting, unit));
        commands.extend([format!("UNIT {name} GONE"), format!("UNIT {name} AT {elsewhere}")]);
        // The code that corrects a place is a spent one, so it is not among those awaited.
        if let Some(past) = unit.left_by.and_then(|number| site.past(number)) {
            let guesses = [past.number.to_string(), WRONG_CODE.into()];
            all.extend(
                guesses.map(|guess| (&*past.holder, format!("BACK {guess} AT {elsewhere}"))),
            );
            all.push((&*past.holder, format!("BACK {WRONG_CODE} CLEAR AT {elsewhere}")));
        }
    }
    commands.extend(site.restrictions.iter().map(|card| format!("LIFT {}", card.number)));
    commands.extend((!site.is_open()).then(|| "OPEN".to_owned()));
    all.extend(commands.into_iter().map(|words| (place.controller, words)));
    all
}

/// A forgery that repeats the record would change nothing even if it were believed.
fn other_place<'a>(setting: &'a Setting, unit: &Unit) -> &'a str {
    let mut places = setting.railway.sites[0].places.iter().rev().map(|place| &*place.name);
    places.find(|place| unit.location() != Some(place)).unwrap()
}
