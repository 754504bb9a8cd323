/* Stands in for the flight computer's drivers. It is the only file that knows of slewcheck, or of doubles. */
#include <stdio.h>

#include "adcs.h"
#include "slewcheck_controller.h"

SLEWCHECK_CONTROLLER

typedef struct { const double *values, *valid; } port;

static adcs software;
static port gyro[2], magnetometer[2], tracker, fine_sun, photodiode[6], gnss;
static const double *gnss_velocity, *gnss_time;

static port connect(const slewcheck_config *config, const char *name, const char *unit, int size)
{
    char flag[80];
    snprintf(flag, sizeof flag, "%s_valid", name);
    return (port){config->input(name, unit, size), config->input(flag, "", 1)};
}

static vec narrowed(const double *values) { return (vec){(float)values[0], (float)values[1], (float)values[2]}; }
static reading read_port(port from) { return (reading){narrowed(from.values), *from.valid != 0}; }

static void widen(double *values, vec from)
{
    values[0] = (double)from.x, values[1] = (double)from.y, values[2] = (double)from.z;
}

int slewcheck_start(const slewcheck_config *config, void **state)
{
    static const char *const cells[6] = {"sun_px", "sun_nx", "sun_py", "sun_ny", "sun_pz", "sun_nz"};
    for (int i = 0; i < 6; i++)
        photodiode[i] = connect(config, cells[i], "", 1);
    gyro[0] = connect(config, "gyro_a", "rad/s", 3);
    gyro[1] = connect(config, "gyro_b", "rad/s", 3);
    magnetometer[0] = connect(config, "magnetometer_a", "T", 3);
    magnetometer[1] = connect(config, "magnetometer_b", "T", 3);
    tracker = connect(config, "star_tracker", "", 4);
    fine_sun = connect(config, "fine_sun", "", 3);
    gnss = connect(config, "gnss", "m", 3);
    gnss_velocity = config->input("gnss_velocity", "m/s", 3);
    gnss_time = config->input("gnss_time", "s", 1);

    *state = &software;
    adcs_start(&software);
    double wait_time = config->parameter("wait time [s]", (double)software.parameters.wait_time);
    adcs_set_parameter(&software, "wait time", (float)wait_time);
    return (float)config->period != PERIOD || config->wheels != WHEELS;
}

const char *slewcheck_signals(void)
{
    return "mode [wait|detumble|sun|nadir|target|safe]; dumping [flag]; failed wheels []; gyro [a|b|none]; "
           "magnetometer [a|b|none]";
}

void slewcheck_step(void *state, const slewcheck_inputs *in, slewcheck_outputs *out)
{
    adcs *a = state;
    adcs_raw raw = {
        .elapsed = (uint32_t)in->time,
        .gyro = {read_port(gyro[0]), read_port(gyro[1])},
        .magnetometer = {read_port(magnetometer[0]), read_port(magnetometer[1])},
        .fine_sun = read_port(fine_sun),
        .tracker = {{(float)tracker.values[0], narrowed(tracker.values + 1)}, *tracker.valid != 0},
        .gnss = {narrowed(gnss.values), narrowed(gnss_velocity), (int32_t)*gnss_time, (float)fmod(*gnss_time, 1),
                 *gnss.valid != 0},
    };
    for (int i = 0; i < 6; i++)
        raw.photodiode[i] = (float)*photodiode[i].values;
    for (int i = 0; i < WHEELS; i++)
        raw.wheel_speed[i] = (float)in->wheel_speed[i];

    adcs_step(a, &raw);

    for (int i = 0; i < WHEELS; i++)
        out->wheel_torque[i] = (double)a->control.wheel_torque[i];
    widen(out->dipole, a->control.dipole);
    widen(out->position_estimate, a->orbit.position);
    if (a->estimate.known) {
        out->attitude_estimate[0] = (double)a->estimate.attitude.w;
        widen(out->attitude_estimate + 1, a->estimate.attitude.v);
    }
    const int signals[] = {a->mode.now, a->control.dumping, a->wheels.failures, a->sensed.gyro, a->sensed.magnetometer};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++)
        out->signals[i] = signals[i];
}

int slewcheck_command(void *state, const char *name, const double *arguments, int count)
{
    float given[2] = {count > 0 ? (float)arguments[0] : 0, count > 1 ? (float)arguments[1] : 0};
    return !adcs_command(state, name, given, count);
}

int slewcheck_set_parameter(void *state, const char *name, double value)
{
    return !adcs_set_parameter(state, name, (float)value);
}
