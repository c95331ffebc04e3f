/* The paper's example from boot to shut-down: two controllers with ledgers, and one that breaks its word. */

/* Only a demonstration has both private parts in one program. Real firmware has its own alone. */
#include "delivery_drone_private.h"
#include "delivery_truck_private.h"
#include "mission.h"
#include "parts.h"
#include "print.h"
#include "report.h"
#include "try.h"

/* Calls never overlap here, so one scratch serves them all. This size covers DELIVERY_SCRATCH_WORDS. */
static uint32_t scratch[DELIVERY_VERIFY_WORDS];
static nashveil_model model;

static nashveil_mediator mediator;
static uint32_t mediator_memory[DELIVERY_MEDIATOR_WORDS];

VEHICLE(drone, delivery_config_drone, DELIVERY_RESPONDER_WORDS_DRONE, DELIVERY_LEDGER_BYTES_DRONE,
        DELIVERY_PLAN_BYTES, scratch);
VEHICLE(truck, delivery_config_truck, DELIVERY_RESPONDER_WORDS_TRUCK, DELIVERY_LEDGER_BYTES_TRUCK,
        DELIVERY_PLAN_BYTES, scratch);

static const mission delivery = {
    .vehicles = {[DELIVERY_PLAYER_DRONE] = &drone, [DELIVERY_PLAYER_TRUCK] = &truck},
    .player_names = delivery_player_names,
    .outcome_names = delivery_outcome_names,
    .state_names = delivery_state_names,
};

/* The truck would rather deliver to b, which takes a flight over the lake. So it hands the parcel back. */
static const detour towards_b = {DELIVERY_STATE_D_TRUCK, DELIVERY_STATE_D_DRONE};

static nashveil_result boot(void) {
    const nashveil_slots drone_slots = ram_flash_slots(&drone_flash);
    const nashveil_slots truck_slots = ram_flash_slots(&truck_flash);

    TRY(nashveil_model_open(&model, delivery_model, sizeof delivery_model, scratch, COUNT(scratch), NULL,
                            NULL));
    /* This flash is new at each run. A real vehicle is provisioned once, and not at boot. */
    TRY(vehicle_provision(&drone, &drone_parts, &model, &drone_slots));
    TRY(vehicle_provision(&truck, &truck_parts, &model, &truck_slots));
    TRY(vehicle_boot(&drone, &drone_parts, &model, &drone_slots));
    TRY(vehicle_boot(&truck, &truck_parts, &model, &truck_slots));
    return nashveil_mediator_new(&mediator, &model, &delivery_mediator_config, mediator_memory,
                                 COUNT(mediator_memory), NULL);
}

/* Asks the deviator's true preference, as only its own user may, whether a deviation paid or could. */
static nashveil_result judge(const nashveil_action *end, uint32_t agreed_outcome, bool *in_vain) {
    const vehicle *deviator = delivery.vehicles[end->deviator];
    const nashveil_responder_config *config = deviator->parts->config;
    uint32_t relation = 0;
    nashveil_verdict verdict;

    TRY(nashveil_preference_compare(&model, config, end->at.outcome, agreed_outcome, scratch, COUNT(scratch),
                                    &relation, NULL));
    TRY(nashveil_plan_verify(&deviator->plan, config, scratch, COUNT(scratch), &verdict, NULL));
    *in_vain = relation != NASHVEIL_BETTER && verdict.kind == NASHVEIL_VERDICT_SOUND;

    print("outcome ");
    print(delivery_outcome_names[end->at.outcome]);
    print(": ");
    print(delivery_player_names[end->deviator]);
    print(relation == NASHVEIL_BETTER ? " gained by deviating" : " deviated and gained nothing");
    print(verdict.kind == NASHVEIL_VERDICT_SOUND ? "; no other deviation pays either\n"
                                                 : "; the plan is not sound\n");
    return NASHVEIL_OK;
}

static nashveil_result play(bool *succeeded) {
    bool agreed = false;
    nashveil_action kept, broken;

    TRY(boot());
    print("Negotiating\n");
    TRY(mission_negotiate(&delivery, &mediator, &agreed));
    if (!agreed) return NASHVEIL_OK;

    print("\nDriving as agreed\n");
    TRY(mission_drive(&delivery, NULL, &kept));
    print("outcome ");
    print(delivery_outcome_names[kept.at.outcome]);

    print("\n\nDriving again, with a truck that would rather reach b\n");
    TRY(mission_drive(&delivery, &towards_b, &broken));
    if (broken.deviator == NASHVEIL_NOBODY) {
        print("the route does not pass the place of the detour\n");
        return NASHVEIL_OK;
    }
    TRY(judge(&broken, kept.at.outcome, succeeded));
    TRY(vehicle_shut_down(&drone));
    return vehicle_shut_down(&truck);
}

/* Succeeds if the vehicles agreed, and breaking the agreement did not pay. */
int main(void) {
    bool succeeded = false;
    return report_result(play(&succeeded)) != 0 || !succeeded;
}
