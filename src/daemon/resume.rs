//! Carrying on from what the store holds.

use super::error::StartError;
use crate::gateway::recent::Recent;
use crate::gateway::{Clock, Core, Handle, Ledger, Outbox, Remembered};
use crate::journal::{Doubt, Journal, Reader, Recovered, RunMark, StoreError};
use crate::rules::{Permit, State, Trouble};
use crate::site::{Railway, SectionId, Site};

/// Reads the state back, and finds whether there is any reason to doubt it.
pub fn recover(
    journal: &mut Journal,
    mark: &RunMark,
    clock: &Clock,
) -> Result<Recovered, StoreError> {
    let mut recovered = journal.recover()?;
    // A break or a restore brings all that a lost store would, and a failed write does not.
    if matches!(recovered.doubt, None | Some(Doubt::FailedWrite))
        && let Some(lost) = mark.doubt(&journal.reader(), clock.wall())
    {
        recovered.doubt = Some(lost);
    }
    Ok(recovered)
}

/// Refuses a configuration that has dropped or changed a section that a permit holds or keeps clear.
pub fn require_held_sections(railway: &Railway, state: &State) -> Result<(), StartError> {
    for (site, here) in &state.sites {
        for permit in here.permits.iter().filter(|permit| permit.reserves()) {
            for section in permit.terms.extent.keys().chain(&permit.ties.keeps_clear) {
                if !is_unchanged(railway.site(site), permit, section) {
                    return Err(StartError::SectionDropped {
                        permit: permit.number,
                        holder: permit.holder.clone(),
                        section: section.clone(),
                        site: site.clone(),
                    });
                }
            }
        }
    }
    Ok(())
}

fn is_unchanged(site: Option<&Site>, permit: &Permit, id: &SectionId) -> bool {
    let Some(site) = site else { return false };
    let Some(section) = site.section(id) else { return false };
    match permit.terms.extent.get(id) {
        Some(when_given) => section.extent() == *when_given,
        // A permit of format 1 has no extent for what it only keeps clear.
        None => true,
    }
}

/// Builds the core from the store, and has it commit its first batch.
pub fn start_core(
    railway: Railway,
    journal: Journal,
    recovered: Recovered,
    mut outbox: Outbox,
    clock: Clock,
    secret: [u8; 32],
) -> Result<Core, StoreError> {
    let Recovered { state, last, doubt, last_trips, .. } = recovered;
    for text in journal.outgoing()? {
        outbox.push(text);
    }
    let recent = recent_messages(&journal.reader());
    let (parts, crews) = (journal.parts()?, journal.crews()?);
    let wall = clock.wall();
    let remembered = Remembered { state, last, recent, crews };
    let ledger = Ledger::new(railway, journal, remembered, clock, secret);
    let mut core = Core::new(ledger, outbox, parts);

    // Doubt comes before any timer, since an offer in a doubtful record must not lapse.
    if let Some(doubt) = &doubt {
        core.suspend_before_start(doubt, wall);
    }
    if let Some(trips) = last_trips {
        core.stage_trouble(Trouble::Upgraded(trips));
        if doubt.is_some_and(|doubt| doubt.has_lost_entries()) {
            core.stage_trouble(Trouble::UnitsLost);
        }
    }
    core.start()?;
    Ok(core)
}

fn recent_messages(journal: &Reader) -> Recent {
    let mut recent = Recent::default();
    let before = journal.last_seq().saturating_sub(Recent::ENTRIES_NEEDED);
    for entry in journal.entries_after(before).flatten() {
        recent.observe(&entry);
    }
    recent
}

pub fn leave_mark(mark: &RunMark, gateway: &Handle) {
    let last_permit = gateway.latest().state.last.permit;
    if let Err(error) = mark.leave(&gateway.journal, gateway.clock.wall(), last_permit) {
        tracing::warn!(
            "{} cannot be written: {error}. A lost data folder would go unnoticed. \
             Set `mark` to a file that the gateway may write, outside that folder",
            mark.0.display()
        );
    }
}

/// Verifies the older entries on a thread of its own, which does not hold up the process's exit.
pub fn verify_in_background(gateway: Handle, (from, to): (u64, u64)) {
    if from >= to {
        return;
    }
    std::thread::spawn(move || {
        if let Err(found) = gateway.journal.verify_between(from, to) {
            gateway.report_break(found);
        }
    });
}
