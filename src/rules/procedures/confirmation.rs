//! The confirmations that come before an offer: in order, each by someone else, item by item.

use std::collections::BTreeMap;

use super::code::names_all;
use super::{
    action, code, day, duty, ending, offer, outline, release, report, request, sensing, shoe_check,
    standing, unread,
};
use crate::rules::checks::{conditions, obstacle};
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::unit_texts::encounter_text;
use crate::rules::texts::{describe, prompt, unit_texts};
use crate::rules::{
    Action, Arg, Change, Confirmation, DutyChange, Encounter, Ending, IssuedCode, Permit,
    PermitNumber, Phase, Phrase, Purpose, Question, Reference, Room, Sender, Trust, Unread, say,
};
use crate::site::{CONTROLLER, Invalidator, Kind, Person, PersonId, Step};

/// Takes every request as far as it can go, oldest first. This runs after each input, so no
/// other procedure needs to know what it may have unblocked.
pub fn advance_requests(decision: &mut Decision) {
    // An offer just made may bring a unit into the way of an older request or offer. That can
    // happen once for each of them.
    for _ in 0..=decision.here().permits.len() {
        for number in decision.permits(|permit| !permit.is_out()).iter().map(|p| p.number) {
            foresee(decision, number);
            if let Some(permit) =
                decision.here().permit(number).filter(|p| p.phase == Phase::Requested).cloned()
                && let Err(why) = advance(decision, &permit)
            {
                ending::end(decision, &permit, Ending::Refused, None, Some(why));
            }
        }
        obstacle::drop_obstructed(decision);
        if decision.here().permits.iter().all(|p| p.is_out() || unforeseen(decision, p).is_empty())
        {
            break;
        }
    }
}

/// The units that a request may meet, and that those who answer for it have not been told of.
fn unforeseen(decision: &Decision, permit: &Permit) -> Vec<Encounter> {
    let is_foreseen = |new: &Encounter| {
        permit
            .foreseen
            .iter()
            .any(|old| old.unit == new.unit && old.at == new.at && old.room >= new.room)
    };
    let mut encounters = unit_texts::ahead_of(decision, permit);
    encounters.retain(|new| new.room > Room::Enough && !is_foreseen(new));
    encounters
}

/// A question dies with its facts: whoever has agreed without knowing of a unit is asked again.
fn foresee(decision: &mut Decision, number: PermitNumber) {
    let Some(permit) = decision.here().permit(number).cloned() else { return };
    let Some(first) = unforeseen(decision, &permit).into_iter().next() else { return };
    if obstacle::find(decision, &permit).is_some() {
        return;
    }
    if permit.reserves() || permit.asking.is_some() || !permit.confirmations.is_empty() {
        ask_controller_again(decision, &permit, encounter_text(&first));
    }
    decision.emit(Change::Foreseen {
        permit: number,
        encounters: unit_texts::ahead_of(decision, &permit),
    });
}

/// Sets a request back to before its controller's step.
pub fn ask_controller_again(decision: &mut Decision, permit: &Permit, why: Phrase) {
    let controllers = permit.confirmations.iter().position(|c| c.question.role == CONTROLLER);
    set_back(decision, permit, controllers.unwrap_or(permit.confirmations.len()), why);
}

fn advance(decision: &mut Decision, permit: &Permit) -> Result<(), Phrase> {
    let kind = kind_of(decision, permit).ok_or_else(say::rules_changed)?;
    if let Some(why) = obstacle::find(decision, permit) {
        return Err(why);
    }
    if kind.shares.as_ref().is_some_and(|sharing| sharing.first)
        && standing::awaits_partners(decision, permit)
    {
        return Ok(());
    }
    match next_question(decision, permit, kind) {
        Some((question, step)) => ask_step(decision, permit, question, step),
        None if standing::awaits_partners(decision, permit) => Ok(()),
        None => offer::make(decision, permit, kind),
    }
}

/// The permit's kind, unless the site file or the list of people has changed under it.
pub fn kind_of<'a>(decision: &Decision<'a>, permit: &Permit) -> Option<&'a Kind> {
    let kind = decision.site.kind(&permit.kind)?;
    let holder = decision.railway.people.named(&permit.holder)?;
    request::check_role(decision.site, holder, kind, permit.ties.replaces.is_some()).ok()?;
    (outline::sections_for(decision, permit, kind).ok()? == permit.sections).then_some(kind)
}

fn next_question<'a>(
    decision: &Decision<'a>,
    permit: &Permit,
    kind: &'a Kind,
) -> Option<(Question, &'a Step)> {
    open_questions(decision, permit, kind).into_iter().next()
}

pub fn open_questions<'a>(
    decision: &Decision<'a>,
    permit: &Permit,
    kind: &'a Kind,
) -> Vec<(Question, &'a Step)> {
    let mut questions =
        questions_of(decision, permit, kind, waits_for_controller(decision, permit));
    questions.retain(|(question, _)| !permit.confirmations.iter().any(|c| c.question == *question));
    questions
}

/// The steps that the site's own conditions ask for.
pub fn questions_by_the_book<'a>(
    decision: &Decision<'a>,
    permit: &Permit,
    kind: &'a Kind,
) -> Vec<Question> {
    questions_of(decision, permit, kind, false).into_iter().map(|(question, _)| question).collect()
}

/// Whether the controller must decide, whatever the kind's own steps say.
fn waits_for_controller(decision: &Decision, permit: &Permit) -> bool {
    if conditions::is_restricted(decision) {
        return true;
    }
    // The trip of a handover has been confirmed once already.
    if permit.ties.relief {
        return false;
    }
    permit.ties.overheard
        || permit.ties.joins
        || permit.ties.contradicts.is_some()
        || day::departs_from_slot(decision, permit)
        || sensing::doubts_about(decision, permit).next().is_some()
        || unit_texts::ahead_of(decision, permit)
            .iter()
            .any(|other| other.room == Room::ByController)
}

fn questions_of<'a>(
    decision: &Decision<'a>,
    permit: &Permit,
    kind: &'a Kind,
    with_controller: bool,
) -> Vec<(Question, &'a Step)> {
    let applies = |step: &Step| {
        (with_controller && step.role == CONTROLLER)
            || (!permit.ties.relief && conditions::meets(decision, permit, &step.when))
    };
    let steps = kind.steps.iter().enumerate().filter(|(_, step)| applies(step));
    let questions = steps.map(|(index, step)| {
        let for_role = decision.site.items_for.get(&*step.role).into_iter().flatten();
        let items = conditions::applicable(decision, permit, step.items.iter().chain(for_role));
        let mut repeats = permit.request.details.clone();
        repeats.retain(|id, _| step.repeats.iter().any(|repeated| repeated == id));
        (Question { step: index, role: step.role.to_string(), items, repeats }, step)
    });
    questions.collect()
}

/// Asks everyone who may take the step and has not been asked yet.
fn ask_step(
    decision: &mut Decision,
    permit: &Permit,
    question: Question,
    step: &Step,
) -> Result<(), Phrase> {
    let number = permit.number;
    let people = decision.railway.people.iter();
    let able: Vec<_> =
        people.filter(|person| require_turn(decision, person, permit, step).is_ok()).collect();
    if able.is_empty() {
        return Err(say::nobody_to_confirm(decision.site.title(&step.role)));
    }
    let is_new = permit.asking.as_ref() != Some(&question);
    if is_new {
        decision.emit(Change::Asked { permit: number, question });
    }
    let purpose = Purpose::Step { permit: number };
    let is_stale = |t: &&IssuedCode| {
        t.purpose == purpose && !able.iter().any(|person| person.name == t.person)
    };
    for issued_code in
        decision.here().issued_codes.iter().filter(is_stale).map(|t| t.id).collect::<Vec<_>>()
    {
        decision.emit(Change::CodeSpent { issued_code });
    }
    for person in &able {
        if code::find_owed(decision, &person.name, &purpose).is_none() {
            code::issue(decision, &person.name, purpose.clone());
        }
    }
    if is_new {
        tell_waiting(decision, &permit.holder, number);
    }
    Ok(())
}

pub fn tell_waiting(decision: &mut Decision, person: &PersonId, number: PermitNumber) {
    if let Some(permit) = decision.here().permit(number) {
        let at_odds = permit.ties.contradicts.as_ref();
        let at_odds = at_odds.map(|(unit, place)| say::contradicts_record(unit, place));
        let remarks = [
            at_odds,
            prompt::readiness(decision.site, permit),
            describe::whose_turn(decision, permit),
        ];
        let text = say::requested(
            number,
            describe::trip(decision.site, &permit.request),
            Arg::run(remarks.into_iter().flatten()),
        );
        decision.tell_for_now(person, text, number);
    }
}

fn require_turn(decision: &Decision, person: &Person, permit: &Permit, step: &Step) -> Ruling {
    let replaced = permit.ties.replaces.and_then(|number| decision.here().permit(number));
    let partner = replaced.and_then(|old| old.joined_by.as_ref()).filter(|_| step.by_partner);
    let in_role = person.works_at(&decision.site.id)
        && person.has_role(&step.role)
        && partner.is_none_or(|(name, _)| *name == person.name);
    require(in_role, || say::not_your_turn(permit.number, describe::whose_turn(decision, permit)))?;
    if step.role == CONTROLLER {
        duty::require_on_duty(decision, person)?;
    }
    let has_had_a_part = (person.name == permit.holder && !step.own)
        || permit.confirmations.iter().any(|confirmation| confirmation.by == person.name);
    require(!has_had_a_part, || say::someone_else(permit.number))
}

/// The step that a permit waits for, if it is this sender's to take.
fn senders_step<'a>(
    decision: &Decision<'a>,
    sender: Sender,
    permit: &Permit,
) -> Ruling<(Question, &'a Step)> {
    let asked = kind_of(decision, permit).and_then(|kind| next_question(decision, permit, kind));
    let asked = asked.filter(|(question, _)| permit.asking.as_ref() == Some(question));
    let (question, step) = asked
        .ok_or_else(|| refusal(say::nothing_to_confirm(describe::summary(decision, permit))))?;
    require_turn(decision, sender.person, permit, step)?;
    Ok((question, step))
}

/// The issued code that a `CONFIRM` or `REFUSE` answers. A permit's number stands for the code.
fn answered(decision: &mut Decision, sender: Sender, reference: Reference) -> Ruling<IssuedCode> {
    let number = match reference {
        Reference::Code(code) => {
            return code::redeem(decision, sender, code, |purpose| {
                !purpose.is_holders() && !matches!(purpose, Purpose::Securing { .. })
            });
        }
        Reference::Permit(number) => number,
    };
    let permit = decision.permit(number)?;
    if permit.release.is_some() {
        return release::seconders_code(decision, sender, &permit);
    }
    senders_step(decision, sender, &permit)?;
    let issued_code =
        code::find_owed(decision, &sender.person.name, &Purpose::Step { permit: number });
    issued_code
        .ok_or_else(|| refusal(say::not_your_turn(number, describe::whose_turn(decision, &permit))))
}

pub fn confirm(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    items: &[u32],
    details: &BTreeMap<String, String>,
) -> Ruling {
    let issued_code = answered(decision, sender, reference)?;
    if sender.trust == Trust::Claimed && matches!(reference, Reference::Permit(_)) {
        return code::repeat_prompt(decision, &issued_code);
    }
    match issued_code.purpose.clone() {
        Purpose::Step { permit } => {
            confirm_step(decision, sender, &issued_code, permit, (items, details))
        }
        _ if !items.is_empty() || !details.is_empty() => {
            Err(code::not_as_asked(decision, &issued_code))
        }
        Purpose::Second { permit } => release::second_release(decision, sender, permit),
        Purpose::Action { action, .. } => action::confirm(decision, sender, &issued_code, action),
        Purpose::ShoeCheck { track } => {
            shoe_check::shoes_checked(decision, sender, track);
            Ok(())
        }
        Purpose::Duty => {
            action::confirm(decision, sender, &issued_code, Action::Duty(DutyChange::Take))
        }
        Purpose::Holding { .. } | Purpose::Order { .. } | Purpose::Securing { .. } => {
            Err(code::not_as_asked(decision, &issued_code))
        }
    }
}

fn confirm_step(
    decision: &mut Decision,
    sender: Sender,
    issued_code: &IssuedCode,
    number: PermitNumber,
    (items, details): (&[u32], &BTreeMap<String, String>),
) -> Ruling {
    let permit = decision.permit(number)?;
    let (question, step) = senders_step(decision, sender, &permit)?;
    if step.role == CONTROLLER {
        duty::require_command(decision, sender)?;
    }
    if !names_all(&question.items, items) || question.repeats != *details {
        return Err(code::not_as_asked(decision, issued_code));
    }
    let by = sender.person.name.clone();
    decision.tell(&by, say::confirmed(number));
    let confirmation = Confirmation { question, by, lapses: decision.now.steady + step.lasts };
    decision.emit(Change::Confirmed { permit: number, confirmation });
    Ok(())
}

/// Its reason may be bad news, whether or not there was anything to refuse.
pub fn refuse(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    reason: String,
    text: &Unread,
) -> Ruling {
    if let Err(Refusal(why)) = refuse_question(decision, sender, reference, reason.clone()) {
        // It may have come too late to hold a train back.
        let is_alarming = text.is_alarming || had_a_say_in(decision, sender, reference).is_some();
        let text = Unread { is_alarming, ..text.clone() };
        let passed_on = unread::show_to_controller(decision, sender, &text, false);
        return Err(Refusal(say::verbatim(Arg::run([why.into(), passed_on]))));
    }
    // Whatever keeps one train back may be in the way of the next.
    if duty::require_on_duty(decision, sender.person).is_err() && !reason.is_empty() {
        report::pass_on_reason(decision, sender, reason, text.is_alarming);
    }
    Ok(())
}

/// A refusal only stops things, so it needs no code.
fn refuse_question(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    reason: String,
) -> Ruling {
    let why = say::said_by(&sender.person.name, reason);
    if let Some(permit) = had_a_say_in(decision, sender, reference).filter(|it| !it.is_out()) {
        ending::end(decision, &permit, Ending::Refused, Some(sender), Some(why));
        return Ok(());
    }
    let issued_code = answered(decision, sender, reference)?;
    match issued_code.purpose {
        Purpose::Step { permit } => {
            let permit = decision.permit(permit)?;
            senders_step(decision, sender, &permit)?;
            ending::end(decision, &permit, Ending::Refused, Some(sender), Some(why));
            Ok(())
        }
        Purpose::Second { permit } => {
            decision.tell(&sender.person.name, say::release_dropped(permit, why.clone()));
            release::drop_release(decision, permit, why);
            Ok(())
        }
        Purpose::ShoeCheck { ref track } => {
            shoe_check::shoes_refused(decision, &issued_code, track, why);
            Ok(())
        }
        Purpose::Duty => {
            duty::duty_not_accepted(decision, &issued_code);
            Ok(())
        }
        _ => action::abandon(decision, &issued_code),
    }
}

/// The permit meant, where the sender's step for it is over. They may still think again.
fn had_a_say_in(decision: &Decision, sender: Sender, reference: Reference) -> Option<Permit> {
    let (name, here) = (&sender.person.name, decision.here());
    let mut steps = here.spent.iter().filter(|issued_code| issued_code.person == *name);
    let number = steps.find_map(|issued_code| match (&issued_code.purpose, reference) {
        (Purpose::Step { permit }, Reference::Code(code)) if code == issued_code.code => {
            Some(*permit)
        }
        (Purpose::Step { permit }, Reference::Permit(meant)) if meant == *permit => Some(meant),
        _ => None,
    })?;
    // By its number, a seconder refuses the permit's release.
    let is_asked_anew =
        code::find_owed(decision, name, &Purpose::Second { permit: number }).is_some();
    here.permit(number).filter(|_| !is_asked_anew).cloned()
}

/// Fells each confirmation that rested on what has now changed, and those that followed it.
pub fn invalidate(decision: &mut Decision, invalidator: Invalidator, why: &Phrase) {
    for permit in decision.permits(|permit| !permit.is_out()) {
        let steps = decision.site.kind(&permit.kind).map_or(&[][..], |kind| &kind.steps);
        let falls = |question: &Question| {
            steps.get(question.step).is_none_or(|step| step.falls_on.contains(&invalidator))
        };
        // A question that is still open was put without this news too.
        let mut questions = permit.confirmations.iter().map(|c| &c.question).chain(&permit.asking);
        if let Some(kept) = questions.position(falls) {
            set_back(decision, &permit, kept, why.clone());
        }
    }
}

/// Lets all but the first `kept` confirmations fall, withdraws an offer, and tells everyone
/// who waits on it. The steps are then asked again.
pub fn set_back(decision: &mut Decision, permit: &Permit, kept: usize, why: Phrase) {
    if permit.phase == Phase::Offered {
        decision.tell(&permit.holder, say::offer_withdrawn(permit.number, why.clone()));
    } else if kept < permit.confirmations.len() {
        decision.tell(&permit.holder, say::set_back(permit.number, why.clone()));
    }
    if kept < permit.confirmations.len() {
        for person in
            people_involved(decision, permit).iter().filter(|person| **person != permit.holder)
        {
            decision.tell(person, say::set_back(permit.number, why.clone()));
        }
    }
    decision.emit(Change::SetBack { permit: permit.number, kept, why });
}

/// Those who have confirmed a request, and those who are being asked to.
pub fn people_involved(decision: &Decision, permit: &Permit) -> Vec<PersonId> {
    let step = Purpose::Step { permit: permit.number };
    let asked =
        decision.here().issued_codes.iter().filter(|t| t.purpose == step).map(|t| &t.person);
    permit.confirmations.iter().map(|confirmation| &confirmation.by).chain(asked).cloned().collect()
}
