//! What a search has found: the exchange that leads to it, and where in the site file to look.

use std::fmt;

use super::collision::Meeting;
use super::moves::{Deed, Move, plain_requests};
use super::talk::Talk;
use super::track::Spot;
use super::train::Train;
use super::wording::{self as means, Text, value};
use crate::input::Problem;
use crate::rules::Arg;
use crate::site::{Kind, Site, Test, Verb};

/// The requests of a train that are shown, to the nearest places first.
const MOST_REFUSALS_SHOWN: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Harm {
    Collision,
    StandOff,
}

#[derive(Debug)]
pub struct Accident {
    pub harm: Harm,
    /// What comes of the exchange, in one sentence.
    pub outcome: String,
    pub exchange: String,
    pub advice: Vec<Problem>,
}

impl Accident {
    pub(super) fn collision(talk: Talk, meeting: &Meeting) -> Self {
        let site = talk.stage.site();
        let running = meeting.others.iter().copied().chain([meeting.train]);
        let mut advice: Vec<_> =
            running.filter_map(|train| track_not_held(&talk, train, meeting.spot)).collect();
        if advice.is_empty() {
            advice.push(site.source.problem_at(
                offset_of(site, meeting.spot),
                "the trains meet here, though no kind leaves out track. Check this line, and any \
                 `shares` or `home`. If they are right, report a fault in lineclear",
            ));
        }
        Self::new(Harm::Collision, &talk, meeting.describe(site), advice)
    }

    pub(super) fn stand_off(mut talk: Talk, stuck: &[usize]) -> Self {
        let site = talk.stage.site();
        let trains: Vec<_> = stuck.iter().map(|&train| talk.world.trains[train].clone()).collect();
        let advice = trains.iter().flat_map(|train| show_refusals(&mut talk, train)).collect();
        let named = trains
            .iter()
            .map(|train| format!("{} {}", train.number(), train.positions[0].spot.in_words(site)));
        let named = named.collect::<Vec<_>>().join(" or ");
        let outcome = if site.places.iter().any(|place| place.stabling) {
            format!("No permits bring {named} to a stabling place again.")
        } else {
            format!("No trip is ever granted again to {named}.")
        };
        Self::new(Harm::StandOff, &talk, outcome, advice)
    }

    pub(super) fn no_way_out(mut talk: Talk, mut tried: Talk) -> Self {
        talk.remark("All is given back, and the record is put right.".to_owned());
        let trains = tried.world.trains.clone();
        let advice = trains.iter().flat_map(|train| show_refusals(&mut tried, train)).collect();
        talk.exchange.append(&mut tried.exchange);
        Self::new(Harm::StandOff, &talk, "No train gets a permit again.".to_owned(), advice)
    }

    fn new(harm: Harm, talk: &Talk, outcome: String, found: Vec<Problem>) -> Self {
        let mut lines: Vec<_> = talk.exchange.iter().map(|it| it.in_words(talk.stage)).collect();
        lines.push(format!("# {outcome}"));
        let mut advice = Vec::new();
        for problem in found {
            if !advice.contains(&problem) {
                advice.push(problem);
            }
        }
        Self { harm, outcome, exchange: lines.join("\n"), advice }
    }
}

/// Blames the kind of a train's permit for a section that the train is in and that the permit does
/// not hold. The section of the meeting comes first.
fn track_not_held(talk: &Talk, train: &Train, met: &Spot) -> Option<Problem> {
    let site = talk.stage.site();
    let permit = talk.here().permit(train.held.as_ref()?.permit)?;
    let spots = [met].into_iter().chain(train.positions.iter().map(|position| &position.spot));
    let section = spots.filter_map(Spot::section).find(|id| !permit.holds(&(*id).into()))?;
    let kind = site.kind(&permit.kind)?;
    if kind.holds_route()
        && let Some(home) = site.home.as_ref()
        && *home == permit.request.from
        && !train.positions[0].goes_by(home)
    {
        let message = format!(
            "{} is taken to start at `{home}`, and is elsewhere. Remove `home`, so that crews are asked",
            train.number()
        );
        return Some(site.source.problem_at(home.offset(), message));
    }
    let remedy = match (kind.holds_route(), site.station_of(&section.into())) {
        (false, _) => {
            format!("Add \"{section}\" to its `holds`, or write holds = [\"{}\"]", Kind::ROUTE)
        }
        (true, Some(_)) => format!("Add a rule for `{section}` to `also_holds`"),
        // A route has all the plain line that the gateway knows the train to use.
        (true, None) => return None,
    };
    let message = format!(
        "{} runs over `{section}`, which its permit of the kind `{}` does not hold. {remedy}",
        train.number(),
        kind.id
    );
    Some(site.source.problem_at(kind.holds.first()?.offset(), message))
}

/// Adds to the exchange what a train is refused, and blames the site file for each refusal.
fn show_refusals(talk: &mut Talk, train: &Train) -> Vec<Problem> {
    let (stage, site, at) = (talk.stage, talk.stage.site(), &train.positions[0]);
    let distance = |request: &Move| {
        let Deed::Ask(ask) = request.deed else { return None };
        let goal = stage.goal(train.index, ask.goal);
        let path = at.spot.path_to(site, &Spot::named(site, &goal.ends), &[])?;
        Some((goal.verb != Verb::Take, goal.to == at.place, path.len()))
    };
    let mut requests = plain_requests(stage, train);
    requests.retain(|request| distance(request).is_some());
    requests.sort_by_cached_key(distance);

    let (mut advice, mut shown) = (Vec::new(), 0);
    for request in &requests {
        let mut attempt = Talk::new(stage, talk.world.clone());
        if attempt.play(request) {
            continue;
        }
        let refusal = attempt.last_text_to(&train.crew()).map(Text::of);
        advice.extend(refusal.and_then(|refusal| cause_of(site, refusal, &at.place)));
        talk.exchange.append(&mut attempt.exchange);
        shown += 1;
        if shown == MOST_REFUSALS_SHOWN {
            break;
        }
    }
    if advice.is_empty() {
        let message =
            format!("no permit leads on from here. Add a kind for trips from `{}`", at.place);
        advice.push(site.source.problem_at(offset_of(site, &at.spot), message));
    }
    advice
}

fn cause_of(site: &Site, refusal: Text, from: &str) -> Option<Problem> {
    if let Some(full) = refusal.find(means::NO_ROOM) {
        let name = value(full, "place")?;
        let message = format!(
            "no train gets by one that stands at `{name}`. If more fit there, say so with `tracks`"
        );
        return Some(site.source.problem_at(offset_of(site, &Spot::named(site, name)), message));
    }
    if refusal.says(means::NO_KIND) {
        let trips = site.kinds.iter().filter(|kind| kind.verb == Verb::Take);
        let condition = trips.flat_map(|kind| &kind.when).next()?;
        let message = format!(
            "no kind is for the way on from `{from}`. Widen the `when` of a kind, or add a kind"
        );
        return Some(site.source.problem_at(condition.span().start, message));
    }
    // Several refusals may have the same words, so one that names the train's place comes first.
    let values = refusal.values();
    let worded = site.refusals.iter().filter(|it| values.contains(&&Arg::from(it.wording())));
    let conditions: Vec<_> = worded.flat_map(|refusal| &refusal.when).collect();
    let naming = conditions.iter().find(|condition| {
        matches!(&condition.get_ref().test, Test::From(places) if places.contains(&from.into()))
    });
    let message = format!(
        "this refusal keeps a train at `{from}`. Narrow it, or also refuse the trips that lead there"
    );
    Some(site.source.problem_at(naming.or(conditions.first())?.span().start, message))
}

fn offset_of(site: &Site, spot: &Spot) -> usize {
    let offset = match spot {
        Spot::Place(name) => site.place(&name.as_str().into()).map(|it| it.name.offset()),
        Spot::Between(id, _) | Spot::Within(id) => {
            site.section(&id.as_str().into()).map(|it| it.id.offset())
        }
    };
    offset.unwrap_or(site.id.offset())
}

impl fmt::Display for Accident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let harm = match self.harm {
            Harm::Collision => "COLLISION",
            Harm::StandOff => "STAND-OFF",
        };
        writeln!(f, "{harm}. {}\n", self.outcome)?;
        writeln!(
            f,
            "> is an SMS to the gateway, $ a command at a terminal, and < what it says.\n"
        )?;
        writeln!(f, "{}\n", self.exchange)?;
        self.advice.iter().try_for_each(|problem| writeln!(f, "{problem}"))
    }
}
