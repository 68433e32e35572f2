//! Past their `valid_until` a person gets no permit, and can still do all that makes the line safer.

use super::rehearsal::{Rehearsal, railway};
use crate::input::Source;
use crate::rules::Trust;
use crate::site::{People, Railway, day};

/// Driver1 is valid until then. A rehearsal begins on 21 December 2026, at 08:00.
pub fn railway_with(valid_until: &str) -> Railway {
    let list = format!(
        "name,phone,roles,sites,valid_until
         Controller1,,controller,olli-porvoo,
         Driver1,,driver,olli-porvoo,{valid_until}
         Driver2,,driver,olli-porvoo,-"
    );
    let sites = railway(&["olli-porvoo"]).sites;
    Railway { people: People::parse(&Source::new("people.csv", &list), &sites).unwrap(), sites }
}

fn line(valid_until: &str) -> Rehearsal {
    Rehearsal::new(railway_with(valid_until))
}

#[test]
fn nobody_gets_a_permit_past_their_last_day_by_request_paper_or_handover() {
    line("20.12.2026").play(
        "Driver1> TAKE 1910 Olli
         Driver1< REFUSED. Driver1 was valid until 20.12.2026, and gets no permit. Call the controller.
         Controller1$ PAPER Driver1 TAKE 1910 Olli
         Controller1< REFUSED. Driver1 was valid until…Do not give this permit…
         Controller1$ BOOK Driver2 today 08:00 12:00
         Driver2> TAKE 1931 Olli
         Driver2< P1 NOT YET VALID…
         Driver2> OK {code} Olli
         Driver2< P1 IN FORCE…
         Driver2> HANDOVER {code} Driver1
         Driver2< REFUSED. Driver1 was valid until…",
    );
}

#[test]
fn an_offer_from_the_last_day_cannot_be_read_back_after_the_sites_midnight() {
    let mut line = line("2026-12-21");
    line.play(
        "Controller1$ BOOK Driver1 today 23:00 24:00
         @ 23:58
         Driver1> TAKE 1910 Olli
         Driver1< You are valid until 21.12.2026, and get no permit after that…
         Driver1< P1 NOT YET VALID…
         + 3m
         Driver1< P1 REFUSED. Do not move. Driver1 was valid until 21.12.2026…
         Driver1> OK {code} Olli
         Driver1< P1 REFUSED…",
    );
    assert!(line.state.sites.values().all(|site| site.permits.is_empty()));
}

#[test]
fn a_permit_that_is_out_can_be_given_back_and_bad_news_is_heard() {
    line("2026-12-21").play(
        "Controller1$ BOOK Driver1 today 23:00 24:00
         @ 23:50
         Driver1> TAKE 1910 Olli
         Driver1< P1 NOT YET VALID…
         Driver1> OK {code} Olli
         Driver1< P1 IN FORCE…
         + 20m
         Driver1> BACK {code} CLEAR 1 2
         Driver1< P1 ENDED…
         Driver1> DANGER tree on the line
         Controller1< …tree on the line…",
    );
}

#[test]
fn the_warning_begins_a_month_ahead() {
    for (last, warnings, first_text) in
        [("2027-01-22", 0, "P1 REQUESTED"), ("2027-01-21", 1, "You are valid until 21.01.2027")]
    {
        let mut line = line(last);
        line.say("Driver1", "TAKE 1910 Olli", Trust::Claimed, None);
        let (_, text) = line.unclaimed.iter().find(|(notice, _)| notice.to == "Driver1").unwrap();
        assert!(text.starts_with(first_text), "{text}");
        assert_eq!(line.railway.validity_warnings(line.now.at).len(), warnings);
    }
}

#[test]
fn a_booking_or_a_slot_past_the_last_day_says_so() {
    let mut line = line("2026-12-23");
    line.play(
        "Controller1$ BOOK Driver1 2026-12-24 09:00 12:00
         Controller1< Booking 1 made…WARNING: Driver1 is valid only until 23.12.2026…",
    );
    let slots =
        Source::new("day.csv", "unit,person,from,to,start,end\n1,Driver1,Porvoo,Olli,09:00,09:30");
    let Railway { sites, people } = &line.railway;
    let read = |day_of_month| {
        day::read(&slots, &sites[0], people, jiff::civil::date(2026, 12, day_of_month))
    };
    assert!(read(23).is_ok());
    let error = read(24).unwrap_err().to_string();
    assert!(
        error.starts_with("day.csv:2: Driver1 is valid only until 23 December 2026"),
        "{error}"
    );
}

#[test]
fn a_published_slot_gives_no_permit_once_the_list_has_changed() {
    let mut line = line("");
    line.publish("Controller1", "unit,person,from,to,start,end\n1,Driver1,Porvoo,Olli,08:00,09:30");
    line.railway = railway_with("2026-12-20");
    line.play(
        "Driver1> TAKE 1 Olli
         Driver1< REFUSED. Driver1 was valid until…",
    );
}

#[test]
fn a_last_day_that_cannot_be_read_is_never_taken_for_none() {
    let list = "name,phone,roles,sites,valid_until\nController1,,controller,olli-porvoo,12/26";
    let people = People::parse(&Source::new("people.csv", list), &railway(&["olli-porvoo"]).sites);
    let error = people.unwrap_err().to_string();
    assert!(error.starts_with("people.csv:2: `12/26` under `valid_until` is no date"), "{error}");
}

#[test]
fn a_list_whose_dates_are_not_in_the_sites_order_has_none_guessed() {
    let read = |other: &str| {
        let list = format!(
            "name,phone,roles,sites,valid_until
             Controller1,,controller,olli-porvoo,02/03/2031
             Driver1,,driver,olli-porvoo,{other}"
        );
        People::parse(&Source::new("people.csv", &list), &railway(&["olli-porvoo"]).sites)
    };
    for other in ["28/12/2030", "2030-12-28", "Dec 28 2030"] {
        let last = read(other).unwrap().named("Controller1").unwrap().valid_until;
        assert_eq!(last, Some(jiff::civil::date(2031, 3, 2)));
    }
    let error = read("12/28/2030").unwrap_err().to_string();
    assert!(
        error.starts_with("people.csv:2: `02/03/2031` under `valid_until` could be"),
        "{error}"
    );
}

#[test]
fn dates_under_another_heading_are_not_passed_over_in_silence() {
    let railway = railway(&["olli-porvoo"]);
    let site = &railway.sites[0];
    let people = "name,phone,roles,sites,language,gültig bis\n\
                  Controller1,040 000 0001,controller,olli-porvoo,en,\n\
                  Driver1,040 000 0011,driver,olli-porvoo,en,30.11.2026";
    let people = People::parse(&Source::new("people.csv", people), &railway.sites).unwrap();
    assert!(people.warnings[0].to_string().contains("the dates under `gültig bis` are not read"));

    let day =
        "Datum,unit,person,from,to,start,end\n27.12.2026,1910,Driver1,Porvoo,Olli,09:00,09:30";
    let on = |today| crate::site::choose_day(&Source::new("day.csv", day), site, None, today);
    let error = on(jiff::civil::date(2026, 12, 25)).unwrap_err().to_string();
    assert!(error.contains("has a date under `Datum`"), "{error}");
    assert!(on(jiff::civil::date(2026, 12, 27)).is_ok());
}
