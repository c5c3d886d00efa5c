/* The waves in time: phasors that turn by recurrence, and the ramp. */
#include "runtime.h"

#define SYNC_EVERY 1024

double ramp(const Core *core, double *rate) {
    double elapsed = vector(core, CLOCK)[TIME] - vector(core, CLOCK)[START], duration = vector(core, VALUES)[RAMP];
    double s = elapsed < duration ? elapsed / duration : 1, middle = s * (1 - s);
    if (rate) *rate = s < 1 ? 140 * middle * middle * middle / duration : 0;
    return s * s * s * s * (35 - 84 * s + 70 * s * s - 20 * s * s * s);
}

void set_phasors(Core *core, int slot, double time) {
    for (size_t i = 0; i < length(core, OMEGA); i++) {
        row(core, slot, 0)[i] = cos(vector(core, OMEGA)[i] * time);
        row(core, slot, 1)[i] = sin(vector(core, OMEGA)[i] * time);
    }
}

void turn_phasors(Core *core) {
    double *clock = vector(core, CLOCK);
    if (++clock[SUBSTEPS_SINCE_SYNC] < SYNC_EVERY) {
        core->loops.turn(vector(core, PHASORS), vector(core, ROTATION), length(core, OMEGA));
        return;
    }
    clock[SUBSTEPS_SINCE_SYNC] = 0;
    set_phasors(core, PHASORS, clock[TIME]);
}

void update_wave_force(Core *core) {
    size_t count = length(core, OMEGA);
    const double *omega = vector(core, OMEGA), *phasors = vector(core, PHASORS);
    double *restrict rates = vector(core, SCRATCH);
    double growth, level = ramp(core, &growth);
    for (size_t i = 0; i < count; i++) {
        rates[i] = -omega[i] * phasors[count + i];
        rates[count + i] = omega[i] * phasors[i];
    }
    for (size_t mode = 0; mode < core->modes; mode++) {
        const double *loads = row(core, WAVE_LOADS, mode);
        double steady = dot(core, loads, phasors, 2 * count);
        row(core, WAVE_FORCE, 0)[mode] = level * steady;
        row(core, WAVE_FORCE, 1)[mode] = level * dot(core, loads, rates, 2 * count) + growth * steady;
    }
}
