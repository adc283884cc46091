// The text of a polynomial in the kernel's digits, as `ScalarNotation` of rewrite/fields/notation.py writes it.
#pragma once

#include "../job.hpp"  // first, as Python.h asks

#include <functional>
#include <string>

#include "digits.hpp"

namespace qhaar {

class Speller : public Exclusive {
  public:
    size_t memo_bytes() const override { return 0; }

    // Gives None if the exponents are too many or too high, or if two pieces share a monomial.
    PyObject* spell(PyObject* pieces, PyObject* label_of) {
        terms.clear();
        size_t variables = 0;
        for (PyObject* object : Items(pieces)) {
            Items piece(object), exponents(piece[0]);
            size_t width = size_t(integer(piece[3])), q = size_t(integer(piece[1]));
            int64_t stride = integer(piece[2]);
            if ((variables = exponents.size()) > 4) Py_RETURN_NONE;
            uint64_t key = 0;
            for (size_t v = 0; v < variables; ++v) {
                int64_t low = integer(exponents[v]) + OFFSET;
                if (low < 0 || low + (v == q) * stride * int64_t(width) >= 2 * OFFSET) Py_RETURN_NONE;
                key = key << 16 | uint64_t(low);
            }
            auto* digits = reinterpret_cast<const int32_t*>(PyBytes_AS_STRING(piece[4]));
            uint32_t planes = uint32_t(size_t(PyBytes_GET_SIZE(piece[4])) / 4 / width);
            for (size_t column = width; column--;) {
                Term term{key + (column * uint64_t(stride) << 16 * (variables - 1 - q)),
                          digits + column, uint32_t(width), planes};
                while (term.planes && !term.digit(term.planes - 1)) --term.planes;
                if (term.planes) terms.push_back(term);
            }
        }
        auto is_before = [](const Term& a, const Term& b) { return a.key > b.key; };
        if (!std::is_sorted(terms.begin(), terms.end(), is_before)) std::sort(terms.begin(), terms.end(), is_before);
        if (terms.empty() || std::adjacent_find(terms.begin(), terms.end(), std::not_fn(is_before)) != terms.end())
            Py_RETURN_NONE;
        text.clear();
        for (const Term& term : terms) {
            if (&term != &terms[0]) text += term.is_negative() != terms[0].is_negative() ? " - " : " + ";
            const auto& [between, label] = find_label(term.key, variables, label_of);
            if (label.empty() || term.planes > 1 || std::abs(term.digit(0)) != 1) write_size(term), text += between;
            text += label;
        }
        return Py_BuildValue("Ns#n", PyBool_FromLong(terms[0].is_negative()), text.data(), Py_ssize_t(text.size()),
                             Py_ssize_t(terms.size()));
    }

  private:
    struct Term {
        uint64_t key;
        const int32_t* digits;
        uint32_t width, planes;

        int64_t digit(size_t plane) const { return digits[plane * width]; }
        bool is_negative() const { return digit(planes - 1) < 0; }
    };

    static constexpr int64_t OFFSET = 1 << 15, GROUP = 1'000'000'000;
    std::unordered_map<uint64_t, std::pair<std::string, std::string>> labels;
    std::vector<Term> terms;
    std::vector<int64_t> groups;
    std::string text;

    const std::pair<std::string, std::string>& find_label(uint64_t key, size_t variables, PyObject* label_of) {
        if (auto found = labels.find(key); found != labels.end()) return found->second;
        std::vector<int64_t> exponents;
        for (size_t v = variables; v--;) exponents.push_back(int64_t(key >> 16 * v & 0xffff) - OFFSET);
        Object answer(PyObject_CallOneArg(label_of, Object(write_list(exponents, PyLong_FromLongLong))));
        const char *between, *label;
        if (!PyArg_ParseTuple(answer, "ss", &between, &label)) throw PythonError{};
        return labels[key] = {between, label};
    }

    // By Horner's rule, in groups of nine decimal digits. The top digit outweighs the rest, so no sum is negative.
    void write_size(const Term& term) {
        groups.clear();
        for (size_t plane = term.planes; plane--;) {
            int64_t carry = term.is_negative() ? -term.digit(plane) : term.digit(plane);
            for (int64_t& group : groups) {
                int64_t total = (group << DIGIT_BITS) + carry + GROUP;
                carry = int64_t(uint64_t(total) / GROUP) - 1;
                group = int64_t(uint64_t(total) % GROUP);
            }
            if (carry) groups.push_back(carry);
        }
        while (!groups.back()) groups.pop_back();
        char buffer[9];
        for (size_t k = groups.size(); k--;) {
            char* start = buffer + 9;
            for (uint32_t rest = uint32_t(groups[k]); rest || (k + 1 < groups.size() && start > buffer); rest /= 10)
                *--start = char('0' + rest % 10);
            text.append(start, size_t(buffer + 9 - start));
        }
    }
};

}  // namespace qhaar
