/* Start-up for any Cortex-M. Output and the exit status go to the debugger or emulator, by semihosting. */

#include "board.h"
#include "print.h"

extern char data_start[], data_end[], data_image[], bss_start[], bss_end[], stack_top[];
int main(void);
void reset(void);

enum { WRITE_TEXT = 0x04, EXIT = 0x18, EXIT_DONE = 0x20026, EXIT_FAILED = 0x20023 };

static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

void print(const char *text) {
    semihost(WRITE_TEXT, (uintptr_t)text);
}

void board_exit(int status) {
    semihost(EXIT, status == 0 ? EXIT_DONE : EXIT_FAILED);
}

static void fault(void) {
    print("hard fault\n");
    board_exit(1);
}

void reset(void) {
#ifdef __ARM_FP
    /* CPACR: the floating-point unit is off after a reset. */
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20;
    __asm__ volatile("dsb\nisb");
#endif
    /* Volatile, or the compiler would call the C library before its data is in place. */
    for (volatile char *to = data_start, *from = data_image; to < data_end;) *to++ = *from++;
    for (volatile char *to = bss_start; to < bss_end;) *to++ = 0;
    board_exit(main());
}

static const struct {
    char *stack;
    void (*handlers[3])(void);
} vectors __attribute__((section(".vectors"), used)) = {stack_top, {reset, fault, fault}};
