//! The track plan. `strands` decides what is drawn on one row, `track` and `yard` what there is to
//! show, and `spacing` where. `drawing` puts that on a `canvas`, of which `window` shows a part.

mod canvas;
mod crossings;
mod drawing;
mod network;
mod restrictions;
mod spacing;
mod strands;
mod track;
mod window;
mod yard;

pub use canvas::Canvas;
pub use track::Look;
pub use window::Window;

use crate::gateway::snapshot::Map;
use crate::gateway::view::SiteStatus;
use drawing::Drawing;
use network::Network;
use spacing::Spacing;
use track::Tracks;
use yard::Yard;

pub const LEGEND: [&str; 2] = [
    "■■▶ held  □□ offered  ▒▒ a unit stands  ┄┄ kept clear  ─?─ in doubt",
    "[7] unit  [7?] may be here  ~~ restriction  × crossing  ! failed",
];

/// A plan that is too tall for its room is folded before it is made to scroll.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Full,
    /// Named tracks with nothing on them share one row, and so do the restrictions. Those that hold
    /// everywhere are left to the site's heading.
    Folded,
}

/// The result is no wider than `width` if the site can be drawn legibly in that.
pub fn draw(site: &SiteStatus, map: &Map, width: usize, detail: Detail) -> Canvas {
    let network = Network::of(map);
    let lines = strands::lines(&network);
    let tracks = Tracks::of(site, &network);
    let yards: Vec<_> =
        (0..map.stations.len()).map(|place| Yard::of(place, &network, &tracks, detail)).collect();
    let spacing = Spacing::within(width, &lines, &network, &yards);
    Drawing { site, network: &network, tracks: &tracks, yards: &yards, spacing: &spacing, detail }
        .of(&lines)
}
