//! The mediator, as a state machine with no I/O.

use crate::atlas::{self, nashveil_atlas};
use crate::prelude::*;
use crate::protocol::{nashveil_query, nashveil_reply, stance_of};
use core::{mem::offset_of, ptr};
use nashveil_core::mediator::{Choose, Config, ReplyError, Step};
use nashveil_core::{Mediator, Model};

/// Put `query` to `player`, and give its reply to `nashveil_mediator_receive`.
pub const NASHVEIL_STEP_ASK: u32 = 1;
/// `plan` is an equilibrium, unless a player conceded. It is agreed once both vehicles accept it.
pub const NASHVEIL_STEP_PROPOSE: u32 = 2;
/// The replies prove that the game has no equilibrium.
pub const NASHVEIL_STEP_NO_EQUILIBRIUM: u32 = 3;
/// `player` would not answer. That says nothing about whether an equilibrium exists.
pub const NASHVEIL_STEP_STOPPED: u32 = 4;
/// No equilibrium is left that keeps a veiled vehicle's secrets. That is no proof that none exists.
pub const NASHVEIL_STEP_WITHHELD: u32 = 5;
/// Have `player` judge what `nashveil_mediator_offer` gives, and pass its reply to
/// `nashveil_mediator_receive`. It comes only for a player that was met as answering only offers.
pub const NASHVEIL_STEP_OFFER: u32 = 6;

/// `_BEST` if some vehicle is veiled, and none keeps a ledger or answers only offers. Else `_FIRST`.
pub const NASHVEIL_CHOOSE_AUTO: u32 = 0;
/// Propose the first outcome in the order that has an equilibrium.
pub const NASHVEIL_CHOOSE_FIRST: u32 = 1;
/// Then go on until none is left that both find surely better. The further queries spend a ledger.
/// A concession is the least one: that with the fewest outcomes that may be better.
pub const NASHVEIL_CHOOSE_BEST: u32 = 2;

/// A handle: it asks about one outcome after another until one has an equilibrium. It holds nothing
/// private, and learns only what the replies say.
#[repr(C)]
pub struct nashveil_mediator {
    private_alignment: u64,
    private_words: [usize; 40],
}

impl Handle for nashveil_mediator {
    type Value = Mediator<'static>;
    const KIND: Kind = Kind::Mediator;
}

/// How a mediator goes about its work. `nashveil compile` writes one; by hand, start from
/// `NASHVEIL_MEDIATOR_CONFIG_INIT`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_mediator_config {
    /// `sizeof(nashveil_mediator_config)`. The fields from `plain` on may be cut off.
    pub size: usize,
    /// The outcomes to try first; the rest follow in rising order. Under a ledger, put those that secrets
    /// name last: asking about them is what ends a negotiation.
    pub order: *const u16,
    /// How many entries `order` has.
    pub order_count: usize,
    /// 1 to ask both players about every outcome and both for a punishment, as the paper's Algorithm 1
    /// does; 0 to ask only what is needed.
    pub plain: u32,
    /// Must be 0.
    pub reserved: u32,
    /// The lengths by which it takes the shortest route, or null for the fewest moves.
    pub atlas: *const nashveil_atlas,
    /// A `NASHVEIL_CHOOSE_*`.
    pub choose: u32,
    /// Must be 0.
    pub reserved_too: u32,
}

// SAFETY: numbers and raw pointers, ending in an even count of `u32`.
unsafe impl Growable for nashveil_mediator_config {
    const REQUIRED: usize = offset_of!(Self, plain);
}

/// Where a negotiation stands. Fields that `kind` does not name are 0.
#[repr(C)]
#[derive(Default)]
pub struct nashveil_step {
    /// A `NASHVEIL_STEP_*`.
    pub kind: u32,
    /// Whom to ask or make the offer to, or who stopped.
    pub player: u32,
    /// What to ask.
    pub query: nashveil_query,
    /// The bytes of the proposed plan, for each vehicle's `nashveil_plan_open`.
    pub plan: *const u8,
    /// How many bytes there are.
    pub plan_length: usize,
}

/// The core's configuration, with its ranges checked before any memory is claimed, and its atlas.
pub(crate) unsafe fn read_config<'a>(
    config: *const nashveil_mediator_config,
    model: &Model<'_>,
    detail: &mut nashveil_detail,
) -> Checked<(Config<'a>, *const nashveil_atlas)> {
    // SAFETY: passed on.
    let given = unsafe { argument::read_growable(config) }?;
    let reserved = given.reserved | given.reserved_too;
    require(reserved == 0, NASHVEIL_ERROR_STRUCT_SIZE)?;
    let mut config = Config::default();
    config.plain =
        argument::flag(given.plain).map_err(|_| detail.range(NASHVEIL_INPUT_PLAIN, 0))?;
    // SAFETY: an `Outcome` is a transparent `u16`.
    config.order = unsafe { argument::array(given.order.cast(), given.order_count) }?;
    if let Some(index) = argument::stray_outcome(model, config.order) {
        return Err(detail.range(NASHVEIL_INPUT_ORDER, index));
    }
    config.choose = match given.choose {
        NASHVEIL_CHOOSE_AUTO => Choose::Auto,
        NASHVEIL_CHOOSE_FIRST => Choose::First,
        NASHVEIL_CHOOSE_BEST => Choose::Best,
        _ => return Err(detail.range(NASHVEIL_INPUT_CHOOSE, 0)),
    };
    Ok((config, given.atlas))
}

/// Checks the arguments that both kinds of mediator take, and starts one in `memory`. It also claims `extra`
/// words there, and gives those.
pub(crate) unsafe fn start(
    model: *const nashveil_model,
    config: *const nashveil_mediator_config,
    memory: *mut [u32],
    extra: usize,
    detail: &mut nashveil_detail,
) -> Checked<(Mediator<'static>, Tenancy, &'static mut [u32])> {
    // SAFETY: passed on.
    unsafe {
        let opened = model::get(model)?;
        let (config, atlas) = read_config(config, opened, detail)?;
        let atlas = atlas::read(atlas)?;
        require(atlas.is_sorted(), NASHVEIL_ERROR_RANGE)?;
        let room = Room::new(memory.cast(), memory.len(), &[Span::of(opened.bytes())])?;
        let own = Mediator::memory_words(opened);
        let needed = own.saturating_add(extra);
        let (tenancy, words) = Tenancy::claim(room, needed, model::watchdog(model), detail)?;
        let (own, rest) = words.split_at_mut_checked(own).unwrap_or_default();
        let mut mediator = Mediator::new(opened, &config, own).map_err(internal)?;
        mediator.measure_by(atlas).map_err(internal)?;
        Ok((mediator, tenancy, rest))
    }
}

/// The words of memory that a mediator needs; at most `NASHVEIL_MEDIATOR_WORDS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_words(
    model: *const nashveil_model,
    memory_words: *mut usize,
) -> nashveil_result {
    call!(|| {
        let words = Mediator::memory_words(model::get(model)?);
        argument::write(memory_words, words.saturating_add(NASHVEIL_STAMP_WORDS))
    })
}

/// Starts a negotiation about a model or a mission. Call it again on the same handle for the next one.
///
/// Ownership: keeps `model`, `memory` and the atlas's arrays; copies what it needs of `config`.
/// Errors: RANGE, SHORT, OVERLAP, STRUCT_SIZE. Cost: linear in the components and outcomes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_new(
    mediator: *mut nashveil_mediator,
    model: *const nashveil_model,
    config: *const nashveil_mediator_config,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let starting = handle::start(mediator)?;
        let memory = ptr::slice_from_raw_parts_mut(memory, memory_words);
        let (started, tenancy, _) = start(model, config, memory, 0, detail)?;
        starting.finish(started, tenancy.sign(mediator), Basis::of(model));
        Ok(())
    })
}

/// Tells the mediator what `nashveil_responder_stance` gave, before that player's first reply. A player
/// that it has not met never concedes, and counts as keeping a ledger until a reply shows a veil.
///
/// Errors: RANGE, STANCE. Cost: constant, or for a player that answers only offers the search for a route.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_meet(
    mediator: *mut nashveil_mediator,
    player: u32,
    stance: u32,
) -> nashveil_result {
    call!(|| {
        let mut mediator = handle::enter(mediator)?;
        let (player, stance) = (argument::player(player)?, stance_of(stance)?);
        require(mediator.suits(stance), NASHVEIL_ERROR_STANCE)?;
        mediator.meet(player, stance);
        Ok(())
    })
}

/// Says what to do next, or how the negotiation ended. That changes only when a player is met or a
/// reply is taken.
///
/// Ownership: `step->plan` points into the mediator's memory. Copy it if the plan is to outlive the
/// negotiation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_step(
    mediator: *const nashveil_mediator,
    step: *mut nashveil_step,
) -> nashveil_result {
    call!(|| {
        let (mediator, out) = (handle::get(mediator)?, Out::new(step)?);
        let mut step = nashveil_step::default();
        step.kind = match mediator.step() {
            Step::Ask(player, query) => {
                step.player = player.index() as u32;
                step.query = nashveil_query::of(query)?;
                NASHVEIL_STEP_ASK
            }
            Step::Offer(player, offer) => {
                step.player = player.index() as u32;
                step.query = nashveil_query::offer(offer.outcome());
                NASHVEIL_STEP_OFFER
            }
            Step::Propose(plan) => {
                step.plan = plan.bytes().as_ptr();
                step.plan_length = plan.bytes().len();
                NASHVEIL_STEP_PROPOSE
            }
            Step::NoEquilibrium => NASHVEIL_STEP_NO_EQUILIBRIUM,
            Step::Withheld => NASHVEIL_STEP_WITHHELD,
            Step::Stopped(player) => {
                step.player = player.index() as u32;
                NASHVEIL_STEP_STOPPED
            }
            _ => return Err(NASHVEIL_ERROR_INTERNAL),
        };
        out.set(step);
        Ok(())
    })
}

/// Takes `player`'s reply to the current query or offer. After an error the mediator waits for it again.
///
/// Errors: RANGE, ORDER if that player was not asked, REPLY_MALFORMED, REPLY_IMPOSSIBLE.
/// Cost: passes over the components to check the reply; for the last reply, also linear in the edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_receive(
    mediator: *mut nashveil_mediator,
    player: u32,
    reply: *const nashveil_reply,
) -> nashveil_result {
    call!(|| {
        let (mut mediator, player) = (handle::enter(mediator)?, argument::player(player)?);
        mediator
            .receive(player, argument::read(reply)?.to_core()?)
            .map_err(|error| match error {
                ReplyError::NotAsked(_) => NASHVEIL_ERROR_ORDER,
                ReplyError::Malformed(_) => NASHVEIL_ERROR_REPLY_MALFORMED,
                ReplyError::Impossible(_) => NASHVEIL_ERROR_REPLY_IMPOSSIBLE,
                _ => NASHVEIL_ERROR_INTERNAL,
            })
    })
}
