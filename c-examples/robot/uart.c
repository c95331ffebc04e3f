/* The radio and the clock of robot.h, on a board's UART. */

#include "board.h"
#include "nashveil_serial.h"
#include "robot.h"

static nashveil_decoder decoder;

void radio_start(void) {
    board_start();
    check(nashveil_decoder_new(&decoder));
}

void radio_send(const nashveil_frame *frame) {
    uint8_t line[NASHVEIL_MAX_ENCODED];
    size_t length = 0;
    check(nashveil_serial_encode(frame->bytes, frame->length, line, sizeof line, &length));
    for (size_t index = 0; index < length; index++) uart_write(line[index]);
}

/* It polls. With interrupts, sleep here until a byte comes or the wait is over. */
bool radio_receive(robot_input *in, uint32_t wait_ms) {
    uint8_t byte = 0;
    (void)wait_ms;
    in->length = 0;
    while (in->length == 0 && uart_read(&byte)) check(nashveil_decoder_push(&decoder, byte, &in->bytes, &in->length));
    return in->length != 0;
}

uint32_t clock_ms(void) {
    return board_clock();
}
