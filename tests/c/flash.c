/*
 * The example controller never forgets an answer, and never starts a ledger unasked, whatever its flash does.
 * It uses the low-level calls to test the mirror and the responder's ledger: only they can count the answers.
 */

#include "check.h"
#include "controller.h"
#include "grid_rows_private.h"

static uint32_t scratch[GRID_SCRATCH_WORDS];
static nashveil_model model;
CONTROLLER(rows, grid_config_rows, GRID_RESPONDER_WORDS_ROWS, GRID_LEDGER_BYTES_ROWS, GRID_PLAN_BYTES, scratch);
static nashveil_slots slots;

static void erase_flash(size_t unit_bytes) {
    memset(rows_sectors, 0xff, sizeof rows_sectors);
    rows_flash = (ram_flash)RAM_FLASH_INIT(rows_sectors);
    rows_flash.unit_bytes = unit_bytes;
}

static nashveil_result boot(void) {
    return controller_boot(&rows, &rows_parts, &model, &slots);
}

static nashveil_result provision(void) {
    return controller_provision(&rows, &rows_parts, &model, &slots);
}

static nashveil_result ask(uint32_t outcome) {
    const nashveil_query query = {NASHVEIL_ASK_REGION, outcome};
    nashveil_reply reply;
    return controller_answer(&rows, &query, &reply);
}

static uint32_t answered(void) {
    nashveil_responder_status status = {0};
    OK(nashveil_responder_describe(&rows.responder, &status));
    return status.answered;
}

static void provisioning_is_a_step_of_its_own(void) {
    erase_flash(8);
    CHECK(boot() == NASHVEIL_ERROR_LEDGER_BLANK);
    CHECK(boot() == NASHVEIL_ERROR_LEDGER_BLANK);
    OK(provision());
    OK(boot());
    OK(ask(GRID_OUTCOME_R2C2));
    CHECK(provision() == NASHVEIL_ERROR_ORDER);
    OK(boot());
    CHECK(answered() == 1);

    /* An unreadable slot may hold answers, so beside an erased one it is no blank flash. */
    erase_flash(8);
    rows_flash.torn[1] = 1;
    CHECK(boot() != NASHVEIL_OK && boot() != NASHVEIL_ERROR_LEDGER_BLANK);
    CHECK(provision() != NASHVEIL_OK);
}

/* Cuts the power in a save. It gives false if the save was over before that unit, and so was not cut. */
static bool survives_a_cut(size_t unit_bytes, uint32_t cut_in_unit, uint8_t reads_after_cut) {
    erase_flash(unit_bytes);
    OK(provision());
    OK(boot());
    OK(ask(GRID_OUTCOME_R2C2));
    rows_flash.cut_in_unit = cut_in_unit;
    rows_flash.reads_after_cut = reads_after_cut;
    if (ask(GRID_OUTCOME_R2C0) == NASHVEIL_OK) return false;

    /* An answer that one boot finds may be given again without a save, so every later boot must find it too. */
    uint32_t given = 1;
    for (int boots = 0; boots < 4; boots++) {
        OK(boot());
        CHECK(answered() >= given);
        given = answered();
    }
    /* The slots have been mended: either alone will do. */
    rows_flash.torn[cut_in_unit % 2] = 1;
    OK(boot());
    CHECK(answered() == given);
    return true;
}

/* Slots with room to append to, whose erases are counted. */
static uint8_t roomy_sectors[2 * 4096];
static ram_flash roomy = RAM_FLASH_INIT(roomy_sectors);
static uint32_t erases;

static int32_t count_erase(void *context, uint32_t slot) {
    erases++;
    return ram_flash_slots(context).erase(context, slot);
}

static void use(nashveil_slots callbacks) {
    slots = callbacks;
    slots.erase = count_erase;
    erases = 0;
}

static void saves_are_appended_once_the_callbacks_allow_it(void) {
    /* A program from before `slot_bytes` has a shorter struct. */
    use(ram_flash_appending(&roomy));
    slots.size = offsetof(nashveil_slots, slot_bytes);
    OK(provision());
    OK(boot());
    OK(ask(GRID_OUTCOME_R2C2));
    CHECK(erases == 5 && memcmp(roomy_sectors, "NVLG", 4) == 0);

    use(ram_flash_appending(&roomy));
    slots.read = NULL;
    OK(boot());
    CHECK(answered() == 1);
    OK(ask(GRID_OUTCOME_R2C0));
    CHECK(erases == 2);
    for (int boots = 0; boots < 10; boots++) OK(boot());
    OK(ask(GRID_OUTCOME_R0C2));
    CHECK(erases == 2 && answered() == 3);
    for (size_t slot = 0; slot < 2; slot++) {
        roomy.torn[slot] = 1;
        OK(boot());
        CHECK(erases == 3 + slot && answered() == 3);
    }

    /* Callbacks that cannot append do not open what was appended. That is an error, and loses nothing. */
    use(ram_flash_slots(&roomy));
    CHECK(boot() == NASHVEIL_ERROR_CHECKSUM && provision() != NASHVEIL_OK && erases == 0);
    use(ram_flash_appending(&roomy));
    OK(boot());
    CHECK(answered() == 3);
    slots.read = NULL;
    slots.slot_bytes = 0;
    CHECK(boot() == NASHVEIL_ERROR_NULL);
}

int main(void) {
    slots = ram_flash_slots(&rows_flash);
    OK(nashveil_model_open(&model, grid_model, sizeof grid_model, scratch, COUNT(scratch), NULL, NULL));
    provisioning_is_a_step_of_its_own();
    for (size_t unit_bytes = 8; unit_bytes <= NASHVEIL_WRITE_UNIT; unit_bytes *= 2) {
        for (uint8_t reads = 0; reads < 3; reads++) {
            uint32_t cut = 1;
            while (failures == 0 && survives_a_cut(unit_bytes, cut, reads)) cut++;
            CHECK(cut > 8);
        }
    }
    saves_are_appended_once_the_callbacks_allow_it();
    return failures != 0;
}
