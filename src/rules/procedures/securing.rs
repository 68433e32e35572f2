//! Securing wagons: the norm is told, the shoes are reported placed, and they are counted out of
//! their stores and back.

use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::{
    Arg, Cause, Change, Code, Permit, PermitNumber, Phrase, Purpose, Reference, Sender, Unread,
    Wagons, say,
};
use crate::safety::shoes::{self, Group, NoNorm, Shoes};
use crate::site::securing::Securing;
use crate::site::{PersonId, Reading, Watch};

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

impl<'a> Decision<'a> {
    pub(super) fn securing(&self) -> Ruling<&'a Securing> {
        self.site.securing.as_ref().ok_or_else(|| refusal(say::no_norms()))
    }

    fn securing_by(&self, sender: Sender) -> Ruling<&'a Securing> {
        let securing = self.securing()?;
        let may = securing.roles.iter().any(|role| sender.person.has_role(role));
        require(may, || {
            say::needs_role(Arg::list(securing.roles.iter().map(|role| self.site.title(role))))
        })?;
        Ok(securing)
    }

    fn is_windy(&self, securing: &Securing) -> bool {
        self.here().wind_ms > securing.strong_wind_ms
            || self.sensors_saying(Watch::Wind, Reading::Bad).next().is_some()
    }

    fn norm(&self, group: &Group) -> Result<(Shoes, Phrase), Phrase> {
        let securing = self.site.securing.as_ref().ok_or_else(say::no_norms)?;
        norm_for(securing, group, self.is_windy(securing))
    }

    /// A group whose norm has gone from the site file counts as short.
    fn is_short(&self, wagons: &Wagons) -> bool {
        !self.norm(&wagons.group).is_ok_and(|(shoes, _)| wagons.placed() >= shoes.total())
    }

    /// The permit under which someone leaves wagons.
    fn permit_worked_by(&self, name: &PersonId) -> Option<PermitNumber> {
        let is_own = |permit: &&Permit| {
            permit.is_out()
                && (permit.holder == name
                    || permit.terms.stop_report.as_ref().is_some_and(|(by, _)| by == name))
        };
        self.here().permits.iter().rfind(is_own).map(|permit| permit.number)
    }

    /// Only what could let a permit come back `CLEAR` on fewer shoes needs a code.
    pub(super) fn vet_securing(&self, sender: Sender, group: &Group) -> Ruling<Option<Phrase>> {
        self.securing_by(sender)?;
        self.require_not_locked_out(sender)?;
        let (shoes, words) = self.norm(group).map_err(refusal)?;
        let Some(there) = self.here().wagons_on(&shoes.track) else { return Ok(None) };
        let old = &there.group;
        let is_lighter = group.axles < old.axles
            || group.overhang < old.overhang
            || (group.loaded && !old.loaded);
        let bound = there.permit.filter(|&permit| self.here().permit(permit).is_some());
        let own = self.permit_worked_by(&sender.person.name);
        let unbinds = bound.zip(own).is_some_and(|(bound, own)| bound != own);
        let axles = old.axles.saturating_add(old.overhang);
        Ok((is_lighter || unbinds).then(|| say::would_secure(axles, shoes.track, words)))
    }

    pub(super) fn secure(&mut self, sender: Sender, group: Group) -> Ruling {
        let name = &sender.person.name;
        self.leave(name, group, self.permit_worked_by(name)).map_err(refusal)
    }

    fn leave(
        &mut self,
        shunter: &PersonId,
        group: Group,
        permit: Option<PermitNumber>,
    ) -> Result<(), Phrase> {
        let track = self.norm(&group)?.0.track;
        self.emit(Change::WagonsLeft {
            group: Group { track: track.clone(), ..group },
            permit,
            by: shunter.to_owned(),
        });
        self.issue(shunter, Purpose::Securing { track });
        Ok(())
    }

    /// The wagons that a permit says it will leave.
    fn group_of(&self, permit: &Permit) -> Option<Group> {
        let details = &permit.request.details;
        let securing = self.site.securing.as_ref()?;
        securing.leaves_when.as_ref().filter(|when| self.meets(permit, when))?;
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
    pub(super) fn joined_group(&self, permit: &Permit) -> Option<Group> {
        let own = self.group_of(permit).filter(|_| !permit.ties.relief)?;
        let Some(there) = self.here().wagons_on(&own.track) else { return Some(own) };
        let replaced = permit.ties.replaces.filter(|&old| there.permit == Some(old));
        let on_record = replaced
            .and_then(|old| self.group_of(self.here().permit(old)?))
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
    pub(super) fn expect_wagons(&mut self, permit: &Permit, joined: Option<Group>) {
        let left = joined.map(|group| self.leave(&permit.holder, group, Some(permit.number)));
        if let Some(Err(why)) = left {
            self.raise(Cause::Shoes, why);
        }
    }

    pub(in crate::rules) fn securing_text(&self, track: &str, code: Code) -> Option<Phrase> {
        let (shoes, words) = self.norm(&self.here().wagons_on(track)?.group).ok()?;
        Some(say::place_shoes(words, code, shoes.total()))
    }

    /// `count` is all the shoes that now lie under the group.
    pub(super) fn shoes_placed(
        &mut self,
        sender: Sender,
        reference: Reference,
        count: u32,
    ) -> Ruling {
        let Reference::Code(code) = reference else {
            return Err(self.not_understood(sender, None, Unread::default()));
        };
        let issued_code =
            self.redeem(sender, code, |purpose| matches!(purpose, Purpose::Securing { .. }))?;
        let wagons = match &issued_code.purpose {
            Purpose::Securing { track } => self.here().wagons_on(track).cloned(),
            _ => None,
        };
        let wagons = wagons.ok_or_else(|| self.not_as_asked(&issued_code))?;
        let (track, needed) =
            (&wagons.group.track, self.norm(&wagons.group).map_err(refusal)?.0.total());
        require(count >= needed, || say::too_few_shoes(self.expected(&issued_code)))?;
        let shoes = self.draw(track, count)?;
        self.emit(Change::ShoesPlaced {
            track: track.clone(),
            shoes,
            by: issued_code.person.clone(),
        });
        self.tell(&issued_code.person, say::secured(track, count, self.shoes_in_store()));
        if self.short_tracks().is_empty() {
            self.clear_alarms(|cause| *cause == Cause::Shoes);
        }
        self.ask_for_shoe_check(track, &issued_code.person);
        Ok(())
    }

    /// Which stores a track's shoes come out of: its own first.
    fn draw(&self, track: &str, count: u32) -> Ruling<Vec<(String, u32)>> {
        let mut stores: Vec<_> = self.securing()?.stores.iter().collect();
        stores.sort_by_key(|store| !store.tracks.iter().any(|own| *own == track));
        let (mut drawn, mut wanted) = (Vec::new(), count);
        for store in stores {
            let elsewhere = self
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

    fn shoes_in_store(&self) -> Option<Phrase> {
        let all: u32 =
            self.site.securing.as_ref()?.stores.iter().map(|store| u32::from(store.shoes)).sum();
        Some(say::in_store(
            all.saturating_sub(self.here().wagons.iter().map(Wagons::placed).sum()),
            all,
        ))
    }

    pub(super) fn vet_removal(
        &self,
        sender: Sender,
        track: &str,
        count: u32,
    ) -> Ruling<(String, Phrase)> {
        let track = self.securing_by(sender)?.proper_name(track);
        let wagons = self.here().wagons_on(track).ok_or_else(|| refusal(say::no_wagons(track)))?;
        require(wagons.placed() == count, || say::shoes_miscounted(wagons.placed(), track))?;
        Ok((track.to_owned(), say::would_remove(track, count)))
    }

    pub(super) fn remove_shoes(&mut self, sender: Sender, track: &str, count: u32) -> Ruling {
        let (track, _) = self.vet_removal(sender, track, count)?;
        self.emit(Change::ShoesRemoved {
            track: track.clone(),
            count,
            by: sender.person.name.clone(),
        });
        self.tell(&sender.person.name, say::shoes_removed(track, self.shoes_in_store()));
        Ok(())
    }

    /// With no track named, shoes on any track may be in the way.
    pub(super) fn shoes_in_the_way(&self, permit: &Permit) -> Option<Phrase> {
        let securing = self.site.securing.as_ref()?;
        if let Some(Err(why)) = self.joined_group(permit).map(|group| self.norm(&group)) {
            return Some(why);
        }
        securing.blocks_when.iter().find(|when| self.meets(permit, when))?;
        let is_on = |wagons: &Wagons, track: &String| {
            wagons.group.track == *track
                || securing
                    .norm(&wagons.group.track)
                    .is_some_and(|(_, norm)| norm.part_of.as_deref() == Some(track))
        };
        let track = permit.request.details.get(Securing::TRACK);
        let wagons = self
            .here()
            .wagons
            .iter()
            .find(|wagons| track.is_none_or(|track| is_on(wagons, track)))?;
        Some(say::shoes_in_the_way(&wagons.group.track, wagons.placed()))
    }

    pub(super) fn require_secured(&self, permit: &Permit) -> Ruling {
        let short = self
            .here()
            .wagons
            .iter()
            .find(|wagons| wagons.permit == Some(permit.number) && self.is_short(wagons));
        let Some(Wagons { group, .. }) = short else { return Ok(()) };
        let owed = self.owed(&permit.holder, &Purpose::Securing { track: group.track.clone() });
        let words = owed
            .and_then(|issued_code| self.expected(&issued_code))
            .unwrap_or_else(say::usage_secure);
        Err(Refusal(say::not_secured(&group.track, words)))
    }

    /// Only a lower wind needs a code.
    pub(super) fn vet_wind(&self, speed: u32) -> Ruling<Option<Phrase>> {
        self.securing()?;
        Ok((speed < self.here().wind_ms).then(|| say::would_lower_wind(speed)))
    }

    pub(super) fn set_wind(&mut self, sender: Sender, speed_ms: u32) {
        self.emit(Change::WindSet { speed_ms, by: sender.person.name.clone() });
        self.tell(&sender.person.name, say::wind_set(speed_ms, Arg::run(self.short_tracks())));
        self.look_for_short_tracks();
    }

    fn short_tracks(&self) -> Vec<Phrase> {
        let short = self.here().wagons.iter().filter(|wagons| self.is_short(wagons));
        short
            .map(|w| {
                say::falls_short(
                    &w.group.track,
                    w.placed(),
                    self.norm(&w.group).ok().map(|(shoes, _)| shoes.total()),
                )
            })
            .collect()
    }

    pub(super) fn look_for_short_tracks(&mut self) {
        let short = self.short_tracks();
        if !short.is_empty() && self.securing().is_ok_and(|securing| self.is_windy(securing)) {
            self.raise(Cause::Shoes, say::alarm_short(Arg::run(short)));
        }
    }

    /// For `STATUS`.
    pub(super) fn shoes_out(&self) -> Vec<Phrase> {
        let wagons = self.here().wagons.iter().filter(|wagons| !self.is_short(wagons));
        let secured =
            wagons.map(|wagons| say::shoes_on_track(&wagons.group.track, wagons.placed()));
        let in_store = self.shoes_in_store().filter(|_| !self.here().wagons.is_empty());
        self.short_tracks()
            .into_iter()
            .chain(secured)
            .chain(self.unchecked_tracks())
            .chain(in_store)
            .collect()
    }
}
