//! What a person makes of the gateway's English, with nothing but the words to go by.

use jiff::civil::Time;
use jiff::{SignedDuration, Timestamp};

use crate::rules::PermitNumber;
use crate::site::Site;

fn permit(word: &str) -> Option<PermitNumber> {
    word.trim_end_matches([':', '.']).strip_prefix('P')?.parse().ok().map(PermitNumber)
}

/// The permit whose number stands just before these words, as in `P12 IN FORCE`.
pub fn named_before(text: &str, words: &str) -> Option<PermitNumber> {
    text.match_indices(words).find_map(|(at, _)| permit(text[..at].split_whitespace().next_back()?))
}

pub fn named_after(text: &str, words: &str) -> Option<PermitNumber> {
    permit(text.rsplit_once(words)?.1.split_whitespace().next()?)
}

/// An answer is spelled out in capitals and figures, but for a figure that its reader must supply.
fn spelled(rest: &str) -> String {
    let words = rest.split(' ').map(|word| if word == "number" { "77" } else { word });
    let is_answer = |word: &&str| !word.chars().any(char::is_lowercase) && permit(word).is_none();
    words.take_while(is_answer).collect::<Vec<_>>().join(" ")
}

/// Each answer that a text asks for at once, with the words that lead up to it.
pub fn questions(text: &str) -> Vec<(&str, String)> {
    let parts: Vec<_> = text.split("eply: ").collect();
    parts.windows(2).map(|pair| (pair[0], spelled(pair[1]))).collect()
}

/// How a text says to give a permit back as clear.
pub struct Return {
    pub permit: PermitNumber,
    pub code: String,
    /// Up to any `AT place`.
    pub clear: String,
    /// The words have a gap for the place, and so cannot be copied.
    pub asks_for_place: bool,
}

pub fn returns(text: &str) -> Vec<Return> {
    let each = text.match_indices(": BACK ").filter_map(|(at, _)| {
        let (permit, _) = last_subject(&text[..at]).filter(|(_, word)| *word != "ENDED")?;
        let words = spelled(&text[at + 2..]);
        let code = words.split(' ').nth(1).filter(|_| words.contains("CLEAR"))?.to_owned();
        let clear = words.trim_end_matches(" AT").to_owned();
        Some(Return { permit, code, asks_for_place: clear != words, clear })
    });
    each.collect()
}

/// The permit that a text was last about, and the word that says so. Warnings name others too.
fn last_subject(text: &str) -> Option<(PermitNumber, &str)> {
    const SUBJECTS: [&str; 6] = ["IN", "is", "REVOKED.", "DO", "back", "ENDED"];
    let words: Vec<_> = text.split(' ').collect();
    let mut pairs = words.windows(2).rev().filter(|pair| SUBJECTS.contains(&pair[1]));
    pairs.find_map(|pair| Some((permit(pair[0])?, pair[1])))
}

/// The permits that a text says not to move under.
pub fn orders_to_stop(text: &str) -> impl Iterator<Item = PermitNumber> {
    let orders = ["REVOKED", "DO NOT MOVE", "is surrendered", "ENDED"];
    orders.into_iter().filter_map(|order| named_before(text, order))
}

/// What stands between two pieces of a text.
pub fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(text.split_once(before)?.1.split_once(after)?.0)
}

/// The units that a permit tells its crew to be ready to stop for.
pub fn units_warned_of(text: &str) -> Vec<&str> {
    let words: Vec<_> = text.split(' ').collect();
    let each = words.windows(4).filter_map(|words| match *words {
        ["OCCUPIED", "by", unit, _]
        | [unit, "may", "be", "anywhere"]
        | [unit, "stands", "at", _] => Some(unit),
        [unit, permit, "may", "be"] if permit.starts_with("(P") => Some(unit),
        _ => None,
    });
    each.collect()
}

/// Whether by a true watch it is too late to start on an `IN FORCE 21.12. 09:02, start by 09:17.`
pub fn is_too_late(text: &str, site: &Site, now: Timestamp) -> bool {
    let (since, rest) = text.split_once("IN FORCE ").unwrap().1.split_once(", start by ").unwrap();
    let (day, since) = since.split_once(' ').unwrap();
    let [since, by] = [since, &rest[..5]].map(|time| time.parse::<Time>().unwrap());
    let near = (-6..=6).map(|halves| now + SignedDuration::from_hours(12 * halves));
    let mut on_that_day = near.filter(|&at| site.day_and_clock(at).starts_with(day));
    let Some(date) = on_that_day.next().map(|at| site.date_at(at)) else { return true };
    let date = if by < since { date.tomorrow().unwrap() } else { date };
    site.instant(date, by).is_none_or(|by| now >= by + SignedDuration::from_mins(1))
}
