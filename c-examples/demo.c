/* Two veiled controllers agree on a delivery by offers, and the drone's twin would have said just the same. */

#include <string.h>

#include "mission.h"
#include "parts.h"
#include "print.h"
#include "report.h"
#include "try.h"
/* Only a demonstration has both private parts in one program. Real firmware has its own alone. */
#include "valley_drone_private.h"
#include "valley_truck_private.h"

static uint32_t scratch[VALLEY_SCRATCH_WORDS], mediator_memory[VALLEY_MEDIATOR_WORDS];
static nashveil_model model;
static nashveil_mediator mediator;
VEILED_VEHICLE(drone, VALLEY_PLAN_BYTES, scratch);
VEILED_VEHICLE(truck, VALLEY_PLAN_BYTES, scratch);

static const mission valley = {
    .vehicles = {[VALLEY_PLAYER_DRONE] = &drone, [VALLEY_PLAYER_TRUCK] = &truck},
    .player_names = valley_player_names,
    .outcome_names = valley_outcome_names,
    .state_names = valley_state_names,
};

/* Veils, here on the board, the drone's ranking with its secret the other way round. */
static nashveil_result compare_with_twin(bool *is_same) {
    static const nashveil_statement prefers[] = {
        {VALLEY_OUTCOME_CLINIC, NASHVEIL_BETTER, VALLEY_OUTCOME_SCHOOL},
        {VALLEY_OUTCOME_SCHOOL, NASHVEIL_BETTER, VALLEY_OUTCOME_FARM},
        {VALLEY_OUTCOME_FARM, NASHVEIL_BETTER, VALLEY_OUTCOME_MILL},
        {VALLEY_OUTCOME_MILL, NASHVEIL_BETTER, VALLEY_OUTCOME_ELSEWHERE},
    };
    static const nashveil_secret_term secret = {0, VALLEY_OUTCOME_FARM, VALLEY_OUTCOME_SCHOOL};
    nashveil_responder_config config = NASHVEIL_RESPONDER_CONFIG_INIT;
    uint32_t words[NASHVEIL_VEIL_WORDS(VALLEY_OUTCOMES)];
    nashveil_veil twin;

    config.player = VALLEY_PLAYER_DRONE;
    config.prefers = prefers;
    config.prefers_count = COUNT(prefers);
    config.secrets = &secret;
    config.secrets_count = 1;
    TRY(nashveil_veil_build(&model, &config, words, COUNT(words), scratch, COUNT(scratch), &twin, NULL));
    *is_same = memcmp(words, valley_veil_drone.words, sizeof words) == 0;
    print("The drone's secret is whether it prefers the farm to the school. With the two swapped,\n");
    print(*is_same ? "its veil is the same, byte for byte: no reply, now or on any later mission, can tell which.\n"
                   : "its veil differs.\n");
    return NASHVEIL_OK;
}

static nashveil_result play(bool *succeeded) {
    bool agreed = false;
    nashveil_action end;

    TRY(nashveil_model_open(&model, valley_model, sizeof valley_model, scratch, COUNT(scratch), NULL, NULL));
    TRY(vehicle_boot_veiled(&drone, &drone_parts, &model, &valley_veil_drone));
    TRY(vehicle_boot_veiled(&truck, &truck_parts, &model, &valley_veil_truck));
    TRY(nashveil_mediator_new(&mediator, &model, &valley_mediator_config, mediator_memory, COUNT(mediator_memory),
                              NULL));
    print("A drone has a box of medicine at the depot, and can hand it to a truck. Each owner ranks the\n"
          "destinations in private, and each vehicle objects to a route that it might gain by leaving.\n\n"
          "Negotiating\n");
    TRY(mission_negotiate(&valley, &mediator, &agreed));
    if (!agreed) return NASHVEIL_OK;

    print("\nDriving as agreed\n");
    TRY(mission_drive(&valley, NULL, &end));
    print("outcome ");
    print(valley_outcome_names[end.at.outcome]);
    print("\n\n");
    return compare_with_twin(succeeded);
}

/* Succeeds if the vehicles agreed, and the twin has the same veil. */
int main(void) {
    if (nashveil_abi_version() != NASHVEIL_ABI_VERSION) {
        print("nashveil.h and libnashveil.a do not belong together\n");
        return 1;
    }
    bool succeeded = false;
    return report_result(play(&succeeded)) != 0 || !succeeded;
}
