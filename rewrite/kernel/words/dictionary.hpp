// Words, each stored once together with what one rule makes of it.
//
// A word is rewritten where a left side first ends. Rules whose right side is one word times a unit are applied in
// place, so that only two kinds of words are stored: the normal ones, and those at which rewriting branches.
#pragma once

#include <algorithm>
#include <cstring>
#include <functional>

#include "../arena.hpp"
#include "../rings/link.hpp"
#include "../table.hpp"

namespace qhaar {

using Letter = uint16_t;

struct Spelling {
    const Letter* letters = nullptr;
    size_t size = 0;

    const Letter* begin() const { return letters; }
    const Letter* end() const { return letters + size; }
};

template <class Ring>
class Dictionary {
  public:
    struct Word;
    // A word with a coefficient, as a term of a right side or of a right factor.
    struct Part {
        Spelling word;
        uint32_t poles;
        typename Ring::Scale value;
    };
    struct Rule {
        size_t length;  // of the left side
        bool is_read = false;
        std::vector<Part> right;
    };
    // sign q^low word, or 0 if there is no word
    struct Multiple {
        Word* word;
        int64_t low;
        int32_t sign;
    };
    struct Term {
        Word* word;
        uint32_t poles;
        typename Ring::Scale value;
    };
    struct NormalForm {
        const Term *first, *last;

        const Term* begin() const { return first; }
        const Term* end() const { return last; }
    };
    struct Word {
        const typename Ring::Summand* first;  // what the engine has linked to it
        const Multiple* row;                  // where it branches: one for each part of the rule
        const NormalForm* known;              // where it branches, once the engine has found it
        int32_t state;                        // of the automaton at its end, or ~rule where it branches
        uint32_t rank;  // where it branches: above all that it rewrites to; 0 before that is known
        uint32_t size, end;                   // its letters follow it; the left side stops before `end`

        bool is_normal() const { return state >= 0; }
        Spelling spelling() const { return {reinterpret_cast<const Letter*>(this + 1), size}; }
    };

    Pool pool;
    Arena arena{pool};
    size_t letters = 0;
    std::vector<int32_t> moves;  // rewrite/free/matcher.py: Automaton
    std::vector<Rule> rules;
    std::function<void(size_t)> read_rule;  // a large set of rules is mostly never used
    std::function<void()> tick;             // may throw
    std::vector<Word*> ranked{nullptr};

    explicit Dictionary(Ring& ring) : ring(ring) {}

    size_t size() const { return count; }
    size_t bytes() const { return arena.bytes + slots.size() * sizeof(Slot) + successors.bytes(); }
    void clear() {
        slots = std::vector<Slot>();
        successors = {};
        ranked = std::vector<Word*>{nullptr};
        count = 0;
        arena.clear();
        pool.trim();
    }
    const Rule& rule_of(const Word* word) const { return rules[~word->state]; }

    bool is_normal(Spelling word) const {
        int32_t state = 0;
        for (size_t i = 0; i < word.size && state >= 0; ++i) state = move(state, word.letters[i]);
        return state >= 0;
    }
    Multiple find(Spelling word) { return settle({}, 0, word, {}); }
    // A normal word times another word.
    Multiple append(Word* word, Spelling ending) {
        if (ending.size != 1) return settle(word->spelling(), word->state, ending, {});
        if (Successor* known = successors.find(Address{word}, *ending.letters)) return known->product;
        Multiple product = settle(word->spelling(), word->state, ending, {});
        return successors.get(Address{word}, *ending.letters).product = product;
    }

    // Ranks a word that branches, and all that it rewrites to, depth first. That needs no order on words.
    void explore(Word* root) {
        std::vector<std::pair<Word*, size_t>> path{{branch(root), 0}};
        while (!path.empty()) {
            auto& [word, next] = path.back();
            if (next == rule_of(word).right.size()) {
                word->rank = uint32_t(ranked.size());
                ranked.push_back(word);
                path.pop_back();
            } else if (Word* below = word->row[next++].word; below && !below->is_normal() && !below->rank) {
                if (below->row) throw Unsupported{};  // the rules go round in a circle
                path.push_back({branch(below), 0});
            }
        }
    }

    struct Address {
        const Word* word;

        bool operator==(Address other) const { return word == other.word; }
        uint64_t hash(uint64_t tag) const { return mix(mix(uint64_t(uintptr_t(word))) ^ tag) >> 32; }
    };
    static uint64_t mix(uint64_t value) {
        value *= 0x9E3779B97F4A7C15ull;
        return (value ^ value >> 32) * 0xD6E8FEB86659FD93ull;
    }

  private:
    struct Slot {
        uint64_t hash;
        Word* word;
    };
    struct Successor {
        Address monomial;
        uint64_t tag;  // the letter
        Multiple product;
    };

    Ring& ring;
    std::vector<Slot> slots;
    size_t count = 0;
    Table<Successor> successors;
    std::vector<Letter> done, ahead;  // the letters that are read, and the others backwards
    std::vector<int32_t> states;      // before each letter that is read, and after the last

    int32_t move(int32_t state, Letter letter) const { return moves[size_t(state) * letters + letter]; }
    const Rule& rule(int32_t state) {
        if (!rules[~state].is_read) read_rule(size_t(~state));
        return rules[~state];
    }

    Word* branch(Word* word) {
        const Rule& applied = rule_of(word);
        Spelling all = word->spelling(), before{all.letters, word->end - applied.length};
        int32_t state = 0;
        for (Letter letter : before) state = move(state, letter);
        Multiple *row = arena.take<Multiple>(applied.right.size()), *next = row;
        for (const Part& part : applied.right)
            *next++ = settle(before, state, part.word, {all.letters + word->end, all.size - word->end});
        word->row = row;
        return word;
    }

    // The three spellings in a row, of which the first is normal and leads to `state`.
    Multiple settle(Spelling before, int32_t state, Spelling middle, Spelling after) {
        ring.work += 60 + (before.size + middle.size + after.size) / 2;
        tick();
        done.resize(before.size + middle.size + after.size);
        std::copy(after.begin(), after.end(),
                  std::copy(middle.begin(), middle.end(), std::copy(before.begin(), before.end(), done.data())));
        size_t end = before.size;
        while (end < done.size() && state >= 0) state = move(state, done[end++]);
        Multiple result{nullptr, 0, 1};
        if (state < 0 && !branches(rule(state)) && !rewrite_in_place(result, state, end)) return result;
        result.word = store(state, end);
        return result;
    }
    static bool branches(const Rule& rule) {
        auto& right = rule.right;
        return right.size() > 1 || (right.size() == 1 && (right[0].poles || !right[0].value.unit_sign()));
    }

    // Goes on from a left side that stops before `end`, until the word is normal or branches. False if it becomes 0.
    bool rewrite_in_place(Multiple& result, int32_t& state, size_t& end) {
        ahead.assign(done.rbegin(), done.rend() - end);
        done.resize(end);
        states.assign(1, 0);
        for (Letter letter : done) states.push_back(move(states.back(), letter));
        for (size_t steps = 1; state < 0; ++steps) {
            const Rule& applied = rule(state);
            if (branches(applied)) break;
            if (applied.right.empty()) return false;
            const Part& part = applied.right[0];
            if (part.value.low) result.low = ring.place(result.low + part.value.low, result.sign);
            result.sign *= part.value.unit_sign();
            done.resize(done.size() - applied.length);
            states.resize(done.size() + 1);
            for (size_t i = part.word.size; i--;) ahead.push_back(part.word.letters[i]);
            for (state = states.back(); state >= 0 && !ahead.empty(); ahead.pop_back()) {
                done.push_back(ahead.back());
                states.push_back(state = move(state, ahead.back()));
            }
            ring.work += 15;
            if (steps % 4096 == 0) tick();
        }
        end = done.size();
        done.insert(done.end(), ahead.rbegin(), ahead.rend());
        return true;
    }

    Word* store(int32_t state, size_t end) {
        size_t size = done.size(), bytes = size * sizeof(Letter);
        if (size >> 31 || count >> 31) throw Exceeded{"result"};
        done.insert(done.end(), 4, 0);
        uint64_t hash = size;
        for (size_t i = 0; i < size; i += 4) {
            uint64_t chunk;
            std::memcpy(&chunk, &done[i], sizeof chunk);
            hash = (hash + chunk) * 0x9E3779B97F4A7C15ull;
            hash ^= hash >> 29;
        }
        hash = mix(hash);
        if (2 * count >= slots.size()) grow();
        for (size_t place = hash >> 32;; ++place) {
            Slot& slot = slots[place & (slots.size() - 1)];
            if (!slot.word) {
                char* room = arena.take<char>(sizeof(Word) + bytes);
                std::memcpy(room + sizeof(Word), done.data(), bytes);
                slot = {hash, new (room) Word{nullptr, nullptr, nullptr, state, 0, uint32_t(size), uint32_t(end)}};
                ++count;
                return slot.word;
            }
            if (slot.hash == hash && slot.word->size == size && !std::memcmp(slot.word + 1, done.data(), bytes))
                return slot.word;
        }
    }
    void grow() {
        std::vector<Slot> old(std::max<size_t>(64, 2 * slots.size()));
        old.swap(slots);
        for (const Slot& slot : old) {
            if (!slot.word) continue;
            size_t place = slot.hash >> 32;
            while (slots[place & (slots.size() - 1)].word) ++place;
            slots[place & (slots.size() - 1)] = slot;
        }
    }
};

}  // namespace qhaar
