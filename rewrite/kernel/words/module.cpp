// The Python module qhaar.rewrite.kernel._words. ../_words.pyi gives its interface.
#include "../job.hpp"  // first, as Python.h asks

#include "../rings/convert.hpp"
#include "tensors.hpp"

namespace qhaar {
namespace {

struct Task : Job {
    PyObject *elements, *schedule, *right_side;
    int legs;
};

struct AnyKernel : Exclusive {
    virtual PyObject* run(const Task& task) = 0;
};

template <class Ring>
class Kernel : public AnyKernel {
    using Engine = WordEngine<Ring>;
    using Word = typename Engine::Word;
    using Factor = typename Engine::Factor;

  public:
    Kernel(const Items& ring, PyObject* moves, PyObject* lengths) {
        configure(engine.ring, ring);
        auto& dictionary = engine.dictionary;
        for (PyObject* item : Items(moves)) {
            Items row(item);
            dictionary.letters = row.size();
            for (PyObject* target : row) dictionary.moves.push_back(int32_t(integer(target)));
        }
        for (PyObject* length : Items(lengths)) dictionary.rules.push_back({size_t(integer(length)), false, {}});
    }

    size_t memo_bytes() const override { return engine.dictionary.bytes() + tensors.bytes(); }

    PyObject* run(const Task& task) override {
        engine.max_terms = task.terms;
        engine.pool.limit = engine.dictionary.pool.limit = task.result;
        engine.ring.work = done = 0;
        engine.next_pause = PAUSE;
        engine.pause = [&] {
            task.tell(done);
            engine.next_pause = engine.ring.work + PAUSE;
        };
        engine.dictionary.read_rule = [&](size_t i) {
            Object terms(PyObject_CallFunction(task.right_side, "n", Py_ssize_t(i)));
            Engine::backwards(engine.dictionary.rules[i].right = read_factor(terms, rule_arena, false));
            engine.dictionary.rules[i].is_read = true;
        };
        max_memo = std::min<size_t>(task.memo, task.result / 2);
        try {
            Items elements(task.elements);
            PyObject* result = task.schedule == Py_None ? reduce(elements)
                               : task.legs              ? tensor_product(elements, Items(task.schedule), task.legs)
                                                        : product(elements, Items(task.schedule));
            release(memo_bytes() > max_memo);
            return result;
        } catch (...) {
            release(true);
            throw;
        }
    }

  private:
    Engine engine;
    Tensors<Ring> tensors{engine};
    Pool rule_pool;
    Arena rule_arena{rule_pool};
    std::vector<Letter> letters;
    size_t done = 0, max_memo = 0;

    void forget() {
        tensors.clear();
        engine.clear();
    }
    void release(bool all) {
        if (all) forget();
        engine.ring.release();
        if (engine.ring.work > PAUSE) engine.pool.trim();
    }

    PyObject* reduce(const Items& elements) {
        return write_list(elements, [&](PyObject* terms) {
            if (memo_bytes() > max_memo) forget();
            auto normal = read_element(terms, false);
            ++done;
            return write_list(normal->terms, [&](auto& term) {
                Object word(PyTuple_New(term.word->size));
                Py_ssize_t next = 0;
                for (Letter letter : term.word->spelling())
                    PyTuple_SET_ITEM(static_cast<PyObject*>(word), next++, Object(PyLong_FromLong(letter)).release());
                return write_term(word, term.poles, term.value);
            });
        });
    }

    PyObject* product(const Items& factors, const Items& schedule) {
        Arena arena(engine.pool);
        std::vector<Factor> known(factors.size());
        auto total = read_element(factors[size_t(integer(schedule[0]))], true);
        size_t room = max_memo;
        for (done = 1; done < schedule.size(); ++done) {
            size_t i = size_t(integer(schedule[done]));
            if (known[i].empty()) Engine::backwards(known[i] = read_factor(factors[i], arena, true));
            if (std::any_of(known[i].begin(), known[i].end(), [](auto& part) { return Ring::is_long(part.value); }))
                throw Unsupported{};
            if (memo_bytes() > room) {
                tensors.clear();
                engine.keep_only(*total);
                room = std::max(max_memo, 2 * memo_bytes());
            }
            total = engine.times(total, known[i]);
        }
        RunWriter writer;
        return write_list(total->terms, [&](auto& term) {
            return write_term(Object(write_runs(term.word, writer)), term.poles, term.value);
        });
    }

    PyObject* tensor_product(const Items& factors, const Items& schedule, int legs) {
        if (legs > MOST_LEGS) throw Unsupported{};
        std::vector<typename Tensors<Ring>::Shared> known;
        for (PyObject* terms : factors) known.push_back(read_tensor(terms, legs));
        auto total = known[size_t(integer(schedule[0]))];
        for (done = 1; done < schedule.size(); ++done)
            total = tensors.times(total, *known[size_t(integer(schedule[done]))], legs);
        RunWriter writer;
        std::unordered_map<const Word*, Object> written;
        return write_list(total->terms, [&](auto& term) {
            Object key(PyTuple_New(legs));
            for (int leg = 0; leg < legs; ++leg) {
                const Word* word = term.legs.words[leg];
                auto found = written.find(word);
                if (found == written.end()) found = written.emplace(word, write_runs(word, writer)).first;
                PyTuple_SET_ITEM(static_cast<PyObject*>(key), leg, Py_NewRef(found->second));
            }
            return write_term(key, term.poles, term.value);
        });
    }

    // From letters, or from pairs of a letter and its power. It lasts until the next call.
    Spelling read_word(PyObject* word, bool in_runs) {
        letters.clear();
        for (PyObject* item : Items(word)) {
            if (!in_runs) {
                letters.push_back(Letter(integer(item)));
                continue;
            }
            Items run(item);
            size_t power = size_t(integer(run[1]));
            if (letters.size() + power > engine.pool.limit / 8) throw Exceeded{"result"};
            letters.insert(letters.end(), power, Letter(integer(run[0])));
        }
        return {letters.data(), letters.size()};
    }

    Factor read_factor(PyObject* terms, Arena& arena, bool in_runs) {
        Factor factor;
        Arena values(engine.pool);
        for (PyObject* item : Items(terms)) {
            Items term(item);
            typename Ring::Value value;
            uint32_t poles = read_value(term, value, values);
            Spelling word = read_word(term[0], in_runs);
            Letter* kept = arena.take<Letter>(word.size);
            std::copy(word.begin(), word.end(), kept);
            factor.push_back({{kept, word.size}, poles, Ring::to_scale(value, arena)});
        }
        return factor;
    }

    // Its normal form.
    typename Engine::Shared read_element(PyObject* terms, bool in_runs) {
        Arena arena(engine.pool);
        for (PyObject* item : Items(terms)) {
            Items term(item);
            auto* value = arena.take<typename Ring::Value>(1);
            uint32_t poles = read_value(term, *value, arena);
            engine.link(engine.dictionary.find(read_word(term[0], in_runs)), poles, *value, Ring::UNIT);
        }
        return engine.finish();
    }

    typename Tensors<Ring>::Shared read_tensor(PyObject* terms, int legs) {
        auto tensor = std::make_shared<typename Tensors<Ring>::Tensor>(engine.pool);
        for (PyObject* item : Items(terms)) {
            Items term(item), key(term[0]);
            auto& read = tensor->terms.emplace_back();
            read.poles = read_value(term, read.value, tensor->arena);
            for (int leg = 0; leg < legs; ++leg) {
                Spelling word = read_word(key[leg], true);
                if (!engine.dictionary.is_normal(word)) throw Unsupported{};
                read.legs.words[leg] = engine.dictionary.find(word).word;
            }
        }
        return tensor;
    }

    static PyObject* write_runs(const Word* word, RunWriter& writer) {
        Spelling spelling = word->spelling();
        for (const Letter *run = spelling.begin(), *end = run; run != spelling.end(); run = end) {
            while (end != spelling.end() && *end == *run) ++end;
            writer.add(*run, end - run);
        }
        return writer.finish();
    }
};

PyObject* create(PyObject*, PyObject* arguments) {
    PyObject *description, *moves, *lengths;
    if (!PyArg_ParseTuple(arguments, "OOO", &description, &moves, &lengths)) return nullptr;
    return guarded([&] {
        Items ring(description);
        if (is_ring(ring, "numbers")) return wrap(new Kernel<Numbers>(ring, moves, lengths));
        if (is_ring(ring, "residues")) return wrap(new Kernel<Residues>(ring, moves, lengths));
        if (is_ring(ring, "polynomials")) return wrap(new Kernel<Polynomials>(ring, moves, lengths));
        return wrap(new Kernel<Objects>(ring, moves, lengths));
    });
}

PyObject* run(PyObject*, PyObject* arguments) {
    PyObject* capsule;
    Task task;
    if (!PyArg_ParseTuple(arguments, "OOOiOO(KKK)", &capsule, &task.elements, &task.schedule, &task.legs,
                          &task.right_side, &task.report, &task.terms, &task.result, &task.memo))
        return nullptr;
    return exclusively<AnyKernel>(capsule, [&](AnyKernel& kernel) { return kernel.run(task); });
}

PyMethodDef methods[] = {
    {"create", create, METH_VARARGS, nullptr},
    {"run", run, METH_VARARGS, nullptr},
    {"memo_bytes", memo_bytes, METH_O, nullptr},
    {nullptr, nullptr, 0, nullptr},
};

PyModuleDef definition = define_module("_words", "Rewriting under left sides of any length.", methods);

}  // namespace
}  // namespace qhaar

PyMODINIT_FUNC PyInit__words() { return PyModule_Create(&qhaar::definition); }
