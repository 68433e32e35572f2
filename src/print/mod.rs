//! Printouts: each is one self-contained A4 page of HTML, and none holds a code.

mod day;
mod fallback;
mod markup;
mod permit;
mod reference;
mod sight_chart;
pub mod survey;

use std::fmt::Display;

use jiff::Timestamp;
use maud::{Markup, html};

pub use day::day;
pub use fallback::fallback;
use markup::{Document, Plain};
pub use permit::{form, permit};

use crate::gateway::view::{Openness, SiteStatus};

fn page(title: &str, site: &SiteStatus, now: Timestamp, body: &Markup) -> String {
    let body = html! { (why_shut(site)) (body) };
    let footer = html! {
        "Printed " (site.date_and_clock(now)) " by lineclear. "
        "It shows that moment only: whatever comes later overrides it."
    };
    Document { title, subject: &site.name, style: "", body, footer }.into_string()
}

/// This comes first on every sheet, since it qualifies all that follows.
fn why_shut(site: &SiteStatus) -> Markup {
    html! {
        @if site.state == Openness::Suspended {
            (verdict(
                "SITE SUSPENDED. The gateway doubts its record, so this sheet may be wrong. The \
                 controller must find out where every unit is."
            ))
        }
        @if let Some(reason) = &site.closed_for {
            (verdict(&format!("SITE CLOSED: {reason}. No new permits.")))
        }
    }
}

/// The framed words that a reader must not miss.
fn verdict(words: &str) -> Markup {
    html! { p.verdict { (Plain(words)) } "\n" }
}

/// A label and its value.
type Fact = (String, String);

fn fact(label: impl Into<String>, value: impl Into<String>) -> Fact {
    (label.into(), value.into())
}

/// A table of labels and their values. A row with no value is left out.
fn facts(rows: impl IntoIterator<Item = (impl Display, String)>) -> Markup {
    html! {
        table {
            "\n"
            @for (label, value) in rows {
                @if !value.is_empty() {
                    tr; th scope="row"; (Plain(label)) td; (Plain(value)) "\n"
                }
            }
        }
    }
}

fn restrictions(site: &SiteStatus) -> impl Iterator<Item = Fact> {
    site.restrictions.iter().map(|it| fact(site.name_of(it).to_uppercase(), &it.reason))
}

#[cfg(test)]
mod tests;
