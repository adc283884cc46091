// Products and normal forms under left sides of any length. This is rewrite/engines/plain.py over the rings of
// ../rings.
//
// Coefficients are linked to words, and added up when a word's turn comes. The words that branch go by descending rank,
// so that each is met once, with its final coefficient. Under some rules, such as those of an enveloping algebra, they
// come to outnumber the normal words by far. Products then turn to a table of the normal forms of word times letter.
#pragma once

#include <memory>
#include <queue>

#include "dictionary.hpp"

namespace qhaar {

template <class Ring>
class WordEngine {
  public:
    using Value = typename Ring::Value;
    using Scale = typename Ring::Scale;
    using Summand = typename Ring::Summand;
    using Word = typename Dictionary<Ring>::Word;
    using Part = typename Dictionary<Ring>::Part;
    using NormalForm = typename Dictionary<Ring>::NormalForm;
    using Multiple = typename Dictionary<Ring>::Multiple;

    struct Term {
        Word* word;
        uint32_t poles;
        Value value;
    };
    struct Element {
        explicit Element(Pool& pool) : arena(pool) {}
        std::vector<Term> terms;
        Arena arena;
    };
    using Shared = std::shared_ptr<Element>;
    using Factor = std::vector<Part>;  // sorted by `backwards`

    Ring ring;
    Pool pool;
    Dictionary<Ring> dictionary{ring};
    size_t max_terms = 0;
    uint64_t next_pause = 0;
    std::function<void()> pause;  // called now and then; may throw

    WordEngine() {
        dictionary.tick = [this] { tick(); };
    }
    void tick() {
        if (ring.work >= next_pause) pause();
    }
    // Forget all words. That is also the way to recover from a job that stopped early.
    void clear() {
        depth = 0;
        queue = {};
        normal = std::vector<Word*>();
        scratch.clear();
        dictionary.clear();
    }

    // Add a multiple of a word to the sum that `finish` gives. The coefficients must last until then.
    void link(const Multiple& multiple, uint32_t poles, const Value& source, const Scale& factor) {
        Word* word = multiple.word;
        if (!word) return;
        if (!word->first && word->is_normal()) {
            normal.push_back(word);
            if (normal.size() > max_terms) throw Exceeded{"terms"};
        } else if (!word->first) {
            if (!word->rank) dictionary.explore(word);
            queue.push(word->rank);
        }
        int32_t sign = multiple.sign;
        int64_t low = ring.place(source.low + factor.low + multiple.low, sign);
        word->first = new (scratch.template take<Summand>(1)) Summand{&source, &factor, word->first, low, sign, poles};
    }

    Shared finish() {
        while (!queue.empty()) {
            Word* word = dictionary.ranked[queue.top()];
            queue.pop();
            const Factor& right = dictionary.rule_of(word).right;
            add_up(word, scratch, [&](uint32_t poles, const Value& value) {
                const Value* kept = new (scratch.template take<Value>(1)) Value(value);
                for (size_t i = 0; i < right.size(); ++i)
                    link(word->row[i], poles + right[i].poles, *kept, right[i].value);
            });
        }
        auto result = std::make_shared<Element>(pool);
        result->terms.reserve(normal.size());
        for (Word* word : normal)
            add_up(word, result->arena,
                   [&](uint32_t poles, const Value& value) { result->terms.push_back({word, poles, value}); });
        normal.clear();
        scratch.clear();
        ring.work += 200;
        return result;
    }

    // Order by the last letter, then by the one before, so that equal endings are neighbours.
    static void backwards(Factor& factor) {
        std::sort(factor.begin(), factor.end(), [](const Part& a, const Part& b) {
            size_t shared = common_ending(a.word, b.word);
            return shared < b.word.size &&
                   (shared == a.word.size || *(a.word.end() - shared - 1) < *(b.word.end() - shared - 1));
        });
    }

    // left * right by Horner's scheme from the last letters of `right`, which is not 0.
    Shared times(const Shared& left, const Factor& right) {
        std::vector<Level> levels;
        for (size_t i = 0; i < right.size(); ++i) {
            Spelling word = right[i].word;
            if (levels.empty() || levels.back().missing < word.size) levels.push_back({word.size, {}});
            levels.back().sum.push_back({left, &right[i], {}});
            size_t shared = i + 1 < right.size() ? common_ending(word, right[i + 1].word) : 0;
            while (levels.back().missing > shared) {
                Level* below = levels.size() > 1 && levels.end()[-2].missing >= shared ? &levels.end()[-2] : nullptr;
                size_t missing = std::exchange(levels.back().missing, below ? below->missing : shared);
                append(levels.back().sum, {word.end() - missing, missing - levels.back().missing});
                if (!below) continue;
                below->sum.push_back(std::move(levels.back().sum[0]));
                levels.pop_back();
            }
        }
        return collect(levels[0].sum);
    }

    Shared single(Word* word) {
        auto element = std::make_shared<Element>(pool);
        element->terms.push_back({word, 0, Ring::ONE});
        return element;
    }
    const NormalForm* remember(const Element& element) {
        Arena& arena = dictionary.arena;
        auto *first = arena.take<typename Dictionary<Ring>::Term>(element.terms.size()), *last = first;
        for (const Term& term : element.terms) *last++ = {term.word, term.poles, Ring::to_scale(term.value, arena)};
        return new (arena.take<NormalForm>(1)) NormalForm{first, last};
    }

    // Forget all words but those of an element.
    void keep_only(Element& element) {
        std::vector<Letter> letters;
        std::vector<size_t> sizes;
        for (const Term& term : element.terms) {
            Spelling word = term.word->spelling();
            letters.insert(letters.end(), word.begin(), word.end());
            sizes.push_back(word.size);
        }
        clear();
        const Letter* next = letters.data();
        for (size_t i = 0; i < sizes.size(); next += sizes[i++])
            element.terms[i].word = dictionary.find({next, sizes[i]}).word;
    }

  private:
    // Letter by letter, the products are remembered. But a long word would leave all of its beginnings behind.
    static constexpr size_t LONGEST_SPELT = 32;
    static constexpr int DEEPEST = 200;  // of the recursion for one entry of the table

    // A product that is not carried out yet: element * the coefficient of `scale` * ending.
    struct Pending {
        Shared element;
        const Part* scale;  // null for 1
        Spelling ending;
    };
    // A sum that still lacks that many of the last letters.
    struct Level {
        size_t missing;
        std::vector<Pending> sum;
    };

    Arena scratch{pool};
    std::priority_queue<uint32_t> queue;
    std::vector<Word*> normal;
    int depth = 0;
    bool tabulates = false;
    size_t branching_met = 0, normal_met = 0;  // the words that products have stored

    static size_t common_ending(Spelling a, Spelling b) {
        size_t shared = 0;
        while (shared < a.size && shared < b.size && *(a.end() - shared - 1) == *(b.end() - shared - 1)) ++shared;
        return shared;
    }

    static bool is_unit(const Part* scale) { return !scale || (!scale->poles && scale->value.unit_sign()); }

    template <class Emit>
    void add_up(Word* word, Arena& arena, Emit emit) {
        tick();
        ring.add_up(std::exchange(word->first, nullptr), arena, pool.limit, emit);
    }

    // Multiply a sum by a word. It comes back as one pending product.
    void append(std::vector<Pending>& sum, Spelling word) {
        size_t step = word.size > LONGEST_SPELT ? word.size : 1;
        for (size_t i = 0; i < word.size; i += step) {
            if (sum.size() > 1 || sum[0].ending.size) sum = {{collect(sum), nullptr, {}}};
            if (tabulates && !is_unit(sum[0].scale)) sum = {{collect(sum), nullptr, {}}};
            sum[0].ending = {word.letters + i, step};
        }
    }

    void tabulate(Word* word) {
        Shared product;
        if (++depth > DEEPEST) {
            link({word, 0, 1}, 0, Ring::ONE, Ring::UNIT);
            product = finish();
        } else {
            const auto& rule = dictionary.rule_of(word);
            Spelling all = word->spelling();
            product = times(single(dictionary.find({all.letters, word->end - rule.length}).word), rule.right);
            if (word->end < all.size)
                product = times(product, {{{all.letters + word->end, all.size - word->end}, 0, Ring::UNIT}});
        }
        --depth;
        word->known = remember(*product);
    }

    Multiple product_of(Word* word, Spelling ending) {
        return ending.size ? dictionary.append(word, ending) : Multiple{word, 0, 1};
    }

    Shared collect(const std::vector<Pending>& sum) {
        // An entry is itself a product, so that all are found before the first link is made.
        for (size_t i = 0; tabulates && i < sum.size(); ++i)
            for (const Term& term : sum[i].element->terms)
                if (Word* word = product_of(term.word, sum[i].ending).word; word && !word->is_normal() && !word->known)
                    tabulate(word);
        size_t branching = dictionary.ranked.size(), all = dictionary.size();
        for (const auto& [element, scale, ending] : sum) {
            const Scale& factor = scale ? scale->value : Ring::UNIT;
            bool looks_up = tabulates && is_unit(scale);
            for (const Term& term : element->terms) {
                auto [word, low, sign] = product_of(term.word, ending);
                if (!looks_up || !word || !word->known) {
                    link({word, low, sign}, term.poles + (scale ? scale->poles : 0), term.value, factor);
                    continue;
                }
                for (auto& part : *word->known)
                    link({part.word, low + factor.low, sign * factor.unit_sign()}, term.poles + part.poles, term.value,
                         part.value);
            }
        }
        branching_met += branching = dictionary.ranked.size() - branching;
        normal_met += dictionary.size() - all - std::min(branching, dictionary.size() - all);
        tabulates |= branching_met > 12 * normal_met + 1000;
        return finish();
    }
};

}  // namespace qhaar
