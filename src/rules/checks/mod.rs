//! What may keep a permit from being granted, and what limits it. Nothing here changes the state.

pub mod conditions;
pub mod encounter;
pub mod obstacle;
pub mod speed_limit;
