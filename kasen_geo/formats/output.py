"""Writing a file safely: whole or not at all, and with text that stays text."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from kasen_geo.messages import InputError

_FORMULA = re.compile(r"\s*(?:[=@]|[+-].*[(|!])")


def inert(cell: str) -> str:
    """With an apostrophe before whatever a spreadsheet would run as a formula. -0.5 and +3.2m are none."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def require_suffix(path: Path, *suffixes: str) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(
            f"the output's name must end in {' or '.join(suffixes)}",
            f"出力ファイルの拡張子は {' または '.join(suffixes)} です",
        ).at(str(path))


def refuse_to_overwrite(path: Path, inputs: Iterable[Path]) -> None:
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        raise InputError("the output would replace an input", "出力先が入力ファイルと同じです").at(str(path))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path beside the target, which takes the target's place if the block succeeds."""
    draft = path.with_name(f".kasen-{uuid4().hex[:12]}{path.suffix.lower()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error.strerror or str(error)) from None


def cannot_write(path: Path, cause: str) -> InputError:
    return InputError(
        f"the file cannot be written ({cause}); if another program has it open, close it there",
        f"ファイルを書き込めません（{cause}）。他のプログラムで開いている場合は閉じてください",
    ).at(str(path))
