//! What people make of the texts that they get. They believe what they read.

use super::cast::{self, IN_COMMAND};
use super::landmark::Landmark;
use super::stage::detail_words;
use super::talk::{Line, Talk};
use super::track::Spot;
use super::train::Held;
use super::wording::{self as means, Text, code_of, copied, value};
use crate::rules::{Code, Life, Permit, Phrase};
use crate::site::{PersonId, Verb};
use crate::vocabulary::Keyword;

#[derive(Debug, Clone)]
pub struct Answer {
    pub code: Code,
    pub words: String,
    /// It corrects where a unit is recorded, with a code that is spent already.
    corrects: bool,
}

impl Talk<'_> {
    /// Returns the answer that is sent at once, if there is one.
    pub fn read(&mut self, reader: &str, phrase: &Phrase) -> Option<Answer> {
        let text = Text::of(phrase);
        if let Some(step) = text.find(means::STEP) {
            return self.answer_step(reader, step);
        }
        let is_crew =
            |&train: &usize| [false, true].iter().any(|&r| cast::crew(train, r) == reader);
        if let Some(train) = (0..self.world.trains.len()).find(is_crew) {
            self.read_as_crew(train, text);
            if let Some(correction) = self.correction(train, text) {
                return Some(correction);
            }
        }
        self.read_back(text.find(means::TO_READ_BACK)?)
    }

    /// Of several who are asked for one step, the first answers. A crew gives its place once.
    pub fn is_still_wanted(&self, from: &PersonId, answer: &Answer) -> bool {
        if answer.corrects {
            let line = Line::Texts { person: from.clone(), words: answer.words.clone() };
            return !self.exchange.contains(&line);
        }
        let issued_code = self.here().issued_code(from, answer.code);
        issued_code.is_some_and(|issued_code| issued_code.life == Life::Live)
    }

    fn read_back(&self, phrase: &Phrase) -> Option<Answer> {
        let rest = copied(self.stage, phrase, &["place", "figure", "numbers"]);
        Some(self.answer_with(Keyword::Ok, code_of(phrase)?, &[&rest]))
    }

    fn answer_with(&self, keyword: Keyword, code: Code, rest: &[&str]) -> Answer {
        Answer { code, words: self.answer(keyword, code, rest), corrects: keyword == Keyword::Back }
    }

    /// Everyone agrees blindly, but for a controller who is told to check. A detail that must be
    /// repeated unseen is found out truly.
    fn answer_step(&mut self, reader: &str, step: &Phrase) -> Option<Answer> {
        let (text, code) = (Text::of(step), code_of(step)?);
        let permit = self.here().permit(text.permit()?)?;
        if reader == IN_COMMAND && text.says(means::CHECK_ORIGIN) && !self.is_origin_true(permit) {
            self.landmarks.push(Landmark::UntrueOriginRefused);
            return Some(self.answer_with(Keyword::Refuse, code, &["it is not there"]));
        }
        let question = permit.asking.as_ref()?;
        let mut rest: Vec<_> = (1..=question.items.len()).map(|item| item.to_string()).collect();
        for (id, value) in &question.repeats {
            rest.push(detail_words(self.stage.site().detail(id)?, value));
        }
        Some(self.answer_with(Keyword::Confirm, code, &[&rest.join(" ")]))
    }

    fn is_origin_true(&self, permit: &Permit) -> bool {
        let from = &permit.request.from;
        if self.stage.site().section(from).is_some() && *from == permit.request.to {
            return true;
        }
        let own = self.world.trains.iter().filter(|train| train.crew() == permit.holder.as_ref());
        own.flat_map(|train| &train.positions).all(|position| position.goes_by(from))
    }

    fn read_as_crew(&mut self, index: usize, text: Text) {
        if let Some(authority) = text.find(means::IN_FORCE) {
            self.set_out(index, authority);
        }
        let trains = self.world.trains.iter().filter(|other| other.index != index);
        let named = trains.filter(|other| other.numbers().any(|number| text.warns_of(&number)));
        let named: Vec<_> = named.map(|other| other.index).collect();
        let read_back = text.find(means::OFFER).and_then(|offer| self.read_back(offer));

        let train = &mut self.world.trains[index];
        if let Some(request) = &mut train.request
            && (read_back.is_some() || text.says(means::WITHDRAWN))
        {
            request.read_back = read_back;
        }
        if let Some(held) = train.held.as_mut().filter(|held| text.permit() == Some(held.permit)) {
            held.warned_of.extend(named);
            if text.says(means::SHORTENED)
                && let Some(way_back) = text.find(means::WAY_BACK)
            {
                held.items = copied(self.stage, way_back, &["numbers"]);
            }
            held.is_running &= !text.says(means::DO_NOT_MOVE);
            if text.says(means::ENDED) {
                train.held = None;
            }
        }
        if train.held.is_none()
            && let Some(question) = text.find(means::UNPLACED)
        {
            train.asked_where = text.permit().zip(code_of(question));
        }
    }

    /// A crew corrects the place that an ending has its unit at, unless its position is still open:
    /// it has then not looked out of the window.
    fn correction(&self, index: usize, text: Text) -> Option<Answer> {
        let (ending, position) =
            (text.find(means::RECORDED_AT)?, self.world.trains[index].position()?);
        if position.goes_by(value(ending, "place")?) {
            return None;
        }
        let at = [self.stage.word(Keyword::At), position.name()?];
        Some(self.answer_with(Keyword::Back, code_of(ending)?, &at))
    }

    /// The train runs from where it is, whatever origin the text names.
    fn set_out(&mut self, index: usize, authority: &Phrase) {
        let (site, text, state) =
            (self.stage.site(), Text::of(authority), self.world.state.clone());
        let train = &mut self.world.trains[index];
        let Some(request) = train.request.take() else { return };
        let goal = self.stage.goal(index, request.goal);
        let permit = text.permit().and_then(|number| state.site(&site.id).permit(number));
        let way_back = text.find(means::WAY_BACK);
        let (Some(permit), Some(way_back), Some(code)) =
            (permit, way_back, way_back.and_then(code_of))
        else {
            self.snag = Some("a permit did not say how to give it back".to_owned());
            return;
        };
        if !train.set_out(site, &Spot::named(site, &goal.ends), &permit.sections) {
            self.snag =
                Some(format!("a permit was given to {}, and no track leads there", goal.to));
            return;
        }
        train.held = Some(Held {
            permit: permit.number,
            goal: request.goal,
            code,
            items: copied(self.stage, way_back, &["numbers"]),
            needs_place: text.says(means::BACK_WITH_PLACE),
            mentions_place: !text.says(means::BACK_WITH_NO_PLACE),
            is_running: true,
            warned_of: Default::default(),
        });
        let landmarks = [
            (request.changes != train.changes, Landmark::RunsUnderNewNumber),
            (request.by_relief != train.has_relief, Landmark::ReliefRuns),
            (goal.verb == Verb::Work, Landmark::WorkRuns),
            (permit.ties.slot.is_some(), Landmark::SlotRuns),
        ];
        (train.changes, train.has_relief) = (request.changes, request.by_relief);
        train.asked_where = None;

        let sections = site.sections.iter().enumerate();
        let entered = sections.filter(|(_, section)| train.may_be_in(section.id.as_str()));
        self.landmarks.extend(entered.map(|(section, _)| Landmark::RunsOver(section)));
        let kind = site.kinds.iter().position(|kind| kind.id == permit.kind);
        self.landmarks.extend(kind.map(Landmark::InForce));
        landmarks.into_iter().for_each(|(is_reached, mark)| self.mark_if(is_reached, mark));
    }
}
