//! `lineclear status`

use std::io::{self, Write, stdout};

use anyhow::Result;

use crate::config::Config;
use crate::control::{Client, ClientError, Request, Response};
use crate::gateway::view::{SiteStatus, Status};
use crate::rules::{Slot, SlotState};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub async fn run(config: &Config, args: &Args) -> Result<()> {
    let Response::Status(status) =
        Client::request(&config.socket(), &Request::Status).await?.next().await?
    else {
        return Err(ClientError::Garbled.into());
    };
    if args.json { super::print_json(&status) } else { Ok(print(&mut stdout(), &status)?) }
}

fn print(out: &mut impl Write, status: &Status) -> io::Result<()> {
    for site in &status.sites {
        print_site(out, site)?;
    }
    for alarm in status.alarms.iter().filter(|alarm| !alarm.acknowledged) {
        writeln!(out, "alarm {}: {}", alarm.id, alarm.text)?;
    }
    for link in &status.links {
        writeln!(
            out,
            "link {}: {}, {}",
            link.name,
            if link.up { "up" } else { "DOWN" },
            link.detail
        )?;
    }
    Ok(())
}

fn print_site(out: &mut impl Write, site: &SiteStatus) -> io::Result<()> {
    let reason = site.closed_for.as_ref().map(|reason| format!(" ({reason})")).unwrap_or_default();
    writeln!(out, "{}: {}{reason}", site.id, site.state.word())?;
    if site.permits.is_empty() {
        writeln!(out, "  no permit is out")?;
    }
    for permit in &site.permits {
        let turn = permit
            .waits_for
            .as_ref()
            .map(|role| format!(", waits for the {role}"))
            .unwrap_or_default();
        let stand = if permit.standing { ", may not move" } else { "" };
        let course = match permit.stretch {
            Some(_) => "at work".to_owned(),
            None => format!("{} to {}", permit.from, permit.to),
        };
        writeln!(
            out,
            "  P{} {} since {}: {}, {} {course}{}, on {}{turn}{stand}",
            permit.number,
            permit.word(),
            site.clock(permit.since),
            permit.holder,
            permit.unit,
            permit.bounds(),
            permit.sections.join(", ")
        )?;
    }
    for unit in site.standing_units() {
        writeln!(out, "  unit {}, since {}", unit.words(), site.date_and_clock(unit.since))?;
    }
    for restriction in &site.restrictions {
        let kind = site.name_of(restriction).to_lowercase();
        writeln!(out, "  {kind} {}: {}", restriction.number, restriction.reason)?;
    }
    if site.red_card {
        let card = if site.has_cards { "red card: " } else { "" };
        writeln!(out, "  {card}a day permit is in use")?;
        for Slot { number, plan, .. } in
            site.slots.iter().filter(|slot| slot.state == SlotState::Left)
        {
            let (start, end) = (site.clock(plan.start), site.clock(plan.end));
            writeln!(
                out,
                "  slot {number}: {start}-{end} {}, {} {} to {}",
                plan.person, plan.unit, plan.from, plan.to
            )?;
        }
    }
    if let Some(controller) = &site.on_duty {
        writeln!(out, "  on duty: {controller}")?;
    }
    for wagons in &site.wagons {
        writeln!(
            out,
            "  track {}: {} axles on {} shoes",
            wagons.group.track,
            wagons.group.axles,
            wagons.placed()
        )?;
    }
    for sensor in &site.sensors {
        writeln!(out, "  sensor {}: {}", sensor.id, sensor.words())?;
    }
    for booking in &site.bookings {
        let (day, start, end) = (
            site.zone().to_datetime(booking.start).date(),
            site.clock(booking.start),
            site.clock(booking.end),
        );
        let work = if booking.work { ", work" } else { "" };
        writeln!(
            out,
            "  booking {}: {} {day} {start}-{end}{work}",
            booking.number, booking.person
        )?;
    }
    Ok(())
}
