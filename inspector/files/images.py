"""Reads and writes pictures."""

import io
import warnings
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, UnidentifiedImageError

from inspector.errors import InputError
from inspector.files.atomic import write_atomically
from inspector.files.deep_images import decode_with_opencv, deep_grey, needs_opencv
from inspector.files.text import read_bytes

Pixels = NDArray[np.uint8]
"""A frame: (height, width) grey, or (height, width, 3) in OpenCV's blue, green, red order."""

IMAGE_SUFFIXES = (".bmp", ".gif", ".jpeg", ".jpg", ".pgm", ".png", ".ppm", ".tif", ".tiff", ".webp")
MIN_SIDE_PX = 16
"""Seven rows of dots need about this much."""
MAX_SIDE_PX = 20_000
MAX_MEGAPIXELS = 52
"""A 50-megapixel camera's frame fits."""
MAX_IMAGE_BYTES = 400 << 20
"""The largest frame fits, uncompressed, in 16-bit colour."""

_FORMATS = ("PNG", "JPEG", "BMP", "TIFF", "WEBP", "GIF", "PPM")
_SIZE_LIMIT = f"the limit is {MAX_MEGAPIXELS} megapixels and {MAX_SIDE_PX} pixels a side"
# By EXIF orientation: whether to mirror, then the quarter turns anticlockwise.
_UPRIGHTING = {
    2: (True, 0),
    3: (False, 2),
    4: (True, 2),
    5: (True, 1),
    6: (False, 3),
    7: (True, 3),
    8: (False, 1),
}


def read_image(path: Path) -> Pixels:
    """The picture upright and in 8 bits. A grey file stays grey."""
    data = read_bytes(path, MAX_IMAGE_BYTES)
    if not data:
        raise InputError(f"{path}: the file is empty")
    try:
        # Pillow warns of odd metadata, which does not concern us, and of sizes that we refuse.
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(data), formats=_FORMATS)
            check_size(path, *image.size)
            return np.ascontiguousarray(_decode(image, data))
    except UnidentifiedImageError:
        raise InputError(f"{path}: {_why_unidentified(data)}") from None
    except Image.DecompressionBombError:
        raise InputError(f"{path}: the image is too large: {_SIZE_LIMIT}") from None
    except (OSError, SyntaxError, ValueError, EOFError, cv2.error) as error:
        raise InputError(f"{path}: the image is truncated or damaged ({error})") from error


def write_image(path: Path, pixels: Pixels) -> None:
    """Saves in the format that the name's suffix stands for."""
    if path.suffix.lower() not in IMAGE_SUFFIXES:
        raise InputError(f"{path}: end an image's name with one of {', '.join(IMAGE_SUFFIXES)}")
    write_atomically(path, encode_image(pixels, path.suffix))


def encode_image(pixels: Pixels, suffix: str) -> bytes:
    if pixels.ndim == 3 and suffix.lower() == ".pgm":
        pixels = np.asarray(cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY))
    elif pixels.ndim == 2 and suffix.lower() in (".gif", ".ppm"):
        pixels = np.dstack([pixels] * 3)
    done, encoded = cv2.imencode(suffix, pixels)
    if not done:
        raise InputError(f"this picture cannot be saved as {suffix}; use .png")
    return encoded.tobytes()


def uncompressed_png(pixels: Pixels) -> bytes:
    """About twice the size that `encode_image` gives, in a tenth of its time."""
    plain = (cv2.IMWRITE_PNG_COMPRESSION, 0, cv2.IMWRITE_PNG_FILTER, cv2.IMWRITE_PNG_FILTER_NONE)
    return cv2.imencode(".png", pixels, plain)[1].tobytes()


def _why_unidentified(data: bytes) -> str:
    for name in _FORMATS:
        if (has_signature := Image.OPEN[name][1]) and has_signature(data[:16]):
            return f"the image is truncated or damaged, or an unusual kind of {name}"
    return "not a readable image (PNG, JPEG, BMP, TIFF, WebP, GIF, PGM or PPM)"


def check_size(path: Path, width: int, height: int) -> None:
    size = f"{width} x {height} pixels"
    if min(width, height) < MIN_SIDE_PX:
        raise InputError(f"{path}: the image is too small: {size}, under {MIN_SIDE_PX} a side")
    if max(width, height) > MAX_SIDE_PX or width * height > MAX_MEGAPIXELS * 1e6:
        raise InputError(f"{path}: the image is too large: {size}; {_SIZE_LIMIT}")


def _decode(image: Image.Image, data: bytes) -> Pixels:
    if needs_opencv(image):
        return decode_with_opencv(image, data)
    image.load()  # Finds truncation, which OpenCV would paper over. It also turns a TIFF upright.
    pixels = deep_grey(image) if image.mode[0] in "IF" else _grey_or_bgr(image)
    mirror, turns = _UPRIGHTING.get(image.getexif().get(ExifTags.Base.Orientation, 1), (False, 0))
    return np.rot90(pixels[:, ::-1] if mirror else pixels, turns)


def _grey_or_bgr(image: Image.Image) -> Pixels:
    flat = _without_alpha(image) if image.has_transparency_data else image
    if image.mode in ("1", "L", "LA"):
        return np.array(flat.convert("L"))
    rgb = np.array(flat.convert("RGB"))
    if image.mode in ("P", "PA") and (rgb == rgb[..., :1]).all():
        return rgb[..., 0]
    return np.asarray(cv2.cvtColor(rgb, cv2.COLOR_RGB2BGR))


def _without_alpha(image: Image.Image) -> Image.Image:
    """Lays the picture on white, or on black if all that shows of it is light."""
    rgba = image.convert("RGBA")
    showing = np.asarray(rgba.convert("L"))[np.asarray(rgba.getchannel("A")) > 0]
    if showing.size == 0:  # Some programs leave the fourth channel at zero.
        return rgba
    ground = "black" if showing.min() > 127 else "white"
    return Image.alpha_composite(Image.new("RGBA", rgba.size, ground), rgba)
