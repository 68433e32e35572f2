//! What people make of the texts that they get. They believe what they read.

use super::cast::{self, IN_COMMAND};
use super::landmark::Landmark;
use super::talk::Talk;
use super::train::Held;
use super::wording::{answer_in, code_of, permit_in, recorded_place, warns_of};
use crate::rules::{Code, Life};
use crate::site::Verb;
use crate::tests::track::Spot;

impl Talk<'_> {
    /// Returns the answer that is sent at once, if there is one.
    pub fn read(&mut self, reader: &str, text: &str) -> Option<String> {
        if text.contains(" asks for ") {
            return self.answer_step(reader, text);
        }
        let at_once = text.contains("Reply: OK").then(|| answer_in(text, "OK")).flatten();
        let is_crew =
            |&train: &usize| [false, true].iter().any(|&r| cast::crew(train, r) == reader);
        let train = (0..self.world.trains.len()).find(is_crew);
        train.and_then(|train| self.read_as_crew(train, text)).or(at_once)
    }

    /// Of several who are asked for one step, the first answers. A crew gives its place once.
    pub fn is_still_wanted(&self, from: &str, answer: &str) -> bool {
        if answer.starts_with("BACK") {
            return !self.exchange.contains(&format!("{from}> {answer}"));
        }
        let issued_code =
            self.here().issued_code(&from.into(), Code::parse(code_of(answer)).unwrap());
        issued_code.is_some_and(|issued_code| issued_code.life == Life::Live)
    }

    /// Blindly, but for a controller who is told to check.
    fn answer_step(&mut self, reader: &str, text: &str) -> Option<String> {
        let willing = answer_in(text, "CONFIRM")?;
        if reader != IN_COMMAND || !text.contains("CHECK where it is") || self.is_origin_true(text)
        {
            return Some(willing);
        }
        self.landmarks.push(Landmark::UntrueOriginRefused);
        Some(format!("REFUSE {} it is not there", code_of(&willing)))
    }

    fn is_origin_true(&self, step: &str) -> bool {
        let permit = self.here().permit(permit_in(step).unwrap()).unwrap();
        let train = self.world.trains.iter().find(|train| train.crew() == permit.holder).unwrap();
        let from = &permit.request.from;
        let names_own_place =
            self.stage.site().section(from).is_some() && *from == permit.request.to;
        names_own_place || train.positions.iter().all(|position| position.goes_by(from))
    }

    fn read_as_crew(&mut self, index: usize, text: &str) -> Option<String> {
        if text.contains("IN FORCE") || text.contains("given to you on paper") {
            self.set_out(index, text);
        }
        let trains = self.world.trains.iter().filter(|other| other.index != index);
        let named = trains.filter(|other| other.numbers().any(|number| warns_of(text, &number)));
        let named: Vec<_> = named.map(|other| other.index).collect();

        let train = &mut self.world.trains[index];
        if let Some(request) = &mut train.request {
            if text.contains("NOT YET VALID") {
                request.read_back = answer_in(text, "OK");
            } else if text.contains("WITHDRAWN") {
                request.read_back = None;
            }
        }
        if let Some(held) = train.held.as_mut().filter(|held| permit_in(text) == Some(held.permit))
        {
            held.warned_of.extend(named);
            held.is_running &= !text.contains("REVOKED") && !text.contains("DO NOT MOVE");
            if text.contains(" ENDED ") {
                train.held = None;
            }
        }
        if text.contains("It is not known where") && train.held.is_none() {
            let code = answer_in(text, "BACK").map(|answer| code_of(&answer).to_owned());
            train.asked_where = permit_in(text).zip(code);
        }
        // A crew whose position is still open has not looked out of the window.
        let (recorded, position) = (recorded_place(text)?, train.position()?);
        let place = position.name().filter(|_| !position.goes_by(recorded))?;
        Some(format!("{} AT {place}", answer_in(text, "BACK")?))
    }

    /// The train runs from where it is, whatever origin the text names.
    fn set_out(&mut self, index: usize, text: &str) {
        let (site, train) = (self.stage.site(), &mut self.world.trains[index]);
        let Some(request) = train.request.take() else { return };
        let goal = self.stage.goal(index, request.goal);
        let clear = answer_in(text, "BACK").unwrap();
        train.held = Some(Held {
            permit: permit_in(text).unwrap(),
            goal: request.goal,
            code: code_of(&clear).to_owned(),
            clear,
            needs_place: text.contains("Say where you stand"),
            mentions_place: text.contains("AT place"),
            is_running: true,
            warned_of: Default::default(),
        });
        let landmarks = [
            (request.changes != train.changes, Landmark::RunsUnderNewNumber),
            (request.by_relief != train.has_relief, Landmark::ReliefRuns),
            (goal.verb == Verb::Work, Landmark::WorkRuns),
        ];
        (train.changes, train.has_relief) = (request.changes, request.by_relief);
        train.asked_where = None;
        if goal.ends != goal.to {
            train.track = Some(request.goal);
        }
        train.set_out(site, &Spot::named(site, &goal.ends));
        landmarks.into_iter().for_each(|(is_reached, mark)| self.mark_if(is_reached, mark));
        let has_slot = self.here().permit(permit_in(text).unwrap()).unwrap().ties.slot.is_some();
        self.mark_if(has_slot, Landmark::SlotRuns);
    }
}
