//! The sites that come with the program.

use std::path::Path;

use super::Landmark::*;
use super::*;
use crate::config::site_folder::load_site;

fn shipped(id: &str) -> Site {
    load_site(&Path::new(env!("CARGO_MANIFEST_DIR")).join("config/sites").join(id)).unwrap()
}

#[test]
fn olli_porvoo() {
    let site = shipped("olli-porvoo");
    let mut cast = Cast::roaming(&site, &["Porvoo", "Hinthaara"]);
    cast.parts[0].goals.push(Goal::work_to("Hinthaara"));
    let stage = Stage::new(site, cast, bounds(2, 1, 1), &all_but(&[Oddity::Copying]));
    prove(stage, &[AskedForOrigin, RunsOnSight, WorkRuns]);
}

#[test]
fn alholma() {
    let site = shipped("alholma");
    let cast = Cast::roaming(&site, &["Pännäinen", "Pietarsaari", "Pietarsaari"]);
    let stage =
        Stage::new(site, cast, bounds(2, 1, 1), &[Oddity::Join, Oddity::Copying, Oddity::Night]);
    prove(stage, &[AskedForOrigin, NoRoom]);
}

#[test]
fn maardu() {
    let train = [Goal::to("Maardu"), Goal::to("Ranna tee"), Goal::to("Terminal").with("TRACK 1")];
    let shunter = [Goal::to("area-1"), Goal::to("Maardu")];
    let parts = vec![Part::new("Maardu", &train), Part::new("Terminal", &shunter)];
    let cast = Cast { stop_details: "WAGONS 9".into(), ..Cast::of(parts) };
    let stage = Stage::new(shipped("maardu"), cast, bounds(2, 0, 1), &all_but(&[Oddity::Copying]));
    prove(stage, &[NoRoom, RunsOnSight, ReliefRuns]);
}

#[test]
fn turi() {
    let track =
        |n| Goal::to("Türi").with(&format!("TRACK {n} LENGTH 300")).on_track(&format!("track-{n}"));
    let down = Part::new("Lelle", &[track(3), Goal::to("Võhma")]);
    let up = Part::new("Võhma", &[track(3), track(4), Goal::to("Lelle")]);
    let cast = Cast::of(vec![down, up]);
    let stage = Stage::new(shipped("turi"), cast, bounds(2, 1, 1), Oddity::ALL);
    prove(stage, &[AskedForOrigin, AskedWasOrNew, NoRoom, TwoRunAtOnce]);
}

#[test]
fn turi_with_a_shunter() {
    let entry = Goal::to("Türi").with("TRACK 3 LENGTH 300").on_track("track-3");
    let train = Part::new("Lelle", &[entry, Goal::to("Võhma")]);
    let shunter = Part::new("odd-area", &[Goal::to("odd-area").with("LEADER Staff1")]);
    let oddities = [Oddity::Revoke, Oddity::Stopped, Oddity::Handover, Oddity::Release];
    let stage =
        Stage::new(shipped("turi"), Cast::of(vec![train, shunter]), bounds(3, 0, 1), &oddities);
    prove(stage, &[BareClearAfterCut, ReliefRuns]);
}
