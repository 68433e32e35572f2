//! Keys pressed by mistake.

use super::*;

#[test]
fn every_typed_word_is_sent_as_it_was_typed() {
    let line = play("olli-porvoo", "Driver1> TAKE 1910 Olli");
    let commands = ["confirm P1", "take 1910 olli", "report ice", "paper Driver1 1 Olli"];
    let of_each_letter = ('a'..='z').map(|letter| format!("{letter}ay day"));
    for words in commands.map(String::from).into_iter().chain(of_each_letter) {
        for before in ["", "↓"] {
            let mut app = app(&line, "Controller1");
            app.playground = Some(Playground::new([].into_iter(), Default::default()));
            for key in format!("{before}{words}").chars() {
                assert_eq!(press(&mut app, &key.to_string()), None, "{words}");
            }
            assert_eq!(says(press(&mut app, "⏎")).text, words);
        }
    }
}

#[test]
fn a_typed_word_answers_no_question_and_ticks_no_item() {
    let words = "book Driver1 today 09:00 10:00";
    let mut asked = app(&play("olli-porvoo", "Driver1> TAKE 1910 Olli"), "Controller1");
    previewed(&mut asked, "⏎", &[Effect::StrikesSlot { slot: 1 }]);
    let mut ticking = app(&border(), "Supervisor1");
    press(&mut ticking, "⏎");
    assert!(matches!(ticking.mode, Mode::Checklist { .. }));
    let mut helped = app(&border(), "Supervisor1");
    press(&mut helped, "?");
    for mut app in [asked, ticking, helped] {
        let order = says(press(&mut app, &format!("{words}⏎")));
        assert_eq!((&*order.text, order.effects), (words, vec![]));
    }
}

#[test]
fn the_word_that_an_alarm_asks_for_does_not_answer_a_second_question() {
    let mut app = app(&timetabled(), "Controller1");
    let effects = vec![Effect::StrikesSlot { slot: 1 }];
    let agreed = Order { times_agreed: 1, ..Order::default() };
    app.hear(News::Answer(agreed, Answer { effects, ..Answer::default() }));
    assert_eq!(says(press(&mut app, "ack 3⏎")), Order { text: "ack 3".into(), ..Order::default() });
}

#[test]
fn a_hot_key_is_a_word_of_one_letter_and_its_command_waits_for_a_yes() {
    let line = play("olli-porvoo", "Driver1> TAKE 1910 Olli");
    for (keys, begins) in [("c storm⏎", "CLOSE storm"), ("o⏎⏎", "OPEN"), ("↓r ice⏎", "REFUSE ")]
    {
        let mut app = app(&line, "Controller1");
        previewed(&mut app, keys, &[]);
        assert!(says(press(&mut app, "y")).text.starts_with(begins), "{keys}");
    }
    let mut app = app(&line, "Controller1");
    press(&mut app, "?q");
    assert!(!app.is_about_to_quit());
    press(&mut app, "q");
    assert!(app.is_about_to_quit());
    assert_eq!(press(&mut app, "⏎"), Some(Job::Quit));
}

#[test]
fn a_spare_tap_does_not_land_on_the_command_line() {
    for keys in ["yyy", "nn"] {
        let mut app = app(&play("olli-porvoo", "Driver1> TAKE 1910 Olli"), "Controller1");
        previewed(&mut app, "⏎", &[]);
        assert_eq!(press(&mut app, keys), None);
        assert_eq!(says(press(&mut app, "status⏎")).text, "status");
    }
}

#[test]
fn a_letter_that_is_no_hot_key_begins_the_command() {
    let mut app = app(&timetabled(), "Controller1");
    for words in ["status", "ack 3", "danger tree", "paper Driver1 1910 Olli"] {
        assert_eq!(says(press(&mut app, &format!("{words}⏎"))).text, words);
    }
}

#[test]
fn with_a_caller_on_the_radio_a_letter_begins_their_words() {
    let order = says(press(&mut app(&timetabled(), "Controller1"), "5↓take 1910 olli⏎"));
    assert_eq!((&*order.text, order.relaying.as_deref()), ("take 1910 olli", Some("Driver1")));
}

#[test]
fn no_key_acts_on_a_selection_that_the_page_does_not_show() {
    let line = play("olli-porvoo", "Driver1> TAKE 1910 Olli");
    for keys in ["2r", "3r", "4r", "5r", "6r", "2v", "3f", "4e"] {
        let mut app = app(&line, "Controller1");
        press(&mut app, &format!("↓{keys} "));
        assert_eq!(app.mode, Mode::Looking, "{keys}");
    }
}

#[test]
fn on_the_graph_only_the_arrows_change_the_site_each_in_its_direction() {
    let line = Rehearsal::new(railway(&["olli-porvoo", "maardu", "turi"]));
    let mut app = App { snapshot: line.snapshot(None), ..App::default() };
    app.snapshot.messages = timetabled().snapshot(None).messages;
    for (keys, site) in [("3⇞", "Olli"), ("↓", "Maardu"), ("↑", "Olli"), ("↑", "Türi")] {
        press(&mut app, keys);
        assert!(shown(&app, LARGE).contains(&format!("Train graph, {site}")), "{keys} {site}");
    }
}

#[test]
fn the_arrows_do_not_lose_the_line_being_typed() {
    let mut app = app(&timetabled(), "Controller1");
    for keys in [":STATUS↑⏎", ":STATUS↓⏎", ":HELP⏎:STATUS↑↑↓↓↓⏎"] {
        assert_eq!(says(press(&mut app, keys)).text, "STATUS");
    }
}

#[test]
fn r_is_offered_only_where_there_is_another_answer() {
    let mut app = app(&play("olli-porvoo", "Driver1> TAKE 1910 Olli"), "Controller1");
    press(&mut app, "↓");
    assert!(shown(&app, SMALL).contains("r refuse"));
    app.snapshot.tasks[0].no = None;
    assert!(!shown(&app, SMALL).contains("r refuse"));
}

#[test]
fn the_help_says_that_quitting_ends_the_demo() {
    let mut app = app(&timetabled(), "Controller1");
    app.playground = Some(Playground::new([].into_iter(), Default::default()));
    press(&mut app, "?");
    assert!(shown(&app, SMALL).contains("Quit, and end the demo."));
}
