"""Reads the PTX interpreter's log, and models a GPU's time from its counts."""

import re
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


class Gpu(NamedTuple):
    multiprocessors: int
    hertz: float
    double_lanes: int  # The double-precision operations of one multiprocessor in a cycle.


GPUS = {"A100": Gpu(108, 1.41e9, 32), "RTX 4090": Gpu(128, 2.52e9, 2)}
# These two are guesses at what ptxas makes of an integer division, in plain instructions, and of a
# double's division or root, in double-precision ones.
INTEGER_DIVISION, DOUBLE_DIVISION = 20, 8
# The charges for a launch, a wait and a copy are those of core/backend/costs.cpp.
LAUNCH_SECONDS, WAIT_SECONDS, COPIED_BYTES_A_SECOND = 5e-6, 3e-5, 5e9


class Launch(NamedTuple):
    """Instructions are counted once for a whole warp. tests/ptx/kernel.hpp defines the counts."""

    kernel: str
    blocks: int
    threads: int
    moves: int
    plain: int
    divisions: int
    doubles: int
    double_divisions: int
    global_accesses: int
    shared_accesses: int
    active_lanes: int
    sectors: int
    wavefronts: int
    chain: int

    @property
    def instructions(self) -> int:
        arithmetic = self.plain + self.divisions + self.doubles + self.double_divisions
        return self.moves + arithmetic + self.global_accesses + self.shared_accesses

    def cycles(self, gpu: Gpu) -> dict[str, float]:
        """Returns the cycles that each resource needs, with no cache miss.

        A multiprocessor issues four instructions in a cycle, and its L1 cache gives four sectors
        or one wavefront. An instruction that depends on the last takes at least two cycles.
        """
        issued = self.instructions - self.moves + INTEGER_DIVISION * self.divisions
        doubles = 32 * (self.doubles + DOUBLE_DIVISION * self.double_divisions)
        busy = min(gpu.multiprocessors, self.blocks)
        return {
            "issue": issued / 4 / busy,
            "FP64": doubles / gpu.double_lanes / busy,
            "L1": (max(self.global_accesses, self.sectors / 4) + self.wavefronts) / busy,
            "chain": 2 * self.chain,
        }

    def seconds(self, gpu: Gpu) -> float:
        return max(self.cycles(gpu).values()) / gpu.hertz


@dataclass
class Log:
    kernels: set[str] = field(default_factory=set)
    launches: list[Launch] = field(default_factory=list)
    waits: int = 0
    bytes_up: int = 0
    bytes_down: int = 0
    interpreting_seconds: float = 0

    def seconds(self, gpu: Gpu) -> float:
        """The kernels one after another, with every launch, wait and copy charged."""
        copies = (self.bytes_up + self.bytes_down) / COPIED_BYTES_A_SECOND
        kernels = sum(launch.seconds(gpu) + LAUNCH_SECONDS for launch in self.launches)
        return kernels + WAIT_SECONDS * self.waits + copies


def read_log(path: Path) -> Log:
    log = Log()
    for line in path.read_text().splitlines():
        event, subject, *numbers = line.split("\t")
        if event == "kernel":
            log.kernels.add(subject)
        elif event == "launch":
            log.launches.append(Launch(subject, *map(int, numbers)))
        log.interpreting_seconds += int(subject) / 1e9 if event == "interpreting" else 0
        log.waits += event == "wait"
        log.bytes_up += int(subject) if event == "up" else 0
        log.bytes_down += int(subject) if event == "down" else 0
    return log


def short_names(kernels: Iterable[str]) -> dict[str, str]:
    mangled = sorted(kernels)
    demangled = subprocess.check_output(["c++filt"], input="\n".join(mangled), text=True)
    names = {}
    for kernel, name in zip(mangled, demangled.splitlines(), strict=True):
        name = re.sub(r"^void |\(anonymous namespace\)::|\w+::", "", name).split("(")[0]
        name = re.sub(r"^static_kernel<.*?(?:tabulate\w*|function)<(\w+).*", r"tabulate<\1>", name)
        name = name.replace("unsigned long", "u64").replace("unsigned int", "u32")
        name = re.sub(r"^(Device\w+)<\w+<(\w+).*", r"\1<\2>", name)
        name = re.sub(r"^wave_kernel<ColumnPhase<(\w+)>, (\w+).*", r"\1<\2>", name)
        names[kernel] = re.sub(
            r"^(?:wave|item)_kernel<(.*?)(, \w+, \w+Job>)?(, \w+)+>$", r"\1", name
        )
    return names


def kernel_row(name: str, launches: list[Launch]) -> str:
    instructions = sum(launch.instructions for launch in launches)
    lanes = sum(launch.active_lanes for launch in launches) / instructions
    row = f"{name[:36]:36} {len(launches):8} {max(launch.blocks for launch in launches):7}"
    row += f" {instructions / 1e6:9.2f} {lanes:5.1f}"
    for gpu in GPUS.values():
        cycles = max(launches, key=lambda launch: launch.seconds(gpu)).cycles(gpu)
        milliseconds = 1e3 * sum(launch.seconds(gpu) for launch in launches)
        row += f" {milliseconds:9.3f} {max(cycles, key=cycles.__getitem__):6}"
    return row


def kernel_table(log: Log) -> str:
    """A row for each kernel, with its modelled milliseconds and what bounds its longest launch."""
    by_kernel = defaultdict(list)
    for launch in log.launches:
        by_kernel[launch.kernel].append(launch)
    names = short_names(by_kernel)
    slowest_first = sorted(
        by_kernel, key=lambda kernel: -sum(one.seconds(GPUS["A100"]) for one in by_kernel[kernel])
    )
    header = f"{'kernel':36} launches  blocks  M instr. lanes" + "".join(
        f" {name + ' ms':>12}    " for name in GPUS
    )
    return "\n".join([header, *(kernel_row(names[k], by_kernel[k]) for k in slowest_first)])
