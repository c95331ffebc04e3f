//! The veil: two relations that stand in for a ranking, and are the same whichever way its secrets fall.
//!
//! The outcomes that a secret compares form a *group*. Groups that overlap merge, and any other outcome
//! is a group of one. The *twins* of a ranking are what comes of it when the members of each group change
//! places. An outcome *may be better* than another if it is better for some twin, or in the same group.
//! It is *surely better* if it is better for every twin.
//!
//! All twins have the same veil, and a [veiled responder](crate::Responder::veiled) holds nothing else.
//! So nothing that it ever says or does tells which twin is the true one.

mod groups;

use crate::config::{Config, SetupError};
use crate::envelope::{
    BODY, Format, FormatError, as_bytes, as_words, as_words_mut, read, read_wide, write, write_wide,
};
use crate::matrix::{self, Matrix, MatrixMut};
use crate::memory::{Carver, Cells, total};
use crate::set::Set;
use crate::{Model, Outcome, OutcomeSet, Preorder, ids, preference};
use core::fmt;
use groups::Groups;

const FORMAT: Format = Format {
    magic: *b"NVVL",
    version: 1,
};

// The header. After it come "may be better" and then "surely better".
const OUTCOME_KEY: usize = BODY;
const OUTCOMES: usize = BODY + 2;
const HEADER: usize = BODY + 3;

/// For how many of a ranking's twins one outcome is better than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// For none.
    Never,
    /// For some, but not all.
    Maybe,
    /// For all.
    Surely,
}

/// Where [`Veil::put`] puts an outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rank {
    /// Above all others.
    First,
    /// Below all others.
    Last,
}

/// "May be better" and "surely better", read in place from checked words. They hide the secrets, but show
/// the rest of the ranking, and so are private.
///
/// ```
/// use nashveil_core::model::{Automaton, Game, Product};
/// use nashveil_core::responder::Config;
/// use nashveil_core::{Outcome, Player, SecretTerm, State, Statement, Veil};
///
/// # let game = Game::new(State(0), &[0], &[0], &[0, 0], &[]);
/// # let automaton = Automaton::new(0, 1, &[0], &[0], 3, 0);
/// # let (mut buffer, mut scratch) = ([0; Product::buffer_bytes(1, 0)], [0; 32]);
/// # let model = Product::build(&game, &automaton, &mut buffer, &mut scratch, None)?.prepare(&mut scratch)?;
/// let [farm, clinic, depot] = [0, 1, 2].map(Outcome);
/// let secret = [SecretTerm { secret: 0, better: farm, worse: clinic }];
/// let mut veils = [[0; Veil::memory_words(3)]; 2];
/// for (memory, [top, middle]) in veils.iter_mut().zip([[farm, clinic], [clinic, farm]]) {
///     let prefers = [Statement::better(top, middle), Statement::better(middle, depot)];
///     let mut config = Config::new(Player::First, &prefers);
///     config.secrets = &secret;
///     let veil = Veil::new(&model, &config, memory, &mut scratch)?;
///     assert!(veil.surely_better(depot).is_some_and(|better| better.contains(clinic)));
/// }
/// assert_eq!(veils[0], veils[1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Veil<'a> {
    words: &'a [u32],
}

impl<'a> Veil<'a> {
    /// The words that a veil on so many outcomes takes.
    pub const fn memory_words(outcomes: usize) -> usize {
        let relation = matrix::square_words(outcomes);
        total(&[HEADER, relation, relation])
    }

    /// The scratch words for making one.
    pub const fn scratch_words(outcomes: usize) -> usize {
        total(&[outcomes, matrix::square_words(outcomes)])
    }

    /// Veils `config.prefers`, so as to hide `config.secrets`. Of the other settings only `config.known`
    /// counts, which must read the same for all twins.
    ///
    /// The time that this takes depends on the ranking. `scratch` is wiped afterwards.
    pub fn new(
        model: &Model<'_>,
        config: &Config<'_>,
        memory: &'a mut [u32],
        scratch: &mut [u32],
    ) -> Result<Self, SetupError> {
        let outcomes = model.outcome_count();
        let (groups, spare) = Groups::checked(model, config, scratch)?;
        let mut ranking = MatrixMut::square(&mut Carver::checked_before(&mut *spare), outcomes);
        let veil = preference::write_closure(&mut ranking, config.prefers, model.watch)
            .map_err(SetupError::Preference)
            .and_then(|()| {
                let ranking = Preorder::of(&ranking);
                let standing = |better, worse| match ranking.is_better(better, worse) {
                    true => Standing::Surely,
                    false => Standing::Never,
                };
                Self::write(model, config, &groups, &standing, memory)
            });
        model.watch.wipe(spare);
        veil
    }

    /// As [`new`](Self::new), for twins of another kind, such as rankings that are lifted from goals.
    ///
    /// `standing(x, q)` takes the place of `config.prefers`, and says for how many of those twins `x` is
    /// better than `q`. The caller must see to it that `config.known` does not tell them apart.
    pub fn of_twins(
        model: &Model<'_>,
        config: &Config<'_>,
        standing: &dyn Fn(Outcome, Outcome) -> Standing,
        memory: &'a mut [u32],
        scratch: &mut [u32],
    ) -> Result<Self, SetupError> {
        let (groups, _) = Groups::checked(model, config, scratch)?;
        Self::write(model, config, &groups, standing, memory)
    }

    /// Checks the [`words`](Self::words) of a veil that was made for a model with the same outcomes.
    pub fn open(model: &Model<'_>, words: &'a [u32]) -> Result<Self, SetupError> {
        FORMAT
            .open(as_bytes(words), model.watch)
            .map_err(SetupError::Veil)?;
        let veil = Veil::checked_before(words);
        if !veil.is_for(model) {
            return Err(SetupError::VeilOutcomes);
        }
        let outcomes = model.outcome_count();
        let is_sound = |outcome: Outcome| {
            model.watch.tick(outcome.index());
            let rows = veil.may_be_better(outcome).zip(veil.surely_better(outcome));
            let rows =
                rows.and_then(|(may, sure)| may.exactly(outcomes).zip(sure.exactly(outcomes)));
            rows.is_some_and(|(may, sure)| sure.is_subset(may) && !may.contains(outcome))
        };
        if words.len() != Self::memory_words(outcomes) || !ids::first(outcomes).all(is_sound) {
            return Err(SetupError::Veil(FormatError::at_word(HEADER)));
        }
        Ok(veil)
    }

    /// Views words that [`open`](Self::open) has passed.
    pub(crate) const fn checked_before(words: &'a [u32]) -> Self {
        Veil { words }
    }

    /// Changes the veil in `words` for a job: it puts an outcome first or last, for every twin alike. After
    /// an error the words are as they were.
    ///
    /// The result depends on the old veil alone, so twins still share it after any number of changes. A
    /// new veil from a changed ranking has no such guarantee: over a few jobs, the way in which an outcome
    /// moves past a group can show the order within the group. For the same reason, do not let a secret
    /// decide which change to make. To undo a change, keep a copy of the words.
    pub fn put(
        model: &Model<'_>,
        words: &'a mut [u32],
        outcome: Outcome,
        rank: Rank,
    ) -> Result<Self, SetupError> {
        let outcomes = Veil::open(model, words)?.outcome_count();
        if outcome.index() >= outcomes {
            return Err(SetupError::NoSuchOutcome);
        }
        let mut relations = Carver::checked_before(words.part_mut(HEADER..));
        for _ in 0..2 {
            let mut relation = MatrixMut::square(&mut relations, outcomes);
            for other in ids::first::<Outcome>(outcomes).filter(|&other| other != outcome) {
                model.watch.tick(other.index());
                let (better, worse) = match rank {
                    Rank::First => (outcome, other),
                    Rank::Last => (other, outcome),
                };
                relation.insert(better, worse);
                relation.row_mut(better).remove(worse);
            }
        }
        FORMAT.finish(as_words_mut(words), model.watch);
        Ok(Veil { words })
    }

    /// The words to store or compile in; [`Veil::open`] reads them back.
    pub fn words(&self) -> &'a [u32] {
        self.words
    }

    /// The outcomes that may be better than `outcome`, if the veil has that outcome.
    pub fn may_be_better(&self, outcome: Outcome) -> Option<OutcomeSet<'a>> {
        self.better(outcome, false).map(Into::into)
    }

    /// The outcomes that are surely better than `outcome`, if the veil has that outcome.
    pub fn surely_better(&self, outcome: Outcome) -> Option<OutcomeSet<'a>> {
        self.better(outcome, true).map(Into::into)
    }

    pub(crate) fn better(&self, outcome: Outcome, surely: bool) -> Option<Set<'a, Outcome>> {
        let outcomes = self.outcome_count();
        let relations = self.words.get(HEADER..)?;
        let (may, sure) = relations.split_at_checked(matrix::square_words(outcomes))?;
        let relation: Matrix<'a> = Matrix::view(if surely { sure } else { may }, outcomes);
        (outcome.index() < outcomes).then(|| relation.row(outcome))
    }

    pub(crate) fn is_for(&self, model: &Model<'_>) -> bool {
        self.outcome_count() == model.outcome_count()
            && read_wide(as_words(self.words), OUTCOME_KEY) == model.outcome_key()
    }

    fn outcome_count(&self) -> usize {
        read(as_words(self.words), OUTCOMES) as usize
    }

    fn write(
        model: &Model<'_>,
        config: &Config<'_>,
        groups: &Groups<'_>,
        standing: &dyn Fn(Outcome, Outcome) -> Standing,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        let (outcomes, watch) = (model.outcome_count(), model.watch);
        let words = Carver::new(memory, Self::memory_words(outcomes))
            .map_err(SetupError::Memory)?
            .rest();
        let is_better = |left, right| match standing(left, right) {
            Standing::Maybe => None,
            standing => Some(standing == Standing::Surely),
        };
        config.check_known(&is_better, watch)?;

        let mut body = Carver::checked_before(&mut *words);
        let header = as_words_mut(body.take(HEADER));
        write_wide(header, OUTCOME_KEY, model.outcome_key());
        write(header, OUTCOMES, outcomes as u32);
        let [mut may, mut sure] = [(); 2].map(|()| MatrixMut::square(&mut body, outcomes));
        // Each relation is first written between the groups' leaders, and "surely" as its opposite.
        may.clear();
        sure.clear();
        for worse in ids::first(outcomes) {
            watch.feed();
            for better in ids::first(outcomes) {
                let (above, below) = (groups.leader(better), groups.leader(worse));
                let standing = if above == below {
                    Standing::Maybe
                } else {
                    standing(better, worse)
                };
                if standing != Standing::Never {
                    may.insert(above, below);
                }
                if standing != Standing::Surely {
                    sure.insert(above, below);
                }
            }
        }
        // A leader is its group's lowest member, so going downward changes its cells last.
        for worse in ids::first(outcomes).rev() {
            watch.feed();
            for better in ids::first(outcomes).rev() {
                let (above, below) = (groups.leader(better), groups.leader(worse));
                let holds = [
                    may.has(above, below) && better != worse,
                    !sure.has(above, below),
                ];
                for (relation, holds) in [&mut may, &mut sure].into_iter().zip(holds) {
                    match holds {
                        true => relation.insert(better, worse),
                        false => relation.row_mut(worse).remove(better),
                    }
                }
            }
        }
        FORMAT.finish(as_words_mut(words), watch);
        Ok(Veil { words })
    }
}

/// Shows nothing of the relations, so that they cannot slip into a log.
impl fmt::Debug for Veil<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Veil")
            .field("outcomes", &self.outcome_count())
            .finish_non_exhaustive()
    }
}
