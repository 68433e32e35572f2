//! `lineclear day`

use std::io::{Write, stdout};
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::config::Config;
use crate::control::Client;
use crate::gateway::{DayFile, TerminalRequest};
use crate::input::Source;
use crate::site::{DateOrder, day, read_date};

/// What fits one request to the gateway.
const MAX_DAY_BYTES: usize = 60 << 10;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A CSV, .xlsx or .ods table with the columns unit,person,from,to,start,end, and optionally via,work,date
    file: PathBuf,
    /// The site, where you control several
    #[arg(long, value_name = "ID")]
    site: Option<String>,
    /// The day, such as 2026-12-24, 24/12/2026 or "24 Dec 2026" [default: that of the `date` column, or else today]
    #[arg(long, value_name = "DATE", value_parser = some_date)]
    date: Option<String>,
    /// Publish it as this controller
    #[arg(long = "as", value_name = "NAME")]
    acting_as: Option<String>,
}

/// Either order finds out whether it is a date. The gateway reads it the site's way.
fn some_date(text: &str) -> Result<String, String> {
    match read_date(text, Some(DateOrder::DayFirst)) {
        Ok(_) => Ok(text.to_owned()),
        Err(error) => Err(format!("it {error}")),
    }
}

pub async fn run(config: &Config, args: Args) -> Result<()> {
    // A spreadsheet may save thousands of empty rows, which would not fit a request.
    let table = Source::read_table(&args.file, day::COLUMNS)?;
    let text = table.text.trim_end_matches([',', ';', '\t', '\n']).to_owned();
    ensure!(
        text.len() <= MAX_DAY_BYTES,
        "{}: holds more than 60 KiB, which is too much for one day. Keep only the day's slots in it",
        args.file.display()
    );
    let file =
        DayFile { name: args.file.display().to_string(), text, site: args.site, date: args.date };
    let answer = Client::ask(&config.socket(), args.acting_as, TerminalRequest::Day(file)).await?;
    ensure!(!answer.refused, "{}", answer.replies.join("\n"));
    Ok(writeln!(stdout(), "{}", answer.replies.join("\n"))?)
}
