//! MQTT topic filters, compared as the sets of topics that they match.

/// This is stricter than MQTT, so that a filter means the same on a line of Mosquitto's ACL file.
pub fn is_valid(filter: &str) -> bool {
    let stem = if filter == "#" { "+" } else { filter.strip_suffix("/#").unwrap_or(filter) };
    !filter.is_empty()
        && !filter.starts_with('$')
        && !filter.contains(char::is_control)
        && filter.trim() == filter
        && stem.split('/').all(|level| level == "+" || is_literal(level))
}

pub fn is_literal(filter: &str) -> bool {
    !filter.contains(['+', '#'])
}

/// Says whether `wide` matches every topic that `narrow` does. A topic is the narrowest filter.
#[cfg(any(feature = "broker", test))]
pub fn covers(wide: &str, narrow: &str) -> bool {
    if narrow.starts_with('$') && !wide.starts_with('$') {
        return false;
    }
    let (mut wide, mut narrow) = (wide.split('/'), narrow.split('/'));
    loop {
        match (wide.next(), narrow.next()) {
            (Some("#"), _) | (None, None) => return true,
            (Some(a), Some(b)) if a == b || (a == "+" && b != "#") => {}
            _ => return false,
        }
    }
}

/// Says whether some topic matches both.
pub fn overlap(one: &str, other: &str) -> bool {
    let (mut one, mut other) = (one.split('/'), other.split('/'));
    loop {
        match (one.next(), other.next()) {
            (Some("#"), _) | (_, Some("#")) | (None, None) => return true,
            (Some(a), Some(b)) if a == b || a == "+" || b == "+" => {}
            _ => return false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filter_covers_only_what_is_no_wider() {
        for (wide, narrow) in [("a/#", "a"), ("a/#", "a/+/#"), ("a/+", "a/+"), ("+/b", "a/b")] {
            assert!(covers(wide, narrow), "{wide} {narrow}");
        }
        for (wide, narrow) in [("a/+", "a/#"), ("a/b", "a/+"), ("a/+", "a"), ("#", "$SYS/a")] {
            assert!(!covers(wide, narrow), "{wide} {narrow}");
        }
    }
}
