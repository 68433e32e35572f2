//! Which part of a long text is kept.

use super::tone::tone;
use crate::rules::CUT;
use crate::site::Railway;

/// No link carries more.
const MAX_SEARCHED_CHARS: usize = 16_000;

/// A text is later cut short at `most_chars`. If the words that tell of trouble would be lost by
/// that, this leaves out its middle instead. Any other text comes back whole.
pub fn near_trouble(railway: &Railway, text: &str, most_chars: usize) -> String {
    let chars: Vec<_> = text.chars().take(MAX_SEARCHED_CHARS).collect();
    if chars.len() <= most_chars {
        return text.to_owned();
    }
    let half = (most_chars - CUT.len() - 2) / 2;
    let beginning: String = chars.iter().take(2 * half).collect();
    let later_starts = (half..chars.len()).step_by(half / 2);
    let later_pieces = later_starts.map(|start| whole_words(&chars, start, half));
    if let Some(worst) = later_pieces.max_by_key(|piece| tone(railway, piece))
        && tone(railway, &worst) > tone(railway, &beginning)
    {
        return format!("{} {CUT} {worst}", whole_words(&chars, 0, half));
    }
    text.to_owned()
}

/// Gives a piece that begins and ends with whole words, since half of a figure is another figure.
fn whole_words(chars: &[char], start: usize, length: usize) -> String {
    let mut piece: String = chars.iter().skip(start).take(length).collect();
    let is_cut_at_end = start + length < chars.len();
    if is_cut_at_end && let Some(last_space) = piece.rfind(' ') {
        piece.truncate(last_space);
    }
    let is_cut_at_start = start > 0;
    if is_cut_at_start && let Some((_, rest)) = piece.split_once(' ') {
        return rest.to_owned();
    }
    piece
}
