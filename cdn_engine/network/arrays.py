"""The array types of this package, and the check of a user's numbers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def finite_array(values: ArrayLike, what: str, shape: tuple[int, ...] | None = None) -> Floats:
    """A copy of `values`, or a ValueError that starts with `what`."""
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{what} must be an array of numbers.") from error
    if shape is not None and array.shape != shape:
        raise ValueError(f"{what} has shape {array.shape}; give one of shape {shape}.")
    if not np.isfinite(array).all():
        raise ValueError(f"{what} holds NaN or infinity; give finite numbers.")
    return array
