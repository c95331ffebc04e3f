//! Building a model on board, from plain arrays.

use crate::argument::array;
use crate::prelude::*;
use core::ffi::{CStr, c_char};
use core::mem::offset_of;
use nashveil_core::State;
use nashveil_core::model::{Automaton, BuildError, Game, Input, Product, outcome_key};

/// A turn-based game on a graph. The owner of a state moves on from it, or ends the game.
/// Start from `NASHVEIL_GAME_INIT`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_game {
    /// `sizeof(nashveil_game)`. The fields from `starts` on may be cut off.
    pub size: usize,
    /// The state where every play starts.
    pub start: u32,
    /// How many states there are.
    pub state_count: u32,
    /// For each state, its owner: 0 or 1.
    pub owners: *const u8,
    /// For each state, the letter that the automaton reads there.
    pub letters: *const u32,
    /// `state_count + 1` entries: the moves of state `s` are `moves[first_move[s]]` up to, and without,
    /// `moves[first_move[s + 1]]`.
    pub first_move: *const u32,
    /// The states that moves lead to.
    pub moves: *const u32,
    /// How many entries `moves` has.
    pub move_count: usize,
    /// Further states where missions may begin.
    pub starts: *const u32,
    /// How many entries `starts` has.
    pub start_count: usize,
}

// SAFETY: numbers and raw pointers, ending in a `usize`.
unsafe impl Growable for nashveil_game {
    const REQUIRED: usize = offset_of!(Self, starts);
}

/// An automaton that follows the play and names its outcome. It reads the letter of the game's start
/// state first. Start from `NASHVEIL_AUTOMATON_INIT`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_automaton {
    /// `sizeof(nashveil_automaton)`.
    pub size: usize,
    /// The state that it starts in.
    pub start: u32,
    /// How many states it has.
    pub state_count: u32,
    /// How many letters there are.
    pub letter_count: u32,
    /// How many outcomes there are: 1 to `NASHVEIL_MAX_OUTCOMES`.
    pub outcome_count: u32,
    /// In state `q` it reads `letter` and goes to `next[q * letter_count + letter]`.
    pub next: *const u32,
    /// For each of its states, the outcome of a play that ends there.
    pub outcomes: *const u16,
    /// Any number that stands for what the outcomes mean, such as `nashveil_outcome_key` gives. A ledger
    /// carries over to another model only if this is the same.
    pub outcome_key: u64,
}

// SAFETY: numbers and raw pointers, ending in a `u64`.
unsafe impl Growable for nashveil_automaton {}

unsafe fn read_game<'a>(game: *const nashveil_game) -> Checked<Game<'a>> {
    // SAFETY: each array has the count that the header states for it.
    unsafe {
        let game = argument::read_growable(game)?;
        let states = game.state_count as usize;
        Ok(Game::new(
            State(game.start),
            array(game.owners, states)?,
            array(game.letters, states)?,
            array(game.first_move, states.saturating_add(1))?,
            array(game.moves, game.move_count)?,
        )
        .with_starts(array(game.starts.cast(), game.start_count)?))
    }
}

unsafe fn read_automaton<'a>(automaton: *const nashveil_automaton) -> Checked<Automaton<'a>> {
    // SAFETY: each array has the count that the header states for it.
    unsafe {
        let automaton = argument::read_growable(automaton)?;
        let states = automaton.state_count as usize;
        let letters = automaton.letter_count as usize;
        Ok(Automaton::new(
            automaton.start,
            letters,
            array(automaton.next, states.saturating_mul(letters))?,
            array(automaton.outcomes, states)?,
            automaton.outcome_count as usize,
            automaton.outcome_key,
        ))
    }
}

fn input_number(input: Input) -> u32 {
    match input {
        Input::GameStart => NASHVEIL_INPUT_GAME_START,
        Input::Owners => NASHVEIL_INPUT_OWNERS,
        Input::Letters => NASHVEIL_INPUT_LETTERS,
        Input::FirstMove => NASHVEIL_INPUT_FIRST_MOVE,
        Input::Moves => NASHVEIL_INPUT_MOVES,
        Input::AutomatonStart => NASHVEIL_INPUT_AUTOMATON_START,
        Input::Next => NASHVEIL_INPUT_NEXT,
        Input::Outcomes => NASHVEIL_INPUT_OUTCOMES,
        Input::OutcomeCount => NASHVEIL_INPUT_OUTCOME_COUNT,
        Input::Starts => NASHVEIL_INPUT_STARTS,
        _ => NASHVEIL_INPUT_NONE,
    }
}

fn build_error(error: BuildError, detail: &mut nashveil_detail) -> nashveil_result {
    match error {
        BuildError::Length(input) => {
            detail.entry(NASHVEIL_ERROR_ARRAY_LENGTH, input_number(input), 0)
        }
        BuildError::Entry { input, index } => detail.range(input_number(input), index),
        BuildError::Buffer(short) => detail.short(NASHVEIL_INPUT_BUFFER, short),
        BuildError::Scratch(short) => detail.short(NASHVEIL_INPUT_SCRATCH, short),
        BuildError::TooLarge => NASHVEIL_ERROR_TOO_LARGE,
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}

/// The sizes that are enough for `nashveil_model_build`; as `NASHVEIL_MODEL_BYTES` and
/// `NASHVEIL_BUILD_WORDS`.
///
/// `nodes` and `edges` bound what a play can reach: at most `states * automaton_states` and
/// `moves * automaton_states`, and just `states` and `moves` if the automaton only remembers where the
/// play is.
///
/// Errors: TOO_LARGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_model_build_sizes(
    states: u32,
    automaton_states: u32,
    nodes: u32,
    edges: u32,
    outcomes: u32,
    buffer_bytes: *mut usize,
    scratch_words: *mut usize,
) -> nashveil_result {
    call!(|| {
        let (buffer_bytes, scratch_words) = (Out::new(buffer_bytes)?, Out::new(scratch_words)?);
        let bytes = Product::buffer_bytes(nodes as usize, edges as usize);
        let words = Product::scratch_words(
            states as usize,
            automaton_states as usize,
            nodes as usize,
            outcomes as usize,
        );
        require(bytes.max(words) < usize::MAX, NASHVEIL_ERROR_TOO_LARGE)?;
        buffer_bytes.set(bytes);
        scratch_words.set(words);
        Ok(())
    })
}

/// Builds the reachable product of a game and an automaton in `buffer`, and starts `model` on it. The
/// same arrays give the same bytes on every target. `watchdog` may be null.
///
/// The product's size shows only as it is built. So SHORT and TOO_LARGE, unlike other errors, spoil
/// `buffer`: a model that was in it is stale from then on, and the detail's `expected` may be only a
/// lower bound. To keep the old model until the new one stands, build in a second buffer.
///
/// Ownership: keeps `buffer`, which may have any alignment; copies `*watchdog`; keeps no array.
/// Threads: exclusive, also of every handle made from `model`.
/// Errors: RANGE, ARRAY_LENGTH, SHORT, TOO_LARGE, OVERLAP, STRUCT_SIZE.
/// Cost: about linear in the arrays, the two buffers and the product's edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_model_build(
    model: *mut nashveil_model,
    game: *const nashveil_game,
    automaton: *const nashveil_automaton,
    buffer: *mut u8,
    buffer_bytes: usize,
    scratch: *mut u32,
    scratch_words: usize,
    watchdog: *const nashveil_watchdog,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (starting, hook) = (handle::start(model)?, nashveil_watchdog::read(watchdog)?);
        let (game, automaton) = (read_game(game)?, read_automaton(automaton)?);
        let buffer = Room::new(buffer, buffer_bytes, &[])?;
        let scratch = Room::new(scratch, scratch_words, &[buffer.span()])?;
        // A try without memory finds what is wrong with the arrays, while an old model is still whole.
        if let Err(error @ (BuildError::Length(_) | BuildError::Entry { .. })) =
            Product::build(&game, &automaton, &mut [], &mut [], Some(&hook))
        {
            return Err(build_error(error, detail));
        }
        let (buffer, scratch) = (buffer.zeroed(&hook), scratch.zeroed(&hook));
        model::start(starting, hook, |watchdog| {
            Product::build(&game, &automaton, buffer, scratch, watchdog)
                .and_then(|product| product.prepare(scratch))
                .map_err(|error| build_error(error, detail))
        })
    })
}

/// The key that `nashveil compile` gives to outcomes with these names, in this order. With it, a ledger
/// carries over between a compiled model and one built on board.
///
/// Errors: RANGE if a name is not UTF-8. Cost: linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_outcome_key(
    names: *const *const c_char,
    count: usize,
    key: *mut u64,
) -> nashveil_result {
    call!(|| {
        let (names, key) = (array(names, count)?, Out::new(key)?);
        let text = |name: &*const c_char| {
            argument::check(*name)?;
            CStr::from_ptr(*name)
                .to_str()
                .map_err(|_| NASHVEIL_ERROR_RANGE)
        };
        names.iter().try_for_each(|name| text(name).map(drop))?;
        key.set(outcome_key(names.iter().flat_map(text)));
        Ok(())
    })
}
