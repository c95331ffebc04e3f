/* Two veiled controllers agree on a delivery, and the drone's twin would have said just the same. */

#include <string.h>

#include "mission.h"
#include "parts.h"
#include "print.h"
/* Only a demonstration has both private parts in one program. Real firmware has its own alone. */
#include "relay_drone_private.h"
#include "relay_truck_private.h"
#include "report.h"
#include "try.h"

static uint32_t scratch[RELAY_SCRATCH_WORDS], mediator_memory[RELAY_MEDIATOR_WORDS];
static nashveil_model model;
static nashveil_mediator mediator;
VEILED_VEHICLE(drone, RELAY_VEILED_WORDS, RELAY_PLAN_BYTES, scratch);
VEILED_VEHICLE(truck, RELAY_VEILED_WORDS, RELAY_PLAN_BYTES, scratch);

static const mission relay = {
    .vehicles = {[RELAY_PLAYER_DRONE] = &drone, [RELAY_PLAYER_TRUCK] = &truck},
    .player_names = relay_player_names,
    .outcome_names = relay_outcome_names,
    .state_names = relay_state_names,
};

/* Veils, here on the board, the drone's ranking with its secret the other way round. */
static nashveil_result compare_with_twin(bool *is_same) {
    static const nashveil_statement prefers[] = {
        {RELAY_OUTCOME_A, NASHVEIL_BETTER, RELAY_OUTCOME_D},
        {RELAY_OUTCOME_D, NASHVEIL_BETTER, RELAY_OUTCOME_C},
        {RELAY_OUTCOME_C, NASHVEIL_BETTER, RELAY_OUTCOME_B},
        {RELAY_OUTCOME_B, NASHVEIL_BETTER, RELAY_OUTCOME_ELSEWHERE},
    };
    static const nashveil_secret_term secret = {0, RELAY_OUTCOME_B, RELAY_OUTCOME_C};
    nashveil_responder_config config = NASHVEIL_RESPONDER_CONFIG_INIT;
    uint32_t words[NASHVEIL_VEIL_WORDS(RELAY_OUTCOMES)];
    nashveil_veil twin;

    config.player = RELAY_PLAYER_DRONE;
    config.prefers = prefers;
    config.prefers_count = COUNT(prefers);
    config.secrets = &secret;
    config.secrets_count = 1;
    TRY(nashveil_veil_build(&model, &config, words, COUNT(words), scratch, COUNT(scratch), &twin, NULL));
    *is_same = memcmp(words, relay_veil_drone.words, sizeof words) == 0;
    print("The drone's secret is whether it prefers b to c. With the two swapped, ");
    print(*is_same ? "its veil is the same, byte for byte:\nno answer, now or on any later mission, can tell which.\n"
                   : "its veil differs.\n");
    return NASHVEIL_OK;
}

static nashveil_result play(bool *succeeded) {
    bool agreed = false;
    nashveil_action end;

    TRY(nashveil_model_open(&model, relay_model, sizeof relay_model, scratch, COUNT(scratch), NULL, NULL));
    TRY(vehicle_boot_veiled(&drone, &drone_parts, &model, &relay_veil_drone));
    TRY(vehicle_boot_veiled(&truck, &truck_parts, &model, &relay_veil_truck));
    TRY(nashveil_mediator_new(&mediator, &model, &relay_mediator_config, mediator_memory, COUNT(mediator_memory),
                              NULL));
    print("Negotiating, each behind its veil\n");
    TRY(mission_negotiate(&relay, &mediator, &agreed));
    if (!agreed) return NASHVEIL_OK;

    print("\nDriving as agreed\n");
    TRY(mission_drive(&relay, NULL, &end));
    print("outcome ");
    print(relay_outcome_names[end.at.outcome]);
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
