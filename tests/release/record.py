"""Writes what test_release.py compares with. Run it only on a build of the release itself:

CENSTAU_COMMAND=.../censtau CENSTAU_LIBRARY=.../libcenstau.so.0 \\
    python tests/release/record.py COMMIT
"""

import json
import pickle
import re
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "support"))


def record(commit, scratch):
    from helpers import run
    from release import offered_flags, released_jobs, run_job, unpack

    folder, kept = unpack(commit, scratch), HERE / commit
    kept.mkdir(exist_ok=True)
    commands = re.findall(r"(?m)^  ([a-z][a-z-]+) ", run("--help").stdout)
    jobs = range(len(released_jobs(folder)["JOBS"]))
    lines = [
        offered_flags(commands, "--help"),
        *(run_job(folder, number, folder) for number in jobs),
    ]
    (kept / "answers.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))

    sys.path.insert(0, str(folder / "bindings/python"))
    import censtau

    cohort = censtau.simulate(60, censored=0.5, follow_up=2, effect=0.3)
    stored = {
        "bootstrap": censtau.tau("x", "y", data=cohort, replicates=100),
        "groups": censtau.tau("x", "y", data=cohort, method="smooth", by="treated"),
        "regression": censtau.aft("y", ["treated", "score"], data=cohort),
        "table": censtau.npmle("x", data=cohort),
        "times": [censtau.Intervals([1, 2], [3, 4], closed=True), censtau.Events([1, 2], [0, 1])],
    }
    if hasattr(censtau, "trend"):
        closed = {"data": censtau.simulate(60, closing=1, effect=0.3)}
        stored |= {
            "window": censtau.tau("x", "y", **closed, replicates=100),
            "copula": censtau.copula("x", "y", **closed, covariates=["score"]),
            "trend": censtau.trend("score", "y", **closed, by="treated"),
            "curve": censtau.curve("x", "y", **closed, replicates=50),
            "joint": censtau.joint("x", "y", **closed, replicates=50),
            "path": censtau.aft_path("y", ["treated", "score"], **closed),
        }
    # As plain lists, which no change in the package can alter.
    shown = {
        name: [list(map(float, end)) for end in stored[name].confidence_interval(0.8)]
        for name in ("groups", "regression")
    }
    shown["bootstrap"] = list(stored["bootstrap"].confidence_interval(0.8))
    shown["table"] = stored["table"]["mass"].tolist()
    shown["codes"] = [warning.code for warning in stored["bootstrap"].warnings]
    (kept / "results.pickle").write_bytes(pickle.dumps((stored, shown), protocol=4))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(sys.argv[1], Path(scratch))
