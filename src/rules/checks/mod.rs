//! What may keep a permit from being granted, and what limits it. Nothing here changes the state.

pub mod conditions;
pub mod details;
pub mod encounter;
pub mod kinds;
pub mod obstacle;
pub mod speed_limit;
pub mod steps;
