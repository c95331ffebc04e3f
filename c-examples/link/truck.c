#include "truck.h"

#include "delivery_truck_private.h"
#include "parts.h"
#include "report.h"
#include "try.h"

static uint32_t scratch[DELIVERY_SCRATCH_WORDS];
static nashveil_model model;
VEHICLE(truck, delivery_config_truck, DELIVERY_RESPONDER_WORDS_TRUCK, DELIVERY_LEDGER_BYTES_TRUCK,
        DELIVERY_PLAN_BYTES, scratch);

static nashveil_vehicle_end end;
static uint32_t end_memory[DELIVERY_VEHICLE_END_WORDS];

nashveil_result truck_boot(const nashveil_seal *seal, const nashveil_run *run) {
    const nashveil_slots slots = ram_flash_slots(&truck_flash);
    TRY(nashveil_model_open(&model, delivery_model, sizeof delivery_model, scratch, COUNT(scratch), NULL,
                            NULL));
    /* This flash is new at each run. A real vehicle is provisioned once, and not at boot. */
    TRY(vehicle_provision(&truck, &truck_parts, &model, &slots));
    TRY(vehicle_boot(&truck, &truck_parts, &model, &slots));
    return nashveil_vehicle_end_new(&end, &truck.responder, seal, run, end_memory, COUNT(end_memory), NULL);
}

nashveil_result truck_serve(const uint8_t *frame, size_t length, nashveil_frame *reply, bool *agreed) {
    nashveil_event event;
    TRY(nashveil_vehicle_end_receive(&end, &truck.responder, frame, length, vehicle_random(&truck), reply,
                                     &event));
    /* The mediator takes the reply for a promise, so the plan is copied first. */
    return event.kind == NASHVEIL_EVENT_AGREED ? vehicle_consider(&truck, event.plan, event.plan_length, agreed)
                                               : NASHVEIL_OK;
}

nashveil_result truck_depart(void) {
    TRY(report_agreement(&truck.plan, delivery_outcome_names, delivery_state_names));
    return vehicle_depart(&truck);
}
