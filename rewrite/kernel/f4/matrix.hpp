// Normal forms by the matrix of F4, whose reducers are multiples of the rules as they stand.
//
// Symbolic preprocessing goes along with the reduction of one row, so that a word that cancels gets no reducer. If that
// row is a random combination of others, its matrix serves them all. Each word is rewritten at its leftmost match, as in
// the tables, so that the two give the same normal forms.
#pragma once

#include "front.hpp"
#include "overlaps.hpp"

namespace qhaar::f4 {

// The rules on keys, for one round.
template <class Ring>
class KeyedRules {
  public:
    struct Keyed {
        uint32_t left_bits;
        std::vector<Key> right;  // of the terms of the rule, in their order
    };
    uint32_t bits = 1;  // of a letter
    std::vector<Keyed> rules;

    explicit KeyedRules(const Basis<Ring>& basis) : basis(basis) {
        while (basis.order.size() > 1u << bits) ++bits;
    }

    // Says whether words of this degree fit into keys, and every rule decreases them.
    bool update(Degree degree) {
        const auto& weights = basis.order.weights;
        if (degree / *std::min_element(weights.begin(), weights.end()) * bits > 62 || !basis.order.graded()) return false;
        rules.resize(basis.rules.size());
        versions.resize(basis.rules.size());
        for (uint32_t number : basis.live) {
            const Rule<Ring>& rule = basis.rules[number];
            if (versions[number] == rule.version || rule.degree > degree) continue;
            rules[number] = {uint32_t(rule.left.size()) * bits, {}};
            for (auto& term : rule.right) {
                word.clear();
                basis.store.spell(term.word, word);
                rules[number].right.push_back(key(word));
                if (key(word) >= key(rule.left)) return false;
            }
            versions[number] = rule.version;
        }
        return true;
    }

    Key key(Letters letters) const {
        Key key = 1;
        for (Letter x : letters) key = key << bits | x;
        return key;
    }

  private:
    const Basis<Ring>& basis;
    std::vector<uint32_t> versions;
    Word word;
};

template <class Ring>
class Matrix {
    using Scalar = typename Ring::Scalar;

  public:
    // The rows that it gives are over the words of `store`, which need not be that of the basis.
    Matrix(const Basis<Ring>& basis, const KeyedRules<Ring>& keyed, Store& store, Ring& ring, Meter& meter)
        : basis(basis), keyed(keyed), store(store), ring(ring), meter(meter) {}

    size_t rows() const { return front.columns(); }
    size_t bytes() const {
        return front.bytes() + sizeof(Sum) * sums.size() + sizeof(Reducer) * reducers.size() +
               4 * (entries.size() + ranks.size()) + sizeof(Term<Ring>) * inputs.size();
    }

    // The normal form of one overlap or relation, or of a random combination of several. In that case it keeps the matrix.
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
            for (const Overlap* overlap = begin; overlap != end; ++overlap) enter(*overlap, weight(overlap == begin));
            end - begin > 1 ? sweep<true>(row) : sweep<false>(row);
        });
    }

    // The same for some of those that the matrix was built for.
    void solve(const Overlap* begin, const Overlap* end, Row<Ring>& row) {
        if (!is_ranked) rank();
        row.clear();
        Ring::run([&] {
            auto add = [&](uint32_t column, const Scalar& a, const Scalar& b) {
                ring.add_product(sums[column], a, b);
                due[column / 64] |= uint64_t(1) << column % 64;
            };
            for (const Overlap* overlap = begin; overlap != end; ++overlap) {
                const Scalar scale = weight(overlap == begin);
                for (size_t i = input_starts[overlap - first]; i < input_starts[overlap - first + 1]; ++i)
                    add(inputs[i].word, inputs[i].value, scale);
            }
            meter.spend(due.size() / 4);
            for (size_t part = 0; part < due.size(); ++part)
                for (uint64_t& bits = due[part]; bits;) {
                    size_t column = 64 * part + highest_bit(bits & (0 - bits));
                    bits &= bits - 1;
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
                    meter.spend(right.size() + 2);
                }
        });
    }

  private:
    using Sum = typename Ring::Sum;
    static constexpr uint64_t COLUMN = 12, ENTRY = 2;  // the work of finding one, beside that of a product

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
    std::vector<Sum> sums;  // by slot while the matrix is built, and then by column
    std::vector<Reducer> reducers;
    std::vector<uint32_t> entries, ranks;  // columns are named by their arrival, until `rank` puts their ranks there
    std::vector<uint64_t> due;             // a bit for each column
    Row<Ring> inputs;
    std::vector<size_t> input_starts;
    const Overlap* first = nullptr;
    bool is_ranked = false;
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

    void enter(const Overlap& overlap, const Scalar& scale) {
        auto add = [&](Key key, const Scalar& value) {
            reserve(1);
            const Front::Column& column = front.add(key);
            ring.add_product(sums[column.slot], value, scale);
            inputs.push_back({column.number, value});
        };
        if (overlap.second == NONE) {
            for (auto& product : basis.relations[overlap.first].products) add(keyed.key(product.letters()), product.value);
        } else {
            const Key before = keyed.key(letters_before(basis, overlap)), after = keyed.key(letters_after(basis, overlap));
            const Key* key = keyed.rules[overlap.first].right.data();
            for (auto& term : basis.rules[overlap.first].right) add(joined(*key++, after), term.value);
            key = keyed.rules[overlap.second].right.data();
            for (auto& term : basis.rules[overlap.second].right) add(joined(before, *key++), ring.negative(term.value));
        }
        meter.spend(ENTRY * (inputs.size() - input_starts.back()));
        input_starts.push_back(inputs.size());
    }

    template <bool KEEPS>
    void sweep(Row<Ring>& row) {
        const uint32_t bits = keyed.bits, mask = (1u << bits) - 1;
        std::array<Trie::State, 65> states;  // with so many bits of the last word unread
        std::array<uint32_t, 64> rounded;    // the bits up to the end of the letter that holds this bit
        for (uint32_t bit = 0; bit < 64; ++bit) rounded[bit] = (bit / bits + 1) * bits;
        Key last = 0;
        uint32_t unread = 0;
        while (!front.empty()) {
            const Front::Column column = front.take();
            const Scalar value = ring.take(sums[column.slot]);
            meter.spend(COLUMN);
            if (KEEPS) {
                if (ranks.size() < front.columns()) ranks.resize(2 * size_t(front.columns()));
                ranks[column.number] = uint32_t(reducers.size());
                reducers.push_back({NONE, EMPTY});
            }
            if (ring.is_zero(value)) continue;
            // Neighbours begin alike, and the automaton goes on from where they part.
            if (uint32_t length = highest_bit(column.key); !last || length != highest_bit(last))
                states[unread = length] = 0;
            else
                unread = std::max(unread, rounded[highest_bit(column.key ^ last)]);
            last = column.key;
            Trie::State state = states[unread];
            while (unread && !(state & Trie::MATCH)) {
                unread -= bits;
                states[unread] = state = basis.trie.next(state, uint32_t(column.key >> unread) & mask);
            }
            if (!(state & Trie::MATCH)) {
                row.push_back({stored(column.key), value});
                if (KEEPS) reducers.back().start = row.back().word;
                continue;
            }
            const uint32_t number = state ^ Trie::MATCH;
            const Row<Ring>& right = basis.rules[number].right;
            const auto& rule = keyed.rules[number];
            const Key before = column.key >> (unread + rule.left_bits), after = column.key & ((Key(1) << unread) - 1);
            if (KEEPS) {
                if (entries.size() + right.size() >= NONE) throw Exceeded{"result"};
                reducers.back() = {number, uint32_t(entries.size())};
            }
            reserve(right.size());
            for (size_t i = 0; i < right.size(); ++i) {
                const Front::Column& target = front.add(joined(before, rule.right[i]) << unread | after);
                ring.add_product(sums[target.slot], right[i].value, value);
                if (KEEPS) entries.push_back(target.number);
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
        is_ranked = true;
    }
};

}  // namespace qhaar::f4
