import csv
import datetime
import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reltools import LifeData, read_life_data
from tests.reference import reference_folder

MIXED = LifeData([10, 30], [20])
ALL_FAILED = LifeData([10, 20, 30])
COUNTED = LifeData([10, 10, 30], [20] * 5)


def read(text, **options):
    """Rows are parted by a spaced slash, to keep each case on one line."""
    return read_life_data(io.StringIO(text.replace(" / ", "\n")), **options)


def saved(book):
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.mark.parametrize(
    ("heading", "failure", "survivor"),
    [
        ("Status", "F", "S"),
        ("Status", "Failed", "SUSPENDED"),
        ("State F or S", "f", "s"),
        ("F/S", "F", "S"),
        ("Outcome", "failure", "right-censored"),
        ("Status", "F", "C"),
        ("failed", "1", "0"),
        ("failed", "1.0", "0.0"),
        ("Failed?", "Yes", "No"),
        ("Failed (Y/N)", "Y", "N"),
        ("Failed (1 = yes)", "1", "0"),
        ("isFailed", "TRUE", "FALSE"),
        ("failed", "T", "F"),
        ("failed", "F", "S"),
        ("event", "1", "0"),
        ("censored", "0", "1"),
        ("Censored", "no", "yes"),
        ("is_censored", "F", "T"),
        ("censored", "F", "S"),
        ("Suspended", "false", "true"),
        ("Still working", "no", "yes"),
        ("Status", "not working", "still working"),
        ("Status", "failed.", "In service"),
        ("Result", "Fail", "Pass"),
        ("Pass/Fail", "F", "P"),
        ("Pump status", "F", "S"),
        ("Bulb failed?", "yes", "no"),
        ("Pass", "no", "yes"),
        ("Runout", "no", "yes"),
        ("Condition", "broken", "run-out"),
        ("Status (1 = failed, 0 = suspended)", "1", "0"),
        ("Censor [1=censored]", "0", "1"),
        ("Still running", "no", "yes"),
    ],
)
def test_ways_to_write_the_state(heading, failure, survivor):
    assert read(f'Time (h),"{heading}" / 10,{failure} / 20,{survivor} / 30,{failure}') == MIXED


@pytest.mark.parametrize(
    "heading", ["t", "HOURS", "time_to_failure", "Age [days]", "Cycle count (cycles)", "Laufzeit (h)", "Time, h"]
)
def test_ways_to_head_the_time(heading):
    assert read(f"Status;{heading} / F;10 / S;20 / F;30") == MIXED


@pytest.mark.parametrize("unit", ["Hour", "Day", "Week", "Month", "Year", "Cycle", "Mile"])
def test_a_unit_heads_the_time_in_the_singular_or_the_plural(unit):
    assert read(f"{unit} / 10 / 20 / 30") == read(f"{unit}s / 10 / 20 / 30") == ALL_FAILED


@pytest.mark.parametrize("label", ["Unit", "Pump", "ID", "Bulb", "Run", "Widget", ""])
@pytest.mark.parametrize("time", ["Hours", "days", "Time"])
@pytest.mark.parametrize("size", [3, 4])
def test_numbered_rows_are_not_decimal_commas(label, time, size):
    text = " / ".join([f"{label},{time}", "1,410", "2,980", "3,1200", "4,1300"][: size + 1])
    for options in [{}, {"time": time}, {"time": 1}, {"decimal": ","}]:
        assert read(text, **options) == LifeData([410, 980, 1200, 1300][:size])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("10 / 20 / 30", ALL_FAILED),
        ("Life test of pumps /  / Hours / 10 / 20 / 30", ALL_FAILED),
        ("Unit,Time / 7,10 / 3,20 / 12,30", ALL_FAILED),
        ("No.,Time,Status / 1,10,F / 2,20,S / 3,30,F", MIXED),
        (",time,failed / 0,10,1 / 1,20,0 / 2,30,1", MIXED),
        ("Serial no.,Time,Status,Failure mode,Temp (°C) / 81,10,F,seal,85 / 17,20,S,,85 / 5,30,F,shaft,90", MIXED),
        ("Time to failure,, / Temperature,85, / ,, / Unit,Time,Status / A,10,F / ,, / B,20,S / C,30,F", MIXED),
        ("sep=; / Time;Status / 10,0;F / 20;S / 3,0E+01;F", MIXED),
        ("Time,Units,Status / 10,h,F / 20,h,S / 30,h,F", MIXED),
        ("Hours / 10 / 20+ / 30", MIXED),
        ("Hours,Status / 10,F / 20+,S / 30,F", MIXED),
        ("Suspension time,Failure time / ,10 / 20, / ,30", MIXED),
        ("Time,Failed,Censored / 10,1,0 / 20,0,1 / 30,1,0", MIXED),
        ("Time,Status,Qty / 10,F,2 / 20,S,5 / 30,F,1 / 40,S,0", COUNTED),
        ("Number in State,State F or S,State End Time / 2,F,10 / 5,S,20 / 1,F,30", COUNTED),
        ("Time,Status,No. of units / 10,F,2 / 20,S,5 / 30,F,1", COUNTED),
        ("Time,Suspended,Failed / 10,,2 / 20,5,0 / 30,0,1", COUNTED),
        ("Failure time,Suspension time,Count / 10,,2 / ,20,5 / 30,,1", COUNTED),
        ("Censoring time / 10 / 20", LifeData([], [10, 20])),
        ("Time / 12,5 / 30 / 7,25", LifeData([12.5, 30, 7.25])),
        ("Time, h / 12,5 / 30", LifeData([12.5, 30])),
        ('Time,Status / "1,234.5",F / "2,000",S', LifeData([1234.5], [2000])),
        ("Time;Status / 1.234;F / 12,5;F / 2\u00a0000;S", LifeData([1234, 12.5], [2000])),
        ("Time,Status / 1.234,F / 20,S", LifeData([1.234], [20])),
        ("Time / １２．５", LifeData([12.5])),
        ("Time,Remarks / 10, / 20,seal leak / 30,", ALL_FAILED),
        ("Time;Status / 0,125;F / 1,234;S", LifeData([0.125], [1.234])),
        ("Time, h / 12,5 / 30,25", LifeData([12.5, 30.25])),
        ("Unit,h / 1,10 / 2,20 / 3,30", ALL_FAILED),
        ("Unit,Hours / A,10 / B,20 / C,30", ALL_FAILED),
        ("Widget,Hours / W-1,10 / W-2,20 / W-7,30", ALL_FAILED),
        ("Hours,Widget / 10,1 / 20,2 / 30,3 / 40,4", LifeData([10, 20, 30, 40])),
        ("Hours,,Mean,20 / 10 / 20 / 30", ALL_FAILED),
        ("Mean life,20 / Hours / 10 / 20 / 30", ALL_FAILED),
        ("Month,Hours,Status / 3,10,F / 7,20,S / 4,30,F", MIXED),
        ("Start time,Hours,Status / 08:30,10,F / 09:00,20,S / 09:10,30,F", MIXED),
        ("Time,Time unit,Status / 10,h,F / 20,Hours,S / 30,hrs,F", MIXED),
        ("Time,Unit / 10,days / 20,days / 30,days", ALL_FAILED),
        ("Time,Grade,Status / 10,H,F / 20,D,S / 30,H,F", MIXED),
        ("Time / 10 h / 20 h+ / 30hours", MIXED),
        ("Time (h) / 10 / 20 h / 30", ALL_FAILED),
        ("Time,Status / (h),- / 10,F / 20,S / 30,F", MIXED),
        ("Time,State,Failed / 10,Ohio,1 / 20,Utah,0 / 30,Iowa,1", MIXED),
        ("Time,Failed,Rig,Cost / 10,1,2,150 / 20,0,5,0 / 30,1,1,75", MIXED),
        ("Time,Failure mode,Failure date / 10,seal,2024-01-05 / 20,shaft,2024-02-01 / 30,seal,2024-03-09", ALL_FAILED),
        ("Time,Location,Notes / 10,Workshop,drive end bearing failed / 20,Bypass, / 30,No. 3,", ALL_FAILED),
        ("Time,Failed,Count / 10,1,3 / 20,1,2 / 30,1,1", LifeData([10, 10, 10, 20, 20, 30])),
        ("Time,Failed,Suspended / 10,1,5 / 20,1,2 / 30,1,1", LifeData([10, 20, 30], [10] * 5 + [20, 20, 30])),
        ("N°,Time,Frequency (Hz),Test frequency,P/N / 1,10,50,5,88 / 2,20,50,5,88 / 3,30,60,5,88", ALL_FAILED),
        ("Months / 1 / 5 / 2 / 4 / 3", LifeData([1, 2, 3, 4, 5])),
        ("Hours /  / 10 /  / 30 /  / 20", ALL_FAILED),
        ("Hours / 10 / 20 /  / 35", LifeData([10, 20, 35])),
    ],
)
def test_layouts_that_need_no_argument(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "cause", "answer", "expected"),
    [
        ("Time,Status / 10,1 / 20,0 / 30,1", "row 2.*'1' could mean", {"failed": 1}, MIXED),
        ("Time,Status / 10,0 / 20,1 / 30,0", "could mean", {"failed": 0}, MIXED),
        ("Time,Status / 10,yes / 20,no / 30,Y", "could mean", {"failed": "Yes"}, MIXED),
        ("Time,Status / 10,F / 20,T / 30,F", "could mean", {"failed": "F"}, MIXED),
        ("Time,Status / 10,2 / 20,1 / 30,2", "could mean", {"failed": 2}, MIXED),
        ("Time,Status / 10,0 / 20,0", "could mean", {"failed": 1}, LifeData([], [10, 20])),
        ("Time,Status / 10,C / 20,S / 30,C", "'C' could mean", {"failed": "C"}, MIXED),
        ("Time,Status / 10,C / 20,C", "'C' could mean", {"censored": "C"}, LifeData([], [10, 20])),
        ("Time,Status / 10,seal / 20,running / 30,shaft", "could mean", {"failed": ["seal", "shaft"]}, MIXED),
        ("Time,Status / 10,1 / 20,2 / 30,0", "could mean", {"failed": 1, "censored": [0, 2]}, LifeData([10], [20, 30])),
        ("Time,Status / 10,F / 20, / 30,F", "row 3.*empty cell", {"censored": ""}, MIXED),
        ("Time,Failed / 10,F / 20,F / 30,F", "'F' could mean", {"failed": "F"}, ALL_FAILED),
        ("Time,Censor / 10,1 / 20,0 / 30,1", "could mean", {"failed": 1}, MIXED),
        ("Time,Censored (0 = yes) / 10,1 / 20,0 / 30,1", "could mean", {"failed": 1}, MIXED),
        ('Time / "1,234" / 20', "row 2.*1234 or 1.234", {"decimal": "."}, LifeData([1234, 20])),
        ("Time / 1,234 / 20", "1234 or 1.234", {"decimal": ","}, LifeData([1.234, 20])),
        ("Time;Status / 1.234;F", "1.234 or 1234", {"decimal": ","}, LifeData([1234])),
        ("Time;Status / 1.234;F", "1.234 or 1234", {"decimal": "."}, LifeData([1.234])),
        ("Time\tStatus / 1.234\tF / 8.500\tF", "1.234 or 1234", {"decimal": ","}, LifeData([1234, 8500])),
        ("12,5 / 30,1", "one number or two", {"decimal": ","}, LifeData([12.5, 30.1])),
        ("Time / 10,1 / 20,0", "one number or two", {"decimal": ","}, LifeData([10.1, 20])),
        ("10,2 / 20,1", "one number or two", {"time": 0, "count": 1}, LifeData([10, 10, 20])),
        ("Hours,Cycles / 10,77 / 20,88 / 30,99", "'Hours' or column 'Cycles'", {"time": "hours"}, ALL_FAILED),
        ("Time,Time / 1,10 / 2,20 / 4,30", "column 0 or column 1", {"time": 1}, ALL_FAILED),
        ("Dauer,Status / 10,F / 20,S / 30,F", "which column is the time", {"time": "Dauer"}, MIXED),
        ("n/a / 10 / 20 / 30", "which column is the time", {"time": "n/a"}, ALL_FAILED),
        ("Time,Result,Failed / 10,ok,1 / 20,ok,0 / 30,ok,1", "could be the state", {"state": "Failed"}, MIXED),
        ("Time,Zustand / 10,F / 20,S / 30,F", "which units failed", {"state": "Zustand"}, MIXED),
        ("Time,Notes / 10, / 20,removed / 30,", "which units failed", {"state": False}, ALL_FAILED),
        ("Time,Failed,Anzahl / 10,1,2 / 20,0,5 / 30,1,1", "might count", {"count": "Anzahl"}, COUNTED),
        ("Time,Failed,No. / 10,1,2 / 20,0,5 / 30,1,1", "might count", {"count": "No."}, COUNTED),
        ("Time,Failed,Stand / 10,1,2 / 20,0,5 / 30,1,1", "might count", {"count": False}, MIXED),
        ("n,Time,Failed / 1,10,1 / 2,20,0 / 3,30,1", "might count", {"count": False}, MIXED),
        ("Time,Failed,n,Qty / 10,1,8,2 / 20,0,6,5 / 30,1,1,1", "could be the count", {"count": "Qty"}, COUNTED),
        ("Time,Failed / 10,2 / 20,1", "holds counts", {"count": "Failed"}, LifeData([10, 10, 20])),
        ("Time,Failures / 10,1 / 20,0", "counts or states", {"count": "Failures"}, LifeData([10])),
        ("Failures,Suspensions / 10,20 / 30,", "row 2.*two units", {"time": ("Failures", "Suspensions")}, MIXED),
        ("t,Failed,Censored / 10,1,1", "contradicts", {"count": ("Failed", "Censored")}, LifeData([10], [10])),
        ("t,Failed,Surviving / 10,2,0 / 20,0,5 / 30,1,0", "left the", {"count": ("Failed", "Surviving")}, COUNTED),
        ("Life,Hours / 1,10 / 2,20 / 3,30", "one number or two", {"time": 1}, ALL_FAILED),
        ("Dauer, h / 12,5 / 30,25", "one number or two", {"decimal": ",", "time": "Dauer"}, LifeData([12.5, 30.25])),
        ("1,10 / 2,20 / 3,30", "one number or two", {"time": 1}, ALL_FAILED),
        ("Hours,,Rig,7 / 10 / 20 / 30", "row with 'Hours' also holds a number", {"time": "Hours"}, ALL_FAILED),
        ("Year,Status / 2019,F / 2020,S", "which column is the time", {"time": "Year"}, LifeData([2019], [2020])),
        ("Time,Status / 10,No / 20,Yes / 30,No", r"values \('No', 'Yes'\)", {"failed": "No"}, MIXED),
        ("Time,Pump swapped / 10,1 / 20,0 / 30,1", "which units failed", {"state": False}, ALL_FAILED),
        ("Time,Failure mode / 10,seal / 20, / 30,shaft", "which units failed", {"state": False}, ALL_FAILED),
        ("Time,Failure date / 10,2024-01-05 / 20, / 30,2024-03-09", "which units", {"state": False}, ALL_FAILED),
        ("Time,Failed,At risk / 10,1,3 / 20,0,2 / 30,1,1", "running total", {"count": False}, MIXED),
        ("10 / 30 /  / 20", "row 4 is the mean", {"state": False}, ALL_FAILED),
        ("1 / 2 / 3 / 4 / 10", "row 5 is the sum", {"state": False}, LifeData([1, 2, 3, 4, 10])),
    ],
)
def test_an_ambiguity_names_the_argument_that_settles_it(text, cause, answer, expected):
    with pytest.raises(ValueError, match=cause) as error:
        read(text)
    assert all(f"{argument}=" in str(error.value) for argument in answer)
    assert read(text, **answer) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Title /  / Time,Status / 10,F /  / ten,F", {}, "row 6, column 'Time': 'ten' is not a number"),
        ("Time,Status / soon,F / 10,F", {}, "row 2, .*not a number"),
        ("Hours / no time recorded / 10", {}, "row 2, .*not a number"),
        ("Time,Status / unknown time,failed / 10,F", {}, "row 2, .*not a number"),
        pytest.param("1," * 300, {}, "limit of 200 columns", id="wide"),
        ("S,N / 300,12000 / 250,90000", {}, "which column is the time"),
        ("Time,Status,Pump failures / 10,F,2 / 20,F,7", {}, "could be the state"),
        ("Hours,Reliability / 10,0.9 / 20,0.7 / 30,0.4", {}, "which units failed"),
        ("Hours,Surviving (%) / 10,90.5 / 20,70.5 / 30,40.5", {}, "could mean"),
        ("Hours,Date suspended / 10,2024-01-05 / 20,2024-02-01", {}, "which units failed"),
        ("Time / about 5 / 10", {}, "row 2, .*not a number"),
        ("Time / 5 hours / 10", {}, "row 3, .*has no unit"),
        ("Time / 5 h / 10 days", {}, "row 3, .*is in days.*in hours"),
        ("Hours / 5 / 10 days", {}, "row 3, .*is in days.*in hours"),
        ("Time,Unit,Status / 410,hours,F / 30,days,F", {}, "row 3, column 'Unit': 'days' is in days"),
        ("Time,Units / 410,h / 30,d", {"state": False, "count": False}, "row 3, .*one unit"),
        ("Time,Einheit,Status / 410,h,F / 30,min,F", {}, "row 3, .*one unit"),
        ("Failure time (h),Suspension time (days) / 410, / ,30", {}, "in hours and .* in days"),
        ("Hours / 410 / 980 / 1200 / 1500 /  / 1022.5", {}, "row 7 is the mean"),
        ("Hours / 410 / 980 / 1200 / 1500 /  / 1023", {}, "row 7 is the mean"),
        ("Hours / 410 / 980 / 1200 / 1500 / 1022.5", {}, "row 6 is the mean"),
        ("Hours / 410 / 980 / 1200 /  / 863.3 / 407.7", {}, "row 6 is the mean"),
        ("Hours / 410 / 980 / 1200 / 1500 /  / 1090", {}, "row 7 is the median"),
        ("Hours / 410 / 980 /  / 1390", {}, "row 5 is the sum"),
        ("Hours / 5 / 7 /  / 410 / 980 /  / 695", {}, "row 8 is the mean"),
        ("Unit,Hours / A,410 / B,980 / , / ,695", {}, "row 5 is the mean"),
        ("Failure time,Suspension time / 410, / ,50 / 980, / , / 695,", {}, "row 6 is the mean"),
        ("Unit,Hours / 1,410 / 2 / 3,1200", {}, "row 3, column 'Hours': an empty cell"),
        ("Time,Notes / 10, / 20,\x1b[0m", {}, r"row 3 holds the control character '\\x1b'"),
        ("n/a,failed / 10,failed", {"time": 0, "state": 1}, "row 1, column 0"),
        ("10,F / Time,Status / 20,F", {}, "row 1 looks like data"),
        ("A,10,F / Unit,Time,Status / B,20,F", {}, "row 1 looks like data"),
        ("Failure times / 10 / Suspension times / 20", {}, "row 3, "),
        ("Unit,Time / A,10 / B,20 / Total,30", {}, "row 4 is a summary"),
        ("Time,Status / 10,F / Times are in hours", {}, "row 3, .*delete the row"),
        ("Time,Status / 10,F / 20", {}, "row 3, column 'Status': an empty cell"),
        ("Time,Status / 10,F / ,F", {}, "row 3, column 'Time': an empty cell"),
        ("Time,Status / 10,F / 20,S / 30,Fx", {"failed": "F"}, "row 4, "),
        ("Time,Status / 10,1 / 20,n/a", {"failed": 1}, "row 3, "),
        ("Time,Status / 10,1 / 20,2 / 30,0", {"failed": 2, "censored": 1}, "row 4, "),
        ("Time,Status / 10,kaputt", {"failed": "kaput"}, "row 2, "),
        ("Time,Failed,Suspended / 10,3,1", {"count": "Failed"}, r"count=\('Failed', 'Suspended'\)"),
        ("Time,Failed,Censored,Anzahl / 10,1,0,4", {}, "might count"),
        ("Time,Status / 1,234,F", {}, "row 2 has more cells"),
        ("time,failed; / 10,1; / 20,0;", {}, "which column is the time"),
        ("Time;Status / 1,5;F / 2.5;F", {}, "row 3, .*one mark"),
        ("Time,Status / 500+,F", {}, "row 2, .*marks a survivor"),
        ("Time / 10 / -5", {}, "row 3, .*0 or more"),
        ("Time / 10 / 1e999", {}, "row 3, .*finite"),
        ("Time / 10²", {}, "row 2, .*not a number"),
        ("Time / 10 / nan", {}, "row 3, .*not a number"),
        ("Time / 01.02.2024", {}, "row 2, .*date or a duration"),
        ("Time / 12:30", {}, "row 2, .*date or a duration"),
        ("Time,Count / 10,2.5", {}, "row 2, .*not a count"),
        ("Time,Count / 10,2 / 20,", {}, "row 3, .*not a count"),
        ("Time / 10", {"time": "Age"}, "no one column 'Age'.*'Time'"),
        ("Time / 10", {"failed": 1}, "state="),
        ("Time / 10", {"decimal": ";"}, "decimal must be"),
        ("Time,Status", {}, "no number"),
        ("", {}, "empty"),
    ],
)
def test_what_is_wrong_is_reported_and_never_dropped(text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Hours,Survivors / 0,100 / 100,90 / 200,70", {}),
        ("Hours,Survivors / 0,100 / 100,90 / 200,70", {"count": "Survivors"}),
        ("Hours,Units remaining / 0,100 / 100,90 / 200,0", {}),
        ("Hours,Failed,Running / 100,10,90 / 200,20,70 / 300,30,40", {}),
        ("Hours,Failed,Running / 100,10,90 / 200,20,70 / 300,30,40", {"count": "Failed"}),
        ("Hours,Failed,Running / 100,10,90 / 200,20,70 / 300,30,40", {"count": ("Failed", "Running")}),
        ("Hours,Failed,Suspended / 100,10,90 / 200,20,70 / 300,30,40", {}),
        ("Hours,Failed,n / 100,10,100 / 200,20,90 / 300,30,70", {}),
        ("Hours,Cumulative failures / 100,10 / 200,30 / 300,60", {}),
    ],
)
def test_a_running_total_is_not_offered_as_a_count(text, options):
    with pytest.raises(ValueError, match=r"looks like a running total.*left the test at that row's time"):
        read(text, **options)


def test_the_table_that_a_running_total_should_become():
    data = read("Hours,Failed,Suspended / 100,10,0 / 200,20,0 / 300,30,40")
    assert data == LifeData([100] * 10 + [200] * 20 + [300] * 30, [300] * 40)


def test_counts_that_only_look_like_a_running_total():
    data = read("Hours,Failed,Suspended / 10,1,3 / 20,1,2 / 30,1,1", count=("Failed", "Suspended"))
    assert data == LifeData([10, 20, 30], [10, 10, 10, 20, 20, 30])


def test_survivors_at_times_0_and_1_are_not_taken_for_flags():
    data = read("Time,Status / 410,F / 980,F / 0,S / 1,S")
    assert (data.failures.tolist(), data.censored.tolist()) == ([410, 980], [0, 1])


def test_positions_count_from_0_and_lose_no_first_row():
    assert read("2,10,1 / 5,20,0 / 1,30,1", count=0, time=1, state=2, failed=True) == COUNTED
    with pytest.raises(TypeError, match="heading or its position"):
        read("10", time=1.5)


def test_a_path_or_an_open_file(tmp_path):
    path = tmp_path / "pumps.txt"
    path.write_text("Time,Status\n10,F\n20,S\n30,F", encoding="utf-8-sig")
    with path.open(encoding="utf-8") as text, path.open("rb") as binary:
        assert [read_life_data(source) for source in (path, str(path), text, binary)] == [MIXED] * 4


def test_a_guessed_code_page_is_owned_up_to():
    content = "Czas łączny\n10\n20\n30".encode("cp1250")
    with pytest.raises(ValueError, match="encoding="):
        read_life_data(io.BytesIO(content), time="Czas łączny")
    assert read_life_data(io.BytesIO(content), time="Czas łączny", encoding="cp1250") == ALL_FAILED


def test_a_workbook_with_a_title_notes_and_a_hidden_row():
    table = [["Pumps"], [], [None, "Time (h)", "Censored"], [None, 10, False], [None, "20", True], [None, 30.0, 0]]
    book = workbook(Notes=[["Run in hall B"]], Data=table)
    book["Data"].row_dimensions[5].hidden = True
    assert read_life_data(saved(book)) == MIXED


def test_several_sheets_with_data():
    book = workbook(A=[["Time"], [1.234]], B=[["Time"], [5]])
    with pytest.raises(ValueError, match=r"'A', 'B' all hold data.*sheet="):
        read_life_data(saved(book))
    assert read_life_data(saved(book), sheet="A") == LifeData([1.234])
    assert read_life_data(saved(book), sheet=2) == LifeData([5])
    with pytest.raises(ValueError, match="no sheet 'C'"):
        read_life_data(saved(book), sheet="C")


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=A2*2", "formula with no stored result"),
        (datetime.date(2024, 3, 1), "date or a duration"),
        (datetime.timedelta(hours=30), "date or a duration"),
        (True, "not a number"),
        ("#DIV/0!", "not a number"),
    ],
)
def test_a_workbook_cell_that_is_no_time(cell, message):
    with pytest.raises(ValueError, match=f"row 4, .*{message}"):
        read_life_data(saved(workbook(Data=[["Time"], [10], [], [cell]])))


@given(
    st.lists(st.tuples(st.floats(0, 1e20), st.booleans(), st.integers(1, 9)), min_size=1, max_size=8),
    st.permutations(["Time (h)", "Status", "Count", "Notes"]),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
)
def test_whatever_is_written_is_read_back(units, order, delimiter, decimal, encoding):
    text = io.StringIO("Essai à 85 °C; lot 3, rig 2\r\n")
    text.seek(0, io.SEEK_END)
    writer = csv.DictWriter(text, order, delimiter=delimiter)
    writer.writeheader()
    for time, failed, count in units:
        written = repr(time).replace(".", decimal)
        writer.writerow({"Time (h)": written, "Status": "SF"[failed], "Count": count, "Notes": "worn; see log, p. 2"})
    lists = [[time for time, failed, count in units if failed == fate for _ in range(count)] for fate in (True, False)]
    assert read_life_data(io.BytesIO(text.getvalue().encode(encoding)), decimal=decimal) == LifeData(*lists)


def test_the_outside_cases_need_no_argument():
    folder = reference_folder("life-data")
    cases = list(csv.DictReader((folder / "expected.csv").read_text(encoding="utf-8").splitlines()))
    assert cases
    for case in cases:
        data = read_life_data(folder / case["file"])
        assert (len(data), len(data.failures)) == (int(case["units"]), int(case["failures"]))


def test_a_message_that_quotes_a_huge_heading_keeps_its_advice_in_sight():
    with pytest.raises(ValueError, match=r"^no heading says .* or state=False if every unit failed$") as error:
        read(f"time,{'x' * 50_000} / 10,F / 20,S")
    assert len(str(error.value)) < 1000
