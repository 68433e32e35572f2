//! The folders of `src` import downward only, and the pure ones touch no disk, task or clock.

use std::fs;
use std::path::Path;

use Kind::{Impure, Pure, ReadsFiles};

/// A folder may import only those that stand below it, so no two can form a circle.
const FOLDERS: &[(&str, Kind)] = &[
    // The program
    ("cli", Impure),
    ("sim", Impure),
    ("daemon", Impure),
    // The faces
    ("tui", Impure),
    ("print", Impure),
    ("control", Impure),
    ("monitor", Impure),
    ("prove", Pure),
    // The owner
    ("gateway", Impure),
    // The edges
    ("config", Impure),
    ("journal", Impure),
    ("links", Impure),
    // The pure folders
    ("language", Pure),
    ("rules", Pure),
    ("safety", Pure),
    ("site", Pure),
    ("vocabulary", Pure),
    ("input", ReadsFiles),
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Impure,
    Pure,
    /// The folder is pure, but for reading users' files.
    ReadsFiles,
}

/// No path in a pure folder has one of these parts.
const TASKS_AND_CLOCKS: &[&str] = &["tokio", "Instant", "SystemTime", "clock_gettime"];
/// jiff reads the clock through the `now` of these.
const TIME_TYPES: &[&str] = &["Timestamp", "Zoned"];

/// Gives the words and marks of a source text, without its comments and literals.
fn tokens(source: &str) -> Vec<&str> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut tokens, mut rest) = (Vec::new(), source.trim_start());
    while let Some(first) = rest.chars().next() {
        let ignored = comment_or_literal(rest);
        let length = match ignored {
            Some(length) => length,
            None if rest.starts_with("::") => 2,
            None if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
            None => first.len_utf8(),
        };
        if ignored.is_none() {
            tokens.push(&rest[..length]);
        }
        rest = rest[length..].trim_start();
    }
    tokens
}

/// Gives the length of the comment, string or character that `text` begins with.
fn comment_or_literal(text: &str) -> Option<usize> {
    let through = |from: usize, end: &str| Some(from + text[from..].find(end)? + end.len());
    if text.starts_with("//") {
        return Some(through(2, "\n").unwrap_or(text.len()));
    }
    if text.starts_with("/*") {
        return through(2, "*/");
    }
    if let Some(raw) = text.strip_prefix('b').unwrap_or(text).strip_prefix('r')
        && let Some(body) = raw.trim_start_matches('#').strip_prefix('"')
    {
        let hashes = "#".repeat(raw.len() - body.len() - 1);
        return through(text.len() - body.len(), &format!("\"{hashes}"));
    }
    let mut chars = text.char_indices();
    let (_, quote) = chars.next()?;
    // A lifetime has an opening mark alone.
    let is_character =
        quote == '\'' && (text.starts_with("'\\") || text.chars().nth(2) == Some('\''));
    if quote != '"' && !is_character {
        return None;
    }
    while let Some((at, c)) = chars.next() {
        if c == quote {
            return Some(at + 1);
        }
        if c == '\\' {
            chars.next();
        }
    }
    None
}

/// Leaves out each module under `#[cfg(test)]`, since a test may import anything.
fn without_test_modules<'a>(mut tokens: &[&'a str]) -> Vec<&'a str> {
    let mut kept = Vec::new();
    while let [first, rest @ ..] = tokens {
        if let ["#", "[", "cfg", "(", "test", ")", "]", "mod", _, "{", body @ ..] = tokens {
            let mut depth = 1;
            tokens = body;
            while depth > 0 {
                depth += i32::from(tokens[0] == "{") - i32::from(tokens[0] == "}");
                tokens = &tokens[1..];
            }
        } else {
            kept.push(*first);
            tokens = rest;
        }
    }
    kept
}

/// Reads one path, or each path of a tree such as `a::{b, c::d}`, and gives the tokens after it.
fn read_paths<'t, 'a>(
    mut tokens: &'t [&'a str],
    mut path: Vec<&'a str>,
    paths: &mut Vec<Vec<&'a str>>,
) -> &'t [&'a str] {
    while let [part, "::", rest @ ..] = tokens {
        path.push(part);
        tokens = rest;
    }
    if tokens[0] != "{" {
        path.push(tokens[0]);
        paths.push(path);
        return &tokens[1..];
    }
    tokens = &tokens[1..];
    loop {
        tokens = match tokens {
            ["}", rest @ ..] => return rest,
            [",", rest @ ..] | ["as", _, rest @ ..] => rest,
            _ => read_paths(tokens, path.clone(), paths),
        };
    }
}

/// Gives every path that the product's code in a source text spells.
fn paths(source: &str) -> Vec<Vec<&str>> {
    let tokens = without_test_modules(&tokens(source));
    let (mut paths, mut rest) = (Vec::new(), tokens.as_slice());
    while !rest.is_empty() {
        rest = match rest {
            [word, "::", ..] if word.starts_with(char::is_alphabetic) => {
                read_paths(rest, Vec::new(), &mut paths)
            }
            _ => &rest[1..],
        };
    }
    paths
}

/// Names what a path takes from the crate's root, in a module that lies `depth` below that.
fn taken_from_root<'a>(path: &[&'a str], depth: usize) -> Option<&'a str> {
    let path = path.strip_prefix(&["self"]).unwrap_or(path);
    if let ["crate", name, ..] = path {
        return Some(name);
    }
    let climbed = path.iter().take_while(|part| **part == "super").count();
    if climbed < depth { None } else { path.get(climbed).copied() }
}

fn is_allowed(path: &[&str], kind: Kind) -> bool {
    let uses_files = path.starts_with(&["std", "fs"]);
    let uses_task_or_clock = path.iter().any(|part| TASKS_AND_CLOCKS.contains(part))
        || matches!(path, [.., time, "now"] if TIME_TYPES.contains(time));
    match kind {
        Impure => true,
        ReadsFiles => !uses_task_or_clock,
        Pure => !uses_task_or_clock && !uses_files,
    }
}

/// Says what is wrong with one file, which is named from `src` on.
fn faults(file: &str, source: &str) -> Vec<String> {
    let module: Vec<_> = file.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect();
    let Some(rank) = FOLDERS.iter().position(|(folder, _)| *folder == module[0]) else {
        return vec![format!("{file} is in no folder of the table")];
    };
    let mut faults = Vec::new();
    for path in paths(source) {
        if let Some(name) = taken_from_root(&path, module.len())
            && !FOLDERS[rank..].iter().any(|(folder, _)| *folder == name)
        {
            faults.push(format!("{file} imports {name}, which is not below it"));
        }
        if !is_allowed(&path, FOLDERS[rank].1) {
            faults.push(format!("{file} uses {}, and is to be pure", path.join("::")));
        }
    }
    faults
}

/// Gives the source files under a folder, but for those of tests.
fn product_files(src: &Path, folder: &Path) -> Vec<String> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.ends_with("tests") || path.ends_with("tests.rs") {
            continue;
        }
        if path.is_dir() {
            files.extend(product_files(src, &path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path.strip_prefix(src).unwrap().to_str().unwrap().to_owned());
        }
    }
    files
}

#[test]
fn folders_import_downward_only() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut files = product_files(&src, &src);
    files.retain(|file| file != "lib.rs" && file != "main.rs");
    assert!(files.iter().any(|file| file == "rules/mod.rs"), "the sources were not found");
    let mut found = Vec::new();
    for file in files {
        found.extend(faults(&file, &fs::read_to_string(src.join(&file)).unwrap()));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn each_way_round_the_layers_is_seen() {
    for (file, source, fault) in [
        ("links/port.rs", "use crate::gateway::Handle;", "imports gateway"),
        ("links/port.rs", "fn f() { crate::journal::open() }", "imports journal"),
        ("links/port.rs", "use crate::{site::{A, B as C}, gateway};", "imports gateway"),
        ("links/port.rs", "use super::super::gateway::Handle;", "imports gateway"),
        ("links/port.rs", "use super::{lines, super::{rules, config}};", "imports config"),
        ("links/sms/mod.rs", "use super::super::tui;", "imports tui"),
        ("links/mod.rs", "use super::cli;", "imports cli"),
        ("links/port.rs", "use crate::*;", "imports *"),
        ("links/port.rs", "use crate::harness::modem;", "imports harness"),
        ("site/mod.rs", "const Q: char = '\"'; use crate::rules::State;", "imports rules"),
        ("site/mod.rs", "#[cfg(test)] mod tests { fn f() {} } use crate::sim;", "imports sim"),
        ("rules/mod.rs", "use std::{fmt, fs::File};", "uses std::fs::File"),
        ("rules/mod.rs", "fn f() { jiff::Timestamp::now() }", "uses jiff::Timestamp::now"),
        ("language/mod.rs", "use std::time::Instant;", "uses std::time::Instant"),
        ("input/mod.rs", "use tokio::fs;", "uses tokio::fs"),
        ("extras/mod.rs", "", "is in no folder"),
    ] {
        let found = faults(file, source);
        assert!(matches!(&found[..], [only] if only.contains(fault)), "{source}: {found:?}");
    }
}

#[test]
fn what_keeps_to_the_layers_passes() {
    for (file, source) in [
        ("links/sms/at/reply.rs", "use super::super::super::port; use crate::{links, site};"),
        ("input/source.rs", "use std::fs::File;"),
        ("rules/mod.rs", "// crate::gateway\nconst A: &str = r#\"\" tokio::spawn\"#;"),
        ("rules/mod.rs", "#[cfg(test)] mod tests { fn f() {} use crate::sim; }"),
    ] {
        assert_eq!(faults(file, source), [""; 0], "{source}");
    }
}
