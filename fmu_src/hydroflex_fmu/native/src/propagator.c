/* The exact step of the linear system under a force that is a cubic in time. */
#include "runtime.h"

static Complex affine(double scale, Complex z, double shift) { return (Complex){scale * z.re + shift, scale * z.im}; }

/* The integrals of exp(x (1 - s)) s^k over s from 0 to 1, for k from 0 to 3. */
static void moments(Complex x, Complex *m) {
    double square = x.re * x.re + x.im * x.im;
    if (square > 1) {
        Complex inverse = {x.re / square, -x.im / square};
        m[0] = times(affine(1, polar(exp(x.re), x.im), -1), inverse);
        for (int k = 1; k < 4; k++) m[k] = times(affine(k, m[k - 1], -1), inverse);
        return;
    }
    m[3] = (Complex){0, 0};
    for (int k = 20; k > 3; k--) m[3] = affine(1.0 / k, times(x, m[3]), 1.0 / k);
    for (int k = 3; k > 0; k--) m[k - 1] = affine(1.0 / k, times(x, m[k]), 1.0 / k);
}

void prepare(Core *core, double h) {
    size_t modes = core->modes, slow = rows(core, SLOW_STEP);
    double term = 1;
    clear(vector(core, SLOW_STEP), slow * slow);
    for (size_t i = 0; i < 4 * modes; i++) clear(row(core, FORCING, i), slow);
    for (size_t power = 0; power < rows(core, SLOW_POWERS); power++) {
        add_scaled(core, vector(core, SLOW_STEP), term, row(core, SLOW_POWERS, power), slow * slow);
        double moment = term *= h / (double)(power + 1);
        for (size_t k = 0; k < 4; k++) {
            for (size_t mode = 0; mode < modes; mode++)
                add_scaled(core, row(core, FORCING, k * modes + mode), moment,
                           row(core, SLOW_GAINS, power) + mode * slow, slow);
            moment *= (double)(k + 1) / (double)(power + k + 2);
        }
    }
    for (size_t i = 0; i < length(core, EIGENVALUES); i += 2) {
        Complex x = {vector(core, EIGENVALUES)[i] * h, vector(core, EIGENVALUES)[i + 1] * h}, integrals[4];
        Complex growth = polar(exp(x.re), x.im);
        vector(core, FAST_STEP)[i] = growth.re;
        vector(core, FAST_STEP)[i + 1] = growth.im;
        moments(x, integrals);
        for (size_t mode = 0; mode < modes; mode++) {
            Complex gain = {h * row(core, FAST_GAINS, mode)[i], h * row(core, FAST_GAINS, mode)[i + 1]};
            for (size_t k = 0; k < 4 && (gain.re || gain.im); k++) {
                Complex forcing = times(integrals[k], gain);
                row(core, FORCING, k * modes + mode)[slow + i] = forcing.re;
                row(core, FORCING, k * modes + mode)[slow + i + 1] = forcing.im;
            }
        }
    }
}

void propagate(Core *core) {
    size_t modes = core->modes, slow = rows(core, SLOW_STEP), stride = modes * core->states;
    double *states = vector(core, SIGNALS), *before = vector(core, SCRATCH), *fast = states + slow;
    const double *step = vector(core, FAST_STEP), *force = vector(core, POLYNOMIAL);
    copy(before, states, slow);
    for (size_t i = 0; i < slow; i++) states[i] = dot(core, row(core, SLOW_STEP, i), before, slow);
    for (size_t i = 0; i < core->states - slow; i += 2) {
        Complex next = times((Complex){fast[i], fast[i + 1]}, (Complex){step[i], step[i + 1]});
        fast[i] = next.re;
        fast[i + 1] = next.im;
    }
    for (size_t mode = 0; mode < modes; mode++) {
        double cubic[4] = {force[mode], force[modes + mode], force[2 * modes + mode], force[3 * modes + mode]};
        size_t first = (size_t)row(core, FAST_SPANS, mode)[0], last = (size_t)row(core, FAST_SPANS, mode)[1];
        core->loops.add_four(states, cubic, row(core, FORCING, mode), stride, slow);
        core->loops.add_four(fast + first, cubic, row(core, FORCING, mode) + slow + first, stride, last - first);
    }
}
