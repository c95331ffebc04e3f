//! The kinds of bound on input, and the flags that set them.

use serde::Serialize;

/// No flag raises the number of outcomes past this.
pub const MOST_OUTCOMES: usize = 4096;

/// Offsets into a file are 32 bits wide, and decoded strings are stored after its end.
const LARGEST_FILE: usize = 1 << 30;

/// The most that a model can hold.
const MOST_NODES: usize = 1 << 27;

/// One of the [`Limits`](super::Limits).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Limit {
    #[serde(rename = "max-file-size")]
    FileSize,
    #[serde(rename = "max-formula-depth")]
    FormulaDepth,
    #[serde(rename = "max-automaton-states")]
    AutomatonStates,
    #[serde(rename = "max-goals")]
    Goals,
    #[serde(rename = "max-outcomes")]
    Outcomes,
    #[serde(rename = "max-nodes")]
    Nodes,
}

impl Limit {
    /// The command-line flag that sets the limit.
    pub fn flag(self) -> &'static str {
        match self {
            Self::FileSize => "--max-file-size",
            Self::FormulaDepth => "--max-formula-depth",
            Self::AutomatonStates => "--max-automaton-states",
            Self::Goals => "--max-goals",
            Self::Outcomes => "--max-outcomes",
            Self::Nodes => "--max-nodes",
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::FileSize => "file size",
            Self::FormulaDepth => "formula depth",
            Self::AutomatonStates => "automaton states",
            Self::Goals => "goals",
            Self::Outcomes => "outcomes",
            Self::Nodes => "nodes",
        }
    }

    /// The value past which the flag has no effect.
    pub fn ceiling(self) -> usize {
        match self {
            Self::FileSize => LARGEST_FILE,
            Self::Outcomes => MOST_OUTCOMES,
            Self::Goals => 64,
            Self::FormulaDepth | Self::AutomatonStates | Self::Nodes => MOST_NODES,
        }
    }
}
