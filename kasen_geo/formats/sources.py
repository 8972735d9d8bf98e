"""The files in a path, be it a file, a folder or a zip."""

import hashlib
import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from kasen_geo.formats.text import decode
from kasen_geo.messages import InputError, Origin

LARGEST_FILE_MB = 1000
DEEPEST_ZIP = 3
_UNREADABLE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


class File(NamedTuple):
    origin: Origin
    path: PurePosixPath  # in full, running on through any zip
    opener: Callable[[], IO[bytes]] | InputError

    def read(self, limit_mb: int = LARGEST_FILE_MB) -> bytes:
        """The contents. They can be read only until the walk moves on."""
        if isinstance(self.opener, InputError):
            raise self.opener
        chunks, size = [], 0
        try:
            with self.opener() as stream:
                while size <= limit_mb * 2**20 and (chunk := stream.read(2**18)):
                    chunks.append(chunk)
                    size += len(chunk)
        except _UNREADABLE as error:
            raise unreadable(error) from None
        if size > limit_mb * 2**20:
            raise InputError(f"the file is larger than {limit_mb} MB", f"ファイルが{limit_mb} MBを超えています")
        return b"".join(chunks)


def unreadable(error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or str(error)
    return InputError(f"the file cannot be read ({cause})", f"ファイルを読み込めません（{cause}）")


def require(path: Path) -> None:
    if not path.exists():
        raise InputError("no such file or folder", "ファイルまたはフォルダがありません").at(printable(str(path)))


def printable(name: str) -> str:
    """A file's name as text, also where a zip made on Windows left Shift_JIS bytes on another system."""
    try:
        return decode(os.fsencode(name))
    except InputError:
        return os.fsencode(name).decode(errors="replace")


def files_in(path: Path) -> Iterator[File]:
    """Every file, in the order of their names. A zip that does not open comes as a file whose `read` says why."""
    require(path)
    name, full = printable(path.absolute().name), PurePosixPath(printable(path.absolute().as_posix()))
    if not path.is_dir():
        yield from _unpacked(File(Origin(name), full, partial(io.FileIO, path)), depth=0)
        return
    for member, error in _walk(path):
        source = printable(member.relative_to(path).as_posix())
        yield from _unpacked(
            File(Origin(source, container=name), full / source, error or partial(io.FileIO, member)), 0
        )


def digest(path: Path) -> str:
    """SHA-256 of a file; for a folder or a shapefile, of the digests of its files in the order of their names."""
    if path.is_dir():
        members = [member for member, error in _walk(path) if error is None and os.access(member, os.R_OK)]
    elif path.suffix.lower() == ".shp":
        members = sorted(other for other in path.parent.iterdir() if other.stem == path.stem and other.is_file())
    else:
        return _file_digest(path)
    return hashlib.sha256("".join(map(_file_digest, members)).encode()).hexdigest()


def _file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _walk(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[tuple[Path, InputError | None]]:
    try:
        members = sorted(folder.iterdir())
    except OSError as error:
        yield folder, unreadable(error)
        return
    above += (folder.resolve(),)
    for member in members:
        if member.is_file():
            yield member, None
        elif not member.is_dir():
            yield member, InputError("not a regular file", "通常のファイルではありません")
        elif member.resolve() not in above:  # else a link back to a folder that is being read
            yield from _walk(member, above)


def _unpacked(file: File, depth: int) -> Iterator[File]:
    if file.path.suffix.lower() != ".zip" or isinstance(file.opener, InputError):
        yield file
        return
    if depth == DEEPEST_ZIP:
        error = InputError(
            f"zips are nested more than {DEEPEST_ZIP} deep", f"zipの入れ子が{DEEPEST_ZIP}段を超えています"
        )
        yield file._replace(opener=error)
        return
    try:
        with io.BytesIO(file.read()) if depth else file.opener() as stream, zipfile.ZipFile(stream) as archive:
            source, *_, container = file.origin
            members = [(_member_name(info), info) for info in archive.infolist()]
            for name, info in sorted(members, key=lambda member: member[0]):
                if not name.endswith("/"):
                    origin = Origin(f"{source}/{name}" if container else name, container=container or source)
                    yield from _unpacked(File(origin, file.path / name, partial(archive.open, info)), depth + 1)
    except _UNREADABLE as error:
        yield file._replace(opener=error if isinstance(error, InputError) else unreadable(error))


def _member_name(info: zipfile.ZipInfo) -> str:
    name = info.orig_filename
    if not info.flag_bits & 0x800:  # not marked as UTF-8, so `zipfile` took the bytes for code page 437
        try:
            name = decode(name.encode("cp437"))
        except InputError:
            name = info.filename
    return name.replace("\\", "/").lstrip("/")
