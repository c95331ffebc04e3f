/* 32-bit RISC-V, as in the ESP32-C3. Picolibc starts it, and semihosting carries the output and the exit status. */

#include <semihost.h>

#include "print.h"

void print(const char *text) {
    sys_semihost_write0(text);
}
