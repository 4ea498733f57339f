import openpyxl


def write_workbook(path, sheets):
    """From each sheet's rows, by its name. The empty first sheet stays, as it often does in users' files."""
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path
