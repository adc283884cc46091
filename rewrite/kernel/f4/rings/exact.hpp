// The values of any field, as Python's objects. Small whole numbers are computed without Python.
#pragma once

#include "../../python.hpp"  // first, as Python.h asks

#include <cmath>

#include "../words/word.hpp"

namespace qhaar::f4 {

class Value {
  public:
    PyObject* object = nullptr;
    int64_t small = 0;  // the value, if there is no object

    Value() = default;
    explicit Value(int64_t small) : small(small) {}
    static Value owning(PyObject* object) {
        if (!object) throw PythonError{};
        Value value;
        value.object = object;
        return value;
    }
    Value(const Value& other) : object(Py_XNewRef(other.object)), small(other.small) {}
    Value(Value&& other) noexcept
        : object(std::exchange(other.object, nullptr)), small(std::exchange(other.small, 0)) {}
    Value& operator=(Value other) noexcept {
        std::swap(object, other.object);
        small = other.small;
        return *this;
    }
    ~Value() { Py_XDECREF(object); }

    bool is(int64_t number) const { return !object && small == number; }
};

class Exact {
  public:
    using Scalar = Value;
    using Sum = Value;
    static constexpr bool SAMPLED = false;
    Meter* meter = nullptr;  // is charged for the arithmetic that Python does

    // Whole numbers below `bound`, which is at most 2^31, must be 0 in the field only if they are 0.
    // `whole` gives a value as such an int if it can. `weigh` is 0 for a value that is free of parameters.
    Exact(PyObject* unit, int64_t bound, PyObject* whole, PyObject* weigh)
        : unit(unit), bound(bound), whole(whole), weigh(weigh) {
        Object multiply(PyObject_GetAttrString(reinterpret_cast<PyObject*>(Py_TYPE(unit)), "__mul__"));
        is_interpreted = PyFunction_Check(static_cast<PyObject*>(multiply));
        price = is_interpreted ? INTERPRETED : COMPILED;
    }

    template <class Body>
    static void run(Body body) {
        body();
    }
    Scalar one() const { return Value(1); }
    bool is_one(const Value& a) const { return a.is(1); }

    bool is_zero(const Value& a) const {
        if (!a.object) return !a.small;
        int zero = PyObject_Not(a.object);
        if (zero < 0) throw PythonError{};
        return zero;
    }

    Value negative(const Value& a) const {
        return a.object ? computed(PyNumber_Negative(a.object)) : Value(-a.small);
    }

    Value product(const Value& a, const Value& b) const {
        if (!a.object && !b.object) return number(a.small * b.small);
        if (!b.object) return product(b, a);
        if (a.is(1) || a.is(-1)) return a.is(1) ? b : negative(b);
        return computed(PyNumber_Multiply(b.object, operand(a).object));
    }

    Value inverse(const Value& a) const {
        return a.is(1) || a.is(-1) ? a : computed(PyNumber_TrueDivide(unit, operand(a).object));
    }

    void add(Value& sum, const Value& a) const {
        if (!sum.object && !a.object)
            sum = number(sum.small + a.small);
        else
            sum = sum.is(0) ? a : computed(PyNumber_Add(operand(sum).object, operand(a).object));
    }

    void add_product(Value& sum, const Value& a, const Value& b) const {
        if (!sum.object && !a.object && !b.object)
            sum = number(sum.small + a.small * b.small);
        else
            add(sum, product(a, b));
    }

    Value take(Value& sum) const { return std::move(sum); }

    void simplify(Value& a) const {
        if (!a.object) return;
        Object found(PyObject_CallOneArg(whole, a.object));
        if (found != Py_None) a = Value(integer(found));
    }

    uint64_t complexity(const Value& a) const {
        return a.object ? uint64_t(integer(Object(PyObject_CallOneArg(weigh, a.object)))) : 0;
    }

    Value in_field(const Value& a) const {
        return a.object ? a : computed(PyNumber_Multiply(unit, operand(a).object));
    }

  private:
    // The effort of one operation by a compiled class, by a class in Python, and for each term of a value.
    static constexpr uint64_t COMPILED = 110, INTERPRETED = 900, TERM = 300;
    static constexpr uint64_t SAMPLE = 2048;  // Weighing is dear, so only one result in so many is weighed.

    PyObject* unit;
    int64_t bound;
    PyObject *whole, *weigh;
    bool is_interpreted;
    mutable uint64_t price, operations = 0;

    // Takes the result of an operation, and charges for it. A weight is about the square of the number of terms.
    Value computed(PyObject* result) const {
        Value value = Value::owning(result);
        if (is_interpreted && ++operations % SAMPLE == 0)
            price = INTERPRETED + TERM * uint64_t(std::sqrt(double(complexity(value))));
        if (meter) meter->overhead += price;
        return value;
    }

    Value number(int64_t value) const {
        return value < bound && -value < bound ? Value(value) : in_field(Value(value));
    }
    static Value operand(const Value& a) { return a.object ? a : Value::owning(PyLong_FromLongLong(a.small)); }
};

}  // namespace qhaar::f4
