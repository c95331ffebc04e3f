// An onboard planner: it builds the model and the veils itself, and negotiates again when a road closes.
// Only a demonstration has both vehicles' preferences in one program.

#include "nashveil.hpp"
#include "print.h"

#define TRY(call)                                                   \
    do {                                                            \
        if (const Result tried = (call); !tried.ok()) return tried; \
    } while (false)

namespace {

using nashveil::Result;

// The first three places are destinations, and each is also its own outcome.
enum Place : uint16_t { Clinic, Farm, Mill, Depot, Ridge, Ford, Places };
enum Player : uint8_t { Drone, Truck };
constexpr uint16_t Elsewhere = 3, Outcomes = 4;
constexpr const char *place_names[] = {"clinic", "farm", "mill", "depot", "ridge", "ford"};

struct Road {
    Player user;
    Place ends[2];
    bool is_open;
};

Road roads[] = {
    {Truck, {Ridge, Clinic}, true}, {Truck, {Ridge, Ford}, true}, {Truck, {Ford, Clinic}, true},
    {Truck, {Ridge, Mill}, true},   {Drone, {Depot, Ridge}, true}, {Drone, {Depot, Farm}, true},
};

// A state is a place and who holds the parcel there. The automaton only remembers where the parcel is,
// so the model has no more nodes and edges than the game has states and moves.
constexpr uint32_t States = 2 * Places, Moves = States + 2 * sizeof roads / sizeof roads[0];
constexpr uint32_t state_of(uint32_t place, uint32_t holder) { return 2 * place + holder; }

nashveil::Model model;
uint8_t model_bytes[NASHVEIL_MODEL_BYTES(States, Moves)];
uint32_t scratch[NASHVEIL_BUILD_WORDS(States, Outcomes, States, Outcomes)];
nashveil::Mediator<NASHVEIL_MEDIATOR_WORDS(States, Moves, States, Outcomes)> mediator;
nashveil::Plan plan;

Result build_model() {
    uint8_t owners[States];
    uint32_t letters[States], first_move[States + 1], moves[Moves], count = 0;
    for (uint32_t state = 0; state < States; state++) {
        const uint32_t place = state / 2, holder = state % 2;
        owners[state] = static_cast<uint8_t>(holder);
        letters[state] = place < Elsewhere ? place : Elsewhere;
        first_move[state] = count;
        moves[count++] = state_of(place, 1 - holder);
        for (const Road &road : roads) {
            if (!road.is_open || road.user != holder) continue;
            if (road.ends[0] == place) moves[count++] = state_of(road.ends[1], holder);
            if (road.ends[1] == place) moves[count++] = state_of(road.ends[0], holder);
        }
    }
    first_move[States] = count;
    nashveil_game game = NASHVEIL_GAME_INIT;
    game.start = state_of(Depot, Drone);
    game.state_count = States;
    game.owners = owners;
    game.letters = letters;
    game.first_move = first_move;
    game.moves = moves;
    game.move_count = count;

    static constexpr uint32_t next[Outcomes * Outcomes] = {0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3};
    static constexpr uint16_t outcomes[Outcomes] = {Clinic, Farm, Mill, Elsewhere};
    // The same key on every map says that the outcomes still mean the same.
    const uint64_t outcome_key = 1;
    const nashveil_automaton automaton = {sizeof automaton, Elsewhere, Outcomes, Outcomes, Outcomes,
                                          next,             outcomes,  outcome_key};
    return model.build(game, automaton, model_bytes, scratch);
}

struct Vehicle {
    nashveil::Veil<Outcomes> veil;
    nashveil::Responder<NASHVEIL_VEILED_WORDS(States)> responder;
    nashveil::Executor executor;

    // Veils today's ranking. Nothing is kept from one job to the next, and nothing needs to be.
    Result start(Player player) {
        static constexpr nashveil_statement rankings[2][3] = {
            {{Clinic, NASHVEIL_BETTER, Farm}, {Farm, NASHVEIL_BETTER, Mill}, {Mill, NASHVEIL_BETTER, Elsewhere}},
            {{Clinic, NASHVEIL_BETTER, Mill}, {Mill, NASHVEIL_BETTER, Farm}, {Farm, NASHVEIL_BETTER, Elsewhere}},
        };
        static constexpr nashveil_secret_term secret = {0, Farm, Mill};
        nashveil_responder_config config = NASHVEIL_RESPONDER_CONFIG_INIT;
        config.player = player;
        config.prefers = rankings[player];
        config.prefers_count = 3;
        config.secrets = &secret;
        config.secrets_count = 1;
        TRY(veil.build(model, config, scratch));
        return responder.veiled(model, veil);
    }
} vehicles[2];

Result negotiate(bool &agreed) {
    const nashveil_mediator_config config = NASHVEIL_MEDIATOR_CONFIG_INIT;
    nashveil_step step;

    TRY(build_model());
    TRY(vehicles[Drone].start(Drone));
    TRY(vehicles[Truck].start(Truck));
    TRY(mediator.start(model, config));
    TRY(mediator.step(step));
    while (step.kind == NASHVEIL_STEP_ASK) {
        nashveil_reply reply;
        TRY(vehicles[step.player].responder.ask(step.query, 0, reply));
        TRY(mediator.receive(step.player, reply));
        TRY(mediator.step(step));
    }
    agreed = step.kind == NASHVEIL_STEP_PROPOSE;
    if (agreed) TRY(plan.open(model, {step.plan, step.plan_length}));
    for (Vehicle &vehicle : vehicles) {
        if (agreed) TRY(vehicle.responder.accepts(plan, scratch, agreed));
    }
    return NASHVEIL_OK;
}

Result drive() {
    TRY(vehicles[Drone].executor.start(plan, Drone));
    TRY(vehicles[Truck].executor.start(plan, Truck));
    print("agreed: depot");
    for (uint32_t turn = Drone;;) {
        nashveil_action action;
        TRY(vehicles[turn].executor.action(action));
        if (action.kind != NASHVEIL_ACTION_MOVE) break;
        for (Vehicle &vehicle : vehicles) TRY(vehicle.executor.observe(action.target));
        print(action.target % 2 == turn ? " -> " : ", handover");
        if (action.target % 2 == turn) print(place_names[action.target / 2]);
        turn = action.target % 2;
    }
    print("\n");
    for (Vehicle &vehicle : vehicles) TRY(vehicle.executor.observe_end());
    return NASHVEIL_OK;
}

Result fly_twice(bool &agreed) {
    TRY(negotiate(agreed));
    if (!agreed) return NASHVEIL_OK;
    TRY(drive());
    print("The road from the ridge to the clinic closes.\n");
    roads[0].is_open = false;
    TRY(negotiate(agreed));
    if (agreed) TRY(drive());
    for (Vehicle &vehicle : vehicles) TRY(vehicle.responder.wipe());
    return NASHVEIL_OK;
}

} // namespace

int main() {
    bool agreed = false;
    const Result result = fly_twice(agreed);
    if (result.ok() && agreed) return 0;
    print(result.ok() ? "no agreement" : result.text());
    print("\n");
    return 1;
}
