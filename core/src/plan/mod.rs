//! The agreement: a path to follow, and how each vehicle plays if the other leaves it.

mod check;
mod executor;
mod leg_executor;
mod legs;
mod offer;
pub(crate) mod punishment;
mod writer;

pub use check::{Deviation, Flaw};
pub use executor::{Action, Executor, MoveError};
pub use leg_executor::{LegExecutor, Progress};
pub use legs::{Leg, Then};
pub use offer::Offer;
pub(crate) use writer::PlanWriter;

use crate::envelope::{BODY, Format, FormatError, Word, read, read_wide, version};
use crate::memory::{Cells, bisect, total};
use crate::set::Members;
use crate::watchdog::Watch;
use crate::{MAX_OUTCOMES, Model, Node, Outcome, Player, ShortMemory, State};
use core::fmt;

const FORMAT: Format = Format {
    magic: *b"NVPL",
    version: 3,
};

// The header. After it come the path's nodes, then each player's pairs of a node and a move.
const FINGERPRINT: usize = BODY;
const PATH_LENGTH: usize = BODY + 2;
const MOVE_COUNTS: usize = BODY + 3;
const HEADER: usize = BODY + 5;

// Version 2 adds a trailer: these two words, and then the mission's closed states. Version 3 goes on with
// the set of its named outcomes.
/// The number of players, and from `CONCEDED_SHIFT` on a bit for each that conceded.
const PARTIES: usize = 0;
const CLOSED_COUNT: usize = 1;
const TRAILER: usize = 2;
const PLAYERS: u32 = 2;
const CONCEDED_SHIFT: u32 = 16;

/// A pair of strategies, read in place from checked bytes.
///
/// Both vehicles follow the nominal path (**u**), and the owner of its last node ends the game. Once
/// one has left the path, the other plays its *punishment* (σ̂): a move at each listed node, and at any
/// other node of its own it ends the game.
///
/// A `Plan` is legal: all its moves exist. Whether it is an equilibrium is for
/// [`Responder::accepts`](crate::Responder::accepts) and [`Plan::flaw`] to say.
///
/// ```
#[doc = include_str!("../parcel.txt")]
/// use nashveil_core::plan::Flaw;
/// use nashveil_core::{Node, OutcomeSet, Plan, Player};
///
/// let mut bytes = [0; Plan::bytes_for(3, 0)];
/// let plan = Plan::write(&model, &[0, 1, 2].map(Node), [&[], &[]], &mut bytes)?;
/// assert_eq!(plan.outcome(), town);
///
/// // A truck that would rather stop at the ridge gains by leaving this plan.
/// let better = [1 << ridge.index()];
/// let flaw = plan.flaw(Player::Second, OutcomeSet::from_words(&better), &mut scratch)?;
/// assert!(matches!(flaw, Some(Flaw::Pays(deviation)) if deviation.outcome() == ridge));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    model: &'a Model<'a>,
    words: &'a [Word],
}

/// Why bytes or lists are not a legal plan for a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The bytes are not an intact plan.
    #[error("not a usable plan: {0}")]
    Format(FormatError),
    /// The buffer is too short.
    #[error(transparent)]
    Buffer(ShortMemory),
    /// The plan was made for another model.
    #[error("the plan is for model {found:016x}, and this is model {expected:016x}")]
    Model {
        /// This model's fingerprint.
        expected: u64,
        /// The fingerprint in the plan.
        found: u64,
    },
    /// The path's node with this index is not the start, or no move leads to it from the one before.
    #[error(fmt = describe_path)]
    Path(usize),
    /// An entry of a punishment is out of order, is at a node that is not the punisher's, or has a move
    /// that does not exist.
    #[error("entry {index} of player {}'s punishment is not legal", .punisher.index() + 1)]
    Punishment {
        /// Whose punishment it is.
        punisher: Player,
        /// The entry's index.
        index: usize,
    },
    /// The plan was made for a mission with other closed states.
    #[error("the plan is for a mission with other closed places")]
    Closed,
    /// The plan was made for a mission that names other outcomes.
    #[error("the plan is for a mission that names other outcomes")]
    Named,
    /// The path ends in an outcome that the mission does not name.
    #[error("the path ends in an outcome that the mission does not name")]
    Unnamed,
}

fn describe_path(index: &usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match index {
        0 => f.write_str("the path does not begin at the start"),
        _ => write!(f, "no move leads to node {index} of the path"),
    }
}

impl<'a> Plan<'a> {
    /// The size of a plan with so many nodes on its path and so many punishment moves in all. Concessions,
    /// closed states or named outcomes add 8 bytes, and 4 for each closed state and each
    /// [word of named outcomes](Model::named_words).
    pub const fn bytes_for(path: usize, moves: usize) -> usize {
        total(&[HEADER, path, moves, moves]).saturating_mul(4)
    }

    /// The most bytes that a plan from the mediator takes.
    pub fn max_bytes(model: &Model<'_>) -> usize {
        // The path's last node has no punishing move, which leaves room for the trailer.
        Self::bytes_for(
            model.node_count() + model.closed().len() + model.named_set().len(),
            model.node_count(),
        )
    }

    /// Checks `bytes`, which may have any alignment, and reads them in place from then on. The plan must
    /// be for just this [mission](Model::mission): its start, closed states and named outcomes.
    pub fn open(model: &'a Model<'a>, bytes: &'a [u8]) -> Result<Plan<'a>, PlanError> {
        let words = open_words(bytes, model.watch).map_err(PlanError::Format)?;
        let (expected, found) = (model.fingerprint(), read_wide(words, FINGERPRINT));
        if found != expected {
            return Err(PlanError::Model { expected, found });
        }
        if !closed_in(words).eq(model.closed()) {
            return Err(PlanError::Closed);
        }
        if !(named_in(words).iter().map(number)).eq(model.named_set().iter().copied()) {
            return Err(PlanError::Named);
        }
        let plan = Plan { model, words };
        check_path(model, path_in(words))?;
        for punisher in Player::BOTH {
            check_moves(model, punisher, plan.moves(punisher))?;
        }
        Ok(plan)
    }

    /// The start and the closed states of the mission that stored bytes are a plan for. Do not take a
    /// mission from a plan that someone else proposes: check the plan against the mission you were told.
    pub fn mission_of(
        bytes: &[u8],
    ) -> Result<(Node, impl ExactSizeIterator<Item = State>), FormatError> {
        let words = open_words(bytes, Watch::default())?;
        Ok((Node(read(words, HEADER)), closed_in(words)))
    }

    /// The outcomes that the same mission [names](Model::mission_to), if it names any.
    pub fn named_in(bytes: &[u8]) -> Result<impl Iterator<Item = Outcome>, FormatError> {
        let named = named_in(open_words(bytes, Watch::default())?);
        Ok((named.iter().enumerate()).flat_map(|(at, word)| Members::in_word(at, number(word))))
    }

    /// Writes a plan from lists. Each player's punishment is a list of a node and the node to move to,
    /// in rising order of the first.
    pub fn write(
        model: &'a Model<'a>,
        path: &[Node],
        punishments: [&[(Node, Node)]; 2],
        buffer: &'a mut [u8],
    ) -> Result<Plan<'a>, PlanError> {
        Self::write_conceded(model, path, punishments, &[], buffer)
    }

    /// As [`write`](Self::write), for a plan that is marked as the concession of these players.
    pub fn write_conceded(
        model: &'a Model<'a>,
        path: &[Node],
        punishments: [&[(Node, Node)]; 2],
        conceded: &[Player],
        buffer: &'a mut [u8],
    ) -> Result<Plan<'a>, PlanError> {
        let conceded = Player::BOTH.map(|player| conceded.contains(&player));
        let moves = punishments[0].len().saturating_add(punishments[1].len());
        ShortMemory::check(Self::bytes_for(path.len(), moves), buffer.len())
            .map_err(PlanError::Buffer)?;
        let mut writer =
            PlanWriter::new(buffer.as_chunks_mut().0, path.iter().copied(), model.watch);
        for punisher in Player::BOTH {
            for &(at, to) in punisher.of(punishments) {
                writer.add_move(punisher, at, to);
            }
        }
        let bytes = writer.finish(model, conceded).map_err(PlanError::Buffer)?;
        Plan::open(model, bytes)
    }

    /// Views the plan that a [`PlanWriter`] left at the front of `words`.
    pub(crate) fn written(model: &'a Model<'a>, words: &'a [Word]) -> Plan<'a> {
        let words = FORMAT.front(words.as_flattened()).unwrap_or_default();
        Plan { model, words }
    }

    /// The bytes to store or send; [`Plan::open`] reads them back.
    pub fn bytes(&self) -> &'a [u8] {
        self.words.as_flattened()
    }

    /// The model that the plan is for.
    pub fn model(&self) -> &'a Model<'a> {
        self.model
    }

    /// How the job ends if both keep to the plan.
    pub fn outcome(&self) -> Outcome {
        self.model.outcome(end_of(path_in(self.words)))
    }

    /// Whether this player conceded. Then the plan need not be an equilibrium: that player may have a
    /// deviation that pays, though none that pays for all of its [twins](crate::veil).
    pub fn conceded(&self, player: Player) -> bool {
        read(trailer_of(self.words), PARTIES) >> CONCEDED_SHIFT >> player.index() & 1 != 0
    }

    /// The nominal path, from the start to the node where the game is ended.
    pub fn path(&self) -> impl ExactSizeIterator<Item = Node> + use<'a> {
        path_in(self.words).iter().map(node)
    }

    /// The path's node with this index.
    pub fn path_node(&self, index: usize) -> Option<Node> {
        path_in(self.words).get(index).map(node)
    }

    /// How `punisher` plays once the other has left the path: pairs of a node and the node to move to.
    pub fn punishment(
        &self,
        punisher: Player,
    ) -> impl ExactSizeIterator<Item = (Node, Node)> + use<'a> {
        self.moves(punisher)
            .iter()
            .map(|[at, to]| (node(at), node(to)))
    }

    /// Where the owner of `at` moves while it punishes; none if it ends the game.
    fn punishing_move(&self, at: Node) -> Option<Node> {
        let moves = self.moves(self.model.owner(at));
        let is_before = |index: usize| moves.get(index).is_some_and(|[from, _]| node(from) < at);
        let [from, to] = moves.get(bisect(0..moves.len(), is_before))?;
        (node(from) == at).then(|| node(to))
    }

    fn moves(&self, punisher: Player) -> &'a [[Word; 2]] {
        let count = |field: usize| read(self.words, field) as usize;
        let after_path = self.words.part(HEADER + path_in(self.words).len()..);
        let all = after_path.as_chunks().0;
        let (first, rest) = all.split_at_checked(count(MOVE_COUNTS)).unwrap_or_default();
        punisher.of([first, rest.part(..count(MOVE_COUNTS + 1))])
    }
}

impl fmt::Debug for Plan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("outcome", &self.outcome())
            .field("nodes", &self.path().len())
            .finish_non_exhaustive()
    }
}

fn number(word: &Word) -> u32 {
    u32::from_le_bytes(*word)
}

fn node(word: &Word) -> Node {
    Node(number(word))
}

/// The node at which the game is ended.
fn end_of(path: &[Word]) -> Node {
    path.last().map(node).unwrap_or_default()
}

fn is_move(model: &Model<'_>, from: Node, to: Node) -> bool {
    model.successors(from).any(|next| next == to)
}

/// Checks that a path leads from the start to an outcome that counts.
fn check_path(model: &Model<'_>, path: &[Word]) -> Result<(), PlanError> {
    let mut last = None;
    for (index, next) in path.iter().map(node).enumerate() {
        model.watch.tick(index);
        if !last.map_or(next == model.start(), |last| is_move(model, last, next)) {
            return Err(PlanError::Path(index));
        }
        last = Some(next);
    }
    let end = model.outcome(last.ok_or(PlanError::Path(0))?);
    model.counts(end).then_some(()).ok_or(PlanError::Unnamed)
}

/// Checks that a punishment's moves exist, are the punisher's, and are in order.
fn check_moves(model: &Model<'_>, punisher: Player, moves: &[[Word; 2]]) -> Result<(), PlanError> {
    let mut previous = None;
    for (index, [at, to]) in moves.iter().enumerate() {
        model.watch.tick(index);
        let at = node(at);
        if previous >= Some(at)
            || at.index() >= model.node_count()
            || model.owner(at) != punisher
            || !is_move(model, at, node(to))
        {
            return Err(PlanError::Punishment { punisher, index });
        }
        previous = Some(at);
    }
    Ok(())
}

/// Checks the envelope, and that the counts add up.
fn open_words<'a>(bytes: &'a [u8], watch: Watch<'_>) -> Result<&'a [Word], FormatError> {
    let words = FORMAT.open(bytes, watch)?;
    let (trailer, start) = (trailer_of(words), trailer_start(words));
    let fits = match version(words) {
        1 => start == words.len(),
        2 => trailer.len() == closed_end(trailer),
        _ => (1..=MAX_OUTCOMES / 32).contains(&named_in(words).len()),
    };
    if !fits {
        return Err(FormatError::at_word(PATH_LENGTH));
    }
    if !trailer.is_empty() && read(trailer, PARTIES) & !(0b11 << CONCEDED_SHIFT) != PLAYERS {
        return Err(FormatError::at_word(start + PARTIES));
    }
    Ok(words)
}

/// The path of a plan, or of the draft that a [`PlanWriter`] has begun.
pub(crate) fn path_in(words: &[Word]) -> &[Word] {
    let end = HEADER + read(words, PATH_LENGTH) as usize;
    words.part(HEADER..end)
}

fn trailer_start(words: &[Word]) -> usize {
    let field = |index: usize| read(words, index) as usize;
    let moves = field(MOVE_COUNTS).saturating_add(field(MOVE_COUNTS + 1));
    total(&[HEADER, field(PATH_LENGTH), moves, moves])
}

/// The words after the moves, of which version 1 has none.
fn trailer_of(words: &[Word]) -> &[Word] {
    words.part(trailer_start(words)..)
}

fn closed_end(trailer: &[Word]) -> usize {
    TRAILER.saturating_add(read(trailer, CLOSED_COUNT) as usize)
}

fn closed_in(words: &[Word]) -> impl ExactSizeIterator<Item = State> {
    let trailer = trailer_of(words);
    let closed = trailer.part(TRAILER..closed_end(trailer));
    closed.iter().map(|word| State(number(word)))
}

fn named_in(words: &[Word]) -> &[Word] {
    let trailer = trailer_of(words);
    trailer.part(closed_end(trailer)..)
}
