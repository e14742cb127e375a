"""Realistic mistakes in the model and the solvers, each one replacement of text, for plant_bugs.py."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Bug:
    """In verifier/`file`, `wrong` takes the place of `right`. Files of properties that match `try_first` run first."""

    name: str
    file: str
    right: str
    wrong: str
    try_first: str

    def planted_in(self, source: str) -> str:
        if (count := source.count(self.right)) != 1:
            raise ValueError(f"{self.name}: verifier/{self.file} holds {self.right!r} {count} times; update bugs.py")
        return source.replace(self.right, self.wrong)


# fmt: off
BUGS = [
    Bug("parallel edge left out of a message's inputs", "model/sets.py",
        "if i != j ^ 1", "if self.sources[i] != self.sources[j ^ 1]", "section_2"),
    Bug("offset can flip a sign", "model/decoders.py",
        "max(abs(drive) - self.offset, Fraction(0))", "abs(drive) - self.offset", "general"),
    Bug("no saturation at -1", "model/decoders.py",
        "else -magnitude", "else min(drive + self.offset, Fraction(0))", "section_3"),
    Bug("scale skips the channel value", "model/dynamics.py",
        "self.decoder.scale * sum(", "outside * (1 - self.decoder.scale) + self.decoder.scale * sum(", "section_2"),
    Bug("every schedule acts in parallel", "model/dynamics.py",
        "self.drive(current, j)", "self.drive(state, j)", "section_5"),
    Bug("message takes the LLR of its target", "model/dynamics.py",
        "self.message_llrs[message]", "self.message_llrs[message ^ 1]", "section_2"),
    Bug("augmented matrix reads its own group early", "model/matrices.py",
        "turn[i] < turn[j]", "turn[i] <= turn[j]", "section_5"),
    Bug("period counts the lead-in", "model/trajectories.py",
        "len(visited) - visited[state]", "len(visited)", "section_5"),
    Bug("deactivated at the threshold itself", "model/fixed_point.py",
        "threshold < -self.channel_level", "threshold <= -self.channel_level", "section_6"),
    Bug("message width forgets the sign bit", "model/fixed_point.py",
        ".bit_length() + 1", ".bit_length()", "section_6"),
    Bug("sweep starts too high under an offset", "solvers/sweep.py",
        "(self.offset_unit + self.offset)", "self.offset_unit", "general"),
    Bug("sweep stops at the first right bit", "solvers/sweep.py",
        "min(self.beliefs(*point))", "max(self.beliefs(*point))", "general"),
    Bug("sweep rounds a drive up", "solvers/sweep.py",
        "p * total // (q * cell)", "-(-p * total // (q * cell))", "general"),
    Bug("supremum always called attained", "solvers/sweep.py",
        "min(self.critical.x) <", "min(self.critical.x) <=", "general"),
    Bug("every loop runs away", "solvers/followers.py",
        "if gain >= 1:", "if gain > 0:", "general"),
    Bug("elimination forgets fill-in", "solvers/followers.py",
        "reader.get(i, 0) + weight", "weight", "general"),
    Bug("saturated messages go unconstrained", "solvers/patterns.py",
        "lower=1 - constant", "lower=-9", "section_8_problems"),
    Bug("Test 1 drops every row of weight one", "solvers/pruning.py",
        " and open_inputs <= feeds_saturated", "", "section_8_pruning"),
    Bug("Test 2 rejects a tight pattern", "solvers/pruning.py",
        "room < 0", "room <= 0", "section_8_pruning"),
    Bug("subtree bound is one step too bold", "solvers/pruning.py",
        "- unit - llr", "- unit - llr - 1", "section_8_pruning"),
    Bug("Test 2 drops the subtree, as printed", "solvers/tree.py",
        "effort.pruned_by_test_2 += 1", "continue", "section_8_problems"),
    Bug("cap leaves the root program free, as printed", "solvers/tree.py",
        "everything, cap)", "everything)", "section_8_problems"),
    Bug("tree never fixes a message as unsaturated", "solvers/tree.py",
        "pending.append(_Node(unsaturated, fixed | message, tried=True))", "pass", "section_8_problems"),
]
# fmt: on
