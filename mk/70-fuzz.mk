# Coverage-guided fuzzing. A short seeded run of the same targets is part of the Rust and C tests.

.PHONY: fuzz

FUZZ_SECONDS ?= 300

fuzz: ## Fuzz each reader and the C ABI; FUZZ_SECONDS= and FUZZ_TARGETS= are optional
	scripts/fuzz $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ_TARGETS)
