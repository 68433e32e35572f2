//! From a text to a command at a site. Whatever is doubtful becomes [`Command::Unclear`].

mod actions;
mod atom;
mod choice;
mod crew;
mod fault;
mod news;
mod reaction;
mod reader;
mod securing;
mod signature;
mod tone;

use jiff::Timestamp;
use unicode_normalization::UnicodeNormalization;

pub(super) use atom::atoms;
use news::{alarming_report, is_a_warning};
pub use reaction::beside_quotation;
use reader::Reader;
use tone::Tone;

use super::{MAX_TEXT_CHARS, conceal, plain};
use crate::rules::{Arg, Command, Phrase, State, Unread, say};
use crate::site::{Person, Railway, Site};

#[derive(Debug)]
pub enum Understood<'a> {
    /// One for each site that the text concerns.
    Commands(Vec<(&'a Site, Command)>),
    /// It cannot be put to any site, and this says why.
    Not(Phrase),
}

impl Understood<'_> {
    /// Whether nothing in it could be read.
    fn is_noise(&self) -> bool {
        self.commands()
            .all(|command| matches!(command, Command::Unclear { .. } | Command::Unreadable { .. }))
    }

    /// Whether it is a person's own words, in which the gateway cannot tell good news from bad.
    pub fn is_free_text(&self) -> bool {
        self.is_noise() || self.commands().any(|command| matches!(command, Command::Report { .. }))
    }

    /// An auto-reply must not be answered for ever, even one with a distress word in it.
    pub fn could_be_auto_reply(&self) -> bool {
        self.is_noise() || self.commands().all(|command| matches!(command, Command::Distress(_)))
    }

    pub fn is_bad_news(&self) -> bool {
        self.commands().any(Command::is_bad_news)
    }

    /// No limit on rate holds back such a text.
    pub fn is_danger(&self) -> bool {
        self.commands().any(|command| matches!(command, Command::Danger(_)))
    }

    pub fn is_status(&self) -> bool {
        self.commands().any(|command| *command == Command::Status)
    }

    fn commands(&self) -> impl Iterator<Item = &Command> {
        let commands = match self {
            Self::Commands(commands) => commands.as_slice(),
            Self::Not(_) => &[],
        };
        commands.iter().map(|(_, command)| command).filter(|it| !matches!(it, Command::Copy(_)))
    }
}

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
    read(railway, state, person, &prepare(text), now)
}

/// For a text that must not be acted on as it stands, such as half of one. A danger in it is
/// raised all the same, and a crew's other words are shown to the controller. `why` is the reply.
pub fn understand_in_part<'a>(
    railway: &'a Railway,
    state: &State,
    person: &'a Person,
    text: &str,
    now: Timestamp,
    why: Phrase,
) -> Understood<'a> {
    let text = prepare(&tone::near_trouble(railway, text, MAX_TEXT_CHARS));
    let mut commands = match read(railway, state, person, &text, now) {
        Understood::Commands(commands) => commands,
        Understood::Not(_) => Vec::new(),
    };
    let is_bad_news = commands.iter().any(|(_, command)| command.is_bad_news());
    commands.retain(|(_, command)| matches!(command, Command::Danger(_) | Command::Distress(_)));
    if commands.is_empty() {
        let words = conceal::passed_on(if text.is_empty() { "?" } else { &text }, state);
        let text = Unread { words: Some(words), is_alarming: is_bad_news, ..Unread::default() };
        let sites = choice::sites_to_tell(railway, state, person, now, is_bad_news).into_iter();
        commands.extend(
            sites.map(|site| (site, Command::Unreadable { why: why.clone(), text: text.clone() })),
        );
    }
    Understood::Commands(commands)
}

fn read<'a>(
    railway: &'a Railway,
    state: &State,
    person: &'a Person,
    own_words: &str,
    now: Timestamp,
) -> Understood<'a> {
    let sites = choice::sites_heard_at(railway, state, person, now);
    if let [site] = sites[..]
        && person.works_at(&site.id)
    {
        let reader = Reader::new(own_words, site, &railway.people, state, person, now);
        let command = reader.command(&Unread::default());
        if news::has_no_own_words(&command) {
            return Understood::Commands(vec![(site, command)]);
        }
    }
    let tone = tone::tone(railway, own_words);
    let unread = Unread {
        words: (!own_words.is_empty()).then(|| {
            conceal::passed_on(
                &tone::near_trouble(railway, own_words, conceal::MAX_REMARK_CHARS),
                state,
            )
        }),
        is_alarming: tone >= Tone::Alarming,
        is_between_places: None,
    };

    let (named, text) = site_prefix(railway, own_words);
    let mut readings = Vec::new();
    for site in sites {
        let command = Reader::new(text, site, &railway.people, state, person, now).command(&unread);
        let is_news = command.is_bad_news() || command.own_words().is_some();
        if person.works_at(&site.id) || (is_news && !matches!(command, Command::Action(_))) {
            readings.push((site, command));
        }
    }
    // A site's id may be no more than the first word of bad news, which must reach someone.
    if let Some(named) = named {
        let is_holder_at = |site: &Site| choice::holds_at(state, site, person);
        let is_own = person.works_at(&named.id);
        readings.retain(|(site, command)| match command {
            _ if site.id == named.id => true,
            Command::Unclear { .. } => unread.is_alarming || is_holder_at(site),
            _ => {
                command.is_bad_news()
                    && (!is_own || is_holder_at(site) || choice::mentions(site, text))
            }
        });
        for (site, command) in &mut readings {
            if site.id != named.id || site.location(&named.id).is_some() {
                keep_first_word(command, own_words.strip_suffix(text).unwrap_or_default(), &unread);
            }
        }
    }
    // Whoever tries to stop traffic has a reason, which cannot wait for "Which site?".
    let has_reason = readings
        .iter()
        .any(|(site, command)| is_a_warning(command) && !choice::commands_at(state, site, person));
    let mut meant = match (named, readings.len()) {
        (Some(_), _) | (None, 1) => readings,
        (None, _) => choice::choose(readings, state, person, now),
    };
    if meant.is_empty() {
        let why = say::which_site(Arg::list(railway.sites_of(person).map(|site| site.id.as_str())));
        let text = Unread { is_alarming: unread.is_alarming || has_reason, ..unread.clone() };
        let unreadable = Command::Unreadable { why, text };
        meant.extend(railway.sites_of(person).map(|site| (site, unreadable.clone())));
    }
    let mut commands = Vec::new();
    for (site, command) in meant {
        let each = news::beside(railway, state, (site, command), person, tone, &unread);
        commands.extend(each.into_iter().map(|command| (site, command)));
    }
    if let Some(words) = unread.words {
        let others = choice::also_concerned(railway, state, person, now, &commands, &words, named);
        commands.extend(others.into_iter().map(|site| match tone {
            Tone::Distress => (site, Command::Distress(words.clone())),
            _ => (site, alarming_report(words.clone())),
        }));
        // The choice of sites is a guess, and a wrong one must lose nothing.
        let others = choice::left_out(railway, state, person, now, &commands, &words, named);
        commands.extend(others.into_iter().map(|site| (site, Command::Copy(words.clone()))));
    }
    Understood::Commands(commands)
}

/// What was taken for a site's id may say where the trouble is, as in "Türi blocked".
fn keep_first_word(command: &mut Command, first: &str, whole: &Unread) {
    let Some(words) = whole.words.clone() else { return };
    match command {
        Command::Danger(text) | Command::Report { text, .. } => *text = words,
        Command::Blocked { reason } => *reason = Some(words),
        Command::Stopped { place, .. } if place.is_empty() => first.trim().clone_into(place),
        _ => {}
    }
}

/// At a post that several people share, a text begins with its sender's name. Gives the rest too.
pub fn speaker<'p>(people: &[&'p Person], text: &str) -> Option<(&'p Person, String)> {
    let text = prepare(text);
    let atoms = atoms(&text);
    let (length, person) =
        atom::longest_match(&atoms, people.iter().map(|person| (&*person.name, *person)))?;
    Some((
        person,
        text.get(atoms.get(length).map_or(text.len(), |atom| atom.span.start)..)?.to_owned(),
    ))
}

fn prepare(text: &str) -> String {
    let chars = text.chars().take(MAX_TEXT_CHARS);
    let text: String = if text.is_ascii() { chars.collect() } else { chars.nfc().collect() };
    let text = plain(&text);
    signature::strip(&text).to_owned()
}

fn site_prefix<'a, 't>(railway: &'a Railway, text: &'t str) -> (Option<&'a Site>, &'t str) {
    let atoms = atoms(text);
    let named =
        atom::longest_match(&atoms, railway.sites.iter().map(|site| (site.id.as_str(), site)));
    match named.and_then(|(length, site)| Some((site, text.get(atoms.get(length)?.span.start..)?)))
    {
        Some((site, rest)) => (Some(site), rest),
        None => (None, text),
    }
}
