/* One running model, as a master sees it. Every fault leaves the model as it was, unless it diverged or capsized. */
#include <stdarg.h>
#include <stdio.h>

#include "runtime.h"

#define GROWN "The motion has grown beyond all bounds. Check the size of the inputs, or shorten the step."
#define NO_MEMORY "There is not enough memory. Use fewer wave components."

struct Simulation {
    const Arrays *arrays;
    Warn *warn;
    void *context;
    Core *core; /* NULL until it is needed, and again when a parameter changes */
    size_t first_input, settable, variables;
    int started;
    double start_time;
    char message[400];
    double own_values[];
};

static const char *failure(Simulation *simulation, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(simulation->message, sizeof simulation->message, format, arguments);
    va_end(arguments);
    return simulation->message;
}

static double *values_of(Simulation *simulation) {
    return simulation->core ? vector(simulation->core, VALUES) : simulation->own_values;
}

static void drop_core(Simulation *simulation) {
    if (simulation->core) copy(simulation->own_values, values_of(simulation), simulation->settable);
    free_core(simulation->core);
    simulation->core = NULL;
}

static Core *core_of(Simulation *simulation) {
    if (!simulation->core)
        simulation->core = new_core(simulation->arrays, simulation->own_values, simulation->start_time);
    return simulation->core;
}

Simulation *simulation_new(const Arrays *arrays, Warn *warn, void *context) {
    Array starts = arrays_get(arrays, "", "starts");
    Simulation *simulation = calloc(1, sizeof *simulation + starts.size * sizeof(double));
    if (!simulation) return NULL;
    simulation->arrays = arrays;
    simulation->warn = warn;
    simulation->context = context;
    simulation->first_input = (size_t)scalar(arrays, "parameter_count");
    simulation->settable = starts.size;
    simulation->variables = arrays_variable_count(arrays);
    copy(simulation->own_values, starts.data, starts.size);
    return simulation;
}

void simulation_free(Simulation *simulation) {
    if (simulation) free_core(simulation->core);
    free(simulation);
}

const char *simulation_set_start_time(Simulation *simulation, double time) {
    if (simulation->started || !(fabs(time) < 1e10))
        return failure(simulation, "The start time cannot be set to %g. Give a finite time, before the start.", time);
    simulation->start_time = time;
    drop_core(simulation);
    return NULL;
}

static const char *check_reference(Simulation *simulation, unsigned reference) {
    if (reference < simulation->variables) return NULL;
    return failure(simulation, "No variable has the value reference %u.", reference);
}

static const char *check(Simulation *simulation, unsigned reference, double value) {
    if (check_reference(simulation, reference)) return simulation->message;
    const char *name = arrays_variable_name(simulation->arrays, reference);
    if (reference >= simulation->settable) return failure(simulation, "%s is an output, and cannot be set.", name);
    if (!isfinite(value)) return failure(simulation, "%s was set to %g. Give a finite number.", name, value);
    const double *limits = arrays_get(simulation->arrays, "", "limits").data + 3 * reference;
    if (limits[0] == limits[1] && value != limits[0])
        return failure(simulation, "%s was set to %g, but the mode is locked. Leave it at 0.", name, value);
    if (value < limits[0] || value > limits[1] || (limits[2] && value != floor(value)))
        return failure(simulation, "%s was set to %.10g. Give %s from %.10g to %.10g.", name, value,
                       limits[2] ? "a whole number" : "a number", limits[0], limits[1]);
    return NULL;
}

const char *simulation_set(Simulation *simulation, const unsigned *references, size_t count, const double *values) {
    for (size_t i = 0; i < count; i++) {
        unsigned reference = references[i];
        if (reference < simulation->first_input || reference >= simulation->settable || !isfinite(values[i])) {
            if (check(simulation, reference, values[i])) return simulation->message;
            if (values[i] == values_of(simulation)[reference]) continue;
            if (simulation->started)
                return failure(simulation, "%s is a parameter. Set it before the start.",
                               arrays_variable_name(simulation->arrays, reference));
            drop_core(simulation);
        }
        values_of(simulation)[reference] = values[i];
    }
    return NULL;
}

const char *simulation_get(Simulation *simulation, const unsigned *references, size_t count, double *values) {
    int outputs = 0;
    for (size_t i = 0; i < count; i++) {
        if (check_reference(simulation, references[i])) return simulation->message;
        outputs |= references[i] >= simulation->settable;
    }
    if (!outputs) {
        for (size_t i = 0; i < count; i++) values[i] = values_of(simulation)[references[i]];
        return NULL;
    }
    if (!core_of(simulation)) return NO_MEMORY;
    return read_variables(simulation->core, references, count, values) ? NULL : GROWN;
}

const char *simulation_start(Simulation *simulation) {
    if (!core_of(simulation)) return NO_MEMORY;
    Sea sea = sea_of(simulation->arrays, values_of(simulation));
    if (!sea.components) return NO_MEMORY;
    check_sea(simulation->arrays, sea, values_of(simulation), simulation->warn, simulation->context);
    free(sea.components);
    if (!simulation->started) begin(simulation->arrays, simulation->core);
    simulation->started = 1;
    return NULL;
}

const char *simulation_step(Simulation *simulation, double time, double h) {
    if (!simulation->started) return "The model cannot step before it is initialized.";
    int status = take_step(simulation->core, time, h);
    tell(simulation->core, simulation->warn, simulation->context);
    switch (status) {
    case BAD_STEP:
        return failure(simulation, "The step of %g s is negative, too long or not a number.", h);
    case WRONG_TIME:
        return failure(simulation, "A step was asked from %g s, but the model is at %g s.", time,
                       vector(simulation->core, CLOCK)[TIME]);
    case DIVERGED:
        return failure(simulation, "At %g s: " GROWN, time);
    case OVERTURNED:
        return failure(simulation, "At %g s: The body has capsized: it tilts by over 90 degrees. Check its stability,"
                                   " and the loads on it.", time);
    default:
        return NULL;
    }
}

static size_t state_length(const Core *core) { return (size_t)(vector(core, SETTINGS) - vector(core, CLOCK)); }

const char *simulation_state_size(Simulation *simulation, size_t *size) {
    if (!core_of(simulation)) return NO_MEMORY;
    *size = state_length(simulation->core) + 1;
    return NULL;
}

const char *simulation_save(Simulation *simulation, double *state) {
    if (!core_of(simulation)) return NO_MEMORY;
    copy(state, vector(simulation->core, CLOCK), state_length(simulation->core));
    state[state_length(simulation->core)] = simulation->started;
    return NULL;
}

const char *simulation_restore(Simulation *simulation, const double *state, size_t size) {
    Core *core = core_of(simulation);
    if (!core) return NO_MEMORY;
    size_t offset = (size_t)(vector(core, VALUES) - vector(core, CLOCK));
    int sound = size >= offset + simulation->settable && state[KNOT] >= 0 && state[KNOT] < 1e15;
    for (size_t i = 0; i < size; i++) sound = sound && isfinite(state[i]);
    if (!sound) return "The saved state is damaged.";
    const double *values = state + offset;
    if (memcmp(values, values_of(simulation), simulation->first_input * sizeof *values)) {
        for (unsigned reference = 0; reference < simulation->first_input; reference++)
            if (check(simulation, reference, values[reference])) return simulation->message;
        if (!(core = new_core(simulation->arrays, values, state[START]))) return NO_MEMORY;
    }
    if (size != state_length(core) + 1) {
        if (core != simulation->core) free_core(core);
        return "The saved state is of another model.";
    }
    if (core != simulation->core) free_core(simulation->core);
    copy(vector(core, CLOCK), state, size - 1);
    simulation->core = core;
    simulation->started = state[size - 1] != 0;
    simulation->start_time = state[START];
    return NULL;
}
