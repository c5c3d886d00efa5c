/* One flat array holds a running model, so that rollback is a copy. */
#include <stdint.h>

#include "runtime.h"

#define NAMED(name) portable_##name
#define TARGET
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#include "loops.h"

#if defined(__x86_64__) && defined(__GNUC__) && !defined(HYDROFLEX_PORTABLE)
#include <cpuid.h>

#define NAMED(name) avx2_##name
#define TARGET __attribute__((target("avx2,fma")))
#define MULTIPLY_ADD(a, b, c) __builtin_fma(a, b, c)
#include "loops.h"

/* Asked of the processor directly: the compilers' own helper keeps global state. */
static Loops best_loops(void) {
    const unsigned needed = bit_FMA | bit_OSXSAVE | bit_AVX, vector_registers = 6;
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & needed) != needed) return portable_loops();
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & vector_registers) != vector_registers) return portable_loops();
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX2) ? avx2_loops() : portable_loops();
}
#else
static Loops best_loops(void) { return portable_loops(); }
#endif

static size_t padded(const Core *core, int slot) { return (length(core, slot) + 7) / 8 * 8; }

int pack(Core *core) {
    size_t size = 8;
    for (int slot = 0; slot < BLOCKS; slot++) size += padded(core, slot);
    if (!(core->space = calloc(size, sizeof(double)))) return 0;
    double *next = (double *)core->space + (64 - (uintptr_t)core->space % 64) % 64 / sizeof(double);
    for (int slot = 0; slot < BLOCKS; slot++) {
        core->blocks[slot].data = next;
        next += padded(core, slot);
    }
    core->loops = best_loops();
    return 1;
}
