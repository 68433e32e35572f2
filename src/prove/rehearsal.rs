//! A made-up day at any site, for the demo: each kind of permit that can be had is asked for, read
//! back and given back, and a second train is refused.

use std::collections::{BTreeSet, HashSet, VecDeque};

use jiff::civil::Date;

use super::asking::{Ask, Manner};
use super::bounds::{Bounds, Oddity};
use super::identity::identity;
use super::landmark::Landmark;
use super::moves::{Deed, Move, moves, plain_requests};
use super::stage::Stage;
use super::talk::{Line, Talk};
use super::wording::{self as means, Text, code_of, copied, joined};
use super::world::World;
use super::{casting, plan, scaled_to};
use crate::rules::Arg;
use crate::site::{Kind, Person, Site, Test, Verb};
use crate::vocabulary::Keyword;

/// A kind may need the train to be elsewhere first, or the other train to have stopped.
const TO_REACH_A_KIND: Bounds = Bounds { trips: 3, new_numbers: 0, oddities: 1 };
/// The search for the next kind ends after so many decisions at a small site.
const MOST_DECISIONS: u64 = 3_000;

pub struct Rehearsal {
    pub people: Vec<Person>,
    pub cues: Vec<Cue>,
    /// Who can ask first, and in words that draw no question.
    pub first_request: Option<(String, String)>,
}

/// A line of the day. Its codes are those of the search, and a real gateway gives others.
pub enum Cue {
    Texts { person: String, words: String },
    Types { person: String, words: String },
    Gets { person: String, text: String, code: Option<String> },
    Remark(String),
}

struct Day<'a> {
    talk: Talk<'a>,
    /// The kinds that have come into force.
    shown: BTreeSet<usize>,
    has_refused: bool,
    first_request: Option<(String, String)>,
}

pub fn rehearsal(site: &Site, date: Date) -> Rehearsal {
    let goals = casting::goals(site, &[Verb::Take, Verb::Work], &plan::all_places(site));
    let mut stage = plan::stage(site, goals, TO_REACH_A_KIND, &[Oddity::Stopped]);
    stage.setting.date = date;
    let starts = stage.cast.openings.first().cloned().unwrap_or_default();
    let talk = Talk::opening(&stage, &starts);
    let mut day = Day { talk, shown: BTreeSet::new(), has_refused: false, first_request: None };

    while let Some((kind, story)) = day.way_to_another_kind() {
        day.talk.remark(format!("A permit of the kind `{}`.", site.kinds[kind].id));
        story.iter().for_each(|one| day.play(one));
        day.shown.insert(kind);
        day.refuse_a_second_train();
        day.give_all_back();
    }
    if !day.has_refused
        && let Some((_, story)) = day.way_to(|talk| refused_request(&stage, &talk.world))
    {
        day.talk.remark("Two trains want the same track.".to_owned());
        story.iter().for_each(|one| day.play(one));
        day.refuse_a_second_train();
        day.give_all_back();
    }
    for (index, kind) in site.kinds.iter().enumerate() {
        let is_shown = day.shown.contains(&index) || (kind.verb == Verb::Cross && day.cross(kind));
        if !is_shown {
            day.talk.remark(format!("The made-up crews got no permit of the kind `{}`.", kind.id));
        }
    }
    Rehearsal {
        people: stage.cast.people(site),
        cues: day.talk.exchange.into_iter().map(|line| cue(&stage, line)).collect(),
        first_request: day.first_request,
    }
}

impl Day<'_> {
    fn way_to_another_kind(&self) -> Option<(usize, Vec<Move>)> {
        let kinds = &self.talk.stage.site().kinds;
        let is_wanted =
            |kind: &usize| !self.shown.contains(kind) && kinds[*kind].verb != Verb::Cross;
        let wanted: Vec<_> = (0..kinds.len()).filter(is_wanted).collect();
        if wanted.is_empty() {
            return None;
        }
        self.way_to(|talk| {
            wanted.iter().copied().find(|kind| talk.landmarks.contains(&Landmark::InForce(*kind)))
        })
    }

    /// Finds the shortest story from here in whose last move `look` finds something.
    fn way_to<T>(&self, look: impl Fn(&Talk) -> Option<T>) -> Option<(T, Vec<Move>)> {
        let stage = self.talk.stage;
        let last_decision = stage.decisions.get() + scaled_to(stage.site(), MOST_DECISIONS);
        let mut seen = HashSet::new();
        let mut waiting = VecDeque::from([(self.talk.world.clone(), stage.bounds, Vec::new())]);
        while let Some((world, left, story)) = waiting.pop_front() {
            for one in moves(stage, &world).into_iter().filter(|one| is_likely(stage, &world, one))
            {
                let Some(left) = left.less(one.cost()) else { continue };
                if stage.decisions.get() > last_decision {
                    return None;
                }
                let Some((next, played)) = attempt(stage, &world, one) else { continue };
                let story = [story.clone(), played].concat();
                if let Some(found) = look(&next) {
                    return Some((found, story));
                }
                if seen.insert(identity(stage, &next.world)) {
                    waiting.push_back((next.world, left, story));
                }
            }
        }
        None
    }

    fn play(&mut self, one: &Move) {
        if let Deed::Ask(ask) = one.deed
            && self.first_request.is_none()
        {
            let train = &self.talk.world.trains[one.train];
            let words = self.talk.request_words(train, Ask { manner: Manner::WithFrom, ..ask });
            self.first_request = Some((train.crew(), words));
        }
        self.talk.play(one);
    }

    /// This is shown once in the day.
    fn refuse_a_second_train(&mut self) {
        if !self.has_refused
            && let Some(request) = refused_request(self.talk.stage, &self.talk.world)
        {
            self.talk.remark("A second train asks, and is refused.".to_owned());
            self.talk.play(&request);
            self.talk.world.trains[request.train].request = None;
            self.has_refused = true;
        }
    }

    /// Each train ends its trip, or says at which place it stands.
    fn give_all_back(&mut self) {
        for train in (0..self.talk.world.trains.len()).rev() {
            let mut returns = moves(self.talk.stage, &self.talk.world);
            returns.retain(|one| {
                one.train == train && matches!(one.deed, Deed::Finish | Deed::GiveBackTruly)
            });
            let at_a_place = |one: &&Move| one.at.as_ref().is_some_and(|at| at.name().is_some());
            if let Some(one) = returns.iter().find(at_a_place).or(returns.first()) {
                self.talk.play(one);
            }
        }
    }

    /// Takes a road user over a crossing that the kind is for, and tells whether that was granted.
    fn cross(&mut self, kind: &Kind) -> bool {
        let stage = self.talk.stage;
        let named = kind.when.iter().find_map(|condition| match &condition.get_ref().test {
            Test::To(crossings) if condition.get_ref().wanted => crossings.first(),
            _ => None,
        });
        let first = stage.site().crossings.first().map(|crossing| crossing.name.as_str());
        let Some(crossing) = named.map(AsRef::as_ref).or(first) else { return false };
        let mut talk = Talk::new(stage, self.talk.world.clone());
        talk.remark(format!("A permit of the kind `{}`.", kind.id));
        if cross(&mut talk, crossing).is_none() {
            return false;
        }
        self.talk.world = talk.world;
        self.talk.exchange.append(&mut talk.exchange);
        true
    }
}

/// A made-up day has no crew that stops before it has set out, or that leaves its place unsaid.
fn is_likely(stage: &Stage, world: &World, one: &Move) -> bool {
    let train = &world.trains[one.train];
    let is_at_a_place = one.at.as_ref().is_none_or(|at| at.name().is_some());
    let is_on_a_trip =
        train.held.as_ref().is_some_and(|held| stage.goal(one.train, held.goal).verb == Verb::Take);
    match one.deed {
        Deed::Stop => is_on_a_trip && is_at_a_place && one.at.as_ref() != train.positions.first(),
        Deed::BareClear => false,
        _ => is_at_a_place,
    }
}

/// Finds a request by a train that holds nothing, which is refused because of the other.
fn refused_request(stage: &Stage, world: &World) -> Option<Move> {
    let idle = world.trains.iter().filter(|train| train.is_idle());
    idle.flat_map(|train| plain_requests(stage, train)).find(|request| {
        let mut attempt = Talk::new(stage, world.clone());
        let is_granted = attempt.play(request);
        let reply = attempt.last_text_to(&world.trains[request.train].crew()).map(Text::of);
        !is_granted && reply.is_some_and(|it| it.says(means::TAKEN) || it.says(means::NO_ROOM))
    })
}

/// Plays a move, and a request's read-back with it, so that no offer is left to lapse.
fn attempt<'a>(stage: &'a Stage, world: &World, one: Move) -> Option<(Talk<'a>, Vec<Move>)> {
    let read_back = Move::plain(one.train, Deed::ReadBack);
    let played = if matches!(one.deed, Deed::Ask(_)) { vec![one, read_back] } else { vec![one] };
    let mut talk = Talk::new(stage, world.clone());
    played.iter().all(|one| talk.play(one)).then_some((talk, played))
}

/// The road user is a relief crew, which has every role that may ask and no train just now.
fn cross(talk: &mut Talk, crossing: &str) -> Option<()> {
    let (stage, person) = (talk.stage, super::cast::crew(0, true));
    talk.send(&person, &joined(&[stage.word(Keyword::Cross), "Car1", crossing]));
    let offer = Text::of(talk.last_text_to(&person)?).find(means::OFFER)?;
    let code = code_of(offer)?;
    let read_back = talk.answer(Keyword::Ok, code, &[&copied(stage, offer, &["place", "numbers"])]);
    let items =
        copied(stage, talk.send(&person, &read_back).text().find(means::WAY_BACK)?, &["numbers"]);
    let clear = talk.answer(Keyword::Back, code, &[stage.word(Keyword::Clear), &items]);
    talk.send(&person, &clear).text().find(means::ENDED).map(|_| ())
}

fn cue(stage: &Stage, line: Line) -> Cue {
    match line {
        Line::Texts { person, words } => Cue::Texts { person: person.to_string(), words },
        Line::Types(words) => Cue::Types { person: super::cast::IN_COMMAND.to_owned(), words },
        Line::Gets { person, phrase } => {
            let code = Text::of(&phrase).values().into_iter().find_map(|value| match value {
                Arg::Code(code) => Some(code.reveal()),
                _ => None,
            });
            Cue::Gets { person: person.to_string(), text: stage.text(&phrase), code }
        }
        Line::Remark(remark) => Cue::Remark(remark),
    }
}
