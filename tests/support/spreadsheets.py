"""Writing small tables, and reading them without a database."""

from openpyxl import Workbook

from catalog.records import FindingRecord, NoticeRecord
from importers import ImportOptions, SourceFile, spreadsheet


class Reading(list):
    def of(self, kind):
        return [record for record in self if isinstance(record, kind)]

    @property
    def rules(self):
        return [(finding.line, finding.rule) for finding in self.of(FindingRecord)]

    @property
    def notices(self):
        return " ".join(notice.message for notice in self.of(NoticeRecord))


def read_file(path, **options):
    return Reading(spreadsheet.read(SourceFile(path), ImportOptions(**options)))


def read_text(folder, text, **options):
    path = folder / "table.csv"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_file(path, **options)


def workbook_of(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, folder):
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"
