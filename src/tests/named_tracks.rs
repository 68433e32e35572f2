//! A line whose places have tracks with names, and no rule for which of them a train uses.

use super::lines::{named_tracks, uncounted_spur};

#[test]
fn a_unit_on_a_named_track_counts_at_its_place() {
    let mut line = named_tracks();
    line.run("Driver1", "TAKE 1 platform FROM Ash").play(
        "Driver2> TAKE 2 Cedar FROM Ash
         Controller1< P2:…OCCUPIED by 1 at platform…",
    );
    let mut line = named_tracks();
    line.run("Driver1", "TAKE 1 up-loop FROM Ash").play(
        "Driver3> TAKE 3 Cedar FROM Elm
         Driver3< P2 NOT YET VALID…1 stands at up-loop: be ready to stop…
         Driver3> CANCEL {code}",
    );
    line.run("Driver2", "TAKE 2 down-loop FROM Elm").play(
        "Driver3> TAKE 3 Cedar FROM Ash NEW
         Controller1< P4:…OCCUPIED by…",
    );
}

#[test]
fn works_on_a_named_track_and_a_train_through_its_place_exclude_each_other() {
    let (works, train) = (("Driver1", "WORK 1 platform"), ("Driver2", "TAKE 2 Cedar FROM Ash"));
    for ((first, granted), (second, refused)) in [(works, train), (train, works)] {
        let script = format!("{second}> {refused}\n{second}< REFUSED. P1 held by {first}…");
        named_tracks().take(first, granted).play(&script);
    }
}

#[test]
fn two_trains_that_name_their_tracks_cross() {
    let mut line = named_tracks();
    line.take("Driver1", "TAKE 1 up-loop FROM Ash").take("Driver2", "TAKE 2 down-loop FROM Elm");
    assert_eq!(line.state.site(&"mill-line".into()).permits.len(), 2);
}

#[test]
fn a_train_at_a_halt_may_run_to_a_named_track() {
    let mut line = named_tracks();
    line.play("Controller1$ UNIT 1 AT Damson\nController1$ UNIT 2 AT Birch");
    line.take("Driver1", "TAKE 1 up-loop");
    assert_eq!(line.state.site(&"mill-line".into()).permits[0].sections, ["up-loop", "three"]);
}

#[test]
fn two_trains_are_not_sent_toward_what_may_be_the_last_free_track() {
    for stands in [
        "Driver1> TAKE 1 Elm FROM Cedar\nDriver1< P1 NOT…\nDriver1> CANCEL {code}",
        "Controller1$ UNIT 1 AT up-loop",
    ] {
        let mut line = named_tracks();
        line.play(stands).take("Driver2", "TAKE 2 Cedar FROM Elm").play(
            "Driver3> TAKE 3 Cedar FROM Ash
             Driver3< REFUSED. No room at Cedar. 2 (P…",
        );
    }
}

#[test]
fn with_no_count_of_tracks_a_train_and_a_crew_on_a_named_track_are_told_of_each_other() {
    for request in ["WORK 1 spur", "TAKE 1 spur"] {
        let mut line = uncounted_spur();
        line.play("Controller1$ UNIT 1 AT spur").take("Driver2", "TAKE 2 Birch FROM Ash NEW");
        line.play(&format!(
            "Driver1> {request}
             Driver1< P2 NOT YET VALID…2 (P1) may be at Birch…
             Driver1> OK {{code}} spur
             Driver1< P2 IN FORCE…2 (P1) may be at Birch…
             Driver2< …1 (P2) may be at spur…"
        ));
    }
}
