//! How people behave. They know only what their texts say, and answer late, wrongly or never.

use std::collections::{BTreeMap, BTreeSet};

use super::beliefs::Stance;
use super::stage::MINUTE;
use super::trips::Trip;
use super::world::{Happening, World};
use super::{cast, reading};
use crate::rules::PermitNumber;

const ASIDES: &[&str] =
    &["STATUS", "HELP", "DANGER elk on the line", "REPORT loose sign", "hello?", "SOS"];

#[derive(Default)]
pub struct Crew {
    pub trips: BTreeMap<PermitNumber, Trip>,
    /// It has read that it must not move under these.
    pub told_to_stop: BTreeSet<PermitNumber>,
    /// It has reported on these, and does not start on a text that comes after that.
    pub reported_on: BTreeSet<PermitNumber>,
}

pub struct Saying {
    pub person: String,
    pub words: String,
    /// What its sender binds themselves to, whether or not it arrives.
    pub pledge: Option<(PermitNumber, Stance)>,
}

impl World {
    pub fn crew(&mut self, person: &str) -> &mut Crew {
        self.crews.entry(person.to_owned()).or_default()
    }

    pub fn crew_stirs(&mut self, name: &'static str) {
        self.stage.after(5 * MINUTE..120 * MINUTE, Happening::CrewStirs(name));
        let draft = self.vehicle_of(name).filter(|_| !self.stage.percent(10));
        let words = match draft {
            Some(vehicle) => self.draft(vehicle),
            None => self.stage.pick(ASIDES).to_owned(),
        };
        self.say(Saying { person: name.to_owned(), words, pledge: None });
    }

    /// A standing vehicle that this person drives. They take their own back once its relief is done.
    pub fn vehicle_of(&mut self, person: &str) -> Option<usize> {
        let own = self.fleet.iter().position(|vehicle| vehicle.owner == person)?;
        let driver = self.fleet[own].driver.clone();
        if self.crew(&driver).trips.is_empty() && self.stage.percent(70) {
            self.fleet[own].driver = person.to_owned();
        }
        let is_ready =
            |at: &usize| self.fleet[*at].driver == person && self.fleet[*at].run.is_none();
        let ready: Vec<_> = (0..self.fleet.len()).filter(is_ready).collect();
        self.stage.dice.choice(ready)
    }

    pub fn read(&mut self, person: &str, text: &str) {
        self.stage.log(format!("{person}< {text}"));
        for back in reading::returns(text) {
            self.note_trip(person, back);
        }
        let site = cast::site_of(&self.railway, person);
        if let Some(permit) = self.audit.beliefs.read(person, text, site, &mut self.stage)
            && !self.crew(person).told_to_stop.contains(&permit)
            && !self.crew(person).reported_on.contains(&permit)
        {
            self.set_out(person, permit, text);
        }
        for permit in reading::orders_to_stop(text) {
            self.obey_stop(person, permit);
        }

        for (question, words) in reading::questions(text) {
            let ordered = reading::named_before(question, "DO NOT MOVE");
            let words = self.checked(person, question, words);
            self.reply(person, words, ordered.map(|permit| (permit, Stance::Standing)));
        }
        if let Some(words) = self.answer_to(person, text) {
            self.reply(person, words, None);
        }
    }

    fn obey_stop(&mut self, person: &str, permit: PermitNumber) {
        // Controllers read of other people's permits.
        if self.audit.asked(permit).holder == person {
            self.crew(person).told_to_stop.insert(permit);
            self.halt_under(permit);
        }
    }

    fn reply(&mut self, person: &str, words: String, pledge: Option<(PermitNumber, Stance)>) {
        if self.stage.befalls("never answered", 4) {
            return;
        }
        let is_late = self.stage.befalls("answered late", 5);
        let saying = Saying { person: person.to_owned(), words, pledge };
        self.stage
            .after(if is_late { MINUTE..25 * MINUTE } else { 3..40 }, Happening::Says(saying));
    }

    pub fn say(&mut self, Saying { person, mut words, pledge }: Saying) {
        if let Some((permit, stance)) = pledge {
            self.audit.beliefs.pledge(&person, permit, stance);
        }
        if self.stage.befalls("mistyped", 6) {
            if self.stage.percent(70) {
                let again = Saying { person: person.clone(), words: words.clone(), pledge };
                self.stage.after(20..3 * MINUTE, Happening::Says(again));
            }
            words = self.mistype(&words);
        }
        self.stage.log(format!("{person}> {words}"));
        self.text_gateway(&person, words, false);
    }

    /// A wrong code begins with a zero, so that it cannot by chance be another right one.
    fn mistype(&mut self, right: &str) -> String {
        let mut words: Vec<_> = right.split(' ').map(str::to_owned).collect();
        match (self.stage.dice.u8(..4), words.as_mut_slice()) {
            (0, [_, code, ..]) if code.parse::<u16>().is_ok() => code.replace_range(..1, "0"),
            (1, [_, _, ..]) => drop(words.pop()),
            (2, [.., last]) => last.push('?'),
            (_, all) => all[0].insert(0, 'X'),
        }
        words.join(" ")
    }
}
