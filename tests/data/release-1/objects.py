"""One or more objects of every public class. Run as a script, it pickles them."""

import pickle
import warnings
from pathlib import Path

import qhaar


def raised(action):
    try:
        with warnings.catch_warnings(action="error"):
            action()
    except (qhaar.QhaarError, qhaar.QhaarWarning) as error:
        return error
    raise AssertionError("nothing was raised")


def objects():
    A, U = qhaar.algebra("slq"), qhaar.algebra("glq", n=2, q="1/2")
    symbolic, plane = qhaar.algebra("slq", n="n"), qhaar.algebra("plane.rules")
    others = "mq slq-inverse slq-squared woronowicz quantum-plane weyl oscillator fermions sl2 uq-sl2".split()
    found = {f"algebra {name}": qhaar.algebra(name) for name in others}
    found |= {f"element of {name}": sum(found[f"algebra {name}"].generators[:4]) ** 3 for name in others}
    return found | {
        "algebra": A,
        "algebra at a number": U,
        "large algebra": qhaar.algebra("slq", n=50, limits=qhaar.Limits(terms=10**6)),
        "symbolic algebra": symbolic,
        "algebra of a file": plane,
        "algebra that uses a file": qhaar.algebra("user.rules", parameters={"t": 3}),
        "element": A("k e a + 1/(1 + q^2) b^*"),
        "element at a number": U("d a Dinv^2"),
        "element of a file": plane("z^3"),
        "tensor": A("a b").coproduct(),
        "scalar": A.haar("a e a^* e^*"),
        "number": U.haar("a a^*"),
        "scalar in two parameters": plane("y^2 x").coefficient("x^3"),
        "scalar in n": symbolic.haar("x11 x22 x11^* x22^*"),
        "scalar in n at a number": qhaar.algebra("slq", n="n", q="1/2").haar("x11^* x11"),
        "table": A.haar_table(2),
        "standard table": A.haar_table(2, basis="standard"),
        "table of glq": U.haar_table(2),
        "monomial": next(iter(A.haar_table(2))),
        "gram": qhaar.algebra("slq", n=2).gram(["1", "c^* c", "2 c^* c"]),
        "completed": qhaar.complete("sweedler.rules"),
        "limits": qhaar.Limits(terms=5),
        "verdict": A.check(),
        "failed verdict": qhaar.algebra("open.rules").check(),
        "error": raised(lambda: A("a + (")),
        "error of a table": raised(lambda: A.haar_table(1)["a"]),
        "limit error": raised(lambda: A("a^5000000")),
        "rules error": raised(lambda: qhaar.algebra("open.rules")("x")),
        "warning": raised(lambda: A("1/2a")),
    }


if __name__ == "__main__":
    Path("objects.pickle").write_bytes(pickle.dumps({name: pickle.dumps(x) for name, x in objects().items()}))
