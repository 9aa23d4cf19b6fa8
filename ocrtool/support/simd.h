/* Run-time choice of vector code. Kernels mark a function with OCR_AVX2 or OCR_AVX512 and call it
 * only at a level that ocr_simd_level() allows; every kernel also has a portable form. */
#ifndef OCRTOOL_SIMD_H
#define OCRTOOL_SIMD_H

enum { OCR_PORTABLE = 0, OCR_LEVEL_AVX2 = 1, OCR_LEVEL_AVX512 = 2, OCR_LEVEL_VNNI = 3 };

#if defined(__GNUC__) && defined(__x86_64__)
#include <immintrin.h>
#define OCR_X86 1
#define OCR_AVX2 __attribute__((target("avx2,fma,bmi,bmi2,popcnt")))
#define OCR_AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,avx512dq,fma,bmi,bmi2,popcnt")))
#define OCR_VNNI \
    __attribute__((target("avx512f,avx512bw,avx512vl,avx512dq,avx512vnni,fma,bmi,bmi2,popcnt")))

static inline int ocr_simd_level(void) {
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
        !__builtin_cpu_supports("bmi2"))
        return OCR_PORTABLE;
    if (!__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512vl") ||
        !__builtin_cpu_supports("avx512dq"))
        return OCR_LEVEL_AVX2;
    return __builtin_cpu_supports("avx512vnni") ? OCR_LEVEL_VNNI : OCR_LEVEL_AVX512;
}
#else
#define OCR_X86 0
static inline int ocr_simd_level(void) { return OCR_PORTABLE; }
#endif

/* A portable body that is compiled again inside each marked function that calls it. */
#if defined(__GNUC__)
#define OCR_INLINE static inline __attribute__((always_inline))
#else
#define OCR_INLINE static __forceinline
#endif

#endif
