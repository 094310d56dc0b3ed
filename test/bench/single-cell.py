"""The benchmark's AnnData files, and its peer: `make PATH csr|csc`, or `pca PATH`, which prints its seconds."""
import sys
import time

import anndata
import numpy as np
import scipy.sparse as sparse
from sklearn.decomposition import TruncatedSVD

CELLS, GENES, FILLED, TYPES = 50_000, 20_000, 0.05, 10


def make(path, layout):
    """Log counts in which each type of cell favours its own genes."""
    random = np.random.default_rng(1)
    chances = random.gamma(0.5, size=(TYPES, GENES))
    chances *= FILLED / chances.mean()
    types = random.integers(TYPES, size=CELLS)
    blocks = (random.random((1000, GENES), dtype="f4") < chances[part] for part in types.reshape(-1, 1000))
    matrix = sparse.vstack([sparse.csr_matrix(block, dtype="f4") for block in blocks])
    matrix.data = np.log1p(1 + random.poisson(2, matrix.nnz)).astype("f4")
    anndata.AnnData(matrix.asformat(layout), obs={"cell_type": [f"type {i}" for i in types]}).write(path)


def pca(path):
    start = time.perf_counter()
    TruncatedSVD(10, random_state=1).fit_transform(anndata.read_h5ad(path).X)
    print(time.perf_counter() - start)


{"make": make, "pca": pca}[sys.argv[1]](*sys.argv[2:])
