// Faugere's F4 for words: in each round, all overlaps and relations of the lowest degree are reduced and eliminated.
#pragma once

#include "rounds.hpp"

namespace qhaar::f4 {

// The overlaps and relations that gave rules in one round. Other images of the field need only these.
struct Lesson {
    std::vector<Overlap> useful;
    bool by_matrix;
};
using Plan = std::vector<Lesson>;

template <class Ring>
class F4 {
  public:
    Ring ring;
    Meter meter;
    Basis<Ring> basis;
    Plan plan;
    std::vector<typename Ring::Scalar> divisors;  // the leading coefficients, before they were made 1
    bool trivial = false;                         // whether 1 = 0
    Degree degree = 0;                            // all overlaps below it join

    F4(const Ring& given, const Order& order, const Settings& settings)
        : ring(given),
          basis(order, meter),
          settings(settings),
          rounds(basis, settings, ring, meter),
          tables(rounds.tables),
          elimination(rounds.elimination) {}

    void add_relation(Spelt<Ring> relation) {
        relation.finish();
        basis.relations.push_back(std::move(relation));
        Overlap last{uint32_t(basis.relations.size() - 1), NONE, 0};
        if (!basis.relations.back().products.empty()) waiting.emplace(degree_of(last), last.first);
    }

    // Takes the relations for rules whose overlaps are known to join up to this degree.
    void assume_joined(Degree up_to) {
        complete(0);
        known = {up_to, uint32_t(basis.rules.size())};
    }

    // Relations are taken whatever their degree. Once the effort has reached `checkpoint`, it goes on only to the end
    // of a degree that is higher than all before. Returns the degree up to which it has completed.
    Degree complete(Degree max_degree, uint64_t checkpoint = NEVER) {
        Degree highest = known.first + 1;
        while (!trivial) {
            Degree lowest = waiting.empty() ? NEVER : waiting.begin()->first;
            if (degree > highest && degree <= max_degree && meter.effort() >= checkpoint) max_degree = degree - 1;
            if (degree > max_degree && lowest == NEVER) break;
            Degree now = shown = degree > max_degree ? lowest : std::min(degree, lowest), next = degree;
            std::vector<Overlap> work;
            for (auto [it, end] = waiting.equal_range(now); it != end; ++it) work.push_back({it->second, NONE, 0});
            bool with_overlaps = now == degree && now <= max_degree;
            if (with_overlaps) {
                highest = std::max(highest, now);
                uint32_t old = std::max(joined[now], now <= known.first ? known.second : 0);
                next = find_overlaps(basis, now, meter, [&](Overlap overlap) {
                    if (std::max(overlap.first, overlap.second) >= old) work.push_back(overlap);
                    return true;
                });
            }
            if (!work.empty()) rounds.eliminate(work, now, now >= max_degree);
            if (with_overlaps) joined[now] = uint32_t(basis.rules.size());
            waiting.erase(now);
            degree = next;
            adopt();
        }
        return max_degree;
    }

    // Whether the last degrees still gave rules, so that the next ones probably will.
    bool is_growing(Degree max_degree) const { return heaviest_left + 1 >= max_degree; }

    // Whether all the other overlaps are seen to join, within this much work.
    bool is_confluent(uint64_t budget) {
        meter.allow(budget);
        bool joins = true;
        try {
            for (Degree now = degree; joins && !trivial && now != NEVER;) {
                shown = now;
                std::vector<Overlap> work;
                auto flush = [&] {
                    joins = rounds.all_vanish(work, shown);
                    work.clear();
                    return joins;
                };
                size_t batch = 4;
                now = find_overlaps(basis, now, meter, [&](Overlap overlap) {
                    work.push_back(overlap);
                    return work.size() < batch || (batch *= 8, flush());
                });
                if (joins) flush();
            }
        } catch (OutOfBudget) {
            joins = false;
        } catch (Exceeded) {
            joins = false;
        }
        rounds.abandon();
        return joins;
    }

    void replay(const Plan& given) {
        for (const Lesson& lesson : given) {
            if (!std::all_of(lesson.useful.begin(), lesson.useful.end(), [&](auto& o) { return exists(o); }))
                throw Unlucky{};
            shown = 0;
            for (const Overlap& overlap : lesson.useful) shown = std::max(shown, degree_of(overlap));
            rounds.repeat(lesson.useful, shown, lesson.by_matrix);
            adopt();
        }
    }

    // After an exception, brings back the state at the end of the last round.
    void recover() {
        rounds.abandon();
        elimination.clear();
        renormalize();
    }

    struct Progress {
        Degree degree;
        size_t rules, rows, columns;
    };
    Progress progress() const {
        size_t columns = basis.store.cells.size() + elimination.matrix.rows();
        return {shown, basis.live.size() + elimination.useful.size(), rounds.rows(), columns};
    }

    void check_memory() const {
        size_t rules = 2 * sizeof(Product<Ring>) * (basis.terms + elimination.echelon.terms);
        if (rules + tables.bytes() + elimination.matrix.bytes() + basis.store.bytes() + basis.trie.bytes() >
            settings.bytes)
            throw Exceeded{"result"};
    }

  private:
    const Settings& settings;
    Rounds<Ring> rounds;
    Tables<Ring>& tables;
    Elimination<Ring>& elimination;
    std::multimap<Degree, uint32_t> waiting;  // relations by their degree
    std::map<Degree, uint32_t> joined;        // for a degree, the overlaps among so many first rules are done
    std::pair<Degree, uint32_t> known{0, 0};  // the same for all degrees up to one
    Degree shown = 0, heaviest_left = 0;

    bool exists(const Overlap& o) const {
        if (o.second == NONE) return o.first < basis.relations.size() && !basis.relations[o.first].products.empty();
        auto fits = [&](uint32_t rule) {
            return rule < basis.rules.size() && o.shared < basis.rules[rule].left.size();
        };
        return fits(o.first) && fits(o.second);
    }

    Degree degree_of(const Overlap& overlap) const {
        if (overlap.second != NONE)
            return basis.rules[overlap.first].degree + basis.order.weight(letters_after(basis, overlap));
        Degree highest = 0;
        for (auto& product : basis.relations[overlap.first].products)
            highest = std::max(highest, basis.order.weight(product.letters()));
        return highest;
    }

    // Makes rules of the pivots.
    void adopt() {
        if (elimination.useful.empty()) return;
        plan.push_back({elimination.useful, rounds.by_matrix});
        divisors.insert(divisors.end(), elimination.divisors.begin(), elimination.divisors.end());
        Store& store = basis.store;
        const size_t older = basis.live.size();
        std::vector<Node> lefts;
        Degree lowest = NEVER;
        for (auto& pivot : elimination.echelon.pivots) {
            Rule<Ring> rule{{}, store.weight(pivot.word), std::move(pivot.right), nullptr};
            store.spell(pivot.word, rule.left);
            lowest = std::min(lowest, rule.degree);
            heaviest_left = std::max(heaviest_left, rule.degree);
            basis.terms += rule.right.size();
            lefts.push_back(pivot.word);
            basis.live.push_back(uint32_t(basis.rules.size()));
            basis.rules.push_back(std::move(rule));
        }
        elimination.clear();
        degree = std::min(degree, lowest + 1);
        if (!lowest) {
            trivial = true;
            basis.live.clear();
            return;
        }
        // Unless the degree fell, no word holds a new left side without being it, and the tables can be kept.
        if (!basis.order.graded() || lowest < std::max(heaviest_left, store.heaviest)) return displace();
        basis.index(false);
        for (size_t i = 0; i < lefts.size(); ++i) tables.define(lefts[i], basis.rules[basis.live[older + i]].right);
        for (size_t i = 0; i < older; ++i)
            if (Rule<Ring>& rule = basis.rules[basis.live[i]]; rule.degree == lowest && tables.refresh(rule.right))
                rule.changed();
        tables.refresh_entries(lowest);
    }

    // Rules whose left sides are no longer minimal become relations again.
    void displace() {
        for (uint32_t number : basis.index(true)) {
            Rule<Ring>& rule = basis.rules[number];
            Spelt<Ring> relation;
            for (Letter x : rule.left) relation.letters.push_back(x);
            relation.close(0, ring.negative(ring.one()));
            for (auto& term : rule.right) {
                size_t start = relation.letters.size();
                basis.store.spell(term.word, relation.letters);
                relation.close(start, term.value);
            }
            add_relation(std::move(relation));
            rule.right = {};
            rule.changed();
        }
        renormalize();
    }

    // Starts the store and the tables anew.
    void renormalize() {
        for (uint32_t number : basis.live) basis.spelt(number);
        tables.forget();
        basis.store.clear();
        elimination.accumulator.forget();
        basis.terms = heaviest_left = 0;
        for (uint32_t number : basis.live) {
            Rule<Ring>& rule = basis.rules[number];
            tables.normalize(rule.spelt->products, rule.right);
            rule.changed();
            basis.terms += rule.right.size();
            heaviest_left = std::max(heaviest_left, rule.degree);
        }
    }
};

}  // namespace qhaar::f4
