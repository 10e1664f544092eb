"""A text file's cells as places in its text. Millions of strings would cost most of an import's time."""

from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.shapes import Floats, Indices

_MOST_DIGITS = 15  # that a float always holds exactly
_POWERS_OF_TEN = np.array([10**power for power in range(_MOST_DIGITS + 3)], np.float64)
_BLOCK = 20_000  # few enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Spans:
    """Indexed like an array of texts."""

    utf8: bytes  # a str would take twice the memory for one Chinese heading
    starts: NDArray[np.unsignedinteger]
    ends: NDArray[np.unsignedinteger]

    def __len__(self) -> int:
        return len(self.starts)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: NDArray[Any]) -> "Spans": ...
    def __getitem__(self, index: int | NDArray[Any]) -> Any:
        if isinstance(index, np.ndarray):
            return Spans(self.utf8, self.starts[index], self.ends[index])
        return self.utf8[self.starts[index] : self.ends[index]].decode()

    def tolist(self) -> list[str]:
        utf8, bounds = self.utf8, zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        return [utf8[start:end].decode() for start, end in bounds]

    def plain_numbers(self, indices: NDArray[Any], point: str) -> Floats:
        """NaN for all but texts such as -12.5, with this decimal point and at most 15 digits."""
        numbers = np.empty(len(indices))
        for first in range(0, len(indices), _BLOCK):
            block = indices[first : first + _BLOCK]
            starts, ends = self.starts[block].astype(np.intp), self.ends[block].astype(np.intp)
            numbers[first : first + _BLOCK] = _decimals(self._bytes, starts, ends - starts, point)
        return numbers

    def between_digits(self, indices: NDArray[Any]) -> NDArray[np.bool_]:
        starts, ends = self.starts[indices].astype(np.intp), self.ends[indices].astype(np.intp)
        outermost = self._bytes.take([starts, ends - 1], mode="clip")
        return np.asarray((starts < ends) & (outermost - ord("0") < 10).all(axis=0))

    @property
    def _bytes(self) -> NDArray[np.uint8]:
        return np.frombuffer(self.utf8, np.uint8)


def _decimals(data: NDArray[np.uint8], starts: Indices, lengths: Indices, point: str) -> Floats:
    """Horner's rule, on one character of every cell at a time.

    The digits and the power of ten are both exact, so their quotient is the float that `float` gives.
    """
    whole = np.zeros(len(starts))
    digits, decimals, points = np.zeros((3, len(starts)), np.uint8)
    for place in range(min(lengths.max(), _MOST_DIGITS + 2)):
        character = data.take(starts + place, mode="clip") * (place < lengths)
        digit = character - ord("0")  # which wraps round for the characters before it
        is_digit = digit < 10
        whole *= 1 + 9 * is_digit.view(np.uint8)
        whole += digit * is_digit
        digits += is_digit
        decimals += is_digit * points.astype(bool)
        points += character == ord(point)
    negative = data.take(starts, mode="clip") == ord("-")
    plain = (digits + points + negative == lengths) & (points <= 1) & (digits > 0) & (digits <= _MOST_DIGITS)
    return np.where(plain, np.where(negative, -whole, whole) / _POWERS_OF_TEN[decimals], np.nan)
