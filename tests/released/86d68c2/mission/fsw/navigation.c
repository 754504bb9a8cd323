/* The time, the orbit and the Sun, from the GNSS receiver. Between its fixes, and through an outage, it coasts. */
#include "adcs.h"

#define GM 3.9860044e14f /* m^3/s^2 */
#define J2 1.0826267e-3f
#define DAY 86400
/* Angles count from 2025-01-01 00:00 UTC. From J2000, single precision would leave 0.001 deg, or 100 m. */
#define EPOCH 1735689600

static vec gravity(vec position)
{
    float distance = norm(position);
    vec up = unit(position);
    float bulge = 1.5f * J2 * (EARTH_RADIUS / distance) * (EARTH_RADIUS / distance);
    vec pull = add(scale(1 + bulge * (1 - 5 * up.z * up.z), up), (vec){0, 0, 2 * bulge * up.z});
    return scale(-GM / (distance * distance), pull);
}

/* The length of the ellipsoid's normal from the surface to the axis, at the latitude of this sine. */
static float normal_length(float sine) { return EARTH_RADIUS / sqrtf(1 - EARTH_E2 * sine * sine); }

vec surface_point(float latitude, float longitude)
{
    float sine = sinf(latitude), across = cosf(latitude);
    return scale(normal_length(sine), (vec){across * cosf(longitude), across * sinf(longitude), (1 - EARTH_E2) * sine});
}

/* Each pass leaves under a hundredth of the error, so two reach single precision. */
vec below(vec position)
{
    vec on_axis = {0};
    for (int pass = 0; pass < 2; pass++) {
        float sine = unit(sub(position, on_axis)).z;
        on_axis.z = -EARTH_E2 * normal_length(sine) * sine;
    }
    return on_axis;
}

/* Greenwich mean sidereal time, and the Astronomical Almanac's low-precision Sun, which is good to 0.01 deg. */
static void read_the_clock(adcs *a)
{
    int32_t whole_days = (a->orbit.second - EPOCH) / DAY;
    float part = ((float)((a->orbit.second - EPOCH) % DAY) + a->orbit.fraction) / DAY, days = (float)whole_days + part;
    a->orbit.earth_angle = DEG * fmodf(100.899568f + 0.98564737f * days + 360 * part, 360);

    float anomaly = DEG * (357.537f + 0.9856003f * days);
    float longitude = DEG * (280.899f + 0.9856474f * days + 1.915f * sinf(anomaly) + 0.020f * sinf(2 * anomaly));
    a->orbit.sun = (vec){cosf(longitude), 0.917506f * sinf(longitude), 0.397722f * sinf(longitude)};
}

static vec inertial(const adcs *a, vec earth_fixed)
{
    float c = cosf(a->orbit.earth_angle), s = sinf(a->orbit.earth_angle);
    return (vec){c * earth_fixed.x - s * earth_fixed.y, s * earth_fixed.x + c * earth_fixed.y, earth_fixed.z};
}

vec target_position(const adcs *a) { return inertial(a, a->mode.target); }

void navigate(adcs *a, const adcs_raw *raw)
{
    if (raw->gnss.valid && raw->gnss.second != a->orbit.fix_second) {
        a->orbit.second = a->orbit.fix_second = raw->gnss.second;
        a->orbit.fraction = raw->gnss.fraction;
        read_the_clock(a);
        a->orbit.position = inertial(a, raw->gnss.position);
        a->orbit.velocity = add(inertial(a, raw->gnss.velocity), cross(EARTH_SPIN, a->orbit.position));
        a->orbit.known = true;
    } else if (a->orbit.known) {
        vec midway = add(a->orbit.velocity, scale(PERIOD / 2, gravity(a->orbit.position)));
        a->orbit.position = add(a->orbit.position, scale(PERIOD, midway));
        a->orbit.velocity = add(midway, scale(PERIOD / 2, gravity(a->orbit.position)));
        a->orbit.fraction += PERIOD;
        if (a->orbit.fraction >= 1) {
            a->orbit.fraction -= 1;
            a->orbit.second++;
        }
        read_the_clock(a);
    }
}
