# Lints and tests of the Rust workspace.

.PHONY: lint-rust test-rust
CHECKS += lint-rust test-rust

lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --no-deps -p nashveil-core

test-rust:
	$(CARGO) test --locked --workspace
