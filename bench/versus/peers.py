"""Times single nearest-neighbour queries in faiss and SciPy, for peers.go.

The argument is the task, as JSON. Each line of input gets a line of JSON:

    tune NAME   the peer's quickest setup, and its distances for every query
    turn NAME   that setup's mean seconds for a query
"""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import faiss
import numpy as np
import scipy
from scipy.spatial import cKDTree

Arguments = tuple[Any, ...]


@dataclass
class Setup:
    """One way to use a peer. Each query's arguments are made beforehand, so that only the call is timed."""

    label: str
    search: Callable[..., Any]
    queries: list[Arguments]
    distances: Callable[[Arguments], list[float]]
    threads: int = 1

    def mean_seconds(self, count: int, least: float) -> float:
        """Repeats the first queries until the least time has passed."""
        faiss.omp_set_num_threads(self.threads)
        search = self.search
        queries = self.queries[:count]
        asked = 0
        started = time.perf_counter()
        while time.perf_counter() - started < least:
            for arguments in queries:
                search(*arguments)
            asked += len(queries)
        return (time.perf_counter() - started) / asked


def faiss_setups(vectors: np.ndarray, rows: list[int], k: int) -> Iterator[Setup]:
    """Calls the C++ method itself, without the wrapper that checks and allocates arrays."""
    index = faiss.IndexFlatL2(vectors.shape[1])
    index.add(vectors)
    squares = np.empty(k, np.float32)
    ids = np.empty(k, np.int64)
    queries = [(1, faiss.swig_ptr(vectors[row]), k, faiss.swig_ptr(squares), faiss.swig_ptr(ids)) for row in rows]

    def distances(arguments: Arguments) -> list[float]:
        index.search_c(*arguments)
        return np.sqrt(squares[ids >= 0]).tolist()

    for threads in sorted({1, len(os.sched_getaffinity(0))}):
        label = f"faiss {faiss.__version__} ({faiss.get_compile_options().strip()}), threads={threads}"
        yield Setup(label, index.search_c, queries, distances, threads)


def tree_setups(vectors: np.ndarray, rows: list[int], k: int) -> Iterator[Setup]:
    wide = vectors.astype(np.float64)
    queries = [(wide[row], k) for row in rows]
    for leafsize, balanced in ((16, True), (16, False), (64, False), (256, False), (1024, False)):
        tree = cKDTree(wide, leafsize=leafsize, balanced_tree=balanced)
        # A leaf's vectors are quicker to read if they lie together.
        tree = cKDTree(wide[tree.indices], leafsize=leafsize, balanced_tree=balanced)
        label = f"cKDTree of SciPy {scipy.__version__}, leafsize={leafsize}, balanced_tree={balanced}"
        yield Setup(label, tree.query, queries, lambda arguments, tree=tree: tree.query(*arguments)[0].tolist())


def main() -> None:
    task = json.loads(sys.argv[1])
    vectors = np.fromfile(task["path"], np.float32).reshape(-1, task["dimensions"])
    rows = task["rows"]
    peers = {"faiss": faiss_setups, "cKDTree": tree_setups}
    tuned: dict[str, Setup] = {}
    for line in sys.stdin:
        verb, name = line.split()
        if verb == "tune":
            setups = peers[name](vectors, rows, task["k"])
            best = min(setups, key=lambda setup: setup.mean_seconds(len(rows) // 5 + 1, task["turn"]))
            tuned[name] = best
            answer = {"setup": best.label, "distances": [best.distances(query) for query in best.queries]}
            print(json.dumps(answer), flush=True)
        else:
            print(tuned[name].mean_seconds(len(rows), task["turn"]), flush=True)


main()
