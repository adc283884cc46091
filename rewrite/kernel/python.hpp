// Python's objects, as every module of the kernel reads them. Include it first, as Python.h asks.
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <cstdint>
#include <new>
#include <stdexcept>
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

// Raises the Python exception for the C++ one that is being handled. Callers tell the user that a MemoryError means too
// little memory, and take an OverflowError for a limit, so a fault of the kernel or of its caller must be neither.
inline PyObject* raise_current() {
    try {
        throw;
    } catch (PythonError) {
    } catch (const std::bad_array_new_length& error) {  // This is a bad_alloc, though no allocation was tried.
        PyErr_SetString(PyExc_ValueError, error.what());
    } catch (const std::bad_alloc&) {
        PyErr_NoMemory();
    } catch (const std::length_error& error) {
        PyErr_SetString(PyExc_ValueError, error.what());
    } catch (const std::out_of_range& error) {
        PyErr_SetString(PyExc_IndexError, error.what());
    } catch (const std::exception& error) {
        PyErr_SetString(PyExc_RuntimeError, error.what());
    } catch (...) {
        PyErr_SetString(PyExc_RuntimeError, "an unknown exception in the kernel");
    }
    return nullptr;
}

// Returns the Python exception that is set, and clears it.
inline PyObject* take_exception() {
    PyObject *kind, *value, *traceback;
    PyErr_Fetch(&kind, &value, &traceback);
    PyErr_NormalizeException(&kind, &value, &traceback);
    Py_XDECREF(kind);
    Py_XDECREF(traceback);
    return value;
}

inline PyModuleDef define_module(const char* name, const char* summary, PyMethodDef* methods) {
    return {PyModuleDef_HEAD_INIT, name, summary, -1, methods, nullptr, nullptr, nullptr, nullptr};
}

}  // namespace qhaar
