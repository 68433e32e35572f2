//! A search with trains in it: the real rules and language, held against a world that has the truth.
//!
//! A train whose crew believes in a permit runs from where it really is, and may be anywhere on that
//! path until it stops. Crews are truthful when asked, and otherwise forgetful and literal. Every
//! text arrives at once and in order, since the search beside this one tries every other network.
//!
//! A story ends as the last trip that its [`bounds`] allow comes into force. From every state on
//! the way, words must lead out. `LINECLEAR_MODEL_EXTRA` allows so many more trips and oddities.
//!
//! Only `cases` knows any site.

mod asking;
mod bounds;
mod cases;
mod cast;
mod collision;
mod identity;
mod landmark;
mod moves;
mod play;
mod reading;
mod search;
mod stage;
mod talk;
mod train;
mod way_out;
mod wording;
mod world;
