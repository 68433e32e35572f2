//! The keywords, in English, Finnish and Estonian. All are understood from anyone.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::input::key;
use crate::site::Wording;

macro_rules! keywords {
    ($($name:ident: $en:literal $fi:literal $et:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Keyword {
            $($name,)*
        }

        impl Keyword {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            pub fn spellings(self) -> [&'static str; 3] {
                match self {
                    $(Self::$name => [$en, $fi, $et],)*
                }
            }
        }
    };
}

keywords! {
    Take: "TAKE" "OTA" "VÕTA",
    Work: "WORK" "TYÖ" "TÖÖ",
    Ok: "OK" "OK" "OK",
    Back: "BACK" "PALAUTA" "TAGASI",
    Clear: "CLEAR" "VAPAA" "VABA",
    Blocked: "BLOCKED" "ESTE" "TAKISTUS",
    Confirm: "CONFIRM" "VAHVISTA" "KINNITAN",
    Refuse: "REFUSE" "HYLKÄÄ" "KEELDUN",
    Status: "STATUS" "TILA" "OLEK",
    Help: "HELP" "OHJE" "JUHEND",
    Danger: "DANGER" "VAARA" "OHT",
    Report: "REPORT" "ILMOITUS" "TEADE",
    Cancel: "CANCEL" "PERU" "TÜHISTA",
    Stopped: "STOPPED" "PYSÄHDYIN" "SEISAN",
    Failed: "FAILED" "VIKA" "RIKE",
    Handover: "HANDOVER" "LUOVUTA" "ANNAN",
    Cross: "CROSS" "YLITÄ" "ÜLETAN",
    Secure: "SECURE" "KIINNITÄ" "KINGAD",
    Placed: "PLACED" "ASETETTU" "PANDUD",
    Removed: "REMOVED" "POISTETTU" "EEMALDATUD",
    From: "FROM" "MISTÄ" "KUST",
    To: "TO" "MIHIN" "KUHU",
    Via: "VIA" "KAUTTA" "KAUDU",
    At: "AT" "PAIKKA" "KOHT",
    Was: "WAS" "OLI" "OLI",
    New: "NEW" "UUSI" "UUS",
    Join: "JOIN" "LIITY" "LIITU",
    Unit: "UNIT" "YKSIKKÖ" "ÜKSUS",
    Gone: "GONE" "POISSA" "LÄINUD",
    Max: "MAX" "ENINTÄÄN" "MAKS",
    Today: "TODAY" "TÄNÄÄN" "TÄNA",
    Tomorrow: "TOMORROW" "HUOMENNA" "HOMME",
    Book: "BOOK" "BOOK" "BOOK",
    Unbook: "UNBOOK" "UNBOOK" "UNBOOK",
    Restrict: "RESTRICT" "RESTRICT" "RESTRICT",
    Lift: "LIFT" "LIFT" "LIFT",
    Close: "CLOSE" "CLOSE" "CLOSE",
    Open: "OPEN" "OPEN" "OPEN",
    Revoke: "REVOKE" "REVOKE" "REVOKE",
    Release: "RELEASE" "RELEASE" "RELEASE",
    Resend: "RESEND" "RESEND" "RESEND",
    Account: "ACCOUNT" "ACCOUNT" "ACCOUNT",
    Warn: "WARN" "WARN" "WARN",
    Override: "OVERRIDE" "OVERRIDE" "OVERRIDE",
    Wind: "WIND" "WIND" "WIND",
    Paper: "PAPER" "PAPER" "PAPER",
    Strike: "STRIKE" "STRIKE" "STRIKE",
    Move: "MOVE" "MOVE" "MOVE",
    Duty: "DUTY" "DUTY" "DUTY",
    All: "ALL" "ALL" "ALL",
    Off: "OFF" "OFF" "OFF",
    Ack: "ACK" "ACK" "ACK",
}

impl Keyword {
    /// `word` is already a [`key`].
    pub fn find(word: &str) -> Option<Self> {
        static BY_KEY: LazyLock<HashMap<String, Keyword>> = LazyLock::new(|| {
            Keyword::ALL
                .iter()
                .flat_map(|&keyword| keyword.spellings().map(|s| (key(s), keyword)))
                .collect()
        });
        BY_KEY.get(word).copied()
    }

    pub fn wording(self) -> Wording {
        let [en, fi, et] = self.spellings().map(str::to_owned);
        Wording { en, fi: Some(fi), et: Some(et) }
    }

    /// Whether a site may have had a detail of this name before it was a keyword. The detail wins.
    pub fn yields_to_details(self) -> bool {
        matches!(
            self,
            Self::At | Self::Was | Self::New | Self::Join | Self::Unit | Self::Gone | Self::Max
        )
    }

    /// Whether a code may follow.
    pub fn takes_code(self) -> bool {
        matches!(
            self,
            Self::Ok
                | Self::Back
                | Self::Confirm
                | Self::Refuse
                | Self::Cancel
                | Self::Handover
                | Self::Placed
        )
    }
}
