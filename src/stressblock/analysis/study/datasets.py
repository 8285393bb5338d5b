"""The C-specimen tests that are calibrated: the study's, the published ones, and both."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from stressblock.analysis.kinds.completion import inconsistencies
from stressblock.analysis.kinds.outcome import finding_row
from stressblock.analysis.study.published import KAAR, KAAR_FILE, kaar_tests
from stressblock.calibration.polynomial import Polynomial, differ
from stressblock.calibration.proposal import Proposal
from stressblock.core.findings import finding
from stressblock.core.numerics import Array
from stressblock.core.text import squash
from stressblock.tables.arrow import Rows


@dataclass
class Dataset:
    """The tests of one class of concrete, and what is fitted to them."""

    name: str
    concrete: str
    tests: Rows
    polynomials: dict[str, Polynomial] = field(default_factory=dict)
    proposal: Proposal | None = None

    @property
    def simulated(self) -> bool:
        return any(test["origin"] == "simulated" for test in self.tests)

    @property
    def key(self) -> dict[str, Any]:
        return {"dataset": self.name, "concrete": self.concrete, "simulated": self.simulated}

    def __str__(self) -> str:
        return f"{self.name} {self.concrete} concrete"

    def values(self, factor: str) -> tuple[Array, Array]:
        """Strength and factor of the tests that have both."""
        pairs = [
            (test["fc_mpa"], test[factor]) for test in self.tests if test.get(factor) is not None
        ]
        fc_mpa, values = np.array(pairs, float).reshape(-1, 2).T
        return fc_mpa, values


def build_datasets(c_specimens: Rows, findings: Rows) -> list[Dataset]:
    study = [
        test
        for test in c_specimens
        if test["fc_mpa"] and (test["k1k3"] or test["k2"] or test["eps_u"])
    ]
    published = kaar_tests()
    for line, test in enumerate(published, 2):
        for note in inconsistencies(test):
            findings.append(
                finding_row(
                    replace(note, severity="info", file=KAAR_FILE, line=line),
                    KAAR,
                    test["specimen"],
                )
            )
    only_in_study = []
    for test in study:
        twin = next((other for other in published if _same_test(test, other)), None)
        if twin:
            message = f"It is {twin['specimen']} of {KAAR}, and counts once in the pooled dataset."
            findings.append(
                finding_row(finding("counted_once", message), test["series"], test["specimen"])
            )
        else:
            only_in_study.append(test)
    if count := sum(test["origin"] == "simulated" for test in study):
        message = (
            f"{count} simulated C-specimens are in the study and pooled datasets, whose results "
            "are therefore no evidence about real concrete."
        )
        findings.append(finding_row(finding("simulated_data", message, severity="warning")))
    if not study:
        message = (
            "The study has no C-specimen with a strength, so polynomials and rules rest on the "
            "published tests alone."
        )
        findings.append(finding_row(finding("too_few_tests", message)))
    for concrete in sorted({test["concrete"] for test in published}):
        new, old = (
            Dataset("", concrete, _of(tests, concrete)) for tests in (only_in_study, published)
        )
        _compare(new, old, findings)
    groups = {"study": study, "published": published, "pooled": published + only_in_study}
    return [
        Dataset(name, concrete, _of(tests, concrete))
        for name, tests in groups.items()
        for concrete in sorted(
            {test["concrete"] for test in tests}, key=lambda c: (c != "normal", c)
        )
    ]


def _of(tests: Rows, concrete: str) -> Rows:
    return [test for test in tests if test["concrete"] == concrete]


def _same_test(test: dict[str, Any], published: dict[str, Any]) -> bool:
    """The same strength and factors; under another name, at least three factors must show it."""
    if test["method"] != "reported" or abs(test["fc_mpa"] / published["fc_mpa"] - 1) > 0.005:
        return False
    shared = [name for name in ("k1k3", "k2", "k3", "eps_u") if test[name]]
    agree = all(abs(test[name] / published[name] - 1) < 0.008 for name in shared)
    return agree and (len(shared) >= 3 or squash(test["specimen"]) == squash(published["specimen"]))


def _compare(study: Dataset, published: Dataset, findings: Rows) -> None:
    for factor in ("k1k3", "k2", "eps_u"):
        result = differ(*study.values(factor), *published.values(factor))
        if result and result[1] < 0.01:
            message = (
                f"For {study.concrete} concrete, the study's {factor} lies {result[0]:+.3g} from "
                f"the published tests' curve (p = {result[1]:.1g})."
            )
            findings.append(finding_row(finding("datasets_disagree", message)))
