//! From a notice to the texts that carry it: in the person's language, by the ways that reach them.

use jiff::SignedDuration;

use super::ledger::Ledger;
use super::outbox::{Outbox, Queued};
use crate::journal::{Delivery, Record};
use crate::language::{Codes, render};
use crate::rules::Notice;
use crate::site::{Medium, Person};

/// Sixteen parts of UCS-2 hold a little more than this.
const MAX_UTF16_UNITS: usize = 1_000;
/// So long after someone has used a cab unit or a radio, they are taken to be still at it.
const STILL_THERE_FOR: SignedDuration = SignedDuration::from_hours(2);

/// Queues a notice. A reply goes back the way that its question came, `via` that link.
pub fn route(ledger: &mut Ledger, outbox: &mut Outbox, notice: &Notice, via: Option<&str>) {
    if let Some(link) = via
        && let Some(medium) = outbox.medium_of(link)
    {
        queue(ledger, outbox, notice, medium, via);
        return;
    }
    let media = match ledger.railway().people.named(&notice.to) {
        Some(person) => ways_to(ledger, outbox, person, notice),
        None => Vec::new(),
    };
    if media.is_empty() {
        show(ledger, notice);
    }
    for medium in media {
        queue(ledger, outbox, notice, medium, via);
    }
}

/// Journals a notice that goes to a terminal, and gives its text.
pub fn show(ledger: &mut Ledger, notice: &Notice) -> String {
    let text = words(ledger, notice, Codes::Hidden);
    ledger.record(Record::Message { to: notice.to.clone(), text, delivery: Delivery::Terminal });
    words(ledger, notice, Codes::Shown)
}

fn words(ledger: &Ledger, notice: &Notice, codes: Codes) -> String {
    render(&notice.phrase, ledger.railway().voice_for(&notice.to, notice.site.as_ref()), codes)
}

/// Chooses the person's first way, their first that works just now, and the one that they used
/// last. What is urgent or unanswered goes every way.
fn ways_to(ledger: &Ledger, outbox: &Outbox, person: &Person, notice: &Notice) -> Vec<Medium> {
    let goes_every_way = notice.urgent || notice.every_way;
    let last_used = lately_used(ledger, outbox, person);
    let mut ways = Vec::new();
    let mut has_working_way = false;
    for medium in Medium::ALL {
        if !outbox.carries(medium) || person.address(medium).is_none() {
            continue;
        }
        // Nothing goes to a post that others share, unless the person has just been at it.
        let is_last_used = last_used == Some(medium);
        if !is_last_used && ledger.railway().people.shares(person, medium) {
            continue;
        }
        let is_first = ways.is_empty();
        let is_first_working = !has_working_way && outbox.works(medium);
        has_working_way |= is_first_working;
        if is_first || is_first_working || is_last_used || goes_every_way {
            ways.push(medium);
        }
    }
    ways
}

fn lately_used(ledger: &Ledger, outbox: &Outbox, person: &Person) -> Option<Medium> {
    let (link, heard_at) = ledger.recent().last_heard.get(&person.name)?;
    if *heard_at + STILL_THERE_FOR <= ledger.now().steady {
        return None;
    }
    outbox.medium_of(link)
}

/// Journals a notice's texts for one medium with their codes hidden, and puts them in the outbox.
fn queue(
    ledger: &mut Ledger,
    outbox: &mut Outbox,
    notice: &Notice,
    medium: Medium,
    via: Option<&str>,
) {
    let &Notice { ref to, urgent, valid_while, .. } = notice;
    let people = &ledger.railway().people;
    // Whoever reads a shared post must see whose permit it speaks of.
    let is_shared = people.named(to).is_some_and(|person| people.shares(person, medium));
    let lead = if is_shared { format!("{to}: ") } else { String::new() };
    let on_the_air =
        if medium == Medium::Packet { Codes::AsPermits(ledger.state()) } else { Codes::Shown };
    let hidden = format!("{lead}{}", words(ledger, notice, Codes::Hidden));
    let shown = format!("{lead}{}", words(ledger, notice, on_the_air));

    let lengths = piece_lengths(&shown);
    for (hidden, text) in pieces(&hidden, &lengths).into_iter().zip(pieces(&shown, &lengths)) {
        // Reminders must not pile up behind a link that is down.
        if valid_while.issued_code.is_some() && outbox.has(to, medium, &text) {
            continue;
        }
        let message = Record::Message { to: to.clone(), text: hidden, delivery: Delivery::Queued };
        let id = ledger.record(message);
        // The batch's time will not do, since during a start it is still that of the last entry.
        let since = ledger.steady_clock();
        let via = via.map(str::to_owned);
        let queued = Queued { id, to: to.clone(), text, urgent, valid_while, medium, via, since };
        ledger.keep_outgoing(&queued);
        if let Some(displaced) = outbox.push(queued) {
            let cause = "too many texts wait for this person".to_owned();
            ledger.settle(displaced, Delivery::Failed, None, Some(cause));
        }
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
