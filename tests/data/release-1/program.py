"""A user's program: every public name, member and argument. It prints program.txt."""

from fractions import Fraction

import qhaar
from qhaar import Algebra, CompletedRules, Element, Gram, HaarTable, LimitError, Limits, Monomial, Scalar, Tensor

A = qhaar.algebra(rules="slq", n=3, q=None, parameters=None, limits=Limits(terms=10**6, memo=64))
a, b = A.generators[:2]
x = A(expression="e a")
print(isinstance(A, Algebra), isinstance(x, Element), A, A.name, A.n, A.limits.terms, x.algebra == A)
print(x + 1, 1 + x, x - a, 2 - x, -x, x * b, Fraction(1, 2) * x, x / 3, x**2, len(x), x == A("e a"), A(2) == 2)
print(x.terms(), x.coefficient(monomial="b d"), A("k e a").standard(order=1), x.to_sympy(), x.to_latex())
print(a.star(), b.antipode(), a.counit(), a.modular(), A.minor(rows=[1, 2], columns=[1, 3]), len({x, A("e a")}))

t = b.coproduct()
print(isinstance(t, Tensor), t, t.rank, len(t), t + t, t - 1, 2 * t, t**2 == t * t, a @ b, (t @ a).rank, t.to_latex())
print(sorted(map(str, t.terms())), t.apply(leg=0, linear_map=Element.antipode).multiply(), t.apply(1, Element.counit))

v = A.haar(expression="a e a^* e^*", method="auto")
print(isinstance(v, Scalar), v, v + 1, 1 - v, v * v, 1 / v, v**-2, v.min_n, v.to_sympy(), v.to_latex())
print(v.at(q="1/2"), v.at(1).to_fraction(), float(v.at(q=1)), v.at(q=1) == Fraction(1, 8))
print([(x * x.star()).haar(method=method) for method in ("auto", "ladder", "paper", "hecke")])
w = qhaar.algebra("glq", "n").haar("x11 x22 x11^* x22^*")
print(w, w.min_n, w.at(n=3), w.at(q=2, n=4), A.weingarten(k=2))

table = A.haar_table(order=1, method="ladder", basis="ordered")
key = next(iter(table))
print(isinstance(table, HaarTable), table, len(table), table.order, table.basis, table.algebra, dict(table))
print(isinstance(key, Monomial), key, key.matrix, key.element(), table[key.matrix], table["c e g"], table[A("c e g")])
print(dict(A.haar_table(1, "paper", "standard")), qhaar.algebra("glq", 2).haar_table(1)["a d"])

graph = A.graph(order=1, method="paper")
print(sorted(graph), graph.number_of_edges(), graph.nodes["(ceg)"]["value"], sorted(A.graph(expression="a e k")))
gram = qhaar.algebra("slq", 2, "1/2").gram(elements=["1", "c^* c", "2"], star_first=False, method="auto")
print(isinstance(gram, Gram), gram.elements, gram.matrix, gram.basis, gram.norms, gram.combinations, gram.dependent)
print(gram.to_sympy())

plane = qhaar.algebra("plane.rules", q=2, parameters={"t": "0.5"})
print(plane("z^2"), bool(plane.check()), plane.basis(degree=3), plane.dimensions(degree=4))
print([(failure.kind, failure.message) for failure in qhaar.algebra("open.rules").check().failures])
done = qhaar.complete(rules="hecke.rules", n=None, q=None, max_degree=12, limits=None)
print(isinstance(done, CompletedRules), done.rules, done.truncated, done.assumed_nonzero, "rule r1:" in done.text)

for action in (lambda: A("a^5000000"), lambda: A("a +"), lambda: qhaar.algebra("open.rules")("x")):
    try:
        action()
    except qhaar.QhaarError as error:
        print(isinstance(error, LimitError), isinstance(error, qhaar.RulesError), bool(error.message), bool(error.fix))
print(issubclass(qhaar.QhaarWarning, UserWarning), isinstance(qhaar.__version__, str))
