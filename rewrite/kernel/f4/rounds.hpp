// How a round is eliminated: block by block, by whichever of the tables and the matrix has proved cheaper, on several
// cores.
#pragma once

#include <atomic>
#include <future>
#include <system_error>

#include "elimination.hpp"

namespace qhaar::f4 {

enum class Reducers { CHEAPER, TABLES, MATRIX };

struct Settings {
    std::vector<uint64_t> grading;  // the relations are homogeneous for these weights, modulo 2^31 - 1
    uint64_t rules, terms, bytes, threads;
    Reducers reducers;
    bool mixes;  // as in Elimination
};

template <class Ring>
class Rounds {
  public:
    KeyedRules<Ring> keyed;
    Elimination<Ring> elimination;
    Tables<Ring> tables;
    bool by_matrix;  // in the last round

    Rounds(Basis<Ring>& basis, const Settings& settings, Ring& ring, Meter& meter)
        : keyed(basis, ring),
          elimination(basis, keyed, basis.store, ring, meter),
          tables(basis, elimination.accumulator, ring, meter, settings.bytes / 2),
          by_matrix(settings.reducers == Reducers::MATRIX),
          basis(basis),
          settings(settings),
          ring(ring),
          meter(meter) {}

    // Leaves the pivots in `elimination`. After the last round, the tables need not keep its words.
    void eliminate(std::vector<Overlap>& work, Degree degree, bool is_last) {
        split(work);
        by_matrix = by_matrix && keyed.update(degree);
        const uint64_t before = meter.work;
        elimination.matrix.solving = 0;
        run(elimination, by_matrix, false, is_last ? degree : NEVER);
        if (!is_last && settings.reducers == Reducers::CHEAPER) race(degree, meter.work - before);
        by_matrix |= settings.reducers == Reducers::MATRIX;
    }

    // Of rows that all gave pivots in an earlier run, and in this order.
    void repeat(const std::vector<Overlap>& work, Degree degree, bool matrix) {
        cut(work);
        run(elimination, matrix && keyed.update(degree), true, NEVER);
    }

    bool all_vanish(std::vector<Overlap>& work, Degree degree) {
        split(work);
        Tables<Ring>* chosen = by_matrix && keyed.update(degree) ? nullptr : &tables;
        return std::all_of(blocks.begin(), blocks.end(),
                           [&](Block b) { return elimination.all_vanish(b.first, b.second, chosen); });
    }

    // After an exception in the middle of a row.
    void abandon() {
        meter.budget = NEVER;
        elimination.accumulator.forget();
        for (auto& cell : basis.store.cells) cell.place = 0;
    }

    size_t rows() const { return given_rows + tables.size() + elimination.matrix.rows(); }

  private:
    using Block = std::pair<const Overlap*, const Overlap*>;
    static constexpr uint64_t TRIFLE = 1 << 15, SMALL = 1 << 21;  // amounts of work

    // A thread's own words and pivots.
    struct Helper {
        Ring ring;
        Meter meter;
        Store store;
        Elimination<Ring> elimination;
        std::atomic<uint64_t> published{0};  // its effort at its last pause, which other threads may read

        Helper(Basis<Ring>& basis, const KeyedRules<Ring>& keyed, const Ring& given)
            : ring(given), store(basis.order, basis.trie), elimination(basis, keyed, store, ring, meter) {}
    };

    Basis<Ring>& basis;
    const Settings& settings;
    Ring& ring;
    Meter& meter;
    std::vector<Block> blocks;
    size_t given_rows = 0;
    uint64_t next_race = TRIFLE;

    uint64_t grade(const Overlap& overlap) const {
        uint64_t total = 0;
        auto add = [&](Letters word) {
            for (Letter x : word) total += settings.grading[x];
        };
        if (overlap.second == NONE)
            add(basis.relations[overlap.first].products[0].letters());
        else
            add(basis.rules[overlap.first].left), add(letters_after(basis, overlap));
        return total % 0x7FFFFFFF;
    }

    void split(std::vector<Overlap>& work) {
        std::vector<std::pair<uint64_t, Overlap>> graded;
        for (const Overlap& overlap : work) graded.push_back({grade(overlap), overlap});
        std::stable_sort(graded.begin(), graded.end(), [](auto& a, auto& b) { return a.first < b.first; });
        for (size_t i = 0; i < work.size(); ++i) work[i] = graded[i].second;
        cut(work);
    }

    void cut(const std::vector<Overlap>& work) {
        blocks.clear();
        given_rows = work.size();
        uint64_t last = NEVER;
        for (const Overlap& overlap : work) {
            if (uint64_t now = grade(overlap); std::exchange(last, now) != now) blocks.push_back({&overlap, &overlap});
            ++blocks.back().second;
        }
    }

    void run(Elimination<Ring>& into, bool matrix, bool known, Degree unneeded) {
        into.mixes = settings.mixes;
        into.most_pivots = settings.rules - std::min<uint64_t>(settings.rules, basis.live.size());
        into.most_terms = settings.terms - std::min<uint64_t>(settings.terms, basis.terms);
        const bool is_shared = matrix && settings.threads > 1 && !settings.mixes && blocks.size() > 1;
        if (is_shared && &into == &elimination && share(known)) return;
        for (auto [begin, end] : blocks) {
            size_t older = tables.size();
            into.eliminate(begin, end, matrix ? nullptr : &tables, known);
            if (unneeded != NEVER && tables.terms > 2 * SMALL && tables.size() > older) tables.forget(older, unneeded);
        }
        into.echelon.finish();
    }

    // Blocks have no word in common, and a matrix only reads the rules. Returns false if no thread could be started.
    bool share(bool known) {
        std::atomic<size_t> next{0};
        std::atomic<bool> failed{false};
        std::vector<std::unique_ptr<Helper>> helpers;
        std::vector<std::future<void>> running;
        auto work = [&](Elimination<Ring>& own) {
            try {
                for (size_t i; !failed && (i = next++) < blocks.size();)
                    own.eliminate(blocks[i].first, blocks[i].second, nullptr, known);
                own.echelon.finish();
            } catch (...) {
                failed = true;
                throw;
            }
        };
        auto start = [&] {
            Helper& helper = *helpers.emplace_back(std::make_unique<Helper>(basis, keyed, ring));
            helper.elimination.most_pivots = elimination.most_pivots;
            helper.elimination.most_terms = elimination.most_terms;
            helper.meter.pause = [&] {
                if (helper.elimination.matrix.bytes() > settings.bytes / settings.threads) throw Exceeded{"result"};
                if (failed) throw OutOfBudget{};
                helper.published = helper.meter.effort();
            };
            try {
                running.push_back(std::async(std::launch::async, work, std::ref(helper.elimination)));
            } catch (const std::system_error&) {  // The system has no more threads, and fewer give the same result.
                helpers.pop_back();
                return false;
            }
            return true;
        };
        const size_t wanted = std::min<size_t>(settings.threads, blocks.size());
        const uint64_t overhead = meter.overhead;
        running.reserve(wanted);
        try {
            while (helpers.size() < wanted && start()) {
            }
            for (auto& task : running)
                while (task.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
                    // The clock decides only how soon a budget hears of this effort, and not how much it is charged.
                    meter.overhead = overhead;
                    for (auto& helper : helpers) meter.overhead += helper->published;
                    meter.pause();
                }
        } catch (...) {
            failed = true;
            for (auto& task : running) task.wait();
            throw;
        }
        if (running.empty()) return false;
        for (auto& task : running) try {
                task.get();
            } catch (OutOfBudget) {  // another one has the cause
            }
        meter.overhead = overhead;
        gather(helpers);
        return true;
    }

    // In the order of the blocks, which does not depend on the threads.
    void gather(std::vector<std::unique_ptr<Helper>>& helpers) {
        std::multimap<uint64_t, std::pair<Helper*, size_t>> found;
        for (auto& helper : helpers) {
            meter.work += helper->meter.work;
            meter.overhead += helper->meter.overhead;
            elimination.echelon.terms += helper->elimination.echelon.terms;
            elimination.matrix.solving += helper->elimination.matrix.solving;
            for (size_t i = 0; i < helper->elimination.useful.size(); ++i)
                found.insert({grade(helper->elimination.useful[i]), {helper.get(), i}});
        }
        if (found.size() > elimination.most_pivots) throw Exceeded{"rules"};
        if (elimination.echelon.terms > elimination.most_terms) throw Exceeded{"terms"};
        Word word;
        for (auto& entry : found) {
            auto [helper, i] = entry.second;
            auto move = [&, store = &helper->store](Node& node) {
                word.clear();
                store->spell(node, word);
                node = basis.store.find(word);
            };
            auto& pivot = elimination.echelon.pivots.emplace_back(std::move(helper->elimination.echelon.pivots[i]));
            move(pivot.word);
            for (auto& term : pivot.right) move(term.word);
            elimination.useful.push_back(helper->elimination.useful[i]);
            elimination.divisors.push_back(helper->elimination.divisors[i]);
        }
    }

    // Gives the same round to the other kind of reducer. Once rounds are large, only a clear win is worth looking for.
    void race(Degree degree, uint64_t cost) {
        // A matrix that is solved for many rows repeats what the tables would remember.
        const bool is_doubtful = elimination.matrix.solving > cost / 2 && cost > TRIFLE;
        if ((cost < next_race && !is_doubtful) || !keyed.update(degree)) return;
        next_race = (cost < SMALL ? 2 : 4) * cost;
        Elimination<Ring> trial(basis, keyed, basis.store, ring, meter);
        // The work on the tables also serves later rounds.
        const uint64_t even = by_matrix ? cost + cost / 3 : cost - cost / 4;
        meter.allow(is_doubtful ? even : std::min(even, std::max(SMALL, cost / 4)));
        try {
            run(trial, !by_matrix, false, NEVER);
            by_matrix = !by_matrix;
            meter.budget = NEVER;
        } catch (OutOfBudget) {
            abandon();
        }
    }
};

}  // namespace qhaar::f4
