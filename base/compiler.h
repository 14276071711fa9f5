/* All that differs between compilers. It has three dialects: GNU (gcc, clang and clang-cl),
 * Microsoft, and plain C11. Defining TG_NO_GNU_EXTENSIONS makes a GNU compiler take one of the
 * other two, so that they can be tested. */
#ifndef TG_COMPILER_H
#define TG_COMPILER_H

#include <float.h>
#include <stdbool.h>
#include <stdint.h>

#if (defined(__GNUC__) || defined(__clang__)) && !defined(TG_NO_GNU_EXTENSIONS)
#define TG_GNU
#endif

#ifdef _MSC_VER
#include <intrin.h>
#endif

/* Arm64EC also defines the macros of x86-64, but has no AVX. */
#if defined(__aarch64__) || defined(_M_ARM64) || defined(_M_ARM64EC)
#define TG_AARCH64
#elif defined(__x86_64__) || defined(_M_X64)
#define TG_X86_64
#elif defined(__wasm_simd128__)
#define TG_WASM_SIMD128
#endif

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Throng needs a little-endian processor."
#endif

/* Every operation on floats must round once, as written. */
#if defined(__FAST_MATH__) || defined(_M_FP_FAST) || defined(__ASSOCIATIVE_MATH__) ||              \
    defined(__RECIPROCAL_MATH__) || defined(__NO_SIGNED_ZEROS__) ||                                \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "Fast maths would make machines disagree. Add -fno-fast-math or /fp:precise for Throng."
#elif FLT_EVAL_METHOD == 1 || FLT_EVAL_METHOD == 2
#error "Excess precision would make machines disagree. Add -msse2 -mfpmath=sse for Throng."
#endif

/* gcc has no such pragma, and takes -ffp-contract=off or -std=c11 instead. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(_MSC_VER)
#pragma fp_contract(off)
#endif

/* TG_ALWAYS_INLINE   for a function whose constant arguments must fold away in each caller
 * TG_UNROLL          goes before a loop; a count of 1 has gcc vectorise a short loop instead
 * TG_PRINTF          has the compiler check a function's format, given the arguments' places
 * TG_ALLOW_UNUSED_FUNCTIONS   goes before a library that is all in a header */
#ifdef TG_GNU
#define TG_PRAGMA(words) _Pragma(#words)
#define TG_ALWAYS_INLINE static inline __attribute__((always_inline))
#define TG_UNROLL(count) TG_PRAGMA(GCC unroll count)
#define TG_ALLOW_UNUSED_FUNCTIONS _Pragma("GCC diagnostic ignored \"-Wunused-function\"")
#define TG_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#ifdef _MSC_VER
#define TG_ALWAYS_INLINE static __forceinline
#else
#define TG_ALWAYS_INLINE static inline
#endif
#define TG_UNROLL(count)
#define TG_ALLOW_UNUSED_FUNCTIONS
#define TG_PRINTF(text, first)
#endif

#if !defined(TG_GNU) && defined(_MSC_VER) && defined(_WIN64)
#define TG_MICROSOFT_INTRINSICS
#endif

/* These two need a bit to be set. */
static inline int32_t tg_lowest_bit(uint64_t bits) {
#if defined(TG_GNU)
    return __builtin_ctzll(bits);
#elif defined(TG_MICROSOFT_INTRINSICS)
    unsigned long index = 0;
    (void)_BitScanForward64(&index, bits);
    return (int32_t)index;
#else
    int32_t index = 0;
    for (int32_t step = 32; step > 0; step /= 2) {
        index += bits << (64 - index - step) == 0 ? step : 0;
    }
    return index;
#endif
}

static inline int32_t tg_highest_bit(uint64_t bits) {
#if defined(TG_GNU)
    return 63 - __builtin_clzll(bits);
#elif defined(TG_MICROSOFT_INTRINSICS)
    unsigned long index = 0;
    (void)_BitScanReverse64(&index, bits);
    return (int32_t)index;
#else
    int32_t index = 0;
    for (int32_t step = 32; step > 0; step /= 2) {
        index += bits >> (index + step) != 0 ? step : 0;
    }
    return index;
#endif
}

static inline void tg_prefetch_line(const char *address) {
#if defined(TG_GNU)
    __builtin_prefetch(address);
#elif defined(TG_MICROSOFT_INTRINSICS) && defined(TG_X86_64)
    _mm_prefetch(address, _MM_HINT_T0);
#elif defined(TG_MICROSOFT_INTRINSICS)
    __prefetch(address);
#else
    (void)address;
#endif
}

/* Whether the processor has AVX2, and the system saves its registers. Plain C cannot tell. */
static inline bool tg_has_avx2(void) {
#if defined(TG_X86_64) && defined(_MSC_VER)
    /* clang-cl comes here too: its built-in needs a library that it does not link. */
    int highest[4], basic[4], extended[4];
    __cpuid(highest, 0);
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    const int xgetbv_and_avx = 1 << 27 | 1 << 28;
    const bool has_avx = (basic[2] & xgetbv_and_avx) == xgetbv_and_avx && (_xgetbv(0) & 6) == 6;
    const int avx2_and_bmi = 1 << 3 | 1 << 5 | 1 << 8; /* /arch:AVX2 may use BMI1 and BMI2 too */
    return has_avx && highest[0] >= 7 && (extended[1] & avx2_and_bmi) == avx2_and_bmi;
#elif defined(TG_X86_64) && defined(TG_GNU)
    return __builtin_cpu_supports("avx2");
#else
    return false;
#endif
}

#endif
