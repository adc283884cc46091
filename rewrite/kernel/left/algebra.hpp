// The monomials of a free module over an algebra of solvable type, and the product of a letter with each.
#pragma once

#include "../f4/rings/exact.hpp"  // first, as Python.h asks

#include <deque>
#include <unordered_set>

namespace qhaar::left {

using f4::Meter;
using Id = uint32_t;
using Exponents = std::vector<int64_t>;  // of each letter, and then the number of the vector

// Monomials are numbered as they come. They compare by their products with the rows of a matrix, which is the order.
class Monomials {
  public:
    const size_t letters;

    Monomials(size_t letters, std::vector<Exponents> order)
        : letters(letters), order(std::move(order)), known(64, Hash{this}, Same{this}) {}
    Monomials(const Monomials&) = delete;

    size_t size() const { return known.size(); }
    const int64_t* of(Id id) const { return &data[id * (letters + 1)]; }
    Exponents copy(Id id) const { return {of(id), of(id) + letters + 1}; }

    Id find(const Exponents& exponents) {
        data.insert(data.end(), exponents.begin(), exponents.end());
        auto [place, is_new] = known.insert(Id(size()));
        if (!is_new) data.resize(size() * (letters + 1));
        return *place;
    }

    Id shifted(Id id, size_t letter, int step) {
        scratch.assign(of(id), of(id) + letters + 1);
        scratch[letter] += step;
        return find(scratch);
    }

    int64_t grade(const int64_t* exponents, size_t row) const {
        int64_t total = 0;
        for (size_t k = 0; k <= letters; ++k) total += order[row][k] * exponents[k];
        return total;
    }

    bool less(Id a, Id b) const {
        for (size_t row = 0; row < order.size(); ++row)
            if (int64_t gap = grade(of(a), row) - grade(of(b), row)) return gap < 0;
        return false;
    }

    bool divides(const int64_t* a, const int64_t* b) const {
        for (size_t k = 0; k < letters; ++k)
            if (a[k] > b[k]) return false;
        return a[letters] == b[letters];
    }

  private:
    struct Hash {
        const Monomials* all;
        size_t operator()(Id id) const noexcept {
            uint64_t hash = 0;
            for (size_t k = 0; k <= all->letters; ++k) hash = (hash + uint64_t(all->of(id)[k])) * 0x9e3779b97f4a7c15;
            return size_t(hash >> 20);
        }
    };
    struct Same {
        const Monomials* all;
        bool operator()(Id a, Id b) const { return std::equal(all->of(a), all->of(a) + all->letters + 1, all->of(b)); }
    };

    std::vector<Exponents> order;
    Exponents data, scratch;
    std::unordered_set<Id, Hash, Same> known;
};

template <class Ring>
class Algebra {
  public:
    using Scalar = typename Ring::Scalar;
    struct Term {
        Id monomial;
        Scalar value;
    };
    using Row = std::vector<Term>;  // in no order

    Monomials& monomials;
    std::vector<Row> rules;  // y x is rules[y * letters + x], for x < y
    size_t stored = 0;       // terms, in the table of products

    Algebra(Monomials& monomials, Ring& ring, Meter& meter)
        : monomials(monomials), rules(monomials.letters * monomials.letters), ring(ring), meter(meter) {}

    // Rows are added up in one accumulator, so that nothing else may be computed until it is taken.
    void add(Id monomial, const Scalar& value, const Scalar& scale) {
        if (sums.size() < monomials.size()) sums.resize(2 * monomials.size()), is_used.resize(sums.size());
        if (!is_used[monomial]) is_used[monomial] = true, used.push_back(monomial);
        ring.add_product(sums[monomial], value, scale);
    }

    void add(const Row& row, const Scalar& scale, size_t first = 0) {
        for (size_t k = first; k < row.size(); ++k) add(row[k].monomial, row[k].value, scale);
        meter.spend(row.size());
    }

    Row take() {
        Row row;
        row.reserve(used.size());
        for (Id monomial : used) {
            is_used[monomial] = false;
            if (Scalar value = ring.take(sums[monomial]); !ring.is_zero(value))
                row.push_back({monomial, std::move(value)});
        }
        used.clear();
        return row;
    }

    Row times(size_t letter, const Row& row) {
        for (const Term& term : row) entry(letter, term.monomial);
        for (const Term& term : row) add(entry(letter, term.monomial), term.value);
        return take();
    }

  private:
    Ring& ring;
    Meter& meter;
    std::deque<Row> table;  // letter * monomial, which is never 0
    std::vector<typename Ring::Sum> sums;
    std::vector<char> is_used;
    std::vector<Id> used;

    // With m = x m' for the first letter x of m, y m is (y x) m'.
    const Row& entry(size_t y, Id monomial) {
        const size_t letters = monomials.letters;
        if (table.size() < monomials.size() * letters) table.resize(2 * monomials.size() * letters);
        Row& found = table[monomial * letters + y];
        if (!found.empty()) return found;
        size_t x = 0;
        while (x < y && !monomials.of(monomial)[x]) ++x;
        if (x == y) return ++stored, found = {{monomials.shifted(monomial, y, 1), ring.one()}};
        const Row& rule = rules[y * letters + x];
        std::vector<Row> parts;
        for (const Term& term : rule) {
            Row& part = parts.emplace_back(Row{{monomials.shifted(monomial, x, -1), term.value}});
            for (size_t letter = letters; letter--;)
                for (int64_t k = monomials.of(term.monomial)[letter]; k--;) part = times(letter, part);
        }
        for (const Row& part : parts) add(part, ring.one());
        found = take();
        stored += found.size();
        return found;
    }
};

}  // namespace qhaar::left
