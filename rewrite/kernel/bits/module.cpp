// The border between Python and the rows of bits. kernel/_bits.pyi describes these functions.
#include "products.hpp"  // first, as Python.h asks

#include <memory>

#include "listing.hpp"

namespace qhaar::bits {
namespace {

using Shared = std::shared_ptr<const Element>;

struct Cursor {
    Shared element;
    Listing listing;
};

template <class Held>
Held& held(PyObject* capsule) {
    void* pointer = PyCapsule_GetPointer(capsule, std::is_same_v<Held, Cursor> ? "qhaar.cursor" : "qhaar.bits");
    if (!pointer) throw PythonError{};
    return *static_cast<Held*>(pointer);
}

template <class Held>
PyObject* holding(Held* pointer) {
    return PyCapsule_New(pointer, std::is_same_v<Held, Cursor> ? "qhaar.cursor" : "qhaar.bits",
                         [](PyObject* capsule) { delete &held<Held>(capsule); });
}

PyObject* holding(Element&& element) { return holding(new Shared(std::make_shared<Element>(std::move(element)))); }

Site read_site(PyObject* object) {
    Items parts(object);
    auto part = [&](size_t k) { return int(integer(parts[k])); };
    return {part(0), part(1) != 0, part(2) != 0, {part(3), part(4), part(5)}};
}

PyObject* pack(PyObject*, PyObject* arguments) {
    PyObject *sites, *rows;
    int has_parameters, length;
    if (!PyArg_ParseTuple(arguments, "OOpi", &sites, &rows, &has_parameters, &length)) return nullptr;
    return guarded([&] {
        Element element;
        std::unordered_map<int64_t, std::pair<int, int>> states;  // the bit and the planes of each letter
        for (PyObject* object : Items(sites)) {
            const Site& site = element.frame.emplace_back(read_site(object));
            for (int k = 0; k < 3; ++k) states[site.letters[k]] = {int(element.frame.size()), k + 1};
        }
        element.has_parameters = has_parameters;
        element.limbs = (element.length = length) / 64 + 1;
        Words& chunk = element.chunks.emplace_back();
        std::vector<int> letters;
        for (PyObject* object : Items(rows)) {
            Items parts(object);
            chunk.resize(++element.rows * size_t(element.stride()));
            Word *row = &chunk[chunk.size() - size_t(element.stride())], *number = row + element.key_size();
            letters.clear();
            for (PyObject* run : Items(parts[0])) {
                auto [bit, planes] = states.at(integer(Items(run)[0]));
                if (planes & 1) flip(row, bit);
                if (planes & 2) flip(row + element.width(), bit);
                letters.push_back(2 * bit + element.frame[bit - 1].is_odd);
            }
            row[0] |= Word(integer(parts[1]));
            if (has_parameters) row[2 * element.width()] = Word(integer(parts[2]));
            Object rest(Py_NewRef(parts[3]));
            for (int k = 0; k < element.limbs; ++k) {
                Object shift(PyLong_FromLong(64 * k)), limb(PyNumber_Rshift(rest, shift));
                number[k] = PyLong_AsUnsignedLongLongMask(limb);
            }
            if (sort_letters(letters)) negate(number, element.limbs);
        }
        return holding(std::move(element));
    });
}

PyObject* add_up(PyObject*, PyObject* arguments) {
    PyObject* given;
    Job job;
    if (!PyArg_ParseTuple(arguments, "OO(KKK)", &given, &job.report, &job.terms, &job.result, &job.memo))
        return nullptr;
    return guarded([&] {
        std::vector<Summand> summands;
        for (PyObject* object : Items(given)) {
            Items parts(object);
            summands.push_back({held<Shared>(parts[0]).get(), held<Shared>(parts[1]).get(), integer(parts[2]) != 0});
        }
        return holding(sum_of(summands, job));
    });
}

PyObject* describe(PyObject*, PyObject* capsule) {
    return guarded([&] {
        const Element& element = *held<Shared>(capsule);
        Object ids(write_list(element.frame, [](const Site& site) { return PyLong_FromLong(site.id); }));
        return Py_BuildValue("niO", Py_ssize_t(element.rows), element.length, static_cast<PyObject*>(ids));
    });
}

PyObject* count(PyObject*, PyObject* capsule) {
    return guarded([&] { return PyLong_FromSize_t(held<Shared>(capsule)->count()); });
}

PyObject* listing(PyObject*, PyObject* arguments) {
    PyObject* capsule;
    int is_upwards;
    if (!PyArg_ParseTuple(arguments, "Op", &capsule, &is_upwards)) return nullptr;
    return guarded([&] {
        const Shared& element = held<Shared>(capsule);
        return holding(new Cursor{element, Listing(*element, is_upwards)});
    });
}

PyObject* write_integer(const Word* number, int limbs) {
    if (limbs == 1) return PyLong_FromLongLong(int64_t(number[0]));
    Object high(write_integer(number + 1, limbs - 1)), shift(PyLong_FromLong(64));
    return PyNumber_Or(Object(PyNumber_Lshift(high, shift)), Object(PyLong_FromUnsignedLongLong(number[0])));
}

PyObject* write_term(const Listing& list, RunWriter& runs) {
    const Element& element = list.element;
    for (int letter : list.letters) runs.add(list.alphabet[letter / 2], 1);
    Object monomial(runs.finish()), pieces(PyTuple_New(Py_ssize_t(list.rows.size())));
    Py_ssize_t next = 0;
    for (const Word* row : list.rows) {
        Object number(write_integer(row + element.key_size(), element.limbs));
        long long exponents = element.has_parameters ? int64_t(row[2 * element.width()]) : 0;
        Object piece(Py_BuildValue("iLN", int(row[0] & 1), exponents,
                                   list.is_negative ? PyNumber_Negative(number) : number.release()));
        PyTuple_SET_ITEM(static_cast<PyObject*>(pieces), next++, untracked(piece.release()));
    }
    return untracked(PyTuple_Pack(2, static_cast<PyObject*>(monomial), untracked(pieces)));
}

PyObject* take(PyObject*, PyObject* arguments) {
    PyObject* capsule;
    int most;
    if (!PyArg_ParseTuple(arguments, "Oi", &capsule, &most)) return nullptr;
    return guarded([&] {
        Listing& list = held<Cursor>(capsule).listing;
        Object terms(PyList_New(0));
        for (RunWriter runs; most-- && list.advance();)
            if (PyList_Append(terms, Object(write_term(list, runs)))) throw PythonError{};
        return terms.release();
    });
}

std::string read_text(PyObject* object) {
    const char* text = PyUnicode_AsUTF8(object);
    if (!text) throw PythonError{};
    return text;
}

PyObject* spell(PyObject*, PyObject* arguments) {
    PyObject *capsule, *all_names, *primes, *other;
    int most;
    if (!PyArg_ParseTuple(arguments, "OiOOO", &capsule, &most, &all_names, &primes, &other)) return nullptr;
    return guarded([&] {
        Listing& list = held<Cursor>(capsule).listing;
        const Element& element = list.element;
        std::vector<std::string> names;
        for (int letter : list.alphabet)
            names.push_back(read_text(Object(PySequence_GetItem(all_names, letter))) + ' ');
        Fractions fractions;
        for (PyObject* pair : Items(primes))
            fractions.primes.emplace_back(integer(Items(pair)[0]), integer(Items(pair)[1]));
        std::string text;
        for (RunWriter runs; most-- && list.advance();) {
            const Word *row = list.rows[0], *number = row + element.key_size();
            if (list.rows.size() > 1 || list.letters.empty() || (element.has_parameters && row[2 * element.width()])) {
                text += read_text(Object(PyObject_CallObject(other, Object(write_term(list, runs)))));
                continue;
            }
            text += (sign_of(number, element.limbs) != 0) != list.is_negative ? " - " : " + ";
            fractions.write(number, element.limbs, row[0] & 1, text);
            for (int letter : list.letters) text += names[letter / 2];
            text.pop_back();
        }
        return PyUnicode_DecodeUTF8(text.data(), Py_ssize_t(text.size()), nullptr);
    });
}

PyMethodDef methods[] = {
    {"pack", pack, METH_VARARGS, nullptr},       {"add_up", add_up, METH_VARARGS, nullptr},
    {"describe", describe, METH_O, nullptr},     {"count", count, METH_O, nullptr},
    {"listing", listing, METH_VARARGS, nullptr}, {"take", take, METH_VARARGS, nullptr},
    {"spell", spell, METH_VARARGS, nullptr},     {nullptr, nullptr, 0, nullptr},
};

PyModuleDef definition = define_module("_bits", "Products on sites with two states.", methods);

}  // namespace
}  // namespace qhaar::bits

PyMODINIT_FUNC PyInit__bits() { return PyModule_Create(&qhaar::bits::definition); }
