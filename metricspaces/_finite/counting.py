"""Covering and packing numbers of a geometry."""

import math

from metricspaces._bounds import Bounds
from metricspaces._finite.search import Deadline
from metricspaces._finite.sweep import Sweep


def net(geometry, r):
    return Sweep(geometry, r, Deadline(math.inf), geometry.depths()).centers


def covering_number(geometry, points, r, time_limit):
    return Bounds(len(net(geometry, r)), len(points), reason="a net", witness=[{p} for p in points])


def ball_covering_number(geometry, points, r, time_limit):
    centers = [points[i] for i in net(geometry, r)]
    return Bounds(1, len(centers), reason="a net", witness=centers)


def packing_number(geometry, points, r, time_limit):
    centers = [points[i] for i in net(geometry, r)]
    return Bounds(len(centers), len(points), reason="a net", witness=centers)
