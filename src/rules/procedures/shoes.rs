//! Brake shoes are reported placed and removed, and are counted out of their stores and back. While
//! they lie on a track, they are in the way of permits.

use super::{alarm, code, securing, shoe_check, shoe_norm, unread};
use crate::rules::checks::conditions;
use crate::rules::decision::{Check, Decision, Ruling, refusal, require};
use crate::rules::texts::prompt;
use crate::rules::{
    Cause, Change, Permit, Phrase, Purpose, Reference, Sender, Unread, Wagons, say,
};
use crate::site::securing::Store;

/// Takes the report `PLACED`. `count` is all the shoes that now lie under the group.
pub fn shoes_placed(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    count: u32,
) -> Ruling {
    let Reference::Code(code) = reference else {
        return Err(unread::not_understood(decision, sender, None, Unread::default()));
    };
    let is_for_securing = |purpose: &Purpose| matches!(purpose, Purpose::Securing { .. });
    let issued_code = code::redeem(decision, sender, code, is_for_securing)?;
    let Purpose::Securing { track } = &issued_code.purpose else {
        return Err(code::not_as_asked(decision, &issued_code));
    };
    let Some(wagons) = decision.here().wagons_on(track) else {
        return Err(code::not_as_asked(decision, &issued_code));
    };
    let (needed, _) = shoe_norm::present_norm(decision, &wagons.group).map_err(refusal)?;
    require(count >= needed.total(), || {
        say::too_few_shoes(prompt::expected_answer(decision, &issued_code))
    })?;
    let shoes = draw_from_stores(decision, track, count)?;

    let shunter = &issued_code.person;
    decision.emit(Change::ShoesPlaced { track: track.clone(), shoes, by: shunter.clone() });
    decision.tell(shunter, say::secured(track, count, shoes_in_store(decision)));
    if shoe_norm::short_tracks(decision).is_empty() {
        alarm::clear_alarms(decision, |cause| *cause == Cause::Shoes);
    }
    shoe_check::ask_for_shoe_check(decision, track, shunter);
    Ok(())
}

/// Works out how many of a track's shoes come out of each store. Its own stores are used first.
fn draw_from_stores(decision: &Decision, track: &str, count: u32) -> Ruling<Vec<(String, u32)>> {
    let stores = &securing::site_securing(decision.site)?.stores;
    let own_stores = stores.iter().filter(|store| store.serves(track));
    let other_stores = stores.iter().filter(|store| !store.serves(track));
    let mut drawn = Vec::new();
    let mut missing = count;
    for store in own_stores.chain(other_stores) {
        let taken = missing.min(shoes_available(decision, store, track));
        if taken > 0 {
            drawn.push((store.id.to_string(), taken));
            missing -= taken;
        }
    }
    require(missing == 0, || say::not_enough_shoes(count - missing))?;
    Ok(drawn)
}

/// Counts a store's shoes that do not lie on some other track than this one.
fn shoes_available(decision: &Decision, store: &Store, track: &str) -> u32 {
    let elsewhere = decision.here().wagons.iter().filter(|wagons| wagons.group.track != track);
    let in_use: u32 = elsewhere.map(|wagons| wagons.placed_from(&store.id)).sum();
    u32::from(store.shoes).saturating_sub(in_use)
}

fn shoes_in_store(decision: &Decision) -> Option<Phrase> {
    let stores = &decision.site.securing.as_ref()?.stores;
    let all: u32 = stores.iter().map(|store| u32::from(store.shoes)).sum();
    let placed: u32 = decision.here().wagons.iter().map(Wagons::placed).sum();
    Some(say::in_store(all.saturating_sub(placed), all))
}

/// Requires that every shoe on the track is counted. It gives the track's proper name, and what the
/// removal would do.
pub fn vet_removal(
    decision: &Decision,
    sender: Sender,
    track: &str,
    count: u32,
) -> Ruling<(String, Phrase)> {
    securing::require_role(decision.site, sender)?;
    let track = securing::site_securing(decision.site)?.proper_name(track);
    let Some(wagons) = decision.here().wagons_on(track) else {
        return Err(refusal(say::no_wagons(track)));
    };
    require(wagons.placed() == count, || say::shoes_miscounted(wagons.placed(), track))?;
    Ok((track.to_owned(), say::would_remove(track, count)))
}

pub fn remove_shoes(decision: &mut Decision, sender: Sender, track: &str, count: u32) -> Ruling {
    let (track, _) = vet_removal(decision, sender, track, count)?;
    let shunter = &sender.person.name;
    decision.emit(Change::ShoesRemoved { track: track.clone(), count, by: shunter.clone() });
    decision.tell(shunter, say::shoes_removed(track, shoes_in_store(decision)));
    Ok(())
}

/// Refuses a permit whose wagons would have no norm, or on whose track secured wagons stand.
pub fn check_none_in_the_way(decision: &Decision, permit: &Permit) -> Check {
    let Some(securing) = &decision.site.securing else { return Ok(()) };
    if let Some(group) = securing::joined_group(decision, permit) {
        shoe_norm::present_norm(decision, &group)?;
    }
    let can_be_blocked =
        securing.blocks_when.iter().any(|when| conditions::meets(decision, permit, when));
    if !can_be_blocked {
        return Ok(());
    }
    let named_track = permit.request.details.get(securing.details.track());
    for wagons in &decision.here().wagons {
        let is_in_the_way = match named_track {
            Some(track) => securing.lies_on(&wagons.group.track, track),
            // With no track named, shoes on any track may be in the way.
            None => true,
        };
        if is_in_the_way {
            return Err(say::shoes_in_the_way(&wagons.group.track, wagons.placed()));
        }
    }
    Ok(())
}

/// Gives what `STATUS` says of shoes, with the tracks that fall short first.
pub(super) fn shoes_out(decision: &Decision) -> Vec<Phrase> {
    let standing = &decision.here().wagons;
    if standing.is_empty() {
        return Vec::new();
    }
    let mut sentences = shoe_norm::short_tracks(decision);
    for wagons in standing {
        if !shoe_norm::is_short(decision, wagons) {
            sentences.push(say::shoes_on_track(&wagons.group.track, wagons.placed()));
        }
    }
    sentences.extend(shoe_check::unchecked_tracks(decision));
    sentences.extend(shoes_in_store(decision));
    sentences
}
