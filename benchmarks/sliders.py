"""Slider to new picture in real JupyterLab: `reltools.explore` beside `ipywidgets.interact`."""

import statistics
import tempfile
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from reltools.notebook.storage import METADATA
from tests.browser import NOTEBOOK, expect, jupyter_lab, run_all

from .race import Row

ROUNDS, MOVES = 5, 12

CELLS = [
    """
import ipywidgets, matplotlib.pyplot as plt, numpy as np, reltools as rt
t = np.linspace(0, 3, POINTS)

def curves(rate):
    r = np.exp(-rate / 50 * t)
    return {"one module": r, "TMR": 3 * r**2 - 2 * r**3, "parallel pair": 1 - (1 - r) ** 2}
""",
    """
def ours(rate):
    plot = rt.Plot("Time", "Reliability", xlim=(0, 3), ylim=(0, 1))
    for label, y in curves(rate).items():
        plot.line(t, y, label)
    return plot

rt.explore(ours, rate=rt.Slider("Rate", 10, 200))
""",
    """
@ipywidgets.interact(rate=ipywidgets.IntSlider(10, min=10, max=200))
def theirs(rate):
    _, axes = plt.subplots(figsize=(7.2, 3.76))
    for label, y in curves(rate).items():
        axes.plot(t, y, label=label)
    axes.set(xlabel="Time", ylabel="Reliability", xlim=(0, 3), ylim=(0, 1))
    axes.grid()
    axes.legend(loc="upper right")
    plt.show()
""",
]

# Timed inside the page, from the key press until the new picture has been decoded.
ONE_MOVE = """async box => {
    const before = box.querySelector('img').src, start = performance.now();
    box.querySelector('.noUi-handle').dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight', bubbles: true}));
    await new Promise(done => {
        const loaded = event => {
            if (event.target.src === before) return;
            box.removeEventListener('load', loaded, true);
            event.target.decode().then(done);
        };
        box.addEventListener('load', loaded, true);
    });
    return performance.now() - start;
}"""


def one_move(page, box):
    milliseconds = box.evaluate(ONE_MOVE)
    page.wait_for_timeout(150)  # the kernel goes idle, as it would between a reader's key presses
    return milliseconds


def compare(points):
    cells = [new_code_cell(cell.strip().replace("POINTS", str(points))) for cell in CELLS]
    with tempfile.TemporaryDirectory() as book:
        nbformat.write(new_notebook(cells=cells, metadata=METADATA), Path(book, "race.ipynb"))
        with jupyter_lab(book, [book]) as lab, lab.open("race.ipynb", height=1800) as page:
            boxes = [run_all(page, 1), page.locator(f"{NOTEBOOK} .widget-interact")]
            for box in boxes:
                expect(box.locator("img")).to_be_visible()
                one_move(page, box)  # warms up
            rounds = [
                [statistics.median(one_move(page, box) for _ in range(MOVES)) / 1000 for box in boxes]
                for _ in range(ROUNDS)
            ]
    return Row(f"slider to picture, curves of {points:,} points", "`interact`", rounds)


def rows():
    yield compare(300)
    yield compare(3000)
