"""The C-specimen tests that are calibrated: the study's, the published ones, and both."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from stressblock.analysis.kinds.c_specimen import inconsistencies
from stressblock.analysis.series.finding_rows import finding_row
from stressblock.analysis.study.origins import is_simulated, unmixed
from stressblock.analysis.study.published import KAAR, KAAR_FILE, kaar_tests
from stressblock.calibration.polynomial import Polynomial, differ
from stressblock.calibration.proposal import Proposal
from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array
from stressblock.core.text import counted, fold, squash
from stressblock.tables.arrow import Rows

# Printed to three digits and converted, a strength and a factor are still this near their twins.
_SAME_STRENGTH, _SAME_FACTOR = 0.005, 0.008
# The chance below which two sets of tests are said to differ.
_SIGNIFICANCE = 0.01


@dataclass(frozen=True)
class Dataset:
    """The tests of one class of concrete, and what is fitted to them."""

    name: str
    concrete: str
    tests: Rows
    polynomials: dict[str, Polynomial] = field(default_factory=dict)
    proposal: Proposal | None = None

    @property
    def simulated(self) -> bool:
        return any(map(is_simulated, self.tests))

    @property
    def key(self) -> dict[str, Any]:
        return {"dataset": self.name, "concrete": self.concrete, "simulated": self.simulated}

    def __str__(self) -> str:
        return f"{self.name} tests of {self.concrete} concrete"

    def values(self, factor: str) -> tuple[Array, Array]:
        """Strength and factor of the tests that have both."""
        pairs = [(test["fc_mpa"], test[factor]) for test in self._having(factor)]
        fc_mpa, values = np.array(pairs, float).reshape(-1, 2).T
        return fc_mpa, values

    def laboratories(self, factor: str) -> list[str]:
        """Of the same tests, however their names are spelt."""
        return [fold(test["laboratory"]) for test in self._having(factor)]

    def _having(self, factor: str) -> Rows:
        return [test for test in self.tests if test.get(factor) is not None]


def build_datasets(c_specimens: Rows, include_simulated: bool) -> tuple[list[Dataset], Rows]:
    """Also the rows of their findings."""
    tested = [t for t in c_specimens if t["fc_mpa"] and (t["k1k3"] or t["k2"] or t["eps_u"])]
    published = kaar_tests()
    findings = [
        finding_row(replace(note, severity="info", file=KAAR_FILE, line=line), KAAR, t["specimen"])
        for line, t in enumerate(published, 2)
        for note in inconsistencies(t)
    ]
    new = []
    for test in (test for test in tested if include_simulated or not is_simulated(test)):
        if twin := next((other for other in published if _same_test(test, other)), None):
            message = f"It is {twin['specimen']} of {KAAR}, and counts once in the pooled dataset."
            note = finding("counted_once", message)
            findings.append(finding_row(note, test["series"], test["specimen"]))
        else:
            new.append(test)
    notes = _origin_findings(tested, include_simulated)
    for concrete in sorted({test["concrete"] for test in published}):
        notes += _differences(*(Dataset("", concrete, _of(t, concrete)) for t in (new, published)))
    groups = {"study": tested, "published": published, "pooled": published + new}
    datasets = [
        Dataset(name, concrete, unmixed(_of(tests, concrete), include_simulated))
        for name, tests in groups.items()
        for concrete in sorted({t["concrete"] for t in tests}, key=lambda c: (c != "normal", c))
    ]
    return datasets, findings + [finding_row(note) for note in notes]


def _origin_findings(tested: Rows, include_simulated: bool) -> list[Finding]:
    if not tested:
        message = (
            "The study has no C-specimen with a strength, so polynomials and rules rest on the "
            "published tests alone."
        )
        return [finding("too_few_tests", message)]
    if not (count := sum(map(is_simulated, tested))):
        return []
    some = counted(count, "simulated C-specimen is", "simulated C-specimens are")
    if include_simulated:
        message = f"{some} pooled with real ones, so the results are no evidence about concrete."
        return [finding("simulated_data", message, severity="warning")]
    message = f"{some} kept apart from all real tests; `calibration.include_simulated` joins them."
    return [finding("simulated_data", message)]


def _of(tests: Rows, concrete: str) -> Rows:
    return [test for test in tests if test["concrete"] == concrete]


def _same_test(test: dict[str, Any], published: dict[str, Any]) -> bool:
    """The same strength and factors; under another name, at least three factors must show it."""
    if (
        test["method"] != "reported"
        or abs(test["fc_mpa"] / published["fc_mpa"] - 1) > _SAME_STRENGTH
    ):
        return False
    shared = [name for name in ("k1k3", "k2", "k3", "eps_u") if test[name]]
    agree = all(abs(test[name] / published[name] - 1) < _SAME_FACTOR for name in shared)
    return agree and (len(shared) >= 3 or squash(test["specimen"]) == squash(published["specimen"]))


def _differences(study: Dataset, published: Dataset) -> list[Finding]:
    notes = []
    for factor in ("k1k3", "k2", "eps_u"):
        result = differ(*study.values(factor), *published.values(factor))
        if result and result[1] < _SIGNIFICANCE:
            message = (
                f"For {study.concrete} concrete, {factor} of the study's tests lies "
                f"{result[0]:+.3g} from the published tests' curve (p = {result[1]:.1g})."
            )
            notes.append(finding("datasets_disagree", message))
    return notes
