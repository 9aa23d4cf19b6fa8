/* The inner loop of the prototype matcher: all features of a glyph against 32 configs of a class. */
#include <stdint.h>
#include <string.h>

#include "simd.h"

#define OCR_CONFIGS 32
#define OCR_MAX_PROTOS 512
#define OCR_MAX_FEATURES 512
#define OCR_USEFUL_LENGTH 24 /* steps of a proto that can earn evidence */

typedef struct {
    int set_count, proto_count;
    int shift;               /* 0 for configs 0 to 31, 32 for the rest */
    const uint64_t *pruners; /* set_count by 3 by 64 */
    const int8_t *lines;     /* by proto: A, B (unsigned), C and the angle */
    const uint8_t *lengths;
    const uint64_t *configs;
    const int32_t *evidence; /* by squared distance, 0 to 512 */
} ProtoClass;

OCR_INLINE uint64_t ocr_near_protos(const ProtoClass *k, int set, const uint8_t *feature) {
    const uint64_t *axes = k->pruners + 192 * set;
    return axes[feature[0] >> 2] & axes[64 + (feature[1] >> 2)] & axes[128 + (feature[2] >> 2)];
}

OCR_INLINE int ocr_evidence(const ProtoClass *k, int proto, const uint8_t *feature) {
    const int8_t *line = k->lines + 4 * proto;
    int d = 2 * line[0] * (feature[0] - 128) - (uint8_t)line[1] * (feature[1] - 128) + 512 * line[2];
    int m = 256 * (int8_t)(feature[2] - line[3]);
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
OCR_AVX2 OCR_INLINE __m256i ocr_spread_bits(uint32_t bits) {
    const __m256i byte = _mm256_setr_epi64x(0, 0x0101010101010101, 0x0202020202020202,
                                            0x0303030303030303);
    const __m256i bit = _mm256_set1_epi64x((long long)0x8040201008040201);
    __m256i copies = _mm256_shuffle_epi8(_mm256_set1_epi32((int)bits), byte);
    return _mm256_cmpeq_epi8(_mm256_and_si256(copies, bit), bit);
}

/* Pairs of a feature and a proto that is near it. Listing them first avoids unpredictable branches. */
#define OCR_PAIRS 2048
typedef struct {
    int32_t protos[OCR_PAIRS + OCR_MAX_PROTOS + 8];
    int32_t points[OCR_PAIRS + OCR_MAX_PROTOS + 8]; /* X, Y and direction, a byte each */
    int32_t lines[OCR_PAIRS + OCR_MAX_PROTOS + 8];
    int32_t owners[OCR_PAIRS + OCR_MAX_PROTOS + 8];
} Pairs;

OCR_AVX2 OCR_INLINE int ocr_list_pairs(const ProtoClass *k, const uint8_t *feature, int owner,
                                          Pairs *pairs, int count) {
    __m128i point = _mm_set1_epi32(feature[0] | feature[1] << 8 | feature[2] << 16);
    for (int set = 0; set < k->set_count; set++) {
        uint64_t near = ocr_near_protos(k, set, feature);
        int end = count + (int)_mm_popcnt_u64(near);
        do {
            _mm_storeu_si128((__m128i *)(pairs->points + count), point);
            _mm_storeu_si128((__m128i *)(pairs->owners + count), _mm_set1_epi32(owner));
            for (int i = 0; i < 4; i++, count++, near &= near - 1) {
                int proto = 64 * set + (int)(_tzcnt_u64(near) & 63);
                pairs->protos[count] = proto;
                memcpy(pairs->lines + count, k->lines + 4 * proto, 4);
            }
        } while (near);
        count = end;
    }
    return count;
}

/* ocr_evidence for eight pairs; it takes the place of their points. */
OCR_AVX2 OCR_INLINE void ocr_weigh_pairs(Pairs *pairs, int at) {
#define OCR_BYTE(words, n) _mm256_srai_epi32(_mm256_slli_epi32(words, 24 - 8 * (n)), 24)
    __m256i line = _mm256_loadu_si256((__m256i *)(pairs->lines + at));
    __m256i point = _mm256_loadu_si256((__m256i *)(pairs->points + at));
    __m256i centred = _mm256_xor_si256(point, _mm256_set1_epi32(0x8080));
    __m256i b = _mm256_and_si256(_mm256_srli_epi32(line, 8), _mm256_set1_epi32(255));
    __m256i d = _mm256_slli_epi32(_mm256_mullo_epi32(OCR_BYTE(line, 0), OCR_BYTE(centred, 0)), 1);
    d = _mm256_sub_epi32(d, _mm256_madd_epi16(b, OCR_BYTE(centred, 1)));
    d = _mm256_add_epi32(d, _mm256_slli_epi32(OCR_BYTE(line, 2), 9));
    __m256i turn = _mm256_sub_epi8(_mm256_slli_epi32(point, 8), line);
    __m256i m = _mm256_slli_epi32(_mm256_srai_epi32(turn, 24), 8);
    d = _mm256_min_epi32(_mm256_xor_si256(d, _mm256_srai_epi32(d, 31)), _mm256_set1_epi32(16383));
    m = _mm256_min_epi32(_mm256_xor_si256(m, _mm256_srai_epi32(m, 31)), _mm256_set1_epi32(16383));
    __m256i both = _mm256_or_si256(d, _mm256_slli_epi32(m, 16));
    __m256i q = _mm256_srli_epi32(_mm256_madd_epi16(both, both), 18);
    __m256 ratio = _mm256_mul_ps(_mm256_cvtepi32_ps(q), _mm256_set1_ps(1 / 122.88f));
    __m256 fall = _mm256_fmadd_ps(ratio, ratio, _mm256_set1_ps(1.0f));
    __m256 evidence = _mm256_div_ps(_mm256_set1_ps(255.0f), fall);
    __m256i e = _mm256_cvttps_epi32(_mm256_add_ps(evidence, _mm256_set1_ps(0.5f)));
    e = _mm256_and_si256(e, _mm256_cmpgt_epi32(_mm256_set1_epi32(512), q));
    _mm256_storeu_si256((__m256i *)(pairs->points + at), e);
#undef OCR_BYTE
}

OCR_AVX2 static int ocr_match_avx2(const ProtoClass *k, const uint8_t *features, int count,
                                   int *sums) {
    const __m256i zero = _mm256_setzero_si256(), ones = _mm256_set1_epi8(-1);
    __m256i kept[OCR_MAX_PROTOS], members[OCR_MAX_PROTOS], best[OCR_MAX_FEATURES];
    __m256i total[4] = {zero, zero, zero, zero};
    Pairs pairs;
    int misses = 0;
    for (int proto = 0; proto < k->proto_count; proto++) {
        kept[proto] = zero;
        members[proto] = ocr_spread_bits((uint32_t)(k->configs[proto] >> k->shift));
    }
    for (int next = 0; next < count;) {
        int listed = 0;
        for (; next < count && listed < OCR_PAIRS; next++) {
            best[next] = zero;
            listed = ocr_list_pairs(k, features + 3 * next, next, &pairs, listed);
        }
        for (int at = 0; at < listed; at += 8) ocr_weigh_pairs(&pairs, at);
        for (int at = 0; at < listed; at++) {
            int proto = pairs.protos[at], owner = pairs.owners[at];
            __m256i e = _mm256_broadcastb_epi8(_mm_cvtsi32_si128(pairs.points[at]));
            best[owner] = _mm256_max_epu8(best[owner], _mm256_and_si256(e, members[proto]));
            /* Sorted insertion: each place takes the middle of itself, e and the one above. */
            __m256i list = kept[proto];
            __m256i above = _mm256_alignr_epi8(list, _mm256_permute2x128_si256(list, ones, 2), 15);
            kept[proto] = _mm256_max_epu8(list, _mm256_min_epu8(above, e));
        }
    }
    for (int owner = 0; owner < count; owner++) {
        for (int i = 0; i < 4; i++) {
            __m128i bytes = _mm_loadl_epi64((__m128i *)((uint8_t *)&best[owner] + 8 * i));
            total[i] = _mm256_add_epi32(total[i], _mm256_cvtepu8_epi32(bytes));
        }
        misses += _mm256_testz_si256(best[owner], best[owner]);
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
