/* The delivery scenario from boot to shut-down, the same on a workstation and on a board. */

#ifndef DEMO_H
#define DEMO_H

/* Returns 0 if the vehicles agreed and breaking the agreement did not pay, and else 1. */
int demo_run(void);

#endif
