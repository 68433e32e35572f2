//! The search can fail. Each old behaviour is put back by doctoring what the rules hear or see, on
//! a stage that is proved safe without it.

use super::made_up::{following, halts, halts_with_oddities, late_release, late_unit, mill};
use super::*;
use crate::prove::accident::Harm;
use crate::prove::cast::IN_COMMAND;
use crate::prove::stage::Doctor;
use crate::rules::{Action, Command, Phase, Purpose, Reference, Return, State, Trust, Unit};

fn accident(mut stage: Stage, doctor: Doctor, harm: Harm) -> String {
    stage.doctor = Some(doctor);
    let Err(accident) = search(&stage, |_| true) else { panic!("the search found no accident") };
    println!("{accident}");
    assert_eq!(accident.harm, harm);
    accident.exchange
}

fn guessed_origin(
    site: &Site,
    state: &State,
    command: &mut Command,
    _: &mut Trust,
) -> Option<State> {
    if let Command::Ask(draft, _) = command {
        let recorded = state.site(&site.id).unit(&draft.unit).and_then(Unit::location);
        draft.from.get_or_insert(recorded.unwrap_or(&site.places[0].name).to_owned());
    }
    None
}

fn forgotten_unit(_: &Site, state: &State, _: &mut Command, _: &mut Trust) -> Option<State> {
    let mut state = state.clone();
    state.sites.values_mut().for_each(|site| site.units.clear());
    Some(state)
}

fn trusted_clear(_: &Site, state: &State, command: &mut Command, _: &mut Trust) -> Option<State> {
    let Command::Back { line: Return::Clear { at: None, .. }, .. } = command else { return None };
    let mut state = state.clone();
    let permits = state.sites.values_mut().flat_map(|site| &mut site.permits);
    for permit in permits.filter(|permit| permit.is_out()) {
        (permit.phase, permit.stand) = (Phase::Held, None);
    }
    Some(state)
}

/// The code carries out its command, whatever was shown with it.
fn surviving_unit_code(
    site: &Site,
    state: &State,
    command: &mut Command,
    trust: &mut Trust,
) -> Option<State> {
    let Command::Confirm { reference: Reference::Code(code), .. } = command else { return None };
    let issued_code = state.site(&site.id).issued_code(&IN_COMMAND.into(), *code)?;
    if let Purpose::Action { action: action @ Action::Unit { .. }, .. } = &issued_code.purpose {
        (*command, *trust) = (Command::Action(action.clone()), Trust::Proven);
    }
    None
}

/// A stop is taken without a look at the release that waits.
fn surviving_seconders_code(
    _: &Site,
    state: &State,
    command: &mut Command,
    _: &mut Trust,
) -> Option<State> {
    let Command::Stopped { .. } = command else { return None };
    let mut state = state.clone();
    let permits = state.sites.values_mut().flat_map(|site| &mut site.permits);
    permits.for_each(|permit| permit.release = None);
    Some(state)
}

/// The line is freed up to the place after the one that was passed.
fn eager_passing(site: &Site, _: &State, command: &mut Command, _: &mut Trust) -> Option<State> {
    let Command::Passed { place, .. } = command else { return None };
    let next = site.places.iter().skip_while(|it| it.name != *place).nth(1)?;
    *place = next.name.location().clone();
    None
}

/// Nobody can lift a yellow card or get past it.
fn lasting_card(site: &Site, state: &State, command: &mut Command, _: &mut Trust) -> Option<State> {
    let has_card = !state.site(&site.id).restrictions.is_empty();
    if has_card && matches!(command, Command::Ask(..) | Command::Action(Action::Lift(_))) {
        *command = Command::Action(Action::Open);
    }
    None
}

#[test]
fn with_the_guessed_origin_a_train_runs_where_it_holds_nothing() {
    let exchange = accident(halts(), guessed_origin, Harm::Collision);
    assert_eq!(exchange.matches("IN FORCE").count(), 2);
    assert!(exchange.contains("201 Quay to"));
}

#[test]
fn with_the_guessed_origin_a_new_number_sets_out_from_home() {
    let exchange = accident(mill(), guessed_origin, Harm::Collision);
    assert!(exchange.contains("102 Aby to"));
}

#[test]
fn with_the_forgotten_unit_a_train_runs_into_one_that_stands() {
    let exchange = accident(halts_with_oddities(), forgotten_unit, Harm::Collision);
    assert!(exchange.contains("(standing)"));
}

#[test]
fn with_the_trusted_clear_a_train_that_was_cut_short_is_hit() {
    let exchange = accident(halts_with_oddities(), trusted_clear, Harm::Collision);
    assert!(exchange.contains("line clear") && exchange.contains("(standing)"));
}

#[test]
fn with_the_surviving_code_a_late_unit_hides_a_train() {
    let exchange = accident(late_unit(), surviving_unit_code, Harm::Collision);
    assert!(exchange.contains("Controller1> UNIT"));
}

#[test]
fn with_the_surviving_code_a_stopped_train_is_released() {
    let exchange = accident(late_release(), surviving_seconders_code, Harm::Collision);
    assert!(exchange.contains("> STOPPED") && exchange.contains("by forced release"));
}

#[test]
fn with_the_eager_passing_a_train_is_run_into_from_behind() {
    let exchange = accident(following(), eager_passing, Harm::Collision);
    assert!(exchange.contains("> PASSED") && exchange.contains("(running)"));
}

#[test]
fn with_a_card_that_cannot_be_lifted_no_words_lead_out() {
    let exchange = accident(halts_with_oddities(), lasting_card, Harm::StandOff);
    assert!(exchange.contains("BLOCKED"));
}
