//! The kinds of bound on input, and the flags that set them.

use serde::{Serialize, Serializer};

/// No flag raises the number of outcomes past this.
pub const MOST_OUTCOMES: usize = 4096;

/// Offsets into a file are 32 bits wide, and decoded strings are stored after its end.
const LARGEST_FILE: usize = 1 << 30;

/// The most that a model can hold.
const MOST_NODES: usize = 1 << 27;

/// One of the [`Limits`](super::Limits).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    FileSize,
    FormulaDepth,
    AutomatonStates,
    Goals,
    Outcomes,
    Nodes,
}

impl Limit {
    /// The flag, what messages call the limit, and its ceiling.
    fn facts(self) -> (&'static str, &'static str, usize) {
        match self {
            Self::FileSize => ("--max-file-size", "file size", LARGEST_FILE),
            Self::FormulaDepth => ("--max-formula-depth", "formula depth", MOST_NODES),
            Self::AutomatonStates => ("--max-automaton-states", "automaton states", MOST_NODES),
            Self::Goals => ("--max-goals", "goals", 64),
            Self::Outcomes => ("--max-outcomes", "outcomes", MOST_OUTCOMES),
            Self::Nodes => ("--max-nodes", "nodes", MOST_NODES),
        }
    }

    /// The command-line flag that sets the limit.
    pub fn flag(self) -> &'static str {
        self.facts().0
    }

    pub(super) fn name(self) -> &'static str {
        self.facts().1
    }

    /// The value past which the flag has no effect.
    pub fn ceiling(self) -> usize {
        self.facts().2
    }
}

/// In JSON a limit is its flag, without the dashes before it.
impl Serialize for Limit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.flag().trim_start_matches('-'))
    }
}
