#include "engine/update/square/kernel.h"

const char *const isa_names[ISA_COUNT] = {"portable", "avx2", "avx512"};

static const struct kernel kernels[ISA_COUNT] = {
    [ISA_PORTABLE] = {portable_draw, portable_label, portable_flip, portable_count,
                      portable_measure},
#ifdef __x86_64__
    [ISA_AVX2] = {avx2_draw, avx2_label, avx2_flip, avx2_count, avx2_measure},
    [ISA_AVX512] = {avx512_draw, avx512_label, avx512_flip, avx512_count, avx512_measure},
#endif
};

const struct kernel *kernel_for(enum isa isa)
{
    return &kernels[isa];
}

bool isa_supported(enum isa isa)
{
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    if (isa == ISA_AVX2)
        return avx2;
    if (isa == ISA_AVX512)
        return avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi2") &&
               __builtin_cpu_supports("avx512bitalg") && __builtin_cpu_supports("avx512vpopcntdq");
#endif
    return isa == ISA_PORTABLE;
}

enum isa isa_fastest(void)
{
    if (isa_supported(ISA_AVX512))
        return ISA_AVX512;
    return isa_supported(ISA_AVX2) ? ISA_AVX2 : ISA_PORTABLE;
}
