//! What makes two worlds the same. Permits' numbers, codes, alarms that only inform, and all times
//! but "today or earlier" are left out: no story tells them apart.

use super::stage::Stage;
use super::train::Train;
use super::wording::code_of;
use super::world::World;
use crate::rules::{Code, Life, Permit, PermitNumber, Sighting, SiteState, Ties};

/// A hash stands for the state, so that a state takes little memory once it has been searched.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity(blake3::Hash);

pub fn identity(stage: &Stage, world: &World) -> Identity {
    let (site, here) = (stage.site(), world.here(stage));
    let mut lines: Vec<_> = world.trains.iter().map(|train| of_train(here, train)).collect();
    lines.extend(here.permits.iter().map(|permit| of_permit(here, permit)));
    lines.extend(here.units.iter().map(|unit| {
        let is_today = site.date_at(unit.since) == site.date_at(world.now.at);
        let crew = unit.left_by.and_then(|number| here.past(number)).map(|past| &past.holder);
        format!("{:?}", (&unit.name, &unit.whereabouts, unit.is_void, is_today, crew))
    }));
    lines.extend(here.sightings.iter().map(of_sighting));
    lines.extend(here.restrictions.iter().map(|card| format!("card {}", card.card)));
    lines.extend(here.red_card().map(|day| {
        let left: Vec<_> = day.left().map(|slot| slot.number).collect();
        format!("day {left:?} {}", day.date == site.date_at(world.now.at))
    }));
    let dangers = world.state.alarms.iter().filter(|alarm| alarm.is_open_danger());
    lines.extend(dangers.map(|_| "danger".to_owned()));
    lines.extend(
        world
            .correction
            .as_ref()
            .map(|it| format!("{:?} {}", it.question, is_live(here, code_of(&it.question)))),
    );
    lines.extend(world.release.as_ref().map(|it| {
        format!(
            "release {:?}",
            (it.train, &it.last_seen, it.is_overtaken, is_live(here, Some(it.code)))
        )
    }));
    lines.sort_unstable();
    Identity(blake3::hash(lines.join("\n").as_bytes()))
}

fn of_train(here: &SiteState, train: &Train) -> String {
    let Train { index, changes, has_relief, positions, request, held, asked_where, .. } = train;
    let request = request.as_ref().map(|r| (r.by_relief, r.goal, r.changes, r.read_back.is_some()));
    let held = held.as_ref().map(|held| (held.goal, held.is_running, &held.warned_of));
    let correctable = asked_where.as_ref().map(|(permit, _)| {
        let is_last_word = here.units.iter().any(|unit| unit.left_by == Some(*permit));
        here.past(*permit).filter(|_| is_last_word).map(|past| &past.reach)
    });
    format!("{:?}", (index, changes, has_relief, positions, request, held, correctable))
}

/// Another permit goes by its holder's name.
fn of_permit(here: &SiteState, permit: &Permit) -> String {
    let Permit { holder, kind, request, sections, phase, stand, stands, is_blocked, .. } = permit;
    let holder_of = |number: PermitNumber| here.permit(number).map(|other| &other.holder);
    let others: Vec<_> = permit.ties.others().map(holder_of).collect();
    let mut ties =
        Ties { replaces: None, partners: Vec::new(), earliest: None, ..permit.ties.clone() };
    let namesakes: Vec<_> = ties.namesakes.drain(..).map(|kept| of_sighting(&kept)).collect();
    let foreseen: Vec<_> = permit.foreseen.iter().map(|it| (&it.unit, &it.at, it.room)).collect();
    let progress = (permit.confirmations.len(), permit.release.is_some(), &permit.joined_by);
    format!(
        "{:?} {:?}",
        (holder, kind, request, sections, phase, stand, stands, is_blocked),
        (
            others,
            ties,
            namesakes,
            foreseen,
            progress,
            &permit.terms.return_items,
            &permit.whole_trip
        )
    )
}

fn of_sighting(Sighting { unit, at, by, .. }: &Sighting) -> String {
    format!("{unit} at {at} by {by}")
}

fn is_live(here: &SiteState, code: Option<Code>) -> bool {
    here.issued_codes
        .iter()
        .any(|issued_code| Some(issued_code.code) == code && issued_code.life == Life::Live)
}
