/*
 * The "controller with a ledger" of docs/footprint.md. It is linked and sized, and never run. It makes the low-level
 * calls, as their size is what it measures: the model, responder, ledger, plan check and executor on the 3 x 3 grid.
 */

#include "controller.h"
#include "grid_rows_private.h"
#include "try.h"

/* With 1 it is the baseline: a firmware that starts up and opens the model. */
#ifndef MODEL_ONLY
#define MODEL_ONLY 0
#endif

static uint32_t scratch[GRID_SCRATCH_WORDS];
static nashveil_model model;
CONTROLLER(rows, grid_config_rows, GRID_RESPONDER_WORDS_ROWS, GRID_LEDGER_BYTES_ROWS, GRID_PLAN_BYTES, scratch);

/* Stands for the radio, so that the compiler can leave nothing out. */
static const uint8_t *volatile plan_bytes;
static volatile size_t plan_length;

int main(void) {
    const nashveil_slots slots = ram_flash_slots(&rows_flash);
    const nashveil_query query = {NASHVEIL_ASK_REGION, GRID_OUTCOME_R2C2};
    nashveil_reply reply;
    nashveil_action action;
    bool accepted = false;

    TRY(nashveil_model_open(&model, grid_model, sizeof grid_model, scratch, COUNT(scratch), NULL, NULL));
    if (MODEL_ONLY) return 0;
    TRY(controller_provision(&rows, &rows_parts, &model, &slots));
    TRY(controller_boot(&rows, &rows_parts, &model, &slots));
    TRY(controller_answer(&rows, &query, &reply));
    TRY(controller_consider(&rows, plan_bytes, plan_length, &accepted));
    TRY(controller_depart(&rows));
    TRY(controller_decide(&rows, &action));
    TRY(controller_observe(&rows, &action));
    return controller_shut_down(&rows);
}
