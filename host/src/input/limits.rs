//! Bounds on input, so that a wrong or hostile file is refused before it fills the memory.

use serde::Serialize;

use super::error::{InputError, Result};

/// No flag raises the number of outcomes past this.
pub const MOST_OUTCOMES: usize = 4096;

/// Offsets into a file are 32 bits wide, and decoded strings are stored after its end.
const LARGEST_FILE: usize = 1 << 30;

/// The most that a model can hold.
const MOST_NODES: usize = 1 << 27;

/// One of the [`Limits`].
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

    fn name(self) -> &'static str {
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

/// How much input is accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Bytes in one file, and in one image once it is unpacked.
    pub file_size: usize,
    pub formula_depth: usize,
    pub automaton_states: usize,
    pub goals: usize,
    pub outcomes: usize,
    /// States of the game, and nodes of its product with the automaton.
    pub nodes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_size: 256 << 20,
            formula_depth: 1000,
            automaton_states: 65_535,
            goals: 64,
            outcomes: MOST_OUTCOMES,
            nodes: 20_000_000,
        }
    }
}

impl Limits {
    /// The value in force: the one set, or the ceiling if that is lower.
    pub fn get(&self, limit: Limit) -> usize {
        let chosen = match limit {
            Limit::FileSize => self.file_size,
            Limit::FormulaDepth => self.formula_depth,
            Limit::AutomatonStates => self.automaton_states,
            Limit::Goals => self.goals,
            Limit::Outcomes => self.outcomes,
            Limit::Nodes => self.nodes,
        };
        chosen.min(limit.ceiling())
    }

    /// The error for input that `finding` describes, such as "the game has 12 states".
    pub fn exceeded(&self, limit: Limit, finding: &str) -> InputError {
        let (name, value, flag) = (limit.name(), self.get(limit), limit.flag());
        let cause = format!("{finding}, past the limit on {name} ({flag} {value})");
        let hint = if value < limit.ceiling() {
            format!("if that is intended, raise {flag}")
        } else {
            "this limit cannot be raised further".to_owned()
        };
        InputError {
            limit: Some(limit),
            ..InputError::new(cause).with_hint(hint)
        }
    }

    /// Refuses `count` of `things` if that is past the limit.
    pub fn check(&self, limit: Limit, count: usize, things: &str) -> Result<()> {
        if count > self.get(limit) {
            return Err(self.exceeded(limit, &format!("there are {count} {things}")));
        }
        Ok(())
    }
}
