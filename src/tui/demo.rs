//! The crews' phones, which the dashboard shows in the demo. Whoever starts it supplies them.

use std::collections::VecDeque;

use tokio::sync::watch;

pub struct Demo {
    pub playground: Playground,
    /// The latest texts of all the phones, oldest first.
    pub texts: watch::Receiver<VecDeque<PhoneText>>,
    pub send: SendText,
}

/// Takes a person's name and a text, and sends the text from that person's phone.
pub type SendText = Box<dyn Fn(&str, &str)>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PhoneText {
    /// The count runs from 1 over all phones.
    pub number: u64,
    pub person: String,
    pub from_gateway: bool,
    /// Whether the text spells out an answer with its code.
    pub has_code: bool,
    pub text: String,
}

/// What the dashboard knows of the phones.
#[derive(Debug)]
pub struct Playground {
    pub owners: Vec<String>,
    pub in_hand: String,
    pub texts: VecDeque<PhoneText>,
    /// The request that the hints begin with: who sends it, and its words.
    pub first_request: (String, String),
}

impl Playground {
    pub fn new<'a>(owners: impl Iterator<Item = &'a str>, first_request: (String, String)) -> Self {
        let owners = owners.map(str::to_owned).collect();
        Self { owners, in_hand: first_request.0.clone(), texts: VecDeque::new(), first_request }
    }
}
