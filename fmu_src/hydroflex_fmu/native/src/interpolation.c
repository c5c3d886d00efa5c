/* Interpolation in frequency and heading. */
#include "runtime.h"

static Stencil lagrange(Array grid, double x, size_t count) {
    size_t below = 0;
    while (below < grid.size && grid.data[below] < x) below++;
    Stencil result = {0, count < grid.size ? count : grid.size, {0}};
    if (below > result.count / 2) result.first = below - result.count / 2;
    if (result.first > grid.size - result.count) result.first = grid.size - result.count;
    const double *nodes = grid.data + result.first;
    for (size_t i = 0; i < result.count; i++) {
        result.weights[i] = 1;
        for (size_t k = 0; k < result.count; k++)
            if (k != i) result.weights[i] *= (x - nodes[k]) / (nodes[i] - nodes[k]);
    }
    return result;
}

Stencil stencil(Array grid, double x) {
    x = fmin(fmax(x, grid.data[0]), grid.data[grid.size - 1]);
    for (size_t count = 6;; count -= 2) {
        Stencil result = lagrange(grid, x, count);
        double size = 0;
        for (size_t i = 0; i < result.count; i++) size += fabs(result.weights[i]);
        if (size <= 3.2 || count == 2) return result;
    }
}

double wrapped(double degrees) {
    double rest = fmod(degrees, 360);
    return rest < 0 ? rest + 360 : rest;
}

double nearest_heading(Array headings, double heading, int *inside) {
    double low = headings.data[0], high = headings.data[headings.size - 1], middle = (low + high) / 2;
    double turned = middle + wrapped(heading - middle + 180) - 180, nearest = fmin(fmax(turned, low), high);
    *inside = fabs(nearest - turned) < 1e-3;
    return nearest;
}
