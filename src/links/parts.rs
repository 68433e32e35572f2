//! Cuts a long text for a link whose messages are short.

/// This keeps a part's number, such as `1/3 `, from taking more than `LONGEST_NUMBER`.
const MAX_PARTS: usize = 99;
const LONGEST_NUMBER: usize = "99/99 ".len();

/// Cuts at spaces into numbered parts of at most `limit` bytes. The result is `None` if there
/// are too many.
pub fn split(text: &[u8], limit: usize) -> Option<Vec<Vec<u8>>> {
    if text.len() <= limit {
        return Some(vec![text.to_vec()]);
    }
    let room = limit.checked_sub(LONGEST_NUMBER).filter(|&room| room > 0)?;
    let mut pieces = Vec::new();
    let mut rest = text.trim_ascii();
    while !rest.is_empty() {
        let end = match rest.get(..=room) {
            Some(ahead) => best_cut(ahead).unwrap_or(room),
            None => rest.len(),
        };
        let (piece, after) = rest.split_at_checked(end)?;
        pieces.push(piece);
        rest = after.trim_ascii_start();
    }
    let total = pieces.len();
    let numbered =
        |(piece, index): (&[u8], usize)| [format!("{index}/{total} ").as_bytes(), piece].concat();
    if !(1..=MAX_PARTS).contains(&total) {
        return None;
    }
    Some(pieces.into_iter().zip(1..).map(numbered).collect())
}

/// Finds the last space, or failing that the last place that is not inside a character of UTF-8.
fn best_cut(bytes: &[u8]) -> Option<usize> {
    let begins_character = |byte: &u8| byte & 0xC0 != 0x80;
    let space = bytes.iter().rposition(u8::is_ascii_whitespace);
    space.or_else(|| bytes.iter().rposition(begins_character)).filter(|&at| at > 0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_word_longer_than_a_part_is_cut_between_its_characters() {
        let parts = super::split("木木木木木".as_bytes(), 14).unwrap();
        assert_eq!(parts, ["1/3 木木", "2/3 木木", "3/3 木"].map(str::as_bytes));
    }
}
