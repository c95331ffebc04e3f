/*
 * Written by `nashveil compile`; do not edit.
 * PRIVATE: link this into one vehicle's firmware only, and keep it out of shared repositories.
 */

#ifndef CYCLE_NASHVEIL_PRIVATE_RIGHT_H
#define CYCLE_NASHVEIL_PRIVATE_RIGHT_H

#include "cycle.h"

#if CYCLE_FINGERPRINT != UINT64_C(0x971fa42410945932)
#error "this file is for another model than cycle.h: run nashveil compile again"
#endif

/* For nashveil_responder_new, and the longest ledger. */
#define CYCLE_RESPONDER_WORDS_RIGHT (NASHVEIL_STAMP_WORDS + 39)
#define CYCLE_LEDGER_BYTES_RIGHT 68

#ifdef __cplusplus
extern "C" {
#endif

extern const nashveil_responder_config cycle_config_right;

#ifdef __cplusplus
}
#endif

#endif
