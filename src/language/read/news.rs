//! Bad news in a text that has been read as some other command.

use super::author::Author;
use super::fault;
use super::tone::{SOS, Tone, tone};
use super::whole_text::WholeText;
use crate::input::key;
use crate::rules::{Action, CUT, Command, RequestDraft, Return, Unread};
use crate::site::{Railway, Site, UnitId};

/// Gives the command, and beside it or in its place whatever bad news its words hold that it would
/// not pass on itself.
pub fn with_news_in_it(
    author: &Author,
    site: &Site,
    command: Command,
    whole: &WholeText,
) -> Vec<Command> {
    let Some(words) = whole.words.clone() else { return vec![command] };
    if matches!(command, Command::Danger(_)) {
        return vec![command];
    }
    if command.is_question() && words.contains(SOS) {
        return vec![Command::Distress(words)];
    }
    match tone_of_unit(author, site, &command) {
        Tone::Distress => return vec![Command::Distress(words)],
        Tone::Alarming => return vec![command, alarming_report(words)],
        Tone::Plain => {}
    }

    // A controller's command is refused to anyone else, but whoever tries one has a reason.
    let tries_to_stop = !author.person.controls(&site.id) && is_a_warning(&command);
    let tone = tone_of_own_words(author.railway, &command, whole);
    if tone == Tone::Distress {
        if let Some(distress) = distress_in_place_of(&command, &words) {
            return vec![distress];
        }
        if tries_to_stop || may_carry_distress(&command) {
            return vec![command, Command::Distress(words)];
        }
    }
    if tries_to_stop || says_more(site, &command, tone, &words) {
        return vec![without_its_text(command), alarming_report(words)];
    }
    vec![command]
}

/// Tells whether every word was a keyword, a name or a figure, so that there is no news to look for.
pub fn has_no_own_words(command: &Command) -> bool {
    let has_digit = |unit: &UnitId| unit.contains(|c: char| c.is_ascii_digit());
    match command {
        Command::ReadBack { .. } | Command::Back { line: Return::Clear { .. }, .. } => true,
        Command::Ask(draft, _) => draft.details.is_empty() && units_named(draft).all(has_digit),
        _ => false,
    }
}

/// Tells whether a site hears this even from someone who no longer works there.
pub fn is_news_from_line(command: &Command) -> bool {
    !matches!(command, Command::Action(_))
        && (command.is_bad_news() || command.own_words().is_some())
}

/// Tells whether it is a controller's command that tells of something on the line.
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

fn units_named(draft: &RequestDraft) -> impl Iterator<Item = &UnitId> {
    [&draft.unit].into_iter().chain(&draft.was)
}

/// "TAKE ambulance to Mill" asks for no permit, unless a unit of that name is on record.
fn tone_of_unit(author: &Author, site: &Site, command: &Command) -> Tone {
    let Command::Ask(draft, _) = command else { return Tone::Plain };
    let mut worst = Tone::Plain;
    for name in units_named(draft) {
        let is_a_word = name.chars().all(char::is_alphabetic);
        // A unit may have had its name before a language made a keyword of it.
        let is_foreign = site.vocabulary.is_foreign_keyword(&key(name), author.person.language);
        if is_a_word && !is_foreign && author.state.site(&site.id).unit(name).is_none() {
            worst = worst.max(tone(author.railway, name));
        }
    }
    worst
}

/// A request's names have been read as such, but its details are anyone's own words.
fn tone_of_own_words(railway: &Railway, command: &Command, whole: &WholeText) -> Tone {
    match command {
        Command::Ask(RequestDraft { details, .. }, _) | Command::Confirm { details, .. } => {
            details.values().map(|value| tone(railway, value)).max().unwrap_or(Tone::Plain)
        }
        _ => whole.tone,
    }
}

/// Gives the distress call that a command with a distress word really is, if it is nothing else.
fn distress_in_place_of(command: &Command, words: &str) -> Option<Command> {
    let words = match command {
        Command::Unclear { .. } | Command::Unreadable { .. } | Command::Add(..) => words,
        // A report that was cut short may have lost the very word.
        Command::Report { tells_of_fault: false, text, .. } if text.ends_with(CUT) => words,
        Command::Report { tells_of_fault: false, text, .. } => text,
        _ => return None,
    };
    Some(Command::Distress(words.to_owned()))
}

/// Tells whether a distress word in this command raises a danger beside it.
fn may_carry_distress(command: &Command) -> bool {
    command.is_bad_news()
        || matches!(command, Command::Refuse { .. } | Command::Ask(..) | Command::Confirm { .. })
}

/// Tells whether the words say something that a controller must see, and that the command does not.
fn says_more(site: &Site, command: &Command, tone: Tone, words: &str) -> bool {
    match command {
        Command::Ask(..) | Command::Add(..) | Command::Confirm { .. } => tone == Tone::Alarming,
        // It may be the train that has failed, on the crossing or at a place of that name.
        Command::Failed(crossings) => {
            !fault::has_only_names(crossings, words)
                || crossings.iter().any(|name| site.location(name).is_some())
        }
        // An emoji may be all that there was time for.
        _ if command.is_question() => {
            words.contains(|c: char| c == '!' || !(c.is_ascii() || c.is_alphanumeric()))
        }
        Command::Action(Action::Secure(_) | Action::RemoveShoes { .. }) => tone != Tone::Plain,
        _ => false,
    }
}

/// A report beside a request carries its words, so they need not be listed too.
fn without_its_text(command: Command) -> Command {
    match command {
        Command::Ask(draft, _) => Command::Ask(draft, Unread::default()),
        Command::Add(more, _) => Command::Add(more, Unread::default()),
        other => other,
    }
}
