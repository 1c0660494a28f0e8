import csv
import io
import math
import pickle
import re

import pytest

import reltools as rt
from reltools.readers import xml_files
from tests.oracle import close
from tests.reference import reference_folder

A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")
# Those that take under about a second. The benchmark runs them all.
QUICK = (
    "baobab1 baobab3 chinese das9202 das9204 das9206 das9208 das9601 edf9201 edf9205 edfpa15o edfpa15q elf9601 "
    "isp9601 isp9603 isp9605 isp9607"
)


def number(value):
    return f'<float value="{value}"/>'


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>\n'


def basic(name, expression):
    return f'<define-basic-event name="{name}">{expression}</define-basic-event>\n'


def document(formula, more=""):
    """The top gate is on line 3, and `more` begins on line 4."""
    data = "".join(basic(name, number(q)) for name, q in zip("abc", (0.1, 0.2, 0.3), strict=True))
    tree = f'<define-fault-tree name="FT">\n{gate("top", formula)}{more}</define-fault-tree>'
    return f'<?xml version="1.0"?>\n<opsa-mef>{tree}<model-data>{data}</model-data></opsa-mef>'


def read(formula, more="", **options):
    return rt.read_fault_tree(io.StringIO(document(formula, more)), **options)


def one_event(expression, more=""):
    return read('<event name="x"/>', basic("x", expression) + more)


@pytest.mark.parametrize("name", QUICK.split())
@pytest.mark.slow
def test_a_tree_of_the_aralia_benchmark(name):
    folder = reference_folder("fault-trees")
    rows = csv.DictReader((folder / "expected.csv").read_text().splitlines())
    expected = next(row for row in rows if row["tree"] == name)
    tree = rt.read_fault_tree(folder / f"{name}.xml")
    assert tree.unreliability() == close(float(expected["probability"]), 1e-11)
    if count := int(expected["minimal_cut_sets"] or 0):
        assert tree.count_cut_sets() == count
        assert count > 30_000 or len(set(tree.minimal_cut_sets())) == count


@pytest.mark.parametrize(
    ("formula", "q", "cuts"),
    [
        (A, 0.1, ["a"]),
        (f"<and>{A}{B}{C}</and>", 0.006, ["abc"]),
        (f"<or>{A}{B}{A}</or>", 0.28, ["a", "b"]),
        (f'<atleast min="2">{A}{B}{C}</atleast>', 0.02 + 0.03 + 0.06 - 2 * 0.006, ["ab", "ac", "bc"]),
        (f"<and><or>{A}{B}</or><or>{A}{C}</or></and>", 0.1 + 0.9 * 0.06, ["a", "bc"]),
        (f"<not>{A}</not>", 0.9, [""]),
        (f"<or><and>{A}{B}</and><and><not>{A}</not>{C}</and></or>", 0.02 + 0.27, ["c", "ab"]),
        (f"<xor>{A}{B}</xor>", 0.08 + 0.18, ["a", "b"]),
        (f"<xor>{A}{B}{C}</xor>", (1 - 0.8 * 0.6 * 0.4) / 2, ["a", "b", "c"]),
        (f"<and>{A}<not>{A}</not></and>", 0, []),
        (f'<and>{A}<constant value="true"/></and>', 0.1, ["a"]),
        ('<or><event name="a" type="basic-event"/><event name=" b "/></or>', 0.28, ["a", "b"]),
    ],
)
def test_each_connective(formula, q, cuts):
    tree = read(formula)
    assert [tree.unreliability(), tree.reliability()] == close([q, 1 - q])
    assert tree.minimal_cut_sets() == [set(cut) for cut in cuts]
    assert abs((tree.sample(20_000, seed=1) == 0).mean() - q) < 0.015
    for block in (pickle.loads(pickle.dumps(tree)), tree.given({})):
        symbols = block.formula().symbols
        assert eval(str(block.formula()), {s: unit.reliability() for s, unit in symbols.items()}) == close(1 - q)


@pytest.mark.parametrize(("value", "q", "cut"), [("true", 0.1, "a"), ("false", 0.2, "b"), (None, 0.2, "b")])
def test_a_house_event_is_a_switch_that_is_off_by_default(value, q, cut):
    house, constant = '<house-event name="h"/>', f'<constant value="{value}"/>' if value else ""
    formula = f"<or><and>{house}{A}</and><and><not>{house}</not>{B}</and></or>"
    tree = read(formula, f'<define-house-event name="h">{constant}</define-house-event>')
    assert (tree.unreliability(), tree.minimal_cut_sets()) == (close(q), [{cut}])
    assert tree.bounds(unreliability=True) == close([q, q])
    assert tree.given({"h": False}).unreliability() == close(0.1)  # a block that has failed is an event that is true


def test_probabilities_and_parameters():
    rate = '<define-parameter name="x" unit="hours-1"><parameter name="base"/></define-parameter>'
    rate += f'<define-parameter name="base"><label>a rate</label>{number("1e-4")}</define-parameter>'
    ageing = one_event('<exponential><parameter name="x"/><system-mission-time/></exponential>', rate)
    assert [ageing.unreliability(100), ageing.mttf()] == close([-math.expm1(-0.01), 10_000], 1e-9)
    assert one_event(f'<exponential>{number(1e-12)}<int value="8"/></exponential>').unreliability() == close(
        8e-12, 1e-11
    )
    assert one_event(f"<exponential>{number(1)}{number(100)}</exponential>").reliability() == close(math.exp(-100))
    assert one_event(number("0.999999999999")).reliability() == close(1e-12)
    assert one_event('<int value="1"/>').unreliability() == 1


def test_a_tree_that_can_recover_has_no_life():
    ageing = basic("x", f"<exponential>{number(1)}<system-mission-time/></exponential>")
    tree = read(f'<and>{A}<not><event name="x"/></not></and>', ageing)
    assert tree.unreliability(2) == close(0.1 * math.exp(-2))
    assert tree.importance(2) == close({"a": math.exp(-2), "x": -0.1})
    for call in (tree.mttf, lambda: tree.hazard(1), lambda: tree.sample(1), lambda: rt.series(tree).mission_time(0.5)):
        with pytest.raises(ValueError, match="fail and then work again"):
            call()
    for call in (lambda: tree.bounds(1), lambda: tree.importance(1, measure="fussell-vesely")):
        with pytest.raises(ValueError, match="not hold with NOT or XOR"):
            call()
    assert read(f'<or><event name="x"/><not>{A}</not></or>', ageing).hazard(3) == close(1)


def test_private_names_in_components():
    def component(name, q):
        inside = gate("g", f'<or><event name="a"/>{B}</or>') + basic("a", number(q))
        return f'<define-component name="{name}" role="private"><attributes/>{inside}</define-component>'

    tree = read(f'<and><gate name="P.g"/><gate name="FT.Q.g"/>{A}</and>', component("P", 0.5) + component("Q", 0.25))
    assert tree.unreliability() == close(0.1 * (0.2 + 0.8 * 0.125))
    assert tree.minimal_cut_sets() == [{"a", "b"}, {"FT.P.a", "FT.Q.a", "a"}]


def test_several_top_events():
    with pytest.raises(ValueError, match=r"2 top events \('top', 'other'\); choose one, as in top='top'"):
        read(A, gate("other", B))
    assert read(A, gate("other", B), top="other").unreliability() == close(0.2)
    assert read('<gate name="inner"/>', gate("inner", C), top="FT.inner").name == "inner"
    with pytest.raises(ValueError, match="no gate named 'a'; the top events are 'top'"):
        read(A, top="a")
    with pytest.raises(ValueError, match="no gate named ''"):
        read(A, gate("other", B), top="")


def test_a_second_definition_wins_with_a_warning():
    with pytest.warns(UserWarning, match="'top' is defined on lines 3 and 4; the last is used"):
        assert read(A, gate("top", B)).unreliability() == close(0.2)


def test_depth_is_no_limit():
    chain = "".join(gate(f"g{n}", f'<or><gate name="g{n + 1}"/>{A}</or>') for n in range(3000)) + gate("g3000", B)
    tree = read("<not>" * 3000 + '<gate name="g0"/>' + "</not>" * 3000, chain)
    assert (tree.unreliability(), tree.count_cut_sets()) == (close(0.28), 2)
    assert tree._repr_mimebundle_()[1]["image/png"]["alt"].startswith("A fault tree of 2 basic events and 3,002 gates")


@pytest.mark.parametrize(
    ("formula", "more", "message"),
    [
        ('<gate name="g"/>', gate("g", '<gate name="top"/>'), "there is a cycle: top -> g -> top"),
        (A, gate("g", '<gate name="g"/>'), "line 4: there is a cycle: g -> g"),
        (A, '<define-parameter name="p"><parameter name="p"/></define-parameter>', "cycle: p -> p"),
        ('<basic-event name="A"/>', "", "line 3: the basic event 'A' is used but not defined"),
        ('<gate name="a"/>', "", "'a' is used as a gate but defined as a basic-event"),
        (A, gate("a", B), "'a' is defined as a basic-event, and on line 4 as a gate"),
        (f"<nand>{A}{B}</nand>", "", "line 3: <nand> in 'top' is not supported"),
        (A, '<define-CCF-group name="g" model="beta-factor"/>', "line 4: <define-CCF-group> is not supported"),
        (A, '<include file="other.xml"/>', "<include> is not supported"),
        (f'<atleast min="3">{A}{B}</atleast>', "", "min must be 1 to 2, not '3'"),
        (f"<atleast>{A}{B}</atleast>", "", '<atleast> needs min="..."'),
        (f"<not>{A}{B}</not>", "", "exactly one argument"),
        ("<or/>", "", "at least one argument"),
        (A + B, "", "the gate 'top' needs one formula, and has 2"),
        (f'<basic-event name="a">{B}</basic-event>', "", "must have nothing inside it"),
    ],
)
def test_a_bad_tree_is_named_with_its_line(formula, more, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        read(formula, more)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (number(1.5), "line 4: the probability of 'x' must be between 0 and 1, not 1.5"),
        (number("-1e-3"), "between 0 and 1, not -0.001"),
        (number("0,1"), "must be a finite number such as 0.001 or 1e-3, not '0,1'"),
        (number("NaN"), "finite number"),
        (number("sNaN"), "finite number"),
        ("", "the basic event 'x' needs one probability, and has 0"),
        ("<system-mission-time/>", "not the mission time"),
        ('<parameter name="p"/>', "the parameter 'p' is used but not defined"),
        (f"<Weibull>{number(1) * 4}</Weibull>", "<Weibull> in 'x' is not supported"),
        (f"<exponential>{number(1)}</exponential>", "needs a rate and a time"),
        (f"<exponential>{number(-1)}{number(1)}</exponential>", "the rate in 'x' must be a number, 0 or more"),
        (f'<exponential>{number(1)}<system-mission-time unit="years"/></exponential>', "the unit 'years'"),
    ],
)
def test_a_bad_probability_is_named(expression, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        one_event(expression)


@pytest.mark.parametrize(
    ("encoding", "declared"),
    [
        ("utf-8-sig", "UTF-8"),
        ("utf-16", "UTF-8"),
        ("utf-16-be", "UTF-16"),
        ("cp1252", "windows-1252"),
        ("utf-8", "UTF-16"),
    ],
)
def test_a_file_as_people_save_it(encoding, declared, tmp_path):
    text = document('<event name="fusé"/>', "<!-- a note -->" + basic("fusé", number(0.25)))
    text = text.replace('"1.0"?>', f'"1.0" encoding="{declared}"?><!DOCTYPE opsa-mef>').replace("\n", "\r\n")
    (tmp_path / "tree.xml").write_bytes(text.encode(encoding))
    tree = rt.read_fault_tree(tmp_path / "tree.xml")
    assert (tree.unreliability(), tree.minimal_cut_sets()) == (0.25, [{"fusé"}])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "empty"),
        (b"\n\n<opsa-mef>\n<oops></opsa-mef>", r"line 4: this is not well-formed XML \(mismatched tag\)"),
        (b"<html/>", "begins with <opsa-mef>, not <html>"),
        (b"<opsa-mef/>", "defines no gate"),
        (b"<opsa-mef>\n\xe9</opsa-mef>", "line 2: this is not utf-8 text"),
        (b'<?xml version="1.0" encoding="klingon"?><opsa-mef/>', "'klingon' is not known"),
    ],
)
def test_a_file_that_is_not_a_tree(data, message):
    with pytest.raises(ValueError, match=message):
        rt.read_fault_tree(io.BytesIO(data))


def test_no_entity_is_expanded_and_no_other_file_opened(tmp_path):
    (other := tmp_path / "other.dtd").write_text('<!ENTITY e "">')
    outside = f'<!DOCTYPE opsa-mef SYSTEM "{other.as_uri()}">'
    for doctype in [outside, '<!DOCTYPE opsa-mef [<!ENTITY e "">]>', f'<!DOCTYPE x [<!ENTITY e SYSTEM "{other}">]>']:
        with pytest.raises(ValueError, match="XML entities, such as 'e', are not expanded"):
            rt.read_fault_tree(io.StringIO(document('<event name="a&e;"/>').replace("?>", "?>" + doctype)))
    other.write_text("not a DTD, so that reading it would be an error")
    assert rt.read_fault_tree(io.StringIO(document(A).replace("?>", "?>" + outside))).unreliability() == close(0.1)


@pytest.mark.parametrize(
    ("limit", "message"), [("MOST_BYTES", "larger than"), ("MOST_ELEMENTS", "more than 5 elements")]
)
def test_too_large_a_file_is_refused(limit, message, monkeypatch):
    monkeypatch.setattr(xml_files, limit, 5)
    with pytest.raises(ValueError, match=message):
        read(A)


def test_half_a_character_is_named_with_its_line():
    with pytest.raises(ValueError, match=r"line 3: '\\ud800' is not a character"):
        read('<event name="\ud800"/>')


@pytest.mark.parametrize(
    ("formula", "more", "message"),
    [
        (f'<event name="{"x" * 50_000}"/>', "", "^line 3: the event .* is used but not defined$"),
        (A, gate("x" * 50_000, B), "^this file has 2 top events .* as in top='top'$"),
    ],
    ids=["event", "top"],
)
def test_a_message_that_quotes_a_huge_name_stays_short(formula, more, message):
    with pytest.raises(ValueError, match=message) as error:
        read(formula, more)
    assert len(str(error.value)) < 1000


def test_a_top_gate_inside_a_basic_event_is_named():
    with pytest.raises(ValueError, match="line 4: the basic event 'x' uses a gate"):
        read(A, basic("x", '<gate name="top"/>'))
