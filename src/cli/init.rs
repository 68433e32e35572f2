//! `lineclear init`

use std::io::{Write, stdout};
use std::path::PathBuf;

use anyhow::Result;

use crate::config;
use crate::site::SITE_FILE;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The folder to write into; no file in it is replaced
    dir: PathBuf,
    /// A built-in site; may be given several times
    #[arg(long, value_name = "ID", default_value = "olli-porvoo")]
    site: Vec<String>,
    /// A small commented site to edit, in place of a built-in one
    #[arg(long, conflicts_with = "site")]
    blank: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let mut sites = Vec::new();
    for id in &args.site {
        let site = super::builtin_site(id)?;
        if !sites.contains(&site) {
            sites.push(site);
        }
    }
    let written = if args.blank {
        config::write_blank(&args.dir)?
    } else {
        config::write_example(&args.dir, &sites, "")?
    };
    let mut out = stdout();
    for path in written {
        writeln!(out, "wrote {}", path.display())?;
    }
    let file = args.dir.join(config::FILE_NAME);
    writeln!(out)?;
    if args.blank {
        writeln!(out, "Describe your line in {SITE_FILE}.")?;
    }
    writeln!(out, "Put your own people in people.csv, and your modem in gateway.toml. Then:")?;
    writeln!(out, "  lineclear --config {0} check\n  lineclear --config {0} run", file.display())?;
    Ok(())
}
