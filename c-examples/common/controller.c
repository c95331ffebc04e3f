#include "controller.h"

#include <string.h>

#include "try.h"

/* The compiler may drop a memset of bytes that are not read again. */
static void erase(volatile uint8_t *bytes, size_t length) {
    while (length > 0) bytes[--length] = 0;
}

static nashveil_result load(controller *self, const controller_parts *parts, const nashveil_slots *flash,
                            size_t *length) {
    TRY(nashveil_mirror_new(&self->mirror, flash));
    return nashveil_mirror_load(&self->mirror, parts->ledger, parts->ledger_bytes, length, NULL);
}

nashveil_result controller_provision(controller *self, const controller_parts *parts, const nashveil_model *model,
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

nashveil_result controller_boot(controller *self, const controller_parts *parts, const nashveil_model *model,
                                const nashveil_slots *flash) {
    const nashveil_store store = {nashveil_mirror_save, &self->mirror};
    size_t length = 0;

    if (parts->config->cover != 0) return NASHVEIL_ERROR_CONFIG;
    self->parts = parts;
    self->model = model;
    self->has_accepted = false;
    /* A blank or damaged ledger is no reason to start anew: old answers and new could add up to the secret. */
    nashveil_result result = load(self, parts, flash, &length);
    if (result == NASHVEIL_OK) {
        result = nashveil_responder_restore(&self->responder, model, parts->config, &store, parts->ledger,
                                            length, parts->memory, parts->memory_words, NULL);
    }
    erase(parts->ledger, parts->ledger_bytes);
    return result;
}

nashveil_result controller_answer(controller *self, const nashveil_query *query, nashveil_reply *reply) {
    return nashveil_responder_ask(&self->responder, query, 0, reply);
}

nashveil_result controller_consider(controller *self, const uint8_t *plan, size_t length, bool *accepted) {
    const controller_parts *parts = self->parts;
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

nashveil_result controller_depart(controller *self) {
    if (!self->has_accepted) return NASHVEIL_ERROR_ORDER;
    return nashveil_executor_new(&self->executor, &self->plan, self->parts->config->player);
}

nashveil_result controller_decide(const controller *self, nashveil_action *action) {
    return nashveil_executor_action(&self->executor, action);
}

nashveil_result controller_observe(controller *self, const nashveil_action *done) {
    switch (done->kind) {
    case NASHVEIL_ACTION_MOVE:
        return nashveil_executor_observe(&self->executor, done->target);
    case NASHVEIL_ACTION_END:
        return nashveil_executor_observe_end(&self->executor);
    default:
        return NASHVEIL_ERROR_RANGE;
    }
}

nashveil_result controller_shut_down(controller *self) {
    return nashveil_responder_wipe(&self->responder);
}
