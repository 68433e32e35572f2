//! Every panel, drawn from the snapshots of real exchanges.

use crossterm::event::KeyCode;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier};

use super::app::{App, Job, Mode, News, Order, Question, Target};
use super::demo::{PhoneText, Playground};
use super::screen;
use crate::gateway::{Answer, Effect};
use crate::journal::{Entry, Line, Record};
use crate::tests::rehearsal::{Rehearsal, play, railway};

mod connection;
mod plan;
mod slips;

const SMALL: (u16, u16) = (80, 24);
const LARGE: (u16, u16) = (160, 48);

fn app(line: &Rehearsal, seat: &str) -> App {
    App { snapshot: line.snapshot(Some(seat)), colours: true, ..App::default() }
}

fn buffer(app: &App, (width, height): (u16, u16)) -> Buffer {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| screen::draw(frame, app)).unwrap().buffer.clone()
}

fn shown(app: &App, size: (u16, u16)) -> String {
    let buffer = buffer(app, size);
    let row = |y| {
        (0..size.0).map(|x| buffer[(x, y)].symbol()).collect::<String>().trim_end().to_owned()
            + "\n"
    };
    (0..size.1).map(row).collect()
}

/// `↑`, `↓`, `←`, `→`, `⇞`, `⇟`, `⏎`, `⇥` and `⎋` stand for those keys. The result is the last key's job.
fn press(app: &mut App, keys: &str) -> Option<Job> {
    let code = |key| match key {
        '↑' => KeyCode::Up,
        '↓' => KeyCode::Down,
        '←' => KeyCode::Left,
        '→' => KeyCode::Right,
        '⇟' => KeyCode::PageDown,
        '⇞' => KeyCode::PageUp,
        '⏎' => KeyCode::Enter,
        '⇥' => KeyCode::Tab,
        '⎋' => KeyCode::Esc,
        key => KeyCode::Char(key),
    };
    keys.chars().fold(None, |_, key| app.key(code(key).into()))
}

fn says(job: Option<Job>) -> Order {
    match job {
        Some(Job::Ask(Question::Say(order))) => order,
        other => panic!("nothing was said: {other:?}"),
    }
}

/// Answers the preview that a key has asked for, and gives its command.
fn previewed(app: &mut App, keys: &str, effects: &[Effect]) -> String {
    let Some(Job::Ask(Question::Preview(text))) = press(app, keys) else {
        panic!("{keys} asked for no preview")
    };
    let answer = Answer { effects: effects.to_vec(), as_of: 7, ..Answer::default() };
    app.hear(News::Preview(text.clone(), answer));
    text
}

fn timetabled() -> Rehearsal {
    play(
        "olli-porvoo",
        "Controller1$ BOOK Driver3 today 13:00 14:30
         Controller1% sample-day.csv
         @ 09:03
         Driver1> TAKE 1910 Olli
         Driver1< P1 NOT YET VALID…
         Driver1> OK {code} Olli
         Driver1< P1 IN FORCE…
         @ 09:29
         Driver1> BACK {code} BLOCKED branch on the line at km 50
         @ 09:36
         Driver2> TAKE 1931 Porvoo
         Controller1$ CONFIRM P2
         Driver2< P2 NOT YET VALID…
         Driver2> OK {code} Porvoo
         Driver2< P2 IN FORCE…
         @ 10:20
         Driver2> FAILED Saksalan
         Driver3> DANGER children at Haksi",
    )
}

fn border() -> Rehearsal {
    play(
        "maardu",
        "Leader2> TAKE 2002 area-2
         Supervisor1> CONFIRM {code}
         Leader2< P1 NOT YET VALID…
         Leader2> OK {code} area-2
         Leader2< P1 IN FORCE…
         + 7m
         Leader1> TAKE 2001 Terminal TRACK 1
         Supervisor1> CONFIRM {code} 1 2 3 4 5 6
         + 1m
         Leader3> TAKE 2003 Maardu FROM Terminal TRACK 3",
    )
}

#[test]
fn each_page() {
    let line = timetabled();
    let mut app = app(&line, "Controller1");
    insta::assert_snapshot!("overview_small", shown(&app, SMALL));
    insta::assert_snapshot!("overview_large", shown(&app, LARGE));
    press(&mut app, "2↓↓↓↓");
    insta::assert_snapshot!("messages", shown(&app, SMALL));
    press(&mut app, "3");
    insta::assert_snapshot!("graph", shown(&app, SMALL));

    assert_eq!(press(&mut app, "/P2⏎"), Some(Job::Ask(Question::Search("P2".into()))));
    let entries = line.history.iter().map(|(event, now)| Entry {
        seq: 1,
        now: *now,
        record: Record::Event(event.clone()),
    });
    app.hear(News::Found(
        "P2".into(),
        entries
            .rev()
            .map(|entry| Line::from(&entry))
            .filter(|l| l.summary.contains("P2"))
            .collect(),
    ));
    insta::assert_snapshot!("journal", shown(&app, SMALL));

    assert_eq!(press(&mut app, "5↓"), Some(Job::Ask(Question::WordsFor("Driver2".into()))));
    app.hear(News::WordsFor(
        "Driver2".into(),
        line.snapshot(Some("Driver2")).tasks.into_iter().map(|t| t.text).collect(),
    ));
    press(&mut app, "⏎ok 1234");
    insta::assert_snapshot!("radio", shown(&app, SMALL));
    assert_eq!(says(press(&mut app, "⏎")).relaying.as_deref(), Some("Driver2"));

    press(&mut app, "6↓");
    insta::assert_snapshot!("alarms_and_links", shown(&app, SMALL));
    press(&mut app, "?");
    insta::assert_snapshot!("help", shown(&app, SMALL));
}

#[test]
fn a_chain_shows_whose_turn_it_is_and_a_checklist_is_ticked_item_by_item() {
    let mut app = app(&border(), "Supervisor1");
    insta::assert_snapshot!("chain", shown(&app, SMALL));
    press(&mut app, "↓↓↓⏎ ↓ ");
    insta::assert_snapshot!("checklist", shown(&app, SMALL));
    assert_eq!(press(&mut app, &format!("{}↓⏎", "↓ ".repeat(7))), None);
    let order = says(press(&mut app, " ⏎"));
    assert!(
        order.text.starts_with("CONFIRM ") && order.text.ends_with(" 1 2 3 4 5 6 7 8 9 10"),
        "{order:?}"
    );
}

#[test]
fn what_grants_waits_for_a_yes_that_is_bound_to_what_was_shown() {
    let line = timetabled();
    let mut app = app(&line, "Controller1");
    let order = says(press(&mut app, "↓↓⏎"));
    assert_eq!(order.text, "LIFT 1");
    let reason = line.state.site(&"olli-porvoo".into()).restriction(1).unwrap().bare_reason();
    let effects = vec![Effect::Lifts { restriction: 1, reason }];
    app.hear(News::Answer(order, Answer { effects: effects.clone(), ..Answer::default() }));
    insta::assert_snapshot!("question", shown(&app, SMALL));
    assert_eq!(press(&mut app, "⏎ "), None);
    assert_eq!(says(press(&mut app, "y")).effects, effects);
}

#[test]
fn a_double_tap_does_not_answer_a_question_that_is_asked_again() {
    let line = timetabled();
    let mut app = app(&line, "Controller1");
    let effects = vec![Effect::StrikesSlot { slot: 1 }];
    let asked = |as_of| Answer { effects: effects.clone(), as_of, ..Answer::default() };
    let order = says(press(&mut app, ":STRIKE 1⏎"));
    app.hear(News::Answer(order, asked(7)));
    let agreed = says(press(&mut app, "y"));
    assert_eq!(agreed.as_of, 7);
    app.hear(News::Answer(agreed, asked(9)));
    insta::assert_snapshot!("question_again", shown(&app, SMALL));
    assert_eq!(press(&mut app, "y"), None);
    let agreed = says(press(&mut app, "!"));
    assert_eq!(agreed.as_of, 9);
    app.hear(News::Answer(agreed, asked(11)));
    assert_eq!(press(&mut app, "!"), None);
    assert_eq!(says(press(&mut app, "y")).as_of, 11);
}

#[test]
fn a_confirmation_takes_two_keys_and_shows_what_was_asked_and_what_it_does() {
    let line = play("olli-porvoo", "Driver1> TAKE 1910 Olli");
    let mut app = app(&line, "Controller1");
    let effects = [Effect::StrikesSlot { slot: 1 }];
    assert!(previewed(&mut app, "⏎", &effects).starts_with("CONFIRM "));
    let screen = shown(&app, SMALL);
    assert!(screen.contains("Driver1 asks for") && screen.contains("Strikes out"), "{screen}");
    let order = says(press(&mut app, "y"));
    assert_eq!((order.effects, order.as_of), (effects.to_vec(), 7));
}

#[test]
fn no_yes_counts_before_the_gateway_has_said_what_it_is_for() {
    let mut app = app(&play("olli-porvoo", "Driver1> TAKE 1910 Olli"), "Controller1");
    press(&mut app, "⏎");
    assert_eq!((press(&mut app, "y"), press(&mut app, "⏎")), (None, None));
    app.hear(News::Failed("gone".into()));
    assert_eq!(app.mode, Mode::Looking);
}

#[test]
fn a_yes_to_something_harmless_does_not_also_answer_what_it_has_become() {
    let mut app = app(&play("olli-porvoo", "Driver1> TAKE 1910 Olli"), "Controller1");
    previewed(&mut app, "⏎", &[]);
    let agreed = says(press(&mut app, "y"));
    let effects = vec![Effect::StrikesSlot { slot: 1 }];
    app.hear(News::Answer(agreed, Answer { effects, ..Answer::default() }));
    assert_eq!(press(&mut app, "y"), None);
    assert!(shown(&app, SMALL).contains("Something has happened since"));
}

#[test]
fn the_selection_follows_the_permit_and_not_the_row() {
    let mut line = play(
        "olli-porvoo",
        "Driver1> TAKE 1910 Olli\nDriver2> TAKE 1931 Olli\nDriver3> TAKE 1950 Olli",
    );
    let mut app = app(&line, "Controller1");
    press(&mut app, "↓↓");
    app.update(Ok(line.play("Driver1> CANCEL P1").snapshot(Some("Controller1"))));
    assert_eq!(app.target(), Some(Target::Permit(2)));
    app.update(Ok(line.play("Driver2> CANCEL P2").snapshot(Some("Controller1"))));
    assert_eq!(press(&mut app, "v "), None);
    assert_eq!(app.mode, Mode::Looking);
}

#[test]
fn the_command_line_completes_and_recalls() {
    let mut app = app(&timetabled(), "Controller1");
    assert_eq!(says(press(&mut app, ":pap⇥dr⇥2 1931 hint⇥⏎")).text, "PAPER Driver2 1931 Hinthaara");
    assert_eq!(says(press(&mut app, "Revo⇥p2⇥stop⏎")).text, "REVOKE P2 stop");
    assert_eq!(says(press(&mut app, ":↑↑↓⏎")).text, "REVOKE P2 stop");
}

#[test]
fn without_the_gateway_the_screen_greys_and_nothing_is_sent() {
    let mut app = app(&timetabled(), "Controller1");
    app.lost = Some((app.snapshot.now, String::new()));
    assert_eq!(press(&mut app, "OPEN⏎"), None);
    assert!(shown(&app, SMALL).starts_with(" NO CONNECTION since 10:20:00."));
    let buffer = buffer(&app, SMALL);
    assert!((1..20).all(|y| {
        (0..80)
            .all(|x| buffer[(x, y)].fg == Color::Reset && buffer[(x, y)].modifier == Modifier::DIM)
    }));
}

#[test]
fn without_colour_the_words_are_the_same() {
    let mut app = app(&timetabled(), "Controller1");
    let coloured = shown(&app, LARGE);
    assert!(buffer(&app, LARGE).content.iter().any(|cell| cell.fg != Color::Reset));
    app.colours = false;
    assert!(
        buffer(&app, LARGE)
            .content
            .iter()
            .all(|cell| cell.fg == Color::Reset && cell.bg == Color::Reset)
    );
    assert_eq!(shown(&app, LARGE), coloured);
}

#[test]
fn the_demo_has_a_phone_and_a_hint() {
    let mut line = play("olli-porvoo", "Driver1> TAKE 1910 Hinthaara");
    line.say("Controller1", "CONFIRM P1", crate::rules::Trust::Proven, None);
    let mut app = app(&line, "Controller1");
    let mut playground =
        Playground::new(["Driver1", "Driver2"].into_iter(), ("Driver2".into(), "TAKE".into()));
    let offer = line.snapshot(Some("Driver1")).tasks.remove(0).text;
    playground.texts.push_back(PhoneText {
        number: 1,
        person: "Driver1".into(),
        from_gateway: true,
        has_code: true,
        text: offer.clone(),
    });
    app.playground = Some(playground);
    press(&mut app, "5↓p⇥");
    insta::assert_snapshot!("phone", shown(&app, SMALL));
    let Some(Job::Text { from, text }) = press(&mut app, "⏎") else {
        panic!("nothing was texted")
    };
    assert!(from == "Driver1" && offer.ends_with(&format!("reply: {text}")));
}

#[test]
fn no_size_name_or_text_breaks_a_page() {
    let mut line = Rehearsal::new(railway(&["olli-porvoo", "maardu"]));
    line.play(&format!(
        "Controller1$ PAPER Driver1 Dv12-2501/02 Hinthaara
         Leader1> TAKE 2001 Terminal
         Controller1$ RESTRICT 👩‍👩‍👧 木が線路に \u{1b}[2J\u{7} {}",
        "🌲".repeat(150)
    ));
    let mut app = app(&line, "Chief");
    app.snapshot.status.sites[0].permits[0].holder = "長".repeat(40);
    let small = shown(&app, SMALL);
    assert!(small.contains("HELD  P1 長") && small.contains("Dv12-2501/02 → Hinthaara"), "{small}");
    for keys in ["1↓↓", "2", "3", "4", "5↓", "6", "?", " 1↓⏎", "⎋:🌲🌲🌲🌲"] {
        press(&mut app, keys);
        for size in [(0, 0), (1, 1), (9, 3), (20, 7), (40, 12), (79, 23), (121, 40), (300, 90)] {
            assert!(!shown(&app, size).replace('\n', "").contains(char::is_control));
        }
    }
}

#[test]
fn each_person_sees_only_what_is_theirs() {
    let line = timetabled();
    let driver = line.snapshot(Some("Driver3"));
    let json = serde_json::to_string(&driver).unwrap();
    assert!(
        !json.contains("branch on the line")
            && driver.status.alarms.is_empty()
            && driver.callers.is_empty()
    );
    assert!(
        driver.messages.iter().all(|message| message.person == "Driver3")
            && !driver.messages.is_empty()
    );

    let committed = line.committed();
    let caller = |seat: &str| crate::gateway::Caller {
        login: "root".into(),
        is_owner: true,
        seat: Some(seat.into()),
    };
    assert_eq!(committed.words_for(&caller("Controller1"), "Driver2").unwrap().len(), 3);
    assert!(committed.words_for(&caller("Driver3"), "Driver2").is_err());
}
