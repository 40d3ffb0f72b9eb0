"""The multivariate Gaussian CDF, with the closed-form mixed derivatives of section 5."""

import math
from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...compiling import kernel
from ..arrays import Flags, Floats, Ints, finite_array
from ..normal import LOG_ROOT_2PI, Span, log_interval, log_rectangle, standardised
from .factor import DERIVATIVE, DIFFERENCE, VALUE, Factor

_MAX_VARIABLES = 12


class GaussianFactor(Factor):
    """Phi(x; mean, cov) over up to 12 variables."""

    _proven = True

    def __init__(self, variables: Iterable[str], mean: ArrayLike, cov: ArrayLike) -> None:
        super().__init__(variables)
        size = len(self.variables)
        if size > _MAX_VARIABLES:
            raise ValueError(
                f"{self!r} has {size} variables, and the limit is {_MAX_VARIABLES}; "
                "split it into smaller factors."
            )
        self.mean = finite_array(mean, f"{self!r}: mean", (size,))
        self.cov = finite_array(cov, f"{self!r}: cov", (size, size))
        if np.abs(self.cov - self.cov.T).max() > 1e-9 * np.abs(self.cov).max():
            raise ValueError(f"{self!r}: cov is not symmetric; give a covariance matrix.")
        try:
            self._root = np.linalg.cholesky(self.cov)
            if (self._root.diagonal() ** 2 < 1e-14 * self.cov.diagonal()).any():
                raise np.linalg.LinAlgError
        except np.linalg.LinAlgError:
            raise ValueError(
                f"{self!r}: cov is not positive definite; "
                "give positive variances, and correlations strictly between -1 and 1."
            ) from None

    def log_derivative(self, x: Floats, wrt: Flags) -> Floats:
        x = np.array(x, dtype=np.float64, order="C")
        return self._log_mass(x, x, np.tile(np.where(wrt, DERIVATIVE, VALUE), (len(x), 1)))

    @property
    def parameters(self) -> Floats:
        """The mean, the log deviations, and the Cholesky rows over their diagonal."""
        slopes = (self._root / self._root.diagonal()[:, None])[np.tril_indices(len(self.mean), -1)]
        return np.concatenate([self.mean, 0.5 * np.log(self.cov.diagonal()), slopes])

    def with_parameters(self, parameters: Floats) -> Self:
        size = len(self.mean)
        mean, log_sd, slopes = np.split(parameters, [size, 2 * size])
        root = np.eye(size)
        root[np.tril_indices(size, -1)] = slopes
        root *= (np.exp(log_sd) / np.linalg.norm(root, axis=1))[:, None]
        return type(self)(self.variables, mean, root @ root.T)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self.mean + rng.standard_normal((size, len(self.mean))) @ self._root.T

    def _log_mass(self, low: Floats, high: Floats, operations: Ints) -> Floats:
        count, size = high.shape
        low = np.where(operations == DIFFERENCE, low, -np.inf)
        result, left = np.empty(count), np.empty(count, dtype=np.int64)
        spans, cov = np.empty((count, size, 3)), np.empty((count, size, size))
        means = np.empty((count, size))
        means[:], cov[:] = self.mean, self.cov
        _reduce(low, high, operations, means, cov, spans, left, result)
        for dimensions in range(3, size + 1):
            rows = left == dimensions
            if rows.any():
                from ..boxes import log_boxes

                correlation = cov[rows, :dimensions, :dimensions]
                result[rows] += log_boxes(spans[rows, :dimensions], correlation)
        return result


@kernel
def _reduce(
    low: Floats,
    high: Floats,
    operations: Ints,
    means: Floats,
    covs: Floats,
    spans: Floats,
    left: Ints,
    result: Floats,
) -> None:
    """Each row's density of the differentiated variables, times the conditional probability of
    the box that is `left` if that has at most two dimensions. A larger one stays in `spans`."""
    for row in range(len(result)):
        mean, cov, box = means[row], covs[row], spans[row]
        total = 0.0
        for k in range(len(mean)):
            if operations[row, k] == DERIVATIVE:
                total += _condition(mean, cov, k, high[row, k])
            elif not low[row, k] < high[row, k]:
                total = -math.inf
        if not total > -math.inf:
            result[row], left[row] = -math.inf, 0
            continue
        left[row] = _standardise(low[row], high[row], operations[row], mean, cov, box)
        if left[row] == 1:
            total += log_interval(_span(box, 0))
        elif left[row] == 2:
            total += log_rectangle(_span(box, 0), _span(box, 1), cov[1, 0])
        result[row] = total


@kernel
def _condition(mean: Floats, cov: Floats, k: int, x: float) -> float:
    """Condition the other variables on variable `k` being `x`, and return its log density."""
    gap, variance = float(x - mean[k]), float(cov[k, k])
    for i in range(len(mean)):
        if i != k:
            slope = cov[i, k] / variance
            mean[i] += slope * gap
            for j in range(len(mean)):
                if j != k:
                    cov[i, j] -= slope * cov[k, j]
    return -0.5 * (gap * gap / variance + math.log(variance)) - LOG_ROOT_2PI


@kernel
def _standardise(
    low: Floats, high: Floats, operations: Ints, mean: Floats, cov: Floats, box: Floats
) -> int:
    """Move the bounded variables to the front of `box` and `cov`, at unit scale, and count them."""
    kept, sd = np.empty(len(mean), dtype=np.int64), np.empty(len(mean))
    count = 0
    for k in range(len(mean)):
        if operations[k] != DERIVATIVE and (low[k] > -math.inf or high[k] < math.inf):
            kept[count], sd[count] = k, math.sqrt(cov[k, k])
            span = standardised(Span(low[k], high[k], high[k] - low[k]), mean[k], sd[count])
            box[count, 0], box[count, 1], box[count, 2] = span
            count += 1
    for i in range(count):
        for j in range(count):
            cov[i, j] = cov[kept[i], kept[j]] / (sd[i] * sd[j])
    return count


@kernel
def _span(box: Floats, k: int) -> Span:
    return Span(box[k, 0], box[k, 1], box[k, 2])
