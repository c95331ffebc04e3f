/* Each misuse of each call, the low-level ones too, gets its numbered error, which has a text, and changes nothing. */

#include <valgrind/memcheck.h>

#include "check.h"

static int victim, pointers;

static void *required(const void *pointer) {
    return pointers++ == victim ? NULL : (void *)(uintptr_t)pointer;
}

static void remember(void);
static void expect_refusal(nashveil_result result, nashveil_result expected, const char *text);

#define REFUSED(error, call) (remember(), expect_refusal(call, NASHVEIL_ERROR_##error, #call))

/* Makes the call with each required pointer null in turn, and at last with none. */
#define P(pointer) required(pointer)
#define CALL(function, ...)                                     \
    for (victim = 0;; victim++) {                               \
        pointers = 0;                                           \
        remember();                                             \
        const nashveil_result result = function(__VA_ARGS__);   \
        if (victim == pointers) {                               \
            expect(result, NASHVEIL_OK, #function);             \
            break;                                              \
        }                                                       \
        expect_refusal(result, NASHVEIL_ERROR_NULL, #function); \
    }

#include "tour.h"

static uint8_t before[sizeof all];
static nashveil_detail detail;

static void remember(void) {
    /* Handles have padding that nothing writes, and it is compared like the rest. */
    (void)VALGRIND_MAKE_MEM_DEFINED(&all, sizeof all);
    memcpy(before, &all, sizeof all);
}

static void expect_refusal(nashveil_result result, nashveil_result expected, const char *text) {
    expect(result, expected, text);
    expect(memcmp(before, &all, sizeof all), 0, text);
    CHECK(strcmp(nashveil_result_text(result), nashveil_result_text(-1)) != 0);
}

static nashveil_result start(const nashveil_responder_config *config, size_t words) {
    return nashveil_responder_new(&all.responders[0], &all.model, config, &forgetful, all.memory[0], words,
                                  &detail);
}

static void short_buffers(void) {
    const size_t few = GRID_NODES;
    REFUSED(SHORT, start(&grid_config_rows, GRID_RESPONDER_WORDS_ROWS - 1));
    CHECK(detail.input == NASHVEIL_INPUT_MEMORY && detail.expected == GRID_RESPONDER_WORDS_ROWS);
    REFUSED(SHORT, nashveil_model_open(&all.model, grid_model, sizeof grid_model, scratch, few, NULL, NULL));
    REFUSED(LENGTH, nashveil_model_open(&all.model, grid_model, 99, scratch, COUNT(scratch), NULL, NULL));
    REFUSED(SHORT, nashveil_mediator_new(&all.mediator, &all.model, &mediation, all.mediator_memory, few, NULL));
    REFUSED(SHORT, nashveil_responder_accepts(&all.responders[0], &all.plan, scratch, few, &all.number));
    REFUSED(SHORT, nashveil_plan_verify(&all.plan, &grid_config_rows, scratch, few, &all.verdict, NULL));
    REFUSED(LENGTH, nashveil_plan_open(&all.plan, &all.model, all.step.plan, 24, NULL));
    REFUSED(SHORT, nashveil_vehicle_end_new(&all.far, &all.responders[1], &all.seal, &all.run, all.far_memory,
                                            few, NULL));
    REFUSED(SHORT, nashveil_serial_encode(grid_model, 8, all.line, sizeof all.line - 1, &all.size));
    REFUSED(OVERLAP, nashveil_responder_accepts(&all.responders[0], &all.plan, all.memory[0], 99, &all.number));
}

static void out_of_range(void) {
    const nashveil_query no_outcome = {NASHVEIL_ASK_REGION, GRID_OUTCOMES}, no_ask = {0, 0};
    const nashveil_statement stray[] = {{0, NASHVEIL_BETTER, 1}, {GRID_OUTCOMES, NASHVEIL_BETTER, 1}};
    const nashveil_run zeros = {{0}};
    nashveil_responder_config config = grid_config_rows;

    REFUSED(RANGE, nashveil_responder_ask(&all.responders[0], &no_outcome, 0, &all.reply));
    REFUSED(RANGE, nashveil_responder_ask(&all.responders[0], &no_ask, 0, &all.reply));
    REFUSED(RANGE, nashveil_responder_witness(&all.responders[0], 1, 0, 0, 1, &all.number));
    REFUSED(RANGE, nashveil_model_node(&all.model, GRID_NODES, &all.node));
    REFUSED(RANGE, nashveil_model_successor(&all.model, 0, 2, &all.node));
    REFUSED(RANGE, nashveil_plan_path(&all.plan, all.plan_info.path_length, &all.node));
    REFUSED(RANGE, nashveil_executor_new(&all.executor, &all.plan, 2));
    REFUSED(RANGE, nashveil_plan_open(&all.plan, &all.model, grid_model, (size_t)-1, NULL));
    REFUSED(RANGE, nashveil_vehicle_end_new(&all.far, &all.responders[1], &all.seal, &zeros, all.far_memory,
                                            COUNT(all.far_memory), NULL));
    REFUSED(MISALIGNED, nashveil_mediator_words(&all.model, (size_t *)((uintptr_t)&all.size + 1)));
    config.prefers = stray;
    config.prefers_count = 2;
    REFUSED(RANGE, start(&config, GRID_RESPONDER_WORDS_ROWS));
    CHECK(detail.input == NASHVEIL_INPUT_PREFERS && detail.index == 1);
}

static void out_of_order(void) {
    static nashveil_responder never_started;
    nashveil_mediator copy = all.mediator;
    const uint32_t not_closed = 1;
    const nashveil_reply impossible = {NASHVEIL_REPLY_LOSING, 1, &not_closed};
    const nashveil_reply other_kind = {NASHVEIL_REPLY_BETTER, 1, &not_closed};
    const nashveil_link_config link = {sizeof link, {&all.seal, &all.seal}, 10, 2};

    REFUSED(HANDLE, nashveil_responder_save(&never_started));
    REFUSED(HANDLE, nashveil_mediator_step(&copy, &all.step));
    REFUSED(HANDLE, nashveil_responder_save((void *)&all.mediator));
    REFUSED(ORDER, nashveil_executor_observe_end(&all.executor));
    OK(nashveil_executor_new(&all.executor, &all.plan, 0));
    REFUSED(NO_SUCH_MOVE, nashveil_executor_observe(&all.executor, GRID_STATE_R0C0_ROWS));
    REFUSED(ORDER, nashveil_mediator_receive(&all.mediator, 0, &impossible));
    OK(nashveil_mediator_new(&all.mediator, &all.model, &mediation, all.mediator_memory, GRID_MEDIATOR_WORDS,
                             NULL));
    REFUSED(ORDER, nashveil_mediator_receive(&all.mediator, 1, &impossible));
    /* Judging a reply takes the mediator's own scratch, so here only its state can be compared. */
    CHECK(nashveil_mediator_receive(&all.mediator, 0, &impossible) == NASHVEIL_ERROR_REPLY_IMPOSSIBLE);
    OK(nashveil_mediator_step(&all.mediator, &all.step));
    CHECK(all.step.kind == NASHVEIL_STEP_ASK && all.step.player == 0 && all.step.query.outcome == order[0]);
    REFUSED(REPLY_MALFORMED, nashveil_mediator_receive(&all.mediator, 0, &other_kind));
    /* Too few words, too many, and a member past the last component. */
    const uint32_t everywhere[] = {(1u << GRID_COMPONENTS) - 1, 0}, past = (2u << GRID_COMPONENTS) - 1;
    const nashveil_reply wrong_sizes[] = {{NASHVEIL_REPLY_LOSING, 0, everywhere},
                                          {NASHVEIL_REPLY_LOSING, 2, everywhere},
                                          {NASHVEIL_REPLY_LOSING, 1, &past}};
    for (size_t at = 0; at < COUNT(wrong_sizes); at++) {
        REFUSED(REPLY_MALFORMED, nashveil_mediator_receive(&all.mediator, 0, &wrong_sizes[at]));
    }

    REFUSED(WRONG_RESPONDER, nashveil_vehicle_end_receive(&all.far, &all.responders[0], grid_model, 40, 0,
                                                          &all.frame, &all.event));
    OK(nashveil_mediator_end_new(&all.near, &all.model, &mediation, &link, &all.run, all.near_memory,
                                 COUNT(all.near_memory), NULL));
    REFUSED(ORDER, nashveil_mediator_end_result(&all.near, &all.conclusion, NULL));
    for (uint32_t now = 0; now <= 20; now += 10) OK(nashveil_mediator_end_poll(&all.near, now, &all.task));
    REFUSED(LINK_DEAD, nashveil_mediator_end_result(&all.near, &all.conclusion, NULL));
}

static nashveil_result judge(nashveil_responder *responder, nashveil_offer offer, size_t words) {
    return nashveil_responder_judge(responder, &all.named, &offer, scratch, words, &all.reply, &detail);
}

static nashveil_result put(uint32_t outcome, uint32_t place, uint32_t *words, size_t count) {
    return nashveil_veil_put(&all.model, &all.urgent[0], outcome, place, words, count, &all.urgent[0], &detail);
}

static void offers(void) {
    const uint32_t start = grid_atlas.sites[GRID_STATE_R1C1_ROWS].start, jump[] = {start, start};
    const uint16_t named[] = {GRID_OUTCOME_R1C2, GRID_OUTCOMES};
    const nashveil_query query = {NASHVEIL_ASK_REGION, 0}, pathless = {NASHVEIL_ASK_OFFER, 0};
    const nashveil_offer stay = {&start, 1, 0, 0};
    const nashveil_reply nowhere = {NASHVEIL_REPLY_OBJECTED, 0, NULL};
    const size_t words = COUNT(all.urgent_words[0]);

    REFUSED(STANCE, nashveil_responder_ask(&all.judges[0], &query, 0, &all.reply));
    REFUSED(RANGE, nashveil_responder_ask(&all.veiled[0], &pathless, 0, &all.reply));
    REFUSED(STANCE, judge(&all.responders[0], stay, COUNT(scratch)));
    REFUSED(SHORT, judge(&all.judges[0], stay, GRID_NODES));
    REFUSED(RANGE, judge(&all.judges[0], (nashveil_offer){&start, 1, 2, 0}, COUNT(scratch)));
    REFUSED(PLAN_PATH, judge(&all.judges[0], (nashveil_offer){jump, 2, 0, 0}, COUNT(scratch)));
    CHECK(detail.index == 1);
    REFUSED(ORDER, nashveil_mediator_offer(&all.offering, &all.offer));
    REFUSED(REPLY_MALFORMED, nashveil_mediator_receive(&all.offering, 0, &nowhere));
    /* This mediator is configured as `plain`, and so cannot serve a player that answers only offers. */
    REFUSED(STANCE, nashveil_mediator_meet(&all.mediator, 0, NASHVEIL_STANCE_OFFERS));
    CHECK(link_offers(&all.named, &mediation) == NASHVEIL_ERROR_STANCE);

    REFUSED(RANGE, put(GRID_OUTCOMES, NASHVEIL_RANK_LAST, all.urgent_words[0], words));
    REFUSED(RANGE, put(0, 0, all.urgent_words[0], words));
    REFUSED(SHORT, put(0, NASHVEIL_RANK_LAST, all.urgent_words[0], words - 1));
    REFUSED(OVERLAP, put(0, NASHVEIL_RANK_LAST, all.urgent_words[0] + 1, words));

    /* An end declines a mission that differs from its own only in the outcomes that it names. */
    uint32_t other[COUNT(all.named_memory)];
    REFUSED(RANGE, nashveil_model_mission_to(&all.built, &all.model, start, NULL, 0, named, 2, other, COUNT(other),
                                             &detail));
    CHECK(detail.input == NASHVEIL_INPUT_NAMED && detail.index == 1);
    OK(nashveil_model_mission_to(&all.built, &all.model, start, NULL, 0, named, 1, other, COUNT(other), NULL));
    CHECK(link_offers(&all.built, &by_default) == NASHVEIL_ERROR_LINK_DECLINED);
    OK(nashveil_model_mission_to(&all.named, &all.model, start, NULL, 0, named, 1, all.named_memory, COUNT(other),
                                 NULL));
    REFUSED(STALE, nashveil_mediator_step(&all.offering, &all.step));
    REFUSED(OTHER_MISSION, judge(&all.judges[0], stay, COUNT(scratch)));
}

static nashveil_result build_veil(const nashveil_responder_config *config, uint32_t *words, size_t count) {
    return nashveil_veil_build(&all.model, config, words, count, scratch, COUNT(scratch), &all.veil, &detail);
}

static nashveil_result start_veiled(const nashveil_model *model, nashveil_veil veil, size_t words) {
    return nashveil_responder_veiled(&all.veiled[0], model, &veil, all.veiled_memory[0], words, &detail);
}

static void veils(void) {
    const nashveil_statement telling = {GRID_OUTCOME_R1C2, NASHVEIL_BETTER, GRID_OUTCOME_R0C0};
    nashveil_responder_config config = grid_config_rows;
    uint32_t words[COUNT(all.veil_words)];

    REFUSED(SHORT, build_veil(&config, all.veil_words, COUNT(words) - 1));
    REFUSED(OVERLAP, build_veil(&config, scratch, COUNT(words)));
    config.known = &telling;
    config.known_count = 1;
    REFUSED(KNOWN_TELLS_TWINS, build_veil(&config, words, COUNT(words)));
    CHECK(detail.input == NASHVEIL_INPUT_KNOWN && detail.index == 0);

    memcpy(words, veiled_veil_rows.words, sizeof words);
    REFUSED(SHORT, start_veiled(&all.model, veiled_veil_rows, GRID_VEILED_WORDS - 1));
    REFUSED(RANGE, start_veiled(&all.model, (nashveil_veil){0, 2, words, COUNT(words)}, GRID_VEILED_WORDS));
    REFUSED(LENGTH, start_veiled(&all.model, (nashveil_veil){0, 0, words, COUNT(words) - 1}, GRID_VEILED_WORDS));
    words[COUNT(words) - 1] ^= 1;
    REFUSED(CHECKSUM, start_veiled(&all.model, (nashveil_veil){0, 0, words, COUNT(words)}, GRID_VEILED_WORDS));
    REFUSED(OTHER_MISSION, start_veiled(&all.mission, veiled_veil_rows, GRID_VEILED_WORDS));
    REFUSED(RANGE, nashveil_responder_witness(&all.veiled[0], 0, 0, 0, 1, &all.number));
    REFUSED(RANGE, nashveil_mediator_meet(&all.second_mediator, 0, NASHVEIL_STANCE_OFFERS_CONCEDING + 1));

    nashveil_automaton renamed = grid_automaton;
    renamed.outcome_key++;
    OK(nashveil_model_build(&all.built, &grid_game, &renamed, all.buffer, sizeof all.buffer, scratch,
                            COUNT(scratch), NULL, NULL));
    REFUSED(VEIL_OUTCOMES, start_veiled(&all.built, veiled_veil_rows, GRID_VEILED_WORDS));
}

static nashveil_result start_mission(uint32_t start, const uint32_t *closed, size_t words) {
    return nashveil_model_mission(&all.mission, &all.model, start, closed, closed != NULL, all.mission_memory,
                                  words, &detail);
}

static void missions(void) {
    const uint32_t start = grid_atlas.sites[GRID_STATE_R0C0_COLUMNS].start, closed = GRID_STATE_R2C2_ROWS;
    const nashveil_way unsorted[] = {{1, 1, 0, 5}, {0, 0, 1, 5}};
    const nashveil_atlas atlas = {NULL, 0, unsorted, COUNT(unsorted)};
    const nashveil_progress nowhere = {{GRID_NODES, 0, 0, 0}};
    nashveil_mediator_config config = mediation;
    nashveil_plan_info plan;

    REFUSED(RANGE, start_mission(NASHVEIL_NONE, NULL, COUNT(all.mission_memory)));
    REFUSED(SHORT, start_mission(start, &closed, COUNT(all.mission_memory) - 1));
    REFUSED(RANGE, nashveil_plan_leg(&all.second_plan, NULL, GRID_NODES, &all.leg));
    REFUSED(RANGE, nashveil_legs_new(&all.legs, &all.second_plan, 0, &grid_atlas, &nowhere));
    REFUSED(ORDER, nashveil_legs_observe_end(&all.legs));
    OK(nashveil_legs_new(&all.legs, &all.second_plan, 0, NULL, NULL));
    REFUSED(SHORT, nashveil_legs_observe(&all.legs, 0, scratch, GRID_NODES));
    config.atlas = &atlas;
    REFUSED(RANGE, nashveil_mediator_new(&all.mediator, &all.model, &config, all.mediator_memory,
                                         GRID_MEDIATOR_WORDS, NULL));

    /* An end declines the model's own mission, and one with its start but not its closed state. */
    CHECK(link_mission(&all.model) == NASHVEIL_ERROR_LINK_DECLINED);
    uint32_t stamp[NASHVEIL_STAMP_WORDS];
    OK(nashveil_model_mission(&all.built, &all.model, start, NULL, 0, stamp, COUNT(stamp), NULL));
    CHECK(link_mission(&all.built) == NASHVEIL_ERROR_LINK_DECLINED);
    OK(nashveil_model_open(&all.built, grid_model, sizeof grid_model, scratch, COUNT(scratch), NULL, NULL));
    REFUSED(OTHER_MODEL, nashveil_vehicle_end_for_mission(&all.second_far, &all.veiled[1], &all.built, &all.seal,
                                                          &all.run, all.second_far_memory, 9999, NULL));

    /* A plan opens only for the mission that it was made for, and all that rested on that one goes stale. */
    OK(nashveil_plan_describe(&all.second_plan, &plan));
    OK(start_mission(start, &closed, COUNT(all.mission_memory)));
    REFUSED(STALE, nashveil_mediator_step(&all.second_mediator, &all.step));
    REFUSED(STALE, nashveil_legs_observe_end(&all.legs));
    REFUSED(OTHER_MISSION, nashveil_plan_open(&all.second_plan, &all.mission, plan.bytes, plan.length, NULL));
    OK(start_mission(start, NULL, NASHVEIL_STAMP_WORDS));
    REFUSED(PLAN_PATH, nashveil_plan_open(&all.second_plan, &all.mission, all.step.plan, all.step.plan_length,
                                          NULL));
}

static nashveil_result boot(uint32_t who, const nashveil_vehicle_config *config, size_t words) {
    return nashveil_vehicle_boot(&all.vehicles[who], config, &boards[who], memories[who], words, &detail);
}

static void vehicles(void) {
    nashveil_vehicle *const rows = &all.vehicles[0], *const columns = &all.vehicles[1];
    const uint32_t nowhere = GRID_LANDMARKS, five[] = {0, 1, 2, 3, 5};

    OK(nashveil_vehicle_poll(columns, 0, &all.duty));
    REFUSED(ORDER, nashveil_vehicle_report(columns, NASHVEIL_REPORT_DONE, all.duty.ticket));
    REFUSED(ORDER, nashveil_vehicle_report(columns, NASHVEIL_REPORT_BLOCKED, 0));
    REFUSED(RANGE, nashveil_vehicle_report(columns, 0, 0));
    REFUSED(RANGE, nashveil_vehicle_propose(columns, nowhere, 0, NULL, 0));
    REFUSED(RANGE, nashveil_vehicle_propose(columns, GRID_LANDMARK_R1C1, 2, NULL, 0));
    REFUSED(RANGE, nashveil_vehicle_propose(columns, GRID_LANDMARK_R1C1, 0, &nowhere, 1));
    REFUSED(RANGE, nashveil_vehicle_propose(columns, GRID_LANDMARK_R1C1, 0, five, COUNT(five)));
    REFUSED(RANGE, nashveil_vehicle_propose(columns, GRID_LANDMARK_R1C1, 0, scratch, NASHVEIL_MAX_CLOSED + 1));
    REFUSED(CONFIG, nashveil_vehicle_set_veil(rows, &veiled_veil_rows));
    REFUSED(RANGE, nashveil_vehicle_set_veil(columns, &veiled_veil_rows));
    nashveil_proposal bad[] = {NASHVEIL_PROPOSAL_INIT, NASHVEIL_PROPOSAL_INIT, NASHVEIL_PROPOSAL_INIT,
                               NASHVEIL_PROPOSAL_INIT};
    const uint16_t unknown = GRID_OUTCOMES, many[NASHVEIL_MAX_NAMED + 1] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
    bad[0].only = &unknown;
    bad[1].only = many;
    bad[0].only_count = 1;
    bad[1].only_count = COUNT(many);
    bad[2].has_partner = 2;
    bad[3].goes_on = 1;
    for (size_t at = 0; at < COUNT(bad); at++) {
        bad[at].landmark = GRID_LANDMARK_R1C1;
        REFUSED(RANGE, nashveil_vehicle_propose_mission(columns, &bad[at]));
    }
    /* A later release's proposal, which asks for something new. */
    const struct {
        nashveil_proposal known;
        size_t added;
    } newer = {{.size = sizeof newer, .landmark = GRID_LANDMARK_R1C1}, 1};
    const nashveil_proposal reserved = {.size = sizeof reserved, .landmark = GRID_LANDMARK_R1C1, .reserved = 1};
    REFUSED(STRUCT_SIZE, nashveil_vehicle_propose_mission(columns, &newer.known));
    REFUSED(STRUCT_SIZE, nashveil_vehicle_propose_mission(columns, &reserved));
    nashveil_job_info unsized = {0};
    REFUSED(STRUCT_SIZE, nashveil_vehicle_describe(columns, &unsized));
    /* The last mission again, from the list that lies in the vehicle itself. */
    CHECK(all.duty.closed_count == 1);
    OK(nashveil_vehicle_propose(columns, GRID_LANDMARK_R1C1, 0, all.duty.closed, all.duty.closed_count));
    OK(nashveil_vehicle_poll(columns, 0, &all.duty));
    CHECK(all.duty.kind == NASHVEIL_DUTY_WAIT && all.duty.closed_count == 1);
    CHECK(all.duty.closed[0] == GRID_LANDMARK_R2C2);
    REFUSED(ORDER, nashveil_vehicle_propose(columns, GRID_LANDMARK_R1C1, 0, NULL, 0));
    REFUSED(ORDER, nashveil_vehicle_set_veil(columns, &veiled_veil_columns));
    nashveil_vehicle copy = *columns;
    REFUSED(HANDLE, nashveil_vehicle_poll(&copy, 0, &all.duty));

    /* These calls fail only after they have claimed the memory, so the vehicle that was in it goes stale. */
    CHECK(nashveil_vehicle_provision(&configs[1], &boards[1], 99, memories[1], memory_words[1], NULL) ==
          NASHVEIL_ERROR_PROVISIONED);
    REFUSED(STALE, nashveil_vehicle_poll(columns, 0, &all.duty));
    for (uint32_t who = 0; who < 2; who++) {
        CHECK(boot(who, &configs[who], memory_words[who] - 1) == NASHVEIL_ERROR_SHORT);
        CHECK(detail.input == NASHVEIL_INPUT_MEMORY && detail.expected == memory_words[who]);
        REFUSED(HANDLE, nashveil_vehicle_poll(&all.vehicles[who], 0, &all.duty));
    }
    nashveil_vehicle_config wrong[] = {configs[0], configs[0], configs[0], configs[0], configs[0], configs[0]};
    wrong[0].veil = &veiled_veil_rows;
    wrong[1].ledger_code = nashveil_mediator_code;
    wrong[2].mediator_code = nashveil_ledger_code;
    wrong[3].most_closed = NASHVEIL_MAX_CLOSED + 1;
    wrong[4].only_offers = 1;
    wrong[5].mediator_code = nashveil_offer_mediator_code;
    for (size_t at = 0; at < COUNT(wrong); at++) CHECK(boot(0, &wrong[at], memory_words[0]) == NASHVEIL_ERROR_CONFIG);

    /* Neither a lost ledger nor blank flash is ever a fresh start. */
    memset(all.ledger_sectors, 0xff, sizeof all.ledger_sectors);
    CHECK(boot(0, &configs[0], memory_words[0]) == NASHVEIL_ERROR_LEDGER_BLANK);
    erase_stores();
    CHECK(boot(1, &configs[1], memory_words[1]) == NASHVEIL_ERROR_LEDGER_BLANK);
    OK(nashveil_vehicle_provision(&configs[0], &boards[0], 99, memories[0], memory_words[0], NULL));
    OK(boot(0, &configs[0], memory_words[0]));
}

/* A caller from before a field was added, and one from after. */
static void structs_that_grow(void) {
    struct {
        nashveil_responder_config known;
        size_t added;
    } newer = {grid_config_rows, 0};

    newer.known.size = offsetof(nashveil_responder_config, known);
    newer.known.known_count = 99;
    OK(start(&newer.known, GRID_RESPONDER_WORDS_ROWS));
    newer.known = grid_config_rows;
    newer.known.size = sizeof newer;
    OK(start(&newer.known, GRID_RESPONDER_WORDS_ROWS));
    newer.added = 1;
    REFUSED(STRUCT_SIZE, start(&newer.known, GRID_RESPONDER_WORDS_ROWS));
    newer.known.size = offsetof(nashveil_responder_config, secrets);
    REFUSED(STRUCT_SIZE, start(&newer.known, GRID_RESPONDER_WORDS_ROWS));
}

static int32_t failing_save(void *context, const uint8_t *ledger, size_t length) {
    CHECK(ledger != NULL && length != 0);
    expect(nashveil_responder_save(context), NASHVEIL_ERROR_BUSY, "a call from a callback");
    return -1;
}

static void ledgers(void) {
    const nashveil_store failing = {failing_save, &all.responders[0]};
    const nashveil_query query = {NASHVEIL_ASK_REGION, GRID_OUTCOME_R2C2};
    nashveil_reply reply = {0, 0, NULL};

    OK(nashveil_responder_new(&all.responders[0], &all.model, &grid_config_rows, &failing, all.memory[0],
                              GRID_RESPONDER_WORDS_ROWS, NULL));
    for (int attempt = 0; attempt < 2; attempt++) {
        CHECK(nashveil_responder_ask(&all.responders[0], &query, 0, &reply) == NASHVEIL_ERROR_STORE);
    }
    CHECK(reply.kind == 0);
    OK(nashveil_mirror_load(&all.mirror, all.ledger, sizeof all.ledger, &all.size, NULL));
    CHECK(nashveil_responder_restore(&all.responders[1], &all.model, &grid_config_columns, &forgetful,
                                     all.ledger, all.size, all.memory[0], GRID_RESPONDER_WORDS_ROWS,
                                     NULL) == NASHVEIL_ERROR_LEDGER_SETTINGS);
    REFUSED(STALE, nashveil_responder_save(&all.responders[0]));
    all.sectors[40] ^= 1;
    all.sectors[flash.slot_bytes + 40] ^= 1;
    CHECK(nashveil_mirror_load(&all.mirror, all.ledger, sizeof all.ledger, &all.size, NULL) ==
          NASHVEIL_ERROR_CHECKSUM);
}

/* Valgrind reports any word that the library took without writing it first. */
#define WRITES_ALL(array, call)                                     \
    do {                                                            \
        (void)VALGRIND_MAKE_MEM_UNDEFINED(array, sizeof array);     \
        OK(call);                                                   \
        (void)VALGRIND_CHECK_MEM_IS_DEFINED(array, sizeof array);   \
    } while (0)

static void memory_that_was_never_initialised(void) {
    uint32_t words[GRID_SCRATCH_WORDS];
    WRITES_ALL(words, nashveil_model_open(&all.model, grid_model, sizeof grid_model, words, COUNT(words), NULL,
                                          NULL));
    WRITES_ALL(all.memory[0], start(&grid_config_rows, COUNT(all.memory[0])));
    WRITES_ALL(all.mediator_memory, nashveil_mediator_new(&all.mediator, &all.model, &mediation,
                                                          all.mediator_memory, GRID_MEDIATOR_WORDS, NULL));
    WRITES_ALL(all.far_memory, nashveil_vehicle_end_new(&all.far, &all.responders[1], &all.seal, &all.run,
                                                        all.far_memory, COUNT(all.far_memory), NULL));
    WRITES_ALL(all.line, nashveil_serial_encode(grid_model, 8, all.line, sizeof all.line, &all.size));
}

int main(void) {
    CHECK(nashveil_abi_version() == NASHVEIL_ABI_VERSION);
    tour(&grid_config_rows);
    short_buffers();
    out_of_range();
    offers();
    veils();
    missions();
    vehicles();
    out_of_order();
    structs_that_grow();
    memory_that_was_never_initialised();
    ledgers();
    tour_wipe();
    REFUSED(HANDLE, nashveil_responder_save(&all.responders[1]));
    return failures != 0;
}
