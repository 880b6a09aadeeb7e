"""The general OCR engines, each loaded once, in this process and on one thread."""

import re
import subprocess
from importlib.metadata import version
from typing import Protocol

from PIL import Image

from inspector.files.images import Pixels


class Engine(Protocol):
    name: str

    def read(self, pixels: Pixels, one_line: bool) -> str: ...


class RapidOcr:
    def __init__(self) -> None:
        from rapidocr_onnxruntime import RapidOCR

        self.name = f"RapidOCR {version('rapidocr-onnxruntime')}"
        # By default a small crop would be enlarged to 736 px high, which only costs time.
        self._engine = RapidOCR(
            intra_op_num_threads=1, inter_op_num_threads=1, det_limit_type="max"
        )

    def read(self, pixels: Pixels, one_line: bool) -> str:
        found, _ = self._engine(pixels, use_det=not one_line, use_cls=False)
        return "".join(text for *_, text, _score in found or ())


class Tesseract:
    def __init__(self) -> None:
        import tesserocr

        self.name = f"Tesseract {tesserocr.tesseract_version().split()[1]}"
        self._modes = {True: tesserocr.PSM.SINGLE_LINE, False: tesserocr.PSM.SINGLE_BLOCK}
        # A code has no words, and is never light on dark by the time that it gets here.
        off = dict.fromkeys(("load_system_dawg", "load_freq_dawg", "tessedit_do_invert"), "0")
        self._engine = tesserocr.PyTessBaseAPI(path=_tesseract_models(), variables=off)

    def read(self, pixels: Pixels, one_line: bool) -> str:
        self._engine.SetPageSegMode(self._modes[one_line])
        self._engine.SetImage(Image.fromarray(pixels))
        return str(self._engine.GetUTF8Text())


def load_engines() -> tuple[list[Engine], list[str]]:
    """The engines that are installed, and a sentence for each that is not."""
    engines: list[Engine] = []
    absent = []
    for name, kind in (("RapidOCR", RapidOcr), ("Tesseract", Tesseract)):
        try:
            engines.append(kind())
        except ModuleNotFoundError as error:
            absent.append(f"{name} is skipped: `make bench` installs {error.name}.")
        except FileNotFoundError:
            absent.append(f"{name} is skipped: it needs Debian's tesseract-ocr.")
    return engines, absent


def _tesseract_models() -> str:
    listing = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True)
    folder = re.search(r'"(.+)"', listing.stdout)
    if not folder or "eng" not in listing.stdout.split():
        raise FileNotFoundError("eng.traineddata")
    return folder[1]
