// The Python module qhaar.rewrite.kernel._pbw. ../_pbw.pyi gives its interface.
#include "../job.hpp"  // first, as Python.h asks

#include "../rings/convert.hpp"
#include "../rings/text.hpp"
#include "engine.hpp"

namespace qhaar {
namespace {

struct Product : Job {
    PyObject *factors, *schedule, *relations;
    int counting;
    unsigned long long budget;
};

struct AnyKernel : Exclusive {
    virtual PyObject* product(Product job) = 0;
};

template <class Ring, int W>
class Kernel : public AnyKernel {
    using Element = typename Engine<Ring, W>::Element;

  public:
    Kernel(const Items& ring, PyObject* generators, PyObject* rules, bool mirrored, int legs)
        : engine(int(Items(generators).size()) * std::max(legs, 1)), mirrored(false), legs(0) {
        configure(engine.ring, ring);
        for (int start = 0; start < engine.layout.size(); start += int(Items(generators).size()))
            add_leg(start, generators, rules);
        this->mirrored = mirrored;  // the rules came mirrored; elements come and go as they are
        this->legs = legs;
    }

    size_t memo_bytes() const override { return engine.memo_bytes(); }

    PyObject* product(Product job) override {
        struct Release {
            Engine<Ring, W>& engine;
            ~Release() { engine.release(); }
        } release{engine};
        Items factors(job.factors), schedule(job.schedule);
        size_t done = 0;
        uint64_t before = 0;
        engine.max_terms = job.terms;
        engine.pool.limit = engine.memo_pool.limit = job.result;
        engine.max_memo = std::min<size_t>(job.memo, job.result / 2);
        engine.ring.work = 0;
        engine.next_pause = job.budget ? job.budget : PAUSE;
        engine.pause = [&] {
            if (job.budget) throw OutOfBudget{double(done) + 1 - double(before) / double(job.budget + 1)};
            job.tell(done);
            engine.next_pause = engine.ring.work + PAUSE;
        };
        Arena arena(engine.pool);
        auto read_factor = [&](PyObject* terms) {
            return engine.backwards(engine.to_factor(*read_element(terms), arena));
        };
        std::vector<typename Engine<Ring, W>::Factor> known(factors.size());
        typename Engine<Ring, W>::Shared total;
        for (; done < schedule.size(); ++done) {
            size_t i = size_t(integer(schedule[mirrored ? schedule.size() - 1 - done : done]));
            before = engine.ring.work;
            if (done && !known[i].begin) known[i] = read_factor(factors[i]);
            total = done ? engine.times(total, known[i]) : read_element(factors[i]);
        }
        std::vector<typename Engine<Ring, W>::Relation> relations;
        for (PyObject* item : Items(job.relations)) {
            Items relation(item);
            relations.push_back({read_monomial(relation[0]), read_factor(relation[1])});
        }
        job.budget = 0;
        if (!relations.empty()) total = engine.reduce(total, relations, mirrored, job.counting);
        return write_element(*total);
    }

  private:
    Engine<Ring, W> engine;
    bool mirrored;
    int legs;  // in a tensor power, whose generators are those of each leg in turn; else 0

    int place(int g) const { return mirrored ? engine.layout.size() - 1 - g : g; }

    int leg_size() const { return engine.layout.size() / std::max(legs, 1); }

    void add_leg(int start, PyObject* generators, PyObject* rules) {
        auto own = [start](PyObject* generator) { return start + int(integer(generator)); };
        int g = start;
        for (PyObject* item : Items(generators)) {
            Items fields(item);
            auto& generator = engine.generators[g++];
            generator.weight = integer(fields[0]);
            for (PyObject* y : Items(fields[1])) generator.blocks = generator.blocks + engine.layout.field(own(y));
            for (PyObject* y : Items(fields[2])) generator.keeps = generator.keeps + engine.layout.field(own(y));
            for (PyObject* y : Items(fields[3])) generator.drops.push_back(own(y));
            for (PyObject* pair : Items(fields[4])) {
                Items skew(pair);
                generator.below.push_back({own(skew[0]), integer(skew[1]), integer(skew[2]) < 0});
                engine.generators[own(skew[0])].passes.push_back({g - 1, integer(skew[1]), integer(skew[2]) < 0});
            }
        }
        for (PyObject* item : Items(rules)) {
            Items rule(item);
            engine.add_rule(own(rule[0]), own(rule[1]), *read_element(rule[2], start));
        }
    }

    Monomial<W> read_leg(PyObject* runs, int start) const {
        Monomial<W> monomial;
        for (PyObject* item : Items(runs)) {
            Items run(item);
            monomial = monomial + engine.layout.power(place(start + int(integer(run[0]))), integer(run[1]));
        }
        return monomial;
    }
    Monomial<W> read_monomial(PyObject* key, int start = 0) const {
        if (!legs) return read_leg(key, start);
        Monomial<W> monomial;
        Items items(key);
        for (int leg = 0; leg < legs; ++leg) monomial = monomial + read_leg(items[leg], leg * leg_size());
        return monomial;
    }

    std::shared_ptr<Element> read_element(PyObject* terms, int start = 0) {
        auto element = std::make_shared<Element>(engine.pool);
        for (PyObject* item : Items(terms)) {
            Items term(item);
            typename Ring::Value value;
            uint32_t poles = read_value(term, value, element->arena);
            element->terms.push_back({read_monomial(term[0], start), poles, value});
        }
        return element;
    }

    PyObject* write_element(const Element& element) const {
        RunWriter writer;
        auto write_leg = [&](const Monomial<W>& monomial, int start) {
            for (int g = 0, size = leg_size(); g < size; ++g)
                if (int64_t power = engine.layout.exponent(monomial, place(start + g))) writer.add(g, power);
            return writer.finish();
        };
        return write_list(element.terms, [&](auto& term) {
            Object key(legs ? PyTuple_New(legs) : write_leg(term.monomial, 0));
            for (int leg = 0; leg < legs; ++leg)
                PyTuple_SET_ITEM(static_cast<PyObject*>(key), leg, write_leg(term.monomial, leg * leg_size()));
            return write_term(key, term.poles, term.value);
        });
    }
};

template <class Ring, class... Arguments>
AnyKernel* new_kernel(int words, const Arguments&... arguments) {
    if (words == 2) return new Kernel<Ring, 2>(arguments...);
    if (words == 8) return new Kernel<Ring, 8>(arguments...);
    return new Kernel<Ring, 64>(arguments...);
}

PyObject* create(PyObject*, PyObject* arguments) {
    int words, mirrored, legs;
    PyObject *description, *generators, *rules;
    if (!PyArg_ParseTuple(arguments, "iOOOpi", &words, &description, &generators, &rules, &mirrored, &legs))
        return nullptr;
    return guarded([&] {
        Items ring(description);
        if (is_ring(ring, "numbers")) return wrap(new_kernel<Numbers>(words, ring, generators, rules, mirrored, legs));
        if (is_ring(ring, "residues"))
            return wrap(new_kernel<Residues>(words, ring, generators, rules, mirrored, legs));
        if (!is_ring(ring, "polynomials")) throw Unsupported{};
        return wrap(new_kernel<Polynomials>(words, ring, generators, rules, mirrored, legs));
    });
}

PyObject* product(PyObject*, PyObject* arguments) {
    PyObject* capsule;
    Product job;
    if (!PyArg_ParseTuple(arguments, "OOOOpKO(KKK)", &capsule, &job.factors, &job.schedule, &job.relations,
                          &job.counting, &job.budget, &job.report, &job.terms, &job.result, &job.memo))
        return nullptr;
    return exclusively<AnyKernel>(capsule, [&](AnyKernel& kernel) { return kernel.product(job); });
}

PyObject* layers(PyObject*, PyObject* arguments) {
    Py_ssize_t width, size;
    const char* data;
    int whole;
    if (!PyArg_ParseTuple(arguments, "ny#p", &width, &data, &size, &whole)) return nullptr;
    return guarded(
        [&] { return write_layers(reinterpret_cast<const int32_t*>(data), width, size / 4 / width, whole); });
}

PyObject* speller(PyObject*, PyObject*) {
    return guarded([] { return wrap(new Speller); });
}

PyObject* spell(PyObject*, PyObject* arguments) {
    PyObject *capsule, *pieces, *label_of;
    if (!PyArg_ParseTuple(arguments, "OOO", &capsule, &pieces, &label_of)) return nullptr;
    return exclusively<Speller>(capsule, [&](Speller& speller) { return speller.spell(pieces, label_of); });
}

PyMethodDef methods[] = {
    {"speller", speller, METH_NOARGS, nullptr},
    {"spell", spell, METH_VARARGS, nullptr},
    {"create", create, METH_VARARGS, nullptr},
    {"product", product, METH_VARARGS, nullptr},
    {"memo_bytes", memo_bytes, METH_O, nullptr},
    {"layers", layers, METH_VARARGS, nullptr},
    {nullptr, nullptr, 0, nullptr},
};

PyModuleDef definition = define_module("_pbw", "Products under a rule for each pair.", methods);

}  // namespace
}  // namespace qhaar

PyMODINIT_FUNC PyInit__pbw() { return PyModule_Create(&qhaar::definition); }
