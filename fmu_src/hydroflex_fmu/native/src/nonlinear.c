/* Loads that are not linear, in the step and in the outputs. */
#include "runtime.h"

void read_modes(const Core *core, size_t first, double *result) {
    for (size_t mode = 0; mode < core->modes; mode++)
        result[mode] = dot(core, vector(core, SIGNALS), row(core, MOTION_MATRIX, first + mode), core->states);
}

static void add_kind(Core *core, double kind, size_t count) {
    double *loads = vector(core, ROW_LOADS);
    if (kind == DRAG) add_drag(core, row(core, MOTION, 1), vector(core, MEAN_PHASORS), loads, count);
    if (kind == SECOND_ORDER) add_second_order(core, vector(core, MEAN_PHASORS), loads, count);
    if (kind >= PRESSURE) large(core, (int)kind, (double)count);
}

void note_instant(Core *core) {
    if (turning(core)) large(core, FACE, 0);
    read_modes(core, 0, row(core, MOTION, 0));
    clear(vector(core, MEAN_PHASORS), length(core, PHASORS));
    add_scaled(core, vector(core, MEAN_PHASORS), ramp(core, NULL), vector(core, PHASORS), length(core, PHASORS));
}

void correct_step(Core *core, double h) {
    double *position = row(core, MOTION, 0), *velocity = row(core, MOTION, 1), *mean = vector(core, MEAN_PHASORS);
    double *held = vector(core, HELD_LOAD), *load = vector(core, ROW_LOADS), level = ramp(core, NULL);
    read_modes(core, 0, velocity);
    for (size_t mode = 0; mode < core->modes; mode++) {
        double before = position[mode], after = velocity[mode];
        position[mode] = (after + before) / 2;
        velocity[mode] = (after - before) / h;
    }
    for (size_t i = 0; i < length(core, PHASORS); i++) mean[i] = (mean[i] + level * vector(core, PHASORS)[i]) / 2;
    clear(load, core->modes);
    if (turning(core)) large(core, MID_POSE, h);
    for (size_t i = 0; i < length(core, KINDS); i++) add_kind(core, vector(core, KINDS)[i], core->modes);
    for (size_t mode = 0; mode < core->modes; mode++)
        add_scaled(core, vector(core, SIGNALS), load[mode] - held[mode], row(core, FORCING, mode), core->states);
    copy(held, load, core->modes);
    if (turning(core)) large(core, END_POSE, h);
}

void present_loads(Core *core, double *force, double *sections) {
    double *loads = vector(core, ROW_LOADS);
    size_t count = length(core, ROW_LOADS), cuts = count - core->modes;
    note_instant(core);
    read_modes(core, core->modes, row(core, MOTION, 1));
    if (turning(core)) copy(row(core, INPUT_LINE, 2), inputs_of(core), core->inputs);
    for (size_t i = 0; i < length(core, KINDS); i++) {
        clear(loads, count);
        add_kind(core, vector(core, KINDS)[i], count);
        add_scaled(core, force, 1, loads, core->modes);
        copy(sections + i * cuts, loads + core->modes, cuts);
    }
    if (turning(core)) large(core, TURN_OUTPUTS, 0);
}
