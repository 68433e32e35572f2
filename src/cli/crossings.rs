//! `lineclear crossings`

use std::io::{Write, stdout};
use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::input::Source;
use crate::language::plain;
use crate::print::survey;
use crate::safety::crossings::{Assessment, COLUMNS, assess, assumptions, by_device};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The survey: a CSV, .xlsx or .ods file with a row for each crossing
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Print a report for A4 paper, as one HTML file
    #[arg(long, conflicts_with = "json")]
    html: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let crossings = assess(&Source::read_table(&args.file, COLUMNS)?)?;
    if args.json {
        return super::print_json(&to_json(&crossings));
    }
    let report = if args.html {
        survey::page(&args.file.file_name().unwrap_or_default().to_string_lossy(), &crossings)
    } else {
        to_text(&crossings)
    };
    Ok(stdout().write_all(report.as_bytes())?)
}

fn to_text(crossings: &[Assessment]) -> String {
    let advised = crossings.iter().filter(|crossing| !crossing.advice.is_empty());
    let advice = advised.map(|crossing| vec![crossing.name.clone(), survey::advice(crossing)]);
    let assumed = assumptions(crossings).into_iter().map(|sentence| vec![sentence]);
    let sections = [
        ("Crossings", survey::figures(crossings)),
        ("Sight rule met, by warning device", survey::summary(crossings)),
        ("Advice", advice.collect()),
        ("Assumptions", assumed.collect()),
        ("Key", survey::KEY.map(|sentence| vec![sentence.to_owned()]).into()),
    ];
    let sections = sections.iter().filter(|(_, rows)| !rows.is_empty());
    let sections = sections.map(|(title, rows)| format!("{title}\n{}", aligned(rows)));
    sections.collect::<Vec<_>>().join("\n")
}

fn aligned(rows: &[Vec<String>]) -> String {
    let rows: Vec<Vec<_>> =
        rows.iter().map(|row| row.iter().map(|cell| plain(cell)).collect()).collect();
    let widest = |column| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell: &String| cell.width()).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(widest).collect();
    let line = |row: &Vec<String>| {
        let padded = |(cell, width): (&String, &usize)| {
            format!("  {cell}{}", " ".repeat(width - cell.width()))
        };
        let line: String = row.iter().zip(&widths).map(padded).collect();
        format!("{}\n", line.trim_end())
    };
    rows.iter().map(line).collect()
}

fn to_json(crossings: &[Assessment]) -> Value {
    let (devices, total) = by_device(crossings);
    let tallies = devices.iter().chain([&total]).map(|tally| {
        let counts = json!({
            "crossings": tally.crossings,
            "meet_now": tally.meet_now,
            "meet_cleared": tally.meet_cleared,
        });
        (tally.device, counts)
    });
    json!({
        "crossings": crossings.iter().map(crossing_json).collect::<Value>(),
        "summary": tallies.collect::<Value>(),
        "assumptions": assumptions(crossings),
    })
}

fn crossing_json(crossing: &Assessment) -> Value {
    let vehicles = crossing.vehicles.iter().map(|passage| {
        json!({
            "vehicle": passage.vehicle.id(),
            "crossing_time_s": number(passage.seconds),
            "in_time_now": passage.in_time_now,
            "in_time_cleared": passage.in_time_cleared,
        })
    });
    let advice = crossing.advice.iter().map(|it| json!({"id": it.id(), "text": it.to_string()}));
    json!({
        "name": crossing.name,
        "km": crossing.km,
        "kind": crossing.kind.id(),
        "device": crossing.device.id(),
        "line_speed_kmh": number(crossing.line_speed_kmh),
        "required_sight_m": number(crossing.required_sight_m),
        "shortest_sight_m": number(crossing.shortest_sight_m),
        "shortest_cleared_m": number(crossing.shortest_cleared_m),
        "meets_now": crossing.meets_now,
        "meets_cleared": crossing.meets_cleared,
        "safe_speed_kmh": crossing.safe_speed_kmh,
        "safe_speed_cleared_kmh": crossing.safe_speed_cleared_kmh,
        "sight_speed_kmh": crossing.sight_speed_kmh,
        "vehicles": vehicles.collect::<Value>(),
        "advice": advice.collect::<Value>(),
        "assumptions": crossing.assumptions.iter().map(|it| it.id()).collect::<Value>(),
    })
}

/// A whole figure is written `360`, since a script that expects an integer would refuse `360.0`.
fn number(figure: f64) -> Value {
    if figure.fract() == 0.0 { json!(figure as i64) } else { json!(figure) }
}
