"""What the simulator is tested against: a decoder that can be read in a minute, and small codes."""

from verifier.codes import ParityCheckMatrix


def plain_decode(code, channel, decoding):
    """Beliefs, check-to-bit messages and iterations of one frame, in Python's own integers."""
    arithmetic = decoding.arithmetic
    channel = [0 if gone else int(value) for value, gone in zip(channel, code.punctured, strict=True)]
    checks = [code.nodes_of(check) for check in range(code.rows)]
    messages = {(check, node): 0 for check, nodes in enumerate(checks) for node in nodes}

    def belief(node, state):
        return channel[node] + sum(state[check, node] for check in code.checks_of(node))

    iterations = 0
    while iterations < decoding.iterations:
        iterations += 1
        seen = dict(messages) if decoding.schedule == "flooding" else messages
        for check, nodes in enumerate(checks):
            incoming = {node: belief(node, seen) - seen[check, node] for node in nodes}
            for node in nodes:
                others = [value for other, value in incoming.items() if other != node]
                size = arithmetic.respond(min(map(abs, others))) if others else arithmetic.message_max
                messages[check, node] = size * (-1) ** sum(value < 0 for value in others)
        beliefs = [belief(node, messages) for node in range(code.columns)]
        holds = (all(beliefs[v] for v in nodes) and sum(beliefs[v] < 0 for v in nodes) % 2 == 0 for nodes in checks)
        if decoding.early_stop and all(holds):
            break
    return beliefs, list(messages.values()), iterations


def pinned_code(absorbing_set):
    """The set alone. Its unsatisfied checks come first and have no other bit, so they always bring +M."""
    lone = [[node] for node, count in enumerate(absorbing_set.unsatisfied_checks) for _ in range(count)]
    return ParityCheckMatrix.from_rows([*lone, *absorbing_set.edges])
