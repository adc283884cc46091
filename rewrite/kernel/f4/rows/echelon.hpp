// Gaussian elimination of the normal forms of one round, whose pivots are the new left sides.
#pragma once

#include <queue>

#include "accumulator.hpp"

namespace qhaar::f4 {

template <class Ring>
class Echelon {
  public:
    // Says that `word` equals `right`, which holds no earlier pivot. So no row need ever be sorted.
    struct Pivot {
        Node word;
        Row<Ring> right;
    };
    std::vector<Pivot> pivots;
    size_t terms = 0;

    Echelon(const Order& order, Store& store, Accumulator<Ring>& accumulator, const Ring& ring, Meter& meter)
        : order(order), store(store), accumulator(accumulator), ring(ring), meter(meter) {}

    void clear() {
        numbers.resize(std::max(numbers.size(), store.cells.size()));
        for (auto& pivot : pivots) numbers[pivot.word] = 0;
        pivots.clear();
        terms = 0;
        due = {};
    }

    void reduce(Row<Ring>& row) {
        if (numbers.size() < store.cells.size()) numbers.resize(store.cells.size() * 3 / 2);
        if (std::none_of(row.begin(), row.end(), [&](auto& term) { return numbers[term.word]; })) return;
        Ring::run([&] {
            for (auto& term : row) accumulator.add(term.word, term.value);
            for (uint32_t seen = 0;;) {
                while (seen < accumulator.size())
                    if (uint32_t number = numbers[accumulator.word(++seen)]) due.push(number);
                if (due.empty()) break;
                const Pivot& pivot = pivots[due.top() - 1];
                due.pop();
                if (auto scale = accumulator.take(pivot.word); !ring.is_zero(scale)) {
                    accumulator.add_multiple(pivot.right, scale);
                    meter.spend(pivot.right.size() + 1);
                }
            }
            accumulator.empty_into(row);
        });
    }

    // Moves the term with the largest word to the end of the row.
    void lead(Row<Ring>& row) {
        largest.clear();
        store.spell(row.back().word, largest);
        for (size_t i = 0; i + 1 < row.size(); ++i) {
            other.clear();
            store.spell(row[i].word, other);
            if (!order.less(largest, other)) continue;
            std::swap(row[i], row.back());
            std::swap(largest, other);
        }
    }

    // Of a reduced row that was led.
    void insert(const Row<Ring>& row) {
        auto scale = ring.negative(ring.inverse(row.back().value));
        Row<Ring> right(row.begin(), row.end() - 1);
        for (auto& term : right) {
            term.value = ring.product(term.value, scale);
            ring.simplify(term.value);
        }
        terms += right.size();
        meter.overhead += cost::RULE_TERM * row.size();
        pivots.push_back({row.back().word, std::move(right)});
        numbers[row.back().word] = uint32_t(pivots.size());
    }

    // Clears the right sides of the later pivots too.
    void finish() {
        for (size_t i = pivots.size(); i--;) reduce(pivots[i].right);
    }

  private:
    const Order& order;
    Store& store;
    Accumulator<Ring>& accumulator;
    const Ring& ring;
    Meter& meter;
    std::vector<uint32_t> numbers;  // for each word, its place among the pivots from 1, or 0
    std::priority_queue<uint32_t, std::vector<uint32_t>, std::greater<>> due;
    Word largest, other;
};

}  // namespace qhaar::f4
