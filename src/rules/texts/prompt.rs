//! The message that goes with each code.

use super::{checklist, describe, permit_texts, return_texts, stand_texts};
use crate::rules::checks::speed_limit;
use crate::rules::decision::Decision;
use crate::rules::procedures::{duty, securing, status};
use crate::rules::{Arg, Code, IssuedCode, Order, Permit, Phase, Phrase, Purpose, Stand, say};
use crate::site::Site;

/// Gives the message that asks for an issued code's answer, as things stand now. The result is
/// `None` where what it asked about has gone.
pub fn for_code(decision: &Decision, issued_code: &IssuedCode) -> Option<Phrase> {
    let code = issued_code.code;
    let permit = issued_code.purpose.permit().and_then(|number| decision.here().permit(number));
    match &issued_code.purpose {
        Purpose::Holding { .. } => permit_texts::holders_text(decision, permit?, code),
        Purpose::Step { .. } => permit_texts::step_text(decision, permit?, code),
        Purpose::Order { order, .. } => match *order {
            Order::Restriction(number) => restriction_order(decision, permit?, number, code),
            Order::Danger(alarm) => Some(danger_order(decision, alarm, code)),
            Order::Stand => stand_order(decision.site, permit?, code),
            Order::StopReport => stop_report_order(permit?, code),
        },
        Purpose::Securing { track } => securing::securing_text(decision, track, code),
        Purpose::ShoeCheck { track } => shoe_check_text(decision, track, code),
        Purpose::Duty => Some(duty_offer(decision, code)),
        Purpose::Second { .. } => release_to_second(decision, permit?, code),
        Purpose::Action { effect, .. } => Some(say::challenge(effect.clone(), code)),
    }
}

/// Gives the answer that an issued code waits for. An offer is repeated whole, so that nobody can
/// read back warnings that they have not seen.
pub fn expected_answer(decision: &Decision, issued_code: &IssuedCode) -> Option<Phrase> {
    if let Purpose::Holding { permit: number } = issued_code.purpose {
        let permit = decision.here().permit(number)?;
        if permit.phase == Phase::Held && permit.stand.is_none() {
            return Some(return_texts::return_words(permit, issued_code.code));
        }
    }
    for_code(decision, issued_code)
}

fn restriction_order(
    decision: &Decision,
    permit: &Permit,
    number: u32,
    code: Code,
) -> Option<Phrase> {
    let restriction = decision.here().restriction(number)?;
    let is_said_first = speed_limit::lower_stretches(decision, permit).contains(&restriction);
    let warning = (!is_said_first).then(|| say::warning(restriction.reason.clone()));
    let news = permit_texts::under_limit(decision, permit, warning.into(), true);
    let speed = speed_limit::speed_under(decision, permit, number);
    let figure = speed.map(|speed| decision.site.show_speed(speed).figure);
    Some(say::order(permit.number, news, code, figure))
}

fn danger_order(decision: &Decision, alarm_id: u32, code: Code) -> Phrase {
    let news = match decision.state.alarms.iter().find(|alarm| alarm.id == alarm_id) {
        Some(alarm) => alarm.text.clone(),
        // The alarm has gone from the list, and the crew must still be heard from.
        None => say::new_danger(),
    };
    say::danger_order(news, code)
}

fn stand_order(site: &Site, permit: &Permit, code: Code) -> Option<Phrase> {
    let stand = permit.stand.as_ref()?;
    let order = say::do_not_move(stand_texts::stand_text(site, stand));
    let news = Arg::run([Arg::from(order), stand_texts::stop_lacks(site, stand).into()]);
    Some(say::order(permit.number, news, code, None::<Arg>))
}

fn stop_report_order(permit: &Permit, code: Code) -> Option<Phrase> {
    let (_, items) = permit.terms.stop_report.as_ref()?;
    let unit = match &permit.stand {
        Some(Stand::Ordered { unit }) => unit,
        _ => &permit.request.unit,
    };
    let (to_check, numbers) = (checklist::numbered(items), checklist::numbers(items));
    Some(say::stop_report(permit.number, unit, to_check, code, numbers))
}

fn shoe_check_text(decision: &Decision, track: &str, code: Code) -> Option<Phrase> {
    let wagons = decision.here().wagons_on(track)?;
    Some(say::check_shoes(track, wagons.group.axles, wagons.placed(), code))
}

fn duty_offer(decision: &Decision, code: Code) -> Phrase {
    let overview = status::site_overview(decision, true);
    say::duty_offer(duty::on_duty(decision), &decision.site.name, overview, code)
}

fn release_to_second(decision: &Decision, permit: &Permit, code: Code) -> Option<Phrase> {
    let release = permit.release.as_ref()?;
    Some(say::second(&release.by, describe::summary(decision, permit), &release.reason, code))
}
