// Rules whose words are keys, and the search for their left sides in a key.
#pragma once

#include "../basis.hpp"
#include "front.hpp"

namespace qhaar::f4 {

template <class Ring>
class KeyedRules {
  public:
    struct Keyed {
        uint32_t left_bits;
        bool renames;            // whether its right side is one word, with the coefficient 1
        std::vector<Key> right;  // of the terms of the rule, in their order
    };
    uint32_t bits = 1;  // of a letter
    std::vector<Keyed> rules;
    bool any_renames = false;

    KeyedRules(const Basis<Ring>& basis, const Ring& ring) : basis(basis), ring(ring) {
        while (basis.order.size() > 1u << bits) ++bits;
    }

    // Says whether words of this degree fit into keys, and every rule decreases them.
    bool update(Degree degree) {
        const auto& weights = basis.order.weights;
        if (degree / *std::min_element(weights.begin(), weights.end()) * bits > 62 || !basis.order.graded())
            return false;
        rules.resize(basis.rules.size());
        versions.resize(basis.rules.size());
        for (uint32_t number : basis.live) {
            const Rule<Ring>& rule = basis.rules[number];
            if (versions[number] == rule.version || rule.degree > degree) continue;
            rules[number] = {
                uint32_t(rule.left.size()) * bits, rule.right.size() == 1 && ring.is_one(rule.right[0].value), {}};
            any_renames |= rules[number].renames;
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
    const Ring& ring;
    std::vector<uint32_t> versions;
    Word word;
};

// The automaton's way through one word. The next word goes on from where the two part.
class Scan {
  public:
    uint32_t read = 0;  // in bits

    Scan(const Trie& trie, uint32_t bits) : trie(trie), bits(bits) {
        for (uint32_t count = 0; count < 64; ++count) whole[count] = count / bits * bits;
    }

    // The rule of the leftmost match, which ends after `read` bits, or NONE.
    uint32_t match(Key key) {
        const uint32_t length = highest_bit(key), mask = (1u << bits) - 1;
        const Key aligned = key << (63 - length);
        read = std::min({read, length, whole[62 - highest_bit((aligned ^ last) | 1)]});
        last = aligned;
        Trie::State state = states[read];
        while (read < length && !(state & Trie::MATCH)) {
            read += bits;
            states[read] = state = trie.next(state, uint32_t(key >> (length - read)) & mask);
        }
        return state & Trie::MATCH ? state ^ Trie::MATCH : NONE;
    }

  private:
    const Trie& trie;
    uint32_t bits;
    Key last = Key(1) << 63;
    std::array<Trie::State, 64> states{};
    std::array<uint32_t, 64> whole;  // so many bits, down to whole letters
};

}  // namespace qhaar::f4
