//! `lineclear day`

use std::io::{Write, stdout};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use jiff::civil::Date;

use crate::config::Config;
use crate::control::Client;
use crate::gateway::{DayFile, TerminalRequest};
use crate::input::Source;
use crate::site::day;

/// What fits one request to the gateway.
const MAX_DAY_BYTES: usize = 60 << 10;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A CSV, .xlsx or .ods table with the columns unit,person,from,to,start,end, and optionally via,work,date
    file: PathBuf,
    /// The site, where you control several
    #[arg(long, value_name = "ID")]
    site: Option<String>,
    /// The day [default: that of the `date` column, or else today]
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<Date>,
    /// Publish it as this controller
    #[arg(long = "as", value_name = "NAME")]
    acting_as: Option<String>,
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
