/* The attitude control software of a 6U imager. It knows nothing of slewcheck: sil/ stands in for its drivers. */
#ifndef ADCS_H
#define ADCS_H

#include <stdbool.h>
#include <stdint.h>

#include "algebra.h"

#define PERIOD 0.25f /* s */
#define WHEELS 4
#define WHEEL_INERTIA 3e-5f /* kg m^2 */
#define EARTH_SPIN ((vec){0, 0, 7.2921159e-5f}) /* rad/s */
#define EARTH_RADIUS 6378137.0f /* m, of the WGS 84 equator */
#define EARTH_E2 6.69438e-3f    /* the square of its meridian's eccentricity */

typedef enum { WAIT, DETUMBLE, SUN, NADIR, TARGET, SAFE } adcs_mode;
typedef struct { vec value; bool valid; } reading;

/* What the drivers deliver, in SI and in each sensor's own axes. */
typedef struct {
    uint32_t elapsed; /* s since separation, which a reset does not clear */
    reading gyro[2], magnetometer[2], fine_sun;
    struct { quat attitude; bool valid; } tracker;
    struct { vec position, velocity; int32_t second; float fraction; bool valid; } gnss; /* Earth-fixed, and UTC */
    float photodiode[6]; /* +x, -x, +y, -y, +z, -z */
    float wheel_speed[WHEELS];
} adcs_raw;

typedef struct { vec last; int repeats; } watch; /* for a sensor that is stuck */

typedef struct {
    struct {
        float wait_time;                 /* s */
        vec coil_polarity;
        bool fdir_enabled;
    } parameters;
    struct { /* in body axes */
        int gyro, magnetometer; /* which one is in use; 2 is none */
        watch gyro_watch, magnetometer_watch, tracker_watch;
        vec rate, field, field_change, sun;
        quat attitude;
        bool has_attitude, has_fine_sun, has_field;
        int coil_phase;
    } sensed;
    struct { /* inertial */
        vec position, velocity, sun;
        int32_t second, fix_second;
        float fraction, earth_angle;
        bool known;
    } orbit;
    struct {
        quat attitude;
        vec bias, rate;
        float covariance[6][6]; /* of the attitude error and the bias error */
        float unaided;          /* s since the star tracker last counted */
        int gyro;
        bool known;
    } estimate;
    struct { adcs_mode now, asked; float age, slow, fast; vec target; } mode; /* times in s; the target is Earth-fixed */
    struct { float expected[WHEELS]; bool failed[WHEELS], started; int failures; } wheels;
    struct { vec integral, dipole; float wheel_torque[WHEELS]; bool dumping; } control;
} adcs;

typedef struct { quat attitude; vec rate; } reference; /* to inertial, and inertial */

void adcs_start(adcs *a);
void adcs_step(adcs *a, const adcs_raw *raw); /* once a PERIOD. The commands are left in a->control. */
bool adcs_command(adcs *a, const char *name, const float *arguments, int count);
bool adcs_set_parameter(adcs *a, const char *name, float value);

/* The stages of a step, in order. */
void read_sensors(adcs *a, const adcs_raw *raw);
void navigate(adcs *a, const adcs_raw *raw);
void estimate(adcs *a);
void watch_wheels(adcs *a, const adcs_raw *raw);
void choose_mode(adcs *a, const adcs_raw *raw);
void control(adcs *a, const adcs_raw *raw);

vec surface_point(float latitude, float longitude); /* Earth-fixed, from a geodetic latitude */
vec below(vec position); /* where the vertical through it meets the Earth's axis */
vec target_position(const adcs *a); /* inertial */
reference guide(const adcs *a);
bool drive_wheels(adcs *a, const adcs_raw *raw, vec torque_on_body);
vec wheel_momentum(const adcs_raw *raw);

#define COIL_CYCLE 4 /* periods: the field is read as one begins, and the coils rest in its last */

#endif
