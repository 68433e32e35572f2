//! The core over a real store, with one link that is never up.

use jiff::SignedDuration;
use tempfile::TempDir;
use tokio::sync::oneshot;

use super::Clock;
use super::core::Core;
use super::outbox::{Outbox, Queued};
use crate::journal::{Doubt, Journal};
use crate::links::port::{Content, Incoming, LinkEvent};
use crate::rules::Cause;
use crate::site::Medium;
use crate::tests::rehearsal::railway;

const DRIVER1: &str = "+358400000011";
const A_NIGHT: SignedDuration = SignedDuration::from_hours(13);

fn resume(folder: &TempDir, clock: &Clock, doubt: Option<Doubt>) -> Core {
    let mut journal = Journal::open(folder.path()).unwrap();
    let mut recovered = journal.recover().unwrap();
    recovered.doubt = doubt;
    let mut outbox = Outbox::default();
    outbox.add_link("gsm1", Medium::Sms, None);
    Core::resume(railway(&["olli-porvoo"]), journal, recovered, outbox, clock.clone(), [0; 32])
        .unwrap()
}

fn receive(core: &mut Core, content: Content) {
    let incoming = Incoming { fingerprint: None, sent_at: None, content };
    core.begin();
    core.link_event("gsm1", LinkEvent::Received { incoming, stored: oneshot::channel().0 });
    core.finish();
}

fn text(core: &mut Core, from: &str, text: &str) {
    receive(core, Content::Text { from: from.into(), text: text.into() });
}

/// What follows these words in a queued text.
fn queued(core: &Core, to: &str, words: &str) -> Option<String> {
    let texts = core.journal.outgoing::<Queued>().unwrap();
    let mut theirs = texts.iter().filter(|text| text.to == to);
    theirs.find_map(|text| Some(text.text.split_once(words)?.1.to_owned()))
}

#[test]
fn crews_are_told_to_stop_however_old_the_record_is() {
    let (folder, clock) = (TempDir::new().unwrap(), Clock::default());
    drop(resume(&folder, &clock, None));
    clock.shift(A_NIGHT);
    let began = clock.wall();
    let core = resume(&folder, &clock, Some(Doubt::Restored));
    assert!(queued(&core, "Driver1", "STOP and call the controller").is_some());
    assert!(core.state.alarms.iter().any(|it| it.cause == Cause::Suspended && it.at >= began));
}

#[test]
fn a_grant_that_has_not_left_is_held_back_after_a_failed_write() {
    let (folder, clock) = (TempDir::new().unwrap(), Clock::default());
    let mut core = resume(&folder, &clock, None);
    text(&mut core, DRIVER1, "TAKE 1910 Hinthaara");
    let step = queued(&core, "Controller1", "CONFIRM ").unwrap();
    text(&mut core, "+358400000001", &format!("CONFIRM {step:.4}"));
    let read_back = queued(&core, "Driver1", "reply: ").unwrap();
    text(&mut core, DRIVER1, &read_back);
    assert!(queued(&core, "Driver1", "IN FORCE").is_some());
    drop(core);
    let core = resume(&folder, &clock, Some(Doubt::FailedWrite));
    assert_eq!(queued(&core, "Driver1", "IN FORCE"), None);
}

#[test]
fn a_text_that_is_given_up_raises_an_alarm() {
    let (folder, clock) = (TempDir::new().unwrap(), Clock::default());
    let mut core = resume(&folder, &clock, None);
    text(&mut core, DRIVER1, "STATUS");
    clock.shift(A_NIGHT);
    core.begin();
    core.finish();
    assert!(core.state.alarms.iter().any(|it| it.cause == Cause::Unreachable("Driver1".into())));
}

#[test]
fn whoever_sends_what_cannot_be_read_is_told() {
    let folder = TempDir::new().unwrap();
    let mut core = resume(&folder, &Clock::default(), None);
    let (from, raw, cause) = (Some(DRIVER1.into()), "00".into(), "it is binary".into());
    receive(&mut core, Content::Unreadable { from, raw, cause });
    assert!(queued(&core, "Driver1", "could not be read, and nothing changed").is_some());
}
