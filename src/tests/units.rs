//! The record of units: origins, room at places, new numbers, and the controller's corrections.

use super::lines::{five_places, guides_block, mill, of, old_mill};
use super::olli_porvoo::{booked, held};
use super::rehearsal::play;
use crate::input::Source;
use crate::rules::{Change, Event};
use crate::site::{Site, builtin};

const ENTERS_II: &str = "TAKE 201 Türi FROM Lelle TRACK II LENGTH 500";

#[test]
fn a_new_number_is_asked_where_it_is_and_two_trains_are_not_sent_head_on() {
    for mut line in [mill(), old_mill()] {
        line.run("Driver1", "TAKE 1 Mill FROM Aby").run("Driver1", "TAKE 1 Dock").play(
            "Driver1> TAKE 2 Mill
             Driver1< Where is 2 now? Nothing is granted yet. Send: FROM place (if it is on record under another number, add WAS and that number. On record: 1)
             Driver1> FROM Dock
             Driver1< P3 NOT YET VALID. 2 Dock to Mill…
             Driver1> OK {code} Mill
             Driver1< P3 IN FORCE…
             Driver2> TAKE 3 Dock FROM Mill
             Driver2< REFUSED. P3 held by Driver1…",
        );
    }
}

#[test]
fn an_origin_that_changes_the_clauses_is_asked_for() {
    booked().run("Driver1", "TAKE 1910 Olli").play(
        "Driver1> TAKE 1911 Porvoo
         Driver1< Where is 1911 now?…FROM place…
         Driver1> FROM Olli
         Driver1< P2 NOT YET VALID. 1911 Olli to Porvoo, max 30 km/h. Olli points need…",
    );
    play("maardu", "").run("Leader1", "TAKE 2001 Terminal TRACK 1").play(
        "Leader1> TAKE 2002 Maardu TRACK 1
         Leader1< Where is 2002 now?…
         Supervisor1< nothing",
    );
}

#[test]
fn nobody_is_asked_where_the_answer_would_change_nothing() {
    booked().run("Driver1", "TAKE 1910 Hinthaara").play(
        "Driver2> TAKE 1931 Hinthaara
         Driver2< P2 NOT YET VALID. 1931 Porvoo to Hinthaara…",
    );
    play(
        "turi",
        "TrainDriver1> TAKE 202 Lelle TRACK 3 LENGTH 300\nTrainDriver1< P1 REQUESTED…202 Türi to Lelle…",
    );
}

#[test]
fn yesterdays_record_gives_no_origin() {
    play("turi", "").run("TrainDriver1", "TAKE 202 Lelle FROM Türi TRACK 3 LENGTH 300").play(
        "+ 24h
         TrainDriver1> TAKE 202 Türi TRACK 3 LENGTH 300
         TrainDriver1< Where is 202 now?…FROM place
         TrainDriver1> FROM Võhma
         Dispatcher1< P2: TrainDriver1 asks for 202 Võhma to Türi, TRACK 3, LENGTH 300. Route ready…",
    );
    mill()
        .run("Driver1", "TAKE 1 Mill FROM Aby")
        .play("+ 24h\nDriver1> TAKE 1 Dock\nDriver1< Where is 1 now?…");
}

#[test]
fn a_record_is_void_once_another_number_has_left_its_place_and_still_takes_its_track() {
    let mut line = five_places();
    line.run("Driver1", "TAKE 1 Cedar FROM Ash").run("Driver1", "TAKE 2 Elm FROM Cedar");
    assert_eq!(line.units(), ["1 at Cedar (may have left)", "2 at Elm"]);
    line.play("Driver1> TAKE 1 Ash\nDriver1< Where is 1 now?…")
        .run("Driver2", "TAKE 3 Cedar FROM Ash NEW")
        .play(
            "Driver3> TAKE 4 Elm FROM Ash NEW
         Driver3< REFUSED. No room at Cedar: 1, 3 on record there…
         Driver1> TAKE 1 Damson FROM Elm
         Driver1< P4 NOT YET VALID. 1 Elm to Damson…",
        );
}

#[test]
fn new_leaves_the_other_record_sound() {
    let mut line = five_places();
    line.run("Driver1", "TAKE 1 Cedar FROM Ash").run("Driver2", "TAKE 2 Elm FROM Cedar NEW");
    line.play("Driver1> TAKE 1 Ash\nDriver1< P3 NOT YET VALID. 1 Cedar to Ash…");
}

#[test]
fn was_moves_the_record_at_the_read_back() {
    let mut line = booked();
    line.run("Driver1", "TAKE 1910 Olli").play(
        "Driver1> TAKE 1911 Porvoo WAS 1919
         Driver1< REFUSED. No unit 1919 is on record…
         Driver1> TAKE 1911 Porvoo WAS 1910
         Driver1< P2 NOT YET VALID. 1911 Olli to Porvoo, max 30 km/h. It was 1910.…",
    );
    assert_eq!(line.units(), ["1910 at Olli"]);
    line.play("Driver1> OK {code} Porvoo\nDriver1< P2 IN FORCE…");
    assert_eq!(line.units(), ["1911 at Olli"]);
}

#[test]
fn a_unit_that_is_being_renumbered_cannot_also_run_under_its_old_number() {
    five_places().run("Driver1", "TAKE 1 Cedar FROM Ash").play(
        "Driver1> TAKE 2 Elm WAS 1
         Driver1< P2 NOT YET VALID…
         Driver2> TAKE 1 Ash
         Driver2< REFUSED. P2 offered to Driver1…",
    );
}

#[test]
fn at_a_full_origin_a_new_number_says_was_or_new() {
    let asked = "Driver2> TAKE 2 Cedar FROM Birch
                 Driver2< REFUSED. Birch is full, with 1 on record…WAS…NEW";
    five_places().run("Driver1", "TAKE 1 Birch FROM Ash").play(asked).play(
        "Driver2> WAS 1
         Driver2< P2 NOT YET VALID. 2 Birch to Cedar…",
    );
    five_places().run("Driver1", "TAKE 1 Birch FROM Ash").play(asked).play(
        "Driver2> NEW
         Controller1< P2: Driver2 asks…OCCUPIED by 1 at Birch…
         Controller1$ CONFIRM P2
         Driver2< P2 NOT YET VALID. OCCUPIED by 1 at Birch…",
    );
    play("turi", "").run("TrainDriver1", ENTERS_II).play(
        "TrainDriver1> TAKE 202 Võhma FROM Türi TRACK II LENGTH 500
         TrainDriver1< REFUSED. track-II is full, with 201 on record…WAS…NEW",
    );
}

#[test]
fn a_from_that_contradicts_the_record_waits_for_the_controller() {
    five_places().run("Driver1", "TAKE 1 Birch FROM Ash").play(
        "Driver1> TAKE 1 Elm FROM Damson
         Driver1< P2 REQUESTED…the record has 1 at Birch…
         Controller1< P2: Driver1 asks…the record has 1 at Birch…",
    );
    five_places().run("Driver1", "TAKE 1 Elm FROM Ash").play(
        "Driver1> TAKE 1 Cedar FROM Ash
         Driver1< P2 REQUESTED…
         Driver1> CANCEL P2
         + 24h
         Driver1> TAKE 1 Cedar FROM Ash
         Driver1< P3 NOT YET VALID…",
    );
}

#[test]
fn a_slots_origin_counts_as_a_from() {
    play("olli-porvoo", "Controller1$ UNIT 1910 AT Hinthaara\nController1% sample-day.csv").play(
        "@ 09:00
         Driver1> TAKE 1910 Olli
         Driver1< P1 REQUESTED…the record has 1910 at Hinthaara…",
    );
}

#[test]
fn a_unit_that_stands_on_the_way_is_named_or_counted() {
    booked().run("Driver1", "TAKE 1910 Hinthaara").play(
        "Driver2> TAKE 1931 Olli FROM Porvoo
         Driver2< P2 NOT YET VALID…1910 stands at Hinthaara.…",
    );
    old_mill().run("Driver1", "TAKE 1 Cove FROM Dock").play(
        "Driver2> TAKE 2 Dock FROM Mill
         Driver2< P2 NOT YET VALID…1 stands at Cove: be ready to stop short of it.…
         Driver2> OK {code} Dock
         Driver2< P2 IN FORCE…1 stands at Cove…",
    );
    mill().run("Driver1", "TAKE 1 Cove FROM Dock").play(
        "Driver2> TAKE 2 Dock FROM Mill
         Driver2< REFUSED. No room at Cove: 1 on record there. Wait…",
    );
}

#[test]
fn where_room_is_unknown_each_of_two_trains_bound_for_a_place_hears_of_the_other() {
    old_mill().take("Driver1", "TAKE 1 Mill").play(
        "Driver2> TAKE 2 Mill FROM Dock
         Driver2< P2 NOT YET VALID…1 (P1) may be at Mill…
         Driver2> OK {code} Mill
         Driver2< P2 IN FORCE…
         Driver1< P1 WARNING: 2 (P2) may be at Mill…",
    );
}

#[test]
fn two_trains_are_not_sent_to_one_halt_from_both_sides() {
    five_places().take("Driver1", "TAKE 1 Birch FROM Ash").play(
        "Driver2> TAKE 2 Birch FROM Elm
         Driver2< REFUSED. No room at Birch. 1 (P1) may be at Birch…
         Driver2> TAKE 2 Birch FROM Elm JOIN
         Driver2< REFUSED. No room at Birch…",
    );
}

#[test]
fn a_third_train_does_not_pass_a_full_loop() {
    five_places()
        .run("Driver1", "TAKE 1 Cedar FROM Ash")
        .run("Driver2", "TAKE 2 Cedar FROM Elm")
        .play(
            "Driver3> TAKE 3 Elm FROM Ash
         Driver3< REFUSED. No room at Cedar: 1, 2 on record there. Wait until there is…
         Driver3> TAKE 3 Elm FROM Ash JOIN
         Driver3< REFUSED. No room at Cedar…
         Controller1$ PAPER Driver3 3 Elm FROM Ash
         Controller1< REFUSED. No room at Cedar…Do not give this permit…

         # Neither is in its own way.
         Driver1> TAKE 1 Elm
         Driver1< P3 NOT YET VALID. 1 Cedar to Elm…",
        );
}

#[test]
fn join_enters_a_full_place_by_the_controllers_leave() {
    five_places().run("Driver1", "TAKE 1 Birch FROM Ash").play(
        "Driver2> TAKE 2 Birch FROM Ash
         Driver2< REFUSED. No room at Birch: 1 on record there…JOIN.
         Driver2> JOIN
         Controller1< P2: Driver2 asks…OCCUPIED by 1 at Birch…
         Controller1$ CONFIRM P2
         Driver2< P2 NOT YET VALID. OCCUPIED by 1 at Birch…
         Driver2> OK {code} Birch
         Driver2< P2 IN FORCE…OCCUPIED by 1 at Birch…

         # The unit that is being joined stays where it is.
         Driver1> TAKE 1 Cedar
         Driver1< REFUSED. No room at Birch. 2 (P2)…",
    );
}

#[test]
fn join_reaches_a_unit_with_a_permit_only_once_it_has_read_back_do_not_move() {
    held().play(
        "Driver1> STOPPED km 55
         Driver2> TAKE 1931 Hinthaara JOIN
         Driver2< REFUSED. P1 held by Driver1…
         Driver1> OK {code}
         Driver2> TAKE 1931 Hinthaara JOIN
         Controller1$ CONFIRM P2
         Driver2< P2 NOT YET VALID. OCCUPIED by 1910 (P1). Stands at km 55.…",
    );
}

#[test]
fn a_stations_track_is_occupied_until_its_train_has_left_or_is_gone() {
    let follows = "TrainDriver2> TAKE 202 Türi FROM Võhma TRACK II LENGTH 90";
    let mut line = play("turi", "");
    line.run("TrainDriver1", ENTERS_II);
    assert_eq!(line.units(), ["201 at track-II"]);
    line.play(&format!(
        "{follows}
         TrainDriver2< REFUSED. No room at track-II: 201 on record there. Wait until…
         {follows} JOIN
         TrainDriver2< REFUSED. No room at track-II…
         {follows} STOP points 6
         Dispatcher1$ CONFIRM P2
         TrainDriver2< P2 NOT YET VALID…OCCUPIED by 201 at track-II…
         TrainDriver2> CANCEL {{code}}
         Dispatcher1$ UNIT 201 GONE
         {follows}
         TrainDriver2< P3 REQUESTED…"
    ));
    play("turi", "")
        .run("TrainDriver1", ENTERS_II)
        .run("TrainDriver1", "TAKE 201 Võhma TRACK II LENGTH 500")
        .play(&format!("{follows}\nTrainDriver2< P3 REQUESTED…"));
}

#[test]
fn a_train_that_names_another_track_than_its_own_holds_both() {
    let mut line = play("turi", "");
    line.run("TrainDriver1", ENTERS_II).play(
        "TrainDriver1> TAKE 201 Võhma TRACK 3 LENGTH 500
         Dispatcher1< P2…the record has 201 at track-II…",
    );
    assert_eq!(
        line.state.site(&"turi".into()).permits[0].sections,
        ["vohma-end", "track-II", "track-3"]
    );
}

#[test]
fn works_name_their_own_place_and_record_nothing_unless_they_say_at() {
    let mut line = five_places();
    line.run("Driver1", "TAKE 1 Elm FROM Ash").run("Driver2", "WORK Gang Birch");
    assert_eq!(line.units(), ["1 at Elm"]);
    line.take("Driver2", "WORK Tamper Birch").play("Driver2> BACK {code} CLEAR AT Birch");
    assert_eq!(line.units(), ["1 at Elm", "Tamper at Birch"]);
    line.play(
        "Driver3> WORK Gang Birch\nController1< P4: Driver3 asks…OCCUPIED by Tamper at Birch…",
    );
}

#[test]
fn two_permits_of_one_trip_may_come_back_in_either_order() {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Birch FROM Ash").play(
        "Driver1> TAKE 1 Cedar
         Driver1< P2 NOT YET VALID. 1 Birch to Cedar…
         Driver1> OK {code} Cedar
         Driver1< P2 IN FORCE…
         Driver1> BACK {code} CLEAR
         Driver1> BACK {Driver1} CLEAR",
    );
    assert_eq!(line.units(), ["1 at Cedar"]);
}

#[test]
fn a_controller_corrects_the_record_and_by_sms_needs_a_code() {
    let mut line = booked();
    line.play(
        "Driver1> UNIT 1910 AT Olli
         Driver1< REFUSED. Only a controller may do that.
         Controller1> UNIT 1910 AT Olli
         Controller1< This records 1910 at Olli. To do it reply: CONFIRM {code}",
    );
    assert!(line.units().is_empty());
    line.play(
        "Controller1> CONFIRM {code}
         Driver2> STATUS
         Driver2< …No permit is out. 1910 at Olli since 21.12. 08:00.
         Controller1$ UNIT 1910 AT Helsinki
         Controller1< Not understood…Places: Olli, Hinthaara…
         Controller1$ UNIT 1931 GONE
         Controller1< REFUSED. No unit 1931 is on record…",
    )
    .take("Driver1", "TAKE 1910 Porvoo")
    .play("Controller1$ UNIT 1910 GONE\nController1< REFUSED. P1 held by Driver1…");
}

#[test]
fn a_unit_that_turns_up_in_a_crews_way_is_a_danger() {
    five_places().take("Driver1", "TAKE 1 Cedar FROM Ash").play(
        "Controller1$ UNIT 7 AT Elm
         Driver1< nothing
         Controller1$ UNIT 7 AT Birch
         Driver1< DANGER 08:00: a unit has turned up in the way of P1. OCCUPIED by 7 at Birch…STOP…",
    );
}

#[test]
fn the_record_shows_on_the_fallback_sheet() {
    let mut line = booked();
    line.run("Driver1", "TAKE 1910 Hinthaara");
    let snapshot = line.snapshot(None);
    let (site, map) = snapshot.sites().next().unwrap();
    assert!(
        crate::print::fallback(&snapshot, site, map)
            .contains("1910 at Hinthaara, since 21.12.2026 08:00")
    );
}

#[test]
fn a_full_record_forgets_only_what_is_stabled() {
    let mut line = five_places();
    line.say("Controller1", "UNIT 0 AT Elm", crate::rules::Trust::Proven, None);
    for unit in 1..=201 {
        line.unclaimed.clear();
        line.say(
            "Controller1",
            &format!("UNIT {unit} AT Cedar"),
            crate::rules::Trust::Proven,
            None,
        );
    }
    line.play("Controller1< REFUSED. Too many units are on record…");
    assert_eq!(line.units().len(), 200);
    assert!(line.units().iter().all(|unit| unit.ends_with("Cedar")));
}

#[test]
fn a_site_that_uses_a_new_word_for_a_detail_keeps_it() {
    let detail =
        "detail = [{ id = \"new\", keyword = { en = \"NEW\" }, shape = \"number\" }]\nspeed_kmh";
    of(&guides_block("toml").replace("speed_kmh", detail)).play(
        "Driver1> TAKE 1 Mill FROM Aby NEW 3 UUSI
         Driver1< P1 NOT YET VALID. 1 Aby to Mill, NEW 3,…",
    );
}

#[test]
fn check_says_what_a_site_leaves_unsaid() {
    let warnings = old_mill().railway.sites[0].warnings();
    let warnings: Vec<_> = warnings.iter().map(ToString::to_string).collect();
    assert_eq!(warnings.len(), 5);
    assert!(warnings[1].contains("`Mill`") && warnings[1].contains("tracks = 2"));
    assert!(warnings[4].contains("Remove `home`"));
    for file in builtin::SITES.map(|site| site.file).into_iter().chain([guides_block("toml")]) {
        assert!(Site::parse(Source::new("site.toml", file)).unwrap().warnings().is_empty());
    }
    for wrong in ["tracks = 0", "tracks = 2, stabling = true"] {
        assert!(
            Site::parse(Source::new(
                "site.toml",
                &guides_block("toml").replace("tracks = 2", wrong)
            ))
            .is_err()
        );
    }
}

#[test]
fn a_crew_that_says_where_it_stands_is_believed_though_its_request_fails() {
    five_places().play(
        "Controller1$ UNIT 7 AT Cedar
         Controller1$ UNIT 8 AT Cedar
         Driver1> TAKE 1 Cedar FROM Damson
         Driver1< REFUSED. No room at Cedar…
         Driver2> STATUS
         Driver2< …1 may be at Damson, by the word of Driver1.…
         Driver2> TAKE 2 Damson FROM Elm
         Controller1< P1: Driver2 asks…1 may be at Damson…
         Controller1$ UNIT 1 GONE
         Driver2< P1 NOT YET VALID. 2 Elm to Damson…",
    );
    play(
        "turi",
        "TrainDriver1> TAKE 202 Lelle FROM Türi TRACK II LENGTH 300
         Dispatcher1$ REFUSE P1 wait
         TrainDriver2> TAKE 203 Türi FROM Võhma TRACK II LENGTH 300
         Dispatcher1< P2…202 may be at track-II…",
    );
    five_places().take("Driver2", "TAKE 2 Cedar FROM Elm").play(
        "Driver1> TAKE 1 Elm FROM Damson
         Driver1< REFUSED. P1 held…
         Driver2< P1 WARNING: 1 may be at Damson…
         Controller1< Driver1 says that 1 stands at Damson, in the way of another permit…",
    );
}

#[test]
fn a_machine_on_record_may_have_stayed_at_its_works() {
    let mut line = five_places();
    line.play("Controller1$ UNIT T AT Cedar").take("Driver1", "WORK T Damson").play(
        "Driver1> BACK {Driver1} CLEAR
         Driver1< P1 ENDED…If T stays on the rails, send: BACK {Driver1} AT place
         Driver1> TAKE T Ash
         Driver1< Where is T now?…
         Driver2> TAKE 2 Damson FROM Elm
         Driver2< P2 REQUESTED…",
    );
    assert_eq!(line.units(), ["T at Cedar"]);
    line.play("+ 1m\nDriver1> BACK {Driver1} AT Cedar\nDriver2< P2 NOT YET VALID…");
}

#[test]
fn a_driver_who_has_come_in_on_another_unit_is_asked_about_a_number_used_before() {
    five_places()
        .run("Driver1", "TAKE 2 Ash FROM Cedar")
        .run("Driver1", "TAKE 1 Elm FROM Cedar")
        .play(
            "Driver1> TAKE 2 Cedar
         Driver1< Where is 2 now?…",
        );
}

#[test]
fn a_slot_after_a_trip_that_stopped_short_waits_for_the_controller() {
    let mut line = five_places();
    line.publish(
        "Controller1",
        "unit,person,from,to,start,end\n1,Driver1,Elm,Cedar,08:00,08:30\n2,Driver1,Cedar,Ash,08:30,09:00",
    );
    line.take("Driver1", "TAKE 1 Cedar").play(
        "Driver1> BACK {Driver1} CLEAR AT Damson
         @ 08:30
         Driver1> TAKE 2 Ash
         Driver1< P2 REQUESTED…the record has 1 at Damson…",
    );
}

#[test]
fn a_paper_permit_out_of_its_slots_turn_must_say_its_origin() {
    play("olli-porvoo", "Controller1% sample-day.csv").play(
        "Controller1$ PAPER Driver1 1911 Porvoo
         Controller1< REFUSED…FROM place…",
    );
}

#[test]
fn a_crew_is_told_of_a_unit_that_left_before_its_read_back_and_comes_back() {
    let mut line = old_mill();
    line.play(
        "Controller1$ UNIT 2 AT Mill
         Driver1> TAKE 1 Mill FROM Aby
         Driver1< P1 NOT YET VALID…2 stands at Mill…OK {p1} MILL",
    );
    line.run("Driver2", "TAKE 2 Cove").play(
        "Driver1> OK {p1} Mill
         Driver1< P1 IN FORCE…
         Driver2> TAKE 2 Mill
         Driver2< P3 NOT YET VALID…
         Driver2> OK {code} Mill
         Driver2< P3 IN FORCE…
         Driver2< To give P3 back…
         Driver1< P1 WARNING: 2 (P3) may be at Mill…",
    );
}

#[test]
fn a_number_that_another_unit_stands_under_cannot_be_taken() {
    five_places().play(
        "Controller1$ UNIT 1 AT Birch
         Controller1$ UNIT 2 AT Damson
         Driver1> TAKE 2 Ash WAS 1
         Driver1< REFUSED. That number is in use…Damson…UNIT 2 GONE
         Driver2> TAKE 2 Cedar FROM Ash NEW
         Driver2< REFUSED. That number is in use…
         Controller1$ PAPER Driver1 2 Ash WAS 1
         Controller1< …That number is in use…
         Controller1$ UNIT 2 GONE
         Driver1> TAKE 2 Ash WAS 1
         Driver1< P1 NOT YET VALID. 2 Birch to Ash…",
    );
}

#[test]
fn a_slot_gives_no_origin_for_an_unplaced_unit() {
    let mut line = five_places();
    line.publish("Controller1", "unit,person,from,to,start,end\n1,Driver1,Elm,Cedar,08:00,09:00");
    line.play(
        "Controller1$ PAPER Driver1 1 Ash FROM Elm
         Controller1$ BACK P1 BLOCKED we stand at km 1
         Driver1> TAKE 1 Cedar
         Driver1< …FROM place…",
    );
}

#[test]
fn a_shunter_whose_record_is_void_still_holds_the_area_that_it_is_in() {
    let mut line = play("turi", "Dispatcher1$ UNIT 3001 AT even-area");
    let doubted = Change::UnitDoubted { unit: "3001".into() };
    let event = Event { site: Some("turi".into()), change: doubted };
    line.state.apply(&event, line.now);
    line.history.push((event, line.now));
    line.play("ShuntDriver1> TAKE 3001 odd-area LEADER Shunter1");
    assert!(line.state.site(&"turi".into()).permits[0].holds(&"even-area".into()));
}

#[test]
fn a_driver_who_takes_up_the_number_of_another_crews_unit_is_asked_where() {
    five_places()
        .run("Driver1", "TAKE 1 Birch FROM Ash")
        .run("Driver2", "TAKE 2 Damson FROM Elm")
        .play("Driver1> TAKE 2 Elm\nDriver1< Where is 2 now?…");
}

#[test]
fn a_shunter_with_a_new_number_is_not_taken_to_be_in_another_area() {
    play("maardu", "").run("Leader1", "TAKE 2012 area-2").play(
        "Leader1> TAKE 2002 area-1
         Leader1< Where is 2002 now?…On record: 2012…
         Leader1> WAS 2012
         Leader1< P2 REQUESTED…2002 area-2 to area-1…",
    );
}

#[test]
fn from_alone_corrects_an_offers_origin() {
    booked().play(
        "Driver1> TAKE 1910 Hinthaara
         Driver1< P1 NOT YET VALID. 1910 Porvoo to…
         Driver1> FROM Olli
         Driver1< P1 REFUSED…
         Driver1< P2 NOT YET VALID. 1910 Olli to Hinthaara…",
    );
}

#[test]
fn at_the_terminal_a_train_is_told_of_those_that_stand_there_in_both_texts() {
    play("maardu", "")
        .run("Leader1", "TAKE 2001 Terminal TRACK 1")
        .take("Leader2", "TAKE 2002 Terminal FROM Maardu TRACK 1")
        .play(
            "Leader2> OK {Leader2} Terminal 1 2
         Leader2< P2 IN FORCE…2001 stands at Terminal: be ready to stop short of it.…",
        );
}

#[test]
fn a_later_permit_that_came_back_first_gives_the_next_origin() {
    let mut line = five_places();
    line.take("Driver1", "TAKE 1 Birch FROM Ash").run("Driver1", "TAKE 1 Damson").play(
        "Driver1> STATUS
         Driver1< …1 at Damson since…
         Driver1> TAKE 1 Elm
         Driver1< P3 NOT YET VALID. 1 Damson to Elm…
         Driver1> FROM Damson
         Driver1< P3 offered to Driver1…
         Controller1< nothing",
    );
}

#[test]
fn a_refusal_says_how_to_strike_a_unit_that_may_have_left() {
    let mut line = five_places();
    line.run("Driver1", "TAKE 1 Cedar FROM Ash").run("Driver1", "TAKE 2 Ash FROM Cedar");
    line.run("Driver1", "TAKE 3 Cedar FROM Ash").play(
        "Driver2> TAKE 4 Birch FROM Elm
         Driver2< …No room at Cedar: 1, 3 on record there.…UNIT 1 GONE",
    );
}

#[test]
fn a_permit_that_cannot_name_every_unit_says_to_go_on_sight() {
    let mut line = five_places();
    for unit in 11..=20 {
        line.play(&format!("Controller1$ UNIT {unit} AT Birch"));
    }
    line.play(
        "Driver1> TAKE 1 Birch FROM Ash JOIN
         Controller1$ CONFIRM P1
         Driver1< P1 NOT YET VALID…2 more units may be anywhere on your way: go on sight…",
    );
}

#[test]
fn a_train_that_came_in_to_one_area_crosses_over_to_shunt_in_the_other() {
    let arrived = || {
        let mut line = play("maardu", "");
        line.run("Leader2", "TAKE 2002 Terminal TRACK 1");
        line
    };
    arrived().take("Leader1", "TAKE 2001 area-1").play(
        "Leader2> TAKE 2002 area-2
         Leader2< …2002 area-1 to area-2…",
    );
    arrived().play(
        "Leader2> TAKE 2002 area-1
         Supervisor1$ CONFIRM P2
         Leader2< P2 NOT YET VALID…2002 within area-1…If it is not in area-1 now…send FROM…",
    );
}

#[test]
fn a_shunter_that_changes_area_leaves_no_namesake() {
    let mut line = play("turi", "");
    line.run("ShuntDriver1", "TAKE 3001 odd-area LEADER Shunter1");
    line.run("ShuntDriver1", "TAKE 3001 goods-yard LEADER Shunter1");
    assert!(line.state.site(&"turi".into()).sightings.is_empty());
}

#[test]
fn trains_and_shunters_at_one_station_are_told_of_each_other() {
    for section in ["lelle-end", "vohma-end", "track-I", "track-4"] {
        for area in ["odd-area", "even-area"] {
            play(
                "turi",
                &format!(
                    "Dispatcher1$ UNIT 201 AT {section}
                 ShuntDriver1> TAKE 3001 {area} LEADER Shunter1
                 Dispatcher1$ CONFIRM P1
                 ShuntDriver1< P1 NOT YET VALID…201 stands at {section}: be ready to stop…"
                ),
            );
        }
    }
    play("turi", "").run("TrainDriver1", ENTERS_II).play(
        "ShuntDriver1> TAKE 3001 odd-area LEADER Shunter1
         Dispatcher1< P2…201 stands at track-II: be ready to stop short of it…
         Dispatcher1> CONFIRM {code}
         ShuntDriver1< P2 NOT YET VALID…201 stands at track-II…",
    );
    play("turi", "").take("ShuntDriver1", "TAKE 3001 odd-area LEADER Shunter1").play(&format!(
        "ShuntDriver1> STOPPED the points
         ShuntDriver1< P1 DO NOT MOVE…OK {{stand}}
         Shunter1< P1…OK {{report}} 1 2
         ShuntDriver1> OK {{stand}}
         Shunter1> OK {{report}} 1 2
         TrainDriver1> {ENTERS_II}
         Dispatcher1$ CONFIRM P2
         TrainDriver1< P2 NOT YET VALID…3001 (P1) may be at odd-area: be ready to stop. Stands at the points…"
    ));
}
