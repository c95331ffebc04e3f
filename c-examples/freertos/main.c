/*
 * ../vehicle.c as a FreeRTOS task. A control loop of higher priority may interrupt any of Nashveil's calls.
 * No call locks, sleeps or allocates, so the vehicle needs only a stack. Use it from one task only.
 */

#include "FreeRTOS.h"
#include "task.h"

/* The `main` of vehicle.c, which the build renames. It never returns. */
int vehicle_main(void);

enum { VEHICLE_STACK_WORDS = 6144 / sizeof(StackType_t), VEHICLE_PRIORITY = 1, CONTROL_PRIORITY = 2 };

static void vehicle_task(void *unused) {
    (void)unused;
    vehicle_main();
}

/* Stands for the motors' control, once a millisecond. */
static void control_task(void *unused) {
    static volatile float speed;
    (void)unused;
    for (TickType_t woken = xTaskGetTickCount();; xTaskDelayUntil(&woken, 1)) speed += 0.01f * (1.0f - speed);
}

int main(void) {
    static StaticTask_t vehicle, control;
    static StackType_t vehicle_stack[VEHICLE_STACK_WORDS], control_stack[configMINIMAL_STACK_SIZE];

    xTaskCreateStatic(vehicle_task, "vehicle", VEHICLE_STACK_WORDS, NULL, VEHICLE_PRIORITY, vehicle_stack, &vehicle);
    xTaskCreateStatic(control_task, "control", configMINIMAL_STACK_SIZE, NULL, CONTROL_PRIORITY, control_stack,
                      &control);
    vTaskStartScheduler();
    return 1;
}
