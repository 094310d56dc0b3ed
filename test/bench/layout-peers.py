"""Python's side of the layout benchmark, and the judge of every map. Each case prints its figures on one line."""
import sys
import time

import numpy as np
import pandas as pd


def features(path):
    return pd.read_csv(path).drop(columns="label").to_numpy(np.float32)


def save(points, out):
    pd.DataFrame(points, columns=["layout1", "layout2"]).to_csv(out, index=False)


def load(path):
    return pd.read_csv(path, usecols=["layout1", "layout2"]).to_numpy()


def umap_learn(path, out):
    """From file to saved file, after a small run has compiled its code."""
    from umap import UMAP

    UMAP(n_epochs=11).fit_transform(np.random.default_rng(1).random((4200, 8), np.float32))
    start = time.perf_counter()
    save(UMAP().fit_transform(features(path)), out)
    return [time.perf_counter() - start]


def smacof(path, out):
    """One start, where the default is four."""
    from sklearn.manifold import MDS

    start = time.perf_counter()
    save(MDS(n_init=1, random_state=1, normalized_stress=False).fit_transform(features(path).astype(float)), out)
    return [time.perf_counter() - start]


def nearest(x, rows, count):
    """Exactly, by brute force."""
    x = x - x.mean(axis=0)
    squares = np.einsum("ij,ij->i", x, x)
    found = []
    for part in np.array_split(rows, max(1, len(rows) * len(x) // 10**8)):
        gaps = squares - 2 * x[part] @ x.T
        gaps[np.arange(len(part)), part] = np.inf
        found.append(np.argpartition(gaps, count)[:, :count].copy())
    return np.vstack(found)


def overlap(a, b):
    return np.mean([len(set(p) & set(q)) / len(p) for p, q in zip(a, b)])


def judge(path, *maps):
    """For each map: labels of all rows, kept of 2,000 rows, and 100,000 triplets."""
    from sklearn.neighbors import NearestNeighbors

    table = pd.read_csv(path)
    labels = table.pop("label").to_numpy()
    x = table.to_numpy(np.float32)
    random = np.random.default_rng(1)
    rows = random.choice(len(x), 2000, replace=False)
    truth = nearest(x, rows, 10)
    a, b, c = random.integers(0, len(x), (3, 100_000))

    def order(points):
        return np.linalg.norm(points[a] - points[b], axis=1) < np.linalg.norm(points[a] - points[c], axis=1)

    true_order = order(x)
    figures = []
    for points in map(load, maps):
        near = NearestNeighbors(n_neighbors=10).fit(points).kneighbors()[1]
        votes = np.eye(10, dtype=np.uint8)[labels[near]].sum(axis=1).argmax(axis=1)
        figures += [np.mean(votes == labels), overlap(truth, near[rows]), np.mean(order(points) == true_order)]
    return figures


def stress(path, *maps):
    """Of all pairs up to 3,000 rows, and else from 1,500 random rows to all."""
    from sklearn.metrics import euclidean_distances

    x = features(path)
    x -= x.mean(axis=0)
    rows = np.random.default_rng(1).permutation(len(x))[: 3000 if len(x) <= 3000 else 1500]
    d = euclidean_distances(x[rows], x)
    return [np.sqrt(np.sum((d - euclidean_distances(y[rows], y)) ** 2) / np.sum(d**2, dtype=float)) for y in map(load, maps)]


def clusters(rows, out):
    """30 normal clusters in 100 columns, each turned its own way. The spread along its axis j falls as j^-0.7."""
    random = np.random.default_rng(1)
    spreads = np.arange(1, 101) ** -0.7
    spreads /= np.sqrt(np.mean(spreads**2))
    shapes = [(2 * random.normal(size=100), np.linalg.qr(random.normal(size=(100, 100)))[0]) for _ in range(30)]
    labels = random.integers(0, 30, int(rows))
    x = np.empty((len(labels), 100), np.float32)
    for label, (center, turn) in enumerate(shapes):
        x[labels == label] = center + (random.normal(size=(np.sum(labels == label), 100)) * spreads) @ turn
    x.tofile(out)
    return []


def recall(values, graph):
    """The share of the 15 true neighbors of 500 rows that are in the graph."""
    x = np.fromfile(values, np.float32).reshape(-1, 100)
    rows = np.random.default_rng(1).choice(len(x), 500, replace=False)
    return [overlap(nearest(x, rows, 15), np.fromfile(graph, np.uint32).reshape(len(x), 15)[rows])]


print(*globals()[sys.argv[1]](*sys.argv[2:]))
