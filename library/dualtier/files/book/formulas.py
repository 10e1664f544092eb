"""A price formula in a trader's words: `323 + 15% × 日前月均价`, or `实时价格 + 月度加价, 上限 450`."""

import json
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple, NoReturn

import numpy as np

from dualtier.book.trade_cells import list_text
from dualtier.documents.explanations import quoted
from dualtier.documents.messages import Language, _, translated
from dualtier.files.records.headings import spelling
from dualtier.files.tables.values.cells import text_of

SPOT_LABELS = {
    "real_time": _("real-time price"),
    "day_ahead": _("day-ahead price"),
    "real_time_by_period": _("real-time mean by period"),
    "day_ahead_by_period": _("day-ahead mean by period"),
    "real_time_monthly": _("real-time monthly mean"),
    "day_ahead_monthly": _("day-ahead monthly mean"),
}
LIMIT_LABELS = {"min": _("at least"), "max": _("at most")}
NO_CAP = _("No cap")

_MEAN = "(算术)?(均价|平均电?价格?)"
_MARKETS = {"real_time": "(现货)?实时|现货|realtime|spot", "day_ahead": "(现货)?日前|dayahead"}
_MEANS = {
    "": "(电?价格?|price)?",
    "_by_period": f"(月度?)?(分时段?|[各同]时段)(月度?)?{_MEAN}|(price|mean)?byperiod",
    "_monthly": f"(月度?|全月){_MEAN}|monthly(mean|average)?(price)?",
}
_LIMITS = {
    "min": "下限|保底价?|最低价?|不低于|at least|min|floor",
    "max": "上限|封顶价?|最高价?|不高于|at most|max|cap",
}
_NUMBER = r"(\d+\.?\d*|\.\d+) ?(%?) ?(?:(?:元|CNY) ?/ ?(?:MWh|兆瓦时))?"
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_TOKEN = re.compile(
    r"\[[^\]]*\]|[-+*×/(),;]|(?:(?<=real)-|(?<=day)-|/(?= ?(?:MWh|兆瓦时))|[^-+*×/(),;\[])+|\[", re.IGNORECASE
)
_DEEPEST = 20  # brackets


class Sum(NamedTuple):
    fixed: Any = 0.0  # a number, or an array by period
    follows: dict[str, float] = {}

    def plus(self, other: "Sum") -> "Sum":
        names = {**self.follows, **other.follows}
        return Sum(
            self.fixed + other.fixed,
            {each: self.follows.get(each, 0) + other.follows.get(each, 0) for each in names},
        )

    def times(self, factor: Any) -> "Sum":
        return Sum(
            self.fixed * factor + 0.0, {name: weight * factor for name, weight in self.follows.items()}
        )


Meaning = Callable[[str], Sum]  # of a name. Raises `ValueError` if it has none


def spot_named(name: str) -> str | None:
    for market, words in _MARKETS.items():
        for mean, more in _MEANS.items():
            if re.fullmatch(f"({words})(市场|现货|出清)*({more})", spelling(name)):
                return market + mean
    return None


def is_no_cap(text: str) -> bool:
    return spelling(text) in ("nocap", "uncapped", "false", "不封顶", "不设上限", "无上限")


def read_formula(text: str, meaning: Meaning, periods: int | None = None) -> Any:
    """As a book has it in JSON. Raises `ValueError`, with a message."""
    reader = _Reader(text, meaning, periods)
    whole, limits = reader.sum(), {}
    while reader.takes(",", ";") and reader.tokens:
        key = reader.limit()
        limits[key] = reader.number()
    if reader.tokens:
        reader.stumble()
    fixed = np.asarray(whole.fixed).tolist()
    return {"fixed": fixed, "follows": whole.follows, **limits} if whole.follows or limits else fixed


def names_in(text: str) -> list[str]:
    """Those that a formula uses, other than spot prices, as far as it can be read."""
    names: list[str] = []

    def note(name: str) -> Sum:
        names.extend([] if spot_named(name) else [unquoted(name)])
        return Sum(1.0)

    with suppress(ValueError):
        read_formula(text, note)
    return [*dict.fromkeys(names)]


def unquoted(name: str) -> str:
    """A name stands in quotes if it could be taken for something else."""
    return str(json.loads(name)) if re.fullmatch(_QUOTED, name) else name


def formula_text(formula: Any, language: Language) -> Any:
    """A number stays one, and so does text."""
    if not isinstance(formula, dict | list):
        return translated(NO_CAP, language) if formula is False else formula
    formula = formula if isinstance(formula, dict) else {"fixed": formula}
    parts = [
        (weight, translated(SPOT_LABELS[name], language) if name in SPOT_LABELS else name_text(name))
        for name, weight in formula.get("follows", {}).items()
    ]
    fixed = formula.get("fixed", 0)
    if isinstance(fixed, list):
        parts.insert(0, (1, list_text(fixed)))
    elif fixed or not parts:  # a fee stands after the price that it is added to
        parts.insert(len(parts) if parts and parts[0][0] == 1 else 0, (fixed, ""))
    limits = (
        f"{translated(label, language)} {_digits(formula[key])}"
        for key, label in LIMIT_LABELS.items()
        if formula.get(key) is not None
    )
    return ", ".join([sum_text(parts), *limits])


def sum_text(parts: Collection[tuple[float, str]]) -> str:
    """Of weights and what they weigh."""
    texts = []
    for weight, name in parts:
        size = f"{_digits(abs(weight), 2)}%" if name and 0 < abs(weight) < 2 else _digits(abs(weight))
        texts += [
            "-" if weight < 0 else "+",
            name if name and abs(weight) == 1 else f"{size} × {name}" if name else size,
        ]
    return " ".join(texts).removeprefix("+ ")


def name_text(name: str) -> str:
    is_plain = re.fullmatch(r"[^\W\d]\w*( \w\w+)*", name) and name == text_of(name) and not spot_named(name)
    return name if is_plain and not is_no_cap(name) else json.dumps(name, ensure_ascii=False)


def read_list(text: str, periods: int | None = None) -> Any:
    """A number for each period, or for each hour."""
    try:
        numbers = np.array([float(each) for each in re.split(r"[,;、\s]+", text.strip("[] "))])
    except ValueError:
        numbers = np.array([np.nan])
    if not np.isfinite(numbers).all():
        raise ValueError(_("{text} is not a list of numbers.", text=quoted(text)))
    if periods and len(numbers) != periods and (len(numbers) != 24 or periods % 24):
        detail = _(
            "has {count} values a day, but the real-time prices have {periods}. Give one for each period.",
            count=len(numbers),
            periods=periods,
        )
        raise ValueError(detail)
    return numbers.repeat(periods // len(numbers)) if periods else numbers


def _digits(number: float, exponent: int = 0) -> str:
    return f"{Decimal(repr(float(number))).scaleb(exponent).normalize():f}"


def _tokens(text: str) -> Iterator[str]:
    for index, part in enumerate(re.split(f"({_QUOTED})", text)):
        plain = re.sub(r"(?<=[\d%) ])[xX](?= |[^\x00-\x7f])", "×", text_of(part))
        yield from [part] if index % 2 else filter(None, map(str.strip, _TOKEN.findall(plain)))


class _Reader:
    def __init__(self, text: str, meaning: Meaning, periods: int | None) -> None:
        self.tokens, self._text, self._meaning, self._periods = [*_tokens(text)], text, meaning, periods

    def takes(self, *signs: str) -> str | None:
        return self.tokens.pop(0) if self.tokens and self.tokens[0] in signs else None

    def stumble(self) -> NoReturn:
        raise ValueError(
            _(
                "{text} cannot be read as a formula. Write a sum of numbers and prices, such as "
                "“323 + 15% × day-ahead monthly mean, at most 450”.",
                text=quoted(self._text),
            )
        )

    def limit(self) -> str:
        for key, words in _LIMITS.items():
            if match := re.fullmatch(f"(?:{words})[ :=为]*(.*)", self.tokens[0], re.IGNORECASE):
                self.tokens[:1] = [match[1]] if match[1] else []
                return key
        return self.stumble()

    def number(self) -> float:
        if (whole := self.sum()).follows or np.ndim(whole.fixed):
            self.stumble()
        return float(whole.fixed)

    def sum(self, depth: int = 0) -> Sum:
        whole = self._product(depth)
        while sign := self.takes("+", "-"):
            if not depth and "".join(self.tokens[:1]).endswith("%") and not {*self.tokens[1:2]} & {*"*×/"}:
                raise ValueError(
                    _(
                        "{text} does not say what {share} is a share of.",
                        text=quoted(self._text),
                        share=self.tokens[0],
                    )
                )
            whole = whole.plus(self._product(depth).times(-1 if sign == "-" else 1))
        return whole

    def _product(self, depth: int) -> Sum:
        whole = self._factor(depth)
        while sign := self.takes("*", "×", "/"):
            other = self._factor(depth)
            if sign == "/":
                other = self.stumble() if other.follows or not np.all(other.fixed) else Sum(1 / other.fixed)
            whole, factor = (other, whole) if other.follows else (whole, other)
            if factor.follows or (whole.follows and np.ndim(factor.fixed)):
                raise ValueError(
                    _("{text} multiplies a price by more than a single number.", text=quoted(self._text))
                )
            whole = whole.times(factor.fixed)
        return whole

    def _factor(self, depth: int) -> Sum:
        if not self.tokens or depth > _DEEPEST:
            self.stumble()
        if sign := self.takes("+", "-"):
            return self._factor(depth + 1).times(-1 if sign == "-" else 1)
        if self.takes("("):
            inner = self.sum(depth + 1)
            return inner if self.takes(")") else self.stumble()
        if (token := self.tokens.pop(0)) in "*×/),;":
            self.stumble()
        if token.startswith("["):
            return Sum(read_list(token, self._periods) if self._periods else 1.0)
        if number := re.fullmatch(_NUMBER, token, re.IGNORECASE):
            return Sum(float(Decimal(number[1]).scaleb(-2 if number[2] else 0)))
        return self._meaning(token)
