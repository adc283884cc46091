// Normal forms by the matrix of F4, whose reducers are multiples of the rules as they stand.
//
// Symbolic preprocessing goes along with the reduction of one row, so that a word that cancels gets no reducer. If that
// row is a random combination of others, its matrix serves them all. Each word is rewritten at its leftmost match, as
// in the tables, so that the two give the same normal forms.
#pragma once

#include "keyed.hpp"
#include "../overlaps.hpp"

namespace qhaar::f4 {

template <class Ring>
class Matrix {
    using Scalar = typename Ring::Scalar;

  public:
    uint64_t solving = 0;  // the work that did not go into building

    // The rows that it gives are over the words of `store`, which need not be that of the basis.
    Matrix(const Basis<Ring>& basis, const KeyedRules<Ring>& keyed, Store& store, Ring& ring, Meter& meter)
        : basis(basis), keyed(keyed), store(store), ring(ring), meter(meter) {}

    size_t rows() const { return front.columns(); }
    size_t bytes() const {
        return front.bytes() + sizeof(Sum) * sums.size() + sizeof(Reducer) * reducers.size() +
               4 * (entries.size() + ranks.size()) + sizeof(Term<Ring>) * inputs.size();
    }

    // The normal form of one overlap or relation, or of a random combination of several. In that case it keeps the
    // matrix.
    void build(const Overlap* begin, const Overlap* end, Row<Ring>& row) {
        first = begin;
        is_ranked = false;
        front.clear();
        sums.clear();
        reducers.clear();
        entries.clear();
        inputs.clear();
        input_starts.assign(1, 0);
        row.clear();
        Ring::run([&] {
            Scan scan(basis.trie, keyed.bits);
            for (const Overlap* overlap = begin; overlap != end; ++overlap)
                enter(*overlap, weight(overlap == begin), scan);
            sweep(end - begin > 1, scan, row);
        });
    }

    // The same for some of those that the matrix was built for.
    void solve(const Overlap* begin, const Overlap* end, Row<Ring>& row) {
        if (!is_ranked) rank();
        const uint64_t before = meter.work;
        row.clear();
        Ring::run([&] {
            auto add = [&](uint32_t column, const Scalar& a, const Scalar& b) {
                ring.add_product(sums[column], a, b);
                due[column / 64] |= uint64_t(1) << column % 64;
                busy[column / 4096] |= uint64_t(1) << column / 64 % 64;
            };
            for (const Overlap* overlap = begin; overlap != end; ++overlap) {
                const Scalar scale = weight(overlap == begin);
                for (size_t i = input_starts[overlap - first]; i < input_starts[overlap - first + 1]; ++i)
                    add(inputs[i].word, inputs[i].value, scale);
            }
            meter.spend(busy.size() / 4);
            for (size_t group = 0; group < busy.size(); ++group)
                while (busy[group]) {
                    const size_t part = 64 * group + lowest_bit(busy[group]),
                                 column = 64 * part + lowest_bit(due[part]);
                    if (!(due[part] &= due[part] - 1)) busy[group] &= busy[group] - 1;
                    const Scalar value = ring.take(sums[column]);
                    const Reducer& reducer = reducers[column];
                    if (ring.is_zero(value)) continue;
                    if (reducer.rule == NONE) {
                        row.push_back({reducer.start, value});
                        continue;
                    }
                    const Row<Ring>& right = basis.rules[reducer.rule].right;
                    const uint32_t* entry = entries.data() + reducer.start;
                    for (auto& term : right) add(*entry++, term.value, value);
                    meter.spend(right.size() + 3);
                }
        });
        solving += meter.work - before;
    }

  private:
    using Sum = typename Ring::Sum;
    static constexpr uint64_t COLUMN = 12, ENTRY = 4, RENAMING = 4;  // the work of each, beside that of a product

    // Of a column: its rule and the first of its entries, or NONE and its word if it is normal.
    struct Reducer {
        uint32_t rule, start;
    };

    const Basis<Ring>& basis;
    const KeyedRules<Ring>& keyed;
    Store& store;
    Ring& ring;
    Meter& meter;
    Front front;
    LargeVector<Sum> sums;  // by slot while the matrix is built, and then by column
    LargeVector<Reducer> reducers;
    LargeVector<uint32_t> entries, ranks;  // columns are named by their arrival, until `rank` puts their ranks there
    std::vector<uint64_t> due, busy;       // a bit for each column, and for each 64 of them
    Row<Ring> inputs;
    std::vector<size_t> input_starts;
    const Overlap* first = nullptr;
    bool is_ranked = false;
    std::vector<Key> targets;
    Word word;

    Scalar weight(bool is_first) {
        if constexpr (Ring::SAMPLED)
            if (!is_first) return ring.random();
        return ring.one();
    }

    void reserve(size_t more) {
        front.reserve(more);
        if (front.slots() + more > sums.size()) grow(front.slots() + more);
    }

    QHAAR_APART void grow(size_t slots) { sums.resize(2 * slots); }

    // Rules that only rename a word, as commutations do, are applied at once: the words on the way need no columns.
    Key renamed(Key key, Scan& scan) {
        for (uint32_t number; keyed.any_renames && (number = scan.match(key)) != NONE && keyed.rules[number].renames;) {
            const uint32_t unread = highest_bit(key) - scan.read;
            const auto& rule = keyed.rules[number];
            key = joined(key >> (unread + rule.left_bits), rule.right[0]) << unread | (key & ((Key(1) << unread) - 1));
            meter.spend(RENAMING);
            meter.overhead += cost::RENAMING;
        }
        return key;
    }

    void enter(const Overlap& overlap, const Scalar& scale, Scan& scan) {
        auto add = [&](Key key, const Scalar& value) {
            reserve(1);
            const Front::Column& column = front.add(renamed(key, scan));
            ring.add_product(sums[column.slot], value, scale);
            inputs.push_back({column.number, value});
        };
        if (overlap.second == NONE) {
            for (auto& product : basis.relations[overlap.first].products)
                add(keyed.key(product.letters()), product.value);
        } else {
            const Key before = keyed.key(letters_before(basis, overlap)),
                      after = keyed.key(letters_after(basis, overlap));
            const Key* key = keyed.rules[overlap.first].right.data();
            for (auto& term : basis.rules[overlap.first].right) add(joined(*key++, after), term.value);
            key = keyed.rules[overlap.second].right.data();
            for (auto& term : basis.rules[overlap.second].right) add(joined(before, *key++), ring.negative(term.value));
        }
        meter.spend(ENTRY * (inputs.size() - input_starts.back()));
        input_starts.push_back(inputs.size());
    }

    void sweep(bool keeps, Scan& scan, Row<Ring>& row) {
        while (!front.empty()) {
            const Front::Column column = front.take();
            const Scalar value = ring.take(sums[column.slot]);
            meter.spend(COLUMN);
            meter.overhead += cost::COLUMN;
            if (keeps) {
                if (ranks.size() < front.columns()) ranks.resize(2 * size_t(front.columns()));
                ranks[column.number] = uint32_t(reducers.size());
                reducers.push_back({NONE, EMPTY});
            }
            if (ring.is_zero(value)) continue;
            const uint32_t number = scan.match(column.key), unread = highest_bit(column.key) - scan.read;
            if (number == NONE) {
                row.push_back({stored(column.key), value});
                if (keeps) reducers.back().start = row.back().word;
                continue;
            }
            const Row<Ring>& right = basis.rules[number].right;
            const auto& rule = keyed.rules[number];
            const Key before = column.key >> (unread + rule.left_bits), after = column.key & ((Key(1) << unread) - 1);
            if (keeps) {
                if (entries.size() + right.size() >= NONE) throw Exceeded{"result"};
                reducers.back() = {number, uint32_t(entries.size())};
            }
            reserve(right.size());
            targets.clear();
            for (Key middle : rule.right)
                front.expect(targets.emplace_back(renamed(joined(before, middle) << unread | after, scan)));
            for (size_t i = 0; i < right.size(); ++i) {
                const Front::Column& target = front.add(targets[i]);
                ring.add_product(sums[target.slot], right[i].value, value);
                if (keeps) entries.push_back(target.number);
            }
            meter.spend(ENTRY * right.size());
        }
    }

    QHAAR_APART Node stored(Key key) {
        word.clear();
        for (uint32_t unread = highest_bit(key); unread;)
            word.push_back(Letter(key >> (unread -= keyed.bits) & ((1u << keyed.bits) - 1)));
        meter.spend(word.size());
        return store.find(word);
    }

    QHAAR_APART void rank() {
        for (uint32_t& entry : entries) entry = ranks[entry];
        for (auto& input : inputs) input.word = ranks[input.word];
        sums.resize(std::max(sums.size(), reducers.size()));
        due.assign(reducers.size() / 64 + 1, 0);
        busy.assign(due.size() / 64 + 1, 0);
        is_ranked = true;
    }
};

}  // namespace qhaar::f4
