//! `PAPER`: a permit given on paper or by voice takes the same lock as any other.

use super::outline::{self, Outline};
use super::{code, offer, request, securing, slot_order};
use crate::rules::checks::{details, obstacle};
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::texts::{describe, permit_texts, unit_texts};
use crate::rules::units::record;
use crate::rules::{Arg, Change, Permit, Phase, Phrase, Purpose, RequestDraft, Sender, say};
use crate::site::{Kind, PersonId};

/// The unit may be out already, so a site that is closed, suspended or under the red card takes the
/// record too.
fn paper_permit<'a>(
    decision: &Decision<'a>,
    holder: &PersonId,
    draft: &RequestDraft,
) -> Ruling<(Permit, &'a Kind)> {
    let Some(person) = decision.railway.people.named(holder) else {
        return Err(refusal(say::rules_changed()));
    };
    let (mut permit, kind) = match outline::of_request(decision, person, draft)? {
        Outline::Ready(permit, kind) => (permit, kind),
        Outline::Lacks(question) if decision.site.section(&draft.to).is_some() => {
            return Err(refusal(say::paper_asks(question)));
        }
        Outline::Lacks(_) => return Err(refusal(say::paper_needs(say::from_place()))),
    };
    if draft.from.is_none() && doubts_slots_origin(decision, &permit) {
        return Err(refusal(say::paper_needs(say::from_place())));
    }
    // What the permit holds may follow from its details.
    let missing = details::missing_from(decision, &permit, kind);
    require(missing.is_empty(), || say::paper_needs(Arg::run(missing)))?;

    permit.ties.paper = true;
    // It waits for nobody, so a unit that it joins must stand already, as for an offer.
    permit.phase = Phase::Offered;
    // Paper replaces only paper. Else one controller could end a crew's permit by recording another over it.
    if !decision.permit_to_replace(&permit).is_some_and(|old| old.ties.paper) {
        permit.ties.replaces = None;
    }
    if let Err(why) = obstacle::check_paper(decision, &permit) {
        return Err(refusal(say::not_recorded(why)));
    }
    record::require_record_not_full(decision, &permit.request.unit)?;
    if let Some(question) = outline::which_unit(decision, &permit) {
        return Err(refusal(say::paper_asks(question)));
    }
    Ok((permit, kind))
}

/// A paper permit is recorded out of turn and with no step, so nothing else checks that its unit
/// has got to where the slot begins.
fn doubts_slots_origin(decision: &Decision, permit: &Permit) -> bool {
    if permit.ties.slot.is_none() || permit.ties.replaces.is_some() {
        return false;
    }
    permit.ties.contradicts.is_some() || !slot_order::is_due(decision, permit)
}

pub fn vet_paper(decision: &Decision, holder: &PersonId, draft: &RequestDraft) -> Ruling<Phrase> {
    let (permit, _) = paper_permit(decision, holder, draft)?;
    let ahead = unit_texts::units_ahead(decision, &permit);
    let mut parts = vec![say::would_record(holder, describe::trip(decision.site, &permit.request))];
    parts.extend(permit_texts::contradiction(&permit));
    parts.extend(ahead.warnings);
    parts.extend(ahead.cautions);
    Ok(say::verbatim(Arg::run(parts)))
}

pub fn record_paper(
    decision: &mut Decision,
    sender: Sender,
    holder: &PersonId,
    draft: &RequestDraft,
) -> Ruling {
    let (permit, kind) = paper_permit(decision, holder, draft)?;
    let number = permit.number;
    let terms = offer::terms_of(decision, &permit, kind).map_err(refusal)?;
    request::list(decision, permit.clone());
    decision.emit(Change::Offered { permit: number, terms });
    let wagons = securing::joined_group(decision, &permit);
    offer::put_in_force(decision, &permit, kind);
    code::issue(decision, &permit.holder, Purpose::Holding { permit: number });
    securing::expect_wagons(decision, &permit, wagons);

    let (giver, held) = (&sender.person.name, decision.permit(number)?);
    let state = describe::present_state(decision, number);
    decision.tell(giver, say::recorded(state, words_to_pass_on(decision, &held), number));
    // Its holder may get no texts, and must hear of this from whoever gives the new paper.
    if let Some(old) = permit.ties.replaces {
        decision.tell(giver, describe::present_state(decision, old));
    }
    Ok(())
}

/// Whoever gives the paper must say all that the permit's text would.
fn words_to_pass_on(decision: &Decision, permit: &Permit) -> Arg {
    let ahead = unit_texts::units_ahead(decision, permit);
    Arg::run([
        permit_texts::warnings_for(decision, permit, &ahead),
        Arg::run(ahead.cautions.iter().chain(&ahead.notices).cloned()),
        permit_texts::contradiction(permit).into(),
    ])
}
