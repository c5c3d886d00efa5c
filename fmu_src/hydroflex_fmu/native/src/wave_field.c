/* The head of the incident waves around the hull: summed on a grid, and read anywhere by quadratic B-splines. */
#include "large.h"

void set_decay(Core *core, size_t component, double k) {
    double heads[LEVELS + 5], splines[LEVELS + 3], depth = vector(core, CONSTANTS)[DEPTH];
    for (int i = 0; i < LEVELS + 5; i++) {
        double under = vector(core, CONSTANTS)[DEEPEST] * pow((i - 2.0) / LEVELS, 2);
        heads[i] = (exp(-k * under) + exp(k * (under - 2 * depth))) / (1 + exp(-2 * k * depth));
    }
    for (size_t i = 0; i < LEVELS + 3; i++)
        row(core, DECAY, i + 1)[component] = splines[i] = (10 * heads[i + 1] - heads[i] - heads[i + 2]) / 8;
    row(core, DECAY, 0)[component] = (splines[0] + 6 * splines[1] + splines[2]) / 8;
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

static inline int spline(double place, double *weights) {
    int nearest = (int)(place + 0.5);
    double off = place - nearest;
    put(weights, (Vector){(0.5 - off) * (0.5 - off) / 2, 0.75 - off * off, (0.5 + off) * (0.5 + off) / 2});
    return nearest;
}

static inline double column(const double *field, const Grid *grid, double along, double across, const double *weights,
                            int levels) {
    double ahead[3], aside[3] = {1, 0, 0}, total = 0;
    int node = spline(along - grid->along.first, ahead), lines = grid->across.count > 1 ? 3 : 1;
    int line = lines > 1 ? spline(across - grid->across.first, aside) : 1;
    for (int step = 0; step < lines; step++) {
        const double *at = field + ((line - 1 + step) * grid->along.count + node - 1) * COLUMNS;
        for (int i = 0; i < levels; i++)
            total += aside[step] * weights[i] *
                     inner(three(ahead), (Vector){at[i], at[i + COLUMNS], at[i + 2 * COLUMNS]});
    }
    return total;
}

double elevation_at(const double *field, const Grid *grid, double along, double across) {
    return column(field, grid, along, across, (double[]){1}, 1);
}

double head_at(const double *field, const Grid *grid, double along, double across, double under) {
    double weights[3];
    int level = spline(under < 1 ? LEVELS * sqrt(under) : LEVELS, weights);
    return column(field + level + 1, grid, along, across, weights, 3);
}
