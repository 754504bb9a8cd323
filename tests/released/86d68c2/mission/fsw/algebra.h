/* Vectors, and Hamilton quaternions that turn the second frame's axes into the first's, in single precision. */
#ifndef ALGEBRA_H
#define ALGEBRA_H

#include <math.h>

#define DEG 0.017453293f
#define RPM 0.10471976f

typedef struct { float x, y, z; } vec;
typedef struct { float w; vec v; } quat;

static inline vec add(vec a, vec b) { return (vec){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline vec sub(vec a, vec b) { return (vec){a.x - b.x, a.y - b.y, a.z - b.z}; }
static inline vec scale(float k, vec a) { return (vec){k * a.x, k * a.y, k * a.z}; }
static inline float dot(vec a, vec b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline vec cross(vec a, vec b) { return (vec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
static inline float norm(vec a) { return sqrtf(dot(a, a)); }
static inline vec unit(vec a) { return scale(1 / fmaxf(norm(a), 1e-18f), a); }
static inline vec limited(vec a, float most) { return scale(most / fmaxf(norm(a), most), a); }
static inline vec times(const vec rows[3], vec a) { return (vec){dot(rows[0], a), dot(rows[1], a), dot(rows[2], a)}; }

static inline quat inverse(quat q) { return (quat){q.w, scale(-1, q.v)}; }
static inline vec rotate(quat q, vec a) { return add(a, scale(2, cross(q.v, add(cross(q.v, a), scale(q.w, a))))); }

static inline quat product(quat p, quat q)
{
    return (quat){p.w * q.w - dot(p.v, q.v), add(add(scale(p.w, q.v), scale(q.w, p.v)), cross(p.v, q.v))};
}

static inline quat normalised(quat q)
{
    float k = 1 / sqrtf(q.w * q.w + dot(q.v, q.v));
    return (quat){k * q.w, scale(k, q.v)};
}

/* From a rotation vector of up to a few degrees. */
static inline quat small_turn(vec turn) { return normalised((quat){1 - dot(turn, turn) / 12, scale(0.5f, turn)}); }

/* The short way round. A small angle is not to be had from w, which rounds to 1 below 0.03 deg. */
static inline vec rotation_vector(quat q)
{
    float angle = 2 * atan2f(norm(q.v), fabsf(q.w));
    return scale(copysignf(angle, q.w), unit(q.v));
}

#endif
