/* Makes every call of the release, with just the memory that the release asked for. */

#define CALL(function, ...) OK(function(__VA_ARGS__))
#define P(pointer) (pointer)

#include "tour.h"

int main(void) {
    tour(&grid_config_rows);
    tour_wipe();
    return failures != 0;
}
