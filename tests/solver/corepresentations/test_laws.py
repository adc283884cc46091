from itertools import product
from math import prod
from random import Random

import pytest
from support import algebra, random_text

import qhaar
from qhaar.grammar.limits import Limits
from qhaar.rewrite.fields.choice import FORMAL
from qhaar.rewrite.free.word import combine
from qhaar.solver.corepresentations.irreducible import Irreducible

CASES = [
    ("slq", 2, None, (3, 0)),
    ("slq", 3, None, (2, 1, 0)),
    ("slq", 4, "2/3", (1, 1, 0, 0)),
    ("glq", 2, None, (1, -1)),
    ("glq", 2, "-1", (3, 1)),
    ("glq", 1, None, (-2,)),
    ("slq", 1, None, (2,)),
    ("slq-inverse", 2, None, (2, 0)),
    ("slq", 3, "1", (2, 0, 0)),
]
every_case = pytest.mark.parametrize(("rules", "n", "q", "weight"), CASES, ids=str)


def scalar(A, text):
    return A(text).coefficient(1)


def setting(rules, n, q, weight):
    A = algebra(rules, n, q)
    t = A.corepresentation(weight)
    return A, t, range(1, t.dimension + 1)


@pytest.mark.parametrize("highest", [(4, 0), (4, 2, 0), (2, 1, 1, 0), (3, 2, 0, -1), (2, 1, 1, 0, 0)], ids=str)
def test_the_basis_is_a_unitary_module_of_the_quantized_enveloping_algebra(highest):
    q = FORMAL.parameter("q")
    module = Irreducible(highest, q, Limits())
    assert len(module.patterns) == module.dimension

    def word(place, *letters):
        vector = {place: FORMAL.one}
        for act, k in reversed(letters):
            vector = combine((c, act(k, other)) for other, c in vector.items())
        return vector

    E, F, one = module.raised, module.lowered, FORMAL.one
    for v, (i, j) in product(range(module.dimension), product(range(1, len(highest)), repeat=2)):
        h = module.height(i, v)
        cartan = {v: (q**h - q**-h) / (q - 1 / q)} if i == j and h else {}
        assert combine([(one, word(v, (E, i), (F, j))), (-one, word(v, (F, j), (E, i)))]) == cartan
        for X in (E, F):
            x, y = (X, i), (X, j)
            if abs(i - j) == 1:
                assert not combine([(one, word(v, x, x, y)), (-q - 1 / q, word(v, x, y, x)), (one, word(v, y, x, x))])
            else:
                assert word(v, x, y) == word(v, y, x)
        for w, c in F(i, v).items():
            assert E(i, w)[v] * module.norms[v] == c * q ** (h - 1) * module.norms[w]


@every_case
def test_the_matrix_is_a_corepresentation_whose_trace_is_the_character(rules, n, q, weight):
    A, t, indices = setting(rules, n, q, weight)
    for i, j in product(indices, repeat=2):
        assert t[i, j].coproduct() == sum((t[i, s] @ t[s, j] for s in indices[1:]), t[i, 1] @ t[1, j])
        assert t[i, j].counit() == int(i == j)
    assert sum(t[i, i] for i in indices) == t.character == A(f"character({[*weight]})")


@every_case
def test_the_matrix_is_unitary_for_the_norms(rules, n, q, weight):
    _, t, indices = setting(rules, n, q, weight)
    N = dict(zip(indices, t.norms))
    for i, j in product(indices[::2], indices[:3]):
        assert sum(t[s, i].star() * t[s, j] * N[s] for s in indices) == N[i] * int(i == j)
        assert sum(t[i, s] * t[j, s].star() / N[s] for s in indices) == int(i == j) / N[i]


@every_case
def test_schur_orthogonality_has_its_powers_of_q(rules, n, q, weight):
    A, t, indices = setting(rules, n, q, weight)
    q, N = scalar(A, "1/q" if rules == "slq-inverse" else "q"), dict(zip(indices, t.norms))
    rho = {i: sum((n - 1 - 2 * k) * entry for k, entry in enumerate(own)) for i, own in zip(indices, t.weights)}
    assert t.quantum_dimension == sum(q**power for power in rho.values())
    for i, j, k, l in product(indices, repeat=4):
        if (t.weights[i - 1], t.weights[j - 1]) == (t.weights[k - 1], t.weights[l - 1]):
            size = N[j] / N[i] / t.quantum_dimension * int((i, j) == (k, l))
            assert (t[i, j].star() * t[k, l]).haar() == size * q ** rho[i]
            assert (t[i, j] * t[k, l].star()).haar() == size * q ** -rho[j]


def test_different_corepresentations_are_orthogonal():
    A = algebra()
    assert A.haar("corep([3], 6, 6)^* corep([2,1], 4, 4)") == A.haar("corep([2,1], 4, 4)") == 0
    assert A.corepresentation([3]).weights[5] == A.corepresentation([2, 1]).weights[3] == (1, 1, 1)


def test_the_exterior_powers_are_the_minors():
    A = algebra("slq", 4)
    assert A.corep([1], 2, 4) == A("x[2,4]")
    assert A.corep([1, 1, 1], 1, 4) == A("minor([1,2,3], [2,3,4])")
    assert A.corep([1, 1], 2, 6) == A("minor([1,3], [3,4])")


@pytest.mark.parametrize(
    ("rules", "n", "first", "second"),
    [("slq", 3, [2, 1], [2, 1]), ("slq", 4, [1, 1], [1]), ("glq", 2, [2, -1], [0, -2]), ("slq", 2, [5], [3])],
    ids=str,
)
def test_characters_multiply_by_the_multiplicities(rules, n, first, second):
    A = algebra(rules, n)
    parts = A.corepresentation(first).multiplicities(second)
    assert A.character(first) * A.character(second) == sum(times * A.character(part) for part, times in parts.items())


def test_the_octet_squared_is_as_in_the_quark_model():
    parts = algebra().corepresentation([2, 1]).multiplicities([2, 1])
    assert dict(parts) == {(4, 2, 0): 1, (3, 0, 0): 1, (3, 3, 0): 1, (2, 1, 0): 2, (0, 0, 0): 1}
    assert algebra()("multiplicity([2,1], [2,1], [3,2,1])") == 2


@pytest.mark.parametrize("degree", range(6))
def test_for_n_2_the_coefficients_are_little_q_jacobi_polynomials(degree):
    A = algebra("slq", 2)
    for k in range(degree // 2 + 1):
        for alpha in range(degree - 2 * k + 1):
            beta = degree - 2 * k - alpha

            def rising(start):
                return f"qpochhammer(q^(-2 ({start})), q^-2, r)"

            quotient = f"{rising(-k)} {rising(alpha + beta + k + 1)} / ({rising(alpha + 1)} {rising(1)})"
            start = A(f"a^{beta} c^{alpha}")
            entry = A.corep([degree], k + alpha + 1, k + 1)
            assert entry == entry.coefficient(f"c^{alpha} " * (not beta) or start) * start * A(
                f"sum({quotient} (-b c / q)^r for r in 0..{k})"
            )


@pytest.mark.parametrize(("rules", "n", "q"), [("slq", 2, None), ("slq", 3, None), ("glq", 2, None), ("slq", 4, "2")])
def test_a_decomposition_adds_up_and_its_trivial_part_is_the_haar_value(rules, n, q):
    A, random = algebra(rules, n, q), Random(n)
    diagonal = " ".join(f"x[{i},{n + 1 - i}]" for i in range(1, n + 1)) + " Dinv" * (rules == "glq")
    for _ in range(3):
        x = A(f"{random_text(A, random, 4)} + 3 {diagonal} + x[1,2] x[1,2]^*")
        found = x.decompose()
        assert sum(found.components.values()) == x
        assert sum(c * A.corep(*key) for key, c in found.coefficients.items()) == x
        assert found.trivial == x.haar() != 0


def test_a_matrix_coefficient_is_its_own_decomposition():
    assert algebra().decompose("corep([4,2], 13, 14)").coefficients == {((4, 2, 0), 13, 14): 1}


@pytest.mark.parametrize("right", [False, True])
def test_the_actions_are_those_of_a_module_algebra(right):
    A, random = algebra("glq", 3), Random(1)
    for k in (1, 2):
        x, y = (A(random_text(A, random, 3, 2)) for _ in range(2))
        K, inverse = f"K[{k}] K[{k + 1}]^-1", f"K[{k}]^-1 K[{k + 1}]"

        def act(u, element):
            return element.act(u, right=right)

        assert act(f"E[{k}]", x * y) == act(f"E[{k}]", x) * y + act(K, x) * act(f"E[{k}]", y)
        assert act(f"F[{k}]", x * y) == act(f"F[{k}]", x) * act(inverse, y) + x * act(f"F[{k}]", y)
        assert act(f"E[{k}] F[{k}] - F[{k}] E[{k}]", x) == act(f"({K} - {inverse})/(q - 1/q)", x)
        assert act("E[1]", x).act("F[2]", right=not right) == act("E[1]", x.act("F[2]", right=not right))


def test_the_actions_on_matrix_coefficients_are_the_matrices_of_the_basis():
    A, t, indices = setting("glq", 3, None, (1, 0, -1))
    for name, k in [("E", 1), ("F", 2), ("K", 3)]:
        matrix = t.action(name, k)
        for i, j in product(indices[2:5], repeat=2):
            assert t[i, j].act(f"{name}[{k}]") == sum(t[i, s] * matrix.get((s, j), 0) for s in indices)
            assert t[i, j].act(f"{name}[{k}]", right=True) == sum(matrix.get((i, s), 0) * t[s, j] for s in indices)
    assert A("leftE(1, b) + rightE(2, d) + leftK(1, b) + rightF(1, e)") == A("a + g + b/q + b")


def test_weight_spaces_are_bases():
    A = algebra()
    space = A.weight_space([2, 1], [1, 1, 1])
    assert space == [A("a b f"), A("a c e"), A("b c d")]
    flags = A.corepresentation([2, 1]).weight_space([0, 0, 0])
    assert flags == [A("minor([1,2], [1,3]) b"), A("minor([1,2], [1,2]) c")]
    assert A.gram(space).dependent == A.gram(flags).dependent == ()
    assert [[*x.decompose().components] for x in flags] == [[(2, 1, 0)]] * 2
    assert len(A.weight_space([2, 2, 2], [2, 2, 2])) == 21
    assert A.weight_space([1], [1, 1]) == []
    assert algebra("glq", 2).weight_space([0, -1], [-1, 0]) == [algebra("glq", 2)("b Dinv")]


def test_at_a_root_of_unity_a_character_exists_and_a_pole_is_refused():
    A = qhaar.algebra("slq", 2, "i")
    assert A.character([2]) == A("(a + d)^2 - 1")
    with pytest.raises(qhaar.QhaarError, match="q-integer that is 0"):
        A.decompose("a d")


def test_the_dimension_is_weyl_s():
    assert algebra("slq", 50).corepresentation([2, 1]).dimension == prod([49, 50, 51]) // 3
