"""Trees whose dimensions are known, as plain `children` generators."""

import math

import networkx as nx
import numpy as np


def children_of(rules):
    """Nodes are (type, level). A rule maps a type to (c, b): there are c * b**level children."""

    def children(node):
        kind, level = node
        for child, (count, base) in rules[kind].items():
            for _ in range(count * base**level):
                yield child, level + 1

    return children


def random_rules(rng, growing):
    """Draw up to five types. With `growing`, counts between components may grow with the level."""
    size = int(rng.integers(2 if growing else 1, 6))
    graph = nx.DiGraph()
    graph.add_nodes_from(range(size))
    for u in range(size):
        for v in range(size):
            if rng.random() < (0.75 if v == u else 0.7 if v == u + 1 else 0.3 if v > u else 0.12):
                graph.add_edge(u, v)
    component = nx.condensation(graph).graph["mapping"]
    return {
        u: {
            v: (
                int(rng.integers(1, 4)),
                int(rng.integers(1, 5)) if growing and component[u] != component[v] else 1,
            )
            for v in graph[u]
        }
        for u in graph
    }


def dimensions_of(rules, ratio=0.5):
    """Return COV, MinCOV and MaxMinCOV from the root type 0, by spectral radii."""
    graph = nx.DiGraph({u: list(rule) for u, rule in rules.items()})
    graph = graph.subgraph({0} | nx.descendants(graph, 0))
    components = nx.condensation(graph)
    home = components.graph["mapping"]
    radius, out, growth, lasting = {}, {}, {}, []
    for c in reversed(list(nx.topological_sort(components))):
        types = list(components.nodes[c]["members"])
        matrix = [[rules[u].get(v, (0, 1))[0] for v in types] for u in types]
        radius[c] = max(abs(np.linalg.eigvals(matrix)))
        exits = [(home[v], b) for u in types for v, (_, b) in rules[u].items() if home[v] != c]
        out[c] = max([1] + [b * out[other] for other, b in exits])
        growth[c] = max([1, radius[c] * out[c]] + [growth[other] for other, _ in exits])
        if radius[c] > 0 or not exits:
            lasting.append(growth[c])
    rates = growth[home[0]], min(lasting), max(1, *radius.values())
    return tuple(math.log(rate) / -math.log(ratio) for rate in rates)


def fat_tree(fat_children):
    """The paper's fat leaf (1) or fat subtree (2): level n has 4**n nodes."""

    def children(node):
        kind, level = node
        thin = 2
        if kind == "fat":
            yield from [("fat", level + 1)] * fat_children
            thin = 2 * 4**level + 1 if fat_children == 1 else 2 ** (level + 1)
        for _ in range(thin):
            yield "thin", level + 1

    return children


_TWO_BRANCHES = {"root": {"a": (1, 1), "b": (1, 1)}, "a": {"a": (2, 1)}, "b": {"b": (10, 1)}}
TREES = {
    "fat leaf": (("fat", 0), fat_tree(1), (2, 1, 1)),
    "fat subtree": (("fat", 0), fat_tree(2), (2, 1, 1)),
    "two branches": (("root", 0), children_of(_TWO_BRANCHES), (math.log2(10), 1, math.log2(10))),
}
