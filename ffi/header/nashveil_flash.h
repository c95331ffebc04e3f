/*
 * How the library uses your flash, or any other storage that outlasts a power cut. You give it two slots and
 * the callbacks to read, erase and program them. docs/flash.md has examples, and the wear.
 */

#ifndef NASHVEIL_FLASH_H
#define NASHVEIL_FLASH_H

#include "nashveil_common.h"

//> begin

//> NASHVEIL_WRITE_UNIT nashveil_slots

/* For C and C++. An initialiser sets `size`, and every other field to its default. */
#define NASHVEIL_SLOTS_INIT { sizeof(nashveil_slots), NULL, NULL, NULL, NULL, NULL, 0, NULL }

/* A slot that holds so many bytes. */
#define NASHVEIL_SLOT_BYTES(bytes) \
  (((size_t)(bytes) + NASHVEIL_WRITE_UNIT - 1) / NASHVEIL_WRITE_UNIT * NASHVEIL_WRITE_UNIT)

//> end

#endif
