"""Track layouts for the plan's tests, written as `NAME: points entered forward > backward`."""

import tomli_w

from axlecount.files.station import load_station
from axlecount.model.site import Section
from axlecount.office.plan.drawing import Track


def track(text, **others):
    sections = []
    for entry in filter(str.strip, text.replace("\n", ";").split(";")):
        name, points = entry.split(":")
        forward, backward = (tuple(side.split()) for side in f"{points} ".split(" > "))
        sections.append(Section(name.strip(), forward, backward))
    return Track(tuple(sections), **others)


def station_of(folder, text, **tables):
    sections = track(text).sections
    document = {
        "name": "Station",
        "points": list(dict.fromkeys(point for each in sections for point in each.points)),
        "sections": {
            each.name: {"enter_forward": each.enter_forward, "enter_backward": each.enter_backward}
            for each in sections
        },
    }
    path = folder / "station.toml"
    path.write_text(tomli_w.dumps(document | tables), encoding="utf-8")
    return load_station(path)


LOOP = "LW: P1 > P2; W1: P2 > P3 P4; TR1: P3 > P5; TR2: P4 > P6; W2: P5 P6 > P7; LE: P7 > P8"


def ladder(tracks):
    """Each turnout leads to a track and to the next turnout."""
    text = "LW: A > W0; LE: E0 > B"
    for n in range(tracks - 1):
        text += f"; VW{n}: W{n} > L{n} W{n + 1}; T{n}: L{n} > R{n}; VE{n}: R{n} E{n + 1} > E{n}"
    return f"{text}; T{tracks - 1}: W{tracks - 1} > E{tracks - 1}"


def plain_line(sections):
    return ";".join(f"T{n}: P{n} > P{n + 1}" for n in range(1, sections + 1))


# Double track with crossovers at each end, four loops, a yard and a crossing on a branch
FIFTY = """
A1: P1 > P2; A2: P2 > P3; W1: P3 > P4 P5; W5: P4 > P6; W7: P6 P13 > P7; W9: P7 > P20 P21
B1: P8 > P9; B2: P9 > P10; W3: P10 P5 > P11; W4: P11 > P12 P13; W11: P12 > P22 P23
I: P20 > P30; II: P22 > P31; W13: P21 > P24 P25; III: P24 > P32; W15: P25 > P26 P27; V: P26 > P33
W17: P23 > P28 P29; IV: P28 > P34; W19: P29 > P60 P61; VI: P60 > P35
W21: P27 > P62 P63; S1: P62 >; W23: P63 > P64 P65; S2: P64 >; S3: P65 >
W25: P61 > P66 P67; S4: P66 >; S5: P67 >
W14: P32 P33 > P36; W10: P30 P36 > P37; W16: P34 P35 > P38; W18: P38 > P39 P70; W12: P31 P39 > P40
W8: P37 > P41 P42; W6: P40 P42 > P43; W2: P43 > P44 P45; W20: P41 P45 > P46
C1: P46 > P47; C2: P47 > P48; C3: P48 > P49; D1: P44 > P50; D2: P50 > P51; D3: P51 > P52
E1: P70 > P71; X1: P71 > P72; X2: P72 > P73; X3: P73 > P74; W22: P74 > P75 P76; S6: P76 >
"""

ODD = {
    "reversed sensor": LOOP.replace("P2 > P3 P4", "P2 P4 > P3").replace("P4 > P6", "> P4 P6"),
    "legs in any order": LOOP.replace("P5 P6", "P6 P5"),
    "sensors face each other": "T1: P1 P2 >; T2: > P2 P3; T3: P3 P4 >",
    "diamond": "A: P1 > P2; B: P3 > P4; X: P2 P4 > P5 P6; C: P5 > P7; D: P6 > P8",
    "three-way": "W: P1 > P2 P3 P4; A: P2 > P5; B: P3 >; C: P4 >",
    "ring": "R1: P1 > P2; R2: P2 > P3; W: P3 > P4 P5; R3: P4 > P1; S: P5 >",
    "balloon": "L: P1 > P2; W: P2 > P3 P4; B: P3 P4 >",
    "triangle": "W1: P1 > P2 P3; W2: P2 P4 > P5; W3: P3 > P4 P6",
    "separate": "A: P1 > P2; B: P3 > P4 P5; C: P6 >; D: > P7",
    "overlapping": "T1: P1 > P2; T2: P2 > P3; T3: P3 > P4; BOTH: P1 > P3",
    "scissors": "A: P1 > P2 X1; B: P3 > P4 X2; C: P2 X2 > P5; D: P4 X1 > P6",
    "two joints": "W1: P1 > P2 P3; W2: P2 P3 > P4",
    "sidings both ways": "L: P1 > P2; W1: P2 > P9 P3; W2: P3 P8 > P4; R: P4 > P5; S: P9 >; Z: > P8",
}
