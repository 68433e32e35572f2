//! `TAKE`, `WORK` and `CANCEL`: asking for a permit.

use std::collections::BTreeMap;

use super::outline::Outline;
use super::timers::OFFER_LASTS;
use super::{action, code, confirmation, ending, outline, report, stopped, unread};
use crate::input::key;
use crate::rules::checks::{conditions, obstacle};
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::units::{record, sighting};
use crate::rules::{
    Action, Addition, Arg, Change, Ending, Permit, PermitNumber, Phrase, Purpose, Reference,
    Request, RequestDraft, Sender, Ties, Trust, Unread, say,
};
use crate::site::{Kind, Name, Person, Shape, Site};

const MAX_PERMITS: usize = 64;

/// Nobody reads a request that is turned away, so one with words of the sender's own is listed.
pub fn ask(decision: &mut Decision, sender: Sender, draft: RequestDraft, text: Unread) -> Ruling {
    let own_words = own_words_in(decision, &draft);
    let ruling = consider(decision, sender, draft);
    // A request that is only asked for more will be read, unless its sender gives up.
    let is_asked =
        decision.events.iter().any(|event| matches!(event.change, Change::DetailsAsked { .. }));
    let is_sentence =
        |words: &String| words.split(' ').count() > 2 || words.starts_with(char::is_lowercase);
    let has_sentence = own_words.iter().any(is_sentence);
    if let Some(written) = text.words
        && ruling.is_err()
        && !own_words.is_empty()
        && (has_sentence || !is_asked)
    {
        // The own words may have come in an earlier text than this.
        let has_some = own_words.iter().any(|own| key(&written).contains(&key(own)));
        let words = if has_some { written } else { own_words.join(", ") };
        report::pass_on_reason(decision, sender, words, false);
    }
    ruling
}

/// A detail in free text, or a word where a unit's number should be.
fn own_words_in(decision: &Decision, draft: &RequestDraft) -> Vec<String> {
    let here = decision.here();
    let is_known = here.unit(&draft.unit).is_some()
        || here.permits.iter().any(|permit| permit.is_for(&draft.unit));
    let is_a_word = !is_known && draft.unit.chars().all(char::is_alphabetic);
    let word = is_a_word.then(|| format!("{} {}", draft.unit, draft.to));
    word.into_iter().chain(free_text_in(decision.site, &draft.details)).collect()
}

/// Each with its keyword, which may have been a word of the sender's own sentence.
fn free_text_in(site: &Site, details: &BTreeMap<String, String>) -> Vec<String> {
    let free = site.details.iter().filter(|detail| detail.shape == Shape::Text);
    let given = free.filter_map(|detail| Some((&detail.keyword, details.get(&*detail.id)?)));
    given.map(|(keyword, words)| format!("{} {words}", keyword.en)).collect()
}

/// For a request that has ended before any controller was asked about it.
pub fn list_details_of(decision: &mut Decision, permit: &Permit) {
    let words = free_text_in(decision.site, &permit.request.details);
    if let Some(person) = decision.railway.people.named(&permit.holder)
        && !words.is_empty()
    {
        report::pass_on_reason(
            decision,
            Sender::new(person, Trust::Claimed),
            words.join(", "),
            false,
        );
    }
}

fn consider(decision: &mut Decision, sender: Sender, draft: RequestDraft) -> Ruling {
    let person = sender.person;
    let outline = outline::of_request(decision, person, &draft)?;
    if let (Outline::Ready(permit, kind), Some(_)) = (&outline, &draft.from) {
        sighting::note_stated_origin(decision, permit, kind);
    }
    if let Some(pending) = decision.permits(|own| own.holder == person.name && !own.is_out()).pop()
    {
        let is_repeat =
            matches!(&outline, Outline::Ready(permit, _) if asks_the_same(permit, &pending));
        require(is_repeat, || say::already_asked(pending.number))?;
        return remind(decision, &pending);
    }
    code::require_not_locked_out(decision, sender)?;
    let (mut permit, kind) = match outline {
        Outline::Ready(permit, kind) => (permit, kind),
        Outline::Lacks(question) => return Err(ask_for_more(decision, person, draft, question)),
    };
    permit.ties.overheard = sender.trust == Trust::Overheard;
    record::require_room_on_record(decision, &permit.request.unit)?;
    if let Err(Refusal(why)) = require_free(decision, &permit) {
        // `JOIN` may be the answer, and can then be sent alone.
        let is_for_room = obstacle::room_obstacle(decision, &permit)
            .is_some_and(|room| why == say::refused(room));
        return Err(if is_for_room {
            ask_for_more(decision, person, draft, why)
        } else {
            Refusal(why)
        });
    }
    if let Some(question) = lacks(decision, &permit, kind) {
        return Err(ask_for_more(decision, person, draft, question));
    }
    list(decision, permit);
    Ok(())
}

fn lacks(decision: &Decision, permit: &Permit, kind: &Kind) -> Option<Phrase> {
    let missing = missing_details(decision, permit, kind);
    if !missing.is_empty() {
        return Some(say::needs_details(Arg::run(missing)));
    }
    outline::which_unit(decision, permit).map(say::refused)
}

fn ask_for_more(
    decision: &mut Decision,
    person: &Person,
    draft: RequestDraft,
    question: Phrase,
) -> Refusal {
    decision.emit(Change::DetailsAsked { person: person.name.clone(), draft });
    Refusal(question)
}

/// Words that come alone complete the request or the stop report that lacked them.
pub fn add(decision: &mut Decision, sender: Sender, more: Addition, text: Unread) -> Ruling {
    if let Some((place, details)) = stopped::completed_stop(decision, sender, &more.details) {
        return stopped::note_stop(decision, sender, place, details);
    }
    if let Some(draft) = take_up_again(decision, sender, &more) {
        return ask(decision, sender, draft.with(more), text);
    }
    let waiting = decision.here().incomplete.get(&sender.person.name);
    match waiting.filter(|(since, _)| *since + OFFER_LASTS > decision.now.steady) {
        Some((_, draft)) => ask(decision, sender, draft.clone().with(more), text),
        None => match already_asked_from(decision, sender, &more) {
            Some(number) => Err(Refusal(describe::present_state(decision, number))),
            None => Err(unread::not_understood(decision, sender, None, text)),
        },
    }
}

/// The sender's request or offer, where these words only repeat its origin.
fn already_asked_from(
    decision: &Decision,
    sender: Sender,
    more: &Addition,
) -> Option<PermitNumber> {
    let own = decision.here().permits.iter().filter(|own| own.holder == sender.person.name);
    let repeats = |own: &&Permit| {
        *more == Addition { from: Some(own.request.from.clone()), ..Addition::default() }
    };
    own.filter(|own| !own.is_out()).find(repeats).map(|own| own.number)
}

/// A crew that reads a wrong origin in its offer, and says so, has the offer ended and is asked for anew.
fn take_up_again(decision: &mut Decision, sender: Sender, more: &Addition) -> Option<RequestDraft> {
    let name = &sender.person.name;
    let pending =
        decision.permits(|own| own.holder == *name && !own.is_out() && !own.ties.relief).pop()?;
    more.from.as_ref().filter(|from| **from != pending.request.from)?;
    ending::end(decision, &pending, Ending::Refused, None, Some(say::origin_corrected()));
    let Request { verb, unit, to, via, details, .. } = pending.request;
    let Ties { was, is_new, joins, .. } = pending.ties;
    Some(RequestDraft { verb, unit, from: None, to, via, details, was, is_new, joins })
}

pub fn missing_details(decision: &Decision, permit: &Permit, kind: &Kind) -> Vec<Arg> {
    let mut needs = kind.needs.clone();
    for also in decision
        .site
        .also_needs
        .iter()
        .filter(|also| conditions::meets(decision, permit, &also.when))
    {
        if !needs.contains(&also.detail) {
            needs.push(also.detail.clone());
        }
    }
    words_for_missing(decision.site, &needs, &permit.request.details)
}

/// The words to send for each needed detail that is not given.
pub fn words_for_missing(
    site: &Site,
    needs: &[Name],
    given: &BTreeMap<String, String>,
) -> Vec<Arg> {
    let missing =
        needs.iter().filter(|id| !given.contains_key(&***id)).filter_map(|id| site.detail(id));
    let words = missing.map(|detail| {
        let value = match detail.shape {
            Shape::Flag => None,
            Shape::Choice => Some(detail.values.join("/").into()),
            Shape::Number => Some(say::a_number().into()),
            Shape::Time => Some(say::a_time().into()),
            Shape::Person => Some(say::a_name().into()),
            Shape::Text => Some(say::some_text().into()),
        };
        Arg::run([Arg::from(detail.keyword.clone())].into_iter().chain(value))
    });
    words.collect()
}

pub fn next_number(decision: &Decision) -> PermitNumber {
    PermitNumber(decision.state.last.permit.saturating_add(1))
}

pub fn list(decision: &mut Decision, permit: Permit) {
    let Permit { number, kind, holder, request, sections, ties, .. } = permit;
    decision.emit(Change::Requested { permit: number, kind, holder, request, sections, ties });
}

/// A kind's relief roles may carry on a trip that they could not have begun.
pub fn check_role(
    site: &Site,
    person: &Person,
    kind: &Kind,
    carries_on: bool,
) -> Result<(), Phrase> {
    let roles = || kind.roles.iter().chain(kind.relief_roles.iter().filter(|_| carries_on));
    let may = person.works_at(&site.id) && roles().any(|role| person.has_role(role));
    may.then_some(())
        .ok_or_else(|| say::needs_role(Arg::list(roles().map(|role| site.title(role)))))
}

pub fn require_free(decision: &Decision, permit: &Permit) -> Ruling {
    require(decision.here().permits.len() < MAX_PERMITS, say::too_many_permits)?;
    obstacle::find(decision, permit).map_or(Ok(()), |why| Err(refusal(why)))
}

/// Answers a repeated request from its present state.
fn remind(decision: &mut Decision, permit: &Permit) -> Ruling {
    match code::holders_code(decision, permit.number) {
        Some(issued_code) => code::repeat_prompt(decision, &issued_code)?,
        None => confirmation::tell_waiting(decision, &permit.holder, permit.number),
    }
    Ok(())
}

pub fn cancel(decision: &mut Decision, sender: Sender, reference: Reference) -> Ruling {
    let code = match reference {
        Reference::Permit(number) => {
            return action::carry_out(decision, sender, Action::Cancel(number));
        }
        Reference::Code(code) => code,
    };
    let issued_code = code::redeem(decision, sender, code, |p| {
        matches!(p, Purpose::Holding { .. } | Purpose::Action { .. })
    })?;
    match issued_code.purpose {
        Purpose::Holding { permit } => withdraw(decision, sender, permit),
        _ => action::abandon(decision, &issued_code),
    }
}

pub fn vet_withdrawal(decision: &Decision, sender: Sender, number: PermitNumber) -> Ruling<Permit> {
    let permit = decision.permit(number)?;
    let is_own = permit.holder == sender.person.name;
    require(is_own || sender.person.controls(&decision.site.id), || say::not_yours(number))?;
    match code::holders_code(decision, number) {
        Some(issued_code) if permit.is_out() && is_own => {
            Err(code::not_as_asked(decision, &issued_code))
        }
        _ => require(!permit.is_out(), || say::revoke_instead(number)).map(|()| permit),
    }
}

pub fn withdraw(decision: &mut Decision, sender: Sender, number: PermitNumber) -> Ruling {
    let permit = vet_withdrawal(decision, sender, number)?;
    ending::end(
        decision,
        &permit,
        Ending::Cancelled,
        Some(sender),
        Some(say::done_by(&sender.person.name)),
    );
    Ok(())
}

fn asks_the_same(one: &Permit, other: &Permit) -> bool {
    one.request == other.request
        && one.sections == other.sections
        && one.ties.was == other.ties.was
        && one.ties.joins == other.ties.joins
}
