"""Arithmetic that yields a spreadsheet's formula and its value at once, so that the two cannot disagree."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dualtier.reports.blocks import Cell, Figure, Style, TableBlock
from dualtier.reports.cell_references import cell, cells

_SUM, _PRODUCT, _ATOM = range(3)  # how tightly an expression binds


@dataclass(frozen=True)
class Expression:
    text: str
    value: Any  # a number, or an array of [rows, columns]
    binding: int = _ATOM

    def __add__(self, other: "Operand") -> "Expression":
        other = _expression(other)
        return Expression(f"{self.text}+{other.text}", self.value + other.value, _SUM)

    def __sub__(self, other: "Operand") -> "Expression":
        other = _expression(other)
        return Expression(f"{self.text}-{other._at(_PRODUCT)}", self.value - other.value, _SUM)

    def __mul__(self, other: "Operand") -> "Expression":
        if not isinstance(other, Expression) and other == 1:
            return self
        other = _expression(other)
        return Expression(f"{self._at(_PRODUCT)}*{other._at(_PRODUCT)}", self.value * other.value, _PRODUCT)

    def __truediv__(self, other: "Expression") -> "Expression":
        """0 where there is nothing to divide by."""
        text = f"IF({other.text}=0,0,{self._at(_PRODUCT)}/{other._at(_ATOM)})"
        return Expression(text, self.value / other.value if other.value else 0)

    def __neg__(self) -> "Expression":
        return Expression(f"-{self._at(_PRODUCT)}", 0 - self.value, _SUM)

    def __abs__(self) -> "Expression":
        return Expression(f"ABS({self.text})", abs(self.value))

    def __array_ufunc__(self, function: Any, _method: str, *operands: Any) -> Any:
        """So that the rules of settlement, which are written for arrays, give their own formulas."""
        return most(*operands) if function is np.maximum else NotImplemented

    def _at(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


Operand = Expression | float


def _expression(operand: Operand) -> Expression:
    return operand if isinstance(operand, Expression) else Expression(f"{operand:.17g}", operand)


def added(terms: Sequence[Expression]) -> Expression:
    return sum(terms[1:], terms[0]) if terms else _expression(0)


def total(block: Expression) -> Expression:
    return Expression(f"SUM({block.text})", np.sum(block.value))


def average(block: Expression) -> Expression:
    return Expression(f"AVERAGE({block.text})", np.mean(block.value))


def least(one: Expression, other: Operand) -> Expression:
    other = _expression(other)
    return Expression(f"MIN({one.text},{other.text})", min(one.value, other.value))


def most(one: Expression, other: Operand) -> Expression:
    other = _expression(other)
    return Expression(f"MAX({one.text},{other.text})", max(one.value, other.value))


def dot(one: Expression, other: Expression) -> Expression:
    """Of two rows, two columns, or a row and then a column."""
    both = f"{one.text},{other.text}"
    text = both if np.shape(one.value) == np.shape(other.value) else f"MMULT({both})"
    return Expression(f"SUMPRODUCT({text})", np.vdot(one.value, other.value))


def reference(sheet: str, address: str, value: Any) -> Expression:
    return Expression(_prefix(sheet) + address, value)


def _prefix(sheet: str) -> str:
    return "'{}'!".format(sheet.replace("'", "''"))


@dataclass(frozen=True)
class Block:
    """Columns of numbers that stand side by side on a sheet."""

    sheet: str
    first_column: int
    values: Any  # [rows, columns]

    def at(self, row: int, column: int = 0) -> Expression:
        return reference(self.sheet, cell(row, self.first_column + column), self.values[row, column])

    def row(self, row: int) -> Expression:
        across = range(self.first_column, self.first_column + self.values.shape[1])
        return reference(self.sheet, cells(row, across), self.values[row : row + 1])

    def column(self, column: int = 0) -> Expression:
        address = cells(range(len(self.values)), self.first_column + column)
        return reference(self.sheet, address, self.values[:, column : column + 1])


@dataclass
class FormulaSheet:
    """Filled from left to right. A formula may use any block that has been added, here or elsewhere."""

    name: str
    caption: str = ""
    _headings: list[str] = field(default_factory=list)
    _columns: list[Sequence[Cell]] = field(default_factory=list)

    def words(self, heading: str, column: Sequence[Cell]) -> None:
        self._headings.append(heading)
        self._columns.append(column)

    def numbers(self, heading: str, column: Any, style: Style) -> Block:
        return self.block([heading], [[each] for each in column], style)

    def block(self, headings: Sequence[str], rows: Any, style: Style) -> Block:
        """`rows` hold numbers or expressions."""
        figures = [[self.figure(each, style) for each in row] for row in rows]
        block = Block(
            self.name, len(self._headings), np.array([[each.value for each in row] for row in figures])
        )
        self._headings += headings
        self._columns += zip(*figures, strict=True)
        return block

    def figure(self, operand: Operand, style: Style) -> Figure:
        if isinstance(operand, Expression):
            return Figure(float(operand.value), style, operand.text.replace(_prefix(self.name), ""))
        return Figure(float(operand), style)

    def table(self, *, has_total: bool = False) -> TableBlock:
        return TableBlock(self._headings, list(zip(*self._columns, strict=True)), has_total, self.caption)
