import datetime
import hashlib
import json
import os
import pickle
import struct
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from brute import KINDS, every, random_constraint, random_graph

import netdesign as nd

VERSION_1 = Path(__file__).parents[2] / "fixtures" / "version1.nds"
PREAMBLE = struct.Struct("<8sIQQ")


def facts(designs):
    graph = designs.graph()
    return repr((graph.graph, graph.nodes(data=True), graph.edges(data=True), designs.order))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "designs.nds"


@pytest.mark.parametrize("kind", KINDS)
def test_round_trip(kind, path, rng):
    for _ in range(20):
        graph = random_graph(rng, kind)
        designs = every(graph, random_constraint(rng, graph))
        designs.save(path)
        for copy in (nd.load(path), pickle.loads(pickle.dumps(designs))):
            assert copy == designs and copy.zdd == designs.zdd and facts(copy) == facts(designs)


def test_labels_and_attributes_keep_their_types(path):
    labels = [1, "1", 1.5, (1, "a"), b"1", 10**30, np.int32(7), datetime.date(2020, 1, 2), False]
    graph = nx.path_graph(labels)
    graph.graph["notes"] = {1: [Fraction(1, 3), float("nan"), np.arange(3)], "none": None}
    designs = nd.solve(graph)
    designs.save(path)
    assert facts(nd.load(path)) == facts(designs)


def test_a_label_that_cannot_be_kept_is_named_and_the_old_file_stays(path):
    path.write_bytes(b"earlier")
    with pytest.raises(ValueError, match=r"node range\(0, 3\)"):
        nd.solve(nx.Graph([(range(3), 1)])).save(path)
    assert path.read_bytes() == b"earlier"


def test_a_failed_write_leaves_the_old_file(path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    path.write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="designs.nds: No space"):
        nd.load(VERSION_1).save(path)
    assert list(path.parent.iterdir()) == [path] and path.read_bytes() == b"earlier"


def test_version_1_still_opens():
    """Never regenerate this file: it stands for what users have saved."""
    designs = nd.load(VERSION_1)
    graph = designs.graph()
    assert list(graph) == ["Alder", "Birch", "7", "Dock.2", (1, 2.5)]
    assert graph.graph["demands"] == [("Alder", "7", 195.0), ("Birch", "Dock.2", 40.0)]
    assert graph.edges["Alder", "Birch", 0]["modules"] == [(155.0, 90.0), (622.0, 270.0)]
    assert designs == nd.solve(graph, nd.Hops([("Alder", "7")], 2))
    assert (designs.count(), designs.cheapest("cost").cost) == (13, 191)


def test_every_cut_and_every_flipped_byte_is_noticed(path):
    data = VERSION_1.read_bytes()
    for place in range(len(data)):
        path.write_bytes(data[:place])
        with pytest.raises(nd.FileFormatError, match="cut off"):
            nd.load(path)
        path.write_bytes(data[:place] + bytes([data[place] ^ 4]) + data[place + 1 :])
        with pytest.raises(nd.FileFormatError):
            nd.load(path)


def test_a_newer_file(path):
    data = VERSION_1.read_bytes()
    path.write_bytes(data[:8] + b"\x02" + data[9:])
    with pytest.raises(nd.FileFormatError, match="version 2.*upgrade"):
        nd.load(path)


def scramble(rng, value):
    """Replace one part of a JSON value."""
    if isinstance(value, list | dict) and value and rng.random() < 0.85:
        key = rng.choice(list(value)) if isinstance(value, dict) else rng.randrange(len(value))
        value[key] = scramble(rng, value[key])
        return value
    return rng.choice([None, -1, 0, 1, 3, 2**32 + 2, 10**30, 1.5, "x", [], {}, ["pickle", "x"]])


def test_wrong_content_under_a_right_checksum(path, rng):
    data = VERSION_1.read_bytes()
    magic, version, described, size = PREAMBLE.unpack_from(data)
    refused = 0
    for _ in range(1500):
        fields = json.loads(data[PREAMBLE.size :][:described])
        nodes = np.frombuffer(data[-32 - size : -32], "<u4").copy()
        if rng.random() < 0.5:
            fields = scramble(rng, fields)
        else:
            nodes[rng.randrange(len(nodes))] = rng.choice([*range(size // 8 + 2), 2**32 - 1])
        text = json.dumps(fields).encode()
        body = PREAMBLE.pack(magic, version, len(text), size) + text + nodes.tobytes()
        path.write_bytes(body + hashlib.sha256(body).digest())
        try:
            designs = nd.load(path)
        except nd.FileFormatError:
            refused += 1
        else:
            assert designs.count() == len(set(designs)) == len(list(designs.by_cost(1)))
    assert refused > 500
