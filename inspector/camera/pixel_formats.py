"""Decodes GenICam pixel formats to 8 bits. Deeper ones keep their top 8."""

from dataclasses import dataclass
from typing import Literal

import cv2
import numpy as np
from numpy.typing import NDArray

from inspector.camera.genicam.messages import Layout
from inspector.files.images import Pixels

Bytes = NDArray[np.uint8]


@dataclass(frozen=True)
class _Format:
    bits: int
    packing: Literal["", "p", "Packed"] = ""
    """None fills whole bytes; `p` is a stream of bits; `Packed` puts two samples in three bytes."""
    channels: int = 1
    to_bgr: int | None = None

    @property
    def stored_bits(self) -> int:
        return {"": 8 if self.bits == 8 else 16, "p": self.bits, "Packed": 12}[self.packing]


# OpenCV's two-letter Bayer names start from another pixel than GenICam's, and swap red and blue.
_SENSORS = {
    "Mono": None,
    "BayerRG": cv2.COLOR_BayerRGGB2BGR,
    "BayerGR": cv2.COLOR_BayerGRBG2BGR,
    "BayerGB": cv2.COLOR_BayerGBRG2BGR,
    "BayerBG": cv2.COLOR_BayerBGGR2BGR,
}
_DEPTHS = (
    *(_Format(bits) for bits in (8, 10, 12, 14, 16)),
    *(_Format(bits, packing) for bits in (10, 12) for packing in ("p", "Packed")),
)
PIXEL_FORMATS = {
    **{
        f"{sensor}{depth.bits}{depth.packing}": _Format(depth.bits, depth.packing, 1, to_bgr)
        for sensor, to_bgr in _SENSORS.items()
        for depth in _DEPTHS
    },
    **dict.fromkeys(("RGB8", "RGB8Packed"), _Format(8, "", 3, cv2.COLOR_RGB2BGR)),
    **dict.fromkeys(("BGR8", "BGR8Packed"), _Format(8, "", 3)),
}


def decode(data: Bytes, layout: Layout) -> Pixels:
    """Raises `ValueError` for an unknown format, or for too few bytes."""
    form = PIXEL_FORMATS.get(layout.pixel_format)
    if form is None:
        raise ValueError(f"its pixel format, {layout.pixel_format}, is not supported")
    line_samples = layout.width * form.channels
    # Without padding a packed line may end inside a byte, so the frame is one long line.
    lines = layout.height if layout.padding_bytes else 1
    samples = line_samples * layout.height // max(lines, 1)
    line_bytes = -(-samples * form.stored_bits // 8)
    stride = line_bytes + layout.padding_bytes
    if not samples or not lines or len(data) < lines * stride - layout.padding_bytes:
        raise ValueError(f"{len(data)} bytes do not make {layout.width}x{layout.height} pixels")

    rows = np.ndarray((lines, line_bytes), np.uint8, data, strides=(stride, 1))
    shape = (layout.height, layout.width, *([form.channels] if form.channels > 1 else []))
    pixels = np.ascontiguousarray(_top_bytes(rows, form)[:, :samples]).reshape(shape)
    return (
        pixels if form.to_bgr is None else np.asarray(cv2.cvtColor(pixels, form.to_bgr), np.uint8)
    )


def _top_bytes(rows: Bytes, form: _Format) -> Bytes:
    if form.bits == 8:
        return rows
    if not form.packing:
        return np.asarray(np.ascontiguousarray(rows).view("<u2") >> (form.bits - 8), np.uint8)
    if form.packing == "Packed":
        starts, group_bytes = [0, 16], 3
    else:
        group_bytes = {10: 5, 12: 3}[form.bits]
        starts = list(range(form.bits - 8, 8 * group_bytes, form.bits))
    spare = -rows.shape[1] % group_bytes
    groups = np.pad(rows, ((0, 0), (0, spare))).reshape(len(rows), -1, group_bytes)
    return np.stack([_byte_at(groups, start) for start in starts], -1).reshape(len(rows), -1)


def _byte_at(groups: Bytes, start_bit: int) -> Bytes:
    """The 8 bits from this one upwards, in each group of little-endian bytes."""
    index, shift = divmod(start_bit, 8)
    if not shift:
        return groups[..., index]
    return (groups[..., index] >> shift | groups[..., index + 1] << 8 - shift).astype(np.uint8)
