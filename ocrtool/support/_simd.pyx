"""Asks the processor which vector instructions it has."""

cdef extern from "simd.h":
    int ocr_simd_level()


def supported_level():
    return ocr_simd_level()
