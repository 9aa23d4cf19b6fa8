"""Calls the layers of kernels.h on arrays. Every size that they rely on is checked here."""

from libc.stddef cimport ptrdiff_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

import numpy as np


cdef extern from "kernels.h" nogil:
    enum:
        ACTIVATION_STEPS
        GATES

    ctypedef struct Weights:
        int outputs, tiles, steps, rounded
        const char* weights
        const float* scales
        const float* biases
        const char* blocks

    ctypedef struct Activation:
        int curved
        float gain, offset, low, high

    ctypedef struct Sequence:
        const char* input
        char* output
        ptrdiff_t input_stride, output_stride, length

    ctypedef struct Patches:
        const char* first
        ptrdiff_t width, height, column_stride, row_stride
        int rows, pool

    ctypedef struct Window:
        int kernel_width, kernel_height, pool_width, pool_height
        ptrdiff_t image_stride, width, height

    ctypedef struct Kernels:
        int lanes
        char* (*plan_blocks)(const Weights*) noexcept nogil
        int (*lstm)(const Weights*, const Sequence*, ptrdiff_t, int, int) noexcept nogil
        void (*dense)(const Weights*, const Activation*, const Patches*, char*, int) noexcept nogil
        void (*convolve)(
            const Weights*, const Activation*, const Window*, const float*, char*
        ) noexcept nogil

    const Kernels* kernels_for(int level, int as_bytes)
    int ocr_simd_level()


STEPS = ACTIVATION_STEPS


def has_byte_kernels(int level):
    return kernels_for(level, True) != NULL


def gathered(tensor, cell, margin):
    """The values of each cell, column by column, as one position; and a margin of zeros round all.

    Both are (columns, rows). Tesseract pads with noise, whose mean reads as well.
    """
    cdef const unsigned char[:, :, ::1] source = np.ascontiguousarray(tensor).view(np.uint8)
    cdef ptrdiff_t columns = cell[0], rows = cell[1], left = margin[0], top = margin[1]
    if min(columns, rows) < 1 or min(left, top) < 0:
        raise ValueError("these are no cell and margin")
    cdef ptrdiff_t height = source.shape[0] // rows, width = source.shape[1] // columns
    shape = height + 2 * top, width + 2 * left, columns * rows * tensor.shape[2]
    result = np.empty(shape, tensor.dtype)
    cdef unsigned char[:, :, ::1] target = result.view(np.uint8)
    cdef int zero = ACTIVATION_STEPS if tensor.itemsize == 1 else 0
    cdef ptrdiff_t x, y, part, depth = source.shape[2], size = target.shape[2]
    cdef const unsigned char* given
    cdef unsigned char* row
    with nogil:
        for y in range(-top, height + top):
            row = &target[top + y, 0, 0]
            if not 0 <= y < height:
                memset(row, zero, target.shape[1] * size)
                continue
            memset(row, zero, left * size)
            row += left * size
            memset(row + width * size, zero, left * size)
            for part in range(columns * rows):
                given = &source[y * rows + part % rows, part // rows, 0]
                if size == depth:
                    memcpy(row, given, width * size)
                elif depth == 1:
                    for x in range(width):
                        row[x * size + part] = given[x * columns]
                else:
                    for x in range(width):
                        memcpy(row + x * size + part * depth, given + x * columns * depth, depth)
    return result


cdef class PackedWeights:
    """A weight matrix laid out for one vector level, and the layers that can be run with it.

    A tensor is a (height, width, depth) array of activations: uint8 if `as_bytes`, else float32.
    Only its depth axis need be contiguous.
    """

    cdef Weights packed
    cdef const Kernels* kernels
    cdef object dtype
    cdef int item
    cdef bint of_floats
    cdef tuple arrays

    def __init__(self, weights, scales, biases, int level, bint as_bytes, bint rounded):
        """`weights` is (gates, outputs, inputs), int8 or float32, with one gate or four.

        A sum is `weights` . input * `scales` + `biases`; those two are (gates, outputs).
        """
        self.kernels = kernels_for(min(level, ocr_simd_level()), as_bytes)
        if self.kernels == NULL or not weights.size:
            raise ValueError("no kernel can run these weights")
        self.dtype = np.dtype(np.uint8 if as_bytes else np.float32)
        self.item = self.dtype.itemsize
        self.of_floats = weights.dtype != np.int8
        lanes = self.kernels.lanes
        cdef const unsigned char[:, :, :, :, ::1] words = _tiled(weights, lanes).view(np.uint8)
        cdef const float[::1] scale = _tiled(np.float32(scales)[..., None], lanes).ravel()
        cdef const float[::1] bias = _tiled(np.float32(biases)[..., None], lanes).ravel()
        if not scale.shape[0] == bias.shape[0] == words.shape[0] * GATES * lanes:
            raise ValueError("the scales or biases do not fit the weights")
        self.arrays = words, scale, bias
        self.packed = Weights(
            weights.shape[1], words.shape[0], words.shape[1], rounded,
            <const char*>&words[0, 0, 0, 0, 0], &scale[0], &bias[0], NULL,
        )
        if self.kernels.plan_blocks != NULL and not self.of_floats:
            self.packed.blocks = self.kernels.plan_blocks(&self.packed)

    def __dealloc__(self):
        free(<void*>self.packed.blocks)

    def lstm(self, list tensors, bint summary):
        """Run along each row. The weights' inputs are the depth, in whole words, then the cells."""
        if not tensors:
            return []
        cdef int done, input_bytes = tensors[0].shape[2] * self.item
        cdef const unsigned char[:, :, :] source
        cdef unsigned char[:, :, ::1] target
        cdef ptrdiff_t row, count = 0
        self.check_steps(_words(input_bytes) + _words(self.packed.outputs * self.item))
        if self.packed.tiles * self.kernels.lanes < self.packed.outputs:
            raise ValueError("an LSTM needs four gates")
        results = [self.blank(t.shape[0], 1 if summary else t.shape[1]) for t in tensors]
        cdef size_t size = (1 + sum([len(t) for t in tensors])) * sizeof(Sequence)
        cdef Sequence* sequences = <Sequence*>malloc(size)
        if sequences == NULL:
            raise MemoryError()
        try:
            for _, index in sorted([(-t.shape[1], i) for i, t in enumerate(tensors)]):
                source, target = tensors[index].view(np.uint8), results[index].view(np.uint8)
                if source.shape[2] != input_bytes or (input_bytes > 1 and source.strides[2] != 1):
                    raise ValueError("the tensors differ in depth, or it is not contiguous")
                for row in range(source.shape[0] if source.shape[1] else 0):
                    sequences[count] = Sequence(
                        <const char*>&source[row, 0, 0], <char*>&target[row, 0, 0],
                        source.strides[1], 0 if summary else target.strides[1], source.shape[1],
                    )
                    count += 1
            with nogil:
                done = self.kernels.lstm(&self.packed, sequences, count, input_bytes, summary)
        finally:
            free(sequences)
        if not done:
            raise MemoryError()
        return results

    def dense(
        self, tensor, activation, bint as_floats, int columns=1, int rows=1, bint pools=False
    ):
        """Apply the layer to each window of that size, whose values count row by row.

        `as_floats` gives plain values, not activations. `pools` keeps the greatest of each 2 x 2.
        """
        cdef Activation curve = _activation(activation)
        if self.item == 1 and tensor.shape[2] & 3:  # a position is whole words
            tensor = np.pad(tensor, ((0, 0), (0, 0), (0, -tensor.shape[2] & 3)))
        cdef const unsigned char[:, :, ::1] source = np.ascontiguousarray(tensor).view(np.uint8)
        cdef Patches patches = Patches(
            <const char*>&source[0, 0, 0], max(source.shape[1] - columns + 1, 0) >> pools,
            max(source.shape[0] - rows + 1, 0) >> pools, source.shape[2],
            source.shape[1] * source.shape[2], rows, 1 + pools,
        )
        self.check_steps(max(rows, 0) * max(columns, 0) * (source.shape[2] // 4))
        shape = patches.height, patches.width, self.packed.outputs
        result = np.empty(shape, np.float32 if as_floats else self.dtype)
        cdef unsigned char[:, :, ::1] target = result.view(np.uint8)
        with nogil:
            self.kernels.dense(&self.packed, &curve, &patches, <char*>&target[0, 0, 0], as_floats)
        return result

    def convolve(self, const float[:, ::1] padded, activation, kernel, pool):
        """Filter a padded grey image and pool the result. Sizes are (width, height)."""
        cdef Activation curve = _activation(activation)
        cdef Window window = Window(kernel[0], kernel[1], pool[0], pool[1], padded.shape[1], 0, 0)
        if min(*kernel, *pool) < 1 or kernel[0] * kernel[1] != self.packed.steps:
            raise ValueError("the window does not fit the weights")
        if not self.of_floats:
            raise ValueError("a convolution needs float weights")
        window.width = max(padded.shape[1] - window.kernel_width + 1, 0) // window.pool_width
        window.height = max(padded.shape[0] - window.kernel_height + 1, 0) // window.pool_height
        result = np.empty((window.height, window.width, self.packed.outputs), self.dtype)
        cdef unsigned char[:, :, ::1] target = result.view(np.uint8)
        with nogil:
            self.kernels.convolve(
                &self.packed, &curve, &window, &padded[0, 0], <char*>&target[0, 0, 0]
            )
        return result

    cdef object blank(self, height, width):
        rest = ACTIVATION_STEPS if self.item == 1 else 0
        return np.full((height, width, self.packed.outputs), rest, self.dtype)

    cdef int check_steps(self, ptrdiff_t steps) except -1:
        if steps != self.packed.steps or self.of_floats != (self.item == 4):
            raise ValueError("the tensor does not fit the weights")
        return 0


cdef int _words(int size) noexcept:
    return (size + 3) // 4


cdef Activation _activation(values):
    curved, gain, offset, low, high = values
    return Activation(curved, gain, offset, low, high)


cdef object _tiled(rows, int lanes):
    """(gates, outputs, inputs) -> (tiles, steps, GATES, lanes, items of a word), zero-padded."""
    gates, outputs, inputs = rows.shape
    per_word, per_tile = 4 // rows.itemsize, lanes * GATES // gates
    tiles, steps = (outputs + per_tile - 1) // per_tile, (inputs + per_word - 1) // per_word
    padded = np.zeros((gates, tiles * per_tile, steps * per_word), rows.dtype)
    padded[:, :outputs, :inputs] = rows
    words = padded.view(np.int32)
    if gates == GATES:
        words = words.reshape(GATES, tiles, lanes, steps).transpose(1, 3, 0, 2)
    else:
        words = words.reshape(tiles, GATES, lanes, steps).transpose(0, 3, 1, 2)
    memory = np.empty(words.size + 16, np.int32)
    first = (-memory.__array_interface__["data"][0] & 63) // 4  # vectors load from 64-byte bounds
    aligned = memory[first : first + words.size].reshape(words.shape)
    aligned[...] = words
    return aligned[..., None].view(rows.dtype)
