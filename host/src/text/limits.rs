//! Bounds on input, so that a wrong or hostile file is refused before it fills the memory.

use serde::{Serialize, Serializer};

use super::{Failure, Result};

/// No flag raises the number of outcomes past this.
pub const MOST_OUTCOMES: usize = 4096;

/// Offsets into a file are 32 bits wide, and decoded strings are stored after its end.
const LARGEST_FILE: usize = 1 << 30;

/// The most that a model can hold.
const MOST_NODES: usize = 1 << 27;

/// One of the [`Limits`].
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
    /// The flag, what messages call the limit, and the ceiling past which the flag has no effect.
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
}

/// In JSON a limit is its flag, without the dashes before it.
impl Serialize for Limit {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(self.flag().trim_start_matches('-'))
    }
}

/// How much input is accepted. The fields' comments are the help for their flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::Args)]
#[command(next_help_heading = "Limits on input")]
pub struct Limits {
    /// Bytes in one file
    // It also bounds an image once it is unpacked.
    #[arg(long = "max-file-size", global = true, value_name = "N", default_value_t = Self::default().file_size)]
    pub file_size: usize,
    /// Nesting of one formula
    #[arg(long = "max-formula-depth", global = true, value_name = "N", default_value_t = Self::default().formula_depth)]
    pub formula_depth: usize,
    /// States of the automaton
    #[arg(long = "max-automaton-states", global = true, value_name = "N", default_value_t = Self::default().automaton_states)]
    pub automaton_states: usize,
    /// Goals; it can only be lowered
    #[arg(long = "max-goals", global = true, value_name = "N", default_value_t = Self::default().goals)]
    pub goals: usize,
    /// Outcomes; it can only be lowered
    #[arg(long = "max-outcomes", global = true, value_name = "N", default_value_t = Self::default().outcomes)]
    pub outcomes: usize,
    /// States of the game, and nodes of its product with the automaton
    #[arg(long = "max-nodes", global = true, value_name = "N", default_value_t = Self::default().nodes)]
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
        let (.., ceiling) = limit.facts();
        chosen.min(ceiling)
    }

    /// The value in force, but at least the default. Other bounds grow with this, so lowering a limit does not
    /// lower them.
    pub(crate) fn raised(&self, limit: Limit) -> usize {
        self.get(limit).max(Self::default().get(limit))
    }

    /// The error for input that `finding` describes, such as "the game has 12 states".
    pub fn exceeded(&self, limit: Limit, finding: &str) -> Failure {
        let ((flag, name, ceiling), value) = (limit.facts(), self.get(limit));
        let cause = format!("{finding}, past the limit on {name} ({flag} {value})");
        let hint = if value < ceiling {
            format!("if that is intended, raise {flag}")
        } else {
            "this limit cannot be raised further".to_owned()
        };
        Failure {
            limit: Some(limit),
            ..Failure::input(cause).with_hint(hint)
        }
    }

    /// How many values a file may hold. Each takes far more room in memory than in the file, so it is
    /// charged 20 bytes against the limit on file size.
    pub(crate) fn most_values(&self) -> usize {
        self.raised(Limit::FileSize) / 20
    }

    pub(crate) fn too_many_values(&self) -> Failure {
        self.exceeded(Limit::FileSize, "the file holds too many values")
    }

    /// Refuses `count` of `things` if that is past the limit.
    pub fn check(&self, limit: Limit, count: usize, things: &str) -> Result<()> {
        if count > self.get(limit) {
            return Err(self.exceeded(limit, &format!("there are {count} {things}")));
        }
        Ok(())
    }
}
