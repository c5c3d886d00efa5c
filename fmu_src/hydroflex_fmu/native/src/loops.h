/* The inner loops. memory.c includes this once for each instruction set, with NAMED and TARGET defined.
   Sums run in independent lanes, which lets the compiler use vector instructions without reordering them. */

TARGET static double NAMED(dot)(const double *a, const double *b, size_t n) {
    double lanes[16] = {0}, sums[4], total = 0;
    size_t i = 0;
    for (; i + 16 <= n; i += 16)
        for (int k = 0; k < 16; k++) lanes[k] = MULTIPLY_ADD(a[i + k], b[i + k], lanes[k]);
    for (int k = 0; k < 4; k++) sums[k] = (lanes[k] + lanes[k + 4]) + (lanes[k + 8] + lanes[k + 12]);
    for (; i + 4 <= n; i += 4)
        for (int k = 0; k < 4; k++) sums[k] = MULTIPLY_ADD(a[i + k], b[i + k], sums[k]);
    for (; i < n; i++) total += a[i] * b[i];
    return total + (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

TARGET static void NAMED(add_scaled)(double *restrict target, double factor, const double *restrict source, size_t n) {
    for (size_t i = 0; i < n; i++) target[i] = MULTIPLY_ADD(factor, source[i], target[i]);
}

TARGET static void NAMED(add_four)(double *restrict target, const double *restrict factors,
                                   const double *restrict first, size_t stride, size_t n) {
    for (size_t i = 0; i < n; i++) {
        double sum = target[i];
        for (size_t k = 0; k < 4; k++) sum = MULTIPLY_ADD(factors[k], first[k * stride + i], sum);
        target[i] = sum;
    }
}

TARGET static void NAMED(turn)(double *restrict phasors, const double *restrict rotation, size_t n) {
    for (size_t i = 0; i < n; i++) {
        double c = phasors[i], s = phasors[n + i];
        phasors[i] = c * rotation[i] - s * rotation[n + i];
        phasors[n + i] = s * rotation[i] + c * rotation[n + i];
    }
}

static Loops NAMED(loops)(void) {
    return (Loops){NAMED(dot), NAMED(add_scaled), NAMED(add_four), NAMED(turn)};
}

#undef NAMED
#undef TARGET
#undef MULTIPLY_ADD
