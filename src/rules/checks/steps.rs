//! Which confirmations a request needs, and who may give each.

use super::{conditions, encounter};
use crate::rules::decision::{Decision, Ruling, require};
use crate::rules::procedures::{day, duty, track_sensors};
use crate::rules::texts::describe;
use crate::rules::{Permit, Question, Room, say};
use crate::site::{CONTROLLER, Kind, Person, Step};

/// Lists the steps that the request has still to pass, in order.
pub fn open_questions<'k>(
    decision: &Decision,
    permit: &Permit,
    kind: &'k Kind,
) -> Vec<(Question, &'k Step)> {
    let with_controller = needs_controller(decision, permit);
    let is_confirmed =
        |question: &Question| permit.confirmations.iter().any(|given| given.question == *question);
    let mut questions = questions_of(decision, permit, kind, with_controller);
    questions.retain(|(question, _)| !is_confirmed(question));
    questions
}

pub fn next_question<'k>(
    decision: &Decision,
    permit: &Permit,
    kind: &'k Kind,
) -> Option<(Question, &'k Step)> {
    open_questions(decision, permit, kind).into_iter().next()
}

/// Lists the steps that the site's own conditions ask for, whatever else is going on.
pub fn questions_by_the_book(decision: &Decision, permit: &Permit, kind: &Kind) -> Vec<Question> {
    questions_of(decision, permit, kind, false).into_iter().map(|(question, _)| question).collect()
}

/// Tells whether the controller must decide, whatever the kind's own steps say.
fn needs_controller(decision: &Decision, permit: &Permit) -> bool {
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
        || track_sensors::doubts_about(decision, permit).next().is_some()
        || encounter::ahead_of(decision, permit).iter().any(|met| met.room == Room::ByController)
}

fn questions_of<'k>(
    decision: &Decision,
    permit: &Permit,
    kind: &'k Kind,
    with_controller: bool,
) -> Vec<(Question, &'k Step)> {
    let mut questions = Vec::new();
    for (index, step) in kind.steps.iter().enumerate() {
        let applies = (with_controller && step.role == CONTROLLER)
            || (!permit.ties.relief && conditions::meets(decision, permit, &step.when));
        if !applies {
            continue;
        }
        let for_role = decision.site.items_for.get(&*step.role).into_iter().flatten();
        let items = conditions::applicable(decision, permit, step.items.iter().chain(for_role));
        let mut repeats = permit.request.details.clone();
        repeats.retain(|id, _| step.repeats.iter().any(|repeated| repeated == id));
        questions
            .push((Question { step: index, role: step.role.to_string(), items, repeats }, step));
    }
    questions
}

/// Refuses anyone who may not take this step for this permit.
pub fn require_able(decision: &Decision, person: &Person, permit: &Permit, step: &Step) -> Ruling {
    require(is_addressed(decision, person, permit, step), || {
        say::not_your_turn(permit.number, describe::whose_turn(decision, permit))
    })?;
    if step.role == CONTROLLER {
        duty::require_on_duty(decision, person)?;
    }
    let is_own_request = person.name == permit.holder && !step.own;
    let has_confirmed = permit.confirmations.iter().any(|given| given.by == person.name);
    require(!is_own_request && !has_confirmed, || say::someone_else(permit.number))
}

fn is_addressed(decision: &Decision, person: &Person, permit: &Permit, step: &Step) -> bool {
    if !person.works_at(&decision.site.id) || !person.has_role(&step.role) {
        return false;
    }
    // Such a step is for whoever last shared the section with the asker, if anyone has.
    if step.by_partner
        && let Some(old) = decision.permit_to_replace(permit)
        && let Some((partner, _)) = &old.joined_by
    {
        return *partner == person.name;
    }
    true
}
