/*
 * The stack and instructions of every call, the low-level ones too, measured on QEMU's Cortex-M4 with
 * `-icount shift=7`. An instruction then takes 128 ns, and the board's timer ticks every 40 ns.
 * scripts/footprint reads the lines that this prints.
 */

#include <stdlib.h>

#include "check.h"
#include "grid_arrays.h"

#define TIMER(offset) (*(volatile uint32_t *)(0x40000000u + (offset)))
#define NOW (~TIMER(4))
#define PAINT 0xc5a3f00du
enum { PAINTED_WORDS = 2048, TREES = 1000, VEILED_TREES = 100 };
enum { MOST_SIDE = 8, MOST_CELLS = MOST_SIDE * MOST_SIDE };

static struct usage {
    const char *name;
    uint32_t stack, instructions;
} usages[96];
static uint32_t last_cost, last_feed, longest_gap;

static uint32_t instructions_in(uint32_t ticks) {
    return (uint32_t)(((uint64_t)ticks * 40 + 64) / 128);
}

static void feed(void *context) {
    const uint32_t gap = instructions_in(NOW - last_feed);
    (void)context;
    if (gap > longest_gap) longest_gap = gap;
    last_feed = NOW;
}

static void note(const char *name, uint32_t stack, uint32_t ticks) {
    struct usage *usage = usages;
    while (usage->name != NULL && strcmp(usage->name, name) != 0) usage++;
    usage->name = name;
    last_cost = instructions_in(ticks);
    if (stack > usage->stack) usage->stack = stack;
    if (last_cost > usage->instructions) usage->instructions = last_cost;
}

/* For tour.h. CALL paints the stack below the caller, and sees how deep the call and its callbacks wrote. */
#define P(pointer) (pointer)
#define CALL(function, ...)                                            \
    do {                                                               \
        volatile uint32_t *top, *low;                                  \
        __asm__ volatile("mov %0, sp" : "=r"(top));                    \
        for (low = top - PAINTED_WORDS; low < top; low++) *low = PAINT; \
        const uint32_t began = last_feed = NOW;                        \
        const nashveil_result result = function(__VA_ARGS__);          \
        const uint32_t ticks = NOW - began;                            \
        feed(NULL);                                                    \
        for (low = top - PAINTED_WORDS; *low == PAINT; low++) {}       \
        note(#function, 4 * (uint32_t)(top - low), ticks);             \
        expect(result, NASHVEIL_OK, #function);                        \
    } while (0)

#include "tour.h"

static void print_line(const char *label, uint32_t first, uint32_t second) {
    print(label);
    print(" ");
    print_number(first);
    print(" ");
    print_number(second);
    print("\n");
}

/* A uniform rooted tree, by a random walk that notes where it first enters each outcome from. */
static void draw_tree(nashveil_statement *statements, uint32_t outcomes) {
    uint8_t is_reached[MOST_CELLS] = {0};
    uint16_t here = (uint16_t)draw(outcomes);
    is_reached[here] = 1;
    for (uint32_t count = 0; count + 1 < outcomes;) {
        const uint16_t next = (uint16_t)draw(outcomes);
        if (!is_reached[next]) statements[count++] = (nashveil_statement){next, NASHVEIL_BETTER, here};
        is_reached[next] = 1;
        here = next;
    }
}

static uint32_t costs[TREES * GRID_OUTCOMES], cost_count, worst_veiled;

/* Asks random trees in a random order, with the secret's outcomes last, until each stops. */
static void ask_trees(uint32_t side, uint32_t trees, nashveil_responder_config config,
                      const nashveil_watchdog *watchdog) {
    static uint8_t buffer[NASHVEIL_MODEL_BYTES(2 * MOST_CELLS, 6 * MOST_CELLS)];
    static uint32_t memory[NASHVEIL_RESPONDER_WORDS(2 * MOST_SIDE, MOST_CELLS, 1, 1)];
    static nashveil_statement prefers[MOST_CELLS];
    static uint16_t asked[MOST_CELLS];
    const uint32_t outcomes = side * side;
    nashveil_game game;
    nashveil_automaton automaton;

    describe_grid(side, &game, &automaton);
    CALL(nashveil_model_build, &all.built, &game, &automaton, buffer, sizeof buffer, memory, COUNT(memory),
         watchdog, NULL);
    config.prefers = prefers;
    config.prefers_count = outcomes - 1;
    for (cost_count = 0; trees > 0; trees--) {
        draw_tree(prefers, outcomes);
        for (uint16_t at = 0; at < outcomes; at++) {
            const uint32_t other = at + 2u < outcomes ? draw(at + 1u) : at;
            asked[at] = asked[other];
            asked[other] = (uint16_t)((at + 2u) % outcomes);
        }
        CALL(nashveil_responder_new, &all.responders[0], &all.built, &config, &forgetful, memory, COUNT(memory),
             NULL);
        all.reply.kind = 0;
        for (uint32_t at = 0; at < outcomes && all.reply.kind != NASHVEIL_REPLY_STOP; at++) {
            const nashveil_query query = {NASHVEIL_ASK_REGION, asked[at]};
            CALL(nashveil_responder_ask, &all.responders[0], &query, 0, &all.reply);
            costs[cost_count++] = last_cost;
        }
    }
}

/* Asks everything of a veil that is built on the board, and notes each answer's instructions. */
static void ask_veil(const nashveil_responder_config *config, uint32_t found[4 * GRID_OUTCOMES + 2]) {
    CALL(nashveil_veil_build, &all.model, config, all.veil_words, COUNT(all.veil_words), SCRATCH, &all.veil, NULL);
    CALL(nashveil_responder_veiled, &all.veiled[0], &all.model, &all.veil, all.veiled_memory[0],
         GRID_VEILED_WORDS, NULL);
    *found++ = last_cost;
    CALL(nashveil_responder_accepts, &all.veiled[0], &all.plan, SCRATCH, &all.number);
    *found++ = last_cost;
    for (uint32_t at = 0; at < 4 * GRID_OUTCOMES; at++) {
        const nashveil_query query = {NASHVEIL_ASK_REGION + at % 4, at / 4};
        CALL(nashveil_responder_ask, &all.veiled[0], &query, 0, &all.reply);
        *found++ = last_cost;
    }
}

static uint16_t swapped(uint16_t outcome, uint16_t one, uint16_t other) {
    return outcome == one ? other : outcome == other ? one : outcome;
}

/* Counts the random trees whose instructions change when two outcomes change places in them. */
static uint32_t trees_told_apart(uint16_t one, uint16_t other) {
    nashveil_statement prefers[GRID_OUTCOMES - 1];
    nashveil_responder_config config = grid_config_rows;
    uint32_t found[2][4 * GRID_OUTCOMES + 2], count = 0;

    config.prefers = prefers;
    config.prefers_count = COUNT(prefers);
    cost_count = 0;
    for (uint32_t tree = 0; tree < VEILED_TREES; tree++) {
        draw_tree(prefers, GRID_OUTCOMES);
        for (uint32_t twin = 0; twin < 2; twin++) {
            ask_veil(&config, found[twin]);
            for (size_t at = 0; at < COUNT(prefers); at++) {
                prefers[at].left = swapped(prefers[at].left, one, other);
                prefers[at].right = swapped(prefers[at].right, one, other);
            }
        }
        count += memcmp(found[0], found[1], sizeof found[0]) != 0;
        /* Regions alone, as for the other policies. */
        for (uint32_t at = 0; at < GRID_OUTCOMES; at++) costs[cost_count++] = found[0][2 + 4 * at];
        for (size_t at = 2; at < COUNT(found[0]); at++) {
            if (found[0][at] > worst_veiled) worst_veiled = found[0][at];
        }
    }
    return count;
}

static int rising(const void *left, const void *right) {
    const uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void print_costs(const char *label) {
    qsort(costs, cost_count, sizeof costs[0], rising);
    print_line(label, costs[cost_count / 2], costs[cost_count - 1]);
}

int main(void) {
    static const char *const labels[] = {"query region", "query closure", "query region-scan", "query off"};
    const nashveil_watchdog watchdog = {feed, NULL};
    nashveil_responder_config config = grid_config_rows;

    TIMER(8) = TIMER(4) = UINT32_MAX;
    TIMER(0) = 1;
    /* These two give no result code. The `!` turns what they give, which is never 0, into NASHVEIL_OK. */
    CALL(!nashveil_abi_version, );
    CALL(!nashveil_result_text, NASHVEIL_OK);
    for (config.policy = 0; config.policy < COUNT(labels); config.policy++) {
        tour(&config);
        tour_wipe();
        ask_trees(3, TREES, config, NULL);
        print_costs(labels[config.policy]);
    }
    /* Twins swap the secret's two outcomes. Swapping two others shows that the count can tell at all. */
    const uint32_t others = trees_told_apart(GRID_OUTCOME_R2C0, GRID_OUTCOME_R2C2);
    print_line("twins", trees_told_apart(GRID_OUTCOME_R0C0, GRID_OUTCOME_R0C1), others);
    print_costs("query veil");
    print_line("veiled", GRID_OUTCOMES, worst_veiled);
    /* A tiny budget takes the search's fall-back, and a watchdog adds its frame at the deepest point. */
    config = grid_config_rows;
    config.budget = 150;
    ask_trees(3, 50, config, &watchdog);
    longest_gap = 0;
    ask_trees(3, 200, grid_config_rows, &watchdog);
    print_line("gap", GRID_OUTCOMES, longest_gap);
    for (const struct usage *usage = usages; usage->name != NULL; usage++) {
        print("call ");
        print_line(usage->name + (usage->name[0] == '!'), usage->stack, usage->instructions);
    }
    ask_trees(MOST_SIDE, 2, grid_config_rows, &watchdog);
    print_line("gap", MOST_CELLS, longest_gap);
    print_costs("large region");
    for (uint32_t outcomes = 8; outcomes <= 256; outcomes *= 2) {
        print("memory ");
        print_number(outcomes);
        print_line("", 4 * NASHVEIL_RESPONDER_WORDS(32, outcomes, 1, 1), NASHVEIL_LEDGER_BYTES(outcomes, 1));
    }
    return failures != 0;
}
