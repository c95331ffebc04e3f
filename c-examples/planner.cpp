// An onboard planner with no workstation behind it: it builds the model and the veils itself, and gives them to a
// nashveil::Vehicle. When a road closes, it builds them anew. Only that building takes the low-level calls.
//
// Only a demonstration has both vehicles' preferences in one program.

#include "nashveil.hpp"
#include "print.h"
#include "ram_flash.h"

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

// With no `nashveil compile` to write these sizes, they are set with some room to spare. If the memory is too
// small, `provision` and `boot` give SHORT, and `detail->expected` has the words that they need.
constexpr size_t VehicleWords = 512, SlotBytes = 512;

struct Robot {
    nashveil::Veil<Outcomes> veil;
    nashveil::Vehicle<VehicleWords> vehicle;
} robots[2];

uint8_t sectors[2][2 * SlotBytes];
ram_flash flashes[] = {RAM_FLASH_INIT(sectors[Drone]), RAM_FLASH_INIT(sectors[Truck])};

Result build_veil(Player player) {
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
    return robots[player].veil.build(model, config, scratch);
}

// Boots a vehicle on the model that was built last. The drone mediates.
Result boot(Player player, bool is_new) {
    // Real robots share a key from `nashveil keygen`.
    static constexpr uint8_t key[NASHVEIL_KEY_BYTES] = "only a demo";
    static constexpr nashveil_mediator_config mediator = NASHVEIL_MEDIATOR_CONFIG_INIT;
    Robot &robot = robots[player];
    nashveil_model_info built;

    TRY(model.describe(built));
    TRY(build_veil(player));
    // With no atlas, each state of the game is a landmark of its own.
    nashveil_vehicle_config config{};
    config.size = sizeof config;
    config.model = built.bytes;
    config.model_bytes = built.length;
    config.veil = &static_cast<const nashveil_veil &>(robot.veil);
    if (player == Drone) config = nashveil::with_mediator(config, mediator);

    const nashveil_slots progress = ram_flash_appending(&flashes[player]);
    nashveil_board board = NASHVEIL_BOARD_INIT;
    board.key = key;
    board.progress = &progress;
    const uint32_t serial_number = 1u + player;
    if (is_new) TRY(robot.vehicle.provision(config, board, serial_number));
    return robot.vehicle.boot(config, board);
}

// One round of a robot's main loop. It does each duty at once, and its radio is a call to the partner.
Result take_turn(Player player, uint32_t now_ms, nashveil_duty &duty) {
    auto &vehicle = robots[player].vehicle;

    TRY(vehicle.poll(now_ms, duty));
    if (duty.frame.length != 0) TRY(robots[1 - player].vehicle.receive({duty.frame.bytes, duty.frame.length}));
    if (duty.kind == NASHVEIL_DUTY_IDLE || duty.kind == NASHVEIL_DUTY_WAIT) return NASHVEIL_OK;
    if (duty.kind == NASHVEIL_DUTY_HAND_OVER) print(", handover");
    if (duty.kind == NASHVEIL_DUTY_GO_TO) {
        print(" -> ");
        print(place_names[duty.landmark / 2]);
    }
    return vehicle.report(NASHVEIL_REPORT_DONE, duty.ticket);
}

// Does a job on the roads as they are now. It has `arrived` if both vehicles report the clinic within a minute.
Result deliver(bool is_new, bool &arrived) {
    uint32_t receipts = 0;

    TRY(build_model());
    TRY(boot(Drone, is_new));
    TRY(boot(Truck, is_new));
    TRY(robots[Drone].vehicle.propose(state_of(Depot, Drone), Drone));
    print("route: depot");
    for (uint32_t turn = 0; turn < 1200 && receipts < 2; turn++) {
        nashveil_duty duty;
        TRY(take_turn(turn % 2 == 0 ? Drone : Truck, 50 * turn, duty));
        if (duty.kind == NASHVEIL_DUTY_RESULT && duty.outcome == Clinic) receipts++;
    }
    arrived = receipts == 2;
    print(arrived ? "\nagreed and done: clinic\n" : "\n");
    // A vehicle reads the model's bytes in place, so it must be gone before they are built again.
    for (Robot &robot : robots) TRY(robot.vehicle.wipe());
    return NASHVEIL_OK;
}

Result deliver_twice(bool &arrived) {
    TRY(deliver(true, arrived));
    if (!arrived) return NASHVEIL_OK;
    print("The road from the ridge to the clinic closes.\n");
    roads[0].is_open = false;
    return deliver(false, arrived);
}

} // namespace

int main() {
    bool arrived = false;
    const Result result = deliver_twice(arrived);
    if (result.ok() && arrived) return 0;
    print(result.ok() ? "the parcel has not reached the clinic" : result.text());
    print("\n");
    return 1;
}
