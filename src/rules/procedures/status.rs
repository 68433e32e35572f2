//! `STATUS`, `HELP`, and the answer to a text that was not understood.

use super::{alarm, code, day, duty, restriction, revocation, shoes};
use crate::rules::checks::{conditions, kinds, speed_limit};
use crate::rules::decision::{Decision, Ruling};
use crate::rules::texts::{describe, prompt, unit_texts};
use crate::rules::{Arg, IssuedCode, Order, Phase, Phrase, Purpose, Sender, say};
use crate::site::{Lie, Person, Site, Verb};

/// More would make the answer too long to be of use.
const MAX_EXPECTED_SHOWN: usize = 2;
const MAX_ALARMS_SHOWN: usize = 3;

/// The answer carries its time, so it stays true however late it arrives.
pub fn answer(decision: &mut Decision, sender: Sender) -> Ruling {
    repeat_stop_texts(decision, sender);
    let site = decision.site;
    let overview = site_overview(decision, sender.person.controls(&site.id));
    let time = site.clock(decision.now.at);
    decision.tell(&sender.person.name, say::status(&site.name, time, overview));
    Ok(())
}

pub fn site_overview(decision: &Decision, for_controller: bool) -> Arg {
    let here = decision.here();
    let mut parts = Vec::new();
    if here.suspended {
        parts.push(say::is_suspended());
    }
    parts.extend(here.closed_for().map(say::is_closed));
    parts.extend(day::red_card_text(decision));
    // The reason for a yellow card is for controllers alone.
    if !for_controller && conditions::is_restricted(decision) {
        parts.push(say::yellow_card());
    }
    for restriction in here.strictest_first() {
        if for_controller || !restriction.card {
            parts.push(restriction::describe(restriction));
        }
    }
    let limit = speed_limit::on_whole_site(decision);
    parts.extend(limit.map(|limit| say::limit_now(decision.site.show_speed(limit))));
    if for_controller {
        parts.extend(latest_open_alarms(decision));
    }
    for quiet in &here.quiet {
        if quiet.runs_at(decision.now) {
            parts.push(say::kept_quiet(decision.site.clock(quiet.until.at)));
        }
    }
    parts.extend(unit_texts::standing_units(decision));
    parts.extend(shoes::shoes_out(decision));
    parts.extend(duty::on_duty(decision).map(say::is_on_duty));
    Arg::run([listed_permits(decision), Arg::run(parts)])
}

fn latest_open_alarms(decision: &Decision) -> Vec<Phrase> {
    let open: Vec<_> = alarm::alarms_here(decision).filter(|alarm| !alarm.acknowledged).collect();
    let latest = open.iter().rev().take(MAX_ALARMS_SHOWN);
    latest.map(|alarm| say::alarm(alarm.text.clone(), alarm.id)).collect()
}

pub(super) fn listed_permits(decision: &Decision) -> Arg {
    match decision.here().permits.as_slice() {
        [] => say::no_permit_out().into(),
        permits => Arg::run(permits.iter().map(|permit| describe::summary(decision, permit))),
    }
}

pub fn help(decision: &mut Decision, sender: Sender) -> Ruling {
    let (site, name) = (decision.site, &sender.person.name);
    repeat_stop_texts(decision, sender);
    let usage = usage_for(site, sender.person);
    decision.tell(name, say::help(usage, say::clear_means(diverging_points(site))));
    if sender.person.controls(&site.id) {
        decision.tell(name, say::help_controller());
    }
    for answer in expected_answers(decision, sender) {
        let is_told_already = decision.notices.iter().any(|notice| notice.phrase == answer);
        if !is_told_already {
            decision.tell(name, answer);
        }
    }
    Ok(())
}

/// A crew that asks may have lost the text that told it to stop, so that comes first.
fn repeat_stop_texts(decision: &mut Decision, sender: Sender) {
    let name = &sender.person.name;
    let revoked = decision.permits(|it| it.holder == name && it.phase == Phase::Revoking);
    for permit in revoked {
        revocation::tell_revoked(decision, &permit);
    }
    let latest_order = decision.here().live_codes(name).rfind(|it| is_stop_order(it)).cloned();
    if let Some(order) = latest_order {
        code::send_prompt(decision, &order);
    }
}

/// Gives the first answer that is expected of the sender, or else the commands that they may send.
/// Each further answer gets a text of its own, so that one can be dropped without the other.
pub fn what_to_send(decision: &mut Decision, sender: Sender) -> Arg {
    let mut answers = expected_answers(decision, sender).into_iter();
    let Some(first) = answers.next() else { return usage_for(decision.site, sender.person) };
    for further in answers {
        decision.tell(&sender.person.name, further);
    }
    first.into()
}

/// Whatever tells the crew to stop comes first, and then the latest.
fn expected_answers(decision: &Decision, sender: Sender) -> Vec<Phrase> {
    let latest_first = decision.here().live_codes(&sender.person.name).rev();
    let (stops, others): (Vec<_>, Vec<_>) =
        latest_first.partition(|it| is_stop_order(it) || is_for_revoked_permit(decision, it));
    let in_order = stops.into_iter().chain(others);
    let answers = in_order.filter_map(|issued_code| prompt::expected_answer(decision, issued_code));
    answers.take(MAX_EXPECTED_SHOWN).collect()
}

fn is_stop_order(issued_code: &IssuedCode) -> bool {
    matches!(issued_code.purpose, Purpose::Order { order: Order::Stand | Order::Danger(_), .. })
}

fn is_for_revoked_permit(decision: &Decision, issued_code: &IssuedCode) -> bool {
    let Purpose::Holding { permit } = issued_code.purpose else { return false };
    decision.here().permit(permit).is_some_and(|permit| permit.phase == Phase::Revoking)
}

/// Lists the commands that this person's roles allow.
fn usage_for(site: &Site, person: &Person) -> Arg {
    let may_ask = |verb: Verb| {
        let mut kinds = site.kinds.iter().filter(|kind| kind.verb == verb);
        kinds.any(|kind| kinds::check_role(site, person, kind, false).is_ok())
    };
    let mut commands = Vec::new();
    if may_ask(Verb::Take) {
        commands.push(say::words_take());
        if site.lets_trains_follow() {
            commands.push(say::words_passed());
        }
    }
    if may_ask(Verb::Work) {
        commands.push(say::words_work());
        if site.extent().is_some() {
            commands.push(say::words_work_between());
        }
    }
    if may_ask(Verb::Cross) {
        commands.push(say::words_cross());
    }
    if let Some(securing) = &site.securing
        && securing.roles.iter().any(|role| person.has_role(role))
    {
        commands.push(say::words_secure());
    }
    commands.push(say::words_status());
    say::words_for_anyone(Arg::list(commands)).into()
}

/// Names the points whose normal position is not the straight one, which crews must know of.
fn diverging_points(site: &Site) -> Option<Phrase> {
    let mut names = Vec::new();
    for points in &site.points {
        if points.normal == Lie::Diverging {
            names.push(format!("{} {}", points.place, points.ids.join(" ")));
        }
    }
    (!names.is_empty()).then(|| say::normally_diverging(Arg::list(names)))
}
