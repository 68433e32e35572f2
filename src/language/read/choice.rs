//! Which of their sites someone who works at several means. Nobody is asked that about bad news.

use jiff::Timestamp;

use crate::rules::{Action, Command, Reference, State};
use crate::site::{Person, Railway, Site};

type Readings<'a> = Vec<(&'a Site, Command)>;

/// From the text as it reads at each of their sites. Empty where they must be asked.
pub fn choose<'a>(
    readings: Readings<'a>,
    state: &State,
    person: &Person,
    now: Timestamp,
) -> Readings<'a> {
    let those = |which: &dyn Fn(&Site, &Command) -> bool| -> Readings<'a> {
        readings.iter().filter(|(site, command)| which(site, command)).cloned().collect()
    };
    let or_all = |found: Readings<'a>| if found.is_empty() { readings.clone() } else { found };
    let is_crew_at = |site: &Site| state.site(&site.id).has_lately_held(&person.name, now);
    let awaiting = || {
        let found = those(&|site, _| {
            state.site(&site.id).live_codes(&person.name).next().is_some() || is_crew_at(site)
        });
        if found.is_empty() { readings.iter().take(1).cloned().collect() } else { found }
    };
    let understood = those(&|_, command| !matches!(command, Command::Unclear { .. }));
    let Some((_, command)) = understood.first().or(readings.first()) else {
        return Vec::new();
    };
    match command {
        Command::Status | Command::Help | Command::Unclear { usage: Some(_), .. } => {
            readings.clone()
        }
        Command::Unclear { text, .. } if text.is_alarming => readings.clone(),
        Command::Unclear { text, .. } => {
            let words = text.words.as_deref().unwrap_or_default();
            if !readings.iter().any(|(site, _)| holds_at(state, site, person))
                && words.contains(' ')
            {
                return readings.clone();
            }
            let awaiting = awaiting();
            those(&|site, _| {
                mentions(site, words) || awaiting.iter().any(|(own, _)| own.id == site.id)
            })
        }
        // A name in free text is only a hint: it adds a site, and takes none away.
        Command::Danger(text)
        | Command::Report { text, .. }
        | Command::Blocked { reason: Some(text) } => {
            if !readings.iter().any(|(site, _)| holds_at(state, site, person)) {
                return readings.clone();
            }
            those(&|site, _| holds_at(state, site, person) || mentions(site, text))
        }
        _ => {
            let mut owning = those(&|site, _| owns(state, site, person, command));
            if !command.is_bad_news() {
                owning.truncate(1);
            }
            match command.reference() {
                _ if !owning.is_empty() => owning,
                None if understood.len() == 1 => understood,
                _ if command.is_bad_news() => or_all(those(&|site, _| is_crew_at(site))),
                Some(_) => awaiting(),
                None => Vec::new(),
            }
        }
    }
}

/// The sender's other sites that must hear of bad news too, whatever command it was taken for.
pub fn also_concerned<'a>(
    railway: &'a Railway,
    state: &State,
    person: &'a Person,
    now: Timestamp,
    commands: &[(&Site, Command)],
    words: &str,
    named: Option<&Site>,
) -> Vec<&'a Site> {
    if !commands.iter().any(|(_, command)| command.is_bad_news()) {
        return Vec::new();
    }
    let is_placed = |command: &Command| match command {
        Command::Failed(_) => true,
        _ => matches!(command.reference(), Some(Reference::Code(_))),
    };
    let mut sites = sites_heard_at(railway, state, person, now);
    let may_be_anywhere = named.is_none()
        && !commands.iter().any(|(_, command)| is_placed(command))
        && !sites.iter().any(|site| holds_at(state, site, person));
    sites.retain(|site| !commands.iter().any(|(told, _)| told.id == site.id));
    sites.retain(|site| may_be_anywhere || holds_at(state, site, person) || mentions(site, words));
    sites
}

/// The sender's sites that their own words have not been put to.
pub fn left_out<'a>(
    railway: &'a Railway,
    state: &State,
    person: &Person,
    now: Timestamp,
    commands: &[(&Site, Command)],
    words: &str,
    named: Option<&Site>,
) -> Vec<&'a Site> {
    let is_news = |command: &Command| match command {
        Command::Action(_) => false,
        Command::Unclear { text, .. } => text.words.as_ref().is_some_and(|it| it.contains(' ')),
        _ => command.is_bad_news() || command.own_words().is_some(),
    };
    let mut sites = sites_heard_at(railway, state, person, now);
    sites.retain(|site| !commands.iter().any(|(told, _)| told.id == site.id));
    let is_understood = !commands.iter().any(|(_, it)| matches!(it, Command::Unclear { .. }));
    if is_understood && named.is_some_and(|site| person.works_at(&site.id)) {
        sites.retain(|site| holds_at(state, site, person) || mentions(site, words));
    }
    if !commands.iter().any(|(_, command)| is_news(command)) {
        sites.clear();
    }
    sites
}

/// The sites whose controllers may need to see a text that cannot be acted on.
pub fn sites_to_tell<'a>(
    railway: &'a Railway,
    state: &State,
    person: &'a Person,
    now: Timestamp,
    is_bad_news: bool,
) -> Vec<&'a Site> {
    let is_crew_at = |site: &&Site| state.site(&site.id).has_lately_held(&person.name, now);
    let worked: Vec<_> = railway.sites.iter().filter(is_crew_at).collect();
    if !worked.is_empty() {
        return worked;
    }
    railway.sites_of(person).take(if is_bad_news { usize::MAX } else { 1 }).collect()
}

/// Someone who is moved to another site while on the line is still heard where their train is.
pub fn sites_heard_at<'a>(
    railway: &'a Railway,
    state: &State,
    person: &Person,
    now: Timestamp,
) -> Vec<&'a Site> {
    let is_heard = |site: &&Site| {
        person.works_at(&site.id) || state.site(&site.id).has_lately_held(&person.name, now)
    };
    railway.sites.iter().filter(is_heard).collect()
}

/// Whether the person is sure to be the controller in command there.
pub fn commands_at(state: &State, site: &Site, person: &Person) -> bool {
    match &state.site(&site.id).on_duty {
        Some(name) => *name == person.name,
        None => person.controls(&site.id) && !site.one_controller,
    }
}

pub fn holds_at(state: &State, site: &Site, person: &Person) -> bool {
    state
        .site(&site.id)
        .permits
        .iter()
        .any(|permit| permit.holder == person.name && permit.is_out())
}

pub fn mentions(site: &Site, text: &str) -> bool {
    !site.crossings_named(text).is_empty() || !site.locations_named(text).is_empty()
}

/// Whether the code or number that a command quotes belongs to this site.
fn owns(state: &State, site: &Site, person: &Person, command: &Command) -> bool {
    let here = state.site(&site.id);
    match (command.reference(), command) {
        (Some(Reference::Code(code)), _) => here.issued_code(&person.name, code).is_some(),
        (Some(Reference::Permit(number)), _) => {
            here.permit(number).is_some() || here.past(number).is_some()
        }
        (_, Command::Action(Action::Lift(Some(number)))) => here.restriction(*number).is_some(),
        (_, Command::Action(Action::Unbook(number))) => {
            here.bookings.iter().any(|b| b.number == *number)
        }
        (_, Command::Action(Action::Acknowledge(id))) => {
            state.alarms.iter().any(|a| a.id == *id && a.concerns(&site.id))
        }
        (_, Command::Action(Action::Unit { unit, at: None })) => here.unit(unit).is_some(),
        (_, Command::Stopped { .. } | Command::Blocked { .. }) => holds_at(state, site, person),
        (_, Command::Add(..)) => here.incomplete.contains_key(&person.name),
        _ => false,
    }
}
