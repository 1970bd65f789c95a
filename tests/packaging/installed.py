"""Run by an interpreter that has a wheel installed: the package and its command both answer."""

import json
import subprocess
import sys

import censtau

in_python = censtau.tau([1, 2, 3, 4, 5], [2, 1, 4, 3, 5]).statistic
line = [sys.executable, "-m", "censtau", "tau", "-", "--x", "a", "--y", "b", "--format", "json"]
printed = subprocess.check_output(line, input=b"a,b\n1,2\n2,1\n3,4\n4,3\n5,5\n")
assert in_python == json.loads(printed)["results"][0]["estimate"] == 0.6
