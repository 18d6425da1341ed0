"""Compare the results of generated formulas with LibreOffice Calc's: `python -m scripts.compare_formulas`.

It needs `soffice`, from Debian's `libreoffice-calc-nogui`. The generator stays clear of the differences that
docs/formulas.md lists as intended, so any difference that it prints is a fault.
"""

import argparse
import csv
import math
import random
import subprocess
import sys
import tempfile
from datetime import date
from pathlib import Path
from typing import Any, NoReturn

from openpyxl import Workbook

from webapp.formulas import CalculationError, Context, compile_formula

FAILED = "#failed"
CALC_DAY_ZERO = date(1899, 12, 30)

# In a pattern, N is a number, K a small whole number, T a text, D a date and B a yes or no.
PATTERNS = {
    "N": [
        "({N}+{N})", "({N}-{N})", "{N}*{N}", "({N}/{N})", "-{N}", "({K}^{K})", "POWER({N},2)", "ABS({N})", "INT({N})",
        "ROUND({N},{K}-2)", "ROUNDUP({N},{K}-2)", "ROUNDDOWN({N},{K}-2)", "MOD({K}-{K}*3,{K}-{K})", "SUM({N},{N},{N})",
        "AVERAGE({N},{N})", "MIN({N},{N})", "MAX({N},{N})", "COUNT({K},{K})", "IF({B},{N},{N})", "IFERROR({N},{N})",
        "IFS({B},{N},TRUE,{N})", "SWITCH({K},1,{N},2,{N},{N})", "LEN({T})", 'FIND("a",{T})', 'VALUE({K}&".5")',
        "YEAR({D})", "MONTH({D})", "DAY({D})", "WEEKDAY({D})", "WEEKDAY({D},2)", "({D}-{D})", "NETWORKDAYS({D},{D})",
        'DATEDIF({D},{D},"M")', 'DATEDIF({D},{D},"Y")', 'DATEDIF({D},{D},"D")', 'DATEDIF({D},{D},"YM")',
    ],
    "T": [
        "({T}&{T})", "({T}&{K})", "LEFT({T},{K})", "RIGHT({T},{K})", "MID({T},{K},{K})", "TRIM({T})", "UPPER({T})",
        "LOWER({T})", 'SUBSTITUTE({T},"a",{T})', 'SUBSTITUTE({T},"a","xy",{K})', 'TEXTJOIN("-",{B},{T},{T})',
        "IF({B},{T},{T})",
    ],
    "D": [
        "({D}+{K})", "({D}-{K}*30)", "EDATE({D},{K}-{K}*3)", "EOMONTH({D},{K}-{K})", "WORKDAY({D},{K}*2-{K}*3)",
        "DATE(2024,{K}*3,{K}*9)", "MAX({D},{D})", "IF({B},{D},{D})",
    ],
    "B": [
        "({N}<{N})", "({N}>={N})", "({K}={K})", "({D}<={D})", "({T}={T})", "({T}<>{T})", "NOT({B})",
        "AND({K}>{K},{K}<3)", "OR({K}>{K},{K}<3)",
    ],
}  # fmt: skip


def generate(chance: random.Random, kind: str, depth: int) -> str:
    if kind == "K":
        return str(chance.randint(0, 5))
    if not depth:
        return {
            "N": f"{chance.randint(0, 99999) / 10 ** chance.randint(0, 3)}",
            "T": '"' + "".join(chance.choices("aaAb Ä-1", k=chance.randint(0, 7))) + '"',
            "D": f"DATE({chance.randint(2020, 2028)},{chance.randint(1, 12)},{chance.choice([1, 14, 28, 29, 30, 31])})",
            "B": chance.choice(["TRUE", "FALSE"]),
        }[kind]
    first, *rest = chance.choice(PATTERNS[kind]).split("{")
    return first + "".join(generate(chance, part[0], chance.randrange(depth)) + part[2:] for part in rest)


def no_fields(name: str) -> NoReturn:
    raise LookupError(name)


def our_result(formula: str) -> Any:
    try:
        value = compile_formula(formula, no_fields).evaluate(Context())
    except CalculationError:
        return FAILED
    return (value - CALC_DAY_ZERO).days if isinstance(value, date) else "" if value is None else value


def calc_results(formulas: list[tuple[str, str]]) -> list[str]:
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for kind, formula in formulas:
        for newer in ("IFS(", "SWITCH(", "TEXTJOIN("):  # A workbook names the newer functions with this prefix.
            formula = formula.replace(newer, "_xlfn." + newer)
        sheet.append(["row", f'=IFERROR(({formula}){"" if kind == "T" else "*1"}&"","{FAILED}")'])
    with tempfile.TemporaryDirectory() as folder:
        book.save(Path(folder, "formulas.xlsx"))
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        as_utf8_csv = "csv:Text - txt - csv (StarCalc):44,34,76"
        command = ["soffice", profile, "--headless", "--convert-to", as_utf8_csv, "formulas.xlsx"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        with Path(folder, "formulas.csv").open(encoding="utf-8", newline="") as file:
            return [row[1] for row in csv.reader(file)]


def agree(kind: str, ours: Any, theirs: str) -> bool:
    if kind == "T" or FAILED in (ours, theirs):
        return bool(ours == theirs)
    return math.isclose(float(ours), float(theirs), rel_tol=1e-9, abs_tol=1e-9)  # Calc's numbers are binary.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    chance = random.Random(options.seed)
    formulas = [(kind, generate(chance, kind, 3)) for kind in chance.choices("NNTDB", k=options.count)]
    differences = 0
    for (kind, formula), theirs in zip(formulas, calc_results(formulas), strict=True):
        if not agree(kind, ours := our_result(formula), theirs):
            differences += 1
            print(f"{formula}\n  Fieldkeep: {ours!r}  Calc: {theirs!r}")
    print(f"{differences:,} of {len(formulas):,} results differ.")
    sys.exit(1 if differences else 0)


if __name__ == "__main__":
    main()
