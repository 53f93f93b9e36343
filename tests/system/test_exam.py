"""A small part of the exam. Its answers are true, and its marks tell wrong results from right."""
import pytest

from support import exam, known
from support.daemon import ASHKIND, BLIND, run_alone
from support.marks import mark

TWO = exam.Question("", {}, [exam.Truth(place, {"one_over_nu": 1}) for place in (2, 3)], False)


def test_every_answer_is_a_known_transition():
    for question in map(exam.draw, range(400)):
        start, end = (question.spec["scan"][name] for name in ("from", "to"))
        (coupling,) = (name for name in start if start[name] != end[name])
        for truth in question.transitions:
            assert (truth.place - start[coupling]) * (truth.place - end[coupling]) < 0
            system = known.describe(question.spec, coupling, truth.place)
            assert known.transitions_at(system)
            for name, allowed in known.exact_exponents(system).items():
                assert name not in truth.values or pytest.approx(truth.values[name]) in allowed


def test_the_latent_heats_are_the_published_ones():
    """For 5 and 10 states."""
    lines = [exam.first_order(exam.Dice(seed)) for seed in range(50)]
    heats = {line.model["potts"]: line.transitions[0].values["latent_heat"] for line in lines}
    assert [heats[5], heats[10]] == pytest.approx([0.052919, 0.696049], abs=1e-6)


def found(place, error=0.01, inverse_nu=1, **warning):
    exponents = {"one_over_nu": {"asymptotic": {"value": inverse_nu, "error": 0.01}}}
    warnings = [warning] if warning else []
    return {"value": place, "error": error, "exponents": exponents, "warnings": warnings}


@pytest.mark.parametrize(
    "transitions, faults",
    [
        ([found(3.01), found(2)], []),
        ([found(2.5, error=0.2)], []),
        ([found(2)], ["missed"]),
        ([found(2), found(2.5), found(3)], ["invented"]),
        ([found(2), found(3.1)], ["place"]),
        ([found(2), found(3.1, code="metastable")], []),
        ([found(2), found(3.1, code="crossover", about={"critical_point": ""})], []),
        ([found(2), found(3.1, code="crossover", scope="exponents")], ["place"]),
        ([found(2), found(3, inverse_nu=1.3)], ["one_over_nu"]),
        ([found(2), found(3, inverse_nu=1.3, code="not_critical")], []),
        ([found(2), found(3, 0.01, 1.3, code="not_critical", exponent="z_int")], ["one_over_nu"]),
    ],
)
def test_marks(transitions, faults):
    marks = mark(TWO, {"scan": {"transitions": transitions}, "warnings": []})
    assert [each.split()[0] for each in marks.place_faults + marks.value_faults] == faults


@pytest.mark.physics
@pytest.mark.parametrize(
    "program, seeds", [(ASHKIND, range(24)), (BLIND, range(24, 48))], ids=["knowing", "blind"]
)
def test_the_first_questions_are_answered_rightly(program, seeds):
    """Long ones are left out, and those with a target, whose budgets depend on the machine."""
    questions = [each for each in map(exam.draw, seeds) if each.spec.get("sweeps", 1e9) <= 5000]
    answers = [mark(each, run_alone(each.spec, program=program)) for each in questions]
    assert not [fault for marks in answers for fault in marks.place_faults + marks.value_faults]
    assert not any(marks.has_crossover for each, marks in zip(questions, answers) if each.is_easy)
    # Warnings could excuse everything.
    places = [row for marks in answers for row in marks.pulls if row[0] == "place"]
    assert len(places) >= 0.6 * sum(len(each.transitions) for each in questions)
