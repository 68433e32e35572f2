//! `PAPER`: a permit given on paper or by voice takes the same lock as any other.

use super::outline::Outline;
use super::{code, offer, outline, request, securing};
use crate::rules::checks::obstacle;
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::texts::{describe, prompt, unit_texts};
use crate::rules::units::record;
use crate::rules::{Arg, Change, Permit, Phase, Phrase, Purpose, RequestDraft, Sender, say};
use crate::site::{Kind, PersonId};

/// The unit may be out already, so a site that is closed, suspended or under the red card takes
/// the record too.
fn paper_permit<'a>(
    decision: &Decision<'a>,
    holder: &PersonId,
    draft: &RequestDraft,
) -> Ruling<(Permit, &'a Kind)> {
    let person =
        decision.railway.people.named(holder).ok_or_else(|| refusal(say::rules_changed()))?;
    let (mut permit, kind) = match outline::of_request(decision, person, draft)? {
        Outline::Ready(permit, kind) => (permit, kind),
        Outline::Lacks(question) if decision.site.section(&draft.to).is_some() => {
            return Err(refusal(say::paper_asks(question)));
        }
        Outline::Lacks(_) => return Err(refusal(say::paper_needs(say::from_place()))),
    };
    require(draft.from.is_some() || !doubts_slots_origin(decision, &permit), || {
        say::paper_needs(say::from_place())
    })?;
    // What it holds may follow from them.
    let missing = request::missing_details(decision, &permit, kind);
    require(missing.is_empty(), || say::paper_needs(Arg::run(missing)))?;
    permit.ties.paper = true;
    // It waits for nobody, so a unit that it joins must stand already, as for an offer.
    permit.phase = Phase::Offered;
    // Else one controller could end a crew's permit by recording another over it.
    permit
        .ties
        .replaces
        .take_if(|old| decision.here().permit(*old).is_none_or(|old| !old.ties.paper));
    obstacle::check_paper(decision, &permit).map_err(|why| refusal(say::not_recorded(why)))?;
    record::require_room_on_record(decision, &permit.request.unit)?;
    match outline::which_unit(decision, &permit) {
        Some(question) => Err(refusal(say::paper_asks(question))),
        None => Ok((permit, kind)),
    }
}

/// A paper permit is recorded out of turn and with no step, so nothing else checks that its unit
/// has got to where the slot begins.
fn doubts_slots_origin(decision: &Decision, permit: &Permit) -> bool {
    let Some(slot) = permit.ties.slot.filter(|_| permit.ties.replaces.is_none()) else {
        return false;
    };
    let next = decision.here().red_card().and_then(|day| day.next());
    permit.ties.contradicts.is_some() || next.is_none_or(|next| next.number != slot)
}

pub fn vet_paper(decision: &Decision, holder: &PersonId, draft: &RequestDraft) -> Ruling<Phrase> {
    let (permit, _) = paper_permit(decision, holder, draft)?;
    let ahead = unit_texts::units_ahead(decision, &permit);
    let others =
        prompt::contradiction(&permit).into_iter().chain(ahead.warnings).chain(ahead.cautions);
    let effect = say::would_record(holder, describe::trip(decision.site, &permit.request));
    Ok(say::verbatim(Arg::run([effect].into_iter().chain(others))))
}

pub fn record_paper(
    decision: &mut Decision,
    sender: Sender,
    holder: &PersonId,
    draft: &RequestDraft,
) -> Ruling {
    let (permit, kind) = paper_permit(decision, holder, draft)?;
    let (number, terms) =
        (permit.number, offer::terms_of(decision, &permit, kind).map_err(refusal)?);
    request::list(decision, permit.clone());
    decision.emit(Change::Offered { permit: number, terms });
    let wagons = securing::joined_group(decision, &permit);
    offer::hold(decision, &permit, kind);
    code::issue(decision, &permit.holder, Purpose::Holding { permit: number });
    securing::expect_wagons(decision, &permit, wagons);
    // Whoever gives the paper must say all that the permit's text would.
    let held = decision.permit(number)?;
    let ahead = unit_texts::units_ahead(decision, &held);
    let warnings = Arg::run([
        prompt::warnings_for(decision, &held, &ahead),
        Arg::run(ahead.cautions.iter().chain(&ahead.notices).cloned()),
        prompt::contradiction(&held).into(),
    ]);
    decision.tell(
        &sender.person.name,
        say::recorded(describe::present_state(decision, number), warnings, number),
    );
    // Its holder may get no texts, and must hear of this from whoever gives the new paper.
    if let Some(old) = permit.ties.replaces {
        decision.tell(&sender.person.name, describe::present_state(decision, old));
    }
    Ok(())
}
