// Nashveil for C++17: handles that hold their own memory, and arrays that know their length. It uses no
// exceptions, RTTI, heap or standard library.
//
// It covers every call in nashveil.h, which has the ownership, errors and cost of each. A method has its
// call's name, but for `start` in place of _new. `Words` is the size of a handle's `memory`. Objects are
// constant-initialised and have no destructor, so they can be static; they cannot be copied or moved.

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

inline uint32_t abi_version() noexcept { return nashveil_abi_version(); }

// A view of an array, or of anything with data() and size().
template <typename T> class Span {
public:
    constexpr Span(T *data, size_t size) noexcept : data_(data), size_(size) {}
    constexpr Span() noexcept : Span(nullptr, 0) {}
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
using Numbers = Span<const uint32_t>;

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

// A whole vehicle. The classes after it are its parts, for firmware that wants them on their own.
template <size_t Words> class Vehicle : public Handle<nashveil_vehicle> {
public:
    Result provision(const nashveil_vehicle_config &config, const nashveil_board &board, uint32_t identity,
                     nashveil_detail *detail = nullptr) noexcept {
        return nashveil_vehicle_provision(&config, &board, identity, memory_, Words, detail);
    }
    Result boot(const nashveil_vehicle_config &config, const nashveil_board &board,
                nashveil_detail *detail = nullptr) noexcept {
        return nashveil_vehicle_boot(raw(), &config, &board, memory_, Words, detail);
    }
    Result poll(uint32_t now_ms, nashveil_duty &duty) noexcept { return nashveil_vehicle_poll(raw(), now_ms, &duty); }
    Result receive(Bytes frame) noexcept { return nashveil_vehicle_receive(raw(), frame.data(), frame.size()); }
    Result propose(uint32_t landmark, uint32_t holder, Numbers closed = {}) noexcept {
        return nashveil_vehicle_propose(raw(), landmark, holder, closed.data(), closed.size());
    }
    Result propose(const nashveil_proposal &proposal) noexcept {
        return nashveil_vehicle_propose_mission(raw(), &proposal);
    }
    Result describe(nashveil_job_info &info) const noexcept { return nashveil_vehicle_describe(raw(), &info); }
    Result report(uint32_t kind, uint32_t about) noexcept { return nashveil_vehicle_report(raw(), kind, about); }
    Result set_veil(const nashveil_veil &veil) noexcept { return nashveil_vehicle_set_veil(raw(), &veil); }
    Result traffic(nashveil_traffic &counts) const noexcept { return nashveil_vehicle_traffic(raw(), &counts); }
    Result wipe() noexcept { return nashveil_vehicle_wipe(raw()); }

private:
    uint32_t memory_[Words]{};
};

// A configuration that is written by hand, with one more part. Only the parts that you name are linked.
inline nashveil_vehicle_config with_ledger(nashveil_vehicle_config config,
                                           const nashveil_responder_config &ledger) noexcept {
    config.veil = nullptr;
    config.ledger = &ledger;
    config.ledger_code = nashveil_ledger_code;
    return config;
}

inline nashveil_vehicle_config with_mediator(nashveil_vehicle_config config,
                                             const nashveil_mediator_config &mediator) noexcept {
    config.mediator = &mediator;
    config.mediator_code = nashveil_mediator_code;
    return config;
}

inline nashveil_vehicle_config with_offer_mediator(nashveil_vehicle_config config,
                                                   const nashveil_mediator_config &mediator) noexcept {
    config.mediator = &mediator;
    config.mediator_code = nashveil_offer_mediator_code;
    return config;
}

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
    Result node(uint32_t number, nashveil_node &found) const noexcept {
        return nashveil_model_node(raw(), number, &found);
    }
    Result successor(uint32_t number, uint32_t index, nashveil_node &found) const noexcept {
        return nashveil_model_successor(raw(), number, index, &found);
    }
    Result compare(const nashveil_responder_config &config, uint32_t left, uint32_t right, Scratch scratch,
                   uint32_t &relation, nashveil_detail *detail = nullptr) const noexcept {
        return nashveil_preference_compare(raw(), &config, left, right, scratch.data(), scratch.size(), &relation,
                                           detail);
    }

    // Sizes, for a model that is known only at run time.
    static Result scratch_words(Bytes bytes, size_t &words) noexcept {
        return nashveil_model_scratch_words(bytes.data(), bytes.size(), &words);
    }
    static Result build_sizes(uint32_t states, uint32_t automaton_states, uint32_t nodes, uint32_t edges,
                              uint32_t outcomes, size_t &buffer_bytes, size_t &words) noexcept {
        return nashveil_model_build_sizes(states, automaton_states, nodes, edges, outcomes, &buffer_bytes, &words);
    }
    Result responder_sizes(const nashveil_responder_config &config, size_t &words, size_t &ledger_bytes,
                           nashveil_detail *detail = nullptr) const noexcept {
        return nashveil_responder_sizes(raw(), &config, &words, &ledger_bytes, detail);
    }
    Result mediator_words(size_t &words) const noexcept { return nashveil_mediator_words(raw(), &words); }
    Result mediator_end_words(size_t &words) const noexcept { return nashveil_mediator_end_words(raw(), &words); }
    Result vehicle_end_words(size_t plan_bytes, size_t &words) const noexcept {
        return nashveil_vehicle_end_words(raw(), plan_bytes, &words);
    }
};

inline Result outcome_key(Span<const char *const> names, uint64_t &key) noexcept {
    return nashveil_outcome_key(names.data(), names.size(), &key);
}

// `start` is nashveil_model_mission, and `start_to` is nashveil_model_mission_to.
template <size_t Words> class Mission : public Model {
public:
    Result start(const Model &model, uint32_t start_node, Numbers closed = {},
                 nashveil_detail *detail = nullptr) noexcept {
        return nashveil_model_mission(raw(), model.raw(), start_node, closed.data(), closed.size(), memory_, Words,
                                      detail);
    }
    Result start_to(const Model &model, uint32_t start_node, Numbers closed, Span<const uint16_t> named,
                    nashveil_detail *detail = nullptr) noexcept {
        return nashveil_model_mission_to(raw(), model.raw(), start_node, closed.data(), closed.size(), named.data(),
                                         named.size(), memory_, Words, detail);
    }

private:
    uint32_t memory_[Words]{};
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
    Result leg(const nashveil_atlas *atlas, uint32_t index, nashveil_leg &found) const noexcept {
        return nashveil_plan_leg(raw(), atlas, index, &found);
    }
    Result conceded(uint32_t &players) const noexcept { return nashveil_plan_conceded(raw(), &players); }
    Result verify(const nashveil_responder_config &config, Scratch scratch, nashveil_verdict &verdict,
                  nashveil_detail *detail = nullptr) const noexcept {
        return nashveil_plan_verify(raw(), &config, scratch.data(), scratch.size(), &verdict, detail);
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

inline nashveil_store forgetful_store() noexcept { return {nashveil_forgetful_save, nullptr}; }

// A veil that is built or changed on board. It converts to the `nashveil_veil` that calls take.
template <size_t Outcomes> class Veil {
public:
    constexpr Veil() noexcept = default;
    Veil(const Veil &) = delete;
    Veil &operator=(const Veil &) = delete;
    Result build(const Model &model, const nashveil_responder_config &config, Scratch scratch,
                 bool concedes = false, nashveil_detail *detail = nullptr) noexcept {
        const Result result = nashveil_veil_build(model.raw(), &config, words_, NASHVEIL_VEIL_WORDS(Outcomes),
                                                  scratch.data(), scratch.size(), &veil_, detail);
        if (result.ok()) veil_.concedes = concedes;
        return result;
    }
    // `from` may be this veil, for a further change.
    Result put(const Model &model, const nashveil_veil &from, uint32_t outcome, uint32_t rank,
               nashveil_detail *detail = nullptr) noexcept {
        return nashveil_veil_put(model.raw(), &from, outcome, rank, words_, NASHVEIL_VEIL_WORDS(Outcomes), &veil_,
                                 detail);
    }
    operator const nashveil_veil &() const noexcept { return veil_; }

private:
    nashveil_veil veil_{};
    uint32_t words_[NASHVEIL_VEIL_WORDS(Outcomes)]{};
};

template <size_t Words> class Responder : public Handle<nashveil_responder> {
public:
    Result veiled(const Model &model, const nashveil_veil &veil, nashveil_detail *detail = nullptr) noexcept {
        return nashveil_responder_veiled(raw(), model.raw(), &veil, memory_, Words, detail);
    }
    Result for_offers(const Model &model, const nashveil_veil &veil, nashveil_detail *detail = nullptr) noexcept {
        return nashveil_responder_for_offers(raw(), model.raw(), &veil, memory_, Words, detail);
    }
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
    Result judge(const Model &mission, const nashveil_offer &offer, Scratch scratch, nashveil_reply &reply,
                 nashveil_detail *detail = nullptr) noexcept {
        return nashveil_responder_judge(raw(), mission.raw(), &offer, scratch.data(), scratch.size(), &reply, detail);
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
    Result stance(uint32_t &found) const noexcept { return nashveil_responder_stance(raw(), &found); }
    Result witness(uint32_t secret, bool value, uint32_t left, uint32_t right, uint32_t &relation) noexcept {
        return nashveil_responder_witness(raw(), secret, value, left, right, &relation);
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
    Result meet(uint32_t player, uint32_t stance) noexcept { return nashveil_mediator_meet(raw(), player, stance); }
    Result step(nashveil_step &next) const noexcept { return nashveil_mediator_step(raw(), &next); }
    Result offer(nashveil_offer &found) const noexcept { return nashveil_mediator_offer(raw(), &found); }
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

class Legs : public Handle<nashveil_legs> {
public:
    Result start(const Plan &plan, uint32_t player, const nashveil_atlas *atlas,
                 const nashveil_progress *progress = nullptr) noexcept {
        return nashveil_legs_new(raw(), plan.raw(), player, atlas, progress);
    }
    Result action(nashveil_action &next, nashveil_progress &progress) const noexcept {
        return nashveil_legs_action(raw(), &next, &progress);
    }
    Result observe(uint32_t state, Scratch scratch) noexcept {
        return nashveil_legs_observe(raw(), state, scratch.data(), scratch.size());
    }
    Result observe_end() noexcept { return nashveil_legs_observe_end(raw()); }
};

class Seal : public Handle<nashveil_seal> {
public:
    Result keyed(const uint8_t (&key)[NASHVEIL_KEY_BYTES]) noexcept { return nashveil_seal_keyed(raw(), key); }
    Result none() noexcept { return nashveil_seal_none(raw()); }
};

inline Result run_counted(uint32_t device, uint32_t boot, uint32_t start, nashveil_run &made) noexcept {
    return nashveil_run_counted(device, boot, start, &made);
}

template <size_t Words> class VehicleEnd : public Handle<nashveil_vehicle_end> {
public:
    Result start(const Handle<nashveil_responder> &responder, const Seal &seal, const nashveil_run &run,
                 nashveil_detail *detail = nullptr) noexcept {
        return nashveil_vehicle_end_new(raw(), responder.raw(), seal.raw(), &run, memory_, Words, detail);
    }
    Result for_mission(const Handle<nashveil_responder> &responder, const Model &mission, const Seal &seal,
                       const nashveil_run &run, nashveil_detail *detail = nullptr) noexcept {
        return nashveil_vehicle_end_for_mission(raw(), responder.raw(), mission.raw(), seal.raw(), &run, memory_,
                                                Words, detail);
    }
    Result receive(Handle<nashveil_responder> &responder, Bytes frame, uint32_t random, nashveil_frame &reply,
                   nashveil_event &event) noexcept {
        return nashveil_vehicle_end_receive(raw(), responder.raw(), frame.data(), frame.size(), random, &reply,
                                            &event);
    }
    Result traffic(nashveil_traffic &counts) const noexcept { return nashveil_vehicle_end_traffic(raw(), &counts); }

private:
    uint32_t memory_[Words]{};
};

template <size_t Words> class MediatorEnd : public Handle<nashveil_mediator_end> {
public:
    Result start(const Model &model, const nashveil_mediator_config &config, const nashveil_link_config &link,
                 const nashveil_run &run, nashveil_detail *detail = nullptr) noexcept {
        return nashveil_mediator_end_new(raw(), model.raw(), &config, &link, &run, memory_, Words, detail);
    }
    Result poll(uint32_t now_ms, nashveil_task &task) noexcept {
        return nashveil_mediator_end_poll(raw(), now_ms, &task);
    }
    Result receive(Bytes frame) noexcept { return nashveil_mediator_end_receive(raw(), frame.data(), frame.size()); }
    Result consult(Handle<nashveil_responder> &responder, uint32_t random, Scratch scratch) noexcept {
        return nashveil_mediator_end_consult(raw(), responder.raw(), random, scratch.data(), scratch.size());
    }
    Result result(nashveil_conclusion &conclusion, nashveil_detail *detail = nullptr) const noexcept {
        return nashveil_mediator_end_result(raw(), &conclusion, detail);
    }
    Result traffic(nashveil_traffic &counts) const noexcept { return nashveil_mediator_end_traffic(raw(), &counts); }

private:
    uint32_t memory_[Words]{};
};

inline Result serial_encode(Bytes frame, Span<uint8_t> line, size_t &length) noexcept {
    return nashveil_serial_encode(frame.data(), frame.size(), line.data(), line.size(), &length);
}

class Decoder : public Handle<nashveil_decoder> {
public:
    Result start() noexcept { return nashveil_decoder_new(raw()); }
    // `frame` is empty unless this byte completes one.
    Result push(uint8_t byte, Bytes &frame) noexcept {
        const uint8_t *data = nullptr;
        size_t length = 0;
        const Result result = nashveil_decoder_push(raw(), byte, &data, &length);
        frame = {data, length};
        return result;
    }
    Result dropped(uint32_t &count) const noexcept { return nashveil_decoder_dropped(raw(), &count); }
};

} // namespace nashveil

#endif
