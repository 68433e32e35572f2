//! More than one train: `PASSED`, and word that the way is free.

use super::lines::{measured, named_tracks};
use super::olli_porvoo::{booked, held};
use super::rehearsal::Rehearsal;

/// Train 1 runs from Ash to Elm.
fn under_way(more: &str) -> Rehearsal {
    let mut line = measured(more);
    line.take("Driver1", "TAKE 1 Ash Elm");
    line
}

#[test]
fn a_second_train_follows_and_is_told_once_when_it_can() {
    under_way("").play(
        "Driver2> TAKE 2 Ash Cedar NEW
         Driver2< REFUSED. P1 held by Driver1…
         Driver1> PASSED {Driver1} Birch
         Driver1< P1 is shortened. You are past Birch: NEVER set back…You still hold 1 Birch to Elm, max 40 km/h.…
         Driver2< nothing
         Driver1> PASSED {Driver1} Cedar
         Driver2< At 08:00 the way came free for 2 Ash to Cedar. This is NO authority: do not move.…
         Driver1> PASSED {Driver1} Damson
         Driver2< nothing
         Driver2> TAKE 2 Ash Elm NEW
         Driver2< REFUSED. P1 held by Driver1 since 08:00, 1 Damson to Elm.…
         Driver2> TAKE 2 Ash Damson NEW
         Driver2< P2 NOT YET VALID. 2 Ash to Damson…
         Driver1> BACK {Driver1} CLEAR
         Driver1< P1 ENDED…recorded at Elm…
         Driver2< nothing
         Controller1< nothing",
    );
}

#[test]
fn the_line_ahead_stays_held() {
    let mut line = under_way("");
    line.play(
        "Driver1> PASSED {Driver1} Birch
         Driver2> TAKE 2 Ash Cedar NEW
         Driver2< REFUSED. P1 held…
         Driver3> TAKE 3 Elm Damson
         Driver3< REFUSED. P1 held…",
    );
    assert_eq!(line.state.sites.values().next().unwrap().permits[0].sections.len(), 3);
}

#[test]
fn passing_the_origin_frees_its_track() {
    let mut line = measured("");
    line.run("Driver1", "TAKE 1 Ash Birch").take("Driver1", "TAKE 1 Cedar").play(
        "Driver2> TAKE 2 Ash Birch NEW
         Driver2< REFUSED. No room at Birch…
         Driver1> PASSED {Driver1} Birch
         Driver2< …the way came free…
         Driver2> TAKE 2 Ash Birch NEW
         Driver2< P3 NOT YET VALID…",
    );
}

#[test]
fn a_place_that_is_not_ahead_on_the_permit_changes_nothing() {
    let mut line = measured("");
    line.take("Driver1", "TAKE 1 Ash Damson").play("Driver1> PASSED {Driver1} Cedar");
    let before = line.state.sites.clone();
    line.play(
        "Driver1> PASSED {Driver1} Elm
         Driver1< REFUSED. Elm is not ahead of you on P1, 1 Cedar to Damson. Nothing changed.…
         Driver1> PASSED {Driver1} Birch
         Driver1< REFUSED. Birch is not ahead of you…
         Driver1> PASSED {Driver1} Damson
         Driver1< REFUSED. Damson is your destination.…
         Driver1> PASSED {Driver1} Cedar
         Driver1< P1 is shortened.…
         Driver2> PASSED {Driver1} Cedar
         Driver2< REFUSED. No answer with that code…
         Controller1$ PASSED P1 Cedar
         Controller1< REFUSED. P1 is not yours.",
    );
    assert_eq!(line.state.sites, before);
}

#[test]
fn works_and_a_crew_that_may_not_move_pass_nothing() {
    measured("").take("Driver1", "WORK G1 Ash Damson").play(
        "Driver1> PASSED {Driver1} Birch
         Driver1< REFUSED. P1 is no trip…",
    );
    for halt in ["Driver1> STOPPED km 3", "Controller1$ REVOKE P1 flood", "Driver1> BLOCKED tree"] {
        under_way("").play(&format!(
            "{halt}
             Driver1> PASSED {{Driver1}} Birch
             Driver1< REFUSED. Only a permit under which you may move…"
        ));
    }
    measured("").play(
        "Driver1> TAKE 1 Ash Elm
         Driver1< P1 NOT YET VALID…
         Driver1> PASSED {code} Birch
         Driver1< REFUSED. Only a permit under which you may move…",
    );
}

#[test]
fn a_return_trip_frees_nothing_until_it_has_turned() {
    measured("").take("Driver1", "TAKE 1 Ash Ash VIA Elm").play(
        "Driver1> PASSED {Driver1} Cedar
         Driver1< REFUSED. Passing Cedar frees nothing…
         Driver1> PASSED {Driver1} Elm
         Driver1< …You still hold 1 Elm to Ash,…

         # This could be the text from the way out, come late.
         Driver1> PASSED {Driver1} Cedar
         Driver1< P1: nothing is freed yet.…past Cedar on its way back to Ash…CONFIRM {again}
         Driver2> TAKE 2 Elm Cedar
         Driver2< REFUSED. P1 held…
         Driver1> CONFIRM {again}
         Driver1< …You still hold 1 Cedar to Ash,…
         Driver2> TAKE 2 Elm Cedar
         Driver2< P2 NOT YET VALID…",
    );
}

#[test]
fn every_later_text_carries_the_shortened_permit() {
    under_way(r#"speeds = [{ speed_kmh = 25, when = ["from Ash"] }]"#).play(
        "Driver1> PASSED {Driver1} Cedar
         Driver2> STATUS
         Driver2< …P1 held by Driver1 since 08:00, 1 Cedar to Elm.…
         Driver1> OK {Driver1} Elm
         Driver1< P1 is shortened.…NEVER set back…1 Cedar to Elm…
         Driver1> HANDOVER {Driver1} Driver2
         Driver2< P2 NOT YET VALID. You are past Cedar: NEVER set back…1 Cedar to Elm, max 25 km/h…
         Driver2> OK {code} Elm
         Driver2< P2 IN FORCE…NEVER set back…1 Cedar to Elm…
         Driver2> PASSED {code} Damson
         Driver2< …1 Damson to Elm…",
    );
}

#[test]
fn a_crew_that_says_it_is_back_on_freed_track_stops_the_follower() {
    for news in [
        "STOPPED rolled back to Birch",
        "STOPPED rolled back to km 1.9",
        "STOPPED 2",
        "BACK {Driver1} CLEAR AT km 1",
        "BACK {Driver1} CLEAR AT Birch",
        "BACK {Driver1} CLEAR AT Ash",
    ] {
        let mut line = under_way("");
        line.play("Driver1> PASSED {Driver1} Birch").take("Driver2", "TAKE 2 Ash Birch NEW");
        line.play(&format!("Driver1> {news}\nDriver2< …DANGER…STOP…"));
    }
}

#[test]
fn a_train_that_stopped_goes_on_though_another_has_come_up_behind() {
    let mut line = under_way("");
    line.play("Driver1> PASSED {Driver1} Birch").take("Driver2", "TAKE 2 Ash Birch NEW").play(
        "Driver1> STOPPED km 3
         Driver1< P1 DO NOT MOVE…
         Driver1> OK {code}
         Driver1> TAKE 1 Birch FROM two
         Driver1< REFUSED…
         Driver1> TAKE 1 Elm FROM Birch
         Driver1< P3 NOT YET VALID. You are past Birch: NEVER set back…
         Driver2< nothing",
    );
}

#[test]
fn the_items_of_the_line_behind_are_named_before_it_is_freed() {
    let items = r#"return_items = [
        { when = ["to Elm"], en = "gate shut" },
        { when = ["through Birch"], en = "Birch points locked" },
    ]"#;
    under_way(items).play(
        "Driver1> PASSED {Driver1} Birch
         Driver1< Nothing changed. For the line behind, check: 1 Birch points locked. Then send: PASSED {code} BIRCH 1
         Driver1> PASSED {code} Birch 1
         Driver1< P1 is shortened.…",
    );
}

#[test]
fn a_later_permit_that_has_come_back_is_not_undone() {
    let mut line = measured("");
    line.take("Driver1", "TAKE 1 Ash Cedar").play(
        "Driver1> TAKE 1 Elm
         Driver1< P2 NOT YET VALID…OK {second} ELM
         Driver1> OK {second} Elm
         Driver1< P2 IN FORCE…
         Driver1> PASSED {second} Damson
         Driver1< REFUSED. Another permit or the record leaves it in doubt…
         Driver1> BACK {second} CLEAR
         Driver1> PASSED {Driver1} Birch
         Driver1< REFUSED. Another permit or the record leaves it in doubt…",
    );
}

#[test]
fn the_tracks_of_a_place_come_free_with_it() {
    let mut line = named_tracks();
    line.take("Driver1", "TAKE 1 Ash Elm").play("Driver1> PASSED {Driver1} Birch");
    line.take("Driver2", "TAKE 2 Ash Birch NEW");
}

#[test]
fn a_request_that_another_overtook_is_told_too() {
    let mut line = measured("");
    line.play(
        "Controller1$ RESTRICT cattle
         Driver1> TAKE 1 Ash Cedar
         Driver2> TAKE 2 Elm Birch
         Controller1$ CONFIRM P1
         Driver1< P1 NOT YET VALID…
         Driver2< P2 REFUSED…
         Driver1> CANCEL {code}
         Driver2< …the way came free for 2 Elm to Birch…",
    );
}

#[test]
fn nobody_is_told_the_next_day() {
    under_way("").play(
        "Driver2> TAKE 2 Elm Ash
         + 9h
         Driver1> BACK {Driver1} CLEAR
         Driver2< nothing",
    );
}

#[test]
fn with_one_section_nothing_changes() {
    held().play(
        "Driver2> TAKE 1931 Olli FROM Porvoo
         Driver2< REFUSED…
         Driver1> BACK {p1} CLEAR AT Porvoo
         Driver2< nothing",
    );
    booked().take("Driver1", "TAKE 1910 Olli").play(
        "Driver1> PASSED {Driver1} Hinthaara
         Driver1< REFUSED. Passing Hinthaara frees nothing…",
    );
}
