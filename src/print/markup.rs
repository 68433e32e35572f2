//! What all pages share: the document around them, and people's text made safe to show.
//!
//! The pages leave out the end tags that HTML makes optional in tables and lists. A template says
//! so with a semicolon, as in `td; (value)`.

use std::fmt::Display;

use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

use crate::language::plain;

/// Text from a person or a file. Escaping alone would let through the invisible characters that
/// can hide or reorder words, so this drops them first.
pub struct Plain<T>(pub T);

impl<T: Display> Render for Plain<T> {
    fn render_to(&self, buffer: &mut String) {
        plain(&self.0.to_string()).render_to(buffer);
    }
}

pub struct Document<'a> {
    pub title: &'a str,
    /// The site or the file that the page is about.
    pub subject: &'a str,
    /// CSS that follows the common style sheet. It is not escaped, so it must be a constant.
    pub style: &'static str,
    pub body: Markup,
    pub footer: Markup,
}

impl Document<'_> {
    pub fn into_string(self) -> String {
        let (title, subject) = (Plain(self.title), Plain(self.subject));
        let page = html! {
            (DOCTYPE) "\n"
            html lang="en" {
                "\n"
                meta charset="utf-8"; "\n"
                title { (title) ", " (subject) } "\n"
                style { "\n" (PreEscaped(include_str!("style.css"))) (PreEscaped(self.style)) } "\n"
                header { h1 { (title) } span { (subject) } } "\n"
                (self.body) "\n"
                footer { (self.footer) } "\n"
            }
            "\n"
        };
        page.into_string()
    }
}
