use super::*;
use crate::gateway::Caller;
use crate::rules::{Input, Trouble, say};
use crate::tests::olli_porvoo::{booked, held};
use crate::tests::rehearsal::{Rehearsal, play};

#[test]
fn a_printed_permit_says_what_it_allows_and_holds_no_code_or_markup() {
    let mut line = booked();
    line.play("Controller1$ WARN 25 km/h on the bridge");
    line.play("Controller1$ WARN <script>10 km/h</script> & ice\nDriver1> TAKE 1910 Olli\nDriver1< P1 NOT YET VALID…");
    let offered = permit(&line.snapshot(None), 1).unwrap();
    assert!(offered.contains("NOT YET VALID") && !offered.contains("IN FORCE"));

    line.play("Driver1> OK {code} Olli\nDriver1< P1 IN FORCE…");
    let page = permit(&line.snapshot(None), 1).unwrap();
    for words in [
        "IN FORCE from 21.12.2026 08:00. Start by 08:15.",
        "max 10 km/h",
        "25 km/h on the bridge",
        "&lt;script&gt;10 km/h&lt;/script&gt; &amp; ice",
    ] {
        assert!(page.contains(words), "{words}");
    }
    assert!(page.find("max 10 km/h") < page.find("25 km/h"));
    assert!(
        !page.contains(&line.memory.fill("Driver1", "{code}"))
            && !page.contains("<script")
            && !page.contains("http")
    );

    line.play("Driver1> BACK {code} CLEAR 1 2");
    assert!(permit(&line.snapshot(None), 1).unwrap().contains("ENDED. No authority to move."));
    assert_eq!(permit(&line.snapshot(None), 2), None);
}

#[test]
fn the_day_has_its_slots_and_a_line_for_each_that_stands() {
    let snapshot =
        booked().play("Controller1% sample-day.csv\nController1$ STRIKE 2").snapshot(None);
    let page = day(&snapshot.status.sites[0], &snapshot.maps[0], snapshot.now).unwrap();
    assert!(page.contains(
        "<td>09:35–10:40<td>1931<td>Driver2<td> Porvoo – Hinthaara – Porvoo<td>struck out"
    ));
    assert_eq!(page.matches("<polyline class=\"planned\"").count(), 3);
}

#[test]
fn no_sheet_of_a_suspended_site_says_in_force() {
    let mut line = play(
        "turi",
        "TrainDriver1> TAKE 202 Lelle FROM Türi TRACK II LENGTH 700
         Dispatcher1$ CONFIRM P1
         TrainDriver1< P1 NOT YET VALID…
         TrainDriver1> OK {code} Lelle
         TrainDriver1< P1 IN FORCE…",
    );
    line.input(Input::Trouble(Trouble::Doubt(say::disk_failed())));
    let snapshot = line.snapshot(None);
    for page in [permit(&snapshot, 1).unwrap(), form(&snapshot, 1).unwrap(), sheet(&line)] {
        assert!(page.contains("</header>\n<p class=\"verdict\">SITE SUSPENDED."), "{page}");
        assert!(!page.contains("IN FORCE"), "{page}");
    }
}

#[test]
fn a_closure_is_shown_above_a_permit_that_stays_in_force() {
    let page = permit(&held().play("Controller1$ CLOSE storm").snapshot(None), 1).unwrap();
    assert!(page.split_once("SITE CLOSED: storm").unwrap().1.contains("IN FORCE"));
}

fn sheet(line: &Rehearsal) -> String {
    sheet_for(line, None)
}

fn sheet_for(line: &Rehearsal, seat: Option<&str>) -> String {
    let committed = line.committed();
    let caller = Caller { login: "root".into(), is_owner: true, seat: seat.map(String::from) };
    let snapshot = committed.snapshot_to_print(committed.viewer(&caller).unwrap(), line.now.at);
    fallback(&snapshot, &snapshot.status.sites[0], &snapshot.maps[0])
}

#[test]
fn phone_numbers_are_on_a_controllers_sheet_and_nowhere_else() {
    let line = held();
    assert!(sheet_for(&line, Some("Controller1")).contains("Driver1</b> +358400000011 (driver)"));
    assert!(!sheet_for(&line, Some("Driver2")).contains("+358"));
    assert!(!serde_json::to_string(&line.snapshot(Some("Controller1"))).unwrap().contains("+358"));
}

#[test]
fn the_fallback_sheet_has_each_stretch_and_how_far_a_train_has_come() {
    let mut line = crate::tests::lines::measured("");
    line.play("Controller1$ WARN MAX 10 BETWEEN 8 AND 9 soft bank");
    line.take("Driver1", "TAKE 1 Ash Elm").play("Driver1> PASSED {Driver1} Cedar");
    let page = sheet(&line);
    for words in [
        "max 10 km/h between km 8+000 and km 9+000: soft bank (on four)",
        "two<td>no permit",
        "three<td>P1 HELD: Driver1, 1 to Elm, from Ash, passed Cedar, max 10 km/h",
        "Ash, km 0+000, stabling",
    ] {
        assert!(page.contains(words), "{words}: {page}");
    }
}

#[test]
fn the_fallback_sheet_has_speeds_origins_standing_units_and_the_slots_left() {
    let mut line = booked();
    line.play("Controller1$ UNIT 7 AT Hinthaara\nController1$ WARN MAX 10 ice");
    let page = sheet(line.play("Controller1% sample-day.csv\nController1$ STRIKE 1"));
    for words in [
        "Emergency<td>112",
        "Line: max 30 km/h",
        "max 10 km/h everywhere: MAX 10 ice",
        "7 at Hinthaara, since",
        "Hinthaara, 2 tracks",
        "slot 2<td>21.12.2026 09:35–10:40 1931 Driver2: Porvoo to Hinthaara to Porvoo",
    ] {
        assert!(page.contains(words), "{words}: {page}");
    }
    assert!(!page.contains("slot 1<"));
    assert!(sheet(&play("turi", "")).contains("kind shunting and goods: max 15 km/h"));
}

#[test]
fn the_fallback_sheet_has_the_holder_and_numbered_forms() {
    let page = sheet(&held());
    assert!(
        page.contains("line<td>P1 HELD: Driver1, 1910 to Hinthaara, from Porvoo")
            && page.contains("F1221-080000-4")
    );
}

#[test]
fn the_fallback_sheet_has_a_danger_until_it_is_acknowledged() {
    let mut line = booked();
    assert!(sheet(line.play("Driver3> DANGER children at Haksi")).contains("children at Haksi"));
    assert!(!sheet(line.play("Controller1$ ACK 1")).contains("children at Haksi"));
}

#[test]
fn the_fallback_sheet_has_the_sensors_that_do_not_count_as_good() {
    let mut line = booked();
    line.add_sensor("detector", "section:line");
    assert!(!sheet(&line).contains("detector"));
    assert!(sheet(line.play("detector= occupied")).contains("detector occupied"));
    assert!(sheet(line.play("detector= unknown")).contains("detector unknown, still blocking"));
}

#[test]
fn the_fallback_sheet_says_that_a_unit_is_standing() {
    let mut snapshot = held().snapshot(None);
    snapshot.status.sites[0].permits[0].standing = true;
    let page = fallback(&snapshot, &snapshot.status.sites[0], &snapshot.maps[0]);
    assert!(page.contains("P1 HELD, STANDING (told not to move): Driver1"));
}
