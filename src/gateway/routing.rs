//! From a notice to the texts that carry it: in the person's language, by the ways that reach them.

use jiff::SignedDuration;

use super::core::Core;
use super::outbox::Queued;
use crate::journal::{Delivery, Record};
use crate::language::{Codes, render};
use crate::rules::{Notice, Phrase, Trouble};
use crate::site::{Medium, Person};

/// Sixteen parts of UCS-2 hold a little more than this.
const MAX_UTF16_UNITS: usize = 1_000;
/// So long after someone has used a cab unit or a radio, they are taken to be still at it.
const STILL_THERE_FOR: SignedDuration = SignedDuration::from_hours(2);

impl Core {
    fn words(&self, to: &str, phrase: &Phrase, codes: Codes) -> String {
        let language = self.railway.people.named(to).map(|person| person.language);
        render(phrase, language.unwrap_or_default(), codes)
    }

    /// Journals a notice that goes to a terminal, and gives its text.
    pub fn show(&mut self, notice: &Notice) -> String {
        let text = self.words(&notice.to, &notice.phrase, Codes::Hidden);
        self.record(Record::Message { to: notice.to.clone(), text, delivery: Delivery::Terminal });
        self.words(&notice.to, &notice.phrase, Codes::Shown)
    }

    /// Queues a notice. A reply goes back the way that its question came, `via` that link.
    pub fn post(&mut self, notice: &Notice, via: Option<&str>) {
        let media = match via.and_then(|link| self.outbox.medium_of(link)) {
            Some(medium) => vec![medium],
            None => self
                .railway
                .people
                .named(&notice.to)
                .map(|person| self.ways_to(person, notice))
                .unwrap_or_default(),
        };
        if media.is_empty() {
            self.show(notice);
        }
        media.into_iter().for_each(|medium| self.queue(notice, medium, via));
    }

    /// The person's first way, their first that works just now, and the one that they used last.
    /// What is urgent or unanswered goes every way. Nothing goes to a post that others share unless
    /// they have just been at it.
    fn ways_to(&self, person: &Person, notice: &Notice) -> Vec<Medium> {
        let last = self
            .recent
            .last_heard
            .get(&person.name)
            .filter(|(_, at)| *at + STILL_THERE_FOR > self.now.steady);
        let last = last.and_then(|(link, _)| self.outbox.medium_of(link));
        let usable = Medium::ALL
            .into_iter()
            .filter(|&medium| self.outbox.carries(medium) && person.address(medium).is_some());
        let usable = usable
            .filter(|&medium| Some(medium) == last || !self.railway.people.shares(person, medium));
        let working = usable.clone().find(|&medium| self.outbox.works(medium));
        let wanted = usable.enumerate().filter(|&(rank, medium)| {
            rank == 0
                || notice.urgent
                || notice.every_way
                || [working, last].contains(&Some(medium))
        });
        wanted.map(|(_, medium)| medium).collect()
    }

    fn queue(&mut self, notice: &Notice, medium: Medium, via: Option<&str>) {
        let &Notice { ref to, ref phrase, urgent, valid_while, .. } = notice;
        let people = &self.railway.people;
        // Whoever reads a shared post must see whose permit it speaks of.
        let lead = if people.named(to).is_some_and(|person| people.shares(person, medium)) {
            format!("{to}: ")
        } else {
            String::new()
        };
        let on_the_air =
            if medium == Medium::Packet { Codes::AsPermits(&self.state) } else { Codes::Shown };
        let [hidden, shown] = [Codes::Hidden, on_the_air]
            .map(|codes| format!("{lead}{}", self.words(to, phrase, codes)));
        let lengths = piece_lengths(&shown);
        for (hidden, text) in pieces(&hidden, &lengths).into_iter().zip(pieces(&shown, &lengths)) {
            // Reminders must not pile up behind a link that is down.
            if valid_while.issued_code.is_some() && self.outbox.has(to, medium, &text) {
                continue;
            }
            let id = self.record(Record::Message {
                to: to.clone(),
                text: hidden,
                delivery: Delivery::Queued,
            });
            let via = via.map(str::to_owned);
            let queued = Queued {
                id,
                to: to.clone(),
                text,
                urgent,
                valid_while,
                medium,
                via,
                // Not `now`, which during a start is still the time of the last entry.
                since: self.time.steady(),
            };
            self.journal.put_outgoing(id, &queued);
            if let Some(displaced) = self.outbox.push(queued) {
                self.settle(
                    displaced,
                    Delivery::Failed,
                    None,
                    Some("too many texts wait for this person".into()),
                );
            }
        }
    }

    /// Takes out the texts that are no longer true, or have waited too long.
    pub fn weed_outbox(&mut self) {
        for text in self.outbox.take_untrue(&self.state) {
            self.settle(text.id, Delivery::Dropped, None, None);
        }
        for text in self.outbox.take_hopeless(&self.railway.people, self.now.steady) {
            let cause = "no link could reach this person".to_owned();
            self.settle(text.id, Delivery::Failed, None, Some(cause.clone()));
            self.trouble(Trouble::Unreachable { person: text.to, cause });
        }
    }

    /// Records what became of a text, which is then no longer to be sent.
    pub fn settle(
        &mut self,
        message: u64,
        delivery: Delivery,
        link: Option<&str>,
        detail: Option<String>,
    ) {
        self.journal.remove_outgoing(message);
        self.record(Record::Delivery { message, delivery, link: link.map(str::to_owned), detail });
    }
}

/// A text too long for one message goes as several. Gives the number of words in each.
fn piece_lengths(text: &str) -> Vec<usize> {
    let mut lengths = Vec::new();
    let words: Vec<_> = text.split(' ').collect();
    let mut rest = words.as_slice();
    while !rest.is_empty() {
        let (piece, after) = rest.split_at(words_in_first_piece(rest));
        lengths.push(piece.len());
        rest = after;
    }
    lengths
}

/// A piece ends with a sentence if it can, so that an answer to copy is never parted from its code.
fn words_in_first_piece(words: &[&str]) -> usize {
    let (mut length, mut sentences) = (0, None);
    for (count, word) in words.iter().enumerate() {
        length += word.encode_utf16().count() + 1;
        if length > MAX_UTF16_UNITS {
            return sentences.unwrap_or(count.max(1));
        }
        if word.ends_with('.') {
            sentences = Some(count + 1);
        }
    }
    words.len()
}

fn pieces(text: &str, lengths: &[usize]) -> Vec<String> {
    if let [_] = lengths {
        return vec![text.to_owned()];
    }
    let mut words = text.split(' ');
    let mut piece = |&length| words.by_ref().take(length).collect::<Vec<_>>().join(" ");
    lengths.iter().map(&mut piece).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_is_never_parted_inside_its_answer() {
        for filler in 185..205 {
            let text = format!("{}end. Reply: CONFIRM 1234", "word ".repeat(filler));
            let sent = pieces(&text, &piece_lengths(&text));
            assert_eq!(sent.join(" "), text);
            assert!(sent.iter().all(|piece| piece.len() <= MAX_UTF16_UNITS));
            assert!(sent.last().unwrap().ends_with("Reply: CONFIRM 1234"), "{filler}");
        }
    }
}
