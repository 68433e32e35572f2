//! A request, and the questions that it draws, up to its offer or its refusal.

use super::cast::Numbering;
use super::details;
use super::landmark::Landmark;
use super::talk::Talk;
use super::track::Spot;
use super::train::{Position, Request, Train};
use super::wording::{self as means, Meaning, Text, joined};
use super::world::World;
use crate::rules::{Arg, Origin};
use crate::site::{Detail, Verb};
use crate::vocabulary::Keyword;

/// This is more than the rules have to ask.
const MOST_QUESTIONS: usize = 5;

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
    /// Tells whether it has led to an offer or a permit, in that manner.
    pub fn ask(&mut self, index: usize, ask: Ask) -> bool {
        let before = self.world.clone();
        // Paper passes by a site's refusals, and a controller keeps to them all the same.
        if ask.manner == Manner::OnPaper
            && self.would_be_told(&before, index, ask, means::SITES_OWN_WORDS)
        {
            return false;
        }
        self.ask_until_answered(index, ask) && !self.is_for_another_trip(&before, index, ask)
    }

    /// A unit that is not on record is taken to be where its request's kind begins. A crew knows its
    /// rule book, and does not ask from a place that the site has no such permit from.
    fn is_for_another_trip(&mut self, before: &World, index: usize, ask: Ask) -> bool {
        let (train, site) = (&before.trains[index], self.stage.site());
        let crew = train.crew();
        let Some(permit) = self.here().permits.iter().rfind(|it| it.holder.as_ref() == crew) else {
            return false;
        };
        let is_assumed = matches!(permit.ties.origin, Origin::Assumed { .. });
        if !is_assumed || train.positions[0].goes_by(&permit.request.from) {
            return false;
        }
        let kind = site.kinds.iter().position(|kind| kind.id == permit.kind);
        let has_no_kind = self.would_be_told(before, index, ask, means::NO_KIND);
        if has_no_kind {
            self.landmarks.extend(kind.map(Landmark::OfferedElsewhere));
        }
        has_no_kind
    }

    /// Tells whether the request, with its true origin, would be refused for this reason.
    fn would_be_told(&self, world: &World, index: usize, ask: Ask, reason: Meaning) -> bool {
        let train = &world.trains[index];
        let words = self.request_words(train, Ask { manner: Manner::WithFrom, ..ask });
        let reply = Talk::new(self.stage, world.clone()).send(&train.crew(), &words);
        reply.is_refusal && reply.text().says(reason)
    }

    fn ask_until_answered(&mut self, index: usize, ask: Ask) -> bool {
        let train = self.world.trains[index].clone();
        let changes = train.changes + u8::from(ask.renumbers);
        self.world.trains[index].request =
            Some(Request { by_relief: train.has_relief, goal: ask.goal, changes, read_back: None });

        let mut words = self.request_words(&train, ask);
        let (mut last, mut has_copied) = (words.clone(), false);
        for _ in 0..MOST_QUESTIONS {
            let reply = match ask.manner {
                Manner::OnPaper => self.command(&[&words]),
                _ => self.send(&train.crew(), &last),
            };
            if !reply.is_refusal {
                return self.is_under_way(index) && (has_copied || ask.manner != Manner::Copying);
            }
            let question = reply.text();
            if question.says(means::WHICH_SECTION) {
                // One that is in none of them names the one that it will enter.
                let Position { spot, place } = &train.positions[0];
                last = self.origin_words(match spot {
                    Spot::Within(section) => section,
                    _ => &self.stage.goal(index, ask.goal).to,
                });
                let stated = format!(" {}", self.origin_words(place));
                words = joined(&[&words.replace(&stated, ""), &last]);
                continue;
            }
            let Some(truth) = self.true_answer(&train, changes, question) else { return false };
            let copy = self.to_copy(question).filter(|_| ask.manner == Manner::Copying);
            has_copied |= copy.as_ref().is_some_and(|copy| *copy != truth);
            last = copy.unwrap_or(truth);
            words = joined(&[&words, &last]);
        }
        false
    }

    pub fn request_words(&self, train: &Train, ask: Ask) -> String {
        let (stage, goal) = (self.stage, self.stage.goal(train.index, ask.goal));
        let is_work = goal.verb == Verb::Work;
        let verb = stage.word(if is_work { Keyword::Work } else { Keyword::Take });
        let mut words = vec![match ask.manner {
            Manner::OnPaper if is_work => {
                joined(&[stage.word(Keyword::Paper), &train.crew(), verb])
            }
            Manner::OnPaper => joined(&[stage.word(Keyword::Paper), &train.crew()]),
            _ => verb.to_owned(),
        }];
        words.push(train.number_after(train.changes + u8::from(ask.renumbers)));
        words.push(goal.to.clone());
        // The origin of works up to a place is one end of their stretch, so nobody leaves it out.
        // Nor does a crew with another unit's number: it would be offered that unit's origin.
        let is_elsewhere = goal.to != train.positions[0].place;
        let is_stretch =
            is_work && is_elsewhere && stage.site().section(&goal.to.as_str().into()).is_none();
        if is_stretch
            || train.numbering != Numbering::Distinct
            || matches!(ask.manner, Manner::WithFrom | Manner::WithFromAndWas)
        {
            words.push(self.origin_words(&train.positions[0].place));
        }
        match ask.manner {
            Manner::WithFromAndWas => words.push(self.was_words(&train.number())),
            Manner::Joining => words.push(stage.word(Keyword::Join).to_owned()),
            _ => {}
        }
        joined(&[&words.join(" "), &goal.details])
    }

    fn origin_words(&self, origin: &str) -> String {
        joined(&[self.stage.word(Keyword::From), origin])
    }

    fn was_words(&self, number: &str) -> String {
        joined(&[self.stage.word(Keyword::Was), number])
    }

    /// Gives just what is asked, and no more. The result is `None` for a refusal that asks nothing.
    fn true_answer(&mut self, train: &Train, changes: u8, text: Text) -> Option<String> {
        if text.says(means::WAS_OR_NEW) {
            self.landmarks.push(Landmark::AskedWasOrNew);
            let mut earlier = (0..changes).rev().map(|changes| train.number_after(changes));
            return Some(match earlier.find(|old| text.names(old)) {
                Some(old) => self.was_words(&old),
                None => self.stage.word(Keyword::New).to_owned(),
            });
        }
        if text.says(means::WHERE) {
            self.landmarks.push(Landmark::AskedForOrigin);
            return Some(self.origin_words(&train.positions[0].place));
        }
        if text.says(means::DETAILS_LACKING) {
            let values = text.values();
            let is_named = |detail: &&Detail| values.contains(&&Arg::from(detail.keyword.clone()));
            return Some(details::usual_words(self.stage.site().details.iter().filter(is_named)));
        }
        self.mark_if(text.says(means::NO_ROOM), Landmark::NoRoom);
        None
    }

    /// Gives the answer that a question spells out, if nothing in it is left to fill in.
    fn to_copy(&self, question: Text) -> Option<String> {
        if question.says(means::WAS_OR_NEW) {
            return Some(self.stage.word(Keyword::New).to_owned());
        }
        let question = Text::of(question.find(means::WHERE)?);
        let named = self.stage.site().locations().find(|location| question.names(location))?;
        Some(self.origin_words(named))
    }

    fn is_under_way(&self, index: usize) -> bool {
        let train = &self.world.trains[index];
        train.request.as_ref().is_none_or(|request| request.read_back.is_some())
    }
}
