#include "mission.h"

#include "print.h"
#include "report.h"
#include "try.h"

static nashveil_result put_query(const mission *self, const nashveil_step *step, nashveil_reply *reply) {
    static const char *const questions[] = {
        [NASHVEIL_ASK_REGION] = ", where can you not do better than ",
        [NASHVEIL_ASK_PUNISHMENT] = ", what do you prefer to ",
        [NASHVEIL_ASK_SURE] = ", what is surely better than ",
        [NASHVEIL_ASK_CONCEDE] = ", where can you not surely do better than ",
    };
    TRY(vehicle_answer(self->vehicles[step->player], &step->query, reply));
    print("  ");
    print(self->player_names[step->player]);
    print(questions[step->query.ask]);
    print(self->outcome_names[step->query.outcome]);
    print(reply->kind == NASHVEIL_REPLY_STOP ? "? stop\n" : "? answered\n");
    return NASHVEIL_OK;
}

static nashveil_result print_state(const mission *self, const char *before, uint32_t node) {
    nashveil_node found;
    TRY(nashveil_model_node(self->vehicles[0]->model, node, &found));
    print(before);
    print(self->state_names[found.state]);
    return NASHVEIL_OK;
}

/* An offer goes to one vehicle, and if that accepts, to the other. */
static nashveil_result put_offer(const mission *self, const nashveil_mediator *mediator, const nashveil_step *step,
                                 nashveil_reply *reply) {
    nashveil_offer offer;

    TRY(nashveil_mediator_offer(mediator, &offer));
    TRY(vehicle_judge(self->vehicles[step->player], &offer, reply));
    /* The first vehicle has accepted already, and now only names its part of the punishments. */
    if (offer.wants_moves && step->player == 0) return NASHVEIL_OK;
    if (!offer.wants_moves) {
        for (size_t index = 0; index < offer.path_length; index++) {
            TRY(print_state(self, index == 0 ? "  offer: " : " -> ", offer.path[index]));
        }
        print("\n");
    }
    print("    ");
    print(self->player_names[step->player]);
    if (reply->kind == NASHVEIL_REPLY_OBJECTED) {
        TRY(print_state(self, " objects: it would leave the route at ", reply->words[0]));
    } else {
        print(" accepts");
    }
    print("\n");
    return NASHVEIL_OK;
}

static nashveil_result propose(const mission *self, const nashveil_step *step, bool *agreed) {
    for (uint32_t player = 0; player < 2; player++) {
        bool accepted = false;
        TRY(vehicle_consider(self->vehicles[player], step->plan, step->plan_length, &accepted));
        print("  ");
        print(self->player_names[player]);
        print(accepted ? " accepts the plan\n" : " refuses the plan\n");
        if (!accepted) return NASHVEIL_OK;
    }
    *agreed = true;
    return report_agreement(&self->vehicles[0]->plan, self->outcome_names, self->state_names);
}

nashveil_result mission_negotiate(const mission *self, nashveil_mediator *mediator, bool *agreed) {
    nashveil_step step;

    *agreed = false;
    for (uint32_t player = 0; player < 2; player++) {
        uint32_t stance = 0;
        TRY(nashveil_responder_stance(&self->vehicles[player]->responder, &stance));
        TRY(nashveil_mediator_meet(mediator, player, stance));
    }
    TRY(nashveil_mediator_step(mediator, &step));
    while (step.kind == NASHVEIL_STEP_OFFER || step.kind == NASHVEIL_STEP_ASK) {
        nashveil_reply reply;
        TRY(step.kind == NASHVEIL_STEP_OFFER ? put_offer(self, mediator, &step, &reply)
                                             : put_query(self, &step, &reply));
        TRY(nashveil_mediator_receive(mediator, step.player, &reply));
        TRY(nashveil_mediator_step(mediator, &step));
    }
    if (step.kind == NASHVEIL_STEP_PROPOSE) return propose(self, &step, agreed);
    if (step.kind == NASHVEIL_STEP_STOPPED) {
        print("stopped by ");
        print(self->player_names[step.player]);
        print("\n");
    } else {
        print(step.kind == NASHVEIL_STEP_WITHHELD ? "withheld: no equilibrium keeps the secrets\n"
                                                  : "no equilibrium exists\n");
    }
    return NASHVEIL_OK;
}

/* What the vehicle whose turn it is wants to do. */
static nashveil_result next_action(const mission *self, nashveil_action *action) {
    TRY(vehicle_decide(self->vehicles[0], action));
    return action->kind == NASHVEIL_ACTION_WAIT ? vehicle_decide(self->vehicles[1], action) : NASHVEIL_OK;
}

static void print_action(const mission *self, const nashveil_action *action, bool breaks_word) {
    const bool punishes = action->deviator != NASHVEIL_NOBODY && action->deviator != action->at.owner;
    print("  ");
    print(self->player_names[action->at.owner]);
    print(action->kind == NASHVEIL_ACTION_MOVE ? " moves to " : " ends the job at ");
    print(self->state_names[action->kind == NASHVEIL_ACTION_MOVE ? action->target : action->at.state]);
    print(breaks_word ? " (not as agreed)\n" : punishes ? " (its punishment)\n" : "\n");
}

nashveil_result mission_drive(const mission *self, const detour *rogue, nashveil_action *end) {
    nashveil_action action;

    TRY(vehicle_depart(self->vehicles[0]));
    TRY(vehicle_depart(self->vehicles[1]));
    TRY(next_action(self, &action));
    while (action.kind != NASHVEIL_ACTION_FINISHED) {
        const bool breaks_word = rogue != NULL && action.at.state == rogue->from;
        if (breaks_word) {
            action.kind = NASHVEIL_ACTION_MOVE;
            action.target = rogue->to;
            rogue = NULL;
        }
        print_action(self, &action, breaks_word);
        TRY(vehicle_observe(self->vehicles[0], &action));
        TRY(vehicle_observe(self->vehicles[1], &action));
        TRY(next_action(self, &action));
    }
    *end = action;
    return NASHVEIL_OK;
}
