/* The inner loop of the prototype matcher: all features of a glyph against 32 configs of a class. */
#include <stdint.h>
#include <string.h>

#include "simd.h"

#define OCR_CONFIGS 32
#define OCR_MAX_PROTOS 512
#define OCR_USEFUL_LENGTH 24 /* steps of a proto that can earn evidence */

typedef struct {
    int set_count, proto_count;
    int shift;               /* 0 for configs 0 to 31, 32 for the rest */
    const uint64_t *pruners; /* set_count by 3 by 64 */
    const int8_t *a, *c;
    const uint8_t *b, *angles, *lengths;
    const uint64_t *configs;
    const uint8_t *evidence; /* by squared distance, 0 to 512 */
} ProtoClass;

#if defined(__GNUC__)
#define ocr_lowest_bit(bits) __builtin_ctzll(bits)
#else
#include <intrin.h>
OCR_INLINE int ocr_lowest_bit(uint64_t bits) {
    unsigned long index;
    _BitScanForward64(&index, bits);
    return (int)index;
}
#endif

OCR_INLINE uint64_t ocr_near_protos(const ProtoClass *k, int set, const uint8_t *feature) {
    const uint64_t *axes = k->pruners + 192 * set;
    return axes[feature[0] >> 2] & axes[64 + (feature[1] >> 2)] & axes[128 + (feature[2] >> 2)];
}

OCR_INLINE int ocr_evidence(const ProtoClass *k, int proto, const uint8_t *feature) {
    int d = 2 * k->a[proto] * (feature[0] - 128) - k->b[proto] * (feature[1] - 128) +
            512 * k->c[proto];
    int m = 256 * (int8_t)(feature[2] - k->angles[proto]);
    d ^= d >> 31;
    m ^= m >> 31;
    d = d > 16383 ? 16383 : d;
    m = m > 16383 ? 16383 : m;
    int q = (d * d + m * m) >> 18;
    return k->evidence[q > 512 ? 512 : q];
}

OCR_INLINE int ocr_useful_length(const ProtoClass *k, int proto) {
    return k->lengths[proto] < OCR_USEFUL_LENGTH ? k->lengths[proto] : OCR_USEFUL_LENGTH;
}

/* Both forms set `sums` to each config's feature sum plus proto sum, and return the number of
 * features that nothing explains. Each proto keeps its best evidence in falling order. */
static int ocr_match_portable(const ProtoClass *k, const uint8_t *features, int count, int *sums) {
    uint8_t kept[OCR_MAX_PROTOS][OCR_USEFUL_LENGTH];
    int misses = 0;
    memset(kept, 0, k->proto_count * sizeof kept[0]);
    memset(sums, 0, OCR_CONFIGS * sizeof *sums);
    for (const uint8_t *feature = features; feature < features + 3 * count; feature += 3) {
        uint8_t best[OCR_CONFIGS] = {0}, any = 0;
        for (int set = 0; set < k->set_count; set++) {
            for (uint64_t near = ocr_near_protos(k, set, feature); near; near &= near - 1) {
                int proto = 64 * set + ocr_lowest_bit(near);
                uint8_t e = (uint8_t)ocr_evidence(k, proto, feature);
                uint32_t configs = (uint32_t)(k->configs[proto] >> k->shift);
                for (; configs; configs &= configs - 1) {
                    int i = ocr_lowest_bit(configs);
                    best[i] = e > best[i] ? e : best[i];
                }
                int i = ocr_useful_length(k, proto) - 1;
                if (i < 0 || kept[proto][i] >= e) continue;
                for (; i > 0 && kept[proto][i - 1] < e; i--) kept[proto][i] = kept[proto][i - 1];
                kept[proto][i] = e;
            }
        }
        for (int i = 0; i < OCR_CONFIGS; i++) sums[i] += best[i], any |= best[i];
        misses += !any;
    }
    for (int proto = 0; proto < k->proto_count; proto++) {
        int sum = 0;
        for (int i = 0; i < OCR_USEFUL_LENGTH; i++) sum += kept[proto][i];
        for (uint32_t configs = (uint32_t)(k->configs[proto] >> k->shift); configs;
             configs &= configs - 1)
            sums[ocr_lowest_bit(configs)] += sum;
    }
    return misses;
}

#if OCR_X86
/* 32 bits to 32 bytes of 0 or 255. */
OCR_AVX2 static inline __m256i ocr_spread_bits(uint32_t bits) {
    const __m256i byte = _mm256_setr_epi64x(0, 0x0101010101010101, 0x0202020202020202,
                                            0x0303030303030303);
    const __m256i bit = _mm256_set1_epi64x((long long)0x8040201008040201);
    __m256i copies = _mm256_shuffle_epi8(_mm256_set1_epi32((int)bits), byte);
    return _mm256_cmpeq_epi8(_mm256_and_si256(copies, bit), bit);
}

OCR_AVX2 static int ocr_match_avx2(const ProtoClass *k, const uint8_t *features, int count,
                                   int *sums) {
    const __m256i zero = _mm256_setzero_si256(), ones = _mm256_set1_epi8(-1);
    __m256i kept[OCR_MAX_PROTOS], members[OCR_MAX_PROTOS], total[4] = {zero, zero, zero, zero};
    int misses = 0;
    for (int proto = 0; proto < k->proto_count; proto++) {
        kept[proto] = zero;
        members[proto] = ocr_spread_bits((uint32_t)(k->configs[proto] >> k->shift));
    }
    for (const uint8_t *feature = features; feature < features + 3 * count; feature += 3) {
        __m256i best = zero;
        for (int set = 0; set < k->set_count; set++) {
            for (uint64_t near = ocr_near_protos(k, set, feature); near; near &= near - 1) {
                int proto = 64 * set + ocr_lowest_bit(near);
                __m256i e = _mm256_set1_epi8((char)ocr_evidence(k, proto, feature));
                best = _mm256_max_epu8(best, _mm256_and_si256(e, members[proto]));
                /* Sorted insertion: each place takes the middle of itself, e and the one above. */
                __m256i list = kept[proto];
                __m256i above =
                    _mm256_alignr_epi8(list, _mm256_permute2x128_si256(list, ones, 0x02), 15);
                kept[proto] = _mm256_max_epu8(list, _mm256_min_epu8(above, e));
            }
        }
        uint8_t bytes[OCR_CONFIGS];
        _mm256_storeu_si256((__m256i *)bytes, best);
        for (int i = 0; i < 4; i++)
            total[i] = _mm256_add_epi32(
                total[i], _mm256_cvtepu8_epi32(_mm_loadl_epi64((__m128i *)(bytes + 8 * i))));
        misses += _mm256_testz_si256(best, best);
    }
    for (int proto = 0; proto < k->proto_count; proto++) {
        __m256i useful = ocr_spread_bits((1u << ocr_useful_length(k, proto)) - 1);
        __m256i parts = _mm256_sad_epu8(_mm256_and_si256(kept[proto], useful), zero);
        parts = _mm256_add_epi32(parts, _mm256_permute2x128_si256(parts, parts, 1));
        parts = _mm256_add_epi32(parts, _mm256_srli_si256(parts, 8));
        __m256i sum = _mm256_broadcastd_epi32(_mm256_castsi256_si128(parts));
        for (int i = 0; i < 4; i++) {
            __m256i member = _mm256_cvtepi8_epi32(
                _mm_loadl_epi64((__m128i *)((uint8_t *)&members[proto] + 8 * i)));
            total[i] = _mm256_add_epi32(total[i], _mm256_and_si256(sum, member));
        }
    }
    memcpy(sums, total, sizeof total);
    return misses;
}
#endif

static inline int ocr_match(int level, const ProtoClass *k, const uint8_t *features, int count,
                            int *sums) {
#if OCR_X86
    if (level >= OCR_LEVEL_AVX2) return ocr_match_avx2(k, features, count, sums);
#endif
    return ocr_match_portable(k, features, count, sums);
}
