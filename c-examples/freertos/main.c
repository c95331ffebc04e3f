/*
 * The truck as a FreeRTOS task, below a control loop that may interrupt any of Nashveil's calls. No call
 * locks, sleeps or allocates, so all that it takes is to use the handles from one task.
 */

#include "FreeRTOS.h"
#include "board.h"
#include "print.h"
#include "report.h"
#include "task.h"
#include "truck.h"
#include "try.h"
#include "uart.h"

enum { TRUCK_STACK_WORDS = 4096 / sizeof(StackType_t), TRUCK_PRIORITY = 1, CONTROL_PRIORITY = 2 };

static volatile float speed;

static void control_task(void *unused) {
    (void)unused;
    for (TickType_t woken = xTaskGetTickCount();; xTaskDelayUntil(&woken, 1)) speed += 0.01f * (1.0f - speed);
}

static nashveil_result serve(void) {
    static nashveil_seal seal;
    nashveil_run run;
    bool agreed = false;

    TRY(uart_start(2, &seal, &run));
    TRY(truck_boot(&seal, &run));
    while (!agreed) {
        const uint8_t *frame = NULL;
        size_t length = 0;
        nashveil_frame reply;
        TRY(uart_receive(&frame, &length));
        if (length == 0) continue;
        TRY(truck_serve(frame, length, &reply, &agreed));
        TRY(uart_send(&reply));
    }
    return truck_depart();
}

static void truck_task(void *unused) {
    (void)unused;
    const int status = report_result(serve());
    print("stack of the task: ");
    print_number((TRUCK_STACK_WORDS - uxTaskGetStackHighWaterMark(NULL)) * sizeof(StackType_t));
    print(" bytes\n");
    board_exit(status);
}

int main(void) {
    static StaticTask_t truck, control;
    static StackType_t truck_stack[TRUCK_STACK_WORDS], control_stack[configMINIMAL_STACK_SIZE];

    xTaskCreateStatic(truck_task, "truck", TRUCK_STACK_WORDS, NULL, TRUCK_PRIORITY, truck_stack, &truck);
    xTaskCreateStatic(control_task, "control", configMINIMAL_STACK_SIZE, NULL, CONTROL_PRIORITY, control_stack,
                      &control);
    vTaskStartScheduler();
    return 1;
}
