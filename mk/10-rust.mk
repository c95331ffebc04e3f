# Lints and tests of the Rust workspace.

.PHONY: build-rust lint-rust test-rust test-slow test-cargo
CHECKS += test-rust lint-rust
needs.lint-rust = rustfmt clippy

# Each Rust has lints of its own, so with another than the project's they are only shown.
DENY = $(if $(STRICT)$(filter 1.95.%,$(shell rustc -V)),-D warnings)

# Cargo picks the dependencies' features by what is built together, so another choice would compile many
# of them again. Under `make test`, the tool and the debug archive come from this build too.
build-rust:
	$(CARGO) build --quiet --locked --workspace --lib --bins --tests

lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --quiet --locked --workspace --all-targets -- $(DENY)
	$(CARGO) clippy --quiet --locked -p nashveil-ffi -- -C panic=abort $(DENY)
	RUSTDOCFLAGS='$(DENY)' $(CARGO) doc --quiet --locked --no-deps

test-rust: build-rust
	$(CARGO) test --locked

test-slow: ## Run the privacy test on five outcomes and the larger model checks, which CI leaves out
	$(CARGO) test --locked --release -p nashveil-tests -- --ignored --nocapture

test-cargo: ## Run Cargo's build, test, clippy and doc in both profiles; CI leaves the release's out
	for command in build test clippy doc; do for profile in '' --release; do $(CARGO) $$command --locked $$profile; done; done
