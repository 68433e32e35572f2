//! What the dashboard knows and is in the middle of. It does no I/O.

use std::cell::Cell;

use jiff::Timestamp;

use super::connection::Feed;
use super::demo::Playground;
use super::editor::Editor;
use crate::gateway::snapshot::{Snapshot, Task};
use crate::gateway::{Answer, Effect};
use crate::journal::Line;
use crate::rules::Phase;

#[derive(Debug, Default)]
pub struct App {
    pub snapshot: Snapshot,
    /// Since when the gateway has been lost, and what it said.
    pub lost: Option<(Timestamp, String)>,
    pub colours: bool,
    pub page: Page,
    pub mode: Mode,
    /// The selection names a thing, never a row, so it selects nothing once that thing is gone.
    pub selected: Option<Target>,
    /// Whose messages are shown, and who is on the radio.
    pub person: Option<String>,
    /// How many rows the view lies back from the newest.
    pub scroll: usize,
    /// Which of the sites the Graph page shows. Its track plan is the first to get room.
    pub graph_site: usize,
    /// Drawing corrects this, since only drawing knows how large the plan and the screen are.
    pub plan_scroll: Cell<PlanScroll>,
    /// The key that has just answered a question. A spare tap of it does nothing.
    pub answered_with: Option<char>,
    pub editor: Editor,
    pub reply: Answer,
    pub search: String,
    pub found: Vec<Line>,
    pub words_to_speak: Vec<String>,
    pub playground: Option<Playground>,
}

/// How much of the track plan lies off the screen, to the left and above.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct PlanScroll {
    pub columns: usize,
    pub rows: usize,
    /// This has just been selected, and is to be brought into view.
    pub seeks: Option<Target>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Page {
    #[default]
    Overview,
    Messages,
    Graph,
    Journal,
    Radio,
    Alarms,
}

impl Page {
    pub const ALL: [(Self, &str); 6] = [
        (Self::Overview, "Line"),
        (Self::Messages, "Messages"),
        (Self::Graph, "Graph"),
        (Self::Journal, "Journal"),
        (Self::Radio, "Radio"),
        (Self::Alarms, "Alarms"),
    ];
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Looking,
    Help,
    /// The next key tells whether this letter is a hot key or begins a word.
    Letter(char),
    Typing(Addressee),
    /// The task is a copy, so that what is ticked is what is answered.
    Checklist {
        task: Box<Task>,
        ticked: Vec<bool>,
        cursor: usize,
    },
    /// The gateway has not yet said what the order would do, so no key can agree to it.
    Previewing(Order),
    Asking(Order),
}

/// Where a typed line goes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Addressee {
    Gateway,
    /// The line is sent only after a yes, since the hot key may have been a slip of the space bar.
    GatewayIfMeant,
    /// The line goes to the gateway as heard from this person.
    Relay(String),
    Search,
    Phone,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Permit(u32),
    Restriction(u32),
    Task(u64),
    Alarm(u32),
}

/// A command, and what it was shown to do.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Order {
    pub text: String,
    pub relaying: Option<String>,
    /// The task that it answers, if that has not been shown in a checklist.
    pub task: Option<Box<Task>>,
    pub effects: Vec<Effect>,
    /// This goes back with the effects, so that the gateway can tell what has happened since.
    pub as_of: u64,
    /// So many times it has had a yes. Each that did not do it was overtaken by events.
    pub times_agreed: u64,
}

impl Order {
    /// A question that is asked again takes another key than the last, so that a double tap cannot
    /// answer it. That key begins no word, since the question may not have been expected.
    pub fn key_for_yes(&self) -> char {
        if self.times_agreed.is_multiple_of(2) { 'y' } else { '!' }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Job {
    Ask(Question),
    Text { from: String, text: String },
    Quit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Question {
    Say(Order),
    Preview(String),
    Search(String),
    WordsFor(String),
}

#[derive(Debug)]
pub enum News {
    Answer(Order, Answer),
    /// A command, and what it would do.
    Preview(String, Answer),
    /// What was searched for, and what was found.
    Found(String, Vec<Line>),
    WordsFor(String, Vec<String>),
    Failed(String),
}

impl App {
    pub fn update(&mut self, feed: Feed) {
        match feed {
            Ok(snapshot) => (self.snapshot, self.lost) = (snapshot, None),
            Err(why) => {
                let since = match self.lost {
                    Some((since, _)) => since,
                    None => Timestamp::now(),
                };
                self.lost = Some((since, why));
            }
        }
    }

    /// What the open page must fetch beside the snapshot.
    pub fn refresh(&self) -> Option<Job> {
        let question = match self.page {
            _ if self.lost.is_some() => None,
            Page::Journal if self.search.is_empty() && self.scroll == 0 => {
                Some(Question::Search(String::new()))
            }
            Page::Radio => self.caller().map(|name| Question::WordsFor(name.to_owned())),
            _ => None,
        };
        question.map(Job::Ask)
    }

    pub fn hear(&mut self, news: News) {
        match news {
            News::Answer(_, answer) if answer.effects.is_empty() => self.reply = answer,
            // A question must not spring up under someone's typing.
            News::Answer(..) if self.mode != Mode::Looking => {
                self.refuse("Not done: it needed your yes. Send it again.")
            }
            News::Answer(order, answer) => {
                if order.times_agreed > 0 {
                    self.refuse("Not done: things changed while you were asked.");
                }
                self.ask(order, answer);
            }
            News::Preview(text, answer) => self.hear_preview(&text, answer),
            News::Found(words, lines) if words == self.search => self.found = lines,
            News::WordsFor(person, words) if self.caller() == Some(&person) => {
                self.words_to_speak = words
            }
            News::Found(..) | News::WordsFor(..) => {}
            News::Failed(why) => self.fail(&why),
        }
    }

    fn hear_preview(&mut self, text: &str, answer: Answer) {
        match std::mem::take(&mut self.mode) {
            Mode::Previewing(order) if order.text == text && answer.refused => self.reply = answer,
            Mode::Previewing(order) if order.text == text => self.ask(order, answer),
            // The question has been left meanwhile.
            other => self.mode = other,
        }
    }

    fn ask(&mut self, order: Order, answer: Answer) {
        self.mode = Mode::Asking(Order { effects: answer.effects, as_of: answer.as_of, ..order });
    }

    /// A job has come to nothing, so no preview is to be waited for.
    pub fn fail(&mut self, why: &str) {
        if matches!(self.mode, Mode::Previewing(_)) {
            self.mode = Mode::Looking;
        }
        self.refuse(why);
    }

    pub fn refuse(&mut self, why: &str) {
        self.reply = Answer::refusal(why.to_owned());
    }

    pub fn caller(&self) -> Option<&str> {
        self.person
            .as_deref()
            .filter(|name| self.snapshot.callers.iter().any(|caller| caller == name))
    }

    /// Requests and the viewer's other tasks, oldest first.
    pub fn waiting(&self) -> Vec<Target> {
        let permits = self.snapshot.status.sites.iter().flat_map(|site| &site.permits);
        let requests: Vec<_> = permits.filter(|permit| permit.state == Phase::Requested).collect();
        let tasks = self
            .snapshot
            .tasks
            .iter()
            .filter(|task| !requests.iter().any(|p| Some(p.number) == task.permit));
        let mut all: Vec<_> =
            tasks.map(|task| (task.since, Target::Task(task.issued_code))).collect();
        all.extend(requests.iter().map(|permit| (permit.asked_at, Target::Permit(permit.number))));
        all.sort_by_key(|(since, _)| *since);
        all.into_iter().map(|(_, target)| target).collect()
    }

    /// All that this page shows and can be selected, in the order of the arrow keys.
    pub fn targets(&self) -> Vec<Target> {
        let alarms = self.snapshot.status.alarms.iter().map(|alarm| Target::Alarm(alarm.id));
        if self.page == Page::Alarms {
            return alarms.collect();
        }
        let on_the_line = self.snapshot.status.sites.iter().flat_map(|site| {
            let permits = site.permits.iter().filter(|permit| permit.state != Phase::Requested);
            let restrictions =
                site.restrictions.iter().map(|restriction| Target::Restriction(restriction.number));
            permits.map(|permit| Target::Permit(permit.number)).chain(restrictions)
        });
        if self.page != Page::Overview {
            return on_the_line.collect();
        }
        let open_alarms =
            self.snapshot.status.alarms.iter().filter(|alarm| !alarm.acknowledged).count();
        on_the_line.chain(self.waiting()).chain(alarms.take(open_alarms)).collect()
    }

    pub fn target(&self) -> Option<Target> {
        self.selected.filter(|selected| self.targets().contains(selected))
    }

    pub fn task_of(&self, target: Target) -> Option<&Task> {
        self.snapshot.tasks.iter().find(|task| match target {
            Target::Task(issued_code) => task.issued_code == issued_code,
            Target::Permit(number) => task.permit == Some(number),
            _ => false,
        })
    }

    /// How the selection's other answer begins, if it has one.
    pub fn other_answer(&self) -> Option<String> {
        self.task_of(self.target()?)?.no.clone()
    }

    /// Everyone who has messages, by name.
    pub fn correspondents(&self) -> Vec<String> {
        let names: std::collections::BTreeSet<_> =
            self.snapshot.messages.iter().map(|message| &message.person).collect();
        names.into_iter().cloned().collect()
    }
}
