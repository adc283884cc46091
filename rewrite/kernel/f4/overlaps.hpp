// The overlaps that must join: words that begin and end with a left side, and hold no third one.
//
// The others follow from shorter ones, which is the chain criterion of Gebauer and Moeller. These are Anick's 2-chains.
#pragma once

#include "basis.hpp"

namespace qhaar::f4 {

// The last `shared` letters of the first rule's left side begin the second's. With `second` NONE, it is a relation.
struct Overlap {
    uint32_t first, second, shared;
};

template <class Ring>
Letters letters_before(const Basis<Ring>& basis, const Overlap& overlap) {
    Letters left = basis.rules[overlap.first].left;
    return {left.begin(), left.end() - overlap.shared};
}

template <class Ring>
Letters letters_after(const Basis<Ring>& basis, const Overlap& overlap) {
    Letters left = basis.rules[overlap.second].left;
    return {left.begin() + overlap.shared, left.end()};
}

// Calls `found` for those of this degree, and gives a lower bound for the degree of the next ones.
template <class Ring, class Found>
Degree find_overlaps(const Basis<Ring>& basis, Degree degree, Meter& meter, Found found) {
    struct Path {
        Trie::State state;
        uint32_t length;  // of what follows the first left side
        Degree weight;
    };
    const Trie& trie = basis.trie;
    const auto& weights = basis.order.weights;
    const Degree lightest = *std::min_element(weights.begin(), weights.end());
    Degree next = NEVER;
    std::vector<Path> paths;
    for (uint32_t first : basis.live) {
        const Rule<Ring>& rule = basis.rules[first];
        if (rule.degree + lightest > degree) {
            next = std::min(next, rule.degree + lightest);
            continue;
        }
        Trie::State start = 0;
        for (size_t i = 1; i < rule.left.size(); ++i) start = trie.next(start, rule.left[i]);
        if (start) paths.push_back({start, 0, rule.degree});
        uint64_t steps = 0;
        for (; !paths.empty(); ++steps) {
            Path path = paths.back();
            paths.pop_back();
            for (uint32_t x = 0; x < weights.size(); ++x) {
                Trie::State state = trie.next(path.state, x);
                Degree weight = path.weight + weights[x];
                uint32_t length = path.length + 1, second = state ^ Trie::MATCH;
                if (!(state & Trie::MATCH)) {
                    if (trie.depth(state) <= length) continue;
                    if (weight + lightest <= degree)
                        paths.push_back({state, length, weight});
                    else
                        next = std::min(next, weight + lightest);
                } else if (weight >= degree && basis.rules[second].left.size() > length) {
                    if (weight > degree)
                        next = std::min(next, weight);
                    else if (!found(Overlap{first, second, uint32_t(basis.rules[second].left.size() - length)}))
                        return degree;
                }
            }
        }
        meter.spend(steps);
        meter.overhead += cost::TRIE_MOVE * (steps * weights.size() + rule.left.size());
    }
    return next;
}

}  // namespace qhaar::f4
