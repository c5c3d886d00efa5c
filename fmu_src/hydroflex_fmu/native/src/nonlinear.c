/* Loads that are not linear, in the step and in the outputs. */
#include "runtime.h"

static void read_modes(const Core *core, size_t first, double *result) {
    for (size_t mode = 0; mode < core->modes; mode++)
        result[mode] = dot(core, vector(core, SIGNALS), row(core, OUTPUT_MATRIX, first + mode), core->states);
}

static void add_kind(Core *core, double kind, double *loads, size_t count) {
    if (kind == DRAG) add_drag(core, row(core, MOTION, 1), vector(core, MEAN_PHASORS), loads, count);
    if (kind == SECOND_ORDER) add_second_order(core, vector(core, MEAN_PHASORS), loads, count);
}

void note_instant(Core *core) {
    read_modes(core, 0, row(core, MOTION, 0));
    clear(vector(core, MEAN_PHASORS), length(core, PHASORS));
    add_scaled(core, vector(core, MEAN_PHASORS), ramp(core, NULL), vector(core, PHASORS), length(core, PHASORS));
}

void correct_step(Core *core, double h) {
    double *position = row(core, MOTION, 0), *velocity = row(core, MOTION, 1), *mean = vector(core, MEAN_PHASORS);
    double *held = vector(core, HELD_LOAD), *load = row(core, POLYNOMIAL, 0), level = ramp(core, NULL);
    read_modes(core, 0, velocity);
    for (size_t mode = 0; mode < core->modes; mode++) {
        double before = position[mode], after = velocity[mode];
        position[mode] = (after + before) / 2;
        velocity[mode] = (after - before) / h;
    }
    for (size_t i = 0; i < length(core, PHASORS); i++) mean[i] = (mean[i] + level * vector(core, PHASORS)[i]) / 2;
    clear(load, core->modes);
    for (size_t i = 0; i < length(core, KINDS); i++) add_kind(core, vector(core, KINDS)[i], load, core->modes);
    for (size_t mode = 0; mode < core->modes; mode++)
        add_scaled(core, vector(core, SIGNALS), load[mode] - held[mode], row(core, FORCING, mode), core->states);
    copy(held, load, core->modes);
}

void present_loads(Core *core, double *force, double *sections) {
    double *loads = vector(core, ROW_LOADS);
    size_t count = length(core, ROW_LOADS), cuts = count - core->modes;
    note_instant(core);
    read_modes(core, core->modes, row(core, MOTION, 1));
    for (size_t i = 0; i < length(core, KINDS); i++) {
        clear(loads, count);
        add_kind(core, vector(core, KINDS)[i], loads, count);
        add_scaled(core, force, 1, loads, core->modes);
        copy(sections + i * cuts, loads + core->modes, cuts);
    }
}
