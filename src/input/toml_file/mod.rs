//! TOML files as people write them. What can have only one meaning is taken, and every other slip
//! is answered with what to write.

mod slip;
mod syntax;
mod value;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use super::{Problem, Source};
use value::Value;

/// The TOML parser takes some hundred bytes for each token. The most sensors allowed fit.
const MAX_TOKENS: usize = 500_000;
const MAX_VALUE_BYTES: usize = 4096;

/// What is known of one kind of file, beside the type that it is read into.
#[derive(Debug, Clone, Copy)]
pub struct TomlForm {
    pub most_tokens: usize,
    /// Sound lines to show in a problem, each after the name of its table. The top has no name.
    pub examples: &'static [(&'static str, &'static str)],
}

impl TomlForm {
    pub const PLAIN: Self = Self { most_tokens: MAX_TOKENS, examples: &[] };

    fn example(&self, table: &str, key: &str) -> Option<&'static str> {
        let is_for_key =
            |line: &str| line.split([' ', '[', ']']).find(|it| !it.is_empty()) == Some(key);
        let found = self.examples.iter().find(|(own, line)| *own == table && is_for_key(line));
        found.map(|(_, line)| *line)
    }
}

impl Source {
    pub fn toml<T: DeserializeOwned>(&self, form: TomlForm) -> Result<T, Problem> {
        self.check_toml_size(form.most_tokens)?;
        let top = DeTable::parse(&self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            self.problem_at(offset, syntax::explain(error.message(), self.line_around(offset)))
        })?;
        let top = Value::of_key(Spanned::new(0..0, DeValue::Table(top.into_inner())));
        T::deserialize(top).map_err(|slip| self.problem_at(slip.offset(), slip.explain(&form)))
    }

    fn check_toml_size(&self, most_tokens: usize) -> Result<(), Problem> {
        for (count, token) in toml_parser::Source::new(&self.text).lex().enumerate() {
            let (span, is_comment) = (token.span(), token.kind() == TokenKind::Comment);
            if count > most_tokens {
                return Err(self.problem(format!(
                    "has more than {most_tokens} words, signs and spaces. Check that it is the right file, or split it"
                )));
            }
            if span.len() > MAX_VALUE_BYTES && !is_comment {
                let message =
                    "a key or value here is longer than 4 KiB. Close its quotes, or shorten it";
                return Err(self.problem_at(span.start(), message));
            }
        }
        Ok(())
    }

    /// Gives the line's text before the offset, and from there on.
    fn line_around(&self, offset: usize) -> (&str, &str) {
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(offset));
        (before.rsplit('\n').next().unwrap_or(""), after.split('\n').next().unwrap_or(""))
    }
}
