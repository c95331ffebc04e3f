/*
 * The "veiled controller" of docs/footprint.md. It is linked and sized, and never run. It makes the low-level calls,
 * as their size is what it measures: it opens the 3 x 3 grid's model, answers, checks a plan and drives it.
 */

#include "nashveil_link.h"
#include "try.h"
#include "veiled_rows_private.h"

/* Stands for the radio's registers, so that the compiler can leave nothing out. */
#define RADIO ((volatile uint32_t *)0x40004000u)

static nashveil_model model;
static nashveil_responder responder;
static nashveil_plan plan;
static nashveil_executor executor;
static uint32_t scratch[VEILED_SCRATCH_WORDS], memory[VEILED_VEILED_WORDS];
static uint8_t plan_bytes[VEILED_PLAN_BYTES];

#ifdef SEAL
/* With the low-level link, which serves a negotiation and no more. SEAL starts `seal`. */
static nashveil_result serve(void) {
    static nashveil_seal seal;
    static nashveil_vehicle_end end;
    static uint32_t words[VEILED_VEHICLE_END_WORDS];
    nashveil_run run;
    nashveil_frame reply;
    nashveil_event event;

    TRY(SEAL);
    TRY(nashveil_run_counted(1, RADIO[4], 0, &run));
    TRY(nashveil_vehicle_end_new(&end, &responder, &seal, &run, words, VEILED_VEHICLE_END_WORDS, NULL));
    return nashveil_vehicle_end_receive(&end, &responder, plan_bytes, RADIO[2], 0, &reply, &event);
}
#endif

int main(void) {
    const nashveil_query query = {RADIO[0], RADIO[1]};
    const size_t length = RADIO[2] % sizeof plan_bytes;
    nashveil_reply reply;
    nashveil_action action;
    uint32_t said = 0;

    TRY(nashveil_model_open(&model, veiled_model, sizeof veiled_model, scratch, VEILED_SCRATCH_WORDS, NULL, NULL));
    TRY(nashveil_responder_veiled(&responder, &model, &veiled_veil_rows, memory, VEILED_VEILED_WORDS, NULL));
    TRY(nashveil_responder_stance(&responder, &said));
    TRY(nashveil_responder_ask(&responder, &query, 0, &reply));
    for (size_t at = 0; at < length; at++) plan_bytes[at] = (uint8_t)RADIO[3];
#ifdef SEAL
    TRY(serve());
#endif
    TRY(nashveil_plan_open(&plan, &model, plan_bytes, length, NULL));
    TRY(nashveil_responder_accepts(&responder, &plan, scratch, VEILED_SCRATCH_WORDS, &said));
    TRY(nashveil_executor_new(&executor, &plan, VEILED_PLAYER_ROWS));
    TRY(nashveil_executor_action(&executor, &action));
    TRY(nashveil_executor_observe(&executor, action.target));
    return nashveil_executor_observe_end(&executor);
}
