#include "vehicle.h"

#include <string.h>

#include "try.h"

/* The compiler may drop a memset of bytes that are not read again. */
static void erase(volatile uint8_t *bytes, size_t length) {
    while (length > 0) bytes[--length] = 0;
}

static void reset(vehicle *self, const vehicle_parts *parts, const nashveil_model *model, uint32_t player) {
    self->parts = parts;
    self->model = model;
    self->player = player;
    self->has_accepted = false;
}

nashveil_result vehicle_boot_veiled(vehicle *self, const vehicle_parts *parts, const nashveil_model *model,
                                    const nashveil_veil *veil) {
    reset(self, parts, model, veil->player);
    return nashveil_responder_for_offers(&self->responder, model, veil, parts->memory, parts->memory_words, NULL);
}

static nashveil_result load(vehicle *self, const vehicle_parts *parts, const nashveil_slots *flash,
                            size_t *length) {
    TRY(nashveil_mirror_new(&self->mirror, flash));
    return nashveil_mirror_load(&self->mirror, parts->ledger, parts->ledger_bytes, length, NULL);
}

nashveil_result vehicle_provision(vehicle *self, const vehicle_parts *parts, const nashveil_model *model,
                                  const nashveil_slots *flash) {
    const nashveil_store store = {nashveil_mirror_save, &self->mirror};
    size_t length = 0;
    const nashveil_result loaded = load(self, parts, flash, &length);

    erase(parts->ledger, parts->ledger_bytes);
    if (loaded != NASHVEIL_ERROR_LEDGER_BLANK) return loaded == NASHVEIL_OK ? NASHVEIL_ERROR_ORDER : loaded;
    TRY(nashveil_responder_new(&self->responder, model, parts->config, &store, parts->memory,
                               parts->memory_words, NULL));
    return nashveil_responder_save(&self->responder);
}

nashveil_result vehicle_boot(vehicle *self, const vehicle_parts *parts, const nashveil_model *model,
                             const nashveil_slots *flash) {
    const nashveil_store store = {nashveil_mirror_save, &self->mirror};
    size_t length = 0;

    if (parts->config->cover != 0 && parts->random == NULL) return NASHVEIL_ERROR_NULL;
    reset(self, parts, model, parts->config->player);
    /* A blank or damaged ledger is no reason to start anew: old answers and new could add up to the secret. */
    nashveil_result result = load(self, parts, flash, &length);
    if (result == NASHVEIL_OK) {
        result = nashveil_responder_restore(&self->responder, model, parts->config, &store, parts->ledger,
                                            length, parts->memory, parts->memory_words, NULL);
    }
    erase(parts->ledger, parts->ledger_bytes);
    return result;
}

uint32_t vehicle_random(const vehicle *self) {
    return self->parts->random != NULL ? self->parts->random() : 0;
}

nashveil_result vehicle_answer(vehicle *self, const nashveil_query *query, nashveil_reply *reply) {
    return nashveil_responder_ask(&self->responder, query, vehicle_random(self), reply);
}

nashveil_result vehicle_judge(vehicle *self, const nashveil_offer *offer, nashveil_reply *reply) {
    const vehicle_parts *parts = self->parts;
    return nashveil_responder_judge(&self->responder, self->model, offer, parts->scratch, parts->scratch_words,
                                    reply, NULL);
}

nashveil_result vehicle_consider(vehicle *self, const uint8_t *plan, size_t length, bool *accepted) {
    const vehicle_parts *parts = self->parts;
    uint32_t verdict = 0;

    *accepted = false;
    if (length > parts->plan_bytes) return NASHVEIL_ERROR_SHORT;
    self->has_accepted = false;
    /* The plan is read in place for the whole drive, so it cannot stay in a receive buffer. */
    memcpy(parts->plan, plan, length);
    TRY(nashveil_plan_open(&self->plan, self->model, parts->plan, length, NULL));
    /* Not nashveil_plan_verify: a verdict from the true preference would give the secret away. */
    TRY(nashveil_responder_accepts(&self->responder, &self->plan, parts->scratch, parts->scratch_words,
                                   &verdict));
    *accepted = self->has_accepted = verdict == 1;
    return NASHVEIL_OK;
}

nashveil_result vehicle_depart(vehicle *self) {
    if (!self->has_accepted) return NASHVEIL_ERROR_ORDER;
    return nashveil_executor_new(&self->executor, &self->plan, self->player);
}

nashveil_result vehicle_decide(const vehicle *self, nashveil_action *action) {
    return nashveil_executor_action(&self->executor, action);
}

nashveil_result vehicle_observe(vehicle *self, const nashveil_action *done) {
    switch (done->kind) {
    case NASHVEIL_ACTION_MOVE:
        return nashveil_executor_observe(&self->executor, done->target);
    case NASHVEIL_ACTION_END:
        return nashveil_executor_observe_end(&self->executor);
    default:
        return NASHVEIL_ERROR_RANGE;
    }
}

nashveil_result vehicle_shut_down(vehicle *self) {
    return nashveil_responder_wipe(&self->responder);
}
