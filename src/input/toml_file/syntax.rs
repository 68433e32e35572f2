//! What to write where a file is not TOML.

const QUOTE_IT: &str = "put a text in straight quotes, as in name = \"Mill\"";

/// The parser's words for a slip, and its remedy. The first that fits counts.
const REMEDIES: &[(&str, &str)] = &[
    ("must be quoted", QUOTE_IT),
    (
        "duplicate key",
        "give each key once in its table. For one more place, section or the like, head it with [[double brackets]]",
    ),
    ("escape", "write a path with / in place of \\"),
    ("unicode", "write a path with / in place of \\"),
    ("leading zero", "put it in quotes, as in \"0123\", or leave out the zero"),
    ("basic string", "end the text with \" on the same line"),
    ("literal string", "end the text with ' on the same line"),
    ("unclosed array table", "end the heading with ]]"),
    ("unclosed table", "write a heading as one word in brackets, as in [roles]"),
    ("unclosed array", "end the list with ]"),
    ("unclosed inline table", "end it with }"),
    ("missing comma", "put a comma between the items, and see that the list above is closed"),
    ("in array", "see that the list above ends with ]"),
    ("extra comma", "remove one comma"),
    (
        "key with no value",
        "write it as key = value, with no space in the key. A note begins with #",
    ),
    ("missing assignment", "write each item as key = value"),
    (
        "unquoted key",
        "write it as key = value. Put a key in quotes if it has more than a-z, digits, - and _",
    ),
    ("opening quote", QUOTE_IT),
    ("invalid", QUOTE_IT),
];

/// `line` is the text of the line before the slip, and from there on.
pub fn explain(message: &str, line: (&str, &str)) -> String {
    format!("{}. Correct it there: {}", message.trim_end_matches('.'), remedy(message, line))
}

fn remedy(message: &str, (before, after): (&str, &str)) -> &'static str {
    let line_has = |signs: &[char]| before.contains(signs) || after.contains(signs);
    if line_has(&['“', '”', '„', '‘', '’']) {
        return "replace the curly quotes with straight ones";
    }
    if line_has(&['\u{a0}']) {
        return "replace the no-break space with a plain one";
    }
    let is_digit = |c: char| c.is_ascii_digit();
    let value = after.split(['#', ',', '}']).next().unwrap_or_default().trim();
    let follows_key = before.trim_end().ends_with('=');
    if before.ends_with(is_digit)
        && after.strip_prefix(',').is_some_and(|it| it.starts_with(is_digit))
    {
        return "write a decimal with a point, as in 0.42";
    }
    if after.starts_with(',') && message.starts_with("unexpected key") {
        return "put several values in brackets, as in [\"a\", \"b\"], and end a line with no comma";
    }
    if follows_key && value.is_empty() {
        return "write a value after the =, or remove the line";
    }
    if follows_key && ["true", "false", "yes", "no"].contains(&value.to_lowercase().as_str()) {
        return "write true or false, in small letters";
    }
    if follows_key && value.starts_with(is_digit) && !message.contains("leading zero") {
        return "write a figure alone, with no unit, or else a text in quotes, as in \"30m\"";
    }
    match REMEDIES.iter().find(|(words, _)| message.contains(words)) {
        Some((_, remedy)) => remedy,
        None => "a line is key = value, a [heading] or a # note",
    }
}
