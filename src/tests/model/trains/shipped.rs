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
    cast.goals[0].push(Goal::work_to("Hinthaara"));
    // With one section, no passing frees anything.
    let oddities = all_but(&[Oddity::Copying, Oddity::Passed]);
    let stage = Stage::new(site, cast, bounds(2, 1, 1), &oddities);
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
    let cast = Cast::of(&[("Maardu", &train), ("Terminal", &shunter)]);
    let stage = Stage::new(shipped("maardu"), cast, bounds(2, 0, 1), &all_but(&[Oddity::Copying]));
    prove(stage, &[NoRoom, RunsOnSight, ReliefRuns]);
}

fn entry(track: u8) -> Goal {
    let goal = Goal::to("Türi").with(&format!("TRACK {track} LENGTH 300"));
    Goal { ends: format!("track-{track}"), ..goal }
}

/// A crew names the track that its train really stands on, which is 3 or 4.
fn exit(to: &str, track: u8) -> Goal {
    let goal = Goal::to(to).with(&format!("TRACK {track} LENGTH 300"));
    Goal { not_from: vec![format!("track-{}", if track == 3 { 4 } else { 3 })], ..goal }
}

#[test]
fn turi() {
    let down = [entry(3), exit("Võhma", 3)];
    let up = [entry(3), entry(4), exit("Lelle", 3), exit("Lelle", 4)];
    let cast = Cast::of(&[("Lelle", &down), ("Võhma", &up)]);
    // Only an exit has track to free, and that is the last trip here.
    let stage = Stage::new(shipped("turi"), cast, bounds(2, 1, 1), &all_but(&[Oddity::Passed]));
    prove(stage, &[AskedForOrigin, AskedWasOrNew, NoRoom, TwoRunAtOnce]);
}

#[test]
fn turi_with_a_shunter() {
    let shunting = Goal::to("odd-area").with("LEADER Staff1");
    let cast = Cast::of(&[("Lelle", &[entry(3), exit("Võhma", 3)]), ("odd-area", &[shunting])]);
    let oddities = [Oddity::Revoke, Oddity::Stopped, Oddity::Handover, Oddity::Release];
    let stage = Stage::new(shipped("turi"), cast, bounds(3, 0, 1), &oddities);
    prove(stage, &[BareClearAfterCut, ReliefRuns]);
}
