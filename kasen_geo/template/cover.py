"""The first sheet of the workbook: what to do, and which sheets each type of structure needs."""

from itertools import groupby
from typing import Any

from openpyxl.worksheet.hyperlink import Hyperlink

from kasen_geo.template import japanese
from kasen_geo.template.examples import INVENTED
from kasen_geo.template.forms import FORMS
from kasen_geo.template.looks import BOX, CENTRED, CREAM, LEFT, NAVY, PALE, WHITE, fill, fit_to_page, font, put
from kasen_geo.version import FORMAT_VERSION

_STEPS = (
    "1. 「施設」に、1施設につき1行で記入します。標高は T.P.（m）、位置は経度・緯度（JGD2011）です。",
    "2. 下の表で○の付いたシートのうち、該当するものを記入します。使わないシートは空のままで構いません。",
    "3. 保存して照査します。　kasen check このファイル.xlsx -o results.gpkg",
    "4. 計算書を出力します。　kasen report results.gpkg -o report",
    "＊の付いた濃い色の列は、その行を書くなら必須です。セルを選ぶと、意味と入力できる範囲が表示されます。",
    "分からない値は0にせず、空欄にしてください。「入力不足」と判定するか、用いた既定値を計算書に示します。",
)
_REMOVE = "実務では記入例の行を削除するか、kasen template --empty で記入例のないファイルを作成してください。"


def draw_cover(sheet: Any, has_examples: bool) -> None:
    """Under this name and first row, the reader takes the sheet for our own stamp and not for input."""
    sheet.title = "about"
    for row, cells in enumerate((("key", "value"), ("format_version", FORMAT_VERSION)), 1):
        sheet.append(cells)
        sheet.row_dimensions[row].hidden = True
    sheet.column_dimensions["A"].width = 2  # a margin, as each row of a stamp needs a second cell
    put(sheet, 3, 2, "河川構造物の耐震性能照査　入力シート", font=font(16, bold=True, color=NAVY), alignment=LEFT)
    sheet.row_dimensions[3].height = 36
    notes = (INVENTED, _REMOVE) if has_examples else ()
    for row, text in enumerate((*_STEPS, *notes), 4):
        put(sheet, row, 2, text, alignment=LEFT, **({"fill": fill(CREAM)} if text in notes else {}))
        sheet.merge_cells(f"B{row}:K{row}")
        sheet.row_dimensions[row].height = 19
    _draw_contents(sheet, sheet.max_row + 2)
    sheet.sheet_view.showGridLines = False
    sheet.sheet_view.selection[0].activeCell = sheet.sheet_view.selection[0].sqref = "A3"
    sheet.protection.sheet = True  # with no password: nothing that is typed here would be read
    fit_to_page(sheet)


def _draw_contents(sheet: Any, row: int) -> None:
    types = next(field.choices for field in FORMS["structures"].fields if field.name == "type")
    headers = {"区分": 15, "シート": 19, **{word.replace("（", "\n（"): 9.5 for word in types.values()}, "内容": 58}
    for column, (text, width) in enumerate(headers.items(), 2):
        cell = put(sheet, row, column, text, font=font(9, bold=True, color=WHITE), fill=fill(NAVY), alignment=CENTRED)
        sheet.column_dimensions[cell.column_letter].width = width
    sheet.row_dimensions[row].height = 32
    for group, forms in groupby(FORMS.values(), key=lambda form: form.group):
        top = row + 1
        for row, form in enumerate(forms, top):
            # The mark keeps the reader from taking a name such as N値 for a column's header.
            link = put(sheet, row, 3, f"› {form.title}", font=font(color="0563C1"), alignment=LEFT, border=BOX)
            link.hyperlink = Hyperlink(link.coordinate, location=f"'{form.title}'!A1")
            for column, kind in enumerate(types, 4):
                put(sheet, row, column, "○" if kind in form.users else None, alignment=CENTRED, border=BOX)
            put(sheet, row, len(headers) + 1, japanese.purpose(form.name), font=font(9), alignment=LEFT, border=BOX)
            sheet.row_dimensions[row].height = 17
        put(sheet, top, 2, group, fill=fill(PALE), alignment=CENTRED, border=BOX)
        sheet.merge_cells(start_row=top, end_row=row, start_column=2, end_column=2)
