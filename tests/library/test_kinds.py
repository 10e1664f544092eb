"""What mypy cannot check of an entry in the table of kinds."""

from inspect import signature

import pytest

from dualtier.documents.results import Result
from dualtier.kinds import KINDS, SCENARIO, kind_of
from dualtier.optimization.options import JobOptions
from dualtier.planning.search.options import SearchOptions

pytestmark = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


def own_options(kind):
    return kind.options.model_fields.keys() - JobOptions.model_fields.keys()


def test_a_kinds_function_takes_all_that_a_worker_gives_it(kind):
    given = dict.fromkeys([*own_options(kind), "on_progress", "cancelled"])
    bound = signature(kind.function).bind("the document", **given)

    assert bound.args[0] == "the document"


def test_a_kinds_options_are_checked_against_the_document_that_it_reads(kind):
    assert issubclass(kind.options, SearchOptions) == (kind.reads is SCENARIO)


def test_each_option_of_a_kind_has_a_label(kind):
    assert kind.labels.keys() == own_options(kind)


def test_a_result_leads_back_to_its_document_and_its_report(kind):
    found = kind_of(kind.result.model_construct())

    assert (found.reads, found.report) == (kind.reads, kind.report)


def test_a_result_can_be_shown_in_a_notebook(kind):
    assert kind.result.tables is not Result.tables
    assert kind.result._summary is not Result._summary
