// Nashveil for C++17: handles that hold their own memory, and arrays that know their length. It uses no
// exceptions, RTTI, heap or standard library.
//
// Each method is the call of the same name in nashveil.h, which has its ownership, errors and cost. Objects
// are constant-initialised and have no destructor, so they can be static; they cannot be copied or moved.
// `raw()` gives the handle for any other call, such as the link's.

#ifndef NASHVEIL_HPP
#define NASHVEIL_HPP

#include "nashveil.h"

namespace nashveil {

class [[nodiscard]] Result {
public:
    constexpr Result(nashveil_result code = NASHVEIL_OK) noexcept : code_(code) {}
    constexpr bool ok() const noexcept { return code_ == NASHVEIL_OK; }
    constexpr nashveil_result code() const noexcept { return code_; }
    const char *text() const noexcept { return nashveil_result_text(code_); }

private:
    nashveil_result code_;
};

// A view of an array, or of anything with data() and size().
template <typename T> class Span {
public:
    constexpr Span(T *data, size_t size) noexcept : data_(data), size_(size) {}
    template <size_t Size> constexpr Span(T (&array)[Size]) noexcept : Span(array, Size) {}
    template <typename Range, typename = decltype(static_cast<Range *>(nullptr)->data())>
    constexpr Span(Range &range) noexcept : Span(range.data(), range.size()) {}
    constexpr T *data() const noexcept { return data_; }
    constexpr size_t size() const noexcept { return size_; }

private:
    T *data_;
    size_t size_;
};

using Bytes = Span<const uint8_t>;
using Scratch = Span<uint32_t>;

template <typename Raw> class Handle {
public:
    constexpr Handle() noexcept = default;
    Handle(const Handle &) = delete;
    Handle &operator=(const Handle &) = delete;
    Raw *raw() noexcept { return &raw_; }
    const Raw *raw() const noexcept { return &raw_; }

private:
    Raw raw_{};
};

class Model : public Handle<nashveil_model> {
public:
    Result open(Bytes bytes, Scratch scratch, const nashveil_watchdog *watchdog = nullptr,
                nashveil_detail *detail = nullptr) noexcept {
        return nashveil_model_open(raw(), bytes.data(), bytes.size(), scratch.data(), scratch.size(), watchdog,
                                   detail);
    }
    Result build(const nashveil_game &game, const nashveil_automaton &automaton, Span<uint8_t> buffer,
                 Scratch scratch, const nashveil_watchdog *watchdog = nullptr,
                 nashveil_detail *detail = nullptr) noexcept {
        return nashveil_model_build(raw(), &game, &automaton, buffer.data(), buffer.size(), scratch.data(),
                                    scratch.size(), watchdog, detail);
    }
    Result describe(nashveil_model_info &info) const noexcept { return nashveil_model_describe(raw(), &info); }
};

class Plan : public Handle<nashveil_plan> {
public:
    Result open(const Model &model, Bytes bytes, nashveil_detail *detail = nullptr) noexcept {
        return nashveil_plan_open(raw(), model.raw(), bytes.data(), bytes.size(), detail);
    }
    Result describe(nashveil_plan_info &info) const noexcept { return nashveil_plan_describe(raw(), &info); }
    Result path(uint32_t index, nashveil_node &node) const noexcept {
        return nashveil_plan_path(raw(), index, &node);
    }
};

class Mirror : public Handle<nashveil_mirror> {
public:
    Result start(const nashveil_slots &slots) noexcept { return nashveil_mirror_new(raw(), &slots); }
    Result load(Span<uint8_t> buffer, size_t &length, nashveil_detail *detail = nullptr) noexcept {
        return nashveil_mirror_load(raw(), buffer.data(), buffer.size(), &length, detail);
    }
    nashveil_store store() noexcept { return {nashveil_mirror_save, raw()}; }
};

// `start` is the C call that ends in _new, here and below. `Words` is the size of `memory`.
template <size_t Words> class Responder : public Handle<nashveil_responder> {
public:
    Result start(const Model &model, const nashveil_responder_config &config, const nashveil_store &store,
                 nashveil_detail *detail = nullptr) noexcept {
        return nashveil_responder_new(raw(), model.raw(), &config, &store, memory_, Words, detail);
    }
    Result restore(const Model &model, const nashveil_responder_config &config, const nashveil_store &store,
                   Bytes ledger, nashveil_detail *detail = nullptr) noexcept {
        return nashveil_responder_restore(raw(), model.raw(), &config, &store, ledger.data(), ledger.size(),
                                          memory_, Words, detail);
    }
    Result ask(const nashveil_query &query, uint32_t random, nashveil_reply &reply) noexcept {
        return nashveil_responder_ask(raw(), &query, random, &reply);
    }
    // After an error, `accepted` is false.
    Result accepts(const Plan &plan, Scratch scratch, bool &accepted) noexcept {
        uint32_t verdict = 0;
        const Result result =
            nashveil_responder_accepts(raw(), plan.raw(), scratch.data(), scratch.size(), &verdict);
        accepted = verdict == 1;
        return result;
    }
    Result save() noexcept { return nashveil_responder_save(raw()); }
    Result describe(nashveil_responder_status &status) noexcept {
        return nashveil_responder_describe(raw(), &status);
    }
    Result wipe() noexcept { return nashveil_responder_wipe(raw()); }

private:
    uint32_t memory_[Words]{};
};

template <size_t Words> class Mediator : public Handle<nashveil_mediator> {
public:
    Result start(const Model &model, const nashveil_mediator_config &config,
                 nashveil_detail *detail = nullptr) noexcept {
        return nashveil_mediator_new(raw(), model.raw(), &config, memory_, Words, detail);
    }
    Result step(nashveil_step &next) const noexcept { return nashveil_mediator_step(raw(), &next); }
    Result receive(uint32_t player, const nashveil_reply &reply) noexcept {
        return nashveil_mediator_receive(raw(), player, &reply);
    }

private:
    uint32_t memory_[Words]{};
};

class Executor : public Handle<nashveil_executor> {
public:
    Result start(const Plan &plan, uint32_t player) noexcept {
        return nashveil_executor_new(raw(), plan.raw(), player);
    }
    Result action(nashveil_action &next) const noexcept { return nashveil_executor_action(raw(), &next); }
    Result observe(uint32_t state) noexcept { return nashveil_executor_observe(raw(), state); }
    Result observe_end() noexcept { return nashveil_executor_observe_end(raw()); }
};

} // namespace nashveil

#endif
