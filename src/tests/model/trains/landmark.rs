//! What a search can show that it really came by.

use super::bounds::Oddity;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Landmark {
    /// It happened, and the gateway did not turn it away.
    Odd(Oddity),
    AskedForOrigin,
    AskedWasOrNew,
    NoRoom,
    RunsUnderNewNumber,
    TwoRunAtOnce,
    /// Two offers wait for their read-backs.
    TwoOffers,
    /// A train runs toward another that it was told of.
    RunsOnSight,
    ReliefRuns,
    StandsBetweenPlaces,
    BareClearAfterCut,
    PlaceGivenLater,
    Released,
    UnitConfirmed,
    VoidUnitCode,
    VoidSecondersCode,
    SlotRuns,
    UntrueOriginRefused,
    WorkRuns,
    MachineStaysOut,
}
