// One round's rows: which of its overlaps and relations give new rules, and the pivots that they make.
#pragma once

#include <map>

#include "rows/echelon.hpp"
#include "rows/matrix.hpp"
#include "rows/tables.hpp"

namespace qhaar::f4 {

template <class Ring>
class Elimination {
  public:
    Accumulator<Ring> accumulator;
    Echelon<Ring> echelon;
    Matrix<Ring> matrix;
    std::vector<Overlap> useful;                  // for each pivot, what it came from,
    std::vector<typename Ring::Scalar> divisors;  // and its coefficient before that was made 1
    uint64_t most_pivots = NEVER, most_terms = NEVER;
    // If the lanes are special points, a pivot may vanish in some. The rest of the block, mixed at random, then takes
    // the row's place. It vanishes only where every row does, and those lanes are lost. The run is no plan for others.
    bool mixes = false;

    Elimination(Basis<Ring>& basis, const KeyedRules<Ring>& keyed, Store& store, Ring& ring, Meter& meter)
        : accumulator(store, ring),
          echelon(basis.order, store, accumulator, ring, meter),
          matrix(basis, keyed, store, ring, meter),
          basis(basis),
          ring(ring),
          meter(meter) {}

    void clear() {
        echelon.clear();
        useful.clear();
        divisors.clear();
    }

    // Rows of one grade, by the tables or else by a matrix. If all are `known` to be useful, none is tested or
    // postponed.
    void eliminate(const Overlap* next, const Overlap* end, Tables<Ring>* tables, bool known) {
        this->tables = tables;
        has_matrix = !tables && Ring::SAMPLED && end - next > 1;
        if (has_matrix) matrix.build(next, end, mixture);
        matrix_history = {};
        std::vector<std::pair<Overlap, Row<Ring>>> postponed;
        for (uint64_t next_look = 0; next != end;) {
            if (known) {
                residue(next, next + 1);
                if (row.empty()) throw Unlucky{};
            } else {
                if (has_matrix && meter.work >= next_look) {
                    echelon.reduce(mixture);
                    if (mixture.empty()) break;
                    next_look = meter.work + 4 * mixture.size();  // so that looking costs less than the rows do
                }
                if ((next = next_useful(next, end)) == end) break;
            }
            echelon.lead(row);
            if constexpr (Ring::SAMPLED)
                if (mixes && ring.zero_lanes(row.back().value)) {
                    residue(next, end);
                    if (row.empty()) throw Unlucky{};
                    echelon.lead(row);
                    ring.give_up(ring.zero_lanes(row.back().value));
                    insert(*next);
                    continue;
                }
            if (!known && ring.complexity(row.back().value))
                postponed.emplace_back(*next++, row);
            else
                insert(*next++);
        }
        insert_simplest(postponed);
    }

    bool all_vanish(const Overlap* begin, const Overlap* end, Tables<Ring>* tables) {
        this->tables = tables;
        has_matrix = false;
        if (tables || !Ring::SAMPLED) return next_useful(begin, end) == end;
        residue(begin, end);
        return row.empty();
    }

  private:
    Basis<Ring>& basis;
    Ring& ring;
    Meter& meter;
    Tables<Ring>* tables = nullptr;
    bool has_matrix = false;
    std::vector<Product<Ring>> products;
    Row<Ring> row, mixture;  // the mixture is of the whole block, and vanishes once no row is left

    struct History {
        uint64_t zeros = 0, typical_work = 0;  // how many rows vanished in a run, and what one row costs
    };
    // Any thread may get the next block of a matrix, so its work must not depend on the blocks before it.
    History table_history, matrix_history;

    // Sets `row` to what is left of one overlap or relation, or of a random combination of several.
    void residue(const Overlap* begin, const Overlap* end) {
        if (has_matrix) {
            matrix.solve(begin, end, row);
        } else if (!tables) {
            matrix.build(begin, end, row);
        } else {
            products.clear();
            for (const Overlap* overlap = begin; overlap != end; ++overlap) {
                size_t first = products.size();
                append_products(*overlap);
                if constexpr (Ring::SAMPLED)
                    if (overlap != begin)
                        for (auto scale = ring.random(); first < products.size(); ++first)
                            products[first].value = ring.product(products[first].value, scale);
            }
            meter.spend(8 * products.size());
            sort_by_ending(products);
            tables->normalize(products, row);
        }
        echelon.reduce(row);
    }

    void append_products(const Overlap& overlap) {
        if (overlap.second == NONE) {
            auto& given = basis.relations[overlap.first].products;
            products.insert(products.end(), given.begin(), given.end());
            return;
        }
        Letters after = letters_after(basis, overlap);
        Node before = basis.store.find(letters_before(basis, overlap));
        for (auto& term : basis.rules[overlap.first].right)
            products.push_back({after.end(), uint32_t(after.size()), 0, term.word, term.value});
        for (auto& p : basis.spelt(overlap.second).products)
            products.push_back({p.end, p.length, 0, before, ring.negative(p.value)});
    }

    // Gives the first from `next` on that does not vanish, with its residue in `row`.
    // Most rows vanish, and one random combination shows that for many. The longer the run of zeros, the more are
    // tried.
    const Overlap* next_useful(const Overlap* next, const Overlap* end) {
        auto& [zeros, typical_work] = tables ? table_history : matrix_history;
        while (next != end) {
            size_t size = Ring::SAMPLED && typical_work > 300 ? std::clamp<size_t>(zeros / 2, 1, end - next) : 1;
            uint64_t before = meter.work;
            residue(next, next + size);
            if (size == 1) typical_work = (7 * typical_work + meter.work - before) / 8;
            if (row.empty()) {
                zeros += size;
                next += size;
            } else {
                zeros = size / 2;
                if (size == 1) break;
            }
        }
        return next;
    }

    // A pivot with parameters becomes an assumption and a denominator, so the simplest goes first.
    void insert_simplest(std::vector<std::pair<Overlap, Row<Ring>>>& candidates) {
        std::multimap<uint64_t, size_t> queue;
        for (size_t i = 0; i < candidates.size(); ++i)
            queue.emplace(ring.complexity(candidates[i].second.back().value), i);
        while (!queue.empty()) {
            auto [expected, i] = *queue.begin();
            queue.erase(queue.begin());
            std::swap(row, candidates[i].second);
            echelon.reduce(row);
            if (row.empty()) continue;
            echelon.lead(row);
            if (uint64_t actual = ring.complexity(row.back().value); actual > expected) {
                std::swap(row, candidates[i].second);
                queue.emplace(actual, i);
            } else {
                insert(candidates[i].first);
            }
        }
    }

    void insert(const Overlap& origin) {
        echelon.insert(row);
        divisors.push_back(row.back().value);
        useful.push_back(origin);
        if (useful.size() > most_pivots) throw Exceeded{"rules"};
        if (echelon.terms > most_terms) throw Exceeded{"terms"};
    }
};

}  // namespace qhaar::f4
