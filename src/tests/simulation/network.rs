//! Two modems, and a mobile network that loses, repeats, delays and reorders texts both ways.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::stage::{HOUR, MINUTE};
use super::world::{Happening, World};
use crate::links::port::{Content, Fault, Health, Incoming, LinkEvent, Outgoing};
use crate::site::{Medium, People};

pub const LINKS: [&str; 2] = ["gsm1", "gsm2"];

#[derive(Debug, Clone)]
pub struct Text {
    /// Its sender or its reader.
    pub person: String,
    pub words: String,
    pub link: usize,
    pub is_forged: bool,
    /// Shared by all its copies: one of them is in the journal.
    pub is_stored: Rc<Cell<bool>>,
    serial: u64,
}

#[derive(Default)]
pub struct Network {
    is_down: [bool; LINKS.len()],
    /// The latest text to arrive, for each direction and person.
    latest: BTreeMap<(&'static str, String), u64>,
}

impl Text {
    pub fn incoming(&self, people: &People) -> Incoming {
        let from = people.named(&self.person).unwrap().address(Medium::Sms).unwrap();
        Incoming {
            sent_at: None,
            fingerprint: Some(u128::from(self.serial).to_be_bytes()),
            content: Content::Text { from, text: self.words.clone() },
        }
    }
}

impl World {
    pub fn text_gateway(&mut self, person: &str, words: String, is_forged: bool) {
        self.stage.commands += 1;
        let link = self.stage.dice.usize(..LINKS.len());
        let text = Text { is_forged, ..self.text(person, words, link) };
        self.carry("in", &text, Happening::ReachesModem);
    }

    pub fn reaches_modem(&mut self, text: Text) {
        if self.network.is_down[text.link] || self.machine.process.is_none() {
            return self.offer_again(text);
        }
        self.arrives("in", &text);
        self.queue_input(|inputs| inputs.texts.push(text));
    }

    /// A text stays with the network or on the SIM until the gateway has it on disk.
    pub fn offer_again(&mut self, text: Text) {
        self.stage.after(20..3 * MINUTE, Happening::ReachesModem(text));
    }

    pub fn transmit(&mut self, link: usize, person: &str, Outgoing { id, to, text }: Outgoing) {
        let failure = |fault| LinkEvent::NotSent { id, cause: "no network".into(), fault };
        let reference = id.to_le_bytes()[0];
        let (event, has_left) = if self.network.is_down[link] {
            (failure(Fault::Passing), false)
        } else if self.stage.befalls("send failed", 6) {
            // The network may have taken it, and only its answer have been lost.
            (failure(Fault::Passing), self.stage.percent(25))
        } else if self.stage.befalls("send failed for good", 1) {
            (failure(Fault::Lasting), false)
        } else {
            (LinkEvent::Sent { id, references: vec![reference] }, true)
        };
        let run = self.machine.run;
        self.stage.after(1..4, Happening::LinkReports { run, link, event });
        if has_left {
            let text = self.text(person, text, link);
            let delivered = self.carry("out", &text, Happening::ReachesPhone);
            if self.stage.percent(10) {
                let event = LinkEvent::Report { to, reference, delivered };
                self.stage.after(2..MINUTE, Happening::LinkReports { run, link, event });
            }
        }
    }

    pub fn reaches_phone(&mut self, text: &Text) {
        self.arrives("out", text);
        self.read(&text.person, &text.words);
    }

    pub fn turn_link(&mut self, link: usize, up: bool) {
        self.stage.log(format!("{} is {}", LINKS[link], if up { "up" } else { "down" }));
        self.network.is_down[link] = !up;
        self.report_health(link);
    }

    pub fn report_health(&mut self, link: usize) {
        let up = !self.network.is_down[link];
        let health = Health { up, detail: "simulated".into(), signal_dbm: None };
        self.queue_input(|inputs| inputs.events.push((link, LinkEvent::Health(health))));
    }

    fn text(&mut self, person: &str, words: String, link: usize) -> Text {
        let (person, serial) = (person.to_owned(), self.stage.serial());
        Text { person, words, link, is_forged: false, is_stored: Rc::default(), serial }
    }

    /// Whether it will arrive.
    fn carry(&mut self, way: &str, text: &Text, arrival: fn(Text) -> Happening) -> bool {
        let stage = &mut self.stage;
        if stage.befalls(&format!("{way}: lost"), 4) {
            stage.log(format!("lost on its way {way}, {}: {}", text.person, text.words));
            return false;
        }
        let longest = stage.pick(&[2 * MINUTE, 10 * MINUTE, 30 * MINUTE, 2 * HOUR]);
        let is_delayed = stage.befalls(&format!("{way}: delayed"), 6);
        stage.after(if is_delayed { 30..longest } else { 1..10 }, arrival(text.clone()));
        if stage.befalls(&format!("{way}: repeated"), 6) {
            stage.after(1..longest, arrival(text.clone()));
        }
        true
    }

    fn arrives(&mut self, way: &'static str, text: &Text) {
        let latest = self.network.latest.entry((way, text.person.clone())).or_default();
        if text.serial < *latest {
            self.stage.note(&format!("{way}: overtaken"));
        }
        *latest = text.serial.max(*latest);
    }
}
