"""The spares and accessories that the demo company buys and sells on."""

from typing import NamedTuple


class Range(NamedTuple):
    prefix: str
    category: str
    vendor: str
    pattern: str
    cost: float
    monthly: float
    multiple: int
    names: list[str]
    sizes: list[str]


BORES = ["15 mm", "20 mm", "25 mm", "32 mm", "40 mm", "50 mm"]
SHAFTS = ["12 mm", "16 mm", "20 mm", "25 mm", "30 mm"]

#: Code, name, lead time in days.
VENDORS = [
    ("ALDER", "Alder Valve Works", 21),
    ("BRIGHT", "Brightwell Seals", 14),
    ("CORVUS", "Corvus Bearings", 28),
    ("DELTA", "Deltaline Hose & Fittings", 10),
    ("EMBER", "Emberly Electric", 42),
    ("FERRO", "Ferrowick Castings", 49),
    ("GALE", "Galeford Instruments", 35),
    ("HOLT", "Holtmere Fasteners", 7),
    ("ISLA", "Islander Filtration", 18),
]

RANGES = [
    Range("VLV", "Valves", "ALDER", "steady", 14, 60, 5,
          ["Ball valve, brass", "Check valve, spring", "Gate valve, bronze", "Foot valve with strainer"], BORES),
    Range("SEL", "Seals", "BRIGHT", "steady", 6, 90, 10,
          ["Mechanical seal, carbon", "Mechanical seal, silicon carbide", "Lip seal, nitrile", "O-ring kit"], SHAFTS),
    Range("BRG", "Bearings", "CORVUS", "trending", 9, 55, 10,
          ["Ball bearing, sealed", "Angular contact bearing", "Sleeve bearing, bronze", "Thrust bearing"], SHAFTS),
    Range("HOS", "Hoses", "DELTA", "seasonal", 22, 45, 4,
          ["Suction hose, 6 m", "Lay-flat hose, 25 m", "Braided connector", "Drip line, 50 m"], BORES),
    Range("FIT", "Fittings", "DELTA", "seasonal", 2.4, 220, 25,
          ["Camlock coupler", "Hose tail, brass", "Union, stainless", "Elbow, 90°", "Hose clamp"], BORES),
    Range("ELC", "Controls", "EMBER", "trending", 68, 14, 1,
          ["Variable speed drive", "Motor starter", "Control box", "Run capacitor kit"],
          ["0.37 kW", "0.75 kW", "1.1 kW", "1.5 kW", "2.2 kW"]),
    Range("SPR", "Spare castings", "FERRO", "lumpy", 85, 1.6, 1,
          ["Impeller, bronze", "Volute casing", "Wear ring", "Bearing housing", "Diffuser"],
          ["series 40", "series 50", "series 65", "series 80", "series 100", "series 125"]),
    Range("GAU", "Instruments", "GALE", "lumpy", 31, 4, 1,
          ["Pressure gauge", "Pressure switch", "Pressure transducer", "Relief valve"],
          ["4 bar", "6 bar", "10 bar", "16 bar", "25 bar"]),
    Range("FST", "Fasteners", "HOLT", "steady", 0.35, 900, 100,
          ["Hex bolt, stainless", "Flange nut", "Spring washer", "Anchor stud"], ["M6", "M8", "M10", "M12", "M16"]),
    Range("FLT", "Filters", "ISLA", "seasonal", 7.5, 110, 12,
          ["Sediment cartridge", "Carbon block", "Screen element", "Filter bag"],
          ["1 µm", "5 µm", "20 µm", "50 µm", "100 µm"]),
]  # fmt: skip
