"""The Coq proof: what it states, what it assumes, and that its checker is the Python checker."""

import random
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

from verifier.certificates import Certificate, check, coq, read_certificate
from verifier.certificates.coq import check_with_coq, to_coq
from verifier.certificates.coq_library import coq_with_library, source_folder
from verifier.errors import ProofRejected, ToolFailed
from verifier.model import CLAIMS, AbsorbingSet, Decoder
from verifier.solvers import threshold

AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
}
SOUNDNESS_RULES = ["fixed-point", "bad-equilibrium", "start", "no-fall", "driven-at-start", "driven-at-end", "end"]

K23 = threshold(AbsorbingSet.from_graph6("DFw")).certificate
LINK = Certificate(((0, 1),), (2, 2), 1, 0, "saturation", 0, (1, 1), ((-1, -1), (1, 1)))


@pytest.fixture(scope="module")
def real_coq(require_tool, tmp_path_factory):
    """Coq with the library, compiled from the sources in this run. The cache then serves `check_with_coq`."""
    require_tool("coqc")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        with coq_with_library() as compiler:
            yield compiler


def source(name):
    return (source_folder() / name).read_text()


def broken_rule(certificate):
    try:
        check(certificate)
    except ProofRejected as error:
        return re.search(r"rule ([a-z-]+)", str(error))[1]
    return None


def assert_agreement(certificates):
    """Return how often each rule was the one broken; None counts the accepted."""
    rules = list(map(broken_rule, certificates))
    verdicts = check_with_coq(certificates)
    assert [(r, c.to_dict()) for c, r, v in zip(certificates, rules, verdicts, strict=True) if v != (r is None)] == []
    return Counter(rules)


def random_result(rng):
    """Mixed weights, parallel edges, isolated nodes and several components all occur."""
    a = rng.randint(2, 6)
    edges = [tuple(rng.sample(range(a), 2)) for _ in range(rng.randint(1, a + 2))]
    degrees = [max(sum(node in edge for edge in edges) + rng.randint(0, 2), 1) for node in range(a)]
    decoder = Decoder(rng.choice(["1", "1", "7/8", "3/4", "1/2", "5/4"]), rng.choice(["0", "0", "1/7", "1/2", "2"]))
    return threshold(AbsorbingSet(edges, degrees, trapping_set=True), decoder, rng.choice(CLAIMS))


def mutants(proof, rng):
    """One change of each kind. Some leave a proof, and only the checkers say which."""
    nudge = rng.choice([-1, 1]) * Fraction(1, rng.choice([2, 10, 10**30]))
    ascent, step = proof.ascent, rng.randrange(len(proof.ascent))

    def nudged(vector):
        j = rng.randrange(len(vector))
        return (*vector[:j], vector[j] + nudge, *vector[j + 1 :])

    changes = [
        {"threshold": proof.threshold + nudge},
        {"threshold": proof.threshold + abs(nudge), "equilibrium": ascent[-1]},
        {"scale": proof.scale + nudge},
        {"offset": proof.offset + nudge},
        {"claim": CLAIMS[proof.claim == CLAIMS[0]]},
        {"edges": (proof.edges[0][::-1], *proof.edges[1:])},
        {"equilibrium": nudged(proof.equilibrium)},
        {"ascent": (*ascent[:step], nudged(ascent[step]), *ascent[step + 1 :])},
        {"ascent": ascent[:step] + ascent[step + 1 :]},
        {"ascent": ascent[: step + 1] + ascent[max(step - 1, 0) :]},
        {"ascent": (ascent[0], ascent[-1])},
        {"ascent": (*ascent[:-1], nudged(ascent[-1]))},
    ]
    return [replace(proof, **change) for change in changes]


def reweighted(proof, extra):
    """More unsatisfied checks at every node are as good as a higher channel value, so the evidence stays the same."""
    return replace(proof, degrees=tuple(d + extra for d in proof.degrees), threshold=proof.threshold - extra)


class TestTheProof:
    def test_the_project_lists_every_file(self):
        assert sorted(re.findall(r"\w+\.v", source("_CoqProject"))) == sorted(
            p.name for p in source_folder().glob("*.v")
        )

    def test_the_theorems_rest_on_the_axioms_of_the_reals_alone(self, real_coq):
        statements, axioms = real_coq.compile("Assumptions.v", source("Assumptions.v")).split("Axioms:\n")
        assert set(re.findall(r"^\S+", axioms, re.MULTILINE)) == AXIOMS
        assert "= true -> is_threshold m c tau" in " ".join(statements.split())

    def test_the_examples_hold_and_admit_nothing(self, real_coq):
        real_coq.compile("Examples.v", source("Examples.v"))
        assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture)\b", source("Examples.v"))

    def test_a_checker_that_skips_the_start_of_each_step_cannot_be_proved_sound(self, real_coq):
        planted = source("Checker.v").replace("check_supported goal p w &&", "check_supported goal q w &&")
        with coq_with_library() as compiler:
            compiler.compile("Checker.v", planted)
            with pytest.raises(ToolFailed, match="Tactic failure"):
                compiler.compile("Reflection.v", source("Reflection.v"))

    def test_an_exported_file_compiles_only_if_its_theorem_is_proved(self, real_coq):
        real_coq.compile("Valid.v", to_coq(K23) + "Check (certified : is_threshold the_model Saturation (-1 # 3)).")
        with pytest.raises(ToolFailed, match="true = true"):
            real_coq.compile("Forged.v", to_coq(replace(K23, threshold=Fraction(-1, 4))))


@pytest.mark.usefixtures("real_coq")
class TestBothCheckersAgree:
    def test_on_the_sweeps_certificates_and_their_mutants(self):
        rng = random.Random(1401)
        results = [random_result(rng) for _ in range(100)]
        valid = [result.certificate for result in results]
        rules = assert_agreement(valid + [mutant for proof in valid for mutant in rng.sample(mutants(proof, rng), 3)])
        assert min(rules[None], rules.total() - rules[None]) >= 150
        assert min(rules[rule] for rule in SOUNDNESS_RULES) >= 3, rules
        kinds = Counter((result.claim, result.decoder.offset > 0, result.attained) for result in results)
        assert len(kinds) == 6 and min(kinds.values()) >= 3, kinds  # a decision threshold is always attained

    def test_on_certificates_that_break_a_rule_that_mutants_miss(self):
        lopsided = Certificate(((0, 1),), (2, 9), 1, 0, "decision", -2, (-1, 1), ((-1, -1), (-1, 1)))
        flawed = [
            replace(LINK, scale=0, claim="decision", threshold=-1, equilibrium=(0, 0), ascent=((-1, -1), (0, 0))),
            replace(LINK, offset=-1, threshold=-1),
            replace(LINK, edges=(), claim="decision", threshold=-2, equilibrium=(), ascent=((),)),
            replace(LINK, edges=((0, 0),), degrees=(2,), equilibrium=(-1, -1)),
            *(replace(LINK, edges=((0, node),)) for node in (2, -1, 10**30)),
            reweighted(K23, -1),
            reweighted(K23, -5),
            replace(LINK, equilibrium=(1, 1, 1)),
            replace(LINK, ascent=((-1, -1), (0,), (1, 1))),
            replace(LINK, ascent=()),
            replace(lopsided, ascent=((-1, -1), (-1, 2))),
        ]
        rules = assert_agreement([LINK, lopsided, *flawed])
        assert rules == {None: 2, "model": 9, "length": 2, "start": 1, "ceiling": 1}

    def test_on_long_integers_to_their_last_digit(self):
        long = reweighted(K23, 7**6000)
        tiny = Fraction(1, 3**700)
        slow = replace(LINK, scale=tiny, threshold=1 / tiny - 1)
        forged = [replace(long, threshold=long.threshold + 1), replace(slow, scale=Fraction(1, 3**700 + 1))]
        assert assert_agreement([long, slow, *forged]) == {None: 2, "fixed-point": 2}

    def test_on_long_lists_in_several_runs_of_coq(self, monkeypatch):
        monkeypatch.setattr(coq, "_BATCH_CHARACTERS", 5000)
        ring = threshold(AbsorbingSet.from_edges([(v, (v + 1) % 260) for v in range(260)])).certificate
        forged = replace(ring, ascent=(*ring.ascent[:-1], (*ring.ascent[-1][:-1], 0)))
        assert assert_agreement([ring, forged])[None] == 1

    def test_on_the_corpus(self, corpus):
        paths = sorted((corpus / "certificates").glob("*/*.json"))
        expected = [path.parent.name == "valid" for path in paths]
        assert set(expected) == {True, False}
        assert check_with_coq(list(map(read_certificate, paths))) == expected
