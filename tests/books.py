"""Workbooks for tests, written by libraries other than the one that reads them."""

from datetime import date


def xlsx(path, sheets):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def xls(path, sheets):
    import xlwt

    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                sheet.write(down, across, cell, *[dated] * isinstance(cell, date))
    book.save(path)


def ods(path, sheets):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row or [""]:
                if isinstance(cell, str):
                    line.addElement(made := table.TableCell(valuetype="string"))
                    made.addElement(text.P(text=cell))
                elif isinstance(cell, date):
                    line.addElement(table.TableCell(valuetype="date", datevalue=cell.isoformat()))
                else:
                    line.addElement(table.TableCell(valuetype="float", value=cell))
    book.save(path)


def book(path, **sheets):
    {".xlsx": xlsx, ".xls": xls, ".ods": ods}[path.suffix](path, sheets)
    return path
