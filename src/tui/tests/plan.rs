//! The track plan, on the shipped sites and on made-up ones of every shape.

use proptest::prelude::*;

use super::*;
use crate::gateway::view::PermitStatus;
use crate::tests::lines;
use crate::tui::app::PlanScroll;
use crate::tui::plan::{self, Detail, Window};

/// Each place is its name and its further keys. Each section is its id and its places.
fn site(
    places: &[(impl AsRef<str>, &str)],
    sections: &[(impl AsRef<str>, Vec<impl AsRef<str>>)],
) -> Rehearsal {
    let mut file = String::from(
        r#"id = "mill-line"
           name = "Made up"
           dialling = { country_code = 358, trunk_prefix = "0" }
           time_zone = "Europe/Helsinki"
           speed_kmh = 40
           roles = { controller = { en = "controller" }, driver = { en = "driver" } }
           kind = [{ id = "train", verb = "TAKE", roles = ["driver"], holds = ["route"], step = [{ role = "controller", when = ["not booked"] }] }]
        "#,
    );
    for (name, keys) in places {
        file += &format!("[[place]]\nname = {:?}\n{keys}\n", name.as_ref());
    }
    for (id, places) in sections {
        let places: Vec<_> = places.iter().map(AsRef::as_ref).collect();
        file += &format!("[[section]]\nid = {:?}\nplaces = {places:?}\n", id.as_ref());
    }
    lines::of(&file)
}

/// A main line with a loop and a double track, a branch with a spur, and a line apart.
fn junction() -> Rehearsal {
    site(
        &[
            ("Quay", "stabling = true\nat = 0"),
            ("Mill", "tracks = 2\nat = 4"),
            ("Cross", "tracks = 1\nat = 7"),
            ("Moor", "tracks = 1\nat = 11"),
            ("Summit", "tracks = 2\nat = 15"),
            ("Ford", "tracks = 1\nat = 6"),
            ("Mine", "stabling = true\nat = 9"),
        ],
        &[
            ("shore", vec!["Quay", "Mill"]),
            ("vale", vec!["Mill", "Cross"]),
            ("up", vec!["Cross", "Moor"]),
            ("down", vec!["Cross", "Moor"]),
            ("top", vec!["Moor", "Summit"]),
            ("branch", vec!["Mill", "Ford", "Mine"]),
        ],
    )
}

fn long_line() -> Rehearsal {
    let name = |at: usize| format!("Halt{at}");
    let keys = |at: usize| if at % 4 == 2 { "tracks = 2" } else { "tracks = 1" };
    let places: Vec<_> = (1..=30).map(|at| (name(at), keys(at))).collect();
    let sections: Vec<_> =
        (1..30).map(|at| (format!("s{at}"), vec![name(at), name(at + 1)])).collect();
    site(&places, &sections)
}

/// Gives the line's panel alone.
fn panel(app: &App, size: (u16, u16)) -> String {
    let screen = shown(app, size);
    let rows: Vec<_> = screen.lines().skip(1).collect();
    rows[..=rows.iter().position(|row| row.starts_with('└')).unwrap()].join("\n")
}

fn whole_plan(app: &App) -> String {
    let (site, map) = app.snapshot.sites().next().unwrap();
    let canvas = plan::draw(site, map, 200, Detail::Full);
    let window = Window::on(&canvas, canvas.width(), canvas.height(), PlanScroll::default());
    window.lines().iter().map(|line| format!("{line}\n")).collect()
}

#[test]
fn loops_and_branches_are_drawn_with_each_unit_and_permit_where_it_is() {
    let mut line = junction();
    line.play("Controller1$ UNIT 7 AT Mill\nController1$ UNIT 9 AT Mine");
    line.take("Driver1", "TAKE 1 Mill FROM Quay");
    line.play("Driver2> TAKE 2 Cross FROM Summit\nDriver2< P2 NOT YET VALID…");
    let app = app(&line, "Controller1");
    insta::assert_snapshot!("junction_small", panel(&app, SMALL));
    insta::assert_snapshot!("junction_large", panel(&app, (120, 40)));
}

#[test]
fn restrictions_are_drawn_where_they_lie() {
    let mut line = junction();
    line.play(
        "Controller1$ WARN MAX 10 BETWEEN 1 AND 3 soft bank
         Controller1$ WARN MAX 5 BETWEEN Cross AND Ford leaves
         Controller1$ WARN MAX 20 BETWEEN 14 AND 14.1",
    );
    insta::assert_snapshot!("restrictions", panel(&app(&line, "Controller1"), (80, 36)));
}

#[test]
fn many_restrictions_do_not_push_the_track_off_the_screen() {
    let mut line = lines::measured("");
    for speed in 5..20 {
        line.play(&format!("Controller1$ WARN MAX {speed} BETWEEN Birch AND Damson"));
    }
    let panel = panel(&app(&line, "Controller1"), SMALL);
    for words in ["~ W1 max 5 km/h ~", "─ two ─", "more: lineclear status"] {
        assert!(panel.contains(words), "{words}\n{panel}");
    }
}

#[test]
fn the_line_behind_a_train_is_drawn_free_once_it_has_passed() {
    let mut line = lines::measured("");
    line.take("Driver1", "TAKE 1 Ash Elm").play("Driver1> PASSED {Driver1} Damson");
    line.take("Driver2", "WORK Tamper BETWEEN 1 AND 1.5");
    let app = app(&line, "Controller1");
    let json = serde_json::to_value(&app.snapshot.status.sites[0].permits).unwrap();
    assert_eq!((&json[0]["passed"], &json[0]["origin"]), (&"Damson".into(), &"Ash".into()));
    assert_eq!(json[1]["stretch"]["metres"], serde_json::json!([1000, 1500]));
    insta::assert_snapshot!("passed", panel(&app, SMALL));
}

#[test]
fn a_long_line_scrolls_and_says_what_is_off_the_screen() {
    let mut line = long_line();
    line.take("Driver1", "TAKE 1 Halt27 FROM Halt29");
    let mut app = app(&line, "Controller1");
    insta::assert_snapshot!("long_line", panel(&app, SMALL));
    press(&mut app, "↓");
    assert!(panel(&app, SMALL).contains("◀P1 1 "));
    press(&mut app, &"→".repeat(50));
    assert!(panel(&app, SMALL).contains("Halt30"));
    press(&mut app, "←");
    assert!(!panel(&app, SMALL).contains("Halt30"));
}

#[test]
fn at_a_large_station_the_free_tracks_share_a_row_where_not_all_fit() {
    let line = play(
        "turi",
        "Dispatcher1$ UNIT 201 AT track-4
         Dispatcher1$ WARN ice
         TrainDriver1> TAKE 202 Lelle FROM Türi TRACK II LENGTH 700 NEW
         Dispatcher1$ CONFIRM P1
         TrainDriver1< P1 NOT YET VALID…",
    );
    let app = app(&line, "Dispatcher1");
    insta::assert_snapshot!("station_small", panel(&app, SMALL));
    insta::assert_snapshot!("station_large", panel(&app, (100, 40)));
}

#[test]
fn an_occupied_section_is_not_drawn_as_free() {
    let mut line = lines::five_places();
    line.add_sensor("detector", "section:one");
    line.play("detector= occupied\nController1$ UNIT 7 AT four");
    line.take("Driver1", "TAKE 1 Damson FROM Cedar").play("Driver1> BACK {Driver1} BLOCKED tree");
    insta::assert_snapshot!("doubts", panel(&app(&line, "Controller1"), SMALL));
}

#[test]
fn cards_are_shown_only_where_a_site_has_them() {
    let restricted = |mut line: Rehearsal| {
        shown(&app(line.play("Controller1$ RESTRICT flood"), "Controller1"), SMALL)
    };
    let has = restricted(play("olli-porvoo", ""));
    assert!(has.contains("GREEN CARD IN") && has.contains("Yellow card 1: flood"), "{has}");
    let lacks = restricted(lines::five_places());
    assert!(!lacks.contains("CARD") && lacks.contains("Restriction 1: flood"), "{lacks}");
    let opted_out =
        crate::site::builtin::SITES[0].file.replacen("home =", "cards = false\nhome =", 1);
    let source = crate::input::Source::new("site.toml", &opted_out);
    assert!(!crate::site::Site::parse(source).unwrap().has_cards());
}

#[test]
fn a_plan_that_finds_no_room_is_said_to_be_missing_and_can_be_picked() {
    let line = Rehearsal::new(railway(&["olli-porvoo", "maardu", "turi"]));
    let mut app = App { snapshot: line.snapshot(None), ..App::default() };
    let first = panel(&app, SMALL);
    assert!(first.contains("No room for every plan") && !first.contains("Võhma"), "{first}");
    press(&mut app, "3↑");
    assert!(panel(&app, SMALL).contains("Võhma"));
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    /// Rings, pieces, sections that double back and places with tracks of their own all come up.
    #[test]
    fn any_network_is_drawn_whole_and_held_track_never_looks_free(
        sections in prop::collection::vec(prop::collection::vec(0..12usize, 1..5), 1..14),
        tracks in prop::collection::vec(0..4usize, 12),
    ) {
        let name = |at: &usize| format!("Place{at:02}");
        let keys = ["stabling = true", "tracks = 1", "tracks = 2", "tracks = 9"];
        let used: std::collections::BTreeSet<_> = sections.iter().flatten().collect();
        let places: Vec<_> = used.iter().map(|at| (name(at), keys[tracks[**at]])).collect();
        let sections: Vec<_> = (10..)
            .zip(&sections)
            .map(|(id, places)| (format!("s{id}"), places.iter().map(name).collect()))
            .collect();
        let mut app = app(&site(&places, &sections), "Controller1");
        let plan = whole_plan(&app);
        for (name, _) in &places {
            prop_assert!(plan.contains(name), "{name}\n{plan}");
        }

        // Each section gets a permit of its own, which must then be seen.
        let held = crate::tests::olli_porvoo::held().snapshot(None).status.sites[0].permits[0].clone();
        for ((id, along), number) in sections.iter().zip(10..) {
            let (sections, places) = (vec![id.clone()], along.clone());
            let permit = PermitStatus { number, sections, places, ..held.clone() };
            app.snapshot.status.sites[0].permits.push(permit);
        }
        let plan = whole_plan(&app);
        for number in (10..).take(sections.len()) {
            prop_assert!(plan.contains(&format!("P{number}")), "P{number}\n{plan}");
        }
        // Only a track of a loop that no permit takes is left free.
        for free in plan.split(['├', '╰', '┬']).filter(|rest| rest.contains('─')) {
            prop_assert!(free.trim_start_matches('─').starts_with(['┤', '╯']), "{free}\n{plan}");
        }
        for size in [SMALL, (20, 24), (200, 60)] {
            press(&mut app, "→⇟↓");
            shown(&app, size);
        }
    }
}

#[test]
fn the_largest_site_is_drawn_whole() {
    let name = |at: usize| format!("N{at:03}");
    let places: Vec<_> = (0..100).map(|at| (name(at), "tracks = 2")).collect();
    let sections: Vec<_> = (0..100)
        .map(|at| (format!("s{at}"), vec![name(at), name(at * 7 % 100), name(at / 2)]))
        .collect();
    let app = app(&site(&places, &sections), "Controller1");
    let plan = whole_plan(&app);
    assert!(places.iter().all(|(name, _)| plan.contains(name)));
    assert!(panel(&app, SMALL).contains("PgDn"));
}
