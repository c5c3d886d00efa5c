/* Second-order wave loads, as sums of squares. */
#include "runtime.h"

void add_second_order(Core *core, const double *phasors, double *loads, size_t count) {
    double *gathered = vector(core, GATHERED);
    size_t waves = length(core, OMEGA), size = length(core, GATHERED);
    clear(gathered, size);
    for (size_t i = 0; i < waves; i++) {
        const double *gather = row(core, GATHER, i);
        Complex wave = times((Complex){gather[1], gather[2]}, (Complex){phasors[i], phasors[waves + i]});
        for (size_t k = 0; k < 2; k++) {
            gathered[2 * ((size_t)gather[0] + k)] += gather[3 + k] * wave.re;
            gathered[2 * ((size_t)gather[0] + k) + 1] += gather[3 + k] * wave.im;
        }
    }
    size_t terms = rows(core, SQUARES) / length(core, QTF_HEADINGS);
    for (size_t which = 0; which < 2; which++) {
        const double *choice = row(core, QTF_CHOICE, which);
        for (size_t term = 0; choice[1] != 0 && term < terms; term++) {
            const double *square = row(core, SQUARES, (size_t)choice[0] * terms + term);
            if (square[0] >= (double)count) break;
            double root = dot(core, gathered, square + 2, size);
            loads[(size_t)square[0]] += choice[1] * square[1] * root * root;
        }
    }
}
