/* The paper's grid as plain arrays, in the order that the tool has it, for sides up to 8. */

#ifndef GRID_ARRAYS_H
#define GRID_ARRAYS_H

#include "nashveil.h"

static void describe_grid(uint32_t side, nashveil_game *game, nashveil_automaton *automaton) {
    static uint8_t owners[128];
    static uint16_t outcomes[64];
    static uint32_t letters[128], first_move[129], moves[384], next[64 * 64];
    const uint32_t cells = side * side;
    uint32_t count = 0;

    for (uint32_t state = 0; state < 2 * cells; state++) {
        const uint32_t cell = state / 2, holder = state % 2;
        const uint32_t stride = holder == 0 ? 2 : 2 * side, place = holder == 0 ? cell % side : cell / side;
        owners[state] = (uint8_t)holder;
        letters[state] = cell;
        first_move[state] = count;
        if (place > 0) moves[count++] = state - stride;
        moves[count++] = state ^ 1;
        if (place + 1 < side) moves[count++] = state + stride;
    }
    first_move[2 * cells] = count;
    for (uint32_t entry = 0; entry < cells * cells; entry++) next[entry] = entry % cells;
    for (uint32_t cell = 0; cell < cells; cell++) outcomes[cell] = (uint16_t)cell;
    *game = (nashveil_game){sizeof *game, cells / 2 * 2, 2 * cells, owners, letters, first_move, moves, count,
                            NULL, 0};
    *automaton = (nashveil_automaton){sizeof *automaton, 0, cells, cells, cells, next, outcomes, 0};
}

#endif
