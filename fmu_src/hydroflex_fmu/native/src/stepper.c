/* Advance the model to a given time, in substeps short enough for the waves. */
#include "runtime.h"

#define MOST_SUBSTEPS 1e9

static double round_off(const Core *core) {
    return 1e-15 * (fabs(vector(core, CLOCK)[TIME]) + fabs(vector(core, CLOCK)[START]));
}

static void substep(Core *core, double end) {
    double *clock = vector(core, CLOCK), *settings = vector(core, SETTINGS), h = end - clock[TIME];
    if (fabs(h - clock[SUBSTEP]) > round_off(core) + 1e-14 * h) clock[SUBSTEP] = h;
    h = clock[SUBSTEP];
    if (h != settings[PREPARED_SUBSTEP]) {
        settings[PREPARED_SUBSTEP] = h;
        prepare(core, h);
        set_phasors(core, ROTATION, h);
    }

    double *c0 = row(core, POLYNOMIAL, 0), *c1 = row(core, POLYNOMIAL, 1);
    double *c2 = row(core, POLYNOMIAL, 2), *c3 = row(core, POLYNOMIAL, 3);
    double *wave = row(core, WAVE_FORCE, 0), *wave_rate = row(core, WAVE_FORCE, 1);
    double *applied = row(core, INPUT_FORCE, 0), *applied_rate = row(core, INPUT_FORCE, 1);
    double *last = row(core, MEMORY_FORCE, 0), *following = row(core, MEMORY_FORCE, 1);
    double elapsed = knots_elapsed(core), share = h / settings[KNOT_SPACING];
    if (length(core, KINDS)) note_instant(core);
    copy(c0, wave, core->modes);
    copy(c1, wave_rate, core->modes);
    clock[TIME] = end;
    if (turning(core))
        large(core, FOLLOW, h);
    else
        turn_phasors(core);
    update_wave_force(core);
    for (size_t mode = 0; mode < core->modes; mode++) {
        double rise = wave[mode] - c0[mode], first = h * c1[mode], second = h * wave_rate[mode];
        double memory_rise = following[mode] - last[mode];
        c0[mode] += applied[mode] + vector(core, HELD_LOAD)[mode] - last[mode] - elapsed * memory_rise;
        c1[mode] = first + h * applied_rate[mode] - share * memory_rise;
        c2[mode] = 3 * rise - 2 * first - second;
        c3[mode] = first + second - 2 * rise;
        applied[mode] += h * applied_rate[mode];
    }
    propagate(core);
    if (length(core, KINDS)) correct_step(core, h);
}

static void load_inputs(Core *core, const double *others, double offset) {
    const double *inputs = inputs_of(core);
    clear(vector(core, INPUT_FORCE), 2 * core->modes);
    for (size_t i = 0; i < core->inputs; i++) {
        const double *forces = row(core, INPUT_FORCES, i);
        if (inputs[i] != 0) add_scaled(core, row(core, INPUT_FORCE, 0), inputs[i], forces, core->modes);
        if (offset != 0 && others[i] != inputs[i])
            add_scaled(core, row(core, INPUT_FORCE, 1), (others[i] - inputs[i]) / offset, forces, core->modes);
    }
    for (size_t i = 0; i < columns(core, INPUT_LINE); i++) {
        row(core, INPUT_LINE, 0)[i] = inputs[i];
        row(core, INPUT_LINE, 1)[i] = offset != 0 ? (others[i] - inputs[i]) / offset : 0;
    }
}

static int advance(Core *core, double end) {
    const double *clock = vector(core, CLOCK), *settings = vector(core, SETTINGS), *states = vector(core, SIGNALS);
    if (vector(core, VALUES)[CONVOLUTION]) {
        while (clock[TIME] < end) {
            double knot = clock[START] + (clock[KNOT] + 1) * settings[KNOT_SPACING];
            double slack = 2 * round_off(core) + 1e-12 * settings[KNOT_SPACING];
            substep(core, knot > end - slack ? end : knot);
            if (knot <= end + slack) pass_knot(core);
        }
    } else {
        double span = end - clock[TIME], count = ceil(span / settings[LONGEST_SUBSTEP] * (1 - 1e-6));
        for (double left = count - 1; left >= 0; left--) substep(core, end - span * left / count);
    }
    if (!isfinite(dot(core, states, states, core->states))) return DIVERGED;
    return row(core, ALERTS, CAPSIZED)[0] != 0 ? OVERTURNED : STEPPED;
}

int take_step(Core *core, double time, double h) {
    double *clock = vector(core, CLOCK), *previous = vector(core, PREVIOUS_INPUTS);
    if (!(h >= 0 && h <= MOST_SUBSTEPS * vector(core, SETTINGS)[LONGEST_SUBSTEP])) return BAD_STEP;
    if (!(fabs(time - clock[TIME]) <= 0.01 * h + 1e-8 + 1e6 * round_off(core))) return WRONG_TIME;
    if (time + h <= clock[TIME]) return STEPPED;
    double since = clock[TIME] - clock[PREVIOUS_TIME];
    load_inputs(core, previous, vector(core, VALUES)[ORDER] == 1 && since > 0.1 * h ? -since : 0);
    copy(previous, inputs_of(core), core->inputs);
    clock[PREVIOUS_TIME] = clock[TIME];
    return advance(core, time + h);
}
