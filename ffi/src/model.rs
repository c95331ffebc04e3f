//! Opening a model, and reading it.

use crate::handle::Starting;
use crate::prelude::*;
use core::{ffi::c_void, mem::MaybeUninit, ptr};
use nashveil_core::model::OpenError;
use nashveil_core::{Model, Node, Plan, Preorder, Watchdog};

/// The most outcomes that a model can have.
pub const NASHVEIL_MAX_OUTCOMES: u32 = 4096;
const _: () = assert!(NASHVEIL_MAX_OUTCOMES as usize == nashveil_core::MAX_OUTCOMES);

/// A handle: the public description of a job, read in place from checked bytes.
#[repr(C)]
pub struct nashveil_model {
    private_alignment: u64,
    private_words: [usize; 32],
}

pub(crate) struct Opened {
    /// `model` points at this, or a mission at that of the model which it was made from.
    pub hook: nashveil_watchdog,
    pub model: Model<'static>,
}

impl Handle for nashveil_model {
    type Value = Opened;
    const KIND: Kind = Kind::Model;
}

/// A hook that long calls run at bounded intervals. It is given once, with the model, and serves every
/// call on that model and on the handles made from it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_watchdog {
    /// Runs on the caller's stack, from whichever thread made the call. Keep it short.
    pub feed: Option<unsafe extern "C" fn(context: *mut c_void)>,
    /// Passed to `feed`.
    pub context: *mut c_void,
}

// SAFETY: the header tells callers that the hook runs on every thread that uses the model.
unsafe impl Sync for nashveil_watchdog {}

impl nashveil_watchdog {
    pub(crate) const NONE: Self = nashveil_watchdog {
        feed: None,
        context: ptr::null_mut(),
    };

    /// Copies in a hook that may be null.
    pub(crate) unsafe fn read(watchdog: *const Self) -> Checked<Self> {
        if watchdog.is_null() {
            return Ok(Self::NONE);
        }
        // SAFETY: passed on.
        let hook = unsafe { argument::read(watchdog) }?;
        hook.feed.map(|_| hook).ok_or(NASHVEIL_ERROR_NULL)
    }
}

impl Watchdog for nashveil_watchdog {
    fn feed(&self) {
        if let Some(feed) = self.feed {
            // SAFETY: the caller vouched for the pair.
            unsafe { feed(self.context) }
        }
    }
}

/// A model's dimensions, and the sizes that follow from them alone.
#[repr(C)]
pub struct nashveil_model_info {
    /// A digest of the bytes, the same on every machine. It tells models apart, but is no signature.
    pub fingerprint: u64,
    /// Stands for what the outcomes mean. A ledger carries over between models with the same key.
    pub outcome_key: u64,
    /// The model's bytes, to store or send; `nashveil_model_open` reads them back.
    pub bytes: *const u8,
    /// How many bytes there are.
    pub length: usize,
    /// The words of scratch that `nashveil_responder_accepts` needs.
    pub accept_words: usize,
    /// The words of scratch that `nashveil_plan_verify` and `nashveil_preference_compare` need.
    pub verify_words: usize,
    /// The most bytes that a plan from the mediator takes.
    pub plan_bytes: usize,
    /// The most words that a reply takes.
    pub reply_words: usize,
    /// How many nodes a play can reach. They are numbered from 0.
    pub nodes: u32,
    /// How many moves there are between nodes.
    pub edges: u32,
    /// How many components there are: largest sets of nodes in which one owner moves freely.
    pub components: u32,
    /// How many outcomes there are, also counting those that no play reaches.
    pub outcomes: u32,
    /// The node where every play starts.
    pub start: u32,
    /// Always 0.
    pub reserved: u32,
}

/// A node: a state of the game, together with the state of the automaton that follows the play.
#[repr(C)]
pub struct nashveil_node {
    /// The node's number in this model.
    pub node: u32,
    /// Its state of the game, as numbered by `nashveil compile` or in `nashveil_game`.
    pub state: u32,
    /// Its state of the automaton.
    pub automaton_state: u32,
    /// The player, 0 or 1, that moves on from here or ends the game.
    pub owner: u32,
    /// The outcome of a play that ends here.
    pub outcome: u32,
    /// The component that it belongs to, and so its bit in a region.
    pub component: u32,
    /// How many moves the owner has.
    pub moves: u32,
}

impl nashveil_node {
    pub(crate) fn of(model: &Model<'_>, node: Node) -> Self {
        nashveil_node {
            node: node.0,
            state: model.state(node).0,
            automaton_state: model.automaton_state(node),
            owner: model.owner(node).index() as u32,
            outcome: model.outcome(node).0.into(),
            component: model.component(node).0,
            moves: model.successors(node).len() as u32,
        }
    }
}

/// The model in a live handle.
pub(crate) unsafe fn get(model: *const nashveil_model) -> Checked<&'static Model<'static>> {
    // SAFETY: passed on.
    unsafe { handle::get(model) }.map(|opened| &opened.model)
}

/// As [`get`], unless it is a mission. A responder on one would put its answers down to the whole model.
pub(crate) unsafe fn whole(model: *const nashveil_model) -> Checked<&'static Model<'static>> {
    // SAFETY: passed on.
    let model = unsafe { get(model) }?;
    require(model.is_default_mission(), NASHVEIL_ERROR_OTHER_MISSION).map(|()| model)
}

/// The watchdog of the model that a handle rests on.
///
/// # Safety
/// The handle is live.
pub(crate) unsafe fn watchdog<H: Handle>(handle: *const H) -> &'static nashveil_watchdog {
    // SAFETY: a live handle keeps its model in place.
    let opened = unsafe { handle::get::<nashveil_model>(Basis::of(handle).model()) };
    opened.map_or(&nashveil_watchdog::NONE, |opened| &opened.hook)
}

/// Starts a handle with the model that `make` gives, or leaves it as it was.
pub(crate) fn start(
    starting: Starting<nashveil_model>,
    hook: nashveil_watchdog,
    make: impl FnOnce(Option<&'static dyn Watchdog>) -> Checked<Model<'static>>,
) -> Checked {
    // SAFETY: the handle is busy, so its fields are ours. The model keeps a reference to the hook, which is
    // therefore in its final place first; the handle never moves. What stood there may be no hook at all.
    unsafe {
        let place = &raw mut (*starting.place()).hook;
        let previous = place.cast::<MaybeUninit<nashveil_watchdog>>().read();
        place.write(hook);
        let model = make(hook.feed.map(|_| &*place as &dyn Watchdog))
            .inspect_err(|_| place.copy_from_nonoverlapping(previous.as_ptr(), 1))?;
        (&raw mut (*starting.place()).model).write(model);
        starting.finish_in_place(Anchor::checksum_of(model.bytes()), Basis::NONE);
    }
    Ok(())
}

pub(crate) fn open_error(error: OpenError, detail: &mut nashveil_detail) -> nashveil_result {
    match error {
        OpenError::Format(error) => detail.format(error),
        OpenError::Scratch(short) => detail.short(NASHVEIL_INPUT_SCRATCH, short),
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}

/// The scratch for a true preference, one set of outcomes and the check of a plan.
pub(crate) fn verify_words(model: &Model<'_>) -> usize {
    let outcomes = model.outcome_count();
    Preorder::memory_words(outcomes) + outcomes.div_ceil(32) + Plan::check_words(model)
}

/// The words of scratch that `nashveil_model_open` needs for these bytes; as `NASHVEIL_SCRATCH_WORDS`.
///
/// Errors: MAGIC, LENGTH, CONTENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_model_scratch_words(
    bytes: *const u8,
    length: usize,
    words: *mut usize,
) -> nashveil_result {
    call!(|| {
        let (bytes, words) = (argument::array(bytes, length)?, Out::new(words)?);
        let needed = Model::scratch_words(bytes);
        words.set(needed.map_err(|error| nashveil_detail::default().format(error))?);
        Ok(())
    })
}

/// Checks a model's bytes, meaning included, and starts `model` on them. `watchdog` may be null.
///
/// Opening other bytes in a live handle makes everything that was made from it stale.
///
/// Ownership: keeps `bytes`, which may be in flash and have any alignment; copies `*watchdog`.
/// Threads: exclusive, also of every handle made from `model`.
/// Errors: MAGIC, VERSION, LENGTH, CHECKSUM, CONTENT, SHORT, OVERLAP.
/// Cost: linear in `length` and in `scratch_words`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_model_open(
    model: *mut nashveil_model,
    bytes: *const u8,
    length: usize,
    scratch: *mut u32,
    scratch_words: usize,
    watchdog: *const nashveil_watchdog,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let starting = handle::start(model)?;
        let bytes = argument::array(bytes, length)?;
        let scratch = Room::new(scratch, scratch_words, &[Span::of(bytes)])?;
        let hook = nashveil_watchdog::read(watchdog)?;
        let scratch = scratch.zeroed(&hook);
        start(starting, hook, |watchdog| {
            Model::open(bytes, scratch, watchdog).map_err(|error| open_error(error, detail))
        })
    })
}

/// Describes a model.
///
/// Ownership: `info->bytes` points at the bytes that the model was started on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_model_describe(
    model: *const nashveil_model,
    info: *mut nashveil_model_info,
) -> nashveil_result {
    call!(|| {
        let model = get(model)?;
        let largest_set = model.component_count().max(model.outcome_count());
        Out::new(info)?.set(nashveil_model_info {
            fingerprint: model.fingerprint(),
            outcome_key: model.outcome_key(),
            bytes: model.bytes().as_ptr(),
            length: model.bytes().len(),
            accept_words: Plan::check_words(model),
            verify_words: verify_words(model),
            plan_bytes: Plan::max_bytes(model),
            reply_words: largest_set.div_ceil(32),
            nodes: model.node_count() as u32,
            edges: model.edge_count() as u32,
            components: model.component_count() as u32,
            outcomes: model.outcome_count() as u32,
            start: model.start().0,
            reserved: 0,
        });
        Ok(())
    })
}

pub(crate) fn node_in(model: &Model<'_>, node: u32) -> Checked<Node> {
    require((node as usize) < model.node_count(), NASHVEIL_ERROR_RANGE).map(|()| Node(node))
}

/// Describes the node with this number.
///
/// Errors: RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_model_node(
    model: *const nashveil_model,
    node: u32,
    found: *mut nashveil_node,
) -> nashveil_result {
    call!(|| {
        let model = get(model)?;
        argument::write(found, nashveil_node::of(model, node_in(model, node)?))
    })
}

/// Describes where a move from `node` leads. `index` is below that node's `moves`.
///
/// Errors: RANGE. Cost: linear in `index`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_model_successor(
    model: *const nashveil_model,
    node: u32,
    index: u32,
    found: *mut nashveil_node,
) -> nashveil_result {
    call!(|| {
        let (model, found) = (get(model)?, Out::new(found)?);
        let next = model.successors(node_in(model, node)?).nth(index as usize);
        found.set(nashveil_node::of(model, next.ok_or(NASHVEIL_ERROR_RANGE)?));
        Ok(())
    })
}
