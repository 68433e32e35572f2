//! The Maardu border, clause by clause.

use super::rehearsal::{Rehearsal, play};

const CHAIN: &str = "
    Supervisor1> CONFIRM {code} 1 2 3 4 5 6
    Carrier1> CONFIRM {code}
    DutyOfficer1> CONFIRM {code}";

/// Leader1 holds P1 for unit 2001, with the code `{p1}`.
fn crossing_to(place: &str, details: &str) -> Rehearsal {
    play(
        "maardu",
        &format!(
            "Leader1> TAKE 2001 {place} {details} {CHAIN}
             Leader1< P1 NOT YET VALID…OK {{p1}} …
             Leader1> OK {{p1}} {place} 1 2
             Leader1< P1 IN FORCE…"
        ),
    )
}

fn shunts(leader: &str, unit: &str, area: &str) -> String {
    format!(
        "{leader}> TAKE {unit} {area}
         Supervisor1> CONFIRM {{code}}
         {leader}< …NOT YET VALID. {unit} within {area}…
         {leader}> OK {{code}} {area}
         {leader}< …IN FORCE…BACK {{{leader}}} CLEAR…"
    )
}

#[test]
fn clause_2_1_the_chain_runs_in_order_item_by_item() {
    play(
        "maardu",
        "Driver4> TAKE 2001 Terminal TRACK 1
         Driver4< REFUSED. This is for: shunting leader.
         Leader1> TAKE 2001 Terminal TRACK 1
         Leader1< P1 REQUESTED, do not move yet. 2001 Maardu to Terminal, TRACK 1. Waits for supervisor (Supervisor1, TwoHats).
         Supervisor1< P1: Leader1 asks for 2001 Maardu to Terminal, TRACK 1. 1 track in order, 2 works finished, 3 clearances free, 4 lit if dark, 5 wagons secured, 6 open gates secured. Reply: CONFIRM {s} 1 2 3 4 5 6 or REFUSE {s} reason
         Carrier1< nothing
         Carrier1$ CONFIRM P1
         Carrier1< REFUSED. It is not your turn on P1. Waits for supervisor…
         DutyOfficer1$ CONFIRM P1
         DutyOfficer1< REFUSED. It is not your turn…
         Supervisor1> CONFIRM {s} 1 2 3 4 5
         Supervisor1< Not as asked…
         Supervisor1> CONFIRM {s} 1-6
         Supervisor1< Not as asked…
         Supervisor1> CONFIRM {s} all
         Supervisor1< Not understood…CONFIRM {s} 1 2 3 4 5 6…
         Supervisor1> CONFIRM {s} 1 2 3 4 5 6
         Carrier1< P1: Leader1 asks…
         DutyOfficer1< nothing
         Leader2> STATUS
         Leader2< Maardu 08:00: P1 requested by Leader1…Waits for carrier…
         Carrier1> CONFIRM {code}
         DutyOfficer1> CONFIRM {code}
         Leader1< P1 NOT YET VALID. 2001 Maardu to Terminal, TRACK 1, max 25 km/h. 1 brakes tested, 2 locomotive leads. To accept reply: OK {p1} TERMINAL 1 2
         Leader1> OK {p1} Terminal
         Leader1< Not as asked…
         Leader1> OK {p1} Terminal 1 2
         Leader1< P1 IN FORCE…
         Leader1> BACK {p1} CLEAR
         # The way back takes the same chain.
         Leader1> TAKE 2001 Maardu TRACK 1",
    )
    .play(&format!("{CHAIN}\nLeader1< P2 NOT YET VALID. 2001 Terminal to Maardu…"));
}

#[test]
fn clause_2_1_one_person_cannot_take_two_steps() {
    play(
        "maardu",
        "Leader1> TAKE 2001 Terminal
         TwoHats> CONFIRM {code} 1 2 3 4 5 6
         Leader1< P1 REQUESTED…Waits for carrier (Carrier1).
         TwoHats$ CONFIRM P1
         TwoHats< REFUSED. You already have a part in P1…",
    );
}

#[test]
fn clause_2_1_a_refusal_reaches_all_who_wait() {
    play(
        "maardu",
        "Leader1> TAKE 2001 Terminal
         Supervisor1> CONFIRM {code} 1 2 3 4 5 6
         Carrier1> CONFIRM {code}
         DutyOfficer1> REFUSE {code} no route
         Leader1< P1 REFUSED. Do not move. DutyOfficer1: no route.
         Supervisor1< P1 REFUSED…
         Carrier1< P1 REFUSED…",
    );
}

#[test]
fn clause_2_1_a_confirmation_lapses_after_30_minutes_and_takes_the_offer_with_it() {
    play(
        "maardu",
        "Leader1> TAKE 2001 Terminal
         Supervisor1> CONFIRM {code} 1 2 3 4 5 6
         Carrier1> CONFIRM {code}
         + 30m
         Leader1< P1 must be confirmed again. The confirmation by Supervisor1 has lapsed.
         DutyOfficer1< P1 must be confirmed again…
         Supervisor1< P1: Leader1 asks…
         DutyOfficer1> CONFIRM {code}
         DutyOfficer1< That code is used up…Waits for supervisor…
         Supervisor1> CONFIRM {code} 1 2 3 4 5 6
         + 25m
         Carrier1> CONFIRM {code}
         DutyOfficer1> CONFIRM {code}
         Leader1< P1 NOT YET VALID…
         + 5m
         Leader1< P1: offer WITHDRAWN…
         Leader1> OK {code} Terminal 1 2
         Leader1< That code is used up…",
    );
}

const WORK: &str = "START 08:00 END 11:00 JOB sleeper change MACHINES Atlas excavator PROTECTION stop boards PASSING none CHARGE WorkLeader2";

#[test]
fn clause_2_1_a_confirmation_falls_when_work_starts() {
    play(
        "maardu",
        &format!(
            "Leader1> TAKE 2001 Terminal TRACK 1
             Supervisor1> CONFIRM {{code}} 1 2 3 4 5 6
             WorkLeader2> WORK Atlas area-2 {WORK}
             Supervisor1> CONFIRM {{code}}
             DutyOfficer1> CONFIRM {{code}}
             WorkLeader2< P2 NOT YET VALID…
             WorkLeader2> OK {{code}} area 2
             WorkLeader2< P2 IN FORCE…
             Leader1< P1 must be confirmed again. Work has started.
             Carrier1< P1 must be confirmed again…
             Supervisor1< P1: Leader1 asks…"
        ),
    );
}

#[test]
fn clause_1_5_one_consist_on_the_connecting_track() {
    let mut line = crossing_to("Terminal", "TRACK 1");
    line.play(
        "Leader2> TAKE 2002 Maardu FROM Terminal TRACK 11
         Leader2< REFUSED. P1 held by Leader1…
         Leader2> TAKE 2002 area-1
         Leader2< REFUSED. P1 held by Leader1…",
    );
    assert_eq!(line.state.site(&"maardu".into()).permits[0].sections, ["connecting"]);
    line.play(&shunts("Leader2", "2002", "area-2")).play(&shunts("Leader1", "2001", "area-1"));
}

#[test]
fn clause_2_8_1_double_traction() {
    crossing_to("Ranna tee", "").play(
        "Leader2> TAKE 2002 Terminal FROM Ranna tee TRACK 2
         Leader2< REFUSED. The other crew must first send STOPPED…
         Leader1> STOPPED Ranna tee WAGONS 60
         Leader1> OK {code}
         Leader2> TAKE 2002 Terminal FROM Ranna tee TRACK 2
         Supervisor1> CONFIRM {code} 1 2 3 4 5 6
         Leader2< P2 NOT YET VALID. OCCUPIED by 2001 (P1). Stands at Ranna tee, WAGONS 60. 2002 Ranna tee to Terminal…
         Leader2> OK {code} Terminal 1 2
         Leader2< P2 IN FORCE…BACK {p2} CLEAR…
         # The train may not move while the front locomotive does.
         Leader1> OK {p1} Ranna tee 1 2
         Leader1< P1 DO NOT MOVE…
         Leader1> TAKE 2001 Terminal TRACK 1
         Leader1< REFUSED. P2 held by Leader2…
         Leader2> BACK {p2} CLEAR
         Leader1> TAKE 2001 Terminal
         Leader1< More is needed first. Send: TRACK 1/2/3/4/5/11/12/13
         Leader1> TRACK 1
         Leader2< P3: Leader1 asks for 2001 Ranna tee to Terminal, TRACK 1. 2002 stands at Terminal: be ready to stop short of it. 1 route set, 2 front locomotive safe and standing still…
         Supervisor1$ CONFIRM P3 TRACK 1
         Supervisor1< REFUSED. It is not your turn…
         Leader3$ CONFIRM P3 1 2
         Leader3< REFUSED. It is not your turn…
         Leader2> CONFIRM {code} 1 2
         Supervisor1< P3…Reply: CONFIRM {code} TRACK 1 or…
         Supervisor1> CONFIRM {code}
         Supervisor1< Not as asked…
         Supervisor1> CONFIRM {code} TRACK 2
         Supervisor1< Not as asked…
         Supervisor1> CONFIRM {code} TRACK 1
         Leader1< P3 NOT YET VALID…
         Leader1> OK {code} Terminal 1 2
         Leader1< P1 ENDED 08:00. P3 of Leader1 takes its place…
         Leader1< P3 IN FORCE…
         # Nor may the front locomotive while the train does.
         Leader2> TAKE 2002 area-2
         Leader2< REFUSED. P3 held by Leader1…",
    );
}

#[test]
fn clause_2_9_assistance_needs_the_stalled_crews_read_back_and_two_agreements() {
    crossing_to("Terminal", "TRACK 1").play(
        "Leader2> TAKE 2002 Terminal ASSIST
         Leader2< REFUSED. The other crew must first send STOPPED…
         Leader1> STOPPED km 4.2
         Leader1< P1 DO NOT MOVE…Also send: WAGONS number…
         Leader1> STOPPED km 4.2 past Maardu tee WAGONS 12
         Leader1< P1 DO NOT MOVE. Stands at km 4.2 past Maardu tee, WAGONS 12. Reply: OK {stand}
         DutyOfficer1< STOPPED: P1 held by Leader1…
         Leader2> TAKE 2002 Terminal ASSIST
         Leader2< REFUSED. The other crew must first send STOPPED…
         Leader1> OK {stand}
         Leader2> TAKE 2002 Terminal
         Leader2< REFUSED. P1 held by Leader1…
         Leader2> TAKE 2002 Terminal ASSIST
         Supervisor1> CONFIRM {code}
         DutyOfficer1> CONFIRM {code}
         Leader2< P2 NOT YET VALID. OCCUPIED by 2001 (P1). Stands at km 4.2 past Maardu tee, WAGONS 12.…
         Leader2> OK {code} Terminal 1
         Leader2< P2 IN FORCE…Stands at km 4.2 past Maardu tee, WAGONS 12…
         Leader3> TAKE 2003 Terminal ASSIST
         Leader3< REFUSED. P2 held by Leader2…
         Leader1> HANDOVER {p1} Leader3
         Leader1< REFUSED. Only a permit under which you may move…
         Leader1> BACK {p1} CLEAR
         Leader1< P1 ENDED 08:00. P2 is still on the track. Do not move. It is not known where 2001 stands…
         Leader3> TAKE 2003 Terminal
         Leader3< REFUSED. P2 held by Leader2…",
    );
}

#[test]
fn clause_2_9_an_offer_to_assist_falls_if_the_stalled_unit_reports_another_place() {
    crossing_to("Terminal", "TRACK 1").play(
        "Leader1> STOPPED km 4 WAGONS 12
         Leader1> OK {code}
         Leader2> TAKE 2002 Terminal ASSIST
         Supervisor1> CONFIRM {code}
         DutyOfficer1> CONFIRM {code}
         Leader2< P2 NOT YET VALID…
         Leader1> STOPPED km 3 WAGONS 12
         Leader2< P2 REFUSED…",
    );
}

#[test]
fn clause_2_10_works_hold_the_section_until_they_report_it_clear() {
    play(
        "maardu",
        "WorkLeader2> WORK Atlas connecting track START 8.00 JOB clear snow from the track
         WorkLeader2< More is needed first. Send: END hh:mm MACHINES text PROTECTION text PASSING text CHARGE text
         WorkLeader2> end 11:00 machines Atlas excavator, protection stop boards at each end, passing none, charge WorkLeader2
         Supervisor1< P1: WorkLeader2 asks for Atlas work at connecting, START 08:00, END 11:00, JOB clear snow from the track, MACHINES Atlas excavator, PROTECTION stop boards at each end, PASSING none, CHARGE WorkLeader2.…
         Supervisor1> CONFIRM {code}
         DutyOfficer1> CONFIRM {code}
         WorkLeader2< P1 NOT YET VALID…
         WorkLeader2> OK {code} connecting
         WorkLeader2< P1 IN FORCE…
         @ 11:00
         DutyOfficer1< OVERDUE: P1…
         Leader1> TAKE 2001 Terminal
         Leader1< REFUSED. P1 held by WorkLeader2…
         WorkLeader2> BACK {code} CLEAR 1
         Leader1> TAKE 2001 Terminal
         Leader1< P2 REQUESTED…",
    );
}

#[test]
fn clause_2_11_crossing_over_needs_leave_and_both_leaders_read_back() {
    play("maardu", &shunts("Leader1", "2001", "area-1"))
        .play(&shunts("Leader2", "2002", "area-2"))
        .play(
            "Leader3> TAKE 2003 area-2
         Leader3< REFUSED. P2 held by Leader2…
         Leader1> TAKE 2001 area-2
         Leader2< nothing
         Supervisor1> CONFIRM {code}
         Leader2< P2 DO NOT MOVE. Stands so that 2001 can be let in. Reply: OK {stand}
         Leader1< P3 REQUESTED…Waits for Leader2 to read back.
         Leader2> OK {stand}
         Leader1< P3 NOT YET VALID. OCCUPIED by 2002 (P2). 2001 area-1 to area-2…
         Leader1> OK {code} area-2
         Leader1< P3 IN FORCE…
         Leader2> TAKE 2002 area-2
         Leader2< REFUSED. P3 held by Leader1…
         Leader1> BACK {code} CLEAR
         Leader2> TAKE 2002 area-2
         Supervisor1> CONFIRM {code}
         Leader2< P4 NOT YET VALID. OCCUPIED by 2001 at area-2: stop short of it. 2002 within area-2…",
        );
}

/// Else a crew that lost "P1 ENDED" would go on shunting under P1 once it had given P2 back.
#[test]
fn clause_2_11_the_read_back_for_both_areas_gives_up_the_permit_for_one() {
    play("maardu", &shunts("Leader1", "2001", "area-1")).play(
        "Leader1> TAKE 2001 area-2
         Supervisor1> CONFIRM {code}
         Leader1< P2 NOT YET VALID…Once you reply, never move under P1.…OK {p2} AREA-2
         Leader1> OK {p2} area-2
         Leader1< P2 IN FORCE…
         Leader1> BACK {p2} CLEAR
         Leader2> TAKE 2002 area-1
         Leader2< P3 REQUESTED…",
    );
}

#[test]
fn clause_4_4_tracks_3_and_4_need_four_more_items() {
    play(
        "maardu",
        "Leader1> TAKE 2001 Terminal TRACK 3
         Supervisor1< …7 unloading finished, 8 gantry gear clear, 9 tank fittings in transport position, 10 no people in the area…
         Supervisor1> CONFIRM {code} 1 2 3 4 5 6
         Supervisor1< Not as asked…
         Supervisor1> CONFIRM {code} 1 2 3 4 5 6 7 8 9 10
         Carrier1< P1…
         Leader1> CANCEL P1
         Leader1> TAKE 2001 area-2 TRACK 4
         Leader1< REFUSED. That track is in area-1.
         Leader1> TAKE 2001 area-1 TRACK 4
         Supervisor1< …1 unloading finished…CONFIRM {code} 1 2 3 4 or…
         Leader1> CANCEL P2
         Leader1> TAKE 2001 Terminal",
    )
    .play(&format!("{CHAIN}\nLeader1< P3 NOT YET VALID…Keep off tracks 3, 4.…"));
}

#[test]
fn clause_4_5_a_failed_crossing_is_a_warning_with_its_figure() {
    crossing_to("Terminal", "TRACK 1").play(
        "Driver4> REPORT lights at Pärnamäe have failed
         Leader1< P1 WARNING: 15 km/h at crossing Pärnamäe tee, which has failed: sound the horn and be ready to stop. Reply: OK {w} 15
         DutyOfficer1< Driver4 reports that crossing Pärnamäe tee has failed…
         Driver4> FAILED parnamae tee
         Leader1< nothing
         Leader1> OK {w}
         Leader1< Not as asked…
         Leader1> OK {w} 25
         Leader1< Not as asked…
         Leader1> OK {w} 15 km/h
         Leader1< P1: your read-back is recorded.
         Driver4> FAILED the lights
         Driver4< Not understood…Altmetsa tee, Maardu tee…",
    );
}

#[test]
fn clause_4_10_warnings_are_in_every_offer_with_the_lowest_speed_first() {
    play("maardu", "DutyOfficer1> WARN 20 km/h at km 3\nLeader1> TAKE 2001 Terminal TRACK 1").play(&format!(
        "{CHAIN}
         Leader1< P1 NOT YET VALID. WARNING: 20 km/h at km 3. 2001…max 20 km/h…OK {{old}} …
         DutyOfficer1> WARN slack at km 7, 10km/h
         Leader1< P1: offer WITHDRAWN…
         Leader1< P1 NOT YET VALID. Max 10 km/h. WARNING: slack at km 7, 10km/h. WARNING: 20 km/h at km 3. 2001…max 10 km/h…
         Leader1> OK {{old}} Terminal 1 2
         Leader1< That code is used up…
         Leader2> STATUS
         Leader2< …Warning 1: 20 km/h at km 3…"
    ));
}

#[test]
fn clause_2_8_1_only_a_train_whose_front_locomotive_has_gone_in_is_called_in() {
    crossing_to("Maardu", "FROM Terminal").play(
        "Leader1> STOPPED km 2 WAGONS 12
         Leader1> TAKE 2001 Terminal FROM Ranna tee TRACK 2
         Leader2< nothing
         Supervisor1< P2: Leader1 asks…6 open gates secured…",
    );
}

#[test]
fn clause_3_a_permit_that_leaves_wagons_is_not_returned_before_they_are_secured() {
    crossing_to("Terminal", "TRACK 1 AXLES 52").play(
        "Leader1> BACK {p1} CLEAR
         Leader1< The wagons on track 1 are not secured, and nothing changed. Track 1, 52 axles. Shoes: 3 (2 toward points 13/14, 1 toward points 2). The count lies between two rows…PLACED {shoes} 3
         Leader1> PLACED {shoes} 3
         Leader1> BACK {p1} CLEAR
         Leader1< P1 ENDED…
         Leader1> TAKE 2001 Maardu TRACK 1
         Leader1< REFUSED. Wagons stand on track 1…
         Leader1> TAKE 2001 Terminal TRACK 13 AXLES 8
         Leader1< REFUSED. Nothing may be left without a locomotive on 13.
         Leader1> SECURE TRACK 11 AXLES 68 OVERHANG 24
         Leader1< Track 11, 92 axles. Shoes: 5 (5 toward points 103).…
         Leader1> TAKE 2001 Maardu TRACK 1 LIGHT
         Leader1< P2 REQUESTED…",
    );
}

#[test]
fn a_trip_that_touches_the_terminal_keeps_its_area_clear_and_minds_the_shoes() {
    for way in ["FROM Terminal", "FROM area-1", "FROM Maardu VIA Terminal"] {
        play("maardu", &shunts("Leader2", "2002", "area-1")).play(&format!(
            "Leader1> TAKE 2001 Ranna tee {way} TRACK 1
             Leader1< REFUSED. P1 held by Leader2…
             Leader2> BACK {{Leader2}} CLEAR AT Terminal
             Leader1> TAKE 2001 Ranna tee {way} {CHAIN}
             Leader1< P2 NOT YET VALID…Keep off tracks 3, 4.…
             Leader2> SECURE TRACK 1 AXLES 40
             Leader1< P2 REFUSED. Do not move. Wagons stand on track 1…"
        ));
    }
    play("maardu", &shunts("Leader2", "2002", "area-2")).play(
        "Leader1> TAKE 2001 Maardu FROM area-2 TRACK 1
         Leader1< REFUSED. P1 held by Leader2…
         Leader2> SECURE TRACK 1 AXLES 40
         Leader1> TAKE 2001 Terminal FROM Terminal VIA Maardu TRACK 1
         Leader1< REFUSED. Wagons stand on track 1…",
    );
}

#[test]
fn clause_3_wagons_that_join_others_must_fit_the_norm_together() {
    play(
        "maardu",
        "Leader2> SECURE TRACK 2 AXLES 60
         Leader2> PLACED {code} 3
         Leader1> TAKE 2002 Terminal TRACK 2 AXLES 60
         Leader1< REFUSED. The norm for track 2 covers 4 to 108 axles…
         Leader2> SECURE TRACK 11 AXLES 20 OVERHANG 24
         Leader1> TAKE 2002 Terminal TRACK 11 AXLES 20",
    )
    .play(&format!(
        "{CHAIN}
         Leader1< P1 NOT YET VALID…
         Leader1> OK {{code}} Terminal 1 2
         Leader1< P1 IN FORCE…
         Leader1< Track 11, 64 axles. Shoes: 4…"
    ));
}

#[test]
fn clause_3_a_train_that_goes_on_after_a_stop_is_counted_once() {
    crossing_to("Terminal", "TRACK 1 AXLES 80").play(&format!(
        "Leader1> STOPPED km 4 WAGONS 20
         Leader1> TAKE 2001 Terminal TRACK 1 AXLES 80 {CHAIN}
         Leader1< P2 NOT YET VALID…
         Leader1> OK {{code}} Terminal 1 2
         Leader1< P2 IN FORCE…
         Leader1< Track 1, 80 axles. Shoes: 3…"
    ));
}

#[test]
fn clause_3_by_sms_a_lighter_record_of_the_wagons_needs_a_code() {
    crossing_to("Terminal", "TRACK 1 AXLES 40").play(
        "Leader1> PLACED {code} 2
         Leader1> SECURE TRACK 1 AXLES 100
         Leader1< Track 1, 100 axles. Shoes: 3…
         Leader1> SECURE TRACK 1 AXLES 4
         Leader1< This replaces the 100 axles on record for track 1. Track 1, 4 axles…CONFIRM {stale}
         Leader1> BACK {p1} CLEAR
         Leader1< The wagons on track 1 are not secured…
         Leader1> SECURE TRACK 1 AXLES 120
         Leader1> CONFIRM {stale}
         Leader1< That code is used up…
         Leader1> SECURE TRACK 1 AXLES 40
         Leader1> CONFIRM {code}
         Leader1< Track 1, 40 axles. Shoes: 2…
         Leader1> BACK {p1} CLEAR
         Leader1< P1 ENDED…",
    );
}

#[test]
fn clause_3_by_sms_taking_unsecured_wagons_off_another_permit_needs_a_code() {
    crossing_to("Terminal", "TRACK 1 AXLES 40").play(&shunts("Leader2", "2002", "area-2")).play(
        "Leader2> SECURE TRACK 1 AXLES 40
         Leader2< This replaces the 40 axles…
         Leader1> BACK {p1} CLEAR
         Leader1< The wagons on track 1 are not secured…",
    );
}
