/* The handles and memory of tour.h. */

#ifndef TOUR_STATE_H
#define TOUR_STATE_H

#include "check.h"
#include "grid_columns_private.h"
#include "grid_rows_private.h"
#include "ram_flash.h"
#include "veiled_columns_private.h"
#include "veiled_rows_private.h"

/* All that a call may write, apart from scratch. */
static struct {
    nashveil_model model, built, mission;
    nashveil_mirror mirror;
    nashveil_responder responders[2];
    nashveil_mediator mediator;
    nashveil_plan plan;
    nashveil_executor executor;
    nashveil_seal seal;
    nashveil_responder veiled[2];
    nashveil_mediator second_mediator;
    nashveil_plan second_plan;
    nashveil_legs legs;
    nashveil_vehicle_end second_far;
    nashveil_mediator_end second_near;
    uint32_t second_far_memory[NASHVEIL_MISSION_END_WORDS(GRID_NODES, GRID_EDGES, GRID_OUTCOMES, 1)];
    uint32_t second_near_memory[NASHVEIL_MEDIATOR_END_WORDS(GRID_NODES + 1, GRID_EDGES, GRID_NODES, GRID_OUTCOMES)];
    uint32_t veiled_memory[2][GRID_VEILED_WORDS], veil_words[NASHVEIL_VEIL_WORDS(GRID_OUTCOMES)];
    uint32_t mission_memory[NASHVEIL_MISSION_WORDS(GRID_NODES, GRID_EDGES, GRID_OUTCOMES, 1)];
    uint32_t second_memory[NASHVEIL_MEDIATOR_WORDS(GRID_NODES + 1, GRID_EDGES, GRID_NODES, GRID_OUTCOMES)];
    nashveil_model named;
    nashveil_responder judges[2];
    nashveil_mediator offering;
    nashveil_offer offer;
    nashveil_veil urgent[2];
    uint32_t named_memory[NASHVEIL_STAMP_WORDS + NASHVEIL_SET_WORDS(GRID_OUTCOMES)];
    uint32_t urgent_words[2][NASHVEIL_VEIL_WORDS(GRID_OUTCOMES)], judge_memory[2][NASHVEIL_STAMP_WORDS];
    uint32_t offering_memory[NASHVEIL_MEDIATOR_WORDS(GRID_NODES + 1, GRID_EDGES, GRID_COMPONENTS, GRID_OUTCOMES)];
    nashveil_vehicle vehicles[2];
    uint32_t rows_memory[GRID_VEHICLE_WORDS_ROWS(1)], columns_memory[VEILED_VEHICLE_WORDS_COLUMNS(0)];
    uint8_t progress_sectors[2][2 * NASHVEIL_SLOT_BYTES(GRID_PROGRESS_BYTES)];
    uint8_t ledger_sectors[2 * NASHVEIL_SLOT_BYTES(GRID_LEDGER_BYTES_ROWS)];
    nashveil_duty duty;
    nashveil_veil veil;
    nashveil_leg leg;
    nashveil_progress progress;
    nashveil_vehicle_end far;
    nashveil_mediator_end near;
    nashveil_decoder decoder;
    uint32_t memory[2][GRID_RESPONDER_WORDS_ROWS], mediator_memory[GRID_MEDIATOR_WORDS];
    uint32_t far_memory[GRID_VEHICLE_END_WORDS], near_memory[GRID_MEDIATOR_END_WORDS];
    uint8_t buffer[NASHVEIL_MODEL_BYTES(GRID_NODES, GRID_EDGES)], line[NASHVEIL_MAX_ENCODED];
    uint8_t ledger[GRID_LEDGER_BYTES_ROWS], sectors[2 * NASHVEIL_SLOT_BYTES(GRID_LEDGER_BYTES_ROWS)];
    size_t size, other_size;
    uint32_t number;
    uint64_t key;
    const uint8_t *bytes;
    nashveil_model_info info;
    nashveil_node node;
    nashveil_step step;
    nashveil_reply reply;
    nashveil_responder_status status;
    nashveil_plan_info plan_info;
    nashveil_verdict verdict;
    nashveil_action action;
    nashveil_run run;
    nashveil_task task;
    nashveil_frame frame;
    nashveil_event event;
    nashveil_conclusion conclusion;
    nashveil_traffic traffic;
} all;

static uint32_t scratch[GRID_BUILD_WORDS];
static const nashveil_store forgetful = {nashveil_forgetful_save, NULL};
static const nashveil_store mirrored = {nashveil_mirror_save, &all.mirror};
static const uint16_t order[] = {GRID_OUTCOME_R1C1, GRID_OUTCOME_R2C0};
static const nashveil_mediator_config mediation = {sizeof mediation, order, COUNT(order), 1, 0, NULL, 0, 0};
static ram_flash flash = RAM_FLASH_INIT(all.sectors);

static const uint8_t key[NASHVEIL_KEY_BYTES] = {1, 2, 3};

#define SCRATCH P(scratch), COUNT(scratch)

#endif
