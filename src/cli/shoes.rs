//! `lineclear shoes`

use std::io::{Write, stdout};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::json;

use crate::config::site_folder::load_site;
use crate::input::Source;
use crate::language::{Codes, render};
use crate::rules::norm_for;
use crate::safety::shoes::Group;
use crate::site::Site;
use crate::vocabulary::Language;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A built-in site's id, or a site's folder
    site: String,
    #[arg(long)]
    track: String,
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    axles: i64,
    /// Every wagon is loaded
    #[arg(long)]
    loaded: bool,
    /// Further axles that stand on the steeper track beyond, as on Maardu's track 13
    #[arg(long, value_name = "N", default_value_t = 0)]
    overhang: u32,
    #[arg(long, value_name = "M/S", default_value_t = 0.0, allow_negative_numbers = true)]
    wind: f64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let site = match super::builtin_site(&args.site) {
        Err(_) if Path::new(&args.site).is_dir() => load_site(args.site.as_ref())?,
        builtin => Site::parse(Source::new(&args.site, builtin?.file))?,
    };
    let securing = site
        .securing
        .as_ref()
        .with_context(|| format!("{} has no norms. Add [securing] to its file", site.id))?;
    ensure!(args.wind >= 0.0, "write the wind as 0 m/s or more");
    let axles = args.axles.clamp(0, u32::MAX.into()).try_into()?;
    let group = Group { track: args.track, axles, loaded: args.loaded, overhang: args.overhang };
    let english = |phrase| render(&phrase, Language::En, Codes::Hidden);
    let (shoes, words) = norm_for(securing, &group, args.wind > securing.strong_wind_ms.into())
        .map_err(|why| anyhow!(english(why)))?;
    if !args.json {
        return Ok(writeln!(stdout(), "{}", english(words))?);
    }
    super::print_json(&json!({
        "total": shoes.total(),
        "track": shoes.track,
        "ends": shoes.ends.iter().map(|(count, end)| json!({"shoes": count, "end": end.en})).collect::<Vec<_>>(),
        "between_rows": shoes.between_rows,
        "strong_wind": shoes.strong_wind,
        "warning": shoes.warning.map(|warning| warning.en),
        "text": english(words),
    }))
}
