//! `TAKE`, `WORK` and `CROSS`: a request is listed, or refused, or its sender is asked for more.

use super::outline::{self, Outline};
use super::timers::OFFER_LASTS;
use super::{advance, code, ending, own_words, stopped, unread, validity, waiting};
use crate::rules::checks::{details, obstacle};
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::units::{record, sighting};
use crate::rules::{
    Addition, Arg, Change, Permit, Phrase, RequestDraft, Sender, Trust, Unread, say,
};
use crate::site::Person;

const MAX_PERMITS: usize = 64;

pub fn ask(decision: &mut Decision, sender: Sender, draft: RequestDraft, text: Unread) -> Ruling {
    let own_words = own_words::in_request(decision, &draft);
    let ruling = consider(decision, sender, draft);
    if ruling.is_err() {
        own_words::list_from_refused(decision, sender, &own_words, text);
    }
    ruling
}

/// A request that passes is only listed here. [`advance`] then takes it on to its offer.
fn consider(decision: &mut Decision, sender: Sender, draft: RequestDraft) -> Ruling {
    let person = sender.person;
    let outline = outline::of_request(decision, person, &draft)?;
    if let Outline::Ready(permit, kind) = &outline
        && draft.from.is_some()
    {
        sighting::note_stated_origin(decision, permit, kind);
    }
    if let Some(pending) = decision.permits(|own| own.holder == person.name && !own.is_out()).pop()
    {
        require(outline.repeats(&pending), || say::already_asked(pending.number))?;
        return remind(decision, &pending);
    }
    code::require_not_locked_out(decision, sender)?;
    let (mut permit, kind) = match outline {
        Outline::Ready(permit, kind) => (permit, kind),
        Outline::Lacks(question) => return Err(keep_draft(decision, person, draft, question)),
    };
    permit.ties.overheard = sender.trust == Trust::Overheard;
    record::require_record_not_full(decision, &permit.request.unit)?;
    require_list_not_full(decision)?;
    if let Err(why) = obstacle::check_all_but_room(decision, &permit) {
        waiting::note_refusal(decision, &permit);
        return Err(refusal(why));
    }
    if let Err(why) = obstacle::check_room(decision, &permit) {
        waiting::note_refusal(decision, &permit);
        // `JOIN` may be the answer to a want of room, and can then be sent alone.
        return Err(keep_draft(decision, person, draft, say::refused(why)));
    }
    let missing = details::missing_from(decision, &permit, kind);
    if !missing.is_empty() {
        return Err(keep_draft(decision, person, draft, say::needs_details(Arg::run(missing))));
    }
    if let Some(question) = outline::which_unit(decision, &permit) {
        return Err(keep_draft(decision, person, draft, say::refused(question)));
    }
    list(decision, permit);
    validity::warn_asker(decision, &person.name);
    Ok(())
}

pub fn require_free(decision: &Decision, permit: &Permit) -> Ruling {
    require_list_not_full(decision)?;
    obstacle::check(decision, permit).map_err(refusal)
}

fn require_list_not_full(decision: &Decision) -> Ruling {
    require(decision.here().permits.len() < MAX_PERMITS, say::too_many_permits)
}

pub fn list(decision: &mut Decision, permit: Permit) {
    let Permit { number, kind, holder, request, sections, ties, .. } = permit;
    decision.emit(Change::Requested { permit: number, kind, holder, request, sections, ties });
}

/// Refuses for now, and keeps the draft so that the missing words can be sent alone.
fn keep_draft(
    decision: &mut Decision,
    person: &Person,
    draft: RequestDraft,
    question: Phrase,
) -> Refusal {
    decision.emit(Change::DetailsAsked { person: person.name.clone(), draft });
    Refusal(question)
}

/// Answers a repeated request from its present state.
fn remind(decision: &mut Decision, permit: &Permit) -> Ruling {
    match code::holders_code(decision, permit.number) {
        Some(issued_code) => code::repeat_prompt(decision, &issued_code)?,
        None => advance::tell_waiting(decision, &permit.holder, permit.number),
    }
    Ok(())
}

/// Words that come alone complete the request or the stop report that lacked them.
pub fn add(decision: &mut Decision, sender: Sender, more: Addition, text: Unread) -> Ruling {
    if let Some((place, details)) = stopped::completed_stop(decision, sender, &more.details) {
        stopped::note_stop(decision, sender, place, details);
        return Ok(());
    }
    if let Some(draft) = end_for_wrong_origin(decision, sender, &more) {
        return ask(decision, sender, draft.with(more), text);
    }
    if let Some((since, draft)) = decision.here().incomplete.get(&sender.person.name)
        && *since + OFFER_LASTS > decision.now.steady
    {
        return ask(decision, sender, draft.clone().with(more), text);
    }
    for own in &decision.here().permits {
        let is_pending = own.holder == sender.person.name && !own.is_out();
        let origin = Addition { from: Some(own.request.from.clone()), ..Addition::default() };
        if is_pending && more == origin {
            return Err(Refusal(describe::present_state(decision, own.number)));
        }
    }
    Err(unread::not_understood(decision, sender, None, text))
}

/// A crew may read a wrong origin in its offer, and say so. This ends the offer, and gives the
/// request to be made anew.
fn end_for_wrong_origin(
    decision: &mut Decision,
    sender: Sender,
    more: &Addition,
) -> Option<RequestDraft> {
    let (name, origin) = (&sender.person.name, more.from.as_ref()?);
    let pending =
        decision.permits(|own| own.holder == *name && !own.is_out() && !own.ties.relief).pop()?;
    if *origin == pending.request.from {
        return None;
    }
    ending::refuse(decision, &pending, say::origin_corrected());
    Some(RequestDraft { from: None, ..RequestDraft::of(&pending) })
}
