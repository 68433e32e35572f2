//! The closed set of things that a site file can ask about a request.

use serde::Deserialize;
use toml::Spanned;

use super::Location;

/// Conditions that must all hold. An empty list always does.
pub type Conditions = Vec<Spanned<Condition>>;

/// A test or, after `not`, its opposite.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Condition {
    pub wanted: bool,
    pub test: Test,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Test {
    /// `booked`: the asker has a booking that covers now.
    Booked,
    /// `restricted`: a yellow card is on, or a danger is not yet acknowledged.
    Restricted,
    /// `standing`: the asker's unit is under "do not move".
    Standing,
    /// `staying`: the trip ends where it begins.
    Staying,
    /// `joined-by a, b`: a permit of such a kind has shared the sections of the asker's own.
    JoinedBy(Vec<String>),
    /// `kind a, b`
    Kind(Vec<String>),
    /// `from A, B`
    From(Vec<Location>),
    /// `to A, B`
    To(Vec<Location>),
    /// `at A, B`: the trip begins, turns or ends there.
    At(Vec<Location>),
    /// `through A, B`: the trip runs through, and does not begin, turn or end there.
    Through(Vec<Location>),
    /// `track`: the request gives that detail.
    Given(String),
    /// `track is 3, 4`
    Is(String, Vec<String>),
    /// `length over 600`
    Over(String, u32),
    /// `any long, heavy`: the request gives one of these details.
    Any(Vec<String>),
    /// `month 11, 12`
    Month(Vec<i8>),
    /// `another goods is class1`: someone else's offer or permit passes that test.
    Another(Box<Test>),
    /// `holding to A`: a permit that the asker has out passes that test.
    Holding(Box<Test>),
}

impl TryFrom<String> for Condition {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let (wanted, test) = match text.trim().strip_prefix("not ") {
            Some(test) => (false, test.trim()),
            None => (true, text.trim()),
        };
        let Some(test) = Test::parse(test) else {
            return Err(format!(
                "`{text}` is no condition; they look like `not booked`, `to Olli` and `track is 3, 4`"
            ));
        };
        Ok(Self { wanted, test })
    }
}

impl Test {
    fn parse(text: &str) -> Option<Self> {
        let list = |names: &str| names.split(',').map(|name| name.trim().to_owned()).collect();
        let locations = |names: &str| names.split(',').map(|name| name.trim().into()).collect();
        // A site may have a detail called `holding`, so what is no test is left to the lines below.
        if let Some(test) = text.strip_prefix("holding ")
            && !test.contains("holding ")
            && !test.contains("another ")
            && let Some(test) = Self::parse(test)
        {
            return Some(Self::Holding(test.into()));
        }
        Some(match text.split_once(' ').unwrap_or((text, "")) {
            ("booked", "") => Self::Booked,
            ("restricted", "") => Self::Restricted,
            ("standing", "") => Self::Standing,
            ("staying", "") => Self::Staying,
            ("joined-by", kinds) => Self::JoinedBy(list(kinds)),
            ("kind", kinds) => Self::Kind(list(kinds)),
            ("from", places) => Self::From(locations(places)),
            ("to", places) => Self::To(locations(places)),
            ("at", places) => Self::At(locations(places)),
            // A site may have a detail called `through`.
            ("through", places)
                if !places.is_empty()
                    && !places.starts_with("is ")
                    && !places.starts_with("over ") =>
            {
                Self::Through(locations(places))
            }
            ("any", details) => Self::Any(list(details)),
            ("month", months) => Self::Month(months.split(',').map(month).collect::<Option<_>>()?),
            ("another", test) if !test.starts_with("another") => {
                Self::Another(Self::parse(test)?.into())
            }
            (detail, "") => Self::Given(detail.to_owned()),
            (detail, rest) => match rest.split_once(' ')? {
                ("is", values) => Self::Is(detail.to_owned(), list(values)),
                ("over", figure) => Self::Over(detail.to_owned(), figure.trim().parse().ok()?),
                _ => return None,
            },
        })
    }
}

fn month(text: &str) -> Option<i8> {
    text.trim().parse().ok().filter(|month| (1..=12).contains(month))
}
