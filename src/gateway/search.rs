//! Finding entries in the journal.

use super::committed::{CommittedState, Viewer};
use crate::input::key;
use crate::journal::{Line, Reader, Record};

const MOST_FOUND: usize = 200;
/// Keeps one search to a second or so. `lineclear log` reaches further back.
const MOST_SEARCHED: usize = 100_000;

impl CommittedState {
    /// The latest entries that the viewer may read and that hold every word, newest first. A
    /// permit's number matches whole, so that `P1` does not find `P12`.
    pub fn search(&self, journal: &Reader, viewer: Viewer, words: &str) -> Vec<Line> {
        let words: Vec<_> = words.split_whitespace().map(key).collect();
        let oversees_all = self.railway.sites.iter().all(|site| viewer.oversees(&site.id));
        let may_read = |record: &Record| match record {
            _ if oversees_all => true,
            Record::Event(event) => event.site.as_ref().is_some_and(|site| viewer.oversees(site)),
            Record::Received { from: name, .. } | Record::Message { to: name, .. } => self
                .railway
                .people
                .named(name)
                .is_some_and(|person| viewer.may_read_texts_of(person)),
            _ => false,
        };
        let entries = journal.entries_after(0).rev().take(MOST_SEARCHED).flatten();
        let found = entries
            .filter(|entry| may_read(&entry.record) && holds_all(&entry.record.summary(), &words));
        found.take(MOST_FOUND).map(|entry| Line::from(&entry)).collect()
    }
}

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
