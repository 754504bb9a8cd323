/* Turns raw readings into body axes, and falls back on the second gyro or magnetometer. */
#include <string.h>

#include "adcs.h"

#define STUCK 4       /* repeats of one reading, which noise does not give */
#define DAYLIGHT 0.6f /* more than the Earth's albedo gives */

/* From each sensor's axes to the body's, by rows. */
static const vec GYRO[2][3] = {{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}, {{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}};
static const vec MAGNETOMETER[2][3] = {{{0, -1, 0}, {1, 0, 0}, {0, 0, 1}}, {{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}};
static const vec FINE_SUN[3] = {{1, 0, 0}, {0, -1, 0}, {0, 0, -1}};
static const quat TRACKER = {0.42261826f, {-0.90630779f, 0, 0}};

static int repeats(watch *seen, vec value)
{
    seen->repeats = memcmp(&seen->last, &value, sizeof value) ? 0 : seen->repeats + (seen->repeats < STUCK);
    seen->last = value;
    return seen->repeats;
}

/* The first of the two that has not failed, or 2. One that has failed is not tried again. */
static int working(const reading pair[2], int in_use, watch *seen)
{
    while (in_use < 2 && (!pair[in_use].valid || repeats(seen, pair[in_use].value) >= STUCK))
        in_use++;
    return in_use;
}

static void read_field(adcs *a, const adcs_raw *raw)
{
    int before = a->sensed.magnetometer;
    int now = a->sensed.magnetometer = working(raw->magnetometer, before, &a->sensed.magnetometer_watch);
    vec field = now < 2 ? times(MAGNETOMETER[now], raw->magnetometer[now].value) : (vec){0};
    bool comparable = a->sensed.has_field && now == before;
    a->sensed.field_change = comparable ? scale(1 / (COIL_CYCLE * PERIOD), sub(field, a->sensed.field)) : (vec){0};
    a->sensed.field = field;
    a->sensed.has_field = now < 2;
}

/* In eclipse, the gyro carries the last direction along. */
static void read_sun(adcs *a, const adcs_raw *raw)
{
    const float *cell = raw->photodiode;
    vec coarse = {cell[0] - cell[1], cell[2] - cell[3], cell[4] - cell[5]};
    a->sensed.has_fine_sun = raw->fine_sun.valid;
    if (raw->fine_sun.valid)
        a->sensed.sun = times(FINE_SUN, raw->fine_sun.value);
    else if (norm(coarse) > DAYLIGHT)
        a->sensed.sun = unit(coarse);
    else
        a->sensed.sun = unit(rotate(small_turn(scale(-PERIOD, a->estimate.rate)), a->sensed.sun));
}

void read_sensors(adcs *a, const adcs_raw *raw)
{
    int gyro = a->sensed.gyro = working(raw->gyro, a->sensed.gyro, &a->sensed.gyro_watch);
    a->sensed.rate = gyro < 2 ? times(GYRO[gyro], raw->gyro[gyro].value) : (vec){0};

    a->sensed.coil_phase = (a->sensed.coil_phase + 1) % COIL_CYCLE;
    if (a->sensed.coil_phase == 0)
        read_field(a, raw);
    read_sun(a, raw);

    a->sensed.has_attitude = raw->tracker.valid && !repeats(&a->sensed.tracker_watch, raw->tracker.attitude.v);
    a->sensed.attitude = product(raw->tracker.attitude, inverse(TRACKER));
}
