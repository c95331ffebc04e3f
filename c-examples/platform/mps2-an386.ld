/* Arm's MPS2 board with a Cortex-M4F. */

MEMORY {
  FLASH (rx) : ORIGIN = 0, LENGTH = 4M
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}

INCLUDE cortex_m.ld
