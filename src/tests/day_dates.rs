//! Which day a day's file is for, and which of its rows are slots and work.

use jiff::civil::{Date, date};

use super::rehearsal::{play, railway};
use crate::input::Source;
use crate::site::{ChosenDay, ReadDate, Verb, choose_day, day};

const TODAY: Date = date(2026, 12, 21);
const SATURDAY: Date = date(2026, 12, 26);

/// Gives the day, the lines left out, and the units of its slots. Each date has a row, whose unit is its line.
fn publish(dates: &[&str], asked: Option<Date>) -> Result<(Date, Vec<usize>, String), String> {
    let mut table = "unit,person,from,to,start,end,date\n".to_owned();
    for (line, written) in (2..).zip(dates) {
        table += &format!("{line},Driver1,Porvoo,Olli,1{line}:00,1{line}:30,{written}\n");
    }
    let (railway, source) = (railway(&["olli-porvoo"]), Source::new("day.csv", &table));
    let site = &railway.sites[0];
    let asked = asked.map(|date| ReadDate { date, is_ambiguous: false });
    let ChosenDay { date, lines_left_out, .. } =
        choose_day(&source, site, asked, TODAY).map_err(|problems| problems.to_string())?;
    let plans = day::read(&source, site, &railway.people, date).unwrap();
    assert!(plans.iter().all(|plan| site.date_at(plan.start) == date));
    Ok((date, lines_left_out, plans.iter().map(|plan| plan.unit.to_string()).collect()))
}

#[test]
fn the_date_column_gives_the_day() {
    for (dates, asked, day) in [
        (["2026-12-26", "26.12.2026"], None, SATURDAY),
        (["26/12/2026", ""], None, SATURDAY),
        (["2026-12-26 00:00:00", "2026-12-26T00:00:00"], Some(SATURDAY), SATURDAY),
        (["", ""], Some(SATURDAY), SATURDAY),
        (["", ""], None, TODAY),
    ] {
        assert_eq!(publish(&dates, asked), Ok((day, vec![], "23".into())), "{dates:?}");
    }
}

#[test]
fn of_several_days_the_one_that_is_asked_for_is_taken() {
    let published = publish(&["2026-12-25", "2026-12-26"], Some(SATURDAY));
    assert_eq!(published, Ok((SATURDAY, vec![2], "3".into())));
}

#[test]
fn no_other_day_is_published_as_today() {
    for (dates, asked, complaint) in [
        (["2026-12-21", "2026-12-26"], None, "several days: 21 December 2026, 26 December 2026"),
        (["2026-12-26", ""], Some(TODAY), "and none for 21 December 2026. Correct --date"),
        (["", "2026-12-19"], None, "day.csv:3: 19 December 2026 has passed"),
        (["Saturday", ""], None, "day.csv:2: `Saturday` under `date` is no date. Write it as"),
    ] {
        let error = publish(&dates, asked).unwrap_err();
        assert!(error.contains(complaint), "{error}");
    }
    let error = publish(&["2026-12-25", "", "2026-12-26"], Some(SATURDAY)).unwrap_err();
    assert!(error.starts_with("day.csv:3: this row has no date"), "{error}");
}

fn read(rows: &str) -> Result<Vec<day::Plan>, String> {
    let railway = railway(&["olli-porvoo"]);
    let source =
        Source::new("day.csv", &format!("unit,person,from,to,start,end,work,date\n{rows}"));
    day::read(&source, &railway.sites[0], &railway.people, TODAY).map_err(|it| it.to_string())
}

#[test]
fn a_row_of_units_is_passed_over_but_a_slot_with_a_slip_is_not() {
    let slot = "1910,Driver1,Porvoo,Olli,09:00,09:30";
    let units = "no.,name,place,place,hh:mm,(24 h),yes/no,yyyy-mm-dd";
    assert_eq!(read(&format!("{units}\n{slot}")), Ok(read(slot).unwrap()));
    let error = read(&format!("1909,Driver1,Olli,Porvoo,early,late\n{slot}")).unwrap_err();
    assert!(error.starts_with("day.csv:2: `early` under `start`"), "{error}");
}

#[test]
fn a_no_in_any_language_is_no_work() {
    for (cell, verb) in [
        ("No", Verb::Take),
        ("ei", Verb::Take),
        ("VÄÄR", Verb::Take),
        ("-", Verb::Take),
        ("tamping", Verb::Work),
    ] {
        let plans = read(&format!("Tka7,WorkLeader1,Porvoo,Olli,09:00,09:30,{cell}")).unwrap();
        assert_eq!(plans[0].verb, verb, "{cell}");
    }
}

#[test]
fn the_reply_says_which_slots_were_taken_as_work() {
    play(
        "olli-porvoo",
        "Controller1% sample-day.csv
         Controller1< The red card is on…Slots taken as track work: 3.",
    );
}
