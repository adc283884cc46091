"""A user's program: every public name, member and argument. It prints program.txt."""

import json
import warnings
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path

import sympy

import qhaar
from qhaar import (
    Algebra,
    CompletedRules,
    Corepresentation,
    Element,
    Gram,
    Guess,
    HaarTable,
    Limits,
    Monomial,
    Proof,
    Scalar,
    Tensor,
    export,
)

warnings.simplefilter("ignore", qhaar.QhaarWarning)
LIMITS = (
    "input nesting exponent scalar n rules loop terms table hecke result memo degree invariants weingarten span".split()
)
limits = Limits(**{name: 10**6 + place for place, name in enumerate(LIMITS)})
print([asdict(limits)[name] for name in LIMITS], Limits(*range(1, 17)).span, Limits(terms=1e3).terms)

A = qhaar.algebra(rules="slq", n=3, q=None, parameters=None, limits={"terms": 10**6}, field=None, matrices=None)
S, N, U = qhaar.algebra("slq", 2), qhaar.algebra("slq", "n"), qhaar.algebra("glq", 2, Fraction(1, 2))
W, plane = qhaar.algebra(text="generators x, d \n relation [d, x] = 1"), qhaar.algebra(Path("plane.rules"))
print(isinstance(A, Algebra), A, A.name, A.n, N.n, W.n, A.limits.terms, A.group, W.group, S.generators, W.assumptions)
print(qhaar.algebra(text="parameters t\ngenerators x, y\nrelation (t - 1) y x = x y").assumptions)
print(qhaar.algebra("weyl", field="GF(3)")("(1 + x)^3"), qhaar.algebra("mq", 2, "exp(2 pi i/5)")("d a^2"))
print(qhaar.algebra("plane.rules", parameters={"t": "sqrt(2)"})("z^2"), qhaar.algebra("cube.rules")("x g/(1 - w)"))
print(qhaar.algebra("unitary", "n", matrices=["A", "B"]).haar("tr(A U B U^*)"), qhaar.algebra("fock.rules")("a a†^2 v"))

x, (a, b, c, d) = S(expression="d a"), S.generators
print(isinstance(x, Element), x + 1, 1 + x, x - a, 2 - x, -x, x * b, Fraction(1, 2) * x, x / 3, x**2, len(x), bool(x))
print(x == S("d a"), x != a, S(2) == 2, len({x, S("d a")}), x.algebra == S, U("Dinv") ** -1, S("sqrt(2) a") + b)
print(x.terms(), x.coefficient(monomial="b c"), x.at(q=2), plane("z^2").at(q=1, t=3), N("q^n x11").at(n=2))
print(A("k e a").standard(order=1), x.to_sympy(), S(x.to_sympy()), x.to_latex(), x._repr_latex_(), x * sympy.sqrt(2))
print(a.star(), b.antipode(), a.counit(), a.modular(), A.minor(rows=[1, 2], columns=[1, 3]), x.haar(method="auto"))
print(qhaar.algebra("su2")("α γ").map(name="latin"), a.act(operator="F[1]", right=True), x.decompose().trivial)
print(N("x12^* x11"), N("x11 x12") == N("q x12 x11"), N("x11 x12") == N("x12 x11"))

t = b.coproduct()
print(isinstance(t, Tensor), t, t.rank, len(t), t + t, 1 + t, t - 1, 1 - t, -t, 2 * t, t**2 == t * t, a @ b, 1 @ t)
print(sorted(map(str, t.terms())), t.apply(leg=0, linear_map=Element.antipode).multiply(), t.to_latex(), len({t}))

v = A.haar(expression="a e a^* e^*", method="auto")
print(isinstance(v, Scalar), v, v + 1, 1 - v, v * v, 1 / v, v**-2, -v, v ** Fraction(1, 2), v.min_n, v.parameters)
print(v.at(q="1/2"), v.at("sqrt(2)"), v.series(order=2, variable=None), v.q_integers(), v.conjugate(), v.to_sympy())
print([v.to_text(format=name) for name in ("text", "latex", "mathematica", "sage", "json")], v.to_latex())
r = v.at(q=1)
print(
    r.to_fraction(),
    float(r),
    complex(r),
    int(r),
    round(r, 2),
    f"{r:.3f}",
    abs(-r),
    r < 1,
    r >= 0.1,
    hash(r) == hash(Fraction(1, 8)),
)
root = Scalar.from_sympy(expression=sympy.sqrt(8) + sympy.I)
print(root, root.conjugate(), root.decimals(digits=5), root.decimals(5).real, root.decimals(5).imag, sympy.sympify(v))
w = N.haar("x11 x22 x11^* x22^*")
print(w, w.min_n, w.at(n=3), w.at(q=2, n=4), w.at(q=1).series(4), w.at(q=1).series(2, "1/n"))
print([A.haar("a e k", method) for method in ("ladder", "paper", "hecke", "weingarten")], S.haar("a d", "definition"))
print(
    A.weingarten(k=2),
    dict(qhaar.algebra("orthogonal", "n").weingarten(2)),
    len(qhaar.algebra("free-unitary").weingarten(2)),
)
existence = qhaar.algebra("kac-paljutkin").haar_existence()
print(existence.proved, existence.reason, A.haar_existence().proved)

table = A.haar_table(order=1, method="ladder", basis="ordered")
key = next(iter(table))
print(isinstance(table, HaarTable), table, len(table), table.order, table.basis, table.algebra, dict(table))
print(isinstance(key, Monomial), key, key.matrix, key.element(), table[key.matrix], table["c e g"], table[A("c e g")])
print([*table.keys()], [*table.values()][0], [*table.items()][0], table.get("a"), "a e k" in table, A(key))
gram = S.gram(elements=["1", "c^* c", "2"], star_first=False, method="auto")
print(isinstance(gram, Gram), gram.elements, gram.matrix, gram.basis, gram.norms, gram.combinations, gram.dependent)
print(gram.to_sympy(), gram.star_first, gram.min_n, N.gram("x[1,j] for j in 1..2").min_n)

results = W.each(text="d^m x for m in 2..3", compute=None, state=False)
print(
    results,
    len(results),
    results[0],
    results[1:],
    results.variables,
    results.min_n,
    results.index(results[1]),
    results.count(0),
)
print(N.each("x11^m (x11^*)^m for m in 1..2", N.haar).min_n, [*S.each("h(a^m d^m) for m in 1..2", state=True)])
trace = W.trace(expression="d^2 x")
print(trace, [(step.rule, step.word, step.place, step.result) for step in trace])
explanation = A.explain(expression="b f g", method="ladder")
print(explanation, explanation.value)

for proof in (
    W.prove(equation="d d x = x d d + 2 d", certificate=True, method="auto"),
    A.prove("e b a = q^-1 b e a = q^-1 b a e"),
    W.prove("[d, x^m] = m x^(m - 1) for m in 1..2"),
    N.prove("haar(x11 x22 x11^* x22^*) = haar(x11 x22 x11^* x22^*)"),
    S.prove("coproduct(a) = a @ a"),
):
    print(isinstance(proof, Proof), proof, bool(proof), proof.holds, proof.rules, proof.min_n, proof.certificate)
    print([(s.text, s.variables, s.holds, s.residual, s.min_n, [*map(str, s.sides)]) for s in proof.steps])

for report in (qhaar.algebra("su2").check(), qhaar.algebra("open.rules").check()):
    print(
        bool(report), report.algebra, report.order, report.rules, report.ambiguities, report.central, report.truncated
    )
    print(
        report.proved,
        report.notes,
        report.engine is None,
        [(f.kind, f.message, f.fix, f.span.line) for f in report.failures],
    )
print(plane.basis(degree=3), plane.dimensions(degree=4), qhaar.algebra("hecke.rules", 3).dimensions())
series = plane.hilbert_series(degree=None)
print(series, series.value, series.growth, series.dimension, series.rate, series.caveat)
print(qhaar.algebra("sl2").centre(degree=2), qhaar.algebra("sl2").center(2)[1])
module = qhaar.algebra("spin.rules").representation()
print(module, module.basis, module.matrices, module.to_sympy())

V = S.corepresentation(weight=[2])
print(isinstance(V, Corepresentation), V, V.highest_weight, V.dimension, V.quantum_dimension, V.patterns, V.weights)
print(V.norms, V.character, V[1, 2], V.coefficient(i=1, j=2, unitary=True), dict(V.matrix(unitary=False)))
print(dict(V.action(generator="E", k=1)), V.weight_space(weight=[1, 1]), dict(V.multiplicities(other=V)))
print(dict(V.clebsch_gordan(other=[1], part=[1], unitary=True)), V.multiplicities([1]))
print(
    S.character(weight=[1]), S.corep(weight=[2], i=2, j=1, unitary=False), S.weight_space(rows=[1, 1], columns=[1, 1])
)
parts = S.decompose(expression="a d")
print(parts, parts.components, parts.coefficients, parts.trivial, S.act(operator="E[1]", expression="b d", right=False))

guess = W.guess(expression="binomial(2m, m)/(m + 1)", seconds=5)
print(
    isinstance(guess, Guess),
    bool(guess),
    guess.formula,
    guess.recurrence,
    guess.variables,
    guess.start,
    guess.to_latex(),
)
print(guess.conditions, guess.provisos, guess.fitted[0], bool(guess.tested), isinstance(guess.evidence, str))

graph = A.graph(expression=None, order=1, method="paper")
print(sorted(graph), graph.number_of_edges(), graph.nodes["(ceg)"]["value"], sorted(A.graph("a e k")))
drawing = A.drawing(expression="b d k", order=None, method="auto")
drawing.save(path="drawing.txt", format="dot", fold=100)
print(
    drawing,
    sorted(drawing.to_networkx()),
    "".join(drawing.render(format="dot", fold=100)) == Path("drawing.txt").read_text("utf-8"),
)
plot = S.plot(expressions=["a d"], first="1/2", last=1, method="auto")
plot.save(path="plot.svg")
print(b"<svg" in plot.render(format="svg")[0], b"<svg" in Path("plot.svg").read_bytes())

done = qhaar.complete(
    rules="hecke.rules",
    n=3,
    q=None,
    max_degree=12,
    limits=None,
    parameters=None,
    field=None,
    matrices=None,
    jobs=1,
    verify=True,
)
print(
    isinstance(done, CompletedRules),
    done.rules,
    done.truncated,
    done.assumed_nonzero,
    done.doubt,
    done.advice,
    done.summary,
)
print(
    qhaar.algebra(text=done.text).dimensions(),
    export(done, "latex"),
    qhaar.complete("braid.rules", max_degree=8).summary,
)
print(qhaar.complete("sweedler.rules").assumed_nonzero, qhaar.complete("sweedler.rules").summary)

for result in (x, t, v, table, gram, results, series, module, V, parts, qhaar.algebra("sl2").centre(2)):
    print(*(export(result=result, format=name) for name in ("text", "latex", "mathematica", "sage", "csv")), sep="\n")
print(export(v, factor="qint"), export(v, series=2), export(v, digits=5, q="1+2i"), export(v, "latex", standalone=True))
qhaar.save(result=v, path="value.json")
qhaar.save(v, Path("value.txt"), format="latex", factor="qint")
print(json.loads(Path("value.json").read_text("utf-8"))["value"], Path("value.txt").read_text("utf-8"))

options = {"jobs": 1, "cluster": None, "resume": False, "overwrite": True, "timeout": None, "max_memory": None}
settings = {"n": 2, "q": "1/2", "parameters": None, "field": None, "matrices": None, "limits": None}
records = qhaar.run(
    paths=["values.rules"], output="out.jsonl", method="auto", trace=False, shown={"digits": 3}, **options, **settings
)
print(
    [
        [record.get(key) for key in ("file", "line", "status", "query", "variables", "value", "text")]
        for record in records
    ]
)

for action in (
    lambda: A("a^5000000"),
    lambda: A("a +"),
    lambda: qhaar.algebra("open.rules")("x"),
    lambda: qhaar.complete("braid.rules", limits={"rules": 3}),
    lambda: table["a"],
):
    try:
        action()
    except qhaar.QhaarError as error:
        print([isinstance(error, kind) for kind in (qhaar.LimitError, qhaar.RulesError, KeyError)], bool(error.message))
        print(bool(error.fix), error.span and error.span.text, hasattr(error, "verdict"), hasattr(error, "completed"))
print(
    qhaar.QhaarError(message="no", span=None, fix="yes"),
    issubclass(qhaar.QhaarWarning, UserWarning),
    isinstance(qhaar.__version__, str),
)
