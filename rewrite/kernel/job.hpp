// What the modules for products share at their border with Python: caps, reports, errors and monomials.
#pragma once

#include "python.hpp"  // first, as Python.h asks

#include <array>
#include <unordered_map>
#include <vector>

#include "arena.hpp"
#include "rings/link.hpp"

namespace qhaar {

struct OutOfBudget {
    double reached;
};

constexpr uint64_t PAUSE = 20'000'000;  // the work between two reports

struct Job {
    PyObject* report;
    unsigned long long terms, result, memo;

    void tell(size_t done) const {
        if (PyErr_CheckSignals()) throw PythonError{};
        Object answer(PyObject_CallFunction(report, "n", Py_ssize_t(done)));
    }
};

// Raises one of the exceptions of errors.py, and takes the reference to its argument.
inline PyObject* raise_error(const char* name, PyObject* argument) {
    PyObject* errors = argument ? PyImport_ImportModule("qhaar.rewrite.kernel.errors") : nullptr;
    PyObject* kind = errors ? PyObject_GetAttrString(errors, name) : nullptr;
    if (kind) PyErr_SetObject(kind, argument);
    for (PyObject* object : {argument, errors, kind}) Py_XDECREF(object);
    return nullptr;
}

template <class Body>
PyObject* guarded(Body body) {
    try {
        return body();
    } catch (Unsupported) {
        return raise_error("Unable", Py_NewRef(Py_None));
    } catch (Exceeded exceeded) {
        return raise_error("Exceeded", PyUnicode_FromString(exceeded.limit));
    } catch (OutOfBudget budget) {
        return raise_error("OutOfBudget", PyFloat_FromDouble(budget.reached));
    } catch (...) {
        return raise_current();
    }
}

// A kernel with tables that outlast its jobs. It does one job at a time.
struct Exclusive {
    bool busy = false;

    virtual ~Exclusive() = default;
    virtual size_t memo_bytes() const = 0;
};

inline Exclusive* unwrap(PyObject* capsule) {
    void* kernel = PyCapsule_GetPointer(capsule, "qhaar.kernel");
    if (!kernel) throw PythonError{};
    return static_cast<Exclusive*>(kernel);
}

inline PyObject* wrap(Exclusive* kernel) {
    return PyCapsule_New(kernel, "qhaar.kernel", [](PyObject* capsule) { delete unwrap(capsule); });
}

// Python's lock keeps other threads out. But a report runs Python code, which may ask for a product itself.
template <class Kernel, class Body>
PyObject* exclusively(PyObject* capsule, Body body) {
    return guarded([&] {
        Kernel& kernel = *static_cast<Kernel*>(unwrap(capsule));
        if (std::exchange(kernel.busy, true)) throw Unsupported{};
        struct Leave {
            bool& busy;
            ~Leave() { busy = false; }
        } leave{kernel.busy};
        return body(kernel);
    });
}

inline PyObject* memo_bytes(PyObject*, PyObject* capsule) {
    return guarded([&] { return PyLong_FromSize_t(unwrap(capsule)->memo_bytes()); });
}

// A tuple that can be in no cycle. The collector would otherwise walk a large result over and over as it grows.
inline PyObject* untracked(PyObject* tuple) {
    if (tuple && PyObject_GC_IsTracked(tuple)) PyObject_GC_UnTrack(tuple);
    return tuple;
}

// `write` gives a new reference for each item.
template <class Sequence, class Write>
PyObject* write_list(const Sequence& items, Write write) {
    Object list(PyList_New(Py_ssize_t(items.size())));
    Py_ssize_t next = 0;
    for (auto& item : items) PyList_SET_ITEM(static_cast<PyObject*>(list), next++, Object(write(item)).release());
    return list.release();
}

// Writes monomials as tuples of (generator, power), and shares those pairs between them.
class RunWriter {
  public:
    void add(int generator, int64_t power) {
        int64_t key = power << 20 | generator;
        auto& recent = recents[size_t(generator + 37 * power) % recents.size()];
        if (recent.first != key) {
            auto run = runs.find(key);
            if (run == runs.end())
                run = runs.emplace(key, untracked(Py_BuildValue("iL", generator, (long long)power))).first;
            recent = {key, run->second};
        }
        found.push_back(recent.second);
    }
    PyObject* finish() {
        Object monomial(PyTuple_New(Py_ssize_t(found.size())));
        for (size_t i = 0; i < found.size(); ++i)
            PyTuple_SET_ITEM(static_cast<PyObject*>(monomial), i, Py_NewRef(found[i]));
        found.clear();
        return untracked(monomial.release());
    }

  private:
    std::unordered_map<int64_t, Object> runs;
    std::array<std::pair<int64_t, PyObject*>, 128> recents{};
    std::vector<PyObject*> found;
};

}  // namespace qhaar
