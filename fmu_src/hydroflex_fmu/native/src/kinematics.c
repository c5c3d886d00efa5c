/* The water's motion under linear waves. */
#include "runtime.h"

double wavenumber(double omega, double depth, double gravity) {
    double deep = omega * omega / gravity;
    if (isinf(depth)) return deep;
    double kh = deep * depth / sqrt(tanh(deep * depth));
    for (int i = 0; i < 8; i++) {
        double t = tanh(kh);
        kh -= (kh * t - deep * depth) / (t + kh * (1 - t * t));
    }
    return kh / depth;
}

Complex velocity_at(const double *place, Component wave, double depth) {
    double k = wave.k;
    Complex travel = polar(1, wave.heading * (PI / 180));
    double down = exp(k * place[2]), up = exp(-k * (place[2] + 2 * depth));
    Complex speed = {(down + up) * (place[3] * travel.re + place[4] * travel.im), (down - up) * place[5]};
    double phase = -k * (place[0] * travel.re + place[1] * travel.im);
    return times(times(speed, polar(wave.omega / -expm1(-2 * k * depth), phase)), wave.amplitude);
}
