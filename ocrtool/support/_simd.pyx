"""Asks the processor which vector instructions it has."""

cdef extern from "simd.h":
    bint OCR_ARM
    int ocr_simd_level()

IS_ARM = OCR_ARM


def supported_level():
    return ocr_simd_level()
