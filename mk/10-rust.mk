# Lints and tests of the Rust workspace.

.PHONY: build-rust lint-rust test-rust test-slow
CHECKS += test-rust lint-rust
PACKAGES += g++

# Cargo picks the dependencies' features by what is built together, so another choice would compile many
# of them again. Under `make test`, the tool and the debug archive come from this build too.
build-rust:
	$(CARGO) build --quiet --locked --workspace --lib --bins --tests

lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --quiet --locked --workspace --all-targets -- -D warnings
	$(CARGO) clippy --quiet --locked -p nashveil-ffi -- -C panic=abort -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --quiet --locked --no-deps -p nashveil-core

test-rust: build-rust
	@scripts/need g++
	$(CARGO) test --locked --workspace

test-slow: ## Run the exhaustive privacy test on five outcomes, which CI leaves out
	$(CARGO) test --locked --release -p nashveil-tests -- --ignored --nocapture
