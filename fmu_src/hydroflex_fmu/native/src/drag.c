/* Drag on strips, from the flow relative to them. */
#include "runtime.h"

static double relative_flow(const Core *core, size_t direction, const double *velocity, const double *phasors) {
    double water = vector(core, DRAG_CURRENT)[direction];
    water += dot(core, row(core, DRAG_WAVES, direction), phasors, length(core, PHASORS));
    return water - dot(core, row(core, DRAG_MOTION, direction), velocity, core->modes);
}

void add_drag(const Core *core, const double *velocity, const double *phasors, double *loads, size_t count) {
    for (size_t first = 0; first < rows(core, DRAG_MOTION); first += 2) {
        double one = relative_flow(core, first, velocity, phasors);
        double other = relative_flow(core, first + 1, velocity, phasors), speed = sqrt(one * one + other * other);
        add_scaled(core, loads, speed * one, row(core, DRAG_LOADS, first), count);
        add_scaled(core, loads, speed * other, row(core, DRAG_LOADS, first + 1), count);
    }
}
