"""Pixels as a PNG file. Pillow tries five filters on each row, which a plot does not repay."""

import struct
import zlib

import numpy as np
from PIL import Image

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_INCH_M = 0.0254


def as_png(rgba: np.ndarray, dpi: int) -> bytes:
    """Opaque, with eight bits a colour and no filter."""
    height, width, _ = rgba.shape
    # The stride's extra byte is the zero that starts the next row, and names its filter.
    rows = b"\0" + Image.fromarray(rgba).tobytes("raw", "RGB", 3 * width + 1)[:-1]
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),
        b"pHYs": struct.pack(">IIB", *[round(dpi / _INCH_M)] * 2, 1),
        b"IDAT": zlib.compress(rows, 1),
        b"IEND": b"",
    }
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks.items()
    )
