//! A request, and the questions that it draws, up to its offer or its refusal.

use super::cast::Numbering;
use super::landmark::Landmark;
use super::talk::{Reply, Talk};
use super::train::{Position, Request, Train};
use super::wording::{names, to_copy};
use crate::site::Verb;
use crate::tests::track::Spot;

/// More than the rules have to ask.
const MOST_QUESTIONS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ask {
    pub goal: usize,
    pub renumbers: bool,
    pub manner: Manner,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// The unit and the destination. All else must be asked for.
    Bare,
    WithFrom,
    WithFromAndWas,
    Copying,
    Joining,
    /// The controller records it, and knows as much as the crew.
    OnPaper,
}

impl Talk<'_> {
    /// Whether it has led to an offer or a permit, in that manner.
    pub fn ask(&mut self, index: usize, ask: Ask) -> bool {
        let train = self.world.trains[index].clone();
        let changes = train.changes + u8::from(ask.renumbers);
        self.world.trains[index].request =
            Some(Request { by_relief: train.has_relief, goal: ask.goal, changes, read_back: None });

        let mut words = self.request_words(&train, ask, &train.number_after(changes));
        let (mut last, mut has_copied) = (words.clone(), false);
        for _ in 0..MOST_QUESTIONS {
            let Reply { text, is_refusal } = match ask.manner {
                Manner::OnPaper => self.command(&words),
                _ => self.send(&train.crew(), &last),
            };
            if !is_refusal {
                return self.is_under_way(index) && (has_copied || ask.manner != Manner::Copying);
            }
            if text.contains("In which section") {
                // One that is in none of them names the one that it will enter.
                let Position { spot, place } = &train.positions[0];
                let section = match spot {
                    Spot::Within(section) => section,
                    _ => &self.stage.goal(index, ask.goal).to,
                };
                last = format!("FROM {section}");
                words = format!("{} {last}", words.replace(&format!(" FROM {place}"), ""));
                continue;
            }
            let Some(truth) = self.true_answer(&train, changes, &text) else { return false };
            let copy =
                to_copy(&text).filter(|copy| ask.manner == Manner::Copying && *copy != truth);
            has_copied |= copy.is_some();
            last = copy.map_or(truth, str::to_owned);
            words = format!("{words} {last}");
        }
        false
    }

    fn request_words(&self, train: &Train, ask: Ask, number: &str) -> String {
        let goal = self.stage.goal(train.index, ask.goal);
        let from = format!("FROM {}", train.positions[0].place);
        let verb = match (goal.verb, ask.manner) {
            (Verb::Take, Manner::OnPaper) => format!("PAPER {}", train.crew()),
            (_, Manner::OnPaper) => format!("PAPER {} WORK", train.crew()),
            (Verb::Take, _) => "TAKE".to_owned(),
            _ => "WORK".to_owned(),
        };
        let mut words = vec![verb, number.to_owned(), goal.to.clone()];
        // The origin of works is one end of their stretch, so nobody leaves it out.
        // Nor does a crew with another unit's number: it would be offered that unit's origin.
        if goal.verb == Verb::Work
            || train.numbering != Numbering::Distinct
            || matches!(ask.manner, Manner::WithFrom | Manner::WithFromAndWas)
        {
            words.push(from);
        }
        match ask.manner {
            Manner::WithFromAndWas => words.push(format!("WAS {}", train.number())),
            Manner::Joining => words.push("JOIN".to_owned()),
            _ => {}
        }
        let track = train.track.map(|track| self.stage.goal(train.index, track));
        let detailed = Some(goal).into_iter().chain(track).find(|goal| !goal.details.is_empty());
        words.extend(detailed.map(|goal| goal.details.clone()));
        words.join(" ")
    }

    /// Just what is asked, and no more. `None` for a refusal that asks nothing.
    fn true_answer(&mut self, train: &Train, changes: u8, text: &str) -> Option<String> {
        if text.contains("WAS and its old number") {
            self.landmarks.push(Landmark::AskedWasOrNew);
            let mut earlier = (0..changes).rev().map(|changes| train.number_after(changes));
            let was = earlier.find(|old| names(text, old));
            return Some(was.map_or("NEW".to_owned(), |old| format!("WAS {old}")));
        }
        if text.contains("Where is ") || text.contains("add: FROM") {
            self.landmarks.push(Landmark::AskedForOrigin);
            return Some(format!("FROM {}", train.positions[0].place));
        }
        self.mark_if(text.contains("No room at"), Landmark::NoRoom);
        None
    }

    fn is_under_way(&self, index: usize) -> bool {
        let train = &self.world.trains[index];
        train.request.as_ref().is_none_or(|request| request.read_back.is_some())
    }
}
