"""A bounds-checked reader for the binary components of a model."""

import struct
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ocrtool.errors import ModelError

Buffer = bytes | memoryview


class Cursor:
    """Reads fields in turn. Nothing is allocated that the remaining bytes could not fill."""

    def __init__(self, data: Buffer, source: str, *, big_endian: bool = False) -> None:
        self.data = memoryview(data)
        self.source = source
        self.offset = 0
        self.big_endian = big_endian
        self._order = ">" if big_endian else "<"

    @property
    def remaining(self) -> int:
        return len(self.data) - self.offset

    def damaged(self, cause: str) -> ModelError:
        return ModelError(f"{self.source}: damaged: {cause}")

    def take(self, size: int) -> memoryview:
        if not 0 <= size <= self.remaining:
            raise self.damaged(f"it ends early, after {len(self.data)} bytes")
        self.offset += size
        return self.data[self.offset - size : self.offset]

    def fields(self, layout: str) -> tuple[Any, ...]:
        """Unpadded fields, in the letters of the `struct` module."""
        layout = self._order + layout
        return struct.unpack(layout, self.take(struct.calcsize(layout)))

    def integer(self, layout: str = "i") -> int:
        return int(self.fields(layout)[0])

    def count(self, item_size: int, layout: str = "i") -> int:
        """A count of following items, each of at least `item_size` bytes."""
        count = self.integer(layout)
        if not 0 <= count * item_size <= self.remaining:
            raise self.damaged(f"a count of {count} at byte {self.offset} exceeds its size")
        return count

    def array(self, dtype: DTypeLike, count: int) -> NDArray[Any]:
        """`count` items in native byte order: a read-only, perhaps unaligned view if possible."""
        native = np.dtype(dtype)
        stored = native.newbyteorder(">" if self._order == ">" else "<")
        items = np.frombuffer(self.take(count * native.itemsize), stored)
        return items.view(native) if stored.isnative else items.astype(native)
