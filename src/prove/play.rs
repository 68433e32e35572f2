//! Each deed, in the words that people send.

use jiff::SignedDuration;

use super::cast::{self, IN_COMMAND, SECONDER};
use super::details;
use super::landmark::Landmark;
use super::moves::{Deed, Move};
use super::talk::Talk;
use super::train::{Request, Train};
use super::wording::{self as means, code_of, copied, joined};
use super::world::{Correction, Release};
use crate::site::Verb;
use crate::vocabulary::Keyword::{
    self, At, Back, Blocked, Cancel, Clear, Confirm, Gone, Handover, Passed, Revoke, Stopped, Unit,
};

/// This is past the "start by" time of a released permit, before which nothing is offered.
const QUIET_TIME: SignedDuration = SignedDuration::from_mins(17);
/// A crew between places says this, which names no place and no distance.
const NO_PLACE: &str = "midway";

impl Talk<'_> {
    /// Tells whether the move came to anything. If not, the world is to be thrown away.
    pub fn play(&mut self, one: &Move) -> bool {
        let train = &mut self.world.trains[one.train];
        if let Some(at) = one.at.as_ref().filter(|at| train.position() != Some(at)) {
            train.positions = vec![at.clone()];
            let remark = format!("{} is {}.", train.number(), at.spot.in_words(self.stage.site()));
            self.remark(remark);
        }
        let train = self.world.trains[one.train].clone();
        if self.carry_out(&train, &one.deed) != Some(true) || self.snag.is_some() {
            return false;
        }
        self.forget_ended_requests();
        self.landmarks.extend(one.oddity.map(Landmark::Odd));
        true
    }

    /// Tells whether the gateway took it. The result is `None` where it could not be put.
    fn carry_out(&mut self, train: &Train, deed: &Deed) -> Option<bool> {
        match deed {
            Deed::Ask(ask) => Some(self.ask(train.index, *ask)),
            Deed::ReadBack | Deed::Cancel => self.answer_offer(train, deed),
            Deed::Finish | Deed::GiveBackTruly | Deed::BareClear => self.give_back(train, deed),
            Deed::GivePlace => self.give_place(train),
            Deed::Pass(index) => self.report_passing(train, *index),
            Deed::Stop => Some(self.stop(train)),
            Deed::Revoke => self.revoke(train),
            Deed::HandOver => self.hand_over(train),
            Deed::ProposeRelease => self.propose_release(train),
            Deed::SecondRelease { records } => self.second_release(train, *records),
            Deed::ProposePlace => self.propose_unit(train, None),
            Deed::ProposeGone(old) => self.propose_unit(train, Some(old)),
            Deed::ConfirmUnit => self.confirm_unit(train),
            Deed::Night => {
                self.pass(SignedDuration::from_hours(24));
                Some(true)
            }
        }
    }

    /// The search has had its chance to use the codes that lapse meanwhile.
    fn pass(&mut self, span: SignedDuration) {
        self.wait(span);
        (self.world.correction, self.world.release) = (None, None);
    }

    /// Its crew has been told, in one of many wordings.
    fn forget_ended_requests(&mut self) {
        for index in 0..self.world.trains.len() {
            let Some(request) = &self.world.trains[index].request else { continue };
            let asker = cast::crew(index, request.by_relief);
            let mut pending = self.here().permits.iter().filter(|permit| !permit.is_out());
            if !pending.any(|permit| permit.holder.as_ref() == asker) {
                self.world.trains[index].request = None;
            }
        }
    }

    fn answer_offer(&mut self, train: &Train, deed: &Deed) -> Option<bool> {
        let request = train.request.as_ref()?;
        let read_back = request.read_back.as_ref()?;
        let words = match deed {
            Deed::Cancel => self.answer(Cancel, read_back.code, &[]),
            _ => read_back.words.clone(),
        };
        let reply = self.send(&cast::crew(train.index, request.by_relief), &words);
        Some(self.insist(&reply))
    }

    fn give_back(&mut self, train: &Train, deed: &Deed) -> Option<bool> {
        let (stage, held) = (self.stage, train.held.as_ref()?);
        let goal = stage.goal(train.index, held.goal);
        let place = train.positions.first()?.name();
        let stays_out =
            *deed == Deed::Finish && goal.verb == Verb::Work && place == Some(&goal.ends);
        let says_place = match deed {
            Deed::Finish => held.needs_place || (stays_out && held.mentions_place),
            Deed::GiveBackTruly => true,
            _ => false,
        };
        let rest: &[&str] = match place {
            _ if !says_place => &[stage.word(Clear), &held.items],
            Some(place) => &[stage.word(Clear), &held.items, stage.word(At), place],
            None => &[stage.word(Blocked), "we stand", NO_PLACE],
        };
        let reply = self.send(&train.crew(), &self.answer(Back, held.code, rest));
        // A crew that leaves its place out may be turned away. One that does as it is told may not.
        if *deed != Deed::BareClear {
            self.insist(&reply);
        }
        if reply.is_refusal {
            return Some(false);
        }
        self.mark_if(stays_out, Landmark::MachineStaysOut);
        self.mark_if(says_place && place.is_none(), Landmark::StandsBetweenPlaces);
        self.mark_if(!says_place && !held.is_running, Landmark::BareClearAfterCut);
        Some(true)
    }

    fn give_place(&mut self, train: &Train) -> Option<bool> {
        let (_, code) = self.world.trains[train.index].asked_where.take()?;
        let words = self.answer(Back, code, &[self.stage.word(At), train.position()?.name()?]);
        let is_taken = !self.send(&train.crew(), &words).is_refusal;
        self.mark_if(is_taken, Landmark::PlaceGivenLater);
        Some(is_taken)
    }

    fn report_passing(&mut self, train: &Train, index: usize) -> Option<bool> {
        let (code, place) = (train.held.as_ref()?.code, train.positions.get(index)?.name()?);
        self.world.trains[train.index].positions.drain(..=index);
        self.remark(format!("{} has passed {place}.", train.number()));
        if let Some(release) = self.world.release.as_mut().filter(|it| it.train == train.index) {
            release.is_overtaken = true;
        }
        let reply = self.send(&train.crew(), &self.answer(Passed, code, &[place]));
        let Some(to_check) = reply.text().find(means::ITEMS_BEHIND) else {
            return Some(!reply.is_refusal);
        };
        let items = copied(self.stage, to_check, &["numbers"]);
        Some(!self.send(&train.crew(), &self.answer(Passed, code, &[place, &items])).is_refusal)
    }

    fn stop(&mut self, train: &Train) -> bool {
        let (stage, site) = (self.stage, self.stage.site());
        let place = train.position().and_then(|at| at.name()).unwrap_or(NO_PLACE);
        if let Some(release) = self.world.release.as_mut().filter(|it| it.train == train.index) {
            release.is_overtaken = true;
        }
        let needed = site.stopped_needs.iter().filter_map(|id| site.detail(id));
        let words = joined(&[stage.word(Stopped), place, &details::usual_words(needed)]);
        !self.send(&train.crew(), &words).is_refusal
    }

    fn revoke(&mut self, train: &Train) -> Option<bool> {
        let words = format!("{} {} test", self.stage.word(Revoke), train.held.as_ref()?.permit);
        Some(!self.send(IN_COMMAND, &words).is_refusal)
    }

    fn hand_over(&mut self, train: &Train) -> Option<bool> {
        let (held, by_relief) = (train.held.as_ref()?, !train.has_relief);
        self.world.trains[train.index].request =
            Some(Request { by_relief, goal: held.goal, changes: train.changes, read_back: None });
        let words = self.answer(Handover, held.code, &[&cast::crew(train.index, by_relief)]);
        Some(!self.send(&train.crew(), &words).is_refusal)
    }

    fn propose_release(&mut self, train: &Train) -> Option<bool> {
        let (stage, permit) = (self.stage, train.held.as_ref()?.permit.to_string());
        self.command(&[stage.word(Keyword::Release), &permit, "no answer"]);
        let question = self.send(SECONDER, &joined(&[stage.word(Confirm), &permit]));
        let code = code_of(question.text().find(means::TO_CONFIRM)?)?;
        let last_seen = train.positions.first()?.clone();
        self.world.release =
            Some(Release { train: train.index, last_seen, is_overtaken: false, code });
        Some(true)
    }

    /// Those who release a permit are right about its train, unless its crew has sent news since.
    fn second_release(&mut self, train: &Train, records: bool) -> Option<bool> {
        let Release { last_seen, is_overtaken, code, .. } = self.world.release.take()?;
        if !self.send(SECONDER, &self.answer(Confirm, code, &[])).text().says(means::RELEASED) {
            self.mark_if(is_overtaken, Landmark::VoidSecondersCode);
            return Some(false);
        }
        self.landmarks.push(Landmark::Released);
        if records {
            let is_there = train.positions.contains(&last_seen);
            let place = last_seen.name().filter(|_| is_there || is_overtaken)?;
            self.command(&[&self.unit_words(&train.number(), Some(place))]);
            if is_there {
                self.world.trains[train.index].positions = vec![last_seen];
            }
        }
        self.pass(QUIET_TIME);
        Some(true)
    }

    /// Words the command that records a unit at a place, or with none strikes it off.
    pub fn unit_words(&self, unit: &str, place: Option<&str>) -> String {
        let stage = self.stage;
        match place {
            Some(place) => joined(&[stage.word(Unit), unit, stage.word(At), place]),
            None => joined(&[stage.word(Unit), unit, stage.word(Gone)]),
        }
    }

    fn propose_unit(&mut self, train: &Train, gone: Option<&str>) -> Option<bool> {
        let (words, position) = match gone {
            Some(old) => (self.unit_words(old, None), None),
            None => {
                let position = train.position()?;
                (self.unit_words(&train.number(), Some(position.name()?)), Some(position.clone()))
            }
        };
        let question = self.send(IN_COMMAND, &words).text().find(means::TO_CONFIRM)?.clone();
        self.world.correction = Some(Correction { train: train.index, position, question });
        Some(true)
    }

    /// The first code goes blindly. A controller who is asked again looks first.
    fn confirm_unit(&mut self, train: &Train) -> Option<bool> {
        let Correction { position, question, .. } = self.world.correction.take()?;
        let reply = self.send(IN_COMMAND, &self.answer(Confirm, code_of(&question)?, &[]));
        if !reply.is_refusal {
            self.landmarks.push(Landmark::UnitConfirmed);
            return Some(true);
        }
        self.mark_if(reply.text().says(means::CODE_IS_VOID), Landmark::VoidUnitCode);
        if position.is_some() && position.as_ref() != train.position() {
            return Some(false);
        }
        let code = code_of(reply.text().find(means::TO_CONFIRM)?)?;
        Some(!self.send(IN_COMMAND, &self.answer(Confirm, code, &[])).is_refusal)
    }
}
