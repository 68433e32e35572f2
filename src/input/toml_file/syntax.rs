//! What to write where a file is not TOML.

const QUOTE_IT: &str = "Put a text in straight quotes, as in name = \"Mill\"";

/// The parser's words for a slip, and its remedy. The first that fits counts.
const REMEDIES: &[(&str, &str)] = &[
    (
        "duplicate key",
        "Give each key once in its table. For one more place, section or the like, head it with [[double brackets]]",
    ),
    ("escape", "Write a path with / in place of \\"),
    ("unicode", "Write a path with / in place of \\"),
    ("leading zero", "Put it in quotes, as in \"0123\", or leave out the zero"),
    ("basic string", "End the text with \" on the same line"),
    ("literal string", "End the text with ' on the same line"),
    ("unclosed array table", "End the heading with ]]"),
    ("unclosed table", "Write a heading as one word in brackets, as in [roles]"),
    ("unclosed array", "End the list with ]"),
    ("unclosed inline table", "End it with }"),
    ("missing comma", "Put a comma between the items, and see that the list above is closed"),
    ("in array", "See that the list above ends with ]"),
    ("extra comma", "Remove one comma"),
    (
        "key with no value",
        "Write it as key = value, with no space in the key. A note begins with #",
    ),
    ("missing assignment", "Write each item as key = value"),
    (
        "unquoted key",
        "Write it as key = value. Put a key in quotes if it has more than a-z, digits, - and _",
    ),
    ("must be quoted", QUOTE_IT),
    ("opening quote", QUOTE_IT),
    ("invalid", QUOTE_IT),
];

/// `line` is the text of the line before the slip, and from there on.
pub fn explain(message: &str, line: (&str, &str)) -> String {
    format!("{}. {}", message.trim_end_matches('.'), remedy(message, line))
}

fn remedy(message: &str, (before, after): (&str, &str)) -> &'static str {
    let line_has = |signs: &[char]| before.contains(signs) || after.contains(signs);
    if line_has(&['“', '”', '„', '‘', '’']) {
        return "Replace the curly quotes with straight ones";
    }
    if line_has(&['\u{a0}']) {
        return "Replace the no-break space with a plain one";
    }
    let is_digit = |c: char| c.is_ascii_digit();
    let value = after.split('#').next().unwrap_or_default().trim();
    let follows_key = before.trim_end().ends_with('=');
    if before.ends_with(is_digit)
        && after.strip_prefix(',').is_some_and(|it| it.starts_with(is_digit))
    {
        return "Write a decimal with a point, as in 0.42";
    }
    if after.starts_with(',') && message.starts_with("unexpected key") {
        return "Put several values in brackets, as in [\"a\", \"b\"], and end a line with no comma";
    }
    if follows_key && value.is_empty() {
        return "Write a value after the =, or remove the line";
    }
    if follows_key && ["true", "false", "yes", "no"].contains(&value.to_lowercase().as_str()) {
        return "Write true or false, in small letters";
    }
    if follows_key && value.starts_with(is_digit) && !message.contains("leading zero") {
        return "Write a figure alone, with no unit, or else a text in quotes, as in \"30m\"";
    }
    match REMEDIES.iter().find(|(words, _)| message.contains(words)) {
        Some((_, remedy)) => remedy,
        None => "Correct it there: a line is key = value, a [heading] or a # note",
    }
}
