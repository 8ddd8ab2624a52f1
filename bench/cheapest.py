"""`nd.cheapest` against HiGHS, on planners' problems.

python -m bench.cheapest [--networks A,B] [--kinds Span,Reach] [--cap 120] [--alone]
python -m bench.cheapest --alone --cap 60 --networks gabriel200 --kinds Reach   # gaps
python -m bench.cheapest --alone --within 0.02 --networks germany50             # near_cheapest

HiGHS gets the better of a lazy and a compact model, which run side by side with a core each. A run
that does not finish counts as the cap.
"""

import argparse
import warnings
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean
from typing import Any

import netdesign as nd
from bench import milp
from bench.harness import header, isolated, show, timed
from bench.planning import ROUTED, network, problem

LIMITS: dict[str, Any] = {"memory": "4GB", "progress": False}


def ours(name: str, kind: str, cap: float, within: float | None) -> tuple[float, Any, str]:
    graph = network(name)
    rule = problem(graph, kind)
    warnings.simplefilter("ignore")
    if within is not None:
        seconds, near = timed(
            lambda: nd.near_cheapest(graph, rule, "w", within, timeout=cap, **LIMITS)
        )
        return seconds, near.cheapest("w").cost, f"{near.count():,} designs"
    seconds, best = timed(lambda: nd.cheapest(graph, rule, "w", timeout=cap, **LIMITS))
    assert best.cost is not None and best.bound is not None
    return seconds, best.cost, "proved" if best.optimal else f"gap {1 - best.bound / best.cost:.1%}"


def by_highs(name: str, kind: str, compact: bool, cap: float) -> tuple[float, Any] | None:
    graph = network(name)
    seconds, cost = timed(lambda: milp.optimum(graph, kind, compact, cap))
    return None if cost is None else (seconds, cost)


def rival(name: str, kind: str, cap: float) -> tuple[float, Any] | None:
    """The better run of HiGHS."""
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(
            lambda compact: isolated(by_highs, name, kind, compact, cap, seconds=cap + 1),
            [False, True][: 1 + (kind in ROUTED)],
        )
        return min(filter(None, runs), default=None)


def main() -> None:
    parser = argparse.ArgumentParser(description="Time nd.cheapest on planners' problems.")
    parser.add_argument("--networks", help="default: the 13 problems of the manual")
    parser.add_argument("--kinds", default=",".join(ROUTED))
    parser.add_argument("--cap", type=float, default=120, help="seconds a run (120)")
    parser.add_argument("--within", type=float, help="time near_cheapest instead")
    parser.add_argument("--alone", action="store_true", help="leave out HiGHS")
    args = parser.parse_args()
    header("Network", "Problem", "Cost", "Result", "Seconds", *["HiGHS"] * (not args.alone))
    ratios = []
    for name in (args.networks or "cost266,germany50,india35,pioro40").split(","):
        for kind in args.kinds.split(","):
            if not args.networks and name == "cost266" and kind in ROUTED and kind != "Span":
                continue
            seconds, cost, result = ours(name, kind, args.cap, args.within)
            other = None if args.alone else rival(name, kind, args.cap)
            if result == "proved" and other and other[1] != cost:
                raise SystemExit(f"{name} {kind}: {cost} differs from {other[1]}")
            theirs = [] if args.alone else [other[0] if other else "stopped"]
            show(name, kind, cost, result, seconds, *theirs)
            if theirs:
                ratios.append((other[0] if other else args.cap) / seconds)
    if ratios:
        print(f"\n{geometric_mean(ratios):.3g} times as fast as HiGHS, in the geometric mean")


if __name__ == "__main__":
    main()
