//! A working configuration, written from what is built into the binary.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::FILE_NAME;
use crate::site::SITE_FILE;
use crate::site::builtin::{self, Builtin};

const TEMPLATE: &str = include_str!("../../config/gateway.toml");
const BLANK_FOLDER: &str = "sites/my-railway";
const BLANK_SITE: &str = include_str!("../../config/blank/site.toml");
const BLANK_PEOPLE: &str = include_str!("../../config/blank/people.csv");

/// `extra` goes at the end of `gateway.toml`.
pub fn write_example(folder: &Path, sites: &[Builtin], extra: &str) -> Result<Vec<PathBuf>> {
    let folders: Vec<_> = sites.iter().map(|site| format!("sites/{}", site.id)).collect();
    let mut files = vec![
        (folder.join(FILE_NAME), gateway_file(&folders) + extra),
        (folder.join("people.csv"), builtin::people_of(sites)),
    ];
    for (site, own) in sites.iter().zip(&folders) {
        files.push((folder.join(own).join(SITE_FILE), site.file.to_owned()));
        if let Some(day) = site.sample_day {
            files.push((folder.join(own).join(builtin::SAMPLE_DAY_FILE), day.to_owned()));
        }
    }
    write_new(folder, files)
}

/// Writes a small site for a railway to make its own.
pub fn write_blank(folder: &Path) -> Result<Vec<PathBuf>> {
    let files = vec![
        (folder.join(FILE_NAME), gateway_file(&[BLANK_FOLDER.to_owned()])),
        (folder.join("people.csv"), BLANK_PEOPLE.to_owned()),
        (folder.join(BLANK_FOLDER).join(SITE_FILE), BLANK_SITE.to_owned()),
    ];
    write_new(folder, files)
}

fn gateway_file(site_folders: &[String]) -> String {
    let named = format!("sites = {site_folders:?}");
    let lines =
        TEMPLATE.lines().map(|line| if line.starts_with("sites = ") { &named } else { line });
    lines.flat_map(|line| [line, "\n"]).collect()
}

/// Writes nothing if any of the files is there already.
fn write_new(folder: &Path, files: Vec<(PathBuf, String)>) -> Result<Vec<PathBuf>> {
    if let Some((path, _)) = files.iter().find(|(path, _)| path.exists()) {
        bail!("{} is there already. Choose another folder, or remove it first", path.display());
    }
    for (path, text) in &files {
        let written = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(path, text));
        written.with_context(|| {
            format!("{} cannot be written; choose a folder that you may write in", path.display())
        })?;
    }
    Ok(files.into_iter().map(|(path, _)| path).collect())
}
