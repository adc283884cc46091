// Between Python's objects and the kernel's coefficients.
#pragma once

#include "../python.hpp"

#include <string>

#include "number.hpp"
#include "object.hpp"
#include "polynomial.hpp"
#include "residue.hpp"

namespace qhaar {

// The digits of an integer of any size, with its sign. They are not balanced yet.
inline std::vector<int64_t> digits_of(PyObject* number) {
    int overflow;
    long long small = PyLong_AsLongLongAndOverflow(number, &overflow);
    if (small == -1 && PyErr_Occurred()) throw PythonError{};
    if (!overflow) return {small & (2 * HALF - 1), small >> DIGIT_BITS, 0};
    Object text(PyNumber_ToBase(number, 16));
    std::string hex = PyUnicode_AsUTF8(text);
    std::vector<int64_t> digits;
    for (size_t start = hex.find('x') + 1, end = hex.size(); end > start;) {
        size_t length = std::min<size_t>(DIGIT_BITS / 4, end - start);
        digits.push_back(overflow * std::stoll(hex.substr(end -= length, length), nullptr, 16));
    }
    digits.push_back(0);
    return digits;
}

// From the integer coefficients of q^low, q^(low + 2), ...; the first and the last are not 0.
inline Dense read_coefficient(int64_t low, PyObject* integers, Arena& arena) {
    Items items(integers);
    size_t width = items.size(), planes = 0;
    std::vector<int64_t> cells;
    for (size_t i = 0; i < width; ++i) {
        std::vector<int64_t> digits = digits_of(items[i]);
        if (digits.size() > planes) cells.resize((planes = digits.size()) * width);
        for (size_t plane = 0; plane < digits.size(); ++plane) cells[plane * width + i] = digits[plane];
    }
    carry(cells.data(), width, planes);
    auto is_zero = [](int64_t cell) { return !cell; };
    while (planes > 1 && std::all_of(cells.begin() + (planes - 1) * width, cells.begin() + planes * width, is_zero))
        --planes;
    int32_t* digits = arena.take<int32_t>(width * planes);
    narrow(digits, cells.data(), width, planes, width);
    return {low, uint32_t(width), uint32_t(planes), digits};
}

// The integer in one column of a coefficient.
inline PyObject* write_integer(const int32_t* digits, size_t stride, size_t planes) {
    while (planes > 1 && !digits[(planes - 1) * stride]) --planes;
    if (planes <= 2) return PyLong_FromLongLong(digits[0] + (planes > 1 ? digits[stride] * 2 * HALF : 0));
    int64_t sign = digits[(planes - 1) * stride] < 0 ? -1 : 1, borrow = 0;
    std::string hex(1 + planes * DIGIT_BITS / 4, sign < 0 ? '-' : '+');
    for (size_t plane = 0, place = hex.size(); plane < planes; ++plane) {
        int64_t digit = sign * digits[plane * stride] + borrow;
        borrow = digit >> DIGIT_BITS;
        for (int bit = 0; bit < DIGIT_BITS; bit += 4) hex[--place] = "0123456789abcdef"[(digit >> bit) & 15];
    }
    return PyLong_FromString(hex.c_str(), nullptr, 16);
}

// Lists of integers whose sum, with weights 1, 2^56, 2^112, ..., is the coefficient. FLINT reads small integers much
// faster than large ones, so that a few layers cost less than one.
inline PyObject* write_layers(const int32_t* digits, size_t width, size_t planes, bool whole) {
    size_t step = !whole && width > 1 && planes <= 16 ? 2 : planes;
    Object layers(PyList_New(0));
    for (size_t plane = 0; plane < planes; plane += step) {
        Object layer(PyList_New(Py_ssize_t(width)));
        for (size_t i = 0; i < width; ++i) {
            Object number(write_integer(digits + plane * width + i, width, std::min(step, planes - plane)));
            PyList_SET_ITEM(static_cast<PyObject*>(layer), i, number.release());
        }
        if (PyList_Append(layers, layer)) throw PythonError{};
    }
    return layers.release();
}

// A natural number from its bytes, the lowest first.
inline Natural read_natural(PyObject* bytes) {
    char* data;
    Py_ssize_t size;
    if (PyBytes_AsStringAndSize(bytes, &data, &size)) throw PythonError{};
    Natural limbs((size_t(size) + sizeof(Limb) - 1) / sizeof(Limb));
    for (size_t i = 0; i < size_t(size); ++i)
        limbs[i / sizeof(Limb)] |= Limb(uint8_t(data[i])) << (i % sizeof(Limb) * 8);
    return limbs;
}

inline PyObject* write_natural(const Limb* limbs, size_t size) {
    Object bytes(PyBytes_FromStringAndSize(nullptr, Py_ssize_t(size * sizeof(Limb))));
    char* data = PyBytes_AS_STRING(static_cast<PyObject*>(bytes));
    for (size_t i = 0; i < size; ++i) {
        Limb limb = limbs[i];
        for (size_t byte = 0; byte < sizeof(Limb); ++byte) *data++ = char(limb >> (8 * byte));
    }
    return bytes.release();
}

// The terms that rewrite/engines/compiled/packing.py describes, for each ring. Reading one gives the poles that its
// value does not hold itself.

inline uint32_t read_value(const Items& term, Dense& value, Arena& arena) {
    if (term.size() == 4) {
        value = read_coefficient(integer(term[2]), term[3], arena);
    } else {  // as write_term gave it; the caller's list keeps the bytes alive
        auto* digits = reinterpret_cast<const int32_t*>(PyBytes_AS_STRING(term[4]));
        uint32_t width = uint32_t(integer(term[3]));
        value = {integer(term[2]), width, uint32_t(PyBytes_GET_SIZE(term[4]) / 4 / width), digits};
    }
    return uint32_t(integer(term[1]));
}

inline PyObject* write_term(PyObject* monomial, uint32_t poles, const Dense& value) {
    return Py_BuildValue("OILIy#", monomial, poles, (long long)value.low, value.width, value.digits,
                         Py_ssize_t(value.width) * value.planes * 4);
}

inline uint32_t read_value(const Items& term, Number& value, Arena& arena) {
    Items scale(term[1]);
    Natural limbs = read_natural(term[2]);
    int32_t sign = int32_t(integer(scale[0])), span = int32_t(integer(scale[2])), poles = int32_t(integer(scale[3]));
    value = Numbers::to_scale({integer(scale[1]), limbs.data(), uint32_t(limbs.size()), sign, span, poles}, arena);
    return 0;
}

inline PyObject* write_term(PyObject* monomial, uint32_t, const Number& value) {
    if (value.size == 1 && !value.low && !value.span && !value.poles && !(*value.limbs >> (LIMB_BITS - 1)))
        return PyTuple_Pack(3, monomial, Py_None,
                            static_cast<PyObject*>(Object(PyLong_FromLongLong(value.sign * int64_t(*value.limbs)))));
    return Py_BuildValue("O(iLii)N", monomial, value.sign, (long long)value.low, value.span, value.poles,
                         write_natural(value.limbs, value.size));
}

inline uint32_t read_value(const Items& term, Residue& value, Arena&) {
    value = {integer(term[1]), int32_t(integer(term[2]))};
    return 0;
}

inline PyObject* write_term(PyObject* monomial, uint32_t, const Residue& value) {
    return Py_BuildValue("OLi", monomial, (long long)value.low, value.residue);
}

inline uint32_t read_value(const Items& term, Foreign& value, Arena& arena) {
    value = Objects::to_scale({0, term[2] == Py_None ? nullptr : term[2], int32_t(integer(term[1]))}, arena);
    return 0;
}

inline PyObject* write_term(PyObject* monomial, uint32_t, const Foreign& value) {
    return Py_BuildValue("OiO", monomial, value.sign, value.object ? value.object : Py_None);
}

// A ring is described by its name, and then by these members.

inline std::vector<int64_t> read_integers(PyObject* sequence) {
    std::vector<int64_t> integers;
    for (PyObject* item : Items(sequence)) integers.push_back(integer(item));
    return integers;
}

inline void configure(Numbers& ring, const Items& description) {
    for (int i = 0; i < 3; ++i) ring.bases[i] = Base(read_natural(description[1 + i]));
    Natural pole = read_natural(description[3]);
    if (!integer(description[4])) return;
    if (pole.size() > 1) throw Unsupported{};
    ring.cancelled = pole[0] > 1 ? pole[0] : 0;
}

inline void configure(Polynomials& ring, const Items& description) {
    ring.cells.characteristic = integer(description[1]);
    ring.exponents = Exponents(read_integers(description[2]), integer(description[3]));
    ring.modulus = read_integers(description[4]);
    for (PyObject* item : Items(description[5])) {
        Items fold(item);
        ring.folds.push_back({int(integer(fold[0])), integer(fold[1]), {}});
        for (PyObject* term : Items(fold[2])) {
            Dense value;
            read_value(Items(term), value, ring.constants);
            ring.folds.back().lower.push_back(ring.to_scale(value, ring.constants));
        }
    }
    ring.pole = read_integers(description[6]);
    if (!ring.pole.empty())
        ring.pole_factor = ring.to_scale(read_coefficient(0, description[6], ring.constants), ring.constants);
}

inline void configure(Residues& ring, const Items& description) {
    ring.choose(integer(description[1]), integer(description[2]));
}

inline void configure(Objects& ring, const Items& description) { ring.one = Py_NewRef(description[1]); }

inline bool is_ring(const Items& description, const char* name) {
    return !PyUnicode_CompareWithASCIIString(description[0], name);
}

}  // namespace qhaar
