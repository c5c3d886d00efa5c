/* One running model, as a master sees it: the twin of runtime/simulation.py. */
#ifndef HYDROFLEX_SIMULATION_H
#define HYDROFLEX_SIMULATION_H

#include "arrays.h"

typedef struct Simulation Simulation;
typedef void Warn(void *context, const char *message);

/* NULL if there is no memory. `arrays` must outlive the simulation. */
Simulation *simulation_new(const Arrays *arrays, Warn *warn, void *context);
void simulation_free(Simulation *simulation);

/* These return NULL, or the cause of the failure, which lasts until the next call. */
const char *simulation_set_start_time(Simulation *simulation, double time);
const char *simulation_set(Simulation *simulation, const unsigned *references, size_t count, const double *values);
const char *simulation_get(Simulation *simulation, const unsigned *references, size_t count, double *values);
const char *simulation_start(Simulation *simulation);
const char *simulation_step(Simulation *simulation, double time, double h);

/* A state is as many doubles as `simulation_state_size` gives. The last is 1 if the model has started. */
const char *simulation_state_size(Simulation *simulation, size_t *size);
const char *simulation_save(Simulation *simulation, double *state);
const char *simulation_restore(Simulation *simulation, const double *state, size_t size);

#endif
