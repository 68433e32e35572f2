//! The real rules and language, and a world on its way from one state to the next.

use std::rc::Rc;

use jiff::SignedDuration;

use super::cast::IN_COMMAND;
use super::landmark::Landmark;
use super::stage::Stage;
use super::wording::{Text, joined};
use super::world::World;
use crate::rules::{self, Code, Command, Input, Phrase, Sender, SiteState, State, Trust};
use crate::site::PersonId;
use crate::vocabulary::Keyword;

/// It keeps events in order, and no story adds up to a time-out.
const A_MOMENT: SignedDuration = SignedDuration::from_millis(1);
/// An answer may draw a further question. No procedure that people could work has so many in a row.
const MOST_NESTED_ANSWERS: usize = 40;

/// Trying so many places as an origin takes as long as a whole decision.
const PLACES_A_DECISION: u64 = 4;

pub struct Talk<'a> {
    pub stage: &'a Stage,
    pub world: World,
    pub exchange: Vec<Line>,
    pub landmarks: Vec<Landmark>,
    /// What the made-up people could not do at this site. Nothing that follows it is judged.
    pub snag: Option<String>,
    nested_answers: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Line {
    Texts {
        person: PersonId,
        words: String,
    },
    /// The controller in command types this at a terminal.
    Types(String),
    Gets {
        person: PersonId,
        phrase: Phrase,
    },
    Remark(String),
}

/// What a sender got back.
pub struct Reply {
    pub phrases: Vec<Phrase>,
    pub is_refusal: bool,
}

impl Reply {
    pub fn text(&self) -> Text<'_> {
        Text(&self.phrases)
    }
}

impl<'a> Talk<'a> {
    pub fn new(stage: &'a Stage, world: World) -> Self {
        let (exchange, landmarks) = (Vec::new(), Vec::new());
        Self { stage, world, exchange, landmarks, snag: None, nested_answers: 0 }
    }

    pub fn here(&self) -> &SiteState {
        self.world.here(self.stage)
    }

    pub fn mark_if(&mut self, is_reached: bool, landmark: Landmark) {
        if is_reached {
            self.landmarks.push(landmark);
        }
    }

    pub fn remark(&mut self, remark: String) {
        self.exchange.push(Line::Remark(remark));
    }

    pub fn last_text_to(&self, reader: &str) -> Option<&Phrase> {
        self.exchange.iter().rev().find_map(|line| match line {
            Line::Gets { person, phrase } if person.as_ref() == reader => Some(phrase),
            _ => None,
        })
    }

    /// Words an answer that quotes a code.
    pub fn answer(&self, keyword: Keyword, code: Code, rest: &[&str]) -> String {
        joined(&[self.stage.word(keyword), &code.reveal(), &joined(rest)])
    }

    /// Sends by SMS.
    pub fn send(&mut self, from: &str, words: &str) -> Reply {
        self.exchange.push(Line::Texts { person: from.into(), words: words.to_owned() });
        self.hear(from, words, Trust::Claimed)
    }

    /// Types at the controller's terminal.
    pub fn command(&mut self, words: &[&str]) -> Reply {
        let words = joined(words);
        self.exchange.push(Line::Types(words.clone()));
        self.hear(IN_COMMAND, &words, Trust::Proven)
    }

    pub fn wait(&mut self, span: SignedDuration) {
        self.remark(format!("{span:#} later"));
        self.world.now = self.world.now + span;
        self.decide(Input::Tick, None, IN_COMMAND);
    }

    /// Notes a refusal that the people have no answer to, and tells whether the words were taken.
    pub fn insist(&mut self, reply: &Reply) -> bool {
        if reply.is_refusal && self.snag.is_none() {
            let texts = reply.phrases.iter().map(|it| self.stage.text(&it.clone().without_codes()));
            self.snag = Some(format!("they were told \"{}\"", texts.collect::<Vec<_>>().join(" ")));
        }
        !reply.is_refusal
    }

    fn hear(&mut self, from: &str, words: &str, trust: Trust) -> Reply {
        let (stage, now) = (self.stage, self.world.now.at);
        let person = stage.railway.people.named(from);
        match person.and_then(|person| stage.understand(person, words, now)) {
            Some(command) => self.obey(from, command, trust),
            None => self.give_up(format!("\"{words}\" was not understood")),
        }
    }

    pub fn obey(&mut self, from: &str, mut command: Command, mut trust: Trust) -> Reply {
        let (stage, site) = (self.stage, self.stage.site());
        let Some(person) = stage.railway.people.named(from) else {
            return self.give_up(format!("{from} is not listed"));
        };
        // The rules try every place as the origin of a unit that they do not know.
        if let Command::Ask(draft, _) = &command
            && draft.from.is_none()
            && self.here().unit(&draft.unit).is_none_or(|unit| unit.is_void)
        {
            stage.decisions.update(|count| count + site.places.len() as u64 / PLACES_A_DECISION);
        }
        let seen = stage
            .doctor
            .and_then(|doctor| doctor(site, &self.world.state, &mut command, &mut trust));
        self.decide(Input::Said { site, sender: Sender::new(person, trust), command }, seen, from)
    }

    fn give_up(&mut self, snag: String) -> Reply {
        self.snag.get_or_insert(snag);
        Reply { phrases: Vec::new(), is_refusal: true }
    }

    /// Everyone reads what they are sent, and gives the answers that need no thought.
    fn decide(&mut self, input: Input, seen: Option<State>, sender: &str) -> Reply {
        if self.nested_answers > MOST_NESTED_ANSWERS {
            return self.give_up("the gateway's questions did not end".to_owned());
        }
        let now = self.world.now + A_MOMENT;
        self.world.now = now;
        let state = seen.as_ref().unwrap_or(&self.world.state);
        let outcome = rules::decide(&self.stage.railway, state, input, now, [0; 32]);
        self.stage.decisions.update(|count| count + 1);
        if seen.is_some() {
            let state = Rc::make_mut(&mut self.world.state);
            outcome.events.iter().for_each(|event| state.apply(event, now));
        } else if let Some(state) = outcome.state {
            self.world.state = state.into();
        }

        let (mut own, mut answers) = (Vec::new(), Vec::new());
        for notice in outcome.notices {
            answers.extend(self.read(&notice.to, &notice.phrase).map(|it| (notice.to.clone(), it)));
            if notice.to.as_ref() == sender {
                own.push(notice.phrase.clone());
            }
            self.exchange.push(Line::Gets { person: notice.to, phrase: notice.phrase });
        }
        self.nested_answers += 1;
        for (from, answer) in answers {
            if self.snag.is_none() && self.is_still_wanted(&from, &answer) {
                self.send(&from, &answer.words);
            }
        }
        self.nested_answers -= 1;
        Reply { phrases: own, is_refusal: outcome.refused }
    }
}

impl Line {
    /// Writes it as the manual writes an exchange.
    pub fn in_words(&self, stage: &Stage) -> String {
        match self {
            Self::Texts { person, words } => format!("{person}> {words}"),
            Self::Types(words) => format!("{IN_COMMAND}$ {words}"),
            Self::Gets { person, phrase } => format!("  {person}< {}", stage.text(phrase)),
            Self::Remark(remark) => format!("# {remark}"),
        }
    }
}
