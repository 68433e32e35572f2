//! A search with trains in it: the real rules and language, held against a world that has the truth.
//!
//! A train whose crew believes in a permit runs from where it really is, and may be anywhere on that
//! path until it stops. Crews are truthful when asked, and otherwise forgetful and literal. Every
//! text arrives at once and in order.
//!
//! [`prove`] makes up a cast from a site's file (`casting`), and runs the searches of `plan`. Each
//! [`search`] lists the `moves` from a `world`, has them played as a `talk` with the rules, and
//! looks for a `collision`, a `stand_off` or a state with no `way_out`. The project's own model
//! check runs the same search with casts of its own.

pub mod accident;
mod asking;
pub mod bounds;
pub mod cast;
mod casting;
mod collision;
mod details;
mod identity;
pub mod landmark;
mod moves;
mod opening;
mod plan;
mod play;
mod reading;
pub mod rehearsal;
mod report;
pub mod search;
mod setting;
pub mod stage;
mod stand_off;
mod talk;
pub mod track;
mod train;
mod way_out;
mod wording;
mod world;

use accident::Accident;
pub use report::Report;
use report::Searched;
use search::Size;

use crate::site::Site;

/// An effort of 1 allows so many decisions of the rules at a small site. Work is counted rather
/// than timed, so that a site gets the same answer on any machine.
const DECISIONS_AN_EFFORT: u64 = 3_400;
const COST_AT_A_SMALL_SITE: u64 = 30;
pub const USUAL_EFFORT: u32 = 100;
/// These two bound the memory at a small site, whatever the effort.
const MOST_STORIES: usize = 400_000;
const MOST_WAITING: u64 = 30_000;

/// How far a proof has come.
pub struct Progress<'a> {
    pub search: &'a str,
    pub states: usize,
    /// So much of the effort is spent, in per cent. A search that ends early spends less.
    pub spent: u64,
}

/// Searches the site, and calls `show` before each move.
pub fn prove(
    site: &Site,
    effort: u32,
    mut show: impl FnMut(Progress),
) -> Result<Report<'_>, Accident> {
    let searches = plan::searches(site);
    let allowed = scaled_to(site, u64::from(effort) * DECISIONS_AN_EFFORT);
    let most_waiting = scaled_to(site, MOST_WAITING);
    let mut weight_left: u64 = searches.iter().map(|search| search.weight).sum();
    let (mut report, mut spent) = (Report { site, searches: Vec::new() }, 0);
    for plan::Search { name, covers, weight, stage } in searches {
        // What one search leaves over goes to those after it.
        let share = allowed.saturating_sub(spent) * weight / weight_left;
        let proof = search::search(&stage, |Size { states, stories, waiting }| {
            let own = stage.decisions.get();
            show(Progress { search: &name, states, spent: 100 * (spent + own) / allowed });
            own < share && stories < MOST_STORIES && (waiting as u64) < most_waiting
        })?;
        (spent, weight_left) = (spent + stage.decisions.get(), weight_left - weight);
        report.searches.push(Searched { name, covers, proof });
    }
    Ok(report)
}

/// Tells how long a decision takes, beside [`COST_AT_A_SMALL_SITE`]. Routes grow with the layout,
/// an unknown origin is tried at every place, and conditions grow with the file.
fn cost_of_a_decision(site: &Site) -> u64 {
    let locations = site.locations().count();
    let growth = locations / 2 + locations * locations / 60 + site.source.text.len() / 5_000;
    COST_AT_A_SMALL_SITE + growth as u64
}

/// Lowers a limit for a larger site, where a decision takes longer and a state more memory.
fn scaled_to(site: &Site, at_a_small_site: u64) -> u64 {
    (at_a_small_site * COST_AT_A_SMALL_SITE / cost_of_a_decision(site)).max(1)
}
