//! Securing wagons: the norm is told, the shoes are reported placed, and they are counted out of
//! their stores and back.

use super::{alarm, code, sensing, shoe_check, unread};
use crate::rules::checks::conditions;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::prompt;
use crate::rules::{
    Arg, Cause, Change, Code, Permit, PermitNumber, Phrase, Purpose, Reference, Sender, Unread,
    Wagons, say,
};
use crate::safety::shoes::{self, Group, NoNorm, Shoes};
use crate::site::securing::Securing;
use crate::site::{PersonId, Reading, Site, Watch};

/// A group's norm and its words, or why there is none.
pub fn norm_for(
    securing: &Securing,
    group: &Group,
    strong_wind: bool,
) -> Result<(Shoes, Phrase), Phrase> {
    let shoes = shoes::needed(securing, group, strong_wind).map_err(|why| match why {
        NoNorm::Forbidden => say::leaving_forbidden(&group.track),
        NoNorm::UnknownTrack => say::no_norm_for_track(&group.track, Arg::list(securing.tracks())),
        NoNorm::Axles { least, most } => say::axles_beyond_norm(&group.track, least, most),
        NoNorm::Overhang { most } => say::overhang_beyond_norm(&group.track, most),
    })?;
    let ends = Arg::list(shoes.ends.iter().map(|(count, end)| say::item(*count, end.clone())));
    let notes: [Arg; 3] = [
        shoes.between_rows.then(say::stricter_row).into(),
        strong_wind.then(say::for_strong_wind).into(),
        shoes.warning.clone().into(),
    ];
    let words = say::shoes_needed(
        &shoes.track,
        group.axles.saturating_add(group.overhang),
        shoes.total(),
        ends,
        Arg::run(notes),
    );
    Ok((shoes, words))
}

pub fn site_securing<'a>(site: &'a Site) -> Ruling<&'a Securing> {
    site.securing.as_ref().ok_or_else(|| refusal(say::no_norms()))
}

fn securing_by<'a>(site: &'a Site, sender: Sender) -> Ruling<&'a Securing> {
    let securing = site_securing(site)?;
    let may = securing.roles.iter().any(|role| sender.person.has_role(role));
    require(may, || {
        say::needs_role(Arg::list(securing.roles.iter().map(|role| site.title(role))))
    })?;
    Ok(securing)
}

fn is_windy(decision: &Decision, securing: &Securing) -> bool {
    decision.here().wind_ms > securing.strong_wind_ms
        || sensing::sensors_saying(decision, Watch::Wind, Reading::Bad).next().is_some()
}

fn norm(decision: &Decision, group: &Group) -> Result<(Shoes, Phrase), Phrase> {
    let securing = decision.site.securing.as_ref().ok_or_else(say::no_norms)?;
    norm_for(securing, group, is_windy(decision, securing))
}

/// A group whose norm has gone from the site file counts as short.
fn is_short(decision: &Decision, wagons: &Wagons) -> bool {
    !norm(decision, &wagons.group).is_ok_and(|(shoes, _)| wagons.placed() >= shoes.total())
}

/// The permit under which someone leaves wagons.
fn permit_worked_by(decision: &Decision, name: &PersonId) -> Option<PermitNumber> {
    let is_own = |permit: &&Permit| {
        permit.is_out()
            && (permit.holder == name
                || permit.terms.stop_report.as_ref().is_some_and(|(by, _)| by == name))
    };
    decision.here().permits.iter().rfind(is_own).map(|permit| permit.number)
}

/// Only what could let a permit come back `CLEAR` on fewer shoes needs a code.
pub fn vet_securing(decision: &Decision, sender: Sender, group: &Group) -> Ruling<Option<Phrase>> {
    securing_by(decision.site, sender)?;
    code::require_not_locked_out(decision, sender)?;
    let (shoes, words) = norm(decision, group).map_err(refusal)?;
    let Some(there) = decision.here().wagons_on(&shoes.track) else { return Ok(None) };
    let old = &there.group;
    let is_lighter =
        group.axles < old.axles || group.overhang < old.overhang || (group.loaded && !old.loaded);
    let bound = there.permit.filter(|&permit| decision.here().permit(permit).is_some());
    let own = permit_worked_by(decision, &sender.person.name);
    let unbinds = bound.zip(own).is_some_and(|(bound, own)| bound != own);
    let axles = old.axles.saturating_add(old.overhang);
    Ok((is_lighter || unbinds).then(|| say::would_secure(axles, shoes.track, words)))
}

pub fn secure(decision: &mut Decision, sender: Sender, group: Group) -> Ruling {
    let name = &sender.person.name;
    leave(decision, name, group, permit_worked_by(decision, name)).map_err(refusal)
}

fn leave(
    decision: &mut Decision,
    shunter: &PersonId,
    group: Group,
    permit: Option<PermitNumber>,
) -> Result<(), Phrase> {
    let track = norm(decision, &group)?.0.track;
    decision.emit(Change::WagonsLeft {
        group: Group { track: track.clone(), ..group },
        permit,
        by: shunter.to_owned(),
    });
    code::issue(decision, shunter, Purpose::Securing { track });
    Ok(())
}

/// The wagons that a permit says it will leave.
fn group_of(decision: &Decision, permit: &Permit) -> Option<Group> {
    let details = &permit.request.details;
    let securing = decision.site.securing.as_ref()?;
    securing.leaves_when.as_ref().filter(|when| conditions::meets(decision, permit, when))?;
    let track = details.get(Securing::TRACK).map_or("", String::as_str);
    Some(Group {
        track: securing.proper_name(track).to_owned(),
        axles: details.get(Securing::AXLES)?.parse().ok()?,
        loaded: details.contains_key(Securing::LOADED),
        overhang: 0,
    })
}

/// All that will stand on a permit's track once it has left its wagons. To be asked before it
/// is in force, while any permit that it replaces is listed.
pub fn joined_group(decision: &Decision, permit: &Permit) -> Option<Group> {
    let own = group_of(decision, permit).filter(|_| !permit.ties.relief)?;
    let Some(there) = decision.here().wagons_on(&own.track) else { return Some(own) };
    let replaced = permit.ties.replaces.filter(|&old| there.permit == Some(old));
    let on_record = replaced
        .and_then(|old| group_of(decision, decision.here().permit(old)?))
        .filter(|old| old.track == own.track)
        .map_or(0, |old| old.axles);
    let others = there.group.axles.saturating_sub(on_record);
    Some(Group {
        axles: others.saturating_add(own.axles),
        loaded: own.loaded && (others == 0 || there.group.loaded),
        ..there.group.clone()
    })
}

/// Only a paper permit gets this far with a group that has no norm.
pub fn expect_wagons(decision: &mut Decision, permit: &Permit, joined: Option<Group>) {
    let left = joined.map(|group| leave(decision, &permit.holder, group, Some(permit.number)));
    if let Some(Err(why)) = left {
        alarm::raise(decision, Cause::Shoes, why);
    }
}

pub fn securing_text(decision: &Decision, track: &str, code: Code) -> Option<Phrase> {
    let (shoes, words) = norm(decision, &decision.here().wagons_on(track)?.group).ok()?;
    Some(say::place_shoes(words, code, shoes.total()))
}

/// `count` is all the shoes that now lie under the group.
pub fn shoes_placed(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    count: u32,
) -> Ruling {
    let Reference::Code(code) = reference else {
        return Err(unread::not_understood(decision, sender, None, Unread::default()));
    };
    let issued_code = code::redeem(decision, sender, code, |purpose| {
        matches!(purpose, Purpose::Securing { .. })
    })?;
    let wagons = match &issued_code.purpose {
        Purpose::Securing { track } => decision.here().wagons_on(track).cloned(),
        _ => None,
    };
    let wagons = wagons.ok_or_else(|| code::not_as_asked(decision, &issued_code))?;
    let (track, needed) =
        (&wagons.group.track, norm(decision, &wagons.group).map_err(refusal)?.0.total());
    require(count >= needed, || {
        say::too_few_shoes(prompt::expected_answer(decision, &issued_code))
    })?;
    let shoes = draw(decision, track, count)?;
    decision.emit(Change::ShoesPlaced {
        track: track.clone(),
        shoes,
        by: issued_code.person.clone(),
    });
    decision.tell(&issued_code.person, say::secured(track, count, shoes_in_store(decision)));
    if short_tracks(decision).is_empty() {
        alarm::clear_alarms(decision, |cause| *cause == Cause::Shoes);
    }
    shoe_check::ask_for_shoe_check(decision, track, &issued_code.person);
    Ok(())
}

/// Which stores a track's shoes come out of: its own first.
fn draw(decision: &Decision, track: &str, count: u32) -> Ruling<Vec<(String, u32)>> {
    let mut stores: Vec<_> = site_securing(decision.site)?.stores.iter().collect();
    stores.sort_by_key(|store| !store.tracks.iter().any(|own| *own == track));
    let (mut drawn, mut wanted) = (Vec::new(), count);
    for store in stores {
        let elsewhere = decision
            .here()
            .wagons
            .iter()
            .filter(|wagons| wagons.group.track != track)
            .flat_map(|wagons| &wagons.shoes);
        let out: u32 =
            elsewhere.filter(|(id, _)| store.id == id.as_str()).map(|(_, count)| count).sum();
        let taken = wanted.min(u32::from(store.shoes).saturating_sub(out));
        drawn.extend((taken > 0).then(|| (store.id.to_string(), taken)));
        wanted -= taken;
    }
    require(wanted == 0, || say::not_enough_shoes(count - wanted))?;
    Ok(drawn)
}

fn shoes_in_store(decision: &Decision) -> Option<Phrase> {
    let all: u32 =
        decision.site.securing.as_ref()?.stores.iter().map(|store| u32::from(store.shoes)).sum();
    Some(say::in_store(
        all.saturating_sub(decision.here().wagons.iter().map(Wagons::placed).sum()),
        all,
    ))
}

pub fn vet_removal(
    decision: &Decision,
    sender: Sender,
    track: &str,
    count: u32,
) -> Ruling<(String, Phrase)> {
    let track = securing_by(decision.site, sender)?.proper_name(track);
    let wagons = decision.here().wagons_on(track).ok_or_else(|| refusal(say::no_wagons(track)))?;
    require(wagons.placed() == count, || say::shoes_miscounted(wagons.placed(), track))?;
    Ok((track.to_owned(), say::would_remove(track, count)))
}

pub fn remove_shoes(decision: &mut Decision, sender: Sender, track: &str, count: u32) -> Ruling {
    let (track, _) = vet_removal(decision, sender, track, count)?;
    decision.emit(Change::ShoesRemoved {
        track: track.clone(),
        count,
        by: sender.person.name.clone(),
    });
    decision.tell(&sender.person.name, say::shoes_removed(track, shoes_in_store(decision)));
    Ok(())
}

/// With no track named, shoes on any track may be in the way.
pub fn shoes_in_the_way(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    let securing = decision.site.securing.as_ref()?;
    if let Some(Err(why)) = joined_group(decision, permit).map(|group| norm(decision, &group)) {
        return Some(why);
    }
    securing.blocks_when.iter().find(|when| conditions::meets(decision, permit, when))?;
    let is_on = |wagons: &Wagons, track: &String| {
        wagons.group.track == *track
            || securing
                .norm(&wagons.group.track)
                .is_some_and(|(_, norm)| norm.part_of.as_deref() == Some(track))
    };
    let track = permit.request.details.get(Securing::TRACK);
    let wagons = decision
        .here()
        .wagons
        .iter()
        .find(|wagons| track.is_none_or(|track| is_on(wagons, track)))?;
    Some(say::shoes_in_the_way(&wagons.group.track, wagons.placed()))
}

pub fn require_secured(decision: &Decision, permit: &Permit) -> Ruling {
    let short = decision
        .here()
        .wagons
        .iter()
        .find(|wagons| wagons.permit == Some(permit.number) && is_short(decision, wagons));
    let Some(Wagons { group, .. }) = short else { return Ok(()) };
    let owed = code::find_owed(
        decision,
        &permit.holder,
        &Purpose::Securing { track: group.track.clone() },
    );
    let words = owed
        .and_then(|issued_code| prompt::expected_answer(decision, &issued_code))
        .unwrap_or_else(say::usage_secure);
    Err(Refusal(say::not_secured(&group.track, words)))
}

/// Only a lower wind needs a code.
pub fn vet_wind(decision: &Decision, speed: u32) -> Ruling<Option<Phrase>> {
    site_securing(decision.site)?;
    Ok((speed < decision.here().wind_ms).then(|| say::would_lower_wind(speed)))
}

pub fn set_wind(decision: &mut Decision, sender: Sender, speed_ms: u32) {
    decision.emit(Change::WindSet { speed_ms, by: sender.person.name.clone() });
    decision.tell(&sender.person.name, say::wind_set(speed_ms, Arg::run(short_tracks(decision))));
    look_for_short_tracks(decision);
}

fn short_tracks(decision: &Decision) -> Vec<Phrase> {
    let short = decision.here().wagons.iter().filter(|wagons| is_short(decision, wagons));
    short
        .map(|w| {
            say::falls_short(
                &w.group.track,
                w.placed(),
                norm(decision, &w.group).ok().map(|(shoes, _)| shoes.total()),
            )
        })
        .collect()
}

pub fn look_for_short_tracks(decision: &mut Decision) {
    let short = short_tracks(decision);
    if !short.is_empty()
        && site_securing(decision.site).is_ok_and(|securing| is_windy(decision, securing))
    {
        alarm::raise(decision, Cause::Shoes, say::alarm_short(Arg::run(short)));
    }
}

/// For `STATUS`.
pub fn shoes_out(decision: &Decision) -> Vec<Phrase> {
    let wagons = decision.here().wagons.iter().filter(|wagons| !is_short(decision, wagons));
    let secured = wagons.map(|wagons| say::shoes_on_track(&wagons.group.track, wagons.placed()));
    let in_store = shoes_in_store(decision).filter(|_| !decision.here().wagons.is_empty());
    short_tracks(decision)
        .into_iter()
        .chain(secured)
        .chain(shoe_check::unchecked_tracks(decision))
        .chain(in_store)
        .collect()
}
