/*
 * The paper's example from boot to shut-down: two controllers with ledgers, and one that breaks its word.
 *
 * It uses the low-level calls to show what a nashveil_vehicle keeps inside: each query of the paper's mediator,
 * and the check that no deviation pays. Between real robots, each call from here to a controller is a message.
 */

#include "controller.h"
/* Only a demonstration has both private parts in one program. Real firmware has its own alone. */
#include "delivery_drone_private.h"
#include "delivery_truck_private.h"
#include "nashveil_mediator.h"
#include "print.h"
#include "try.h"

/* Calls never overlap here, so one scratch serves them all. This size covers DELIVERY_SCRATCH_WORDS. */
static uint32_t scratch[DELIVERY_VERIFY_WORDS];
static nashveil_model model;

static nashveil_mediator mediator;
static uint32_t mediator_memory[DELIVERY_MEDIATOR_WORDS];

CONTROLLER(drone, delivery_config_drone, DELIVERY_RESPONDER_WORDS_DRONE, DELIVERY_LEDGER_BYTES_DRONE,
           DELIVERY_PLAN_BYTES, scratch);
CONTROLLER(truck, delivery_config_truck, DELIVERY_RESPONDER_WORDS_TRUCK, DELIVERY_LEDGER_BYTES_TRUCK,
           DELIVERY_PLAN_BYTES, scratch);

static controller *const controllers[] = {[DELIVERY_PLAYER_DRONE] = &drone, [DELIVERY_PLAYER_TRUCK] = &truck};

static nashveil_result boot(void) {
    const nashveil_slots drone_slots = ram_flash_slots(&drone_flash);
    const nashveil_slots truck_slots = ram_flash_slots(&truck_flash);

    TRY(nashveil_model_open(&model, delivery_model, sizeof delivery_model, scratch, COUNT(scratch), NULL,
                            NULL));
    /* This flash is new at each run. A real robot is provisioned once, and not at boot. */
    TRY(controller_provision(&drone, &drone_parts, &model, &drone_slots));
    TRY(controller_provision(&truck, &truck_parts, &model, &truck_slots));
    TRY(controller_boot(&drone, &drone_parts, &model, &drone_slots));
    TRY(controller_boot(&truck, &truck_parts, &model, &truck_slots));
    return nashveil_mediator_new(&mediator, &model, &delivery_mediator_config, mediator_memory,
                                 COUNT(mediator_memory), NULL);
}

static nashveil_result put_query(const nashveil_step *step) {
    nashveil_reply reply;

    TRY(controller_answer(controllers[step->player], &step->query, &reply));
    print("  ");
    print(delivery_player_names[step->player]);
    /* A controller with a ledger is asked only for a region or a punishment. */
    print(step->query.ask == NASHVEIL_ASK_REGION ? ", where can you not do better than " : ", what do you prefer to ");
    print(delivery_outcome_names[step->query.outcome]);
    print(reply.kind == NASHVEIL_REPLY_STOP ? "? stop\n" : "? answered\n");
    return nashveil_mediator_receive(&mediator, step->player, &reply);
}

static nashveil_result print_agreement(const nashveil_plan *plan) {
    nashveil_plan_info info;

    TRY(nashveil_plan_describe(plan, &info));
    print("agreed on ");
    print(delivery_outcome_names[info.outcome]);
    for (uint32_t index = 0; index < info.path_length; index++) {
        nashveil_node node;
        TRY(nashveil_plan_path(plan, index, &node));
        print(index == 0 ? ": " : " -> ");
        print(delivery_state_names[node.state]);
    }
    print("\n");
    return NASHVEIL_OK;
}

/* Runs the mediator to its end. Both controllers hold the plan if `*agreed`. */
static nashveil_result negotiate(bool *agreed) {
    nashveil_step step;

    *agreed = false;
    TRY(nashveil_mediator_step(&mediator, &step));
    while (step.kind == NASHVEIL_STEP_ASK) {
        TRY(put_query(&step));
        TRY(nashveil_mediator_step(&mediator, &step));
    }
    if (step.kind != NASHVEIL_STEP_PROPOSE) {
        print(step.kind == NASHVEIL_STEP_STOPPED ? "stopped, to keep a secret\n" : "no equilibrium exists\n");
        return NASHVEIL_OK;
    }
    for (uint32_t player = 0; player < 2; player++) {
        TRY(controller_consider(controllers[player], step.plan, step.plan_length, agreed));
        print("  ");
        print(delivery_player_names[player]);
        print(*agreed ? " accepts the plan\n" : " refuses the plan\n");
        if (!*agreed) return NASHVEIL_OK;
    }
    return print_agreement(&drone.plan);
}

/* What the controller whose turn it is wants to do. */
static nashveil_result next_action(nashveil_action *action) {
    TRY(controller_decide(&drone, action));
    return action->kind == NASHVEIL_ACTION_WAIT ? controller_decide(&truck, action) : NASHVEIL_OK;
}

static void print_action(const nashveil_action *action, bool breaks_word) {
    const bool punishes = action->deviator != NASHVEIL_NOBODY && action->deviator != action->at.owner;
    print("  ");
    print(delivery_player_names[action->at.owner]);
    print(action->kind == NASHVEIL_ACTION_MOVE ? " moves to " : " ends the job at ");
    print(delivery_state_names[action->kind == NASHVEIL_ACTION_MOVE ? action->target : action->at.state]);
    print(breaks_word ? " (not as agreed)\n" : punishes ? " (its punishment)\n" : "\n");
}

/*
 * Drives the agreed plan to its end, which `*action` then describes. A truck that cheats would rather deliver
 * to b, which takes a flight over the lake. So at d it hands the parcel back, once, whatever was agreed.
 */
static nashveil_result drive(bool truck_cheats, nashveil_action *action) {
    TRY(controller_depart(&drone));
    TRY(controller_depart(&truck));
    TRY(next_action(action));
    while (action->kind != NASHVEIL_ACTION_FINISHED) {
        const bool breaks_word = truck_cheats && action->at.state == DELIVERY_STATE_D_TRUCK;
        if (breaks_word) {
            action->kind = NASHVEIL_ACTION_MOVE;
            action->target = DELIVERY_STATE_D_DRONE;
            truck_cheats = false;
        }
        print_action(action, breaks_word);
        TRY(controller_observe(&drone, action));
        TRY(controller_observe(&truck, action));
        TRY(next_action(action));
    }
    return NASHVEIL_OK;
}

/*
 * Checks that this deviation did not pay, and that no other would. Both checks read the deviator's true
 * preference, so their results are for its own owner alone.
 */
static nashveil_result judge(const nashveil_action *end, uint32_t agreed_outcome, bool *in_vain) {
    const controller *deviator = controllers[end->deviator];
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
    TRY(negotiate(&agreed));
    if (!agreed) return NASHVEIL_OK;

    print("\nDriving as agreed\n");
    TRY(drive(false, &kept));
    print("outcome ");
    print(delivery_outcome_names[kept.at.outcome]);

    print("\n\nDriving again, with a truck that would rather reach b\n");
    TRY(drive(true, &broken));
    if (broken.deviator == NASHVEIL_NOBODY) {
        print("the route does not pass d, where the truck would cheat\n");
        return NASHVEIL_OK;
    }
    TRY(judge(&broken, kept.at.outcome, succeeded));
    TRY(controller_shut_down(&drone));
    return controller_shut_down(&truck);
}

/* Succeeds if the controllers agreed, and breaking the agreement did not pay. */
int main(void) {
    bool succeeded = false;
    return print_error(play(&succeeded)) || !succeeded;
}
