/* What a vehicle needs of its board. */

#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

void board_start(void);

void uart_write(uint8_t byte);

/* Gives a byte if one has come in. It does not wait. */
bool uart_read(uint8_t *byte);

/* Milliseconds, from any start. They may wrap around. */
uint32_t board_clock(void);

/* For `nashveil_board.random`, or null if the board has no source of random bits. */
extern uint32_t (*const board_random)(void *context);

/* Ends the program, as a return from `main` does. */
void board_exit(int status);

#endif
