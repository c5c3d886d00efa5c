/* The grid of the incident waves' head, which is read anywhere by quadratic B-splines. */
#ifndef HYDROFLEX_WAVE_FIELD_H
#define HYDROFLEX_WAVE_FIELD_H

#include "pose.h"

enum { ELEVATION, SLOPE, LEVELS = 12, COLUMNS = LEVELS + 5 };

typedef struct {
    int first, count;
} Nodes;

typedef struct {
    Nodes along, across;
} Grid;

typedef struct {
    const double *first;
    int stride;
    Vector along, across;
} Nearby;

void set_decay(Core *core, size_t component, double k);
void fill_field(Core *core, double axis, Grid grid);

static inline int spline(double place, Vector *weights) {
    int nearest = (int)(place + 0.5);
    double off = place - nearest;
    *weights = (Vector){(0.5 - off) * (0.5 - off) / 2, 0.75 - off * off, (0.5 + off) * (0.5 + off) / 2};
    return nearest;
}

static inline Nearby nearby(const double *field, const Grid *grid, double along, double across) {
    Nearby near = {field, 0, {0, 0, 0}, {1, 0, 0}};
    near.first += (spline(along - grid->along.first, &near.along) - 1) * COLUMNS;
    if (grid->across.count == 1) return near;
    near.stride = grid->along.count * COLUMNS;
    near.first += (spline(across - grid->across.first, &near.across) - 1) * near.stride;
    return near;
}

static inline double three_nodes(const double *at, Vector weights) {
    return inner(weights, (Vector){at[0], at[COLUMNS], at[2 * COLUMNS]});
}

static inline double column_at(Nearby near, int column) {
    const double *at = near.first + column;
    double first = three_nodes(at, near.along);
    if (!near.stride) return first;
    return inner(near.across, (Vector){first, three_nodes(at + near.stride, near.along),
                                          three_nodes(at + 2 * near.stride, near.along)});
}

static inline double head_at(Nearby near, double under) {
    Vector weights;
    int first = spline(under < 1 ? LEVELS * sqrt(under) : LEVELS, &weights) + 2;
    return weights.x * column_at(near, first) + weights.y * column_at(near, first + 1) +
           weights.z * column_at(near, first + 2);
}

#endif
