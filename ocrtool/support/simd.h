/* Run-time choice of vector code. Kernels mark a function with OCR_AVX2, OCR_DOTPROD and so on, and
 * call it only at a level that ocr_simd_level() allows; every kernel also has a portable form.
 *
 * GCC, Clang and MSVC compile the same code. To MSVC a vector is a union, so kernels use intrinsics
 * alone, and no operator, cast or subscript on a vector. */
#ifndef OCRTOOL_SIMD_H
#define OCRTOOL_SIMD_H

#include <stdint.h>

/* Each level includes those before it in its family. */
enum { OCR_PORTABLE = 0, OCR_LEVEL_AVX2 = 1, OCR_LEVEL_AVX512 = 2, OCR_LEVEL_VNNI = 3 };
enum { OCR_LEVEL_NEON = 1, OCR_LEVEL_DOTPROD = 2 };

#if defined(_MSC_VER) || defined(OCR_IMITATE_MSVC)
#include <intrin.h>
#define OCR_MSVC 1
#define OCR_INLINE static __forceinline
#define OCR_NOINLINE static __declspec(noinline)
#ifndef OCR_TARGET
#define OCR_TARGET(features) /* MSVC allows any intrinsic in any function */
#endif
#else
#define OCR_MSVC 0
#define OCR_INLINE static inline __attribute__((always_inline))
#define OCR_NOINLINE static __attribute__((noinline))
#define OCR_TARGET(features) __attribute__((target(features)))
#endif

/* Repeats a statement with `index` as a constant from 0 to `count` - 1. Only then do arrays of
 * vectors stay in registers, and MSVC has no pragma that unrolls a loop. */
#define OCR_ONCE(index, value, count, statement)                                                   \
    if ((value) < (count)) {                                                                       \
        enum { index = value };                                                                    \
        statement;                                                                                 \
    }
#define UP_TO_4(index, count, statement)                                                           \
    OCR_ONCE(index, 0, count, statement)                                                           \
    OCR_ONCE(index, 1, count, statement)                                                           \
    OCR_ONCE(index, 2, count, statement) OCR_ONCE(index, 3, count, statement)
#define UP_TO_5(index, count, statement)                                                           \
    UP_TO_4(index, count, statement) OCR_ONCE(index, 4, count, statement)

OCR_INLINE int ocr_lowest_bit(uint64_t bits) {
#if OCR_MSVC
    unsigned long index;
    _BitScanForward64(&index, bits);
    return (int)index;
#else
    return __builtin_ctzll(bits);
#endif
}

/* clang-cl hides the intrinsics of the levels that its command line does not name. */
#if defined(OCR_NO_VECTORS) || (defined(_MSC_VER) && defined(__clang__))
#define OCR_X86 0
#define OCR_ARM 0
#elif defined(__aarch64__) || defined(_M_ARM64) || defined(_M_ARM64EC)
#define OCR_X86 0
#define OCR_ARM 1
#elif defined(__x86_64__) || defined(_M_X64)
#define OCR_X86 1
#define OCR_ARM 0
#else
#define OCR_X86 0
#define OCR_ARM 0
#endif

#if OCR_X86
#include <immintrin.h>
#define OCR_AVX2 OCR_TARGET("avx2,fma,bmi,bmi2,popcnt")
#define OCR_AVX512 OCR_TARGET("avx512f,avx512bw,avx512vl,avx512dq,fma,bmi,bmi2,popcnt")
#define OCR_VNNI OCR_TARGET("avx512f,avx512bw,avx512vl,avx512dq,avx512vnni,fma,bmi,bmi2,popcnt")

/* `ocr_cpuid` fills in eax, ebx, ecx and edx. `ocr_saved_registers` has a bit for each set of
 * registers that the operating system saves; the others may not be used. */
#if OCR_MSVC
#define ocr_cpuid(leaf, words) __cpuidex(words, leaf, 0)
#define ocr_saved_registers() ((unsigned)_xgetbv(0))
#else
#include <cpuid.h>
#define ocr_cpuid(leaf, words) __cpuid_count(leaf, 0, words[0], words[1], words[2], words[3])
static inline unsigned ocr_saved_registers(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

static inline int ocr_ask_processor(void) {
    const unsigned fma_popcnt_xsave_avx = 1u << 12 | 1u << 23 | 1u << 27 | 1u << 28;
    const unsigned bmi_avx2_bmi2 = 1u << 3 | 1u << 5 | 1u << 8, ymm = 0x06, zmm = 0xe6;
    const unsigned avx512_f_dq_bw_vl = 1u << 16 | 1u << 17 | 1u << 30 | 1u << 31, vnni = 1u << 11;
    int leaves[4], basic[4], extended[4];
    ocr_cpuid(0, leaves);
    ocr_cpuid(1, basic);
    if (leaves[0] < 7 || ~basic[2] & fma_popcnt_xsave_avx) return OCR_PORTABLE;
    ocr_cpuid(7, extended);
    if (~extended[1] & bmi_avx2_bmi2 || ~ocr_saved_registers() & ymm) return OCR_PORTABLE;
    if (~extended[1] & avx512_f_dq_bw_vl || ~ocr_saved_registers() & zmm) return OCR_LEVEL_AVX2;
    return extended[2] & vnni ? OCR_LEVEL_VNNI : OCR_LEVEL_AVX512;
}

#elif OCR_ARM
#include <arm_neon.h>
/* OCR_DOTPROD stays undefined where the compiler cannot give one function the dot product. */
#if defined(__ARM_FEATURE_DOTPROD) || OCR_MSVC
#define OCR_DOTPROD
#elif defined(__clang__) && __clang_major__ >= 16
#define OCR_DOTPROD OCR_TARGET("dotprod")
#elif !defined(__clang__) && __GNUC__ >= 9
#define OCR_DOTPROD OCR_TARGET("arch=armv8.2-a+dotprod")
#endif

#if defined(__ARM_FEATURE_DOTPROD) /* as on every Mac */
#define ocr_has_dot_product() 1
#elif defined(OCR_DOTPROD) && defined(__linux__)
#include <sys/auxv.h>
#define ocr_has_dot_product() (getauxval(AT_HWCAP) & 1 << 20) /* HWCAP_ASIMDDP */
#elif defined(OCR_DOTPROD) && defined(_WIN32)
/* windows.h would define `near`, `FAR` and many more of the kernels' names. */
__declspec(dllimport) int IsProcessorFeaturePresent(unsigned long feature);
#define ocr_has_dot_product() IsProcessorFeaturePresent(43) /* PF_ARM_V82_DP_... */
#else
#define ocr_has_dot_product() 0
#endif

static inline int ocr_ask_processor(void) {
    return ocr_has_dot_product() ? OCR_LEVEL_DOTPROD : OCR_LEVEL_NEON;
}

#else
static inline int ocr_ask_processor(void) { return OCR_PORTABLE; }
#endif

/* The answer is kept, since a virtual machine takes microseconds over each question. */
static inline int ocr_simd_level(void) {
    static int level = -1;
    return level < 0 ? level = ocr_ask_processor() : level;
}

#endif
