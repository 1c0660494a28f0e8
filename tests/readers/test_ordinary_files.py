"""Files as people might keep them. Each holds the same five simulated units, and must read with no argument."""

import io

import openpyxl
import pytest

from reltools import LifeData, read_life_data

# The columns that the headings below draw on, by a short name.
VALUES = {
    "t": "410|980|1200|1650|2300",
    "t,": "410,0|980,0|1200,0|1650,0|2300,0",
    "t.": "410.00|980.00|1,200.00|1,650.00|2,300.00",
    "t+": "410|980|1200+|1650|2300+",
    "fs": "F|F|S|F|S",
    "words": "Failed|failed|Suspended|FAILED|suspended",
    "pass": "Fail|Fail|Pass|Fail|Pass",
    "works": "broken|broken|still working|broken|still working",
    "yes": "yes|yes|no|yes|no",
    "no": "N|N|Y|N|Y",
    "1": "1|1|0|1|0",
    "0": "0|0|1|0|1",
    "true": "TRUE|TRUE|FALSE|TRUE|FALSE",
    "n": "1|2|4|1|3",
    "row": "1|2|3|4|5",
    "serial": "100482|100517|100233|100961|100078",
    "tag": "P-101|P-102|P-205|P-206|P-310",
    "letter": "A|B|C|D|E",
    "iso": "2023-01-09|2023-02-14|2023-02-20|2023-05-02|2023-06-30",
    "date": "09/01/2023|14/02/2023|20/02/2023|02/05/2023|30/06/2023",
    "ended": "2024-01-09|2024-02-14||2024-05-02|",
    "clock": "08:30|09:15|14:00|10:05|16:45",
    "year": "2019|2019|2020|2021|2021",
    "whole": "85|85|105|125|60",
    "real": "12.5|13.1|11.8|12.9|14.2",
    "money": "$120|$340|$0|$95|$0",
    "place": "Zürich|Workshop|Malmö|West End|Orléans",
    "note": "seal leak, replaced||checked; see log|noisy|",
    "mode": "seal|bearing|seal|shaft|seal",
    "some": "seal|bearing||shaft|",
}
FILES = [
    "Time (h)=t|Status=fs",
    "Serial number=serial|Hours=t|Status=words|Notes=note",
    "S/N=serial|Operating hours=t|Failed?=yes",
    "Unit ID=tag|Time to failure (hrs)=t|Censored=0|Location=place",
    "Pump=row|Install date=iso|Run hours=t|State=fs|Repair cost=whole",
    "#=row|Life [h]=t,|F/S=fs|Temperature [°C]=whole",
    "Specimen=letter|Stress (MPa)=whole|Cycles to failure=t|Runout=no",
    "Asset tag=tag|Site=place|Age (days)=t|Event=1|Cost ($)=money",
    "Hours=t|Status=fs|Qty=n|Comments=note",
    "Quantity=n|Time=t.|Status=words",
    "id=serial|duration=t|event=true|start_date=iso|end_date=ended",
    "Bulb=row|Hours=t|Result=pass|Voltage=real",
    "Vehicle=tag|Model year=year|Mileage=t|Failed=1",
    "Test no.=row|Date=date|Start time=clock|Hours=t|Outcome=works",
    "Part number=serial|Lot=whole|Time in service (months)=t|Suspended=no",
    "Machine=tag|Hours at failure or suspension=t|Status=fs|Failure mode=some",
    "Sample=letter|Time (min)=t|Pass/Fail=pass|Operating temperature=whole",
    "Hours=t|Failed=yes|Failure date=ended|Failure type=some",
    "Work order=serial|Equipment=tag|Running hours=t|Status=words|Downtime (h)=real",
    "Item=row|TTF=t|Censored (Y/N)=no|Ambient=whole",
    "Month=t|Still working=no|Customer=place",
    "Drive=tag|Power-on hours=t|failure=1|Capacity (GB)=whole",
    "Time=t|Status (1=failed, 0=censored)=1|Number of units=n|Remarks=note",
    "SerialNo=serial|TimeToFailure=t|IsCensored=0|TestTemp=whole",
    "Bearing=row|Load (kN)=real|Revolutions (millions)=t|Condition=works",
    "Hours=t+|Location=place",
    "Year=year|Unit=tag|Service life (years)=t|Status=fs",
    "Total hours=t|Status=fs|Total cost=whole|Technician=letter",
    "Hours=t|Status=fs|Repair time (h)=whole|Zip code=serial",
    "Lifetime=t,|Count=n|Failed (yes/no)=yes|Price (€)=whole",
    "Hours=t",
    "Unit=row|Hours=t",
    "Serial no.=serial|Failure time (h)=t|Failure mode=mode",
    "Fan=letter|Date installed=date|Days to failure=t|Location=place",
    "Compressor=tag|Hours=t|Cost=whole|Notes=note",
    "Date=iso|Time=clock|Cycles=t|Temp=real",
    "Life (h)=t|Frequency=n",
    "Coupon=row|Thickness (mm)=real|Cycles=t|Tested by=letter",
    "Device ID=serial|Failure date=iso|Age at failure=t|Root cause=mode|Manufacturer=place",
    "Run=row|Humidity (%)=whole|Time (s)=t,|Price=money",
]
TITLES = [[], [["Life test, hall B"], []], [["Endurance run 2023"], ["Operator:", "night shift"], []]]


def as_text(rows, delimiter, encoding):
    lines = [delimiter.join(f'"{cell}"' if delimiter in cell else cell for cell in row) for row in rows]
    return "\r\n".join(lines).encode(encoding)


def as_workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("layout", FILES)
def test_it_needs_no_argument(layout):
    headings, names = zip(*(column.rsplit("=", 1) for column in layout.split("|")), strict=True)
    table = [headings, *zip(*(VALUES[name].split("|") for name in names), strict=True)]
    counts = [1, 2, 4, 1, 3] if "n" in names else [1] * 5
    times = [time for time, count in zip([410, 980, 1200, 1650, 2300], counts, strict=True) for _ in range(count)]
    stated = {"t+", "fs", "words", "pass", "works", "yes", "no", "1", "0", "true"} & set(names)
    survivors = [time for time in times if stated and time in (1200, 2300)]
    expected = LifeData([time for time in times if time not in survivors], survivors)
    for title in TITLES:
        rows = title + table
        forms = [(",", "utf-8"), (",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")]
        for content in [*(as_text(rows, *form) for form in forms), as_workbook(rows)]:
            assert read_life_data(io.BytesIO(content)) == expected
