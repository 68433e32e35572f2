//! The real rules and language, and a world on its way from one state to the next.

use std::rc::Rc;

use jiff::SignedDuration;

use super::cast::IN_COMMAND;
use super::landmark::Landmark;
use super::stage::Stage;
use super::world::World;
use crate::language::{Codes, render};
use crate::rules::{self, Command, Input, Sender, SiteState, State, Trust};
use crate::vocabulary::Language;

/// It keeps events in order, and no story adds up to a time-out.
const A_MOMENT: SignedDuration = SignedDuration::from_millis(1);

pub struct Talk<'a> {
    pub stage: &'a Stage,
    pub world: World,
    pub exchange: Vec<String>,
    pub landmarks: Vec<Landmark>,
}

/// What a sender got back.
pub struct Reply {
    pub text: String,
    pub is_refusal: bool,
}

impl<'a> Talk<'a> {
    pub fn new(stage: &'a Stage, world: World) -> Self {
        Self { stage, world, exchange: Vec::new(), landmarks: Vec::new() }
    }

    pub fn here(&self) -> &SiteState {
        self.world.here(self.stage)
    }

    pub fn mark_if(&mut self, is_reached: bool, landmark: Landmark) {
        self.landmarks.extend(is_reached.then_some(landmark));
    }

    /// By SMS.
    pub fn send(&mut self, from: &str, words: &str) -> Reply {
        self.exchange.push(format!("{from}> {words}"));
        self.hear(from, words, Trust::Claimed)
    }

    /// At the controller's terminal.
    pub fn command(&mut self, words: &str) -> Reply {
        self.exchange.push(format!("{IN_COMMAND}$ {words}"));
        self.hear(IN_COMMAND, words, Trust::Proven)
    }

    pub fn wait(&mut self, span: SignedDuration) {
        self.exchange.push(format!("# {span:#} later"));
        self.world.now = self.world.now + span;
        self.decide(Input::Tick, None, IN_COMMAND);
    }

    fn hear(&mut self, from: &str, words: &str, trust: Trust) -> Reply {
        let person = self.stage.railway.people.named(from).unwrap();
        self.obey(from, self.stage.understand(person, words, self.world.now.at), trust)
    }

    pub fn obey(&mut self, from: &str, mut command: Command, mut trust: Trust) -> Reply {
        let (stage, site) = (self.stage, self.stage.site());
        let seen = stage
            .doctor
            .and_then(|doctor| doctor(site, &self.world.state, &mut command, &mut trust));
        let sender = Sender::new(stage.railway.people.named(from).unwrap(), trust);
        self.decide(Input::Said { site, sender, command }, seen, from)
    }

    /// Everyone reads what they are sent, and gives the answers that need no thought.
    fn decide(&mut self, input: Input, seen: Option<State>, sender: &str) -> Reply {
        let now = self.world.now + A_MOMENT;
        self.world.now = now;
        let state = seen.as_ref().unwrap_or(&self.world.state);
        let outcome = rules::decide(&self.stage.railway, state, input, now, [0; 32]);
        if seen.is_some() {
            let state = Rc::make_mut(&mut self.world.state);
            outcome.events.iter().for_each(|event| state.apply(event, now));
        } else if let Some(state) = outcome.state {
            self.world.state = state.into();
        }

        let (mut own, mut answers) = (Vec::new(), Vec::new());
        for notice in outcome.notices {
            let text = render(&notice.phrase, Language::En, Codes::Shown);
            self.exchange.push(format!("  {}< {text}", notice.to));
            answers.extend(self.read(&notice.to, &text).map(|words| (notice.to.clone(), words)));
            own.extend((notice.to == sender).then_some(text));
        }
        for (from, words) in answers {
            if self.is_still_wanted(&from, &words) {
                self.send(&from, &words);
            }
        }
        Reply { text: own.join("\n"), is_refusal: outcome.refused }
    }
}
