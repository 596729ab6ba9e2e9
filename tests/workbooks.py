from openpyxl import Workbook


def workbook(path, dress=lambda _: None, **sheets):
    """`dress` is given the workbook before it is saved."""
    made = Workbook()
    made.remove(made.active)
    for name, lines in sheets.items():
        sheet = made.create_sheet(name)
        for line in lines:
            sheet.append(line)
    dress(made)
    made.save(path)
    return path
