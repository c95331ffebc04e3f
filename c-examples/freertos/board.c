/* The MPS2 under FreeRTOS: an interrupt takes the UART's bytes, and a task that waits for one sleeps. */

#include "board.h"

#include "FreeRTOS.h"
#include "print.h"
#include "queue.h"
#include "task.h"

#define UART(offset) (*(volatile uint32_t *)(0x40004000u + (offset)))
#define NVIC_ENABLE (*(volatile uint32_t *)0xe000e100u)
#define NVIC_UART_PRIORITY (*(volatile uint8_t *)0xe000e400u)

enum { DATA = 0x00, STATE = 0x04, CTRL = 0x08, INTCLEAR = 0x0c, BAUDDIV = 0x10, TX = 1, RX = 2, RX_INTERRUPT = 8 };

static QueueHandle_t received;

/* The MPS2 has no source of random bits, so each run needs a new key. */
uint32_t (*const board_random)(void *context) = 0;

void board_start(void) {
    static StaticQueue_t queue;
    static uint8_t bytes[512];

    received = xQueueCreateStatic(sizeof bytes, 1, bytes, &queue);
    NVIC_UART_PRIORITY = configMAX_SYSCALL_INTERRUPT_PRIORITY;
    NVIC_ENABLE = 1;
    UART(BAUDDIV) = configCPU_CLOCK_HZ / 115200;
    UART(CTRL) = TX | RX | RX_INTERRUPT;
    /* QEMU does not notice that the receiver is on until it is read. */
    (void)UART(DATA);
}

/* A byte that finds the queue full is lost, and the link sends its frame again. */
static void on_byte(void) {
    BaseType_t woke = pdFALSE;
    UART(INTCLEAR) = RX;
    if ((UART(STATE) & RX) == 0) return;
    const uint8_t byte = (uint8_t)UART(DATA);
    xQueueSendFromISR(received, &byte, &woke);
    portYIELD_FROM_ISR(woke);
}

void uart_write(uint8_t byte) {
    while ((UART(STATE) & TX) != 0) {}
    UART(DATA) = byte;
}

bool uart_read(uint8_t *byte) {
    return xQueueReceive(received, byte, 1) == pdTRUE;
}

uint32_t board_clock(void) {
    return xTaskGetTickCount() * portTICK_PERIOD_MS;
}

void kernel_failed(const char *what) {
    print("FreeRTOS failed: ");
    print(what);
    print("\n");
    board_exit(1);
}

void vApplicationStackOverflowHook(TaskHandle_t task, char *name) {
    (void)task;
    kernel_failed(name);
}

void vApplicationIdleHook(void) {
    __asm__ volatile("wfi");
}

void vPortSVCHandler(void), xPortPendSVHandler(void), xPortSysTickHandler(void);

/* The rest of the vector table. cortex_m.c has entries 0 to 3, so each index here is the exception's number less 4. */
static void (*const vectors[])(void) __attribute__((section(".vectors.more"), used)) = {
    [11 - 4] = vPortSVCHandler, [14 - 4] = xPortPendSVHandler, [15 - 4] = xPortSysTickHandler, [16 - 4] = on_byte};
