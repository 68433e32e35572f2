//! What the author's other sites are told. The choice of sites is a guess, and a wrong one must
//! lose nothing.

use super::author::Author;
use super::news::alarming_report;
use super::tone::Tone;
use super::understood::Readings;
use super::whole_text::WholeText;
use crate::rules::{Command, Reference};
use crate::site::Site;

/// Gives what goes to the sites that have none of `commands`. A site that bad news may concern
/// hears it as bad news, whatever command it was taken for. The others get a copy of any news.
pub fn to_tell<'a>(
    author: &Author<'a, '_>,
    commands: &Readings,
    named: Option<&Site>,
    whole: &WholeText,
) -> Readings<'a> {
    let Some(words) = &whole.words else { return Vec::new() };
    let any = |test: fn(&Command) -> bool| commands.iter().any(|(_, command)| test(command));
    let (is_bad_news, is_worth_a_copy) = (any(Command::is_bad_news), any(is_worth_a_copy));
    if !is_bad_news && !is_worth_a_copy {
        return Vec::new();
    }
    let may_be_anywhere = named.is_none()
        && !any(shows_its_site)
        && !author.sites.iter().any(|site| author.holds_permit_at(site));
    let is_clearly_addressed = named.is_some_and(|site| author.works_at(site))
        && !any(|command| matches!(command, Command::Unclear { .. }));

    let (mut warnings, mut copies) = (Vec::new(), Vec::new());
    for &site in &author.sites {
        if commands.iter().any(|(told, _)| told.id == site.id) {
            continue;
        }
        if is_bad_news && (may_be_anywhere || author.may_speak_of(site, words)) {
            warnings.push((site, as_bad_news(words, whole.tone)));
        } else if !is_clearly_addressed || author.may_speak_of(site, words) {
            copies.push((site, Command::Copy(words.clone())));
        }
    }
    // One unclear word is worth a copy only once it has gone to another site as bad news.
    if is_worth_a_copy || !warnings.is_empty() {
        warnings.append(&mut copies);
    }
    warnings
}

fn as_bad_news(words: &str, tone: Tone) -> Command {
    match tone {
        Tone::Distress => Command::Distress(words.to_owned()),
        Tone::Alarming | Tone::Plain => alarming_report(words.to_owned()),
    }
}

/// Tells whether a code or a crossing's name leaves no doubt of the site.
fn shows_its_site(command: &Command) -> bool {
    matches!(command, Command::Failed(_)) || matches!(command.reference(), Some(Reference::Code(_)))
}

fn is_worth_a_copy(command: &Command) -> bool {
    match command {
        Command::Action(_) => false,
        Command::Unclear { text, .. } => {
            text.words.as_ref().is_some_and(|words| words.contains(' '))
        }
        _ => command.is_bad_news() || command.own_words().is_some(),
    }
}
