// The Python module qhaar.rewrite.kernel._f4. ../_f4.pyi gives its interface.
#include "rings/exact.hpp"  // first, as Python.h asks

#include "rings/interpolation.hpp"
#include "listing.hpp"

namespace qhaar::f4 {
namespace {

Object attribute(PyObject* object, const char* name) { return Object(PyObject_GetAttrString(object, name)); }

template <class Number>
std::vector<Number> read_list(PyObject* list) {
    std::vector<Number> numbers;
    for (PyObject* item : Items(list)) numbers.push_back(Number(integer(item)));
    return numbers;
}

Numbers read_bytes(PyObject* bytes) {
    char* data;
    Py_ssize_t size;
    if (PyBytes_AsStringAndSize(bytes, &data, &size)) throw PythonError{};
    Numbers numbers(size_t(size) / 4);
    std::copy(data, data + 4 * numbers.size(), reinterpret_cast<char*>(numbers.data()));
    return numbers;
}

template <class Number>
PyObject* write_bytes(const std::vector<Number>& numbers) {
    return PyBytes_FromStringAndSize(reinterpret_cast<const char*>(numbers.data()),
                                     Py_ssize_t(numbers.size() * sizeof(Number)));
}

Plan read_plan(PyObject* bytes) {
    Numbers numbers = read_bytes(bytes);
    Plan plan;
    for (size_t i = 0; i < numbers.size();) {
        plan.push_back({std::vector<Overlap>(numbers[i]), numbers.at(i + 1) != 0});
        i += 2;
        for (Overlap& overlap : plan.back().useful)
            overlap = {numbers.at(i), numbers.at(i + 1), numbers.at(i + 2)}, i += 3;
    }
    return plan;
}

PyObject* write_plan(const Plan& plan) {
    Numbers numbers;
    for (const Lesson& lesson : plan) {
        numbers.insert(numbers.end(), {uint32_t(lesson.useful.size()), lesson.by_matrix});
        for (const Overlap& o : lesson.useful) numbers.insert(numbers.end(), {o.first, o.second, o.shared});
    }
    return write_bytes(numbers);
}

// Lets other threads of Python run, unless the coefficients are Python's own.
class Interpreter {
  public:
    explicit Interpreter(bool shared) : shared(shared) {}
    ~Interpreter() { enter(); }
    void leave() {
        if (shared && !state) state = PyEval_SaveThread();
    }
    void enter() {
        if (state) PyEval_RestoreThread(std::exchange(state, nullptr));
    }

  private:
    bool shared;
    PyThreadState* state = nullptr;
};

template <class Ring>
Numbers sources_of(const F4<Ring>& f4) {
    Numbers numbers;
    for (const Lesson& lesson : f4.plan)
        for (const Overlap& overlap : lesson.useful) {
            if (overlap.second == NONE) {
                numbers.insert(numbers.end(), {0, overlap.first});
                continue;
            }
            Letters before = letters_before(f4.basis, overlap), last = f4.basis.rules[overlap.second].left;
            numbers.push_back(uint32_t(before.size() + last.size()));
            for (Letters part : {before, last}) numbers.insert(numbers.end(), part.begin(), part.end());
        }
    return numbers;
}

// `write` makes Python's form of a list of pointers to scalars.
template <class Ring, class Write>
PyObject* run(PyObject* job, const Ring& ring, const std::vector<typename Ring::Scalar>& values, Write write) {
    auto number = [&](const char* name) { return uint64_t(integer(attribute(job, name))); };
    Order order{read_list<Degree>(attribute(job, "weights")), read_list<uint8_t>(attribute(job, "eliminated")),
                number("counting") != 0};
    constexpr bool in_python = std::is_same_v<Ring, Exact>;
    const Settings settings{read_list<uint64_t>(attribute(job, "grading")),
                            number("rules"),
                            number("terms"),
                            number("memory"),
                            in_python ? 1 : number("threads"),
                            Reducers(number("reducers")),
                            number("mixes") != 0};
    F4<Ring> f4(ring, order, settings);
    for (PyObject* terms : Items(attribute(job, "relations"))) {
        Spelt<Ring> relation;
        for (PyObject* item : Items(terms)) {
            Items term(item);
            size_t start = relation.letters.size();
            for (PyObject* letter : Items(term[0])) relation.letters.push_back(Letter(integer(letter)));
            if (auto& value = values.at(size_t(integer(term[1]))); ring.is_zero(value))
                relation.letters.resize(start);
            else
                relation.close(start, value);
        }
        f4.add_relation(std::move(relation));
    }
    Object report = attribute(job, "report"), given = attribute(job, "plan"), wanted = attribute(job, "wanted");
    const bool replays = given != Py_None;
    const Plan plan = replays ? read_plan(given) : Plan();
    const Degree known = number("known");
    const uint64_t patience = number("patience"), checkpoint = number("checkpoint");
    Degree reached = number("max_degree");

    // This is declared before the interpreter, so that Python's lock is held again when an exception destroys it.
    Value stop = Value::owning(Py_NewRef(Py_None));
    Interpreter interpreter(!in_python);
    if constexpr (in_python) {
        f4.meter.interval = 1 << 14;
        f4.ring.meter = &f4.meter;
    }
    f4.meter.pause = [&] {
        f4.check_memory();
        interpreter.enter();
        if (PyErr_CheckSignals()) throw PythonError{};
        auto now = f4.progress();
        Object(PyObject_CallFunction(report, "KnnnK", (unsigned long long)now.degree, now.rules, now.rows, now.columns,
                                     (unsigned long long)f4.meter.effort()));
        interpreter.leave();
    };
    bool confluent = false;
    uint64_t work = 0;
    auto halt = [&](PyObject* cause) {
        stop = Value::owning(cause);
        reached = std::min(reached, std::max<Degree>(f4.degree, 1) - 1);
        interpreter.leave();
        f4.recover();
        f4.complete(reached);
    };
    interpreter.leave();
    if (replays) {
        f4.replay(plan);
    } else {
        try {
            if (known) f4.assume_joined(known);
            reached = f4.complete(reached, checkpoint);
            work = f4.meter.work;
            confluent =
                patience && f4.is_confluent(f4.is_growing(reached) ? patience + work / 32 : 8 * patience + work / 2);
        } catch (PythonError) {
            halt(take_exception());
        } catch (Exceeded exceeded) {
            interpreter.enter();
            halt(PyUnicode_FromString(exceeded.limit));
        } catch (const std::bad_alloc&) {
            interpreter.enter();
            halt(PyUnicode_FromString("result"));
        }
    }
    work = confluent || !work ? f4.meter.work : work;
    Listing<Ring> listing(f4);
    interpreter.enter();

    Numbers kinds, places = wanted == Py_None ? listing.distinguish(kinds) : read_bytes(wanted);
    std::vector<const typename Ring::Scalar*> chosen;
    for (uint32_t place : places) {
        if (place >= listing.values.size()) throw Unlucky{};
        chosen.push_back(listing.values[place]);
    }
    uint32_t lost = 0;
    if constexpr (Ring::SAMPLED) lost = f4.ring.lost;
    Object written(write(chosen));
    return Py_BuildValue("NNNNNNONKNKKOIKN", write_bytes(listing.letters), write_bytes(listing.word_starts),
                         write_bytes(listing.lefts), write_bytes(listing.right_starts), write_bytes(listing.words),
                         write_bytes(kinds), static_cast<PyObject*>(written), write_bytes(places),
                         (unsigned long long)listing.shape(), write_plan(f4.plan), (unsigned long long)work,
                         (unsigned long long)(confluent ? NEVER : reached), stop.object, lost,
                         (unsigned long long)f4.meter.effort(), write_bytes(replays ? Numbers() : sources_of(f4)));
}

template <class Body>
PyObject* guarded(Body body) {
    try {
        return body();
    } catch (Unlucky) {
        PyErr_SetNone(PyExc_ZeroDivisionError);
    } catch (Exceeded exceeded) {
        PyErr_SetString(PyExc_OverflowError, exceeded.limit);
    } catch (...) {
        raise_current();
    }
    return nullptr;
}

template <int LANES, class Unit>
PyObject* run_lanes(PyObject* job, const Numbers& primes, const Numbers& residues) {
    using Ring = Residues<LANES, Unit>;
    Ring ring(primes);
    std::vector<typename Ring::Scalar> values(residues.size() / LANES);
    for (size_t i = 0; i < values.size(); ++i) {
        std::copy_n(&residues[i * LANES], LANES, values[i].begin());
        values[i] = ring.from_plain(values[i]);
    }
    return run(job, ring, values, [&](auto& chosen) {
        std::vector<typename Ring::Scalar> plain;
        for (auto* value : chosen) plain.push_back(ring.to_plain(*value));
        return write_bytes(plain);
    });
}

template <class Unit>
PyObject* run_unit(PyObject* job, const Numbers& primes, const Numbers& residues) {
    return primes.size() == 4 ? run_lanes<4, Unit>(job, primes, residues) : run_lanes<16, Unit>(job, primes, residues);
}

PyObject* modular(PyObject*, PyObject* arguments) {
    PyObject *job, *moduli, *images;
    int vectors = 1;
    if (!PyArg_ParseTuple(arguments, "OOO|p", &job, &moduli, &images, &vectors)) return nullptr;
    return guarded([&]() -> PyObject* {
        Numbers primes = read_list<uint32_t>(moduli), residues = read_list<uint32_t>(images);
        if (primes.size() == 1)
            return run(job, PrimeField(primes[0]), residues, [](auto& chosen) {
                Numbers plain;
                for (auto* value : chosen) plain.push_back(*value);
                return write_bytes(plain);
            });
        if (primes.size() != 4 && primes.size() != 16)
            return PyErr_Format(PyExc_ValueError, "expected 1, 4 or 16 primes");
#ifdef QHAAR_AVX2
        if (vectors && Avx2::is_there()) return run_unit<Avx2>(job, primes, residues);
#endif
        return run_unit<Portable>(job, primes, residues);
    });
}

PyObject* exact(PyObject*, PyObject* arguments) {
    PyObject *job, *given, *one, *whole, *weigh;
    long long bound;
    if (!PyArg_ParseTuple(arguments, "OOOLOO", &job, &given, &one, &bound, &whole, &weigh)) return nullptr;
    return guarded([&] {
        Exact ring(one, bound, whole, weigh);
        std::vector<Value> values;
        for (PyObject* item : Items(given)) ring.simplify(values.emplace_back(Value::owning(Py_NewRef(item))));
        return run(job, ring, values, [&](auto& chosen) {
            Object list(PyList_New(0));
            for (const Value* value : chosen)
                if (PyList_Append(list, ring.in_field(*value).object)) throw PythonError{};
            return list.release();
        });
    });
}

PyObject* write_balanced(const Interpolation::Polynomial& polynomial, uint32_t prime) {
    Object list(PyList_New(Py_ssize_t(polynomial.size())));
    for (size_t k = 0; k < polynomial.size(); ++k) {
        Object c(
            PyLong_FromLongLong(polynomial[k] > prime / 2 ? int64_t(polynomial[k]) - prime : int64_t(polynomial[k])));
        PyList_SET_ITEM(static_cast<PyObject*>(list), Py_ssize_t(k), c.release());
    }
    return list.release();
}

PyObject* functions(PyObject*, PyObject* arguments) {
    PyObject *points, *given;
    unsigned int prime, spare;
    if (!PyArg_ParseTuple(arguments, "OIOI", &points, &prime, &given, &spare)) return nullptr;
    return guarded([&] {
        const Numbers times = read_list<uint32_t>(points);
        std::vector<Numbers> columns;
        for (PyObject* column : Items(given)) columns.push_back(read_bytes(column));
        Interpolation interpolation(times, prime);
        Numbers values(times.size());
        Object found(PyList_New(0));
        for (size_t i = 0; i < columns.at(0).size(); ++i) {
            if (PyErr_CheckSignals()) throw PythonError{};
            for (size_t j = 0; j < values.size(); ++j) values[j] = columns.at(j).at(i);
            if (!interpolation.find(values, spare)) break;
            Object num(write_balanced(interpolation.num, prime)), den(write_balanced(interpolation.den, prime));
            if (PyList_Append(found, Object(PyTuple_Pack(2, static_cast<PyObject*>(num), static_cast<PyObject*>(den)))))
                throw PythonError{};
        }
        return found.release();
    });
}

PyMethodDef methods[] = {
    {"modular", modular, METH_VARARGS, nullptr},
    {"exact", exact, METH_VARARGS, nullptr},
    {"functions", functions, METH_VARARGS, nullptr},
    {nullptr, nullptr, 0, nullptr},
};

PyModuleDef definition = define_module("_f4", "The inner loops of completion.", methods);

}  // namespace
}  // namespace qhaar::f4

PyMODINIT_FUNC PyInit__f4() { return PyModule_Create(&qhaar::f4::definition); }
