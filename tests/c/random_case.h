/* Small random games and private settings. Whoever includes this has a `draw(bound)`. */

#ifndef RANDOM_CASE_H
#define RANDOM_CASE_H

#include "nashveil.h"

enum { STATES = 8, MEMORIES = 5, OUTCOMES = 5, NODES = STATES * MEMORIES, EDGES = 3 * NODES, SECRETS = 2 };

typedef struct random_world {
    nashveil_game game;
    nashveil_automaton automaton;
    uint8_t owners[STATES];
    uint32_t letters[STATES], first_move[STATES + 1], moves[3 * STATES], next[MEMORIES * OUTCOMES];
    uint16_t outcomes[MEMORIES];
} random_world;

static void draw_world(random_world *world) {
    const uint32_t states = 2 + draw(STATES - 1), outcomes = 2 + draw(OUTCOMES - 1), remembers = draw(2);
    /* Bare rings are the likeliest games to have no equilibrium. */
    const uint32_t is_ring = draw(3) == 0;
    uint32_t count = 0;
    for (uint32_t state = 0; state < states; state++) {
        world->owners[state] = (uint8_t)(is_ring ? state % 2 : draw(2));
        world->letters[state] = draw(outcomes);
        world->first_move[state] = count;
        world->moves[count++] = (state + 1) % states;
        for (uint32_t more = is_ring ? 0 : draw(3); more > 0; more--) world->moves[count++] = draw(states);
    }
    world->first_move[states] = count;
    for (uint32_t entry = 0; entry < outcomes * outcomes; entry++) {
        world->next[entry] = remembers ? draw(outcomes) : entry % outcomes;
    }
    for (uint32_t memory = 0; memory < outcomes; memory++) world->outcomes[memory] = (uint16_t)memory;
    world->game = (nashveil_game){sizeof world->game, 0, states, world->owners, world->letters,
                                  world->first_move, world->moves, count, NULL, 0};
    world->automaton = (nashveil_automaton){sizeof world->automaton, 0, outcomes, outcomes, outcomes,
                                            world->next, world->outcomes, 7};
}

typedef struct random_player {
    nashveil_responder_config config;
    nashveil_statement prefers[2 * OUTCOMES];
    nashveil_secret_term secrets[SECRETS];
} random_player;

static void draw_player(random_player *player, uint32_t index, uint32_t outcomes) {
    nashveil_responder_config config = NASHVEIL_RESPONDER_CONFIG_INIT;
    config.player = index;
    config.policy = draw(4);
    config.prefers = player->prefers;
    config.prefers_count = draw(2 * outcomes);
    for (size_t at = 0; at < config.prefers_count; at++) {
        player->prefers[at].left = (uint16_t)draw(outcomes);
        player->prefers[at].relation = NASHVEIL_AT_LEAST;
        player->prefers[at].right = (uint16_t)draw(outcomes);
    }
    config.secrets = player->secrets;
    config.secrets_count = draw(SECRETS + 1);
    for (uint16_t at = 0; at < config.secrets_count; at++) {
        const uint32_t better = draw(outcomes), worse = (better + 1 + draw(outcomes - 1)) % outcomes;
        player->secrets[at] = (nashveil_secret_term){at, (uint16_t)better, (uint16_t)worse};
    }
    config.budget = draw(4) == 0 ? 1 + draw(200) : 0;
    config.cover = draw(8) == 0 ? 1u << 29 : 0;
    player->config = config;
}

#endif
