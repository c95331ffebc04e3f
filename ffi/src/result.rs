//! The ABI's version and its numbered results. A number never changes its meaning.

/// The version of this ABI. Additions keep it; it rises only if compiled callers would break.
pub const NASHVEIL_ABI_VERSION: u32 = 1;

/// `NASHVEIL_OK`, or a `NASHVEIL_ERROR_*`. Later releases may add errors.
pub type nashveil_result = i32;

/// The call did what it says.
pub const NASHVEIL_OK: nashveil_result = 0;
/// A pointer or callback that is required is null.
pub const NASHVEIL_ERROR_NULL: nashveil_result = 1;
/// A pointer is not aligned for its type.
pub const NASHVEIL_ERROR_MISALIGNED: nashveil_result = 2;
/// A buffer is too short. Detail: `input`, `expected`, `found`, in the buffer's own elements.
pub const NASHVEIL_ERROR_SHORT: nashveil_result = 3;
/// A number, or an entry of an array, is out of range. Detail: `input`, `index`.
pub const NASHVEIL_ERROR_RANGE: nashveil_result = 4;
/// The handle was never started, or was wiped, moved or copied, or is of another kind.
pub const NASHVEIL_ERROR_HANDLE: nashveil_result = 5;
/// The model, bytes or memory under the handle have been given to something else. Start it again.
pub const NASHVEIL_ERROR_STALE: nashveil_result = 6;
/// A callback has called back into a handle that is in the middle of a call.
pub const NASHVEIL_ERROR_BUSY: nashveil_result = 7;
/// The call is out of order: a reply that was not asked for, a move after the end, or a report or proposal
/// that does not fit a vehicle's duty.
pub const NASHVEIL_ERROR_ORDER: nashveil_result = 8;
/// A struct's `size` is wrong, or it sets a field that this release does not know.
pub const NASHVEIL_ERROR_STRUCT_SIZE: nashveil_result = 9;
/// Two buffers overlap that must not.
pub const NASHVEIL_ERROR_OVERLAP: nashveil_result = 10;
/// The library met a case that has no number. Please report it.
pub const NASHVEIL_ERROR_INTERNAL: nashveil_result = 11;

/// The bytes are another kind of data, or their start is damaged.
pub const NASHVEIL_ERROR_MAGIC: nashveil_result = 20;
/// The bytes have a format version that this release does not read. Detail: `expected`, `found`.
pub const NASHVEIL_ERROR_VERSION: nashveil_result = 21;
/// Bytes are missing, or there are too many. Detail: `expected`, `found`.
pub const NASHVEIL_ERROR_LENGTH: nashveil_result = 22;
/// The bytes do not match their checksum.
pub const NASHVEIL_ERROR_CHECKSUM: nashveil_result = 23;
/// The checksum fits, but the content makes no sense. Detail: `index` is the offset in bytes.
pub const NASHVEIL_ERROR_CONTENT: nashveil_result = 24;

/// An array's length does not fit the other arrays. Detail: `input`.
pub const NASHVEIL_ERROR_ARRAY_LENGTH: nashveil_result = 30;
/// The product has more than 2^27 nodes or 2^29 edges, or a size does not fit a `size_t`.
pub const NASHVEIL_ERROR_TOO_LARGE: nashveil_result = 31;

/// The other statements undo a strict one. Detail: `index` in `prefers`.
pub const NASHVEIL_ERROR_PREFERENCE_CYCLE: nashveil_result = 40;
/// The preference contradicts what is known. Detail: `index` in `known`.
pub const NASHVEIL_ERROR_CONTRADICTS_KNOWN: nashveil_result = 41;
/// What is known already settles a secret. Detail: `index` is its number, `found` its value.
pub const NASHVEIL_ERROR_SETTLED_SECRET: nashveil_result = 42;
/// A known statement would give a veiled secret away: the same is not known of all outcomes that the
/// secret compares. Detail: `index` in `known`.
pub const NASHVEIL_ERROR_KNOWN_TELLS_TWINS: nashveil_result = 43;
/// The veil is for a model with other outcomes.
pub const NASHVEIL_ERROR_VEIL_OUTCOMES: nashveil_result = 44;

/// A storage callback failed, or a slot is too small for its record.
pub const NASHVEIL_ERROR_STORE: nashveil_result = 50;
/// Both slots are erased: the vehicle was never provisioned, or someone wiped them.
pub const NASHVEIL_ERROR_LEDGER_BLANK: nashveil_result = 51;
/// The ledger is for a model with other outcomes.
pub const NASHVEIL_ERROR_LEDGER_OUTCOMES: nashveil_result = 52;
/// The ledger is for another player, preference or policy, or other secrets or known statements.
pub const NASHVEIL_ERROR_LEDGER_SETTINGS: nashveil_result = 53;
/// The ledger holds more answers than `capacity` allows.
pub const NASHVEIL_ERROR_LEDGER_CAPACITY: nashveil_result = 54;

/// The reply is of the wrong kind or size for its query.
pub const NASHVEIL_ERROR_REPLY_MALFORMED: nashveil_result = 60;
/// No preference gives this reply, or it contradicts the sender's earlier one.
pub const NASHVEIL_ERROR_REPLY_IMPOSSIBLE: nashveil_result = 61;
/// Questions and offers are mixed up: a vehicle that answers only offers meets a question, `plain` or
/// `NASHVEIL_CHOOSE_BEST`, or a vehicle without a veil meets an offer.
pub const NASHVEIL_ERROR_STANCE: nashveil_result = 62;

/// The plan is for another model. Detail: the `expected` and `found` fingerprints.
pub const NASHVEIL_ERROR_OTHER_MODEL: nashveil_result = 70;
/// The plan's path has a move that does not exist. Detail: `index` on the path.
pub const NASHVEIL_ERROR_PLAN_PATH: nashveil_result = 71;
/// A punishment has an entry that is not legal. Detail: its `index`; `found` is the punisher.
pub const NASHVEIL_ERROR_PLAN_PUNISHMENT: nashveil_result = 72;
/// The game has no move from here to that state.
pub const NASHVEIL_ERROR_NO_SUCH_MOVE: nashveil_result = 73;
/// The plan or offer is for a mission with other closed states or named outcomes, or a mission was given
/// where a whole model belongs.
pub const NASHVEIL_ERROR_OTHER_MISSION: nashveil_result = 74;

/// The tries ran out: the vehicle is off or out of reach, has another key, or cannot store its ledger.
pub const NASHVEIL_ERROR_LINK_DEAD: nashveil_result = 100;
/// The vehicle speaks another protocol version. Detail: `expected`, and its newest as `found`.
pub const NASHVEIL_ERROR_LINK_VERSION: nashveil_result = 101;
/// The vehicle has another model. Detail: the `expected` and `found` fingerprints.
pub const NASHVEIL_ERROR_LINK_MODEL: nashveil_result = 102;
/// The other player answered: the addresses are swapped.
pub const NASHVEIL_ERROR_LINK_PLAYER: nashveil_result = 103;
/// The vehicle refused the plan.
pub const NASHVEIL_ERROR_LINK_REFUSED: nashveil_result = 104;
/// The vehicle has no room for the plan.
pub const NASHVEIL_ERROR_LINK_PLAN_SIZE: nashveil_result = 105;
/// The responder is for another player or model than the end, or it is not its turn.
pub const NASHVEIL_ERROR_WRONG_RESPONDER: nashveil_result = 106;
/// The vehicle declined the mission.
pub const NASHVEIL_ERROR_LINK_DECLINED: nashveil_result = 107;
/// The vehicle came back from a restart with another version or stance.
pub const NASHVEIL_ERROR_LINK_CHANGED: nashveil_result = 108;
/// The mission names outcomes, and the vehicle's protocol version is too old to be told them.
pub const NASHVEIL_ERROR_LINK_NAMED: nashveil_result = 109;

/// A vehicle's configuration and board do not fit together: it has both a veil and a ledger, the wrong
/// code, a ledger without slots, cover stops without `random`, or too large a `most_closed`.
pub const NASHVEIL_ERROR_CONFIG: nashveil_result = 120;
/// The vehicle has been provisioned before.
pub const NASHVEIL_ERROR_PROVISIONED: nashveil_result = 121;

/// A value, or the result that the call fails with.
pub(crate) type Checked<T = ()> = Result<T, nashveil_result>;

/// Runs the body of a call, in which `?` can then be used.
#[inline(always)]
pub(crate) fn run(body: impl FnOnce() -> Checked) -> nashveil_result {
    body().err().unwrap_or(NASHVEIL_OK)
}

/// Fails with `error` unless `condition` holds.
pub(crate) fn require(condition: bool, error: nashveil_result) -> Checked {
    if condition { Ok(()) } else { Err(error) }
}

/// For an error of the core's that the checks before it have ruled out.
pub(crate) fn internal<E>(_: E) -> nashveil_result {
    NASHVEIL_ERROR_INTERNAL
}

/// The `NASHVEIL_ABI_VERSION` that the archive was built with. Compare the two once, at start-up.
#[unsafe(no_mangle)]
pub extern "C" fn nashveil_abi_version() -> u32 {
    NASHVEIL_ABI_VERSION
}
