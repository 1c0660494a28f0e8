import datetime
import io
import tracemalloc
import zipfile

import openpyxl
import pytest

from reltools.readers import spreadsheets
from reltools.readers.spreadsheets import read_sheets


def rows(content, **options):
    (sheet,) = read_sheets(io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content), **options)
    return dict(sheet.rows)


def workbook(*table, edit=None):
    """The bytes of an xlsx file. `edit` replaces pieces of its XML, to imitate other programs."""
    book, saved, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in table:
        book.active.append(row)
    book.save(saved)
    unused = set(edit or {})
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            xml = old.read(name).decode().replace(" />", "/>").replace("<v></v>", "<v/>")
            for before, after in (edit or {}).items():
                unused -= {before} if before in xml else set()
                xml = xml.replace(before, after)
            new.writestr(name, xml)
    assert not unused
    return edited.getvalue()


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_with_and_without_a_byte_order_mark(encoding, mark):
    assert rows(f"{mark}Zoë,時間\r\n1,2\r\n".encode(encoding)) == {1: ["Zoë", "時間"], 2: ["1", "2"]}


@pytest.mark.parametrize(
    ("encoding", "text"),
    [("cp1252", "Durée à 85 °C"), ("cp1251", "Время работы до отказа"), ("cp932", "故障までの時間を記録した")],
)
def test_legacy_code_pages(encoding, text):
    assert rows(f"{text};n\n1;2".encode(encoding))[1] == [text, "n"]


def test_a_stated_encoding_is_obeyed():
    assert rows("Łódź".encode("cp1250"), encoding="cp1250") == {1: ["Łódź"]}
    with pytest.raises(ValueError, match="not utf-8 text"):
        rows("Łódź".encode("cp1250"), encoding="utf-8")
    with pytest.raises(ValueError, match="no encoding 'klingon'"):
        rows(b"a", encoding="klingon")


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a,b\n1,2", ["1", "2"]),
        ("a\tb\n1,5\tx", ["1,5", "x"]),
        ("a|b\n1|2", ["1", "2"]),
        ("Pumps, lot 3, March\nHall 2, rig 1\na;b\n1,5;x\n2,5;y", ["2,5", "y"]),
        ("a,b\n1,x;y\n2,x;y;z", ["2", "x;y;z"]),
        ('a, b\n"1,5", "x, y"', ["1,5", "x, y"]),
        ("name;group\nLovelace, Ada;A", ["Lovelace, Ada", "A"]),
        ("sep=;\n1,2,3", ["1,2,3"]),
        ("a,b\n1,2\n\x1a", ["1", "2"]),
    ],
)
def test_the_delimiter(text, last):
    assert list(rows(text).values())[-1] == last


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_rows_are_numbered_as_in_an_editor(end):
    text = 'sep=,\na,b\n\n , \n1,"two\nlines"\n3,4'.replace("\n", end)
    assert rows(text.encode()) == {2: ["a", "b"], 5: ["1", "two\nlines"], 7: ["3", "4"]}


def test_an_open_quotation_mark_does_not_swallow_rows():
    with pytest.raises(ValueError, match="row 2 has a quotation mark"):
        rows('a,b\n1,"x\n2,y\n3,z')


def test_only_a_workbooks_numbers_are_floats():
    content = workbook([], [1.234, "1.234", True, None, datetime.date(2024, 3, 1), datetime.timedelta(hours=5)])
    assert rows(content) == {2: [1.234, "1.234", "True", "", "2024-03-01 00:00:00", "5:00:00"]}


def test_a_wrong_stated_size_cuts_off_no_rows():
    assert rows(workbook([1], [2], [3], edit={'ref="A1:A3"': 'ref="A1:A1"'})) == {1: [1], 2: [2], 3: [3]}


def test_a_formula_gives_its_stored_result_or_else_its_text():
    table = [["a"], [], [2, "=A3*3"]]
    assert rows(workbook(*table))[3] == [2, "=A3*3"]
    assert rows(workbook(*table, edit={"<v/>": "<v>6</v>"}))[3] == [2, 6]
    assert rows(workbook(*table, edit={'<c r="B3">': '<c r="B3" t="str">'}))[3] == [2, ""]
    assert rows(workbook(*table, edit={"<v/>": "<v>0</v>"}))[3] == [2, "=A3*3"]
    assert rows(workbook(*table, edit={"<v/>": "<v>0</v>", 'fullCalcOnLoad="1"': ""}))[3] == [2, 0]


def zipped(name, content):
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr(name, content)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), r"old \.xls"),
        (zipped("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), r"\.ods"),
        (workbook([1])[:900], "damaged"),
        (workbook([1], edit={"<v>1</v>": "<v>one</v>"}), "damaged"),
        (bytes(range(256)), "not text"),
        (b"<html><table><tr><td>1", "HTML"),
    ],
    ids=["xls", "ods", "cut short", "bad number", "junk", "html"],
)
def test_other_kinds_of_file_are_named(content, message):
    with pytest.raises(ValueError, match=message):
        rows(content)


def test_sources_that_are_not_files(tmp_path):
    with pytest.raises(ValueError, match="is a folder"):
        read_sheets(tmp_path)
    with pytest.raises(ValueError, match="StringIO"):
        read_sheets("a,b\n1,2")
    with pytest.raises(TypeError, match="not list"):
        read_sheets([1, 2])
    with pytest.raises(ValueError, match="wrong encoding"):
        read_sheets(io.TextIOWrapper(io.BytesIO(b"\xff\xfea\0"), encoding="utf-8"))
    with pytest.raises(ValueError, match="no sheets"):
        rows("1", sheet=0)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_ROWS", "MOST_CELLS"])
@pytest.mark.parametrize("content", [b"1,2\n" * 20, workbook(*[[1, 2]] * 20)], ids=["csv", "xlsx"])
def test_the_limits(limit, content, monkeypatch):
    monkeypatch.setattr(spreadsheets, limit, 10)
    with pytest.raises(ValueError, match=r"over the limit of .*\b10 "):
        rows(content)


def test_a_small_workbook_that_unpacks_to_too_much():
    content = workbook([1], edit={"<sheetData>": "<sheetData>" + " " * spreadsheets.MOST_UNPACKED_BYTES})
    with pytest.raises(ValueError, match="unpacks to over the limit"):
        rows(content)


def test_nothing_is_kept_for_the_empty_rows_above_a_stray_cell():
    content = workbook([1], [2], edit={'<row r="2"': '<row r="50000"', '<c r="A2"': '<c r="A50000"'})
    rows(workbook([1]))  # so that no import is counted
    tracemalloc.start()
    try:
        assert rows(content) == {1: [1], 50_000: [2]}
        assert tracemalloc.get_traced_memory()[1] < 2_000_000  # an empty row takes over 100 bytes
    finally:
        tracemalloc.stop()
