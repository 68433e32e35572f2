//! Dates and times of day in a command. Either may take several words.

use jiff::civil::Time;

use super::reader::Reader;
use crate::input::same_key;
use crate::site::{ReadDate, calendar};
use crate::vocabulary::Keyword;

/// These may part the two times of a span, as in `0900-1200`.
const DASHES: [char; 2] = ['-', '–'];

pub fn date(reader: &mut Reader) -> Option<ReadDate> {
    let date = match reader.keyword() {
        Some(Keyword::Today) => reader.today(),
        Some(Keyword::Tomorrow) => reader.today().tomorrow().ok()?,
        Some(_) => return None,
        None => return written_date(reader),
    };
    Some(ReadDate { date, is_ambiguous: false })
}

/// A date is one word, or three as in `24 Dec 2026`.
fn written_date(reader: &mut Reader) -> Option<ReadDate> {
    let first = reader.word(&[])?;
    if let Ok(date) = reader.site.read_date(first) {
        return Some(date);
    }
    let words = [first, reader.word(&[])?, reader.word(&[])?];
    reader.site.read_date(&words.join(" ")).ok()
}

pub fn time(reader: &mut Reader) -> Option<Time> {
    calendar::time(&words_of_time(reader, &[])?)
}

/// Reads a start and an end.
pub fn span(reader: &mut Reader) -> Option<(Time, Time)> {
    let first = words_of_time(reader, &DASHES)?;
    let last = words_of_time(reader, &DASHES)?;
    let (start, end) = (calendar::time(&first)?, calendar::time(&last)?);

    // The `pm` of `3:00-5:00pm` may be meant for both.
    let is_twelve_hour = last.contains(char::is_alphabetic) && !first.starts_with('0');
    let as_afternoon = calendar::time(&format!("{first}pm"));
    if is_twelve_hour && as_afternoon.is_some_and(|later| start < later && later < end) {
        return None;
    }
    Some((start, end))
}

/// Takes a word, with the `am` or `pm` that may follow it.
fn words_of_time(reader: &mut Reader, also_ends: &[char]) -> Option<String> {
    let clock = reader.word(also_ends)?;
    let half_of_day = reader.attempt(|reader| {
        let word = reader.word(also_ends)?;
        let is_half = same_key(word, "am") || same_key(word, "pm");
        if is_half { Some(word) } else { None }
    });
    Some(format!("{clock}{}", half_of_day.unwrap_or_default()))
}
