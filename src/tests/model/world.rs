//! One state of the search, and what can happen in it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use jiff::SignedDuration;

use super::answer::{Answer, Meaning};
use super::crews::Crews;
use super::gateway::{Gateway, LONG_ENOUGH, digest};
use super::promise::{self, Promise};
use super::scenario::{Line, Pause, Setting, lines};
use crate::rules::{Change, Input, Moment, PermitNumber, State, Steady, Trouble, Trust, say};

#[derive(Debug, Clone)]
pub struct World {
    pub state: Arc<State>,
    digest: [u8; 32],
    pub now: Moment,
    pub crews: Arc<Crews>,
    used: Used,
    /// By the step that led here.
    pub broken: Vec<Promise>,
}

/// How much of the scenario's bounds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Used {
    /// A bit for each unasked line.
    lines: u32,
    repeats: u8,
    pauses: u8,
    suspension: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Happening {
    Answer(Arc<Answer>),
    /// `which` of the scenario's lines it is. A handover `gives_up` a permit.
    Unasked {
        which: usize,
        line: Line,
        gives_up: Option<u32>,
    },
    Pause(Pause),
    Crash,
    Suspension,
}

impl World {
    pub fn after_opening(setting: &Setting) -> Self {
        let state = State::default();
        let mut world = Self {
            digest: digest(&state),
            state: state.into(),
            now: setting.start,
            crews: Arc::default(),
            used: Used::default(),
            broken: Vec::new(),
        };
        for line in lines(setting.scenario.opening) {
            let mut next =
                world.after(setting, &Happening::Unasked { which: 0, line, gives_up: None });
            assert!(next.is_some(), "a line of the opening does nothing");
            while let Some(later) = next {
                assert_eq!(later.broken, [], "in the opening");
                world = Self { used: Used::default(), ..later };
                let is_owed = |(answer, acted): &(&Arc<Answer>, &bool)| {
                    !**acted
                        && answer.meaning != Meaning::GivesBack
                        && !answer.words.starts_with("REFUSE")
                };
                next = world.crews.answers.iter().filter(is_owed).find_map(|(answer, _)| {
                    world.after(setting, &Happening::Answer(answer.clone()))
                });
            }
        }
        world
    }

    pub fn happenings(&self, setting: &Setting) -> Vec<Happening> {
        let scenario = &setting.scenario;
        let mut all: Vec<_> = self.crews.answers.keys().cloned().map(Happening::Answer).collect();
        for (which, line) in setting.unasked.iter().enumerate() {
            let filled = self.fillings(line).into_iter();
            all.extend(filled.map(|(words, gives_up)| Happening::Unasked {
                which,
                line: Line { words, ..*line },
                gives_up,
            }));
        }
        if self.used.pauses < scenario.pauses {
            all.extend(scenario.kinds_of_pause.iter().copied().map(Happening::Pause));
        }
        all.extend((scenario.suspension && !self.used.suspension).then_some(Happening::Suspension));
        all.push(Happening::Crash);
        all
    }

    fn fillings(&self, Line { from, words, .. }: &Line) -> Vec<(String, Option<u32>)> {
        if words.contains("P#") {
            let permits = (1..=self.state.last.permit).map(PermitNumber);
            permits.map(|permit| (words.replace("P#", &permit.to_string()), None)).collect()
        } else if words.contains("{code}") {
            let own = self.crews.answers.keys().filter(|answer| answer.from == *from);
            own.filter(|answer| answer.meaning == Meaning::GivesBack)
                .map(|answer| (words.replace("{code}", answer.code()), answer.about))
                .collect()
        } else {
            vec![(words.clone(), None)]
        }
    }

    /// What the gateway does about it.
    pub fn gateway_after<'a>(&'a self, setting: &'a Setting, happening: &Happening) -> Gateway<'a> {
        let mut gateway = Gateway::new(setting, &self.state, self.now);
        match happening {
            Happening::Answer(answer) => gateway.hear(&answer.from, &answer.words, Trust::Claimed),
            Happening::Unasked { line, .. } => gateway.hear(line.from, &line.words, line.trust),
            Happening::Pause(pause) => self.pause(&mut gateway, *pause),
            Happening::Crash => gateway.crash(SignedDuration::ZERO),
            Happening::Suspension => {
                gateway.decide(Input::Trouble(Trouble::Doubt(say::disk_failed())))
            }
        }
        gateway
    }

    fn pause(&self, gateway: &mut Gateway, pause: Pause) {
        let only_warns = |change: &Change| {
            matches!(
                change,
                Change::Chased { .. } | Change::Overdue { .. } | Change::AlarmRaised { .. }
            )
        };
        match pause {
            Pause::ToNextDeadline => gateway.run_until(gateway.next_deadline().unwrap_or_default()),
            Pause::ToNextLapse => {
                while let Some(due) = gateway.next_deadline()
                    && gateway.changes.iter().all(only_warns)
                {
                    gateway.run_until(due);
                }
            }
            Pause::ToLastMomentToStart => {
                let times = self.crews.beliefs.values().map(|belief| Steady(belief.start_by_ms));
                gateway
                    .run_until(times.filter(|&at| at > self.now.steady).min().unwrap_or_default());
            }
            Pause::Outage => gateway.crash(LONG_ENOUGH),
        }
    }

    /// `None` where nothing changes, or the scenario's bounds are passed.
    pub fn after(&self, setting: &Setting, happening: &Happening) -> Option<Self> {
        let gateway = self.gateway_after(setting, happening);
        let mut next = self.clone();
        next.now = gateway.now;
        next.broken = promise::broken_by(setting, self, happening, &gateway);
        next.update_crews(setting, happening, &gateway);
        if let Some(state) = gateway.into_changed_state() {
            (next.digest, next.state) = (digest(&state), state.into());
        }
        if next == *self {
            return None;
        }
        match happening {
            Happening::Unasked { which, .. } if next.digest != self.digest => {
                next.used.repeats += u8::from(self.used.lines & 1 << which != 0);
                next.used.lines |= 1 << which;
            }
            Happening::Pause(_) => next.used.pauses += 1,
            Happening::Suspension => next.used.suspension = true,
            _ => {}
        }
        (next.used.repeats <= setting.scenario.repeats || !next.broken.is_empty()).then_some(next)
    }

    fn update_crews(&mut self, setting: &Setting, happening: &Happening, gateway: &Gateway) {
        let given_up = match happening {
            Happening::Answer(answer) => answer.gives_up().map(|permit| (&*answer.from, permit)),
            Happening::Unasked { line, gives_up, .. } => gives_up.map(|permit| (line.from, permit)),
            _ => None,
        };
        if let Some((person, permit)) = given_up
            && !self.crews.has_given_up(person, permit)
        {
            Arc::make_mut(&mut self.crews).give_up(person, permit);
        }
        let has_acted = !gateway.changes.is_empty();
        // Most steps are late copies that are turned away, and the crews need not be copied for them.
        let is_news = |text| setting.scenario.answers_to(text).next().is_some();
        if !has_acted
            && !matches!(happening, Happening::Pause(_))
            && !gateway.sent.iter().any(is_news)
        {
            return;
        }
        let crews = Arc::make_mut(&mut self.crews);
        if let (Happening::Answer(answer), true) = (happening, has_acted) {
            crews.answers.insert(answer.clone(), true);
        }
        gateway.sent.iter().for_each(|text| crews.receive(text, &setting.scenario, gateway.site()));
        crews.heed_releases(gateway.site(), gateway.now.steady);
    }

    pub fn was_suspended(&self) -> bool {
        self.used.suspension
    }

    fn identity(&self) -> impl Hash + Eq {
        (&self.digest, self.now.steady.0, &self.crews, self.used, &self.broken)
    }
}

impl PartialEq for World {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Hash for World {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.identity().hash(hasher);
    }
}

impl fmt::Display for Happening {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Answer(answer) => write!(f, "{}> {}", answer.from, answer.words),
            Self::Unasked { line: Line { from, words, trust }, .. } => {
                write!(f, "{from}{} {words}", if *trust == Trust::Proven { '$' } else { '>' })
            }
            other => write!(f, "# {other:?}"),
        }
    }
}
