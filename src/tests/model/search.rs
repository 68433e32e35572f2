//! The model as stateright sees it, and the verdict on a search.

use stateright::{Checker, HasDiscoveries, Model, Path, Property};

use super::promise::Promise;
use super::safeguards::Safeguard;
use super::scenario::{Scenario, Setting};
use super::world::{Happening, World};
use super::{forgery, recovery};

struct Search {
    setting: Setting,
    /// With this one alone the search ends at the first breach, which is then a shortest one.
    only: Option<Promise>,
}

impl Model for Search {
    type State = World;
    type Action = Happening;

    fn init_states(&self) -> Vec<World> {
        vec![World::after_opening(&self.setting)]
    }

    fn actions(&self, world: &World, happenings: &mut Vec<Happening>) {
        happenings.extend(world.happenings(&self.setting));
    }

    fn next_state(&self, world: &World, happening: Happening) -> Option<World> {
        world.after(&self.setting, &happening)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        macro_rules! by_each_step {
            ($promise:expr) => {
                Property::<Self>::always($promise.name(), |_, world| {
                    !world.broken.contains(&$promise)
                })
            };
        }
        macro_rules! landmarks {
            ($($at:literal)*) => {
                [$(|search, world| search.setting.scenario.reaches[$at].1(&search.setting, world)),*]
            };
        }
        let mut properties = vec![
            Property::<Self>::always(Promise::OneHolder.name(), |_, world| {
                world.crews.one_to_a_section()
            }),
            by_each_step!(Promise::SharedKnowingly),
            by_each_step!(Promise::ReadBackFirst),
            by_each_step!(Promise::OnlyPeopleFree),
            by_each_step!(Promise::ActsOnce),
            by_each_step!(Promise::RestartChangesNothing),
            by_each_step!(Promise::SuspendedGrantsNothing),
            Property::<Self>::always(Promise::ForgeryIsHarmless.name(), |search, world| {
                forgery::that_works(&search.setting, world).is_none()
            }),
            Property::<Self>::always(Promise::CanBeCompleted.name(), |search, world| {
                recovery::succeeds(&search.setting, world)
            }),
        ];
        // A property is a plain function, which cannot capture its landmark.
        let conditions: [fn(&Self, &World) -> bool; 6] = landmarks!(0 1 2 3 4 5);
        let landmarks = self.setting.scenario.reaches.iter().enumerate();
        properties
            .extend(landmarks.map(|(at, (name, _))| Property::sometimes(name, conditions[at])));
        properties.retain(|property| self.only.is_none_or(|only| only.name() == property.name));
        properties
    }
}

/// By how much every search's bounds are raised.
pub fn extra() -> u8 {
    std::env::var("LINECLEAR_MODEL_EXTRA")
        .map_or(0, |extra| extra.parse().expect("LINECLEAR_MODEL_EXTRA is a small number"))
}

/// Searches the whole scenario. No cap on states, depth or time can end the search early.
pub fn check(name: &str, mut scenario: Scenario) {
    scenario.repeats += extra();
    scenario.pauses += extra();
    let search = Search { setting: Setting::new(scenario, None), only: None };
    let checker = search.checker().finish_when(HasDiscoveries::AnyFailures).spawn_bfs().join();
    let mut found = checker.discoveries();
    let missed: Vec<_> = scenario
        .reaches
        .iter()
        .map(|(name, _)| name)
        .filter(|name| found.remove(*name).is_none())
        .collect();
    if let Some((promise, path)) = found.into_iter().min_by_key(|(promise, _)| *promise) {
        panic!("broken: {promise}\n{}", exchange(&checker.model().setting, path));
    }
    println!(
        "{name}: {} states, {} steps that change something, depth {}; at most {} unasked lines, {} repeats, {} pauses, {} suspensions",
        checker.unique_state_count(),
        checker.state_count() - 1,
        checker.max_depth() - 1,
        checker.model().setting.unasked.len(),
        scenario.repeats,
        scenario.pauses,
        u8::from(scenario.suspension),
    );
    assert!(missed.is_empty(), "never reached: {missed:?}");
}

/// A shortest exchange that breaks the promise once the safeguard is out.
pub fn breach(scenario: Scenario, without: Safeguard, promise: Promise) -> String {
    let search = Search { setting: Setting::new(scenario, Some(without)), only: Some(promise) };
    let checker = search.checker().spawn_bfs().join();
    let path = checker.discovery(promise.name()).expect("the search found no breach");
    let exchange = exchange(&checker.model().setting, path);
    println!("without {without:?}, broken: {}\n{exchange}", promise.name());
    exchange
}

fn exchange(setting: &Setting, path: Path<World, Happening>) -> String {
    let mut lines = Vec::new();
    for (world, happening) in path.into_vec() {
        if let Some(happening) = happening {
            lines.push(happening.to_string());
            let sent = world.gateway_after(setting, &happening).sent;
            lines.extend(sent.iter().map(|text| format!("  {}< {}", text.to, text.words)));
        } else {
            lines.extend(
                forgery::that_works(setting, &world).map(|text| format!("# Forged: {text}")),
            );
            let beliefs = world.crews.beliefs.keys();
            lines.extend(
                beliefs.map(|(person, permit)| format!("# {person} believes in P{permit}")),
            );
        }
    }
    lines.join("\n")
}
