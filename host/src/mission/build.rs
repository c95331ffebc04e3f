//! From a world's arrays to a model, in no more memory than it needs.

use std::borrow::Borrow;
use std::hint::black_box;
use std::time::{Duration, Instant};

use nashveil_core::model::{self, BuildError, Product};
use nashveil_core::{Model, State};
use rustc_hash::FxHashSet;

use super::Mission;
use crate::failure::{Failure, Result};
use crate::input::{Automaton, Game, Limit, Limits, World};
use crate::interrupt;
use crate::progress::Progress;

/// The most that the model's format holds.
const MOST_NODES: usize = 1 << 27;
const MOST_EDGES: usize = 1 << 29;

/// Memory for the core, which sizes for the worst case. The system maps a page of zeros only when it
/// is first used, so the rest costs nothing.
pub fn zeroed<T: Copy + Default>(len: usize) -> Result<Vec<T>> {
    // `vec!` aborts if it is refused, and the call that can fail does not give zeros.
    let bytes = len.saturating_mul(size_of::<T>());
    if bytes > 64 << 20 {
        let mut probe = Vec::<u8>::new();
        probe.try_reserve_exact(bytes).map_err(|_| {
            Failure::machine(format!("out of memory: {} MiB are needed", bytes >> 20))
        })?;
        black_box(probe);
    }
    Ok(vec![T::default(); len])
}

impl<'a> Mission<'a> {
    /// Builds the world's model in `buffer`, whose content is replaced.
    pub fn build(world: &'a World, limits: &Limits, buffer: &'a mut Vec<u8>) -> Result<Self> {
        let (game, automaton) = (&world.game, &world.automaton);
        let (model, _) = build_model(game, automaton, &world.outcomes, limits, buffer)?;
        Ok(Self {
            world,
            model,
            whole: model,
            start_place: None,
        })
    }
}

/// The model, and the time from the built product until it was ready for queries. A `game` that is
/// given by value is freed before the memory peaks.
pub fn build_model<'a>(
    game: impl Borrow<Game>,
    automaton: &Automaton,
    outcomes: &[String],
    limits: &Limits,
    buffer: &'a mut Vec<u8>,
) -> Result<(Model<'a>, Duration)> {
    let _progress = Progress::start("building the game");
    let arrays: &Game = game.borrow();
    let (nodes, edges) = product_size(arrays, automaton, limits)?;
    *buffer = zeroed(Product::buffer_bytes(nodes, edges))?;
    let (states, memories) = (arrays.state_count(), automaton.outcomes.len());
    let words = Product::scratch_words(states, memories, nodes, outcomes.len());
    let mut scratch = zeroed(words)?;

    let starts: Vec<State> = arrays.starts.iter().copied().map(State).collect();
    let arrays = model::Game::new(
        State(arrays.start),
        &arrays.owners,
        &arrays.letters,
        &arrays.first_move,
        &arrays.moves,
    )
    .with_starts(&starts);
    let automaton = model::Automaton::new(
        automaton.start,
        automaton.letter_count as usize,
        &automaton.next,
        &automaton.outcomes,
        outcomes.len(),
        model::outcome_key(outcomes.iter().map(String::as_str)),
    );
    let watchdog = interrupt::watchdog();
    let product =
        Product::build(&arrays, &automaton, buffer, &mut scratch, watchdog).map_err(refusal)?;
    drop(game);
    let start = Instant::now();
    let model = product.prepare(&mut scratch).map_err(refusal)?;
    Ok((model, start.elapsed()))
}

fn refusal(error: BuildError) -> Failure {
    match error {
        BuildError::TooLarge => Failure {
            limit: Some(Limit::Nodes),
            ..Failure::input(format!("{error}, the limit of the model's format"))
        },
        _ => Failure::internal(error),
    }
}

/// A tight bound on the product's nodes and edges, unless that is past the limit.
///
/// It walks the product without keeping it. That is far cheaper than building it in ever larger
/// buffers, above all when it turns out to be past the limit.
fn product_size(game: &Game, automaton: &Automaton, limits: &Limits) -> Result<(usize, usize)> {
    let most = limits.get(Limit::Nodes);
    let rows = (automaton.next).chunks(automaton.letter_count.max(1) as usize);
    let only_follows_the_state = rows.clone().zip(rows.skip(1)).all(|(a, b)| a == b);
    if only_follows_the_state && game.state_count() <= most {
        return Ok((game.state_count(), game.moves.len()));
    }
    let states = game.state_count() as u64;
    let mut seen = Seen::with_keys(states * automaton.outcomes.len() as u64)?;
    let mut enter = |pending: &mut Vec<(u32, u32)>, memory: u32, state: u32| {
        let memory = automaton.step(memory, game.letters[state as usize]);
        if seen.insert(u64::from(memory) * states + u64::from(state)) {
            pending.push((memory, state));
        }
    };
    let (mut nodes, mut edges, mut pending) = (0, 0, Vec::new());
    for start in game.roots() {
        enter(&mut pending, automaton.start, start);
    }
    while let Some((memory, state)) = pending.pop() {
        interrupt::check();
        let moves = game.moves_from(state);
        for &target in moves {
            enter(&mut pending, memory, target);
        }
        nodes += 1;
        edges += moves.len();
        if nodes + pending.len() > most {
            let finding =
                format!("the product of the game and the automaton has over {most} nodes");
            return Err(limits.exceeded(Limit::Nodes, &finding));
        }
        if nodes > MOST_NODES || edges > MOST_EDGES {
            return Err(refusal(BuildError::TooLarge));
        }
    }
    Ok((nodes, edges))
}

/// A set of numbers: a bit for each, unless that could take more than 512 MiB.
enum Seen {
    Dense(Vec<u64>),
    Sparse(FxHashSet<u64>),
}

impl Seen {
    fn with_keys(keys: u64) -> Result<Self> {
        Ok(if keys <= 1 << 32 {
            Self::Dense(zeroed(keys.div_ceil(64) as usize)?)
        } else {
            Self::Sparse(FxHashSet::default())
        })
    }

    /// Adds `key`, and says whether it is new.
    fn insert(&mut self, key: u64) -> bool {
        match self {
            Self::Dense(words) => {
                let (word, bit) = (&mut words[(key / 64) as usize], 1 << (key % 64));
                let is_new = *word & bit == 0;
                *word |= bit;
                is_new
            }
            Self::Sparse(keys) => keys.insert(key),
        }
    }
}
