// Python's objects, as every module of the kernel reads them. Include it first, as Python.h asks.
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <cstdint>
#include <utility>

namespace qhaar {

struct PythonError {};

// An owned reference. Making one from a failed call throws.
class Object {
  public:
    explicit Object(PyObject* pointer) : pointer(pointer) {
        if (!pointer) throw PythonError{};
    }
    Object(const Object&) = delete;
    ~Object() { Py_XDECREF(pointer); }
    operator PyObject*() const { return pointer; }
    PyObject* release() { return std::exchange(pointer, nullptr); }

  private:
    PyObject* pointer;
};

// A list or a tuple.
class Items {
  public:
    explicit Items(PyObject* sequence) : owner(PySequence_Fast(sequence, "expected a sequence")) {}
    size_t size() const { return size_t(PySequence_Fast_GET_SIZE(static_cast<PyObject*>(owner))); }
    PyObject** begin() const { return PySequence_Fast_ITEMS(static_cast<PyObject*>(owner)); }
    PyObject** end() const { return begin() + size(); }
    PyObject* operator[](size_t i) const { return begin()[i]; }

  private:
    Object owner;
};

inline int64_t integer(PyObject* object) {
    long long value = PyLong_AsLongLong(object);
    if (value == -1 && PyErr_Occurred()) throw PythonError{};
    return value;
}

inline PyModuleDef define_module(const char* name, const char* summary, PyMethodDef* methods) {
    return {PyModuleDef_HEAD_INIT, name, summary, -1, methods, nullptr, nullptr, nullptr, nullptr};
}

}  // namespace qhaar
