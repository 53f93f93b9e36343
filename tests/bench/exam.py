"""How often random scans miss exactly known transitions, for docs/calibration.md."""
import argparse
import json
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

import numpy

from support import exam
from support.coverage import table
from support.daemon import ASHKIND, BLIND, run_alone
from support.marks import mark

PLACES, EXPONENTS = ["place"], ["one_over_nu", "gamma_over_nu"]
# The median relative errors of release 1.1 on the easy ones of the default questions.
RELEASED_ERRORS = {"place": 0.00151, "one_over_nu": 0.053, "gamma_over_nu": 0.012}


def sit(question, program):
    return mark(question, run_alone(question.spec, program=program))


def spread(answers, names):
    """The RMS pull and the median of the relative errors, or NaN if there are none."""
    rows = [row[1:] for marks in answers for row in marks.pulls if row[0] in names]
    pulls, errors = numpy.array(rows or [[numpy.nan] * 2]).T
    return numpy.sqrt(numpy.mean(pulls**2)), numpy.median(errors)


def count(answers, name):
    return sum(bool(getattr(marks, name)) for marks in answers)


def summary(label, answers):
    spreads = [spread(answers, [name]) for name in (*PLACES, *EXPONENTS, "latent_heat")]
    return [
        label,
        len(answers),
        *(count(answers, name) for name in ("place_faults", "value_faults", "has_crossover")),
        *("" if numpy.isnan(pull) else f"{pull:.2f}, {error:.2%}" for pull, error in spreads),
    ]


def figures(every, easy):
    """Each with the range in which it must lie."""
    yield "wrong transitions", count(every, "place_faults") / len(every), 0, 0.005
    yield "wrong values", count(every, "value_faults") / len(every), 0, 0.01
    yield "crossover on easy questions", count(easy, "has_crossover") / max(len(easy), 1), 0, 0.03
    yield "RMS pull of places", spread(every, PLACES)[0], 0.75, 1.15
    yield "RMS pull of exponents", spread(every, EXPONENTS)[0], 0.75, 1.15
    for name, error in RELEASED_ERRORS.items():
        yield f"easy errors of {name}, over 1.1's", spread(easy, [name])[1] / error, 0, 1.15


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=10000, help="the first seed")
    parser.add_argument("--count", type=int, default=640)
    parser.add_argument("--easy", action="store_true", help="only the easy questions among those")
    parser.add_argument("--blind", action="store_true", help="without the table of known models")
    parser.add_argument("--no-sizes", action="store_true", help="with targets that choose them")
    options = parser.parse_args()
    questions = map(exam.draw, range(options.first, options.first + options.count))
    questions = [each for each in questions if each.is_easy or not options.easy]
    if options.no_sizes:
        questions = [exam.without_sizes(each) for each in questions]
    groups = {"all": [], "easy": []}
    with ProcessPoolExecutor() as pool:
        program = repeat(BLIND if options.blind else ASHKIND)
        for question, marks in zip(questions, pool.map(sit, questions, program)):
            for name in ["all", question.family, *["easy"] * question.is_easy]:
                groups.setdefault(name, []).append(marks)
            if faults := marks.place_faults + marks.value_faults:
                print("; ".join(faults), json.dumps(question.spec), sep="\n    ", flush=True)
    headings = ["", "Questions", "Wrong transitions", "Wrong values", "`crossover`"]
    headings += ["Places", "1/ν", "γ/ν", "Latent heats"]
    print(table(headings, [summary(*group) for group in groups.items()]))
    has_missed = False
    for name, value, least, most in figures(groups["all"], groups["easy"]):
        is_met = least <= value <= most
        has_missed |= not is_met
        print(f"{name}: {value:.3g}, {'within' if is_met else 'OUTSIDE'} {least} to {most}")
    sys.exit(has_missed)


if __name__ == "__main__":
    main()
