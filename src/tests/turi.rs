//! Türi's radio orders, clause by clause. The day is in winter.

use super::rehearsal::{Rehearsal, play};
use crate::input::Source;
use crate::site::{People, builtin};

const IN: &str = "TrainDriver1> TAKE 201 Türi FROM Lelle";

fn shunts(driver: &str, unit: &str, area: &str, details: &str) -> String {
    format!(
        "{driver}> TAKE {unit} {area} LEADER {details}
         Dispatcher1> CONFIRM {{code}}
         {driver}< …NOT YET VALID. {unit} within {area}…
         {driver}> OK {{code}} {area}
         {driver}< …IN FORCE…BACK {{{driver}}} CLEAR…"
    )
}

fn shunting() -> Rehearsal {
    play("turi", &shunts("ShuntDriver1", "3001", "odd-area", "Shunter1"))
}

#[test]
fn clause_3_a_train_must_fit_its_track_and_some_go_to_track_one() {
    for (details, answer) in [
        ("TRACK I LENGTH 833", "P1 REQUESTED…"),
        ("TRACK 1 LENGTH 834", "REFUSED. Track I holds 833 m."),
        ("TRACK II LENGTH 777", "REFUSED. Track II holds 776 m."),
        ("TRACK 3 LENGTH 620", "REFUSED. Track 3 holds 619 m."),
        ("TRACK 4 LENGTH 601", "REFUSED. Track 4 holds 600 m."),
        ("TRACK 4", "More is needed first. Send: LENGTH number"),
        ("TRACK II LENGTH 700 LONG", "REFUSED. Long, out-of-gauge…"),
        ("TRACK 3 LENGTH 300 OVERSIZE", "REFUSED. Long, out-of-gauge…"),
        ("TRACK 3 LENGTH 300 GOODS other", "REFUSED. Long, out-of-gauge…"),
        ("TRACK I LENGTH 300 GOODS other", "P1 REQUESTED…"),
    ] {
        play("turi", &format!("{IN} {details}\nTrainDriver1< {answer}"));
    }
}

#[test]
fn clause_9_the_earliest_time_is_shown() {
    for (later, ask, ready) in [
        ("0s", "Türi FROM Lelle", "08:08"),
        ("0s", "Võhma", "08:01"),
        ("0s", "Türi FROM Lelle FAILURE", "08:35"),
        ("0s", "Võhma FAILURE DARK", "08:30"),
        ("0s", "Türi FROM Võhma FAILURE CALLOUT 40", "09:05"),
        ("4320h", "Lelle FAILURE", "09:25"),
    ] {
        play(
            "turi",
            &format!(
                "+ {later}\nTrainDriver1> TAKE 201 {ask} TRACK 3 LENGTH 300\nTrainDriver1< P1 REQUESTED…Route ready {ready} at the earliest.…"
            ),
        );
    }
}

#[test]
fn clause_10_no_order_before_each_drivers_read_back_and_leaders_report() {
    shunting().play(&shunts("TrainDriver2", "3002", "even-area", "Shunter2")).play(&format!(
        "{IN} TRACK 3 LENGTH 300
         ShuntDriver1< P1 DO NOT MOVE…
         Shunter1< P1: stop for 201, and report: 1 shunting stopped, 2 wagons secured. Reply: OK {{code}} 1 2
         Dispatcher1< nothing
         Dispatcher1$ CONFIRM P3
         Dispatcher1< REFUSED. Nothing waits for a confirmation…
         ShuntDriver1> OK {{code}}
         TrainDriver2> OK {{code}}
         Shunter1> OK {{code}} 1
         Shunter1< Not as asked…
         Shunter1> OK {{code}} 1 2
         Dispatcher1< nothing
         Dispatcher1$ STATUS
         Dispatcher1< …Waits for Shunter2 to read back…
         Shunter2> OK {{code}} 1 2
         Dispatcher1> CONFIRM {{code}}
         TrainDriver1< P3 NOT YET VALID…
         TrainDriver1> OK {{code}} Türi
         TrainDriver1< P3 IN FORCE…
         ShuntDriver1> TAKE 3001 odd-area LEADER Shunter1
         ShuntDriver1< REFUSED. P3 held by TrainDriver1…"
    ));
}

#[test]
fn clause_10_a_handover_that_fell_through_does_not_stand_in_for_the_leaders_report() {
    shunting().play(&format!(
        "ShuntDriver1> HANDOVER {{ShuntDriver1}} TrainDriver2
         TrainDriver2< P2 NOT YET VALID…
         + 10m
         ShuntDriver1< TrainDriver2 has not taken over…
         {IN} TRACK 3 LENGTH 300
         ShuntDriver1< P1 DO NOT MOVE…
         Shunter1< P1: stop for 201, and report…
         Dispatcher1< nothing
         ShuntDriver1> OK {{code}}
         Dispatcher1< nothing
         Shunter1> OK {{code}} 1 2
         Dispatcher1> CONFIRM {{code}}
         TrainDriver1< P3 NOT YET VALID…"
    ));
}

#[test]
fn clause_19_the_goods_yard_goes_on() {
    play("turi", &shunts("ShuntDriver1", "3001", "goods-yard", "Shunter1")).play(&format!(
        "{IN} TRACK 3 LENGTH 300
         ShuntDriver1< nothing
         Dispatcher1> CONFIRM {{code}}
         TrainDriver1< P2 NOT YET VALID…"
    ));
}

#[test]
fn clauses_11_and_12_on_failure_someone_on_the_spot_confirms_first() {
    play(
        "turi",
        &format!(
            "{IN} TRACK 3 LENGTH 300 FAILURE
             Shunter1< …1 track clear, 2 points clear, 3 route set, 4 failed points clamped and padlocked…
             Dispatcher1$ CONFIRM P1
             Dispatcher1< REFUSED. It is not your turn…
             Shunter1> CONFIRM {{code}} 1 2 3 4
             Dispatcher1> CONFIRM {{code}}
             TrainDriver1< P1 NOT YET VALID…"
        ),
    );
}

#[test]
fn clause_14_exactly_one_controller_commands() {
    play(
        "turi",
        &format!(
            "{IN} TRACK 3 LENGTH 300
             StationOfficer1< nothing
             StationOfficer1$ CONFIRM P1
             StationOfficer1< REFUSED. Dispatcher1 is on duty…
             Dispatcher1$ DUTY OFF
             Dispatcher1< REFUSED. Exactly one controller commands here…
             Dispatcher1$ DUTY StationOfficer1
             StationOfficer1> CONFIRM {{code}}
             Dispatcher1$ CONFIRM P1
             Dispatcher1< REFUSED. StationOfficer1 is on duty…
             StationOfficer1> CONFIRM {{code}}
             TrainDriver1< P1 NOT YET VALID…"
        ),
    );
}

#[test]
fn clause_15_no_counter_reset_before_the_tail_wagon_matches() {
    let mut line = play("turi", "");
    line.add_sensor("axles", "section:lelle-end");
    line.play(
        "axles= occupied
         Dispatcher1$ WORK 201 lelle-end TAIL 52817345
         TrainDriver1< P1: Dispatcher1 asks for 201 work at lelle-end. Reply: CONFIRM {code} TAIL number or REFUSE {code} reason
         TrainDriver1> CONFIRM {code} TAIL 52817354
         TrainDriver1< Not as asked…
         Dispatcher1< nothing",
    );
    assert!(
        !serde_json::to_string(&line.snapshot(Some("TrainDriver1"))).unwrap().contains("52817345")
    );
    line.play(
        "TrainDriver1> CONFIRM {code} TAIL 52817345
         Dispatcher1< P1 NOT YET VALID. The tail wagon matches: the axle counter may be reset.…",
    );
}

#[test]
fn clauses_16_and_17_an_order_is_numbered_read_back_and_prints_as_its_form() {
    for (details, form) in [("", "RL-7"), ("TELEPHONE", "RL-8")] {
        let mut line = play(
            "turi",
            &format!(
                "TrainDriver1> TAKE 202 Vohma TRACK 3 LENGTH 300 {details}
                 Dispatcher1> CONFIRM {{code}}
                 TrainDriver1< P1 NOT YET VALID. 202 Türi to Võhma, TRACK 3…Pass the exit signal at stop.…"
            ),
        );
        assert!(crate::print::form(&line.snapshot(None), 1).unwrap().contains("NOT YET VALID"));
        line.play("TrainDriver1> OK {code} Vohma\nTrainDriver1< P1 IN FORCE…");
        let page = crate::print::form(&line.snapshot(None), 1).unwrap();
        assert!(
            page.contains(&format!("Form {form}, order 1"))
                && page.contains("Dispatcher1 (controller)"),
            "{page}"
        );
        assert_eq!(line.state.site(&"turi".into()).permits[0].sections, ["vohma-end", "track-3"]);
    }
}

#[test]
fn clauses_20_and_21_no_return_before_secured_and_no_departure_before_removed() {
    shunting().play(
        "Shunter1> SECURE TRACK 3 AXLES 61 LOADED
         Shunter1< Track 3, 61 axles. Shoes: 3 (2 at the even end, 1 at the odd end). The count lies between two rows…Do not uncouple yet. When they lie: PLACED {code} 3
         ShuntDriver1> BACK {ShuntDriver1} CLEAR
         ShuntDriver1< The wagons on track 3 are not secured…
         Shunter1> PLACED {code} 2
         Shunter1< REFUSED. Too few shoes.…
         Shunter1> PLACED {code} 3
         Shunter1< Track 3 is secured with 3 shoes. You may uncouple. In store: 13 of 16.
         ShuntDriver1> BACK {ShuntDriver1} CLEAR
         ShuntDriver1< P1 ENDED…
         TrainDriver1> TAKE 202 Lelle TRACK 3 LENGTH 300
         TrainDriver1< REFUSED. Wagons stand on track 3…
         Shunter1> REMOVED TRACK 3 SHOES 2
         Shunter1< REFUSED. 3 shoes were placed on track 3…
         Shunter1> REMOVED TRACK 3 SHOES 3
         Shunter1> CONFIRM {code}
         Shunter1< The shoes of track 3 are back. In store: 16 of 16.
         TrainDriver1> TAKE 202 Lelle TRACK 3 LENGTH 300
         TrainDriver1< P2 REQUESTED…",
    );
}

#[test]
fn clauses_20_and_21_wind_names_the_short_tracks_and_there_are_only_16_shoes() {
    let mut line = play("turi", "");
    line.add_sensor("mast", "wind");
    line.play(
        "Shunter1> SECURE I AXLES 230
         Shunter1> PLACED {code} 9
         Shunter1> SECURE 4 AXLES 20
         Shunter1> PLACED {code} 4
         Dispatcher1$ WIND 15
         Dispatcher1< The wind is 15 m/s.
         mast= strong
         Dispatcher1< Strong wind. Track I has 9 shoes and needs 11. Add…
         Shunter1> SECURE 3 AXLES 20
         Shunter1< …Shoes: 4 (3 at the even end, 1 at the odd end)…
         Shunter1> PLACED {code} 4
         Shunter1< REFUSED. The stores have only 3 shoes…
         Shunter1> SECURE 3 AXLES 231
         Shunter1< REFUSED. The norm for track 3 covers 1 to 230 axles…
         TrainDriver1> SECURE 3 AXLES 20
         TrainDriver1< REFUSED. This is for: shunting leader.",
    );
}

#[test]
fn clauses_24_11_to_14_dangerous_goods() {
    play("turi", &shunts("ShuntDriver1", "3001", "goods-yard", "Shunter1 GOODS class1 COVER 3"))
        .play(&format!(
            "ShuntDriver1> OK {{ShuntDriver1}} goods-yard
         ShuntDriver1< P1 IN FORCE…max 15 km/h…
         TrainDriver2> TAKE 3002 odd-area LEADER Shunter2 GOODS class1 COVER 2
         TrainDriver2< REFUSED. Class 1 needs 3 cover wagons…
         TrainDriver2> TAKE 3002 odd-area LEADER Shunter2 GOODS leaking COVER 3
         TrainDriver2< REFUSED. A leaking flammable load needs 4…
         TrainDriver2> TAKE 3002 odd-area LEADER Shunter2 GOODS class1 COVER 3 MIXED
         TrainDriver2< REFUSED. Class 1 never goes with other dangerous goods.
         TrainDriver2> TAKE 3002 odd-area LEADER Shunter2 GOODS other
         TrainDriver2< REFUSED. Class 1 never goes with other dangerous goods.
         {IN} TRACK I LENGTH 800 GOODS class1 HEAVY
         TrainDriver1< REFUSED. No dangerous goods go in a long or heavy train."
        ));
}

#[test]
fn clause_24_15_each_locomotive_has_its_own_area() {
    shunting().play(
        "TrainDriver2> TAKE 3002 odd-area LEADER Shunter2
         TrainDriver2< REFUSED. P1 held by ShuntDriver1…
         TrainDriver2> TAKE 3002 even-area LEADER TrainDriver2
         TrainDriver2< REFUSED. TrainDriver2 cannot report for this permit…
         TrainDriver2> TAKE 3002 even-area LEADER Shunter2
         Dispatcher1> CONFIRM {code}
         TrainDriver2< P2 NOT YET VALID…
         TrainDriver2> OK {code} odd-area
         TrainDriver2< Not as asked…",
    );
}

#[test]
fn clause_24_23_a_work_train_onto_an_occupied_track_and_never_from_both_ends() {
    let mut line = play("turi", "");
    line.add_sensor("det", "section:track-3");
    line.play(&format!(
        "det= occupied
         {IN} TRACK 3 LENGTH 100
         TrainDriver1< REFUSED. The section track-3 shows occupied…
         {IN} TRACK 3 LENGTH 100 STOP at points 9
         Dispatcher1> CONFIRM {{code}}
         TrainDriver1< P1 NOT YET VALID. 5 km/h near the stopping place: the track is OCCUPIED. 201 Lelle to Türi…STOP at points 9, max 20 km/h…
         TrainDriver1> OK {{code}} Türi
         TrainDriver1< P1 IN FORCE…5 km/h near the stopping place…STOP at points 9, max 20 km/h…
         TrainDriver2> TAKE 802 Türi FROM Võhma TRACK 4 LENGTH 100 STOP at points 6
         TrainDriver2< REFUSED. P1 held by TrainDriver1…"
    ));
}

#[test]
fn a_paper_order_needs_the_details_that_say_what_it_holds() {
    play(
        "turi",
        "Dispatcher1$ PAPER TrainDriver1 201 Türi FROM Lelle
         Dispatcher1< REFUSED. Nothing is recorded. Send it again, and add: TRACK I/II/3/4 LENGTH number
         Dispatcher1$ PAPER TrainDriver1 201 Türi FROM Lelle TRACK 3 LENGTH 300
         Dispatcher1< Recorded. P1 held…
         TrainDriver2> TAKE 202 Türi FROM Võhma TRACK 3 LENGTH 300
         TrainDriver2< REFUSED. P1 held by TrainDriver1…",
    );
}

#[test]
fn clause_10_no_permit_is_offered_without_a_leader_to_report_its_stop() {
    let relist = |line: &mut Rehearsal, row: &str| {
        let people = builtin::people_of(&[builtin::find("turi").unwrap()]);
        let others = people.lines().filter(|line| !line.starts_with("Shunter1,"));
        let list = others.chain(["Shunter2,,shunting-leader,turi,en,,", row]).collect::<Vec<_>>();
        let list = Source::new("people.csv", &list.join("\n"));
        line.railway.people = People::parse(&list, &line.railway.sites).unwrap();
    };
    let mut line = shunting();
    relist(&mut line, "Shunter1,,driver shunting-leader,turi,en,,");
    line.play(
        "ShuntDriver1> HANDOVER {ShuntDriver1} Shunter1
         ShuntDriver1< REFUSED. Shunter1 cannot take over. Shunter1 cannot report for this permit…",
    );
    let mut line = play("turi", "ShuntDriver1> TAKE 3001 odd-area LEADER Shunter1");
    relist(&mut line, "");
    line.play(
        "Dispatcher1> CONFIRM {code}
         ShuntDriver1< P1 REFUSED. Do not move. Shunter1 cannot report for this permit…",
    );
}

#[test]
fn another_place_from_a_unit_that_a_train_has_joined_is_a_danger() {
    shunting().play(&format!(
        "{IN} TRACK 3 LENGTH 300
         TrainDriver2> TAKE 202 Türi FROM Võhma TRACK 4 LENGTH 300
         ShuntDriver1> OK {{code}}
         Shunter1> OK {{code}} 1 2
         Dispatcher1$ CONFIRM P3
         TrainDriver2< P3 NOT YET VALID…
         TrainDriver2> OK {{code}} Türi
         TrainDriver2< P3 IN FORCE…
         ShuntDriver1> STOPPED points 9
         Dispatcher1< DANGER…Stands at points 9. P3 was let in before this report.…
         TrainDriver2< DANGER…STOP…"
    ));
}
