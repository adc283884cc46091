// The finished rules as flat arrays, in which each word and each coefficient stands once.
#pragma once

#include <numeric>

#include "f4.hpp"

namespace qhaar::f4 {

using Numbers = std::vector<uint32_t>;

template <class Ring>
struct Listing {
    Word letters;
    Numbers word_starts{0};  // in `letters`, for the words in ascending order
    Numbers lefts;           // ascending
    Numbers right_starts{0};
    Numbers words;                                     // of the terms, descending in each rule
    std::vector<const typename Ring::Scalar*> values;  // of the terms, and then the divisors

    explicit Listing(F4<Ring>& f4) {
        Store& store = f4.basis.store;
        std::vector<std::pair<Node, const Rule<Ring>*>> rules;
        const Rule<Ring> unit{};
        if (f4.trivial) rules.push_back({EMPTY, &unit});
        for (uint32_t number : f4.basis.live)
            rules.push_back({store.find(f4.basis.rules[number].left), &f4.basis.rules[number]});
        for (auto [left, rule] : rules) {
            store.cells[left].place = 1;
            for (auto& term : rule->right) store.cells[term.word].place = 1;
        }
        rank(store, f4.basis.order);
        for (auto& rule : rules) rule.first = store.cells[rule.first].place;
        std::sort(rules.begin(), rules.end());
        std::vector<std::pair<uint32_t, const typename Ring::Scalar*>> terms;
        for (auto [left, rule] : rules) {
            terms.clear();
            for (auto& term : rule->right) terms.push_back({store.cells[term.word].place, &term.value});
            std::sort(terms.rbegin(), terms.rend());
            for (auto [word, value] : terms) words.push_back(word), values.push_back(value);
            lefts.push_back(left);
            right_starts.push_back(uint32_t(words.size()));
        }
        for (auto& divisor : f4.divisors) values.push_back(&divisor);
    }

    // Equal for two images of a field if they have the same words in the same places.
    uint64_t shape() const {
        uint64_t hash = values.size();
        auto mix = [&](auto& numbers) {
            for (uint64_t number : numbers) hash = (hash ^ hash >> 29) * 0x9E3779B97F4A7C15u + number;
        };
        mix(letters), mix(word_starts), mix(lefts), mix(right_starts), mix(words);
        return hash;
    }

    // Numbers the values so that those with equal bytes agree, and gives the place of the first of each kind.
    Numbers distinguish(Numbers& kinds) const {
        constexpr size_t SIZE = sizeof(typename Ring::Scalar);
        Numbers firsts, table(16, NONE);
        auto slot = [&](const void* value) -> uint32_t& {
            uint32_t parts[SIZE / 4];
            std::memcpy(parts, value, SIZE);
            uint64_t hash = 0;
            for (uint32_t part : parts) hash = (hash + part) * 0x9E3779B97F4A7C15u;
            for (size_t i = hash >> 32;; ++i) {
                uint32_t& kind = table[i & (table.size() - 1)];
                if (kind == NONE || !std::memcmp(values[firsts[kind]], value, SIZE)) return kind;
            }
        };
        for (uint32_t place = 0; place < values.size(); ++place) {
            if (2 * firsts.size() > table.size()) {
                table.assign(2 * table.size(), NONE);
                for (uint32_t kind = 0; kind < firsts.size(); ++kind) slot(values[firsts[kind]]) = kind;
            }
            uint32_t& kind = slot(values[place]);
            if (kind == NONE) {
                kind = uint32_t(firsts.size());
                firsts.push_back(place);
            }
            kinds.push_back(kind);
        }
        return firsts;
    }

  private:
    // Spells the marked words in ascending order, and replaces each mark by the word's place in it.
    void rank(Store& store, const Order& order) {
        // The tree gives them letter by letter, which leaves only their content to be sorted.
        struct Found {
            Node word;
            uint32_t start, end;
            Degree weight;
        };
        std::vector<Found> found;
        std::vector<std::pair<Node, size_t>> stack{{EMPTY, 0}};
        Word spelt, path;
        while (!stack.empty()) {
            auto [word, length] = stack.back();
            stack.pop_back();
            path.resize(length);
            if (length) path.back() = Letter(word % order.size());
            Store::Cell cell = store.cells[word];
            if (cell.place) {
                if (spelt.size() + length >= NONE) throw Exceeded{"result"};
                found.push_back({word, uint32_t(spelt.size()), uint32_t(spelt.size() + length), store.weight(word)});
                spelt.insert(spelt.end(), path.begin(), path.end());
            }
            if (Store::is_normal(cell.link) && cell.link != Store::LEAF)
                for (Node child = cell.link + order.size(); child-- > cell.link;)
                    if (store.cells[child].link || store.cells[child].place) stack.push_back({child, length + 1});
        }
        auto letters_of = [&](const Found& a) { return Letters(spelt.data() + a.start, spelt.data() + a.end); };
        const bool by_weight = order.graded() && !order.counting;
        std::stable_sort(found.begin(), found.end(), [&](const Found& a, const Found& b) {
            return by_weight ? a.weight < b.weight : order.compare_content(letters_of(a), letters_of(b)) < 0;
        });
        letters.reserve(spelt.size());
        for (const Found& a : found) {
            store.cells[a.word].place = uint32_t(word_starts.size() - 1);
            letters.insert(letters.end(), spelt.begin() + a.start, spelt.begin() + a.end);
            word_starts.push_back(uint32_t(letters.size()));
        }
    }
};

}  // namespace qhaar::f4
