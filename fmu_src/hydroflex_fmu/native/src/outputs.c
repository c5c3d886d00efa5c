/* Outputs, computed when they are asked for. */
#include "runtime.h"

void complete_signals(Core *core) {
    const double *inputs = inputs_of(core), *last = row(core, MEMORY_FORCE, 0), *following = row(core, MEMORY_FORCE, 1);
    double *force = vector(core, SIGNALS) + core->states, elapsed = knots_elapsed(core);
    for (size_t mode = 0; mode < core->modes; mode++)
        force[mode] = row(core, WAVE_FORCE, 0)[mode] - last[mode] - elapsed * (following[mode] - last[mode]);
    for (size_t i = 0; i < core->inputs; i++) {
        force[core->modes + i] = inputs[i];
        if (inputs[i] != 0) add_scaled(core, force, inputs[i], row(core, INPUT_FORCES, i), core->modes);
    }
    if (length(core, KINDS)) present_loads(core, force, force + core->modes + core->inputs);
}

int read_variables(Core *core, const unsigned *references, size_t count, double *result) {
    const double *values = vector(core, VALUES), level = ramp(core, NULL);
    int complete = 0, turned = 0;
    if (turning(core)) large(core, FACE, 0);
    for (size_t i = 0; i < count; i++) {
        if (references[i] < length(core, VALUES)) {
            result[i] = values[references[i]];
            continue;
        }
        size_t output = references[i] - length(core, VALUES);
        double needs = row(core, OUTPUT_TERMS, 3)[output];
        if (needs == LOADS && !complete) complete_signals(core), complete = turned = 1;
        if (needs == TURNED && !turned) large(core, TURN_OUTPUTS, 0), turned = 1;
        double wave_row = row(core, OUTPUT_TERMS, 1)[output], memory_row = row(core, OUTPUT_TERMS, 2)[output];
        double value = dot(core, vector(core, SIGNALS), row(core, OUTPUT_MATRIX, output),
                           needs != NOTHING ? length(core, SIGNALS) : core->states);
        if (wave_row >= 0)
            value += level * dot(core, row(core, WAVE_LOADS, (size_t)wave_row), vector(core, PHASORS),
                                 length(core, PHASORS));
        if (memory_row >= 0 && values[CONVOLUTION]) value -= memory_load(core, (size_t)memory_row);
        result[i] = value + row(core, OUTPUT_TERMS, 0)[output];
    }
    return isfinite(dot(core, result, result, count));
}
