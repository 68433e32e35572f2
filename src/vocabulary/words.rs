//! The `[words]` sections of a language's file. `languages/en.toml` says what each list means.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::lists::{Fragments, Phrases, Spellings, WordList};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    pub reserved: Vec<String>,
    pub yes: WordList,
    pub no: WordList,
    pub no_work: WordList,
    pub reaction: WordList,
    pub tone: ToneWords,
    pub fault: FaultWords,
    pub signature: SignatureWords,
    pub securing: SecuringWords,
    pub speed: SpeedWords,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ToneWords {
    pub distress: WordList,
    pub alarming: WordList,
    pub denials: WordList,
    pub fillers: WordList,
    pub late_denials: Phrases,
    pub harmless_uses: Vec<HarmlessUse>,
    pub pairs: BTreeMap<String, DistressPair>,
}

/// The words beside which certain distress words tell of no distress.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HarmlessUse {
    pub words: WordList,
    #[serde(default)]
    pub just_after: WordList,
    #[serde(default)]
    pub mid_clause_after: WordList,
    #[serde(default)]
    pub anywhere_after: WordList,
    #[serde(default)]
    pub beside: WordList,
}

/// Two words that tell of distress only together.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DistressPair {
    pub one: WordList,
    pub other: WordList,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FaultWords {
    pub faults: WordList,
    pub out_of_order: Fragments,
    pub denials: WordList,
    pub devices: WordList,
    pub vehicles: WordList,
    pub joiners: WordList,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SignatureWords {
    pub openers: Phrases,
    pub words: WordList,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SecuringWords {
    pub track: Spellings,
    pub axles: Spellings,
    pub loaded: Spellings,
    pub empty: Spellings,
    pub overhang: Spellings,
    pub shoes: Spellings,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SpeedWords {
    /// The spellings of the keyword `MAX`.
    #[serde(skip)]
    pub max: Spellings,
    pub metric_units: Spellings,
    pub mile_units: Spellings,
    /// This and the next are in `common.toml`, and no language needs its own.
    #[serde(default)]
    pub kilometre_stems: Spellings,
    #[serde(default)]
    pub mileage_marks: Spellings,
    pub other_units: Spellings,
    pub names: Spellings,
    pub hints: Fragments,
    pub differences: Spellings,
    pub differences_after: Spellings,
    pub boards: Spellings,
    pub slow: Spellings,
    pub walking_pace: Fragments,
    pub labels: Spellings,
    pub stretch_joiners: Spellings,
    pub range_joiners: Spellings,
}
