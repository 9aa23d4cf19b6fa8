/* The little of MSVC's intrin.h that the kernels use, so that GCC can compile their MSVC branch. */
#pragma once
#ifdef __MINGW32__
#include_next <intrin.h>
#undef __forceinline
#else
#include <cpuid.h>
#include <x86intrin.h>
#define __declspec(what) __attribute__((what))
#define __popcnt64 __builtin_popcountll
#define _BitScanForward64(index, bits) (*(index) = __builtin_ctzll(bits))
#endif
#define __forceinline inline __attribute__((always_inline))
