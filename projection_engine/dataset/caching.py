"""Keep small results for as long as their dataset lives."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from projection_engine.dataset.model import Dataset

T = TypeVar("T")


def per_dataset(function: Callable[[Dataset], T]) -> Callable[[Dataset], T]:
    """Cache a function of a dataset. Unlike `lru_cache`, this keeps no visitor's upload alive.

    The result must not refer to the dataset, or neither would ever be freed.
    """
    results: WeakKeyDictionary[Dataset, T] = WeakKeyDictionary()

    @wraps(function)
    def cached(dataset: Dataset) -> T:
        if dataset not in results:
            results[dataset] = function(dataset)
        return results[dataset]

    return cached
