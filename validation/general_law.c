/* The law of every generated loop. general_law.py gives the equations. */
#include <stdio.h>
#include <stdlib.h>
#include <tgmath.h>

#include "slewcheck_controller.h"

#ifndef REAL
#define REAL double
#endif
typedef REAL real;

enum { OBSERVER = 1, BIAS_ESTIMATOR, MAX_SECTIONS = 2 };

typedef struct {
    int wheels, sections, estimator, law_every, attitude_every;
    real period, inertia[3], spread[3 * SLEWCHECK_MAX_WHEELS], kp[3], kd[3], ki[3], section[5 * MAX_SECTIONS];
    real angle_gain, rate_gain, count;

    int phase, started;
    real error[3], integral[3], demand[3], angle[3], rate[3], bias[3], attitude[4], memory[MAX_SECTIONS][3][2];
} Law;

SLEWCHECK_CONTROLLER

static void multiply(const real a[4], const real b[4], real product[4]) {
    product[0] = a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3];
    for (int i = 1; i <= 3; i++) {
        int j = i % 3 + 1, k = j % 3 + 1;
        product[i] = a[0] * b[i] + a[i] * b[0] + a[j] * b[k] - a[k] * b[j];
    }
}

static void angle_between(const real first[4], const real second[4], real angle[3]) {
    real inverse[4] = {first[0], -first[1], -first[2], -first[3]}, turn[4];
    multiply(inverse, second, turn);
    for (int i = 0; i < 3; i++) angle[i] = (turn[0] >= 0 ? 2 : -2) * turn[i + 1];
}

static void turn_by(real attitude[4], real scale, const real angle[3]) {
    real turn[4] = {1, scale * angle[0] / 2, scale * angle[1] / 2, scale * angle[2] / 2}, product[4], square = 0;
    multiply(attitude, turn, product);
    for (int i = 0; i < 4; i++) square += product[i] * product[i];
    for (int i = 0; i < 4; i++) attitude[i] = product[i] / sqrt(square);
}

static void read_table(const slewcheck_config *config, const char *name, int size, real *table) {
    for (int i = 0; i < size; i++) {
        char entry[32];
        snprintf(entry, sizeof entry, "%s %d", name, i);
        table[i] = config->parameter(entry, 0);
    }
}

int slewcheck_start(const slewcheck_config *config, void **state) {
    int sections = config->parameter("sections", 0);
    if (sections > MAX_SECTIONS || config->parameter("single precision", 0) != (sizeof(real) == sizeof(float))) return 1;
    Law *law = *state = calloc(1, sizeof(Law));
    if (!law) return 1;
    law->wheels = config->wheels;
    law->period = config->period;
    law->sections = sections;
    for (int i = 0; i < 3; i++) law->inertia[i] = config->inertia[i][i];
    read_table(config, "spread", 3 * (law->wheels ? law->wheels : 3), law->spread);
    read_table(config, "kp", 3, law->kp);
    read_table(config, "kd", 3, law->kd);
    read_table(config, "ki", 3, law->ki);
    read_table(config, "section", 5 * sections, law->section);
    law->estimator = config->parameter("estimator", 0);
    law->angle_gain = config->parameter("angle gain", 0);
    law->rate_gain = config->parameter("rate gain", 0);
    law->law_every = config->parameter("law every", 1);
    law->attitude_every = config->parameter("attitude every", 1);
    law->count = config->parameter("count", 0);
    return 0;
}

void slewcheck_stop(void *state) { free(state); }

static void estimate(Law *law, const slewcheck_inputs *inputs, real error[3], real rate[3]) {
    real reference[4], measured[4], innovation[3];
    for (int i = 0; i < 4; i++) reference[i] = inputs->reference_attitude[i], measured[i] = inputs->attitude[i];
    for (int i = 0; i < 3; i++) rate[i] = inputs->rate[i];
    angle_between(reference, measured, error);
    if (law->estimator == OBSERVER) {
        for (int i = 0; i < 3; i++) {
            innovation[i] = error[i] - law->angle[i];
            error[i] = law->angle[i] + law->angle_gain * innovation[i];
            rate[i] = law->rate[i] + law->rate_gain * innovation[i];
        }
    } else if (law->estimator == BIAS_ESTIMATOR) {
        for (int i = 0; i < 4 && !law->started; i++) law->attitude[i] = measured[i];
        law->started = 1;
        angle_between(law->attitude, measured, innovation);
        turn_by(law->attitude, law->angle_gain, innovation);
        angle_between(reference, law->attitude, error);
        for (int i = 0; i < 3; i++) {
            law->bias[i] -= law->rate_gain * innovation[i];
            rate[i] -= law->bias[i];
        }
        turn_by(law->attitude, law->period, rate);
    }
}

static real filtered(Law *law, int axis, real torque) {
    for (int n = 0; n < law->sections; n++) {
        const real *b = law->section + 5 * n, *a = b + 2;
        real *memory = law->memory[n][axis], result = b[0] * torque + memory[0];
        memory[0] = b[1] * torque - a[1] * result + memory[1];
        memory[1] = b[2] * torque - a[2] * result;
        torque = result;
    }
    return torque;
}

void slewcheck_step(void *state, const slewcheck_inputs *inputs, slewcheck_outputs *outputs) {
    Law *law = state;
    real error[3], rate[3], torque[3];
    estimate(law, inputs, error, rate);
    for (int i = 0; i < 3; i++) {
        if (law->phase % law->attitude_every == 0) law->error[i] = error[i];
        if (law->phase % law->law_every == 0) {
            if (law->ki[0] || law->ki[1] || law->ki[2]) law->integral[i] += law->law_every * law->period * law->error[i];
            law->demand[i] = -law->kp[i] * law->error[i] - law->kd[i] * rate[i] - law->ki[i] * law->integral[i];
        }
        torque[i] = filtered(law, i, law->demand[i]);
        if (law->estimator == OBSERVER) {
            real change = law->period * torque[i] / law->inertia[i];
            law->angle[i] = error[i] + law->period * (rate[i] + change / 2);
            law->rate[i] = rate[i] + change;
        }
    }
    law->phase = (law->phase + 1) % (law->law_every * law->attitude_every);

    double *commands = law->wheels ? outputs->wheel_torque : outputs->body_torque;
    for (int n = 0; n < (law->wheels ? law->wheels : 3); n++) {
        const real *row = law->spread + 3 * n;
        real command = row[0] * torque[0] + row[1] * torque[1] + row[2] * torque[2];
        commands[n] = law->count ? law->count * rint(command / law->count) : command;
    }
}
