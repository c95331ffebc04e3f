/* The drone's firmware: it is the mediator too, and reaches the truck over its UART. */

#include "board.h"
#include "delivery_drone_private.h"
#include "parts.h"
#include "print.h"
#include "report.h"
#include "try.h"
#include "uart.h"

static uint32_t scratch[DELIVERY_SCRATCH_WORDS];
static nashveil_model model;
VEHICLE(drone, delivery_config_drone, DELIVERY_RESPONDER_WORDS_DRONE, DELIVERY_LEDGER_BYTES_DRONE,
        DELIVERY_PLAN_BYTES, scratch);

static nashveil_seal seal;
static nashveil_mediator_end end;
static uint32_t end_memory[DELIVERY_MEDIATOR_END_WORDS];

static nashveil_result boot(void) {
    const nashveil_slots slots = ram_flash_slots(&drone_flash);
    nashveil_link_config link = NASHVEIL_LINK_CONFIG_INIT;
    nashveil_run run;

    TRY(uart_start(1, &seal, &run));
    TRY(nashveil_model_open(&model, delivery_model, sizeof delivery_model, scratch, COUNT(scratch), NULL,
                            NULL));
    /* This flash is new at each run. A real vehicle is provisioned once, and not at boot. */
    TRY(vehicle_provision(&drone, &drone_parts, &model, &slots));
    TRY(vehicle_boot(&drone, &drone_parts, &model, &slots));
    link.seals[DELIVERY_PLAYER_TRUCK] = &seal;
    return nashveil_mediator_end_new(&end, &model, &delivery_mediator_config, &link, &run, end_memory,
                                     COUNT(end_memory), NULL);
}

static nashveil_result mediate(void) {
    for (;;) {
        const uint8_t *frame = NULL;
        size_t length = 0;
        nashveil_task task;
        TRY(nashveil_mediator_end_poll(&end, board_clock(), &task));
        switch (task.kind) {
        case NASHVEIL_TASK_SEND:
            TRY(uart_send(&task.frame));
            break;
        case NASHVEIL_TASK_WAIT:
            /* With interrupts, sleep here for up to task.wait_ms. */
            TRY(uart_receive(&frame, &length));
            if (length != 0) TRY(nashveil_mediator_end_receive(&end, frame, length));
            break;
        case NASHVEIL_TASK_CONSULT:
            TRY(nashveil_mediator_end_consult(&end, &drone.responder, vehicle_random(&drone), scratch,
                                              COUNT(scratch)));
            break;
        default:
            return NASHVEIL_OK;
        }
    }
}

static nashveil_result negotiate(bool *agreed) {
    nashveil_conclusion conclusion;

    TRY(boot());
    TRY(mediate());
    TRY(nashveil_mediator_end_result(&end, &conclusion, NULL));
    /* A truck that has not confirmed may not know of the agreement, and would not be at the handover. */
    if (conclusion.kind != NASHVEIL_STEP_PROPOSE || !conclusion.confirmed[DELIVERY_PLAYER_TRUCK]) {
        print("no agreement\n");
        return NASHVEIL_OK;
    }
    TRY(vehicle_consider(&drone, conclusion.plan, conclusion.plan_length, agreed));
    TRY(report_agreement(&drone.plan, delivery_outcome_names, delivery_state_names));
    return vehicle_depart(&drone);
}

int main(void) {
    bool agreed = false;
    return report_result(negotiate(&agreed)) != 0 || !agreed;
}
