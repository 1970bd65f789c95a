"""Runs `censtau study`, and names the visit schedules that the tables share."""

import json
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Cohort = dict[str, NDArray[Any]]
Draw = Callable[[np.random.Generator, int], Cohort]
Summary = dict[str, Any]
Table = Iterator[list[str]]

# For log times with a standard deviation of a half, the shares censored are as named.
LEFT_10 = "--first-visit 0.5 --visit-gap 0.25"
RIGHT_75 = "--first-visit 0.42 --visit-gap 0.06 --visits 6"
LEFT_75 = "--first-visit 1.55 --visit-gap 0.17 --visits 6"


@dataclass
class Lab:
    command: Path
    percent: float
    keep: Path | None

    def each_run(self, runs: int, draw: Draw, n: int, line: str) -> list[Summary]:
        """The results of one command line on so many cohorts, which it takes as groups."""
        random = np.random.default_rng([21, n])
        cohorts = [draw(random, n) for _ in range(max(1, round(runs * self.percent / 100)))]
        rows = [
            np.column_stack([*cohort.values(), np.full(n, k)]) for k, cohort in enumerate(cohorts)
        ]
        text = StringIO()
        header = ",".join([*cohorts[0], "run"])
        np.savetxt(text, np.vstack(rows), "%.10g", ",", header=header, comments="")
        name, *options = line.split()
        words = [str(self.command), name, "-", *options, "--by", "run", "--format", "json"]
        done = subprocess.run(words, input=text.getvalue(), capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(done.stderr)
        return list(json.loads(done.stdout)["results"])

    def study(self, runs: int, options: str) -> list[Summary]:
        """One summary for each size and method."""
        words = ["--runs", str(max(2, round(runs * self.percent / 100))), *options.split()]
        kept = self.keep / ("_".join(words).replace("--", "") + ".json") if self.keep else None
        if kept and kept.exists():
            text = kept.read_text()
        else:
            line = [str(self.command), "study", "--format", "json", *words]
            text = subprocess.run(line, stdout=subprocess.PIPE, text=True, check=True).stdout
            if kept:
                kept.parent.mkdir(parents=True, exist_ok=True)
                kept.write_text(text)
        return list(json.loads(text)["results"])
