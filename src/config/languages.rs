//! The language files that `gateway.toml` names.

use std::sync::Arc;

use super::Config;
use crate::input::{Problems, Source};
use crate::vocabulary::Vocabulary;

/// Every word of every text is looked up in the lists of each.
const MAX_LANGUAGES: usize = 8;

impl Config {
    /// Gives the built-in languages and the railway's own.
    pub fn vocabulary(&self) -> Result<Arc<Vocabulary>, Problems> {
        if let Some(extra) = self.languages.get(MAX_LANGUAGES) {
            let message = format!("more than {MAX_LANGUAGES} language files. Remove some");
            return Err(self.source.problem_at(extra.span().start, message).into());
        }
        let mut vocabulary = Vocabulary::built_in();
        let mut problems = Problems::default();
        for named in &self.languages {
            let path = self.resolve(named.get_ref());
            if !path.is_file() {
                let message = format!(
                    "there is no file {}. Correct the path, or write one with `lineclear language CODE`",
                    path.display()
                );
                problems.push(self.source.problem_at(named.span().start, message));
                continue;
            }
            match vocabulary.with_language(&Source::read(&path)?) {
                Ok(with_it) => vocabulary = Arc::new(with_it),
                Err(found) => problems.0.extend(found.0),
            }
        }
        problems.or(vocabulary)
    }
}
