#include <cstdlib>
#include <cstring>

#include "kernels.hpp"

#if defined(CUELIFT_HAS_AVX2) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace cuelift::detail {

extern const Kernels portable_kernels, neon_kernels, avx2_kernels, avx512_kernels;

namespace {

#if defined(CUELIFT_HAS_AVX2) && defined(_MSC_VER)
// The processor must have the instructions, and the system must save their registers.
bool supports(int leaf7_features, unsigned saved_registers) {
    constexpr int kOsxsave = 1 << 27;
    int highest[4], basic[4], extended[4];
    __cpuid(highest, 0);
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    return highest[0] >= 7 && (basic[2] & kOsxsave) && (_xgetbv(0) & saved_registers) == saved_registers &&
           (extended[1] & leaf7_features) == leaf7_features;
}
bool runs_avx2() { return supports(1 << 3 | 1 << 5, 0x06); }
bool runs_avx512() { return runs_avx2() && supports(1 << 16 | 1 << 17 | 1 << 28 | 1 << 30 | 1 << 31, 0xe6); }
#elif defined(CUELIFT_HAS_AVX2)
bool runs_avx2() {
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi");
}
bool runs_avx512() { return runs_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"); }
#endif

const Kernels& choose() {
    const Kernels* const best_first[] = {
#if defined(CUELIFT_HAS_AVX2)
        runs_avx512() ? &avx512_kernels : nullptr,
        runs_avx2() ? &avx2_kernels : nullptr,
#elif defined(CUELIFT_HAS_NEON)
        &neon_kernels,
#endif
        &portable_kernels,
    };
    const char* const asked = std::getenv("CUELIFT_SIMD");
    const Kernels* chosen = nullptr;
    for (const Kernels* table : best_first) {
        if (table && (!chosen || (asked && std::strcmp(asked, table->name) == 0))) chosen = table;
    }
    return *chosen;
}

}  // namespace

const Kernels& kernels() {
    static const Kernels& chosen = choose();
    return chosen;
}

}  // namespace cuelift::detail

const char* cuelift::instruction_set() { return detail::kernels().name; }
