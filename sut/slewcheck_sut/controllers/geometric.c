/* The law of geometric.py in single precision, as it might fly. Equation numbers are from Goeree and Shucker,
 * "Geometric Attitude Control of a Small Satellite for Ground Tracking Maneuvers". */
#include "slewcheck_controller.h"

SLEWCHECK_CONTROLLER

typedef struct { float x, y, z; } vec;
typedef struct { vec x, y, z; } mat; /* rows */
typedef struct { float w; vec v; } quat;

static vec load(const double a[3]) { return (vec){(float)a[0], (float)a[1], (float)a[2]}; }
static quat load_quat(const double q[4]) { return (quat){(float)q[0], load(q + 1)}; }
static vec scale(float k, vec a) { return (vec){k * a.x, k * a.y, k * a.z}; }
static vec add_scaled(vec a, float k, vec b) { return (vec){a.x + k * b.x, a.y + k * b.y, a.z + k * b.z}; }
static float dot(vec a, vec b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static vec cross(vec a, vec b) { return (vec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
static vec transform(mat m, vec a) { return (vec){dot(m.x, a), dot(m.y, a), dot(m.z, a)}; }

static mat add_outer(mat m, float k, vec a)
{
    return (mat){add_scaled(m.x, k * a.x, a), add_scaled(m.y, k * a.y, a), add_scaled(m.z, k * a.z, a)};
}

static vec solve_symmetric(mat m, vec a)
{
    mat adjugate = {cross(m.y, m.z), cross(m.z, m.x), cross(m.x, m.y)};
    return scale(1.0f / dot(m.x, adjugate.x), transform(adjugate, a));
}

/* The attitude q, as seen from the frame p. */
static quat relative(quat p, quat q)
{
    return (quat){p.w * q.w + dot(p.v, q.v), add_scaled(add_scaled(cross(q.v, p.v), p.w, q.v), -q.w, p.v)};
}

static struct {
    int wheels;
    float stiffness, damping, feedforward, speed_gain, target_speed;
    mat inertia, unlocked_inertia;
    vec axis[SLEWCHECK_MAX_WHEELS];
    float spin_inertia[SLEWCHECK_MAX_WHEELS];
} law;

int slewcheck_start(const slewcheck_config *config, void **state)
{
    (void)state;
    law.wheels = config->wheels;
    law.stiffness = (float)config->parameter("stiffness [N m/rad]", 0.32); /* eq. 55 */
    law.damping = (float)config->parameter("damping [N m s/rad]", 1.17); /* eq. 54 */
    law.feedforward = (float)config->parameter("feedforward []", 1.0);
    law.speed_gain = (float)config->parameter("speed management gain [1/s]", 0.03);
    law.target_speed = (float)config->parameter("target speed [rad/s]", 78.539816); /* 750 rpm */
    law.inertia = (mat){load(config->inertia[0]), load(config->inertia[1]), load(config->inertia[2])};
    law.unlocked_inertia = law.inertia;
    for (int i = 0; i < law.wheels; i++) {
        law.axis[i] = load(config->wheel_axes[i]);
        law.spin_inertia[i] = (float)config->wheel_inertia[i];
        law.unlocked_inertia = add_outer(law.unlocked_inertia, -law.spin_inertia[i], law.axis[i]);
    }
    return law.wheels >= 3 ? 0 : 1;
}

void slewcheck_step(void *state, const slewcheck_inputs *inputs, slewcheck_outputs *outputs)
{
    (void)state;
    vec rate = load(inputs->rate);
    quat error = relative(load_quat(inputs->attitude), load_quat(inputs->reference_attitude));
    vec torque = scale(2.0f * law.stiffness * error.w, error.v); /* eq. 28, for equal stiffnesses */
    torque = add_scaled(torque, law.damping, add_scaled(load(inputs->reference_rate), -1.0f, rate)); /* eq. 35 */

    /* Eq. 53, corrected: push each wheel toward the target speed, and cancel what the body would feel of it. */
    float push[SLEWCHECK_MAX_WHEELS];
    vec momentum = transform(law.inertia, rate);
    mat gram = {{0, 0, 0}, {0, 0, 0}, {0, 0, 0}};
    for (int i = 0; i < law.wheels; i++) {
        float speed = (float)inputs->wheel_speed[i], working = (float)inputs->wheel_working[i];
        momentum = add_scaled(momentum, law.spin_inertia[i] * speed, law.axis[i]); /* eq. 37 */
        push[i] = working * law.speed_gain * law.spin_inertia[i] * (law.target_speed - speed);
        torque = add_scaled(torque, push[i], law.axis[i]);
        gram = add_outer(gram, working, law.axis[i]);
    }
    vec inertial = transform(law.unlocked_inertia, load(inputs->reference_acceleration));
    torque = add_scaled(torque, law.feedforward, add_scaled(inertial, 1.0f, cross(rate, momentum))); /* eq. 38 */

    vec share = solve_symmetric(gram, torque);
    for (int i = 0; i < law.wheels; i++) /* eqs. 42 and 45 */
        outputs->wheel_torque[i] = (double)(push[i] - (float)inputs->wheel_working[i] * dot(law.axis[i], share));
}
