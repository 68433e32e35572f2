//! Lines of several sections, on which trains run at once.

use super::Landmark::*;
use super::*;

pub fn halts_site() -> Site {
    parsed(include_str!("halts.toml"))
}

pub fn halts() -> Stage {
    let cast = Cast::roaming(&halts_site(), &["Quay", "Summit"]);
    Stage::new(halts_site(), cast, bounds(3, 1, 0), &[])
}

pub fn halts_with_oddities() -> Stage {
    let cast = plying(&[&["Birch", "Quay", "Tarn"], &["Summit", "Tarn", "Birch", "Loop"]]);
    Stage::new(halts_site(), cast, bounds(2, 1, 1), Oddity::ALL)
}

pub fn late_unit() -> Stage {
    let cast = plying(&[&["Quay", "Birch", "Tarn"], &["Summit", "Loop"]]);
    Stage::new(halts_site(), cast, bounds(3, 0, 1), &[Oddity::Unit])
}

pub fn late_release() -> Stage {
    let cast = plying(&[&["Quay", "Loop"], &["Summit", "Birch"]]);
    Stage::new(halts_site(), cast, bounds(2, 0, 2), &[Oddity::Release, Oddity::Stopped])
}

pub fn following() -> Stage {
    let cast = plying(&[&["Quay", "Tarn", "Summit"], &["Quay", "Birch", "Loop", "Summit"]]);
    Stage::new(halts_site(), cast, bounds(3, 0, 2), &[Oddity::Passed])
}

pub fn mill() -> Stage {
    let site = parsed(include_str!("mill.toml"));
    let cast = Cast::roaming(&site, &["Aby", "Mill"]);
    Stage::new(site, cast, bounds(3, 1, 0), &[])
}

#[test]
fn trains_keep_apart_on_a_line_with_halts() {
    prove(
        halts(),
        &[AskedForOrigin, AskedWasOrNew, NoRoom, RunsUnderNewNumber, TwoOffers, TwoRunAtOnce],
    );
}

#[test]
fn trains_keep_apart_through_any_oddity() {
    prove(
        halts_with_oddities(),
        &[
            RunsOnSight,
            ReliefRuns,
            StandsBetweenPlaces,
            BareClearAfterCut,
            PlaceGivenLater,
            Released,
        ],
    );
}

#[test]
fn a_train_that_was_cut_short_goes_on_safely() {
    let cast = plying(&[&["Quay", "Loop"], &["Tarn", "Birch"]]);
    let oddities =
        [Oddity::StoppingShort, Oddity::Stopped, Oddity::Revoke, Oddity::Handover, Oddity::Night];
    let stage = Stage::new(halts_site(), cast, bounds(3, 1, 1), &oddities);
    prove(stage, &[RunsOnSight, RunsUnderNewNumber, BareClearAfterCut]);
}

#[test]
fn three_trains_share_a_loop_of_two() {
    let cast = plying(&[&["Quay", "Loop", "Summit"], &["Summit", "Loop"], &["Loop", "Birch"]]);
    let stage = Stage::new(halts_site(), cast, bounds(4, 1, 0), &[]);
    prove(stage, &[NoRoom, AskedWasOrNew, TwoRunAtOnce]);
}

/// A controller's `UNIT` is meant to replace all that is known of a number, so there is none here.
#[test]
fn two_trains_with_one_number_keep_apart() {
    let oddities =
        [Oddity::StoppingShort, Oddity::Stopped, Oddity::Revoke, Oddity::Handover, Oddity::Night];
    for (numbering, new_numbers) in [(Numbering::Shared, 0), (Numbering::Borrowed, 1)] {
        let mut cast = plying(&[&["Quay", "Birch", "Loop"], &["Summit", "Loop", "Quay"]]);
        cast.numbering = numbering;
        let stage = Stage::new(halts_site(), cast, bounds(3, new_numbers, 1), &oddities);
        prove(stage, &[RunsOnSight, BareClearAfterCut]);
    }
}

#[test]
fn a_train_follows_another_that_has_passed() {
    prove(following(), &[Follows, TwoRunAtOnce]);
}

#[test]
fn a_trip_that_is_cut_short_after_a_passing_is_not_run_into() {
    let cast = plying(&[&["Quay", "Tarn"], &["Quay", "Birch", "Loop"]]);
    let oddities = all_but(&[Oddity::Copying, Oddity::Volunteering, Oddity::Cancel]);
    let stage = Stage::new(halts_site(), cast, bounds(2, 0, 2), &oddities);
    prove(stage, &[Follows, RunsOnSight, ReliefRuns, Released]);
}

#[test]
fn a_train_that_has_passed_sets_back_only_when_the_way_is_free() {
    let oddities = [Oddity::Passed, Oddity::Stopped, Oddity::Revoke, Oddity::StoppingShort];
    let cast = plying(&[&["Birch", "Tarn"], &["Quay", "Birch"]]);
    prove(Stage::new(halts_site(), cast, bounds(3, 1, 2), &oddities), &[RunsUnderNewNumber]);
    let cast = plying(&[&["Mill", "Dock"], &["Aby", "Cove"]]);
    let mill = parsed(include_str!("mill.toml"));
    prove(Stage::new(mill, cast, bounds(3, 0, 2), &oddities), &[RunsOnSight]);
}

#[test]
fn a_late_code_for_unit_moves_no_record() {
    prove(late_unit(), &[UnitConfirmed, VoidUnitCode]);
}

#[test]
fn a_late_seconder_frees_no_line() {
    prove(late_release(), &[Released, VoidSecondersCode]);
}

#[test]
fn trains_keep_apart_under_a_day_permit() {
    let mut cast = plying(&[&["Quay", "Loop", "Summit"], &["Summit", "Loop", "Quay"]]);
    let slots = [(0, "Loop"), (1, "Loop"), (0, "Summit"), (1, "Quay")];
    cast.day = slots.map(|(train, to)| (train, to.to_owned())).into();
    let oddities = [Oddity::StoppingShort, Oddity::Revoke, Oddity::Stopped, Oddity::Paper];
    prove(
        Stage::new(halts_site(), cast, bounds(3, 0, 2), &oddities),
        &[SlotRuns, UntrueOriginRefused],
    );
}

#[test]
fn trains_keep_clear_of_a_machine_at_work() {
    let mut cast = plying(&[&["Quay"], &["Summit", "Loop", "Quay"]]);
    cast.goals[0].extend([Goal::work_to("Birch"), Goal::work_to("Tarn")]);
    let oddities = [Oddity::StoppingShort, Oddity::Revoke, Oddity::Stopped, Oddity::Handover];
    prove(Stage::new(halts_site(), cast, bounds(2, 1, 1), &oddities), &[WorkRuns, MachineStaysOut]);
}

#[test]
fn trains_keep_apart_on_a_line_in_the_old_style() {
    prove(mill(), &[AskedForOrigin, RunsUnderNewNumber, RunsOnSight, TwoRunAtOnce]);
}

#[test]
fn the_old_style_stands_any_oddity() {
    let cast = plying(&[&["Aby", "Cove"], &["Dock", "Mill"]]);
    // No place is ever full, so no question spells out an answer.
    let oddities = all_but(&[Oddity::Copying]);
    let stage = Stage::new(parsed(include_str!("mill.toml")), cast, bounds(2, 1, 1), &oddities);
    prove(stage, &[RunsOnSight, BareClearAfterCut]);
}
