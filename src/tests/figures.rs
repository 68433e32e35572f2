//! People's words are passed on as written, and no figure is guessed.

use super::olli_porvoo::{booked, held};

#[test]
fn an_offer_says_that_the_line_was_reported_blocked() {
    held().play(
        "Driver1> BACK {p1} BLOCKED at km 55
         Driver2> TAKE 1931 Hinthaara
         Controller1$ CONFIRM P2
         Driver2< P2 NOT YET VALID. WARNING: line reported blocked: at km 55.…",
    );
}

#[test]
fn a_figure_at_or_above_the_line_speed_is_unchanged_and_no_limit() {
    held().play(
        "Controller1$ WARN gusts of 90 km/h
         Controller1< Warning 1: gusts of 90 km/h.…No speed limit applies…
         Driver1< P1 Max 30 km/h. WARNING: gusts of 90 km/h. Reply: OK {code}
         Controller1$ WARN MAX 30 leaves
         Controller1< …No speed limit applies…",
    );
}

#[test]
fn a_plain_limit_is_taken_however_it_is_written() {
    for text in [
        "10 kph at km 52",
        "max 10 over the bridge",
        "MAX 10 km 52-53,5 km/h",
        "10 km/t",
        "10 km / h",
        "MAX-10",
        "MAX 10 200 m after Haksi",
        "km 53 MAX 10, wagons standing close",
        "ENINTÄÄN 10 sillalla",
    ] {
        booked().play(&format!(
            "Controller1$ WARN {text}
             Controller1< Warning 1: {text}. It is on until you send: LIFT 1. The limit is now 10 km/h.
             Driver1> TAKE 1910 Hinthaara
             Driver1< P1 NOT YET VALID.… WARNING: {text}. 1910 Porvoo to Hinthaara, max 10 km/h…"
        ));
    }
}

#[test]
fn for_a_speed_that_is_not_plain_the_warning_goes_out_and_max_is_asked_for() {
    for text in [
        "km 52-53,5 km/h",
        "5 mph at Haksi",
        "0 km/h at km 52",
        "10-20 km/h",
        "bridge 52,5 km/h",
        "max 5 mph",
        "ten km/h",
        ".5 km/h",
        "max speed 10 at km 52",
        "nopeus 10 km 52",
        "5 or 10 km/h",
        "MAX 20/10",
        "MAX 1O km/h",
        "walking pace on bridge",
        "sillalla kävelyvauhtia",
        "Sn10 km 52",
        "nopeusrajoitus 10",
        "kiiruspiirang 10",
        "10 km per hour",
        "maximum 10",
        "slow to 10",
        "speed:10",
        "Bad track. 10 km per hour",
        "10 max on bridge",
        "TSR 10 at km 52",
        "10 k.p.h. on bridge",
        "nopeus viisitoista sillalla",
        "speed ten at bridge",
    ] {
        held().play(&format!(
            "Controller1$ WARN {text}
             Controller1< Warning 1: {text}.…No speed limit applies…Send: WARN MAX figure
             Driver1< P1 A lower speed may apply: go on sight until you get its figure. WARNING: {text}. Reply: OK {{code}}
             Controller1$ WARN MAX 5
             Controller1< Warning 1: {text}.…The limit is now 5 km/h.
             Driver1< P1 Max 5 km/h. WARNING: {text}. Reply: OK {{code}} 5"
        ));
    }
}

#[test]
fn a_range_is_no_figure_in_any_letter_case() {
    for text in ["5 või 10 km/h", "5 VÕI 10 KM/H", "5 OR 10 KM/H"] {
        booked().play(&format!(
            "Controller1$ WARN {text}
             Controller1< Warning 1: {text}.…No speed limit applies…Send: WARN MAX figure"
        ));
    }
}

#[test]
fn the_reply_names_the_limit_that_now_applies() {
    booked().play(
        "Controller1$ WARN MAX 10 bridge
         Controller1$ RESTRICT 20 km/h at Haksi
         Controller1< …The limit is now 10 km/h.
         Controller1$ WARN leaves
         Controller1< …The limit is now 10 km/h.",
    );
}

#[test]
fn a_stop_says_at_once() {
    held().play(
        "Driver1> STOPPED at Haksi\nDriver1< P1 DO NOT MOVE. Stands at Haksi. Reply: OK {code}",
    );
}

#[test]
fn a_time_in_the_repeated_hour_names_its_zone() {
    let mut line = booked();
    line.now.at = "2027-10-31T00:59:00Z".parse().unwrap();
    line.play(
        "Driver1> TAKE 1910 Hinthaara
         Controller1$ CONFIRM P1
         Driver1< P1 NOT YET VALID…
         Driver1> OK {code} Hinthaara
         Driver1< P1 IN FORCE 31.10. 03:59 EEST, start by 03:14 EET.…",
    );
    assert!(crate::print::permit(&line.snapshot(None), 1).unwrap().contains("Start by 03:14 EET."));
}

#[test]
fn a_second_and_lower_speed_is_never_passed_over() {
    for text in ["MAX 20, on bridge max 5", "20 km/h, bridge max 5", "MAX 20 but 5 km/h on bridge"]
    {
        held().play(&format!(
            "Controller1$ WARN {text}
             Controller1< …The limit is now 5 km/h.
             Driver1< P1 Max 5 km/h. WARNING: {text}. Reply: OK {{code}} 5"
        ));
    }
    for text in [
        "20 km/h to Haksi then 10",
        "10 km/h on track 3, 5 over points",
        "MAX 20, 5 on bridge",
        "MAX 20, bridge seven km/h",
        "20 km/h, five on bridge",
        "MAX 20 km 50, bridge 10",
        "MAX 20 km 52, MAX 0 km 53",
        "20 km/h km 50; Sn 10 km 52",
        "10/20 km/h",
        "20 km/h, bridge-10",
        "MAX 20 on main track. 10 on bridge",
        "reduce speed by 20 km/h",
        "vähenda kiirust 20 km/h võrra",
        "20 km/h,10 on bridge",
        "MAX 20, walking-pace on bridge",
        "MAX 20, sillalla kävely vauhtia",
        "MAX 20 at km 52 and 10 on the bridge",
        "MAX 20 on track 1 and 10 on track 2",
        "20 km/h km 52 ja 10",
        "km 52 MAX 5-10",
        "km 52 MAX 0",
        "bridge 5/10 km/h",
        "20 km/h, sillalla 5:llä",
        "MAX 20, walking pace on bridge",
        "MAX 20, 5 mph on bridge",
    ] {
        held().play(&format!(
            "Controller1$ WARN {text}
             Controller1< …Send: WARN MAX figure
             Driver1< P1 A lower speed may apply: go on sight…"
        ));
    }
    for text in ["slow to 20 km/h", "20 km/h on track 3, max 5 t", "MAX 20 km 3 to 4 until 9:30"] {
        held().play(&format!("Controller1$ WARN {text}\nController1< …The limit is now 20 km/h."));
    }
}

#[test]
fn a_figure_that_is_no_speed_does_not_keep_a_warning_unsettled() {
    for text in ["speed 10, 2 men on track", "10-20 km/h until 9", "MAX 5 t, speed 10"] {
        held().play(&format!(
            "Controller1$ WARN {text}
             Controller1< …Send: WARN MAX figure
             Controller1$ WARN MAX 10
             Controller1< Warning 1: {text}.…The limit is now 10 km/h."
        ));
    }
}

#[test]
fn a_higher_max_does_not_settle_a_warning() {
    for text in [
        "speed 10 on bridge",
        "5 mph on bridge",
        "5 or 10 km/h on bridge",
        "5-10 km/h on bridge",
        "sillal 5 VÕI 10 km/h",
        "5-10km/h",
        "5-10 MPH",
        "MAX 10-20",
        "MAX 25-10",
        "nopeus 5-10",
        "10 kuni 40 km/h",
        "10-40 km/h",
        "speed 20, 5 on the bridge",
        "speed 20 at Haksi, 5 at Kiiala",
        "speed 20, bridge from 5 to 10",
        "ten km/h",
        "1O km/h",
        "Sn10",
        "speed 40, bridge 10",
        "reduce speed from 30 to 10 at bridge",
        "nopeus 40, sillalla 10",
        "MAX 30, bridge 10",
        "40 km/h, sillalla 10",
        "10 - 30 km/h at bridge",
        "between 10 and 40 km/h",
        "bad track 10-20 km/h",
        "over points 10 to 20 km/h",
        "MAX 15, walking pace on bridge",
        "20 km/h, walking pace on bridge",
        "0 km/h at km 55",
        "MAX 20, 10 on bridge",
        "MAX 25, sillalla 10",
        "20 km/h, five on bridge",
    ] {
        held().play(&format!(
            "Controller1$ WARN {text}
             Controller1$ WARN MAX 20
             Controller1< Warning 2: MAX 20.…Crews still go on sight, as warning 1…
             Driver1< P1 A lower speed may apply: go on sight…"
        ));
    }
}

#[test]
fn a_max_answers_the_warning_that_names_its_figure() {
    held().play(
        "Controller1$ WARN speed 10 at bridge
         Controller1$ WARN speed five at tunnel
         Controller1$ WARN MAX 10
         Controller1< Warning 1: speed 10 at bridge.…Crews still go on sight, as warning 2…
         Controller1$ WARN MAX 5
         Controller1< Warning 2: speed five at tunnel.…The limit is now 5 km/h.",
    );
}

#[test]
fn a_figure_that_is_no_code_is_passed_on() {
    held().play("Driver1> Back 1500 m a cow\nController1< …Back 1500 m a cow…");
    held().play("Driver1> Back {p1} a cow\nController1< …Back **** a cow…");
}

#[test]
fn whoever_is_cut_short_is_told() {
    for start in ["REPORT", "STOPPED km 55", "BLOCKED", "DANGER", "well"] {
        let filler = "word ".repeat(70);
        held().play(&format!("Driver1> {start} {filler}\nDriver1< …Your text was too long…"));
    }
}

#[test]
fn a_warning_that_is_cut_may_have_lost_its_lowest_speed() {
    let filler = "word ".repeat(70);
    held().play(&format!(
        "Controller1$ WARN 20 km/h {filler} bridge 5 km/h
         Controller1< Warning 1:…Send: WARN MAX figure…Your text was too long…
         Driver1< P1 A lower speed may apply: go on sight…
         Controller1$ WARN MAX 10
         Controller1< Warning 2: MAX 10.…Crews still go on sight, as warning 1…
         Driver1< P1 A lower speed may apply: go on sight…"
    ));
}

#[test]
fn the_lower_of_two_figures_settles_a_warning() {
    held().play(
        "Controller1$ WARN MAX 20, 10 on bridge
         Controller1$ WARN MAX 10
         Driver1< P1 Max 10 km/h. WARNING: MAX 20, 10 on bridge. Reply: OK {code} 10",
    );
}

#[test]
fn a_long_report_keeps_its_beginning_and_its_trouble() {
    let filler = "word ".repeat(70);
    for start in ["gravel", "REPORT gravel"] {
        held().play(&format!(
            "Driver1> {start} at km 50 {filler} a lady is injured
             Controller1< DANGER…gravel at km 50…(cut)…injured…
             Driver1< …Your text was too long…"
        ));
    }
}
