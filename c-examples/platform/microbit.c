/* The nRF51's UART0, on the micro:bit's USB pins, at 115,200 baud, its TIMER0, and its random number generator. */

#include "board.h"

#define UART(offset) (*(volatile uint32_t *)(0x40002000u + (offset)))
#define TIMER(offset) (*(volatile uint32_t *)(0x40008000u + (offset)))
#define RNG(offset) (*(volatile uint32_t *)(0x4000d000u + (offset)))

enum { STARTRX = 0x000, STARTTX = 0x008, RXDRDY = 0x108, TXDRDY = 0x11c, ENABLE = 0x500, PSELTXD = 0x50c,
       PSELRXD = 0x514, RXD = 0x518, TXD = 0x51c, BAUDRATE = 0x524 };
enum { START = 0x000, CAPTURE1 = 0x044, BITMODE = 0x508, PRESCALER = 0x510, CC0 = 0x540, CC1 = 0x544 };
enum { STOP = 0x004, VALRDY = 0x100, CONFIG = 0x504, VALUE = 0x508, CORRECTS_BIAS = 1 };

static uint32_t random_word(void *context) {
    uint32_t word = 0;
    (void)context;
    RNG(CONFIG) = CORRECTS_BIAS;
    RNG(START) = 1;
    for (uint32_t byte = 0; byte < sizeof word; byte++) {
        RNG(VALRDY) = 0;
        while (RNG(VALRDY) == 0) {}
        word = word << 8 | RNG(VALUE);
    }
    RNG(STOP) = 1;
    return word;
}

uint32_t (*const board_random)(void *context) = random_word;

void board_start(void) {
    UART(PSELTXD) = 24;
    UART(PSELRXD) = 25;
    UART(BAUDRATE) = 0x01d7e000;
    UART(ENABLE) = 4;
    UART(STARTRX) = 1;
    UART(STARTTX) = 1;

    /* It counts microseconds, in 32 bits. */
    TIMER(BITMODE) = 3;
    TIMER(PRESCALER) = 4;
    /* For QEMU alone: it does not notice that the receiver is on until some timer is set. */
    TIMER(CC0) = 1000;
    TIMER(START) = 1;
}

void uart_write(uint8_t byte) {
    UART(TXDRDY) = 0;
    UART(TXD) = byte;
    while (UART(TXDRDY) == 0) {}
}

bool uart_read(uint8_t *byte) {
    if (UART(RXDRDY) == 0) return false;
    UART(RXDRDY) = 0;
    *byte = (uint8_t)UART(RXD);
    return true;
}

/* The timer wraps around after 71 minutes, so call this at least once an hour. */
uint32_t board_clock(void) {
    static uint32_t now;
    TIMER(CAPTURE1) = 1;
    return now += (TIMER(CC1) - 1000 * now) / 1000;
}
