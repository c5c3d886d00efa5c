/* Radiation memory by direct convolution, on a fixed grid of knots. */
#include "runtime.h"

static double convolve(const Core *core, size_t load_row, size_t knot) {
    size_t lags = columns(core, KERNEL), ring = columns(core, HISTORY), oldest = (knot + 1) % ring;
    size_t split = ring - oldest < lags ? ring - oldest : lags;
    double total = 0;
    for (size_t mode = 0; mode < core->modes; mode++) {
        const double *kernel = row(core, KERNEL, load_row * core->modes + mode), *history = row(core, HISTORY, mode);
        if (row(core, KERNEL_PEAKS, load_row)[mode] > 0)
            total += dot(core, kernel, history + oldest, split) + dot(core, kernel + split, history, lags - split);
    }
    return total;
}

double knots_elapsed(const Core *core) {
    const double *clock = vector(core, CLOCK);
    return (clock[TIME] - clock[START]) / vector(core, SETTINGS)[KNOT_SPACING] - clock[KNOT];
}

double memory_load(const Core *core, size_t load_row) {
    size_t knot = (size_t)vector(core, CLOCK)[KNOT];
    double share = knots_elapsed(core), last = convolve(core, load_row, knot);
    return fabs(share) < 1e-9 ? last : last + share * (convolve(core, load_row, knot + 1) - last);
}

void pass_knot(Core *core) {
    size_t knot = (size_t)++vector(core, CLOCK)[KNOT];
    for (size_t mode = 0; mode < core->modes; mode++)
        row(core, HISTORY, mode)[knot % columns(core, HISTORY)] =
            dot(core, row(core, MOTION_MATRIX, core->modes + mode), vector(core, SIGNALS), core->states);
    for (size_t mode = 0; mode < core->modes; mode++) {
        row(core, MEMORY_FORCE, 0)[mode] = row(core, MEMORY_FORCE, 1)[mode];
        row(core, MEMORY_FORCE, 1)[mode] = convolve(core, mode, knot + 1);
    }
}
