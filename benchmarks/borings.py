"""Reading and assessing a zip of UTF-8 boring logs, beside a bare lxml parse of the same files; and peak memory."""

import argparse
import re
import resource
import subprocess
import sys
import tempfile
import zipfile
from itertools import cycle, islice
from pathlib import Path

from lxml import etree

from benchmarks.timing import compare, machine
from kasen_geo import assess_boreholes

MANY = 10_000


def peak_memory_mb(logs: list[bytes], folder: Path) -> float:
    """Of the command, on 10,000 files. Each round of copies is a metre higher, so that none is a duplicate."""
    with zipfile.ZipFile(folder / "many.zip", "w") as archive:
        for number, log in enumerate(islice(cycle(logs), MANY)):
            raised = f"<孔口標高>{number // len(logs) + 1}"
            archive.writestr(f"{number}.xml", re.sub(r"<孔口標高>-?\d+", raised, log.decode()))
    command = [
        sys.executable,
        "-m",
        "kasen_geo",
        "boreholes",
        str(folder / "many.zip"),
        "-o",
        str(folder / "many.gpkg"),
    ]
    subprocess.run(command, check=True, capture_output=True)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zip", type=Path)
    path = parser.parse_args().zip
    with zipfile.ZipFile(path) as archive:
        logs = [archive.read(name) for name in archive.namelist() if name.lower().endswith(".xml")]
    xml_parser = etree.XMLParser(encoding="utf-8")

    def bare_parse() -> None:  # of bytes that are already unzipped and in memory
        for log in logs:
            etree.fromstring(log, xml_parser)

    print(f"{machine()}; {len(logs)} files")
    with tempfile.TemporaryDirectory() as folder:
        print(f"Peak memory for {MANY} files: {peak_memory_mb(logs, Path(folder)):.0f} MB")
        assess_boreholes(path)  # loads the outlines
        ours = {
            "unzip, read, assess": lambda: assess_boreholes(path),
            "the same, and write": lambda: assess_boreholes(path).write(Path(folder, "out.gpkg")),
        }
        compare(bare_parse, ours, len(logs), rounds=11)


if __name__ == "__main__":
    main()
