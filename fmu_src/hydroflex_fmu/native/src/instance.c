#include "instance.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MODEL_FILE "model.bin"
#define NO_MEMORY "There is not enough memory for the model."

int log_error(const Log *log, const char *format, ...) {
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (log->callback) log->write(log, STATUS_ERROR, "logStatusError", message);
    return STATUS_ERROR;
}

/* The call still returns OK, because some masters stop at any other status. */
static void warn(void *context, const char *message) {
    const Log *log = context;
    if (log->callback) log->write(log, STATUS_WARNING, "logStatusWarning", message);
}

static Arrays *read_model(const Log *log, const char *folder) {
    size_t length = strlen(folder), size = length + sizeof "/" MODEL_FILE;
    char *path = malloc(size);
    if (!path) return log_error(log, NO_MEMORY), NULL;
    snprintf(path, size, "%s%s" MODEL_FILE, folder, length && strchr("/\\", folder[length - 1]) ? "" : "/");
    Arrays *arrays = arrays_read(path);
    if (!arrays) log_error(log, "%s is missing or damaged. Build the FMU again.", path);
    free(path);
    return arrays;
}

static int load(Instance *instance, const char *guid, const char *folder) {
    const Arrays *arrays = instance->arrays = read_model(&instance->log, folder);
    if (!arrays) return STATUS_ERROR;
    Array kinds = arrays_get(arrays, "", "variable_kinds");
    instance->kinds = kinds.data;
    instance->variable_count = arrays_variable_count(arrays);
    if (strcmp(guid, arrays_guid(arrays)) || kinds.size != instance->variable_count)
        return log_error(&instance->log, "The GUID is not that of the model in %s. Unpack the FMU again.", folder);
    return instance_reset(instance);
}

Instance *instance_new(const Log *log, const char *guid, const char *folder, int has_time) {
    if (!log->name || !guid || !folder)
        return log_error(log, "An instance needs a name, a GUID and the location of its resources."), NULL;
    Instance *instance = calloc(1, sizeof *instance + strlen(log->name) + 1);
    if (!instance) return log_error(log, NO_MEMORY), NULL;
    instance->log = *log;
    instance->log.name = strcpy(instance->name, log->name);
    instance->has_time = has_time;
    if (load(instance, guid, folder) == STATUS_OK) return instance;
    instance_free(instance);
    return NULL;
}

void instance_free(Instance *instance) {
    if (!instance) return;
    if (instance->simulation) simulation_free(instance->simulation);
    arrays_free(instance->arrays);
    free(instance);
}

int instance_check(Instance *instance, int phases, const char *action) {
    if (!instance) return STATUS_ERROR;
    if (instance->phase & phases) return STATUS_OK;
    const char *when = instance->phase == INSTANTIATED   ? "before it is initialized"
                       : instance->phase == INITIALIZING ? "during its initialization"
                       : instance->phase == STEPPING     ? "after its initialization"
                                                         : "after it has terminated";
    return log_error(&instance->log, "The model cannot %s %s.", action, when);
}

int instance_report(Instance *instance, const char *failure) {
    if (!instance) return STATUS_ERROR;
    return failure ? log_error(&instance->log, "%s", failure) : STATUS_OK;
}

int instance_unsupported(Instance *instance, const char *function) {
    return instance ? log_error(&instance->log, "This FMU does not support %s.", function) : STATUS_ERROR;
}

/* There are no debug messages to switch: warnings and errors are always logged. */
int instance_logging(Instance *instance, size_t count, const char *const *categories) {
    return instance_report(instance, count && !categories ? "The list of log categories is null." : NULL);
}

int instance_set_start_time(Instance *instance, double time) {
    if (instance_check(instance, INSTANTIATED, "take a start time")) return STATUS_ERROR;
    if (instance_report(instance, simulation_set_start_time(instance->simulation, time))) return STATUS_ERROR;
    instance->time = time;
    return STATUS_OK;
}

int instance_enter_initialization(Instance *instance) {
    if (instance_check(instance, INSTANTIATED, "enter initialization")) return STATUS_ERROR;
    instance->phase = INITIALIZING;
    return STATUS_OK;
}

int instance_exit_initialization(Instance *instance) {
    if (instance_check(instance, INITIALIZING, "exit initialization")) return STATUS_ERROR;
    if (instance_report(instance, simulation_start(instance->simulation))) return STATUS_ERROR;
    instance->phase = STEPPING;
    return STATUS_OK;
}

int instance_step(Instance *instance, double time, double h) {
    if (instance_check(instance, STEPPING, "step")) return STATUS_ERROR;
    if (instance_report(instance, simulation_step(instance->simulation, time, h))) return STATUS_ERROR;
    instance->time = time + h;
    return STATUS_OK;
}

int instance_terminate(Instance *instance) {
    if (instance_check(instance, STEPPING, "terminate")) return STATUS_ERROR;
    instance->phase = TERMINATED;
    return STATUS_OK;
}

int instance_reset(Instance *instance) {
    if (!instance) return STATUS_ERROR;
    Simulation *fresh = simulation_new(instance->arrays, warn, &instance->log);
    if (!fresh) return instance_report(instance, NO_MEMORY);
    if (instance->simulation) simulation_free(instance->simulation);
    instance->simulation = fresh;
    instance->phase = INSTANTIATED;
    instance->time = 0;
    return STATUS_OK;
}

/* Counts in `times` how often `time` is among the references. */
static int check_references(Instance *instance, Kind kind, const unsigned *references, size_t count,
                            const void *values, size_t *times) {
    static const char *const names[] = {"a real number", "an integer", "a Boolean"};
    const Log *log = &instance->log;
    if (count && (!references || !values)) return log_error(log, "The list of references or of values is null.");
    for (size_t i = 0; i < count; i++) {
        size_t reference = references[i];
        int is_time = instance->has_time && reference == instance->variable_count;
        if (reference >= instance->variable_count && !is_time)
            return log_error(log, "No variable has the value reference %u.", references[i]);
        double actual = is_time ? KIND_REAL : instance->kinds[reference];
        if (actual != kind)
            return log_error(log, "%s is %s. Use the function for that type.",
                             is_time ? "time" : arrays_variable_name(instance->arrays, reference),
                             names[(actual > 0) + (actual > 1)]);
        *times += (size_t)is_time;
    }
    return STATUS_OK;
}

int instance_get(Instance *instance, Kind kind, const unsigned *references, size_t count, void *values, size_t width) {
    size_t times = 0;
    if (!instance || check_references(instance, kind, references, count, values, &times)) return STATUS_ERROR;
    if (count && kind == KIND_REAL && !times)
        return instance_report(instance, simulation_get(instance->simulation, references, count, values));
    for (size_t i = 0; i < count; i++) {
        double value = instance->time;
        if (references[i] < instance->variable_count &&
            instance_report(instance, simulation_get(instance->simulation, references + i, 1, &value)))
            return STATUS_ERROR;
        if (kind == KIND_REAL) ((double *)values)[i] = value;
        else if (width == 1) ((bool *)values)[i] = value != 0;
        else ((int *)values)[i] = (int)value;
    }
    return STATUS_OK;
}

int instance_set(Instance *instance, Kind kind, const unsigned *references, size_t count, const void *values,
                 size_t width) {
    size_t times = 0;
    if (instance_check(instance, ANY_PHASE & ~TERMINATED, "take values")) return STATUS_ERROR;
    if (check_references(instance, kind, references, count, values, &times)) return STATUS_ERROR;
    if (times) return instance_report(instance, "time cannot be set.");
    if (count && kind == KIND_REAL)
        return instance_report(instance, simulation_set(instance->simulation, references, count, values));
    for (size_t i = 0; i < count; i++) {
        int whole = width == 1 ? ((const unsigned char *)values)[i] : ((const int *)values)[i];
        double value = kind == KIND_BOOLEAN ? whole != 0 : whole;
        if (instance_report(instance, simulation_set(instance->simulation, references + i, 1, &value)))
            return STATUS_ERROR;
    }
    return STATUS_OK;
}
