/* The head of the incident waves around the hull, summed on a grid. */
#include "wave_field.h"

void set_decay(Core *core, size_t component, double k) {
    double heads[LEVELS + 5], splines[LEVELS + 3], depth = vector(core, CONSTANTS)[DEPTH];
    for (int i = 0; i < LEVELS + 5; i++) {
        double under = vector(core, CONSTANTS)[DEEPEST] * pow((i - 2.0) / LEVELS, 2);
        heads[i] = (exp(-k * under) + exp(k * (under - 2 * depth))) / (1 + exp(-2 * k * depth));
    }
    for (size_t i = 0; i < LEVELS + 3; i++)
        row(core, DECAY, i + 2)[component] = splines[i] = (10 * heads[i + 1] - heads[i] - heads[i + 2]) / 8;
    row(core, DECAY, ELEVATION)[component] = (splines[0] + 6 * splines[1] + splines[2]) / 8;
    row(core, DECAY, SLOPE)[component] = (splines[1] - splines[2]) * LEVELS * LEVELS / vector(core, CONSTANTS)[DEEPEST];
}

void fill_field(Core *core, double axis, Grid grid) {
    size_t n = columns(core, WAVES);
    double *work = vector(core, FIELD_WORK), *phasors = vector(core, MEAN_PHASORS), *heads = vector(core, FIELD);
    for (size_t i = 0; i < n; i++) {
        Complex k = polar(row(core, WAVES, 0)[i] * vector(core, CONSTANTS)[SPACING], row(core, WAVES, 1)[i] - axis);
        Complex along = polar(1, -k.re), across = polar(1, -k.im);
        Complex wave = {row(core, WAVES, 2)[i], row(core, WAVES, 3)[i]};
        wave = times(wave, (Complex){phasors[i], phasors[n + i]});
        const double phase = k.re * grid.along.first + k.im * grid.across.first;
        wave = times(wave, polar(16 / ((3 + along.re) * (3 + across.re)), -phase));
        double entries[6] = {wave.re, wave.im, along.re, along.im, across.re, across.im};
        for (size_t r = 0; r < 6; r++) work[(2 + r) * n + i] = entries[r];
    }
    for (int line = 0; line < grid.across.count; line++) {
        copy(work, work + 2 * n, 2 * n);
        for (int node = 0; node < grid.along.count; node++) {
            for (size_t level = 0; level < COLUMNS; level++) *heads++ = dot(core, row(core, DECAY, level), work, n);
            core->loops.turn(work, work + 4 * n, n);
        }
        core->loops.turn(work + 2 * n, work + 6 * n, n);
    }
}
