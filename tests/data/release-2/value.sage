try:
    import sage.all
except ImportError:  # a modular distribution
    import sage.all__sagemath_combinat, sage.all__sagemath_modules
from sage.algebras.free_algebra import FreeAlgebra
from sage.algebras.quantum_matrix_coordinate_algebra import QuantumGL, QuantumMatrixCoordinateAlgebra
from sage.categories.tensor import tensor
from sage.combinat.q_analogues import q_int
from sage.matrix.constructor import matrix
from sage.rings.complex_mpfr import ComplexField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_field
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import create_RealNumber as RealNumber

field = QQ
field = PolynomialRing(field, ['q']).fraction_field()
q, = field.gens()

result = 1/(q^2 + 1)
print(result)
