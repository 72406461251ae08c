from openpyxl import Workbook

import rbd
from tests.support import CLAY, write_study


def workbook(path, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def load(folder, files=None, **keys):
    """The usual clay slope with these keys, beside these files of text."""
    for name, text in (files or {}).items():
        (folder / name).write_text(text, encoding="utf-8")
    usual = {key: value for key, value in CLAY.items() if key != "slope" or "ground" not in keys}
    return rbd.load_study(write_study(folder, usual, **keys))
