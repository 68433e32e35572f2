//! Several sites in one gateway, and a railway that the code has never heard of.

use super::lines::{guides_block, mill};
use super::rehearsal::{Rehearsal, railway};

#[test]
fn someone_at_two_sites_is_understood_from_the_place_or_code_or_is_asked() {
    Rehearsal::new(railway(&["olli-porvoo", "maardu"])).play(
        "Roamer> TAKE 2001 Terminal
         Supervisor1< P1: Roamer asks…
         Controller1< nothing
         Roamer> TAKE 1910 Hinthaara
         Chief< P2: Roamer asks…
         Chief> CONFIRM {code}
         Roamer< P2 NOT YET VALID…
         Roamer> OK {code} Hinthaara
         Roamer< P2 IN FORCE…
         Roamer> STATUS
         Roamer< Olli-Porvoo 08:00: P2 held…
         Roamer< Maardu 08:00: P1 requested…
         Chief> CLOSE storm
         Chief< Which site? Nothing changed. Send it again with one of these first: olli-porvoo, maardu
         Chief> Maardu CLOSE storm
         Roamer< P1 CANCELLED…
         Roamer< nothing
         Chief> REVOKE P2 storm
         Roamer< P2 REVOKED…
         Chief> DANGER fire
         Controller1< DANGER…
         DutyOfficer1< DANGER…
         Roamer> DANGER fire at Haksi
         Controller1< DANGER…
         DutyOfficer1< nothing
         Driver1> maardu STATUS
         Driver1< Which site?…: olli-porvoo",
    );
}

#[test]
fn a_danger_is_never_lost_to_a_wrong_site_name() {
    Rehearsal::new(railway(&["olli-porvoo", "maardu"]))
        .play("Driver1> maardu DANGER fire\nController1< DANGER…");
}

#[test]
fn the_guides_railway_runs_as_the_guide_says() {
    let mut line = mill();
    line.play(guides_block("text"));
    let held: Vec<_> = line
        .state
        .site(&"mill-line".into())
        .permits
        .iter()
        .map(|permit| permit.sections.clone())
        .collect();
    assert_eq!(held, [vec!["east", "quay"], vec!["west"]]);

    line.play(
        "Controller1$ REVOKE P3 wait at Mill
         Driver1> BACK {code} CLEAR
         Driver1> TAKE 1 Cove
         Driver1< REFUSED. The last trip of 1 was cut short. Where is it now? Send: FROM place…
         Driver1> TAKE 1 Cove FROM Mill
         Driver1< P5 NOT YET VALID. 1 Mill to Cove…",
    );
}

#[test]
fn unreadable_words_from_someone_at_two_sites_are_listed_at_both() {
    let mut line = Rehearsal::new(railway(&["olli-porvoo", "maardu"]));
    line.play("Roamer> cow standing by the rails");
    let sites: Vec<_> =
        line.state.alarms.iter().filter_map(|alarm| alarm.site.as_deref()).collect();
    assert_eq!(sites, ["olli-porvoo", "maardu"]);
}

#[test]
fn bad_news_reaches_each_site_that_it_may_concern_whatever_it_is_read_as() {
    let sites = || Rehearsal::new(railway(&["olli-porvoo", "maardu"]));
    for text in [
        "WIND 30",
        "WARN cows",
        "CLOSE the bridge is down",
        "JOB car stuck at Porvoo",
        "REVOKE P1 gate",
    ] {
        sites().play(&format!("Roamer> {text}\nController1< …{text}…\nDutyOfficer1< …{text}…"));
    }
    for text in ["STOPPED", "BACK {Roamer} BLOCKED wagon at", "BLOCKED"] {
        for place in ["Terminal", "area-1", "area 1", "piirkond 1"] {
            sites()
                .take("Roamer", "TAKE 1910 Hinthaara")
                .play(&format!("Roamer> {text} {place}\nDutyOfficer1< …{place}…"));
        }
    }
    sites()
        .take("Roamer", "TAKE 1910 Hinthaara")
        .play("Roamer> STOPPED km 52\nDutyOfficer1< nothing");
}

#[test]
fn a_holder_who_is_moved_to_another_site_is_still_heard_where_the_train_is() {
    for text in ["DANGER cow", "STOPPED by a cow", "BACK {Roamer} BLOCKED cow", "a cow is here"] {
        let mut line = Rehearsal::new(railway(&["olli-porvoo", "maardu"]));
        line.take("Roamer", "TAKE 1910 Hinthaara");
        let mut people: Vec<_> = line.railway.people.iter().cloned().collect();
        people.iter_mut().find(|person| person.name == "Roamer").unwrap().sites.remove(0);
        line.railway.people = line.railway.people.like(people);
        line.play(&format!("Roamer> {text}\nController1< …cow…"));
    }
}

#[test]
fn with_no_permit_out_an_unreadable_text_is_kept_at_every_site() {
    let mut line = Rehearsal::new(railway(&["olli-porvoo", "maardu"]));
    line.run("Roamer", "TAKE 1910 Hinthaara").play("Roamer> wagon fouling points");
    assert!(line.state.alarms.iter().any(|alarm| alarm.site.as_deref() == Some("maardu")));
}

#[test]
fn words_that_are_taken_to_be_about_one_site_are_listed_at_the_others() {
    for text in [
        "DANGER cow",
        "STOPPED by a cow",
        "REPORT cow",
        "REFUSE P7 cow",
        "a cow is here",
        "Olli-Porvoo driver here, a cow",
    ] {
        let mut line = Rehearsal::new(railway(&["olli-porvoo", "maardu"]));
        line.take("Roamer", "TAKE 1910 Hinthaara");
        line.play(&format!("Roamer> {text}\nDutyOfficer1< nothing"));
        let alarms = line.snapshot(Some("DutyOfficer1")).status.alarms;
        assert!(alarms.iter().any(|alarm| alarm.text.contains(text)), "{text}");
    }
}
