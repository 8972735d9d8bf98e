"""How large input may be. Each limit is checked before the work that it bounds."""

from typing import NamedTuple

from kasen_geo.messages import InputError

MB = 2**20


class Limit(NamedTuple):
    most: int
    en: str
    ja: str

    def check(self, amount: float) -> None:
        if amount > self.most:
            raise self.error

    @property
    def error(self) -> InputError:
        return InputError(self.en.format(self.most), self.ja.format(self.most))


def file_mb(most: int) -> Limit:
    return Limit(most, "the file is larger than {:,} MB", "ファイルが{:,} MBを超えています")


def unpacked_mb(most: int) -> Limit:
    return Limit(most, "it unpacks to more than {:,} MB", "展開後の大きさが{:,} MBを超えています")


FILE_MB = file_mb(1000)  # a GIS file, or a zip inside another
TABLE_MB = file_mb(250)  # a CSV file or a workbook
WORKBOOK_MB = unpacked_mb(1000)
WORKBOOK_PART_MB = unpacked_mb(50)  # its styles, names and the like, which are parsed whole
ZIP_MB, ZIP_RATIO = 2000, 200  # a zip may unpack to the larger of this size and so many times its own
ZIP_INDEX_MB = Limit(64, "the zip's list of files is larger than {} MB", "zipのファイル一覧が{} MBを超えています")
ZIP_FILES = Limit(500_000, "it holds more than {:,} files", "ファイル数が{:,}を超えています")
ZIP_DEPTH = Limit(3, "zips are nested more than {} deep", "zipの入れ子が{}段を超えています")
FOLDER_DEPTH = Limit(50, "folders are nested more than {} deep", "フォルダの階層が{}段を超えています")
TABLES = Limit(1000, "it has more than {:,} sheets or layers", "シートまたはレイヤが{:,}を超えています")
ROWS = Limit(5_000_000, "it has more than {:,} rows", "行数が{:,}を超えています")
COLUMNS = Limit(1000, "it has more than {:,} columns", "列数が{:,}を超えています")
CELLS = Limit(50_000_000, "it has more than {:,} cells", "セル数が{:,}を超えています")


class Tally:
    """The tables, rows and cells of one file, with whatever is packed in it."""

    def __init__(self) -> None:
        self._tables = self._rows = self._cells = 0

    def add(self, rows: int, cells: int, tables: int = 1) -> None:
        self._tables, self._rows, self._cells = self._tables + tables, self._rows + rows, self._cells + cells
        TABLES.check(self._tables)
        ROWS.check(self._rows)
        CELLS.check(self._cells)
