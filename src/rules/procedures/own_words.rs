//! A sender's own words within a request. Nobody reads a request that is turned away, and it may
//! hold news, so such words are listed for the controller.

use std::collections::BTreeMap;

use super::report;
use crate::input::key;
use crate::rules::decision::Decision;
use crate::rules::{Change, Permit, RequestDraft, Sender, Trust, Unread};
use crate::site::{Shape, Site};

/// Finds each detail in free text, and a word that stands where a unit's number should.
pub fn in_request(decision: &Decision, draft: &RequestDraft) -> Vec<String> {
    let here = decision.here();
    let is_known = here.unit(&draft.unit).is_some()
        || here.permits.iter().any(|permit| permit.is_for(&draft.unit));
    let mut words = free_text_in(decision.site, &draft.details);
    if !is_known && draft.unit.chars().all(char::is_alphabetic) {
        words.insert(0, format!("{} {}", draft.unit, draft.to));
    }
    words
}

/// Gives each text with its keyword, which may have been a word of the sender's own sentence.
fn free_text_in(site: &Site, details: &BTreeMap<String, String>) -> Vec<String> {
    let mut texts = Vec::new();
    for detail in site.details.iter().filter(|detail| detail.shape == Shape::Text) {
        if let Some(words) = details.get(&*detail.id) {
            texts.push(format!("{} {words}", detail.keyword.en));
        }
    }
    texts
}

pub fn list_from_refused(
    decision: &mut Decision,
    sender: Sender,
    own_words: &[String],
    text: Unread,
) {
    let Some(written) = text.words else { return };
    if own_words.is_empty() {
        return;
    }
    // A request that is only asked for more will be read, unless its sender gives up.
    let is_asked_for_more =
        decision.events.iter().any(|event| matches!(event.change, Change::DetailsAsked { .. }));
    if is_asked_for_more && !own_words.iter().any(|words| is_sentence(words)) {
        return;
    }
    // The own words may have come in an earlier text than this.
    let is_in_this_text = own_words.iter().any(|own| key(&written).contains(&key(own)));
    let words = if is_in_this_text { written } else { own_words.join(", ") };
    report::list_reason(decision, sender, words);
}

fn is_sentence(words: &str) -> bool {
    words.split(' ').count() > 2 || words.starts_with(char::is_lowercase)
}

/// This is for a request that has ended before any controller was asked about it.
pub fn list_from_ended(decision: &mut Decision, permit: &Permit) {
    let words = free_text_in(decision.site, &permit.request.details);
    if let Some(person) = decision.railway.people.named(&permit.holder)
        && !words.is_empty()
    {
        report::list_reason(decision, Sender::new(person, Trust::Claimed), words.join(", "));
    }
}
