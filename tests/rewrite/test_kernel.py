"""The kernel's border with Python: which exceptions cross it, and how much work it says that it has done."""

import ctypes
import shutil
import subprocess
import sys
import sysconfig
from array import array
from itertools import islice
from random import Random

import pytest
from support import ROOT

from qhaar.grammar.limits import Limits
from qhaar.rewrite.budget import Budget
from qhaar.rewrite.fields.choice import field_of
from qhaar.rewrite.fields.reconstruction import random_primes
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.groebner.completion import complete
from qhaar.rewrite.groebner.f4.run import Run, job_of, run_kernel
from qhaar.rewrite.groebner.result import Problem
from qhaar.rewrite.kernel.errors import Exceeded

f4 = pytest.importorskip("qhaar.rewrite.kernel._f4")
words = pytest.importorskip("qhaar.rewrite.kernel._words")

Q = field_of()
ORDER = Order("deglex", [1, 1, 1])
PRIMES = list(islice(random_primes(Random(0)), 16))
CHEAPER, TABLES, MATRIX = range(3)


def serre(field, two):
    """Return the Serre relations of affine type A2, whose rounds fall into many blocks."""
    return [{(a, a, b): field.one, (a, b, a): -two, (b, a, a): field.one} for a in range(3) for b in range(3) if a != b]


def serre_job(degree, lanes=4, **settings):
    """Return the arguments of `modular` for those relations."""
    job, values = job_of(Problem(serre(Q, Q.number(3)), ORDER, Q, degree, Limits()), 10_000)
    primes = PRIMES[:lanes]
    return job._replace(**settings), primes, [int(value.p) % p for value in values for p in primes]


def power_of_a_letter(exponent, room=1 << 62):
    """Return x^exponent in the free algebra on x over GF(7), as rows."""
    kernel = words.create(("residues", 7, 1), [[0]], [])
    return words.run(kernel, [[(((0, exponent),), 0, 1)]], [0], 0, None, print, (100, room, room))


def test_a_failed_allocation_is_a_memory_error():
    assert power_of_a_letter(3) == [(((0, 3),), 0, 1)]
    with pytest.raises(MemoryError):
        power_of_a_letter(1 << 58)


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("g++"), reason="it compiles with g++")
def test_no_other_exception_of_cpp_is_a_memory_error(tmp_path):
    """No input is known to cause most of these, so a small library throws them through the kernel's own handler."""
    faults = {
        "throw std::bad_alloc()": MemoryError,
        "throw std::bad_array_new_length()": ValueError,
        "std::vector<int>().reserve(size_t(-1))": ValueError,
        "(void)std::vector<int>().at(0)": IndexError,
        'throw std::logic_error("broken")': RuntimeError,
        'throw std::overflow_error("broken")': RuntimeError,
        "throw 0": RuntimeError,
    }
    source = '#include "job.hpp"\n' + "".join(
        f'extern "C" void fault{k}() {{ qhaar::guarded([] {{ {fault}; return Py_None; }}); }}\n'
        for k, fault in enumerate(faults)
    )
    includes = [f"-I{ROOT / 'rewrite/kernel'}", f"-I{sysconfig.get_path('include')}"]
    command = ["g++", "-std=c++17", "-shared", "-fPIC", *includes, "-x", "c++", "-", "-o", tmp_path / "faults.so"]
    subprocess.run(command, input=source, text=True, check=True)
    library = ctypes.PyDLL(str(tmp_path / "faults.so"))
    for k, expected in enumerate(faults.values()):
        with pytest.raises(expected):
            library[f"fault{k}"]()


def test_a_limit_is_reported_by_its_name():
    with pytest.raises(Exceeded, match="result"):
        power_of_a_letter(1 << 40, room=1 << 20)


def test_an_exponent_beyond_a_machine_word_is_an_overflow_error():
    with pytest.raises(OverflowError):
        power_of_a_letter(1 << 64)


def test_an_index_out_of_range_is_an_index_error():
    job, primes, residues = serre_job(4)
    with pytest.raises(IndexError):
        f4.modular(job, primes, [])
    with pytest.raises(IndexError):
        f4.modular(job._replace(plan=array("I", [1, 0]).tobytes()), primes, residues)
    with pytest.raises(IndexError):
        f4.functions([1, 2], 7, [], 0)


@pytest.mark.parametrize("error", [MemoryError(), KeyError()], ids=repr)
def test_what_a_report_raises_comes_back_unchanged(error):
    pending = [error]

    def report(*_):
        if pending:
            raise pending.pop()

    assert Run(*f4.modular(*serre_job(6, report=report))).stop is error


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a cap on the address space")
def test_a_failed_allocation_of_a_threads_stack_costs_only_time():
    """The C library gives each thread a stack of the size that was the limit when the process started."""
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_STACK, (1 << 33, resource.RLIM_INFINITY))
        resource.setrlimit(resource.RLIMIT_AS, (1 << 32, 1 << 32))

    if resource.getrlimit(resource.RLIMIT_STACK)[1] != resource.RLIM_INFINITY:
        pytest.skip("the stack cannot be made that large")
    script = (
        f"import runpy, sys; sys.path[:] = {sys.path!r}; here = runpy.run_path({__file__!r});"
        f"print(here['f4'].modular(*here['serre_job'](8, reducers={MATRIX}, threads=3))[8:])"
    )
    child = subprocess.run([sys.executable, "-c", script], preexec_fn=cap, capture_output=True, text=True)
    assert child.stdout.strip() == str(f4.modular(*serre_job(8, reducers=MATRIX))[8:]), child.stderr


@pytest.mark.parametrize("reducers", [CHEAPER, TABLES, MATRIX])
@pytest.mark.parametrize("lanes", [1, 4, 16])
def test_the_effort_is_the_same_in_every_run_and_with_any_number_of_threads(lanes, reducers):
    runs = [Run(*f4.modular(*serre_job(10, lanes, reducers=reducers, threads=k))) for k in (1, 1, 2, 3, 3, 8)]
    assert len({(run.effort, run.work) for run in runs}) == 1
    assert len(set(runs)) == 1


def test_the_effort_of_a_replay_is_the_same_with_any_number_of_threads_and_on_any_processor():
    plan = Run(*f4.modular(*serre_job(10, reducers=MATRIX))).plan
    runs = {f4.modular(*serre_job(10, 16, plan=plan, threads=k), vectors) for k in (1, 3) for vectors in (False, True)}
    assert len(runs) == 1


def test_a_run_stops_at_the_same_place_with_any_number_of_threads():
    effort = Run(*f4.modular(*serre_job(9, reducers=MATRIX))).effort
    for limit in [{"checkpoint": effort // 3}, *({"terms": terms} for terms in (300, 1000, 3000))]:
        runs = [Run(*f4.modular(*serre_job(12, reducers=MATRIX, threads=k, **limit))) for k in (1, 2, 4)]
        assert len({(run.reached, run.stop, run.shape) for run in runs}) == 1
        assert runs[0].reached < 12


def test_a_budget_suffices_or_not_whatever_the_number_of_threads():
    def suffices(units, threads):
        with Budget(units):
            run_kernel(f4.modular, *serre_job(9, reducers=MATRIX, threads=threads))
            return True
        return False

    with Budget() as needed:
        suffices(1e18, 1)
    assert [(suffices(needed.spent - 1, k), suffices(needed.spent, k)) for k in (1, 3)] == [(False, True)] * 2


def test_exact_arithmetic_is_charged_the_same_in_every_run_and_more_for_dearer_coefficients():
    def effort(field, two):
        with Budget() as budget:
            complete(serre(field, two), ORDER, field, 8, Limits(), verify=True)
        return budget.spent

    functions = field_of("q")
    q = functions.parameter("q")
    assert effort(functions, q + 1 / q) == effort(functions, q + 1 / q) > 3 * effort(Q, Q.number(2))
