/* The control laws: B-dot, momentum dumping, and a rate loop inside an attitude loop. */
#include <string.h>

#include "adcs.h"

#define ATTITUDE_GAIN 0.2f /* 1/s */
#define RATE_GAIN 0.7f     /* 1/s */
#define INTEGRAL_GAIN 0.05f /* 1/s^2 */
#define SUN_GAIN 0.1f      /* 1/s */
#define SLEW_RATE (1.5f * DEG) /* per s, at which the star tracker still works */

#define MAX_DIPOLE 0.28f  /* A m^2, less than the coils have */
#define B_DOT_GAIN 4e5f   /* A m^2 s/T */
#define DUMPING_GAIN 5e-3f /* 1/s */
#define DUMP_FROM 3e-3f   /* N m s */
#define DUMP_TO 1e-3f

static const vec INERTIA[3] = {{0.090f, 0.001f, 0}, {0.001f, 0.110f, 0.002f}, {0, 0.002f, 0.050f}};
static const vec WING = {0, 0, -1};

static vec within_the_coils(vec dipole)
{
    float most = fmaxf(fmaxf(fabsf(dipole.x), fabsf(dipole.y)), fmaxf(fabsf(dipole.z), MAX_DIPOLE));
    return scale(MAX_DIPOLE / most, dipole);
}

/* The cross-product law. */
static vec dumping_dipole(adcs *a, vec momentum)
{
    vec field = a->sensed.field;
    a->control.dumping = a->sensed.has_field && norm(momentum) > (a->control.dumping ? DUMP_TO : DUMP_FROM);
    return a->control.dumping ? scale(DUMPING_GAIN / dot(field, field), cross(momentum, field)) : (vec){0};
}

static vec rate_toward_sun(const adcs *a)
{
    vec axis = cross(WING, a->sensed.sun);
    float angle = atan2f(norm(axis), dot(WING, a->sensed.sun));
    return limited(scale(SUN_GAIN * angle, unit(axis)), SLEW_RATE);
}

static vec rate_toward_reference(const adcs *a)
{
    reference wanted = guide(a);
    vec error = rotation_vector(product(inverse(a->estimate.attitude), wanted.attitude));
    vec carried = rotate(inverse(a->estimate.attitude), wanted.rate);
    return limited(add(carried, scale(ATTITUDE_GAIN, error)), SLEW_RATE);
}

static void hold_rate(adcs *a, const adcs_raw *raw, vec wanted, vec known_torque)
{
    vec error = sub(wanted, a->estimate.rate);
    vec acceleration = add(scale(RATE_GAIN, error), scale(INTEGRAL_GAIN, a->control.integral));
    if (drive_wheels(a, raw, sub(times(INERTIA, acceleration), known_torque)))
        a->control.integral = add(a->control.integral, scale(PERIOD, error));
}

void control(adcs *a, const adcs_raw *raw)
{
    adcs_mode mode = a->mode.now;
    bool on_wheels = mode >= SUN && a->wheels.failures < 2 && a->sensed.gyro < 2;
    bool coils_rest = mode == WAIT || a->sensed.coil_phase == COIL_CYCLE - 1;
    vec momentum = add(times(INERTIA, a->estimate.rate), wheel_momentum(raw));

    vec dipole = on_wheels ? dumping_dipole(a, momentum) : scale(-B_DOT_GAIN, a->sensed.field_change);
    dipole = coils_rest ? (vec){0} : within_the_coils(dipole);
    vec polarity = a->parameters.coil_polarity;
    a->control.dipole = (vec){polarity.x * dipole.x, polarity.y * dipole.y, polarity.z * dipole.z};

    if (on_wheels) {
        vec wanted = mode == NADIR || mode == TARGET ? rate_toward_reference(a) : rate_toward_sun(a);
        hold_rate(a, raw, wanted, add(cross(dipole, a->sensed.field), cross(momentum, a->estimate.rate)));
    } else {
        memset(a->control.wheel_torque, 0, sizeof a->control.wheel_torque);
        a->control.dumping = false;
    }
}
