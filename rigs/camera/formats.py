"""Pictures as a camera sends them. Written from the standard, apart from the product's decoder."""

import re

import cv2
import numpy as np

CODES = {
    "Mono8": 0x01080001,
    "Mono10": 0x01100003,
    "Mono12": 0x01100005,
    "Mono14": 0x01100025,
    "Mono16": 0x01100007,
    "Mono10p": 0x010A0046,
    "Mono12p": 0x010C0047,
    "Mono10Packed": 0x010C0004,
    "Mono12Packed": 0x010C0006,
    "BayerGR8": 0x01080008,
    "BayerRG8": 0x01080009,
    "BayerGB8": 0x0108000A,
    "BayerBG8": 0x0108000B,
    "BayerRG12": 0x01100011,
    "BayerRG12p": 0x010C0059,
    "BayerRG12Packed": 0x010C002B,
    "RGB8": 0x02180014,
    "BGR8": 0x02180015,
    "YUV422_8": 0x02100032,
}
MOSAICS = {"RG": "RGGB", "GR": "GRBG", "GB": "GBRG", "BG": "BGGR"}


def encode(picture, pixel_format, padding=0):
    """The bytes of a grey or BGR picture, with `padding` bytes after each line."""
    layout, bits, packing = re.fullmatch(r"(\D+)(\d+)(\w*)", pixel_format).groups()
    data = _pack(_samples(picture, layout), int(bits), packing)
    if padding:
        data = np.pad(data.reshape(len(picture), -1), ((0, 0), (0, padding)), constant_values=0xEE)
    return np.ascontiguousarray(data).ravel().data


def _samples(picture, layout):
    if layout == "Mono":
        return picture if picture.ndim == 2 else cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY)
    bgr = picture if picture.ndim == 3 else np.dstack([picture] * 3)
    if not layout.startswith("Bayer"):
        return bgr[..., ["BGR".index(colour) for colour in layout]]
    mosaic = np.empty(bgr.shape[:2], np.uint8)
    for place, colour in enumerate(MOSAICS[layout[-2:]]):
        cells = np.s_[place // 2 :: 2, place % 2 :: 2]
        mosaic[cells] = bgr[..., "BGR".index(colour)][cells]
    return mosaic


def _pack(samples, bits, packing):
    if bits == 8:
        return samples
    deep = (samples.astype("<u2").ravel() * 257) >> (16 - bits)
    if packing == "p":
        pairs = deep.reshape(-1, 1).view(np.uint8)
        stream = np.unpackbits(pairs, axis=1, count=bits, bitorder="little")
        return np.packbits(stream, bitorder="little")
    if packing == "Packed":
        high, low = np.divmod(deep.reshape(-1, 2), 1 << (bits - 8))
        return np.stack([high[:, 0], low[:, 0] | low[:, 1] << 4, high[:, 1]], 1).astype(np.uint8)
    return deep.view(np.uint8)
