//! A crew that was refused because the way was taken is told, once, when it is free. That text grants
//! and reserves nothing, and the crew must ask again.

use jiff::SignedDuration;

use super::outline::{self, Outline};
use super::slot_order;
use crate::rules::checks::obstacle;
use crate::rules::decision::Decision;
use crate::rules::texts::describe;
use crate::rules::{Change, Permit, Request, RequestDraft, say};
use crate::site::PersonId;

/// After this the crew has made other plans, and the news would only puzzle it.
const WAITS_FOR: SignedDuration = SignedDuration::from_hours(8);

/// Remembers a request that is being refused, if another unit is in its way.
pub fn note_refusal(decision: &mut Decision, permit: &Permit) {
    // Where the whole line is one section, crews take turns as they would with a card.
    if decision.site.sections.len() == 1 || permit.ties.relief {
        return;
    }
    // A slot's crew is told of its turn by the day permit.
    let is_told_otherwise = permit.ties.slot.is_some() && !slot_order::is_due(decision, permit);
    if is_told_otherwise || !obstacle::is_way_taken(decision, permit) {
        return;
    }
    decision.emit(Change::Waits { person: permit.holder.clone(), draft: RequestDraft::of(permit) });
}

pub fn tell_of_free_ways(decision: &mut Decision) {
    let may_free_track = |change: &Change| {
        matches!(
            change,
            Change::Ended { .. }
                | Change::Passed { .. }
                | Change::SetBack { .. }
                | Change::UnitRecorded { .. }
                | Change::UnitStruck { .. }
                | Change::Opened { .. }
                | Change::Sensed { .. }
                | Change::Overridden { .. }
        )
    };
    if decision.here().waiting.is_empty()
        || !decision.events.iter().any(|event| may_free_track(&event.change))
    {
        return;
    }
    for (person, (since, draft)) in decision.here().waiting.clone() {
        if since + WAITS_FOR < decision.now.steady {
            decision.emit(Change::WaitEnded { person });
        } else if let Some(request) = free_way(decision, &person, &draft) {
            let (time, trip) =
                (decision.site.clock(decision.now.at), describe::trip(decision.site, &request));
            decision.tell(&person, say::way_is_free(time, trip));
            decision.emit(Change::WaitEnded { person });
        }
    }
}

/// Gives the request that the draft amounts to, if nothing stands in its way now.
fn free_way(decision: &Decision, name: &PersonId, draft: &RequestDraft) -> Option<Request> {
    let person = decision.railway.people.named(name)?;
    let Ok(Outline::Ready(permit, _)) = outline::of_request(decision, person, draft) else {
        return None;
    };
    obstacle::check(decision, &permit).ok()?;
    Some(permit.request)
}
