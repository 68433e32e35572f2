//! Bad news in a text that has been read as some other command.

use super::fault;
use super::tone::{self, Tone};
use crate::rules::{Action, CUT, Command, RequestDraft, Return, SiteState, State, Unread};
use crate::site::{Person, Railway, Site, UnitId};

/// The command, and beside it whatever bad news its words hold that it would not pass on itself.
pub fn beside(
    railway: &Railway,
    state: &State,
    (site, command): (&Site, Command),
    person: &Person,
    tone: Tone,
    unread: &Unread,
) -> Vec<Command> {
    match (tone_of_unit(railway, state.site(&site.id), &command), &unread.words) {
        (Tone::Distress, Some(words)) => vec![Command::Distress(words.clone())],
        (Tone::Alarming, Some(words)) => vec![command, alarming_report(words.clone())],
        _ => with_news_in_it(railway, command, site, person, tone, unread),
    }
}

/// Whether every word was a keyword, a name or a figure, so that there is no news to look for.
pub fn has_no_own_words(command: &Command) -> bool {
    let is_a_number = |unit: &UnitId| unit.contains(|c: char| c.is_ascii_digit());
    match command {
        Command::ReadBack { .. } | Command::Back { line: Return::Clear { .. }, .. } => true,
        Command::Ask(draft, _) => {
            draft.details.is_empty() && draft.was.iter().chain([&draft.unit]).all(is_a_number)
        }
        _ => false,
    }
}

/// "TAKE ambulance to Mill" asks for no permit, unless a unit of that name is on record.
fn tone_of_unit(railway: &Railway, here: &SiteState, command: &Command) -> Tone {
    let Command::Ask(draft, _) = command else { return Tone::Plain };
    let is_a_word = |name: &&UnitId| name.chars().all(char::is_alphabetic);
    let names = [Some(&draft.unit), draft.was.as_ref()].into_iter().flatten().filter(is_a_word);
    let unknown = names.filter(|name| here.unit(name).is_none());
    unknown.map(|name| tone::tone(railway, name)).max().unwrap_or(Tone::Plain)
}

/// A controller's command that tells of something on the line.
pub fn is_a_warning(command: &Command) -> bool {
    match command {
        Command::Action(Action::Wind(_)) => true,
        Command::Action(action) => action.words_with_reason().is_some(),
        _ => false,
    }
}

pub fn alarming_report(text: String) -> Command {
    Command::Report { text, tells_of_fault: false, is_alarming: true }
}

fn with_news_in_it(
    railway: &Railway,
    command: Command,
    site: &Site,
    person: &Person,
    tone: Tone,
    unread: &Unread,
) -> Vec<Command> {
    let Some(words) = unread.words.clone() else { return vec![command] };
    // A controller's command is refused to anyone else, but whoever tries one has a reason.
    let tries_to_stop = !person.controls(&site.id) && is_a_warning(&command);
    // A request's names have been read as such, but its details are anyone's own words.
    let tone = match &command {
        Command::Ask(RequestDraft { details, .. }, _) | Command::Confirm { details, .. } => {
            let tones = details.values().map(|value| tone::tone(railway, value));
            tones.max().unwrap_or(Tone::Plain)
        }
        _ => tone,
    };
    let says_more = match &command {
        Command::Ask(..) | Command::Add(..) | Command::Confirm { .. } => tone == Tone::Alarming,
        // It may be the train that has failed, on the crossing or at a place of that name.
        Command::Failed(crossings) => {
            !fault::has_only_names(crossings, &words)
                || crossings.iter().any(|name| site.location(name).is_some())
        }
        // An emoji may be all that there was time for.
        Command::Help | Command::Status => {
            words.contains(|c: char| c == '!' || !(c.is_ascii() || c.is_alphanumeric()))
        }
        Command::Action(Action::Secure(_) | Action::RemoveShoes { .. }) => tone != Tone::Plain,
        _ => tries_to_stop,
    };
    let is_distress = tone == Tone::Distress;
    match command {
        Command::Danger(_) => vec![command],
        Command::Unclear { .. } | Command::Unreadable { .. } if is_distress => {
            vec![Command::Distress(words)]
        }
        Command::Help | Command::Status if words.contains(tone::SOS) => {
            vec![Command::Distress(words)]
        }
        Command::Add(..) if is_distress => vec![Command::Distress(words)],
        Command::Report { tells_of_fault: false, text, .. } if is_distress => {
            vec![Command::Distress(if text.ends_with(CUT) { words } else { text })]
        }
        _ if is_distress
            && (command.is_bad_news()
                || tries_to_stop
                || matches!(
                    command,
                    Command::Refuse { .. } | Command::Ask(..) | Command::Confirm { .. }
                )) =>
        {
            vec![command, Command::Distress(words)]
        }
        // The report carries its words, so they need not be listed too.
        Command::Ask(draft, _) if says_more => {
            vec![Command::Ask(draft, Unread::default()), alarming_report(words)]
        }
        Command::Add(more, _) if says_more => {
            vec![Command::Add(more, Unread::default()), alarming_report(words)]
        }
        _ if says_more => vec![command, alarming_report(words)],
        _ => vec![command],
    }
}
