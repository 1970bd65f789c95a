"""The least time that each hot path's unavoidable work would take on one core."""

from measure import google_benchmark

# Philox4x32-10 takes 66 vector instructions for 32 numbers, on the ports that multiply and add.
PHILOX_COST = 66 * 8 / 32

# What each path cannot do without, and how much of it. Gehan's sorts are its evaluations, of which
# 18 must follow one another.
WORK: dict[str, tuple[str, dict[str, float]]] = {
    "tau-b": (
        "2 sorts, and 2 scattered accesses a subject",
        {"sorted_keys/1000000": 2e6, "scattered_counts/1000000": 2e6},
    ),
    "bootstrap": (
        "a random number and a tally for each draw",
        {"random_numbers": 4.43e7, "scattered_counts/4430": 4.43e7},
    ),
    "ipcw": (
        "sorting and placing 13 keys a subject",
        {"sorted_keys/1000000": 1.3e7, "scattered_counts/1000000": 1.3e7},
    ),
    "gaps": ("4 multiply-adds a pair", {"multiply_adds": 4 * 2e8}),
    "gehan": ("50 sorts", {"sorted_keys/4000": (50 + 18) * 4000}),
    # A product of a tooth's table of intervals with the weights takes 224,000 multiply-adds. A
    # gradient needs 2 such products, and a Hessian 27.
    "smooth": (
        "30 gradients and 2 Hessians a fit",
        {"multiply_adds": 756 * (30 * 2 + 2 * 27) * 224e3},
    ),
    "reading": ("copying the file once", {"copied_bytes": 6.8e8}),
}


def report(seconds: dict[str, float]) -> None:
    rates: dict[str, float] = {}
    for run in google_benchmark("floor/", 3):
        name = run["name"].removeprefix("floor/")
        rates[name] = max(rates.get(name, 0), run["items_per_second"])
    rates["random_numbers"] = rates["multiply_adds"] / PHILOX_COST
    print("\n| one core | a second |\n|---|---|")
    for name, rate in rates.items():
        print(f"| {name.replace('_', ' ').replace('/', ', among ')} | {rate:.2g} |")
    print("\n| path | unavoidable work | floor | ours over it |\n|---|---|---|---|")
    for path, ours in seconds.items():
        what, amounts = WORK[path]
        floor = sum(amount / rates[name] for name, amount in amounts.items())
        print(f"| {path} | {what} | {floor:.2g} s | {ours / floor:.1f}x |")
