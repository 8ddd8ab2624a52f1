"""Positions for a network that has none: distances on the page follow the hops between nodes.

This is stress majorisation from a classical scaling. networkx's nearest layout needs SciPy.
"""

import math

import networkx as nx

from netdesign.model.geometry import Point
from netdesign.model.network import Network

_MOST_NODES = 500  # the work grows with the square; more go on a circle
_ROUNDS = 80


def schematic(network: Network) -> list[Point]:
    import numpy as np

    count = len(network.nodes)
    if not 2 < count <= _MOST_NODES:
        angles = (2 * math.pi * node / count for node in range(count))
        return [(math.cos(angle), math.sin(angle)) for angle in angles]
    hops = np.full((count, count), -1.0)
    for node, lengths in nx.all_pairs_shortest_path_length(nx.Graph(network.ends)):
        hops[node, list(lengths)] = list(lengths.values())
    hops[hops < 0] = max(hops.max(), 0) + 1
    np.fill_diagonal(hops, 0)
    centred = hops**2 - (hops**2).mean(0)
    values, vectors = np.linalg.eigh((centred.mean(1)[:, None] - centred) / 2)
    points = (vectors[:, -2:] * np.sqrt(abs(values[-2:]))) @ [1j, 1]
    points += np.random.default_rng(1).normal(0, 0.1, (count, 2)) @ [1j, 1]  # parts twin nodes
    pull = 1 / np.maximum(hops, 1) ** 2 - np.eye(count)
    settle = np.linalg.inv(np.diag(pull.sum(1)) - pull + 1 / count)
    for _ in range(_ROUNDS):
        push = pull * hops / np.maximum(abs(points[:, None] - points), 1e-9)
        points = settle @ (push.sum(1) * points - push @ points)
    return [(float(point.real), float(point.imag)) for point in points]
