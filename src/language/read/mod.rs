//! From a text to a command at a site. Whatever is doubtful becomes [`Command::Unclear`].
//!
//! [`read`] is the whole way: `grammar` reads the text at each of its author's sites, `choice`
//! finds which of them are meant, and `news` adds the bad news that its words hold besides.

mod author;
mod choice;
mod denial;
mod excerpt;
mod fault;
mod grammar;
mod named_site;
mod news;
mod other_sites;
mod reaction;
mod signature;
mod tone;
mod understood;
mod whole_text;

use jiff::Timestamp;
use unicode_normalization::UnicodeNormalization;

pub use reaction::beside_quotation;
pub use understood::Understood;

use super::atom::{atoms, longest_match};
use super::conceal;
use super::text::{MAX_TEXT_CHARS, plain};
use crate::rules::{Arg, Command, Phrase, State, Unread, say};
use crate::site::{Person, Railway, Site};
use author::Author;
use named_site::NamedSite;
use understood::Readings;
use whole_text::WholeText;

pub fn understand<'a>(
    railway: &'a Railway,
    state: &State,
    person: &'a Person,
    text: &str,
    now: Timestamp,
) -> Understood<'a> {
    if text.chars().nth(MAX_TEXT_CHARS).is_some() {
        return understand_in_part(railway, state, person, text, now, say::too_long());
    }
    let author = Author::new(railway, state, person, now);
    Understood::Commands(read(&author, &prepare(railway, text)))
}

/// Reads a text that must not be acted on as it stands, such as half of one. A danger in it is
/// raised all the same, and a crew's other words are shown to the controller. `why` is the reply.
pub fn understand_in_part<'a>(
    railway: &'a Railway,
    state: &State,
    person: &'a Person,
    text: &str,
    now: Timestamp,
    why: Phrase,
) -> Understood<'a> {
    let author = Author::new(railway, state, person, now);
    let text = prepare(railway, &excerpt::near_trouble(railway, text, MAX_TEXT_CHARS));
    let mut commands = read(&author, &text);
    let is_bad_news = commands.iter().any(|(_, command)| command.is_bad_news());
    commands.retain(|(_, command)| matches!(command, Command::Danger(_) | Command::Distress(_)));
    if !commands.is_empty() {
        return Understood::Commands(commands);
    }
    let words = conceal::passed_on(if text.is_empty() { "?" } else { &text }, railway, state);
    let text = Unread { words: Some(words), is_alarming: is_bad_news, ..Unread::default() };
    let unreadable = Command::Unreadable { why, text };
    let sites = choice::sites_to_tell(&author, is_bad_news);
    Understood::Commands(sites.into_iter().map(|site| (site, unreadable.clone())).collect())
}

/// Finds who wrote a text at a post that several people share, where a text begins with its
/// sender's name. The rest of the text comes with the person.
pub fn speaker<'p>(
    railway: &Railway,
    people: &[&'p Person],
    text: &str,
) -> Option<(&'p Person, String)> {
    let text = prepare(railway, text);
    let atoms = atoms(&text);
    let (length, person) =
        longest_match(&atoms, people.iter().map(|person| (&*person.name, *person)))?;
    let rest = match atoms.get(length) {
        Some(next) => text.get(next.span.start..)?,
        None => "",
    };
    Some((person, rest.to_owned()))
}

/// Gives the sender's own words on one line, without what their phone has added.
fn prepare(railway: &Railway, text: &str) -> String {
    let chars = text.chars().take(MAX_TEXT_CHARS);
    let text: String = if text.is_ascii() { chars.collect() } else { chars.nfc().collect() };
    let text = plain(&text);
    signature::strip(railway, &text).to_owned()
}

fn read<'a>(author: &Author<'a, '_>, text: &str) -> Readings<'a> {
    // Most texts are an exact command from someone with one site, and need no more than this.
    let mut at_only_site = None;
    if let Some(site) = author.only_site() {
        let command = grammar::command(author, site, text);
        if news::has_no_own_words(&command) {
            return vec![(site, command)];
        }
        at_only_site = Some((site, command));
    }

    let named = NamedSite::find(author.railway, text);
    let readings = match (&named, at_only_site) {
        (Some(named), _) => read_at_each_site(author, named.rest),
        (None, Some(reading)) => vec![reading],
        (None, None) => read_at_each_site(author, text),
    };
    let whole = WholeText::new(author, text);

    let mut commands = Vec::new();
    for (site, command) in those_meant(author, readings, named.as_ref(), &whole) {
        for command in news::with_news_in_it(author, site, command, &whole) {
            commands.push((site, command));
        }
    }
    let named_site = named.map(|named| named.site);
    commands.extend(other_sites::to_tell(author, &commands, named_site, &whole));
    commands
}

fn read_at_each_site<'a>(author: &Author<'a, '_>, text: &str) -> Readings<'a> {
    author.sites.iter().map(|&site| (site, grammar::command(author, site, text))).collect()
}

/// Keeps the readings at the sites that the author means. If that cannot be told, they are asked.
fn those_meant<'a>(
    author: &Author<'a, '_>,
    mut readings: Readings<'a>,
    named: Option<&NamedSite>,
    whole: &WholeText,
) -> Readings<'a> {
    for (_, command) in &mut readings {
        whole.attach_to(command);
    }
    readings.retain(|(site, command)| author.works_at(site) || news::is_news_from_line(command));
    if let Some(named) = named {
        named.narrow(&mut readings, author, whole);
    }
    // Whoever tries to stop traffic has a reason, which cannot wait for "Which site?".
    let tries_to_stop = readings
        .iter()
        .any(|(site, command)| news::is_a_warning(command) && !author.is_sure_to_command(site));
    if named.is_none() && readings.len() > 1 {
        let meant = choice::sites_meant(author, &readings);
        readings.retain(|(site, _)| meant.iter().any(|chosen| chosen.id == site.id));
    }
    if readings.is_empty() {
        return ask_which_site(author, whole, tries_to_stop);
    }
    readings
}

fn ask_which_site<'a>(
    author: &Author<'a, '_>,
    whole: &WholeText,
    tries_to_stop: bool,
) -> Readings<'a> {
    let own_sites: Vec<&Site> = author.railway.sites_of(author.person).collect();
    let why = say::which_site(Arg::list(own_sites.iter().map(|site| site.id.as_str())));
    let is_alarming = whole.is_alarming() || tries_to_stop;
    let text = Unread { words: whole.words.clone(), is_alarming, ..Unread::default() };
    let unreadable = Command::Unreadable { why, text };
    own_sites.into_iter().map(|site| (site, unreadable.clone())).collect()
}
