/* The truck behind its end of the link, whatever carries the frames. It holds only its own preference. */

#ifndef TRUCK_H
#define TRUCK_H

#include <stdbool.h>

#include "nashveil.h"

nashveil_result truck_boot(const nashveil_seal *seal, const nashveil_run *run);

/* Serves one frame. Send `reply` unless it is empty. `*agreed` is set once there is a plan to drive. */
nashveil_result truck_serve(const uint8_t *frame, size_t length, nashveil_frame *reply, bool *agreed);

/* Prints the agreed plan, and goes to its start. */
nashveil_result truck_depart(void);

#endif
