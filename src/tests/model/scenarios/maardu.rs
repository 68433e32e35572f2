//! Chains of confirmations, and the three ways of sharing a track.

use super::*;

const BORDER: Scenario = at(Place {
    site: "maardu",
    controller: "DutyOfficer1",
    stands_at: "Terminal",
    next_request: ("Leader2", "TAKE 2002 Terminal FROM Maardu TRACK 1"),
});

const CROSSING: &str = "Leader1> TAKE 2001 Terminal TRACK 1";

const CHAIN: Scenario = Scenario {
    unasked: "Leader1> TAKE 2001 Terminal TRACK 1
              Leader2> TAKE 2002 area-1",
    reaches: &[
        SUCCESSOR,
        LAPSED,
        ("a confirmation lapses", |s, w| {
            let is_confirmed = |permit: &Permit| {
                w.crews
                    .answers
                    .iter()
                    .any(|(answer, acted)| *acted && answer.is_about(permit.number))
            };
            lists(s, w, |permit| permit.confirmations.is_empty() && is_confirmed(permit))
        }),
    ],
    ..BORDER
};

pub const ASSISTANCE: Scenario = Scenario {
    opening: CROSSING,
    unasked: "Leader1> STOPPED km 4 WAGONS 9
              Leader2> TAKE 2002 Terminal ASSIST
              DutyOfficer1> REVOKE P1 test",
    reaches: &[SHARED, REVOKED_UNAWARES, LAPSED],
    ..BORDER
};

const DOUBLE_TRACTION: Scenario = Scenario {
    opening: "Leader1> TAKE 2001 Ranna tee
              Leader1> STOPPED Ranna tee WAGONS 60",
    unasked: "Leader2> TAKE 2002 Terminal FROM Ranna tee TRACK 2
              Leader1> TAKE 2001 Terminal TRACK 1",
    pauses: 0,
    reaches: &[
        SHARED,
        ("the train is called in", |s, w| {
            lists(s, w, |p| p.kind == "call-in" && p.phase == Phase::Held)
        }),
    ],
    ..BORDER
};

const CROSSING_OVER: Scenario = Scenario {
    opening: "Leader1> TAKE 2001 area-1
              Leader2> TAKE 2002 area-2",
    unasked: "Leader1> TAKE 2001 area-2
              Leader2> TAKE 2002 area-1",
    pauses: 0,
    reaches: &[SHARED, REPLACED],
    ..BORDER
};

const HANDOVER_AND_RELEASE: Scenario = Scenario {
    opening: CROSSING,
    unasked: "Leader1> HANDOVER {code} Leader2
              DutyOfficer1$ RELEASE P# test
              Supervisor1> CONFIRM P#",
    kinds_of_pause: &[Pause::Outage],
    reaches: &[HANDED_OVER, RELEASED_UNAWARES],
    ..BORDER
};

const HELP_RELEASED: Scenario = Scenario {
    opening: "Leader1> TAKE 2001 Terminal TRACK 1
              Leader1> STOPPED km 4 WAGONS 9
              Leader2> TAKE 2002 Terminal ASSIST",
    unasked: "DutyOfficer1$ RELEASE P2 test
              Supervisor1> CONFIRM P2
              Leader1> TAKE 2001 Terminal TRACK 1",
    kinds_of_pause: &[Pause::Outage],
    reaches: &[SHARED, RELEASED_UNAWARES, REPLACED],
    ..BORDER
};

searched! {
    chain: CHAIN,
    help_released: HELP_RELEASED,
    assistance: ASSISTANCE,
    double_traction: DOUBLE_TRACTION,
    crossing_over: CROSSING_OVER,
    handover_and_release: HANDOVER_AND_RELEASE,
}
