"""`dimension`, against every choice of modules with the flows checked by a plain linear program."""

import itertools
import pickle
import random
import warnings
from fractions import Fraction

import networkx as nx
import pytest
from scipy.optimize import linprog

import netdesign as nd


def routing_cost(graph, room, demands, hops=None):
    """The least, over all short paths; None if the traffic does not fit."""
    design = graph.edge_subgraph(link for link in room if room[link])
    columns = []
    for place, (sources, target, _) in enumerate(demands):
        for source in sources if isinstance(sources, list) else [sources]:
            if source in design and target in design:
                for path in nx.all_simple_edge_paths(design, source, target, hops):
                    columns.append((place, [e if e in room else (e[1], e[0], e[2]) for e in path]))
    if {place for place, _ in columns} != set(range(len(demands))):
        return None
    if not demands:
        return 0
    found = linprog(
        [sum(graph.edges[link]["toll"] for link in path) for _, path in columns],
        [[link in path for _, path in columns] for link in room],
        list(room.values()),
        [[place == own for own, _ in columns] for place in range(len(demands))],
        [amount for *_, amount in demands],
    )
    return found.fun if found.success else None


class Case:
    def __init__(self, rng, kind):
        self.graph = graph = (
            nx.cycle_graph(3, kind) if rng.random() < 0.5 else nx.cycle_graph(4, kind)
        )
        graph.add_edges_from(rng.sample(list(graph), 2) for _ in range(5 - graph.size()))
        tolls, setups = rng.random() < 0.4, rng.random() < 0.6
        for *_, data in graph.edges(data=True):
            sizes = rng.sample([2, 3, 5, 7.5], rng.choice([0, 1, 1, 2, 2, 2]))
            data["modules"] = [(size, rng.randint(0, 9) + size) for size in sizes]
            data.update(had=rng.choice([0, 0, 0, 1, 2.5]), km=rng.choice([1, 1, 2, 0.5]))
            data.update(toll=tolls * rng.randint(0, 3) / 2, setup=setups * rng.randint(-1, 9))
        self.demands = []
        for _ in range(rng.randint(1, 3)):
            *sources, target = rng.sample(list(graph), rng.choice([2, 2, 2, 3]))
            self.demands.append((sources if sources[1:] else sources[0], target, rng.randint(1, 3)))
        self.single, self.hops = rng.random() < 0.3, rng.choice([None, None, 2])
        self.failing = rng.choice([None, None, "links", "nodes"])
        self.other = rng.choice(
            [
                *[nd.AnySubgraph()] * 4,
                nd.AtMost(3),
                nd.Degree(max=2),
                nd.SpanningConnected(),
                nd.Require([next(iter(graph.edges))]) | nd.AtLeast(4),
            ]
        )

    def solve(self, **options):
        rule = nd.Carries(self.demands, "had", hops=self.hops)
        rule = nd.Survives(rule, **{self.failing: 1}) if self.failing else rule
        costs = {"per": "km", "routing": "toll", "single": self.single}
        return nd.dimension(self.graph, rule & self.other, "modules", "setup", **costs, **options)

    def running(self, room):
        """The routing cost, if the capacities meet every failure."""
        for link in room if self.failing == "links" else ():
            if routing_cost(self.graph, room | {link: 0}, self.demands, self.hops) is None:
                return None
        for node in self.graph if self.failing == "nodes" else ():
            left = {link: size * (node not in link[:2]) for link, size in room.items()}
            demands = [d for d in self.demands if node not in d[:2]]
            if routing_cost(self.graph, left, demands, self.hops) is None:
                return None
        return routing_cost(self.graph, room, self.demands, self.hops)

    def choices(self, link):
        """(cost, capacity) of each way to build it that is cheaper than all larger ones."""
        data, total = self.graph.edges[link], sum(amount for *_, amount in self.demands)
        ways = []
        for counts in itertools.product(range(6), repeat=len(data["modules"])):
            if not self.single or sum(counts) <= 1:
                size, price = (
                    sum(n * m[i] for n, m in zip(counts, data["modules"], strict=True))
                    for i in (0, 1)
                )
                ways.append((data["setup"] + price * data["km"], min(data["had"] + size, total)))
        return {a for a in ways if not any(a != b and b[0] <= a[0] and b[1] >= a[1] for b in ways)}

    def least(self):
        best, failed, links = None, [], list(self.graph.edges)
        for size in range(len(links), -1, -1):
            for chosen in itertools.combinations(links, size):
                if not self.other.holds(self.graph, chosen):
                    continue
                ways = itertools.product(
                    *(sorted(self.choices(link), reverse=True) for link in chosen)
                )
                for way in ways:
                    cost = sum(cost for cost, _ in way)
                    room = dict.fromkeys(links, 0) | {
                        e: w[1] for e, w in zip(chosen, way, strict=True)
                    }
                    if best is not None and cost >= best:
                        continue
                    if any(all(room[e] <= other[e] for e in links) for other in failed):
                        continue
                    if (running := self.running(room)) is None:
                        failed.append(room)
                    elif best is None or cost + running < best:
                        best = cost + running
        return best

    def check(self, design):
        data = {link: self.graph.edges[link] for link in design}
        room, cost = dict.fromkeys(self.graph.edges, 0), 0
        for link in design:
            laid = design.modules.get(link, {})
            assert set(laid) <= set(data[link]["modules"]) and 0 not in laid.values()
            assert not self.single or sum(laid.values()) <= 1
            room[link] = data[link]["had"] + sum(size * n for (size, _), n in laid.items())
            cost += data[link]["setup"] + data[link]["km"] * sum(
                p * n for (_, p), n in laid.items()
            )
        assert design.capacities == {link: room[link] for link in design}
        assert design.cost == pytest.approx(cost + self.running(room))
        loads, worst = design.loads(), design.loads(worst=True)
        assert design.cost == pytest.approx(cost + sum(data[e]["toll"] * loads[e] for e in design))
        assert all(loads[link] <= worst[link] <= room[link] for link in design)
        assert self.other.holds(self.graph, design) and design.constraint.holds(self.graph, design)


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_against_brute_force(kind, rng):
    solved = 0
    for _ in range(30):
        case = Case(rng, kind)
        if (least := case.least()) is None:
            with pytest.raises(nd.Infeasible):
                case.solve()
            continue
        design, solved = case.solve(), solved + 1
        case.check(design)
        assert design.optimal and design.cost == design.bound == pytest.approx(least)
    assert solved >= 4


def farm(rng, sites):
    graph = nx.complete_graph(sites)
    places = [complex(rng.random(), rng.random()) for _ in graph]
    nx.set_edge_attributes(
        graph, {(u, v): abs(places[u] - places[v]) for u, v in graph.edges}, "km"
    )
    return graph


@pytest.mark.parametrize("unit", [1, 1000003])
def test_cable_types_against_every_tree(unit, rng):
    """With the larger unit the loads have no common divisor, and are too many to index."""
    for _ in range(4):
        graph, toll, feeders = farm(rng, 6), rng.choice([0, 0.5 / unit]), rng.choice([2, 5])
        loads = {node: rng.randint(0, 2) * unit + (node == 1) for node in range(1, 6)}
        cables = [(2 * unit, 10), (4 * unit, 13), (7 * unit, 21)]

        def cost(tree, graph=graph, loads=loads, cables=cables, toll=toll):
            total = 0
            for u, v in (rooted := nx.bfs_tree(tree, 0)).edges:
                load = sum(loads[node] for node in [v, *nx.descendants(rooted, v)])
                price = min((p for size, p in cables if size >= load), default=1e9) * (load > 0)
                total += (price + 1) * graph[u][v]["km"] + toll * load
            return total

        trees = map(nx.from_prufer_sequence, itertools.product(range(6), repeat=4))
        least = min(cost(tree) for tree in trees if tree.degree[0] <= feeders)
        rule = nd.Carries([(v, 0, n) for v, n in loads.items()], 0) & nd.Degree(
            max=feeders, nodes=[0]
        )
        options = {"per": "km", "routing": toll, "single": True, "candidates": nd.SpanningTree()}
        design = nd.dimension(graph, rule, cables, "km", **options)
        assert design.optimal and design.cost == pytest.approx(least)
        assert cost(design.graph()) == pytest.approx(least)


def test_turbines_may_go_to_either_substation():
    graph, cables = nx.path_graph(7), [(1, 1), (2, 3), (5, 9)]
    rule = nd.Carries([(node, [0, 6], 1) for node in range(1, 6)], 0)
    design = nd.dimension(graph, rule, cables, single=True, candidates=nd.Forest([0, 6]))
    assert (design.cost, design.optimal) == (1 + 3 + 9 + 1 + 3, True)
    assert {target for _, target in design.routes()} == {0, 6}


@pytest.mark.parametrize("large", [10**7, 10**12, 10**20])
def test_a_small_demand_beside_a_large_one(large):
    modules = [(large, 10), (1, 1)]
    rule = nd.Carries([(0, 1, 2 * large + 1), (1, 2, Fraction(1, 3))], 0)
    design = nd.dimension(nx.path_graph(3), rule, modules, effort=2)
    assert design.capacities == {(0, 1): 2 * large + 1, (1, 2): 1}
    assert (design.cost, design.optimal) == (22, True)


def test_counts_past_floating_point_give_a_design_with_no_proof():
    with pytest.warns(UserWarning, match="too many modules"):
        design = nd.dimension(nx.path_graph(2), nd.Carries([(0, 1, 10**18)], 0), [(1, 1)])
    assert (design.cost, design.optimal) == (10**18, False)


def polska(**options):
    graph = nd.datasets.sndlib("polska")
    rule = nd.Survives(nd.Carries(graph.graph["demands"], 0), links=1)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The effort is spent")
        return nd.dimension(graph, rule, [(155, 1), (622, 3)], per="length", **options)


def test_steering():
    first, again = polska(effort=0.15), polska(effort=0.15)
    assert (first.modules, first.bound) == (again.modules, again.bound)
    assert not first.optimal and first.history[-1].cost == first.cost
    near = polska(gap=0.03)
    assert first.bound <= near.cost <= first.cost and near.gap <= 0.03
    assert polska(effort=0.1, start=near, seed=1).cost <= near.cost
    copy = pickle.loads(pickle.dumps(near))
    assert (copy.modules, copy.loads(worst=True)) == (near.modules, near.loads(worst=True))


def test_a_heuristic_ends_by_itself_and_proves_nothing():
    case = next(c for c in (Case(random.Random(i), nx.MultiGraph) for i in range(99)) if c.least())
    case.check(design := case.solve(method="heuristic"))
    assert design.bound <= case.least() <= design.cost


TEN = nd.Carries([("a", "c", 10)], 0)


@pytest.mark.parametrize(
    ("rule", "modules", "options", "words"),
    [
        (TEN, [(0, 5)], {}, r"module \(0, 5\) has no capacity"),
        (TEN, {("a", "b"): [(1, -5)], ("b", "c"): []}, {}, r"-5\) on \('a', 'b'\) has a negative"),
        (TEN, {("a", "b"): [(1, 5)]}, {}, r"missing on \('b', 'c'\)"),
        (TEN, (10, 5), {}, "a module is .capacity, price., not 10"),
        (TEN, "module", {}, "'module' are missing"),
        (TEN, [(1, 1)], {"per": -1}, "per is negative"),
        (TEN, [(4, 1)], {"single": True}, "no modules can carry the demand of 10 between 'a' and"),
        (nd.Survives(TEN), [(4, 1)], {}, "is a bridge"),
        (TEN & nd.AtMost(1), [(4, 1)], {}, "[Nn]o design"),
        (TEN | nd.AtMost(1), [(4, 1)], {}, "inside . or ~"),
        (nd.AtMost(1), [(4, 1)], {}, "has no Carries"),
        (TEN & nd.Carries([("a", "b", 1)], 0), [(4, 1)], {"routing": 1}, "several Carries"),
    ],
)
def test_errors_name_the_cause(rule, modules, options, words):
    with pytest.raises(nd.Error, match=words):
        nd.dimension(nx.path_graph("abc"), rule, modules, **options)


def test_the_same_modules_serve_each_traffic_and_free_ones_are_not_wasted():
    day, night = nd.Carries([(0, 2, 10)], 0), nd.Carries([(0, 1, 25)], 1)
    design = nd.dimension(nx.path_graph(3), day & night, [(4, 1)], per={(0, 1): 1, (1, 2): 0})
    assert design.modules == {(0, 1): {(4, 1): 6}, (1, 2): {(4, 1): 3}}
    assert design.loads(worst=True) == {(0, 1): 25, (1, 2): 10}
    assert not nd.dimension(nx.path_graph(3), nd.Carries([], 0), [(4, 1)]).links
