"""The biologist's side of the benchmark: its inputs, and scikit-bio and unifrac on them."""
import sys
import time

import numpy as np


def groups(path):
    """6,000 samples of 100 taxa, in four groups."""
    random = np.random.default_rng(1)
    counts = random.poisson(np.exp(random.normal(1, 1, (6000, 100)) + random.normal(0, 0.02, (4, 100))[np.arange(6000) % 4]))
    with open(path, "w") as file:
        file.write(",".join(["site", *(f"t{j}" for j in range(100))]) + "\n")
        for i, row in enumerate(counts):
            file.write(",".join(["abcd"[i % 4], *map(str, row)]) + "\n")


def permanova(path):
    import pandas as pd
    import skbio
    from scipy.spatial.distance import pdist

    table = pd.read_csv(path)
    distances = skbio.DistanceMatrix(pdist(table.iloc[:, 1:], "braycurtis"))
    start = time.perf_counter()
    test = skbio.stats.distance.permanova(distances, table["site"].tolist(), permutations=999)
    print(time.perf_counter() - start, test["test statistic"])


def tree(path):
    """10,000 tips, whose numbers follow their order in the tree."""
    random = np.random.default_rng(2)

    def clade(first, end):
        if end - first == 1:
            return f"t{first}"
        cut = first + int(np.clip((end - first) * random.uniform(0.2, 0.8), 1, end - first - 1))
        return f"({clade(first, cut)}:{random.exponential(0.1):.5f},{clade(cut, end)}:{random.exponential(0.1):.5f})"

    with open(path, "w") as file:
        file.write(clade(0, 10_000) + ";\n")


def samples(path):
    """20,000 samples of 400 reads, each a mixture of six habitats that favor some clades."""
    import biom
    import h5py
    from scipy.sparse import coo_matrix

    random = np.random.default_rng(3)
    habitats = np.exp(np.repeat(random.normal(0, 1.5, (6, 100)), 100, axis=1) + random.normal(0, 2, (6, 10_000)))
    habitats = np.cumsum(habitats / habitats.sum(axis=1, keepdims=True), axis=1)
    taxa = []
    for _ in range(20_000):
        reads = random.multinomial(400, random.dirichlet([1.2, 0.8, 0.5, 0.3, 0.2, 0.1]))
        taxa.extend(np.searchsorted(habitat[:-1], random.random(count)) for habitat, count in zip(habitats, reads))
    taxa = np.concatenate(taxa)
    counts = coo_matrix((np.ones(len(taxa)), (taxa, np.repeat(np.arange(20_000), 400))), (10_000, 20_000)).tocsr()
    with h5py.File(path, "w") as file:
        biom.Table(counts, [f"t{j}" for j in range(10_000)], [f"s{i}" for i in range(20_000)]).to_hdf5(file, "bench")


def unifrac_pcoa(table, tree_path, ours):
    """Prints the time with scikit-bio's fast PCoA, and how far our first two axes are from the exact ones."""
    import os

    os.environ["OMP_NUM_THREADS"] = str(os.cpu_count())
    import pandas as pd
    import skbio
    import unifrac
    from scipy.linalg import orthogonal_procrustes
    from scipy.sparse.linalg import eigsh

    start = time.perf_counter()
    distances = unifrac.unweighted(table, tree_path, threads=os.cpu_count())
    skbio.stats.ordination.pcoa(distances, method="fsvd", number_of_dimensions=10)
    seconds = time.perf_counter() - start

    q = distances.data.astype(np.float32) ** 2
    q -= q.mean(axis=0, dtype=np.float64).astype(np.float32)
    q -= q.mean(axis=1, keepdims=True, dtype=np.float64).astype(np.float32)
    values, vectors = eigsh(q, 2, which="SA", tol=1e-5)
    exact = vectors * np.sqrt(values / -2)
    own = pd.read_csv(ours)[["mds1", "mds2"]].to_numpy()
    print(seconds, np.linalg.norm(own @ orthogonal_procrustes(own, exact)[0] - exact) / np.linalg.norm(exact))


globals()[sys.argv[1]](*sys.argv[2:])
