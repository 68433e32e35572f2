//! Yellow cards and warnings. They outlast later `CLEAR` returns. A sensor's own goes with its
//! reading; only a controller lifts any other.

use super::{alarm, code, confirmation};
use crate::rules::checks::speed_limit;
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::speeds::{Limit, calls_for_less, is_bare_limit};
use crate::rules::{Arg, Cause, Change, Order, Phase, Phrase, Purpose, Restriction, Sender, say};
use crate::site::{Invalidator, PersonId, Speed};

/// Of those by `RESTRICT` and `WARN`, since every offer carries them all. Sensors and crews must not
/// be able to use up the room.
const MAX_RESTRICTIONS: usize = 16;

pub fn require_room_for_restriction(decision: &Decision) -> Ruling {
    let is_controllers =
        |r: &&Restriction| r.sensor.is_none() && r.crossing.is_none() && !r.is_crews_report();
    let count = decision.here().restrictions.iter().filter(is_controllers).count();
    require(count < MAX_RESTRICTIONS, say::too_many_restrictions)
}

/// The next restriction, in someone's own words. A speed that they name becomes its figure.
pub fn new_restriction(
    decision: &Decision,
    by: &PersonId,
    reason: &str,
    card: bool,
) -> Restriction {
    let limit = Limit::read(reason, decision.site.line_speed());
    Restriction {
        number: decision.state.last.restriction.saturating_add(1),
        reason: say::verbatim(reason),
        card,
        speed: limit.speed,
        lacks_figure: limit.lacks_figure,
        is_report: false,
        crossing: None,
        sensor: None,
        by: by.to_owned(),
        left_by: None,
    }
}

/// Puts a restriction on, and gives its number. No offer made without it stays open.
pub fn restrict(decision: &mut Decision, restriction: Restriction) -> u32 {
    let (number, why) = (restriction.number, say::new_restriction());
    if restriction.card {
        start_requests_over(decision, &why);
    }
    // Whoever reports the line blocked need not read that back.
    let reporter = restriction.is_report.then(|| restriction.by.clone());
    decision.emit(Change::Restricted { restriction });
    confirmation::invalidate(decision, Invalidator::Warning, &why);
    for permit in decision.permits(|permit| permit.phase == Phase::Offered) {
        confirmation::set_back(decision, &permit, permit.confirmations.len(), why.clone());
    }
    for permit in decision
        .permits(|permit| permit.phase == Phase::Held && Some(&permit.holder) != reporter.as_ref())
    {
        let order = Order::Restriction(number);
        code::issue(decision, &permit.holder, Purpose::Order { permit: permit.number, order });
    }
    number
}

pub fn restrict_for(decision: &mut Decision, sender: Sender, reason: &str, card: bool) {
    let name = &sender.person.name;
    let mut restriction = new_restriction(decision, name, reason, card);
    // `MAX` and a figure alone answer the question that an earlier warning brought.
    let asked = decision
        .here()
        .restrictions
        .iter()
        .rfind(|r| r.lacks_figure && r.by == *name && !r.is_report);
    // A figure above the one in its words is another warning, and no answer.
    let figure = restriction.speed.unwrap_or(decision.site.line_speed());
    let is_too_high = |asked: &&Restriction| {
        let reason = Arg::from(asked.reason.clone());
        reason.written().iter().any(|words| calls_for_less(words, asked.speed, figure))
    };
    let asked = asked.filter(|asked| !is_too_high(asked));
    if let Some(asked) = asked.filter(|_| is_bare_limit(reason) && !restriction.lacks_figure) {
        let speed = asked.speed.into_iter().chain(restriction.speed).min();
        restriction =
            Restriction { speed, card: card || asked.card, lacks_figure: false, ..asked.clone() };
    }
    let lowest = speed_limit::lowest_limit(decision).into_iter().chain(restriction.speed).min();
    let mut others = decision.here().restrictions.iter().filter(|r| r.number != restriction.number);
    let unsettled = others.find(|other| other.lacks_figure && !restriction.lacks_figure);
    let reply = Arg::run([
        Some(say::restricted(describe(&restriction), restriction.number)),
        Some(lowest.map_or_else(say::no_limit, say::limit_now)),
        restriction.lacks_figure.then(say::ask_for_max),
        unsettled.map(|other| say::still_on_sight(other.number)),
        (lowest.is_none() && !restriction.lacks_figure).then(say::how_to_limit),
    ]);
    decision.tell(name, say::verbatim(reply));
    restrict(decision, restriction);
}

/// The lower of the site's rule and the survey's safe speed. With neither, trains stop.
pub fn crossing_warning(
    decision: &Decision,
    by: &PersonId,
    crossing: &str,
    is_known: bool,
) -> Restriction {
    let rule = decision.site.failed_crossing.as_ref();
    let surveyed = decision.site.crossings.iter().filter(|known| known.name == crossing);
    let speeds = surveyed.filter_map(|known| known.safe_speed);
    let speed = speeds.chain(rule.map(|rule| *rule.speed.get_ref())).min();
    let speed = speed.filter(|&speed| speed > Speed::STOP);
    let state = if is_known { say::has_failed() } else { say::may_have_failed() };
    let reason = match speed {
        Some(speed) => {
            let orders = rule.map_or(say::ready_to_stop().into(), |r| Arg::from(r.orders.clone()));
            say::crossing_failed(speed, crossing, state, orders)
        }
        None => say::crossing_failed_stop(crossing, state),
    };
    Restriction {
        reason,
        speed,
        crossing: Some(crossing.to_owned()),
        ..new_restriction(decision, by, "", false)
    }
}

/// A crew's report stands beside a sensor's, since the sensor's goes with its next reading.
pub fn crossing_failed(decision: &mut Decision, sender: Sender, crossing: &str) {
    let name = &sender.person.name;
    let warning = crossing_warning(decision, name, crossing, true);
    decision.tell(name, say::failure_noted(say::warning(warning.reason.clone())));
    let mut all = decision.here().restrictions.iter();
    let known = all.find(|known| known.crossing == warning.crossing && known.sensor.is_none());
    let number = known.map(|known| known.number).unwrap_or_else(|| restrict(decision, warning));
    let text = say::alarm_crossing(name, crossing, number);
    alarm::raise(decision, Cause::Crossing(crossing.to_owned()), text);
}

/// Whatever was confirmed or offered so far was so without this news.
pub fn start_requests_over(decision: &mut Decision, why: &Phrase) {
    for permit in decision.permits(|permit| !permit.is_out()) {
        confirmation::set_back(decision, &permit, 0, why.clone());
    }
}

/// The restriction that a `LIFT` means. With no number there must be just one.
pub fn to_lift<'d>(decision: &'d Decision, number: Option<u32>) -> Ruling<&'d Restriction> {
    let all = decision.here().restrictions.as_slice();
    require(!all.is_empty(), say::nothing_to_lift)?;
    let meant = match (number, all) {
        (Some(number), _) => decision.here().restriction(number),
        (None, [only]) => Some(only),
        (None, _) => None,
    };
    let listed = || Arg::run(all.iter().map(describe));
    let meant = meant.ok_or_else(|| refusal(say::which_to_lift(listed())))?;
    meant.sensor.as_ref().map_or(Ok(meant), |sensor| Err(refusal(say::override_instead(sensor))))
}

pub fn lift(decision: &mut Decision, sender: Sender, number: Option<u32>) -> Ruling {
    let Restriction { number, reason, .. } = to_lift(decision, number)?.clone();
    let by = sender.person.name.clone();
    decision.tell(&by, say::lifted(number, reason));
    decision.emit(Change::Lifted { restriction: number, by });
    Ok(())
}

pub fn describe(restriction: &Restriction) -> Phrase {
    let say = if restriction.card { say::restriction } else { say::numbered_warning };
    say(restriction.number, restriction.reason.clone())
}
