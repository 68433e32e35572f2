//! Finding entries in the journal.

use super::caller::Viewer;
use crate::input::key;
use crate::journal::{Line, Reader, Record};
use crate::site::Railway;

const MOST_FOUND: usize = 200;
/// This keeps one search to a second or so. `lineclear log` reaches further back.
const MOST_SEARCHED: usize = 100_000;

/// Finds the latest entries that the viewer may read and that hold every word, newest first.
pub fn find(journal: &Reader, railway: &Railway, viewer: Viewer, words: &str) -> Vec<Line> {
    let words: Vec<_> = words.split_whitespace().map(key).collect();
    let may_read_all = viewer.oversees_all(railway);
    let entries = journal.entries_after(0).rev().take(MOST_SEARCHED).flatten();
    let readable = entries.filter(|entry| may_read_all || may_read(viewer, railway, &entry.record));
    let found = readable.filter(|entry| holds_all(&entry.record.summary(), &words));
    found.take(MOST_FOUND).map(|entry| Line::from(&entry)).collect()
}

/// This is for a viewer who does not oversee every site.
fn may_read(viewer: Viewer, railway: &Railway, record: &Record) -> bool {
    match record {
        Record::Event(event) => event.site.as_ref().is_some_and(|site| viewer.oversees(site)),
        Record::Received { from: name, .. } | Record::Message { to: name, .. } => {
            railway.people.named(name).is_some_and(|person| viewer.may_read_texts_of(person))
        }
        Record::Started { .. }
        | Record::Delivery { .. }
        | Record::Stranger { .. }
        | Record::Unreadable { .. } => false,
    }
}

/// A permit's number matches whole, so that `P1` does not find `P12`.
fn holds_all(text: &str, words: &[String]) -> bool {
    words.iter().all(|word| {
        let is_permit = word.strip_prefix('P').is_some_and(|number| number.parse::<u32>().is_ok());
        if is_permit {
            text.split(|c: char| !c.is_alphanumeric()).any(|own| key(own) == *word)
        } else {
            key(text).contains(word)
        }
    })
}
