/*
 * The boot code of a vehicle in the hospital, written against a release. test_vehicles.py loads it twice, linked
 * with the release's archive and with today's, and makes the other calls itself.
 */

#include <string.h>

#include "hospital_courier_private.h"
#include "hospital_tug_private.h"

/* A later release may need more memory and larger slots, so there is room to spare. */
enum { WORDS = 4096, SLOT_BYTES = 2048 };

typedef uint8_t sectors[2][SLOT_BYTES];

/* Each begins with what test_vehicles.py looks at. */
typedef struct ram {
    nashveil_vehicle vehicle;
    uint32_t memory[WORDS];
} ram;

typedef struct flash {
    sectors progress, ledger;
} flash;

const size_t ram_bytes = sizeof(ram), flash_bytes = sizeof(flash), duty_bytes = sizeof(nashveil_duty);

static int32_t read_slot(void *context, uint32_t slot, uint8_t *buffer, size_t length) {
    if (length > SLOT_BYTES) return -1;
    memcpy(buffer, (*(sectors *)context)[slot], length);
    return 0;
}

static int32_t erase_slot(void *context, uint32_t slot) {
    memset((*(sectors *)context)[slot], 0xff, SLOT_BYTES);
    return 0;
}

static int32_t write_slot(void *context, uint32_t slot, const uint8_t *bytes, size_t length) {
    if (length > SLOT_BYTES) return -1;
    erase_slot(context, slot);
    memcpy((*(sectors *)context)[slot], bytes, length);
    return 0;
}

static int32_t program(void *context, uint32_t slot, size_t offset, const uint8_t *unit) {
    if (offset + NASHVEIL_WRITE_UNIT > SLOT_BYTES) return -1;
    for (size_t at = 0; at < NASHVEIL_WRITE_UNIT; at++) (*(sectors *)context)[slot][offset + at] &= unit[at];
    return 0;
}

/* The courier has raw flash, and the tug writes whole slots. */
static nashveil_slots slots_of(uint32_t player, sectors *area) {
    const nashveil_slots raw = {sizeof raw, read_slot, NULL, area, erase_slot, program};
    const nashveil_slots whole = {sizeof whole, read_slot, write_slot, area, NULL, NULL};
    return player == HOSPITAL_PLAYER_COURIER ? raw : whole;
}

/* Gives the tug a ledger. Asked about the ward first, it need not stop. */
static void keep_a_ledger(nashveil_vehicle_config *config, uint32_t player) {
    static const nashveil_statement prefers[] = {
        {HOSPITAL_OUTCOME_THEATRE, NASHVEIL_BETTER, HOSPITAL_OUTCOME_WARD},
        {HOSPITAL_OUTCOME_WARD, NASHVEIL_BETTER, HOSPITAL_OUTCOME_STORE},
        {HOSPITAL_OUTCOME_STORE, NASHVEIL_BETTER, HOSPITAL_OUTCOME_DAY_CLINIC}};
    static const nashveil_secret_term secret = {0, HOSPITAL_OUTCOME_STORE, HOSPITAL_OUTCOME_DAY_CLINIC};
    static const uint16_t ward = HOSPITAL_OUTCOME_WARD;
    static const nashveil_responder_config ledger = {
        .size = sizeof ledger, .player = HOSPITAL_PLAYER_TUG, .policy = NASHVEIL_POLICY_REGION,
        .prefers = prefers, .prefers_count = 3, .secrets = &secret, .secrets_count = 1};
    static const nashveil_mediator_config mediator = {
        .size = sizeof mediator, .order = &ward, .order_count = 1, .atlas = &hospital_atlas};

    if (config->mediator != NULL) config->mediator = &mediator;
    if (player != HOSPITAL_PLAYER_TUG) return;
    config->veil = NULL;
    config->ledger = &ledger;
    config->ledger_code = nashveil_ledger_code;
}

nashveil_result boot(ram *own, flash *kept, uint32_t player, uint32_t mediates, uint32_t has_ledger, uint32_t is_new) {
    static const uint8_t key[] = "a key for a test";
    const nashveil_vehicle_config configs[] = {HOSPITAL_VEHICLE_INIT_COURIER(mediates),
                                               HOSPITAL_VEHICLE_INIT_TUG(mediates)};
    const nashveil_slots progress = slots_of(player, &kept->progress), ledger = slots_of(player, &kept->ledger);
    const nashveil_board board = {sizeof board, key, &progress, &ledger, NULL, NULL, NULL};
    nashveil_vehicle_config config = configs[player];
    nashveil_result result = NASHVEIL_OK;

    if (has_ledger) keep_a_ledger(&config, player);
    if (is_new) result = nashveil_vehicle_provision(&config, &board, 1 + player, own->memory, WORDS, NULL);
    if (result != NASHVEIL_OK) return result;
    return nashveil_vehicle_boot(&own->vehicle, &config, &board, own->memory, WORDS, NULL);
}
