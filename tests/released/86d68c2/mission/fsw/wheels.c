/* Shares a torque among four wheels in a tetrahedron, or three of them, and finds a wheel that does not obey. */
#include "adcs.h"

#define MAX_TORQUE 2.8e-3f /* N m, less than the motors have */
#define MAX_SPEED (5500 * RPM)
#define IDLE_SPEED (2000 * RPM) /* which keeps them clear of their friction at zero */
#define IDLE_TIME 30            /* s, in which they get there */
#define MODEL_TIME 20           /* s, over which the expected speed forgets */
#define DISOBEDIENT (250 * RPM)

#define C 0.57735027f
static const vec AXES[WHEELS] = {{C, C, C}, {C, -C, -C}, {-C, C, -C}, {-C, -C, C}};

static float friction(float speed) { return 2e-7f * speed + 2e-5f * fmaxf(-1, fminf(1, speed / (10 * RPM))); }

vec wheel_momentum(const adcs_raw *raw)
{
    vec sum = {0};
    for (int i = 0; i < WHEELS; i++)
        sum = add(sum, scale(WHEEL_INERTIA * raw->wheel_speed[i], AXES[i]));
    return sum;
}

void watch_wheels(adcs *a, const adcs_raw *raw)
{
    for (int i = 0; i < WHEELS; i++) {
        float speed = raw->wheel_speed[i], *expected = &a->wheels.expected[i];
        *expected += (a->control.wheel_torque[i] - friction(speed)) * PERIOD / WHEEL_INERTIA;
        *expected += (speed - *expected) * (a->wheels.started ? PERIOD / MODEL_TIME : 1);
        if (a->parameters.fdir_enabled && !a->wheels.failed[i] && fabsf(speed - *expected) > DISOBEDIENT) {
            a->wheels.failed[i] = true;
            a->wheels.failures++;
        }
    }
    a->wheels.started = true;
}

/* Whether they can give all of it. The axes sum to zero, so a torque that is common to all four moves nothing. */
bool drive_wheels(adcs *a, const adcs_raw *raw, vec torque_on_body)
{
    float *torque = a->control.wheel_torque, common = 0, most = MAX_TORQUE;
    for (int i = 0; i < WHEELS; i++) {
        torque[i] = -0.75f * dot(AXES[i], torque_on_body) + friction(raw->wheel_speed[i]);
        common += WHEEL_INERTIA * (IDLE_SPEED - raw->wheel_speed[i]) / (WHEELS * IDLE_TIME);
    }
    for (int i = 0; i < WHEELS; i++)
        common = a->wheels.failed[i] ? -torque[i] : common;
    for (int i = 0; i < WHEELS; i++)
        most = fmaxf(most, fabsf(torque[i] += common));
    for (int i = 0; i < WHEELS; i++) {
        bool too_fast = fabsf(raw->wheel_speed[i]) > MAX_SPEED && torque[i] * raw->wheel_speed[i] > 0;
        torque[i] = too_fast ? 0 : torque[i] * MAX_TORQUE / most;
    }
    return most == MAX_TORQUE;
}
