"""The exact grammar has no conflicts, and each formula has one sentence, which parses back to it."""

import lark
import pytest

from criteria.exact.random_formulas import formulas, phrases
from slewcheck.criteria.exact import parsing
from slewcheck.criteria.exact.explaining import explain
from slewcheck.criteria.exact.parsing import formula_of, parse
from slewcheck.criteria.exact.printing import sentence_of
from slewcheck.criteria.formula.kinds import KINDS
from slewcheck.criteria.formula.meaning import meaning_of

ROUNDS = 2


def test_a_conflict_in_the_grammar_would_be_refused(tmp_path, monkeypatch):
    (dangling := tmp_path / "grammar.lark").write_text(
        parsing.GRAMMAR.read_text(encoding="utf-8").replace('"not (" state ")"', '"not" state'), encoding="utf-8"
    )
    monkeypatch.setattr(parsing, "GRAMMAR", dangling)
    with pytest.raises(lark.exceptions.GrammarError, match="conflict"):
        parsing.parser.__wrapped__()


@pytest.mark.parametrize(("rounds", "seed"), [(ROUNDS, 0), pytest.param(6, 1, marks=pytest.mark.slow)])
def test_each_formula_prints_as_an_exact_sentence_that_parses_back_to_it(rounds, seed):
    wrong = []
    for formula in formulas(rounds, seed):
        try:
            back, is_exact = formula_of(sentence := sentence_of(formula))
        except ValueError as error:
            wrong.append((formula.text, sentence, str(error)))
            continue
        if not (is_exact and meaning_of(back) == meaning_of(formula) and sentence_of(back) == sentence):
            wrong.append((formula.text, sentence, sentence_of(back)))
    assert sorted(wrong, key=lambda one: len(one[0]))[:12] == []


def test_the_walks_reach_every_phrase_and_every_measure():
    used = {phrase for formula in formulas(ROUNDS) for phrase in parse(formula.text).phrases}
    assert set(phrases().values()) - used == set()
    assert KINDS.keys() - {measure.kind for formula in formulas(ROUNDS) for measure in formula.measures} == set()


def test_each_formula_is_explained():
    assert all(all(explain(formula)) for formula in formulas(ROUNDS))
