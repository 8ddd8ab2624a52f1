import warnings
from collections import defaultdict
from fractions import Fraction

import networkx as nx
import pytest
from brute import KINDS, expected, links_of, random_constraint, random_graph, some
from chance import failure, named, random_risks, states

import netdesign as nd
from netdesign.questions.service import service_of

breakable = pytest.mark.filterwarnings("ignore:a further working link")


def close(value):
    return pytest.approx(float(value), rel=1e-12, abs=0)


@breakable
@pytest.mark.parametrize("kind", KINDS)
def test_any_constraint_under_node_and_group_failures(kind, rng):
    for _ in range(40):
        graph = random_graph(rng, kind, 6)
        constraint = random_constraint(rng, graph)
        links, risks = random_risks(rng, graph)
        chances = states(graph, links, **risks)
        down = failure(chances, expected(graph, constraint), named(graph, constraint))
        assert nd.unreliability(graph, constraint, links, **risks) == close(down)
        assert nd.reliability(graph, constraint, links, **risks) == close(1 - down)


@pytest.mark.parametrize("kind", KINDS[:2])
def test_merging_series_and_parallel_links_changes_nothing(kind, rng):
    for _ in range(150):
        graph = nx.empty_graph(1, kind)
        graph.add_edges_from((rng.randrange(node), node) for node in range(1, rng.randint(1, 12)))
        graph.add_edges_from(rng.choices(list(graph), k=2) for _ in range(rng.randint(0, 7)))
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        constraint = rng.choice([nd.SpanningConnected(), nd.Connected(some(rng, graph, 8))])
        links, risks = random_risks(rng, graph)
        for ask in (nd.reliability, nd.unreliability):
            unmerged = ask(graph, constraint, links, order=links_of(graph), **risks)
            assert ask(graph, constraint, links, **risks) == close(unmerged)


@breakable
@pytest.mark.parametrize("kind", KINDS)
def test_importance_is_the_difference_that_each_part_makes(kind, rng):
    for _ in range(8):
        graph = random_graph(rng, kind, 5)
        constraint = random_constraint(rng, graph, rng.choice([None, "Connected", "Hops"]))
        links, risks = random_risks(rng, graph)
        nodes, groups = risks.values()
        changed = {e: [({**links, e: p}, nodes, groups) for p in (0, 1)] for e in links}
        changed |= {v: [(links, {**nodes, v: p}, groups) for p in (0, 1)] for v in graph}
        for i, (members, _) in enumerate(groups):
            others = groups[:i] + groups[i + 1 :]
            changed["group", i] = [(links, nodes, [*others, (members, p)]) for p in (0, 1)]
        good, needed = expected(graph, constraint), named(graph, constraint)
        slopes = {}
        for key, cases in changed.items():
            without, with_it = (failure(states(graph, *case), good, needed) for case in cases)
            slopes[key] = float(without - with_it)
        assert nd.importance(graph, constraint, links, **risks) == pytest.approx(slopes)


@pytest.mark.parametrize("kind", KINDS)
def test_sites_and_outages(kind, rng):
    for _ in range(50):
        graph = random_graph(rng, kind, 8)
        hubs = rng.sample(list(graph), rng.randint(1, 2))
        links, risks = random_risks(rng, graph)
        loads = {node: rng.choice([0, 1, 3, 0.1, 0.2, 0.1 + 0.2, 10**6]) for node in graph}
        cut_off, sizes = dict.fromkeys(graph, 0), defaultdict(int)
        for (working, down), chance in states(graph, links, **risks).items():
            left = graph.edge_subgraph(working)
            served = set(hubs) - down
            served |= {node for hub in served if hub in left for node in nx.ancestors(left, hub)}
            for node in set(graph) - served:
                cut_off[node] += chance
            sizes[float(sum(Fraction(str(loads[v])) for v in set(graph) - served))] += chance
        assert nd.site_unavailability(graph, hubs, links, **risks) == {
            node: close(chance) for node, chance in cut_off.items()
        }
        assert nd.site_availability(graph, hubs, links, **risks) == {
            node: close(1 - chance) for node, chance in cut_off.items()
        }
        found = nd.outage_sizes(graph, hubs, links, loads, **risks)
        assert list(found.items()) == [(size, close(sizes[size])) for size in sorted(sizes)]


def test_sites_of_a_real_network_agree_with_a_diagram_each():
    graph = nd.datasets.sndlib("germany50")
    ducts = [(list(graph.edges(node))[:2], 0.9995) for node in list(graph)[::5]]
    risks = {"nodes": 0.99999, "groups": ducts}
    down = nd.site_unavailability(graph, ["Kassel"], 0.999, **risks)
    for site in list(graph)[::7]:
        pair = nd.Connected([site, "Kassel"])
        assert down[site] == close(nd.unreliability(graph, pair, 0.999, **risks))
    sizes = nd.outage_sizes(graph, ["Kassel"], 0.999, **risks)
    assert sizes[0] == close(nd.reliability(graph, nd.SpanningConnected(), 0.999, **risks))
    assert sum(size * chance for size, chance in sizes.items()) == close(sum(down.values()))


def test_many_overlapping_groups():
    ring = nx.cycle_graph(90)
    groups = [([(i, i + 1), (i + 44, i + 45)], 0.5) for i in range(44)]
    every_link = nd.reliability(ring, nd.Require(ring.edges), 1, groups=groups)
    assert every_link == 0.5**44


def test_tiny_chances_keep_their_digits():
    graph, up = nx.complete_graph(5), 0.999999999
    assert nd.site_unavailability(graph, [0], up)[4] == pytest.approx(2e-36, rel=1e-8, abs=0)
    assert nd.outage_sizes(graph, [0], up)[1] == pytest.approx(4e-36, rel=1e-8, abs=0)
    ring = nd.unreliability(nx.cycle_graph(100), nd.SpanningConnected(), up, nodes=1)
    assert ring == pytest.approx(4950e-18, rel=1e-6, abs=0)


def test_a_long_feeder_with_odd_loads_has_few_outage_sizes(rng):
    loads = {node: rng.random() for node in range(200)}
    assert len(nd.outage_sizes(nx.path_graph(200), [0], 0.99, loads)) == 200


def test_node_availabilities_are_never_ignored_in_silence():
    path, ends = nx.path_graph(3), nd.Connected([0, 2])
    nx.set_edge_attributes(path, 0.9, "up")
    path.nodes[1]["up"] = 0.5
    mixed = {(0, 1): 0.9, (1, 2): 0.9, 1: 0.5}
    for given in ("up", mixed):
        with pytest.warns(UserWarning, match="node 1 is ignored") as caught:
            assert nd.reliability(path, ends, given) == close(0.81)
        assert caught[0].filename == __file__
        with pytest.warns(UserWarning, match="node 1 is ignored"):
            nd.site_availability(path, [0], given)
        with pytest.warns(UserWarning, match="node 1 is ignored"):
            assert nd.solve(path).probability(given) == close(0.81)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert nd.reliability(path, ends, given, nodes=given) == close(0.405)
            assert nd.reliability(path, ends, given, nodes=1) == close(0.81)


def test_a_constraint_that_a_working_link_can_break_warns():
    triangle = nx.cycle_graph(3)
    with pytest.warns(UserWarning, match=r"can break Path\(0, 2\).*Connected"):
        assert nd.reliability(triangle, nd.Path(0, 2), 0.9) == close(0.09)
    with pytest.warns(UserWarning, match="can break AtMost"):
        nd.unreliability(triangle, nd.SpanningConnected() & nd.AtMost(2), 0.9)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert nd.reliability(triangle, nd.Connected([0, 2]), 0.9) == close(0.981)
        assert nd.reliability(triangle, None, 0.9) == 1


@pytest.mark.parametrize(
    "options, message",
    [
        ({"availability": 99.9}, r"99.9 on \(0, 1\).*percentage, give 0.999$"),
        ({"availability": {(0, 1): 1, (1, 2): -1}}, r"-1 on \(1, 2\)$"),
        ({"nodes": {2: 99.99}}, "on node 2; if that is a percentage, give 0.9999$"),
        ({"nodes": {7: 0.5}}, "unknown node 7"),
        ({"nodes": {1: float("nan")}}, "node 1 must be finite"),
        ({"nodes": "up"}, "no node has the availability 'up'"),
        ({"nodes": [0, 1]}, "nodes must be"),
        ({"groups": [([(0, 1)], 150)]}, "150 on group 0$"),
        ({"groups": [[(0, 1), (1, 2)]]}, r"a group is \(links, availability\)"),
        ({"groups": [([(0, 2)], 0.5)]}, r"no link \(0, 2\)"),
        ({"hubs": []}, "at least one node"),
        ({"loads": {0: 1, 1: 1}}, "load is missing on node 2"),
        ({"loads": {0: 1, 1: -1, 2: 0}}, "negative on node 1"),
        ({"loads": {0: 1e30, 1: 1e-30, 2: 0}}, "round them"),
    ],
)
def test_bad_input_names_its_cause(options, message):
    with pytest.raises(nd.Error, match=message):
        nd.outage_sizes(nx.path_graph(3), **{"hubs": [0], "availability": 0.9, **options})


def test_availability_from_cuts():
    assert nd.link_availability(1000, 0.001, 24) == 8760 / 8784
    assert nd.link_availability(0, 0.001, 24) == 1
    with pytest.raises(nd.InputError, match="repair_hours"):
        nd.link_availability(1, 1, -1)


def test_a_homed_design_is_up_while_each_site_reaches_some_hub():
    ring, rule = nx.cycle_graph(6), nd.Homed([1], [0, 2], 2, hops=1)
    design = nd.cheapest(ring, rule, candidates=nd.AnySubgraph())
    service = service_of(design, design.constraint)
    assert nd.unreliability(design.graph(), service, 0.9) == close(0.01)


@pytest.mark.parametrize("kind", KINDS)
def test_resilience_as_the_service(kind, rng):
    for _ in range(6):
        graph = random_graph(rng, kind, 6)
        first, second = rng.sample(list(graph), 2)
        links, risks = random_risks(rng, graph)
        chances = states(graph, links, **risks)
        for service in (
            nd.Homed(some(rng, graph, 3), [first, second], rng.randint(1, 2), hops=3),
            nd.Homed(graph, [first, second]),
            nd.Survives(nd.Connected([first, second]), nodes=1),
            nd.EdgeConnected([(first, second)], 2, hops=2),
            nd.Carries([(first, second, 1.5)], 1),
        ):
            good = {working for working, _ in chances if service.holds(graph, working)}
            down = failure(chances, good, named(graph, service))
            assert nd.unreliability(graph, service, links, **risks) == close(down)


@pytest.mark.parametrize("node", [1, 0.9999])
def test_a_ring_of_thousands_of_sites(node):
    count, link = 2200, 0.9995
    ring = nx.cycle_graph(count)
    sites = nd.site_availability(ring, [0], link, nodes=node)
    for site in (1, 700, 1100):
        left, right = (link**hops * node ** (hops - 1) for hops in (site, count - site))
        assert sites[site] == pytest.approx(node**2 * (left + right - left * right), rel=1e-10)
    loads = {site: int(site == 700) for site in ring}
    outages = nd.outage_sizes(ring, [0], link, loads, nodes=node)
    assert outages == pytest.approx({0: sites[700], 1: 1 - sites[700]}, rel=1e-10)
