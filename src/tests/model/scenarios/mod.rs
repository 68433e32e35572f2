//! Several small searches for each site, and the landmarks that they share.

/// A test for each scenario.
macro_rules! searched {
    ($($test:ident: $scenario:ident,)*) => {$(
        #[test]
        fn $test() {
            let name = format!("{} {}", $scenario.place.site, stringify!($test));
            crate::tests::model::search::check(&name, $scenario);
        }
    )*};
}

pub mod maardu;
pub mod olli_porvoo;
pub mod turi;

use super::scenario::{Landmark, Pause, Place, Scenario, Setting};
use super::world::World;
use crate::rules::{Ending, Permit, Phase};

const fn at(place: Place) -> Scenario {
    Scenario {
        place,
        opening: "",
        unasked: "",
        repeats: 0,
        pauses: 1,
        kinds_of_pause: &[Pause::ToNextLapse],
        suspension: false,
        unwilling: false,
        corrections: false,
        reaches: &[],
    }
}

fn has_ended(setting: &Setting, world: &World, ending: Ending) -> bool {
    setting.site(&world.state).past.iter().any(|past| past.ending == ending)
}

fn lists(setting: &Setting, world: &World, which: impl Fn(&Permit) -> bool) -> bool {
    setting.site(&world.state).permits.iter().any(which)
}

fn believes(world: &World, person: &str) -> bool {
    world.crews.beliefs.keys().any(|(believer, _)| believer == person)
}

fn has_believer(world: &World) -> bool {
    !world.crews.beliefs.is_empty()
}

const LAPSED: Landmark = ("an offer or a request lapses", |s, w| has_ended(s, w, Ending::Lapsed));

const SUCCESSOR: Landmark = ("a permit is in force after another's return", |s, w| {
    has_ended(s, w, Ending::Clear) && has_believer(w)
});

const REVOKED_UNAWARES: Landmark = ("a crew believes in a revoked permit", |s, w| {
    lists(s, w, |permit| permit.phase == Phase::Revoking && believes(w, &permit.holder))
});

const RELEASED_UNAWARES: Landmark = ("a crew believes in a released permit", |s, w| {
    let mut past = s.site(&w.state).past.iter();
    past.any(|past| {
        past.ending == Ending::Released
            && w.crews.beliefs.contains_key(&(past.holder.to_string(), past.number.0))
    })
});

const HELD_AFTER_RELEASE: Landmark = ("a permit is in force after a release", |s, w| {
    has_ended(s, w, Ending::Released) && lists(s, w, |permit| permit.phase == Phase::Held)
});

const HANDED_OVER: Landmark = ("a relief driver holds the permit", |s, w| {
    lists(s, w, |permit| permit.ties.relief && believes(w, &permit.holder))
});

const REPLACED: Landmark = ("a crew's new permit has replaced its old one", |s, w| {
    lists(s, w, |p| p.ties.replaces.is_some() && !p.ties.relief && p.phase == Phase::Held)
});

const SHARED: Landmark = ("a permit is in force beside a standing unit", |s, w| {
    lists(s, w, |permit| {
        let is_listed = |&partner| s.site(&w.state).permit(partner).is_some();
        believes(w, &permit.holder) && permit.ties.partners.iter().any(is_listed)
    })
});

const REOPENED: Landmark = ("a permit is in force after a suspension", |s, w| {
    w.was_suspended() && s.site(&w.state).is_open() && has_believer(w)
});
