/*
 * What all of Nashveil's headers share: the rules for every call, and the errors.
 *
 * DEFAULTS. Unless a call's comment says otherwise under Ownership, Errors, Cost or Threads, the call keeps
 * nothing, has only the common errors, takes constant time, and follows the rule under THREADS.
 *
 * MEMORY. The library never allocates, has no global state, does no I/O and does not recurse. All memory
 * is the caller's. `nashveil compile` writes each size, and the _WORDS and _BYTES macros give most;
 * a word is a uint32_t. `memory` belongs to its handle for as long as that is used, while `scratch` is free
 * again when the call returns. Neither has to be initialised. Nothing needs closing; the _wipe calls erase
 * what is private.
 *
 * HANDLES are the structs with only private_ fields. Give one zeros first (`static`, or `= {0}`), start
 * it in place with a call such as _boot, _open or _new, and do not move or copy it. It can be started
 * again at any time. Whatever a call "keeps" must stay in place and unchanged while the handle is used.
 *
 * POINTERS must be valid for their type and count. They may be null only where that is said, or for an
 * array of no entries. What a call writes must not overlap its other arguments; OVERLAP reports the
 * likely slips, not all.
 *
 * ERRORS are listed without their prefix NASHVEIL_ERROR_. Common to all calls, and not listed, are NULL,
 * MISALIGNED, RANGE for a count that no array can have, and for each handle HANDLE, STALE and BUSY. A call
 * that fails changes nothing but `detail` and `scratch`, unless it says otherwise. STALE is a safety net
 * that notices memory given to another handle, or a model or plan replaced; it cannot notice every write.
 *
 * THREADS. There are no locks. Calls on different handles are independent. A call is "shared" on each handle
 * that it takes as const: it only reads that, and such calls may run at the same time. On any other handle it
 * is "exclusive", and must be the only call.
 *
 * CALLBACKS run on the caller's stack and must return: no longjmp, no exception. A call from one into a
 * handle that is in an exclusive call gets BUSY. A callback must not open or build the model that the
 * interrupted call is reading; that is not detected, as readers leave no trace in a model.
 *
 * GROWTH. Structs that start with `size` can gain fields at the end, for which 0 means the behaviour from
 * before. Initialise them with their _INIT macro. An older, shorter struct is read as if padded with
 * zeros; a newer, longer one is taken if the fields that this release lacks are 0. Other structs never
 * change. There is no enum or bool in the ABI, so -fshort-enums makes no difference.
 *
 * SIZES. The _WORDS and _BYTES macros are constant expressions, the same on every target. None falls when an
 * argument rises, so upper bounds will do, and `nodes` bounds `components`.
 */

#ifndef NASHVEIL_COMMON_H
#define NASHVEIL_COMMON_H

#include <stddef.h>
#include <stdint.h>

//> begin

/* The release that this header is from, and for #if the same as major * 1000000 + minor * 1000 + patch. */
//> version

//> result.rs text.rs detail.rs

//> NASHVEIL_NONE NASHVEIL_NOBODY NASHVEIL_STAMP_WORDS nashveil_watchdog

//> NASHVEIL_KEY_BYTES NASHVEIL_MAX_FRAME nashveil_frame nashveil_traffic

//> end

#endif
