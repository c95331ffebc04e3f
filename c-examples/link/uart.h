/* Frames over the board's UART, under the key that the two boards share. */

#ifndef UART_H
#define UART_H

#include "nashveil.h"

/* The build writes it from the file of `nashveil keygen`. */
extern const uint8_t link_key[NASHVEIL_KEY_BYTES];

/* Starts the UART, and makes the seal and the run for an end on this `device`. */
nashveil_result uart_start(uint32_t device, nashveil_seal *seal, nashveil_run *run);

/* Sends the frame, unless it is empty. */
nashveil_result uart_send(const nashveil_frame *frame);

/* Gives a frame, or a `length` of 0 if none is complete. It does not wait. */
nashveil_result uart_receive(const uint8_t **frame, size_t *length);

#endif
