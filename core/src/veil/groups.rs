//! The groups of outcomes that change places, and whether the known statements let them.
//!
//! Nothing here reads the ranking, so an error tells nothing about it.

use super::Veil;
use crate::config::{Config, SetupError};
use crate::matrix::MatrixMut;
use crate::memory::{Carver, Cells};
use crate::watchdog::Watch;
use crate::{Model, Outcome, Relation, Statement, ids};

pub(super) struct Groups<'m> {
    /// For each outcome, the lowest member of its group.
    leaders: &'m [u32],
}

impl<'m> Groups<'m> {
    /// Finds the groups of the config's secrets, and checks the known statements against them. It also gives
    /// the rest of the scratch, which has room for one relation.
    pub fn checked(
        model: &Model<'_>,
        config: &Config<'_>,
        scratch: &'m mut [u32],
    ) -> Result<(Self, &'m mut [u32]), SetupError> {
        let (outcomes, watch) = (model.outcome_count(), model.watch);
        let mut scratch =
            Carver::new(scratch, Veil::scratch_words(outcomes)).map_err(SetupError::Memory)?;
        config.check_public(outcomes)?;
        let leaders = scratch.take(outcomes);
        for (leader, outcome) in leaders.iter_mut().zip(0..) {
            *leader = outcome;
        }
        let mut join = |one: Outcome, other: Outcome| {
            watch.feed();
            let (a, b) = (leaders.at(one.index()), leaders.at(other.index()));
            for leader in leaders.iter_mut().filter(|leader| **leader == a.max(b)) {
                *leader = a.min(b);
            }
        };
        // Term by term, since `chunk_by` would link a panic path.
        for (index, term) in config.secrets.iter().enumerate() {
            join(term.better, term.worse);
            if let Some(next) = config.secrets.get(index + 1)
                && next.secret == term.secret
            {
                join(term.worse, next.better);
            }
        }

        let (groups, spare) = (Groups { leaders }, scratch.rest());
        let mut known = Knowledge {
            statements: config.known,
            better: MatrixMut::square(&mut Carver::checked_before(&mut *spare), outcomes),
            watch,
        };
        known.reset();
        let tells_twins = |it| !groups.all_twins_of(it).all(|twin| known.implies(twin));
        if let Some(index) = config.known.iter().position(tells_twins) {
            return Err(SetupError::KnownTellsTwins(index));
        }
        let mut assumed = None;
        for term in config.secrets {
            if assumed.replace(term.secret) != Some(term.secret) {
                known.reset();
            }
            if !known.assume(term.better, term.worse) {
                let (secret, value) = (term.secret.into(), false);
                return Err(SetupError::SettledSecret { secret, value });
            }
        }
        Ok((groups, spare))
    }

    pub fn leader(&self, outcome: Outcome) -> Outcome {
        Outcome(self.leaders.at(outcome.index()) as u16)
    }

    /// What comes of a statement when the members of each group change places.
    fn all_twins_of(&self, statement: &Statement) -> impl Iterator<Item = Statement> {
        let group = move |outcome| {
            ids::first(self.leaders.len())
                .filter(move |&other| self.leader(other) == self.leader(outcome))
        };
        let (left, relation, right) = (statement.left, statement.relation, statement.right);
        group(left)
            .flat_map(move |a| group(right).map(move |b| Statement::new(a, relation, b)))
            .filter(move |twin| (twin.left == twin.right) == (left == right))
    }
}

/// What follows from the known statements, in every ranking that fits them.
struct Knowledge<'m> {
    statements: &'m [Statement],
    /// The transitive closure of those with `>`.
    better: MatrixMut<'m>,
    watch: Watch<'m>,
}

impl Knowledge<'_> {
    fn reset(&mut self) {
        self.better.clear();
        for statement in self.statements {
            if statement.relation == Relation::BETTER {
                self.better.insert(statement.left, statement.right);
            }
        }
        self.better.close(self.watch);
    }

    fn implies(&self, statement: Statement) -> bool {
        match statement.relation {
            Relation::BETTER => self.better.has(statement.left, statement.right),
            _ => self.forbids(statement.left, statement.right),
        }
    }

    /// Whether `better > worse` would close a cycle, or bring about a pair that is known not to hold.
    fn forbids(&self, better: Outcome, worse: Outcome) -> bool {
        self.watch.feed();
        let at_least = |left, right| left == right || self.better.has(left, right);
        let brings_about = |it: &Statement| at_least(it.left, better) && at_least(worse, it.right);
        let mut denied = (self.statements.iter()).filter(|it| it.relation != Relation::BETTER);
        at_least(worse, better) || denied.any(brings_about)
    }

    /// Adds `better > worse`, unless it is forbidden.
    fn assume(&mut self, better: Outcome, worse: Outcome) -> bool {
        let is_possible = !self.forbids(better, worse);
        if is_possible {
            self.better.extend(better, worse);
        }
        is_possible
    }
}
