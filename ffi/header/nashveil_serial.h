/*
 * Frames on a serial line, which has no beginnings or ends of its own. Pass each frame that you send through
 * nashveil_serial_encode, and each byte that arrives through nashveil_decoder_push.
 */

#ifndef NASHVEIL_SERIAL_H
#define NASHVEIL_SERIAL_H

#include "nashveil_common.h"

//> begin

//> link/serial.rs

//> end

#endif
