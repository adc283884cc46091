// Sparse rows over the words of the store, and the dense accumulator in which they are added up.
#pragma once

#include "../words/store.hpp"

namespace qhaar::f4 {

template <class Ring>
struct Term {
    Node word;
    typename Ring::Scalar value;
};

template <class Ring>
using Row = std::vector<Term<Ring>>;  // in no order

template <class Ring>
class Accumulator {
    using Scalar = typename Ring::Scalar;

  public:
    Accumulator(Store& store, const Ring& ring) : store(store), ring(ring) {}

    // The words have the places 1 to `size`, in the order in which they came.
    uint32_t size() const { return count; }
    Node word(uint32_t place) const { return words[place]; }

    void add(Node word, const Scalar& value) {
        reserve(1);
        ring.add(sums[locate(store.cells[word], word, count, words.data())], value);
    }

    void add_multiple(const Row<Ring>& row, const Scalar& given) {
        reserve(row.size());
        const Scalar scale = given;
        Store::Cell* cells = store.cells.data();
        Node* known = words.data();
        auto* totals = sums.data();
        uint32_t filled = count;
        for (auto& term : row)
            ring.add_product(totals[locate(cells[term.word], term.word, filled, known)], term.value, scale);
        count = filled;
    }

    // The coefficient of a word that is there, which becomes 0.
    Scalar take(Node word) { return ring.take(sums[store.cells[word].place]); }

    // Writes the terms that are not 0, for which there must be room, and gives their end.
    Term<Ring>* empty_into(Term<Ring>* out) {
        Store::Cell* cells = store.cells.data();
        for (uint32_t place = 1, last = std::exchange(count, 0); place <= last; ++place) {
            cells[words[place]].place = 0;
            *out = {words[place], ring.take(sums[place])};
            out += !ring.is_zero(out->value);
        }
        return out;
    }

    void empty_into(Row<Ring>& row) {
        row.resize(count);
        row.resize(size_t(empty_into(row.data()) - row.data()));
    }

    // After an exception. The store must be cleared too.
    void forget() {
        count = 0;
        sums.clear();
    }

  private:
    Store& store;
    const Ring& ring;
    uint32_t count = 0;
    std::vector<Node> words;
    LargeVector<typename Ring::Sum> sums;

    // Without a branch, which would be mispredicted half of the time.
    static uint32_t locate(Store::Cell& cell, Node word, uint32_t& filled, Node* known) {
        uint32_t place = cell.place, is_new = !place;
        known[filled + 1] = word;
        filled += is_new;
        return cell.place = place | (filled & (0 - is_new));
    }

    void reserve(size_t more) {
        if (count + more + 2 > sums.size()) grow(2 * (count + more + 2));
    }

    QHAAR_APART void grow(size_t room) {
        words.resize(room);
        sums.resize(room);
    }
};

}  // namespace qhaar::f4
