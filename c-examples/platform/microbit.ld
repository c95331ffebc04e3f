/* The BBC micro:bit: an nRF51822, with a Cortex-M0. */

MEMORY {
  FLASH (rx) : ORIGIN = 0, LENGTH = 240K /* The last 16K are for microbit_flash.c. */
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}

INCLUDE cortex_m.ld
