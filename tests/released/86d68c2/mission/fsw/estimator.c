/* A multiplicative extended Kalman filter for the attitude and the gyro's bias, after Lefferts, Markley and Shuster,
 * "Kalman Filtering for Spacecraft Attitude Estimation". The error is a small turn in body axes. */
#include <string.h>

#include "adcs.h"

#define ARCSEC (DEG / 3600)
#define LOST (3 * DEG) /* a tracker that disagrees by more restarts the filter */
#define FIRST_BIAS (0.1f * DEG) /* per s; like the rest, one standard deviation */
#define SUN_NOISE (0.2f * DEG)

static const float ANGLE_WALK[3] = {3.6f * ARCSEC, 9 * ARCSEC, 9 * ARCSEC}; /* per s^0.5, by the gyro in use */
static const float BIAS_WALK[3] = {0.01f * ARCSEC, 0.2f * ARCSEC, 0.2f * ARCSEC}; /* per s^1.5 */
static const vec TRACKER_AXES[3] = {{1, 0, 0}, {0, -0.642788f, -0.766044f}, {0, 0.766044f, -0.642788f}};
static const float TRACKER_NOISE[3] = {6 * ARCSEC, 6 * ARCSEC, 40 * ARCSEC};

/* Forgets all but the size of three of the six errors. */
static void doubt(float p[6][6], int first, float deviation)
{
    for (int i = first; i < first + 3; i++)
        for (int j = 0; j < 6; j++)
            p[i][j] = p[j][i] = i == j ? deviation * deviation : 0;
}

/* Replaces P by (F P)', where F takes an attitude error e to e - turn x e - bias error * PERIOD. */
static void carry(float p[6][6], vec turn)
{
    float next[6][6];
    for (int j = 0; j < 6; j++) {
        vec e = {p[0][j], p[1][j], p[2][j]}, b = {p[3][j], p[4][j], p[5][j]};
        e = sub(sub(e, cross(turn, sub(e, scale(0.5f, cross(turn, e))))), scale(PERIOD, b));
        memcpy(next[j], &e, sizeof e);
        memcpy(next[j] + 3, &b, sizeof b);
    }
    memcpy(p, next, sizeof next);
}

static void propagate(adcs *a, vec turn)
{
    float (*p)[6] = a->estimate.covariance, walk = ANGLE_WALK[a->sensed.gyro], drift = BIAS_WALK[a->sensed.gyro];
    a->estimate.attitude = normalised(product(a->estimate.attitude, small_turn(turn)));
    carry(p, turn);
    carry(p, turn);
    for (int i = 0; i < 3; i++) {
        p[i][i] += walk * walk * PERIOD;
        p[i + 3][i + 3] += drift * drift * PERIOD;
    }
}

/* With one measured component of the attitude error. `found` sums the corrections of a step. */
static void update(float p[6][6], float found[6], vec axis, vec measured, float noise)
{
    float gain[6];
    for (int i = 0; i < 6; i++)
        gain[i] = dot((vec){p[i][0], p[i][1], p[i][2]}, axis);
    float variance = dot((vec){gain[0], gain[1], gain[2]}, axis) + noise * noise;
    float surprise = dot(sub(measured, (vec){found[0], found[1], found[2]}), axis);
    for (int i = 0; i < 6; i++) {
        float weight = gain[i] / variance;
        found[i] += weight * surprise;
        for (int j = 0; j <= i; j++)
            p[i][j] = p[j][i] = p[i][j] - weight * gain[j];
    }
}

static void use_tracker(adcs *a, float found[6])
{
    vec error = rotation_vector(product(inverse(a->estimate.attitude), a->sensed.attitude));
    a->estimate.unaided = 0;
    if (a->estimate.known && norm(error) < LOST) {
        for (int i = 0; i < 3; i++)
            update(a->estimate.covariance, found, TRACKER_AXES[i], error, TRACKER_NOISE[i]);
        return;
    }
    a->estimate.attitude = a->sensed.attitude;
    a->estimate.known = true;
    doubt(a->estimate.covariance, 0, TRACKER_NOISE[2]);
    doubt(a->estimate.covariance, 3, FIRST_BIAS);
}

static void use_sun(adcs *a, float found[6])
{
    vec sun = a->sensed.sun, error = cross(sun, rotate(inverse(a->estimate.attitude), a->orbit.sun));
    vec across = unit(cross(sun, (vec){1, 0, 0})); /* the sensor's field of view is far from x */
    update(a->estimate.covariance, found, across, error, SUN_NOISE);
    update(a->estimate.covariance, found, cross(sun, across), error, SUN_NOISE);
}

void estimate(adcs *a)
{
    if (a->estimate.gyro != a->sensed.gyro) {
        a->estimate.gyro = a->sensed.gyro;
        a->estimate.bias = (vec){0};
        doubt(a->estimate.covariance, 3, FIRST_BIAS);
    }
    vec rate = sub(a->sensed.rate, a->estimate.bias);
    float found[6] = {0};
    if (a->estimate.known)
        propagate(a, scale(PERIOD / 2, add(rate, a->estimate.rate)));
    a->estimate.unaided += PERIOD;
    if (a->sensed.has_attitude)
        use_tracker(a, found);
    else if (a->sensed.has_fine_sun && a->estimate.known && a->orbit.known)
        use_sun(a, found);
    a->estimate.attitude = product(a->estimate.attitude, small_turn((vec){found[0], found[1], found[2]}));
    a->estimate.bias = add(a->estimate.bias, (vec){found[3], found[4], found[5]});
    a->estimate.rate = sub(a->sensed.rate, a->estimate.bias);
}
