/* What the files of large waves share. */
#ifndef HYDROFLEX_LARGE_H
#define HYDROFLEX_LARGE_H

#include "wave_field.h"

/* frame.c */

#define KEPT 4
Vector three_waves(const Core *core, size_t first);
void face(Core *core);
void follow(Core *core);

/* pressure.c, rotations.c, turned_outputs.c */

void add_pressure(Core *core, double *loads, size_t count);
void add_three(const Core *core, int slot, size_t first, Vector sizes, double *loads, size_t count);
Vector water_load(const Core *core, size_t first);
void add_rotations(Core *core, double *loads, size_t count);
void mid_pose(Core *core, double h, double *loads);
void end_pose(Core *core);
void turn_outputs(Core *core);

#endif
