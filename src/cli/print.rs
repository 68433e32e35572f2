//! `lineclear print`

use std::io::{Write, stdout};

use anyhow::{Context, Result, bail};

use super::source::Source;
use crate::config::Config;
use crate::control::{ClientError, Request, Response};
use crate::gateway::CommittedState;
use crate::gateway::snapshot::Snapshot;
use crate::input::same_key;
use crate::print;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The site of `day` or `fallback`, where there are several
    #[arg(long, global = true, value_name = "ID")]
    site: Option<String>,
    #[command(subcommand)]
    sheet: Sheet,
}

#[derive(Debug, clap::Subcommand)]
enum Sheet {
    /// One permit, listed or lately ended
    Permit {
        /// Such as P12
        #[arg(value_parser = permit_number)]
        number: u32,
    },
    /// A listed permit as the paper form of its kind, such as RL-7
    Form {
        /// Such as P12
        #[arg(value_parser = permit_number)]
        number: u32,
    },
    /// The day permit with its train graph
    Day,
    /// The present state and blank numbered forms, for working by paper
    Fallback,
}

fn permit_number(text: &str) -> Result<u32, &'static str> {
    text.trim_start_matches(['P', 'p']).parse().map_err(|_| "write it as P12")
}

pub async fn run(config: &Config, args: &Args) -> Result<()> {
    let snapshot = snapshot(config).await?;
    let site = || {
        let mut meant = snapshot
            .sites()
            .filter(|(site, _)| args.site.as_ref().is_none_or(|id| same_key(id, &site.id)));
        match (meant.next(), meant.next()) {
            (Some(only), None) => Ok(only),
            _ => bail!(
                "name the site with --site: {}",
                snapshot.sites().map(|(s, _)| &*s.id).collect::<Vec<_>>().join(", ")
            ),
        }
    };
    let page = match args.sheet {
        Sheet::Permit { number } => print::permit(&snapshot, number).with_context(|| {
            format!("P{number} is not listed and has not run lately. See `lineclear log`")
        })?,
        Sheet::Form { number } => print::form(&snapshot, number).with_context(|| {
            format!(
                "P{number} is not listed, or its kind has no form. Try `lineclear print permit`"
            )
        })?,
        Sheet::Day => {
            let (site, map) = site()?;
            print::day(site, map, snapshot.now)
                .context("no day permit has been published. Use `lineclear day FILE`")?
        }
        Sheet::Fallback => {
            let (site, map) = site()?;
            print::fallback(&snapshot, site, map)
        }
    };
    Ok(stdout().write_all(page.as_bytes())?)
}

/// Paper is wanted most when the gateway is down, so then its store is read instead.
async fn snapshot(config: &Config) -> Result<Snapshot> {
    match Source::ask(config, &Request::Print).await? {
        Source::Store(mut journal) => {
            Ok(CommittedState::at_rest(config.railway()?, journal.recover()?))
        }
        Source::Gateway(mut client) => match client.next().await? {
            Response::Snapshot(snapshot) => Ok(*snapshot),
            _ => Err(ClientError::Garbled.into()),
        },
    }
}
