//! `lineclear log` and `lineclear log verify`

use std::io::{BufWriter, Write, stderr, stdout};

use anyhow::{Result, anyhow};

use super::source::Source;
use crate::config::Config;
use crate::control::{ClientError, Request, Response};
use crate::journal::Line;

#[derive(Debug, clap::Args)]
#[command(args_conflicts_with_subcommands = true)]
pub struct Args {
    /// Print one JSON object a line
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print a table for a spreadsheet
    #[arg(long)]
    csv: bool,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Check the journal's hash chain
    Verify,
}

pub async fn run(config: &Config, args: &Args) -> Result<()> {
    match args.command {
        Some(Command::Verify) => verify(config).await,
        None => list(config, args).await,
    }
}

async fn verify(config: &Config) -> Result<()> {
    let (entries, hash) = match Source::ask(config, &Request::Verify).await? {
        Source::Store(journal) => {
            journal.reader().verify().map_err(|found| anyhow!(found.advice()))?
        }
        Source::Gateway(mut client) => match client.next().await? {
            Response::Verified { entries, hash } => (entries, hash),
            _ => return Err(ClientError::Garbled.into()),
        },
    };
    Ok(writeln!(stdout(), "The journal is sound: {entries} entries, and the last hash is {hash}")?)
}

async fn list(config: &Config, args: &Args) -> Result<()> {
    let mut out = BufWriter::new(stdout());
    let source = Source::ask(config, &Request::Log).await?;
    if args.csv {
        out.write_all(&csv_row(["seq", "at", "type", "site", "summary"])?)?;
    }
    let mut last_seq: u64 = 0;
    let mut show = |line: Line| {
        let expected = std::mem::replace(&mut last_seq, line.seq).saturating_add(1);
        if line.seq > expected {
            writeln!(
                stderr(),
                "Entries {expected} to {} are missing from the journal.",
                line.seq - 1
            )?;
        }
        print(&mut out, &line, args)
    };
    match source {
        Source::Gateway(mut client) => {
            while let Response::Line(line) = client.next().await? {
                show(line)?;
            }
        }
        Source::Store(journal) => {
            for entry in journal.reader().entries_after(0) {
                show(Line::from(&entry?))?;
            }
        }
    }
    Ok(out.flush()?)
}

fn print(out: &mut impl Write, line: &Line, args: &Args) -> Result<()> {
    let at = format!("{:.0}", line.at);
    if args.json {
        writeln!(out, "{}", serde_json::to_string(line)?)?;
    } else if args.csv {
        out.write_all(&csv_row([
            &line.seq.to_string(),
            &at,
            &line.kind,
            line.site(),
            &line.summary,
        ])?)?;
    } else {
        writeln!(out, "{:>6} {at} {}", line.seq, line.summary)?;
    }
    Ok(())
}

/// A spreadsheet may part cells at semicolons too, so what follows one is guarded like a cell.
fn csv_row(cells: [&str; 5]) -> Result<Vec<u8>> {
    let as_text = |cell: &str| {
        if cell.starts_with(['=', '+', '-', '@']) { format!("'{cell}") } else { cell.to_owned() }
    };
    let mut row = csv::Writer::from_writer(Vec::new());
    row.write_record(cells.map(|cell| cell.split(';').map(as_text).collect::<Vec<_>>().join(";")))?;
    Ok(row.into_inner()?)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cell_never_holds_a_formula() {
        let row = super::csv_row(["1", "=1+1", "@x", "-a", "tree;=cmd"]).unwrap();
        assert_eq!(String::from_utf8(row).unwrap(), "1,'=1+1,'@x,'-a,tree;'=cmd\n");
    }
}
