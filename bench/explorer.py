"""How long the explorer takes to answer a click: from the request to the data for the page."""

import json
import random
import statistics
import time
from functools import partial

import netdesign as nd
from bench.harness import header, paper_problem, show, timed

PROBLEMS = [("germany50", "EC2"), ("germany50", "HC7+EC2")]
ROUNDS, CLICKS = 10, 4
WAYS = ["require", "forbid"]


def main() -> None:
    header("Network", "Problem", "Nodes", "Opening, ms", "Median click, ms", "Slowest", "CPU")
    for name, cell in PROBLEMS:
        designs = nd.solve(*paper_problem(name, cell))
        opening, explorer = timed(partial(designs.explore, "length"))
        rng, walls, cpus = random.Random(1), [], []
        for _ in range(ROUNDS):
            explorer.reset()
            for _ in range(CLICKS):
                links = enumerate(explorer.get_state("_current")["_current"]["links"])
                link = rng.choice([link for link, state in links if state["status"] == "free"])
                wall, cpu = time.perf_counter(), time.process_time()
                explorer._answer(explorer, {"action": rng.choice(WAYS), "link": link}, [])
                json.dumps(explorer.get_state("_current"))
                walls.append(1000 * (time.perf_counter() - wall))
                cpus.append(1000 * (time.process_time() - cpu))
        middle = statistics.median
        nodes = f"{designs.zdd.node_count:,}"
        show(name, cell, nodes, 1000 * opening, middle(walls), max(walls), middle(cpus))


if __name__ == "__main__":
    main()
