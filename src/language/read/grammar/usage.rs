//! How a command is written, for someone whose text began with its keyword and could not be read.

use super::reader::Reader;
use crate::rules::{Arg, Phrase, say};
use crate::site::Site;
use crate::vocabulary::Keyword;

/// The result is `None` for an answer, whose exact words depend on what was asked.
pub fn of(keyword: Keyword, reader: &Reader) -> Option<Phrase> {
    let site = reader.site;
    let word = site.keyword(keyword);
    Some(match keyword {
        Keyword::Take => of_request(site, say::words_take()),
        Keyword::Work => of_request(site, say::words_work()),
        Keyword::Cross => say::words_for_anyone(say::words_cross()),
        Keyword::Secure | Keyword::Removed => say::usage_secure(),
        Keyword::Passed => say::usage_passed(Arg::list(site.places.iter().map(|it| &*it.name))),
        Keyword::Handover => say::usage_handover(),
        Keyword::Failed if !site.crossings.is_empty() => {
            say::usage_failed(Arg::list(site.crossings.iter().map(|crossing| &*crossing.name)))
        }
        Keyword::Report => say::usage_text(word),
        Keyword::Status | Keyword::Open => say::usage_alone(word),
        Keyword::Book => of_booking(reader),
        Keyword::Unit if reader.author.person.controls(&site.id) => {
            say::usage_unit(Arg::list(site.locations()))
        }
        Keyword::Paper => say::usage_paper(),
        Keyword::Override => say::usage_override(),
        Keyword::Move => say::usage_move(),
        Keyword::Duty => say::usage_duty(),
        Keyword::Wind | Keyword::Strike | Keyword::Unbook | Keyword::Lift | Keyword::Ack => {
            say::usage_number(word)
        }
        Keyword::Restrict | Keyword::Warn | Keyword::Close => say::usage_reason(word),
        Keyword::Revoke | Keyword::Release => say::usage_permit_reason(word),
        Keyword::Resend | Keyword::Account => say::usage_permit(word),
        _ => return None,
    })
}

fn of_request(site: &Site, words: Phrase) -> Phrase {
    let mut additions = vec![Arg::from(say::usage_from())];
    additions.extend(site.details.iter().map(|detail| Arg::from(detail.keyword.clone())));
    say::usage_ask(words, Arg::list(site.locations()), Arg::list(additions))
}

/// The example names one of the site's crew, or else the author.
fn of_booking(reader: &Reader) -> Phrase {
    let site = &reader.site.id;
    let mut people = reader.author.railway.people.iter();
    let crew = people.find(|person| person.works_at(site) && !person.controls(site));
    say::usage_book(&crew.unwrap_or(reader.author.person).name, reader.today().to_string())
}
