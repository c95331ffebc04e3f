/*
 * Prints every reply, ledger and plan of seeded negotiations. Each target must print the same. It uses the
 * low-level calls, since a nashveil_vehicle shows none of those bytes, and it checks the calls' size macros too.
 */

#include "check.h"
#include "random_case.h"

static nashveil_model model;
static nashveil_responder responders[2];
static nashveil_mediator mediator;
static nashveil_plan plan;
static random_world world;
static random_player players[2];
static uint8_t buffer[3 + NASHVEIL_MODEL_BYTES(NODES, EDGES)];
static uint32_t scratch[NASHVEIL_BUILD_WORDS(STATES, MEMORIES, NODES, OUTCOMES)];
static uint32_t memory[2][NASHVEIL_RESPONDER_WORDS(NODES, OUTCOMES, SECRETS, SECRETS)];
static uint32_t mediator_memory[NASHVEIL_MEDIATOR_WORDS(NODES, EDGES, NODES, OUTCOMES)];

static void print_bytes(const char *label, const void *bytes, size_t length) {
    char text[65];
    print(label);
    for (size_t at = 0; at < length; at++) {
        const uint8_t byte = ((const uint8_t *)bytes)[at];
        char *digits = &text[at % 32 * 2];
        digits[0] = "0123456789abcdef"[byte >> 4];
        digits[1] = "0123456789abcdef"[byte & 15];
        digits[2] = '\0';
        if (at % 32 == 31 || at + 1 == length) print(text);
    }
    print("\n");
}

static int32_t print_ledger(void *context, const uint8_t *ledger, size_t length) {
    print_bytes(context, ledger, length);
    return 0;
}

/* Each part gets just the memory that the header's macros promise is enough. */
static void start(nashveil_model_info *info) {
    static char label[] = "ledger ";
    const nashveil_store store = {print_ledger, label};
    nashveil_mediator_config config = NASHVEIL_MEDIATOR_CONFIG_INIT;
    size_t words = 0, bytes = 0;

    draw_world(&world);
    OK(nashveil_model_build(&model, &world.game, &world.automaton, buffer + draw(4), sizeof buffer - 3, scratch,
                            COUNT(scratch), NULL, NULL));
    OK(nashveil_model_describe(&model, info));
    OK(nashveil_model_open(&model, info->bytes, info->length, scratch,
                           NASHVEIL_SCRATCH_WORDS(info->nodes, info->outcomes), NULL, NULL));
    print_bytes("model ", &info->fingerprint, sizeof info->fingerprint);
    for (uint32_t index = 0; index < 2; index++) {
        const nashveil_responder_config *own = &players[index].config;
        draw_player(&players[index], index, info->outcomes);
        OK(nashveil_responder_sizes(&model, own, &words, &bytes, NULL));
        CHECK(bytes <= NASHVEIL_LEDGER_BYTES(info->outcomes, own->secrets_count));
        words = NASHVEIL_RESPONDER_WORDS(info->components, info->outcomes, own->secrets_count, own->secrets_count);
        OK(nashveil_responder_new(&responders[index], &model, own, &store, memory[index], words, NULL));
    }
    config.plain = draw(2);
    words = NASHVEIL_MEDIATOR_WORDS(info->nodes, info->edges, info->components, info->outcomes);
    OK(nashveil_mediator_new(&mediator, &model, &config, mediator_memory, words, NULL));

    OK(nashveil_mediator_end_words(&model, &words));
    CHECK(words <= NASHVEIL_MEDIATOR_END_WORDS(info->nodes, info->edges, info->components, info->outcomes));
    OK(nashveil_vehicle_end_words(&model, info->plan_bytes, &words));
    CHECK(words <= NASHVEIL_VEHICLE_END_WORDS(info->nodes, info->outcomes));
    CHECK(info->plan_bytes == NASHVEIL_PLAN_BYTES(info->nodes));
    CHECK(info->verify_words == NASHVEIL_VERIFY_WORDS(info->nodes, info->outcomes));
}

static uint32_t negotiate(void) {
    nashveil_model_info info;
    nashveil_step step;

    start(&info);
    OK(nashveil_mediator_step(&mediator, &step));
    while (step.kind == NASHVEIL_STEP_ASK && failures == 0) {
        nashveil_reply reply;
        OK(nashveil_responder_ask(&responders[step.player], &step.query, draw(1 << 16) << 16, &reply));
        print_bytes(reply.kind == NASHVEIL_REPLY_STOP ? "stop" : "reply ", reply.words, 4 * reply.word_count);
        OK(nashveil_mediator_receive(&mediator, step.player, &reply));
        OK(nashveil_mediator_step(&mediator, &step));
    }
    if (step.kind != NASHVEIL_STEP_PROPOSE) return step.kind;
    print_bytes("plan ", step.plan, step.plan_length);
    OK(nashveil_plan_open(&plan, &model, step.plan, step.plan_length, NULL));
    for (uint32_t index = 0; index < 2; index++) {
        uint32_t accepted = 0;
        OK(nashveil_responder_accepts(&responders[index], &plan, scratch, info.accept_words, &accepted));
        CHECK(accepted == 1);
    }
    return step.kind;
}

int main(void) {
    uint32_t endings[NASHVEIL_STEP_STOPPED + 1] = {0};
    for (int scenario = 0; scenario < 1000 && failures == 0; scenario++) endings[negotiate()]++;
    CHECK(endings[NASHVEIL_STEP_PROPOSE] > 100 && endings[NASHVEIL_STEP_STOPPED] > 50);
    CHECK(endings[NASHVEIL_STEP_NO_EQUILIBRIUM] > 0);
    return failures != 0;
}
