//! Which of their sites someone who works at several means. Nobody is asked that about bad news.

use super::author::{Author, mentions};
use super::understood::Readings;
use crate::rules::{Action, Command, Reference};
use crate::site::Site;

/// Chooses from the text as it reads at each site. The result is empty where they must be asked.
pub fn sites_meant<'a>(author: &Author, readings: &Readings<'a>) -> Vec<&'a Site> {
    let first_understood = readings.iter().find(|(_, command)| is_understood(command));
    let Some((_, command)) = first_understood.or(readings.first()) else {
        return Vec::new();
    };
    let sites: Vec<_> = readings.iter().map(|(site, _)| *site).collect();
    match command {
        _ if command.is_question() => sites,
        Command::Unclear { usage: Some(_), .. } => sites,
        Command::Unclear { text, .. } if text.is_alarming => sites,
        Command::Unclear { text, .. } => {
            for_unclear_words(author, sites, text.words.as_deref().unwrap_or_default())
        }
        Command::Danger(words)
        | Command::Report { text: words, .. }
        | Command::Blocked { reason: Some(words) } => for_report(author, sites, words),
        _ => for_command(author, sites, command, readings),
    }
}

/// Gives the sites whose controllers may need to see a text that cannot be acted on.
pub fn sites_to_tell<'a>(author: &Author<'a, '_>, is_bad_news: bool) -> Vec<&'a Site> {
    let crewed = those(&author.sites, |site| author.is_crew_at(site));
    if !crewed.is_empty() {
        return crewed;
    }
    let mut own = those(&author.sites, |site| author.works_at(site));
    if !is_bad_news {
        own.truncate(1);
    }
    own
}

fn for_unclear_words<'a>(author: &Author, sites: Vec<&'a Site>, words: &str) -> Vec<&'a Site> {
    let holds_a_permit = sites.iter().any(|site| author.holds_permit_at(site));
    let is_several_words = words.contains(' ');
    if !holds_a_permit && is_several_words {
        return sites;
    }
    let awaiting = awaiting_answer(author, &sites);
    those(&sites, |site| mentions(site, words) || awaiting.iter().any(|own| own.id == site.id))
}

/// A name in free text is only a hint: it adds a site, and takes none away.
fn for_report<'a>(author: &Author, sites: Vec<&'a Site>, words: &str) -> Vec<&'a Site> {
    let holds_a_permit = sites.iter().any(|site| author.holds_permit_at(site));
    if !holds_a_permit {
        return sites;
    }
    those(&sites, |site| author.may_speak_of(site, words))
}

fn for_command<'a>(
    author: &Author,
    sites: Vec<&'a Site>,
    command: &Command,
    readings: &Readings<'a>,
) -> Vec<&'a Site> {
    let mut owners = those(&sites, |site| belongs_to(site, command, author));
    if !command.is_bad_news() {
        owners.truncate(1);
    }
    if !owners.is_empty() {
        return owners;
    }

    let has_reference = command.reference().is_some();
    let understood = readings.iter().filter(|(_, command)| is_understood(command));
    let understood_at: Vec<_> = understood.map(|(site, _)| *site).collect();
    if !has_reference && understood_at.len() == 1 {
        return understood_at;
    }
    if command.is_bad_news() {
        let crewed = those(&sites, |site| author.is_crew_at(site));
        return if crewed.is_empty() { sites } else { crewed };
    }
    if has_reference {
        return awaiting_answer(author, &sites);
    }
    Vec::new()
}

/// Gives the sites that may expect an answer of the author, or else the first.
fn awaiting_answer<'a>(author: &Author, sites: &[&'a Site]) -> Vec<&'a Site> {
    let mut awaiting =
        those(sites, |site| author.has_live_code_at(site) || author.is_crew_at(site));
    if awaiting.is_empty() {
        awaiting.extend(sites.first());
    }
    awaiting
}

/// Tells whether the code or number that a command quotes, or the trip that it is about, is this site's.
fn belongs_to(site: &Site, command: &Command, author: &Author) -> bool {
    let (state, name) = (author.state, &author.person.name);
    let here = state.site(&site.id);
    if let Some(reference) = command.reference() {
        return match reference {
            Reference::Code(code) => here.issued_code(name, code).is_some(),
            Reference::Permit(number) => {
                here.permit(number).is_some() || here.past(number).is_some()
            }
        };
    }
    match command {
        Command::Action(Action::Lift(Some(number))) => here.restriction(*number).is_some(),
        Command::Action(Action::Unbook(number)) => {
            here.bookings.iter().any(|booking| booking.number == *number)
        }
        Command::Action(Action::Acknowledge(id)) => {
            state.alarms.iter().any(|alarm| alarm.id == *id && alarm.concerns(&site.id))
        }
        Command::Action(Action::Unit { unit, at: None }) => here.unit(unit).is_some(),
        Command::Stopped { .. } | Command::Blocked { .. } => author.holds_permit_at(site),
        Command::Add(..) => here.incomplete.contains_key(name),
        _ => false,
    }
}

fn is_understood(command: &Command) -> bool {
    !matches!(command, Command::Unclear { .. })
}

fn those<'a>(sites: &[&'a Site], is_wanted: impl Fn(&Site) -> bool) -> Vec<&'a Site> {
    sites.iter().copied().filter(|site| is_wanted(site)).collect()
}
