//! The results in words.

use crate::result::*;
use core::ffi::c_char;

/// A short English text for a result; never null, also for a number that means nothing.
///
/// Ownership: the text is constant and lives for ever.
/// Cost: constant. The texts are linked only if this is called.
#[unsafe(no_mangle)]
pub extern "C" fn nashveil_result_text(result: nashveil_result) -> *const c_char {
    let text = match result {
        NASHVEIL_OK => c"no error",
        NASHVEIL_ERROR_NULL => c"a required pointer is null",
        NASHVEIL_ERROR_MISALIGNED => c"a pointer is not aligned for its type",
        NASHVEIL_ERROR_SHORT => c"a buffer is too short",
        NASHVEIL_ERROR_RANGE => c"a number or an array entry is out of range",
        NASHVEIL_ERROR_HANDLE => {
            c"the handle was never started, or was wiped or moved, or is of another kind"
        }
        NASHVEIL_ERROR_STALE => c"the model, bytes or memory under the handle have changed",
        NASHVEIL_ERROR_BUSY => c"the handle is in the middle of another call",
        NASHVEIL_ERROR_ORDER => c"the call is out of order",
        NASHVEIL_ERROR_STRUCT_SIZE => {
            c"a struct has a wrong size, or sets a field that this release does not know"
        }
        NASHVEIL_ERROR_OVERLAP => c"two buffers overlap",
        NASHVEIL_ERROR_INTERNAL => c"the library met a case that has no number",
        NASHVEIL_ERROR_MAGIC => c"the bytes are another kind of data, or their start is damaged",
        NASHVEIL_ERROR_VERSION => c"this release does not read the format version of the bytes",
        NASHVEIL_ERROR_LENGTH => c"bytes are missing, or there are too many",
        NASHVEIL_ERROR_CHECKSUM => c"the bytes are damaged: the checksum does not match",
        NASHVEIL_ERROR_CONTENT => c"the bytes are inconsistent",
        NASHVEIL_ERROR_ARRAY_LENGTH => c"the length of an array does not fit the others",
        NASHVEIL_ERROR_TOO_LARGE => c"the model is too large",
        NASHVEIL_ERROR_PREFERENCE_CYCLE => c"the other statements undo a strict preference",
        NASHVEIL_ERROR_CONTRADICTS_KNOWN => c"the preference contradicts a known statement",
        NASHVEIL_ERROR_SETTLED_SECRET => c"what is known already settles a secret",
        NASHVEIL_ERROR_KNOWN_TELLS_TWINS => c"a known statement would give a veiled secret away",
        NASHVEIL_ERROR_VEIL_OUTCOMES => c"the veil is for a model with other outcomes",
        NASHVEIL_ERROR_OTHER_MISSION => c"the plan or the model is for another mission",
        NASHVEIL_ERROR_STORE => c"the storage failed",
        NASHVEIL_ERROR_LEDGER_BLANK => c"the flash is blank: the vehicle is not provisioned",
        NASHVEIL_ERROR_LEDGER_OUTCOMES => c"the ledger is for a model with other outcomes",
        NASHVEIL_ERROR_LEDGER_SETTINGS => c"the ledger is for other private settings",
        NASHVEIL_ERROR_LEDGER_CAPACITY => c"the ledger holds more answers than the capacity allows",
        NASHVEIL_ERROR_REPLY_MALFORMED => c"the reply is of the wrong kind or size",
        NASHVEIL_ERROR_REPLY_IMPOSSIBLE => c"no preference could produce the reply",
        NASHVEIL_ERROR_STANCE => c"the vehicle answers only offers, or only questions",
        NASHVEIL_ERROR_OTHER_MODEL => c"the plan is for another model",
        NASHVEIL_ERROR_PLAN_PATH => c"the plan's path has a move that does not exist",
        NASHVEIL_ERROR_PLAN_PUNISHMENT => c"a punishment in the plan is not legal",
        NASHVEIL_ERROR_NO_SUCH_MOVE => c"the game has no move from here to that state",
        NASHVEIL_ERROR_LINK_DEAD => c"a vehicle does not reply: the link is dead",
        NASHVEIL_ERROR_LINK_VERSION => c"a vehicle speaks another protocol version",
        NASHVEIL_ERROR_LINK_MODEL => c"a vehicle has another model",
        NASHVEIL_ERROR_LINK_PLAYER => c"the other player answered: the addresses are swapped",
        NASHVEIL_ERROR_LINK_REFUSED => c"a vehicle refused the plan",
        NASHVEIL_ERROR_LINK_PLAN_SIZE => c"a vehicle has no room for the plan",
        NASHVEIL_ERROR_WRONG_RESPONDER => c"the link is not waiting for this responder",
        NASHVEIL_ERROR_LINK_DECLINED => c"a vehicle declined the mission",
        NASHVEIL_ERROR_LINK_CHANGED => c"a vehicle restarted with another version or stance",
        NASHVEIL_ERROR_LINK_NAMED => c"a vehicle is too old to be told which outcomes count",
        NASHVEIL_ERROR_CONFIG => c"the vehicle's configuration and board do not fit together",
        NASHVEIL_ERROR_PROVISIONED => c"the vehicle has been provisioned before",
        _ => c"unknown result",
    };
    text.as_ptr()
}
