// The left sides as an Aho-Corasick automaton. None of them may hold another.
#pragma once

#include "pages.hpp"
#include "word.hpp"

namespace qhaar::f4 {

class Trie {
  public:
    // A state is a proper beginning of a left side, or else MATCH plus the rule whose left side was just read.
    using State = uint32_t;
    static constexpr State MATCH = 1u << 31;

    explicit Trie(uint32_t letters) : letters(letters) { clear(); }

    void clear() {
        moves.assign(letters, 0);
        depths.assign(1, 0);
    }

    void insert(Letters left, uint32_t rule) {
        State state = 0;
        for (const Letter* x = left.begin(); x + 1 != left.end(); ++x) {
            if (!next(state, *x)) {
                moves[size_t(state) * letters + *x] = State(depths.size());
                depths.push_back(depths[state] + 1);
                moves.resize(moves.size() + letters);
            }
            state = next(state, *x);
        }
        moves[size_t(state) * letters + left.end()[-1]] = MATCH | rule;
    }

    // Whether the word holds a left side. For use between `clear` and `link`.
    bool divides(Letters word) const {
        for (const Letter* start = word.begin(); start != word.end(); ++start) {
            State state = 0;
            for (const Letter* x = start; x != word.end() && (state = next(state, *x)); ++x)
                if (state & MATCH) return true;
        }
        return false;
    }

    // Makes every move lead to the longest ending of what was read that is a state.
    void link() {
        std::vector<std::pair<State, State>> queue{{0, 0}};  // a state, and its longest proper ending
        queue.reserve(depths.size());
        for (size_t i = 0; i < queue.size(); ++i) {
            auto [state, ending] = queue[i];
            for (uint32_t x = 0; x < letters; ++x) {
                State& move = moves[size_t(state) * letters + x];
                State shorter = state ? next(ending, x) : 0;
                if (!move)
                    move = shorter;
                else if (!(move & MATCH))
                    queue.push_back({move, shorter});
            }
        }
    }

    State next(State state, uint32_t letter) const { return moves[size_t(state) * letters + letter]; }
    uint32_t depth(State state) const { return depths[state]; }
    size_t bytes() const { return 4 * (moves.size() + depths.size()); }

  private:
    uint32_t letters;
    LargeVector<State> moves;
    std::vector<uint32_t> depths;
};

}  // namespace qhaar::f4
