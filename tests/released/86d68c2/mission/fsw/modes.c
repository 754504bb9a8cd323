/* wait -> detumble -> sun -> nadir <-> target. A fault that it cannot ride out ends in safe, until the ground acts. */
#include "adcs.h"

/* The two rates are far apart, so that no slew or noise sends it back and forth. */
#define SLOW (1 * DEG) /* per s */
#define FAST (6 * DEG)
#define PERSISTENCE 20 /* s */
#define CHARGING 600   /* s at the Sun, before it turns to the Earth of its own accord */
#define MOST_UNAIDED 1200 /* s without the star tracker */
#define LOWEST_TARGET 0.34f /* the sine of 20 deg of elevation */

static bool sees_target(const adcs *a)
{
    vec target = target_position(a);
    vec up = unit((vec){target.x, target.y, target.z / (1 - EARTH_E2)});
    return dot(up, unit(sub(a->orbit.position, target))) > LOWEST_TARGET;
}

static adcs_mode next_mode(const adcs *a, const adcs_raw *raw)
{
    adcs_mode now = a->mode.now;
    bool equipped = a->wheels.failures < 2 && a->sensed.gyro < 2;
    bool fit = equipped && a->estimate.known && a->orbit.known && a->estimate.unaided < MOST_UNAIDED;
    bool called = a->mode.asked == NADIR || a->mode.asked == TARGET;

    if (now == WAIT)
        return (float)raw->elapsed >= a->parameters.wait_time ? DETUMBLE : WAIT;
    if (a->mode.asked == SAFE)
        return SAFE;
    if (now == SAFE)
        return called && fit ? NADIR : SAFE;
    if (a->parameters.fdir_enabled && (now >= NADIR ? !fit : !equipped))
        return SAFE;
    if (now == DETUMBLE)
        return a->mode.slow >= PERSISTENCE ? SUN : DETUMBLE;
    if (a->mode.fast >= PERSISTENCE)
        return DETUMBLE;
    if (now == SUN)
        return fit && (called || a->mode.age >= CHARGING) ? NADIR : SUN;
    return a->mode.asked == TARGET && sees_target(a) ? TARGET : NADIR;
}

void choose_mode(adcs *a, const adcs_raw *raw)
{
    float rate = norm(a->estimate.rate);
    a->mode.slow = rate < SLOW ? a->mode.slow + PERIOD : 0;
    a->mode.fast = rate > FAST ? a->mode.fast + PERIOD : 0;
    a->mode.age += PERIOD;

    adcs_mode next = next_mode(a, raw);
    if (next == a->mode.now)
        return;
    if (next == SAFE || a->mode.now == TARGET) /* what was asked for is over, or void */
        a->mode.asked = WAIT;
    a->mode.now = next;
    a->mode.age = 0;
    a->control.integral = (vec){0};
}
