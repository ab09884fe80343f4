"""Plain, slow twins of the panning methods. L is 3 by n, and p a unit vector."""

import math

import numpy as np
from scipy.optimize import linprog, nnls
from scipy.special import eval_legendre


def unit(azimuth_deg, elevation_deg):
    azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
    return np.array([np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation),
                     np.sin(elevation)])


def extreme_sum(L, p, sign):
    """The least (sign 1) or greatest (sign -1) sum of nonnegative gains with Lg = p."""
    found = linprog(np.full(L.shape[1], sign), A_eq=L, b_eq=p)
    return math.inf if found.status == 3 else sign * found.fun


def least_norm(L, p, total):
    """The conditions weigh so much more than the norm that they hold to about 1e-10."""
    count = L.shape[1]
    matrix = np.vstack([L, np.ones(count), 1e-6 * np.eye(count)])
    return nnls(matrix, np.concatenate([p, [total], np.zeros(count)]))[0]


def l1_nonneg(L, p):
    return least_norm(L, p, extreme_sum(L, p, 1))


def l1(L, p):
    plus, minus = np.split(l1_nonneg(np.hstack([L, -L]), p), 2)
    return plus - minus


def l1l2(L, p, rv):
    return least_norm(L, p, np.clip(1 / rv, extreme_sum(L, p, 1), extreme_sum(L, p, -1)))


def triangulations(corners):
    if len(corners) < 3:
        return [[]]
    return [left + [[corners[0], corners[k], corners[-1]]] + right
            for k in range(1, len(corners) - 1)
            for left in triangulations(corners[:k + 1]) for right in triangulations(corners[k:])]


def vbap_average(L, p):
    """For one polygon, whose corners are in order."""
    every = triangulations(list(range(L.shape[1])))
    gains = np.zeros(L.shape[1])
    for triangles in every:
        corners = max(triangles, key=lambda corners: np.linalg.solve(L[:, corners], p).min())
        gains[corners] += np.linalg.solve(L[:, corners], p) / len(every)
    return gains


def kernel(cosines, order, weights, is_ring):
    """The Ambisonic panning function: by the addition theorem, it needs no harmonics."""
    n, f, extra = np.arange(order + 1), math.factorial, 0 if is_ring else 1
    factors = {
        "basic": np.ones(order + 1),
        "max-re": np.cos(n * np.pi / (2 * order + 2)) if is_ring else
        eval_legendre(n, np.cos(np.radians(137.9 / (order + 1.51)))),
        "in-phase": [f(order) * f(order + extra) / f(order + k + extra) / f(order - k) for k in n],
    }[weights]
    if is_ring:
        return np.polynomial.chebyshev.chebval(cosines, np.where(n > 0, 2, 1) * factors)
    return np.polynomial.legendre.legval(cosines, (2 * n + 1) * factors)


def ambisonics(L, p, decoder, order, weights, is_ring):
    """With Y the loudspeakers' harmonics, each decoder is a power of YY' times Y."""
    count = L.shape[1]
    values, vectors = np.linalg.eigh(kernel(L.T @ L, order, "basic", is_ring))
    kept = values > 1e-9 * values.max()
    power = {"sad": 0, "epad": 0.5, "mmd": 1}[decoder]
    shape = (values[kept] / count) ** -power / count
    return vectors[:, kept] * shape @ vectors[:, kept].T @ kernel(L.T @ p, order, weights, is_ring)
