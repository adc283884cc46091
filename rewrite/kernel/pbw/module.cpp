// The Python module qhaar.rewrite.kernel._pbw. ../_pbw.pyi gives its interface.
#include "convert.hpp"  // first, as Python.h asks

#include <unordered_map>

#include "engine.hpp"

namespace qhaar {
namespace {

struct OutOfBudget {};

struct Job {
    PyObject *factors, *schedule, *relations, *report;
    unsigned long long budget, terms, result, memo;
};

struct AnyKernel {
    virtual ~AnyKernel() = default;
    virtual PyObject* product(Job job) = 0;
    virtual size_t memo_bytes() const = 0;
};

template <class Ring, int W>
class Kernel : public AnyKernel {
    using Element = typename Engine<Ring, W>::Element;

  public:
    Kernel(const Ring& ring, PyObject* generators, PyObject* rules, bool mirrored, bool counting)
        : engine(int(Items(generators).size()), ring), mirrored(false), counting(counting) {
        int g = 0;
        for (PyObject* item : Items(generators)) {
            Items fields(item);
            auto& generator = engine.generators[g++];
            generator.weight = integer(fields[0]);
            for (PyObject* y : Items(fields[1])) generator.blocks = generator.blocks + engine.layout.field(int(integer(y)));
            for (PyObject* y : Items(fields[2])) generator.keeps = generator.keeps + engine.layout.field(int(integer(y)));
            for (PyObject* y : Items(fields[3])) generator.drops.push_back(int(integer(y)));
            for (PyObject* pair : Items(fields[4])) {
                Items skew(pair);
                int x = int(integer(skew[0]));
                generator.below.push_back({x, integer(skew[1]), integer(skew[2]) < 0});
                engine.generators[x].passes.push_back({g - 1, integer(skew[1]), integer(skew[2]) < 0});
            }
        }
        for (PyObject* item : Items(rules)) {
            Items rule(item);
            engine.add_rule(int(integer(rule[0])), int(integer(rule[1])), *read_element(rule[2]));
        }
        this->mirrored = mirrored;  // the rules came mirrored; elements come and go as they are
    }

    size_t memo_bytes() const override { return engine.memo_bytes(); }

    PyObject* product(Job job) override {
        struct Release {
            Engine<Ring, W>& engine;
            ~Release() { engine.release(); }
        } release{engine};
        Items factors(job.factors), schedule(job.schedule);
        size_t done = 0;
        engine.max_terms = job.terms;
        engine.max_memo = job.memo;
        engine.pool.limit = job.result;
        engine.ring.work = 0;
        engine.next_pause = job.budget ? job.budget : PAUSE;
        engine.pause = [&] {
            if (job.budget) throw OutOfBudget{};
            if (PyErr_CheckSignals()) throw PythonError{};
            Object answer(PyObject_CallFunction(job.report, "n", Py_ssize_t(done)));
            engine.next_pause = engine.ring.work + PAUSE;
        };
        Arena arena(engine.pool);
        auto read_factor = [&](PyObject* terms) { return engine.backwards(engine.to_factor(*read_element(terms), arena)); };
        std::vector<typename Engine<Ring, W>::Factor> known(factors.size());
        typename Engine<Ring, W>::Shared total;
        uint64_t before = 0;
        try {
            for (; done < schedule.size(); ++done) {
                size_t i = size_t(integer(schedule[mirrored ? schedule.size() - 1 - done : done]));
                before = engine.ring.work;
                if (done && !known[i].begin) known[i] = read_factor(factors[i]);
                total = done ? engine.times(total, known[i]) : read_element(factors[i]);
            }
        } catch (OutOfBudget) {
            return PyFloat_FromDouble(double(done) + 1 - double(before) / double(job.budget + 1));
        }
        std::vector<typename Engine<Ring, W>::Relation> relations;
        for (PyObject* item : Items(job.relations)) {
            Items relation(item);
            relations.push_back({read_monomial(relation[0]), read_factor(relation[1])});
        }
        job.budget = 0;
        if (!relations.empty()) total = engine.reduce(total, relations, mirrored, counting);
        return write_element(*total);
    }

  private:
    static constexpr uint64_t PAUSE = 20'000'000;
    Engine<Ring, W> engine;
    bool mirrored, counting;

    int place(int g) const { return mirrored ? engine.layout.size() - 1 - g : g; }

    Monomial<W> read_monomial(PyObject* runs) const {
        Monomial<W> monomial;
        for (PyObject* item : Items(runs)) {
            Items run(item);
            monomial = monomial + engine.layout.power(place(int(integer(run[0]))), integer(run[1]));
        }
        return monomial;
    }

    std::shared_ptr<Element> read_element(PyObject* terms) {
        auto element = std::make_shared<Element>(engine.pool);
        for (PyObject* item : Items(terms)) {
            Items term(item);
            typename Ring::Value value;
            uint32_t poles = read_value(term, value, element->arena);
            element->terms.push_back({read_monomial(term[0]), poles, value});
        }
        return element;
    }

    PyObject* write_element(const Element& element) const {
        std::unordered_map<int64_t, Object> runs;  // shared between the monomials
        std::vector<PyObject*> found;
        Object terms(PyList_New(Py_ssize_t(element.terms.size())));
        Py_ssize_t next = 0;
        for (auto& term : element.terms) {
            found.clear();
            for (int g = 0; g < engine.layout.size(); ++g) {
                int64_t power = engine.layout.exponent(term.monomial, place(g));
                if (!power) continue;
                auto run = runs.find(power << 16 | g);
                if (run == runs.end()) run = runs.emplace(power << 16 | g, Py_BuildValue("iL", g, (long long)power)).first;
                found.push_back(run->second);
            }
            Object monomial(PyTuple_New(Py_ssize_t(found.size())));
            for (size_t i = 0; i < found.size(); ++i)
                PyTuple_SET_ITEM(static_cast<PyObject*>(monomial), i, Py_NewRef(found[i]));
            Object item(write_term(monomial, term.poles, term.value));
            PyList_SET_ITEM(static_cast<PyObject*>(terms), next++, item.release());
        }
        return terms.release();
    }
};

template <class Body>
PyObject* guarded(Body body) {
    try {
        return body();
    } catch (PythonError) {
        return nullptr;
    } catch (Unsupported) {
        Py_RETURN_NONE;
    } catch (Exceeded exceeded) {
        return PyUnicode_FromString(exceeded.limit);
    } catch (const std::exception&) {
        return PyErr_NoMemory();
    }
}

AnyKernel* unwrap(PyObject* capsule) {
    void* kernel = PyCapsule_GetPointer(capsule, "qhaar.kernel");
    if (!kernel) throw PythonError{};
    return static_cast<AnyKernel*>(kernel);
}

template <class Ring, class... Arguments>
AnyKernel* new_kernel(int words, Ring ring, Arguments... arguments) {
    if (words == 2) return new Kernel<Ring, 2>(ring, arguments...);
    if (words == 8) return new Kernel<Ring, 8>(ring, arguments...);
    return new Kernel<Ring, 64>(ring, arguments...);
}

PyObject* create(PyObject*, PyObject* arguments) {
    int words, mirrored, counting;
    PyObject *bases, *generators, *rules;
    if (!PyArg_ParseTuple(arguments, "iOOOpp", &words, &bases, &generators, &rules, &mirrored, &counting)) return nullptr;
    return guarded([&] {
        AnyKernel* kernel;
        if (Items items(bases); items.size()) {
            Numbers ring(read_natural(items[0]), read_natural(items[1]), read_natural(items[2]));
            kernel = new_kernel(words, ring, generators, rules, mirrored, counting);
        } else {
            kernel = new_kernel(words, Polynomials(), generators, rules, mirrored, counting);
        }
        return PyCapsule_New(kernel, "qhaar.kernel", [](PyObject* capsule) { delete unwrap(capsule); });
    });
}

PyObject* product(PyObject*, PyObject* arguments) {
    PyObject* capsule;
    Job job;
    if (!PyArg_ParseTuple(arguments, "OOOOOKKKK", &capsule, &job.factors, &job.schedule, &job.relations, &job.report,
                          &job.budget, &job.terms, &job.result, &job.memo))
        return nullptr;
    return guarded([&] { return unwrap(capsule)->product(job); });
}

PyObject* memo_bytes(PyObject*, PyObject* capsule) {
    return guarded([&] { return PyLong_FromSize_t(unwrap(capsule)->memo_bytes()); });
}

PyObject* layers(PyObject*, PyObject* arguments) {
    Py_ssize_t width, size;
    const char* data;
    if (!PyArg_ParseTuple(arguments, "ny#", &width, &data, &size)) return nullptr;
    return guarded([&] { return write_layers(reinterpret_cast<const int32_t*>(data), width, size / 4 / width); });
}

PyMethodDef methods[] = {
    {"create", create, METH_VARARGS, nullptr},
    {"product", product, METH_VARARGS, nullptr},
    {"memo_bytes", memo_bytes, METH_O, nullptr},
    {"layers", layers, METH_VARARGS, nullptr},
    {nullptr, nullptr, 0, nullptr},
};

PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_pbw", "The inner loop of rewriting.", -1, methods};

}  // namespace
}  // namespace qhaar

PyMODINIT_FUNC PyInit__pbw() { return PyModule_Create(&qhaar::definition); }
