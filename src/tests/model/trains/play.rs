//! Each deed, in the words that people send.

use jiff::SignedDuration;

use super::cast::{self, IN_COMMAND, SECONDER};
use super::landmark::Landmark;
use super::moves::{Deed, Move};
use super::talk::Talk;
use super::train::{Request, Train};
use super::wording::{answer_in, code_of};
use super::world::{Correction, Release};
use crate::rules::{Command, Trust};
use crate::site::Verb;
use crate::site::day::Plan;

/// Past the "start by" time of a released permit, before which nothing is offered.
const QUIET_TIME: SignedDuration = SignedDuration::from_mins(17);

impl Talk<'_> {
    /// The controller records each train that the site does not vouch for, and publishes the day.
    pub fn open(&mut self) {
        let (site, cast) = (self.stage.site(), &self.stage.cast);
        for (train, part) in cast.parts.iter().enumerate() {
            let is_expected = site.home.as_ref().is_none_or(|home| **home == part.starts);
            if !is_expected || !site.is_stabling(&part.starts.as_str().into()) {
                let words = format!("UNIT {} AT {}", cast.numbering.number(train, 0), part.starts);
                assert!(!self.command(&words).is_refusal, "{words}");
            }
        }
        if cast.day.is_empty() {
            return;
        }
        let start = self.world.now.at;
        let mut origins: Vec<_> = cast.parts.iter().map(|part| part.starts.clone()).collect();
        let plans = cast.day.iter().map(|(train, to)| Plan {
            verb: Verb::Take,
            unit: cast.numbering.number(*train, 0).as_str().into(),
            person: cast::crew(*train, false).as_str().into(),
            from: std::mem::replace(&mut origins[*train], to.clone()).as_str().into(),
            to: to.as_str().into(),
            via: None,
            start,
            end: start + SignedDuration::from_hours(8),
        });
        let publish = Command::Publish { date: site.date_at(start), plans: plans.collect() };
        assert!(!self.obey(IN_COMMAND, publish, Trust::Proven).is_refusal);
    }

    /// False where it comes to nothing, and the world is as it was.
    pub fn play(&mut self, one: &Move) -> bool {
        let train = &mut self.world.trains[one.train];
        if let Some(at) = one.at.as_ref().filter(|at| train.position() != Some(at)) {
            train.positions = vec![at.clone()];
            self.exchange.push(format!("# {} stands at {:?}", train.number(), at.spot));
        }
        let train = train.clone();
        if !self.carry_out(&train, &one.deed) {
            return false;
        }
        self.forget_ended_requests();
        self.landmarks.extend(one.oddity.map(Landmark::Odd));
        true
    }

    fn carry_out(&mut self, train: &Train, deed: &Deed) -> bool {
        match deed {
            Deed::Ask(ask) => self.ask(train.index, *ask),
            Deed::ReadBack | Deed::Cancel => self.answer_offer(train, deed),
            Deed::Finish | Deed::GiveBackTruly | Deed::BareClear => self.give_back(train, deed),
            Deed::GivePlace => self.give_place(train),
            Deed::Stop => self.stop(train),
            Deed::Revoke => {
                let words = format!("REVOKE {} test", train.held.as_ref().unwrap().permit);
                !self.send(IN_COMMAND, &words).is_refusal
            }
            Deed::HandOver => self.hand_over(train),
            Deed::ProposeRelease => self.propose_release(train),
            Deed::SecondRelease { records } => self.second_release(train, *records),
            Deed::ProposePlace => self.propose_unit(train, None),
            Deed::ProposeGone(old) => self.propose_unit(train, Some(old)),
            Deed::ConfirmUnit => self.confirm_unit(train),
            Deed::Night => {
                self.pass(SignedDuration::from_hours(24));
                true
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
            if !self.here().permits.iter().any(|permit| permit.holder == asker && !permit.is_out())
            {
                self.world.trains[index].request = None;
            }
        }
    }

    fn answer_offer(&mut self, train: &Train, deed: &Deed) -> bool {
        let request = train.request.as_ref().unwrap();
        let read_back = request.read_back.as_ref().unwrap();
        let words = match deed {
            Deed::Cancel => format!("CANCEL {}", code_of(read_back)),
            _ => read_back.clone(),
        };
        !self.send(&cast::crew(train.index, request.by_relief), &words).is_refusal
    }

    fn give_back(&mut self, train: &Train, deed: &Deed) -> bool {
        let held = train.held.as_ref().unwrap();
        let goal = self.stage.goal(train.index, held.goal);
        let place = train.positions[0].name();
        let stays_out =
            *deed == Deed::Finish && goal.verb == Verb::Work && place == Some(&goal.ends);
        let says_place = match deed {
            Deed::Finish => held.needs_place || (stays_out && held.mentions_place),
            Deed::GiveBackTruly => true,
            _ => false,
        };
        let words = match place {
            _ if !says_place => held.clear.clone(),
            Some(place) => format!("{} AT {place}", held.clear),
            None => format!("BACK {} BLOCKED we stand at km 4", held.code),
        };
        if self.send(&train.crew(), &words).is_refusal {
            return false;
        }
        self.mark_if(stays_out, Landmark::MachineStaysOut);
        self.mark_if(says_place && place.is_none(), Landmark::StandsBetweenPlaces);
        self.mark_if(!says_place && !held.is_running, Landmark::BareClearAfterCut);
        true
    }

    fn give_place(&mut self, train: &Train) -> bool {
        let (_, code) = self.world.trains[train.index].asked_where.take().unwrap();
        let words = format!("BACK {code} AT {}", train.positions[0].name().unwrap());
        let is_taken = !self.send(&train.crew(), &words).is_refusal;
        self.mark_if(is_taken, Landmark::PlaceGivenLater);
        is_taken
    }

    fn stop(&mut self, train: &Train) -> bool {
        let place = train.positions[0].name().unwrap_or("km 4");
        if let Some(release) = self.world.release.as_mut().filter(|it| it.train == train.index) {
            release.is_overtaken = true;
        }
        let words = format!("STOPPED {place} {}", self.stage.cast.stop_details);
        !self.send(&train.crew(), words.trim_end()).is_refusal
    }

    fn hand_over(&mut self, train: &Train) -> bool {
        let (held, by_relief) = (train.held.as_ref().unwrap(), !train.has_relief);
        self.world.trains[train.index].request =
            Some(Request { by_relief, goal: held.goal, changes: train.changes, read_back: None });
        let words = format!("HANDOVER {} {}", held.code, cast::crew(train.index, by_relief));
        !self.send(&train.crew(), &words).is_refusal
    }

    fn propose_release(&mut self, train: &Train) -> bool {
        let permit = train.held.as_ref().unwrap().permit;
        self.command(&format!("RELEASE {permit} no answer"));
        let question = self.send(SECONDER, &format!("CONFIRM {permit}")).text;
        let Some(answer) = answer_in(&question, "CONFIRM") else { return false };
        let last_seen = train.positions[0].clone();
        self.world.release =
            Some(Release { train: train.index, last_seen, is_overtaken: false, answer });
        true
    }

    /// Those who release a permit are right about its train, unless its crew has sent news since.
    fn second_release(&mut self, train: &Train, records: bool) -> bool {
        let Release { last_seen, is_overtaken, answer, .. } = self.world.release.take().unwrap();
        if !self.send(SECONDER, &answer).text.contains("by forced release") {
            self.mark_if(is_overtaken, Landmark::VoidSecondersCode);
            return false;
        }
        self.landmarks.push(Landmark::Released);
        if records {
            let is_there = train.positions.contains(&last_seen);
            let Some(place) = last_seen.name().filter(|_| is_there || is_overtaken) else {
                return false;
            };
            self.command(&format!("UNIT {} AT {place}", train.number()));
            if is_there {
                self.world.trains[train.index].positions = vec![last_seen];
            }
        }
        self.pass(QUIET_TIME);
        true
    }

    fn propose_unit(&mut self, train: &Train, gone: Option<&str>) -> bool {
        let position = train.position().filter(|_| gone.is_none()).cloned();
        let words = match &position {
            Some(at) => format!("UNIT {} AT {}", train.number(), at.name().unwrap()),
            None => format!("UNIT {} GONE", gone.unwrap()),
        };
        let reply = self.send(IN_COMMAND, &words);
        self.world.correction =
            Some(Correction { train: train.index, position, question: reply.text });
        !reply.is_refusal
    }

    /// The first code goes blindly. A controller who is asked again looks first.
    fn confirm_unit(&mut self, train: &Train) -> bool {
        let Correction { position, question, .. } = self.world.correction.take().unwrap();
        let reply = self.send(IN_COMMAND, &answer_in(&question, "CONFIRM").unwrap());
        if !reply.is_refusal {
            self.landmarks.push(Landmark::UnitConfirmed);
            return true;
        }
        let is_void = ["is void", "is used up"].iter().any(|words| reply.text.contains(words));
        self.mark_if(is_void, Landmark::VoidUnitCode);
        let is_still_true = position.is_none() || position.as_ref() == train.position();
        let again = answer_in(&reply.text, "CONFIRM").filter(|_| is_still_true);
        again.is_some_and(|answer| !self.send(IN_COMMAND, &answer).is_refusal)
    }
}
