// The rules found so far, and sums of words that are spelt out.
#pragma once

#include <memory>

#include "rows/accumulator.hpp"

namespace qhaar::f4 {

// A coefficient, a normal word, and letters that are yet to be multiplied onto it.
template <class Ring>
struct Product {
    const Letter* end;
    uint32_t length;
    uint32_t shared;  // how many letters at its end the next product has too
    Node start;       // or NONE, for a word that is given later
    typename Ring::Scalar value;

    Letters letters() const { return {end - length, end}; }
};

// Brings products with the same ending together, for Horner's scheme.
template <class Ring>
void sort_by_ending(std::vector<Product<Ring>>& products) {
    auto shared = [](const Product<Ring>& a, const Product<Ring>& b) {
        uint32_t most = std::min(a.length, b.length), k = a.end == b.end ? most : 0;
        while (k < most && *(a.end - k - 1) == *(b.end - k - 1)) ++k;
        return k;
    };
    std::sort(products.begin(), products.end(), [&](auto& a, auto& b) {
        uint32_t k = shared(a, b);
        return k < a.length && k < b.length ? *(a.end - k - 1) < *(b.end - k - 1) : a.length < b.length;
    });
    for (size_t i = 0; i < products.size(); ++i)
        products[i].shared = i + 1 < products.size() ? shared(products[i], products[i + 1]) : 0;
}

// An element that does not depend on the store.
template <class Ring>
struct Spelt {
    Word letters;
    std::vector<Product<Ring>> products;

    // Ends a term whose letters are those appended since the last one.
    void close(size_t start, const typename Ring::Scalar& value) {
        products.push_back({nullptr, uint32_t(letters.size() - start), 0, NONE, value});
    }

    void finish() {
        letters.shrink_to_fit();
        const Letter* end = letters.data();
        for (auto& product : products) product.end = end += product.length;
        sort_by_ending(products);
    }
};

template <class Ring>
struct Rule {
    Word left;
    Degree degree;
    Row<Ring> right;
    std::unique_ptr<Spelt<Ring>> spelt;  // the right side, once it was needed so
    uint32_t version = 1;

    void changed() {
        spelt.reset();
        ++version;
    }
};

template <class Ring>
class Basis {
  public:
    const Order& order;
    Trie trie;
    Store store;
    std::vector<Rule<Ring>> rules;  // all that there ever were
    std::vector<uint32_t> live;
    std::vector<Spelt<Ring>> relations;  // those that were given, and rules that were displaced
    size_t terms = 0;                    // of the live rules

    Basis(const Order& order, Meter& meter) : order(order), trie(order.size()), store(order, trie), meter(meter) {}

    const Spelt<Ring>& spelt(uint32_t rule) {
        if (!rules[rule].spelt) spell(rules[rule]);
        return *rules[rule].spelt;
    }

    // Builds the trie, and gives the rules that leave because their left sides hold another. Only if `nested`, any do.
    std::vector<uint32_t> index(bool nested) {
        if (nested)
            std::stable_sort(live.begin(), live.end(),
                             [&](auto a, auto b) { return rules[a].degree < rules[b].degree; });
        std::vector<uint32_t> kept, displaced;
        trie.clear();
        for (uint32_t rule : live) {
            bool leaves = nested && trie.divides(rules[rule].left);
            if (!leaves) trie.insert(rules[rule].left, rule);
            (leaves ? displaced : kept).push_back(rule);
        }
        live = std::move(kept);
        trie.link();
        store.trie_changed();
        return displaced;
    }

  private:
    Meter& meter;

    QHAAR_APART void spell(Rule<Ring>& rule) {
        auto made = std::make_unique<Spelt<Ring>>();
        made->products.reserve(rule.right.size());
        made->letters.reserve(rule.right.size() * rule.left.size());
        for (auto& term : rule.right) {
            size_t start = made->letters.size();
            store.spell(term.word, made->letters);
            made->close(start, term.value);
        }
        made->finish();
        meter.overhead += cost::SPELT_LETTER * made->letters.size();
        rule.spelt = std::move(made);
    }
};

}  // namespace qhaar::f4
