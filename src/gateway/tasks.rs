//! The answers that are expected of a person, ready for a dashboard to send.

use super::snapshot::Task;
use crate::language::{Codes, render};
use crate::rules::{IssuedCode, PendingWork, Permit, Purpose, SiteState};
use crate::site::{Person, Shown, Site};

/// The words that begin the answers to one code.
struct Answers {
    title: &'static str,
    yes: String,
    no: Option<String>,
}

/// What follows the items' numbers in an answer.
#[derive(Default)]
struct Tail {
    words: String,
    /// A figure or a place that is the person's own finding must be typed, and is never filled in.
    is_typed: bool,
}

pub fn at_site(
    site: &Site,
    here: &SiteState,
    pending_work: &PendingWork,
    person: &Person,
) -> Vec<Task> {
    let mut tasks = Vec::new();
    for (issued_code, prompt) in &pending_work.expected_of(&person.name) {
        let permit = issued_code.purpose.permit().and_then(|number| here.permit(number));
        let Answers { title, yes, no } = answers(issued_code, permit, pending_work);
        let Tail { words, is_typed } = tail(site, issued_code, permit, pending_work);
        let items = pending_work.items(issued_code);
        tasks.push(Task {
            issued_code: issued_code.id,
            permit: permit.map(|permit| permit.number.0),
            since: issued_code.issued.at,
            title: title.to_owned(),
            text: render(prompt, site.voice(person.language), Codes::Shown),
            items: items.iter().map(|item| item.text(person.language).to_owned()).collect(),
            yes: (yes, words),
            no,
            is_typed,
        });
    }
    tasks
}

fn answers(
    issued_code: &IssuedCode,
    permit: Option<&Permit>,
    pending_work: &PendingWork,
) -> Answers {
    let with_code = |verb: &str, rest: &str| format!("{verb} {} {rest}", issued_code.code.reveal());
    let confirm =
        |title| Answers { title, yes: with_code("CONFIRM", ""), no: Some(with_code("REFUSE", "")) };
    match (&issued_code.purpose, permit) {
        (Purpose::Holding { .. }, Some(permit)) if permit.is_out() => Answers {
            title: "Give back as CLEAR",
            yes: with_code("BACK", "CLEAR"),
            no: Some(with_code("BACK", "BLOCKED ")),
        },
        (Purpose::Holding { .. }, Some(permit)) => Answers {
            title: "Read back the offer",
            yes: with_code("OK", &permit.request.to),
            no: Some(with_code("CANCEL", "")),
        },
        (Purpose::Order { .. }, _) => {
            // The read-back is a command, which takes the figure without its unit.
            let figure = pending_work.figure(issued_code).map(|figure| figure.to_string());
            Answers {
                title: "Read back",
                yes: with_code("OK", &figure.unwrap_or_default()),
                no: None,
            }
        }
        (Purpose::Second { .. }, _) => confirm("Second a forced release"),
        (Purpose::Securing { .. }, _) => {
            Answers { title: "Report the shoes placed", yes: with_code("PLACED", ""), no: None }
        }
        (Purpose::Duty, _) => confirm("Accept the duty"),
        _ => confirm("Confirm"),
    }
}

fn tail(
    site: &Site,
    issued_code: &IssuedCode,
    permit: Option<&Permit>,
    pending_work: &PendingWork,
) -> Tail {
    match (&issued_code.purpose, permit) {
        (Purpose::Step { .. }, Some(permit)) => repeated_details(site, permit),
        (Purpose::Holding { .. }, Some(permit))
            if permit.is_out() && pending_work.asks_for_place(permit) =>
        {
            Tail { words: " AT".to_owned(), is_typed: true }
        }
        (Purpose::Securing { .. }, _) => Tail { words: String::new(), is_typed: true },
        _ => Tail::default(),
    }
}

fn repeated_details(site: &Site, permit: &Permit) -> Tail {
    let mut tail = Tail::default();
    let Some(question) = &permit.asking else { return tail };
    for (id, value) in &question.repeats {
        let Some(detail) = site.detail(id) else { continue };
        let is_own_finding = detail.shown() == Shown::Never;
        let value = if is_own_finding { "" } else { value };
        tail.words += &format!(" {} {value}", detail.keyword.en);
        tail.is_typed |= is_own_finding;
    }
    tail
}
