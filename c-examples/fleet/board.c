/* The key, the flash, the clock and the radio of robot.h, in the simulated world. */

#include "world.h"

#define OWN (&the->bodies[self])

/* A real robot takes these from its hardware. */
static uint32_t random_word(void *context) {
    (void)context;
    const uint32_t high = draw(1u << 16);
    return high << 16 | draw(1u << 16);
}

const nashveil_board *robot_start(void) {
    /* Real fleets have their own key from `nashveil keygen`. */
    static const uint8_t key[NASHVEIL_KEY_BYTES] = {'o', 'n', 'l', 'y', ' ', 'a', ' ', 'd', 'e', 'm', 'o'};
    static nashveil_slots progress;
    static const nashveil_board board = {
        .size = sizeof board, .key = key, .progress = &progress, .random = random_word};
    progress = ram_flash_appending(&OWN->flash);
    return &board;
}

bool is_commissioning(void) {
    const bool is_new = !OWN->is_provisioned;
    OWN->is_provisioned = true;
    return is_new;
}

uint32_t serial(void) {
    return self;
}

uint32_t clock_ms(void) {
    return the->now;
}

void radio_send(const nashveil_frame *frame) {
    the->frames_sent++;
    for (body *other = the->bodies; other < the->bodies + ROBOTS; other++) {
        if (other == OWN || !other->is_on) continue;
        if (draw(100) < LOSS_PERCENT || other->frames_in - other->frames_out == AIR_FRAMES) {
            the->frames_missed++;
        } else {
            the->frames_heard++;
            other->air[other->frames_in++ % AIR_FRAMES] = *frame;
        }
    }
}

bool radio_receive(robot_input *in, uint32_t wait_ms) {
    if (OWN->frames_in == OWN->frames_out && wait_ms != 0) end_turn();
    if (OWN->frames_in == OWN->frames_out) return false;
    const nashveil_frame *frame = &OWN->air[OWN->frames_out++ % AIR_FRAMES];
    in->bytes = frame->bytes;
    in->length = frame->length;
    return true;
}
