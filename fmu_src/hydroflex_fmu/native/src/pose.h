/* Vectors, rotations and Euler angles. The body turns by yaw, then by pitch, then by roll. */
#ifndef HYDROFLEX_POSE_H
#define HYDROFLEX_POSE_H

#include "runtime.h"

typedef struct {
    double x, y, z;
} Vector;

typedef struct {
    Vector x, y, z; /* rows */
} Matrix;

static inline Vector three(const double *values) { return (Vector){values[0], values[1], values[2]}; }
static inline Vector scaled(double factor, Vector a) { return (Vector){factor * a.x, factor * a.y, factor * a.z}; }
static inline double inner(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static inline void put(double *values, Vector a) {
    values[0] = a.x;
    values[1] = a.y;
    values[2] = a.z;
}

static inline Vector plus(Vector a, double factor, Vector b) {
    return (Vector){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

static inline Vector cross(Vector a, Vector b) {
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline Vector to_earth(Matrix turn, Vector a) {
    return (Vector){inner(turn.x, a), inner(turn.y, a), inner(turn.z, a)};
}

static inline Vector to_body(Matrix turn, Vector a) {
    return plus(plus(scaled(a.x, turn.x), a.y, turn.y), a.z, turn.z);
}

static inline Matrix rotation(double roll, double pitch, double yaw) {
    double cr = cos(roll), sr = sin(roll), cp = cos(pitch), sp = sin(pitch);
    Vector level = {cp, sp * sr, sp * cr}, across = {0, cr, -sr};
    return (Matrix){plus(scaled(cos(yaw), level), -sin(yaw), across), plus(scaled(sin(yaw), level), cos(yaw), across),
                    {-sp, cp * sr, cp * cr}};
}

static inline Vector euler_rates(double roll, double pitch, Vector spin) {
    double yaw = (spin.y * sin(roll) + spin.z * cos(roll)) / cos(pitch);
    return (Vector){spin.x + yaw * sin(pitch), spin.y * cos(roll) - spin.z * sin(roll), yaw};
}

static inline Vector body_moment(double roll, double pitch, Vector moment) {
    double yaw = (moment.z + moment.x * sin(pitch)) / cos(pitch);
    return (Vector){moment.x, moment.y * cos(roll) + yaw * sin(roll), yaw * cos(roll) - moment.y * sin(roll)};
}

static inline Matrix spun(Matrix turn, Vector angle) {
    double half = sqrt(inner(angle, angle)) / 2 + 1e-100;
    double first = sin(2 * half) / (2 * half), second = pow(sin(half) / half, 2) / 2;
    Vector x = cross(turn.x, angle), y = cross(turn.y, angle), z = cross(turn.z, angle);
    return (Matrix){plus(plus(turn.x, first, x), second, cross(x, angle)),
                    plus(plus(turn.y, first, y), second, cross(y, angle)),
                    plus(plus(turn.z, first, z), second, cross(z, angle))};
}

static inline double near_angle(double angle, double previous) {
    return angle + 2 * PI * floor((previous - angle) / (2 * PI) + 0.5);
}

static inline Vector angles_of(Matrix turn, Vector guess) {
    double side = cos(guess.y) >= 0 ? 1 : -1;
    return (Vector){near_angle(atan2(side * turn.z.y, side * turn.z.z), guess.x),
                    near_angle(atan2(-turn.z.x, side * hypot(turn.z.y, turn.z.z)), guess.y),
                    near_angle(atan2(side * turn.y.x, side * turn.x.x), guess.z)};
}

#endif
