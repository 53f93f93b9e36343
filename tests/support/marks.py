"""Marks the results of a scan against the truth of its question; see exam.py."""
from dataclasses import dataclass, field

from .daemon import codes
from .reference import pull

FAR = 3.5  # errors
# A transition's warnings that say that it may be misplaced, those that say that its other numbers
# may be wrong, and a scan's that say that a transition may be missing.
OF_PLACES = {"crossover", "metastable"}
OF_VALUES = OF_PLACES | {"not_critical", "corrections_to_scaling"}
OF_ABSENCE = {"no_crossing", "coarse_scan"}


@dataclass
class Marks:
    """Faults are in words. Only numbers without a warning have a pull or count as faults."""

    place_faults: list = field(default_factory=list)
    value_faults: list = field(default_factory=list)
    pulls: list = field(default_factory=list)  # each with its name and its relative error
    has_crossover: bool = False

    def add(self, name, estimate, truth):
        self.pulls.append((name, pull(estimate, truth), estimate["error"] / abs(truth)))
        if abs(pull(estimate, truth)) > FAR:
            faults = self.place_faults if name == "place" else self.value_faults
            faults.append(f"{name} {estimate['value']:.6g} +- {estimate['error']:.2g}: {truth:.6g}")


def warned_of(transition, name="critical_point"):
    """A warning about another number excuses nothing. One about the place excuses all, and one
    about all exponents does not excuse the place."""
    found = set()
    for each in transition["warnings"]:
        about = {each["exponent"]} if "exponent" in each else set(each.get("about", ()))
        is_general = not about and (name != "critical_point" or "scope" not in each)
        if is_general or about & {name, "critical_point"}:
            found.add(each["code"])
    return found


def estimate_of(transition, name):
    exponent = transition["exponents"].get(name, {})
    estimate = exponent.get("asymptotic") or transition.get("coexistence", {}).get(name)
    return estimate if estimate and estimate["error"] else None


def mark_found(marks, transition, truth):
    if not warned_of(transition) & OF_PLACES:
        marks.add("place", transition, truth.place)
    for name, value in truth.values.items():
        estimate = estimate_of(transition, name)
        if estimate and not warned_of(transition, name) & OF_VALUES:
            marks.add(name, estimate, value)


def mark(question, results):
    """Each found transition stands for the nearest true one. A true one that none stands for is
    missed, unless the error of some found one covers it too."""
    found = results["scan"]["transitions"]
    may_miss = codes(results) & OF_ABSENCE or any(warned_of(each) & OF_PLACES for each in found)
    marks, claimed = Marks(has_crossover=any("crossover" in codes(each) for each in found)), []
    # The best match of each true transition comes first, so any later one is invented.
    pairs = [(each, truth) for each in found for truth in question.transitions]
    for transition, truth in sorted(pairs, key=lambda pair: abs(pair[0]["value"] - pair[1].place)):
        if not any(each is transition or each is truth for each in claimed):
            claimed += [transition, truth]
            mark_found(marks, transition, truth)
    for each in found:
        if each not in claimed and not warned_of(each) & OF_PLACES:
            marks.place_faults.append(f"invented {each['value']:.6g} +- {each['error']:.2g}")
    for truth in question.transitions:
        is_covered = truth in claimed or any(abs(pull(each, truth.place)) <= FAR for each in found)
        if not is_covered and not may_miss:
            marks.place_faults.append(f"missed {truth.place:.6g}")
    return marks
