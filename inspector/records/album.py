"""The stored pictures: lossless files, named so that they sort by time."""

import errno
import shutil
from collections import deque
from contextlib import suppress
from pathlib import Path

from inspector.config.records import RecordSettings
from inspector.files.atomic import DRAFTS, write_atomically
from inspector.files.images import Pixels, encode_image, uncompressed_png
from inspector.records.catalogue import Catalogue
from inspector.records.pictures import (
    DAYS,
    FOLDER,
    PICTURES,
    first_path_at,
    picture_path,
    picture_row,
    receipt_path,
    receipted,
)
from inspector.records.rows import ProductRow


class Album:
    """Keeps pictures within their limits. It touches no file that it did not name."""

    def __init__(self, data_dir: Path, settings: RecordSettings, catalogue: Catalogue) -> None:
        self.pruned = 0
        self._used_bytes = 0
        self._data_dir = data_dir
        self._folder = data_dir / FOLDER
        self._catalogue, self._key = catalogue, catalogue.key
        self._settings = settings
        self._oldest: deque[Path] = deque()

    def take_stock(self) -> None:
        """Counts what is there, and finishes what a crash left half done."""
        for draft in self._folder.glob(f"{DAYS}/{DRAFTS}"):
            draft.unlink()
        for path in receipted(self._data_dir, self._key):
            (self._data_dir / path).unlink(missing_ok=True)
            self._catalogue.pruned.offer(path)
        self._used_bytes = sum(p.stat().st_size for p in self._folder.glob(f"{DAYS}/{PICTURES}"))

    def add(self, product: ProductRow, pixels: Pixels, *, hurried: bool = False) -> None:
        path = picture_path(product)
        bare = uncompressed_png(pixels) if hurried else encode_image(pixels, ".png")
        png = self._key.sealed_picture(path, bare)
        if len(png) > self._settings.max_images_mb * 1e6:
            raise OSError(errno.EFBIG, "one picture is larger than max_images_mb")
        if not self._make_room(len(png)):
            raise OSError(errno.ENOSPC, "the disk has less than min_free_mb left")
        write_atomically(self._data_dir / path, png)
        self._catalogue.added.offer(picture_row(path, png))
        self._used_bytes += len(png)

    def prune(self, expiry_ms: int) -> None:
        first_kept = self._data_dir / first_path_at(expiry_ms)
        while self._find_oldest() and self._oldest[0] < first_kept:
            self._delete_oldest()
        self._make_room(0)

    def _make_room(self, needed_bytes: int) -> bool:
        while not self._has_room(needed_bytes):
            if not self._find_oldest():
                return self._has_room(needed_bytes)
            self._delete_oldest()
        return True

    def _has_room(self, needed_bytes: int) -> bool:
        free_bytes = shutil.disk_usage(self._data_dir).free
        return (
            self._used_bytes + needed_bytes <= self._settings.max_images_mb * 1e6
            and free_bytes - needed_bytes >= self._settings.min_free_mb * 1e6
        )

    def _find_oldest(self) -> bool:
        """Lists one day at a time, so that memory does not grow with the album."""
        if self._oldest:
            return True
        for day in sorted(self._folder.glob(DAYS)):
            self._oldest.extend(sorted(day.glob(PICTURES)))
            if self._oldest:
                return True
            with suppress(OSError):  # Someone's own files may be in it.
                day.rmdir()
        self._used_bytes = 0
        return False

    def _delete_oldest(self) -> None:
        picture = self._oldest.popleft()
        try:
            size = picture.stat().st_size
        except FileNotFoundError:  # Someone has been tidying, so the total is out of date too.
            self._oldest.clear()
            self.take_stock()
        else:
            path = picture.relative_to(self._data_dir).as_posix()
            with suppress(OSError):  # Making room matters more.
                (self._data_dir / receipt_path(self._key, path)).touch()
            picture.unlink()
            self._catalogue.pruned.offer(path)
            self._used_bytes -= size
            self.pruned += 1
