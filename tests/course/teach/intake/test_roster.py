import openpyxl
import pytest

from reltools.course.teach.intake.roster import Student, StudentIndex, read_roster

ROWS = [["Student ID", "Name", "Email"], ["0012345", "Müller, Zoë", "zm@example.org"], ["s7", "Two, Student", ""]]
EXPECTED = [
    Student("0012345", "Müller, Zoë", number="0012345", email="zm@example.org"),
    Student("s7", "Two, Student", number="s7"),
]


def read(tmp_path, content, encoding=None):
    (path := tmp_path / "roster.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_roster(path, encoding)[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("title", ["", "Reliability 101 class list\r\n\r\n", "Student IDs, autumn; group 2\r\n"])
def test_a_roster_as_people_save_it(tmp_path, encoding, separator, title):
    lines = [separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in ROWS]
    assert read(tmp_path, (title + "\r\n".join(lines) + "\r\n\r\n").encode(encoding)) == EXPECTED


def test_a_workbook_whose_ids_are_numbers(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Class list"], ["First name", "Surname", "ID number"], ["Zoë", "Müller", 12345]]:
        book.active.append(row)
    book.save(tmp_path / "roster.xlsx")
    (student,), _ = read_roster(tmp_path / "roster.xlsx")
    assert student == Student("12345", "Zoë Müller", number="12345")
    assert StudentIndex([student]).find("0012345") == student


def test_a_canvas_export(tmp_path):
    text = (
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (12)\n,,,,,Manual Posting\n    Points Possible,,,,,10.00\n"
        '"One, Student",501,007,one,Monday,9\n"Two, Student",502,,two,Monday,\n'
    )
    assert read(tmp_path, text) == [
        Student("007", "One, Student", "007", "one", canvas="501", section="Monday"),
        Student("two", "Two, Student", "", "two", canvas="502", section="Monday"),
    ]


def test_a_moodle_grading_worksheet(tmp_path):
    text = '\ufeffIdentifier,"Full name","Email address",Grade\n"Participant 88","Student One",one@example.org,\n'
    assert read(tmp_path, text) == [Student("one@example.org", "Student One", email="one@example.org", moodle="88")]


@pytest.mark.parametrize("text", ["007\ns2\n", "Our class\n007\ns2", "student\n007\ns2\ns2", 'id\n"=""007"""\ns2'])
def test_a_bare_list(tmp_path, text):
    assert [student.id for student in read(tmp_path, text)] == ["007", "s2"]


def test_an_id_that_looks_like_a_heading_is_still_a_student(tmp_path):
    assert [student.id for student in read(tmp_path, "ann\nsid\nzoe")] == ["ann", "sid", "zoe"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ("student_id,name\n", "no students"),
        ("s1,One\ns2,Two\n", "put student_id at the top"),
        ("id,name\ns1,One\nS1,Two\n", "row 3 repeats the id 'S1'"),
        ("id,name\ns1,One\n,Two\n", "row 3 has the name 'Two' but no id"),
        ("id,name\n2.02612E+11,One\n", "a spreadsheet has rounded"),
        ("id\n" + "s\n" * 10_001, "the limit is 10,000"),
    ],
    ids=range(7),
)
def test_a_roster_that_cannot_be_trusted_is_refused(tmp_path, text, message):
    with pytest.raises(ValueError, match=f"cannot read the roster .*{message}"):
        read(tmp_path, text)


def test_the_header_settles_the_separator(tmp_path):
    assert read(tmp_path, "id,name\ns1,One; 2")[0].name == "One; 2"


def test_the_encoding_can_be_given(tmp_path):
    assert read(tmp_path, "id;name\n1;Dvořák\n".encode("cp1250"), "cp1250")[0].name == "Dvořák"


def test_ids_that_differ_only_in_zeros_stay_apart():
    one, other = Student("012"), Student("12")
    assert [StudentIndex([one, other]).find(text) for text in ("012", " 12", "0012")] == [one, other, None]


def test_a_key_is_safe_as_a_file_name_and_belongs_to_one_id():
    keys = [Student(text).key for text in ("../x", "a/b", "a_b", "a b", "CON", "x.", "<i>", "é", "è", "y" * 300)]
    assert len(set(keys)) == len(keys)
    assert all(key.replace("-", "").replace("_", "").isalnum() and key.isascii() and 3 <= len(key) < 60 for key in keys)


def test_an_id_of_spaces_in_a_formula_is_no_id(tmp_path):
    with pytest.raises(ValueError, match="row 2 has the name 'One' but no id"):
        read(tmp_path, 'id,name\n=" ",One\n')


def test_a_message_that_quotes_a_huge_name_stays_short(tmp_path):
    with pytest.raises(ValueError, match=r"row 2 has the name .* but no id$") as error:
        read(tmp_path, f"id,name\n,{'x' * 50_000}\n")
    assert len(str(error.value)) < 1000 + len(str(tmp_path))


def test_an_essay_in_place_of_a_name_is_not_tried_from_every_word():
    words = [f"w{number}" for number in range(100)]
    directory = StudentIndex([student := Student("s1", " ".join(words))])
    assert [directory.named(" ".join(words[at:] + words[:at])) for at in (0, 19, 20)] == [[student], [student], []]
