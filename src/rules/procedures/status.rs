//! `STATUS`, `HELP`, and the answer to a text that was not understood.

use super::restriction::describe;
use super::{alarm, code, day, duty, request, revocation, securing};
use crate::rules::checks::{conditions, speed_limit};
use crate::rules::decision::{Decision, Ruling};
use crate::rules::texts::{describe, prompt, unit_texts};
use crate::rules::{Arg, Day, IssuedCode, Order, Phase, Phrase, Purpose, Sender, say};
use crate::site::{Lie, Site, Verb};

/// More would make the answer too long to be of use.
const MAX_EXPECTED_SHOWN: usize = 2;
const MAX_ALARMS_SHOWN: usize = 3;

/// The answer carries its time, so it stays true however late it arrives.
pub fn answer(decision: &mut Decision, sender: Sender) -> Ruling {
    repeat_stop_texts(decision, sender);
    let overview = site_overview(decision, sender.person.controls(&decision.site.id));
    decision.tell(
        &sender.person.name,
        say::status(&decision.site.name, decision.site.clock(decision.now.at), overview),
    );
    Ok(())
}

/// The reason for a yellow card is for controllers alone.
pub fn site_overview(decision: &Decision, for_controller: bool) -> Arg {
    let here = decision.here();
    let mut parts = Vec::new();
    parts.extend(here.suspended.then(say::is_suspended));
    parts.extend(here.closed_for().map(say::is_closed));
    parts.extend(
        here.red_card().and_then(Day::next).map(|next| day::red_card_text(decision.site, next)),
    );
    parts.extend((!for_controller && conditions::is_restricted(decision)).then(say::yellow_card));
    parts.extend(here.strictest_first().filter(|r| for_controller || !r.card).map(describe));
    parts.extend(speed_limit::lowest_limit(decision).map(say::limit_now));
    let open: Vec<_> = alarm::alarms_here(decision)
        .filter(|alarm| for_controller && !alarm.acknowledged)
        .collect();
    parts
        .extend(open.iter().rev().take(MAX_ALARMS_SHOWN).map(|a| say::alarm(a.text.clone(), a.id)));
    let quiet = here.quiet.iter().filter(|quiet| quiet.runs_at(decision.now));
    parts.extend(quiet.map(|quiet| say::kept_quiet(decision.site.clock(quiet.until.at))));
    parts.extend(unit_texts::standing_units(decision));
    parts.extend(securing::shoes_out(decision));
    parts.extend(duty::on_duty(decision).map(say::is_on_duty));
    Arg::run([listed_permits(decision), Arg::run(parts)])
}

pub fn listed_permits(decision: &Decision) -> Arg {
    match decision.here().permits.as_slice() {
        [] => say::no_permit_out().into(),
        permits => Arg::run(permits.iter().map(|permit| describe::summary(decision, permit))),
    }
}

pub fn help(decision: &mut Decision, sender: Sender) -> Ruling {
    let name = &sender.person.name;
    repeat_stop_texts(decision, sender);
    decision.tell(
        name,
        say::help(usage_for(decision.site, sender), say::clear_means(odd_points(decision.site))),
    );
    if sender.person.controls(&decision.site.id) {
        decision.tell(name, say::help_controller());
    }
    for text in expected_of(decision, sender) {
        if !decision.notices.iter().any(|notice| notice.phrase == text) {
            decision.tell(name, text);
        }
    }
    Ok(())
}

/// A crew that asks may have lost the text that told it to stop, so that comes first.
fn repeat_stop_texts(decision: &mut Decision, sender: Sender) {
    let name = &sender.person.name;
    for permit in
        decision.permits(|permit| permit.holder == *name && permit.phase == Phase::Revoking)
    {
        revocation::tell_revoked(decision, &permit);
    }
    let latest = decision.here().live_codes(name).rfind(|issued_code| is_stop_order(issued_code));
    if let Some(latest) = latest.cloned() {
        code::send_prompt(decision, &latest);
    }
}

/// Each expected answer has a text of its own, so that one can be dropped without the other.
pub fn what_to_send(decision: &mut Decision, sender: Sender) -> Arg {
    let mut expected = expected_of(decision, sender).into_iter();
    let first = expected.next().map_or_else(|| usage_for(decision.site, sender), Arg::from);
    expected.for_each(|other| decision.tell(&sender.person.name, other));
    first
}

/// An order to stop first, and then the latest.
fn expected_of(decision: &Decision, sender: Sender) -> Vec<Phrase> {
    let mut issued_codes: Vec<_> = decision.here().live_codes(&sender.person.name).rev().collect();
    issued_codes.sort_by_key(|issued_code| {
        let permit = issued_code.purpose.permit().and_then(|number| decision.here().permit(number));
        let is_revocation = matches!(issued_code.purpose, Purpose::Holding { .. })
            && permit.is_some_and(|permit| permit.phase == Phase::Revoking);
        !is_revocation && !is_stop_order(issued_code)
    });
    issued_codes
        .into_iter()
        .filter_map(|issued_code| prompt::expected_answer(decision, issued_code))
        .take(MAX_EXPECTED_SHOWN)
        .collect()
}

fn usage_for(site: &Site, sender: Sender) -> Arg {
    let may = |verb: Verb| {
        let mut kinds = site.kinds.iter().filter(|kind| kind.verb == verb);
        kinds.any(|kind| request::check_role(site, sender.person, kind, false).is_ok())
    };
    let secures = site
        .securing
        .iter()
        .flat_map(|securing| &securing.roles)
        .any(|role| sender.person.has_role(role));
    let asks = [
        may(Verb::Take).then(say::words_take),
        may(Verb::Work).then(say::words_work),
        may(Verb::Cross).then(say::words_cross),
        secures.then(say::words_secure),
    ];
    say::words_for_anyone(Arg::list(asks.into_iter().flatten().chain([say::words_status()]))).into()
}

/// Points whose normal position is not the straight one, which crews must know of.
fn odd_points(site: &Site) -> Option<Phrase> {
    let odd = site.points.iter().filter(|points| points.normal == Lie::Diverging);
    let odd: Vec<_> =
        odd.map(|points| format!("{} {}", points.place, points.ids.join(" "))).collect();
    (!odd.is_empty()).then(|| say::normally_diverging(Arg::list(odd)))
}

fn is_stop_order(issued_code: &IssuedCode) -> bool {
    matches!(issued_code.purpose, Purpose::Order { order: Order::Stand | Order::Danger(_), .. })
}
