/* The MPS2's UART0 at 115,200 baud, and its 100 Hz counter. */

#include "board.h"

#define UART(offset) (*(volatile uint32_t *)(0x40004000u + (offset)))
#define CLK100HZ (*(volatile uint32_t *)0x40028014u)

enum { DATA = 0x00, STATE = 0x04, CTRL = 0x08, BAUDDIV = 0x10, TX = 1, RX = 2 };

/* The MPS2 has no source of random bits, so each run needs a new key. */
uint32_t (*const board_random)(void *context) = 0;

void board_start(void) {
    UART(BAUDDIV) = 25000000 / 115200;
    UART(CTRL) = TX | RX;
    /* QEMU does not notice that the receiver is on until it is read. */
    (void)UART(DATA);
}

void uart_write(uint8_t byte) {
    while ((UART(STATE) & TX) != 0) {}
    UART(DATA) = byte;
}

bool uart_read(uint8_t *byte) {
    if ((UART(STATE) & RX) == 0) return false;
    *byte = (uint8_t)UART(DATA);
    return true;
}

uint32_t board_clock(void) {
    return 10 * CLK100HZ;
}
