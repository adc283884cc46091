// The Python module qhaar.rewrite.kernel._monoid. ../_monoid.pyi gives its interface.
#include "../python.hpp"  // first, as Python.h asks

#include "completion.hpp"

namespace qhaar::monoid {
namespace {

template <class Number>
std::vector<Number> read_list(PyObject* list) {
    std::vector<Number> numbers;
    for (PyObject* item : Items(list)) numbers.push_back(Number(integer(item)));
    return numbers;
}

PyObject* write_word(const Word& word) {
    Object tuple(PyTuple_New(Py_ssize_t(word.size())));
    for (size_t k = 0; k < word.size(); ++k)
        PyTuple_SET_ITEM(static_cast<PyObject*>(tuple), k, Object(PyLong_FromLong(word[k])).release());
    return tuple.release();
}

// Returns the exception that is being handled as one of Python, which is not raised.
PyObject* caught() {
    try {
        throw;
    } catch (f4::Exceeded) {
        PyErr_NoMemory();
    } catch (...) {
        raise_current();
    }
    return take_exception();
}

PyObject* complete(PyObject*, PyObject* arguments) {
    PyObject *given, *weights, *eliminated, *report;
    int counting;
    unsigned long long known, highest, checkpoint;
    if (!PyArg_ParseTuple(arguments, "OOOpKKKO", &given, &weights, &eliminated, &counting, &known, &highest,
                          &checkpoint, &report))
        return nullptr;
    try {
        const Order order{read_list<Degree>(weights), read_list<uint8_t>(eliminated), counting != 0};
        Meter meter;
        meter.pause = [] {};
        Completion completion(order, meter);
        for (PyObject* item : Items(given))
            completion.equations.push_back({read_list<Letter>(Items(item)[0]), read_list<Letter>(Items(item)[1])});
        unsigned long long finished = 0;
        meter.pause = [&] {
            if (PyErr_CheckSignals()) throw PythonError{};
            Object(PyObject_CallFunction(report, "KnK", finished, Py_ssize_t(completion.rules.size()),
                                         (unsigned long long)meter.effort()));
        };
        std::vector<Rule> saved;  // as they were when a degree was last finished
        bool is_confluent = false;
        PyObject* error = Py_None;
        try {
            completion.begin(finished = known);
            for (Degree next = known + 1; next <= highest && (finished == known || meter.effort() < checkpoint);) {
                next = completion.complete(next);
                meter.pause();
                saved = std::vector<Rule>(completion.rules);
                finished = std::min<Degree>(next - 1, highest);
            }
            is_confluent = finished == highest && completion.is_confluent();
            meter.pause();
            Py_INCREF(error);
        } catch (...) {
            error = caught();
        }
        Object stop(error);
        meter.pause = [] {};
        if (error != Py_None) is_confluent = false, completion.restore(std::move(saved));
        std::vector<const Rule*> sorted;
        for (Rule& rule : completion.rules) {
            Word right = rule.right;
            completion.reduce(right);
            rule.right = right, sorted.push_back(&rule);
        }
        std::sort(sorted.begin(), sorted.end(), [&](auto* a, auto* b) { return order.less(a->left, b->left); });
        Object rules(PyList_New(0));
        for (const Rule* rule : sorted)
            if (PyList_Append(rules, Object(Py_BuildValue("NN", write_word(rule->left), write_word(rule->right)))))
                throw PythonError{};
        return Py_BuildValue("NKNN", rules.release(), finished, PyBool_FromLong(is_confluent), stop.release());
    } catch (...) {
        return raise_current();
    }
}

PyMethodDef methods[] = {{"complete", complete, METH_VARARGS, nullptr}, {nullptr, nullptr, 0, nullptr}};

PyModuleDef definition = define_module("_monoid", "Completion of equations between words.", methods);

}  // namespace
}  // namespace qhaar::monoid

PyMODINIT_FUNC PyInit__monoid() { return PyModule_Create(&qhaar::monoid::definition); }
