// Products in a tensor power, one leg at a time.
//
// A word in one leg meets many words in the others, so that here it pays to remember the normal forms of its products.
#pragma once

#include <array>

#include "engine.hpp"

namespace qhaar {

constexpr int MOST_LEGS = 4;

template <class Ring>
class Tensors {
    using Engine = WordEngine<Ring>;
    using Word = typename Engine::Word;
    using Address = typename Dictionary<Ring>::Address;
    using Scale = typename Ring::Scale;
    using Summand = typename Ring::Summand;

  public:
    struct Legs {
        std::array<Word*, MOST_LEGS> words{};

        bool operator==(const Legs& other) const { return words == other.words; }
        uint64_t hash(uint64_t hash) const {
            for (Word* word : words) hash = (hash + uint64_t(uintptr_t(word))) * 0x9E3779B97F4A7C15ull;
            return Dictionary<Ring>::mix(hash) >> 32;
        }
    };
    struct Term {
        Legs legs;
        uint32_t poles;
        typename Ring::Value value;
    };
    struct Tensor {
        explicit Tensor(Pool& pool) : arena(pool) {}
        std::vector<Term> terms;
        Arena arena;
    };
    using Shared = std::shared_ptr<Tensor>;

    explicit Tensors(Engine& engine) : engine(engine) {}

    size_t bytes() const { return memo.bytes(); }
    void clear() { memo = {}; }

    Shared times(const Shared& left, const Tensor& right, int rank) {
        Arena scales(engine.pool);
        Sums total(engine.pool);
        for (const Term& factor : right.terms) {
            Shared part = left;
            for (int leg = 0; leg + 1 < rank; ++leg)
                if (factor.legs.words[leg]->size) part = times_leg(part, leg, factor.legs.words[leg]);
            auto* scale = new (scales.take<Scale>(1)) Scale(Ring::to_scale(factor.value, scales));
            Word* last = factor.legs.words[rank - 1];
            if (!factor.poles && scale->unit_sign())
                link_leg(total, part, rank - 1, last, scale->low, scale->unit_sign());
            else
                link_all(total, times_leg(part, rank - 1, last), factor.poles, *scale);
            // The links keep what they point to, so add them up before there are far more of them than terms.
            if (total.count > 4096 && total.count > 16 * total.table.items.size())
                link_all(total, finish(total), 0, Ring::UNIT);
        }
        return finish(total);
    }

  private:
    struct Sum {
        Legs monomial;
        uint64_t tag;  // always 0
        const Summand* first = nullptr;
    };
    struct Sums {
        explicit Sums(Pool& pool) : links(pool) {}
        Table<Sum> table;
        Arena links;
        std::vector<Shared> sources;
        size_t count = 0;
    };
    struct Entry {
        Address monomial;
        uint64_t tag;  // the address of the word that multiplies it
        const typename Engine::NormalForm* product;
    };

    Engine& engine;
    Table<Entry> memo;

    const typename Engine::NormalForm& entry(Word* left, Word* right) {
        if (Entry* known = memo.find(Address{left}, uintptr_t(right))) return *known->product;
        auto* product = engine.remember(*engine.times(engine.single(left), {{right->spelling(), 0, Ring::UNIT}}));
        return *(memo.get(Address{left}, uintptr_t(right)).product = product);
    }

    void link(Sums& sums, const Legs& legs, uint32_t poles, const typename Ring::Value& source,
              const Scale& factor, int64_t shift, int32_t sign) {
        Sum& sum = sums.table.get(legs, 0);
        int64_t low = engine.ring.place(source.low + factor.low + shift, sign);
        sum.first = new (sums.links.template take<Summand>(1)) Summand{&source, &factor, sum.first, low, sign, poles};
        ++sums.count;
        if (sums.table.items.size() > engine.max_terms) throw Exceeded{"terms"};
    }
    void link_leg(Sums& sums, const Shared& tensor, int leg, Word* word, int64_t shift, int32_t sign) {
        sums.sources.push_back(tensor);
        for (const Term& term : tensor->terms) {
            Legs legs = term.legs;
            for (auto& part : entry(term.legs.words[leg], word)) {
                legs.words[leg] = part.word;
                link(sums, legs, term.poles + part.poles, term.value, part.value, shift, sign);
            }
        }
    }
    void link_all(Sums& sums, const Shared& tensor, uint32_t poles, const Scale& scale) {
        sums.sources.push_back(tensor);
        for (const Term& term : tensor->terms) link(sums, term.legs, term.poles + poles, term.value, scale, 0, 1);
    }
    Shared times_leg(const Shared& tensor, int leg, Word* word) {
        Sums sums(engine.pool);
        sums.table.expect(tensor->terms.size());
        link_leg(sums, tensor, leg, word, 0, 1);
        return finish(sums);
    }

    Shared finish(Sums& sums) {
        auto result = std::make_shared<Tensor>(engine.pool);
        result->terms.reserve(sums.table.items.size());
        for (const Sum& sum : sums.table.items) {
            engine.tick();
            engine.ring.add_up(sum.first, result->arena, engine.pool.limit, [&](uint32_t poles, const auto& value) {
                result->terms.push_back({sum.monomial, poles, value});
            });
        }
        sums.table.clear();
        sums.links.clear();
        sums.sources.clear();
        sums.count = 0;
        return result;
    }
};

}  // namespace qhaar
