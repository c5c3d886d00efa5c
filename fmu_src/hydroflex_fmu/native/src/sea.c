/* The waves, as a sum of components, and the loads that they cause. */
#include <stdint.h>
#include <stdio.h>

#include "runtime.h"

static double splitmix64(uint64_t seed, uint64_t index) {
    uint64_t z = seed + (index + 1) * UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
    return (double)((z ^ (z >> 31)) >> 11) / 9007199254740992.0;
}

static double jonswap_shape(double ratio, double gamma) {
    double spread = (ratio - 1) / (ratio < 1 ? 0.07 : 0.09);
    return pow(ratio, -5) * exp(-1.25 * pow(ratio, -4)) * pow(gamma, exp(-0.5 * spread * spread));
}

static double edge(size_t i, size_t count) {
    double low = pow(0.58, -0.5), high = pow(7.0, -0.5);
    return pow(low + (high - low) / (double)count * (double)i, -2);
}

/* `sea` is hs, tp and gamma. */
static void random_sea(Component *waves, size_t count, const double *sea, double heading, uint64_t seed) {
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        double width = edge(i + 1, count) - edge(i, count);
        double ratio = edge(i, count) + (0.25 + 0.5 * splitmix64(seed, 2 * i)) * width;
        waves[i] = (Component){2 * PI / sea[1] * ratio, heading, {jonswap_shape(ratio, sea[2]) * width, 0}};
        total += waves[i].amplitude.re;
    }
    for (size_t i = 0; i < count; i++)
        waves[i].amplitude =
            polar(sea[0] * sqrt(waves[i].amplitude.re / total / 8), 2 * PI * splitmix64(seed, 2 * i + 1));
}

Sea sea_of(const double *values) {
    size_t count = values[HS] > 0 ? (size_t)values[COMPONENTS] : 0;
    Sea sea = {malloc((count + 1) * sizeof(Component)), count};
    if (!sea.components) return sea;
    random_sea(sea.components, count, values + HS, values[HEADING], (uint64_t)values[SEED]);
    if (values[AMPLITUDE] > 0)
        sea.components[sea.count++] = (Component){2 * PI / values[PERIOD], values[HEADING], {values[AMPLITUDE], 0}};
    return sea;
}

void wave_loads(const Arrays *arrays, Sea sea, Core *core) {
    Array grid = arrays_get(arrays, "", "omega"), headings = arrays_get(arrays, "", "headings");
    const double *table = arrays_get(arrays, "", "excitation").data;
    size_t count = rows(core, WAVE_LOADS) - 1;
    for (size_t i = 0; i < sea.count; i++) {
        Component wave = sea.components[i];
        int inside, loaded = wave.omega < grid.data[grid.size - 1] * (1 + 1e-4);
        Stencil across = stencil(headings, nearest_heading(headings, wave.heading, &inside));
        Stencil along = stencil(grid, wave.omega);
        for (size_t r = 0; r <= count; r++) {
            Complex load = {r == count, 0};
            for (size_t a = 0; loaded && r < count && a < across.count; a++)
                for (size_t b = 0; b < along.count; b++) {
                    const double *entry = table + 2 * (((across.first + a) * grid.size + along.first + b) * count + r);
                    load.re += across.weights[a] * along.weights[b] * entry[0];
                    load.im += across.weights[a] * along.weights[b] * entry[1];
                }
            load = times(load, wave.amplitude);
            row(core, WAVE_LOADS, r)[i] = load.re;
            row(core, WAVE_LOADS, r)[sea.count + i] = -load.im;
        }
    }
}

static void check_heading(const Arrays *arrays, double heading, Warn *warn, void *context) {
    Array solved = arrays_get(arrays, "", "solved_headings");
    int inside;
    double nearest = nearest_heading(arrays_get(arrays, "", "headings"), heading, &inside), ahead = 360, behind = 360;
    char message[200];
    for (size_t i = 0; i < solved.size; i++) {
        ahead = fmin(ahead, wrapped(solved.data[i] - nearest));
        behind = fmin(behind, wrapped(nearest - solved.data[i]));
    }
    if (!inside)
        snprintf(message, sizeof message, "The heading of %g degrees is outside the database, so %g degrees is used."
                 " Add it to hydro.headings, or to the imported files.", heading, wrapped(nearest));
    else if (fmin(ahead, behind) > 1 && ahead + behind > 30.001)
        snprintf(message, sizeof message, "The heading of %g degrees is interpolated across a gap of %g degrees"
                 " in the database. Add it to hydro.headings.", heading, ahead + behind);
    else
        return;
    warn(context, message);
}

void check_sea(const Arrays *arrays, Sea sea, const double *values, Warn *warn, void *context) {
    Array grid = arrays_get(arrays, "", "omega");
    double low = grid.data[0], high = grid.data[grid.size - 1], total = 0, outside = 0;
    char message[260];
    if (!sea.count) return;
    check_heading(arrays, values[HEADING], warn, context);
    for (size_t i = 0; i < sea.count; i++) {
        Component wave = sea.components[i];
        double energy = wave.amplitude.re * wave.amplitude.re + wave.amplitude.im * wave.amplitude.im;
        total += energy;
        if (!(wave.omega > low * (1 - 1e-4) && wave.omega < high * (1 + 1e-4))) outside += energy;
    }
    if (outside <= 0.02 * total) return;
    snprintf(message, sizeof message, "%.0f percent of the wave energy lies outside the database's %.3g to %.3g rad/s,"
             " and its loads are missing or wrong. Widen hydro.omega; shorter waves also need a smaller"
             " hull.panel_size.", 100 * outside / total, low, high);
    warn(context, message);
}
