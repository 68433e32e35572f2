//! The core over a real store, with one link that is never up.

use jiff::SignedDuration;
use tempfile::TempDir;
use tokio::sync::oneshot;

use crate::daemon::resume::start_core;
use crate::gateway::{
    Answer, Batch, Call, Caller, Clock, Core, Effect, Outbox, Queued, TerminalRequest,
};
use crate::journal::{Doubt, Journal};
use crate::links::port::{Content, Incoming, LinkEvent};
use crate::rules::{Cause, Sensed};
use crate::site::{Medium, Railway, Reading, Sensor};
use crate::tests::rehearsal::railway;

const DRIVER1: &str = "+358400000011";
const A_NIGHT: SignedDuration = SignedDuration::from_hours(13);

fn resume(folder: &TempDir, clock: &Clock, doubt: Option<Doubt>) -> Core {
    resume_at(railway(&["olli-porvoo"]), folder, clock, doubt)
}

fn resume_at(railway: Railway, folder: &TempDir, clock: &Clock, doubt: Option<Doubt>) -> Core {
    let mut journal = Journal::open(folder.path()).unwrap();
    let mut recovered = journal.recover().unwrap();
    recovered.doubt = doubt;
    let mut outbox = Outbox::default();
    outbox.add_link("gsm1", Medium::Sms, None);
    start_core(railway, journal, recovered, outbox, clock.clone(), [0; 32]).unwrap()
}

fn serve(core: &mut Core, event: Option<(String, LinkEvent)>) {
    assert!(core.stage(Batch { readings: [], link_events: event, calls: [] }).is_continue());
    core.finish();
}

fn receive(core: &mut Core, content: Content) {
    let incoming = Incoming { fingerprint: None, sent_at: None, content };
    let event = LinkEvent::Received { incoming, stored: oneshot::channel().0 };
    serve(core, Some(("gsm1".to_owned(), event)));
}

fn text(core: &mut Core, from: &str, text: &str) {
    receive(core, Content::Text { from: from.into(), text: text.into() });
}

/// What follows these words in a queued text.
fn queued(core: &mut Core, to: &str, words: &str) -> Option<String> {
    let texts = core.journal().outgoing::<Queued>().unwrap();
    let mut theirs = texts.iter().filter(|text| text.to == to);
    theirs.find_map(|text| Some(text.text.split_once(words)?.1.to_owned()))
}

#[test]
fn crews_are_told_to_stop_however_old_the_record_is() {
    let (folder, clock) = (TempDir::new().unwrap(), Clock::default());
    drop(resume(&folder, &clock, None));
    clock.shift(A_NIGHT);
    let began = clock.wall();
    let mut core = resume(&folder, &clock, Some(Doubt::Restored));
    assert!(queued(&mut core, "Driver1", "STOP and call the controller").is_some());
    assert!(
        core.latest().state.alarms.iter().any(|it| it.cause == Cause::Suspended && it.at >= began)
    );
}

#[test]
fn a_grant_that_has_not_left_is_held_back_after_a_failed_write() {
    let (folder, clock) = (TempDir::new().unwrap(), Clock::default());
    let mut core = resume(&folder, &clock, None);
    text(&mut core, DRIVER1, "TAKE 1910 Hinthaara");
    let step = queued(&mut core, "Controller1", "CONFIRM ").unwrap();
    text(&mut core, "+358400000001", &format!("CONFIRM {step:.4}"));
    let read_back = queued(&mut core, "Driver1", "reply: ").unwrap();
    text(&mut core, DRIVER1, &read_back);
    assert!(queued(&mut core, "Driver1", "IN FORCE").is_some());
    drop(core);
    let mut core = resume(&folder, &clock, Some(Doubt::FailedWrite));
    assert_eq!(queued(&mut core, "Driver1", "IN FORCE"), None);
}

#[test]
fn a_text_that_is_given_up_raises_an_alarm() {
    let (folder, clock) = (TempDir::new().unwrap(), Clock::default());
    let mut core = resume(&folder, &clock, None);
    text(&mut core, DRIVER1, "STATUS");
    clock.shift(A_NIGHT);
    serve(&mut core, None);
    assert!(
        core.latest()
            .state
            .alarms
            .iter()
            .any(|it| it.cause == Cause::Unreachable("Driver1".into()))
    );
}

#[test]
fn controllers_hear_of_an_ending_validity_at_the_start_or_as_its_month_begins() {
    for days_left in [10, 40] {
        let (folder, clock) = (TempDir::new().unwrap(), Clock::default());
        let last = clock.wall() + SignedDuration::from_hours(24 * days_left);
        let railway = super::validity::railway_with(&last.strftime("%F").to_string());
        let mut core = resume_at(railway, &folder, &clock, None);
        let times_raised = |core: &Core| -> u32 {
            let alarms = core.latest().state.alarms.clone();
            alarms.iter().filter(|it| it.cause == Cause::Validity).map(|it| it.count).sum()
        };
        assert_eq!(times_raised(&core), u32::from(days_left == 10));
        for _ in 0..2 {
            clock.shift(SignedDuration::from_hours(24 * 8));
            serve(&mut core, None);
        }
        assert_eq!(times_raised(&core), 1);
    }
}

#[test]
fn whoever_sends_what_cannot_be_read_is_told() {
    let folder = TempDir::new().unwrap();
    let mut core = resume(&folder, &Clock::default(), None);
    let (from, raw, cause) = (Some(DRIVER1.into()), "00".into(), "it is binary".into());
    receive(&mut core, Content::Unreadable { from, raw, cause });
    assert!(queued(&mut core, "Driver1", "could not be read, and nothing changed").is_some());
}

/// Sends a dashboard's command, with what was agreed passed through JSON as the socket passes it.
fn carefully(core: &mut Core, text: &str, agreed: &[Effect], as_of: u64) -> Answer {
    carefully_for(core, None, text, agreed, as_of)
}

fn carefully_for(
    core: &mut Core,
    caller: Option<&str>,
    text: &str,
    agreed: &[Effect],
    as_of: u64,
) -> Answer {
    let agreed = serde_json::from_str(&serde_json::to_string(agreed).unwrap()).unwrap();
    at_dashboard(core, caller, TerminalRequest::Carefully { text: text.into(), agreed, as_of })
}

fn at_dashboard(core: &mut Core, caller: Option<&str>, request: TerminalRequest) -> Answer {
    let (answer, mut answered) = oneshot::channel();
    let call = Call::Terminal {
        caller: Caller { login: "root".into(), is_owner: true, seat: Some("Controller1".into()) },
        acting_as: caller.map(str::to_owned),
        request,
        answer,
    };
    assert!(core.stage(Batch { readings: [], link_events: [], calls: [call] }).is_continue());
    core.finish();
    answered.try_recv().unwrap()
}

#[test]
fn a_dashboards_command_is_done_only_with_the_effects_that_were_agreed() {
    let folder = TempDir::new().unwrap();
    let mut core = resume(&folder, &Clock::default(), None);
    text(&mut core, DRIVER1, "TAKE 1910 Hinthaara");
    let before = core.latest();
    let Answer { effects: shown, as_of, .. } = carefully(&mut core, "CONFIRM P1", &[], 0);
    let permit = "P1 (Driver1, 1910 Porvoo to Hinthaara, on line)";
    assert_eq!(
        shown.iter().map(Effect::to_string).collect::<Vec<_>>(),
        [
            format!("Confirms, as controller, {permit}."),
            format!("Reserves the track for {permit}.")
        ]
    );
    assert_eq!(carefully(&mut core, "CONFIRM P1", &shown[..1], as_of).effects, shown);
    assert_eq!(core.latest().state, before.state);

    assert_eq!(carefully(&mut core, "CONFIRM P1", &shown, as_of).effects, []);
    assert!(queued(&mut core, "Driver1", "NOT YET VALID").is_some());
}

#[test]
fn a_preview_does_nothing_even_where_the_command_needs_no_yes() {
    let folder = TempDir::new().unwrap();
    let mut core = resume(&folder, &Clock::default(), None);
    text(&mut core, DRIVER1, "TAKE 1910 Hinthaara");
    let before = core.latest();
    let mut preview =
        |text: &str| at_dashboard(&mut core, None, TerminalRequest::Preview(text.into()));
    assert_eq!(preview("CLOSE storm").effects, []);
    let shown = preview("CONFIRM P1");
    assert_eq!(core.latest().state, before.state);
    assert_eq!(carefully(&mut core, "CONFIRM P1", &shown.effects, shown.as_of).effects, []);
    assert!(queued(&mut core, "Driver1", "NOT YET VALID").is_some());
}

#[test]
fn a_dashboards_yes_is_void_once_anything_has_happened() {
    const DRIVER2: &str = "+358400000012";
    let take = (DRIVER1, "TAKE 1910 Hinthaara");
    let blocked = (DRIVER2, "BLOCKED tree km 52");
    let danger = (DRIVER2, "DANGER truck on the line km 52");
    let report = (DRIVER2, "REPORT the tree is still there");
    let chatter = (DRIVER1, "wait a moment");
    for (before, command, meanwhile) in [
        (take, "CONFIRM P1", danger),
        (take, "CONFIRM P1", blocked),
        (take, "CONFIRM P1", chatter),
        (blocked, "LIFT 1", blocked),
        (blocked, "LIFT 1", report),
        (danger, "ACK 1", danger),
    ] {
        let folder = TempDir::new().unwrap();
        let mut core = resume(&folder, &Clock::default(), None);
        text(&mut core, before.0, before.1);
        let first = carefully(&mut core, command, &[], 0);
        text(&mut core, meanwhile.0, meanwhile.1);
        let state = core.latest().state.clone();
        let second = carefully(&mut core, command, &first.effects, first.as_of);
        assert!(!second.effects.is_empty(), "{command} after {meanwhile:?}");
        assert_eq!(core.latest().state, state);

        // A question changes nothing, so it does not keep the controller from answering.
        text(&mut core, DRIVER1, "STATUS");
        let done = carefully(&mut core, command, &second.effects, second.as_of);
        assert!(done.effects.is_empty() && !done.refused, "{command}: {done:?}");
        assert_ne!(core.latest().state, state);
    }
}

#[test]
fn a_dashboards_yes_does_not_outlast_a_restart() {
    let (folder, clock) = (TempDir::new().unwrap(), Clock::default());
    let mut core = resume(&folder, &clock, None);
    text(&mut core, DRIVER1, "BLOCKED tree km 52");
    let asked = carefully(&mut core, "LIFT 1", &[], 0);
    text(&mut core, DRIVER1, "BLOCKED tree km 52");
    drop(core);
    let mut core = resume(&folder, &clock, None);
    assert_eq!(carefully(&mut core, "LIFT 1", &asked.effects, asked.as_of).effects, asked.effects);
}

#[test]
fn a_bad_reading_voids_a_dashboards_yes_and_a_good_one_does_not() {
    for (reading, is_asked_again) in [(Reading::Bad, true), (Reading::Good, false)] {
        let mut railway = railway(&["olli-porvoo"]);
        let sensor = Sensor::new("axles-1", "section:line", &railway.sites[0]).unwrap();
        railway.sites[0].sensors.insert(sensor.id.clone(), sensor);
        let folder = TempDir::new().unwrap();
        let mut core = resume_at(railway, &folder, &Clock::default(), None);
        carefully(&mut core, "CLOSE storm", &[], 0);
        let asked = carefully(&mut core, "OPEN", &[], 0);
        let (site, sensor) = ("olli-porvoo".into(), "axles-1".into());
        let readings = [Sensed { site, sensor, reading, ..Sensed::default() }];
        assert!(core.stage(Batch { readings, link_events: [], calls: [] }).is_continue());
        core.finish();
        let answer = carefully(&mut core, "OPEN", &asked.effects, asked.as_of);
        assert_eq!(!answer.effects.is_empty(), is_asked_again, "{reading:?}");
    }
}

#[test]
fn a_dashboard_asks_before_fewer_shoes_may_do() {
    let folder = TempDir::new().unwrap();
    let mut railway = railway(&["olli-porvoo", "maardu"]);
    railway.sites[0].securing = railway.sites[1].securing.clone();
    railway.sites[0].securing.as_mut().unwrap().roles = railway.sites[0].kinds[0].roles.clone();
    let mut core = resume_at(railway, &folder, &Clock::default(), None);
    assert_eq!(carefully(&mut core, "WIND 20", &[], 0).effects, []);
    let lowers = Effect::LowersWind { from_ms: 20, to_ms: 3 };
    assert_eq!(carefully(&mut core, "WIND 3", &[], 0).effects, [lowers]);

    text(&mut core, DRIVER1, "SECURE TRACK 11 AXLES 68");
    let secure =
        |core: &mut Core, words| carefully_for(core, Some("Driver1"), words, &[], 0).effects;
    let lighter = secure(&mut core, "SECURE TRACK 11 AXLES 8");
    assert_eq!(
        lighter[0].to_string(),
        "Replaces the 68 axles on record for track 11 with 8, so that fewer shoes may do."
    );
    assert_eq!(secure(&mut core, "SECURE TRACK 11 AXLES 68"), []);
}
