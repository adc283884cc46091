// Python's own coefficients, for the fields and the denominators that the other rings do not take.
#pragma once

#include "../python.hpp"  // first, as Python.h asks

#include "../arena.hpp"
#include "link.hpp"

namespace qhaar {

// sign times the object, which an arena keeps alive. No object stands for 1, and a sign of 0 for 0.
struct Foreign {
    int64_t low;  // always 0
    PyObject* object;
    int32_t sign;

    bool is_zero() const { return !sign; }
    int32_t unit_sign() const { return object ? 0 : sign; }
};

class Objects : public Whole<Objects> {
  public:
    using Value = Foreign;
    using Scale = Foreign;
    using Summand = Link<Foreign, Foreign>;
    static constexpr Foreign ONE{0, nullptr, 1}, UNIT = ONE;
    PyObject* one = nullptr;  // of the field

    ~Objects() { Py_XDECREF(one); }
    static Foreign to_scale(Foreign value, Arena& arena) {
        if (!value.object) return value;
        arena.defer([](void* object) { Py_DECREF(static_cast<PyObject*>(object)); }, value.object);
        Py_INCREF(value.object);
        return value;
    }

    Foreign sum(const Summand* first, Arena& arena, size_t) {
        int32_t sign = sign_of(*first);
        if (!first->next && !first->factor->object) return to_scale({0, first->source->object, sign}, arena);
        Held total{product(*first)};
        for (const Summand* link = first->next; link; link = link->next) {
            Object next(product(*link)), before(std::exchange(total.object, nullptr));
            total.object =
                Object(sign_of(*link) == sign ? PyNumber_Add(before, next) : PyNumber_Subtract(before, next)).release();
        }
        int nonzero = PyObject_IsTrue(total.object);
        if (nonzero < 0) throw PythonError{};
        return nonzero ? to_scale({0, total.object, sign}, arena) : Foreign{};
    }

  private:
    struct Held {
        PyObject* object;
        ~Held() { Py_XDECREF(object); }
    };

    static int32_t sign_of(const Summand& link) { return link.sign * link.source->sign * link.factor->sign; }
    PyObject* product(const Summand& link) {
        PyObject *a = link.source->object, *b = link.factor->object;
        work += 2000;
        return Object(a && b ? PyNumber_Multiply(a, b) : Py_NewRef(a ? a : b ? b : one)).release();
    }
};

}  // namespace qhaar
