"""Changes to a sample's text, from which its other forms are made."""

import re

from formats.samples import (
    book_of,
    rezipped,
    rows_of,
    saved,
    text_of,
)


def swap(*pairs):
    def change(text):
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        return text

    return change


def header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


def below_header(line):
    return header(lambda titles: f"{titles}\n{line or titles}")


def semicolons(text):
    return text_of(rows_of(text), ";").replace(".", ",")


def each_row(change, **options):
    return lambda text: text_of(map(change, rows_of(text)), **options)


def matrix(keep, blank=""):
    def change(text):
        top, *rows = rows_of(text)
        for i, row in enumerate(rows):
            row[1:] = [time if keep(i, j) else blank for j, time in enumerate(row[1:])]
        return text_of([top, *rows])

    return change


def as_list(keep):
    def change(text):
        top, *rows = rows_of(text)
        cells = [(i, j) for i in range(len(rows)) for j in range(len(rows)) if keep(i, j)]
        trips = [[rows[i][0], top[j + 1], rows[i][j + 1]] for i, j in cells]
        return text_of([["From", "To", "Time (s)"], *trips])

    return change


def labelled(names, separator=",", corner="from"):
    def change(text):
        rows = [[name, *line.split()] for name, line in zip(names, text.split("\n"), strict=True)]
        return text_of([[corner, *names] if corner is not None else names, *rows], separator)

    return change


def restyled(change):
    def form(text):
        book = book_of(Sheet1=text)
        change(book.active)
        return saved(book)

    return form


def put(place, value, number_format="General"):
    def change(sheet):
        sheet[place], sheet[place].number_format = value, number_format

    return restyled(change)


def with_saved_result(text):
    data = put("F4", "=45*2")(text)
    return rezipped(data, lambda xml: re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>90</v>", xml))


def merge_parts(sheet):
    for cells in ("A2:A4", "A5:A6", "B2:B3"):
        sheet.merge_cells(cells)
