// The Python module qhaar.rewrite.kernel._left. ../_left.pyi gives its interface.
#include "basis.hpp"  // first, as Python.h asks

#include <string>

namespace qhaar::left {
namespace {

struct Job {
    PyObject *order, *rules, *relations, *report;
    Py_ssize_t degree_row;
    int is_commutative_ideal;
};

Exponents read_exponents(PyObject* object) {
    Exponents exponents;
    for (PyObject* item : Items(object)) exponents.push_back(integer(item));
    return exponents;
}

PyObject* write_exponents(const Exponents& exponents) {
    Object tuple(PyTuple_New(Py_ssize_t(exponents.size())));
    for (size_t k = 0; k < exponents.size(); ++k)
        PyTuple_SET_ITEM(static_cast<PyObject*>(tuple), k, Object(PyLong_FromLongLong(exponents[k])).release());
    return tuple.release();
}

void append(PyObject* list, PyObject* item) {
    if (PyList_Append(list, Object(item))) throw PythonError{};
}

// An integer crosses the border as its hexadecimal digits.
Integers::Scalar read_integer(PyObject* object) {
    Object written(PyNumber_ToBase(object, 16));
    const std::string text = PyUnicode_AsUTF8(written);
    Integers::Scalar value{{}, text[0] == '-'};
    for (size_t end = text.size(), first = text.find('x') + 1, start; end > first; end = start) {
        start = end > first + 16 ? end - 16 : first;
        value.size.push_back(std::stoull(text.substr(start, end - start), nullptr, 16));
    }
    return value;
}

PyObject* write_integer(const Integers::Scalar& value) {
    std::string text = value.is_negative ? "-" : "";
    for (size_t k = 16 * value.size.size(); k--;) text += "0123456789abcdef"[value.size[k / 16] >> 4 * (k % 16) & 15];
    return PyLong_FromString(text.c_str(), nullptr, 16);
}

template <class Ring, class Read, class Write>
PyObject* run(const Job& job, Ring& ring, Meter& meter, Read read, Write write) {
    std::vector<Exponents> order;
    for (PyObject* row : Items(job.order)) order.push_back(read_exponents(row));
    Monomials monomials(order.at(0).size() - 1, order);
    Basis<Ring> basis(monomials, ring, meter, size_t(job.degree_row));
    basis.is_commutative_ideal = job.is_commutative_ideal;
    auto read_row = [&](PyObject* terms) {
        typename Basis<Ring>::Row row;
        for (PyObject* item : Items(terms))
            row.push_back({monomials.find(read_exponents(Items(item)[0])), read(Items(item)[1])});
        return row;
    };
    for (PyObject* item : Items(job.rules))
        basis.algebra.rules.at(size_t(integer(Items(item)[0]))) = read_row(Items(item)[1]);
    for (PyObject* terms : Items(job.relations)) basis.add_relation(read_row(terms));
    meter.interval = 1 << 16;
    meter.pause = [&] {
        if (PyErr_CheckSignals()) throw PythonError{};
        Object(PyObject_CallFunction(job.report, "nnK", Py_ssize_t(basis.members.size()), Py_ssize_t(basis.terms()),
                                     (unsigned long long)meter.effort()));
    };
    basis.complete();
    Object rows(PyList_New(0)), divisors(PyList_New(0)), leads(PyList_New(0));
    for (Id member : basis.members) {
        append(leads, write_exponents(monomials.copy(member)));
        if (!basis.is_minimal(member)) continue;
        Object row(PyList_New(0));
        for (auto& term : basis.reducer(member))
            append(row, Py_BuildValue("NN", write_exponents(monomials.copy(term.monomial)), write(term.value)));
        append(rows, row.release());
    }
    for (auto& value : basis.divisors) append(divisors, write(value));
    meter.pause();
    return Py_BuildValue("NNN", rows.release(), divisors.release(), leads.release());
}

PyObject* complete(PyObject*, PyObject* arguments) {
    Job job;
    PyObject *one, *whole, *weigh;
    long long bound;
    unsigned int prime;
    int are_integers;
    if (!PyArg_ParseTuple(arguments, "OnOOpO(IpOLOO)", &job.order, &job.degree_row, &job.rules, &job.relations,
                          &job.is_commutative_ideal, &job.report, &prime, &are_integers, &one, &bound, &whole, &weigh))
        return nullptr;
    try {
        Meter meter;
        if (prime) {
            f4::PrimeField ring(prime);
            auto read = [](PyObject* value) { return uint32_t(integer(Object(PyNumber_Long(value)))); };
            return run(job, ring, meter, read, PyLong_FromUnsignedLong);
        }
        if (are_integers) {
            Integers ring(meter);
            return run(job, ring, meter, read_integer, write_integer);
        }
        f4::Exact ring(one, bound, whole, weigh);
        ring.meter = &meter;
        auto read = [&](PyObject* object) {
            f4::Value value = f4::Value::owning(Py_NewRef(object));
            ring.simplify(value);
            return value;
        };
        return run(job, ring, meter, read, [&](auto& value) { return Py_NewRef(ring.in_field(value).object); });
    } catch (TooHigh) {
        Py_RETURN_NONE;
    } catch (...) {
        return raise_current();
    }
}

PyMethodDef methods[] = {{"complete", complete, METH_VARARGS, nullptr}, {nullptr, nullptr, 0, nullptr}};

PyModuleDef definition = define_module("_left", "Left Groebner bases in algebras of solvable type.", methods);

}  // namespace
}  // namespace qhaar::left

PyMODINIT_FUNC PyInit__left() { return PyModule_Create(&qhaar::left::definition); }
