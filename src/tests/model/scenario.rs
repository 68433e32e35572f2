//! The bounds of one search.

use std::collections::HashMap;
use std::sync::Mutex;

use super::answer::{Answer, Meaning};
use super::gateway::Text;
use super::safeguards::Safeguard;
use super::world::World;
use crate::input::Source;
use crate::language::{Understood, understand};
use crate::rules::{Command, Moment, SiteState, State, Steady, Trust};
use crate::sim::script::{Cue, cues};
use crate::site::{People, Person, Railway, Site, builtin};

#[derive(Clone, Copy)]
pub struct Place {
    pub site: &'static str,
    pub controller: &'static str,
    /// What a crew says that is asked where it stands.
    pub stands_at: &'static str,
    /// Who asks for what, once the line has been got free.
    pub next_request: (&'static str, &'static str),
}

#[derive(Clone, Copy)]
pub struct Scenario {
    pub place: Place,
    /// A script that is played first, with each question answered. Its texts stay on the network.
    pub opening: &'static str,
    /// A script whose lines may come at any time and in any order. `P#` is any permit so far, and
    /// `{code}` any code that its sender has had for giving one back.
    pub unasked: &'static str,
    /// Each of those lines may change the state once, and so many more times between them. Copies
    /// that change nothing are not counted, and nor are copies of answers.
    pub repeats: u8,
    pub pauses: u8,
    pub kinds_of_pause: &'static [Pause],
    /// The record may once fall into doubt.
    pub suspension: bool,
    /// People may also answer `BLOCKED` and `REFUSE`.
    pub unwilling: bool,
    /// Crews give their place when asked, and may correct the one that an `ENDED` names.
    pub corrections: bool,
    /// The search must come by each of these.
    pub reaches: &'static [Landmark],
}

impl Scenario {
    /// Those that the text's reader may choose from.
    pub fn answers_to(&self, text: &Text) -> impl Iterator<Item = Answer> {
        Answer::spelled_out(text, self.corrections.then_some(self.place.stands_at))
            .into_iter()
            .take(if self.unwilling { 2 } else { 1 })
            .filter(|answer| self.corrections || answer.meaning != Meaning::Corrects)
    }
}

pub type Landmark = (&'static str, fn(&Setting, &World) -> bool);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    ToNextDeadline,
    /// On past the deadlines that only remind and alarm.
    ToNextLapse,
    ToLastMomentToStart,
    /// The gateway is dead meanwhile, so all that came due fires late.
    Outage,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Line {
    pub from: &'static str,
    pub words: String,
    pub trust: Trust,
}

/// A scenario, made ready to search.
pub struct Setting {
    pub scenario: Scenario,
    pub railway: Railway,
    pub unasked: Vec<Line>,
    pub without: Option<Safeguard>,
    pub start: Moment,
    understood: Mutex<HashMap<(String, String), Command>>,
}

impl Setting {
    pub fn new(scenario: Scenario, without: Option<Safeguard>) -> Self {
        let builtin = builtin::find(scenario.place.site).unwrap();
        let sites = vec![Site::parse(Source::new(builtin.id, builtin.file)).unwrap()];
        let people = Source::new("people.csv", &builtin::people_of(&[builtin]));
        let railway = Railway { people: People::parse(&people, &sites).unwrap(), sites };
        let start = Moment { at: "2026-12-21T06:00:00Z".parse().unwrap(), steady: Steady(0) };
        let (unasked, understood) = (lines(scenario.unasked), Mutex::default());
        Self { scenario, railway, unasked, without, start, understood }
    }

    /// Each text is read once, since reading would take most of the search's time. With one site,
    /// the reader looks at the state only to hide codes in a remark.
    pub fn understand(&self, person: &Person, words: &str) -> Command {
        let read =
            || match understand(&self.railway, &State::default(), person, words, self.start.at) {
                Understood::Commands(mut commands) => commands.remove(0).1,
                Understood::Not(why) => panic!("{words}: {why:?}"),
            };
        let mut understood = self.understood.lock().unwrap();
        let command =
            understood.entry((person.name.to_string(), words.to_owned())).or_insert_with(read);
        // A misspelt text would pass for a harmless one.
        assert!(!matches!(command, Command::Unclear { .. }), "not understood: {words}");
        command.clone()
    }

    pub fn site<'a>(&self, state: &'a State) -> &'a SiteState {
        state.site(&self.scenario.place.site.into())
    }
}

pub fn lines(script: &'static str) -> Vec<Line> {
    let line = |cue| match cue {
        Cue::Texts { person, text } => {
            Line { from: person, words: text.into(), trust: Trust::Claimed }
        }
        Cue::Types { person, text } => {
            Line { from: person, words: text.into(), trust: Trust::Proven }
        }
        _ => panic!("a scenario's script has only what people send"),
    };
    cues(script).unwrap().into_iter().map(line).collect()
}
