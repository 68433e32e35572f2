//! What keeps a flood, an auto-reply or a stranger from harming the gateway.

use std::collections::{HashMap, VecDeque};

use jiff::SignedDuration;

use crate::rules::Steady;

const COMMANDS_A_MINUTE: usize = 120;
const ANSWERS_TO_THE_SAME_NOISE: u8 = 3;
const NOISES_REMEMBERED: usize = 16;
const STRANGERS_A_DAY: usize = 200;
const UNSTORED_REMEMBERED: usize = 1_024;
const MINUTE: SignedDuration = SignedDuration::from_mins(1);
const DAY: SignedDuration = SignedDuration::from_hours(24);

/// Only listed people have habits here, so the size is bounded.
#[derive(Debug, Default)]
pub struct Limits {
    phones: HashMap<String, Habits>,
    strangers: Window,
    unstored: VecDeque<[u8; 16]>,
}

#[derive(Debug, Default)]
struct Habits {
    commands: Window,
    told_to_wait: Window,
    noises: VecDeque<Noise>,
}

#[derive(Debug)]
struct Noise {
    text: blake3::Hash,
    since: Steady,
    answers: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    Fine,
    /// The person is to be told, which happens once a minute.
    TooFast,
    StillTooFast,
}

#[derive(Debug, Default)]
struct Window(VecDeque<Steady>);

impl Window {
    fn admits(&mut self, now: Steady, most: usize, span: SignedDuration) -> bool {
        self.0.retain(|&at| at + span > now);
        let has_room = self.0.len() < most;
        if has_room {
            self.0.push_back(now);
        }
        has_room
    }
}

impl Limits {
    pub fn pace(&mut self, person: &str, now: Steady) -> Pace {
        let habits = self.phones.entry(person.to_owned()).or_default();
        if habits.commands.admits(now, COMMANDS_A_MINUTE, MINUTE) {
            Pace::Fine
        } else if habits.told_to_wait.admits(now, 1, MINUTE) {
            Pace::TooFast
        } else {
            Pace::StillTooFast
        }
    }

    /// Says whether a text that was not understood still gets an answer.
    pub fn answers_noise(&mut self, person: &str, text: &str, now: Steady) -> bool {
        let noises = &mut self.phones.entry(person.to_owned()).or_default().noises;
        let text = blake3::hash(text.as_bytes());
        noises.retain(|noise| noise.since + DAY > now);
        if let Some(noise) = noises.iter_mut().find(|noise| noise.text == text) {
            noise.answers = noise.answers.saturating_add(1);
            return noise.answers <= ANSWERS_TO_THE_SAME_NOISE;
        }
        noises.truncate(NOISES_REMEMBERED - 1);
        noises.push_front(Noise { text, since: now, answers: 1 });
        true
    }

    /// Says whether a message is new. This is for when the store has failed, and links keep offering
    /// the same ones.
    pub fn first_sight(&mut self, fingerprint: [u8; 16]) -> bool {
        let is_new = !self.unstored.contains(&fingerprint);
        if is_new {
            self.unstored.truncate(UNSTORED_REMEMBERED - 1);
            self.unstored.push_front(fingerprint);
        }
        is_new
    }

    pub fn journals_stranger(&mut self, now: Steady) -> bool {
        self.strangers.admits(now, STRANGERS_A_DAY, DAY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_is_told_once_and_is_heard_again_after_a_minute() {
        let mut limits = Limits::default();
        let paces: Vec<_> = (0..123).map(|ms| limits.pace("Driver1", Steady(ms))).collect();
        assert_eq!(
            paces[119..],
            [Pace::Fine, Pace::TooFast, Pace::StillTooFast, Pace::StillTooFast]
        );
        assert_eq!(limits.pace("Driver2", Steady(200)), Pace::Fine);
        assert_eq!(limits.pace("Driver1", Steady(60_001)), Pace::Fine);
    }

    #[test]
    fn strangers_get_a_fixed_share_of_the_journal_each_day() {
        let mut limits = Limits::default();
        assert_eq!((0..1000).filter(|&ms| limits.journals_stranger(Steady(ms))).count(), 200);
        assert!(limits.journals_stranger(Steady(0) + DAY));
    }
}
