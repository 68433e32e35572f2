//! Yellow cards and warnings. They outlast later `CLEAR` returns. A sensor's own goes with its
//! reading; only a controller lifts any other.

use super::{alarm, code, setback};
use crate::rules::checks::speed_limit;
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::speeds::{Limit, calls_for_less, is_bare_limit, names_speed, note_on_unit};
use crate::rules::{
    Arg, Cause, Change, Order, Permit, Phase, Phrase, Purpose, Restriction, Sender, say,
};
use crate::site::{Invalidator, PersonId};

/// This caps those by `RESTRICT` and `WARN`, since every offer carries them all. Sensors and crews
/// must not be able to use up the room.
const MAX_RESTRICTIONS: usize = 16;

pub fn require_room_for_restriction(decision: &Decision) -> Ruling {
    let is_controllers = |known: &&Restriction| {
        known.sensor.is_none() && known.crossing.is_none() && !known.is_crews_report()
    };
    let count = decision.here().restrictions.iter().filter(is_controllers).count();
    require(count < MAX_RESTRICTIONS, say::too_many_restrictions)
}

/// Makes the next restriction from someone's own words. A speed that they name becomes its figure.
pub fn new_restriction(
    decision: &Decision,
    by: &PersonId,
    reason: &str,
    card: bool,
) -> Restriction {
    let limit = Limit::read(reason, decision.site);
    Restriction {
        number: decision.state.last.restriction.saturating_add(1),
        reason: say::verbatim(reason),
        card,
        speed: limit.speed,
        lacks_figure: limit.lacks_figure,
        stretch: None,
        reminder: None,
        is_report: false,
        crossing: None,
        sensor: None,
        by: by.clone(),
        left_by: None,
    }
}

/// Puts a restriction on, and gives its number. No offer that it touches stays open, and each crew
/// that it touches must read it back.
pub fn restrict(decision: &mut Decision, restriction: Restriction) -> u32 {
    let (number, why) = (restriction.number, say::new_restriction());
    let (by, is_report) = (restriction.by.clone(), restriction.is_report);
    if restriction.card {
        setback::start_requests_over(decision, &why);
    }
    let listed = decision.here().permits.iter();
    let touched = listed.filter(|permit| speed_limit::touches(decision.site, &restriction, permit));
    let touched: Vec<_> = touched.map(|permit| permit.number).collect();
    decision.emit(Change::Restricted { restriction });
    setback::invalidate(decision, Invalidator::Warning, &why);
    let is_touched = |permit: &Permit| touched.contains(&permit.number);
    for offer in decision.permits(|permit| permit.phase == Phase::Offered && is_touched(permit)) {
        setback::set_back(decision, &offer, offer.confirmations.len(), why.clone());
    }
    for held in decision.permits(|permit| permit.phase == Phase::Held && is_touched(permit)) {
        // Whoever reports the line blocked need not read that back.
        if is_report && held.holder == by {
            continue;
        }
        let order = Order::Restriction(number);
        code::issue(decision, &held.holder, Purpose::Order { permit: held.number, order });
    }
    number
}

/// Carries out `RESTRICT`, which puts the yellow `card` on, or `WARN`, which does not.
pub fn restrict_everywhere(
    decision: &mut Decision,
    sender: Sender,
    reason: &str,
    card: bool,
    advice: Option<Phrase>,
) {
    let name = &sender.person.name;
    let mut restriction = new_restriction(decision, name, reason, card);
    if let Some(asked) = answered_by(decision, &restriction, reason) {
        let speed = asked.speed.into_iter().chain(restriction.speed).min();
        restriction =
            Restriction { speed, card: card || asked.card, lacks_figure: false, ..asked.clone() };
    }
    decision.tell(name, reply_for(decision, &restriction, advice));
    restrict(decision, restriction);
}

/// `MAX` and a figure alone answer the question that their author's earlier warning brought. This
/// finds that warning.
fn answered_by<'d>(
    decision: &'d Decision,
    new: &Restriction,
    words: &str,
) -> Option<&'d Restriction> {
    if !is_bare_limit(words, decision.site) || new.lacks_figure {
        return None;
    }
    let figure = new.speed.unwrap_or(decision.site.line_speed());
    let in_words = |old: &Restriction, holds: &dyn Fn(&str) -> bool| {
        Arg::from(old.reason.clone()).written().into_iter().any(holds)
    };
    let answerable = decision.here().restrictions.iter().filter(|old| {
        let is_asked = old.lacks_figure && old.by == new.by && !old.is_report;
        // A figure above the one in its words is another warning, and no answer.
        is_asked && !in_words(old, &|words| calls_for_less(words, old.speed, figure, decision.site))
    });
    // Of several, it is the latest of those that name this very figure, or else the latest of all.
    answerable.max_by_key(|old| in_words(old, &|words| names_speed(words, figure, decision.site)))
}

/// The reply says which limit will hold, so that a figure that was misread shows at once.
fn reply_for(decision: &Decision, new: &Restriction, advice: Option<Phrase>) -> Phrase {
    let lowest = speed_limit::on_whole_site(decision).into_iter().chain(new.speed).min();
    let limit = match lowest {
        Some(lowest) => say::limit_now(decision.site.show_speed(lowest)),
        None => say::no_limit(),
    };
    let mut others = decision.here().restrictions.iter().filter(|old| old.number != new.number);
    let unsettled = others.find(|old| old.lacks_figure && !new.lacks_figure);
    say::verbatim(Arg::run([
        Some(say::restricted(describe(new), new.number)),
        Some(limit),
        note_on_unit(new, decision.site),
        new.lacks_figure.then(say::ask_for_max),
        unsettled.map(|old| say::still_on_sight(old.number)),
        (lowest.is_none() && !new.lacks_figure).then(say::how_to_limit),
        advice,
    ]))
}

/// Finds the restriction that a `LIFT` means. With no number there must be just one.
pub fn to_lift<'d>(decision: &'d Decision, number: Option<u32>) -> Ruling<&'d Restriction> {
    let all = decision.here().restrictions.as_slice();
    require(!all.is_empty(), say::nothing_to_lift)?;
    let meant = match (number, all) {
        (Some(number), _) => decision.here().restriction(number),
        (None, [only]) => Some(only),
        (None, _) => None,
    };
    let Some(meant) = meant else {
        return Err(refusal(say::which_to_lift(Arg::run(all.iter().map(describe)))));
    };
    if let Some(sensor) = &meant.sensor {
        return Err(refusal(say::override_instead(sensor)));
    }
    Ok(meant)
}

pub fn lift(decision: &mut Decision, sender: Sender, number: Option<u32>) -> Ruling {
    let Restriction { number, reason, .. } = to_lift(decision, number)?.clone();
    let by = sender.person.name.clone();
    decision.tell(&by, say::lifted(number, reason));
    decision.emit(Change::Lifted { restriction: number, by });
    alarm::clear_alarms(decision, |cause| *cause == Cause::Outlasted(number));
    Ok(())
}

pub fn describe(restriction: &Restriction) -> Phrase {
    let say = if restriction.card { say::restriction } else { say::numbered_warning };
    say(restriction.number, restriction.reason.clone())
}
