"""How often random scans miss exactly known transitions, for docs/calibration.md."""
import argparse
import json
from concurrent.futures import ProcessPoolExecutor

import numpy

from support import exam
from support.coverage import table
from support.daemon import run_alone
from support.marks import mark


def sit(seed):
    question = exam.draw(seed)
    return question, mark(question, run_alone(question.spec))


def share(flags):
    return f"{sum(flags)} of {len(flags)}"


def spread(answers, names):
    """The RMS pull, and the median of the relative errors."""
    rows = [row[1:] for _, marks in answers for row in marks.pulls if row[0] in names]
    if not rows:
        return ""
    pulls, errors = numpy.array(rows).T
    return f"{numpy.sqrt(numpy.mean(pulls**2)):.2f}, {numpy.median(errors):.2%}"


def summary(label, answers):
    return [
        label,
        share([bool(marks.place_faults) for _, marks in answers]),
        sum(bool(marks.value_faults) for _, marks in answers),
        sum(marks.has_crossover for _, marks in answers),
        spread(answers, ["place"]),
        spread(answers, ["one_over_nu"]),
        spread(answers, ["gamma_over_nu"]),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=240)
    options = parser.parse_args()
    answers = []
    with ProcessPoolExecutor() as pool:
        for question, marks in pool.map(sit, range(options.first, options.first + options.count)):
            answers.append((question, marks))
            if faults := marks.place_faults + marks.value_faults:
                print("; ".join(faults), json.dumps(question.spec), sep="\n    ", flush=True)
    groups = {"all": answers, "easy": [each for each in answers if each[0].is_easy]}
    for answer in answers:
        groups.setdefault(answer[0].family, []).append(answer)
    headings = ["", "Wrong transitions", "Wrong values", "`crossover`", "Places", "1/ν", "γ/ν"]
    print(table(headings, [summary(*group) for group in groups.items()]))


if __name__ == "__main__":
    main()
