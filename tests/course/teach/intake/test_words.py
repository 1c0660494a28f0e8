import pytest

from reltools.course.teach import assignments, folder, handout
from reltools.course.teach.intake.notebook_cells import Cell
from reltools.course.teach.intake.words import NOT_FOUND, words_for

NAME, WORDS = "masked_failures", "First.\n\nSecond."


@pytest.fixture
def released(tmp_path):
    return handout.released_cells(assignments.choose(folder.Course(tmp_path, "salt"), "07", ["1", "8", "2"], [], None))


def edited(released, **changes):
    """With no metadata. Each change gives the texts that replace one of the question's cells, with {} for its own."""
    cells = []
    for cell in released:
        texts = changes.get(cell.label.removeprefix(NAME).strip("-") or "blank", ["{}"])
        cells += [Cell(cell.is_code and not place, text.replace("{}", cell.text)) for place, text in enumerate(texts)]
    return cells


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({}, ""),
        ({"score": ["{}", "A note at the end, under another question."]}, ""),
        ({"blank": [WORDS]}, WORDS),
        ({"blank": ["{} " + WORDS]}, WORDS),
        ({"blank": ["{}", "First.", "Second."]}, WORDS),
        ({"blank": [WORDS], "question": []}, WORDS),
        ({"blank": [WORDS], "heading": [], "question": [f"ws.ask('{NAME}')"]}, WORDS),
        ({"heading": ["{}\n" + WORDS]}, WORDS),
        ({"heading": ["{}", WORDS]}, WORDS),
        ({"question": ["{}\n# As a comment."]}, "# As a comment."),
        ({"blank": [WORDS], "heading": [], "question": []}, NOT_FOUND),
    ],
)
def test_an_answer_in_words_is_never_silently_lost(released, changes, found):
    assert words_for(NAME, edited(released, **changes), released) == found
