// A left Groebner basis, by Buchberger's algorithm with the pairs of one degree at a time.
//
// Each reducible monomial that is met keeps an element that leads with it and has only normal monomials behind. So a
// reduction is a single linear combination. Over Q the rows hold whole numbers with no common factor.
#pragma once

#include "algebra.hpp"  // first, as Python.h asks

#include <map>

#include "../f4/rings/residues.hpp"
#include "integers.hpp"

namespace qhaar::left {

constexpr int64_t HIGHEST = 2000;  // degree, beyond which a product would recurse too deeply
struct TooHigh {};

template <class Ring>
class Basis {
    using Scalar = typename Ring::Scalar;
    using Term = typename Algebra<Ring>::Term;

  public:
    using Row = typename Algebra<Ring>::Row;  // the leading term of a reducer is its first

    Algebra<Ring> algebra;
    std::vector<Scalar> divisors;
    std::vector<Id> members;  // the leading monomials, with those that are no longer minimal
    static constexpr bool are_integers = std::is_same_v<Ring, Integers>;
    bool is_commutative_ideal = false;

    Basis(Monomials& monomials, Ring& ring, Meter& meter, size_t degree_row)
        : algebra(monomials, ring, meter), monomials(monomials), ring(ring), meter(meter), degree_row(degree_row) {}

    size_t terms() const { return algebra.stored + stored; }

    void add_relation(Row row) {
        if (!row.empty()) lead(row), relations.emplace(degree(monomials.of(row[0].monomial)), std::move(row));
    }

    void complete() {
        while (!relations.empty() || !pairs.empty()) {
            int64_t now = relations.empty() ? INT64_MAX : relations.begin()->first;
            for (const Pair& pair : pairs) now = std::min(now, pair.degree);
            if (now > HIGHEST) throw TooHigh{};
            auto due = std::stable_partition(pairs.begin(), pairs.end(), [&](auto& pair) { return pair.degree > now; });
            for (auto pair = due; pair != pairs.end(); ++pair) eliminate(difference(*pair));
            pairs.erase(due, pairs.end());
            for (auto [it, end] = relations.equal_range(now); it != end; it = relations.erase(it))
                eliminate(normalized(it->second, 0));
            adopt();
        }
    }

    bool is_minimal(Id member) const {
        auto divides = [&](Id other) {
            return other != member && monomials.divides(monomials.of(other), monomials.of(member));
        };
        return std::none_of(members.begin(), members.end(), divides);
    }

    const Row& reducer(Id monomial) {
        for (std::vector<Id> stack{monomial}; !stack.empty();) {
            const Id top = stack.back();
            if (cell(top).version == version) {
                stack.pop_back();
            } else if (cell(top).row.empty()) {
                auto [letter, lower] = step_down(top);
                if (cell(lower).version != version) stack.push_back(lower);
                else replace(top, multiple(letter, cell(lower).row, top));
            } else {
                const size_t height = stack.size();
                bool is_normal = true;
                for (size_t k = 1; k < cell(top).row.size(); ++k)
                    if (Id other = cell(top).row[k].monomial; is_reducible(other)) {
                        is_normal = false;
                        if (cell(other).version != version) stack.push_back(other);
                    }
                if (stack.size() > height) continue;
                if (!is_normal) replace(top, normalized(cell(top).row, 1));
                cell(top).version = version;
            }
        }
        return cell(monomial).row;
    }

  private:
    struct Cell {
        Row row;
        uint32_t version = 0, tried = 0;  // when its row was last reduced; how many members do not divide it
        bool is_reducible = false;
        uint32_t pivot = 0;  // its place among the pivots of this round, from 1
    };
    struct Pair {
        Id first, second;
        Exponents common;
        int64_t degree;
    };

    Monomials& monomials;
    Ring& ring;
    Meter& meter;
    const size_t degree_row;
    std::deque<Cell> cells;
    std::multimap<int64_t, Row> relations;
    std::vector<Pair> pairs;
    std::vector<Id> minimal;
    std::vector<Row> pivots;
    uint32_t version = 1;
    size_t stored = 0;

    int64_t degree(const int64_t* exponents) const { return monomials.grade(exponents, degree_row); }

    Cell& cell(Id monomial) {
        if (cells.size() <= monomial) cells.resize(2 * monomials.size());
        return cells[monomial];
    }

    void replace(Id monomial, Row row) {
        stored += row.size() - cell(monomial).row.size();
        cell(monomial).row = std::move(row);
    }

    bool is_reducible(Id monomial) {
        Cell& own = cell(monomial);
        for (; !own.is_reducible && own.tried < members.size(); ++own.tried)
            own.is_reducible = monomials.divides(monomials.of(members[own.tried]), monomials.of(monomial));
        return own.is_reducible;
    }

    // A letter, and a reducible monomial that it multiplies to this one. Best is one with a row, then an early one.
    std::pair<size_t, Id> step_down(Id monomial) {
        std::pair<size_t, Id> best{0, monomial};
        for (size_t letter = monomials.letters; letter--;)
            if (monomials.of(monomial)[letter])
                if (Id lower = monomials.shifted(monomial, letter, -1); is_reducible(lower))
                    if (best.second == monomial || cell(lower).version >= cell(best.second).version)
                        best = {letter, lower};
        return best;
    }

    void lead(Row& row) const {
        auto less = [&](const Term& a, const Term& b) { return monomials.less(a.monomial, b.monomial); };
        std::swap(row[0], *std::max_element(row.begin(), row.end(), less));
    }

    Row multiple(size_t letter, const Row& row, Id leading) {
        Row product = algebra.times(letter, row);
        auto leads = [&](auto& term) { return term.monomial == leading; };
        std::swap(product[0], *std::find_if(product.begin(), product.end(), leads));
        if (!are_integers) scale_down(product);
        return product;
    }

    // Makes a row primitive, or monic over a field.
    void scale_down(Row& row) {
        if (row.empty() || ring.is_one(row[0].value)) return;
        if constexpr (are_integers) {
            Scalar common = row[0].value;
            for (size_t k = row.size(); k-- && !ring.is_one(common);) common = ring.gcd(row[k].value, common);
            for (size_t k = 0; k < row.size() && !ring.is_one(common); ++k)
                row[k].value = ring.quotient(std::move(row[k].value), common);
        } else {
            const Scalar inverse = ring.inverse(row[0].value);
            for (Term& term : row) ring.simplify(term.value = ring.product(term.value, inverse));
        }
    }

    // A multiple of a row, with the terms from `first` on replaced where `find` gives a row that leads with them.
    template <class Find>
    Row substituted(const Row& row, size_t first, Find find) {
        std::vector<const Row*> found(row.size());
        Scalar common = ring.one();
        for (size_t k = first; k < row.size(); ++k) found[k] = find(row[k].monomial);
        if constexpr (are_integers)
            for (const Row* other : found)
                if (const Scalar* lead = other ? &other->front().value : nullptr; lead && !ring.is_one(*lead))
                    common = ring.product(common, ring.quotient(*lead, ring.gcd(common, *lead)));
        for (size_t k = 0; k < row.size(); ++k) {
            if (!found[k]) {
                algebra.add(row[k].monomial, row[k].value, common);
                continue;
            }
            Scalar scale = ring.negative(row[k].value);
            if constexpr (are_integers) scale = ring.product(scale, ring.quotient(common, found[k]->front().value));
            algebra.add(*found[k], scale, 1);
        }
        Row result = algebra.take();
        if (are_integers) scale_down(result);
        return result;
    }

    Row normalized(const Row& row, size_t first) {
        return substituted(row, first, [&](Id m) { return is_reducible(m) ? &reducer(m) : nullptr; });
    }

    Row difference(const Pair& pair) {
        Row sides[2] = {reducer(pair.first), reducer(pair.second)};
        for (Row& row : sides)
            for (size_t letter = monomials.letters; letter--;)
                while (monomials.of(row[0].monomial)[letter] < pair.common[letter])
                    row = normalized(multiple(letter, row, monomials.shifted(row[0].monomial, letter, 1)), 1);
        return substituted(sides[0], 0, [&](Id m) { return m == sides[1][0].monomial ? &sides[1] : nullptr; });
    }

    // Keeps the new elements of a round in reduced echelon form.
    void eliminate(const Row& given) {
        Row row = substituted(given, 0, [&](Id m) { return cell(m).pivot ? &pivots[cell(m).pivot - 1] : nullptr; });
        if (row.empty()) return;
        lead(row);
        if (!are_integers) divisors.push_back(row[0].value), scale_down(row);
        const Id leading = row[0].monomial;
        for (Row& other : pivots)
            if (std::any_of(other.begin(), other.end(), [&](auto& term) { return term.monomial == leading; }))
                other = substituted(other, 1, [&](Id monomial) { return monomial == leading ? &row : nullptr; });
        pivots.push_back(std::move(row));
        cell(leading).pivot = uint32_t(pivots.size());
    }

    // The largest go first, so that one whose leading monomial another divides is taken apart by their pair.
    void adopt() {
        std::sort(pivots.begin(), pivots.end(),
                  [&](auto& a, auto& b) { return monomials.less(b[0].monomial, a[0].monomial); });
        for (Row& row : pivots) {
            const Id leading = row[0].monomial;
            cell(leading).pivot = 0;
            replace(leading, std::move(row));
            update_pairs(leading);
            members.push_back(leading);
        }
        version += !pivots.empty();
        pivots.clear();
    }

    Exponents common_multiple(Id a, Id b) const {
        Exponents common = monomials.copy(a);
        for (size_t k = 0; k < monomials.letters; ++k) common[k] = std::max(common[k], monomials.of(b)[k]);
        return common;
    }

    // By the criteria of Gebauer and Moeller.
    void update_pairs(Id added) {
        const int64_t* own = monomials.of(added);
        auto is_chain = [&](const Pair& pair) {
            return monomials.divides(own, pair.common.data()) && common_multiple(added, pair.first) != pair.common &&
                   common_multiple(added, pair.second) != pair.common;
        };
        pairs.erase(std::remove_if(pairs.begin(), pairs.end(), is_chain), pairs.end());
        std::vector<std::pair<bool, Pair>> candidates;  // with whether they are needed, which coprime ones are not
        for (Id other : minimal)
            if (own[monomials.letters] == monomials.of(other)[monomials.letters]) {
                Exponents common = common_multiple(added, other);
                const int64_t size = degree(common.data());
                const bool is_needed = !is_commutative_ideal || size < degree(own) + degree(monomials.of(other));
                candidates.push_back({is_needed, {added, other, std::move(common), size}});
            }
        std::stable_sort(candidates.begin(), candidates.end(), [](auto& a, auto& b) {
            return std::pair(a.second.degree, a.first) < std::pair(b.second.degree, b.first);
        });
        std::vector<const Pair*> kept;
        for (auto& [is_needed, candidate] : candidates) {
            const int64_t* common = candidate.common.data();
            if (std::any_of(kept.begin(), kept.end(),
                            [&](auto* p) { return monomials.divides(p->common.data(), common); }))
                continue;
            kept.push_back(&candidate);
            if (is_needed) pairs.push_back(candidate);
        }
        meter.spend(pairs.size() + 4 * candidates.size());
        auto is_divided = [&](Id other) { return monomials.divides(own, monomials.of(other)); };
        minimal.erase(std::remove_if(minimal.begin(), minimal.end(), is_divided), minimal.end());
        minimal.push_back(added);
    }
};

}  // namespace qhaar::left
