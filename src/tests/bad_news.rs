//! Whatever could mean danger, a stop or a blocked line reaches a controller, and frees nothing.

use jiff::SignedDuration;

use super::olli_porvoo::{booked, held};
use super::rehearsal::{Rehearsal, play, railway};
use crate::rules::{Priority, Trust};

fn dangers(line: &Rehearsal) -> usize {
    line.state.alarms.iter().filter(|alarm| alarm.cause.priority() == Priority::Danger).count()
}

fn alarms(line: &Rehearsal) -> String {
    line.snapshot(None).status.alarms.into_iter().map(|alarm| alarm.text).collect()
}

fn still_holds(line: &Rehearsal) -> bool {
    line.state.site(&"olli-porvoo".into()).permits.iter().any(|permit| permit.is_out())
}

#[test]
fn a_distress_word_is_a_danger_from_anyone_in_any_language() {
    for text in [
        "SOS",
        "s.o.s",
        "Help we have derailed",
        "EMERGENCY car hit at Haksi",
        "HÄTÄ juna suistui",
        "APPI",
        "apua ei jarruja",
        "rong sõitis rööbastelt maha",
        "auto jäi junan alle",
        "kisko poikki km 50",
        "bridge washed out",
        "wagons running away",
        "HELP man under train",
        "no, emergency!",
        "no brakes danger",
        "hit by runaway wagon",
        "he shouted \"fire\"",
    ] {
        for sender in ["Driver1", "Driver2"] {
            let mut line = held();
            line.play(&format!(
                "{sender}> {text}\nController1< DANGER 08:00 from {sender}: {text}.…"
            ));
            assert!(still_holds(&line));
        }
    }
    play("turi", "Shunter1> STOP emergency\nDispatcher1< DANGER…STOP emergency…");
    play("maardu", "Carrier1> tulekahju\nDutyOfficer1< DANGER…\nSupervisor1< DANGER…");
}

#[test]
fn a_distress_word_inside_a_report_is_a_danger_too() {
    for text in [
        "STOPPED km 55 derailed",
        "BACK {p1} BLOCKED we derailed",
        "REPORT derailed",
        "CLOSE derailed",
    ] {
        held().play(&format!("Driver1> {text}\nController1< DANGER…derailed…"));
    }
    let mut line = held();
    line.play("Controller1$ CLOSE fire at Haksi");
    assert_eq!(dangers(&line), 0);
}

#[test]
fn a_denied_distress_word_is_shown_and_does_not_close_the_line() {
    for text in [
        "no emergency, just asking",
        "not an emergency",
        "ei hätää",
        "hätää ei ole",
        "ohtu pole",
        "sent by accident",
        "Fire is lit, steam up in 20 min",
        "Out of office. In an emergency call 112",
        "I am driving. If it is an emergency, call me",
    ] {
        booked().play(&format!(
            "Driver1> {text}
             Controller1< Not understood, from Driver1: 08:00 \"{text}\"…
             Driver2> TAKE 1931 Olli
             Driver2< P1 NOT YET VALID…"
        ));
    }
}

#[test]
fn every_unreadable_text_from_a_holder_is_shown_to_the_controller() {
    for text in [
        "we have stopped, cow on the line",
        "FAILED loco will not start",
        "lehmä radalla",
        "FROM Olli",
    ] {
        held().play(&format!(
            "Driver1> {text}
             Driver1< Not understood, nothing changed. The controller is shown your text.…
             Controller1< Not understood, from Driver1: 08:00 \"{text}\"…"
        ));
    }
    held().play(
        "Driver1> BACK {p1} CLEAR but for one wagon
         Controller1< …\"BACK **** CLEAR but for one wagon\"…
         Driver1> BACK {p1} CLEAR
         + 3h
         Driver1> one wagon is missing
         Controller1< …one wagon is missing…
         + 24h
         Driver1> good morning
         Driver1< Not understood, nothing changed. Send…
         Controller1< nothing",
    );
}

#[test]
fn words_that_a_command_would_drop_are_passed_on() {
    held().play(
        "Driver1> FAILED Haksi, and a van is on it
         Controller1< Report…a van is on it…
         Driver2> WARN tree leaning at km 50
         Driver2< REFUSED. Only a controller…
         Controller1< Report…tree leaning at km 50…
         Driver2> HELP!!
         Controller1< Report…HELP!!…",
    );
}

#[test]
fn an_auto_reply_does_not_flood_the_controller_and_each_text_stays_in_the_alarm() {
    let mut line = held();
    for number in 0..50 {
        line.say("Driver1", &format!("Away until day {number}!"), Trust::Claimed, None);
    }
    assert_eq!(line.unclaimed.iter().filter(|(notice, _)| notice.to == "Controller1").count(), 3);
    assert!((0..50).all(|number| alarms(&line).contains(&format!("day {number}!"))));
    line.play(
        "Driver1> one more
         Driver1< …only listed for the controller: if it matters, call.…
         Driver1> cannot move, brakes stuck
         Controller1< …brakes stuck…
         Controller1$ ACK 1
         Controller1< Alarm 1 acknowledged.…day 19!…day 0!…
         Driver1> SOS
         Controller1< DANGER…
         + 11m
         Driver1> cow on the line
         Controller1< …cow on the line…",
    );
}

#[test]
fn a_flood_of_dangers_sends_a_crew_a_few_stop_texts_and_keeps_every_text() {
    for (word, most_to_controller) in [("DANGER", 20), ("emergency", 6)] {
        let mut line = held();
        for number in (0..20).chain(0..20) {
            line.say("Driver2", &format!("{word} number {number}!"), Trust::Claimed, None);
        }
        let sent_to =
            |name: &str| line.unclaimed.iter().filter(|(notice, _)| notice.to == name).count();
        assert_eq!((sent_to("Driver1"), sent_to("Controller1")), (3, most_to_controller));
        assert!((0..20).all(|number| alarms(&line).contains(&format!("number {number}!"))));
    }
}

#[test]
fn a_stop_with_no_place_is_told_first_and_completed_afterwards() {
    held().play(
        "Driver1> STOPPED
         Controller1< STOPPED: P1 held by Driver1…Has stopped, and not said where.…
         Driver1< P1 DO NOT MOVE…The controller has been told. Also send: STOPPED place. Reply: OK {code}
         Driver1> STOPPED km 55
         Controller1< STOPPED…Stands at km 55.…",
    );
}

#[test]
fn a_blocked_line_is_told_at_once_and_without_the_code_nothing_is_freed() {
    for (text, told) in [
        ("BLOCKED tree at km 55", "tree at km 55"),
        ("ESTE puu", "puu"),
        ("BACK {p1} BLOCKED", "no reason given"),
        ("BACK P1 BLOCKED rail broken", "rail broken"),
        ("BACK BLOCKED rail broken", "rail broken"),
        ("BACK 482 BLOCKED rail broken", "rail broken"),
    ] {
        let mut line = held();
        line.play(&format!(
            "Driver1> {text}
             Controller1< BLOCKED from Driver1: {told}. Yellow card 1 is on.…
             Driver1< The controller has been told that the line is blocked. You still hold P1. To give it back send: BACK {{p1}} BLOCKED reason"
        ));
        assert!(still_holds(&line));
    }
    let mut line = held();
    line.play(
        "Driver1> BACK 0001 BLOCKED rail broken
         Controller1< BLOCKED from Driver1: rail broken…
         Driver1< The controller has been told…Wrong code…
         Driver1> BACK {p1} BLOCKED rail broken
         Driver1< P1 ENDED…",
    );
    assert_eq!(line.state.site(&"olli-porvoo".into()).restrictions.len(), 1);
    booked().play("Driver2> BLOCKED tree\nController1< BLOCKED from Driver2: tree…\nDriver1> TAKE 1910 Olli\nDriver1< P1 REQUESTED…");
}

#[test]
fn a_second_report_is_told_too_and_both_stay() {
    let mut line = held();
    line.play(
        "Driver1> STOPPED km 54 brakes dragging
         Driver1> STOPPED km 55
         Driver1> BACK {p1} BLOCKED branch
         Controller1< …branch…
         Driver1> BACK {p1} BLOCKED also a wagon at km 58
         Controller1< …also a wagon at km 58…",
    );
    for words in ["brakes dragging", "km 55", "branch", "wagon at km 58"] {
        assert!(alarms(&line).contains(words), "{words}");
    }
}

#[test]
fn blocked_after_a_paper_permits_return_brings_the_yellow_card() {
    for sender in ["Controller1$", "Driver3>"] {
        booked().play(&format!(
            "Controller1$ PAPER Driver3 1950 Hinthaara
             Controller1$ BACK P1 CLEAR
             {sender} BACK P1 BLOCKED wagon left
             Controller2< P1 came back BLOCKED…wagon left. Yellow card 1 is on.…"
        ));
    }
}

#[test]
fn a_stop_that_no_permit_protects_is_a_danger() {
    for ending in
        ["Controller1$ RELEASE P1 no answer\nDriver2$ CONFIRM P1", "Driver1> BACK {p1} CLEAR"]
    {
        let mut line = held();
        line.play(ending).play(
            "Driver1> STOPPED km 55
             Driver1< You hold no permit, so your stop goes as a danger…
             Controller1< DANGER 08:00 from Driver1: STOPPED. Stands at km 55. No permit protects that unit.…",
        );
        assert_eq!(line.units(), ["1910 UNPLACED on line"]);
    }
}

#[test]
fn a_name_in_free_text_is_only_a_hint_of_the_site() {
    for text in
        ["DANGER fire near the Terminal", "SOS Haksi", "Maardu side on fire", "STOPPED km 3"]
    {
        Rehearsal::new(railway(&["olli-porvoo", "maardu"]))
            .play(&format!("Roamer> {text}\nController1< DANGER…\nDutyOfficer1< DANGER…"));
    }
    Rehearsal::new(railway(&["olli-porvoo", "maardu"])).take("Roamer", "TAKE 1910 Hinthaara").play(
        "Roamer> cow on the line
         Controller1< …cow on the line…
         DutyOfficer1< nothing",
    );
}

#[test]
fn at_maardu_a_stop_without_its_wagons_is_told_at_once_to_the_supervisor_too() {
    play("maardu", "").take("Leader1", "TAKE 2001 Terminal TRACK 1").play(
        "Leader1> STOPPED km 4
         DutyOfficer1< STOPPED…Stands at km 4.…
         Supervisor1< STOPPED…Stands at km 4.
         Leader1< P1 DO NOT MOVE…Also send: WAGONS number. Reply: OK {code}
         Leader1> OK {code}
         Leader2> TAKE 2002 Terminal ASSIST
         Leader2< REFUSED. The other crew must first…
         Leader1> WAGONS 12
         Supervisor1< STOPPED…Stands at km 4, WAGONS 12.
         Leader1> OK {code}
         Leader2> TAKE 2002 Terminal ASSIST
         Leader2< P2 REQUESTED…",
    );
}

#[test]
fn blocked_on_an_open_link_brings_the_card_at_once_and_frees_nothing() {
    let mut line = held();
    line.say("Driver1", "BACK P1 BLOCKED tree", Trust::Overheard, None);
    line.play("Controller1< BLOCKED from Driver1: tree. Yellow card 1 is on.…");
    assert!(still_holds(&line));
}

#[test]
fn an_old_text_is_shown_with_its_age_and_not_put_on_a_later_permit() {
    let mut line = held();
    line.sent_at = Some(line.now.at - SignedDuration::from_hours(20));
    line.play(
        "Driver1> STOPPED km 48
         Controller1< STOPPED from Driver1, older than their permit…Stands at km 48.…sent 20 h ago…
         Driver1> DANGER elk
         Controller1< DANGER…sent 20 h ago…
         Driver1> BLOCKED tree
         Controller1< BLOCKED…sent 20 h ago…",
    );
    assert!(!line.state.site(&"olli-porvoo".into()).permits[0].is_cut_short());

    // A network's clock can be an hour out.
    line.sent_at = Some(line.now.at - SignedDuration::from_mins(61));
    line.play("Driver1> STOPPED km 48\nDriver1< P1 DO NOT MOVE…");
}

#[test]
fn a_reaction_that_quotes_a_danger_is_no_new_report() {
    let mut line = held();
    line.play("Driver2> DANGER fire at Haksi");
    for (before, after) in
        [("Liked “", "”"), ("👍 \"", "\""), ("👍 to “", "”"), ("Tykkäsi: ”", "”")]
    {
        line.play(&format!(
            "Driver1> {before}DANGER 08:00 from Driver2: fire at Haksi. Nearest…{after}
             Controller1< nothing"
        ));
    }
    line.play("Driver2> Liked “Your danger report goes to the controller, and all on the line”");
    assert_eq!(dangers(&line), 1);
    line.play("Driver1> “DANGER 08:00 from Driver2: fire” and we have derailed\nController1< DANGER…derailed…");
}

#[test]
fn a_crew_counts_from_its_request_and_anyone_elses_words_are_listed() {
    booked().play(
        "Driver1> TAKE 1910 Olli
         Driver1< P1 NOT YET VALID…
         Driver1> water over the sleepers
         Controller1< …water over the sleepers…
         Driver1< Not understood…",
    );
    let mut line = booked();
    line.play("Driver2> water over the sleepers\nController1< nothing\nDriver2> TAKE 1910");
    assert!(
        alarms(&line).contains("water over the sleepers") && !alarms(&line).contains("TAKE 1910")
    );
}

#[test]
fn the_reason_in_a_refuse_is_passed_on() {
    held().play(
        "Controller1$ RELEASE P1 seen in the shed
         Driver1> REFUSE P1 I am still on the line
         Controller1< …I am still on the line…
         Controller1< P1 is not released…",
    );
    play("maardu", "Leader1> TAKE 2001 Terminal").play(
        "Supervisor1> REFUSE {code} track blocked
         Leader1< P1 REFUSED…
         DutyOfficer1< …track blocked…",
    );
}

#[test]
fn a_late_acknowledgement_clears_no_later_report() {
    for (first, second) in [("one thing", "another"), ("STOPPED km 5", "STOPPED km 6")] {
        let mut line = held();
        line.play(&format!(
            "Driver1> {first}\nController1$ ACK 1\nDriver1> {second}\nController2$ ACK 1"
        ));
        assert!(line.state.alarms.iter().any(|alarm| !alarm.acknowledged));
    }
}

#[test]
fn a_crossings_name_in_other_news_is_no_failure_of_that_crossing() {
    for text in [
        "REPORT toilet broken, arriving Hinthaara 12:00",
        "REPORT Haksi lights are not broken",
        "FAILED loco at Haksi",
    ] {
        let mut line = held();
        line.play(&format!("Driver1> {text}\nController1< …from Driver1…"));
        assert!(line.state.site(&"olli-porvoo".into()).restrictions.is_empty(), "{text}");
    }
    held().play("Driver2> REPORT broken rail near Haksi\nDriver1< DANGER…broken rail near Haksi…\nDriver1< nothing");
}

#[test]
fn a_place_with_an_ending_brings_bad_news_to_its_site_too() {
    for text in ["OHT puu Terminalis", "TAKISTUS puu Terminalis"] {
        Rehearsal::new(railway(&["olli-porvoo", "maardu"]))
            .take("Roamer", "TAKE 1910 Hinthaara")
            .play(&format!("Roamer> {text}\nDutyOfficer1< …puu Terminalis…"));
    }
}

#[test]
fn trouble_at_the_end_of_a_long_text_is_not_what_gets_cut() {
    for words in [80, 500] {
        booked().play(&format!(
            "Driver1> {} we derailed at km 50
             Controller1< DANGER 08:00 from Driver1: word word…(cut)…derailed at km 50. Nearest crossing…",
            "word ".repeat(words)
        ));
    }
}

#[test]
fn a_distress_word_in_a_units_place_is_a_danger() {
    for text in ["TAKE ambulance to Hinthaara", "TÖÖ õnnetus Hinthaara", "WORK fire Olli", "112"]
    {
        let line = play("olli-porvoo", &format!("Driver2> {text}"));
        assert!(line.state.alarms[0].is_open_danger(), "{text}");
        assert!(line.state.site(&"olli-porvoo".into()).permits.is_empty(), "{text}");
    }
    play(
        "olli-porvoo",
        "Controller1$ UNIT Ambulance AT Porvoo
         Driver2> TAKE Ambulance Olli
         Driver2< P1 REQUESTED…",
    );
}

#[test]
fn one_unknown_word_from_anyone_is_listed() {
    let line = play("olli-porvoo", "Driver2> lumivyöry");
    assert!(format!("{:?}", line.state.alarms[0].text).contains("lumivyöry"));
}

#[test]
fn a_long_report_is_not_cut_inside_a_figure() {
    let line = play("olli-porvoo", &format!("Driver2> REPORT {}km 55.875", "slow ".repeat(59)));
    assert!(format!("{:?}", line.state.alarms[0].text).contains("slow km (cut)"));
}

#[test]
fn a_requests_details_hide_no_bad_news() {
    let begun = "TrainDriver2> TAKE 202 Türi FROM Võhma";
    for (site, script, is_danger) in [
        ("turi", format!("{begun}\nTrainDriver2> STOP! Emergency, man on the track"), true),
        ("turi", format!("{begun}\nTrainDriver2> STOP cow on the line"), false),
        ("turi", format!("{begun} STOP derailed at km 97"), true),
        ("turi", format!("{begun} TRACK II LENGTH 700 GOODS leaking"), false),
        ("maardu", "WorkLeader2> WORK Atlas connecting JOB SOS man injured".into(), true),
        ("maardu", "Leader1> WIND 25".into(), false),
    ] {
        let alarms = play(site, &script).state.alarms.clone();
        assert!(!alarms.is_empty(), "{script}");
        assert_eq!(alarms.iter().any(|alarm| alarm.is_open_danger()), is_danger, "{script}");
    }
}

#[test]
fn the_reason_for_a_refusal_is_listed_for_the_controller() {
    let line = play(
        "maardu",
        "Leader1> TAKE 2001 area-1
         Supervisor1< P1…
         Supervisor1> REFUSE {code} lorry standing on track 1",
    );
    assert!(format!("{:?}", line.state.alarms[0].text).contains("lorry standing on track 1"));
}

#[test]
fn a_revocation_of_no_permit_still_tells_the_other_controllers_why() {
    play(
        "olli-porvoo",
        "Controller2> REVOKE P7 wagon derailed
         Controller1< Report…Controller2: REVOKE P7 wagon derailed…",
    );
}

#[test]
fn own_words_in_a_request_that_is_turned_away_are_listed() {
    let works = play("maardu", "WorkLeader2> WORK Atlas connecting JOB rail kinked, max 5 km/h");
    assert!(format!("{:?}", works.state.alarms[0].text).contains("rail kinked, max 5 km/h"));
    let mut line = held();
    line.play("Driver1> WORK sinkhole Hinthaara");
    assert!(format!("{:?}", line.state.alarms[0].text).contains("sinkhole Hinthaara"));
}

fn is_listed(line: &Rehearsal, words: &str) -> bool {
    line.state.alarms.iter().any(|alarm| format!("{:?}", alarm.text).contains(words))
}

#[test]
fn no_unreadable_words_vanish_whoever_sends_them() {
    for (sender, words) in [
        ("StationOfficer1>", "man lying on track II"),
        ("StationOfficer1$", "wagons rolling towards Lelle"),
        ("Dispatcher1>", "lorry across track II"),
        ("TrainDriver1>", "STATUS man down"),
        ("TrainDriver1>", "CLOSE"),
    ] {
        let line = play("turi", &format!("Dispatcher1$ DUTY\n{sender} {words}"));
        assert!(is_listed(&line, words), "{sender} {words}");
    }
}

#[test]
fn whoever_is_in_command_hears_why_another_controller_stops_traffic() {
    for word in ["CLOSE", "RESTRICT", "WARN"] {
        play(
            "turi",
            &format!(
                "Dispatcher1$ DUTY
                 StationOfficer1> {word} men on track II
                 Dispatcher1< …StationOfficer1: {word} men on track II…"
            ),
        );
    }
}

#[test]
fn whoever_has_confirmed_a_request_may_still_refuse_it() {
    for reference in ["{step}", "P1"] {
        let confirmed = "Driver1> TAKE 1910 Hinthaara
             Controller1< P1…CONFIRM {step}…
             Controller1> CONFIRM {step}
             Driver1< P1 NOT YET VALID…OK {offer} HINTHAARA";
        play("olli-porvoo", confirmed).play(&format!(
            "Controller1> REFUSE {reference} men on the line
             Driver1< P1 REFUSED…men on the line…"
        ));
        play("olli-porvoo", confirmed).play(&format!(
            "Driver1> OK {{offer}} Hinthaara
             Driver1< P1 IN FORCE…
             Controller1> REFUSE {reference} men on the line
             Controller1< …Nobody has been stopped…"
        ));
    }
}

#[test]
fn the_reason_of_a_refused_command_is_heard() {
    for words in [
        "RELEASE P1 derailed km 52",
        "BOOK Driver1 today 16:00 17:00 WORK broken rail at km 52",
        "UNIT derailed AT Porvoo",
    ] {
        assert_eq!(dangers(held().play(&format!("Driver1> {words}"))), 1, "{words}");
    }
    held().play("Driver1> RELEASE P1 cow on the line\nController1< …RELEASE P1 cow on the line…");
    play(
        "turi",
        "Dispatcher1$ DUTY
         StationOfficer1> RELEASE P4 cow on the line
         Dispatcher1< …RELEASE P4 cow on the line…",
    );
    let mut maardu = play("maardu", "");
    maardu.take("Leader1", "TAKE 2001 area-1").play("WorkLeader2> WORK Atlas area-1 JOB hole");
    assert!(is_listed(&maardu, "hole"));
}

#[test]
fn a_crew_that_has_answered_no_stop_text_still_gets_a_later_danger() {
    let mut line = held();
    line.play("Driver2> DANGER one\nDriver2> DANGER two\nDriver2> DANGER three");
    line.now = line.now + SignedDuration::from_mins(3);
    line.play("Driver2> DANGER wagons loose\nDriver1< …wagons loose…");
}

#[test]
fn a_quotation_swallows_none_of_its_senders_words() {
    for words in [
        r#""P1 IN FORCE" but we derailed at "Kulloo""#,
        r#""P1 derailed at km 4""#,
        r#"DANGER "P1 derailed at km 4""#,
        r#"🚨 "P1 derailed at km 4" call me"#,
        r#"Emphasized "P1 IN a ditch, derailed at km 4""#,
        r#"Liked "P1 IN FORCE" but we derailed at "Kulloo""#,
        r#"Liked "DANGER 08:00 from Driver1: derailed at km 4""#,
    ] {
        let mut line = held();
        line.play(&format!("Driver1> {words}\nController1< …derailed at…"));
        assert_eq!(dangers(&line), 1, "{words}");
    }
    held().play("Driver1> Liked “P1 IN FORCE but a cow is ahead”\nController1< …a cow is ahead…");
    held().play(
        r#"Driver1> REPORT you sent "P1 ENDED" but a cow is on "the line"
                   Controller1< …but a cow is on…"#,
    );
}

#[test]
fn a_sites_name_before_bad_news_is_passed_on_with_it() {
    play("turi", "TrainDriver1> Türi blocked\nDispatcher1< …Türi blocked…");
    play("turi", "TrainDriver1> Türi STOPPED\nDispatcher1< …Stands at Türi…");
    play("maardu", "Leader1> Maardu DANGER fire\nDutyOfficer1< …Maardu DANGER fire…");
    held().play("Driver1> ⚠ \"P1 cow ahead\"\nController1< …P1 cow ahead…");
}

#[test]
fn an_emoji_beside_a_harmless_word_is_passed_on() {
    assert_eq!(dangers(held().play("Driver1> HELP 🆘")), 1);
    held().play("Driver1> STATUS 🔥\nController1< …STATUS 🔥…");
    held().play("Driver1> UNIT 1910 AT Olli\nController1< …Driver1: UNIT 1910 AT Olli…");
}

#[test]
fn the_words_of_a_request_that_no_controller_was_asked_about_are_listed() {
    for ending in ["Supervisor1> REFUSE P1 tomorrow", "WorkLeader2> CANCEL P1"] {
        let line = play(
            "maardu",
            &format!(
                "WorkLeader2> WORK Atlas connecting START 16:00 END 17:00 JOB wagon on its side \
             MACHINES none PROTECTION flags PASSING no CHARGE foreman
             WorkLeader2< P1 REQUESTED…
             {ending}"
            ),
        );
        assert!(is_listed(&line, "wagon on its side"), "{ending}");
    }
}

#[test]
fn any_word_from_a_holder_voids_a_release() {
    let mut line = held();
    line.play(
        "Controller1$ RELEASE P1 phone dead
         Controller2> CONFIRM P1
         Controller2< …CONFIRM {second}…
         Driver1> HELP
         Controller2> CONFIRM {second}",
    );
    assert!(line.state.site(&"olli-porvoo".into()).permits[0].is_out());
}

#[test]
fn no_late_answer_is_told_that_the_line_is_clear_while_the_unit_is_unplaced() {
    held().play(
        "Driver1> STOPPED km 52
         Driver1< P1 DO NOT MOVE…OK {stand}
         Driver1> BACK {p1} CLEAR
         Driver1> OK {stand}
         Driver1< P1 ENDED 08:00. Do not move.",
    );
}

#[test]
fn the_same_words_from_two_people_are_two_reports() {
    assert_eq!(dangers(held().play("Driver1> MAYDAY\nDriver2> MAYDAY")), 2);
}

#[test]
fn a_word_that_is_also_a_details_keyword_is_not_dropped() {
    let line =
        play("maardu", "WorkLeader2> WORK Atlas connecting JOB men with no protection at km 4");
    assert!(is_listed(&line, "JOB men with no protection at km 4"));
}

#[test]
fn a_failure_that_may_be_the_trains_is_passed_on_as_written() {
    for words in ["Failed Hinthaara", "Failed on Haksi crossing", "FAILED Laine not Kinnari"] {
        held().play(&format!("Driver1> {words}\nController1< …Driver1: {words}…"));
    }
}

#[test]
fn a_report_that_reads_as_a_request_is_listed() {
    let words = "Work overrunning Hinthaara";
    assert!(is_listed(held().play(&format!("WorkLeader1> {words}")), words));
    let words = "Work halted connecting";
    assert!(is_listed(&play("maardu", &format!("WorkLeader2> {words}")), words));
}

#[test]
fn a_danger_that_is_repeated_stops_a_train_that_has_set_out_since() {
    booked().play("Driver2> DANGER cows").take("Driver1", "TAKE 1910 Hinthaara").play(
        "Driver2> DANGER cows
         Driver1< DANGER…cows. STOP…
         Driver2> DANGER cows
         Driver1< nothing",
    );
}

#[test]
fn a_detail_that_is_sent_alone_is_listed_as_written() {
    let line = play(
        "maardu",
        "WorkLeader2> WORK Atlas connecting
         WorkLeader2> JOB lorry across track 3
         WorkLeader2> PASSING not possible on track 4",
    );
    assert!(is_listed(&line, "JOB lorry across track 3"));
    assert!(is_listed(&line, "PASSING not possible on track 4"));
}

#[test]
fn a_report_never_writes_over_another_with_the_same_words() {
    let mut line = held();
    line.play("Driver1> BLOCKED\nDriver1> BLOCKED km 55\nDriver1> STOPPED\nDriver1> STOPPED km 55");
    assert!(alarms(&line).contains("BLOCKED from Driver1: km 55"));
    line.play("Driver1> STOPPED km 56\nDriver1> STOPPED km 55\nController1< …Stands at km 55…");
}
