/* The outputs that are not linear in large rotations. They are the last signals. */
#include "large.h"

enum { RIGID = 13, PER_POINT = 15 };

static Vector elastic(const Core *core, size_t first, const double *modes) {
    double sums[3];
    for (size_t i = 0; i < 3; i++)
        sums[i] = dot(core, modes + 6, row(core, POINT_LOADS, first + i) + 6, core->modes - 6);
    return three(sums);
}

static double elevation(const Core *core) {
    double total = 0;
    for (size_t i = 0; i < length(core, OMEGA); i++) {
        Complex phasor = polar(1, vector(core, OMEGA)[i] * vector(core, CLOCK)[TIME]);
        total += row(core, WAVES, 2)[i] * phasor.re - row(core, WAVES, 3)[i] * phasor.im;
    }
    return ramp(core, NULL) * total;
}

void turn_outputs(Core *core) {
    double *signals = vector(core, SIGNALS), *position = vector(core, SCRATCH);
    double *velocity = position + core->modes, *acceleration = velocity + core->modes;
    double *result = signals + length(core, SIGNALS) - RIGID - PER_POINT * rows(core, POINTS);
    for (size_t i = 0; i < 3 * core->modes; i++)
        position[i] = dot(core, row(core, MOTION_MATRIX, i), signals, length(core, SIGNALS));
    double roll = position[3], pitch = position[4];
    Matrix turn = rotation(roll, pitch, position[5]);
    Vector spin = three(velocity + 3), spin_rate = three(acceleration + 3), rates = euler_rates(roll, pitch, spin);
    Vector tilted = {cos(pitch), sin(pitch) * sin(roll), sin(pitch) * cos(roll)};
    Vector own = plus(plus(spin_rate, rates.y * rates.z, tilted), rates.x, (Vector){0, -spin.z, spin.y});
    put(result, to_earth(turn, three(velocity)));
    put(result + 3, rates);
    put(result + 6, to_earth(turn, plus(three(acceleration), 1, cross(spin, three(velocity)))));
    put(result + 9, euler_rates(roll, pitch, own));
    for (size_t i = 0; i < 12; i++) result[i] *= vector(core, FREE)[i % 6];
    result[12] = elevation(core);

    for (size_t p = 0; p < rows(core, POINTS); p++) {
        double *point = result + RIGID + PER_POINT * p;
        Vector arm = plus(three(row(core, POINTS, p)), 1, elastic(core, 6 * p, position));
        Vector bending = elastic(core, 6 * p, velocity), around = plus(cross(spin, arm), 1, bending);
        Vector inward = plus(cross(spin, plus(around, 1, bending)), 1, cross(spin_rate, arm));
        put(point, plus(three(position), 1, to_earth(turn, arm)));
        put(point + 3, plus(three(result), 1, to_earth(turn, around)));
        put(point + 6, plus(three(result + 6), 1, to_earth(turn, plus(inward, 1, elastic(core, 6 * p, acceleration)))));
        put(point + 9, plus(three(position + 3), 1, elastic(core, 6 * p + 3, position)));
        put(point + 12, to_earth(turn, plus(spin, 1, elastic(core, 6 * p + 3, velocity))));
    }
}
