/*
 * One end of the link, written against the release. Usage: end SCENARIO 0|1|mediator keyed|unsealed
 *
 * Each frame is a line in and a line out: the player, and the bytes in hexadecimal. The last line out is `=`,
 * the step or event that ended the negotiation, and the plan. No time passes, so nothing is sent twice.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cycle_left_private.h"
#include "cycle_right_private.h"
#include "delivery_drone_private.h"
#include "delivery_truck_private.h"
#include "grid_columns_private.h"
#include "grid_rows_private.h"

#define MUST(call) must(call, #call)

enum { WORDS = 1 << 15, RUNGS = 600 };

static nashveil_model model;
static nashveil_mediator_config mediation = NASHVEIL_MEDIATOR_CONFIG_INIT;
static nashveil_responder_config players[2] = {NASHVEIL_RESPONDER_CONFIG_INIT, NASHVEIL_RESPONDER_CONFIG_INIT};
static nashveil_seal seal;
static uint32_t scratch[WORDS], memory[WORDS], end_memory[WORDS];

static void must(nashveil_result result, const char *call) {
    if (result == NASHVEIL_OK) return;
    fprintf(stderr, "%s: %s\n", call, nashveil_result_text(result));
    exit(1);
}

/* The players take turns up a ladder, so long that a region and the plan each take several frames. */
static void build_ladder(void) {
    static const uint32_t next[] = {0, 1, 2, 0, 1, 2, 0, 1, 2};
    static const uint16_t outcomes[] = {0, 1, 2}, order[] = {1};
    static const nashveil_statement prefers[] = {{1, NASHVEIL_BETTER, 0}, {2, NASHVEIL_BETTER, 1}};
    static uint8_t owners[RUNGS], buffer[NASHVEIL_MODEL_BYTES(RUNGS, RUNGS)];
    static uint32_t letters[RUNGS], first_move[RUNGS + 1], moves[RUNGS];
    const nashveil_game game = {sizeof game, 0, RUNGS, owners, letters, first_move, moves, RUNGS - 1};
    const nashveil_automaton automaton = {sizeof automaton, 0, 3, 3, 3, next, outcomes, 0};

    for (uint32_t rung = 0; rung < RUNGS; rung++) {
        owners[rung] = rung % 2 != 0;
        letters[rung] = rung == 20 ? 1 : rung > 30 && rung % 7 == 0 ? 2 : 0;
        first_move[rung] = rung;
        moves[rung] = rung + 1;
    }
    first_move[RUNGS] = RUNGS - 1;
    MUST(nashveil_model_build(&model, &game, &automaton, buffer, sizeof buffer, scratch, WORDS, NULL, NULL));
    mediation.order = order;
    mediation.order_count = 1;
    for (uint32_t player = 0; player < 2; player++) {
        players[player].player = player;
        players[player].prefers = prefers;
        players[player].prefers_count = 2 - player;
    }
}

#define OPEN(name, first, second)                                                                         \
    if (strcmp(scenario, #name) == 0) {                                                                   \
        MUST(nashveil_model_open(&model, name##_model, sizeof name##_model, scratch, WORDS, NULL, NULL)); \
        mediation = name##_mediator_config;                                                               \
        players[0] = name##_config_##first;                                                               \
        players[1] = name##_config_##second;                                                              \
        return;                                                                                           \
    }

/* `stop` is the delivery, with a question about the secret. */
static void choose(const char *scenario) {
    static const uint16_t prying[] = {DELIVERY_OUTCOME_C, DELIVERY_OUTCOME_A};
    if (strcmp(scenario, "stop") == 0) {
        choose("delivery");
        mediation.order = prying;
        mediation.order_count = 2;
        players[0].policy = NASHVEIL_POLICY_CLOSURE;
        return;
    }
    OPEN(delivery, drone, truck)
    OPEN(grid, rows, columns)
    OPEN(cycle, left, right)
    build_ladder();
}

static void say(const char *mark, uint32_t number, const uint8_t *bytes, size_t length) {
    printf("%s%u ", mark, (unsigned)number);
    for (size_t at = 0; at < length; at++) printf("%02x", bytes[at]);
    printf("\n");
    fflush(stdout);
}

static int hear(nashveil_frame *frame) {
    char line[2 * NASHVEIL_MAX_FRAME + 4];
    if (fgets(line, sizeof line, stdin) == NULL) return 0;
    frame->length = 0;
    while (sscanf(line + 2 + 2 * frame->length, "%2hhx", &frame->bytes[frame->length]) == 1) frame->length++;
    return 1;
}

static void mediate(const nashveil_run *run) {
    static nashveil_mediator_end end;
    const nashveil_link_config link = {sizeof link, {&seal, &seal}, 0, 0};
    nashveil_conclusion conclusion;
    nashveil_task task;

    MUST(nashveil_mediator_end_new(&end, &model, &mediation, &link, run, end_memory, WORDS, NULL));
    for (;;) {
        MUST(nashveil_mediator_end_poll(&end, 0, &task));
        if (task.kind != NASHVEIL_TASK_SEND) break;
        say("", task.player, task.frame.bytes, task.frame.length);
        if (!hear(&task.frame)) break;
        MUST(nashveil_mediator_end_receive(&end, task.frame.bytes, task.frame.length));
    }
    MUST(nashveil_mediator_end_result(&end, &conclusion, NULL));
    say("=", conclusion.kind, conclusion.plan, conclusion.plan_length);
}

static void respond(uint32_t player, const nashveil_run *run) {
    static nashveil_responder responder;
    static nashveil_vehicle_end end;
    const nashveil_store store = {nashveil_forgetful_save, NULL};
    nashveil_event event = {0};
    nashveil_frame request, reply;

    MUST(nashveil_responder_new(&responder, &model, &players[player], &store, memory, WORDS, NULL));
    MUST(nashveil_vehicle_end_new(&end, &responder, &seal, run, end_memory, WORDS, NULL));
    while (hear(&request)) {
        MUST(nashveil_vehicle_end_receive(&end, &responder, request.bytes, request.length, 0, &reply, &event));
        say("", player, reply.bytes, reply.length);
    }
    say("=", event.kind, event.plan, event.plan_length);
}

int main(int count, char **arguments) {
    nashveil_run run;
    if (count != 4) return 2;
    const uint32_t role = arguments[2][0] == 'm' ? 2 : arguments[2][0] == '1';

    choose(arguments[1]);
    MUST(arguments[3][0] == 'k' ? nashveil_seal_keyed(&seal, (const uint8_t *)"a key for a test")
                                : nashveil_seal_none(&seal));
    MUST(nashveil_run_counted(role + 1, 1, 0, &run));
    if (role == 2) {
        mediate(&run);
    } else {
        respond(role, &run);
    }
    return 0;
}
