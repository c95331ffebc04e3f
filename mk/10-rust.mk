# Lints and tests of the Rust workspace.

.PHONY: lint-rust test-rust test-slow
CHECKS += lint-rust test-rust

lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) clippy --locked -p nashveil-ffi -- -C panic=abort -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --no-deps -p nashveil-core

test-rust:
	@scripts/need g++
	$(CARGO) test --locked --workspace

test-slow: ## Run the exhaustive privacy test on five outcomes, which CI leaves out
	$(CARGO) test --locked --release -p nashveil-tests -- --ignored --nocapture
